# %% [markdown]
# # Answers to lesson 9
#
# These go with [9. Turning points](../09_turning_points.ipynb).

# %%
import warnings

import numpy as np
from companion import compare, draw, points, rounded
from scipy.integrate import quad

import wkb

# %% [markdown]
# ## Try it
#
# **The last crest.** Dividing $\varepsilon$ by 64 doubles its height, from 1.55 to 3.1, and brings
# it 16 times closer, from 0.16 to 0.010. Since $64 = 2^6$, these are the laws $\varepsilon^{-1/6}$
# and $\varepsilon^{2/3}$. So the true solution does grow without limit at a turning point, but
# very slowly. The same focusing makes the bright edge of a rainbow, for which Airy invented his
# function.
#
# **Langer's formula.** Nothing special happens at the turning point. The change in $Q$ is a smooth
# curve, which keeps its shape and shrinks like $\varepsilon^2$. `approximate` refuses because its
# amplitude $|Q|^{-1/4}$ is infinite there.

# %% [markdown]
# ## 1. The Bohr–Sommerfeld rule
#
# *Apply the connection formula at both turning points of a well. What energies follow for
# $V = x^2$?*
#
# Let the turning points be $x_1 < x_2$. Write $\phi(x) = \int_{x_1}^x\sqrt{E - V}\,dx/\varepsilon$,
# and $\Phi = \phi(x_2)$. Leaving out the amplitude, decay on the left requires a multiple of
# $\cos(\phi - \pi/4)$ inside the well. Decay on the right requires a multiple of
#
# $$
# \begin{aligned}
# &\cos\left(\Phi - \phi - \frac\pi4\right) \\
# &\quad = \cos\left(\phi - \frac\pi4 - \Big(\Phi - \frac\pi2\Big)\right).
# \end{aligned}
# $$
#
# These are the same wave, up to sign, only if $\Phi - \pi/2 = n\pi$. That is the rule. For
# $V = x^2$ the integral is the area of a half disc of radius $\sqrt E$, so
# $\pi E/2 = (n + \frac12)\,\pi\varepsilon$, and
#
# $$
# E = (2n + 1)\,\varepsilon.
# $$
#
# These happen to be the exact levels of the harmonic oscillator. To see one, start far under the
# left wall and solve to the right. Only at a level does $y$ die away again.

# %% alt="Three solutions in the well agree until the right turning point. Beyond it, that for E = 0.7 decays, while those for 0.69 and 0.71 blow up in opposite directions."
eps, x = 0.1, points((-1.5, 1.5))
curves = {}
for E in (0.69, 0.7, 0.71):  # n = 3 gives 0.7
    y = wkb.solve(f"x^2 - {E}", eps, (-3, 1.5), initial=(0, 1))
    curves[f"E = {E}"] = y(x) / y(-0.6)

draw(x, curves, ylabel="$y$", ylim=(-2, 2))

# %% [markdown]
# ## 2. A straight slope
#
# *What is Langer's backward error for $Q = x$? How does the error of plain WKB depend on
# $\varepsilon$?*
#
# For $Q = x$ we get $\zeta = x$ and $A = 1$, so $R = 0$, and the formula is exact. (Its backward
# error is then only rounding, so the orders that the lesson's last cell fits mean nothing.)
#
# Plain WKB changes $Q$ by $5\varepsilon^2/(16x^2)$, which is of order $\varepsilon^2$ at a fixed
# distance from the turning point. A wave loses one power, so its error should be of order
# $\varepsilon$.

# %%
x = np.linspace(-1, -0.5, 20_001)
for eps in (1e-2, 1e-2 / 64):
    y = wkb.langer("x", eps, (-1, 1), boundary=(1, 0))
    plain = np.cos(2 / 3 * abs(x) ** 1.5 / eps - np.pi / 4) / abs(x) ** 0.25
    miss = abs(plain / plain[0] - y(x)).max() / abs(y(points((-1, 1), 20_001))).max()
    print(f"ε = {eps:.1e}: Langer's backward error {rounded(y.backward_error)};", end=" ")
    print(f"plain WKB is off by {miss:.1e}")

# %% [markdown]
# The error falls about 120-fold, of which the power of $\varepsilon$ accounts for 64. We measure it
# against the largest $|y|$, which is the last crest, and that has doubled. With other values you
# will also see the effect of resonances, as in the next exercise.

# %% [markdown]
# ## 3. A small backward error, and a wrong answer
#
# *With $Q = \sinh x$ and $\varepsilon = 1/8$, how large is the forward error?*

# %% alt="Near a resonance, Langer's formula has the shape of the true solution but under half its height, which is over 200. The error beside it is larger than the formula itself."
with warnings.catch_warnings(action="ignore"):  # wkb warns that no digit may be right
    y = wkb.langer("sinh(x)", 1 / 8, (-1, 1), boundary=(1, 0))
compare(y, wkb.solve("sinh(x)", 1 / 8, (-1, 1), boundary=(1, 0)), "Langer")

S = quad(lambda x: np.sqrt(np.sinh(x)), 0, 1)[0]
print(f"backward error {y.backward_error:.1e}, condition number {y.condition:.0e}")
print(f"at x = -1, φ - π/4 = {(8 * S - np.pi / 4) / np.pi:.3f} π")

# %% [markdown]
# More than 50%. On the left, the decaying solution is a multiple of
# $\cos(\phi - \pi/4)$. At $x = -1$ that angle is almost exactly $3\pi/2$, so the wave
# has a node just where we ask it to equal 1. To meet the condition it must be scaled up
# enormously, and the scale depends on a tiny error in the phase.
#
# This is the resonance of [lesson 2](../02_greens_function.ipynb) again. A hard wall at $x = -1$
# and the slope together make a well, and we have hit one of its energy levels. The shape is
# right, and only the scale is wrong.

# %% [markdown]
# ## 4. Matching at another slope
#
# *For $Q = e^x - 1$, continue $Q^{-1/4}e^{-\phi}$ through the turning point. What is $y(0)$?*
#
# The turning point is $x = 0$, where the slope is $a = 1$. So $\ell = \varepsilon^{2/3}$, and
# $z = x/\varepsilon^{2/3}$. In the right overlap $Q \approx x$, so our solution is
# $\varepsilon^{-1/6}z^{-1/4}e^{-\phi}$, while
# $\mathrm{Ai}(z) \approx z^{-1/4}e^{-\phi}/(2\sqrt\pi)$. For these to agree, in region II
#
# $$
# y = 2\sqrt\pi\,\varepsilon^{-1/6}\,\mathrm{Ai}(z).
# $$
#
# In the left overlap the table turns that into $2|x|^{-1/4}\cos(\phi - \pi/4)$. So in region I
#
# $$
# \begin{gathered}
# y = \frac{2\cos(\phi - \pi/4)}{(1 - e^x)^{1/4}}, \\
# \phi = \frac2\varepsilon\,(\operatorname{artanh}w - w),
# \end{gathered}
# $$
#
# where the substitution $w = \sqrt{1 - e^x}$ did the integral. For $\varepsilon = 1/100$,
# $y(0) = 3.545 \times 2.154 \times 0.3550 = 2.71$. To check, we scale the true solution to agree
# with region III at $x = \ln2$, where $Q = 1$ and $\phi = (2 - \pi/2)/\varepsilon$.

# %%
eps, w = 1 / 100, np.sqrt(1 - np.exp(-1))
y = wkb.solve("exp(x) - 1", eps, (-1, np.inf), boundary=(1, 0))
scale = np.exp(-(2 - np.pi / 2) / eps) / y(np.log(2))
patch = 2 * np.sqrt(np.pi) * eps ** (-1 / 6) * 0.3550
wave = 2 * np.cos(2 / eps * (np.arctanh(w) - w) - np.pi / 4) / np.sqrt(w)
print(f"y(0):  matching {patch:.3f}, true {scale * y(0):.3f}")
print(f"y(-1): matching {wave:.3f}, true {scale * y(-1):.3f}")
