# %% [markdown]
# # Audit 2. The Green's function (§2.2)
#
# This notebook covers Example 2 and Figure 2: $Q = -(1 + x^8)$, $y(-1) = 2$, $y(1) = 1$. The lesson
# is [The Green's function](../02_greens_function.ipynb), and [Audit 1](1_physical_optics.ipynb) says
# how to read the checks.
#
# We define $G$ by $\varepsilon^2G_{xx} - \tilde QG = \delta(x - \xi)$ and $G(\pm1, \xi) = 0$, so that
# $G_x$ jumps by $+1/\varepsilon^2$ at $x = \xi$.

# %%
import numpy as np
from companion.claims import agreement, claim, pinned
from companion.paper import gap_to_authors
from numpy.polynomial import Chebyshev, chebyshev
from scipy.integrate import quad, solve_ivp
from scipy.special import hyp2f1

import wkb

X = np.linspace(-1, 1, 401)


def Q(x):
    return -(1 + x**8)


def change(x):
    """ε²Q₂ at ε = 1/8."""
    return 2 * x**6 * (3 * x**8 - 7) / (x**8 + 1) ** 2 / 64


def approximation(eps):
    return wkb.approximate(Q, eps, (-1, 1), boundary=(2, 1))


# %% [markdown]
# ## Routes that do not use `wkb`
#
# The WKB Green's function has a closed form in the phase $S$. For any potential, Chebyshev
# collocation gives $G$, and a Runge–Kutta method gives $y$; neither knows anything of WKB.

# %%
def S(x):
    return x * hyp2f1(-1 / 2, 1 / 8, 9 / 8, -(x**8))


def closed_form(x, xi, eps):
    L, R = np.sin((S(np.minimum(x, xi)) + S(1)) / eps), np.sin((S(np.maximum(x, xi)) - S(1)) / eps)
    return L * R / (Q(x) * Q(xi)) ** 0.25 / (eps * np.sin(2 * S(1) / eps))


def collocation(potential, x, xi, eps, n=80):
    nodes = chebyshev.chebpts2(n)
    T = chebyshev.chebvander(nodes, n - 1)
    A = eps**2 * T[:, :-2] @ chebyshev.chebder(np.eye(n), 2) - potential(nodes)[:, None] * T
    A[[0, -1]] = T[[0, -1]]  # the first and last rows set the boundary values
    R, L = (Chebyshev(np.linalg.solve(A, np.eye(n)[end])) for end in (0, -1))
    return L(np.minimum(x, xi)) * R(np.maximum(x, xi)) / (eps**2 * R.deriv()(1))


def runge_kutta(potential, eps):
    def slope(x, u):  # two solutions at once, then their derivatives
        return [u[2], u[3], potential(x) / eps**2 * u[0], potential(x) / eps**2 * u[1]]

    pair = solve_ivp(
        slope, (-1, 1), [1, 0, 0, 1], "DOP853", dense_output=True, rtol=1e-12, atol=1e-13
    ).sol
    c = (1 - 2 * pair(1)[0]) / pair(1)[1]
    return lambda x: 2 * pair(x)[0] + c * pair(x)[1]


# %% [markdown]
# ## Which problem G belongs to
#
# The paper says that the WKB Green's function is exact for the perturbed potential, and (in §3) that
# it is similar to that of the original one, found by Chebfun's `chebop`. Our collocation stands in
# for `chebop`. The paper adds that WKB is much the faster of the two, which only MATLAB could check.

# %%
y = approximation(1 / 8)
G = y.green(X, X[:, None])
perturbed = collocation(lambda x: Q(x) + change(x), X, X[:, None], 1 / 8)
claim(
    "§2.2", "the WKB Green's function, ε = 1/8",
    paper="the exact one for Q + ε²Q₂", ours="equal to collocation on that potential, to 1e-7",
    holds=np.abs(G - perturbed).max() < 1e-7,
)

gap = np.abs(G - collocation(Q, X, X[:, None], 1 / 8)).max() / np.abs(G).max()
claim(
    "§3, last paragraph", "WKB beside the symbolic and the chebop Green's functions, ε = 1/8",
    paper="all are similar; WKB in Chebfun is much faster than chebop",
    ours=f"WKB is the symbolic one to 1e-10, and within {gap:.0%} of collocation; no timing",
    holds=np.abs(G - closed_form(X, X[:, None], 1 / 8)).max() < 1e-10 and gap < 0.2,
    qualified="They are similar. The speed is not checked: that needs MATLAB.",
)

# %% [markdown]
# ## Which epsilon Figure 2 uses
#
# The text gives $\varepsilon = 1/13$, and the caption $1/8$. The caption's contour levels stop at
# $\pm8$, and the height of $G$ tells which value they suit.

# %%
heights = [np.abs(approximation(eps).green(X, X[:, None])).max() for eps in (1 / 8, 1 / 13)]
assert np.allclose(heights, [np.abs(closed_form(X, X[:, None], e)).max() for e in (1 / 8, 1 / 13)])
claim(
    "Ex. 2, Fig. 2", "the ε of the figure",
    paper="1/13 in the text, 1/8 in the caption; Ex. 1 also swaps the boundary values",
    ours=f"max |G| = {pinned(heights[0], '9.02')} at 1/8, {pinned(heights[1], '15.69')} at 1/13",
    holds=heights[1] < 10,
    misprint="Levels up to 8 fit ε = 1/8, so we follow the caption. By the closed form of G.",
)


# %% [markdown]
# ## The forward error as an integral
#
# The error $e = y_{\rm WKB} - y_{\rm true}$ vanishes at both ends and satisfies
# $\varepsilon^2e'' - \tilde Qe = \varepsilon^2Q_2\,y_{\rm true}$. So, with no approximation,
#
# $$
# e(x) = \int_{-1}^{1} G(x, \xi)\,\varepsilon^2Q_2(\xi)\,y_{\rm true}(\xi)\,d\xi .
# $$
#
# We check this at $x = 0.3$, with `wkb` and with the closed forms.

# %%
def integral(G, change, upper):
    return quad(lambda xi: G(xi) * change(xi) * truth(xi), -1, upper, points=[0.3])[0]


truth = runge_kutta(Q, 1 / 8)
error = y(0.3) - truth(0.3)
assert abs(integral(lambda xi: y.green(0.3, xi), y.perturbation, 1) - error) < 1e-9
assert abs(integral(lambda xi: closed_form(0.3, xi, 1 / 8), change, 1) - error) < 1e-9


# %% [markdown]
# The printed version has the jump $-1/\varepsilon^2$, and its integral stops at $x$. The jump is not
# a new fault. It is the right one for the perturbed equation as Example 1 prints it, with
# $\varepsilon^2Q_2$ reversed:

# %%
def printed_potential(x):
    return Q(x) - change(x)


printed_error = runge_kutta(printed_potential, 1 / 8)(0.3) - truth(0.3)
with_printed_jump = integral(lambda xi: -collocation(printed_potential, 0.3, xi, 1 / 8), change, 1)
assert abs(with_printed_jump - printed_error) < 1e-7

# %% [markdown]
# That leaves the upper limit. Stopping at $x$ suits an initial value problem; for this boundary value
# problem it fails with either sign of the jump.

# %%
stopped = integral(lambda xi: closed_form(0.3, xi, 1 / 8), change, 0.3)
claim(
    "Ex. 2", "the upper limit of the integral for the error, at x = 0.3",
    paper=f"x, which gives ±{pinned(abs(stopped), '0.04863')}",
    ours=f"the interval's end, which gives the error, {pinned(error, '-0.26438')}",
    holds=abs(abs(stopped) - abs(error)) < 1e-6,
    misprint="The sign of the jump in Gₓ follows from Ex. 1, and is no second fault. "
    "By the closed form of G and a Runge–Kutta solution.",
)

# %% [markdown]
# ## The orders
#
# The closed form has $\sin(2S(1)/\varepsilon)$ in its denominator. Where that vanishes, $\varepsilon$
# is an eigenvalue, a case that the paper sets aside. We measure midway between eigenvalues.

# %%
epsilons = 2 * S(1) / (np.pi * (np.array([10, 14, 20, 28, 40, 56]) + 0.5))
sizes = [np.abs(approximation(eps).green(X, X[:, None])).max() for eps in epsilons]
errors = [np.abs(approximation(eps)(X) - runge_kutta(Q, eps)(X)).max() for eps in epsilons]

for what, values, order in (("max |G|", sizes, -1), ("the forward error", errors, 1)):
    slope = np.polyfit(np.log(epsilons), np.log(values), 1)[0]
    claim(
        "Ex. 2", f"the order of {what} in ε, between eigenvalues",
        paper=str(order), ours=f"slope {pinned(slope, f'{order}.0')}",
        holds=abs(slope - order) < 0.05,
    )


# %% [markdown]
# ## The curve that the authors computed
#
# One of the authors' Maple worksheets stores a plot of $-G(x, x)$ for the WKB formula
# ([source and licence](../authors/README.md)). Its problem is not that of Figure 2: it has
# $Q = 1 + x^2$ on $(0, \infty)$, with $y = 0$ at both ends, at seven values of $\varepsilon$ from
# $1/3$ to $1/55$. So it tests the code that draws Figure 2(b), but not that picture itself.

# %%
def diagonal(eps, x):
    return -wkb.approximate("1 + x^2", eps, (0, np.inf), boundary=(0, 0)).green(x, x)


agreement(
    "§2.2", "−G(x, x) for 1 + x² on (0, ∞), which is not a figure of the paper",
    gap=gap_to_authors("green", diagonal), within="1e-11",
)
