# %% [markdown]
# # Audit 8. Our own solvers
#
# Nothing here is a statement of the paper, so nothing goes into the report. These are checks of what
# the lessons say about `wkb` itself, each against a route with no WKB in it.

# %%
import warnings

import mpmath as mp
import numpy as np
import sympy as sp
from companion.claims import pinned
from companion.reference import taylor_solution
from scipy import special
from scipy.interpolate import CubicSpline

import wkb
from wkb.symbolic import x


def relative_error(values, truth):
    return np.abs(values - truth).max() / np.abs(truth).max()


# %% [markdown]
# ## The error estimates of `approximate` and `langer`
#
# They should be within 5% of the error. For $\pm\cosh x$ and $\sinh x$, the truth is a power series
# in 60 digits.

# %%
X = np.linspace(-1, 1, 251)
for sign in (1, -1):
    y = wkb.approximate(sign * sp.cosh(x), 1 / 21, (-1, 1), boundary=(1, 1))
    truth = taylor_solution(lambda k, sign=sign: sign * (k % 2 == 0), 1 / 21, (1, 1))(X)
    error = relative_error(y(X), truth)
    print(f"Q = {sign * sp.cosh(x)}: error {error:.1e}")
    assert abs(error / y.error_estimate - 1) < 0.05

truth = taylor_solution(lambda k: k % 2, 1 / 20, (1, 0))(X)
for N in (0, 1, 2):
    y = wkb.langer("sinh(x)", 1 / 20, (-1, 1), boundary=(1, 0), iterations=N)
    error = relative_error(y(X), truth)
    print(f"Q = sinh(x), N = {N}: error {error:.1e}")
    assert abs(error / y.error_estimate - 1) < 0.05

# %% [markdown]
# For $-(1 + |x|)$ the truth is made of Airy functions, joined at the kink. The estimate must count the
# kink, and `solve` must match to eleven digits.

# %%
eps, start, X = 1 / 233, (2**-0.25, 2**-0.25 / 8), np.linspace(-1, 1, 12_001)


def airy_pair(x, side):
    scale = eps ** (-2 / 3)
    Ai, dAi, Bi, dBi = special.airy(-scale * (1 + side * x))
    return np.array([[Ai, Bi], [-side * scale * dAi, -side * scale * dBi]])


on_left = np.linalg.solve(airy_pair(-1, -1), start)
on_right = np.linalg.solve(airy_pair(0, 1), airy_pair(0, -1) @ on_left)
truth = np.where(X < 0, on_left @ airy_pair(X, -1)[0], on_right @ airy_pair(X, 1)[0])

y = wkb.approximate("-(1 + |x|)", eps, (-1, 1), initial=start)
print(f"error {relative_error(y(X), truth):.1e}")
assert abs(relative_error(y(X), truth) / y.error_estimate - 1) < 0.05
assert np.abs(wkb.solve("-(1 + |x|)", eps, (-1, 1), initial=start)(X) - truth).max() < 1e-11


# %% [markdown]
# ## Steps that are refused
#
# `approximate` does not iterate through a spurious turning point, nor at a cusp.

# %%
def refusal(Q, eps, interval):
    try:
        wkb.approximate(Q, eps, interval, boundary=(1, 1), iterations=1)
    except wkb.WKBError as error:
        return str(error)
    return ""


assert "turning point" in refusal("-(1 + x^8)", 0.7, (-1, 1))
assert refusal("1 + |x - 1/4|^(1/2)", 1 / 161.5, (0, 2))

# %% [markdown]
# ## Beyond the range of doubles
#
# In the double well at $\varepsilon = 10^{-6}$, $y(0)$ underflows. `log_abs` still has its logarithm,
# which one quadrature confirms.

# %%
mp.mp.dps = 40
W = (38 - 96 * x**2 + 240 * x**4 - 128 * x**6) / 27
y = wkb.approximate(W, 1e-6, (-1, 1), boundary=(1, 1))
S = mp.quad(sp.lambdify(x, sp.sqrt(W), "mpmath"), [0, 0.5, 1])
assert abs(y.log_abs(0) - (mp.log(2 * 27 / 38) / 4 - mp.log(mp.cosh(10**6 * S)))) < 1e-7
print("ln y(0) =", pinned(y.log_abs(0), "-1143731.1375"))

# %% [markdown]
# ## After a Sturm transformation
#
# $y'' + y'/x + k^2y = 0$ is solved by $J_0(kx)$. Transformed, solved and transformed back, the answer
# should be close, and closer after one iteration.

# %%
k, X = 20, np.linspace(1, 4, 1200)
change = wkb.symbolic.sturm(1 / x, k**2, x0=1)
start = change.initial(special.j0(k), -k * special.j1(k))
for N, bound in ((0, 1e-3), (1, 1e-6)):
    v = wkb.approximate(-change.c / k**2, 1 / k, (1, 4), initial=start, iterations=N)
    error = np.abs(v(X) / sp.lambdify(x, change.factor)(X) - special.j0(k * X)).max()
    print(f"N = {N}: error {error:.0e}")
    assert error < bound

# %% [markdown]
# ## A Neumann condition, between two turning points
#
# For $Q = x^2 - \frac12$, the solutions are parabolic cylinder functions.

# %%
y = wkb.solve("x^2 - 1/2", 0.01, (-0.75, 0.75), boundary=(1, wkb.Neumann(0)))
pair = [lambda s, side=side: mp.pcfu(-25, side * mp.sqrt(200) * s) for side in (1, -1)]
ends = mp.matrix([[u(-0.75) for u in pair], [mp.diff(u, 0.75) for u in pair]])
truth = float(sum(mp.lu_solve(ends, [1, 0])) * mp.pcfu(-25, 0))
print(f"y(0) = {y(0):.8f}")
assert y.error_estimate < 1e-10 and abs(y(0) - truth) < 1e-10

# %% [markdown]
# ## Tunnelling
#
# The transmission through the barrier $\operatorname{sech}^2x$ has a closed form. `solve` should give
# eleven digits of it at every energy, down to $T < 10^{-30}$ and through the top of the barrier.

# %%
eps = 0.07


def transmission(E):
    k = np.sqrt(E) / eps
    y = wkb.solve(lambda x: np.cosh(x) ** -2 - E, eps, (-20, 20), initial=(1, 1j * k), x0=20)
    incoming = (y(-20) + y.derivative(-20) / (1j * k)) / 2
    return abs(incoming) ** -2


energies = np.linspace(0.05, 1.3, 26)
s = np.sinh(np.pi * np.sqrt(energies) / eps) ** 2
closed_form = s / (s + np.cosh(np.pi * np.sqrt(1 / eps**2 - 1 / 4)) ** 2)
T = np.array([transmission(E) for E in energies])
print(f"T = {T[0]:.8e} at E = {energies[0]}")
assert np.abs(T / closed_form - 1).max() < 1e-11

# %% [markdown]
# ## A potential from a table
#
# We tabulate $Q = -e^x$ to three decimals; the truth is $J_0(2e^{x/2}/\varepsilon)$. Both solvers
# should change $Q$ by less than the table's uncertainty, and err by less than the condition number
# times that uncertainty.

# %%
eps, uncertainty = 0.02, 5e-4
points, X = np.linspace(0, 2, 21), np.linspace(0, 2, 4001)
table = CubicSpline(points, np.round(-np.exp(points), 3))
start = special.j0(2 / eps), -special.j1(2 / eps) / eps
for method in (wkb.approximate, wkb.solve):
    y = method(table, eps, (0, 2), initial=start)
    error = relative_error(y(X), special.j0(2 * np.exp(X / 2) / eps))
    print(f"{method.__name__}: error {error:.0e}")
    assert y.backward_error < uncertainty and error < y.condition * uncertainty


# %% [markdown]
# ## Near a resonance
#
# Airy functions give an eigenvalue $\varepsilon$ of $Q = -x$ on $[1, 2]$, and the solutions near it.
# As we close in, the backward error should stay at rounding level, the estimate should cover the
# error, and at last `solve` should warn.

# %%
def zero_at_1(x, eps):
    z, z1 = -x / mp.cbrt(eps) ** 2, -1 / mp.cbrt(eps) ** 2
    return mp.airyai(z) * mp.airybi(z1) - mp.airybi(z) * mp.airyai(z1)


eigenvalue = mp.findroot(lambda eps: zero_at_1(2, eps), (0.0387, 0.0389))
X = np.linspace(1, 2, 30)
with warnings.catch_warnings(record=True) as doubts:
    warnings.simplefilter("always")
    for gap in 10.0 ** -np.arange(2, 16, 2):
        eps = float(eigenvalue * (1 + gap))
        y = wkb.solve("-x", eps, (1, 2), boundary=(0, 1))
        truth = np.array([float(zero_at_1(point, eps) / zero_at_1(2, eps)) for point in X])
        assert relative_error(y(X), truth) <= y.error_estimate and y.backward_error < 1e-13
assert doubts[-1].category is wkb.AccuracyWarning
