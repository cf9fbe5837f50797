# %% [markdown]
# # 4. Standard against iterated WKB
#
# *Builds on lessons 1, 2 and 3.*
# *Reproduces the comparison in §2.4 of [the paper](the_paper.ipynb#Standard-WKB).*
#
# **Light crosses a slab of clear glass. Does our approximation let all of its energy through?**
# The electric field obeys $\varepsilon^2y'' = Q(x)\,y$, where $-Q$ is the square of the
# refractive index at depth $x$, and $2\pi\varepsilon$ is the wavelength in vacuum. Take
# $Q = -(1 + x^2)$, and waves so long that plain WKB is visibly wrong.

# %%
import numpy as np
import sympy as sp
from companion import compare, distance, draw, order_in_words, panels, points, rounded, values
from IPython.display import display
from scipy.interpolate import CubicSpline
from scipy.special import j0, j1

import wkb
from wkb import symbolic

# %% alt="WKB follows the true wave closely on the left, and slips a little after the middle. Beside it, the error grows there from 0.01 to 0.09."
Q, eps = "-(1 + x^2)", 1 / 3  # change these; keep Q a smooth, negative formula in quotes
y = wkb.approximate(Q, eps, (-2, 2), initial=(1, 0))
true = wkb.solve(Q, eps, (-2, 2), initial=(1, 0))
compare(y, true)

# %% [markdown]
# There are two ways to improve on that 6%. One is the iteration of
# [lesson 3](03_iterated_wkb.ipynb). The other, found in every textbook, is to put more terms in
# the exponent. We shall see that they are about equally accurate, and that only one of them
# conserves energy.
#
# **Try it.** The widget starts with one iteration. How small must $\varepsilon$ be for plain WKB,
# with none, to have the same backward error?

# %% alt="Four plots for the parabolic potential at the chosen epsilon and number of iterations: the solution over the true one; the potential that it solves; the backward error against epsilon; and the change in Q, which is gathered round x = 0." controls={"iterations": "all"} tags=["nbval-ignore-output"]
wkb.explore(Q, (-2, 2), eps=eps, initial=(1, 0), iterations=1, eps_range=(0.05, 0.45))

# %% [markdown]
# ## The standard series
#
# Continue the guess of [lesson 1](01_physical_optics.ipynb) as far as $S_n$:
#
# $$
# \begin{aligned}
# y &= e^f, \\
# f &= \frac{S_0}{\varepsilon} + S_1 + \varepsilon S_2 + \dots + \varepsilon^{n-1}S_n.
# \end{aligned}
# $$
#
# As before, $\varepsilon^2y''/y = \varepsilon^2(f'' + f'^2)$. Multiply out, and collect the powers
# of $\varepsilon$. The terms without $\varepsilon$ give $S_0' = \pm\sqrt Q$, the two branches. For
# $k \ge 1$, the terms in $\varepsilon^k$ cancel if
#
# $$
# 2S_0'S_k' + S_{k-1}'' + \sum_{j=1}^{k-1} S_j'\,S_{k-j}' = 0.
# $$
#
# Each equation gives one new $S_k'$ from the earlier ones. The case $k = 1$ gives the amplitude
# $|Q|^{-1/4}$ again. The case $k = 2$ contains $S_1'' + S_1'^2$, which is our old $Q_2$. The case
# $k = 3$ turns out to need no integration. So
#
# $$
# S_2' = \mp\frac{Q_2}{2\sqrt Q}, \qquad S_3 = \frac{Q_2}{4Q}.
# $$
#
# We have met these before. Expand the phase and the amplitude of the once-iterated formula, which
# is built on $P_1 = Q - \varepsilon^2Q_2$:
#
# $$
# \begin{gathered}
# \frac{\sqrt{P_1}}{\varepsilon} = \frac{\sqrt Q}{\varepsilon} - \varepsilon\,\frac{Q_2}{2\sqrt Q} + O(\varepsilon^3), \\
# \left(\frac{Q}{P_1}\right)^{1/4} = \exp\left(\varepsilon^2\frac{Q_2}{4Q} + O(\varepsilon^4)\right).
# \end{gathered}
# $$
#
# There are $S_2$ and $S_3$. **One iteration is worth two terms of the series.** The expanded form
# even has an advantage: $P_1$ has left the denominator, and the spurious turning points have gone
# with it.

# %% [markdown]
# ## A race at equal order
#
# So the fair contest is between one iteration and the series through $S_3$. First we turn the
# series into numbers. SymPy supplies the $S_k'$, and a spline integrates their sum.

# %%
x = points((-2, 2))


def standard(Q, eps, n, branch=1):
    """y and y′ at the points x, from the series through Sₙ."""
    slopes = symbolic.standard_terms(Q, n, branch)
    rate = sum(eps ** (k - 1) * values(slope, x) for k, slope in enumerate(slopes))  # y′/y
    y = np.exp(CubicSpline(x, rate).antiderivative()(x))
    return y, rate * y


# %% [markdown]
# Each contestant gives one travelling wave, with the same value and slope at the left end as the
# true solution.

# %%
n, N = 3, 1  # the last term of the series, and the number of iterations
epsilons = np.geomspace(1 / 40, 1 / 15, 4)
series, iterated = [], []
for e in epsilons:
    wave, slope = standard(Q, e, n)
    start = (wave[0], slope[0])
    exact = wkb.solve(Q, e, (-2, 2), initial=start)
    series.append(np.abs(wave - exact(x)).max() / np.abs(exact(x)).max())
    iterated.append(distance(wkb.approximate(Q, e, (-2, 2), initial=start, iterations=N), exact))

# %% alt="Forward error against epsilon, on log scales. The series through S3 and one iteration give two close parallel lines, with the iteration's slightly the lower."
for name, errors in (("series   ", series), ("iteration", iterated)):
    print(f"{name}  order {order_in_words(epsilons, errors)}, least error {rounded(errors[0])}")
curves = {f"series through $S_{n}$": series, f"iteration, $N = {N}$": iterated}
draw(epsilons, curves, scale="loglog", xlabel=r"$\varepsilon$", ylabel="forward error")

# %% [markdown]
# It is nearly a tie. Both errors have order $\varepsilon^3$: a residual of order $\varepsilon^4$,
# less the one power that [lesson 2](02_greens_function.ipynb) says a wave loses.

# %% [markdown]
# ## The two branches solve different equations
#
# The difference lies in what each answer *means*. Lesson 1 depended on one fact: both
# branches left the same relative residual, so both solved the same equation. Here are the two
# residuals of the series through $S_2$, for the simplest varying potential, $Q = x$.

# %%
for branch in (1, -1):
    display(symbolic.standard_residual("x", 2, branch))

# %% [markdown]
# The terms in $\varepsilon^3$ have opposite signs. Each branch still solves a nearby equation
# exactly, but not the *same* one, and a combination of the two solves neither. More terms only
# put off the trouble. Here is the order of the residual, without $S_3$ and with it:

# %%
orders = {}
for last in (2, 3):
    plus, minus = (sp.expand(symbolic.standard_residual("x", last, branch)) for branch in (1, -1))
    _, orders[last] = plus.leadterm(symbolic.eps)  # the lowest power of ε
    _, gap = (plus - minus).leadterm(symbolic.eps)
    print(f"through S{last}: order {orders[last]}, and the branches differ at order {gap}")

# %% [markdown]
# Changing the branch has the same effect as changing the sign of $\varepsilon$, so the branches
# differ in the odd powers. The iteration only ever uses $\varepsilon^2$. Its residual has no odd
# powers, and its branches cannot differ.
#
# Now for the energy. If $u$ and $v$ solve one equation $\varepsilon^2y'' = \tilde Qy$, their
# Wronskian $uv' - u'v$ is constant, because its derivative $uv'' - u''v$ is zero. For a
# travelling wave and its complex conjugate, which is the other branch, the Wronskian is
# proportional to the flow of energy. So we follow that across the glass. The iteration's
# solutions all solve one equation, so for it any two will do.

# %% alt="The Wronskian against x, which should stay at 1. For the series through S2 it dips 3% in the middle, through S3 it dips very slightly, and for one iteration it is flat."
flow = {}
for last in (2, 3):
    (u, du), (v, dv) = standard(Q, eps, last, 1), standard(Q, eps, last, -1)
    flow[f"through $S_{last}$"] = u * dv - du * v

# Start one solution at each end. If Q > 0, two from the same end would soon be alike to rounding.
u, v = (wkb.approximate(Q, eps, (-2, 2), initial=(1, 0), x0=end, iterations=1) for end in (-2, 2))
flow["one iteration"] = u(x) * v.derivative(x) - u.derivative(x) * v(x)
draw(x, {name: (w / w[0]).real for name, w in flow.items()}, ylabel="Wronskian, or flow of energy")

# %% [markdown]
# With the series through $S_2$, the flow sags by 3% in the middle of the slab: that glass absorbs
# light in some places and amplifies it in others. With $S_3$ the fault is much smaller, but it is
# still there. The iteration's flow is constant, because its answer is the exact field in a real
# piece of clear glass.

# %% [markdown]
# ## Equations with a first derivative
#
# Many equations arrive as $y'' + a(x)\,y' + b(x)\,y = 0$. Put
# $y = v\exp\left(-\frac12\int a\right)$ and differentiate twice. The terms in $v'$ cancel, which
# leaves our form:
#
# $$
# v'' + c\,v = 0, \qquad c = b - \frac{a^2}{4} - \frac{a'}{2}.
# $$
#
# This is the *Sturm transformation*. For example, a circular wave at distance $x$ from its centre
# has $a = 1/x$ and $b = k^2$. Then $y = v/\sqrt x$ and $c = k^2 + 1/(4x^2)$, so we take
# $\varepsilon = 1/k$ and $Q = -c/k^2$. One true solution is the Bessel function $J_0(kx)$.

# %% alt="WKB lies on the Bessel function J0, a ripple that fades slowly from radius 1 to 4. Beside it, the error oscillates and stays under a millionth."
k, r = 20, points((1, 4))
change = symbolic.sturm(1 / symbolic.x, k**2, x0=1)  # a and b
start = change.initial(j0(k), -k * j1(k))  # from y and y′ at x = 1 to v and v′
v = wkb.approximate(-change.c / k**2, 1 / k, (1, 4), initial=start)
ripple = v(r) / values(change.factor, r)

figure, (left, right) = panels("$y$", "WKB − true")
draw(r, {"true": j0(k * r), "WKB": ripple}, left)
draw(r, ripple - j0(k * r), right, title="the error")

# %% [markdown]
# The error is under $10^{-6}$. The backward error is now a change in $c$, which we may read as a
# change in $b$ with $a$ left alone. If you want only the numbers, you need not transform at all:
# `wkb.solve(-k**2, 1, (1, 4), damping="1/x", ...)` takes $a$ as it is.
# [Lesson 11](11_beyond_the_standard_form.ipynb) uses `damping=`.

# %% [markdown]
# ## Beside the paper
#
# This lesson is the paper's §2.4, and the expanded amplitude is what it calls *renormalised*. It
# writes $S_2$ with both signs, and its $\varepsilon^5$ term has the sign of the other branch
# ([audit](audit/4_standard_wkb.ipynb)). Its orders for the residual hold.

# %%
for last, found in orders.items():
    print(f"through S{last}: the paper says order {last + 1}; we find {found}")

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** For Airy's equation, $Q = x$ with $x > 0$, find $S_0$ to $S_3$. Show that the
#    decaying solution is $x^{-1/4}e^{-\zeta}\,(1 - 5/(72\zeta) + \dots)$, where
#    $\zeta = 2x^{3/2}/(3\varepsilon)$.
# 2. **Change a cell.** Which $n$ makes a fair race against $N = 2$? Predict the order of the
#    forward error, then run the race.
# 3. **A surprise.** A spherical wave has $a = 2/x$, twice the circular one's. Make that change,
#    and print `v.backward_error`. (Ignore the picture: $J_0$ is no longer the true solution.) Is
#    it larger or smaller than before? Why?
#
# [Worked answers](answers/04_standard_wkb.ipynb), also to "Try it".
#
# Next in the paper: [5. The hybrid method](05_hybrid_method.ipynb)
