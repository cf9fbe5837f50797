# %% [markdown]
# # Answers to lesson 5
#
# These go with [5. The hybrid method](../05_hybrid_method.ipynb), from which we take `hybrid`.

# %%
import numpy as np
from companion import distance, rounded, values
from numpy.polynomial import Chebyshev

import wkb


# %%
def hybrid(Q, eps, a, b, boundary, degree=24):
    nodes = Chebyshev.basis(degree + 1, domain=(a, b)).roots().real
    f = Chebyshev.fit(nodes, np.emath.sqrt(values(Q, nodes)), degree)
    F = f.integ()

    def pair(x):
        return np.exp([(F(a) - F(x)) / eps, (F(x) - F(b)) / eps]) / np.sqrt(f(x))

    c = np.linalg.solve([pair(a), pair(b)], boundary)
    return lambda x: (c @ pair(x)).real


# %% [markdown]
# ## Try it
#
# The error estimate falls roughly like $\varepsilon$, to about $10^{-7}$, with jumps where
# $\varepsilon$ happens to be near a resonance. The answer takes no longer, and it should not. The
# work is in approximating $\sqrt Q$ and its integral, and neither contains $\varepsilon$.

# %% [markdown]
# ## 1. Integrating a Chebyshev series
#
# *Derive the rule for $\int T_k$, and find the coefficient of $T_1$ in $F$.*
#
# With $x = \cos t$ we have $dx = -\sin t\,dt$, and a product of a sine and a cosine
# is a difference of sines:
#
# $$
# \begin{aligned}
# &\int T_k\,dx = -\int\cos kt\,\sin t\,dt \\
# &= \frac12\int\big(\sin(k - 1)t - \sin(k + 1)t\big)\,dt \\
# &= \frac{T_{k+1}}{2(k + 1)} - \frac{T_{k-1}}{2(k - 1)}.
# \end{aligned}
# $$
#
# For $k = 1$ the second sine is zero, which leaves $T_2/4$. And $\int T_0\,dx = x = T_1$. So only
# $T_0$ and $T_2$ contribute to $T_1$, and its coefficient is
# $c_0 - c_2/2 = 1.06142$, as the lesson printed.

# %% [markdown]
# ## 2. How long a polynomial?
#
# *What is the least degree that keeps the error near half a percent? Why does $-(1 + x^8)$ need
# more?*

# %%
pipe = "-cosh(x)"
true = wkb.solve(pipe, 1 / 21, (-1, 1), boundary=(1, 1))
for degree in (0, 2, 4, 6, 24):
    mine = hybrid(pipe, 1 / 21, -1, 1, (1, 1), degree)
    print(f"degree {degree:2}: error {distance(mine, true):.1e}")

# %% [markdown]
# Degree 4, which is three terms, is enough, and even degree 2 is not far behind. Beyond that the
# polynomial's error is hidden under WKB's own.

# %%
library = wkb.approximate("-(1 + x^8)", 1 / 21, (-1, 1), boundary=(1, 1))
for degree in (12, 24, 48):
    mine = hybrid("-(1 + x^8)", 1 / 21, -1, 1, (1, 1), degree)
    print(f"degree {degree}: distance from the library {rounded(distance(mine, library))}")

# %% [markdown]
# Although $1 + x^8$ is a polynomial, its square root is not. The root is singular at the complex
# zeros of $1 + x^8$, and the nearer a singularity is to the interval, the more slowly the
# coefficients fall. Here the nearest are at $\pm0.92 \pm 0.38i$. For $\cosh x$ they are far away,
# at $\pm1.57i$.

# %% [markdown]
# ## 3. Too small an ε
#
# *With `degree=4`, does the answer keep improving as $\varepsilon$ falls?*

# %%
for eps in (1e-2, 1e-3, 1e-4, 1e-5):
    true = wkb.solve(pipe, eps, (-1, 1), boundary=(1, 1))
    short, long = (distance(hybrid(pipe, eps, -1, 1, (1, 1), degree), true) for degree in (4, 24))
    print(f"ε = {eps:.0e}: error {short:.0e} with degree 4, and {long:.0e} with degree 24")

# %% [markdown]
# With degree 4 it gets worse. The backward error now has two parts: $\varepsilon^2Q_2$ from WKB,
# and a fixed $\delta \approx 10^{-4}$ from the short polynomial. The condition number is of order
# $1/\varepsilon$, so the forward error is something like $\varepsilon + \delta/\varepsilon$, and
# the second term wins in the end. (The nearness of each $\varepsilon$ to a resonance makes both
# columns uneven.)
#
# So choose the degree to make $\delta$ smaller than $\varepsilon^2Q_2$. Rounding sets a floor of
# about $10^{-16}$ under $\delta$, for this method and for any other.
