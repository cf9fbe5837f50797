# %% [markdown]
# # 5. The hybrid method
#
# *Builds on lessons 1 and 2.*
# *Reproduces Example 5 and Figure 4 of [the paper](the_paper.ipynb#Example-5-and-Figure-4).*
#
# **How does the air move in a pipe that is hot in the middle?** Pistons at both ends drive a
# sound wave. The pressure at rest is the same throughout, so the air is thin where it is hot, and
# its displacement obeys the string's equation, $\varepsilon^2y'' = -\rho(x)\,y$. We take the
# density $\rho = \cosh x$.

# %%
import numpy as np
from companion import compare, distance, draw, panels, points, rounded, save, values
from numpy.polynomial import Chebyshev
from scipy.integrate import solve_bvp

import wkb

# %% alt="The wave in the pipe has eight crests, and WKB lies on the true curve. Beside it, the error oscillates in step, at up to 0.007."
Q, eps = "-cosh(x)", 1 / 21  # change these; keep Q smooth, with no zero
y = wkb.approximate(Q, eps, (-1, 1), boundary=(1, 1))
true = wkb.solve(Q, eps, (-1, 1), boundary=(1, 1))
compare(y, true)

# %% [markdown]
# The formula is off by half a percent. But it needs $\int\sqrt{\cosh x}\,dx$, which no course in
# calculus teaches. How did `wkb.approximate` do it? By the end of this lesson you will have
# written it yourself.
#
# **Try it.** Drag $\varepsilon$ down to $10^{-6}$, where some 340,000 wavelengths fit in the
# pipe. They merge into a band, whose edge is the amplitude. What happens to the error estimate?
# In a running notebook, does the answer take longer to come? Should it?

# %% alt="Four plots for the pipe at the chosen epsilon: the wave, which merges into a band when epsilon is small; the potential that WKB solves; the backward error against epsilon, which with iteration falls to a floor of rounding; and the change in Q, a dip in the middle." tags=["nbval-ignore-output"]
wkb.explore(Q, (-1, 1), eps=eps, boundary=(1, 1), eps_range=(1e-6, 0.1))

# %% [markdown]
# ## The trouble with closed forms
#
# For most potentials $\int\sqrt Q$ has no closed form, and when it has one, that can be a trap.
# Computer algebra gives ours as an elliptic integral of the third kind, with
# parameter $m = \frac12$:
#
# $$
# \begin{aligned}
# &\int_0^x\sqrt{\cosh\xi}\,d\xi \\
# &\quad = \sqrt2\;\Pi\left(1;\ \arcsin\sqrt{1 - \operatorname{sech}x}\ \Big|\ \tfrac12\right).
# \end{aligned}
# $$
#
# The left side is an odd function of $x$ and the right side is even. So this is right for
# $x > 0$, and has the wrong sign in the other half of the pipe.
#
# Backward error offers a way out. The formula changes $Q$ by $\varepsilon^2Q_2$ in any case, so
# we lose nothing if we change it by another $10^{-15}$. **We may replace $\sqrt Q$ by any nearby
# smooth function that is easy to integrate**, and nothing is easier than a polynomial.

# %% [markdown]
# ## A polynomial for the root
#
# Use the *Chebyshev polynomials*, $T_k(\cos t) = \cos kt$. A series $f = \sum c_kT_k(x)$
# is a Fourier cosine series in disguise, so for a smooth function its coefficients fall quickly.
# To find them, make $f$ agree with the function at the zeros of the next $T_k$. These *nodes*
# crowd toward the ends, which prevents the wild swings that equally spaced points can cause.

# %% alt="The sizes of the Chebyshev coefficients, on a log scale. They fall almost in a straight line, from 1 at degree 0 to the foot of the picture, 1e-13, after degree 20."
nodes = Chebyshev.basis(25).roots().real  # real, though NumPy may store them as complex
f = Chebyshev.fit(nodes, np.sqrt(np.cosh(nodes)), 24, domain=(-1, 1))
F = f.integ(lbnd=0)  # term by term

print(f"coefficient of T₁ in the integral F: {F.coef[1]:.5f}")
degrees = np.arange(0, 25, 2)
draw(degrees, f.coef[::2], scale="log", xlabel="degree $k$", ylabel="$|c_k|$", ylim=(1e-13, 5))


# %% [markdown]
# The function is even, so only even degrees appear. Each term gains a digit or more, and thirteen
# terms give about fifteen digits. (The last two are below the picture, where rounding blurs them.)
# Fewer would often do: three terms give four digits.

# %% [markdown]
# ## The whole method
#
# With $f \approx \sqrt Q$ and $F = \int f$, the amplitude $Q^{-1/4}$ is $f^{-1/2}$, and the WKB
# formula becomes
#
# $$
# y = \frac{c_1\,e^{-F/\varepsilon} + c_2\,e^{F/\varepsilon}}{\sqrt f}.
# $$
#
# This is a *hybrid* of asymptotics and numerics. There are three steps: fit $f$,
# integrate it, and solve two linear equations for $c_1$ and $c_2$. If $Q < 0$ we let $f$ be
# imaginary, and the exponentials are waves. If $Q > 0$ they could overflow, so we measure each
# exponent from the end at which it is largest. (`values` evaluates a typed formula, or a Python
# function.)

# %%
def hybrid(Q, eps, a, b, boundary, degree=24):
    nodes = Chebyshev.basis(degree + 1, domain=(a, b)).roots().real
    P = values(Q, nodes)  # the potential that the formula is built on
    f = Chebyshev.fit(nodes, np.emath.sqrt(P), degree)
    F = f.integ()

    def pair(x):
        return np.exp([(F(a) - F(x)) / eps, (F(x) - F(b)) / eps]) / np.sqrt(f(x))

    c = np.linalg.solve([pair(a), pair(b)], boundary)
    return lambda x: (c @ pair(x)).real


# %% [markdown]
# That is all of it. How does it compare with the library?

# %%
mine = hybrid(Q, eps, -1, 1, boundary=(1, 1))
print("distance from wkb.approximate:  ", rounded(distance(mine, y)))
print("distance from the true solution:", rounded(distance(mine, true)))

# %% [markdown]
# They agree to ten digits or more. `wkb.approximate` does just this, and adds housekeeping: it
# chooses the degree, splits the interval if it must, and measures the errors.

# %% [markdown]
# ## The other sign
#
# With $Q = +\cosh x$ our function gives something quite different: two *boundary layers*, of
# width about $\varepsilon$, with a very small $y$ between them. [Lesson 6](06_double_well.ipynb)
# finds how small.

# %% alt="Two boundary layers: y falls from 1 at each end to nearly 0 between, and WKB lies on the true curve. Beside it, the error peaks at 2e-5 inside each layer."
layers = hybrid("cosh(x)", 1 / 21, -1, 1, boundary=(1, 1))
compare(layers, wkb.solve("cosh(x)", 1 / 21, (-1, 1), boundary=(1, 1)))

# %% [markdown]
# ## What it costs
#
# A general solver approximates $y$ itself, so it must follow every oscillation. We approximated
# only the phase and the amplitude, and $f$ does not contain $\varepsilon$. Here is the number of
# mesh points that SciPy's `solve_bvp` needs for the pipe, beside what WKB achieves with a
# polynomial that never changes.

# %%
for e in (1 / 21, 1 / 100, 1 / 300):
    general = solve_bvp(
        lambda x, u, e=e: [u[1], -np.cosh(x) * u[0] / e**2],  # u is (y, y′)
        lambda left, right: [left[0] - 1, right[0] - 1],
        np.linspace(-1, 1, 101), np.zeros((2, 101)), tol=1e-6, max_nodes=10**5,
    )
    backward = wkb.approximate("-cosh(x)", e, (-1, 1), boundary=(1, 1)).backward_error
    print(f"ε = 1/{1 / e:<3.0f}  mesh points {general.x.size:.0e}", end="   ")
    print(f"WKB's backward error {backward:.1e} = {backward / e**2:.2f} ε²")

# %% [markdown]
# As $\varepsilon$ falls, the general solver works harder, roughly in proportion to
# $1/\varepsilon$. The hybrid method does the same work and gets a better answer. So use a general
# solver when $\varepsilon$ is large, and WKB when it is small.

# %% [markdown]
# ## Beside the paper
#
# The hybrid method and the elliptic integral are from the paper's §3, and its **Figure 4** is the
# wave that we began with. By symmetry $y = 2c\cos(F/\varepsilon)/\sqrt f$, with
# $f \approx \sqrt{\cosh x}$ and $F(0) = 0$, so $c = y(0)/2$.

# %% alt="The WKB wave in the pipe, with eight crests of height about 1.5 and a trough at x = 0. It is a little shorter and lower toward the ends."
wave = wkb.approximate("-cosh(x)", 1 / 21, (-1, 1), boundary=(1, 1))
x = points((-1, 1), 801)

figure, axes = panels("$y$")
draw(x, wave(x), axes)
save(figure, "fig04_hybrid")

# %%
print(f"coefficient of T₁ in F: the paper says 1.06141655404635; we find {F.coef[1]:.12f}")
print(f"backward error: the paper says O(ε²); we find {wave.backward_error * 21**2:.2f} ε²")
print(f"c: the paper says 0.743437; we find {wave(0) / 2:.7f}")

# %% [markdown]
# The picture shows that $y(0)$ is negative, so the paper's $c$ has lost its sign. Its rule for
# integrating $T_1$ also has a misprint, which does not reach its results
# ([audit](audit/5_hybrid_method.ipynb)).

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** Put $x = \cos t$ to show that
#    $\int T_k\,dx = \frac{T_{k+1}}{2(k+1)} - \frac{T_{k-1}}{2(k-1)}$ for $k \ge 2$, up to a
#    constant. Then get the coefficient of $T_1$ in $F$ from $c_0 = 1.121936$ and
#    $c_2 = 0.121039$.
# 2. **Change a cell.** Make `mine` with a lower `degree`. What is the least degree at which its
#    distance from the true solution is still about half a percent? Then return to 24, and try
#    `Q = "-(1 + x^8)"`. Why does `mine` no longer match the library to ten digits?
# 3. **A surprise.** Go back to $-\cosh x$, and give `mine` degree 4. In the second cell, take
#    $\varepsilon = 10^{-2}$, $10^{-3}$, $10^{-4}$ and $10^{-5}$. WKB should get better and
#    better. Does it?
#
# [Worked answers](answers/05_hybrid_method.ipynb), also to "Try it".
#
# Next in the paper: [6. A double well](06_double_well.ipynb)
