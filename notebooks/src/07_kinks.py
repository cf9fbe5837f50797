# %% [markdown]
# # 7. Kinks
#
# *Builds on lessons 1, 2 and 3.*
# *Reproduces Figure 6 and the cusp in §3 of [the paper](the_paper.ipynb#The-kink-of-Figure-6).*
#
# **Two graded pieces of glass are joined so that their refractive indices match. Can light tell
# where the joint is?** Take $n^2 = 1 + |x|$ in $\varepsilon^2y'' = -n^2y$. The index is
# continuous, but at $x = 0$ its slope jumps: $Q$ has a *kink*. The WKB formula uses only $Q$ and
# its integral, so nothing special happens to it there.

# %%
import numpy as np
from companion import RED, compare, distance, draw, messages, panels, save

import wkb

# %% alt="WKB lies on the true wave across the kink. Beside it, the error is small on the left, and from x = 0 onward is suddenly a wave of height nearly 0.02."
Q, eps = "-(1 + |x|)", 1 / 20  # change these; keep Q negative
y = wkb.approximate(Q, eps, (-1, 1), initial=(1, 0))
true = wkb.solve(Q, eps, (-1, 1), initial=(1, 0))
compare(y, true)

# %% [markdown]
# The light can tell. The error grows slowly from the left, as it does for any wave, and then at
# the joint it leaps to several times the size.
#
# **Try it.** Add iterations. What happens to the backward error, and what to the error estimate?
# Which of the two would have warned you of trouble?

# %% alt="Four plots for the kink at the chosen epsilon: the solution over the true one; the tent-shaped potential; the backward error against epsilon; and the change in Q, which peaks at x = 0, where a dotted line marks a point mass." controls={"iterations": "all"} tags=["nbval-ignore-output"]
wkb.explore(Q, (-1, 1), eps=eps, initial=(1, 0), eps_range=(0.01, 0.2))

# %% [markdown]
# ## A residual that looks fine
#
# **Figure 6** takes this potential with $\varepsilon = 1/233$, and the solution
# $y = |Q|^{-1/4}\cos(S/\varepsilon)$, where $S = \int_{-1}^x\sqrt{|Q|}$. At $x = -1$, its value
# and slope are those of the amplitude. The right panel is the residual $\varepsilon^2y'' - Qy$.

# %% alt="A dense wave of about ninety wavelengths, tallest at the kink. Beside it is its residual, whose envelope rises to a point of 6e-6 at x = 0."
example = wkb.approximate("-(1 + |x|)", 1 / 233, (-1, 1), initial=(2**-0.25, 2**-0.25 / 8))
x = np.linspace(-1, 1, 4001)
residual = example.residual(x)

figure, (left, right) = panels("$y$", "residual of $y$")
left.plot(x, example(x), linewidth=0.35)
right.plot(x, residual, color=RED, linewidth=0.35)
save(figure, "fig06_kink")

# %% [markdown]
# The residual is small at every point that we sampled. But we have missed what happens at $x = 0$
# itself.

# %% [markdown]
# ## The point mass
#
# The theorem of [lesson 1](01_physical_optics.ipynb) asked for two derivatives of $Q$, because
#
# $$
# Q_2 = 5\left(\frac{Q'}{4Q}\right)^2 - \frac{Q''}{4Q}.
# $$
#
# Imagine the kink rounded off over a tiny width. Within it $Q'$ changes by a fixed amount, which
# we write $[Q']$. So $Q''$ is a tall narrow spike, with area $[Q']$. As the width shrinks, the
# spike becomes a delta function, and $\tilde Q - Q$ contains
#
# $$
# m\,\delta(x), \qquad m = -\varepsilon^2\,\frac{[Q']}{4Q(0)}.
# $$
#
# On a string, this would be a bead: a *point mass*. For our glass $[Q'] = -2$ and $Q(0) = -1$, so
# $m = -\varepsilon^2/2$. Sampling the residual at points will not find it, so `wkb` looks for
# kinks and lists them apart from the backward error.

# %%
for place, m in y.kinks:
    print(f"a point mass at x = {place:z.3f}, with m = {m / eps**2:.4f} ε²")

# %% [markdown]
# You can also see it without delta functions. The amplitude $|Q|^{-1/4}$ has a corner where $Q$
# has one, so the formula's slope jumps there, by $m\,y(0)/\varepsilon^2$. The slope of a true
# solution never jumps.

# %% [markdown]
# ## What the point mass does
#
# [Lesson 2](02_greens_function.ipynb) gave the error as $\int G\,(\tilde Q - Q)\,y\,d\xi$, to
# first order. A delta function picks out one value of the integrand, so the kink's share of the
# error is
#
# $$
# e(x) \approx m\,G(x, 0)\,y(0). \tag{1}
# $$
#
# **The Green's function for initial values.** Lesson 2 held both ends still. Here the conditions
# are $y$ and $y'$ at the left end, so the error starts with $e = e' = 0$, and so must $G$. We build
# it from the same three facts.
#
# 1. To the left of the push at $\xi$, the only solution that starts in that way is $G = 0$.
# 2. $G$ is continuous, so to the right it is the wave that vanishes at $\xi$. That is
#    $C\,|Q(x)|^{-1/4}\sin(\phi(x) - \phi(\xi))$, with the phase $\phi = S/\varepsilon$.
# 3. The slope of this wave at $\xi$ is $C\,|Q(\xi)|^{1/4}/\varepsilon$. It has to be
#    $1/\varepsilon^2$, which fixes $C$.
#
# So for $x > \xi$,
#
# $$
# G(x, \xi) = \frac{\sin\big(\phi(x) - \phi(\xi)\big)}{\varepsilon\,|Q(x)\,Q(\xi)|^{1/4}}.
# $$
#
# In (1), $m$ has order $\varepsilon^2$ and $G$ has order $1/\varepsilon$. So the error is a wave
# that starts at the kink, and has order $\varepsilon$. To see it alone, we iterate once, which
# removes nearly all the error of the smooth parts.

# %% alt="The error after iterating is zero as far as the kink, and beyond it is a wave of height 0.02. The prediction from the point mass alone lies on it."
iterated = wkb.approximate(Q, eps, (-1, 1), initial=(1, 0), iterations=1)
x = np.linspace(-1, 1, 4001)
predicted = sum(m * iterated.green(x, place) * iterated(place) for place, m in iterated.kinks)

print(f"backward error × condition number  {iterated.backward_error * iterated.condition:.1e}")
print(f"forward error                      {distance(iterated, true):.1e}")
draw(x, {"true": iterated(x) - true(x), "from the point mass": predicted}, ylabel="the error")

# %% [markdown]
# The point mass accounts for the error. The rule of thumb, backward error times condition number,
# is too small by a factor of more than a hundred, because that backward error covers only the
# smooth pieces. Iterating cannot help: it would have to differentiate the delta function.
#
# **The missing physics is a reflection.** Send a wave $e^{ikx/\varepsilon}$, with
# $k = \sqrt{|Q(0)|}$, at a point mass. Let it reflect $r\,e^{-ikx/\varepsilon}$ and transmit
# $t\,e^{ikx/\varepsilon}$. Continuity says $1 + r = t$, and the jump in slope says
# $(ik/\varepsilon)(t - 1 + r) = m\,t/\varepsilon^2$. For a small mass $t \approx 1$, so
#
# $$
# |r| \approx \frac{|m|}{2k\varepsilon} = \frac{\varepsilon\,\big|[Q']\big|}{8\,|Q(0)|^{3/2}}.
# $$
#
# The two waves of the WKB formula never feed each other, so it cannot reflect. Its point mass is
# just what is needed to cancel the echo of the real joint. For our glass that echo has amplitude
# $\varepsilon/4$. The cure is to use the formula on each side separately, and join the pieces
# with $y$ and $y'$ continuous, as `wkb.solve` does.

# %% [markdown]
# ## Worse than a kink
#
# At a *cusp* even the slope is infinite. Take $Q = 1 + |x - \frac14|^{1/2}$, for which
# $Q_2$ grows like $|x - \frac14|^{-3/2}$: too fast to have a finite area. The formula still gives
# an answer, but no small change in $Q$ accounts for it, and there is nothing to iterate with.

# %%
cusp = "1 + |x - 1/4|^(1/2)"
with messages():
    layers = wkb.approximate(cusp, 1 / 161.5, (0, 2), boundary=(1, 1))
    wkb.approximate(cusp, 1 / 161.5, (0, 2), boundary=(1, 1), iterations=1)

# %% [markdown]
# Is the answer bad, then? We try both signs of $Q$.

# %%
with messages():
    wave = wkb.approximate(f"-({cusp})", 1 / 161.5, (0, 2), boundary=(1, 1))

print(f"Q > 0: forward error {layers.error_estimate:.0e}, and y at the cusp is {layers(0.25):.0e}")
print(f"Q < 0: forward error {wave.error_estimate:.0e}")

# %% [markdown]
# With $Q > 0$ we are lucky: the cusp lies where $y$ is about $10^{-20}$, and it hardly touches
# the large values. With $Q < 0$ the wave passes through the cusp at full height, and the error is
# near $2\times10^{-2}$. An infinite backward error does not prove that an answer is bad. It only
# leaves you with no reason to think it good.

# %% [markdown]
# ## Beside the paper
#
# The kink and the cusp are both from the paper's §3. Its bound for Figure 6 holds everywhere but at
# the point mass, and its §4 warns of places where $Q$ is not differentiable
# ([audit](audit/6_chebfun_examples.ipynb)).

# %%
print(f"kink: the paper says a residual within ±6e-06; off 0 we find {abs(residual).max():.1e}")
print(f"cusp: the paper says an apparently infinite residual; we find {layers.backward_error}")

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** Let $Q$ *jump* from $-k_1^2$ to $-k_2^2$. Match $y$ and $y'$ to find the
#    reflection $r$. How does it depend on $\varepsilon$? With the kink's result beside it, guess
#    the order of $r$ when only $Q''$ jumps.
# 2. **Change a cell.** Round off the kink in the second cell: `Q = "-(1 + sqrt(x^2 + w^2))"`,
#    with 0.001, 0.03 and 0.3 in place of `w`. Run on to the widget, and read off both errors. How
#    wide must the rounding be before the light stops seeing a kink?
# 3. **A surprise.** With the original $Q$, set $\varepsilon = 1/39.9$ and look at the error of
#    `iterated`. Then try $1/41.2$. Where did the kink go?
#
# [Worked answers](answers/07_kinks.ipynb), also to "Try it".
#
# Next in the paper: [8. The iterated hybrid method](08_iterated_hybrid.ipynb)
