# %% [markdown]
# # 2. The Green's function
#
# **How much does the change in $Q$ matter?** A small backward error means a small error in $y$ only
# if the problem is insensitive. The Green's function $G(x, \xi)$ measures that: it is the response at
# $x$ to a unit push at $\xi$,
#
# $$\varepsilon^2 G_{xx} - \tilde Q\,G = \delta(x - \xi), \qquad G(\pm1, \xi) = 0.$$
#
# So $G_x$ jumps by $1/\varepsilon^2$ at $x = \xi$. If $L$ and $R$ are solutions that vanish at the left and the right end, then
#
# $$G(x, \xi) = \frac{L(\min(x, \xi))\;R(\max(x, \xi))}{\varepsilon^2\,(LR' - L'R)}.$$
#
# Built from WKB solutions, this is the *exact* Green's function of the potential $\tilde Q$.

# %%
import numpy as np
from companion.claims import claim, pinned
from companion.figures import BLACK, panels
from numpy.polynomial import Chebyshev, chebyshev
from scipy.integrate import quad, solve_ivp
from scipy.special import hyp2f1

import wkb


# %% [markdown]
# We stay with $Q = -(1 + x^8)$, $y(-1) = 2$, $y(1) = 1$ and $\varepsilon = 1/8$. **Figure 2** shows
# the solution and the contours of $G$, dashed where it is negative.

# %%
def Q(x):
    return -(1 + x**8)


def approximation(eps):
    return wkb.approximate(Q, eps, (-1, 1), boundary=(2, 1))


y = approximation(1 / 8)
X = np.linspace(-1, 1, 401)
G = y.green(X, X[:, None])

figure, (left, right) = panels("$y$", r"$\xi$")
left.plot(X, y(X))
shading = right.contourf(X, X, G, [-10, -8, -5, -3, 0, 3, 5, 8, 10], cmap="RdBu_r")
inner = X[1:-1]  # G is zero all round the edge
right.contour(inner, inner, G[1:-1, 1:-1], [-8, -5, -3, 0, 3, 5, 8], colors=BLACK, linewidths=0.4)
right.set(aspect=1, xticks=[-1, 0, 1], yticks=[-1, 0, 1])
figure.colorbar(shading, label=r"$G(x, \xi)$", ticks=[-8, -5, -3, 0, 3, 5, 8])


# %% [markdown]
# ## Three routes to $G$
#
# With the phase $S$ from [notebook 01](../01_physical_optics.ipynb), $G$ has a closed form. And Chebyshev
# collocation, which knows nothing of WKB, gives the Green's function of the *original* potential.

# %%
def S(x):
    return x * hyp2f1(-1 / 2, 1 / 8, 9 / 8, -(x**8))


def closed_form(x, xi, eps):
    L, R = np.sin((S(np.minimum(x, xi)) + S(1)) / eps), np.sin((S(np.maximum(x, xi)) - S(1)) / eps)
    return L * R / (Q(x) * Q(xi)) ** 0.25 / (eps * np.sin(2 * S(1) / eps))


def collocation(x, xi, eps, n=80):
    nodes = chebyshev.chebpts2(n)
    T = chebyshev.chebvander(nodes, n - 1)
    A = eps**2 * T[:, :-2] @ chebyshev.chebder(np.eye(n), 2) - Q(nodes)[:, None] * T
    A[[0, -1]] = T[[0, -1]]  # the first and last rows set the boundary values
    R, L = (Chebyshev(np.linalg.solve(A, np.eye(n)[end])) for end in (0, -1))
    return L(np.minimum(x, xi)) * R(np.maximum(x, xi)) / (eps**2 * R.deriv()(1))


figure, axes = panels(r"$G(x, 0.3)$")
axes.plot(X, y.green(X, 0.3), label="WKB")
axes.plot(X, collocation(X, 0.3, 1 / 8), "--", label="collocation")
figure.legend(loc="outside upper center", ncols=2)

gap = np.abs(G - collocation(X, X[:, None], 1 / 8)).max() / np.abs(G).max()
claim(
    "§3", "the WKB, symbolic and collocation Green's functions, ε = 1/8",
    paper="similar", ours=f"WKB is the symbolic one to 1e-10, and within {gap:.0%} of collocation",
    holds=np.abs(G - closed_form(X, X[:, None], 1 / 8)).max() < 1e-10 and gap < 0.2,
)

# %% [markdown]
# The paper's text gives $\varepsilon = 1/13$ for this figure, and its caption $1/8$. The contour levels that it
# lists, and that we used, stop at $\pm8$. The height of $G$ suggests that the caption is right.

# %%
heights = [np.abs(approximation(eps).green(X, X[:, None])).max() for eps in (1 / 8, 1 / 13)]
assert np.allclose(heights, [np.abs(closed_form(X, X[:, None], e)).max() for e in (1 / 8, 1 / 13)])
claim(
    "Ex. 2, Fig. 2", "the ε of the figure",
    paper="1/13 in the text, 1/8 in the caption; Ex. 1 also swaps the boundary values",
    ours=f"max |G| = {pinned(heights[0], '9.02')} at 1/8, {pinned(heights[1], '15.69')} at 1/13",
    holds=heights[1] < 10,
    differs="Levels up to 8 fit ε = 1/8, so we follow the caption. By the closed form of G.",
)


# %% [markdown]
# ## From backward error to forward error
#
# The *forward error* $e = y_{\rm WKB} - y_{\rm true}$ vanishes at both ends and satisfies
# $\varepsilon^2e'' - \tilde Qe = (\tilde Q - Q)\,y_{\rm true}$. So, with no approximation,
#
# $$e(x) = \int_{-1}^{1} G(x, \xi)\,(\tilde Q - Q)(\xi)\,y_{\rm true}(\xi)\,d\xi .$$
#
# We check this against a Runge–Kutta solution.

# %%
def true_solution(eps):
    def slope(x, u):  # two solutions at once, then their derivatives
        return [u[2], u[3], Q(x) / eps**2 * u[0], Q(x) / eps**2 * u[1]]

    pair = solve_ivp(
        slope, (-1, 1), [1, 0, 0, 1], "DOP853", dense_output=True, rtol=1e-12, atol=1e-13
    ).sol
    c = (1 - 2 * pair(1)[0]) / pair(1)[1]
    return lambda x: 2 * pair(x)[0] + c * pair(x)[1]


def integral(G, change, upper):
    return quad(lambda xi: G(xi) * change(xi) * truth(xi), -1, upper, points=[0.3])[0]


truth = true_solution(1 / 8)
error = y(0.3) - truth(0.3)
identity = integral(lambda xi: y.green(0.3, xi), y.perturbation, 1)
print(f"error at x = 0.3: {error:.8f}\nthe integral:     {identity:.8f}")
assert abs(error - identity) < 1e-9


# %% [markdown]
# The paper prints the opposite sign for the jump in $G_x$, and stops the integral at $x$. Here are both
# versions, from the closed forms alone.

# %%
def change(x):
    return 2 * x**6 * (3 * x**8 - 7) / (x**8 + 1) ** 2 / 64


assert abs(integral(lambda xi: closed_form(0.3, xi, 1 / 8), change, 1) - error) < 1e-9
as_printed = integral(lambda xi: -closed_form(0.3, xi, 1 / 8), change, 0.3)
claim(
    "Ex. 2", "the error as an integral of G, at x = 0.3",
    paper=f"Gₓ jumps by −1/ε², integral up to x: gives {as_printed:.5f}",
    ours=f"jump +1/ε², integral over the interval: gives the error, {identity:.5f}",
    holds=abs(as_printed - error) < 1e-6,
    differs="The sign and the limits. By the closed form of G and a Runge–Kutta solution.",
)

# %% [markdown]
# ## The orders
#
# The closed form shows $G = O(1/\varepsilon)$, so a backward error $O(\varepsilon^2)$ makes a forward
# error $O(\varepsilon)$. It also has $\sin(2S(1)/\varepsilon)$ in its denominator. Where that
# vanishes, $\varepsilon$ is an *eigenvalue* and $G$ is infinite, so we measure midway between
# eigenvalues.

# %%
epsilons = 2 * S(1) / (np.pi * (np.array([10, 14, 20, 28, 40, 56]) + 0.5))
sizes = [np.abs(approximation(eps).green(X, X[:, None])).max() for eps in epsilons]
errors = [np.abs(approximation(eps)(X) - true_solution(eps)(X)).max() for eps in epsilons]

figure, (left, right) = panels(
    r"$\max|G|$", r"$\max|y_\mathrm{WKB} - y_\mathrm{true}|$", xlabel=r"$\varepsilon$"
)
left.loglog(epsilons, sizes, "o-")
right.loglog(epsilons, errors, "o-")
for axes in (left, right):
    axes.set_xticks([0.01, 0.02, 0.04, 0.08], ["0.01", "0.02", "0.04", "0.08"])
    axes.set_xticks([], minor=True)

for what, values, order in (("max |G|", sizes, -1), ("the forward error", errors, 1)):
    slope = np.polyfit(np.log(epsilons), np.log(values), 1)[0]
    claim(
        "Ex. 2", f"the order of {what} in ε, between eigenvalues",
        paper=str(order), ours=f"slope {pinned(slope, f'{order}.0')}",
        holds=abs(slope - order) < 0.05,
    )
