# %% [markdown]
# # The paper, example by example
#
# This notebook runs the theorems, examples and figures of R. M. Corless and N. Fillion, *Structured
# backward error for the WKB method* ([arXiv:2412.00861](https://arxiv.org/abs/2412.00861)), in the
# paper's order and under its numbers. It is independent of the authors. **The paper's thesis, its
# orders and its method hold.** A few printed values do not, as the table says.
#
# | § | entry | does it reproduce? |
# |:--|:--|:--|
# | 2.1 | [Example 1 and Figure 1](#Example-1-and-Figure-1) | yes; two signs are misprinted |
# | | [Theorem 1](#Theorem-1) | yes; its proof has a misprint |
# | 2.2 | [Example 2 and Figure 2](#Example-2-and-Figure-2) | yes; two misprints |
# | 2.3 | [Example 3 and Figure 3](#Example-3-and-Figure-3) | yes, and it matches the authors' own curves; a misprint in the caption |
# | | [Theorem 2](#Theorem-2) | yes, once its misprints are mended |
# | | [Algorithm 1](#Algorithm-1) | yes |
# | | [Example 4](#Example-4) | yes |
# | 2.4 | [Standard WKB](#Standard-WKB) | yes; one sign is misprinted |
# | 3 | [The hybrid method for cosh x](#The-hybrid-method-for-cosh-x) | yes; one misprint |
# | | [Example 5 and Figure 4](#Example-5-and-Figure-4) | yes; a constant has lost its sign |
# | | [Example 6 and Figure 5](#Example-6-and-Figure-5) | **in part:** the method works, but three quoted values differ; see also [Example 6 again](#Example-6-again) |
# | | [The kink of Figure 6](#The-kink-of-Figure-6) | yes, except at the kink itself |
# | | [The single iteration of Figure 7](#The-single-iteration-of-Figure-7) | yes |
# | | [Example 6 again](#Example-6-again), iterated | **no:** our residuals are much larger |
# | | [Eight iterations and more](#Eight-iterations-and-more) | yes, but without rounding the best $N$ is 11 |
# | | [The quartic of Figure 8](#The-quartic-of-Figure-8) | yes; a misprint in the equation |
# | | [The cusp](#The-cusp) | yes |
# | | [The comparison with chebop](#The-comparison-with-chebop) | yes; the speed is not checked |
# | 4 | [The Langer formula](#The-Langer-formula) | yes |
#
# We worked from the paper's LaTeX source, and have not seen its pictures. The
# [report](../docs/reproduction.md#scope) says what else we did not do, and lists every check.
#
# **Notation.** The equation is $\varepsilon^2y'' = Q(x)\,y$. `wkb.approximate(Q, eps, interval)` is
# the WKB formula, and `wkb.solve` is the true solution. The formula is exact for a potential
# $\tilde Q$. `y.perturbation(x)` is $\tilde Q - Q$, and its largest size is `y.backward_error`.
# `y.residual(x)` is $\varepsilon^2y'' - Qy$. Maxima here are sampled; the audit proves most bounds.
# Each `assert` is a bound or a formula of the paper, and stops the notebook if it fails. A
# [slider](#Five-potentials-and-a-slider) is at the end.

# %% [markdown] tags=["remove-cell"]
# **To run it** in JupyterLab, choose **Run ▸ Run All Cells**. That takes about half a minute, and
# writes the eight figures and their numbers into `figures/`. To experiment, copy a cell without its
# `save`.

# %%
import numpy as np
import sympy as sp
from companion import BLACK, BLUE, RED, contours, draw, panels, slider
from companion.measures import distance, messages, order, points, values
from companion.paper import authors_curves, beside, gap_to_authors
from companion.publish import save_quietly as save
from numpy.polynomial import Chebyshev

import wkb
from wkb import symbolic

# %% [markdown]
# ## §2.1 Physical optics
#
# ### Example 1 and Figure 1
#
# For $Q = -(1 + x^8)$, the WKB formula is exact for $\tilde Q = Q + \varepsilon^2Q_2$. Figure 1 shows
# $Q_2$, which does not depend on $\varepsilon$ or on the boundary values.

# %% alt="Figure 1. Q2 is flat and zero in the middle of the interval, with a dip almost to minus 3 toward each end."
Q, eps = "-(1 + x^8)", 1 / 8
y = wkb.approximate(Q, eps, (-1, 1), boundary=(2, 1))
x = points((-1, 1), 801)
Q2 = y.perturbation(x) / eps**2

figure, axes = panels("$Q_2(x)$")
draw(x, Q2, axes)
save(figure, "fig01_perturbation")

# %%
assert np.allclose(Q2, 2 * x**6 * (3 * x**8 - 7) / (x**8 + 1) ** 2, rtol=0, atol=1e-9)
assert abs(Q2).max() < 3
beside(
    ("Q₂", "2x⁶(3x⁸ − 7)/(x⁸ + 1)²", "the same"),
    ("max |Q₂|", "under 3", f"{abs(Q2).max():.3f}"),
)

# %% [markdown]
# On its way to this $Q_2$, the example reverses the sign of $Q$ in the residual, and that of $Q_2$ in
# $\tilde Q$. Theorem 1 has them right.
#
# [Lesson 1](01_physical_optics.ipynb) · [audit](audit/1_physical_optics.ipynb#Example-1) ·
# [report](../docs/reproduction.md#example-1-and-figure-1) · Figure 1 as
# [PDF](../figures/fig01_perturbation.pdf) and [CSV](../figures/fig01_perturbation.csv)
#
# ### Theorem 1
#
# The same is true of any smooth $Q$ without a zero. We leave $Q$ undetermined, combine the two WKB
# solutions, and compute the relative residual $\varepsilon^2y''/y - Q$.

# %%
Q, eps = sp.Function("Q")(symbolic.x), symbolic.eps
c1, c2 = sp.symbols("c1 c2")
plus, minus = symbolic.physical_optics(Q)
residual = sp.expand(symbolic.relative_residual(c1 * plus + c2 * minus, Q))
residual

# %%
q, q1, q2 = (Q.diff(symbolic.x, k) for k in range(3))
assert residual == sp.expand(eps**2 * (5 * (q1 / (4 * q)) ** 2 - q2 / (4 * q)))
beside(("Q̃ − Q", "ε²(5(Q′/4Q)² − Q″/4Q)", "the same"))

# %% [markdown]
# One line of the paper's proof lacks a logarithm, which does not affect the theorem.
#
# [Lesson 1](01_physical_optics.ipynb) · [audit](audit/1_physical_optics.ipynb#Theorem-1) ·
# [report](../docs/reproduction.md#theorem-1)
#
# ## §2.2 Green's functions
#
# ### Example 2 and Figure 2
#
# Figure 2 shows the solution of Example 1 with $y(-1) = 2$ and $y(1) = 1$, and its Green's function
# $G(x, \xi)$. The contours are dashed where $G$ is negative.

# %% alt="Figure 2. A wave of under three wavelengths, and a contour map of G that is a chequerboard of hills and hollows."
Q, eps = "-(1 + x^8)", 1 / 8
y = wkb.approximate(Q, eps, (-1, 1), boundary=(2, 1))
x = np.linspace(-1, 1, 201)

figure, (left, right) = panels("$y$", r"$\xi$")
draw(x, y(x), left)
contours(x, y.green(x, x[:, None]), [-8, -5, -3, 0, 3, 5, 8], right)
save(figure, "fig02_green")

# %%
wider = wkb.approximate(Q, eps, (-2, 2), boundary=(2, 1))
assert wider.backward_error < 3 * eps**2

# G is infinite at an eigenvalue, so we measure the orders midway between eigenvalues.
midway = wkb.phase_integral(Q, (-1, 1)).allowed / (np.pi * np.array([14.5, 56.5]))
waves = [wkb.approximate(Q, e, (-1, 1), boundary=(2, 1)) for e in midway]
heights = [abs(wave.green(x, x[:, None])).max() for wave in waves]
errors = [wave.error_estimate for wave in waves]
assert np.allclose([order(midway, heights), order(midway, errors)], [-1, 1], atol=0.05)
beside(
    ("max |Q₂| on [−2, 2]", "at most 3", f"{wider.backward_error / eps**2:.3f}"),
    ("order of max |G| in ε", "−1", f"{order(midway, heights):.1f}"),
    ("order of the forward error", "1", f"{order(midway, errors):.1f}"),
)

# %% [markdown]
# The text has $\varepsilon = 1/13$ and the caption $1/8$. We follow the caption, whose contour levels
# fit. Example 1 has the two boundary values the other way round. The example's integral for the
# error should run to the end of the interval, and not to $x$. Our $G$ has a jump of
# $+1/\varepsilon^2$ in its slope, and the paper's has $-1/\varepsilon^2$, so hills and hollows may be
# swapped in the paper's picture.
#
# [Lesson 2](02_greens_function.ipynb) ·
# [audit](audit/2_greens_function.ipynb#Which-problem-G-belongs-to) ·
# [report](../docs/reproduction.md#example-2-and-figure-2) · Figure 2 as
# [PDF](../figures/fig02_green.pdf), and as CSV: [(a)](../figures/fig02_green_a.csv),
# [(b)](../figures/fig02_green_b.csv)
#
# ## §2.3 Iterative WKB
#
# ### Example 3 and Figure 3
#
# Subtracting $\varepsilon^2Q_2$ from $Q$ beforehand leaves a change of order $\varepsilon^4$. Figure 3
# shows $\tilde Q - Q$ for $Q = 1 + x^2$ and $1 + x^8$, with no such step ($N = 0$) and with one
# ($N = 1$). **The circles are the
# authors' own points,** from their Maple worksheets ([source and licence](authors/README.md)). We
# have none for panel (d), and the saved figure leaves them out.

# %% alt="Figure 3. Four panels of the change in Q, each with curves for three values of epsilon. In the first three panels the authors' points, drawn as circles, lie on our curves."
x = points((-1, 1), 801)
figure, axes = panels(*[r"$\tilde{Q} - Q$"] * 4)
cases = [("1 + x^2", 0), ("1 + x^8", 0), ("1 + x^2", 1), ("1 + x^8", 1)]
for panel, (Q, N) in zip(axes, cases, strict=True):
    for n, style, colour in ((5, "-", RED), (8, "--", BLUE), (13, "-.", BLACK)):
        y = wkb.approximate(Q, 1 / n, (-1, 1), boundary=(1, 1), iterations=N)
        panel.plot(x, y.perturbation(x), style, color=colour, label=f"ε = 1/{n}")
    panel.set_title(f"{panel.get_title()} $Q = {Q}$, $N = {N}$")
figure.legend(handles=list(panel.lines), loc="outside lower center", ncols=3)
save(figure, "fig03_iteration")

for panel, name in zip(axes, ["fig3a", "fig3b", "fig3c"], strict=False):
    theirs = np.hstack(list(authors_curves(name).values()))
    panel.plot(*theirs[:, abs(theirs[0]) <= 1], "o", color="0.3", fillstyle="none", ms=3, mew=0.4)


# %%
def gap(name, Q, N):
    """How far our curves are from the authors' points, as a share of a curve's height."""
    def ours(eps, x):
        return wkb.approximate(Q, eps, (x[0], x[-1]), boundary=(1, 1), iterations=N).perturbation(x)
    return gap_to_authors(name, ours)


gaps = [gap("fig3a", "1 + x^2", 0), gap("fig3b", "1 + x^8", 0), gap("fig3c", "1 + x^2", 1)]
assert max(gaps) < 1e-8

Q2 = values(symbolic.q2("1 + x^2"), x)
Q4 = values(symbolic.residual_series("1 + x^2", iterations=1) / symbolic.eps**4, x)
expanded = Q4 + Q2**2 / (4 * (1 + x**2))  # the text expands the phase, which adds this term
assert np.allclose(Q2, (3 * x**2 - 2) / (4 * (x**2 + 1) ** 2))
assert np.allclose(Q4, (36 * x**4 - 90 * x**2 + 9) / (8 * (x**2 + 1) ** 5))
assert np.allclose(expanded, (297 * x**4 - 732 * x**2 + 76) / (64 * (x**2 + 1) ** 5))
beside(
    ("panels (a) to (c)", "the authors' points", "the same, to 1e-8"),
    ("Q₂ for 1 + x²", "(3x² − 2)/(4(x² + 1)²)", "the same"),
    ("Q₄, in the caption", "(36x⁴ − 90x² + 9)/(8(x² + 1)⁵)", "the same"),
    ("Q₄, in the text", "(297x⁴ − 732x² + 76)/(64(x² + 1)⁵)", "the same"),
)

# %% [markdown]
# Both forms of $Q_4$ are right: the text expands the phase in $\varepsilon$, and the caption does
# not. The caption misplaces a bracket in $Q_2$, as $3(x^2 - 2)$.
#
# [Lesson 3](03_iterated_wkb.ipynb) · [audit](audit/3_iteration.ipynb#Example-3-and-Figure-3) ·
# [report](../docs/reproduction.md#example-3-and-figure-3) · Figure 3 as
# [PDF](../figures/fig03_iteration.pdf), and as CSV: [(a)](../figures/fig03_iteration_a.csv),
# [(b)](../figures/fig03_iteration_b.csv), [(c)](../figures/fig03_iteration_c.csv),
# [(d)](../figures/fig03_iteration_d.csv)
#
# ### Theorem 2
#
# For any $Q$, one step leaves the relative residual $\varepsilon^4K/(4096\,Q^6\hat Q^2)$, where
# $\hat Q = Q - \varepsilon^2Q_2$. The theorem gives $K$ by two polynomials, $K_1$ and $K_2$, in $Q$
# and its derivatives. We derive $K$ for an undetermined $Q$, and type those two as printed.

# %%
Q, eps = sp.Function("Q")(symbolic.x), symbolic.eps
q, q1, q2, q3, q4 = names = sp.symbols("Q Q' Q'' Q''' Q''''")
short = {Q.diff(symbolic.x, k): name for k, name in enumerate(names)}
K = symbolic.iterated_residual(Q, 1) * 4096 * Q**6 * symbolic.iterate(Q, 1) ** 2 / eps**4
K = sp.expand(sp.cancel(K.xreplace(short)))

K1 = 8*q**6*q4 - 56*q**5*q1*q3 - 36*q**5*q2**2 + 216*q**4*q1**2*q2 - 135*q**3*q1**4
K2 = (
    -288*q**3*q2**3 + 468*q**2*q1**2*q2**2 + 64*q**4*q2*q4 + 272*q**3*q1*q2*q3 - 540*q*q1**4*q2
    - 80*q**4*q3**2 - 80*q**3*q1**2*q4 - 40*q**2*q1**3*q3 + 225*q1**6
)
assert K == sp.expand(-(32 * K1 + eps**2 * K2))
beside(("K₁ and K₂", "as typed in this cell", "the same"), ("K", "K₁ + ε²K₂", "−(32K₁ + ε²K₂)"))

# %% [markdown]
# Our $K$ differs from the theorem's statement by a sign and a factor, but the paper's own proof has
# our form. The statement also drops a minus sign from its second solution, and a factor $y$ from
# the residual.
#
# [Lesson 3](03_iterated_wkb.ipynb) · [audit](audit/3_iteration.ipynb#Theorem-2) ·
# [report](../docs/reproduction.md#theorem-2)
#
# ### Algorithm 1
#
# Start from $P_0 = Q$, and put $P_{k+1} = Q - \varepsilon^2Q_2[P_k]$, where $Q_2[P]$ is Theorem 1's
# term for $P$. The WKB formula for $P_N$ should have a backward error of order $\varepsilon^{2N + 2}$.

# %% alt="The backward error for 1 plus x squared against epsilon, on log scales. The lines for no, one and two steps have slopes 2, 4 and 6."
Q, epsilons = "1 + x^2", np.geomspace(0.01, 0.04, 5)
errors = {}
for N in (0, 1, 2):
    runs = [wkb.approximate(Q, eps, (-1, 1), boundary=(1, 1), iterations=N) for eps in epsilons]
    errors[f"N = {N}"] = [y.backward_error for y in runs]
draw(epsilons, errors, scale="loglog", xlabel=r"$\varepsilon$", ylabel="backward error")

# %%
orders = [order(epsilons, sizes) for sizes in errors.values()]
assert np.allclose(orders, [2, 4, 6], atol=0.05)
beside(("order for N = 0, 1, 2", "2, 4, 6", ", ".join(f"{p:.1f}" for p in orders)))

# %% [markdown]
# [Lesson 3](03_iterated_wkb.ipynb) · [audit](audit/3_iteration.ipynb#Algorithm-1) ·
# [report](../docs/reproduction.md#algorithm-1)
#
# ### Example 4
#
# One step for $Q = -(1 + x^8)$ leaves $\varepsilon^4Q_4$, to leading order. If $\varepsilon$ is large,
# the step makes a zero in $Q - \varepsilon^2Q_2$: a *spurious turning point*.

# %% alt="Q4 for Example 4 is zero in the middle, and toward each end rises to 9, falls to minus 33 and comes back to 12."
Q, x = "-(1 + x^8)", points((-1, 1))
Q4 = values(symbolic.residual_series(Q, iterations=1) / symbolic.eps**4, x)
draw(x, Q4, ylabel="$Q_4(x)$")

# %%
printed = -3 * x**4 * (75 * x**24 - 749 * x**16 + 581 * x**8 - 35) / (x**8 + 1) ** 5
assert np.allclose(Q4, printed) and abs(Q4).max() < 35
onset = (values(symbolic.q2(Q), x) / values(Q, x)).max() ** -0.5
beside(
    ("Q₄", "as typed in this cell", "the same"),
    ("max |Q₄|", "under 35", f"{abs(Q4).max():.1f}"),
    ("ε of the first spurious turning point", "about 0.664", f"{onset:.4f}"),
)

# %% [markdown]
# [Lesson 3](03_iterated_wkb.ipynb) · [audit](audit/3_iteration.ipynb#Example-4) ·
# [report](../docs/reproduction.md#example-4)
#
# ## §2.4 The comparison with the textbook series
#
# ### Standard WKB
#
# If the exponent is continued to $S_2$ or $S_3$, the two solutions have different residuals, so their
# sum solves no nearby equation of the same kind. We find the power of $\varepsilon$ at which they
# differ, for $Q = x$. The audit does so for any $Q$.

# %%
Q, eps, powers = "x", symbolic.eps, {}
for n in (2, 3):
    plus, minus = (sp.expand(symbolic.standard_residual(Q, n, branch)) for branch in (1, -1))
    powers[n] = plus.leadterm(eps)[1], (plus - minus).leadterm(eps)[1]

assert powers == {2: (3, 3), 3: (4, 5)}
beside(
    ("through S₂", "order 3, differing at 3", "order {}, differing at {}".format(*powers[2])),
    ("through S₃", "order 4, differing at 5", "order {}, differing at {}".format(*powers[3])),
)

# %% [markdown]
# The paper's term in $\varepsilon^5$ has the sign that belongs to the other solution.
#
# [Lesson 4](04_standard_wkb.ipynb) · [audit](audit/4_standard_wkb.ipynb#The-residual-through-S2) ·
# [report](../docs/reproduction.md#standard-wkb)
#
# ## §3 A hybrid method
#
# ### The hybrid method for cosh x
#
# The method replaces $\sqrt Q$ by a Chebyshev series $f$, whose integral $F$ is easy. That is how
# `wkb.approximate` works. For $Q = \cosh x$ and $y(\pm1) = 1$, the solution has two boundary layers.
# The paper names no $\varepsilon$ here, so we take that of its next example.

# %% alt="The solution for cosh x drops from 1 at either end to almost nothing between, and WKB covers the true curve."
Q, eps = "cosh(x)", 1 / 21
y = wkb.approximate(Q, eps, (-1, 1), boundary=(1, 1))
true = wkb.solve(Q, eps, (-1, 1), boundary=(1, 1))
x = points((-1, 1))
draw(x, {"true": true(x), "WKB": y(x)}, ylabel="$y$")

# %%
f = Chebyshev.interpolate(lambda x: np.sqrt(np.cosh(x)), 24)
F = f.integ(lbnd=0)
width = 1 - x[y(x) < 1 / np.e].max()
beside(
    ("coefficient of T₀ in f", "1.12193597495626", f"{f.coef[0]:.12f}"),
    ("coefficient of T₂ in f", "0.121038841819815", f"{f.coef[2]:.12f}"),
    ("coefficient of T₁ in F", "1.06141655404635", f"{F.coef[1]:.12f}"),
    ("width of a layer", "O(ε)", f"{width / eps:.1f} ε"),
)

# %% [markdown]
# The audit checks every printed digit of all thirteen coefficients. The paper's rule for $\int T_1$
# should divide by 4 and not by 2, but its results do not use that rule.
#
# [Lesson 5](05_hybrid_method.ipynb) · [audit](audit/5_hybrid_method.ipynb#The-Chebyshev-series) ·
# [report](../docs/reproduction.md#the-hybrid-method-for-cosh-x)
#
# ### Example 5 and Figure 4
#
# With $Q = -\cosh x$ and $y(\pm1) = 1$, the same series give a wave.

# %% alt="Figure 4. A symmetric wave with a trough at x = 0, of height about 1.5."
Q, eps = "-cosh(x)", 1 / 21
y = wkb.approximate(Q, eps, (-1, 1), boundary=(1, 1))
x = points((-1, 1), 801)

figure, axes = panels("$y$")
draw(x, y(x), axes)
save(figure, "fig04_hybrid")

# %%
beside(
    ("c₁ = c₂, which is y(0)/2", "0.743437", f"{y(0) / 2:.7f}"),
    ("backward error", "O(ε²)", f"{y.backward_error / eps**2:.2f} ε²"),
)

# %% [markdown]
# Our constant has the paper's digits and the opposite sign. The picture shows that $y(0) < 0$.
#
# [Lesson 5](05_hybrid_method.ipynb) · [audit](audit/5_hybrid_method.ipynb#Example-5) ·
# [report](../docs/reproduction.md#example-5-and-figure-4) · Figure 4 as
# [PDF](../figures/fig04_hybrid.pdf) and [CSV](../figures/fig04_hybrid.csv)
#
# ### Example 6 and Figure 5
#
# **This example reproduces in part: the method works, but three quoted values differ from ours.**
# The potential is a double well $W$, whose square root has no elementary integral. Figure 5 shows $W$, and
# the change that WKB makes to it at $\varepsilon = 1/89$.

# %% alt="Figure 5. The double well, between 1 and 2, and the change in it, which has a like shape and reaches 7e-4 at the ends."
W, eps = "(38 - 96x^2 + 240x^4 - 128x^6)/27", 1 / 89
y = wkb.approximate(W, eps, (-1, 1), boundary=(1, 1))
x = points((-1, 1), 801)

figure, (left, right) = panels("$W(x)$", r"$\varepsilon^2 Q_2(x)$")
draw(x, values(W, x), left)
draw(x, y.perturbation(x), right)
save(figure, "fig05_double_well")

# %%
grown = wkb.approximate(W, 1 / 8, (-1, 1), initial=(1, 0), x0=0)  # y(0) = 1 and y′(0) = 0
share = abs(grown.perturbation(x) / values(W, x)).max()
assert share < 0.05 and y(0) < 1e-40
beside(
    ("ε = 1/8: max |Q̃ − Q|/Q", "under 5%", f"{share:.2%}"),
    ("ε = 1/8: y(±1)", "over 1e4", f"{grown(1):.0f} (differs)"),
    ("ε = 1/89: orders of magnitude in y", "over 40", f"{-np.log10(y(0)):.1f}"),
    ("ε = 1/89: y(0)", "about 1e-42", f"{y(0):.2e} (differs)"),
    ("ε = 1/89: max |ε²Q₂|", "under 6e-4", f"{y.backward_error:.2e} (differs)"),
)

# %% [markdown]
# Our $y(\pm1)$ is under half of the paper's, and our $y(0)$ is about 70 times smaller. The true
# solution agrees with ours in both. Our $\max|\varepsilon^2Q_2|$ is exactly $16/23763$, which is
# 12% over the paper's bound; that bound does hold for the change *relative* to $W$. The paper
# returns to this potential [later](#Example-6-again), and there too our values differ.
#
# [Lesson 6](06_double_well.ipynb) · [audit](audit/5_hybrid_method.ipynb#Example-6) ·
# [report](../docs/reproduction.md#example-6-and-figure-5) · Figure 5 as
# [PDF](../figures/fig05_double_well.pdf), and as CSV: [(a)](../figures/fig05_double_well_a.csv),
# [(b)](../figures/fig05_double_well_b.csv)
#
# ### The kink of Figure 6
#
# The first example in Chebfun has $Q = -(1 + |x|)$, and the solution
# $y = |Q|^{-1/4}\cos(S/\varepsilon)$, where $S = \int_{-1}^x\sqrt{|Q|}$. So at $x = -1$, $y$ has the
# value and the slope of $|Q|^{-1/4}$.

# %% alt="Figure 6. A dense wave, and its residual, whose envelope peaks just under 6e-6 at x = 0."
Q, eps = "-(1 + |x|)", 1 / 233
y = wkb.approximate(Q, eps, (-1, 1), initial=(2**-0.25, 2**-0.25 / 8))
x = np.linspace(-1, 1, 4001)

figure, (left, right) = panels("$y$", "residual of $y$")
left.plot(x, y(x), linewidth=0.35)
right.plot(x, y.residual(x), color=RED, linewidth=0.35)
save(figure, "fig06_kink")

# %%
largest = abs(y.residual(x)).max()
assert largest < 6e-6
((_, mass),) = y.kinks
beside(
    ("residual, away from x = 0", "on a scale of ±6e-6", f"within ±{largest:.1e}"),
    ("point mass in Q̃ − Q at x = 0", "not given", f"{mass / eps**2:.2f} ε²"),
)

# %% [markdown]
# The paper calls this residual uniformly small. That holds except at the kink, where $Q''$ has a
# delta function that no plot of samples can show. The paper's §4 does warn of places where $Q$ is
# not differentiable.
#
# [Lesson 7](07_kinks.ipynb) · [audit](audit/6_chebfun_examples.ipynb#The-kink-of-Figure-6) ·
# [report](../docs/reproduction.md#the-kink-of-figure-6) · Figure 6 as
# [PDF](../figures/fig06_kink.pdf), and as CSV: [(a)](../figures/fig06_kink_a.csv),
# [(b)](../figures/fig06_kink_b.csv)
#
# ### The single iteration of Figure 7
#
# For the problem of Example 5, the plain solution $y_0$ less the once-iterated $y_1$ estimates the
# error of $y_0$. (The paper calls them $y$ and $y_4$.)

# %% alt="Figure 7. The difference of the two solutions is a wave of height 0.007, and the iterated residual swings between minus 1.4e-6 and 1.7e-6."
Q, eps = "-cosh(x)", 1 / 21
y0, y1 = (wkb.approximate(Q, eps, (-1, 1), boundary=(1, 1), iterations=N) for N in (0, 1))
x = np.linspace(-1, 1, 4001)

figure, (left, right) = panels("$y_0 - y_1$", "residual of $y_1$")
left.plot(x, y0(x) - y1(x))
right.plot(x, y1.residual(x), color=RED)
save(figure, "fig07_iterated_hybrid")

# %%
lowest, highest = y1.residual(x).min(), y1.residual(x).max()
assert -1.5e-6 < lowest and highest < 2e-6
true = wkb.solve(Q, eps, (-1, 1), boundary=(1, 1))
estimate, error = abs(y0(x) - y1(x)).max(), abs(y0(x) - true(x)).max()
beside(
    ("residual of y₁", "on a scale of −1.5e-6 to 2e-6", f"{lowest:.1e} to {highest:.1e}"),
    ("max |y₀ − y₁|", "estimates the error", f"{estimate:.2e}; the error is {error:.2e}"),
)

# %% [markdown]
# [Lesson 8](08_iterated_hybrid.ipynb) ·
# [audit](audit/6_chebfun_examples.ipynb#The-single-iteration-of-Figure-7) ·
# [report](../docs/reproduction.md#the-single-iteration-of-figure-7) · Figure 7 as
# [PDF](../figures/fig07_iterated_hybrid.pdf), and as CSV:
# [(a)](../figures/fig07_iterated_hybrid_a.csv), [(b)](../figures/fig07_iterated_hybrid_b.csv)
#
# ### Example 6 again
#
# After its listing, the paper quotes two residuals for the double well at $\varepsilon = 1/21$. It
# gives neither the sign of $Q$ nor the conditions, so we take $Q = -W$ and a cosine, as for the kink.

# %% alt="The sizes of the plain and the iterated residual for the double well, on a log scale. Each is mostly far above the level that the paper quotes, which is drawn as a dashed line."
Q, eps = "-(38 - 96x^2 + 240x^4 - 128x^6)/27", 1 / 21
y0, y1 = (wkb.approximate(Q, eps, (-1, 1), initial=(2**-0.25, 0), iterations=N) for N in (0, 1))
x = np.linspace(-1, 1, 4001)

figure, axes = panels("size of the residual")
draw(x, {"plain": y0.residual(x), "iterated": y1.residual(x)}, axes, scale="log", ylim=(1e-7, 0.1))
quoted = axes.hlines([5e-4, 7e-7], -1, 1, colors=[BLUE, RED], linestyles="dashed")

# %%
beside(
    ("plain residual", "under 5e-4", f"{abs(y0.residual(x)).max():.1e} (differs)"),
    ("iterated residual", "under 7e-7", f"{abs(y1.residual(x)).max():.1e} (differs)"),
)

# %% [markdown]
# Our residuals are far above the paper's bounds, which are the dashed lines. The audit tries both
# signs, three kinds of conditions and up to 16 steps, and none meets them. At $\varepsilon = 1/100$
# we get nearly the printed pair, so the paper may have used that $\varepsilon$.
#
# [Lesson 8](08_iterated_hybrid.ipynb#Beside-the-paper) ·
# [audit](audit/6_chebfun_examples.ipynb#The-residuals-for-the-double-well) ·
# [report](../docs/reproduction.md#example-6-and-figure-5)
#
# ### Eight iterations and more
#
# The paper's listing iterates eight times for $Q = -\cosh x$, with $y(-1) = 1$ and $y(1) = 2$. More
# steps soon do worse, and the paper leaves open whether divergence or rounding is the cause. It
# thinks divergence probable.
# `wkb.certify` bounds the backward error of the iteration *without* rounding. Multiplying by
# $\max|y|$ bounds the residual.

# %% alt="The bound on the residual against the number of steps, on a log scale. It falls from 2e-2 to about 2e-10 at eleven steps, and then rises."
Q, eps, steps = "-cosh(x)", 1 / 10, np.arange(16)
y = wkb.approximate(Q, eps, (-1, 1), boundary=(1, 2))
height = abs(wkb.solve(Q, eps, (-1, 1), boundary=(1, 2))(x)).max()
bounds = np.array([wkb.certify(Q, eps, (-1, 1), iterations=N).upper * height for N in steps])
draw(steps, bounds, scale="log", xlabel="iterations $N$", ylabel="residual, without rounding")

# %%
plain = abs(y.residual(x)).max()
assert plain < 2.5e-2 and bounds[8] < 6e-10
beside(
    ("“backward error” for N = 0", "about 2.5e-2", f"{plain:.2e}, as a residual"),
    ("N = 8", "6e-10", f"{bounds[8]:.1e}"),
    ("N = 9", "about 5e-10", f"{bounds[9]:.1e}"),
    ("N = 10", "about 5e-10, but worse than for 9", f"{bounds[10]:.1e}"),
    ("the best N", "8 to 10", f"{bounds.argmin()}, without rounding"),
)

# %% [markdown]
# The sizes hold, if the first is read as the residual: $\max|\tilde Q - Q|$ itself is 2.5e-3.
# But the paper saw $N = 10$ do worse than $N = 9$, and without rounding it does
# better. So what the paper saw was most likely rounding, and divergence sets in a little later,
# after $N = 11$.
#
# [Lesson 8](08_iterated_hybrid.ipynb#Keep-going) ·
# [audit](audit/6_chebfun_examples.ipynb#The-listing-with-eight-iterations) ·
# [report](../docs/reproduction.md#eight-iterations-and-more)
#
# ### The quartic of Figure 8
#
# The last figure takes one step for $Q = -(1 + (x - \frac14)^4)$, with $y(0) = y(2) = 1$.

# %% alt="Figure 8. Four dense oscillations: the plain solution, its residual, its difference from the iterated solution, and the much smaller residual of that."
Q, eps = "-(1 + (x - 1/4)^4)", 1 / 161.5
y0, y1 = (wkb.approximate(Q, eps, (0, 2), boundary=(1, 1), iterations=N) for N in (0, 1))
x = np.linspace(0, 2, 4001)
curves = y0(x), y0.residual(x), y0(x) - y1(x), y1.residual(x)

figure, axes = panels("$y_0$", "residual of $y_0$", "$y_0 - y_1$", "residual of $y_1$")
for panel, curve, colour in zip(axes, curves, (BLUE, RED, BLUE, RED), strict=True):
    panel.plot(x, curve, color=colour, linewidth=0.35)
save(figure, "fig08_quartic")

# %%
for N, y in enumerate([y0, y1]):  # halving ε should divide the backward error by 4, or by 16
    half = wkb.approximate(Q, eps / 2, (0, 2), boundary=(1, 1), iterations=N)
    assert np.isclose(y.backward_error / half.backward_error, 2 ** (2 * N + 2), rtol=0.01)

_, before, forward, after = (abs(curve).max() for curve in curves)
beside(
    ("residual of y₀", "O(ε²)", f"{before:.1e} = {before / eps**2:.1f} ε²"),
    ("residual of y₁", "O(ε⁴)", f"{after:.1e} = {after / eps**4:.1f} ε⁴"),
    ("max |y₀ − y₁|", "about 1e-3", f"{forward:.1e}"),
)

# %% [markdown]
# The text misprints the equation, with $Q$ positive. We follow the caption, which fits the quoted
# error.
#
# [Lesson 8](08_iterated_hybrid.ipynb#Beside-the-paper) ·
# [audit](audit/6_chebfun_examples.ipynb#The-quartic-of-Figure-8) ·
# [report](../docs/reproduction.md#the-quartic-of-figure-8) · Figure 8 as
# [PDF](../figures/fig08_quartic.pdf), and as CSV: [(a)](../figures/fig08_quartic_a.csv),
# [(b)](../figures/fig08_quartic_b.csv), [(c)](../figures/fig08_quartic_c.csv),
# [(d)](../figures/fig08_quartic_d.csv)
#
# ### The cusp
#
# For $Q = 1 + |x - \frac14|^{1/2}$ with the same conditions, the paper's plain method answers and its
# iteration fails. It gives no $\varepsilon$ here, so we keep the last. The picture shows how $\tilde Q - Q$ grows toward the cusp.

# %% alt="The size of the change in Q against the distance from the cusp, on log scales: a nearly straight line that climbs without limit toward the cusp."
Q, eps = "1 + |x - 1/4|^(1/2)", 1 / 161.5
said = []  # the warnings and refusals of wkb
with messages(said.append):
    y = wkb.approximate(Q, eps, (0, 2), boundary=(1, 1))
    wkb.approximate(Q, eps, (0, 2), boundary=(1, 1), iterations=1)

away = np.geomspace(1e-6, 0.1, 101)
change = y.perturbation(1 / 4 + away)
draw(away, change, scale="loglog", xlabel="$x - 1/4$", ylabel=r"$|\tilde{Q} - Q|$")

# %%
power = order(away[:20], change[:20])
beside(
    ("residual at x = ¼", "apparently infinite", f"grows like |x − ¼|^({power:.1f})"),
    ("the iteration", "fails", "is refused" if said[-1].startswith("Refused") else "runs"),
)

# %% [markdown]
# `wkb` refuses to iterate on a cusp by design, which proves nothing. So the audit takes the step by
# algebra, and it fails there too.
#
# [Lesson 7](07_kinks.ipynb#Worse-than-a-kink) · [audit](audit/6_chebfun_examples.ipynb#The-cusp) ·
# [report](../docs/reproduction.md#the-cusp)
#
# ### The comparison with chebop
#
# The paper finds WKB's Green's function similar to that of `chebop`, a general solver in MATLAB. We
# take the problem of Example 2, and `wkb.solve` stands in for `chebop`.

# %% alt="The response to a push at 0.3, by WKB and by the full solver. The two waves have the same shape, and WKB's is about a tenth lower."
Q, eps = "-(1 + x^8)", 1 / 8
y = wkb.approximate(Q, eps, (-1, 1), boundary=(2, 1))
true = wkb.solve(Q, eps, (-1, 1), boundary=(2, 1))
x = np.linspace(-1, 1, 401)
draw(x, {"true": true.green(x, 0.3), "WKB": y.green(x, 0.3)}, ylabel="$G(x, 0.3)$")

# %%
G, true_G = y.green(x, x[:, None]), true.green(x, x[:, None])
beside(("the two G", "similar", f"within {abs(G - true_G).max() / abs(G).max():.0%}"))

# %% [markdown]
# The paper adds that WKB is much faster than `chebop`. Only MATLAB could check that.
#
# [Lesson 2](02_greens_function.ipynb) ·
# [audit](audit/2_greens_function.ipynb#Which-problem-G-belongs-to) ·
# [report](../docs/reproduction.md#the-comparison-with-chebop)
#
# ## §4 Concluding remarks
#
# ### The Langer formula
#
# Across a simple zero of $Q$, Langer's formula has the relative residual $\varepsilon^2R$, where
# $R = Q_2 - 5Q/(36(\int_0^x\sqrt Q)^2)$. The paper gives no example, so we take $Q = \sinh x$.

# %% alt="Langer's formula lies on the true solution, which oscillates left of x = 0 and decays to the right. Beside it, R is a smooth dip with no spike at the turning point."
Q, eps = "sinh(x)", 1 / 20
y = wkb.langer(Q, eps, (-1, 1), boundary=(1, 0))
true = wkb.solve(Q, eps, (-1, 1), boundary=(1, 0))

figure, (left, right) = panels("$y$", "$R(x)$")
draw(x, {"true": true(x), "Langer": y(x)}, left)
draw(x, y.perturbation(x) / eps**2, right, title="")

# %%
t = np.linspace(0.1, 1, 10)
S = np.array([wkb.phase_integral(Q, (0, end)).forbidden for end in t])
R = values(symbolic.q2(Q), t) - 5 * values(Q, t) / (36 * S**2)
assert np.allclose(y.perturbation(t), eps**2 * R, rtol=1e-6, atol=0)

iterated = wkb.langer(Q, eps, (-1, 1), boundary=(1, 0), iterations=1)
gain = f"{y.backward_error:.1e} falls to {iterated.backward_error:.1e}"
beside(("Q̃ − Q", "ε²R", "the same"), ("backward error, iterated once", "should improve", gain))

# %% [markdown]
# The paper also remarks that general solvers become unaffordable as $\varepsilon \to 0$. The audit
# [measures that](audit/7_concluding_remarks.ipynb#The-cost-of-a-general-solver), and it holds.
#
# [Lesson 9](09_turning_points.ipynb#One-formula-for-both-sides) ·
# [audit](audit/7_concluding_remarks.ipynb#The-Langer-formula) ·
# [report](../docs/reproduction.md#the-concluding-remarks)
#
# ## The numbers behind the figures
#
# Each CSV file has one line of headings. The first column is $x$, and each further column is a curve,
# to six digits of its largest value. For the contour map of Figure 2(b), each further column is $G$
# at the $\xi$ in its heading.
#
# ## Five potentials and a slider
#
# Here are five of the paper's potentials, each with the sign and the conditions of its example.
#
# **Try it.** Choose a potential, and drag $\varepsilon$ down. The change in $Q$ keeps its shape, and
# shrinks like $\varepsilon^2$. For the two waves with boundary values, the forward error also jumps
# near each eigenvalue.

# %%
problems = {
    "−(1 + x⁸)": ("-(1 + x^8)", {"boundary": (2, 1)}),
    "1 + x²": ("1 + x^2", {"boundary": (1, 1)}),
    "−cosh x": ("-cosh(x)", {"boundary": (1, 1)}),
    "the double well": ("(38 - 96x^2 + 240x^4 - 128x^6)/27", {"boundary": (1, 1)}),
    "−(1 + |x|)": ("-(1 + |x|)", {"initial": (2**-0.25, 2**-0.25 / 8)}),
}


def nearby(eps, left, right, potential):
    Q, conditions = problems[potential]
    y = wkb.approximate(Q, eps, (-1, 1), **conditions)
    true = wkb.solve(Q, eps, (-1, 1), **conditions)
    x = np.linspace(-1, 1, 2001)
    draw(x, {"true": true(x), "WKB": y(x)}, left, xlabel="$x$", ylabel="$y$")
    draw(x, y.perturbation(x), right, xlabel="$x$", title=r"the change $\tilde{Q} - Q$")
    print(f"Backward error {y.backward_error:.1e} = {y.backward_error / eps**2:.2f} ε²", end="")
    print(", besides the point mass at the kink." if y.kinks else ".", end=" ")
    print(f"Forward error {distance(y, true):.1e} of the largest |y|.")


# %% alt="For the chosen potential and epsilon, the WKB solution over the true one, beside the change in the potential for which WKB is exact." controls={"potential": "all"} tags=["nbval-ignore-output"]
slider(nearby, 1 / 8, (1 / 250, 1 / 5), potential=list(problems))
