# %% [markdown]
# # 4. Standard against iterated WKB
#
# **Is the iteration just the textbook series in disguise?** Textbooks improve on physical optics with
# more terms in the exponent,
#
# $$y = \exp\left(S_0/\varepsilon + S_1 + \varepsilon S_2 + \dots + \varepsilon^{n-1}S_n\right).$$
#
# Setting each power of $\varepsilon$ in the residual to zero gives $S_0' = \pm\sqrt Q$, the two
# *branches*, and then
#
# $$2S_0'S_k' + S_{k-1}'' + \sum_{j=1}^{k-1} S_j'S_{k-j}' = 0 .$$

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from companion.claims import claim
from companion.figures import panels
from scipy.special import j0, j1

import wkb
from wkb import symbolic
from wkb.symbolic import eps, x

# %%
Q = sp.Function("Q")(x)
Q1, Qxx, Qxxx = (Q.diff(x, k) for k in (1, 2, 3))
Q2 = symbolic.q2(Q)
dS = symbolic.standard_terms(Q, 3)
dS[2]

# %% [markdown]
# That is $S_2' = -Q_2/(2\sqrt Q)$, with the $Q_2$ of [notebook 01](../01_physical_optics.ipynb). The next
# term needs no integration: $S_3 = Q_2/4Q$.

# %%
dS3 = -15 * Q1**3 / (64 * Q**4) + 9 * Qxx * Q1 / (32 * Q**3) - Qxxx / (16 * Q**2)
S3 = 5 * Q1**2 / (64 * Q**3) - Qxx / (16 * Q**2)
differences = [2 * sp.sqrt(Q) * dS[2] + Q2, dS[3] - dS3, dS[3] - S3.diff(x), S3 - Q2 / (4 * Q)]
claim(
    "§2.4", "the standard terms S₂′, S₃′ and S₃",
    paper="2√Q S₂′ + Q₂ = 0; S₃ = Q₂/4Q, and its derivative", ours="the same",
    holds=all(sp.expand(difference) == 0 for difference in differences),
)

# %% [markdown]
# ## The branches part company
#
# Stop after $S_2$, and the relative residual begins with $\varepsilon^3Q_3$. It holds $\sqrt Q$ to an odd
# power, so it changes sign with the branch.

# %%
plus, minus = (sp.expand(symbolic.standard_residual(Q, 2, branch)) for branch in (1, -1))
Q3 = (4 * Q**2 * Qxxx - 18 * Q * Qxx * Q1 + 15 * Q1**3) / (32 * sp.sqrt(Q) ** 7)
claim(
    "§2.4", "leading residual of standard WKB through S₂",
    paper="±ε³Q₃, with Q₃ = (4Q²Q‴ − 18QQ′Q″ + 15Q′³)/(32Q^(7/2))",
    ours="the same; + for S₀′ = +√Q",
    holds=sp.expand(plus.coeff(eps, 3) - Q3) == 0 and sp.expand(minus.coeff(eps, 3) + Q3) == 0,
)


# %% [markdown]
# The paper writes these solutions with $-\varepsilon S_2$ in the exponent. With $S_2$ as defined above, the sign
# must be plus, as we have taken it. The case $Q = x$ shows this with SymPy alone.

# %%
def residual_for_x(sign, S3=0):
    S0, S1, S2 = 2 * sp.sqrt(x) ** 3 / 3, -sp.log(x) / 4, 5 / (48 * sp.sqrt(x) ** 3)
    exponent = S0 / eps + S1 + sign * eps * S2 + eps**2 * S3
    return sp.expand(eps**2 * (exponent.diff(x, 2) + exponent.diff(x) ** 2) - x)


assert residual_for_x(+1) == plus.subs(Q, x).doit()
claim(
    "§2.4", "the sign of S₂ in the solution",
    paper="exp(S₀/ε − εS₂) leaves O(ε³)", ours="exp(S₀/ε + εS₂) does; the printed one leaves O(ε²)",
    holds=residual_for_x(-1).coeff(eps, 2) == 0,
    differs="Our Q₃ and Q₅ use the plus sign. By direct differentiation for Q = x.",
)

# %% [markdown]
# With $S_3$ too, the branches agree at order $\varepsilon^4$ and differ at $\varepsilon^5$. We check the
# sign there a second way, again with $Q = x$.

# %%
Q5 = sp.expand(symbolic.standard_residual(Q, 3, 1)).coeff(eps, 5)
K5 = 72*Qxx**2*Q**2*Q1 - 150*Qxx*Q*Q1**3 - 16*Qxx*Q**3*Qxxx + 75*Q1**5 + 20*Q1**2*Qxxx*Q**2
magnitude = K5 / (1024 * sp.sqrt(Q) ** 13)
assert sp.expand(Q5 - magnitude) == 0

direct = residual_for_x(+1, S3=5 / (64 * x**3))
assert (
    direct.as_leading_term(eps).has(eps**4) and direct.coeff(eps, 5) == magnitude.subs(Q, x).doit()
)
claim(
    "§2.4", "the ε⁵ term of the residual through S₃",
    paper="Q₅ = −K₅/(1024Q^(13/2))",
    ours="+K₅/(1024Q^(13/2)), on the branch where Q₃ has its printed sign",
    holds=sp.expand(Q5 + magnitude) == 0,
    differs="The printed sign is that of the other branch. By direct differentiation for Q = x.",
)

# %% [markdown]
# So each branch solves a nearby problem exactly, but not the *same* one, and a combination of the two
# solves neither. The picture shows this for $Q = 1 + x^2$ and $\varepsilon = 1/5$. The iterated method
# has one curve for both branches.

# %%
X = np.linspace(-1, 1, 401)
figure, axes = panels("relative residual")
for branch, sign in ((1, "+"), (-1, "-")):
    residual = symbolic.standard_residual(1 + x**2, 2, branch).subs(eps, 0.2)
    axes.plot(X, sp.lambdify(x, residual)(X), "--", label=rf"through $S_2$, ${sign}\sqrt{{Q}}$")
y = wkb.approximate(1 + x**2, 0.2, (-1, 1), boundary=(1, 1), iterations=1)
axes.plot(X, y.perturbation(X), label="one iteration")
figure.legend(loc="outside upper center", ncols=3, columnspacing=1)
plt.show()

# %% [markdown]
# Changing the branch is the same as changing the sign of $\varepsilon$. The iteration only ever uses
# $\varepsilon^2$, so its residual is even in $\varepsilon$, and the branches cannot differ.

# %%
gaps = [
    sp.expand(symbolic.standard_residual(Q, n, 1) - symbolic.standard_residual(Q, n, -1))
    for n in (1, 2, 3, 4)
]
claim(
    "§2.4", "standard WKB through Sₙ: do the branches share a residual?",
    paper="only for n = 1", ours="yes for n = 1; no for n = 2, 3, 4",
    holds=[gap == 0 for gap in gaps] == [True, False, False, False],
)
P = sp.Function("P")(x)  # any iterate
branches = [symbolic.relative_residual(wave, Q) for wave in symbolic.physical_optics(P)]
iterated = symbolic.iterated_residual(Q, 1)
claim(
    "§2.4", "the iterated residual",
    paper="even in ε", ours="even in ε, and shared by the branches",
    holds=all(sp.cancel(r - r.subs(eps, -eps)) == 0 for r in (iterated, branches[0]))
    and sp.cancel(branches[0] - branches[1]) == 0,
)

# %% [markdown]
# ## Removing spurious turning points
#
# The iterated amplitude $(Q - \varepsilon^2Q_2)^{-1/4}$ is infinite at a
# [spurious turning point](../03_iterated_wkb.ipynb). To the same order it equals
# $Q^{-1/4}\exp(\varepsilon^2Q_2/4Q)$, which is not. But that exponent is $\varepsilon^2S_3$: with the
# phase expanded too, the *renormalised* solution is standard WKB through $S_3$. It keeps the order and
# loses the shared residual.

# %%
expanded = [
    sp.expand(symbolic.relative_residual(wave, Q)) for wave in symbolic.renormalised_pair(Q)
]

# The same amplitude with the exact phase ∫√P, as a function of undetermined Q₂ = D.
D = sp.Function("D")(x)
rate = sp.sqrt(Q - eps**2 * D) + eps * (-sp.log(Q) / 4 + eps**2 * D / (4 * Q)).diff(x)  # εy'/y
exact = eps * rate.diff(x) + rate**2 - Q
claim(
    "§2.3", "residual with the renormalised amplitude, for any Q",
    paper="O(ε⁴)", ours="O(ε⁴), with the phase expanded or exact",
    holds=all(r.coeff(eps, k) == 0 for r in expanded for k in range(4))
    and all(sp.expand(exact.diff(eps, k).subs(eps, 0).subs(D, Q2).doit()) == 0 for k in range(4)),
)

# %% [markdown]
# ## Equations with a first derivative
#
# The *Sturm transformation* $v = y\exp\left(\frac12\int_{x_0}^x a\right)$ turns $y'' + ay' + by = 0$ into
# $v'' + cv = 0$, which has our form.

# %%
a, b, v = (sp.Function(name)(x) for name in "abv")
change = symbolic.sturm(a, b, x0=0)
y = change.back(v)
original = y.diff(x, 2) + a * y.diff(x) + b * y
y0, dy0 = (part.subs(x, 0).doit() for part in (y, y.diff(x)))
printed = [v.subs(x, 0), v.diff(x).subs(x, 0)]
claim(
    "§2.4", "the Sturm transformation and its initial values",
    paper="c = (4b − a² − 2a′)/4; v = y and v′ = y′ + ay/2 at x₀", ours="the same",
    holds=sp.expand(change.c - (4 * b - a**2 - 2 * a.diff(x)) / 4) == 0
    and sp.simplify(original * change.factor - v.diff(x, 2) - change.c * v) == 0
    and all(sp.simplify(u - w) == 0 for u, w in zip(change.initial(y0, dy0), printed, strict=True)),
)

# %% [markdown]
# For example, a circular wave obeys $y'' + y'/x + k^2y = 0$ and is the Bessel function $J_0(kx)$. Take
# $k = 20$ and $\varepsilon = 1/k$, and start from $x_0 = 1$. The new potential is $Q = -\varepsilon^2c$.
# The pictures show the solution, transformed back, and its error before and after one iteration.

# %%
k = 20
change = symbolic.sturm(1 / x, k**2, x0=1)
start = change.initial(j0(k), -k * j1(k))
X = np.linspace(1, 4, 1200)

figure, (left, right) = panels("$y$", "$|y - J_0(kx)|$")
for N in (0, 1):
    v = wkb.approximate(-change.c / k**2, 1 / k, (1, 4), initial=start, iterations=N)
    y = v(X) / sp.lambdify(x, change.factor)(X)
    right.semilogy(X, np.abs(y - j0(k * X)), label=f"$N = {N}$")
    print(f"N = {N}: error {np.abs(y - j0(k * X)).max():.0e}")
left.plot(X, y)
right.set_ylim(1e-11, 1e-4)
right.legend(ncols=2)
plt.show()
