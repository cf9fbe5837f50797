# %% [markdown]
# # 2. The Green's function
#
# *Builds on lesson 1.*
# *Reproduces Example 2 and Figure 2 of [the paper](the_paper.ipynb#Example-2-and-Figure-2).*
#
# **We shake the string a little faster. Why does the formula get worse?** In
# [lesson 1](01_physical_optics.ipynb) the string with density $1 + x^8$ was shaken at the
# frequency $1/\varepsilon = 8$, and WKB was 10% off. Raise the frequency to 8.8. The waves are
# shorter and the backward error $\varepsilon^2\max|Q_2|$ is smaller, so we expect to do better.

# %%
import warnings

import numpy as np
from companion import compare, contours, distance, draw, order, panels, points, save, slider
from scipy.integrate import quad

import wkb

# %% alt="At frequency 8.8, WKB's crests are about a fifth higher than the true ones. Beside them, the error is a wave of height 0.67."
Q, eps = "-(1 + x^8)", 1 / 8.8  # change these; keep Q smooth, with no zero
y = wkb.approximate(Q, eps, (-1, 1), boundary=(2, 1))
true = wkb.solve(Q, eps, (-1, 1), boundary=(2, 1))
compare(y, true)


# %% [markdown]
# The error has doubled. The formula still gives the exact motion of a string very like ours, so
# it must be that two very similar strings can move quite differently. To find out when, we ask
# how a string responds to a small push.
#
# The **Green's function** $G(x, \xi)$ is the response at $x$ to a unit push at the one point
# $\xi$, with both ends held still.
#
# **Try it.** The left picture is $G(x, 0.3)$, on a fixed scale, and the right one is $y$. Move
# $\varepsilon$ a little at a time, either way. Does the height of $G$ change steadily? Which of the
# numbers follows it, the backward error or the condition number?

# %%
def push(eps, left, right):
    x = points((-1, 1), 401)
    with warnings.catch_warnings(action="ignore"):  # we give a simpler warning below
        y = wkb.approximate(Q, eps, (-1, 1), boundary=(2, 1))
        true = wkb.solve(Q, eps, (-1, 1), boundary=(2, 1))
    draw(x, y.green(x, 0.3), left, xlabel="$x$", ylabel="$G(x, 0.3)$", ylim=(-50, 50))
    draw(x, {"true": true(x), "WKB": y(x)}, right, xlabel="$x$", ylabel="$y$")
    print(f"Frequency {1 / eps:.2f}: backward error {y.backward_error:.2g},", end=" ")
    print(f"condition number {y.condition:.3g}.")
    if distance(y, true) > 0.5:
        warnings.warn("WKB is off by more than half of the largest |y|.", stacklevel=1)


# %% alt="For the chosen epsilon, the response G to a push at x = 0.3, a wave with a corner there, beside WKB's y over the true one. Near a resonance G grows tall and the two solutions part." tags=["nbval-ignore-output"]
slider(push, eps, (1 / 10, 1 / 5))

# %% [markdown]
# ## Building the response to a push
#
# We work with WKB's own string $\tilde Q$, whose solutions we know exactly. On an interval
# $[a, b]$, the definition of $G$ is
#
# $$
# \begin{gathered}
# \varepsilon^2 G_{xx} - \tilde Q\,G = \delta(x - \xi), \\
# G(a, \xi) = G(b, \xi) = 0.
# \end{gathered}
# $$
#
# The delta function $\delta$ is the limit of a narrow spike with area 1. Three facts determine
# $G$.
#
# 1. Away from $\xi$ there is no push. So on the left $G$ is a multiple of the solution $L$ that
#    vanishes at $a$, and on the right a multiple of the solution $R$ that vanishes at $b$.
# 2. The string does not break, so $G$ is continuous at $\xi$.
# 3. Integrating the equation across $\xi$ shows that the slope $G_x$ jumps there by
#    $1/\varepsilon^2$.
#
# Write $x_<$ for the lesser of $x$ and $\xi$, and $x_>$ for the greater. The product
# $L(x_<)\,R(x_>)$ meets the first two conditions, and its slope jumps by the *Wronskian*
# $LR' - L'R$, which is a constant. So
#
# $$
# G(x, \xi) = \frac{L(x_<)\,R(x_>)}{\varepsilon^2\,(LR' - L'R)}.
# $$
#
# For a wave, let $S(x) = \int_a^x\sqrt{|Q|}$. The phase at $x$ is $\phi = S/\varepsilon$, and
# across the whole string it is $\Phi = S(b)/\varepsilon$. Then $L = |Q|^{-1/4}\sin\phi$ and
# $R = |Q|^{-1/4}\sin(\phi - \Phi)$. In their Wronskian the slopes of the amplitude cancel, and
# $\phi' = \sqrt{|Q|}/\varepsilon$ leaves $\sin\Phi/\varepsilon$. Writing $\phi_<$ and $\phi_>$ for
# the phases at $x_<$ and $x_>$,
#
# $$
# G = \frac{\sin\phi_<\,\sin(\phi_> - \Phi)}{\varepsilon\sin\Phi\;|Q(x)\,Q(\xi)|^{1/4}}. \tag{1}
# $$
#
# **Figure 2** shows the solution at $\varepsilon = 1/8$, and this $G$. It is
# symmetric about the diagonal: a push at $\xi$ is felt at $x$ just as a push at $x$ is felt at
# $\xi$. And it does not fade away from the diagonal, because a wave carries the push everywhere.

# %% alt="WKB's wave, of height 3.5, beside a contour map of G(x, xi): a chequerboard of hills and hollows of about plus or minus 8, symmetric about the diagonal, which fills the whole square."
example = wkb.approximate("-(1 + x^8)", 1 / 8, (-1, 1), boundary=(2, 1))
x = np.linspace(-1, 1, 201)
G = example.green(x, x[:, None])

figure, (left, right) = panels("$y$", r"$\xi$")
draw(x, example(x), left)
contours(x, G, [-8, -5, -3, 0, 3, 5, 8], right)
save(figure, "fig02_green")

# %% [markdown]
# ## From backward error to forward error
#
# The formula satisfies $\varepsilon^2y'' = \tilde Qy$, and the true solution satisfies
# $\varepsilon^2y_\text{true}'' = Qy_\text{true}$. Subtract. The error $e = y - y_\text{true}$ is
# zero at both ends, and
#
# $$
# \varepsilon^2e'' - \tilde Q\,e = (\tilde Q - Q)\,y_\text{true}.
# $$
#
# So the error is itself a motion of the string, pushed all along its length by the extra weight.
# Adding up the responses to all those pushes gives, exactly,
#
# $$
# e(x) = \int_a^b G\,(\tilde Q - Q)\,y_\text{true}\,d\xi. \tag{2}
# $$
#
# In the integrand, $G$ is $G(x, \xi)$ and the rest is taken at $\xi$. Here are both sides of (2)
# at $x = 0.3$, for the problem at the top of this lesson.

# %%
xi = points((-1, 1), 4001 + int(100 / eps))  # more, for shorter waves
pushes = y.perturbation(xi) * true(xi)
print(f"the error     {y(0.3) - true(0.3):.3g}")
print(f"the integral  {np.trapezoid(y.green(0.3, xi) * pushes, xi):.3g}")

# %% [markdown]
# Now take the worst case of (2). Replace $\tilde Q - Q$ by its largest size, and let no push cancel
# another. While the error is small we may also put $y$ for $y_\text{true}$. That gives a rule of
# thumb that runs through all of numerical analysis:
#
# $$
# \begin{aligned}
# \underbrace{\frac{\max|e|}{\max|y|}}_\text{forward error} \;\lesssim\; {}&\underbrace{\frac{\max_x\int|G|\,|y|\,d\xi}{\max|y|}}_\text{condition number} \\
# &\times\; \underbrace{\max|\tilde Q - Q|}_\text{backward error}.
# \end{aligned}
# $$
#
# The backward error is the fault of the *method*. The condition number belongs to the *problem*:
# a real string with a slightly wrong density would be just as far off.

# %% [markdown]
# ## Resonance
#
# The denominator of (1) contains $\varepsilon\sin\Phi$, and each factor tells us
# something. The sine vanishes when $\Phi = n\pi$, so that a whole number of
# half-waves fits on the string. These are its *resonances*, or eigenvalues, at which it can
# vibrate with no shaking at all. Let us sweep the frequency through several. (`y.error_estimate`
# measures the forward error against `wkb.solve` for us.)

# %% alt="Three curves against frequency, from 5 to 15, on a log scale. The backward error falls smoothly, while the condition number and the forward error spike together at each resonance, about 1.5 apart."
frequencies = np.linspace(0.6, 1.7, 160) / eps
with warnings.catch_warnings(action="ignore"):  # at each peak, wkb warns of the resonance
    sweep = [wkb.approximate(Q, 1 / f, (-1, 1), boundary=(2, 1)) for f in frequencies]

curves = {
    "condition": [s.condition for s in sweep],
    "backward error": [s.backward_error for s in sweep],
    "forward error": [s.error_estimate for s in sweep],
}
draw(frequencies, curves, scale="log", xlabel=r"frequency $1/\varepsilon$")

# %% [markdown]
# The backward error falls smoothly, with no peaks. The forward error follows the
# condition number. Our string has $S(1) = 2.10$, so the peaks are $\pi/S(1) = 1.5$ apart, and
# there is one near 9. That answers the opening question: 8.8 is close to a resonance.

# %% [markdown]
# ## One power of ε is lost
#
# Midway between resonances the sine is $\pm1$, and the other factor is left: $G$ is of size
# $1/\varepsilon$. A backward error of order $\varepsilon^2$ should then make a forward error of
# order $\varepsilon$. An *order* is the slope of a line on logarithmic axes, so we can measure
# it.

# %%
S = quad(lambda x: np.sqrt(1 + x**8), -1, 1)[0]
midway = S / (np.pi * np.array([14.5, 20.5, 28.5, 40.5, 56.5]))  # values of ε
x, heights, errors = np.linspace(-1, 1, 401), [], []
for e in midway:
    wave = wkb.approximate("-(1 + x^8)", e, (-1, 1), boundary=(2, 1))
    heights.append(np.abs(wave.green(x, x[:, None])).max())
    errors.append(distance(wave, wkb.solve("-(1 + x^8)", e, (-1, 1), boundary=(2, 1))))

print(f"order of max |G|:           {order(midway, heights):4.1f}")
print(f"order of the forward error: {order(midway, errors):4.1f}")

# %% [markdown]
# The reason is simple. A change of order $\varepsilon^2$ in the density changes every wavelength
# by a share of order $\varepsilon^2$. There are of order $1/\varepsilon$ wavelengths on the
# string, and their slips add up.

# %% [markdown]
# ## Beside the paper
#
# This lesson is the paper's Example 2, whose bound and orders hold. Its text gives
# $\varepsilon = 1/13$ for Figure 2, and we follow the caption's $1/8$. It prints (2) with $x$ as
# the upper limit, in place of $b$ ([audit](audit/2_greens_function.ipynb)).

# %%
print(f"backward error: the paper says under 3ε² = 0.0469; we find {example.backward_error:.4f}")
print(f"order of max |G|:           the paper says -1; we find {order(midway, heights):.1f}")
print(f"order of the forward error: the paper says  1; we find {order(midway, errors):.1f}")

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** Find $G$ for $Q = +1$ on $[-1, 1]$. Show that it never changes sign and that
#    $\int|G|\,d\xi < 1$, whatever $\varepsilon$ is. What does that say about exercise 3 of lesson
#    1?
# 2. **Change a cell.** In the sweep, replace `boundary=(2, 1)` by `initial=(2, 0)`, which gives
#    $y$ and $y'$ at the left end and nothing at the right. Do the peaks survive? Why?
# 3. **A surprise.** At $\varepsilon = 1/9$ the formula's $y$ is useless. How far off is its
#    prediction $6\pi/S(1)$ for the resonant *frequency*? To find the true one, start `wkb.solve`
#    with `initial=(0, 1)` and adjust $\varepsilon$ until $y(1) = 0$.
#
# [Worked answers](answers/02_greens_function.ipynb), also to "Try it".
#
# Next in the first course: [6. A double well](06_double_well.ipynb)
#
# Next in the paper: [3. Iterated WKB](03_iterated_wkb.ipynb)
