# %% [markdown]
# # 3. Iterated WKB
#
# *Builds on lessons 1 and 2.*
# *Reproduces Examples 3 and 4, Figure 3 and Algorithm 1 of [the paper](the_paper.ipynb#Example-3-and-Figure-3).*
#
# **The formula always describes a slightly different string. Can we hand it the wrong string, so
# that it describes the right one?** An archer who knows the wind aims off. We know from
# [lesson 1](01_physical_optics.ipynb) that the formula will add $\varepsilon^2Q_2$ to the
# potential, so let us subtract that beforehand. Here is the string with density $1 + x^8$ again,
# first as it was and then with our aim corrected once.

# %%
import numpy as np
import sympy as sp
from companion import BLACK, BLUE, RED, compare, draw, panels, save
from companion.measures import messages, order_in_words, points, values

import wkb
from wkb import symbolic

# %% alt=["Plain WKB on the string: its crests fall visibly short of the true ones, and the error reaches 0.4.", "After one iteration the curve lies on the true one, and the error, of much the same shape, is ten times smaller."]
Q, eps = "-(1 + x^8)", 1 / 8  # change these; keep Q smooth, with no zero, and ε small
true = wkb.solve(Q, eps, (-1, 1), boundary=(2, 1))
compare(wkb.approximate(Q, eps, (-1, 1), boundary=(2, 1)), true)
compare(wkb.approximate(Q, eps, (-1, 1), boundary=(2, 1), iterations=1), true, "Iterated WKB")

# %% [markdown]
# The error falls from 10% to about 1%, and we have used nothing but the same formula.
#
# **Try it.** Step the iterations from 0 to 2, and watch the dot in the picture of backward error
# against $\varepsilon$. Then drag $\varepsilon$ down, and up. Is iterating always worth it?

# %% alt="Four plots for the string at the chosen epsilon and number of iterations: the solution over the true one; the potential that it solves; the backward error against epsilon, steeper with each iteration; and the change in Q, which is greatest near the ends." controls={"iterations": "all"} tags=["nbval-ignore-output"]
wkb.explore(Q, (-1, 1), eps=eps, boundary=(2, 1), iterations=1, eps_range=(0.01, 0.5))

# %% [markdown]
# ## Aiming off
#
# Build the WKB formula on any potential $P$ that we like. By lesson 1, it solves exactly the
# equation with
#
# $$
# \begin{gathered}
# \tilde Q = P + \varepsilon^2Q_2[P], \\
# Q_2[P] = 5\left(\frac{P'}{4P}\right)^2 - \frac{P''}{4P}.
# \end{gathered}
# $$
#
# A perfect aim would make $\tilde Q = Q$, which means $P = Q - \varepsilon^2Q_2[P]$. As a
# differential equation for $P$, this is harder than the one we began with. But the awkward term
# is small, so a rough $P$ will do to evaluate it. Start from $P_0 = Q$, and repeat:
#
# $$
# P_{n+1} = Q - \varepsilon^2\,Q_2[P_n]. \tag{1}
# $$
#
# After $N$ steps, build the formula on $P_N$. The steps take only derivatives, and there is just
# one integral, at the end.
#
# **What is the backward error now?** The formula built on $P_N$ has
#
# $$
# \begin{aligned}
# \tilde Q - Q &= P_N - \big(Q - \varepsilon^2Q_2[P_N]\big) \\
# &= P_N - P_{N+1}.
# \end{aligned}
# $$
#
# The error is exactly the step that we did not take.
#
# **How large is that step?** Subtract (1) for $n = N$ from (1) for $n = N - 1$:
#
# $$
# P_N - P_{N+1} = \varepsilon^2\,\big(Q_2[P_N] - Q_2[P_{N-1}]\big).
# $$
#
# If $P_N$ and $P_{N-1}$ differ by a smooth function of order $\varepsilon^{2N}$, so do their
# $Q_2$'s, and the next step has order $\varepsilon^{2N+2}$. The first step has order
# $\varepsilon^2$. So, by induction, $N$ iterations leave a backward error of order
# $\varepsilon^{2N+2}$.

# %% alt="Backward error against epsilon, on log scales: three straight lines, of slope 2 with no iteration, 4 with one, and 6 with two."
epsilons = np.geomspace(0.01, 0.04, 5)
errors = {}
for N in (0, 1, 2):
    solutions = [wkb.approximate(Q, e, (-1, 1), boundary=(2, 1), iterations=N) for e in epsilons]
    errors[f"N = {N}"] = sizes = [y.backward_error for y in solutions]
    print(f"N = {N}: order {order_in_words(epsilons, sizes)}")

draw(epsilons, errors, scale="loglog", xlabel=r"$\varepsilon$", ylabel="backward error")

# %% [markdown]
# ## One step, written out
#
# Take $Q = 1 + x^2$, for which the algebra is short. From $Q' = 2x$ and $Q'' = 2$,
#
# $$
# \begin{aligned}
# Q_2 &= \frac{5x^2}{4(1 + x^2)^2} - \frac{1}{2(1 + x^2)} \\
# &= \frac{3x^2 - 2}{4(1 + x^2)^2}.
# \end{aligned}
# $$
#
# The new potential is $P_1 = 1 + x^2 - \varepsilon^2Q_2$. The error that remains is
# $P_1 - P_2 = \varepsilon^4Q_4 + \dots$, and SymPy gives its leading term:

# %%
leading = symbolic.residual_series("1 + x^2", iterations=1)
leading

# %% [markdown]
# **Figure 3** shows all of $\tilde Q - Q$, before (top) and after (bottom) one step. Compare the
# vertical scales.

# %% alt="Four plots of the change in Q, each for epsilon = 1/5, 1/8 and 1/13. It is largest in the middle for 1 plus x squared, and near the ends for 1 plus x to the eighth. After one iteration it is smaller, and shrinks much faster with epsilon."
x = points((-1, 1), 801)
figure, axes = panels(*[r"$\tilde{Q} - Q$"] * 4)
cases = [("1 + x^2", 0), ("1 + x^8", 0), ("1 + x^2", 1), ("1 + x^8", 1)]
for panel, (potential, N) in zip(axes, cases, strict=True):
    for n, style in ((5, "-"), (8, "--"), (13, "-.")):
        example = wkb.approximate(potential, 1 / n, (-1, 1), boundary=(1, 1), iterations=N)
        colour = {5: RED, 8: BLUE, 13: BLACK}[n]
        panel.plot(x, example.perturbation(x), style, color=colour, label=f"ε = 1/{n}")
    panel.set_title(f"{panel.get_title()} $Q = {potential}$, $N = {N}$")
figure.legend(handles=list(panel.lines), loc="outside lower center", ncols=3)
save(figure, "fig03_iteration")

# %% [markdown]
# At $\varepsilon = 1/5$ the step gains a factor of about ten for $1 + x^2$, but only two for
# $1 + x^8$. An order tells us how the error shrinks with $\varepsilon$, and nothing of the
# constant in front. Each step takes two more derivatives of $Q$, and those of $x^8$ are large.
# For our string, $|Q_2|$ stays under 3, but $|Q_4|$ reaches 33.

# %% [markdown]
# ## Aiming off too far
#
# If $\varepsilon$ is large, $P_1 = Q - \varepsilon^2Q_2$ can reach zero although $Q$ does not.
# The amplitude $|P_1|^{-1/4}$ is then infinite at a place where the real string does nothing
# special. This is a *spurious turning point*. It first appears when
# $\varepsilon^2\max(Q_2/Q) = 1$, and beyond that `wkb` refuses the step.

# %%
ratio = values(symbolic.q2("-(1 + x^8)"), x) / -(1 + x**8)
print(f"it appears at ε = {ratio.max() ** -0.5:.4f}")

with messages():
    wkb.approximate("-(1 + x^8)", 0.7, (0, 1), boundary=(2, 1), iterations=1)

# %% [markdown]
# At such an $\varepsilon$ only half a wavelength fits on the whole string, so WKB would be poor in
# any case.

# %% [markdown]
# ## What to notice
#
# - Every iterate is again a WKB formula. So it is again the exact solution of a nearby problem,
#   and all of [lesson 2](02_greens_function.ipynb) applies to it.
# - We showed that the error falls as $\varepsilon \to 0$ with $N$ fixed. Whether it falls as
#   $N \to \infty$ with $\varepsilon$ fixed is another question, for
#   [lesson 8](08_iterated_hybrid.ipynb).

# %% [markdown]
# ## Beside the paper
#
# The iteration (1) is the paper's Algorithm 1, and its Theorem 2 gives the residual after one step
# for a general $Q$. That theorem and the caption of Figure 3 have small misprints
# ([audit](audit/3_iteration.ipynb)). The orders hold, and so do the values in its Example 4, which
# is our string. The formula below is that string's $Q_4$.

# %%
for N, sizes in enumerate(errors.values()):
    print(f"N = {N}: the paper says order {2 * N + 2}; we find {order_in_words(epsilons, sizes)}")
print(f"spurious turning point: the paper says about 0.664; we find {ratio.max() ** -0.5:.4f}")

Q4 = symbolic.residual_series("-(1 + x^8)", iterations=1) / symbolic.eps**4
print(f"max |Q₄|: the paper says under 35; we find {np.abs(values(Q4, x)).max():.1f}")
Q4

# %% [markdown]
# For $1 + x^2$, the caption of Figure 3 has the $Q_4$ that we found above, and Example 3 has
# another. The example avoids $\int\sqrt{P_1}$, which is not elementary, by expanding the root:
# $\sqrt{P_1} \approx \sqrt Q - \varepsilon^2Q_2/(2\sqrt Q)$. The second term adds to the exponent
# of the growing solution
#
# $$
# -\varepsilon\int_0^x\frac{Q_2}{2\sqrt Q}\,dx = \frac{\varepsilon\,x\,(x^2 + 6)}{24\,(1 + x^2)^{3/2}}.
# $$
#
# This shortcut is a further change to the problem. The square of the expanded root exceeds $P_1$
# by $\varepsilon^4Q_2^2/(4Q)$, so the relative residual now begins with

# %%
shortcut = symbolic.eps**4 * symbolic.q2("1 + x^2") ** 2 / (4 * (1 + symbolic.x**2))
sp.factor(leading + shortcut)

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** Carry out the iteration for $Q = -1/x^2$, with $x > 0$. What is $P_2$? Write
#    down the formula built on $P_1$, and compare it with the solutions $x^s$ of this Euler
#    equation.
# 2. **Change a cell.** In the second cell, try 0 to 3 iterations at each of $\varepsilon = 1/5$,
#    $1/8$ and $1/13$. Which count gives the least error in $y$ each time?
# 3. **A surprise.** Give a uniform string a ripple of 1%: `Q = "-(1 + sin(40x)/100)"`, with
#    $\varepsilon = 1/8$. Compare the formula, one iteration of it, and simply ignoring the
#    ripple. Explain the ranking.
#
# [Worked answers](answers/03_iterated_wkb.ipynb), also to "Try it".
#
# Next in the paper: [4. Standard against iterated WKB](04_standard_wkb.ipynb)
