# %% [markdown]
# # Answers to lesson 4
#
# These go with [4. Standard against iterated WKB](../04_standard_wkb.ipynb).

# %%
import numpy as np
from companion import distance, order, points, rounded, values
from scipy.interpolate import CubicSpline
from scipy.special import airy

import wkb
from wkb import symbolic

# %% [markdown]
# ## Try it
#
# One iteration at $\varepsilon = 1/3$ leaves a backward error of 0.015. Plain WKB has
# $\varepsilon^2/2$, and so needs $\varepsilon = 0.17$, which is about half. Even then its error in
# $y$ is larger, 2.8% against 1%, because shorter waves have a larger condition number.

# %% [markdown]
# ## 1. Airy's equation
#
# *Find $S_0$ to $S_3$ for $Q = x$, and the first correction to the decaying solution.*
#
# Here $Q_2 = 5/(16x^2)$. On the decaying branch $S_0' = -\sqrt x$, and
# $S_2' = +Q_2/(2\sqrt x) = \frac{5}{32}x^{-5/2}$. So
#
# $$
# \begin{aligned}
# S_0 &= -\frac23x^{3/2}, & S_1 &= -\frac14\ln x, \\
# S_2 &= -\frac{5}{48\,x^{3/2}}, & S_3 &= \frac{Q_2}{4Q} = \frac{5}{64\,x^3}.
# \end{aligned}
# $$
#
# With $\zeta = 2x^{3/2}/(3\varepsilon)$, we have $\varepsilon S_2 = -5/(72\zeta)$ and
# $\varepsilon^2S_3 = 5/(144\zeta^2)$. So
#
# $$
# \begin{aligned}
# y &= x^{-1/4}\exp\left(-\zeta - \frac{5}{72\zeta} + \frac{5}{144\zeta^2}\right) \\
# &= x^{-1/4}e^{-\zeta}\left(1 - \frac{5}{72\zeta} + \dots\right).
# \end{aligned}
# $$
#
# For $\varepsilon = 1$, this is $2\sqrt\pi$ times the Airy function $\mathrm{Ai}(x)$. At $x = 4$:

# %%
zeta = 2 / 3 * 4**1.5
true = 2 * np.sqrt(np.pi) * airy(4)[0]
for n, exponent in enumerate(np.cumsum([-zeta, -5 / (72 * zeta), 5 / (144 * zeta**2)]), start=1):
    print(f"through S{n}: relative error {abs(np.exp(exponent) / 4**0.25 / true - 1):.1e}")

# %% [markdown]
# ## 2. The next race
#
# *Which $n$ makes a fair race against $N = 2$?*
#
# Two iterations leave a residual of order $\varepsilon^6$, and the series through $S_n$ leaves
# one of order $\varepsilon^{n+1}$. So $n = 5$. A wave loses one power, so both forward errors
# should have order $\varepsilon^5$.

# %%
Q, x = "-(1 + x^2)", points((-2, 2))
slopes = [values(slope, x) for slope in symbolic.standard_terms(Q, 5)]
epsilons, series, iterated = [1 / 40, 1 / 15], [], []
for e in epsilons:
    rate = sum(e ** (k - 1) * slope for k, slope in enumerate(slopes))
    wave = np.exp(CubicSpline(x, rate).antiderivative()(x))
    exact = wkb.solve(Q, e, (-2, 2), initial=(1, rate[0]))
    series.append(np.abs(wave - exact(x)).max() / np.abs(exact(x)).max())
    twice = wkb.approximate(Q, e, (-2, 2), initial=(1, rate[0]), iterations=2)
    iterated.append(distance(twice, exact))

# %%
for name, errors in (("series   ", series), ("iteration", iterated)):
    print(f"{name}  order {order(epsilons, errors):.0f}, least error {errors[0]:.0e}")

# %% [markdown]
# Another near tie.

# %% [markdown]
# ## 3. Spherical waves
#
# *With $a = 2/x$, is the backward error larger or smaller?*

# %%
k = 20
for m in (1, 2, 3):
    change = symbolic.sturm(m / symbolic.x, k**2, x0=1)
    v = wkb.approximate(-change.c / k**2, 1 / k, (1, 4), initial=(1, 0))
    print(f"a = {m}/x: backward error {rounded(v.backward_error)}")

# %% [markdown]
# It is zero, to rounding. For $a = m/x$,
#
# $$
# \begin{aligned}
# c &= k^2 - \frac{m^2}{4x^2} + \frac{m}{2x^2} \\
# &= k^2 + \frac{m\,(2 - m)}{4x^2}.
# \end{aligned}
# $$
#
# With $m = 2$ this is a constant, for which WKB is exact, and $y = v/x = e^{\pm ikx}/x$. A wave
# in $m + 1$ dimensions has $a = m/x$. So only in one and in three dimensions does every frequency
# spread in step, so that a pulse keeps its shape.
