# %% [markdown]
# # 12. Bound states
#
# *Builds on lessons 1, 2, 6 and 9.*
#
# **A marble can roll in a bowl with any energy. Why can a quantum particle have only some?** As in
# [lesson 9](09_turning_points.ipynb), Schrödinger's equation is
#
# $$
# \varepsilon^2y'' = Q\,y, \qquad Q = V - E.
# $$
#
# A trapped particle needs a $y$ that decays under *both* walls of the well $V$. At most energies,
# the solution that decays on the left blows up on the right. The exceptions are the *levels*, or
# eigenvalues, and their solutions are the *modes*. `wkb.eigenvalues` finds them, and here each mode
# is drawn at the height of its energy, in a bowl with a flat bottom.

# %%
import numpy as np
from companion import BLUE, RED, draw, panels, points, slider, values
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

import wkb

# %% alt="The quartic well, with seven modes drawn at their energies. Each has one more zero than the last, and the levels spread apart toward the top."
V, eps, top = "x^4", 0.08, 1  # change these; keep one well. We look at the levels under `top`
line = (-np.inf, np.inf)
s = wkb.eigenvalues(V, eps, line, below=top)
axes = s.plot()
print(f"Levels under {top}: {len(s)}." if len(s) else f"No level is under {top}: raise `top`.")


# %% [markdown]
# Mode $n$ has $n$ zeros, counting from $n = 0$. Each is a wave where the marble could be, and dies
# away beyond the two turning points. So a level is an energy at which the wave *fits*. WKB turns
# that into the **Bohr–Sommerfeld rule**, or quantisation condition, which we derive below:
#
# $$
# \int\sqrt{E - V}\,dx = \left(n + \tfrac12\right)\pi\varepsilon. \tag{1}
# $$
#
# The integral runs between the turning points, over the stretch that is *allowed* to the marble.
# `wkb.phase_integral` finds it for us. It grows with $E$, so a root finder solves (1) easily.

# %%
def bohr_sommerfeld(V, eps, s, interval=line):
    def excess(E, n):
        return wkb.phase_integral(V, interval, energy=E).allowed / (np.pi * eps) - (n + 1 / 2)

    bound = 1 + 2 * abs(s.energies).max(initial=0)  # the true levels only say how far to look
    return np.array([brentq(excess, -bound, bound, args=n) for n in s.levels])


for n, E, rule in zip(s.levels, s.energies, bohr_sommerfeld(V, eps, s), strict=True):
    print(f"level {n}: true {E:#.4g}, Bohr–Sommerfeld {rule:#.4g}")

# %% [markdown]
# The rule is 18% low for the lowest level, about 1% for the next, and 0.1% by level 6. The package
# has the same rule in one call, which needs no true levels to start from.

# %%
try:
    print(*(f"{E:#.4g}" for E in wkb.bohr_sommerfeld(V, eps, line, s.levels).energies))
except wkb.WKBError as refusal:  # if you have made two wells, say
    print(refusal)

# %% [markdown]
# **Try it.** The red dashes are the rule's levels, and the right picture shows how far off they
# are. Drag $\varepsilon$ down, toward classical mechanics. How does the number of levels grow?
# Does the rule get better for the *lowest* level? For the highest?

# %%
# The integral does not contain ε. So for speed we tabulate it once, and read the table backward.
table = wkb.eigenvalues(V, eps / 8, line, below=top).energies  # a fine grid of energies
table = table[np.diff(table, prepend=-np.inf) > 1e-9 * abs(table)]  # with no two alike
integrals = [wkb.phase_integral(V, line, energy=E).allowed for E in table]


def show_modes(s, axes):
    """A quicker picture than `s.plot`, in a frame that stays still."""
    x1, *_, x2 = wkb.turning_points(V, line, energy=table[-1])
    x, depth = x1 + (x2 - x1) * np.linspace(-0.25, 1.25, 500), table[-1] - table[0]
    modes = s(x).T
    axes.plot(x, values(V, x), color="0.6")
    axes.plot(x, s.energies + 0.35 * depth / len(s) * modes / abs(modes).max(axis=0), color=BLUE)
    axes.set(xlabel="$x$", ylabel="energy", xlim=x[[0, -1]])
    axes.set_ylim(table[0] - depth / 20, table[-1] + depth / 10)


def levels(eps, left, right):
    s = wkb.eigenvalues(V, eps, line, below=top)
    if not len(s):
        print(f"No level is under {top}. Drag ε down, or raise `top`.")
        return
    rule = CubicSpline(integrals, table)((s.levels + 1 / 2) * np.pi * eps)
    show_modes(s, left)
    left.hlines(rule, *left.get_xlim(), color=RED, linestyle="--", linewidth=0.6)
    errors = np.round(100 * (rule / s.energies - 1), 4)  # the table has no more digits
    draw(s.levels, errors, right, xlabel="level $n$", ylabel="error, in %")
    print(f"Levels under {top}: {len(s)}.", end=" ")
    print(f"The error is {errors[0]:z.2g}% for the lowest, and {errors[-1]:z.2g}% for the highest.")


# %% alt="For the chosen epsilon, the modes in the well, with the rule's levels dashed beside the true ones, and the error of each level. The lowest is 18% too low, and the error shrinks quickly for higher ones." tags=["nbval-ignore-output"]
slider(levels, eps, (eps / 2, 2.5 * eps))

# %% [markdown]
# ## Making the wave fit
#
# Call the turning points $x_1 < x_2$. Let $\phi(x) = \int_{x_1}^x\sqrt{E - V}\,dx/\varepsilon$ be
# the phase gained since the left one, and $\Phi = \phi(x_2)$ the phase across the whole well.
#
# **From the left.** By the connection formula (1) of lesson 9, the solution that decays under the
# left wall enters the well as a multiple of $|Q|^{-1/4}\cos(\phi - \pi/4)$.
#
# **From the right.** The phase measured back from $x_2$ is $\Phi - \phi$. So the solution that
# decays under the right wall is a multiple of $|Q|^{-1/4}\cos(\Phi - \phi - \pi/4)$. The cosine is
# even, so we may turn its argument round:
#
# $$
# \begin{aligned}
# &\cos\left(\Phi - \phi - \frac\pi4\right) \\
# &\quad = \cos\left(\phi - \frac\pi4 - \Big(\Phi - \frac\pi2\Big)\right).
# \end{aligned}
# $$
#
# **Match.** A mode is both of these at once. Two cosines are multiples of each other only if their
# phases differ by a multiple of $\pi$. So $\Phi - \pi/2 = n\pi$, which is the rule (1). Between
# hard walls, a whole number of half-waves would have to fit. A soft wall lets the wave leak in,
# which is worth $\pi/4$ at each side, and that is the $\frac12$. We used the connection formula in
# its safe direction both times, from under a wall outward.
#
# **How good is it?** [Lesson 2](02_greens_function.ipynb) found that the formula's phase slips by
# $O(\varepsilon)$. The whole phase is $O(1/\varepsilon)$, and is also about $n\pi$. So we expect a
# relative error of order $1/n^2$. For $x^4$, the next term of WKB's series is known to give
# $1/(9\pi(n + \frac12)^2)$.

# %% alt="The rule's relative error against n + 1/2, on log scales. It falls from 0.18 to under 1e-4 along a line of slope minus 2, which the next term of the series matches."
many = wkb.eigenvalues(V, eps / 3, line, below=top)
n = many.levels
errors = {
    "Bohr–Sommerfeld": bohr_sommerfeld(V, eps / 3, many) / many.energies - 1,
    "the next term, for $x^4$": 1 / (9 * np.pi * (n + 1 / 2) ** 2),
}
if len(many):
    draw(n + 1 / 2, errors, scale="loglog", xlabel="$n + 1/2$", ylabel="relative error")
else:
    print(f"No level is under {top}: raise `top`.")

# %% [markdown]
# The small quantity is really $1/n$. The lowest mode is a single hump however small $\varepsilon$
# is, and never a short wave. Even so, the rule gives it exactly for a slightly different well.
# [Lesson 14](14_the_nearby_well.ipynb) finds that well, and from it a bound on the error.
#
# And can we trust the levels that we call true? The lowest one of $x^4$ with $\varepsilon = 1$ is a
# classic test, and the levels of $x^2$ are exactly $2n + 1$.

# %%
quartic = wkb.eigenvalues("x^4", 1, line, 0)
harmonic = wkb.eigenvalues("x^2", 1, line, 10**6)
print(f"x⁴, level 0:          known 1.060362090;  we find {quartic.energies[0]:.9f}")
print(f"x², level a million:  known 2000001.000;  we find {harmonic.energies[0]:.3f}")

# %% [markdown]
# ## The radial equation, and Langer's correction
#
# **Does the rule give the levels of hydrogen?** In three dimensions, a state with angular momentum
# $l$ is $y(r)/r$ times a function of the direction. Its *radial equation* has our form, on $r > 0$,
# with a centrifugal term added to the potential. For hydrogen, in suitable units,
#
# $$
# V = -\frac2r + \frac{\varepsilon^2\,l(l + 1)}{r^2}.
# $$
#
# **The trouble is at the centre.** If $l \ge 1$, then $Q \approx \varepsilon^2l(l + 1)/r^2$ there.
# Any $Q = c/r^2$ has $Q'/Q = -2/r$ and $Q''/Q = 6/r^2$, so WKB changes it by
#
# $$
# \varepsilon^2Q_2 = \varepsilon^2\left(\frac{5}{4r^2} - \frac{6}{4r^2}\right) = -\frac{\varepsilon^2}{4r^2}.
# $$
#
# That is of the same order as $Q$ itself, however small $\varepsilon$ is. The formula solves the
# problem with $l(l + 1) - \frac14$ in place of $l(l + 1)$.
#
# **The cure** is to add that quarter beforehand. Build the formula with
#
# $$
# l(l + 1) + \tfrac14 = \left(l + \tfrac12\right)^2,
# $$
#
# and near the centre it solves the right problem. This is *Langer's correction*, and it is the idea
# that [lesson 3](03_iterated_wkb.ipynb) applies to any $Q$.
#
# **If $l = 0$,** there is no centrifugal term, and that argument does not apply. But the cure still
# works. With the quarter added, $Q \approx \varepsilon^2/(4r^2)$ at the centre, and WKB takes just
# that off again. Its decaying branch is then $Q^{-1/4}e^{-\phi} \propto r^{1/2}\,r^{1/2} = r$,
# which vanishes at the centre as the true $y$ does.
#
# **The levels.** With $\varepsilon^2L^2/r^2$ as the centrifugal term, the integral in (1) is a
# standard one, and comes to $\pi\,(1/\sqrt{-E} - \varepsilon L)$. So the rule gives
#
# $$
# E = -\frac{1}{\varepsilon^2\left(n + \frac12 + L\right)^2}.
# $$
#
# With $L = l + \frac12$ the bracket is the whole number $n + l + 1$. These are Bohr's levels, and
# they are exact. Here is $l = 1$, with $\varepsilon = 1$.

# %%
hydrogen = wkb.eigenvalues("-2/r + 2/r^2", 1, (0, np.inf), range(4))
print("true        ", *(f"{E:.6f}" for E in hydrogen.energies))
for name, L2 in (("l(l + 1)", 1 * 2), ("(l + 1/2)²", 1.5**2)):
    rule = bohr_sommerfeld(f"-2/r + {L2}/r^2", 1, hydrogen, (0, np.inf))
    print(f"{name:12}", *(f"{E:.6f}" for E in rule))

# %% [markdown]
# ## Two wells
#
# **A particle has two wells to choose from. Which is it in?** Take $W$ from
# [lesson 6](06_double_well.ipynb), with hard walls at $x = \pm1$. It has minima of height 1 at
# $x = \pm\frac12$, and a hump of height $38/27$ between them.

# %% alt="The double well's four lowest modes form two pairs, each of one even and one odd. The lower pair's energies look equal; the upper pair, nearer the barrier's top, is visibly split."
W = "(38 - 96x^2 + 240x^4 - 128x^6)/27"
pairs = wkb.eigenvalues(W, 1 / 20, (-1, 1), range(4))
axes = pairs.plot()
print("levels:", *(f"{E:.5f}" for E in pairs.energies))

# %% [markdown]
# It is in both. Under the hump the levels come in close pairs, with an even mode $u$ and an odd
# mode $v$. Their sum lies in one well, but it is not a mode: it seeps through the hump and back,
# at a frequency $\Delta E/(2\pi\hbar)$ set by the *splitting* $\Delta E = E_v - E_u$. In ammonia,
# whose nitrogen atom has two places to sit, that is the 24 GHz of the first maser.
#
# **An exact formula.** The two modes satisfy
#
# $$
# \begin{aligned}
# \varepsilon^2u'' &= (W - E_u)\,u, \\
# \varepsilon^2v'' &= (W - E_v)\,v.
# \end{aligned}
# $$
#
# Multiply the second by $u$ and the first by $v$, and subtract. The terms in $W$ cancel, and
# $uv'' - u''v$ is a derivative, so $\varepsilon^2(uv' - u'v)' = -\Delta E\,uv$. Integrate from 0
# to 1. At 1 both modes vanish, and at 0 the odd one does. That leaves
#
# $$
# \Delta E\int_0^1uv\,dx = \varepsilon^2\,u(0)\,v'(0). \tag{2}
# $$
#
# **Build both modes from one well.** Let $g(x)$ be the WKB mode of the right well alone, with its
# tail decaying leftward under the hump. Its mirror image $g(-x)$ belongs to the left well. The even
# and the odd combinations are
#
# $$
# \begin{aligned}
# u &\approx g(x) + g(-x), \\
# v &\approx g(x) - g(-x).
# \end{aligned}
# $$
#
# At $x = 0$ the two terms have equal heights and opposite slopes. So $u(0) = 2g(0)$, and
# $v'(0) = 2g'(0)$.
#
# **The right side of (2).** Under the hump $g = Q^{-1/4}e^{-\phi}$, with $\phi$ measured from the
# edge of the right well. Let $\theta = \int\sqrt{W - E}\,dx/\varepsilon$ across the whole hump, so
# that $\phi = \theta/2$ in the middle. There $Q' = 0$, and $\phi' = -\sqrt Q/\varepsilon$. So
#
# $$
# \begin{aligned}
# g(0) &= Q^{-1/4}\,e^{-\theta/2}, \\
# g'(0) &= Q^{1/4}\,e^{-\theta/2}/\varepsilon.
# \end{aligned}
# $$
#
# The powers of $Q$ cancel in the product, and
# $\varepsilon^2u(0)\,v'(0) = 4\varepsilon\,e^{-\theta}$.
#
# **The left side of (2).** Nearly all of the integral comes from the right well, where $g(-x)$ is
# negligible and $uv \approx g^2$. By the connection formula, the tail that we chose continues there
# as $g = 2|Q|^{-1/4}\cos(\phi - \pi/4)$. A squared cosine averages $\frac12$, so
#
# $$
# \int_0^1uv\,dx \approx 2\int\frac{dx}{\sqrt{E - W}},
# $$
#
# taken between the turning points. Near its bottom the well is a parabola,
# $W \approx 1 + c\,(x - \frac12)^2$ with $c = 16/3$. The substitution
# $x - \frac12 = \sqrt{(E - 1)/c}\,\sin t$ turns $dx/\sqrt{E - W}$ into $dt/\sqrt c$, and $t$ runs
# through $\pi$. So $\int uv \approx 2\pi/\sqrt c$.
#
# **Divide** the right side by that integral:
#
# $$
# \Delta E \approx \frac{2\varepsilon\sqrt c}{\pi}\,e^{-\theta}. \tag{3}
# $$
#
# In $\theta$ we use the parabola's lowest level, which by (1) is $E = 1 + \varepsilon\sqrt c$.
#
# To test (3) we need the true splitting, which is soon too small to find by subtracting two levels.
# But (2) needs no subtraction. We find each mode on the right half, with $u'(0) = 0$ for the even
# one.

# %%
c, x = 16 / 3, points((0, 1))
inverses, true, estimate = np.array([10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 400]), [], []
for e in 1 / inverses:
    u = wkb.eigenvalues(W, e, (0, 1), 0, boundary=(wkb.Neumann(0), 0))[0]
    v = wkb.eigenvalues(W, e, (0, 1), 0)[0]
    true.append(e**2 * u(0) * v.derivative(0) / np.trapezoid(u(x) * v(x), x))
    theta = wkb.phase_integral(W, (-0.5, 0.5), energy=1 + e * np.sqrt(c)).forbidden / e
    estimate.append(2 * e * np.sqrt(c) / np.pi * np.exp(-theta))

# %% alt="The splitting falls through more than seventy powers of ten as 1 over epsilon goes to 400, and WKB lies on the true line. Beside it, true over WKB rises past 1 and levels off at the square root of pi over e."
ratios = np.divide(true, estimate)
for k in (2, 4, 6, 8, 10):
    print(f"ε = 1/{inverses[k]:<3}  splitting {true[k]:.3e}, true / WKB {ratios[k]:.3f}")

figure, (left, right) = panels(r"splitting $\Delta E$", "true / WKB", xlabel=r"$1/\varepsilon$")
draw(inverses, {"true": true, "WKB": estimate}, left, scale="log")
draw(inverses, ratios, right, title="their ratio")
right.axhline(1, color="0.7", linewidth=0.6)
right.axhline(np.sqrt(np.pi / np.e), color=RED, linestyle="--")
label = right.text(10, 1.05, r"$\sqrt{\pi/e}$", color=RED)

# %% [markdown]
# The estimate follows the splitting through seventy powers of ten, and from $\varepsilon = 1/20$ on
# it is within 10%. But the ratio passes through 1 and goes on rising. We treated the lowest mode as
# a short wave, which it never is. Using its true shape, a Gaussian, is known to multiply the
# estimate by $\sqrt{\pi/e} = 1.075$, and that is the limit which the ratio approaches.

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** A neutron bounces on a mirror: $V = x$ for $x > 0$, with a hard wall at 0. What
#    takes the place of $n + \frac12$? Find the levels for $\varepsilon = 1$. The true ones are the
#    zeros of $\mathrm{Ai}(-E)$: 2.338, 4.088, 5.521, and so on.
# 2. **Change a cell.** Put `"x^2"`, `"|x|"` and `"x^10"` in place of $x^4$. Predict for which the
#    rule does worst on the lowest level. What would it give for a box with hard walls?
# 3. **A surprise.** Tilt the double well very slightly, by adding `x/1000` to $W$, and draw the
#    lowest pair at $\varepsilon = 1/30$. How far do the levels move? How far do the *modes* move?
# 4. **By hand.** An oscillator in three dimensions has $V = r^2 + l(l + 1)/r^2$, with
#    $\varepsilon = 1$. Between its zeros, the integral of $\sqrt{E - r^2 - L^2/r^2}$ is
#    $\pi\,(E - 2L)/4$. Find the levels with Langer's correction and without it. Take care if
#    $l = 0$: without the correction, what turns the particle back at $r = 0$? The true modes are
#    then the odd ones of $x^2$.
#
# [Worked answers](answers/12_bound_states.ipynb), also to "Try it".
#
# Next in the first course: [13. Tunnelling](13_tunnelling.ipynb)
