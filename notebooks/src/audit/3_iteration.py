# %% [markdown]
# # Audit 3. The iteration (§2.3)
#
# This notebook covers Examples 3 and 4, Figure 3, Theorem 2 and Algorithm 1. The lesson is
# [Iterated WKB](../03_iterated_wkb.ipynb), and [Audit 1](1_physical_optics.ipynb) says how to read
# the checks. We write the iterates as $P_0 = Q$ and $P_{n+1} = Q - \varepsilon^2Q_2[P_n]$; the
# paper's $\hat Q$ is $P_1$.

# %%
from functools import partial

import numpy as np
import sympy as sp
from companion.claims import agreement, claim, pinned
from companion.paper import gap_to_authors
from scipy.optimize import brentq

import wkb
from wkb import symbolic
from wkb.symbolic import eps, x


# %% [markdown]
# The second route throughout is to differentiate a trial solution with SymPy alone.

# %%
def direct_residual(speed, P, Q):
    """ε²y″/y − Q for y = P^(−1/4) exp(∫ speed/ε)."""
    drift = -P.diff(x) / (4 * P)
    odd = speed.diff(x) + 2 * speed * drift
    return speed**2 - Q + eps * odd + eps**2 * (drift.diff(x) + drift**2)


def direct_step(Q):
    """The same after one iteration. With speed = √P, the odd part cancels."""
    P = Q - direct_residual(sp.sqrt(Q), Q, Q).expand()
    drift = -P.diff(x) / (4 * P)
    return P - Q + eps**2 * (drift.diff(x) + drift**2)


# %% [markdown]
# ## Example 3 and Figure 3
#
# For $Q = 1 + x^2$, the text prints one $Q_4$, and the caption another. Both are right, for different
# solutions. The text expands the phase, $\sqrt{P_1} \approx \sqrt Q - \varepsilon^2Q_2/(2\sqrt Q)$,
# and what it drops is itself $O(\varepsilon^4)$.

# %%
Q = 1 + x**2
Q2 = symbolic.q2(Q)
speed = sp.sqrt(Q) - eps**2 * Q2 / (2 * sp.sqrt(Q))
log_F2 = eps * x * (x**2 + 6) / (24 * sp.sqrt(Q) ** 3)  # as printed
expanded = direct_residual(speed, symbolic.iterate(Q, 1), Q)
terms = [sp.simplify(expanded.diff(eps, k).subs(eps, 0) / sp.factorial(k)) for k in range(5)]
assert terms[:4] == [0, 0, 0, 0]
claim(
    "Ex. 3", "Q₂, F₂ and Q₄ for 1 + x², with the phase expanded",
    paper="(3x² − 2)/(4(x² + 1)²); exp(εx(x² + 6)/(24(x² + 1)^(3/2))); "
    "(297x⁴ − 732x² + 76)/(64(x² + 1)⁵)",
    ours="the same",
    holds=sp.cancel(Q2 - (3 * x**2 - 2) / (4 * Q**2)) == 0
    and sp.simplify(log_F2.diff(x) + eps * Q2 / (2 * sp.sqrt(Q))) == 0
    and log_F2.subs(x, 0) == 0
    and sp.cancel(terms[4] - (297 * x**4 - 732 * x**2 + 76) / (64 * Q**5)) == 0,
)

# %% [markdown]
# The example says that any combination of its two solutions solves one equation exactly. Each
# solution does, but the expanded phase leaves odd powers of $\varepsilon$, which change sign with
# the branch. We differentiate the printed solutions themselves, at $x = \frac12$ and
# $\varepsilon = \frac15$.

# %%
point = {x: sp.Rational(1, 2), eps: sp.Rational(1, 5)}
S0, P1, changes = (x * sp.sqrt(Q) + sp.asinh(x)) / 2, Q - eps**2 * (3 * x**2 - 2) / (4 * Q**2), []
for branch in (1, -1):
    y = sp.exp(branch * (S0 / eps + log_F2)) / sp.root(P1, 4)
    changes.append(float((eps**2 * y.diff(x, 2) / y - Q).subs(point)))
    assert np.isclose(changes[-1], float(direct_residual(branch * speed, P1, Q).subs(point)))

gap = sp.cancel((expanded - direct_residual(-speed, P1, Q)).subs(x, point[x]))
claim(
    "Ex. 3", "the potential Q* that c₁y₁ + c₂y₂ solves, with the phase expanded",
    paper="Q* = Q + ε⁴Q₄ + O(ε⁵)",
    ours=f"the same for each branch; at x = ½ and ε = 1/5, Q* − Q is "
    f"{pinned(changes[0], '-7.19e-4')} for y₁ and {pinned(changes[1], '-6.97e-4')} for y₂",
    holds=gap.leadterm(eps)[1] == 5,
    qualified="Each branch solves its own Q* exactly, and the two differ at ε⁵. With the exact "
    "phase they share one. By direct differentiation.",
)

# %% [markdown]
# The caption integrates $\sqrt{P_1}$ exactly, as Algorithm 1 does.

# %%
Q4 = symbolic.residual_series(Q, 1) / eps**4
claim(
    "Fig. 3 caption", "Q₄ for 1 + x², with the exact phase",
    paper="(36x⁴ − 90x² + 9)/(8(x² + 1)⁵)", ours="the same",
    holds=sp.cancel(Q4 - (36 * x**4 - 90 * x**2 + 9) / (8 * Q**5)) == 0,
)

assert sp.simplify(direct_residual(sp.sqrt(Q), Q, Q) - eps**2 * Q2) == 0
claim(
    "Fig. 3 caption", "numerator of Q₂ for 1 + x²",
    paper="3(x² − 2)", ours="3x² − 2", holds=sp.cancel(Q2 - 3 * (x**2 - 2) / (4 * Q**2)) == 0,
    misprint="A misplaced bracket; Ex. 3 has it right. By direct differentiation.",
)


# %% [markdown]
# ## The curves that the authors computed
#
# The authors' Maple worksheets store plots of the curves in Figure 3(a) to (c), each at
# $\varepsilon = 1/5$, $1/8$ and $1/13$ ([source and licence](../authors/README.md)). We compare them
# with `y.perturbation`, from which we draw that figure. Their values have ten digits. We have no
# curve of theirs for panel (d).

# %%
def change(Q, N, eps, points):
    y = wkb.approximate(Q, eps, (points[0], points[-1]), boundary=(1, 1), iterations=N)
    return y.perturbation(points)


for panel, potential, N in (("a", "1 + x²", 0), ("b", "1 + x⁸", 0), ("c", "1 + x²", 1)):
    agreement(
        f"Fig. 3({panel})", f"Q̃ − Q for {potential}, N = {N}",
        gap=gap_to_authors(f"fig3{panel}", partial(change, potential, N)), within="1e-8",
    )

# %% [markdown]
# Another of their plots is the leading term $\varepsilon^4Q_4$ with the phase expanded. We derived
# that term above, by differentiating the solution of Example 3.

# %%
leading = sp.lambdify((eps, x), eps**4 * terms[4])
agreement(
    "Ex. 3", "ε⁴Q₄ for 1 + x², with the phase expanded",
    gap=gap_to_authors("example3", leading), within="1e-8",
)

# %% [markdown]
# ## Theorem 2
#
# The theorem writes the residual after one step as $\varepsilon^4$ times a numerator over
# $4096\,Q^6P_1^2$. We derive that numerator for an undetermined $Q$, by two routes.

# %%
Q = sp.Function("Q")(x)
q, q1, q2, q3, q4 = names = sp.symbols("Q Q' Q'' Q''' Q''''")
short = {Q.diff(x, k): name for k, name in enumerate(names)}

residual = symbolic.iterated_residual(Q, 1)
assert sp.expand(sp.numer(sp.together((direct_step(Q) - residual).xreplace(short)))) == 0
denominator = 4096 * Q**6 * symbolic.iterate(Q, 1) ** 2
numerator = sp.expand(sp.cancel((residual * denominator / eps**4).xreplace(short)))

# %% [markdown]
# The printed polynomials $K_1$ and $K_2$ are right. The statement combines them without the factors
# that its proof finds.

# %%
K1 = 8*q**6*q4 - 56*q**5*q1*q3 - 36*q**5*q2**2 + 216*q**4*q1**2*q2 - 135*q**3*q1**4
K2 = (
    -288*q**3*q2**3 + 468*q**2*q1**2*q2**2 + 64*q**4*q2*q4 + 272*q**3*q1*q2*q3 - 540*q*q1**4*q2
    - 80*q**4*q3**2 - 80*q**3*q1**2*q4 - 40*q**2*q1**3*q3 + 225*q1**6
)
assert sp.expand(numerator + 32 * K1 + eps**2 * K2) == 0
claim(
    "Theorem 2", "numerator of the residual after one step",
    paper="K₁ + ε²K₂", ours="−(32K₁ + ε²K₂), with the printed K₁ and K₂",
    holds=sp.expand(numerator - K1 - eps**2 * K2) == 0,
    misprint="The paper's own proof has our form. By direct differentiation.",
)

# %% [markdown]
# The statement has two smaller slips. Its second solution lacks a minus sign. And it equates the
# absolute residual to $\varepsilon^4Q_4$, which does not contain $y$; but doubling $y$ must double
# that residual.

# %%
P = sp.Function("P")(x)
first, second = (sp.exp(s * sp.Integral(sp.sqrt(P), x) / eps) / sp.root(P, 4) for s in (1, -1))
assert sp.simplify(sp.wronskian([first, second], x)) == -2 / eps
claim(
    "Theorem 2", "the two solutions",
    paper="both have exp(+Ŝ₀/ε)", ours="the second has exp(−Ŝ₀/ε)",
    holds=sp.simplify(second / first) == 1,
    misprint="As printed the two are equal. With the minus sign their Wronskian is −2/ε.",
)

y = sp.Symbol("c1") * first
absolute, relative = eps**2 * y.diff(x, 2) - Q * y, direct_residual(sp.sqrt(P), P, Q)
assert sp.simplify(absolute / y - relative) == 0
claim(
    "Theorem 2", "the residual r = ε²y″ − Qy",
    paper="r = ε⁴Q₄", ours="r = ε⁴Q₄y", holds=sp.expand(absolute - relative) == 0,
    misprint="The theorem's last line and its proof have the factor y. By direct differentiation.",
)

# %% [markdown]
# After the proof, spurious turning points are placed at the zeros of the *denominator* of
# $\hat Q$. That vanishes only with $Q$. The theorem has it right: they are the zeros of $\hat Q$,
# which is a factor of the denominator of the *residual*.

# %%
hat = (Q - direct_residual(sp.sqrt(Q), Q, Q)).xreplace(short)
below = sp.denom(sp.cancel(hat))
assert below == 16 * q**2
claim(
    "§2.3", "where the spurious turning points are",
    paper="where “the denominator of Q̂” is zero but Q is not", ours="where Q̂ is zero but Q is not",
    holds=sp.solve(below, q) != [0],
    misprint="That denominator is 16Q². Theorem 2 has it right. By direct differentiation.",
)

# %% [markdown]
# ## The remark on turning points

# %%
plain = sp.lambdify(x, symbolic.q2("sinh x"))
power = np.log(plain(1e-4) / plain(1e-3)) / np.log(np.sinh(1e-4) / np.sinh(1e-3))
claim(
    "§2.3, remark", "WKB's relative residual near a turning point",
    paper="grows like Q⁻²", ours=f"exponent {pinned(power, '-2.00')}, for sinh x",
    holds=abs(power + 2) < 0.01,
)

# %% [markdown]
# ## The renormalised amplitude
#
# Replacing $P_1^{-1/4}$ by $Q^{-1/4}\exp(\varepsilon^2Q_2/4Q)$ removes spurious turning points. We
# check that the residual stays $O(\varepsilon^4)$ for any $Q$, with the phase expanded and with the
# phase exact. In the second case $D$ stands for $Q_2$ until the derivatives in $\varepsilon$ are taken.

# %%
expanded = [sp.expand(symbolic.relative_residual(y, Q)) for y in symbolic.renormalised_pair(Q)]

D = sp.Function("D")(x)
rate = sp.sqrt(Q - eps**2 * D) + eps * (-sp.log(Q) / 4 + eps**2 * D / (4 * Q)).diff(x)  # εy'/y
exact = eps * rate.diff(x) + rate**2 - Q
terms = [exact.diff(eps, k).subs(eps, 0).subs(D, symbolic.q2(Q)).doit() for k in range(4)]
claim(
    "§2.3", "residual with the renormalised amplitude, for any Q",
    paper="O(ε⁴)", ours="O(ε⁴), with the phase expanded or exact",
    holds=all(r.coeff(eps, k) == 0 for r in expanded for k in range(4))
    and all(sp.expand(term) == 0 for term in terms),
)

# %% [markdown]
# ## Algorithm 1
#
# The backward error after $N$ steps should be $O(\varepsilon^{2N+2})$. We fit slopes over
# $0.01 \le \varepsilon \le 0.04$.

# %%
epsilons = np.geomspace(0.01, 0.04, 5)
slopes = []
for N in (0, 1, 2):
    errors = [
        wkb.approximate(1 + x**2, e, (-1, 1), boundary=(1, 1), iterations=N).backward_error
        for e in epsilons
    ]
    slopes.append(np.polyfit(np.log(epsilons), np.log(errors), 1)[0])
claim(
    "Algorithm 1", "order of the backward error for N = 0, 1, 2 on 1 + x²",
    paper="2, 4, 6", ours=", ".join(map(pinned, slopes, ("2.0", "4.0", "6.0"))),
    holds=np.allclose(slopes, [2, 4, 6], atol=0.05),
)

# %% [markdown]
# ## Example 4
#
# For $Q = -(1 + x^8)$, $Q_4$ is a rational function that vanishes at 0. Counting real roots exactly
# shows that it never reaches $\pm35$, which proves the bound on the whole line.

# %%
Q = -(1 + x**8)
Q4 = symbolic.residual_series(Q, 1) / eps**4
printed = 3 * x**4 * (75 * x**24 - 749 * x**16 + 581 * x**8 - 35) / (1 + x**8) ** 5
claim(
    "Ex. 4, Fig. 3 caption", "Q₄ for Q = ∓(1 + x⁸)",
    paper="∓3x⁴(75x²⁴ − 749x¹⁶ + 581x⁸ − 35)/(x⁸ + 1)⁵", ours="the same",
    holds=sp.cancel(Q4 + printed) == 0
    and sp.cancel(symbolic.residual_series(-Q, 1) / eps**4 - printed) == 0,
)

crossings = sum(sp.count_roots(sp.numer(sp.together(Q4 - level))) for level in (35, -35))
sampled = np.abs(sp.lambdify(x, Q4)(np.linspace(0, 2, 20_001))).max()
claim(
    "Ex. 4", "max |Q₄| for −(1 + x⁸)",
    paper="< 35", ours=f"{pinned(sampled, '32.72')}, sampled",
    holds=crossings == 0 and Q4.subs(x, 0) == 0, rigorous=True,
)

# %% [markdown]
# A spurious turning point appears when the largest value of $P_1$ reaches zero. Root finding on a
# grid locates that, and a search for the zeros of $P_1$ on either side confirms it.

# %%
P1 = sp.lambdify((x, eps), symbolic.iterate(Q, 1))
onset = brentq(lambda e: P1(np.linspace(0, 1, 20_001), e).max(), 0.5, 0.8)
assert not symbolic.spurious_turning_points(Q, 0.6645)
assert symbolic.spurious_turning_points(Q, 0.6646)
claim(
    "Ex. 4", "the ε at which a spurious turning point appears",
    paper="≈ 0.664", ours=pinned(onset, "0.664546"), holds=abs(onset - 0.664) < 1e-3,
)
