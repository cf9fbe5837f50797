# %% [markdown]
# # 5. The hybrid method
#
# **What if $\int\sqrt Q$ has no useful closed form?** The WKB formula changes the potential by
# $O(\varepsilon^2)$ anyway, so a further change at the level of rounding costs nothing. Replace
# $\sqrt{|Q|}$ by a Chebyshev series $f$, integrate that term by term to get $F$, and use
#
# $$y = f^{-1/2}\left(c_1e^{F/\varepsilon} + c_2e^{-F/\varepsilon}\right),$$
#
# with $iF$ for $F$ where $Q < 0$. This is the paper's *hybrid* method, and what `wkb.approximate` does.

# %%
import matplotlib.pyplot as plt
import mpmath as mp
import numpy as np
import sympy as sp
from companion.claims import claim, pinned
from companion.figures import panels
from companion.reference import taylor_solution
from numpy.polynomial import Chebyshev
from scipy.fft import dct
from scipy.integrate import solve_bvp

import wkb


# %% [markdown]
# ## The trouble with closed forms
#
# For $Q = \cosh x$, the phase is an elliptic integral of the third kind. With parameter $m$,
#
# $$\int_0^x\sqrt{\cosh\xi}\,d\xi = \sqrt2\;\Pi\left(1;\ \arcsin\sqrt{1 - \operatorname{sech}x}\ \big|\ m = \tfrac12\right).$$
#
# But the right side depends on $x$ only through $\cosh x$, so it is even, while the integral is odd.

# %%
def phase(x):
    return float(mp.quad(lambda s: mp.sqrt(mp.cosh(s)), [0, x]))


def elliptic(x):
    return float(mp.sqrt(2) * mp.ellippi(1, mp.asin(mp.sqrt(1 - mp.sech(x))), 0.5))


X = np.linspace(-1, 1, 41)
exact, closed = np.array([(phase(x), elliptic(x)) for x in X]).T
figure, axes = panels(r"$\int_0^x \sqrt{\cosh \xi}\,d\xi$")
axes.plot(X, exact, label="the integral")
axes.plot(X, closed, "--", label="the elliptic form")
axes.legend()
claim(
    "§3", "∫₀ˣ √cosh as an elliptic Π",
    paper="right for x > 0; its negative for x < 0", ours="the same, to 1e-13",
    holds=np.abs(closed - np.sign(X) * exact).max() < 1e-13,
)

# %% [markdown]
# ## A series instead
#
# A Chebyshev series has no such trap. Thirteen terms give $\sqrt{\cosh x}$ to double precision.

# %%
f = Chebyshev.interpolate(lambda x: np.sqrt(np.cosh(x)), 40).truncate(25)
F = f.integ(lbnd=0)
printed = [
    1.12193597495626, 0.121038841819815, -0.0008283990372008, 0.0000649230623055, -3.577974919e-6,
    2.17976072e-7, -1.406882e-8, 9.46440e-10, -6.5657e-11, 4.664e-12, -3.38e-13, 2.5e-14, -2e-15,
]
claim(
    "§3", "the 13 Chebyshev coefficients of √cosh x",
    paper="1.12193597495626, 0.121038841819815, …", ours="all the same, to 1e-14",
    holds=np.abs(f.coef[::2] - printed).max() < 1e-14,
)
claim(
    "§3", "the integrated series F",
    paper="coefficient of T₁: 1.06141655404635; within 5e-15 of the integral",
    ours=f"{pinned(F.coef[1], '1.061416554046')}…; within 5e-15",
    holds=abs(F.coef[1] - 1.06141655404635) < 1e-14 and np.abs(F(X) - exact).max() < 5e-15,
)

# %% [markdown]
# Two details on the way differ from the printed text: one integration rule, and the accuracy of the
# shortened series.

# %%
t = sp.Symbol("t")
T0, T1, T2 = (sp.chebyshevt(k, t) for k in range(3))
assert sp.diff((T0 + T2) / 4, t) == T1 and Chebyshev.basis(1).integ().coef[2] == 1 / 4
claim(
    "§3", "∫T₁", paper="(T₀ + T₂)/2", ours="(T₀ + T₂)/4", holds=sp.diff((T0 + T2) / 2, t) == T1,
    differs="The printed F uses the right rule. By SymPy and by NumPy.",
)

short_f, short_F = (
    Chebyshev([1.12194, 0, 0.121039, 0, -0.000828399]),
    Chebyshev([0, 1.06142, 0, 0.0203112]),
)
misses = np.abs(short_f(X) - f(X)).max(), np.abs(short_F(X) - F(X)).max()
assert np.allclose(
    misses, (np.abs(short_f(X) - np.sqrt(np.cosh(X))).max(), np.abs(short_F(X) - exact).max())
)
claim(
    "§3", "the short forms of f and F",
    paper="six figures", ours=f"errors {pinned(misses[0], '7e-5')} and {pinned(misses[1], '9e-5')}",
    holds=max(misses) < 5e-6,
    differs="The coefficients have six figures, the sums four. By quadrature in mpmath.",
)

# %% [markdown]
# ## Layers and waves
#
# With $Q = +\cosh x$ and $y(\pm1) = 1$, the solution is two boundary layers of width about
# $\varepsilon$.

# %%
X = np.linspace(-1, 1, 2001)
layers = wkb.approximate("cosh(x)", 1 / 21, (-1, 1), boundary=(1, 1))
figure, axes = panels("$y$")
axes.plot(X, layers(X))
plt.show()

# %% [markdown]
# With $Q = -\cosh x$ the same series give a wave. This is **Figure 4**.

# %%
y = wkb.approximate("-cosh(x)", 1 / 21, (-1, 1), boundary=(1, 1))
figure, axes = panels("$y$")
axes.plot(X, y(X))

c = y(0) / 2  # by symmetry c₁ = c₂, and f(0) = 1
assert np.isclose(c, np.cosh(1) ** 0.25 / (2 * np.cos(21 * phase(1))))
claim(
    "Ex. 5", "the constants c₁ = c₂ at ε = 1/21",
    paper="0.743437", ours=pinned(c, "-0.7434377"), holds=abs(c - 0.743437) < 1e-6,
    differs="The sign. By the formula, with quadrature in mpmath.",
)

# %% [markdown]
# How good are they? The true solutions are entire, so a power series in 60-digit arithmetic gives a
# reference. The layers are far more accurate than the wave, although the backward error is the same:
# a decaying solution forgets its errors, and an oscillating one adds them up.

# %%
for sign, ours in ((1, layers), (-1, y)):
    truth = taylor_solution(lambda k, sign=sign: sign * (k % 2 == 0), 1 / 21, (1, 1))(X[::8])
    error = np.abs(ours(X[::8]) - truth).max() / np.abs(truth).max()
    print(
        f"Q = {'+' if sign > 0 else '-'}cosh x: backward error {ours.backward_error:.1e}, "
        f"error {error:.1e}, estimated {ours.error_estimate:.1e}"
    )
    assert abs(error / ours.error_estimate - 1) < 0.05


# %% [markdown]
# ## The cost of a general solver
#
# A general method must follow every oscillation. Here is the mesh that SciPy's `solve_bvp` needs at a
# tolerance of $10^{-6}$. The series $f$ does not involve $\varepsilon$, so the hybrid method always needs 13 terms, and becomes
# more accurate as $\varepsilon$ falls.

# %%
def mesh_size(eps):
    result = solve_bvp(
        lambda x, u: [u[1], -np.cosh(x) * u[0] / eps**2],
        lambda a, b: [a[0] - 1, b[0] - 1],
        np.linspace(-1, 1, 101), np.zeros((2, 101)), tol=1e-6, max_nodes=10**6,
    )
    assert result.success
    return result.x.size


epsilons = np.array([1 / 21, 1e-2, 3e-3, 1e-3])
sizes = np.array([mesh_size(eps) for eps in epsilons])
figure, axes = panels("mesh nodes of solve_bvp", xlabel=r"$\varepsilon$")
axes.loglog(epsilons, sizes, "o-")
growth = -np.polyfit(np.log(epsilons), np.log(sizes), 1)[0]
claim(
    "§4", "work of a general solver as ε → 0 (solve_bvp on −cosh x)",
    paper="becomes unaffordable",
    ours=f"{sizes[0]:.0e} nodes at ε = 1/21, {sizes[-1]:.0e} at 1e-3: "
    f"slope −{pinned(growth, '1.0')}",
    holds=growth > 0.9,
)

# %% [markdown]
# # 6. A double well
#
# **Does the hybrid method work where nothing has a closed form, and the solution spans forty orders of
# magnitude?** We want a potential $W$ with height 2 at $x = \pm1$ and 1 at $x = \pm\frac12$, and zero
# slope at all four points. Eight conditions fix a polynomial of degree at most seven.

# %%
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
