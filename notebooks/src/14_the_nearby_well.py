# %% [markdown]
# # 14. The nearby well
#
# *Builds on lessons 1, 2 and 9, and quotes a result from each of 12 and 13.*
#
# **Bohr and Sommerfeld's rule puts the lowest level of $x^4$ too low by 18%. For which well is it
# exactly right?** The WKB formula is the exact solution for a nearby potential. We now ask the same
# of the two things for which WKB is best known: the levels of a well, and the chance of getting
# through a barrier. The answer also tells us how wrong they can be, and how to improve them.
#
# We begin with a string, which has no turning point, and then go on to two.

# %%
import numpy as np
from companion import BLUE, RED, draw, panels, points, rounded, slider, values
from numpy.polynomial import Chebyshev
from scipy.integrate import fixed_quad
from scipy.optimize import brentq, newton
from scipy.special import eval_hermite

import wkb
from wkb import symbolic

# %% [markdown]
# ## A string that WKB gets exactly right
#
# **What notes does an uneven string play, and how sure can we be without solving for them?** Hold
# the string of [lesson 1](01_physical_optics.ipynb) still at both ends. With
# $\omega = 1/\varepsilon$,
#
# $$
# -y'' = \omega^2\rho\,y, \qquad y(\pm1) = 0.
# $$
#
# There are no turning points. With $S = \int_{-1}^x\sqrt\rho$, the WKB formula that vanishes at the
# left end is $y = \rho^{-1/4}\sin\omega S$. It vanishes at the right end too if $\omega$ is one of
#
# $$
# \tilde\omega_n = \frac{n\pi}{S(1)}, \qquad n = 1, 2, \dots
# $$
#
# **Which problem has these frequencies?** By lesson 1, if $\rho$ is positive and has two continuous
# derivatives, the formula satisfies $\varepsilon^2y'' = (-\rho + \varepsilon^2Q_2)\,y$ exactly.
# Divide by $\varepsilon^2$:
#
# $$
# \begin{gathered}
# -y'' + Q_2\,y = \omega^2\rho\,y, \\
# Q_2 = 5\left(\frac{\rho'}{4\rho}\right)^2 - \frac{\rho''}{4\rho}.
# \end{gathered}
# $$
#
# For one note, we may read this as a string of density $\rho - Q_2/\tilde\omega_n^2$, but that is
# a different string for each note. It is better to see that $Q_2$ does not contain $\omega$. The
# term $Q_2y$ is a force in proportion to the displacement: **our own string, on a bed of springs**
# of stiffness $Q_2(x)$, which push outward where it is negative. For every $\omega$, our $y$ is
# that string's only solution with $y(-1) = 0$, up to a factor. At $\tilde\omega_n$ it has $n - 1$
# zeros inside, which marks it as the $n$-th mode. So the $\tilde\omega_n$ are exactly that
# string's frequencies, with none missing. Let us ask `wkb.eigenvalues`, with $E = \omega^2$ and
# the density as its `weight`.

# %%
rho = "1 + x^8"  # change this; keep it a formula that is smooth and positive
notes = np.arange(1, 21)  # the values of n
across = max(wkb.phase_integral(rho, (-1, 1)))  # S(1) = ∫√ρ
predicted = (notes * np.pi / across) ** 2  # WKB's ω²

Q2 = symbolic.q2(rho)
plain = wkb.eigenvalues(0, 1, (-1, 1), notes - 1, weight=rho).energies  # levels count from 0
sprung = wkb.eigenvalues(Q2, 1, (-1, 1), notes - 1, weight=rho).energies
for name, squares in (("our string", plain), ("on springs", sprung), ("WKB", predicted)):
    print(f"{name:10}  ω =", *(f"{omega:8.5f}" for omega in np.sqrt(squares[:6])))
print("relative error of WKB, on springs:", rounded(abs(predicted / sprung - 1).max(), noise=1e-6))

# %% [markdown]
# ## From backward error to a guarantee
#
# How far can the springs move a note? For any shape $y$ with fixed ends, define *Rayleigh's
# quotient*, its stiffness over its inertia, without the springs and with them:
#
# $$
# \begin{aligned}
# J[y] &= \frac{\int y'^2}{\int\rho\,y^2}, \\
# \tilde J[y] &= \frac{\int y'^2 + \int Q_2\,y^2}{\int\rho\,y^2}.
# \end{aligned}
# $$
#
# **The quotients are close.** Their difference is an average of $Q_2/\rho$, with the weight
# $\rho y^2$. So it lies between the least and greatest values of $Q_2/\rho$, which we call $m$ and
# $M$.
#
# **A quotient is an average of squared frequencies.** Expand $y = \sum a_ky_k$ in the string's
# modes, as in a Fourier series. They are orthogonal, and we scale them so that
# $\int\rho\,y_k^2 = 1$. Integrating by parts, $\int y'^2 = -\int yy'' = \sum\omega_k^2a_k^2$, so
# $J = \sum\omega_k^2a_k^2/\sum a_k^2$. The same holds on springs, with their modes.
#
# **Choose a shape that suits both.** Combine the first $n$ modes on springs, so that
# $\tilde J \le \tilde\omega_n^2$. That leaves $n$ coefficients to choose, enough to meet the
# $n - 1$ linear conditions $a_1 = \dots = a_{n-1} = 0$ with $y \ne 0$. Then $J \ge \omega_n^2$. So
# for this shape
#
# $$
# \omega_n^2 \le J \le \tilde J - m \le \tilde\omega_n^2 - m.
# $$
#
# This is the *min–max* argument. Exchange the two strings, and it gives
# $\tilde\omega_n^2 \le \omega_n^2 + M$. Together, for every $n$,
#
# $$
# \min\frac{Q_2}{\rho} \;\le\; \tilde\omega_n^2 - \omega_n^2 \;\le\; \max\frac{Q_2}{\rho}.
# $$
#
# Divide by $\tilde\omega_n^2 = 1/\varepsilon^2$, and recall that
# $|\tilde Q - Q| = \varepsilon^2|Q_2|$:
#
# $$
# \frac{|\tilde\omega_n^2 - \omega_n^2|}{\tilde\omega_n^2} \;\le\; \max\left|\frac{\tilde Q - Q}{Q}\right|.
# $$
#
# **The relative error of a squared frequency is at most the relative backward error.** This is no
# first-order estimate: we dropped nothing, and $\varepsilon$ need not be small.

# %% alt="The error in each squared frequency of the string settles near minus 0.75, inside the grey band that the bounds allow. Beside it, the relative error falls with n, and stays under the backward error."
along = points((-1, 1), 20_001)
springs = values(Q2, along) / values(rho, along)
m, M = springs.min(), springs.max()
gaps = predicted - plain
print(f"bounds {m:z.3f} and {M:z.3f}; the errors run from {gaps.min():z.3f} to {gaps.max():z.3f}")

figure, (left, right) = panels(r"$\tilde\omega_n^2 - \omega_n^2$", "relative error", xlabel="$n$")
left.axhspan(m, M, facecolor="0.9", edgecolor="0.75", linewidth=2.5)  # the edge shows even if m = M
margin = max((M - m) / 20, 0.05)
draw(notes, gaps, left, title="grey: what the bounds allow", ylim=(m - margin, M + margin))
sizes = {r"in $\omega^2$": abs(gaps), "backward, in $Q$": abs(springs).max()}
shares = {name: np.maximum(size / predicted, 1e-12) for name, size in sizes.items()}
draw(notes, shares, right, scale="log")  # what is under 1e-12 is rounding, and is drawn as 1e-12

# %% [markdown]
# Every note obeys the bound. Our string has $M = 0$, so we even knew the sign beforehand: every
# one of WKB's frequencies is too low. The error in $\omega^2$ stays bounded while $\omega^2$ grows
# like $n^2$, so the relative error falls like $1/n^2$.
#
# In lesson 2 the *response* of this string was ruined near a resonance, where the condition number
# is huge. Its *frequencies* have condition number at most 1. Here the backward error, which takes
# only two derivatives of $\rho$, tells us how good the answer is without a true solution.

# %% [markdown]
# ## Two turning points
#
# Now for a well, $\varepsilon^2y'' = (V - E)\,y$, with turning points $x_1 < x_2$. The
# *Bohr–Sommerfeld rule* of [lesson 12](12_bound_states.ipynb) says that level $n$ is near the $E$
# for which
#
# $$
# \int_{x_1}^{x_2}\sqrt{E - V}\,dx = \left(n + \tfrac12\right)\pi\varepsilon. \tag{1}
# $$
#
# It was pieced together from formulas that solve no single equation. We need one formula for the
# whole well. WKB stretches the solution for a constant, and in [lesson 9](09_turning_points.ipynb)
# Langer stretched the solution for a straight line. The simplest potential with *two* zeros is a
# parabola. So take a solution $u(\zeta)$ of
#
# $$
# \varepsilon^2\,\frac{d^2u}{d\zeta^2} = (\zeta^2 - \alpha^2)\,u,
# $$
#
# and stretch that: $y = A(x)\,u(\zeta(x))$.
#
# **Differentiate** twice. As in lesson 9, there are three terms:
#
# $$
# \begin{aligned}
# \varepsilon^2y'' = {}&\zeta'^2\,(\zeta^2 - \alpha^2)\,Au \\
# &+ \varepsilon^2\,(2A'\zeta' + A\zeta'')\,\frac{du}{d\zeta} \\
# &+ \varepsilon^2A''u.
# \end{aligned}
# $$
#
# **The first term** is $(V - E)\,y$ if $\zeta'^2\,(\zeta^2 - \alpha^2) = V - E$. For $\zeta'$ to be
# finite and not zero, the two sides must vanish together: $\zeta(x_1) = -\alpha$ and
# $\zeta(x_2) = \alpha$. Take the root, and integrate from either turning point $x_k$:
#
# $$
# \int_{\zeta(x_k)}^\zeta\sqrt{|\zeta^2 - \alpha^2|} = \int_{x_k}^x\sqrt{|V - E|}. \tag{2}
# $$
#
# So $\zeta$ is the place on the parabola that has the same phase as $x$ has in our well. Starting
# from the left or from the right must give the same $\zeta$, and that fixes $\alpha$. The integral
# from $-\alpha$ to $\alpha$ is the area of a half disc, so
#
# $$
# \frac{\pi\alpha^2}{2} = \int_{x_1}^{x_2}\sqrt{|V - E|}\,dx. \tag{3}
# $$
#
# **The second term** vanishes if $A = 1/\sqrt{\zeta'}$.
#
# **The third term** is left over, and it is a multiple of $y$. So for every $u$, our $y$ solves
# $\varepsilon^2y'' = (\tilde V - E)\,y$ exactly, where
#
# $$
# \begin{gathered}
# \tilde V = V + \varepsilon^2R, \\
# R = \frac{A''}{A} = \frac34\left(\frac{\zeta''}{\zeta'}\right)^2 - \frac{\zeta'''}{2\zeta'}.
# \end{gathered}
# $$
#
# If $V$ is smooth and the turning points are simple, $\zeta$ is smooth, and $R$ has no spike.
#
# **Now use the rule.** By (3), the rule (1) says that $\alpha^2 = (2n + 1)\,\varepsilon$. That is
# exactly level $n$ of the parabola! Its mode is known: with the Hermite polynomial $H_n$,
#
# $$
# u = H_n(\zeta/\sqrt\varepsilon)\;e^{-\zeta^2/(2\varepsilon)}. \tag{4}
# $$
#
# **Does $y$ decay, as $u$ does?** Not always, because the factor $1/\sqrt{\zeta'}$ can grow. So we
# assume that far out, on both sides, $V - E$ stays above some constant $c^2 > 0$. Then the phase
# integral grows without limit, and $\zeta$ runs over the whole line. Also
# $\zeta'^2 = (V - E)/(\zeta^2 - \alpha^2)$ is at least $c^2/\zeta^2$ there. So $1/\sqrt{\zeta'}$ grows
# no faster than $\sqrt{|\zeta|}$, and the Gaussian in (4) wins. Thus $y$ decays on both sides,
# $\int y^2\,dx$ is finite, and $y$ has the same $n$ zeros as $u$. We have proved:
#
# > Let $E$ be the energy that the rule gives for level $n$. Let $V$ be smooth, let $V - E$ have
# > just two zeros, both simple, and let it stay above a positive constant far out. Then $E$ is
# > **exactly** level $n$ of the well $\tilde V$.
#
# The last condition holds if $V$ grows, or levels off above $E$. To see that some such condition is
# needed, take $V = (x^2 - 4)/(1 + x^2)^2$, which falls back to 0. At $\varepsilon = 2(\sqrt5 - 1)$
# the rule gives $E = 0$ for the lowest level, and yet $y$ *grows*, roughly like $|x|^{0.095}$.
#
# $R$ depends on $E$, so each level has a nearby well of its own.
#
# None of this construction is new. It is the classical *method of comparison equations*, which for
# two turning points is usually credited to S. C. Miller and R. H. Good (1953), and with error
# bounds to F. W. J. Olver (1975). We only read its leftover term as a backward error.

# %% [markdown]
# ## Building the nearby well
#
# First the rule, which is a root finder round `wkb.phase_integral`. We work on an interval that
# reaches so far under the walls that the modes have died away.

# %%
V, eps, interval = "x^4", 0.08, (-2, 2)  # change these
# Keep one smooth well with 7 levels, and a finite interval that holds their modes.
x, levels = points(interval), np.arange(7)
line = (-np.inf, np.inf)


def rule(V, eps, n):
    def excess(E):
        return wkb.phase_integral(V, interval, energy=E).allowed - (n + 1 / 2) * np.pi * eps

    rim = values(V, interval).min()
    if excess(rim) < 0:
        raise wkb.WKBError(f"Level {n} does not fit in {interval}. Make that longer, or lower eps.")
    return brentq(excess, values(V, x).min(), rim, xtol=1e-15)


true, walled = (wkb.eigenvalues(V, eps, ends, levels).energies for ends in (line, interval))
energies = np.array([rule(V, eps, n) for n in levels])
print(f"level 0: true {true[0]:.5g}, Bohr–Sommerfeld {energies[0]:.5g}")
if abs(walled - true).max() > 1e-9:
    print("The modes have not died away at the ends of the interval. Make it longer.")


# %% [markdown]
# Both sides of (2) are phase integrals from a zero, so one function serves for both. As in lesson
# 9, putting $t^2$ for $t$ makes the integrand smooth.

# %%
def S(Q, zero, x):
    """∫√|Q|, from each zero to its x."""
    zero, step = zero[:, None], (x - zero)[:, None]
    return fixed_quad(lambda t: 2 * t * step * abs(Q(zero + step * t**2)) ** 0.5, 0, 1, n=60)[0]


# %% [markdown]
# Then there are three steps. Find $\alpha$ from (3). Solve (2) for $\zeta$ at some points, each
# from its nearer turning point. Fit a Chebyshev polynomial, as [lesson 5](05_hybrid_method.ipynb)
# does, because that is easy to differentiate. We trim off its terms that are only rounding, which
# three derivatives would magnify.

# %%
def nearby(V, E, interval):
    """The functions ζ and R."""
    turns = wkb.turning_points(V, interval, energy=E)
    if len(turns) != 2:
        raise wkb.WKBError(f"V must cross E = {E:.3g} twice in {interval}, not {len(turns)} times.")
    alpha = np.sqrt(2 / np.pi * max(wkb.phase_integral(V, turns, energy=E)))

    nodes = points(interval, 300)
    side = (nodes > turns.mean()).astype(int)  # 0 on the left, and 1 on the right
    phase = S(lambda x: values(V, x) - E, turns[side], nodes)
    guess = alpha * (nodes - turns.mean()) / (turns[1] - turns.mean())
    z = newton(lambda z: S(lambda z: z**2 - alpha**2, alpha * (2 * side - 1), z) - phase, guess)

    zeta = Chebyshev.fit(nodes, z, 200).trim(1e-14 * abs(z).max())
    if zeta.degree() > 190:
        raise wkb.WKBError("No polynomial fits ζ. Keep V smooth, or shorten the interval.")
    d1, d2, d3 = (zeta.deriv(k) for k in (1, 2, 3))
    return zeta, lambda x: 3 / 4 * (d2(x) / d1(x)) ** 2 - d3(x) / (2 * d1(x))


# %% [markdown]
# That is all of it. Here is the stretching for the lowest level, and the change that it makes to
# the well.

# %% alt="The stretching zeta rises smoothly with x, most slowly in the middle. Beside it, the change in the well is a narrow dip of depth 0.015 at x = 0, with a low shoulder on each side."
wells = [nearby(V, E, interval) for E in energies]
zeta, R = wells[0]

figure, (left, right) = panels(r"$\zeta$", r"$\tilde{V} - V$")
draw(x, zeta(x), left, title="the stretching")
draw(x, eps**2 * R(x), right, title="the change")

# %% [markdown]
# To look like a parabola, the flat bottom of $x^4$ must be dug out in the middle, and raised a
# little to each side. The lowest mode sits in that dip, and that is why the rule is too low.
#
# **Try it.** The left picture shows $\tilde V$ over $V$, for the level that is nearest to a fixed
# energy. The rule's energy is dashed. Drag $\varepsilon$ down, so that this level has a higher $n$.
# How soon do the two wells look alike? By what factor does the change shrink when you halve
# $\varepsilon$? Does the error of the level ever leave the range of the change?

# %%
fixed, bottom = true[2], values(V, x).min()
area = wkb.phase_integral(V, interval, energy=fixed).allowed
shown = np.linspace(*wkb.turning_points(V, interval, energy=energies[-1]), 401)


def two_wells(eps, left, right):
    n = int(area / (np.pi * eps))
    E = rule(V, eps, n)
    error = E - wkb.eigenvalues(V, eps, line, n).energies[0]
    R = nearby(V, E, interval)[1]
    curves = {"true": values(V, shown), "the nearby well": values(V, shown) + eps**2 * R(shown)}
    frame = bottom + (fixed - bottom) * np.array([-0.5, 2])
    draw(shown, curves, left, xlabel="$x$", ylabel="energy", ylim=frame)
    left.axhline(E, color=RED, linestyle="--", linewidth=0.6)
    draw(x, {"the change": eps**2 * R(x), "the level's error": error}, right, xlabel="$x$")
    low, high = eps**2 * R(x).min(), eps**2 * R(x).max()
    print(f"Level {n}: the change runs from {low:z.2g} to {high:z.2g},", end=" ")
    print(f"and the rule is off by {round(error, 12):z.2g}.")


# %% alt="For the chosen epsilon, the nearby well over the true quartic one, with the rule's energy dashed. Beside it, the change in the well dips in the middle, and the level's error is a flat line within the change's range." tags=["nbval-ignore-output"]
slider(two_wells, 4 * eps, (eps / 4, 4 * eps))

# %% [markdown]
# ## Exact for one well, and close for ours
#
# Let us test the theorem. We hand each $\tilde V$ to `wkb.eigenvalues`, which knows nothing of how
# it was made.

# %%
again = [
    wkb.eigenvalues(lambda x, R=R: values(V, x) + eps**2 * R(x), eps, interval, n).energies[0]
    for n, (_, R) in enumerate(wells)
]
for name, found in (("our well", true), ("nearby wells", again), ("the rule", energies)):
    print(f"{name:12}", *(f"{E:11.8f}" for E in found[:5]))
print("the rule's error, in the nearby wells:", rounded(abs(energies - again).max(), noise=1e-9))

# %% [markdown]
# **The bound.** The change $\varepsilon^2R$ is a bed of springs again. Rayleigh's quotient for a
# well is $J[y] = \int(\varepsilon^2y'^2 + Vy^2)\big/\int y^2$, and putting $\tilde V$ for $V$ adds
# an average of $\varepsilon^2R$. So the min–max argument goes through as it did for the string. If
# $E$ is the rule's energy and $E_n$ the true one,
#
# $$
# \varepsilon^2\min R \;\le\; E - E_n \;\le\; \varepsilon^2\max R. \tag{5}
# $$

# %% alt="Each level's error is a dot inside the grey bar that the bound allows. For level 0 it is minus 18%, in a bar from minus 41% to 9%; the bars and the errors shrink quickly up to level 6."
changes = np.array([eps**2 * R(x) for _, R in wells])
errors, heights = energies - true, true - bottom
low, error, high = 100 * np.array([changes.min(axis=1), errors, changes.max(axis=1)]) / heights
for n in (0, 1, 6):
    print(f"level {n}: off by {error[n]:z.3f}%, between {low[n]:z.3f}% and {high[n]:z.3f}%")

figure, (left, right) = panels("error, in %", "error, in %", xlabel="level $n$")
for axes, some in ((left, slice(0, 3)), (right, slice(2, None))):
    axes.vlines(levels[some], low[some], high[some], color="0.85", linewidth=14)
    axes.plot(levels[some], error[some], "o", color=BLUE)
    axes.set(xticks=levels[some], xmargin=0.15, title="grey: what (5) allows")

# %% [markdown]
# Each error is given as a share of the level's height above the bottom, and each lies inside its
# bar. That includes the 18% of the lowest level, for which no argument about short waves could
# vouch. The bars took no true solution.
#
# The inequality (5) is a theorem, but our bars are not proved. **We only sampled $R$,** at 4001
# points of the interval, and took the least and the greatest. A proof would have to enclose it on
# the whole line.

# %% [markdown]
# ## Take away the mean change
#
# The bound allows for a mode that sits wholly where $R$ is least, or wholly where it is greatest.
# But we know where the mode sits: it is $y = u/\sqrt{\zeta'}$, with $u$ from (4). In $\tilde V$ its
# quotient is exactly $E$. So in our own well its quotient is
#
# $$
# J[y] = E - \frac{\int\varepsilon^2R\,y^2\,dx}{\int y^2\,dx}.
# $$
#
# This is a much better estimate than $E$. A quotient is an average of levels, with the *squares* of
# the coefficients $a_k$ as its weights. So a small error in the shape $y$ makes only its square in
# $J$.

# %% alt="Relative error against n + 1/2, on log scales. The rule's falls from 0.18 to 1e-3 over seven levels; with the mean change taken away, it falls from 4e-3 to under 1e-7."
means = []
for n, (zeta, _) in enumerate(wells):
    u = eval_hermite(n, zeta(x) / np.sqrt(eps)) * np.exp(-zeta(x) ** 2 / (2 * eps))
    y = u / np.sqrt(zeta.deriv()(x))
    means.append(np.trapezoid(changes[n] * y**2, x) / np.trapezoid(y**2, x))

before, after = abs(errors) / heights, abs(errors - means) / heights
for n in (0, 1, 6):
    print(f"level {n}: relative error {rounded(before[n])}, and then {rounded(after[n])}")
curves = {"the rule": before, "less the mean change": after}
draw(levels + 1 / 2, curves, scale="loglog", xlabel="$n + 1/2$", ylabel="relative error")

# %% [markdown]
# The 18% has become 0.4%, and the higher levels gain up to four digits. We knew what the method
# would add to the potential, and we took it off again. That is the paper's iteration, of
# [lesson 3](03_iterated_wkb.ipynb), for levels. There it is taken off beforehand, and exercise 4
# does that too.

# %% [markdown]
# ## Step after step
#
# Apply the rule to $V - \varepsilon^2R$, and its answer is exact for a well that is much nearer to
# ours. That well has an $R$ of its own, so we can go round again. Each step comes with its own
# bounds, from (5). `wkb.bohr_sommerfeld` does all this. With no steps, it is our `rule`:

# %%
print(*(f"{E:.8f}" for E in wkb.bohr_sommerfeld(V, eps, line, levels[:5]).energies))

# %% [markdown]
# Here are two levels of $x^4$, with $\varepsilon = 1$, after each of the first steps.

# %% alt="The error of a level against the number of steps, on a log scale, inside a grey region that the bounds allow. For level 10 the error falls by nine digits in four steps. For level 2 the error stalls at 4e-4 after one step."
figure, pair = panels("size of the error", "size of the error", xlabel="steps")
for axes, n, steps in zip(pair, (10, 2), (range(5), range(4)), strict=True):
    found = [wkb.bohr_sommerfeld("x^4", 1, line, n, iterations=N) for N in steps]
    misses = [s.errors[0] for s in found]
    allowed = [abs(s.bounds - s.energies).max() for s in found]
    draw(steps, misses, axes, scale="log", title=f"level {n}; grey: the bounds")
    axes.fill_between(steps, min(misses) / 5, allowed, color="0.9")
    axes.set_ylim(bottom=min(misses) / 5)
    print(f"level {n:2}: off by", ", ".join(f"{miss:.0e}" for miss in misses))

# %% [markdown]
# For level 10, each step gains about two digits, or more. For level 2 only the first one does: as in
# [lesson 8](08_iterated_hybrid.ipynb), the iteration is asymptotic, and here the small quantity is
# $1/n$. At step 4 its bounds begin to widen too, and the function warns.
#
# **The textbook way** to the next order is *Dunham's series*, which adds terms to the left side of
# the rule (1). Its integrals diverge at the turning points, so they are taken round a loop in the
# complex plane, or integrated by parts. For $x^4$ the first new term is known: if $\sigma$ is the
# phase integral over $\pi\varepsilon$, the rule becomes
#
# $$
# \sigma - \frac{1}{12\pi\sigma} = n + \tfrac12.
# $$

# %%
sigma = brentq(lambda sigma: sigma - 1 / (12 * np.pi * sigma) - 10.5, 10, 11)  # for level 10
at_one = wkb.phase_integral("x^4", line, energy=1).allowed  # it grows like E^(3/4)
print(f"Dunham    {(np.pi * sigma / at_one) ** (4 / 3):.6f}")
print(f"one step  {wkb.bohr_sommerfeld('x^4', 1, line, 10, iterations=1).energies[0]:.6f}")
print(f"true      {wkb.eigenvalues('x^4', 1, line, 10).energies[0]:.6f}")

# %% [markdown]
# The two have the same order in $\varepsilon$, but not the same value.
# The iteration needs only integrals that converge, and it names the well that it solves.

# %% [markdown]
# ## The nearby barrier
#
# A barrier has two turning points as well. Turn the parabola over, so that $u$ solves
# $\varepsilon^2\,d^2u/d\zeta^2 = (\alpha^2 - \zeta^2)\,u$. Equations (2) and (3) have only sizes in
# them, so $\zeta$ and $R$ are found just as before.
#
# The share of the particles that get through a parabola is known exactly. It is *Kemble's formula*,
# which [lesson 13](13_tunnelling.ipynb) quotes:
#
# $$
# T = \frac{1}{1 + e^{2\theta}}, \qquad \theta = \frac{\pi\alpha^2}{2\varepsilon}.
# $$
#
# By (3), this $\theta$ is also the phase across our own barrier. The flow of particles is
# proportional to $\operatorname{Im}(\bar yy')$, and for $y = u/\sqrt{\zeta'}$ that equals
# $\operatorname{Im}(\bar u\,du/d\zeta)$. So the stretching keeps the flow of the incoming wave, and
# of the one that gets through. **Kemble's formula is exactly the transmission through $\tilde V$.**
#
# The conditions are like those for a well. $V$ must be smooth, $V - E$ must have just two zeros,
# both simple, and $E - V$ must stay above a positive constant far out. So the result says nothing
# about a square barrier, two humps, or an energy above the top.
#
# To test it, we cut both barriers off where they have levelled out.

# %% alt="A bell-shaped barrier of height 1, and the energy 0.7. Beside it, the change in the barrier is a narrow peak of 0.0026 at its top, with a shallow dip on each side."
barrier, e, E, wide = "sech(x)^2", 0.1, 0.7, (-10, 10)  # change these
# Keep one smooth hump, E between its foot and its top, and a finite interval.
change = nearby(barrier, E, wide)[1]
theta = wkb.phase_integral(barrier, wide, energy=E).forbidden / e

barriers = {
    "our barrier": barrier,
    "the nearby one": lambda x: values(barrier, x) + e**2 * change(x),
}
for name, U in barriers.items():
    print(f"{name:17} T = {wkb.scatter(U, e, wide, [E]).transmission[0]:.3e}")
print(f"Kemble's formula  T = {1 / (1 + np.exp(2 * theta)):.3e}")

t = points(wide)
figure, (left, right) = panels("energy", r"$\tilde{V} - V$")
draw(t, {"barrier $V$": values(barrier, t), "energy $E$": E}, left)
draw(t, e**2 * change(t), right, title="the change")

# %% [markdown]
# Kemble's formula is 8% low for our barrier, and exactly right for one whose top is higher by
# 0.003. Here we have no bound like (5). A level moves no more than the potential does, but $T$ is
# an exponential, and magnifies the change about thirty times. The
# [audit](audit/9_levels_and_tunnelling.ipynb) checks this lesson's numbers by other methods.

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** For $V = x^4$, put $\zeta \approx ax + bx^3$ into
#    $\zeta'^2\,(\zeta^2 - \alpha^2) = V - E$, and match the terms in 1 and $x^2$. Show that the dip
#    has the depth $\varepsilon^2R(0) = -E/(2\,(2n + 1)^2)$. Can a smaller $\varepsilon$ cure the
#    18%?
# 2. **Change a cell.** Give the string the density `"1/(2 + x)^2"`. What becomes of the grey band,
#    and why? Use it to write down the true frequencies exactly. Then try `"1/(2 + x)^4"`.
# 3. **A surprise.** For Morse's well the rule is exact. Must its backward error then be zero? Try
#    `"(1 - exp(-x))^2"`, with $\varepsilon = 0.05$ on $(-1.5, 5)$.
# 4. **Change a cell.** Take the change off beforehand: apply `rule` to $V - \varepsilon^2R$, with
#    each level's own $R$. How does that compare with taking away the mean?
#
# [Worked answers](answers/14_the_nearby_well.ipynb), also to "Try it".
#
# The lessons end here. For your own problem, go on to
# [10. Your own potential](10_your_own_potential.ipynb).
