# %% [markdown]
# # 9. Turning points
#
# *Builds on lessons 1 and 2.*
# *Reproduces the residual of Langer's formula in §4 of [the paper](the_paper.ipynb#The-Langer-formula).*
#
# **A quantum particle runs up a slope. What happens at the point where a classical one would turn
# back?** Schrödinger's equation for a particle of mass $m$ and energy $E$ in a potential $V$ is
#
# $$
# \varepsilon^2y'' = (V - E)\,y, \qquad \varepsilon = \frac{\hbar}{\sqrt{2m}},
# $$
#
# and $|y|^2$ says where the particle is likely to be found. Take $Q = V - E = \sinh x$. On the
# left $Q < 0$, and $y$ is a wave. On the right the particle lacks the energy, and $y$ decays.
# Between them is a zero of $Q$, a *turning point*, where the WKB amplitude $|Q|^{-1/4}$ is
# infinite.
#
# We solve on $[-1, 1]$, with the boundary conditions $y(-1) = 1$ and $y(1) = 0$. The first only
# sets the scale. The second stands for a slope that goes on for ever, under which $y$ must die
# away.
#
# The left picture is the WKB formula on each side, joined by a rule that we derive below. The
# right one is the repair that Rudolph Langer found in the 1930s.

# %%
import numpy as np
from companion import BLUE, RED, distance, draw, order, panels, rounded, slider, values
from scipy.integrate import quad_vec
from scipy.optimize import brentq
from scipy.special import airy

import wkb
from wkb import symbolic

# %%
# Keep Q a formula in quotes, with one simple zero, and negative to the left of that zero.
Q, eps = "sinh(x)", 1 / 20  # change these
y = wkb.langer(Q, eps, (-1, 1), boundary=(1, 0))
true = wkb.solve(Q, eps, (-1, 1), boundary=(1, 0))

x = np.linspace(-1, 1, 4000)
q, turn = values(Q, x), brentq(lambda x: values(Q, x), -1, 1, xtol=1e-15)
# The phase from the turning point. Putting t² for t makes the integrand smooth there.
phi = quad_vec(lambda t: 2 * t * abs(values(Q, turn + (x - turn) * t**2)) ** 0.5, 0, 1)[0]
phi *= abs(x - turn) / eps
plain = np.where(q < 0, 2 * np.cos(phi - np.pi / 4), np.exp(-phi)) / abs(q) ** 0.25
C = 1 / plain[0]  # so that y(-1) = 1
plain *= C

# %% alt="The true solution oscillates left of the turning point and decays to its right. Plain WKB follows it, except for an infinite spike at x = 0; beside that, Langer's formula follows it everywhere."
height = abs(true(x)).max()
figure, (left, right) = panels("$y$", "$y$")
draw(x, {"true": true(x), "plain WKB": plain}, left, ylim=(-2 * height, 2 * height))
draw(x, {"true": true(x), "Langer": y(x)}, right, ylim=(-2 * height, 2 * height))

miss = abs(plain - true(x))[abs(x - turn) > 0.5].max() / height
print("The error, as a share of the largest |y|:")
print("  plain WKB, beyond 0.5 from the turning point ", rounded(miss))
print("  Langer's formula, everywhere                 ", rounded(distance(y, true)))


# %% [markdown]
# The true solution is perfectly smooth. It is tallest just before the turning point, where a
# classical particle moves slowly and lingers. Plain WKB follows it well on both sides, and blows
# up between them.
#
# **Try it.** Here the true solution is scaled so that its waves have height 1 at $x = -1$, and the
# right picture is a closer view. Drag $\varepsilon$ down, from 0.064 to 0.001. By what factor does
# the last crest grow? By what factor does it come closer to the turning point?

# %%
def crest(eps, left, right):
    y = wkb.solve(Q, eps, (-1, 1), boundary=(1, 0))
    amplitude = np.hypot(y(-1), eps * y.derivative(-1) / abs(q[0]) ** 0.5) * np.sign(y(turn))
    near = np.linspace(max(turn - 0.4, -1), min(turn + 0.2, 1), 6001)
    wave = y(near) / amplitude
    draw(x, y(x) / amplitude, left, xlabel="$x$", ylabel="$y$", ylim=(-3.5, 3.5))
    draw(near, wave, right, xlabel="$x$", ylim=(-3.5, 3.5))
    right.axvline(turn, color=RED, linewidth=0.6)
    print(f"The last crest has height {wave.max():.2f},", end=" ")
    print(f"and is {turn - near[wave.argmax()]:.3f} from the turning point.")


# %% alt="The true solution at the chosen epsilon, and a closer view with a line at the turning point. As epsilon falls, the last crest before the decay comes closer to that line." tags=["nbval-ignore-output"]
slider(crest, 0.064, (0.001, 0.064))

# %% [markdown]
# ## Where the formula fails
#
# The backward error tells us. Measure $x$ from the turning point. Near a simple zero
# $Q \approx ax$, with $a > 0$ for our slope, so
#
# $$
# \varepsilon^2Q_2 \approx \frac{5\varepsilon^2}{16x^2}.
# $$
#
# The formula is the exact solution for a potential with an infinite spike in it. The spike is
# small beside $Q$ only while $\varepsilon^2/x^2 \ll a|x|$, that is, for
# $|x| \gg \ell = (\varepsilon^2/a)^{1/3}$. So there is a zone of width about $\varepsilon^{2/3}$
# that needs other treatment.

# %% [markdown]
# ## The Airy functions
#
# Magnify that zone by putting $x = \ell z$. Then $\varepsilon^2y'' = axy$ loses all its constants,
# and becomes *Airy's equation*:
#
# $$
# \frac{d^2u}{dz^2} = z\,u.
# $$
#
# Every simple turning point looks like this from close up. The solution that decays to the right
# is called $\mathrm{Ai}(z)$. A second one, $\mathrm{Bi}(z)$, grows to the right. On the left it has
# the same height as Ai, and is a quarter of a wave out of step.
#
# For large $|z|$, both must look like WKB formulas, with the amplitude $|z|^{-1/4}$ and the phase
# $\phi = \int_0^{|z|}\sqrt t\,dt = \frac23|z|^{3/2}$. WKB cannot tell us *which* wave goes with
# which exponential, so we quote that from the theory of these functions:
#
# | | for $z \ll -1$ | for $z \gg 1$ |
# |:--|:--|:--|
# | $\sqrt\pi\,\lvert z\rvert^{1/4}\mathrm{Ai}$ | $\cos(\phi - \pi/4)$ | $\frac12e^{-\phi}$ |
# | $\sqrt\pi\,\lvert z\rvert^{1/4}\mathrm{Bi}$ | $-\sin(\phi - \pi/4)$ | $e^{\phi}$ |
#
# The pictures show that $|z| > 2$ is already large enough.

# %% alt="The Airy functions both oscillate for negative z; for positive z, Ai decays and Bi grows. The table's formulas lie on both, except for a spike near z = 0."
z = np.linspace(-9, 3, 1200)
Ai, _, Bi, _ = airy(z)
phase, amplitude = 2 / 3 * abs(z) ** 1.5, 1 / (np.sqrt(np.pi) * abs(z) ** 0.25)
far_Ai = amplitude * np.where(z < 0, np.cos(phase - np.pi / 4), np.exp(-phase) / 2)
far_Bi = amplitude * np.where(z < 0, -np.sin(phase - np.pi / 4), np.exp(phase))

figure, (left, right) = panels("Ai$(z)$", "Bi$(z)$", xlabel="$z$")
draw(z, {"true": Ai, "from the table": far_Ai}, left, ylim=(-0.6, 0.9))
draw(z, {"true": Bi, "from the table": far_Bi}, right, ylim=(-0.6, 6))

# %% [markdown]
# ## Matching
#
# We now have an approximation in each of three regions. In I and III it is the WKB formula, with
# the phase $\phi = |S|/\varepsilon$ measured from the turning point. The constants are still to be
# found.
#
# | region | valid for | $y$ |
# |:--|:--|:--|
# | I | $x \ll -\ell$ | $B\,\lvert Q\rvert^{-1/4}\cos(\phi - \gamma)$ |
# | II | small $x$ | $\alpha\,\mathrm{Ai}(z) + \beta\,\mathrm{Bi}(z)$ |
# | III | $x \gg \ell$ | $C\,Q^{-1/4}e^{-\phi}$ |
#
# **Region III has no growing term.** Its general solution is
# $Q^{-1/4}\,(Ce^{-\phi} + De^{\phi})$, and $y(1) = 0$ makes $D = -Ce^{-2\phi(1)}$. For our slope
# $\phi(1) = 14$, so $D$ is about $10^{-12}\,C$. The growing term matters only in a thin layer at
# $x = 1$, where $y$ is already tiny, and we drop it. If the slope went on for ever, $D$ would be
# exactly 0.
#
# **The regions overlap.** Region II replaces $Q$ by $ax$, which neglects a term of order $x^2$.
# That changes $\sqrt{|Q|}$ at order $|x|^{3/2}$, and so the phase at order
# $|x|^{5/2}/\varepsilon$. So II holds while $|x| \ll \varepsilon^{2/5}$. For small $\varepsilon$
# this reaches far beyond $\ell$, and on each side there is a stretch where two approximations hold
# at once:
#
# $$
# \varepsilon^{2/3} \ll |x| \ll \varepsilon^{2/5}.
# $$
#
# (For $\sinh x$ the term in $x^2$ happens to vanish, so II reaches further still.) In these
# stretches the two must agree. There $|z|$ is large, so the table applies. And $Q \approx ax$,
# so that
#
# $$
# \begin{gathered}
# \phi = \frac1\varepsilon\int_0^{|x|}\sqrt{at}\,dt = \frac23|z|^{3/2}, \\
# |Q|^{-1/4} = (a\varepsilon)^{-1/6}\,|z|^{-1/4}.
# \end{gathered}
# $$
#
# **Match III to II**, in the right overlap. The two are
#
# $$
# \begin{aligned}
# \text{III:}\quad & C\,(a\varepsilon)^{-1/6}\,z^{-1/4}\,e^{-\phi}, \\
# \text{II:}\quad & \pi^{-1/2}\,z^{-1/4}\left(\tfrac12\alpha\,e^{-\phi} + \beta\,e^{\phi}\right).
# \end{aligned}
# $$
#
# So $\beta = 0$, and $\alpha = 2\sqrt\pi\,(a\varepsilon)^{-1/6}\,C$.
#
# **Match II to I**, in the left overlap. With that $\alpha$, the two are
#
# $$
# \begin{aligned}
# \text{II:}\quad & 2C\,(a\varepsilon)^{-1/6}\,|z|^{-1/4}\cos(\phi - \pi/4), \\
# \text{I:}\quad & B\,(a\varepsilon)^{-1/6}\,|z|^{-1/4}\cos(\phi - \gamma).
# \end{aligned}
# $$
#
# So $B = 2C$ and $\gamma = \pi/4$. Only $C$ is left, and the condition at $x = -1$ fixes it.
#
# The picture shows the three pieces for our slope. The bars mark where each can be trusted: I and
# III for $|z| > 2$, and II while its phase is within 0.05 of the WKB phase. The overlaps are
# shaded.

# %% alt="WKB fits the true solution in the outer regions I and III, and the Airy function fits it in region II, round the turning point. Both fit in two grey bands where the regions overlap."
a = (values(Q, turn + 1e-6) - values(Q, turn - 1e-6)) / 2e-6
z = (x - turn) / (eps**2 / a) ** (1 / 3)
patch = 2 * np.sqrt(np.pi) * (a * eps) ** (-1 / 6) * C * airy(z)[0]
regions = {"I": z < -2, "II": abs(phi - 2 / 3 * abs(z) ** 1.5) < 0.05, "III": z > 2}

figure, axes = panels(r"$y / \max|y|$")
curves = {"true": true(x), "WKB": plain, "Airy": patch}
draw(x, {name: curve / height for name, curve in curves.items()}, axes, ylim=(-1.7, 1.5))
for name, inside in regions.items():
    level, colour = (-1.45, RED) if name == "II" else (-1.2, BLUE)
    axes.fill_between(x, level - 0.1, level + 0.1, where=inside, color=colour, linewidth=0)
    if inside.any():
        axes.text(x[inside].mean(), level - 0.02, name, color="white", ha="center", va="center")
overlaps = regions["II"] & (regions["I"] | regions["III"])
shading = axes.fill_between(x, -1.7, 1.5, where=overlaps, color="0.92", zorder=0)

# %% [markdown]
# WKB fails at the turning point, and the Airy function drifts out of step on the far left. In the
# overlaps all three curves agree.
#
# The factor $(a\varepsilon)^{-1/6}$ in $\alpha$ explains the slider. The last crest is the highest
# point of Ai, at $z = -1.02$. So its height goes like $\varepsilon^{-1/6}$, and its distance from
# the turning point like $\varepsilon^{2/3}$.
#
# ## The connection formulas, and their direction
#
# The Airy function has dropped out of the result, which links I to III directly. Leaving out the
# factor $|Q|^{-1/4}$ that both sides share, it is the *connection formula*
#
# $$
# e^{-\phi} \;\longrightarrow\; 2\cos(\phi - \pi/4). \tag{1}
# $$
#
# This is the rule that made `plain` above. The same steps with Bi give a second one:
#
# $$
# -\sin(\phi - \pi/4) \;\longrightarrow\; e^{\phi}. \tag{2}
# $$
#
# In both, the exponential is on the side where $Q > 0$, and $\phi$ grows away from the turning
# point. So they hold whichever way the slope faces. **Use each only in the direction of its
# arrow**, which is the direction in which the exponential grows.
#
# - **Why not (1) backward?** A WKB phase always has some small error $\delta$. Adding $\delta$ to
#   the phase of the cosine adds about $-\delta\sin(\phi - \pi/4)$ to it. By (2) that becomes
#   $\delta e^{\phi}$, which soon swamps $e^{-\phi}$. So a wave that looks like the cosine need not
#   decay.
# - **Why not (2) backward?** Beside $e^{\phi}$, a multiple of $e^{-\phi}$ is smaller than the error
#   of the approximation, so we cannot know how much of it is there. But by (1) it becomes a wave of
#   full size. So a growing exponential does not tell us the phase of the wave.

# %% [markdown]
# ## One formula for both sides
#
# Three pieces are awkward to use, and they solve no single equation. Langer's idea is to start
# again. WKB takes the solution for a constant $Q$, an exponential, and stretches it to fit. So
# take the solution for a linear $Q$, an Airy function $u$, and stretch that:
#
# $$
# y = A(x)\,u(z), \qquad z = \varepsilon^{-2/3}\zeta(x).
# $$
#
# **Differentiate** twice, and use $u'' = zu$:
#
# $$
# \begin{aligned}
# \varepsilon^2y'' = {}&\zeta\zeta'^2\,Au \\
# &+ \varepsilon^{4/3}\,(2A'\zeta' + A\zeta'')\,u' \\
# &+ \varepsilon^2A''u.
# \end{aligned}
# $$
#
# As in [lesson 1](01_physical_optics.ipynb), there are three terms, and two functions to choose.
#
# **The first term** is $Qy$ if $\zeta\zeta'^2 = Q$. Take the root and integrate:
# $\frac23|\zeta|^{3/2} = |S|$, where $\zeta$ has the sign of $Q$. Near the turning point
# $\zeta \approx a^{1/3}x$, which is smooth.
#
# **The second term** vanishes if $A = |\zeta'|^{-1/2}$. This amplitude is finite, because
# $\zeta'$ is not zero. So Langer's formula is
#
# $$
# y = \frac{c_1\,\mathrm{Ai}(z) + c_2\,\mathrm{Bi}(z)}{|\zeta'|^{1/2}}.
# $$
#
# **The third term** is left over, and once more it is a multiple of $y$, the same for Ai and Bi.
# Langer's formula too is the exact solution of a nearby problem, with
#
# $$
# \tilde Q = Q + \varepsilon^2R, \qquad R = \frac{A''}{A}.
# $$
#
# To write $R$ in terms of $Q$, differentiate $A = |\zeta/Q|^{1/4}$ twice. That is a page of
# algebra, so we only quote the result:
#
# $$
# R = Q_2 - \frac{5\,|Q|}{36\,S^2}.
# $$
#
# Near the turning point $S^2 \approx \frac49a|x|^3$, so the new term is $-5/(16x^2)$. It cancels
# the spike.

# %% alt="The size of the change in Q, on a log scale. For plain WKB it spikes without bound at the turning point; for Langer's formula it is nearly flat, under 2e-4."
spike = eps**2 * values(symbolic.q2(Q), x)
draw(x, {"plain WKB": spike, "Langer": y.perturbation(x)}, scale="log", ylabel=r"$|\tilde{Q} - Q|$")
print(f"Langer's backward error is {y.backward_error:.1e} = {y.backward_error / eps**2:.3f} ε²")

# %% [markdown]
# **Try it.** The widget shows Langer's formula, with its change in $Q$ at the lower right. Drag
# $\varepsilon$ down. Does anything special happen to that change at the turning point? Then switch
# the method to `approximate`. Why will it not answer?

# %% alt="Four plots for Langer's formula at the chosen epsilon: the solution, which oscillates and then decays; the potential, rising through zero; the backward error against epsilon; and the change in Q, a shallow dip that is smooth at the turning point." controls={"method": ["approximate"]} tags=["nbval-ignore-output"]
wkb.explore(Q, (-1, 1), eps=eps, boundary=(1, 0), method="langer", eps_range=(0.01, 0.1))

# %% [markdown]
# ## What to notice
#
# - Far from the turning point, the Airy functions turn into WKB's cosines and exponentials. So
#   Langer's formula has the connection formulas built in.
# - It handles one simple zero. A well or a barrier has two: use a connection formula at each,
#   as in exercise 1 and in lessons [12](12_bound_states.ipynb) and [13](13_tunnelling.ipynb), or
#   use `wkb.solve`.

# %% [markdown]
# ## Beside the paper
#
# This section builds on [lesson 3](03_iterated_wkb.ipynb). Since we know what
# Langer's formula will add to $Q$, we can subtract it beforehand, by the iteration
# $P_{n+1} = Q - \varepsilon^2R[P_n]$. Each step also moves the turning point slightly. The paper
# ends by suggesting this, and it works. Here it is for $Q = \sinh x$.

# %%
epsilons = np.array([1 / 10, 1 / 20])
for N in (0, 1, 2):
    runs = [wkb.langer("sinh(x)", e, (-1, 1), boundary=(1, 0), iterations=N) for e in epsilons]
    power = order(epsilons, [run.backward_error for run in runs])
    error = rounded(runs[-1].error_estimate, noise=1e-8)
    print(f"N = {N}: backward error of order {power:.1f}; forward error {error}")
print("The paper gives order 2 for N = 0, and expects iterating to improve on it.")

# %% [markdown]
# ## Exercises
#
# 1. **By hand.** A particle in a well has two turning points, and $y$ must decay beyond both.
#    Apply the connection formula (1) at each. Show that the two waves agree only if
#    $\int\sqrt{E - V}\,dx = (n + \frac12)\,\pi\varepsilon$, taken between the turning points.
#    What energies does this *Bohr–Sommerfeld rule* give for $V = x^2$?
# 2. **Change a cell.** Predict Langer's backward error for `Q = "x"`, and then try it. Next
#    predict how the error of plain WKB, away from the turning point, depends on $\varepsilon$. Test
#    that with $\varepsilon = 10^{-2}$ and $\varepsilon = 10^{-2}/64$.
# 3. **A surprise.** Go back to $\sinh x$, and set $\varepsilon = 1/8$. The backward error is
#    about 0.001. How large is the forward error? Use (1) to explain it.
# 4. **By hand.** Take $Q = e^x - 1$, and the solution that decays to the right as
#    $Q^{-1/4}e^{-\phi}$. Find $\ell$, and match to get $y$ in regions II and I. What is $y(0)$ for
#    $\varepsilon = 1/100$? You will need $\mathrm{Ai}(0) = 0.3550$.
#
# [Worked answers](answers/09_turning_points.ipynb), also to "Try it".
#
# Next in the first course: [12. Bound states](12_bound_states.ipynb)
#
# The paper ends here. [14. The nearby well](14_the_nearby_well.ipynb) carries its idea to two
# turning points. For your own problem, go on to
# [10. Your own potential](10_your_own_potential.ipynb).
