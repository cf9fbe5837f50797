# %% [markdown]
# # Answers to lesson 11
#
# These go with [11. Beyond the standard form](../11_beyond_the_standard_form.ipynb).

# %%
import numpy as np
from companion import draw, points

import wkb

# %% [markdown]
# ## Try it, in lesson 10
#
# The solution oscillates where $Q < 0$. Where $Q > 0$ it mostly decays to the right, toward the
# end at which it is held at zero. After a thick barrier the waves are too small to see, except on
# the log scale. At $\varepsilon = 10^{-4}$ the panels are narrowest at the zeros of $Q$, where WKB
# fails. Away from those, one panel can span a hundred wavelengths.
#
# ## Try it
#
# The wave freezes $\ln10 = 2.3$ e-folds later, and its frozen height is about $\varepsilon$. At the
# same time the two potentials part: $Q$ goes on falling, and $|\tilde Q|$ levels off at
# $2\varepsilon^2$.

# %% [markdown]
# ## 1. A ripple with mass
#
# *With $Q = -e^{-2x} - \varepsilon^2m^2$, does the wave still freeze? For which $m$ is the formula
# exact?*
#
# At late times $e^{-2x}$ is negligible, and $y'' + 3y' + m^2y = 0$. So $y$ is made of $e^{rx}$,
# with
#
# $$
# r = -\frac32 \pm \sqrt{\frac94 - m^2}.
# $$
#
# For small $m$ the slower root is about $-m^2/3$: the wave nearly freezes, and then creeps toward
# zero. For $m > \frac32$ the roots are complex. The wave never stops oscillating, and fades like
# $e^{-3x/2}$. So only a light field leaves ripples behind.
#
# The formula is exact for $\tilde Q = -e^{-2x} - 2\varepsilon^2$, which is $m^2 = 2$. Sure enough,
# the slower root is then $-1$. All along, WKB was describing a heavier field.

# %%
eps = 1 / 30
for m2 in (0.1, 1, 2):
    y = wkb.solve(f"-exp(-2x) - {eps**2 * m2}", eps, (0, 60), damping=3, initial=(1, -1 - 1j / eps))
    root = -3 / 2 + np.sqrt(9 / 4 - m2)
    print(f"m² = {m2:<3}  root {root:.5f}; y′/y at x = 30 is {y.log_derivative(30).real:.5f}")

# %% [markdown]
# ## 2. A current that speeds up
#
# *Predict the slow solution and the layer for $u = 1 + x$.*
#
# The slow solution ignores diffusion: $(1 + x)\,y' = -y$, so $y = 1/(1 + x)$. It arrives at the
# filter with the value $\frac12$. The layer is so thin that only the speed at the filter matters,
# $u = 2$, so its width is $D/2$:
#
# $$
# y \approx \frac{1}{1 + x} - \frac12\,e^{-2(1 - x)/D}.
# $$

# %% alt="The true solution falls slowly from 1 to about a half, and then drops to 0 in a thin layer at x = 1. The estimate from the slow and fast solutions follows it closely."
x = points((0, 1))
for D in (0.0003, 0.003, 0.03):
    y = wkb.solve(1, np.sqrt(D), (0, 1), damping=f"-(1 + x)/{D}", boundary=(1, 0))
    estimate = 1 / (1 + x) - np.exp(-2 * (1 - x) / D) / 2
    print(f"D = {D:<6}  the estimate is off by {abs(estimate - y(x)).max():.0e}")
draw(x, {"true": y(x), "slow and fast": estimate}, ylabel="$y$")

# %% [markdown]
# The error is in proportion to $D$, as it should be when we drop $Dy''$ from the slow solution.

# %% [markdown]
# ## 3. Too good an absorber
#
# *What share of the energy comes back for $\sigma = 5$, $500$ and $50\,000$?*

# %% alt="The reflected share against sigma, on log scales. At first it follows the kink's line, of slope 2; then it bends over, and tends to 1 for the strongest absorption."
eps, sigmas, echoes = 1 / 20, 5 * np.logspace(-1, 6, 15), []
for sigma in sigmas:
    y = wkb.solve(f"-(1 + {sigma} i x)", eps, (0, np.inf), boundary=(1, wkb.Outgoing()))
    ratio = eps * y.log_derivative(0)
    echoes.append(abs((1j - ratio) / (1j + ratio)) ** 2)

for k in (2, 6, 10):
    print(f"σ = {sigmas[k]:<6.0f} {echoes[k]:.1%} comes back")
curves = {"wkb.solve": echoes, "the kink": (eps * sigmas / 8) ** 2}
draw(sigmas, curves, scale="loglog", xlabel=r"$\sigma$", ylabel="$|r|^2$", ylim=(1e-6, 2))

# %% [markdown]
# The better the absorber, the louder the echo. Once $\varepsilon\sigma$ is large, the wave dies
# within a fraction of a wavelength. Then $|y'/y|$ is huge, which is nearly the condition $y = 0$
# of a hard wall, and $r \to -1$. A wave cannot be absorbed where it does not go. This is why
# metals, which absorb light strongly, make good mirrors, and why the walls of an echo-free room
# are long wedges.

# %% [markdown]
# ## 4. A tapered rod
#
# *Bring $-(x^4y')' = \lambda\,x^4y$ on $[1, 2]$ to Liouville's form, and estimate the three lowest
# $\lambda$.*
#
# Here $p = w = x^4$ and $q = 0$. So $s = \int\sqrt{w/p}\,dx = x$, and $f = (pw)^{1/4} = s^2$. Then
# $V = \ddot f/f = 2/s^2$, and $u = x^2y$ satisfies
#
# $$
# -\ddot u + \frac{2}{s^2}\,u = \lambda u, \qquad u(1) = u(2) = 0.
# $$
#
# The mean of $V$ is $\int_1^2 2\,ds/s^2 = 1$. With that constant in its place, $u$ is
# $\sin n\pi(s - 1)$, and $\lambda \approx n^2\pi^2 + 1$.
#
# To check this without the transformation, use (3) of the lesson. There $t = -1/(3x^3)$, and the
# weight is $x^8 = (-3t)^{-8/3}$.

# %%
rod = wkb.eigenvalues(0, 1, (-1 / 3, -1 / 24), range(3), weight="(-3t)^(-8/3)").energies
print("estimate", *(f"{(n * np.pi) ** 2 + 1:7.3f}" for n in (1, 2, 3)))
print("true    ", *(f"{value:7.3f}" for value in rod))

# %% [markdown]
# The lowest is within 1%, and the error falls as $n$ grows, because a mode with many humps weighs
# all parts of $V$ alike.
