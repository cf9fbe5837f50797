# %% [markdown]
# # Answers to lesson 14
#
# These go with [14. The nearby well](../14_the_nearby_well.ipynb).

# %%
import numpy as np
import sympy as sp
from companion import draw, order, points, rounded, values
from companion.reference import leftover_term
from scipy.optimize import brentq

import wkb
from wkb import symbolic

# %% [markdown]
# ## Try it
#
# From level 2 on, at $\varepsilon = 0.08$, the two wells are hard to tell apart. Halving
# $\varepsilon$ shrinks the change about fourfold: its depth is 0.0051, 0.0012 and 0.00031 at 0.08,
# 0.04 and 0.02. For $R$ depends only on $E$, and we keep that nearly fixed. The level's error
# shrinks in step, and never leaves the range of the change.

# %% [markdown]
# ## 1. The depth of the dip
#
# *For $V = x^4$, show that $\varepsilon^2R(0) = -E/(2\,(2n + 1)^2)$.*
#
# With $\zeta \approx ax + bx^3$ we have $\zeta'^2 \approx a^2 + 6abx^2$. So, as far as $x^2$,
#
# $$
# -a^2\alpha^2 + (a^4 - 6ab\,\alpha^2)\,x^2 = -E.
# $$
#
# This gives $a^2 = E/\alpha^2$ and $6b = a^3/\alpha^2$. At $x = 0$ the second derivative of $\zeta$
# is zero, and the third is $6b$. So
#
# $$
# R(0) = -\frac{6b}{2a} = -\frac{E}{2\alpha^4},
# $$
#
# and the rule's $\alpha^2 = (2n + 1)\,\varepsilon$ completes it. For the lowest level the dip is
# half as deep as $E$ itself, whatever $\varepsilon$ is. A smaller $\varepsilon$ only draws the same
# picture on a smaller scale, and the 18% stays.

# %% [markdown]
# ## 2. Two special strings
#
# *What becomes of the grey band for $\rho = 1/(2 + x)^2$, and for $1/(2 + x)^4$?*
#
# It shrinks to a line. By exercise 1 of lesson 1, $Q_2 = A''/A$ with $A = \rho^{-1/4}$. For the
# first string $A = \sqrt{2 + x}$, so $Q_2 = -1/(4(2 + x)^2)$, and $Q_2/\rho = -\frac14$
# everywhere. The two bounds meet, so the error must equal them. Since $S(1) = \ln3$,
#
# $$
# \omega_n^2 = \left(\frac{n\pi}{\ln3}\right)^2 + \frac14, \quad\text{exactly.}
# $$
#
# So the bound cannot be improved in general. For the second string $A = 2 + x$ and $Q_2 = 0$. There
# are no springs, and WKB's frequencies are exact: this uneven string is perfectly in tune.

# %%
x, n = points((-1, 1)), np.arange(1, 5)
for rho, S in (("1/(2 + x)^2", np.log(3)), ("1/(2 + x)^4", 2 / 3)):
    springs = values(symbolic.q2(rho), x) / values(rho, x)
    gaps = (n * np.pi / S) ** 2 - wkb.eigenvalues(0, 1, (-1, 1), n - 1, weight=rho).energies
    print(f"ρ = {rho}: bounds {springs.min():z.4f} and {springs.max():z.4f};", end=" ")
    print("errors", *(f"{gap:z.4f}" for gap in gaps))

# %% [markdown]
# ## 3. Morse's well
#
# *The rule is exact for $V = (1 - e^{-x})^2$. Is its backward error zero?*
#
# No. The well is not a parabola, so $\zeta$ is not a straight line, and $R$ does not vanish.
#
# (Here `leftover_term` stands in for the lesson's `nearby`, and gives the same $R$.) By the rule,
# level 2 is $E = 2\varepsilon\,(n + \frac12) - \varepsilon^2(n + \frac12)^2 = 0.234375$.

# %% alt="The change in Morse's well slopes down from 6e-5 on the left to minus 3e-5 on the right. It crosses zero under the three humps of the mode's square, so that its mean there cancels."
morse, eps, interval, E = (1 - sp.exp(-symbolic.x)) ** 2, 0.05, (-1.5, 5), 0.234375
x, mode = points(interval), wkb.eigenvalues(morse, eps, interval, 2)
change = eps**2 * leftover_term(morse, E, interval)(x)

print("the rule's error:", rounded(abs(E - mode.energies[0])))
print(f"the change runs from {change.min():.0e} to {change.max():.0e}")
print("its mean:", rounded(abs(np.trapezoid(change * mode[0](x) ** 2, x)), noise=1e-8))
shape = mode[0](x) ** 2 * change.max() / (mode[0](x) ** 2).max()
draw(x, {"the change": change, "$y^2$, scaled": shape}, ylabel=r"$\tilde{V} - V$")

# %% [markdown]
# The change tilts the well. It lowers one side and raises the other, and over the mode the two
# cancel. So two different wells share this level. A backward error of zero makes an answer exact,
# but an answer can be exact without it. The *mode* is not exact: it is the mode of $\tilde V$.

# %% [markdown]
# ## 4. Taking the change off beforehand
#
# *Apply the rule to $V - \varepsilon^2R$.*
#
# The rule adds nearly the same $\varepsilon^2R$ back. So **at a fixed energy**, the well that it
# solves exactly is within $O(\varepsilon^4)$ of ours, and by (5) so is the level. To test that, we
# must raise $n$ as $\varepsilon$ falls. We choose each $\varepsilon$ so that the rule puts level $n$
# of $x^4$ at $E = 1$.

# %%
ends = (-2, 2)


def errors(eps, n):
    """The relative error of level n of x⁴, by the rule for V, and then for V − ε²R."""

    def excess(E, V):
        return wkb.phase_integral(V, ends, energy=E).allowed - (n + 1 / 2) * np.pi * eps

    E = brentq(excess, 0, 2, args=("x^4",), xtol=1e-15)
    R = leftover_term(symbolic.x**4, E, ends)
    iterated = brentq(excess, 0, 2, args=(lambda x: x**4 - eps**2 * R(x),), xtol=1e-15)
    return abs(np.array([E, iterated]) / wkb.eigenvalues("x^4", eps, ends, n).energies[0] - 1)


levels = np.array([4, 9, 19])
epsilons = wkb.phase_integral("x^4", ends, energy=1).allowed / ((levels + 1 / 2) * np.pi)
before, after = np.transpose([errors(e, n) for e, n in zip(epsilons, levels, strict=True)])
for row in zip(epsilons, levels, before, after, strict=True):
    print("ε = {:.3f}, level {}: relative error {:.0e}, and then {:.0e}".format(*row))
print(f"order in ε: {order(epsilons, before):.1f}, and then {order(epsilons, after):.1f}")

# %% [markdown]
# **At a fixed level** there is no such order. For $x^4$, a smaller $\varepsilon$ only rescales $x$
# and $E$, so $R$ grows as $\varepsilon$ falls, and the relative error stays as it was. Here are the
# lesson's levels, at its $\varepsilon$ and at half of that.

# %%
for n in (0, 1, 6):
    for e in (0.08, 0.04):
        plain, iterated = errors(e, n)
        print(f"level {n}, ε = {e}: relative error {plain:.0e}, and then {iterated:.0e}")

# %% [markdown]
# Every level improves, but less than it did in the lesson by taking away the mean. The rule averages
# the change over a classical particle's path, which stops at the turning points, and the mean
# averages it over the true shape of the mode. For a high level the two are nearly alike. For the
# lowest they are not.
