# %% [markdown]
# # 0. Start here
#
# ## Three ways in
#
# - **The paper.** [One notebook](the_paper.ipynb) runs every example and figure of Corless and
#   Fillion's *Structured backward error for the WKB method*, in its order and beside its numbers.
# - **The course.** Fifteen lessons teach the WKB method from that paper's idea. Read on: this is
#   the first, and it ends with [two routes](#Two-routes) through the rest.
# - **The package.** `wkb` solves the equation for your own potential, and says how far to trust the
#   answer. [Lesson 10](10_your_own_potential.ipynb) is a template, and the
#   [interface](../docs/interface.md) is the manual.
#
# ## A pendulum
#
# **A pendulum swings while its string is slowly let out. Do the swings grow or shrink?** Let the
# length go steadily from 1 to 4 metres in about ten seconds. For small swings, the bob's sideways
# displacement obeys $d^2y/dt^2 = -(g/L)\,y$, just as it would for a fixed length $L$. Measure
# time by $x = t/T$, where $T$ is the time to let out one metre. Then $L = 1 + x$ metres, and
#
# $$
# \varepsilon^2 y'' = Q(x)\,y, \qquad Q = -\frac{1}{1 + x}.
# $$
#
# The number $\varepsilon = \sqrt{1\,\mathrm{m}/g}\,/\,T$ compares the time of a swing with the
# time over which the pendulum changes. Here it is $1/10$.
#
# Every lesson in this course is about that equation, with some *potential* $Q$ and a small
# $\varepsilon$. Where $Q < 0$ its solutions oscillate, and where $Q > 0$ they grow and decay. It
# seldom has a solution in elementary functions, but it has a famous approximate one, the **WKB
# formula**. For $Q < 0$ this is
#
# $$
# y \approx \frac{A}{|Q|^{1/4}} \cos\left(\frac1\varepsilon \int \sqrt{|Q|}\,dx + B\right),
# $$
#
# for any constants $A$ and $B$. Here it is, drawn over the true motion of a bob released from
# rest.

# %% alt="The pendulum's swings slow down and widen from 1 to 1.4, and the WKB curve lies on the true one. Beside them, the error oscillates and grows to about 0.012."
from companion import compare, distance

import wkb

Q, eps = "-1/(1 + x)", 1 / 10  # change these; keep Q negative
y = wkb.approximate(Q, eps, (0, 3), initial=(1, 0))  # the WKB formula, with y = 1 and y′ = 0
true = wkb.solve(Q, eps, (0, 3), initial=(1, 0))  # the solution, to full accuracy
compare(y, true)

# %% [markdown]
# The swings slow down, and they *widen*, like $|Q|^{-1/4} = L^{1/4}$. The angle $y/L$ shrinks,
# like $L^{-3/4}$. The formula tells us both at a glance, and is off by less than 1%.
#
# Something does stay fixed. The energy of the swing goes like $\omega^2$ times its width squared,
# where the frequency $\omega = \sqrt{g/L}$ goes like $|Q|^{1/2}$. The width squared goes like
# $|Q|^{-1/2}$, which is $1/\omega$, so the energy goes like $\omega$. **Energy divided by
# frequency stays nearly constant**, although both fall by half. This ratio is the *adiabatic
# invariant* of any oscillator that is changed slowly.
#
# **Try it.** Drag $\varepsilon$ down, to let the string out more slowly. What happens to the
# number of swings, and what to the error? How large can $\varepsilon$ be before the blue curve
# leaves the true one, in grey? The rest of this page explains the widget's other three pictures
# and its numbers. The [answer](answers/01_physical_optics.ipynb) is with those to lesson 1.

# %% [markdown] tags=["remove-cell"]
# In JupyterLab, choose **Run ▸ Run All Cells** first. Until then the widget is a still picture, or,
# in a lesson that you have run and saved before, the harmless message
# "Error displaying widget: model not found".

# %% alt="Four plots for the pendulum at the chosen epsilon: WKB over the true swing; the potential that WKB solves over the true one; the backward error, which falls with epsilon and falls faster when iterated; and the change in Q, which is negative and largest at the start." tags=["nbval-ignore-output"]
wkb.explore(Q, (0, 3), eps=eps, initial=(1, 0), eps_range=(0.01, 1))

# %% [markdown]
# ## The wrong answer, or the answer to another question?
#
# The WKB formula does not solve our equation. But it solves another one *exactly*:
#
# $$
# \begin{gathered}
# \varepsilon^2 y'' = \tilde Q(x)\,y, \qquad \tilde Q = Q + \varepsilon^2 Q_2, \\
# Q_2 = 5\left(\frac{Q'}{4Q}\right)^2 - \frac{Q''}{4Q}.
# \end{gathered}
# $$
#
# This is the starting point of *the paper* that these lessons follow: R. M. Corless and N.
# Fillion, *Structured backward error for the WKB method*
# ([arXiv:2412.00861](https://arxiv.org/abs/2412.00861)). It gives us two ways to judge the
# formula. The **forward error** is how far its answer is from the true one. The **backward
# error**, $\max|\tilde Q - Q|$, is how far its question is from ours. The backward error needs no
# true solution, and it has a physical meaning.
#
# For the pendulum, $\tilde Q = Q\,(1 + 3\varepsilon^2/(16L))$. The formula is the exact motion
# under a gravity that is too strong by at most 0.19%. Gravity varies more than that, by about
# 0.5%, between the equator and the poles. If you did not ask where on Earth the pendulum hangs,
# you have no reason to prefer the "true" curve.
#
# The widget's right half shows $\tilde Q$ over $Q$, and their difference. Its "error estimate" is
# the forward error, and at its lower left it plots the backward error against $\varepsilon$. The
# lines $N = 1$ and $N = 2$ are for an *iteration* that makes it smaller still, which is the
# subject of [lesson 3](03_iterated_wkb.ipynb).
#
# The **condition number** links the two errors. It says how much $y$ can change, relative to its
# largest value, for each unit of change in $Q$.

# %%
print(f"backward error    {y.backward_error:.1e}")
print(f"  divided by ε²   {y.backward_error / eps**2:.4f}; the paper says that it is O(ε²)")
print(f"condition number  {y.condition:.3g}")
print(f"their product     {y.backward_error * y.condition:.1e}")
print(f"forward error     {distance(y, true):.1e}")

# %% [markdown]
# The product is a first-order estimate of the worst that a change of this size could do, and here
# the actual error is six times smaller. It is not a guarantee: it holds only while the product is
# small, and it fails at a kink in $Q$, as [lesson 7](07_kinks.ipynb) shows.

# %% [markdown]
# ## Who were W, K and B?
#
# Gregor Wentzel, Hendrik Kramers and Léon Brillouin each used the formula in 1926, on
# Schrödinger's new equation. Harold Jeffreys had it in 1923, and Joseph Liouville and George
# Green in 1837, so you will also meet it as the WKBJ or the Liouville–Green approximation. For
# the classical account, read the chapter on it in either of these:
#
# - M. H. Holmes, *Introduction to Perturbation Methods* (Springer), the gentler of the two.
# - C. M. Bender and S. A. Orszag, *Advanced Mathematical Methods for Scientists and Engineers*
#   (Springer).
#
# These lessons are independent of the paper's authors. They work its examples and redraw its
# figures, but you need not have read it, or either book. One course on differential equations and
# a little Python are enough.

# %% [markdown] tags=["front-page"]
# ## Two routes
#
# Each route takes five days. Every lesson says at its top which others it builds on, and at its
# foot where each route goes next.
#
# ### A first course in WKB
#
# This is the usual syllabus of a course on asymptotics or quantum mechanics.
#
# | day | lesson | the question |
# |:--|:--|:--|
# | 1 | [1. Physical optics](01_physical_optics.ipynb) | Where does the formula come from, and when is it valid? |
# | 2 | [2. The Green's function](02_greens_function.ipynb) | How large is its error? |
# | | [6. A double well](06_double_well.ipynb) | What if the solution grows and decays? |
# | 3 | [9. Turning points](09_turning_points.ipynb) | What if $Q$ passes through zero? |
# | 4 | [12. Bound states](12_bound_states.ipynb) | Which energies can a well hold? |
# | 5 | [13. Tunnelling](13_tunnelling.ipynb) | How much gets through a barrier? |
#
# With more time, add lessons [3](03_iterated_wkb.ipynb) and [4](04_standard_wkb.ipynb) for the
# higher orders, and [7](07_kinks.ipynb) for reflection.
#
# ### The paper
#
# These lessons explain every example of the paper, and redraw its eight figures. For the results
# alone, a quarter of an hour with [the paper's notebook](the_paper.ipynb) is enough.
#
# | day | lesson | the question | figures |
# |:--|:--|:--|:--|
# | 1 | [1. Physical optics](01_physical_optics.ipynb) | Which problem does the formula solve? | 1 |
# | | [2. The Green's function](02_greens_function.ipynb) | How much does the change in $Q$ matter? | 2 |
# | 2 | [3. Iterated WKB](03_iterated_wkb.ipynb) | Can the change be cancelled in advance? | 3 |
# | | [4. Standard against iterated WKB](04_standard_wkb.ipynb) | Is that just the textbook series? | |
# | 3 | [5. The hybrid method](05_hybrid_method.ipynb) | How do I program it myself? | 4 |
# | | [6. A double well](06_double_well.ipynb) | Does it work across forty orders of magnitude? | 5 |
# | 4 | [7. Kinks](07_kinks.ipynb) | What if $Q$ is not smooth? | 6 |
# | | [8. The iterated hybrid method](08_iterated_hybrid.ipynb) | How far can the iteration go? | 7, 8 |
# | 5 | [9. Turning points](09_turning_points.ipynb) | Does the idea survive a zero of $Q$? | |
#
# Where one of our values differs from the paper's, "Beside the paper" says so. The evidence is in
# a separate audit, summed up in the [reproduction report](../docs/reproduction.md).
#
# ### After either
#
# [14. The nearby well](14_the_nearby_well.ipynb) carries the paper's idea to energy levels and
# tunnelling: which well does Bohr and Sommerfeld's rule solve exactly?
# [10. Your own potential](10_your_own_potential.ipynb) is a template for your problem.
# [11. Beyond the standard form](11_beyond_the_standard_form.ipynb) takes on damping, absorption,
# infinite ends and a varying mass.

# %% [markdown]
# ## How to use the lessons
#
# Each lesson runs alone, and all but this one and lesson 10 end with exercises and a link to
# worked answers. Change $Q$ and $\varepsilon$ freely, and run on; the text describes the original
# values. Until lesson 9, keep $Q$ away from zero, or `wkb.approximate` will refuse and say why.
# The `companion` module only draws and measures.
#
# These symbols keep their meaning throughout.
#
# | symbol | meaning |
# |:--|:--|
# | $S(x)$ | the *phase integral* $\int\sqrt{\lvert Q\rvert}\,dx$, from a stated point to $x$ |
# | $\phi(x)$ | the *phase* $\lvert S\rvert/\varepsilon$, in radians or in powers of $e$ |
# | $\Phi$ | the phase across a whole string or well |
# | $\theta$ | the phase across a whole barrier |
# | $S_0, S_1, \dots$ | the terms of WKB's exponent; $S_0$ is $\pm S$ or $\pm iS$ |
# | $\tilde Q$ | the potential for which an approximation is exact |
#
# Next: [1. Physical optics](01_physical_optics.ipynb)
