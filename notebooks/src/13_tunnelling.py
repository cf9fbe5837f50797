# %% [markdown]
# # 13. Tunnelling
#
# **An electron meets a barrier that it lacks the energy to climb, and sometimes gets through. Can
# a second barrier make that easier?** We begin with one. The equation is again
# $\varepsilon^2y'' = (V - E)\,y$, but now $V$ is a hill, and every $E > 0$ is allowed.
# `wkb.scatter` sends in a wave of amplitude 1 from the left. The *transmission* $T$ is the share
# of the particles that leave on the right.

# %%
import numpy as np
from companion import draw, panels, rounded, slider, values

import wkb

# %%
V, eps, E = "exp(-x^2)", 0.1, 0.8  # change these
line = (-np.inf, np.inf)
s = wkb.scatter(V, eps, line, [E], breakpoints=[-5, 5])  # follow the wave at least so far

x = np.linspace(-5, 5, 4001)
figure, (left, right) = panels("energy", "Re $y$")
draw(x, {"barrier $V$": values(V, x), "energy $E$": E}, left)
draw(x, s[0](x).real, right, title="the wave")
print(f"transmitted {s.transmission[0]:.2e}, reflected {s.reflection[0]:.4f}")


# %% [markdown]
# The wave decays under the barrier, but the barrier ends before the wave does. What is left runs
# on. WKB's estimate, which we met in [lesson 10](10_your_own_potential.ipynb) and derive below, is
#
# $$
# T \approx e^{-2\theta}, \qquad \theta = \frac1\varepsilon\int_{V > E}\sqrt{V - E}\,dx.
# $$

# %%
def theta(V, eps, energies):
    depth = np.maximum(values(V, x) - np.reshape(energies, (-1, 1)), 0)  # a row for each energy
    return np.trapezoid(np.sqrt(depth), x) / eps


print(f"WKB says {np.exp(-2 * theta(V, eps, [E]))[0]:.2e}")


# %% [markdown]
# **Try it.** Here is the whole curve of $T$ against $E$, on two scales. A classical particle has
# $T = 0$ below the top, at $E = 1$, and $T = 1$ above it. Drag $\varepsilon$ down. Does the true
# curve become that step? Is there an energy at which WKB gets no better?

# %%
def curve(eps, left, right):
    energies = np.linspace(0.02, 1.5, 149)
    T = wkb.scatter(V, eps, line, energies).transmission
    both = {"true": T, "WKB": np.exp(-2 * theta(V, eps, energies))}
    draw(energies, both, left, xlabel="energy $E$", ylabel="transmission $T$")
    draw(energies, both, right, scale="log", xlabel="energy $E$")
    print(f"At E = 0.5, T = {np.interp(0.5, energies, T):.2e}.")


# %% tags=["nbval-ignore-output"]
slider(curve, eps, (0.02, 1))

# %% [markdown]
# ## Through the barrier, backward
#
# [Lesson 9](09_turning_points.ipynb) got one connection formula from the Airy function Ai. The
# other Airy function, Bi, gives a second in the same way. Let
# $\phi = \left|\int\sqrt{|Q|}\,dx\right|/\varepsilon$, measured from the turning point, and leave
# out the factor $|Q|^{-1/4}$ that all terms share:
#
# | under the barrier | outside it |
# |:--|:--|
# | $e^{-\phi}$ | $2\cos(\phi - \pi/4)$ |
# | $e^{+\phi}$ | $-\sin(\phi - \pi/4)$ |
#
# We know most about the far side, where there is just one wave, so we start there.
#
# **On the right**, take a wave of amplitude 1 that runs away from the barrier:
# $e^{i(\phi - \pi/4)} = \cos(\phi - \pi/4) + i\sin(\phi - \pi/4)$.
#
# **Under the barrier**, by the table, this is $\frac12e^{-\phi} - i\,e^{\phi}$. As we go left the
# second term grows, and if the barrier is thick we may drop the first. Now measure from the *left*
# turning point instead, which puts $\theta - \phi$ in place of $\phi$. We have
# $-i\,e^\theta e^{-\phi}$.
#
# **On the left**, the first row of the table turns that into
#
# $$
# -2i\,e^\theta\cos(\phi - \pi/4) = -i\,e^\theta\left(e^{i(\phi - \pi/4)} + e^{-i(\phi - \pi/4)}\right).
# $$
#
# These are the reflected wave and the incoming one, each of amplitude $e^\theta$.
#
# **Compare the flows.** A wave carries particles at the rate $|y|^2$ times their speed. The speed
# goes like $\sqrt{|Q|}$, which just cancels the factor that we left out. So $e^{2\theta}$ particles
# come in for each that gets through, and $T \approx e^{-2\theta}$.
#
# This exponential makes tunnelling very sensitive. A tunnelling microscope sees single atoms
# because its current falls about tenfold when the gap widens by a tenth of a nanometre.

# %% [markdown]
# ## Where the formula fails
#
# We assumed a thick barrier, and a $V$ that is smooth on the scale of a wavelength. Each can fail.
#
# **At the top**, the turning points merge, and there is no stretch between them on which the
# backward error $\varepsilon^2Q_2$ is small. The remedy is that of lesson 9: solve a simpler
# problem of the same shape exactly. Near its top a barrier is a parabola, $V \approx 1 - cx^2$,
# for which the exact answer is *Kemble's formula*,
#
# $$
# T = \frac{1}{1 + e^{2\theta}}, \qquad \theta = \frac{\pi\,(1 - E)}{2\varepsilon\sqrt c}.
# $$
#
# It is $e^{-2\theta}$ for a thick barrier, and $\frac12$ at the top. Below the top we can use it
# with the $\theta$ of our own barrier. Let us try both on Eckart's barrier,
# $\operatorname{sech}^2x$, whose transmission is known:
#
# $$
# T = \frac{\sinh^2(\pi\sqrt E/\varepsilon)}{\sinh^2(\pi\sqrt E/\varepsilon) + \cosh^2\left(\pi\sqrt{1/\varepsilon^2 - 1/4}\right)}.
# $$

# %%
e, energies = 0.1, np.linspace(0.015, 1, 100) ** 2
T = wkb.scatter("sech(x)^2", e, line, energies).transmission
sinh2 = np.sinh(np.pi * np.sqrt(energies) / e) ** 2
known = sinh2 / (sinh2 + np.cosh(np.pi * np.sqrt(1 / e**2 - 1 / 4)) ** 2)
print("relative error of wkb.scatter:", rounded(abs(T / known - 1).max(), noise=1e-8))

estimate = np.exp(-2 * theta("sech(x)^2", e, energies))
ratios = {"WKB": estimate / T, "Kemble": estimate / (1 + estimate) / T}
draw(energies, ratios, xlabel="energy $E$", ylabel="estimate / true", ylim=(0, 2.2))


# %% [markdown]
# Over most of the range WKB is 8% low, while $T$ changes by more than twenty powers of ten. At the
# top it is nearly double the truth, and Kemble's formula mends that. Both fail **at the very
# bottom**. As $E \to 0$ the wave outside grows longer than the barrier is wide, and the true $T$
# goes to zero.
#
# **At a sharp edge** there is no Airy function, and the wave is reflected as at the jump in
# exercise 1 of [lesson 7](07_kinks.ipynb). For a thick square barrier of height 1, matching $y$ and
# $y'$ at both edges gives $T \approx 16E(1 - E)\,e^{-2\theta}$. No $\varepsilon$ is small enough to
# remove that factor.

# %%
def square(x):
    return 1 if abs(x) < 1 / 2 else 0


for e in (0.1, 0.01):
    energies = np.array([0.1, 0.3, 0.5])
    T = wkb.scatter(square, e, (-1, 1), energies).transmission
    estimate = np.exp(-2 * np.sqrt(1 - energies) / e)
    print(f"ε = {e:<4}  true / WKB:", *(f"{r:.3f}" for r in T / estimate))
print("16E(1 − E):          ", *(f"{r:.3f}" for r in 16 * energies * (1 - energies)))

# %% [markdown]
# ## Two barriers
#
# If one barrier passes a share $T_1$ of the particles, two in a row should pass about $T_1^2$. Here
# is what they do.

# %%
first, second, e = "exp(-16(x + 1)^2)", "exp(-16(x - 1)^2)", 0.15  # change these
both = f"{first} + {second}"
energies = np.linspace(0.02, 1.2, 500)
T1, T2, T = (wkb.scatter(U, e, line, energies).transmission for U in (first, second, both))

figure, (left, right) = panels("$V$", "transmission")
draw(x, values(both, x), left, xlim=(-2, 2), title="the barriers")
curves = {"both": T, "the first alone": T1, "the product": T1 * T2}
draw(energies, curves, right, scale="log", xlabel="energy $E$")

# %% [markdown]
# At a few energies the pair is far more transparent than either barrier alone. This is *resonant
# tunnelling*. The product would be fair for particles that get one try, but a wave bounces between
# the barriers, and we must add *amplitudes*.
#
# **Add up the paths.** Crossing a barrier multiplies the amplitude by $\sqrt{T_1}$, and bouncing
# off one by $\sqrt{R_1}$, where $R_1 = 1 - T_1$. Let $\Phi = \int\sqrt{E - V}\,dx/\varepsilon$
# across the well between them. A round trip gains the phase $2\Phi$, less $\pi/2$ at each bounce:
# that is the gap between the two waves in $\cos(\phi - \pi/4)$. So each round trip multiplies the
# amplitude by $-R_1e^{2i\Phi}$, and the paths with 0, 1, 2, … round trips make a geometric series:
#
# $$
# T = \left|\frac{T_1}{1 + R_1e^{2i\Phi}}\right|^2 = \frac{T_1^2}{T_1^2 + 4R_1\cos^2\Phi}.
# $$
#
# **Read off the peaks.** At most energies $T$ is of the size of $T_1^2$, and it dips to about a
# quarter of that. But if $\cos\Phi = 0$ then $T = 1$, however thick the barriers are. That happens
# when $\Phi = (n + \frac12)\pi$, the Bohr–Sommerfeld rule of [lesson 12](12_bound_states.ipynb).
# The peaks are at the levels of the well.
#
# **And their width.** $T$ falls to a half when $|\cos\Phi| \approx T_1/2$, so a peak is $T_1$ wide
# in $\Phi$. From one level to the next, $\Phi$ gains $\pi$. So in energy the width is
#
# $$
# \Gamma \approx \frac{T_1}{\pi} \times \text{the spacing of the levels}.
# $$
#
# In our picture the lowest peak stops well short of 1. Is the theory wrong, or did our 500
# energies step over it? We find the levels of the well, closed by walls at the tops of the
# barriers, and look near the lowest. Then we zoom in on the highest $T$, tenfold at a time.

# %%
levels = wkb.eigenvalues(both, e, (-1, 1), [0, 1]).energies
peak = levels[0]
for zoom in range(12):
    trial = peak * (1 + np.linspace(-0.5, 0.5, 21) / 10**zoom)
    heights = wkb.scatter(both, e, line, trial).transmission
    peak = trial[heights.argmax()]
print(f"lowest level {levels[0]:.4f}; peak at {peak:.4f}, with T = {heights.max():.4f}")

# %% [markdown]
# The peak is a little below the level, because our walls squeeze the mode. Near it $\cos\Phi$ is
# proportional to $E - E_\text{peak}$, so our formula becomes the bell curve
# $T = 1/(1 + 4(E - E_\text{peak})^2/\Gamma^2)$. For the spacing at the lowest level we take
# $dE/dn$ from a flat-bottomed well, where $E$ goes like $(n + 1)^2$: two thirds of the first gap.

# %%
alone = wkb.scatter(first, e, line, [peak]).transmission[0]
width = alone / np.pi * 2 / 3 * (levels[1] - levels[0])
offsets = width * np.linspace(-3, 3, 121)
near = wkb.scatter(both, e, line, peak + offsets, breakpoints=[-5, 5])
print(f"one barrier passes {alone:.1e}; the width should be {width:.1e}")

figure, (left, right) = panels("transmission", "$|y|^2$ at the peak")
bell = 1 / (1 + 4 * offsets**2 / width**2)
draw(offsets / width, {"true": near.transmission, "bell curve": bell}, left)
left.set_xlabel(r"$(E - E_\mathrm{peak})/\Gamma$")
draw(x, abs(near[60](x)) ** 2, right, xlim=(-2, 2), title="the wave")

# %% [markdown]
# The theory was right. A barrier that passes one particle in five hundred, followed by another,
# passes them all. The right picture shows how: the wave in the well builds up to about $4/T_1$
# times the incoming intensity, until what leaks back out cancels the reflection from the first
# barrier. Building up takes a time of about $\hbar/\Gamma$, so a narrow peak is a long-lived
# state.
#
# There is a warning here too. Each of our 500 values of $T$ was accurate, and the curve
# through them was still wrong. With thicker barriers, a grid of energies can miss a peak
# altogether. Let the levels tell you where to look.
#
# ## Exercises
#
# 1. **By hand.** For Eckart's barrier $\theta = \pi(1 - \sqrt E)/\varepsilon$. Simplify the exact
#    $T$ for a thick barrier, and show that WKB is too small by a factor of about
#    $e^{-\pi\varepsilon/4}$. Does that explain the 8% here, and the 5% in lesson 10?
# 2. **Change a cell.** Make the second barrier half as high again, `"1.5 exp(-16(x - 1)^2)"`. Does
#    the lowest peak still reach 1? Redo the geometric series with $T_1 \ne T_2$, and predict its
#    height.
# 3. **A surprise.** Nothing turns a classical particle back from a *well*. Plot the `reflection`
#    from `"-sech(x)^2"` at $E = 0.02$, for $\varepsilon$ from 0.25 to 1. What happens at
#    $\varepsilon = 1/\sqrt2$? Does it depend on the energy?
#
# [Worked answers](answers/13_tunnelling.ipynb) · Back to [the start](00_start_here.ipynb)
