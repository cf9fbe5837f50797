# %% [markdown]
# # 10. Your own potential
#
# **How do I solve my problem, and how far can I trust the answer?** Copy this notebook and change the
# cells. First write your equation as $\varepsilon^2y'' = Q(x)\,y$. For Schrödinger's equation,
# $Q = V - E$ and $\varepsilon = \hbar/\sqrt{2m}$, in any consistent units. If there is a $y'$ term, see the
# Sturm transformation in [notebook 04](../04_standard_wkb.ipynb).
#
# | you want | and $Q$ has | use |
# |:--|:--|:--|
# | the WKB formula, to study it | no zero | `wkb.approximate` |
# | its uniform version | one simple zero | `wkb.langer` |
# | the answer, to full accuracy | any zeros, kinks or jumps | `wkb.solve` |
#
# `wkb.solve` runs the paper's iteration on subintervals where a few steps reach rounding level, and a spectral
# method on short ones elsewhere. $Q$ may be a function, a typed formula, a SymPy expression or a spline.

# %%
import warnings

import matplotlib.pyplot as plt
import mpmath as mp
import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

import wkb

# %%
y = wkb.solve("x^2 - 1/2", eps=0.01, interval=(-0.75, 0.75), boundary=(1, wkb.Neumann(0)))
print(f"y(0) = {y(0):.8f}, y'(0) = {y.derivative(0):.6f}")
print("at least ten digits are right:", y.error_estimate < 1e-10)

# %% [markdown]
# ## Tunnelling through a barrier
#
# A particle of energy $E$ meets the Eckart barrier $V = \operatorname{sech}^2x$ from the left. Beyond the barrier
# there is only an outgoing wave $e^{ikx}$, with $k = \sqrt E/\varepsilon$. So start there, solve backwards, and
# read off the amplitude $A$ of the incoming wave. The probability of transmission is $1/|A|^2$.

# %%
eps = 0.07


def transmission(E):
    k = np.sqrt(E) / eps
    y = wkb.solve(lambda x: np.cosh(x) ** -2 - E, eps, (-20, 20), initial=(1, 1j * k), x0=20)
    incoming = (y(-20) + y.derivative(-20) / (1j * k)) / 2
    return abs(incoming) ** -2


def closed_form(E):
    s = np.sinh(np.pi * np.sqrt(E) / eps) ** 2
    return s / (s + np.cosh(np.pi * np.sqrt(1 / eps**2 - 1 / 4)) ** 2)


energies = np.linspace(0.05, 1.3, 26)
T = np.array([transmission(E) for E in energies])

figure, axes = plt.subplots(figsize=(5.5, 3.2), layout="constrained")
axes.semilogy(energies, closed_form(energies), label="closed form")
axes.semilogy(energies, T, "o", markersize=4, label="wkb.solve")
axes.set(xlabel="energy $E$", ylabel="transmission")
axes.legend()

print(f"T = {T[0]:.8e} at E = {energies[0]}")
assert np.abs(T / closed_form(energies) - 1).max() < 1e-11

# %% [markdown]
# The last line checks eleven digits at every energy, down to $T < 10^{-30}$ and through the top of the barrier,
# where two turning points merge. The direction matters: solve toward where the solution *grows*. The other
# way is ill-conditioned, and `wkb.solve` would warn you.
#
# ## A potential from a table
#
# Suppose $Q$ was measured at 21 points, to three decimals. We make such a table from $Q = -e^x$, so that
# there is a known answer, $J_0(2e^{x/2}/\varepsilon)$. Pass the spline itself, so that its knots are used.

# %%
eps, uncertainty = 0.02, 5e-4
points = np.linspace(0, 2, 21)
table = CubicSpline(points, np.round(-np.exp(points), 3))
start = special.j0(2 / eps), -special.j1(2 / eps) / eps

X = np.linspace(0, 2, 4001)
truth = special.j0(2 * np.exp(X / 2) / eps)
figure, axes = plt.subplots(figsize=(5.5, 3.2), layout="constrained")
axes.axhspan(-uncertainty, uncertainty, color="0.9", label="uncertainty of the data")
for method in (wkb.approximate, wkb.solve):
    y = method(table, eps, (0, 2), initial=start)
    error = np.abs(y(X) - truth).max() / np.abs(truth).max()
    axes.plot(X, y.perturbation(X), label=method.__name__)
    print(f"{method.__name__:12} error {error:.0e}; the data allow {y.condition * uncertainty:.0e}")
    assert y.backward_error < uncertainty and error < y.condition * uncertainty
axes.set(xlabel="$x$", ylabel=r"$\tilde{Q} - Q$")
axes.legend(loc="upper right")
plt.show()

# %% [markdown]
# Even plain WKB changes the potential by far less than the data's uncertainty. For all the table can tell,
# its answer is the exact one, and solving to full accuracy buys next to nothing. What limits both is
# `y.condition` times the uncertainty. (`y.error_estimate` takes the spline as the truth, and knows nothing
# of this.)
#
# ## Near a resonance
#
# Drive the string $Q = -x$ on $[1, 2]$ from one end, with the other fixed. At certain $\varepsilon$ it can
# vibrate with no driving at all. Airy functions give one such eigenvalue, and the true solutions near it.

# %%
mp.mp.dps = 40


def pinned_at_1(x, eps):
    z, z1 = -x / mp.cbrt(eps) ** 2, -1 / mp.cbrt(eps) ** 2
    return mp.airyai(z) * mp.airybi(z1) - mp.airybi(z) * mp.airyai(z1)


eigenvalue = mp.findroot(lambda eps: pinned_at_1(2, eps), (0.0387, 0.0389))
X, rows = np.linspace(1, 2, 30), []
with warnings.catch_warnings(record=True) as doubts:
    warnings.simplefilter("always")
    for gap in 10.0 ** -np.arange(2, 16, 2):
        eps = float(eigenvalue * (1 + gap))
        y = wkb.solve("-x", eps, (1, 2), boundary=(0, 1))
        truth = np.array([float(pinned_at_1(x, eps) / pinned_at_1(2, eps)) for x in X])
        error = np.abs(y(X) - truth).max() / np.abs(truth).max()
        rows.append((y.condition, error, y.error_estimate, y.backward_error))
        assert error <= y.error_estimate and y.backward_error < 1e-13

condition, *curves = np.array(rows).T
figure, axes = plt.subplots(figsize=(5.5, 3.2), layout="constrained")
for curve, label in zip(curves, ("true error", "error estimate", "backward error"), strict=True):
    axes.loglog(condition, curve, "o-", markersize=4, label=label)
axes.set(xlabel="condition number", ylabel="error")
axes.legend()
print("Warning:", str(doubts[-1].message).split(". ")[1])

# %% [markdown]
# The backward error stays at rounding level: each answer is exact for a potential that agrees with $-x$ to
# thirteen digits or more. Yet the last has only about two correct digits. The method did all that can be asked; the
# *problem* is sensitive, the condition number says so, and `wkb.solve` warns.
#
# ## Your turn
#
# **Try it.** Type a potential and press Enter: `cos(10x) - 1/2`, `|x| - 1/2` or `-e^(-x^2)`. Edit the call for
# your own interval and conditions. The [interface](../../docs/interface.md) has every option.
