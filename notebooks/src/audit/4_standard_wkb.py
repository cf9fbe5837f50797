# %% [markdown]
# # Audit 4. Standard WKB (§2.4)
#
# This notebook covers the comparison with the textbook series
#
# $$
# y = \exp\left(S_0/\varepsilon + S_1 + \varepsilon S_2 + \dots + \varepsilon^{n-1}S_n\right),
# $$
#
# whose two *branches* have $S_0' = \pm\sqrt Q$, and the Sturm transformation. $Q$ is an undetermined
# function unless stated. The lesson is [Standard against iterated WKB](../04_standard_wkb.ipynb), and
# [Audit 1](1_physical_optics.ipynb) says how to read the checks.

# %%
import sympy as sp
from companion.claims import claim

from wkb import symbolic
from wkb.symbolic import eps, x

Q = sp.Function("Q")(x)
Qx, Qxx, Qxxx = (Q.diff(x, k) for k in (1, 2, 3))
Q2 = 5 * (Qx / (4 * Q)) ** 2 - Qxx / (4 * Q)

# %% [markdown]
# ## The terms

# %%
dS = symbolic.standard_terms(Q, 3)
dS3 = -15 * Qx**3 / (64 * Q**4) + 9 * Qxx * Qx / (32 * Q**3) - Qxxx / (16 * Q**2)
S3 = 5 * Qx**2 / (64 * Q**3) - Qxx / (16 * Q**2)
differences = [2 * sp.sqrt(Q) * dS[2] + Q2, dS[3] - dS3, dS[3] - S3.diff(x), S3 - Q2 / (4 * Q)]
claim(
    "§2.4", "the standard terms S₂′, S₃′ and S₃",
    paper="2√Q S₂′ + Q₂ = 0; S₃ = Q₂/4Q, and its derivative", ours="the same",
    holds=all(sp.expand(difference) == 0 for difference in differences),
)


# %% [markdown]
# ## The renormalised iteration
#
# The paper says that one iteration, with its phase and the logarithm of its amplitude expanded, is
# exactly standard WKB. We expand $\varepsilon y'/y$ for the iterated solution through
# $\varepsilon^3$, and compare it with the terms that the standard recurrence gives.

# %%
def iterated_terms(branch):
    D = sp.Function("D")(x)  # stands for Q₂ until the derivatives in ε are taken
    P = Q - eps**2 * D
    rate = branch * sp.sqrt(P) - eps * P.diff(x) / (4 * P)
    return [rate.diff(eps, k).subs(eps, 0).subs(D, Q2).doit() / sp.factorial(k) for k in range(4)]


differences = [
    iterated - standard
    for branch in (1, -1)
    for iterated, standard in zip(
        iterated_terms(branch), symbolic.standard_terms(Q, 3, branch), strict=True
    )
]
claim(
    "§2.4", "one iteration, renormalised and with its phase expanded",
    paper="exactly standard WKB", ours="it has the standard S₀′ to S₃′, on both branches",
    holds=all(sp.expand(difference) == 0 for difference in differences),
)

# %% [markdown]
# ## The residual through S2

# %%
plus, minus = (sp.expand(symbolic.standard_residual(Q, 2, branch)) for branch in (1, -1))
Q3 = (4 * Q**2 * Qxxx - 18 * Q * Qxx * Qx + 15 * Qx**3) / (32 * sp.sqrt(Q) ** 7)
claim(
    "§2.4", "leading residual of standard WKB through S₂",
    paper="±ε³Q₃, with Q₃ = (4Q²Q‴ − 18QQ′Q″ + 15Q′³)/(32Q^(7/2))",
    ours="the same; + for S₀′ = +√Q",
    holds=sp.expand(plus.coeff(eps, 3) - Q3) == 0 and sp.expand(minus.coeff(eps, 3) + Q3) == 0,
)


# %% [markdown]
# The paper writes these solutions with $-\varepsilon S_2$ in the exponent. They are right with
# $S_2 = +\int Q_2/(2\sqrt Q)$, the integral of Example 3, which is the negative of the $S_2$ that the
# section defines at its start. So one symbol has two meanings, and no solution is wrong. We check both
# meanings with SymPy alone.

# %%
def direct_residual(dS2, dS3=0):
    """ε²y″/y − Q for y = Q^(−1/4) exp(S₀/ε − εS₂ + ε²S₃), as the paper writes it."""
    rate = sp.sqrt(Q) / eps - Qx / (4 * Q) - eps * dS2 + eps**2 * dS3
    return sp.expand(eps**2 * (rate.diff(x) + rate**2) - Q)


dS2 = Q2 / (2 * sp.sqrt(Q))
assert sp.expand(direct_residual(-dS2).coeff(eps, 2) - 2 * Q2) == 0  # the other meaning
claim(
    "§2.4", "the solution exp(S₀/ε − εS₂)",
    paper="leaves ε³Q₃", ours="the same, for S₂ = +∫Q₂/(2√Q)",
    holds=sp.expand(direct_residual(dS2) - plus) == 0,
    qualified="A clash of notation: earlier in the section, S₂ has the opposite sign.",
)

# %% [markdown]
# ## The residual through S3

# %%
plus, minus = (sp.expand(symbolic.standard_residual(Q, 3, branch)) for branch in (1, -1))
assert sp.expand(direct_residual(dS2, dS3) - plus) == 0
assert all(r.coeff(eps, k) == 0 for r in (plus, minus) for k in range(4))
Q4, Q5 = plus.coeff(eps, 4), plus.coeff(eps, 5)
claim(
    "§2.4", "the residuals of the two branches through S₃",
    paper="ε⁴Q₄ + ε⁵Q₅ and ε⁴Q₄ − ε⁵Q₅",
    ours="equal at ε⁴ and opposite at ε⁵; neither term is zero",
    holds=sp.expand(minus.coeff(eps, 4) - Q4) == 0 and sp.expand(minus.coeff(eps, 5) + Q5) == 0
    and Q4 != 0 and Q5 != 0,
)

# %% [markdown]
# Only the sign of the printed $Q_5$ differs. A concrete case, $Q = x$, confirms ours once more.

# %%
K5 = 72*Qxx**2*Q**2*Qx - 150*Qxx*Q*Qx**3 - 16*Qxx*Q**3*Qxxx + 75*Qx**5 + 20*Qx**2*Qxxx*Q**2
magnitude = K5 / (1024 * sp.sqrt(Q) ** 13)
assert sp.expand(Q5 - magnitude) == 0

root = sp.sqrt(x)
terms = 2 * root**3 / 3, -sp.log(x) / 4, 5 / (48 * root**3), 5 / (64 * x**3)
exponent = sum(eps ** (k - 1) * term for k, term in enumerate(terms))
for_x = sp.expand(eps**2 * (exponent.diff(x, 2) + exponent.diff(x) ** 2) - x)
assert sp.expand(for_x - plus.subs(Q, x).doit()) == 0
claim(
    "§2.4", "the ε⁵ term of the residual through S₃",
    paper="Q₅ = −K₅/(1024Q^(13/2))",
    ours="+K₅/(1024Q^(13/2)), on the branch where Q₃ has its printed sign",
    holds=sp.expand(Q5 + magnitude) == 0,
    misprint="The printed sign is that of the other branch. By direct differentiation.",
)

# %% [markdown]
# ## Whether the branches share a residual
#
# Changing the branch is the same as changing the sign of $\varepsilon$. The iteration uses only
# $\varepsilon^2$, so its branches cannot differ; those of the standard series do.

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
# ## The Sturm transformation
#
# $v = y\exp\left(\frac12\int_{x_0}^x a\right)$ should turn $y'' + ay' + by = 0$ into $v'' + cv = 0$.

# %%
a, b, v = (sp.Function(name)(x) for name in "abv")
change = symbolic.sturm(a, b, x0=0)
y = change.back(v)
original = y.diff(x, 2) + a * y.diff(x) + b * y
y0, dy0 = (part.subs(x, 0).doit() for part in (y, y.diff(x)))
v0, dv0 = v.subs(x, 0), v.diff(x).subs(x, 0)
assert all(sp.simplify(u - w) == 0 for u, w in zip(change.initial(y0, dy0), (v0, dv0), strict=True))
claim(
    "§2.4", "the Sturm transformation and its initial values",
    paper="c = (4b − a² − 2a′)/4; v = y and v′ = y′ + ay/2 at x₀", ours="the same",
    holds=sp.expand(change.c - (4 * b - a**2 - 2 * a.diff(x)) / 4) == 0
    and sp.simplify(original * change.factor - v.diff(x, 2) - change.c * v) == 0
    and sp.simplify(v0 - y0) == 0 and sp.simplify(dv0 - dy0 - a.subs(x, 0) * y0 / 2) == 0,
)
