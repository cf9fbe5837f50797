# %% [markdown]
# # Answers to lesson 13
#
# These go with [13. Tunnelling](../13_tunnelling.ipynb).

# %%
import numpy as np
from companion import draw, rounded

import wkb

line = (-np.inf, np.inf)

# %% [markdown]
# ## Try it
#
# Yes, it tends to the step, and the width of its rise shrinks like $\varepsilon$. At $E = 0.5$,
# WKB's error falls from 7% at $\varepsilon = 0.1$ to 1.5% at 0.02. But at the top, $E = 1$, the
# true $T$ tends to $\frac12$, while WKB always says 1.

# %% [markdown]
# ## 1. The missing 8%
#
# *Show that for Eckart's barrier WKB is too small by a factor of about $e^{-\pi\varepsilon/4}$.*
#
# For large arguments, sinh and cosh are both half an exponential. Well below the top, the cosh is
# much the larger, so
#
# $$
# T \approx \exp\left(\frac{2\pi\sqrt E}{\varepsilon} - 2\pi\sqrt{\frac{1}{\varepsilon^2} - \frac14}\right).
# $$
#
# The last root is about $1/\varepsilon - \varepsilon/8$, which gives
# $T \approx e^{-2\theta}\,e^{\pi\varepsilon/4}$. The factor does not depend on $E$, which is why
# the curve in the lesson is so flat. It is the usual error of order $\varepsilon$ in WKB's
# exponent.

# %%
for eps in (0.1, 0.07):
    T = wkb.scatter("sech(x)^2", eps, line, [0.25]).transmission[0]
    estimate = np.exp(-2 * np.pi * (1 - np.sqrt(0.25)) / eps)
    print(f"ε = {eps:<4}  WKB / true {estimate / T:.3f}; predicted {np.exp(-np.pi * eps / 4):.3f}")

# %% [markdown]
# The first is the lesson's 8%. The second is the 5% of
# [lesson 10](../10_your_own_potential.ipynb).

# %% [markdown]
# ## 2. Unequal barriers
#
# *How high is the lowest peak if the second barrier is half as high again?*
#
# The direct path has amplitude $\sqrt{T_1T_2}$, and a round trip multiplies it by
# $-\sqrt{R_1R_2}\,e^{2i\Phi}$. At a peak all the paths are in step. For thick barriers
# $\sqrt{R_1R_2} \approx 1 - (T_1 + T_2)/2$, so
#
# $$
# T = \frac{T_1T_2}{\left(1 - \sqrt{R_1R_2}\right)^2} \approx \frac{4\,T_1T_2}{(T_1 + T_2)^2}.
# $$

# %%
first, second, eps = "exp(-16(x + 1)^2)", "1.5 exp(-16(x - 1)^2)", 0.15
both = f"{first} + {second}"
peak = wkb.eigenvalues(both, eps, (-1, 1), 0).energies[0]
for zoom in range(6):
    trial = peak * (1 + np.linspace(-0.5, 0.5, 21) / 10**zoom)
    peak = trial[wkb.scatter(both, eps, line, trial).transmission.argmax()]

T1, T2, T = (wkb.scatter(V, eps, line, [peak]).transmission[0] for V in (first, second, both))
print(f"T₁ = {T1:.1e}, T₂ = {T2:.1e}")
print(f"the peak is {T:.3f}; we predict {4 * T1 * T2 / (T1 + T2) ** 2:.3f}")

# %% [markdown]
# It reaches 1 only if $T_1 = T_2$. Only then can the wave that leaks back out of the well cancel
# the whole of the first reflection.

# %% [markdown]
# ## 3. An invisible well
#
# *How much does the well $-\operatorname{sech}^2x$ reflect? What happens at
# $\varepsilon = 1/\sqrt2$?*

# %% alt="The reflection from the well swings up and down as epsilon grows, and touches zero near epsilon = 0.29, 0.41 and 0.71."
epsilons = np.linspace(0.25, 1, 76)
R = [wkb.scatter("-sech(x)^2", eps, line, [0.02]).reflection[0] for eps in epsilons]
draw(epsilons, R, xlabel=r"$\varepsilon$", ylabel="reflection")

invisible = wkb.scatter("-sech(x)^2", 1 / np.sqrt(2), line, np.geomspace(1e-3, 10, 9))
print("at ε = 1/√2, for E from 0.001 to 10, the reflection is", rounded(invisible.reflection.max()))

# %% [markdown]
# There is no turning point, so WKB predicts no reflection, like classical mechanics. In fact a slow
# particle is often turned back: its wave is so long that the well looks like a sudden change.
#
# But at $\varepsilon = 1/\sqrt2$ nothing is reflected, *at any energy*. With
# $k = \sqrt E/\varepsilon$, you can check that
#
# $$
# y = (\tanh x - ik)\,e^{ikx}
# $$
#
# solves the equation, and it runs to the right at both ends. The other zeros in the picture are at
# $1/\varepsilon^2 = 6$ and 12, and there is one at every $\ell(\ell + 1)$ with $\ell$ a whole
# number.

# %% [markdown]
# ## 4. Field emission
#
# *Find $\theta$ for the barrier $V - E = W - Fx$, and estimate $T$.*
#
# The barrier is a triangle, which ends at $x = W/F$. So
#
# $$
# \theta = \frac1\varepsilon\int_0^{W/F}\sqrt{W - Fx}\,dx = \frac{2\,W^{3/2}}{3\,\varepsilon F}.
# $$
#
# With $\varepsilon = 0.195$ and $W^{3/2} = 9.55$, this is $\theta = 6.5$, and
# $T \approx e^{-2\theta} = 2 \times 10^{-6}$. Doubling $F$ halves $\theta$, and so takes the square
# root of $T$: some 700 times as many get out. To check, we give the electrons 5 eV inside the
# metal.

# %%
eps, W = np.sqrt(0.0381), 4.5
for F in (5, 10):
    V = f"(1 + sign(x))/2 * (5 + {W} - {F} x)"
    T = wkb.scatter(V, eps, (-1, np.inf), [5]).transmission[0]
    print(f"F = {F:<2}  estimate {np.exp(-4 * W**1.5 / (3 * eps * F)):.1e}, true {T:.1e}")

# %% [markdown]
# The exponent is right. The missing factor of 2 comes from the sharp edge at $x = 0$, as it did for
# the lesson's square barrier.
