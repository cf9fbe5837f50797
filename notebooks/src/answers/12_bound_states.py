# %% [markdown]
# # Answers to lesson 12
#
# These go with [12. Bound states](../12_bound_states.ipynb).

# %%
import numpy as np
from companion import draw, points
from scipy.optimize import brentq
from scipy.special import ai_zeros

import wkb

# %% [markdown]
# ## Try it
#
# The number of levels grows like $1/\varepsilon$, from 7 at $\varepsilon = 0.08$ to 14 at 0.04. The
# lowest level stays 18% off, and indeed each level keeps its own error. For $x^4$, changing
# $\varepsilon$ only rescales $x$ and $E$. The highest level gets better, but only because it has a
# larger $n$.

# %% [markdown]
# ## 1. The bouncing neutron
#
# *What takes the place of $n + \frac12$ when one wall is hard? What are the levels of $V = x$?*
#
# The wave that decays beyond the turning point reaches the mirror as $\cos(\Phi - \pi/4)$, and
# there it must vanish. So $\Phi = (n + \frac34)\,\pi$: there is one soft wall where we had two.
# With $\varepsilon = 1$, we have $\Phi = \int_0^E\sqrt{E - x}\,dx = \frac23E^{3/2}$, so
#
# $$
# E \approx \left(\frac{3\pi}{2}\Big(n + \frac34\Big)\right)^{2/3}.
# $$

# %%
s = wkb.eigenvalues("x", 1, (0, np.inf), range(4))
rule = (3 * np.pi / 2 * (s.levels + 3 / 4)) ** (2 / 3)
known = -ai_zeros(4)[0]
for name, energies in (("the rule", rule), ("wkb.eigenvalues", s.energies), ("Airy", known)):
    print(f"{name:16}", *(f"{E:.5f}" for E in energies))

# %% [markdown]
# Even the lowest level is within 1%.

# %% [markdown]
# ## 2. Three bowls
#
# *For which of $x^2$, $|x|$ and $x^{10}$ does the rule do worst on the lowest level?*

# %%
line = (-np.inf, np.inf)
for V in ("x^2", "|x|", "x^10"):
    true = wkb.eigenvalues(V, 0.08, line, 0).energies[0]
    E = brentq(lambda E, V=V: wkb.phase_integral(V, line, energy=E).allowed - 0.04 * np.pi, 0, 1)
    print(f"{V:4}  the rule is off by {E / true - 1:+z.0%}")

# %% [markdown]
# For $x^{10}$, which is the least like a parabola. Its walls are so steep that the wave hardly
# leaks into them, but the rule still allows $\pi/4$ for each. In a box the true levels go like
# $(n + 1)^2$, and the rule's like $(n + \frac12)^2$. So its lowest level would be 75% too low.

# %% [markdown]
# ## 3. A slight tilt
#
# *Add $x/1000$ to $W$. How far do the levels move, and how far the modes?*
#
# The tilt changes $W$ by at most $0.001$, and no level can move by more than that, as
# [lesson 14](../14_the_nearby_well.ipynb) proves.

# %% alt="In the tilted double well, mode 0 is a single hump in the left well, and mode 1 is a single hump in the right one."
W, x = "(38 - 96x^2 + 240x^4 - 128x^6)/27", points((-1, 1))
for name, V in (("level ", W), ("tilted", f"{W} + x/1000")):
    pair = wkb.eigenvalues(V, 1 / 30, (-1, 1), [0, 1])
    print(name, *(f"{E:.6f}" for E in pair.energies))
draw(x, {"mode 0": pair[0](x), "mode 1": pair[1](x)}, ylabel="$y$, in the tilted well")

# %% [markdown]
# The levels move by about $0.0005$, the tilt at the bottom of each well. But the modes change
# completely: each now lives in one well. The tilt is tiny beside $W$, but it is over a hundred
# times the splitting, and that is the comparison which matters. A change in $V$ mixes two modes by
# about its size divided by the gap between their levels.
#
# So a small backward error guarantees the levels, and guarantees a mode only if its level stands
# well apart from the others.

# %% [markdown]
# ## 4. An oscillator in three dimensions
#
# *Find the levels of $r^2 + l(l + 1)/r^2$, with Langer's correction and without it.*
#
# The rule says $\pi\,(E - 2L)/4 = (n + \frac12)\,\pi$, so $E = 4n + 2 + 2L$. With the correction
# $L = l + \frac12$, and
#
# $$
# E = 4n + 2l + 3.
# $$
#
# Without it, $L = \sqrt{l(l + 1)}$, and for $l \ge 1$ the levels are a little too low.
#
# **The case $l = 0$** needs care. The true levels are every other level of $x^2$: 3, 7, 11, and so
# on. The corrected rule gives just these. Without the correction $L = 0$, and $E = 4n + 2 + 2L$
# would give 2, 6 and 10. But that formula counts two turning points, and now there is only one. At
# $r = 0$ the particle meets a hard wall, as the neutron did in exercise 1. So the rule is
# $\pi E/4 = (n + \frac34)\,\pi$, and $E = 4n + 3$ is exact too. Langer's correction trades the wall
# for a turning point, and so lets one rule serve for every $l$.
#
# The corrected rule is exact for every $l$, as here for $l = 2$:

# %%
s = wkb.eigenvalues("r^2 + 6/r^2", 1, (0, np.inf), range(3))
print("true        ", *(f"{E:7.4f}" for E in s.energies))
for name, L in (("corrected", 2.5), ("uncorrected", np.sqrt(6))):
    print(f"{name:12}", *(f"{E:7.4f}" for E in 4 * s.levels + 2 + 2 * L))
