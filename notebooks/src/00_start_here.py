# %% [markdown]
# # Start here
#
# These notebooks run the paper *Structured backward error for the WKB method* by R. M. Corless and
# N. Fillion ([arXiv:2412.00861](https://arxiv.org/abs/2412.00861)). You need not have read it.
#
# ## The idea
#
# The equation is always
#
# $$\varepsilon^2 y'' = Q(x)\,y, \qquad \varepsilon \text{ small}.$$
#
# Where the *potential* $Q$ is negative, solutions oscillate quickly; where it is positive, they grow
# and decay. The WKB formula, $y = |Q|^{-1/4} \exp(\pm\int\sqrt{Q}\,dx/\varepsilon)$, does not solve
# this equation. It does solve another one **exactly**:
#
# $$\varepsilon^2 y'' = \tilde Q(x)\,y, \qquad \tilde Q = Q + \varepsilon^2 Q_2, \qquad
# Q_2 = 5\left(\frac{Q'}{4Q}\right)^2 - \frac{Q''}{4Q}.$$
#
# So instead of asking how wrong the answer is, we can ask how far the question was changed. That
# distance, $\max|\tilde Q - Q|$, is the **backward error**. It can be computed without knowing the
# true solution, and compared with how well you know $Q$ in the first place.

# %%
import matplotlib.pyplot as plt

import wkb

y = wkb.approximate("-cosh(x)", eps=1 / 21, interval=(-1, 1), boundary=(1, 1))
y

# %% [markdown]
# The potential was changed by less than 0.0006. The **condition number** says how much a change in
# $Q$ can matter: the product of the two bounds the error in $y$, relative to its largest value. The
# **error estimate** is sharper, because it compares with a full-accuracy solve. Here are the solution and the change in the potential.

# %%
y.plot()
plt.show()

# %% [markdown]
# Since we know what the formula will add to $Q$, we can subtract it beforehand. Each such
# **iteration** gains a factor $\varepsilon^2$, times a constant that grows from step to step.

# %%
for N in range(4):
    y = wkb.approximate("-cosh(x)", 1 / 21, (-1, 1), boundary=(1, 1), iterations=N)
    print(f"{N} iterations: backward error {y.backward_error:.1e}")

# %% [markdown]
# ## Contents
#
# | notebook | the question | the paper's figures |
# |:--|:--|:--|
# | [01 Physical optics](01_physical_optics.ipynb) | Which problem does the WKB formula solve? | 1 (shows 2a) |
# | [02 The Green's function](02_greens_function.ipynb) | How much does the change in $Q$ matter? | 2 |
# | [03 Iterated WKB](03_iterated_wkb.ipynb) | Can the change be cancelled in advance? | 3 |
# | [04 Standard against iterated WKB](04_standard_wkb.ipynb) | Is that just the textbook series? | |
# | [05 The hybrid method](05_hybrid_method.ipynb) | What if the integral has no useful closed form? | 4 |
# | [06 A double well](06_double_well.ipynb) | Does it work across forty orders of magnitude? | 5 |
# | [07 Kinks](07_kinks.ipynb) | What if $Q$ is not smooth? | 6 |
# | [08 The iterated hybrid method](08_iterated_hybrid.ipynb) | How far can the iteration go? | 7, 8 |
# | [09 Turning points](09_turning_points.ipynb) | What if $Q$ passes through zero? | |
# | [10 Your own potential](10_your_own_potential.ipynb) | How do I solve my problem? | |
#
# Each notebook runs alone. Choose **Run ▸ Run All Cells** to bring its slider to life; until then
# you see a still picture of it.
#
# Two helpers appear throughout. `claim(...)` sets a statement of the paper beside our result, with a
# verdict. `pinned(value, "2.98")` stops the notebook if a computed value no longer rounds to those
# digits. All the verdicts are gathered in the [reproduction report](../docs/reproduction.md).
