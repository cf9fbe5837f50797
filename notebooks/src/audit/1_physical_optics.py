# %% [markdown]
# # Audit 1. Physical optics (§2.1)
#
# The audit checks R. M. Corless and N. Fillion, *Structured backward error for the WKB method*
# (arXiv:2412.00861), section by section. The [report](../../docs/reproduction.md) gathers its
# verdicts, [one notebook](../the_paper.ipynb) runs every example and draws the figures, and the
# [lessons](../00_start_here.ipynb) explain the subject.
#
# **How to read it.** Each `claim` sets a printed statement beside our result. Its argument `holds`
# is that statement, evaluated, and the notebook stops if the verdict is not the one written up.
# `pinned(value, "2.98")` stops it if a value no longer rounds to those digits. An `assert` is a
# supporting check, most often a second route to the same number. Where we differ from the paper,
# one route does not use our package `wkb`.
#
# This notebook covers Theorem 1 and Example 1. The lesson is
# [Physical optics](../01_physical_optics.ipynb).

# %%
import numpy as np
import sympy as sp
from companion.claims import claim, pinned

import wkb
from wkb import symbolic
from wkb.symbolic import eps, x

# %% [markdown]
# ## Theorem 1
#
# Take an undetermined function $Q$ and any combination of the two solutions of physical optics.
# Its relative residual $\varepsilon^2y''/y - Q$ should be $\varepsilon^2Q_2$.

# %%
Q = sp.Function("Q")(x)
c1, c2 = sp.symbols("c1 c2")
plus, minus = symbolic.physical_optics(Q)
residual = symbolic.relative_residual(c1 * plus + c2 * minus, Q)
Q2 = 5 * (Q.diff(x) / (4 * Q)) ** 2 - Q.diff(x, 2) / (4 * Q)
claim(
    "Theorem 1", "relative residual of physical optics, on both branches",
    paper="ε²Q₂, with Q₂ = 5(Q′/4Q)² − Q″/4Q", ours="the same",
    holds=sp.expand(residual - eps**2 * Q2) == 0,
)

# %% [markdown]
# One line of the proof gives the amplitude $e^{S_1}$ where it means $S_1$.

# %%
S1 = Q ** sp.Rational(-1, 4)
assert sp.log(S1).diff(x) == -Q.diff(x) / (4 * Q)
claim(
    "Theorem 1, proof", "the solution of S₁′ = −Q′/4Q",
    paper="S₁ = |Q|^(−1/4)", ours="S₁ = ln |Q|^(−1/4)",
    holds=sp.simplify(S1.diff(x) + Q.diff(x) / (4 * Q)) == 0,
    misprint="A logarithm is missing; the theorem is unaffected. By direct differentiation.",
)

# %% [markdown]
# ## Example 1
#
# For $Q = -(1 + x^8)$, the phase is a hypergeometric function, and $Q_2$ is rational.

# %%
Q = -(1 + x**8)
S = x * sp.hyper([sp.Rational(-1, 2), sp.Rational(1, 8)], [sp.Rational(9, 8)], -(x**8))
printed_wave = sp.exp(sp.I * S / eps) / sp.root(1 + x**8, 4)
Q2 = 2 * x**6 * (3 * x**8 - 7) / (x**8 + 1) ** 2
wave = symbolic.physical_optics(Q)[0]
claim(
    "Ex. 1", "phase and perturbation for Q = −(1 + x⁸)",
    paper="S₀ = x ₂F₁(−½, ⅛; 9/8; −x⁸); Q₂ = 2x⁶(3x⁸ − 7)/(x⁸ + 1)²", ours="the same",
    holds=sp.simplify(wave / printed_wave) == 1
    and sp.cancel(symbolic.relative_residual(wave, Q) - eps**2 * Q2) == 0,
)

# %% [markdown]
# The example moves between the conventions $\varepsilon^2y'' = Qy$ and $\varepsilon^2y'' + Qy = 0$,
# and two signs slip on the way. We differentiate with SymPy alone, and would accept either printed
# equation.

# %%
rate = sp.I * sp.sqrt(1 + x**8) / eps - (1 + x**8).diff(x) / (4 * (1 + x**8))  # y'/y
curvature = eps**2 * (rate.diff(x) + rate**2)  # ε²y''/y
assert sp.simplify(curvature + (1 + x**8) - eps**2 * Q2) == 0
claim(
    "Ex. 1", "signs in the residual and the perturbed equation",
    paper="r = ε²y″ − (1 + x⁸)y; ε²y″ + (1 + x⁸ + ε²Q₂)y = 0",
    ours="r = ε²y″ + (1 + x⁸)y; ε²y″ + (1 + x⁸ − ε²Q₂)y = 0",
    holds=sp.simplify(curvature - (1 + x**8) - eps**2 * Q2) == 0
    or sp.simplify(curvature + 1 + x**8 + eps**2 * Q2) == 0,
    misprint="Both signs are reversed; Theorem 1 has them right. By direct differentiation.",
)

# %% [markdown]
# ## Figure 1 and its bound
#
# We draw Figure 1 from `y.perturbation`, which measures $\tilde Q - Q$ on the computed solution and
# does not use the formula for $Q_2$. The two agree.

# %%
X = np.linspace(-1, 1, 1001)
y = wkb.approximate(Q, 1 / 8, (-1, 1), boundary=(2, 1))
assert np.allclose(y.perturbation(X) * 8**2, sp.lambdify(x, Q2)(X), rtol=0, atol=1e-9)

# %% [markdown]
# A plot can miss things between its points, so we prove the bound $|Q_2| < 3$. `wkb.certify` works
# in ball arithmetic, where each number has a guaranteed radius; with $\varepsilon = 1$ it encloses
# $\max|Q_2|$ itself.

# %%
for a in (1, 2):
    lower, upper = wkb.certify(Q, 1, (-a, a))
    sampled = np.abs(sp.lambdify(x, Q2)(np.linspace(0, a, 100_001))).max()
    assert lower - 1e-8 <= sampled <= upper
    claim(
        "Ex. 1, Figs. 1, 2", f"max |Q₂| on [−{a}, {a}]",
        paper="< 3", ours=f"{pinned(sampled, '2.978618')}, sampled", holds=upper < 3, rigorous=True,
    )
