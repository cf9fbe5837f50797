# %% [markdown]
# # Answers to lesson 8
#
# These go with [8. The iterated hybrid method](../08_iterated_hybrid.ipynb).

# %%
import numpy as np
from companion import distance, draw, noise_band, panels, points, steadied, values
from numpy.polynomial import Chebyshev

import wkb

# %% [markdown]
# ## Try it
#
# No. At $\varepsilon = 1/5$ the first five steps gain factors of about 28, 7, 3, 2 and 1.2, and the
# sixth makes the backward error larger. At $\varepsilon = 1/10$ the first step gains over 100, and
# all eight help, but each still gains less than the one before.

# %% [markdown]
# ## 1. Predicting the floor
#
# *Find $d$ for $Q = -(1 + x^2)$, and predict the best $N$ and the least error at
# $\varepsilon = 1/10$.*
#
# The zeros are at $x = \pm i$. Along $x = it$,
#
# $$
# d = \int_0^1\sqrt{1 - t^2}\,dt = \frac\pi4,
# $$
#
# the area of a quarter circle. So we predict a best $N$ near $d/\varepsilon = 7.9$, and a least
# error near $e^{-5\pi} = 1.5\times10^{-7}$.

# %%
for N in range(5, 10):
    exact = wkb.certify("-(1 + x^2)", 1 / 10, (-1, 1), iterations=N).upper
    print(f"N = {N}: backward error {exact:.1e}")


# %% [markdown]
# The best is $N = 7$, with $1.2\times10^{-7}$. The heuristic is within one step, and within about
# 25%.

# %% [markdown]
# ## 2. More is not better
#
# *Which gives the smaller least error, degree 12 or degree 60?*

# %%
def hybrid(Q, eps, a, b, boundary, N=0, degree=24):
    nodes = Chebyshev.basis(degree + 1, domain=(a, b)).roots().real
    P = values(Q, nodes)
    for _ in range(N):
        dP, ddP = (Chebyshev.fit(nodes, P, degree).deriv(k)(nodes) for k in (1, 2))
        P = values(Q, nodes) - eps**2 * (5 * (dP / (4 * P)) ** 2 - ddP / (4 * P))
    f = Chebyshev.fit(nodes, np.emath.sqrt(P), degree)
    F = f.integ()

    def pair(x):
        return np.exp([(F(a) - F(x)) / eps, (F(x) - F(b)) / eps]) / np.sqrt(f(x))

    c = np.linalg.solve([pair(a), pair(b)], boundary)
    return lambda x: (c @ pair(x)).real


# %% alt="Forward error against iterations for degrees 12, 24 and 60. They agree for three steps, down to 1e-5. Then the first two level off, while degree 60 lies in a band that shoots up."
true = wkb.solve("-cosh(x)", 1 / 5, (-1, 1), boundary=(1, 2))
steps, curves = np.arange(6), {}
for degree in (12, 24, 60):
    runs = [hybrid("-cosh(x)", 1 / 5, -1, 1, (1, 2), N, degree) for N in steps]
    curves[f"degree {degree}"] = steadied([distance(y, true) for y in runs])

noisy = curves.pop("degree 60")
figure, axes = panels("forward error", xlabel="iterations $N$")
draw(steps, curves, axes, scale="log")
draw(steps[:3], {"degree 60": noisy[:3]}, axes, scale="log")
noise_band(steps[3:], noisy[3:], axes, ends=(1e-5, 0.2), factor=10)

# %% [markdown]
# Degree 12 does better than degree 60. Up to three steps the degree hardly matters, and then
# degree 60 runs away. (Just how fast depends on your computer's rounding, so we draw it as a band.)
#
# Beyond degree 24 or so, the true coefficients of our functions are lost below rounding, so the
# extra terms hold only noise of size $10^{-16}$. At the ends of the interval
# $T_k'' \approx k^4/3$, which for $k = 60$ is four million. Each step multiplies the noise by
# about $\varepsilon^2/4$ times that, and four steps bring it into view. The cure is to chop the
# series where it reaches the noise, as `wkb.approximate` does.

# %% [markdown]
# ## 3. The echo from the complex plane
#
# *Over a smooth bump, where does the last of the error arise, and what is it?*

# %% alt="The size of the error against x is a step: nothing before the bump at x = 0, and a steady 1e-4 after it."
Q, eps = "sech(x)^2/2 - 1", 1 / 10
y = wkb.approximate(Q, eps, (-12, 12), initial=(1, 10j), iterations=4)
true = wkb.solve(Q, eps, (-12, 12), initial=(1, 10j))

x = points((-12, 12))
draw(x, abs(y(x) - true(x)), ylabel=r"$|y - y_\mathrm{true}|$")
leftward = (true(12) - eps * true.derivative(12) / 1j) / 2
print(f"the wave that runs to the left, at x = 12: {abs(leftward):.2e}")
print(f"exp(-2d/ε):                                {np.exp(-np.pi * (1 - 0.5**0.5) / eps):.2e}")

# %% [markdown]
# The error is switched on as the wave passes $x = 0$, and it stays. As at the kink of lesson 7,
# it is a **reflection**. The formula has only the wave that runs to the right. Beyond the bump,
# the true solution also has a faint one that runs to the left, and no WKB formula can make one
# wave from the other.
#
# The nearest zeros of $Q$ are at $x = \pm i\pi/4$, and
#
# $$
# \begin{aligned}
# d &= \int_0^{\pi/4}\sqrt{1 - \tfrac12\sec^2t}\,dt \\
# &= \frac\pi2\left(1 - \frac{1}{\sqrt2}\right).
# \end{aligned}
# $$
#
# The reflected amplitude is $e^{-2d/\varepsilon}$ to about 5%, which is the very size of the floor
# in the lesson. A smooth potential reflects less than any power of $\varepsilon$, but not nothing.
# This is a second reason to expect divergence. If the iteration converged, it should give an exact
# solution with no reflection, and there is none. The switching on of a tiny wave in this way is
# called the *Stokes phenomenon*.
