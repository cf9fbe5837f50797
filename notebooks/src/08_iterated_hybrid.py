# %% [markdown]
# # 8. The iterated hybrid method
#
# *Builds on lessons 3, 5 and 7.*
# *Reproduces Figures 7 and 8, and the eight iterations in §3 of [the paper](the_paper.ipynb#The-single-iteration-of-Figure-7).*
#
# **If we keep correcting our aim, can we have the sound in the pipe as exactly as we like?** We
# return to the pipe of [lesson 5](05_hybrid_method.ipynb), with density $\cosh x$, and play a low
# note, so that there is something to correct.

# %%
import warnings

import numpy as np
from companion import RED, compare, draw, noise_band, panels, save
from companion.measures import distance, rounded, steadied, values
from numpy.polynomial import Chebyshev

import wkb

# %% alt="A low note in the pipe, of under two wavelengths, with WKB just inside the true curve. Beside it, the error reaches 0.08."
Q, eps = "-cosh(x)", 1 / 5  # change these; keep Q smooth, with no zero, and ε small
true = wkb.solve(Q, eps, (-1, 1), boundary=(1, 2))
compare(wkb.approximate(Q, eps, (-1, 1), boundary=(1, 2)), true)

# %% [markdown]
# Each step of [lesson 3](03_iterated_wkb.ipynb) gains a factor $\varepsilon^2$, which is $1/25$.
# At that rate, ten steps should turn this error into rounding error.
#
# **Try it.** Step the iterations up, one at a time, and note the backward error. Does each step
# gain as much as the one before? Try again with a smaller $\varepsilon$.

# %% alt="Four plots for the low note at the chosen epsilon and number of iterations: the solution over the true one; the potential that it solves; the backward error against epsilon, lower with each of the first iterations; and the change in Q." controls={"iterations": "all"} tags=["nbval-ignore-output"]
wkb.explore(Q, (-1, 1), eps=eps, boundary=(1, 2), eps_range=(0.05, 0.4))


# %% [markdown]
# ## Three more lines
#
# The iteration starts from $P_0 = Q$, and its step is
#
# $$
# \begin{gathered}
# P_{n+1} = Q - \varepsilon^2\,Q_2[P_n], \\
# Q_2[P] = 5\left(\frac{P'}{4P}\right)^2 - \frac{P''}{4P}.
# \end{gathered}
# $$
#
# By hand, the formulas grow at every step, and $\int\sqrt{P_N}$ has no closed form. But if we
# hold $P_n$ as a polynomial, differentiating it is easy, and each step costs the same as the
# first. Here is our function from lesson 5, with a loop of three lines added.

# %%
def hybrid(Q, eps, a, b, boundary, N=0, degree=24):
    nodes = Chebyshev.basis(degree + 1, domain=(a, b)).roots().real
    P = values(Q, nodes)
    for _ in range(N):  # this loop is new
        dP, ddP = (Chebyshev.fit(nodes, P, degree).deriv(k)(nodes) for k in (1, 2))
        P = values(Q, nodes) - eps**2 * (5 * (dP / (4 * P)) ** 2 - ddP / (4 * P))
    f = Chebyshev.fit(nodes, np.emath.sqrt(P), degree)
    F = f.integ()

    def pair(x):
        return np.exp([(F(a) - F(x)) / eps, (F(x) - F(b)) / eps]) / np.sqrt(f(x))

    c = np.linalg.solve([pair(a), pair(b)], boundary)
    return lambda x: (c @ pair(x)).real


# %%
for N in (0, 1, 2):
    mine = hybrid(Q, eps, -1, 1, (1, 2), N)
    library = wkb.approximate(Q, eps, (-1, 1), boundary=(1, 2), iterations=N)
    error, gap = rounded(distance(mine, true)), rounded(distance(mine, library), noise=1e-7)
    print(f"N = {N}: error {error}; distance from the library {gap}")

# %% [markdown]
# ## One step measures the error
#
# The first use of the iteration is to check an answer when you have no true solution. The
# iterated $y_1$ is so much better than the plain $y_0$ that $y_0 - y_1$ is, in effect, the error
# of $y_0$. **Figure 7** shows this difference for the pipe at $\varepsilon = 1/21$,
# beside the residual $\varepsilon^2y_1'' - Qy_1$. Its left panel is the error that we drew at the
# top of lesson 5, now found without `wkb.solve`.

# %% alt="The plain solution less the iterated one is a wave of height 0.007. Beside it, the iterated solution's residual oscillates within 2e-6, and is largest in the middle."
y0 = wkb.approximate("-cosh(x)", 1 / 21, (-1, 1), boundary=(1, 1))
y1 = wkb.approximate("-cosh(x)", 1 / 21, (-1, 1), boundary=(1, 1), iterations=1)
x = np.linspace(-1, 1, 4001)
residual = y1.residual(x)

figure, (left, right) = panels("$y_0 - y_1$", "residual of $y_1$")
left.plot(x, y0(x) - y1(x))
right.plot(x, residual, color=RED)
save(figure, "fig07_iterated_hybrid")

# %% [markdown]
# ## Keep going
#
# Now for the ten steps that should reach rounding error.

# %% alt="Forward error against the number of iterations, on a log scale: a bowl that falls from 0.03 to about 6e-6 at six iterations, and rises again to 3e-4 at twelve."
steps = np.arange(13)
with np.errstate(all="ignore"):  # for a larger ε the late steps overflow, and are not drawn
    errors = [distance(hybrid(Q, eps, -1, 1, (1, 2), N), true) for N in steps]
print(f"the least error is {np.nanmin(errors):.0e}")
draw(steps, steadied(errors), scale="log", xlabel="iterations $N$", ylabel="forward error")

# %% [markdown]
# **The error turns round.** Each step gains less than the last, and after the sixth the steps do
# harm. Is that the fault of our polynomials, or of rounding, or of the iteration itself?
#
# To find out, we do without the first two. `wkb.certify` encloses the backward error of the *exact*
# iteration between two bounds. It makes no polynomial fits, and its arithmetic carries a guaranteed
# bound on its own rounding. Here it is at $\varepsilon = 1/10$, beside ordinary arithmetic.

# %%
steps = np.arange(17)
with warnings.catch_warnings(action="ignore"):  # wkb warns when the steps stop helping
    runs = [wkb.approximate("-cosh(x)", 0.1, (-1, 1), boundary=(1, 2), iterations=N) for N in steps]
proved = [wkb.certify("-cosh(x)", 0.1, (-1, 1), iterations=N) for N in steps]

# %% alt="Backward error against the number of iterations. In exact arithmetic it falls until eleven, and then climbs. Double precision follows it to about 1e-10 at seven, and from eight on lies in a band that climbs steeply."
best = np.argmin([bounds.upper for bounds in proved])
for N in (best, 16):
    print(f"N = {N}: the exact iteration has backward error {proved[N].lower:.1e}")
doubles = [run.backward_error for run in runs]

figure, axes = panels("backward error", xlabel="iterations $N$")
draw(steps, {"exact": [bounds.upper for bounds in proved]}, axes, scale="log")
draw(steps[:8], {"double precision": doubles[:8]}, axes, scale="log")
noise_band(steps[8:], doubles[8:], axes, ends=(1.2e-10, 2.5e-7))

# %% [markdown]
# There are two turns. In ordinary arithmetic, rounding takes over near $N = 8$, because each
# differentiation magnifies it. From there on the values depend on the computer, so we draw them as a
# band; a value outside the band would show as a cross. The exact iteration goes on improving until
# $N = 11$, and then turns round too. **So it is proved that a turn comes even without rounding**:
# more digits put it off by only three steps. Seventeen values cannot prove that the error goes on
# growing for ever, which is *divergence*. For that we have a heuristic argument, and we shall test
# it.

# %% [markdown]
# ## Why we expect it to diverge
#
# **A step differentiates the error twice.** Write $\delta_N = P_N - P_{N+1}$, which by lesson 3 is
# $\tilde Q - Q$ after $N$ steps. That lesson also found
#
# $$
# \delta_N = \varepsilon^2\,\big(Q_2[P_N] - Q_2[P_{N-1}]\big).
# $$
#
# The two potentials differ by the last error: $P_N = P_{N-1} - \delta_{N-1}$. So the term
# $-P''/(4P)$ of $Q_2$ changes by about $\delta_{N-1}''/(4Q)$. The other changes contain only
# $\delta_{N-1}$ and $\delta_{N-1}'$. We drop them, since we shall see that each derivative is much
# larger than the one before. That leaves
#
# $$
# \delta_N \approx \frac{\varepsilon^2}{4Q}\,\delta_{N-1}''.
# $$
#
# To get rid of the $Q$, measure distance by the phase integral $S$, for which
# $dS = \sqrt{|Q|}\,dx$. Again keeping only the highest derivative,
# $\delta'' \approx |Q|\,d^2\delta/dS^2$. So each step takes two derivatives in $S$, and multiplies
# by $(\varepsilon/2)^2$. After $N$ steps,
#
# $$
# |\delta_N| \approx \left(\frac\varepsilon2\right)^{2N}\left|\frac{d^{2N}\delta_0}{dS^{2N}}\right|. \tag{1}
# $$
#
# **Derivatives grow like factorials.** The $n$-th derivative of $1/(S - S_*)$ has size
# $n!/d^{\,n+1}$, where $d = |S - S_*|$ is the distance to the pole. Any function with a singularity
# behaves in much the same way, and the nearest singularity counts the most.
#
# Our $\delta_0 = \varepsilon^2Q_2$ is singular wherever $Q = 0$. There is no such place in the
# pipe, but there is in the *complex plane*: $\cosh x = 0$ at $x = \pm i\pi/2$. From the middle of
# the pipe, along $x = it$, its distance in $S$ is
#
# $$
# d = \int_0^{\pi/2}\sqrt{\cos t}\,dt = 1.198.
# $$
#
# **The factorial wins.** The derivative in (1) is the one with $n = 2N$, so its size is about
# $(2N)!/d^{\,2N}$. Ignoring the factors that vary more slowly,
#
# $$
# |\delta_N| \approx (2N)!\,\left(\frac{\varepsilon}{2d}\right)^{2N}. \tag{2}
# $$
#
# The next step multiplies this by about $(2N)^2\,(\varepsilon/2d)^2 = (N\varepsilon/d)^2$, so it
# helps only while $N < d/\varepsilon$. At that point $\varepsilon/2d = 1/(2N)$, and Stirling's
# formula, $n! \approx (n/e)^n$, turns (2) into $e^{-2N}$. So we predict
#
# $$
# \text{best } N \approx \frac d\varepsilon, \quad \text{least error} \approx e^{-2d/\varepsilon}.
# $$
#
# In the picture, each cross is this prediction. Nothing has been fitted.

# %% alt="Three bowls of backward error against iterations, for epsilon = 1/4, 1/6 and 1/8, with floors near 1e-4, 5e-7 and 4e-9. A cross marks each predicted floor, about one step to the right of the true one."
figure, axes = panels("backward error", xlabel="iterations $N$")
for n in (4, 6, 8):
    steps = np.arange(n + 5)
    exact = [wkb.certify("-cosh(x)", 1 / n, (-1, 1), iterations=N).upper for N in steps]
    draw(steps, {f"ε = 1/{n}": exact}, axes, scale="log")

d_over_eps = 1.198 * np.array([4, 6, 8])
crosses = axes.scatter(d_over_eps, np.exp(-2 * d_over_eps), s=100, c="C4", marker="x", zorder=3)

# %% [markdown]
# Each cross is about one step from the bottom of its curve, and at the right height. A zero of
# $Q$ at an imaginary place decides how well we can describe a real pipe.
#
# This is typical of an *asymptotic* method. Fix $N$ and let $\varepsilon \to 0$, and the error
# vanishes. Fix $\varepsilon$ and raise $N$, and it falls only to a floor. That does little harm,
# if you stop at the smallest step. At $\varepsilon = 1/21$ the floor
# $e^{-2d/\varepsilon}$ is about $10^{-22}$, far below rounding. That is how `wkb.solve` works: it
# iterates wherever a few steps reach rounding level, and uses another method elsewhere.

# %% [markdown]
# ## Beside the paper
#
# The paper iterates on the pipe at $\varepsilon = 1/10$, and sees $N = 10$ do worse than $N = 9$. It
# suspects divergence, but leaves open whether rounding is the cause. Without rounding, $N = 10$ does
# better. So what the paper saw was most likely rounding, and divergence sets in a little later, after
# $N = 11$. The sizes of its residuals hold, for that example and for Figure 7.

# %%
first, eighth = abs(runs[0].residual(x)).max(), proved[8].upper * abs(runs[8](x)).max()
print(f"N = 0: the paper says a residual of about 2.5e-02; we find {first:.2e}")
print(f"N = 8: the paper says 6e-10; the exact iteration leaves at most {eighth:.0e}")
print("Figure 7: the paper says from -1.5e-06 to 2e-06;", end=" ")
print(f"we find {residual.min():.1e} to {residual.max():.1e}")

# %% [markdown]
# Its **Figure 8** takes one step for $Q = -(1 + (x - \frac14)^4)$ on $[0, 2]$, with about eighty
# wavelengths. We take the sign of $Q$ from the caption. The step cuts the residual by a factor of
# six thousand.

# %% alt="Four dense oscillations on [0, 2]: the plain solution, of height nearly 2; its residual, up to 5e-5; its difference from the iterated solution, up to 2e-3; and the residual of that, under 1e-8."
y0 = wkb.approximate("-(1 + (x - 1/4)^4)", 1 / 161.5, (0, 2), boundary=(1, 1))
y1 = wkb.approximate("-(1 + (x - 1/4)^4)", 1 / 161.5, (0, 2), boundary=(1, 1), iterations=1)
t = np.linspace(0, 2, 4001)
curves = y0(t), y0.residual(t), y0(t) - y1(t), y1.residual(t)

figure, axes = panels("$y_0$", "residual of $y_0$", "$y_0 - y_1$", "residual of $y_1$")
for panel, curve, colour in zip(axes, curves, ("C0", RED, "C0", RED), strict=True):
    panel.plot(t, curve, color=colour, linewidth=0.35)
save(figure, "fig08_quartic")

# %%
_, before, forward, after = (np.abs(curve).max() for curve in curves)
print(f"residual of y₀: the paper says O(ε²); we find {before:.1e} = {before * 161.5**2:.1f} ε²")
print(f"residual of y₁: the paper says O(ε⁴); we find {after:.1e} = {after * 161.5**4:.1f} ε⁴")
print(f"error of y₀:    the paper says about 1e-3; we find {forward:.1e}")

# %% [markdown]
# The paper also iterates on the double well of [lesson 6](06_double_well.ipynb), at
# $\varepsilon = 1/21$. It gives no conditions, so we take a wave that starts like the cosine
# solution of [lesson 7](07_kinks.ipynb).

# %%
well = "-(38 - 96x^2 + 240x^4 - 128x^6)/27"
for N, paper in ((0, "5e-04"), (1, "7e-07")):
    waves = [
        wkb.approximate(well, e, (-1, 1), initial=(2**-0.25, 0), iterations=N)
        for e in (1 / 21, 1 / 100)
    ]
    here, smaller = (abs(wave.residual(x)).max() for wave in waves)
    print(f"N = {N}: the paper says a residual under {paper};", end=" ")
    print(f"we find {here:.1e}, and {smaller:.1e} at ε = 1/100")

# %% [markdown]
# Ours are much larger, and the first can be checked by hand. At $x = -1$, lesson 6 has
# $Q_2 = 16/3$, and $y = 2^{-1/4}$, so the residual $\varepsilon^2Q_2\,y$ is $0.010$ there. The
# printed pair is close to what $\varepsilon = 1/100$ gives. The
# [audit](audit/6_chebfun_examples.ipynb) tries other readings.

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** Find $d$ for $Q = -(1 + x^2)$. Predict the best $N$ and the least backward error
#    at $\varepsilon = 1/10$, and then ask `wkb.certify`.
# 2. **Change a cell.** In "Keep going", pass `degree=12` to `hybrid`, and then `degree=60`. Which
#    gives the smaller least error? Why is more not better?
# 3. **A surprise.** What is the error that no iteration removes? Send a wave over a smooth bump:
#    `Q = "sech(x)^2/2 - 1"` on $(-12, 12)$, with $\varepsilon = 1/10$ and `initial=(1, 10j)`.
#    Plot $|y - y_\text{true}|$ against $x$ after four iterations. Where does the error arise, and
#    what is it physically? Lesson 7 has a hint.
#
# [Worked answers](answers/08_iterated_hybrid.ipynb), also to "Try it".
#
# Next in the paper: [9. Turning points](09_turning_points.ipynb)
