# %% [markdown]
# # Answers to lesson 7
#
# These go with [7. Kinks](../07_kinks.ipynb).

# %%
import numpy as np
from companion import distance, draw, order, points

import wkb


# %% [markdown]
# ## Try it
#
# Three steps take the backward error from $8\times10^{-4}$ to $10^{-8}$, but the error estimate
# stays at nearly 2%. So only the error estimate would have warned you. The backward error covers
# just the smooth pieces, which is why the widget adds "kinks left out".

# %% [markdown]
# ## 1. A ladder of reflections
#
# *Find the reflection from a jump in $Q$. Guess its order when only $Q''$ jumps.*
#
# On the left $y = e^{ik_1x/\varepsilon} + r\,e^{-ik_1x/\varepsilon}$, and on the right
# $y = t\,e^{ik_2x/\varepsilon}$. Matching $y$ gives $1 + r = t$, and matching $y'$ gives
# $k_1(1 - r) = k_2t$. So
#
# $$
# r = \frac{k_1 - k_2}{k_1 + k_2}.
# $$
#
# This is Fresnel's formula, and $\varepsilon$ is not in it: a window reflects short waves as well
# as long ones. A jump in $Q$ reflects at order 1, and a jump in $Q'$ at order $\varepsilon$. So
# we guess $\varepsilon^2$ for a jump in $Q''$.
#
# To test this, we take three potentials that level off at $-1$ on the left. Start with a pure
# outgoing wave on the right, solve backward, and split the result into its two waves.

# %%
def reflection(Q, k_right, eps):
    y = wkb.solve(Q, eps, (-30, 30), initial=(1, 1j * k_right / eps), x0=30)
    value, slope = y(-30), eps * y.derivative(-30) / 1j
    return abs((value - slope) / (value + slope))


# %%
cases = {
    "Q jumps": (lambda x: -1 - 3.0 * (x > 0), 2),
    "Q′ jumps": (lambda x: -1 - np.maximum(x, 0) * np.exp(-abs(x)), 1),
    "Q″ jumps": (lambda x: -1 - np.maximum(x, 0) ** 2 * np.exp(-abs(x)), 1),
}
epsilons = [0.02, 0.01]
for name, (Q, k_right) in cases.items():
    r = [reflection(Q, k_right, eps) for eps in epsilons]
    print(f"{name:9} |r| = {r[1]:.2e} at ε = 0.01, of order {abs(order(epsilons, r)):.1f}")

# %% [markdown]
# The first is Fresnel's $1/3$, and the second is the lesson's $\varepsilon\,|[Q']|/8$. Each
# further continuous derivative costs the echo one more power of $\varepsilon$. What if they are
# all continuous? See exercise 3 of [lesson 8](../08_iterated_hybrid.ipynb).

# %% [markdown]
# ## 2. Rounding off the kink
#
# *How wide must the rounding be before the light stops seeing a kink?*

# %%
for w in (0.001, 0.03, 0.3):
    Q = f"-(1 + sqrt(x^2 + {w}^2))"
    y = wkb.approximate(Q, 1 / 20, (-1, 1), initial=(1, 0))
    print(f"w = {w:<5}  backward error {y.backward_error:.1e}, forward {y.error_estimate:.1e}")

# %% [markdown]
# With $w = 0.001$ the potential is smooth, and the point mass has become a spike in
# $\tilde Q - Q$, of height $\varepsilon^2/(4w)$. The backward error now shows it, and is huge.
# But the forward error is still the kink's 1.5%, since the spike has the same *area*.
#
# The error falls only when $w$ is comparable with $\varepsilon = 0.05$. Then the pushes in the
# integral $\int G\,(\tilde Q - Q)\,y\,d\xi$ are spread over a good part of a wavelength, and
# begin to cancel. To a wave, anything much narrower than its wavelength is sharp.

# %% [markdown]
# ## 3. The kink that hides
#
# *Why is the error so different at $\varepsilon = 1/39.9$ and $1/41.2$?*

# %% alt="The error for two nearby values of epsilon. Both are zero as far as the kink; beyond it, the wave for epsilon = 1/41.2 is over ten times as tall as that for 1/39.9."
x, errors = points((-1, 1)), {}
for n in (39.9, 41.2):
    y = wkb.approximate("-(1 + |x|)", 1 / n, (-1, 1), initial=(1, 0), iterations=1)
    true = wkb.solve("-(1 + |x|)", 1 / n, (-1, 1), initial=(1, 0))
    errors[f"ε = 1/{n}"] = y(x) - true(x)
    print(f"ε = 1/{n}: y(0) = {y(0):+.2f}, forward error {distance(y, true):.1e}")

draw(x, errors, ylabel="the error")

# %% [markdown]
# The kink's error is $m\,G(x, 0)\,y(0)$, and at $\varepsilon = 1/39.9$ the wave has a node almost
# exactly at the kink. A bead on a string does nothing if it sits at a point that does not move.
# At $1/41.2$ the kink is at a crest.
#
# So one lucky test can hide a fault completely. But `y.kinks` lists the kink in both cases,
# which is a reason to look at the backward error as well as the forward one.
