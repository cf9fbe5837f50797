# %% [markdown]
# # Audit 9. Levels and tunnelling
#
# The paper sets eigenvalues aside, so nothing here is a statement of it, and nothing goes into the
# report. These are checks of [lesson 14](../14_the_nearby_well.ipynb), by routes that do not use
# `wkb`. The levels come from a matrix, and the transmission from a Runge–Kutta method. $R$ comes
# from $Q_2[V - E] = R + \zeta'^2Q_2[\zeta^2 - \alpha^2]$, where the lesson differentiates $\zeta$.

# %%
import numpy as np
import sympy as sp
from companion.claims import pinned
from companion.reference import leftover_term
from scipy.integrate import quad, solve_ivp
from scipy.linalg import eigh
from scipy.optimize import brentq
from scipy.special import beta, ellipe, ellipk

x = sp.Symbol("x")


def spectrum(V, eps, interval, weight=np.ones_like, count=200):
    """Levels and modes of −ε²y″ + Vy = E·weight·y between hard walls, in a basis of sines."""
    a, b = interval
    nodes, weights = np.polynomial.legendre.leggauss(3 * count)
    X, k = a + (b - a) * (nodes + 1) / 2, np.arange(1, count + 1) * np.pi / (b - a)
    sines = np.sin(np.outer(k, X - a)) * np.sqrt(weights)
    stiffness = np.diag((eps * k) ** 2) + sines * V(X) @ sines.T
    energies, vectors = eigh(stiffness, sines * weight(X) @ sines.T)
    return energies, X, (vectors.T @ sines) ** 2  # the last are y² dx


# %% [markdown]
# ## The string
#
# On its springs, the string with $\rho = 1 + x^8$ should have exactly WKB's frequencies. Without
# them, each squared frequency should be off by an amount between the extremes of $Q_2/\rho$.

# %%
density = 1 + x**8
rho = sp.lambdify(x, density)
Q2 = sp.lambdify(x, 5 * (density.diff(x) / (4 * density)) ** 2 - density.diff(x, 2) / (4 * density))
predicted = (np.arange(1, 21) * np.pi / quad(lambda x: rho(x) ** 0.5, -1, 1)[0]) ** 2

sprung = spectrum(Q2, 1, (-1, 1), rho)[0][:20]
gaps = predicted - spectrum(np.zeros_like, 1, (-1, 1), rho)[0][:20]
X = np.linspace(-1, 1, 20_001)
springs = Q2(X) / rho(X)
assert abs(sprung / predicted - 1).max() < 1e-7
assert springs.min() < gaps.min() and gaps.max() < springs.max() == 0
print("least Q₂/ρ:", pinned(springs.min(), "-2.264"))
print("errors from", pinned(gaps.min(), "-0.903"), "to", pinned(gaps.max(), "-0.206"))


# %% [markdown]
# ## The nearby wells
#
# The rule's $E$ should be level $n$ of $\tilde V$, and its error should lie between the extremes of
# $\varepsilon^2R$. Those are sampled, not proved. Taking away the mean should leave far less.

# %%
def check(V, eps, interval, n, E):
    """Return the least change, the rule's error, the greatest change, and what the mean leaves."""
    well, R = sp.lambdify(x, V), leftover_term(V, E, interval)
    energies, X, squares = spectrum(lambda x: well(x) + eps**2 * R(x), eps, interval)
    assert abs(energies[n] - E) < 1e-9
    change = eps**2 * R(np.linspace(*interval, 4001))
    error = E - spectrum(well, eps, interval)[0][n]
    assert change.min() < error < change.max()
    return change.min(), error, change.max(), error - eps**2 * R(X) @ squares[n]


def quartic_rule(eps, n):
    return (2 * (n + 1 / 2) * np.pi * eps / beta(1 / 4, 3 / 2)) ** (4 / 3)


# %%
expected = {0: "-1.495e-2 -6.660e-3 3.263e-3 1.5e-4", 6: "-2.703e-3 -7.630e-4 5.901e-4 -6.1e-8"}
for n in range(7):
    E = quartic_rule(0.08, n)
    found = check(x**4, 0.08, (-2, 2), n, E)
    assert abs(found[0] / (-E / (2 * (2 * n + 1) ** 2)) - 1) < 1e-6  # exercise 1
    assert abs(found[3]) < abs(found[1]) / 40
    if n in expected:
        print(f"x⁴, level {n}:", *map(pinned, found, expected[n].split()))


# %% [markdown]
# For $\cosh x$ the rule's integral is elliptic. For Morse's well, which is not symmetric, the rule
# is exact although the change is not zero.

# %%
def cosh_integral(E):
    m = (E - 1) / (E + 1)
    return 4 * np.sqrt(E + 1) * (ellipk(m) - ellipe(m))


E = brentq(lambda E: cosh_integral(E) - 0.05 * np.pi, 1, 2, xtol=1e-15)
*found, left = check(sp.cosh(x), 0.1, (-3, 3), 0, E)
print("cosh x, level 0:", *map(pinned, found, ["-3.105e-4", "-3.085e-4", "-1.24e-4"]))
assert abs(left) < 1e-9

low, error, high, left = check((1 - sp.exp(-x)) ** 2, 0.05, (-1.2, 4), 2, 0.234375)
print("Morse, level 2: a change from", pinned(low, "-3.06e-5"), "to", pinned(high, "4.48e-5"))
assert abs(error) < 1e-11 and abs(left) < 1e-9

# %% [markdown]
# ## The orders
#
# At one energy, levels 4 and 13 have values of $\varepsilon$ in the ratio 3. The rule's error
# should go like $\varepsilon^2$, and what the mean leaves like $\varepsilon^4$, as after one step
# of the paper's iteration.

# %%
coarse, fine = (check(x**4, e, (-2, 2), n, quartic_rule(e, n)) for e, n in ((0.12, 4), (0.04, 13)))
orders = np.log(np.divide(coarse, fine)) / np.log(3)
print("orders:", pinned(orders[1], "2"), "and", pinned(orders[3], "4"))


# %% [markdown]
# ## The nearby barrier
#
# For $\operatorname{sech}^2x$ we have $\theta = \pi(1 - \sqrt E)/\varepsilon$. Kemble's formula
# should be the transmission through $\tilde V$. We cut that off at $\pm10$, where the change is
# still $2 \times 10^{-5}$, and so ask for four digits.

# %%
def transmission(V, eps, E, end):
    """Start a wave that leaves on the right, and split it in two on the left."""
    k = np.sqrt(E - V(end)) / eps  # V is even
    run = solve_ivp(
        lambda x, u: [u[1], (V(x) - E) * u[0] / eps**2], (end, -end), [1, 1j * k],
        method="DOP853", rtol=1e-8, atol=1e-10,
    )
    y, slope = run.y[:, -1]
    return abs((y + slope / (1j * k)) / 2) ** -2


eps, E = 0.1, 0.7
R = leftover_term(1 / sp.cosh(x) ** 2, E, (-10, 10))
kemble = 1 / (1 + np.exp(2 * np.pi * (1 - np.sqrt(E)) / eps))
nearby = transmission(lambda x: np.cosh(x) ** -2 + eps**2 * R(x), eps, E, 10)
assert abs(nearby / kemble - 1) < 1e-4
print("Kemble's formula:", pinned(kemble, "3.490e-5"))
print("our barrier:     ", pinned(transmission(lambda x: np.cosh(x) ** -2, eps, E, 10), "3.78e-5"))
print("largest change:  ", pinned(eps**2 * abs(R(np.linspace(-10, 10, 4001))).max(), "2.6e-3"))
