# %% [markdown]
# # Answers to lesson 1
#
# These go with [1. Physical optics](../01_physical_optics.ipynb).

# %%
import numpy as np
from companion import compare, distance, rounded

import wkb

# %% [markdown]
# ## Try it, in lesson 0
#
# The number of swings grows like $1/\varepsilon$, from about 3 at $\varepsilon = 0.1$ to 32 at
# 0.01. The error estimate falls like $\varepsilon$, from 0.9% to 0.09%, and the backward error
# like $\varepsilon^2$. The blue curve leaves the grey one at about $\varepsilon = 0.5$, where the
# error is 4%. By then the whole motion is less than one swing.
#
# ## Try it
#
# The gap closes on the whole, but not steadily. Near $\varepsilon = 0.083$, for example, it is
# larger than at 0.125. At such values $y$ itself is tall, because the string is near a resonance,
# as [lesson 2](../02_greens_function.ipynb) explains. The change in $Q$ is perfectly regular. It is
# $\varepsilon^2Q_2(x)$, so it keeps its shape, and shrinks a hundredfold when $\varepsilon$ shrinks
# tenfold.

# %% [markdown]
# ## 1. When the formula is exact
#
# *Show that $Q_2 = A''/A$, find every potential for which the formula is exact, and solve
# $\varepsilon^2y'' = -y/x^4$.*
#
# The amplitude is $A = e^{S_1}$. So $A' = S_1'A$ and $A'' = (S_1'' + S_1'^2)\,A = Q_2A$.
#
# The formula is exact when $Q_2 = 0$, that is, when $A$ is a straight line $\alpha + \beta x$.
# Then
#
# $$
# Q = \pm\frac{1}{(\alpha + \beta x)^4},
# $$
#
# and $\beta = 0$ gives the constant potentials. For $Q = -1/x^4$ with $x > 0$, the amplitude is
# $x$ and the phase is $\int x^{-2}\,dx = -1/x$. So, for every $\varepsilon$,
#
# $$
# y = x\left(c_1\cos\frac{1}{\varepsilon x} + c_2\sin\frac{1}{\varepsilon x}\right).
# $$
#
# Even $\varepsilon = 1$ leaves nothing but rounding error:

# %%
y = wkb.approximate("-1/x^4", 1, (0.1, 1), boundary=(2, 1))
true = wkb.solve("-1/x^4", 1, (0.1, 1), boundary=(2, 1))
print("error:", rounded(distance(y, true)))

# %% [markdown]
# ## 2. Three strings
#
# *Which of the densities $1 + x^2$, $1 + x^8$ and $1 + x^{16}$ has the largest backward error?
# How small must $\varepsilon$ be for the worst to match the best?*
#
# $Q_2$ is made of the slope and the curvature of $Q$, so what matters is how *abruptly* the
# density doubles. A higher power does it in a shorter distance.

# %%
errors = {}
for power in (2, 8, 16):
    y = wkb.approximate(f"-(1 + x^{power})", 1 / 8, (-1, 1), boundary=(2, 1))
    errors[power] = y.backward_error
    print(f"1 + x^{power:<2}  backward error {errors[power]:.4f}")

print(f"they match at 1/ε = {8 * (errors[16] / errors[2]) ** 0.5:.0f}")

# %% [markdown]
# The backward error is exactly proportional to $\varepsilon^2$, so to win back a factor of 24 we
# need an $\varepsilon$ about five times smaller. The waves must be short beside the distance over
# which the density changes, and the length of the whole string does not enter.

# %% [markdown]
# ## 3. The other sign
#
# *Delete the minus sign from $Q$. What happens to the two errors?*

# %% alt="With Q positive, y decays from each end to nearly 0 in the middle, and WKB lies on the true curve. Beside it, the error peaks just inside each end, at 0.012 on the left."
for Q in ("-(1 + x^8)", "1 + x^8"):
    y = wkb.approximate(Q, 1 / 8, (-1, 1), boundary=(2, 1))
    print(f"Q = {Q:10}  backward error {y.backward_error:.4f}")

compare(y, wkb.solve(Q, 1 / 8, (-1, 1), boundary=(2, 1)))

# %% [markdown]
# The backward error is the same, because $Q_2$ contains only the ratios $Q'/Q$ and $Q''/Q$. But
# the error in $y$ has dropped from 10% to 0.6%. The method has done an equally good job in both
# cases; the wave is the more *sensitive* problem. [Lesson 2](../02_greens_function.ipynb)
# measures that sensitivity.

# %% [markdown]
# ## 4. A spring that stiffens
#
# *Solve $\varepsilon^2y'' = -e^{2x}y$ by WKB, with $y(0) = 1$ and $y'(0) = 0$.*
#
# The root is $\sqrt{|Q|} = e^x$. So the phase is $\phi = (e^x - 1)/\varepsilon$, the amplitude is
# $e^{-x/2}$, and
#
# $$
# y = e^{-x/2}\,(a\cos\phi + b\sin\phi).
# $$
#
# From $y(0) = 1$ we get $a = 1$. Differentiate the amplitude as well as the phase:
# $y'(0) = -a/2 + b/\varepsilon$, so $b = \varepsilon/2$. At $x = 1$ and $\varepsilon = 1/10$ the
# phase is 17.18 radians, and $y = 0.6065\,(-0.096 - 0.050) = -0.088$.
#
# Since $Q'/Q = 2$ and $Q''/Q = 4$, we have $Q_2 = \frac54 - 1 = \frac14$. The formula is exact for
# $\tilde Q = -e^{2x} + \varepsilon^2/4$.

# %%
phi = 10 * (np.e - 1)
by_hand = np.exp(-1 / 2) * (np.cos(phi) + np.sin(phi) / 20)
print(f"y(1) by hand:          {by_hand:.5f}")
for name, Q in (("Q̃", "-exp(2x) + 1/400"), ("Q", "-exp(2x)")):
    print(f"true y(1), with {name}:     {wkb.solve(Q, 1 / 10, (0, 1), initial=(1, 0))(1):.5f}")
