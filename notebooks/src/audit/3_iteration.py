# %% [markdown]
# # 3. Iterated WKB
#
# **Can the change in $Q$ be cancelled in advance?** Built on a potential $P$, the WKB formula solves
# the problem for $P + \varepsilon^2Q_2[P]$, where $Q_2[P] = 5(P'/4P)^2 - P''/4P$. We would like that to
# be $Q$. So look for $P$ by fixed-point iteration, which is the paper's Algorithm 1:
#
# $$P_0 = Q, \qquad P_{n+1} = Q - \varepsilon^2\,Q_2[P_n].$$
#
# The formula built on $P_N$ then has the backward error $P_N - P_{N+1} = O(\varepsilon^{2N+2})$.

# %%
import numpy as np
import sympy as sp
from companion.claims import claim, pinned
from companion.figures import BLACK, BLUE, RED, panels
from scipy.optimize import brentq

import wkb
from wkb import symbolic
from wkb.symbolic import eps, x

# %% [markdown]
# ## One step
#
# **Figure 3** shows the whole of $\tilde Q - Q$ before (top) and after (bottom) one step, for
# $Q = 1 + x^2$ (left) and $Q = 1 + x^8$ (right). Compare the vertical scales.

# %%
X = np.linspace(-1, 1, 801)
figure, axes = panels(*[r"$\tilde{Q} - Q$"] * 4)
for panel, letter, N, power in zip(axes, "abcd", (0, 0, 1, 1), (2, 8, 2, 8), strict=True):
    for n, colour, dashes in ((5, RED, "-"), (8, BLUE, "--"), (13, BLACK, "-.")):
        y = wkb.approximate(1 + x**power, 1 / n, (-1, 1), boundary=(1, 1), iterations=N)
        panel.plot(X, y.perturbation(X), dashes, color=colour, label=rf"$\varepsilon = 1/{n}$")
    panel.set_title(f"({letter}) $Q = 1 + x^{power}$, $N = {N}$", fontsize=10)
figure.legend(handles=list(axes[0].lines), loc="outside lower center", ncols=3)

# %% [markdown]
# On logarithmic axes, the orders appear as slopes.

# %%
epsilons = np.geomspace(0.01, 0.04, 5)
figure, axes = panels(r"$\max|\tilde{Q} - Q|$", xlabel=r"$\varepsilon$")
slopes = []
for N in (0, 1, 2):
    solutions = [
        wkb.approximate(1 + x**2, e, (-1, 1), boundary=(1, 1), iterations=N) for e in epsilons
    ]
    errors = [y.backward_error for y in solutions]
    axes.loglog(epsilons, errors, "o-", label=f"$N = {N}$")
    slopes.append(np.polyfit(np.log(epsilons), np.log(errors), 1)[0])
axes.legend()
claim(
    "Algorithm 1", "order of the backward error for N = 0, 1, 2 on 1 + x²",
    paper="2, 4, 6", ours=", ".join(map(pinned, slopes, ("2.0", "4.0", "6.0"))),
    holds=np.allclose(slopes, [2, 4, 6], atol=0.05),
)

# %% [markdown]
# ## The residual after one step, for any $Q$
#
# With $\hat Q = P_1$ and $\hat S_0 = \int\sqrt{\hat Q}$, the paper's Theorem 2 writes the residual over the denominator
# $4096\,Q^6\hat Q^2$, with two polynomials $K_1$ and $K_2$ in the derivatives of $Q$. We derive the
# numerator; it is $\varepsilon^4$ times a linear function of $\varepsilon^2$.

# %%
Q = sp.Function("Q")(x)
q, q1, q2, q3, q4 = names = sp.symbols("Q Q' Q'' Q''' Q''''")
short = {Q.diff(x, k): name for k, name in enumerate(names)}

residual = symbolic.iterated_residual(Q, 1)
denominator = 4096 * Q**6 * symbolic.iterate(Q, 1) ** 2
numerator = sp.expand(sp.cancel((residual * denominator / eps**4).xreplace(short)))
sp.factor(numerator.coeff(eps, 0))

# %% [markdown]
# Here are the printed $K_1$ and $K_2$. For a second opinion, `by_hand` differentiates a trial solution
# with SymPy alone, given the derivative of its phase and the potential in its amplitude.

# %%
K1 = 8*q**6*q4 - 56*q**5*q1*q3 - 36*q**5*q2**2 + 216*q**4*q1**2*q2 - 135*q**3*q1**4
K2 = (
    -288*q**3*q2**3 + 468*q**2*q1**2*q2**2 + 64*q**4*q2*q4 + 272*q**3*q1*q2*q3 - 540*q*q1**4*q2
    - 80*q**4*q3**2 - 80*q**3*q1**2*q4 - 40*q**2*q1**3*q3 + 225*q1**6
)


def by_hand(speed, P, Q):
    """ε²y″/y − Q for y = P^(−1/4) exp(∫ speed/ε)."""
    drift = -P.diff(x) / (4 * P)
    odd = speed.diff(x) + 2 * speed * drift
    return speed**2 - Q + eps * odd + eps**2 * (drift.diff(x) + drift**2)


def one_step(Q):
    P = Q - by_hand(sp.sqrt(Q), Q, Q).expand()
    drift = -P.diff(x) / (4 * P)  # with speed = √P, the odd part of by_hand cancels
    return P - Q + eps**2 * (drift.diff(x) + drift**2)


assert sp.expand(numerator + 32 * K1 + eps**2 * K2) == 0
assert sp.expand(sp.numer(sp.together((one_step(Q) - residual).xreplace(short)))) == 0
claim(
    "Theorem 2", "numerator of the residual after one step",
    paper="K₁ + ε²K₂", ours="−(32K₁ + ε²K₂), with the printed K₁ and K₂",
    holds=sp.expand(numerator - K1 - eps**2 * K2) == 0,
    differs="The paper's own proof has our form. By direct differentiation.",
)

P = sp.Function("P")(x)
first, second = (sp.exp(s * sp.Integral(sp.sqrt(P), x) / eps) / sp.root(P, 4) for s in (1, -1))
assert sp.simplify(sp.wronskian([first, second], x)) == -2 / eps
claim(
    "Theorem 2", "the two solutions",
    paper="both have exp(+Ŝ₀/ε)", ours="the second has exp(−Ŝ₀/ε)",
    holds=sp.simplify(second / first) == 1,
    differs="A typo: as printed the two are equal. With the minus sign their Wronskian is −2/ε.",
)

# %% [markdown]
# ## Why $1 + x^2$ has two different $Q_4$
#
# After one step, $\tilde Q - Q = \varepsilon^4Q_4 + \dots$. For this potential the paper prints one $Q_4$ in its text and another in a
# caption. Both are right, for different solutions. Algorithm 1 integrates $\sqrt{\hat Q}$ exactly:

# %%
Q = 1 + x**2
Q2, exact_phase = symbolic.q2(Q), symbolic.residual_series(Q, 1)
exact_phase

# %% [markdown]
# By hand one would rather expand, $\sqrt{\hat Q} \approx \sqrt Q - \varepsilon^2Q_2/(2\sqrt Q)$. The
# second term gives $y$ a factor $F_2 = \exp\left(-\varepsilon\int_0^x Q_2/(2\sqrt Q)\right)$. The part that was dropped is itself $O(\varepsilon^4)$, and
# it shows up in the residual.

# %%
speed = sp.sqrt(Q) - eps**2 * Q2 / (2 * sp.sqrt(Q))
F2 = sp.exp(-eps * sp.integrate(Q2 / (2 * sp.sqrt(Q)), x))
expanded = by_hand(speed, symbolic.iterate(Q, 1), Q)
terms = [
    sp.factor(sp.simplify(expanded.diff(eps, k).subs(eps, 0) / sp.factorial(k))) for k in range(5)
]
assert terms[:4] == [0, 0, 0, 0]
terms[4]

# %%
claim(
    "Ex. 3", "Q₂, F₂ and Q₄ for 1 + x², with the phase expanded",
    paper="(3x² − 2)/(4(x² + 1)²); exp(εx(x² + 6)/(24(x² + 1)^(3/2))); "
    "(297x⁴ − 732x² + 76)/(64(x² + 1)⁵)",
    ours="the same",
    holds=sp.cancel(Q2 - (3 * x**2 - 2) / (4 * Q**2)) == 0
    and sp.simplify(F2 / sp.exp(eps * x * (x**2 + 6) / (24 * sp.sqrt(Q) ** 3))) == 1
    and sp.cancel(terms[4] - (297 * x**4 - 732 * x**2 + 76) / (64 * Q**5)) == 0,
)
claim(
    "Fig. 3 caption", "Q₄ for 1 + x², with the exact phase",
    paper="(36x⁴ − 90x² + 9)/(8(x² + 1)⁵)", ours="the same",
    holds=sp.cancel(exact_phase / eps**4 - (36 * x**4 - 90 * x**2 + 9) / (8 * Q**5)) == 0,
)
assert sp.simplify(by_hand(sp.sqrt(Q), Q, Q) - eps**2 * Q2) == 0
claim(
    "Fig. 3 caption", "numerator of Q₂ for 1 + x²",
    paper="3(x² − 2)", ours="3x² − 2", holds=sp.cancel(Q2 - 3 * (x**2 - 2) / (4 * Q**2)) == 0,
    differs="A misplaced bracket; Ex. 3 has it right. By direct differentiation.",
)

# %% [markdown]
# ## The example $-(1 + x^8)$ again
#
# Its $Q_4$ is a rational function, so a bound on it can be proved exactly, by counting real roots.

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
claim(
    "Ex. 4", "max |Q₄| for −(1 + x⁸)",
    paper="< 35", ours=pinned(np.abs(sp.lambdify(x, Q4)(np.linspace(0, 2, 20_001))).max(), "32.72"),
    holds=crossings == 0 and Q4.subs(x, 0) == 0, rigorous=True,
)

# %% [markdown]
# ## Spurious turning points
#
# If $\varepsilon$ is large, $P_1 = Q - \varepsilon^2Q_2$ can vanish where $Q$ does not. The formula then
# has a singularity that belongs to the method and not to the problem. `wkb` refuses such a step, and
# bisection finds where that begins.

# %%
try:
    wkb.approximate(Q, 0.7, (-1, 1), boundary=(2, 1), iterations=1)
except wkb.WKBError as refusal:
    print(refusal)

P1 = sp.lambdify((x, eps), symbolic.iterate(Q, 1))
onset = brentq(lambda e: P1(np.linspace(0, 1, 20_001), e).max(), 0.5, 0.8)
assert not symbolic.spurious_turning_points(Q, 0.6645) and symbolic.spurious_turning_points(
    Q, 0.6646
)
claim(
    "Ex. 4", "the ε at which a spurious turning point appears",
    paper="≈ 0.664", ours=pinned(onset, "0.664546"), holds=abs(onset - 0.664) < 1e-3,
)
