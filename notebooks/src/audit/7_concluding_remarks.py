# %% [markdown]
# # Audit 7. The concluding remarks (§4)
#
# This notebook covers the cost of general solvers, and Langer's formula. The lesson on the second is
# [Turning points](../09_turning_points.ipynb), and [Audit 1](1_physical_optics.ipynb) says how to read
# the checks.

# %%
import numpy as np
import sympy as sp
from companion.claims import claim, pinned
from scipy.integrate import solve_bvp

import wkb
from wkb import symbolic
from wkb.symbolic import eps, x


# %% [markdown]
# ## The cost of a general solver
#
# The paper names MATLAB and Fortran codes. We use SciPy's `solve_bvp`, a collocation code of the same
# family, on Example 5 at a tolerance of $10^{-6}$. We count mesh nodes, which do not depend on the
# machine as times do.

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
sizes = np.array([mesh_size(epsilon) for epsilon in epsilons])
growth = -np.polyfit(np.log(epsilons), np.log(sizes), 1)[0]
claim(
    "§4", "work of a general solver as ε → 0 (solve_bvp on −cosh x)",
    paper="becomes unaffordable",
    ours=f"{pinned(sizes[0], '2e3')} nodes at ε = 1/21, {pinned(sizes[-1], '9e4')} at 1e-3: "
    f"slope −{pinned(growth, '1.0')}",
    holds=growth > 0.9,
)

# %% [markdown]
# ## The Langer formula
#
# For a simple zero of $Q$ at 0, the formula is
#
# $$
# \begin{gathered}
# y = \frac{c_1\mathrm{Ai}(\varepsilon^{-2/3}\zeta) + c_2\mathrm{Bi}(\varepsilon^{-2/3}\zeta)}{|\zeta'|^{1/2}}, \\
# \zeta\,\zeta'^2 = Q, \quad \zeta(0) = 0.
# \end{gathered}
# $$
#
# We compute its relative residual for an undetermined $Q$.

# %%
Q, xi = sp.Function("Q")(x), sp.Symbol("xi", real=True)
S = sp.Integral(sp.sqrt(Q.subs(x, xi)), (xi, 0, x))
R = 5 * Q.diff(x) ** 2 / (16 * Q**2) - Q.diff(x, 2) / (4 * Q) - 5 * Q / (36 * S**2)
residuals = [symbolic.relative_residual(y, Q) for y in symbolic.langer_pair(Q)]
claim(
    "§4", "the relative residual of Langer's formula",
    paper="ε²R, with R = Q₂ − 5Q/(36(∫√Q)²)", ours="the same, for Ai and Bi",
    holds=all(sp.expand(residual - eps**2 * R) == 0 for residual in residuals),
)

# %% [markdown]
# The paper ends by suggesting that this formula too can be iterated, as
# $P_{n+1} = Q - \varepsilon^2R[P_n]$. We fit the order of the backward error for $Q = \sinh x$ over
# $0.02 \le \varepsilon \le 0.1$.

# %%
epsilons = np.geomspace(0.02, 0.1, 5)
slopes = []
for N in (0, 1, 2):
    errors = [
        wkb.langer("sinh(x)", e, (-1, 1), boundary=(1, 0), iterations=N).backward_error
        for e in epsilons
    ]
    slopes.append(np.polyfit(np.log(epsilons), np.log(errors), 1)[0])
claim(
    "§4", "iterating Langer's formula",
    paper="should improve it",
    ours="orders " + ", ".join(map(pinned, slopes, ("2.0", "4.0", "6.0"))) + " for N = 0, 1, 2",
    holds=np.allclose(slopes, [2, 4, 6], atol=0.05),
)
