# %% [markdown]
# # Answers to lesson 2
#
# These go with [2. The Green's function](../02_greens_function.ipynb).

# %%
import numpy as np
from companion import draw, points
from scipy.integrate import quad
from scipy.optimize import brentq

import wkb

# %% [markdown]
# ## Try it
#
# No. The height of $G$ is mostly under 15, but it leaves the picture near the frequencies 6, 7.5
# and 9, and comes back upside down. The condition number follows it, from about 5 to over 100. The
# backward error does not: it falls steadily, from 0.12 to 0.03.

# %% [markdown]
# ## 1. A push that stays local
#
# *Find $G$ for $Q = +1$ on $[-1, 1]$, and show that $\int|G|\,d\xi < 1$.*
#
# The solutions that vanish at the ends are $L = \sinh((x + 1)/\varepsilon)$ and
# $R = \sinh((x - 1)/\varepsilon)$. By the formula for the sinh of a difference, their Wronskian
# is $\sinh(2/\varepsilon)/\varepsilon$. So
#
# $$
# G(x, \xi) = \frac{\sinh\frac{x_< + 1}{\varepsilon}\,\sinh\frac{x_> - 1}{\varepsilon}}{\varepsilon\,\sinh(2/\varepsilon)}.
# $$
#
# Inside the interval $L > 0$ and $R < 0$, so $G$ is negative everywhere, and its denominator
# never vanishes. To integrate it, notice that $u = \int G\,d\xi$ is the response to a uniform
# push: $\varepsilon^2u'' - u = 1$, with $u(\pm1) = 0$. Solving that gives
#
# $$
# \int|G|\,d\xi = -u = 1 - \frac{\cosh(x/\varepsilon)}{\cosh(1/\varepsilon)} < 1.
# $$

# %% alt="The response to a push at x = 0.3. For Q = +1 it is one narrow dip at that place; for Q = minus 1 it is a wave about five times as tall, along the whole string."
x = points((-1, 1))
local, wave = (wkb.approximate(Q, 1 / 8, (-1, 1), boundary=(2, 1)).green(x, 0.3) for Q in (1, -1))
draw(x, {"$Q = +1$": local, "$Q = -1$": wave}, ylabel="$G(x, 0.3)$")

by_hand = 1 - np.cosh(0.3 * 8) / np.cosh(8)
print(f"∫|G| by quadrature {np.trapezoid(abs(local), x):.4f}, by hand {by_hand:.4f}")

# %% [markdown]
# With $Q = +1$ a push is felt only within a few $\varepsilon$ of where it is given, and the
# condition number is below 1. That is why, in lesson 1, the same backward error did so much less
# harm when $Q$ was positive.

# %% [markdown]
# ## 2. No resonance without two ends
#
# *Sweep the frequency with `initial=(2, 0)`. Do the peaks survive?*

# %% alt="Three curves against frequency, with no spike in any. The condition number rises gently, the backward error falls, and the forward error drifts down with small ripples."
frequencies = np.linspace(5, 15, 41)
sweep = [wkb.approximate("-(1 + x^8)", 1 / f, (-1, 1), initial=(2, 0)) for f in frequencies]
curves = {
    "condition": [s.condition for s in sweep],
    "backward error": [s.backward_error for s in sweep],
    "forward error": [s.error_estimate for s in sweep],
}
draw(frequencies, curves, scale="log", xlabel=r"frequency $1/\varepsilon$")


# %% [markdown]
# They do not. A resonance is a nonzero solution that meets the conditions with their values set
# to zero. With $y = y' = 0$ at one point there is none. The Green's function is now zero for
# $x < \xi$, and for $x > \xi$ it is
#
# $$
# G(x, \xi) = \frac{\sin\big(\phi(x) - \phi(\xi)\big)}{\varepsilon\,|Q(x)\,Q(\xi)|^{1/4}}.
# $$
#
# ([Lesson 7](../07_kinks.ipynb) derives this.) The sine has gone from the denominator. The
# $\varepsilon$ has not, so the condition number still grows with the frequency.

# %% [markdown]
# ## 3. A bad solution, and a good frequency
#
# *How far off is the formula's resonant frequency $6\pi/S(1)$?*

# %%
def far_end(frequency):
    return wkb.solve("-(1 + x^8)", 1 / frequency, (-1, 1), initial=(0, 1))(1)


predicted = 6 * np.pi / quad(lambda x: np.sqrt(1 + x**8), -1, 1)[0]
true = brentq(far_end, 8.5, 9.5)
print(f"WKB {predicted:.4f}, true {true:.4f}: off by {1 - predicted / true:.2%}")

# %% [markdown]
# Only half a percent. Each of the formula's resonances is exact for its own nearby string, whose
# density $\rho - \varepsilon^2Q_2$ depends on that frequency
# ([lesson 12](../12_bound_states.ipynb) says more). And a slightly heavier string has a slightly
# lower note: frequencies are well conditioned. The *response* near a resonance goes like one over
# the distance from it, and changes sign on passing it. Since 9 lies between the two resonances,
# the formula's $y$ there is upside down. The same backward error can be harmless for one question
# and fatal for another.
