# %% [markdown]
# # 1. Physical optics
#
# *Builds on lesson 0.*
# *Reproduces Theorem 1, Example 1 and Figure 1 of [the paper](the_paper.ipynb#Example-1-and-Figure-1).*
#
# **What shape does a string take when you shake it, if it is heavier in some places than in
# others?** A string with tension $T$ and density $\rho(x)$ obeys $\rho\,u_{tt} = T u_{xx}$. In a
# steady vibration $u = y(x)\cos\omega t$, so $Ty'' = -\omega^2\rho\,y$. Measure $x$ in
# half-lengths $\ell$ of the string, and $\rho$ in units of its central value $\rho_0$:
#
# $$
# \begin{gathered}
# \varepsilon^2 y'' = Q(x)\,y, \\
# Q = -\rho, \qquad \varepsilon = \frac{\sqrt{T/\rho_0}}{\omega\ell}.
# \end{gathered}
# $$
#
# A small $\varepsilon$ means a high frequency, and short waves. Our string has $\rho = 1 + x^8$:
# nearly uniform in the middle, and twice as heavy at the ends. We shake its left end with
# amplitude 2 and its right end with amplitude 1.

# %%
import numpy as np
import sympy as sp
from companion import compare, distance, draw, panels, points, rounded, save, values

import wkb
from wkb import symbolic

# %% alt="The shaken string has under three wavelengths. WKB has their shape, but its crests are a tenth too low; beside it, the error is a wave of height 0.4."
Q, eps = "-(1 + x^8)", 1 / 8  # change these; keep Q a formula in quotes, with no zero
y = wkb.approximate(Q, eps, (-1, 1), boundary=(2, 1))
true = wkb.solve(Q, eps, (-1, 1), boundary=(2, 1))
compare(y, true)

# %% [markdown]
# The WKB formula has the shape right, and the height 10% off. That is with fewer than three
# wavelengths on the string, which is hardly "short waves".
#
# **Try it.** Drag $\varepsilon$ down. Does the gap between the curves close, and does it close
# steadily? Watch the picture of the change in $Q$ too: what happens to its size, and what to its
# shape?

# %% alt="Four plots for the string at the chosen epsilon: WKB over the true wave; the potential that WKB solves over the true one; the backward error against epsilon; and the change in Q, which is zero in the middle and dips near each end." tags=["nbval-ignore-output"]
wkb.explore(Q, (-1, 1), eps=eps, boundary=(2, 1), eps_range=(0.01, 0.25))


# %% [markdown]
# ## Why an exponential?
#
# If $Q$ is constant, the solutions are $y = \exp(\pm\sqrt Q\,x/\varepsilon)$. For $Q < 0$ the
# root is imaginary, and these are waves of length $2\pi\varepsilon/\sqrt{|Q|}$.
#
# If $Q$ varies, but hardly at all within one wavelength, cut the string into short stretches and
# treat $Q$ as constant on each. Crossing a stretch of length $\Delta x$ multiplies $y$ by
# $\exp(\sqrt Q\,\Delta x/\varepsilon)$. Multiplying these factors adds their exponents, and the
# sum is an integral: $y \approx \exp\left(\int\sqrt Q\,dx/\varepsilon\right)$.
#
# So although $y$ varies quickly, its *logarithm* should be simple: a smooth function divided by
# $\varepsilon$. We make that our guess, and allow for a correction:
#
# $$
# y = \exp\left(\frac{S_0(x)}{\varepsilon} + S_1(x)\right). \tag{1}
# $$

# %% [markdown]
# ## The formula, step by step
#
# **Differentiate.** For any $y = e^f$ we have $y' = f'y$ and $y'' = (f'' + f'^2)\,y$, so the
# exponential divides out. For the guess (1), $f = S_0/\varepsilon + S_1$, and
#
# $$
# \begin{aligned}
# \varepsilon^2\,\frac{y''}{y} = S_0'^2 &+ \varepsilon\,(S_0'' + 2S_0'S_1') \\
# &+ \varepsilon^2\,(S_1'' + S_1'^2).
# \end{aligned}
# $$
#
# We want the right side to be $Q$. It has three terms, and we have two functions to choose.
#
# **The first term gives the phase.** Set $S_0'^2 = Q$, so that $S_0 = \pm\int\sqrt Q\,dx$, as the
# short stretches suggested. The two signs are the two *branches*: waves that run left and right.
# Stopping here is called *geometrical optics*.
#
# **The second term gives the amplitude.** It vanishes if
#
# $$
# \begin{gathered}
# S_1' = -\frac{S_0''}{2S_0'} = -\frac{Q'}{4Q}, \\
# \text{so}\quad e^{S_1} = |Q|^{-1/4}.
# \end{gathered}
# $$
#
# This is conservation of energy. A wave of amplitude $A$ carries power in proportion to
# $\sqrt\rho\,A^2$. If none is reflected, $A$ must go like $\rho^{-1/4}$: the string moves less
# where it is heavy.
#
# **Combine the branches.** The result is the WKB formula, also called the approximation of
# *physical optics*:
#
# $$
# y = \frac{c_1\,e^{S_0/\varepsilon} + c_2\,e^{-S_0/\varepsilon}}{|Q|^{1/4}}. \tag{2}
# $$
#
# Write $S(x)$ for the *phase integral* $\int\sqrt{|Q|}\,dx$, taken from any convenient point. Then
# $S_0 = S$ where $Q > 0$, and $S_0 = iS$ where $Q < 0$.

# %% [markdown]
# ## An example by hand
#
# Take $Q = -(1 + x)^2$ on $[0, 1]$, with $y(0) = 1$ and $y(1) = 0$: a string shaken at one end and
# held at the other.
#
# **The phase and the amplitude.** The root is $\sqrt{|Q|} = 1 + x$, so $S = x + x^2/2$, measured
# from 0. The amplitude is $(1 + x)^{-1/2}$. With the *phase* $\phi = S/\varepsilon$, formula (2)
# is
#
# $$
# y = \frac{c_1\,e^{i\phi} + c_2\,e^{-i\phi}}{\sqrt{1 + x}}.
# $$
#
# **The constants.** At $x = 0$ the phase is 0, and at $x = 1$ it is $\Phi = 3/(2\varepsilon)$. So
# the two conditions say
#
# $$
# c_1 + c_2 = 1, \qquad c_1\,e^{i\Phi} + c_2\,e^{-i\Phi} = 0.
# $$
#
# Put $c_2 = 1 - c_1$ into the second, and use $e^{i\Phi} - e^{-i\Phi} = 2i\sin\Phi$:
#
# $$
# c_1 = -\frac{e^{-i\Phi}}{2i\sin\Phi}, \qquad c_2 = \frac{e^{i\Phi}}{2i\sin\Phi}.
# $$
#
# **The answer.** The constants are complex conjugates, so $y$ is real:
#
# $$
# y = \frac{\sin(\Phi - \phi)}{\sqrt{1 + x}\,\sin\Phi}. \tag{3}
# $$
#
# If we are given $y(0)$ and $y'(0)$ instead, only the second condition changes. Differentiate both
# the phase and the amplitude, to get $y'(0) = i\,(c_1 - c_2)/\varepsilon - (c_1 + c_2)/2$.
#
# Here is (3) at $\varepsilon = 1/20$. It is just what `wkb.approximate` computes.

# %% alt="The solution found by hand lies on the true wave, which shortens and shrinks toward the right. Beside it, the error is at most 0.006, near the left end."
def by_hand(x):
    phi, Phi = 20 * (x + x**2 / 2), 20 * 3 / 2
    return np.sin(Phi - phi) / (np.sqrt(1 + x) * np.sin(Phi))


library = wkb.approximate("-(1 + x)^2", 1 / 20, (0, 1), boundary=(1, 0))
print("distance from wkb.approximate:", rounded(distance(by_hand, library)))
compare(by_hand, wkb.solve("-(1 + x)^2", 1 / 20, (0, 1), boundary=(1, 0)))

# %% [markdown]
# The waves get shorter and lower toward the heavy end. For the string at the top of this lesson the
# steps are the same, but the integral is a hypergeometric function. Here is its exponent,
# $S_0/\varepsilon + S_1$.

# %%
plus, minus = symbolic.physical_optics(Q)
sp.expand_log(sp.log(plus), force=True)

# %% [markdown]
# ## The term that is left
#
# Go back to the three terms of $\varepsilon^2y''/y$. The third is still there, and we have nothing
# left to choose. The usual course is to call it small and drop it. Let us keep it. It is
# $\varepsilon^2Q_2$, where $Q_2 = S_1'' + S_1'^2$. From $S_1' = -Q'/(4Q)$,
#
# $$
# S_1'' = \frac{Q'^2}{4Q^2} - \frac{Q''}{4Q}, \qquad S_1'^2 = \frac{Q'^2}{16Q^2},
# $$
#
# and their sum is
#
# $$
# Q_2 = 5\left(\frac{Q'}{4Q}\right)^2 - \frac{Q''}{4Q}. \tag{4}
# $$
#
# So $\varepsilon^2y''/y = Q + \varepsilon^2Q_2$, with no approximation at all. And $Q_2$ does not
# contain $S_0$, so it is the same for both branches. They solve one and the same linear equation,
# and therefore so does every combination of them. We have proved a theorem:
#
# > If $Q$ has two continuous derivatives and no zero, the WKB formula is the **exact** general
# > solution of $\varepsilon^2y'' = \tilde Q\,y$, with $\tilde Q = Q + \varepsilon^2Q_2$.
#
# Put any function into our equation, and what remains, $\varepsilon^2y'' - Qy$, is its
# *residual*. Divided by $y$ it is the *relative residual*, which here is $\tilde Q - Q$. SymPy
# agrees that the constants drop out of it:

# %%
c1, c2 = sp.symbols("c1 c2")
sp.factor(symbolic.relative_residual(c1 * plus + c2 * minus, Q))

# %% [markdown]
# The largest size of $\tilde Q - Q$ is the **backward error**. It is called *structured*, because
# the nearby problem is of the same kind as ours: another string. **Figure 1** shows $Q_2$ for
# the density $1 + x^8$.

# %% alt="Q2 against x. It is zero across the middle, dips almost to minus 3 near each end, and comes back to minus 2 at the ends."
example = wkb.approximate("-(1 + x^8)", 1 / 8, (-1, 1), boundary=(2, 1))
x = points((-1, 1), 801)
Q2 = example.perturbation(x) * 8**2  # the change in Q, divided by ε²

figure, axes = panels("$Q_2(x)$")
draw(x, Q2, axes)
save(figure, "fig01_perturbation")

# %% [markdown]
# Now we can see the string whose vibration the formula gives exactly. Its density is $-\tilde Q$.

# %% alt="The densities of the true string and of WKB's. Both are 1 in the middle and about 2 at the ends, and WKB's is a little greater where they curve upward."
density = -values(Q, x)
draw(x, {"true": density, "WKB's string": density - y.perturbation(x)}, ylabel="density")
print(f"backward error {y.backward_error:.2g}")

# %% [markdown]
# WKB's string is ours with a little extra weight toward the ends, where the density curves upward.
# If you know the density no better than to 0.05, the formula is as good an answer as your data can
# support.
#
# ## When is the formula valid?
#
# **It is asymptotic.** That is a statement about the limit $\varepsilon \to 0$. Fix an interval on
# which $Q$ is smooth and has no zero. Take one branch of (2), and the true solution that starts
# with the same value and slope at one end. (If $Q > 0$, it must be the end from which the branch
# grows.) Their ratio tends to 1. More exactly, it is $1 + O(\varepsilon)$: it differs from 1 by
# at most a constant times $\varepsilon$. The guess (1) is the start of an *asymptotic series*,
# $S_0/\varepsilon + S_1 + \varepsilon S_2 + \dots$, which means that wherever we stop, the error
# becomes negligible beside the last term that we kept. This does not say that the series
# converges, nor how good it is at the one $\varepsilon$ that we care about. For that we need a
# test.
#
# **The usual test** is that the wavelength should change little within one wavelength. The
# wavelength is $2\pi\varepsilon/\sqrt{|Q|}$, so its slope must be small. Apart from a constant
# factor, that is
#
# $$
# \frac{\varepsilon\,|Q'|}{|Q|^{3/2}} \ll 1. \tag{5}
# $$
#
# **Our test** is that the change in the potential should be small beside the potential:
#
# $$
# \frac{\varepsilon^2\,|Q_2|}{|Q|} \ll 1. \tag{6}
# $$
#
# The first term of (4) puts $\frac{5}{16}$ of the square of (5) into (6). So the tests mostly
# agree, and both fail at a zero of $Q$ ([lesson 9](09_turning_points.ipynb)). But (6) also contains
# $Q''$, so it catches a kink ([lesson 7](07_kinks.ipynb)), which (5) lets pass. And its value has a
# meaning: it is the share by which we changed the density. Neither test says how much that change
# moves $y$. That is the question of [lesson 2](02_greens_function.ipynb).

# %% [markdown]
# ## Beside the paper
#
# The theorem above is the paper's Theorem 1, and the string is its Example 1, which has two signs
# reversed on the way to the same $Q_2$ ([audit](audit/1_physical_optics.ipynb)). Its bound for
# Figure 1 holds.

# %%
print(f"max |Q₂|: the paper says under 3; we find {np.abs(Q2).max():.3f}")

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** Show that $Q_2 = A''/A$, where $A = |Q|^{-1/4}$ is the amplitude. Use this to
#    find every potential for which the formula is exact, and then solve
#    $\varepsilon^2y'' = -y/x^4$.
# 2. **Change a cell.** The densities $1 + x^2$, $1 + x^8$ and $1 + x^{16}$ all run from 1 to 2.
#    Predict which has the largest backward error, then put each into the second cell and run on.
#    How small must $\varepsilon$ be for the worst to match what the best achieves at $1/8$?
# 3. **A surprise.** Delete the minus sign from $Q$ in the second cell. What happens to the
#    backward error? And to the error in $y$?
# 4. **By hand.** A spring stiffens with time, so that $\varepsilon^2y'' = -e^{2x}y$. Find the WKB
#    formula with $y(0) = 1$ and $y'(0) = 0$. What does it give for $y(1)$ at $\varepsilon = 1/10$,
#    and which equation does it solve exactly?
#
# [Worked answers](answers/01_physical_optics.ipynb), also to "Try it".
#
# Next, on both routes: [2. The Green's function](02_greens_function.ipynb)
