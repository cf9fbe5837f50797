# %% [markdown]
# # 6. A double well
#
# *Builds on lessons 1 and 2.*
# *Reproduces Example 6 and Figure 5 of [the paper](the_paper.ipynb#Example-6-and-Figure-5).*
#
# **A gas seeps into a slab that absorbs it. How much reaches the middle?** Think of oxygen
# entering living tissue. The gas diffuses inward from both faces, and is used up at a rate $Q(x)$
# times its concentration $y$. In the steady state these balance, so $\varepsilon^2y'' = Q(x)\,y$
# with $y(\pm1) = 1$, where $\varepsilon^2$ measures the diffusion. Now $Q$ is *positive*, and
# nothing oscillates. The same equation governs a quantum particle inside a barrier that it lacks
# the energy to cross.
#
# For the rate we take a "double well" $W$. It is the simplest polynomial that has
# height 2 at $x = \pm1$, height 1 at $x = \pm\frac12$, and zero slope at all four points.

# %%
import numpy as np
from companion import compare, draw, panels, points, save, values

import wkb

# %% alt="y falls from 1 at each face of the slab to nearly 0 in the middle, and WKB lies on the true curve. Beside it, the error is largest just inside each face, at minus 0.005."
Q, eps = "(38 - 96x^2 + 240x^4 - 128x^6)/27", 1 / 8  # change these; keep 0 < Q < 50
y = wkb.approximate(Q, eps, (-1, 1), boundary=(1, 1))
true = wkb.solve(Q, eps, (-1, 1), boundary=(1, 1))
compare(y, true)

# %% [markdown]
# The gas is confined to a *boundary layer* at each face, and WKB is off by half a percent. About
# the middle, though, this picture says only that $y$ is small.
#
# **Try it.** Tick *log scale*, and drag $\varepsilon$ down. What shape appears, and how does its
# depth change when you halve $\varepsilon$? Does the condition number grow, as it did for a wave?

# %% alt="Four plots for the double well at the chosen epsilon: the solution, with a layer at each end; the W-shaped potential that WKB solves, over the true one; the backward error against epsilon; and the change in Q, negative in the wells and positive elsewhere." controls={"log_scale": "all"} tags=["nbval-ignore-output"]
wkb.explore(Q, (-1, 1), eps=eps, boundary=(1, 1), eps_range=(0.01, 0.25))

# %% [markdown]
# ## How thin, and how deep?
#
# Let $S(x) = \int_0^x\sqrt Q$. Our problem is symmetric, so the two exponentials of the WKB
# formula enter equally, and make a hyperbolic cosine. Scale it so that $y(1) = 1$:
#
# $$
# y = \left(\frac{Q(1)}{Q(x)}\right)^{1/4}\frac{\cosh(S(x)/\varepsilon)}{\cosh(S(1)/\varepsilon)}.
# $$
#
# **Near a face**, only the growing half of each cosh matters, and
# $S(1) - S(x) \approx \sqrt{Q(1)}\,(1 - x)$. So
#
# $$
# y \approx \exp\left(-\frac{\sqrt{Q(1)}\,(1 - x)}{\varepsilon}\right).
# $$
#
# The layer has width $\varepsilon/\sqrt{Q(1)}$, and depends only on the rate at the face.
#
# **In the middle**, $S = 0$ and the upper cosh is 1. So
#
# $$
# y(0) \approx 2\left(\frac{Q(1)}{Q(0)}\right)^{1/4}e^{-S(1)/\varepsilon}. \tag{1}
# $$
#
# This depends on the rate all the way in, through one integral. It is smaller than every power of
# $\varepsilon$, so no expansion of $y$ in powers of $\varepsilon$ could find it. WKB can, because
# it expands the *logarithm*. Let us draw that logarithm at $\varepsilon = 1/89$, and then
# test the estimate (1). Each face supplies half of it. We add the two halves separately, so that
# the estimate also serves for a slab that is not symmetric.

# %% alt="The logarithm of y is a V that falls 44 powers of ten to the middle, and WKB lies on the true curve throughout. Beside it, the relative error stays within about 0.2%."
thin = 1 / 89  # a smaller ε
deep = wkb.approximate(Q, thin, (-1, 1), boundary=(1, 1))
deep_true = wkb.solve(Q, thin, (-1, 1), boundary=(1, 1))
x = points((-1, 1))

figure, (left, right) = panels(r"$\log_{10} y$", "WKB / true − 1")
draw(x, {"true": deep_true.log_abs(x) / np.log(10), "WKB": deep.log_abs(x) / np.log(10)}, left)
draw(x, np.expm1(deep.log_abs(x) - deep_true.log_abs(x)), right, title="the relative error")

# %%
S = np.array([wkb.phase_integral(Q, half).forbidden for half in ((-1, 0), (0, 1))])
estimate = np.sum((values(Q, [-1, 1]) / values(Q, 0)) ** 0.25 * np.exp(-S / thin))
print(f"the phase integral is {S[0]:.4f} from the left face, and {S[1]:.4f} from the right")
print(f"y(0): our estimate {estimate:.3e}, wkb.approximate {deep(0):.3e}, true {deep_true(0):.3e}")

# %% [markdown]
# The concentration falls through 44 orders of magnitude, and the formula is within about 0.2% of
# it all the way down. The sides of the V are nearly straight, because the slope of $\ln y$ is
# about $\pm\sqrt Q/\varepsilon$, and $\sqrt Q$ varies little. We used `log_abs`, which gives
# $\ln|y|$ even when $y$ is too small for the computer's numbers, below about $10^{-308}$.

# %% [markdown]
# ## Which slab did we solve?
#
# The residual $\varepsilon^2y'' - Qy$ is tiny in the middle, but that proves nothing: so is the
# residual of $y = 0$. The backward error divides the residual by $y$, and so means the same where
# $y$ is $10^{-44}$ as where it is 1. **Figure 5** shows $W$, and the change that WKB
# makes to it. Added to the left picture, the change would be thinner than the line.

# %% alt="The potential W, which is 2 at the ends, 1 in its wells at x = plus or minus 1/2, and 1.4 between them. Beside it is WKB's change in it, of a like shape, from minus 4e-4 to 7e-4."
W = "(38 - 96x^2 + 240x^4 - 128x^6)/27"
example = wkb.approximate(W, 1 / 89, (-1, 1), boundary=(1, 1))
x = points((-1, 1), 801)

figure, (left, right) = panels("$W(x)$", r"$\varepsilon^2 Q_2(x)$")
draw(x, values(W, x), left)
draw(x, example.perturbation(x), right)
save(figure, "fig05_double_well")

# %% [markdown]
# ## A push is felt only nearby
#
# For a wave, [lesson 2](02_greens_function.ipynb) found a condition number of order
# $1/\varepsilon$, because a push was felt along the whole string. Here the Green's function is
# built from one growing and one decaying exponential, and away from the faces it is
#
# $$
# G(x, \xi) \approx -\frac{e^{-|S(x) - S(\xi)|/\varepsilon}}{2\varepsilon\,\big(Q(x)\,Q(\xi)\big)^{1/4}}.
# $$
#
# It is as tall as before, but only about $\varepsilon$ wide, so its area stays near $1/Q$. There
# is no sine in the denominator, and so no resonance. We should lose no power of $\varepsilon$.

# %%
print("    ε   backward error   condition   forward error   relative error of y(0)")
for e in (0.1, 0.01, 0.001):
    layers = wkb.approximate(Q, e, (-1, 1), boundary=(1, 1))
    exact = wkb.solve(Q, e, (-1, 1), boundary=(1, 1))
    middle = abs(np.expm1(layers.log_abs(0) - exact.log_abs(0)))
    backward, forward = layers.backward_error, layers.error_estimate
    print(f"{e:5}{backward:17.1e}{layers.condition:12.2g}{forward:16.1e}{middle:25.1e}")

# %% [markdown]
# The condition number stays near 0.1, and the forward error falls like $\varepsilon^2$, in step
# with the backward error. But the last column falls only like $\varepsilon$. Our forward error is
# measured against the *largest* $y$. The tiny value in the middle has been through every part of
# the slab, and it collects errors in its exponent just as a wave collects them in its phase. How
# well a problem is conditioned depends on what you ask of it.

# %% [markdown]
# ## Beside the paper
#
# The double well is the paper's Example 6. It integrates $\sqrt W$ by the polynomials of
# [lesson 5](05_hybrid_method.ipynb), which here need a degree of about 74. Besides our problem, it
# starts in the middle with $y(0) = 1$ and $y'(0) = 0$ at $\varepsilon = 1/8$, and works outward.
# That is the same hyperbolic cosine, scaled differently.

# %%
print(f"max |ε²Q₂|: the paper says under 6e-04; we find {example.backward_error:.1e}")
print(f"y(0):       the paper says about 1e-42; we find {example(0):.1e}")

grown = wkb.approximate(W, 1 / 8, (-1, 1), initial=(1, 0), x0=0)
share = np.abs(grown.perturbation(x) / values(W, x)).max()
print(f"|Q̃ − Q|/Q:  the paper says under 5%;    we find {share:.2%}")
print(f"y(1):       the paper says over 1e4;    we find {grown(1):.0f}")

# %% [markdown]
# Three of these differ from the paper's, and you can check ours by hand. At the faces $W' = 0$, so
# $Q_2 = -W''/(4W) = 16/3$, which gives the first; the paper's bound does hold for the change
# *relative* to $W$. The second is (1). The last is 1 divided by (1), at $\varepsilon = 1/8$
# ([audit](audit/5_hybrid_method.ipynb)).

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** Estimate $S(1)$ by Simpson's rule, from $W(0) = 38/27$, $W(\frac12) = 1$ and
#    $W(1) = 2$. What does (1) then give for $y(0)$ at $\varepsilon = 1/89$? How well must you know
#    $S(1)$ to get $y(0)$ within 10%?
# 2. **Change a cell.** Suppose that the rate was measured 1% too low. Multiply $Q$ by 1.01 in the
#    second cell, and run on. How much does $y(0)$ change at $\varepsilon = 1/89$? Is it worth
#    improving on WKB here?
# 3. **A surprise.** Take the slope of `deep_true` at $x = -1$, and round it to four decimals.
#    Give that and $y = 1$ to `wkb.solve` as `initial` values. Do you get the V back?
#
# [Worked answers](answers/06_double_well.ipynb), also to "Try it".
#
# Next in the first course: [9. Turning points](09_turning_points.ipynb)
#
# Next in the paper: [7. Kinks](07_kinks.ipynb)
