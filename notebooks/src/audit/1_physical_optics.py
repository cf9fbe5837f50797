# %% [markdown]
# # 1. Physical optics
#
# **Which problem does the WKB formula solve?** Put it into $\varepsilon^2 y'' = Q(x)\,y$ and
# something is left over: the *residual* $\varepsilon^2 y'' - Qy$. If that is a multiple of $y$, say
# $\Delta(x)\,y$, then $y$ solves the equation with $\tilde Q = Q + \Delta$ exactly.

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from companion.claims import claim, pinned
from companion.figures import panels

import wkb
from wkb import symbolic
from wkb.symbolic import eps, x

# %% [markdown]
# ## The theorem
#
# Write $y = \exp(S_0/\varepsilon + S_1)$. Then
#
# $$\varepsilon^2 \frac{y''}{y} = S_0'^2 + \varepsilon\,(S_0'' + 2S_0'S_1') + \varepsilon^2 (S_1'' + S_1'^2).$$
#
# The first term is $Q$ if $S_0' = \pm\sqrt{Q}$, and the second vanishes if $S_1 = -\frac14\ln|Q|$.
# This is the approximation of *physical optics*. For any potential, the plus sign gives:

# %%
Q = sp.Function("Q")(x)
plus, minus = symbolic.physical_optics(Q)
plus

# %% [markdown]
# The third term remains. It does not contain $S_0$, so it is the same for both signs, and therefore
# for every combination of them:

# %%
c1, c2 = sp.symbols("c1 c2")
Delta = symbolic.relative_residual(c1 * plus + c2 * minus, Q)
sp.expand(Delta)

# %%
Q2 = 5 * (Q.diff(x) / (4 * Q)) ** 2 - Q.diff(x, 2) / (4 * Q)
claim(
    "Theorem 1", "relative residual of physical optics, on both branches",
    paper="ε²Q₂, with Q₂ = 5(Q′/4Q)² − Q″/4Q", ours="the same",
    holds=sp.expand(Delta - eps**2 * Q2) == 0,
)

S1 = Q ** sp.Rational(-1, 4)
assert sp.log(S1).diff(x) == -Q.diff(x) / (4 * Q)
claim(
    "Theorem 1, proof", "the solution of S₁′ = −Q′/4Q",
    paper="S₁ = |Q|^(−1/4)", ours="S₁ = ln |Q|^(−1/4)",
    holds=sp.simplify(S1.diff(x) + Q.diff(x) / (4 * Q)) == 0,
    differs="A logarithm is missing; the theorem is unaffected. By direct differentiation.",
)

# %% [markdown]
# ## An example: $Q = -(1 + x^8)$
#
# This potential is almost constant in the middle of $[-1, 1]$ and doubles toward the ends. Its *phase*
# $S = \int_0^x\sqrt{|Q|}$ is a hypergeometric function, and since $Q < 0$ the exponent is $iS/\varepsilon$.

# %%
Q = -(1 + x**8)
wave = symbolic.physical_optics(Q)[0]
wave

# %%
S = x * sp.hyper([sp.Rational(-1, 2), sp.Rational(1, 8)], [sp.Rational(9, 8)], -(x**8))
printed_wave = sp.exp(sp.I * S / eps) / sp.root(1 + x**8, 4)
Q2 = 2 * x**6 * (3 * x**8 - 7) / (x**8 + 1) ** 2
claim(
    "Ex. 1", "phase and perturbation for Q = −(1 + x⁸)",
    paper="S₀ = x ₂F₁(−½, ⅛; 9/8; −x⁸); Q₂ = 2x⁶(3x⁸ − 7)/(x⁸ + 1)²", ours="the same",
    holds=sp.simplify(wave / printed_wave) == 1
    and sp.cancel(symbolic.relative_residual(wave, Q) - eps**2 * Q2) == 0,
)

# %% [markdown]
# The paper's example switches between the conventions $\varepsilon^2y'' = Qy$ and
# $\varepsilon^2y'' + Qy = 0$, and two signs slip. To see which are right, differentiate with SymPy
# alone.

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
    differs="Both signs are reversed. By direct differentiation.",
)

# %% [markdown]
# Now in numbers. `wkb.approximate` builds the solution, and `y.perturbation` measures $\tilde Q - Q$
# from that solution's own phase and amplitude, without using the formula for $Q_2$. Dividing by
# $\varepsilon^2$ gives **Figure 1**.

# %%
y = wkb.approximate("-(1 + x^8)", 1 / 8, (-1, 1), boundary=(2, 1))
X = np.linspace(-1, 1, 1001)
measured = y.perturbation(X) * 8**2
assert np.allclose(measured, sp.lambdify(x, Q2)(X), rtol=0, atol=1e-9)

figure, axes = panels("$Q_2(x)$")
axes.plot(X, measured)

# %% [markdown]
# The change is concentrated where $Q$ bends. The plot suggests $|Q_2| < 3$, but a plot can miss
# things between its points. `wkb.certify` proves the bound in *ball arithmetic*, where each number is a
# midpoint with a guaranteed radius. With
# $\varepsilon = 1$ it encloses $\max|Q_2|$ itself.

# %%
for a in (1, 2):
    lower, upper = wkb.certify("-(1 + x^8)", 1, (-a, a))
    largest = np.abs(sp.lambdify(x, symbolic.q2(Q))(np.linspace(0, a, 100_001))).max()
    assert lower - 1e-8 <= largest <= upper
    claim(
        "Ex. 1, Figs. 1, 2", f"max |Q₂| on [−{a}, {a}]",
        paper="< 3", ours=pinned(largest, "2.978618"), holds=upper < 3, rigorous=True,
    )

# %% [markdown]
# Here is the solution with $y(-1) = 2$ and $y(1) = 1$ at $\varepsilon = 1/8$, which is **Figure 2a**
# (the [next notebook](../02_greens_function.ipynb) saves it with its other half).

# %%
figure, axes = panels("$y$")
axes.plot(X, y(X))
plt.show()
