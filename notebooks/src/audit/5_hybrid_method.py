# %% [markdown]
# # Audit 5. The hybrid method (§3)
#
# This notebook covers the first half of §3: the potential $\cosh x$, Example 5 and Example 6. The
# lessons are [The hybrid method](../05_hybrid_method.ipynb) and
# [A double well](../06_double_well.ipynb), and [Audit 1](1_physical_optics.ipynb) says how to read
# the checks.

# %%
from decimal import Decimal

import mpmath as mp
import numpy as np
import sympy as sp
from companion.claims import claim, pinned
from companion.reference import taylor_solution
from numpy.polynomial import Chebyshev
from scipy.fft import dct
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import wkb
from wkb.symbolic import x

mp.mp.dps = 30


# %% [markdown]
# ## The closed forms of the phase integral
#
# The reference for $\int\sqrt{\cosh x}$ is quadrature in 30 digits. The paper's elliptic integrals
# are in Maple's notation, which takes $\sin\phi$ and the modulus $k$; mpmath takes $\phi$ and
# $m = k^2$.

# %%
def phase(x):
    return float(mp.quad(lambda s: mp.sqrt(mp.cosh(s)), [0, x]))


def with_E(x):
    c, half = mp.cosh(x), mp.mpf(x) / 2
    E = mp.ellipe(mp.asin(mp.cosh(half)), 2)
    return complex(-mp.sqrt(2) * mp.sqrt(1 - c) * mp.sqrt(-c) * E * mp.csch(half) / mp.sqrt(c))


def with_Pi(x):
    return float(mp.sqrt(2) * mp.ellippi(1, mp.asin(mp.sqrt(1 - mp.sech(x))), 0.5))


X = np.linspace(-1, 1, 41)
exact = np.array([phase(point) for point in X])

# %% [markdown]
# The form with $E$ is an indefinite integral, so it may differ from the reference by a constant. It
# does, by a complex one that changes at 0; the paper calls the form unsatisfactory.

# %%
left, right = ([with_E(point) for point in X[side]] - exact[side] for side in (X < 0, X > 0))
jump = right[0] - left[0]
claim(
    "§3", "∫√cosh as an elliptic E",
    paper="an antiderivative, though an unsatisfactory one",
    ours="an antiderivative on each side of 0, to 1e-13; "
    f"it jumps there by {pinned(jump.real, '2.396')} + {pinned(jump.imag, '2.396')}i",
    holds=max(np.abs(left - left[0]).max(), np.abs(right - right[0]).max()) < 1e-13,
)
claim(
    "§3", "∫₀ˣ √cosh as an elliptic Π",
    paper="right for x > 0; its negative for x < 0", ours="the same, to 1e-13",
    holds=np.abs([with_Pi(point) for point in X] - np.sign(X) * exact).max() < 1e-13,
)

# %% [markdown]
# The equation itself is Mathieu's, $w'' + (a - 2q\cos 2z)\,w = 0$, with $z = ix/2$, $a = 0$ and
# $q = \mp2/\varepsilon^2$ for $Q = \pm\cosh x$.

# %%
eps = sp.Symbol("epsilon", positive=True)
residuals = []
for sign in (1, -1):
    for mathieu in (sp.mathieuc, sp.mathieus):
        y = mathieu(0, -2 * sign / eps**2, sp.I * x / 2)
        residuals.append(sp.simplify(eps**2 * y.diff(x, 2) - sign * sp.cosh(x) * y))
claim(
    "§3, Ex. 5", "the exact solutions for Q = ±cosh x",
    paper="solutions of Mathieu's equation",
    ours="C and S with a = 0, q = ∓2/ε², at z = ix/2, leave no residual",
    holds=residuals == [0, 0, 0, 0],
)


# %% [markdown]
# ## The Chebyshev series
#
# The last printed coefficient, $-2\times10^{-15}$, is no larger than the rounding in a
# double-precision transform. So we compute the coefficients in 30 digits, and hold each to one unit
# of its own last printed digit.

# %%
def coefficient(k, n=64):
    angles = [mp.pi * (j + 0.5) / n for j in range(n)]
    mean = mp.fsum(mp.sqrt(mp.cosh(mp.cos(t))) * mp.cos(k * t) for t in angles) / n
    return 2 * mean if k else mean


printed = """1.12193597495626 0.121038841819815 -0.0008283990372008 0.0000649230623055
    -3.577974919e-6 2.17976072e-7 -1.406882e-8 9.46440e-10 -6.5657e-11 4.664e-12 -3.38e-13
    2.5e-14 -2e-15""".split()
coefficients = [coefficient(k) for k in range(25)]
misses = [
    abs(ours - mp.mpf(text)) / 10.0 ** Decimal(text).as_tuple().exponent
    for ours, text in zip(coefficients[::2], printed, strict=True)
]
claim(
    "§3", "the 13 Chebyshev coefficients of √cosh x",
    paper="1.12193597495626, 0.121038841819815, …, −2e-15",
    ours="each within a unit of its last digit; "
    f"the 13th is {pinned(coefficients[24], '-1.846e-15')}",
    holds=max(misses) < 1,
)

# %%
f = Chebyshev([float(c) for c in coefficients])
F = f.integ(lbnd=0)
claim(
    "§3", "the integrated series F",
    paper="coefficient of T₁: 1.06141655404635; within 5e-15 of the integral",
    ours=f"{pinned(F.coef[1], '1.061416554046')}…; within 5e-15",
    holds=abs(F.coef[1] - 1.06141655404635) < 1e-14 and np.abs(F(X) - exact).max() < 5e-15,
)

T0, T1, T2 = (sp.chebyshevt(k, x) for k in range(3))
assert sp.diff((T0 + T2) / 4, x) == T1 and Chebyshev.basis(1).integ().coef[2] == 1 / 4
claim(
    "§3", "∫T₁", paper="(T₀ + T₂)/2", ours="(T₀ + T₂)/4", holds=sp.diff((T0 + T2) / 2, x) == T1,
    misprint="The rule is not needed for F, since f is even. By SymPy and by NumPy.",
)

# %% [markdown]
# The paper also gives short forms, worked to six figures. Their aim is to match a residual of about
# $10^{-4}$, and they meet it.

# %%
short_f = Chebyshev([1.12194, 0, 0.121039, 0, -0.000828399])
short_F = Chebyshev([0, 1.06142, 0, 0.0203112])
assert np.allclose(short_f.coef, f.coef[:5], rtol=5e-6, atol=1e-20)
assert np.allclose(short_F.coef, F.coef[:4], rtol=5e-6, atol=1e-20)
misses = np.abs(short_f(X) - np.sqrt(np.cosh(X))).max(), np.abs(short_F(X) - exact).max()
assert np.allclose(misses, (np.abs(short_f(X) - f(X)).max(), np.abs(short_F(X) - F(X)).max()))
claim(
    "§3", "the short forms of f and F",
    paper="coefficients to six figures, enough for about 1e-4",
    ours="the same coefficients; "
    f"errors {pinned(misses[0], '7e-5')} and {pinned(misses[1], '9e-5')}",
    holds=max(misses) < 1e-4,
)


# %% [markdown]
# ## The boundary layers
#
# For $Q = +\cosh x$ and $y(\pm1) = 1$, we take a layer's width to be the distance in which $y$ falls
# to $1/e$. The solution is a power series in 60 digits. If the width is $O(\varepsilon)$, its ratio to
# $\varepsilon$ should approach $1/\sqrt{\cosh 1}$.

# %%
def width(eps):
    y = taylor_solution(lambda k: k % 2 == 0, eps, (1, 1), terms=300)
    return 1 - brentq(lambda x: y(x) - np.exp(-1), 0, 1)


ratios = [width(1 / n) * n for n in (10, 21, 40)]
limit = np.cosh(1) ** -0.5
claim(
    "§3", "the width of the boundary layers for cosh x",
    paper="O(ε)",
    ours=", ".join(map(pinned, ratios, ("0.83", "0.82", "0.81")))
    + f" times ε at ε = 1/10, 1/21, 1/40; 1/√cosh 1 is {pinned(limit, '0.805')}",
    holds=np.allclose(ratios, limit, rtol=0.05),
)

# %% [markdown]
# ## Example 5
#
# Here $Q = -\cosh x$. By symmetry $c_1 = c_2$, and $f(0) = 1$, so each is $y(0)/2$.

# %%
c = wkb.approximate("-cosh(x)", 1 / 21, (-1, 1), boundary=(1, 1))(0) / 2
assert np.isclose(c, np.cosh(1) ** 0.25 / (2 * np.cos(21 * phase(1))))
assert abs(c + 0.743437) < 1e-6
claim(
    "Ex. 5", "the constants c₁ = c₂ at ε = 1/21",
    paper="0.743437", ours=pinned(c, "-0.7434377"), holds=abs(c - 0.743437) < 1e-6,
    misprint="The digits agree, and the sign does not. By the formula, with quadrature in mpmath.",
)

# %% [markdown]
# ## Example 6
#
# Eight conditions on values and slopes fix the double well, a polynomial of degree at most seven.

# %%
half, unknowns = sp.Rational(1, 2), sp.symbols("a:8")
W = sum(a * x**k for k, a in enumerate(unknowns))
heights = {-1: 2, -half: 1, half: 1, 1: 2}
values = [W.subs(x, point) - height for point, height in heights.items()]
slopes = [W.diff(x).subs(x, point) for point in heights]
W = W.subs(sp.solve(values + slopes, unknowns))
well = sp.lambdify(x, W)
claim(
    "Ex. 6", "the polynomial with the stated values and slopes",
    paper="(38 − 96x² + 240x⁴ − 128x⁶)/27", ours="the same",
    holds=sp.expand(W - (38 - 96 * x**2 + 240 * x**4 - 128 * x**6) / 27) == 0,
)

# %% [markdown]
# The degree that $\sqrt W$ needs depends on where one stops. The paper's lies between two natural
# choices.

# %%
nodes = np.cos(np.pi * (np.arange(4096) + 0.5) / 4096)  # many, to average out rounding
degrees = np.arange(0, 100, 2)
sizes = np.abs(dct(np.sqrt(well(nodes)))[degrees]) / 4096
needed = [degrees[sizes > level].max() for level in (1e-15, 1e-16)]
claim(
    "Ex. 6", "the degree that √W needs",
    paper="74",
    ours=f"{pinned(needed[0], '70')} for terms above 1e-15, {pinned(needed[1], '76')} above 1e-16",
    holds=needed[0] <= 74 <= needed[1],
)

# %% [markdown]
# ### The size of the perturbation
#
# The bound of 5% is proved by counting real roots exactly. The largest absolute change is at the
# ends, where $W' = 0$ and so $Q_2 = -W''/4W$ is a rational number.

# %%
X = np.linspace(-1, 1, 2001)
grown = wkb.approximate(W, 1 / 8, (-1, 1), initial=(1, 0), x0=0)
relative = wkb.symbolic.q2(W) / (64 * W)
crossings = sum(sp.count_roots(sp.numer(sp.together(20 * relative - s)), -1, 1) for s in (1, -1))
sampled = np.abs(grown.perturbation(X) / well(X)).max()
claim(
    "Ex. 6", "|Q̃ − Q| as a share of W, ε = 1/8",
    paper="< 5%", ours=f"{pinned(100 * sampled, '4.47')}%, sampled",
    holds=crossings == 0 and abs(relative.subs(x, 0)) < 0.05, rigorous=True,
)

# %%
y = wkb.approximate(W, 1 / 89, (-1, 1), boundary=(1, 1))
lower, upper = wkb.certify(W, sp.Rational(1, 89), (-1, 1))
at_end = (-W.diff(x, 2) / (4 * W)).subs(x, 1) / 89**2
assert lower <= at_end <= upper
share = np.abs(y.perturbation(X) / well(X)).max()
claim(
    "Ex. 6", "max |ε²Q₂| for W at ε = 1/89",
    paper="< 0.0006", ours=f"{pinned(y.backward_error, '6.733e-4')}, sampled",
    holds=lower < 0.0006, rigorous=True,
    differs=f"Relative to W it is {pinned(share, '3.6e-4')}, which meets the bound. "
    f"By exact arithmetic at x = 1, where it is {at_end}.",
)

# %% [markdown]
# ### Growth and decay
#
# Both of the paper's solutions are multiples of $W^{-1/4}\cosh(S/\varepsilon)$ with
# $S = \int_0^x\sqrt W$, so one quadrature gives a second route. In case the paper means the true
# solution, we also compute that by a Runge–Kutta method.

# %%
S = mp.quad(lambda s: mp.sqrt(well(s)), [0, 0.5, 1])


def growth(eps):  # y(1)/y(0)
    return float((well(0) / well(1)) ** 0.25 * mp.cosh(S / eps))


def true_growth(eps):
    def slope(x, u):
        return [u[1] / eps, well(x) * u[0] / eps]

    return solve_ivp(slope, (0, 1), [1, 0], "DOP853", rtol=1e-10, atol=1e-12).y[0, -1]


assert np.allclose([grown(1), 1 / y(0)], [growth(1 / 8), growth(1 / 89)], rtol=1e-10)

# %%
claim(
    "Ex. 6", "y(±1) from y(0) = 1, y′(0) = 0, ε = 1/8",
    paper="> 10⁴", ours=pinned(grown(1), "4311"), holds=max(grown(1), true_growth(1 / 8)) > 1e4,
    differs=f"The true solution reaches {pinned(true_growth(1 / 8), '4.3e3')}. "
    "By the formula, with quadrature in mpmath.",
)
claim(
    "Ex. 6", "the range of y for y(±1) = 1, ε = 1/89",
    paper="over 40 orders of magnitude", ours=pinned(-np.log10(y(0)), "43.9"), holds=y(0) < 1e-40,
)
claim(
    "Ex. 6", "y(0) for y(±1) = 1, ε = 1/89",
    paper="about 1e-42", ours=pinned(y(0), "1.353e-44"), holds=1e-43 < y(0) < 1e-41,
    differs=f"The true solution falls to {pinned(1 / true_growth(1 / 89), '1.4e-44')}. "
    "By the formula, with quadrature in mpmath.",
)
