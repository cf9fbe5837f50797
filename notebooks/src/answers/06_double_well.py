# %% [markdown]
# # Answers to lesson 6
#
# These go with [6. A double well](../06_double_well.ipynb).

# %%
import numpy as np
from companion import draw, points

import wkb

W, eps = "(38 - 96x^2 + 240x^4 - 128x^6)/27", 1 / 89
true = wkb.solve(W, eps, (-1, 1), boundary=(1, 1))

# %% [markdown]
# ## Try it
#
# A V appears, and halving $\varepsilon$ about doubles its depth: $\log_{10}y(0)$ is $-3.6$, $-7.6$
# and $-15.6$ at $\varepsilon = 1/8$, $1/16$ and $1/32$. The condition number does not grow. It
# stays near 0.1.

# %% [markdown]
# ## 1. On the back of an envelope
#
# *Estimate $S(1)$ by Simpson's rule, and $y(0)$ from it. How well must you know $S(1)$?*
#
# $$
# \begin{aligned}
# S(1) &\approx \frac{\sqrt{38/27} + 4\sqrt1 + \sqrt2}{6} = 1.100, \\
# y(0) &\approx 2\left(\frac{54}{38}\right)^{1/4}e^{-89 \times 1.100}.
# \end{aligned}
# $$

# %%
S = (np.sqrt(38 / 27) + 4 + np.sqrt(2)) / 6
estimate = 2 * (54 / 38) ** 0.25 * np.exp(-S / eps)
print(f"estimate {estimate:.1e}, true {true(0):.1e}, ratio {estimate / true(0):.0f}")

# %% [markdown]
# The true $S(1)$ is 1.144, so Simpson's rule is 4% low. That gives the *exponent* within 4%, and
# $y(0)$ wrong by a factor of nearly fifty. An error $\Delta S$ multiplies $y(0)$ by
# $e^{-\Delta S/\varepsilon}$. For 10% we need $|\Delta S| < 0.1\varepsilon$, which is about
# 0.001.

# %% [markdown]
# ## 2. A rate that is 1% higher
#
# *How much does $y(0)$ change? Is it worth improving on WKB?*
#
# The root $\sqrt Q$ rises by 0.5%, and so does the exponent $S(1)/\varepsilon = 102$. We expect a
# factor $e^{-0.51} = 0.6$.

# %%
higher = wkb.solve(f"1.01 * {W}", eps, (-1, 1), boundary=(1, 1))
formula = wkb.approximate(W, eps, (-1, 1), boundary=(1, 1))
print(f"1% in the rate changes y(0) by  {higher(0) / true(0) - 1:+.0%}")
print(f"using WKB changes it by         {formula(0) / true(0) - 1:+.2%}")

# %% [markdown]
# The uncertainty in the data matters some eight hundred times more than WKB's error. We could have
# seen that coming without solving anything: WKB changes $W$ by under 0.0007, and our measurement
# changes it by 0.01 or more.

# %% [markdown]
# ## 3. Marching the wrong way
#
# *Start from the true value and slope at $x = -1$, with the slope rounded to four decimals. Do
# you get the V back?*

# %% alt="On a log scale, the true solution falls 44 powers of ten to the middle and rises again. The marched one leaves it almost at once, and climbs to about 1e80."
slope = round(true.derivative(-1), 4)
marched = wkb.solve(W, eps, (-1, 1), initial=(1, slope))

x = points((-1, 1))
curves = {"true": true.log_abs(x) / np.log(10), "marched": marched.log_abs(x) / np.log(10)}
draw(x, curves, ylabel=r"$\log_{10}|y|$")
print(f"|y(1)| is about 1e{marched.log_abs(1) / np.log(10):.0f}, and should be 1")

# %% [markdown]
# No. The rounded slope lets in a trace of the *growing* solution, less than a millionth of the
# whole. That trace grows as fast as the solution we want decays, and after three or four decades
# of each it has taken over.
#
# The solver is not at fault: this is the right solution for the slope that we gave it. The
# equation is the same as before, but with these conditions the problem is hopelessly
# ill-conditioned. To get a decaying solution, impose a condition at the end toward which it
# decays.
