# %% [markdown]
# # 6. A double well
#
# **Does the hybrid method work where nothing has a closed form, and the solution spans forty orders of
# magnitude?** We want a potential $W$ with height 2 at $x = \pm1$ and 1 at $x = \pm\frac12$, and zero
# slope at all four points. Eight conditions fix a polynomial of degree at most seven.

# %%
import matplotlib.pyplot as plt
import mpmath as mp
import numpy as np
import sympy as sp
from companion import claim, panels, pinned, save
from scipy.fft import dct

import wkb

x, half = sp.Symbol("x"), sp.Rational(1, 2)
unknowns = sp.symbols("a:8")
W = sum(a * x**k for k, a in enumerate(unknowns))
heights = {-1: 2, -half: 1, half: 1, 1: 2}
conditions = [W.subs(x, p) - h for p, h in heights.items()] + [
    W.diff(x).subs(x, p) for p in heights
]
W = W.subs(sp.solve(conditions, unknowns))
W

# %%
claim(
    "Ex. 6", "the polynomial with the stated values and slopes",
    paper="(38 − 96x² + 240x⁴ − 128x⁶)/27", ours="the same",
    holds=sp.expand(W - (38 - 96 * x**2 + 240 * x**4 - 128 * x**6) / 27) == 0,
)

# %% [markdown]
# **Figure 5** shows $W$ and, at $\varepsilon = 1/89$, the change that WKB makes to it. Added to the left
# picture, the change would be thinner than the line.

# %%
y = wkb.approximate(W, 1 / 89, (-1, 1), boundary=(1, 1))
X = np.linspace(-1, 1, 2001)
well = sp.lambdify(x, W)

figure, (left, right) = panels("$W(x)$", r"$\varepsilon^2 Q_2(x)$")
left.plot(X, well(X))
right.plot(X, y.perturbation(X))
save(figure, "fig05_double_well")

# %% [markdown]
# The largest change is at the ends, where $W' = 0$ and so $Q_2 = -W''/4W$ is a rational number.

# %%
lower, upper = wkb.certify(W, sp.Rational(1, 89), (-1, 1))
assert lower <= (-W.diff(x, 2) / (4 * W)).subs(x, 1) / 89**2 <= upper
claim(
    "Ex. 6", "max |ε²Q₂| for W at ε = 1/89",
    paper="< 0.0006",
    ours=pinned(y.backward_error, "6.733e-4"), holds=lower < 0.0006, rigorous=True,
    differs=f"Relative to W it is {pinned(np.abs(y.perturbation(X) / well(X)).max(), '3.6e-4')}. "
    "By exact arithmetic at x = 1.",
)

# %% [markdown]
# ## How long a series?
#
# $W$ has complex zeros near the interval, so the Chebyshev coefficients of $\sqrt W$ fall slowly. The
# degree needed depends on where one stops.

# %%
nodes = np.cos(np.pi * (np.arange(4096) + 0.5) / 4096)  # many, to average out rounding
degrees = np.arange(0, 100, 2)
sizes = np.abs(dct(np.sqrt(well(nodes)))[degrees]) / 4096
figure, axes = panels("size of the coefficient", xlabel="degree")
axes.semilogy(degrees, np.maximum(sizes, 1e-18), "o")

needed = [degrees[sizes > level].max() for level in (1e-15, 1e-16)]
claim(
    "Ex. 6", "the degree that √W needs",
    paper="74",
    ours=f"{pinned(needed[0], '70')} for terms above 1e-15, {pinned(needed[1], '76')} above 1e-16",
    holds=needed[0] <= 74 <= needed[1],
)

# %% [markdown]
# ## An initial and a boundary value problem
#
# Starting from $y(0) = 1$, $y'(0) = 0$ at $\varepsilon = 1/8$, the solution grows both ways (left). With
# $y(\pm1) = 1$ at $\varepsilon = 1/89$ it decays toward the middle (right).

# %%
grown = wkb.approximate(W, 1 / 8, (-1, 1), initial=(1, 0), x0=0)
figure, (left, right) = panels("$y$", "$y$")
left.semilogy(X, grown(X))
right.semilogy(X, y(X))
plt.show()

# %% [markdown]
# Both are multiples of $W^{-1/4}\cosh(S/\varepsilon)$ with $S = \int_0^x\sqrt W$, so one quadrature gives
# a second route to the numbers below.

# %%
S = mp.quad(lambda s: mp.sqrt(well(s)), [0, 0.5, 1])


def growth(eps):  # y(1)/y(0)
    return float((well(0) / well(1)) ** 0.25 * mp.cosh(S / eps))


assert np.allclose([grown(1), 1 / y(0)], [growth(1 / 8), growth(1 / 89)], rtol=1e-10)

relative = wkb.symbolic.q2(W) / (64 * W)
crossings = sum(sp.count_roots(sp.numer(sp.together(20 * relative - s)), -1, 1) for s in (1, -1))
claim(
    "Ex. 6", "|Q̃ − Q| as a share of W, ε = 1/8",
    paper="< 5%", ours=pinned(100 * np.abs(grown.perturbation(X) / well(X)).max(), "4.47") + "%",
    holds=crossings == 0 and abs(relative.subs(x, 0)) < 0.05, rigorous=True,
)
claim(
    "Ex. 6", "y(±1) from y(0) = 1, y′(0) = 0, ε = 1/8",
    paper="> 10⁴", ours=pinned(grown(1), "4311"), holds=grown(1) > 1e4,
    differs="By the formula, with quadrature in mpmath.",
)
claim(
    "Ex. 6", "the range of y for y(±1) = 1, ε = 1/89",
    paper="over 40 orders of magnitude", ours=pinned(-np.log10(y(0)), "43.9"), holds=y(0) < 1e-40,
)
claim(
    "Ex. 6", "y(0) for y(±1) = 1, ε = 1/89",
    paper="about 1e-42", ours=pinned(y(0), "1.353e-44"), holds=1e-43 < y(0) < 1e-41,
    differs="By the formula, with quadrature in mpmath.",
)

# %% [markdown]
# At $\varepsilon = 10^{-6}$, $y(0)$ is far below the smallest double. `log_abs` still has it.

# %%
tiny = wkb.approximate(W, 1e-6, (-1, 1), boundary=(1, 1))
print("ln y(0) =", pinned(tiny.log_abs(0), "-1143731.1375"))

# %% [markdown]
# ## What to notice
#
# - The backward error is a statement about $Q$, which stays near 1. It means the same where $y$ is
#   $10^{-44}$ as where $y$ is 1; an absolute residual would not.
#
# **Try it.** The first picture starts as $\log_{10}|y|$, a V. Drag $\varepsilon$ up until it turns into $y$ itself,
# with two layers. Then drag it down and watch the condition number: unlike that of a wave, it does not grow.

# %% tags=["nbval-ignore-output"]
wkb.explore("(38 - 96x^2 + 240x^4 - 128x^6)/27", (-1, 1), eps=1 / 89, boundary=(1, 1))
