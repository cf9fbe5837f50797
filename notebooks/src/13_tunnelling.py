# %% [markdown]
# # 13. Tunnelling
#
# *Builds on lessons 9 and 12.*
#
# **An electron meets a barrier that it lacks the energy to climb, and sometimes gets through. Can
# a second barrier make that easier?** We begin with one. The equation is again
# $\varepsilon^2y'' = (V - E)\,y$, but now $V$ is a hill, and every $E > 0$ is allowed.
# `wkb.scatter` sends in a wave of amplitude 1 from the left. The *transmission* $T$ is the share
# of the particles that leave on the right.

# %%
import warnings

import numpy as np
from companion import RED, draw, panels, rounded, slider, values
from scipy.optimize import newton

import wkb

# %% alt="A bell-shaped barrier of height 1, and the energy 0.8. Beside it, the wave is tall on the left, decays inside the barrier, and goes on to the right as a small ripple."
V, eps, E = "exp(-x^2)", 0.1, 0.8  # change these; keep E above the barrier's foot
shown = (-5, 5)  # and this, so that the picture holds the whole barrier
line = (-np.inf, np.inf)
s = wkb.scatter(V, eps, line, [E], breakpoints=shown)  # follow the wave at least so far

x = np.linspace(*shown, 4001)
figure, (left, right) = panels("energy", "Re $y$")
draw(x, {"barrier $V$": values(V, x), "energy $E$": E}, left)
draw(x, s[0](x).real, right, title="the wave")
print(f"transmitted {s.transmission[0]:.2e}, reflected {s.reflection[0]:.4f}")


# %% [markdown]
# The wave decays under the barrier, but not to zero. What is left at the far side runs
# on. WKB's estimate, which we derive below, is
#
# $$
# T \approx e^{-2\theta}. \tag{1}
# $$
#
# Here $\theta$ is the phase across the barrier, between the two turning points:
#
# $$
# \theta = \frac1\varepsilon\int_{V > E}\sqrt{V - E}\,dx.
# $$
#
# That stretch is *forbidden* to a classical particle, and `wkb.phase_integral` finds it for us.

# %%
def theta(V, eps, energies):
    return np.array([wkb.phase_integral(V, line, energy=E).forbidden for E in energies]) / eps


print(f"WKB says {np.exp(-2 * theta(V, eps, [E]))[0]:.2e}")

# %% [markdown]
# **Try it.** Here is the whole curve of $T$ against $E$, on two scales. A classical particle has
# $T = 0$ below the top, at $E = 1$, and $T = 1$ above it. Drag $\varepsilon$ down. Does the true
# curve become that step? Is there an energy at which WKB gets no better?

# %%
top, foot = values(V, x).max(), values(V, shown).max()
if foot < 0 < top:  # a barrier such as 1 − x² has no foot, so we start from E = 0
    foot = 0
height = top - foot or np.ptp(values(V, x))  # for a well or a step, its depth
percents = np.union1d(np.arange(2, 151, 4), np.arange(90, 111))  # closer near the top
grid = foot + height * percents / 100
depths = theta(V, 1, grid)


def curve(eps, left, right):
    T = wkb.scatter(V, eps, line, grid).transmission
    both = {"true": T, "WKB": np.exp(-2 * depths / eps)}
    draw(grid, both, left, xlabel="energy $E$", ylabel="transmission $T$")
    draw(grid, both, right, scale="log", xlabel="energy $E$")
    right.minorticks_off()
    for k in np.searchsorted(percents, [50, 100]):
        print(f"At E = {grid[k]:g}, T = {T[k]:.3g}, and WKB says {both['WKB'][k]:.3g}.")


# %% alt="Transmission against energy at the chosen epsilon, on a plain and on a log scale. WKB follows the true curve well below the barrier's top, but reaches 1 at the top with a corner, where the true curve rises smoothly." tags=["nbval-ignore-output"]
slider(curve, eps, (0.02, 1))

# %% [markdown]
# ## Through the barrier, backward
#
# [Lesson 9](09_turning_points.ipynb) gave two connection formulas, each to be used in the direction
# of its arrow. The phase $\phi$ is measured from the turning point, and we leave out the factor
# $|Q|^{-1/4}$ that all terms share:
#
# $$
# \begin{aligned}
# e^{-\phi} &\;\longrightarrow\; 2\cos(\phi - \pi/4), \\
# -\sin(\phi - \pi/4) &\;\longrightarrow\; e^{\phi}.
# \end{aligned}
# $$
#
# We know most about the far side, where there is just one wave. So we start there and work to the
# left, which is also the way that the arrows point.
#
# **On the right**, take a wave of amplitude 1 that runs away from the barrier:
# $e^{i(\phi - \pi/4)} = \cos(\phi - \pi/4) + i\sin(\phi - \pi/4)$.
#
# **Under the barrier**, the second formula turns the term with the sine into $-i\,e^{\phi}$. The
# cosine adds nothing that matters beside that, if the barrier is thick. Now measure from the *left*
# turning point instead, which puts $\theta - \phi$ in place of $\phi$. We have
# $-i\,e^\theta e^{-\phi}$.
#
# **On the left**, the first formula turns that into
#
# $$
# \begin{aligned}
# &-2i\,e^\theta\cos(\phi - \pi/4) \\
# &\quad = -i\,e^\theta\left(e^{i(\phi - \pi/4)} + e^{-i(\phi - \pi/4)}\right).
# \end{aligned}
# $$
#
# These are the reflected wave and the incoming one, each of amplitude $e^\theta$.
#
# **Compare the flows.** A wave carries particles at the rate $|y|^2$ times their speed. The speed
# goes like $\sqrt{|Q|}$, which just cancels the factor that we left out. So $e^{2\theta}$ particles
# come in for each that gets through, which is (1).
#
# This exponential makes tunnelling very sensitive. A tunnelling microscope sees single atoms
# because its current falls about tenfold when the gap widens by a tenth of a nanometre.

# %% [markdown]
# ## Alpha decay
#
# **Thorium-232 has a half-life of 14 billion years, and polonium-212 one of under a microsecond.
# Why, when the alpha particles that they emit differ in energy by only a factor of two?** George
# Gamow answered this in 1928. The particle is held inside the nucleus, of radius $R$, by a
# short-range attraction. Outside it is repelled by the $Z$ protons that it leaves behind:
#
# $$
# V = \frac{2Z \times 1.44\ \mathrm{MeV\,fm}}{r}.
# $$
#
# At $R$ this is over 25 MeV, and the particle has only $E = 4$ to 9 MeV. So it must tunnel from $R$
# out to the turning point $b$, where $V = E$. Here is the barrier for thorium-232, which leaves
# $Z = 88$ behind. The depth inside is only a sketch, and we shall not need it.

# %% alt="The alpha particle's potential: a well inside the nucleus, a wall up to 27 MeV at the radius R, and then a Coulomb tail. The barrier is shaded where it exceeds the energy, 4 MeV, from 9 fm to the point b at 62 fm."
r, radius, energy = np.linspace(0.1, 80, 1600), 9.3, 4.08  # in fm and MeV
barrier = np.where(r < radius, -10, 2 * 88 * 1.44 / r)
figure, axes = panels("energy, in MeV", xlabel="$r$, in fm")
draw(r, {"$V$": barrier, "$E$": energy}, axes)
axes.fill_between(r, energy, barrier, where=barrier > energy, color="0.9")
for name, place in (("$R$", radius), ("$b$", 2 * 88 * 1.44 / energy)):
    axes.plot(place, energy, "o", color=RED)
    axes.text(place + 1, energy - 4, name)

# %% [markdown]
# **The equation** for the distance $r$ between the two parts is Schrödinger's, with
# $\varepsilon = \hbar/\sqrt{2m}$. Both parts move, so $m$ is their *reduced mass*. If the parent
# has the mass number $A$, that is $4\,(A - 4)/A$ atomic units, each of $931.5\ \mathrm{MeV}/c^2$.
# For thorium $mc^2 = 3662$ MeV. With $\hbar c = 197.3$ MeV fm, we get $\varepsilon = 2.3$, when
# energies are in MeV and lengths in fm. That is small beside $b\sqrt E = 125$.
#
# **The phase.** We have $V - E = E\,(b/r - 1)$. Put $r = b\cos^2t$, and the integrand
# $\sqrt{b/r - 1}\,dr$ becomes $-2b\sin^2t\,dt$. So, with $\cos^2\tau = R/b$,
#
# $$
# \theta = \frac{b\sqrt E}{\varepsilon}\,(\tau - \sin\tau\cos\tau).
# $$
#
# Since $b$ goes like $1/E$, the main part of $\theta$ goes like $Z/\sqrt E$. So the logarithm of
# the half-life should be nearly linear in $Z/\sqrt E$, which is the *Geiger–Nuttall law*.
#
# **The half-life.** At the speed $v$, the particle hits the wall $v/(2R)$ times a second, and each
# time it escapes with probability $e^{-2\theta}$. So
#
# $$
# t_{1/2} \approx \ln2\;\frac{2R}{v}\,e^{2\theta}.
# $$
#
# We take $v$ from the energy $E$, and $R$ for two touching balls, each of radius 1.2 fm times the
# cube root of its mass number. Here are six members of thorium's chain of decays. The energies are
# differences of masses from the Atomic Mass Evaluation of 2020, and the measured half-lives are
# from ICRP Publication 107, both as tabulated in the Python package `radioactivedecay`.

# %%
year = 3.156e7
nuclei = {  # protons, mass number, energy released in MeV, half-life in seconds
    "Th-232": (90, 232, 4.082, 1.405e10 * year),
    "Th-228": (90, 228, 5.520, 1.912 * year),
    "Ra-224": (88, 224, 5.789, 3.66 * 86400),
    "Rn-220": (86, 220, 6.405, 55.6),
    "Po-216": (84, 216, 6.906, 0.145),
    "Po-212": (84, 212, 8.954, 2.99e-7),
}
protons, A, released, measured = np.transpose(list(nuclei.values()))

Z, mass = protons - 2, 931.5 * 4 * (A - 4) / A  # the reduced mass, as mc² in MeV
R, b = 1.2 * ((A - 4) ** (1 / 3) + 4 ** (1 / 3)), 2 * Z * 1.44 / released  # in fm
nuclear_eps, tau = 197.3 / np.sqrt(2 * mass), np.arccos(np.sqrt(R / b))  # ħc = 197.3 MeV fm
phase = b * np.sqrt(released) / nuclear_eps * (tau - np.sin(tau) * np.cos(tau))
speed = 2.998e23 * np.sqrt(2 * released / mass)  # in fm/s
gamow = np.log(2) * 2 * R / speed * np.exp(2 * phase)

# %% alt="Half-life against Z over the root of E, on a log scale. Gamow's estimates and six measured values lie close to one straight line, across 24 powers of ten."
for name, *row in zip(nuclei, phase, gamow, measured, strict=True):
    print(name, " θ = {:.1f}, Gamow {:.1e} s, measured {:.1e} s".format(*row))

figure, axes = panels("half-life, in seconds", xlabel=r"$Z/\sqrt{E}$, with $E$ in MeV")
draw(Z / np.sqrt(released), {"Gamow": gamow, "measured": measured}, axes, scale="log")

# %% [markdown]
# The half-lives span 24 powers of ten, and the estimate is within a factor of five of each. That is
# as much as so rough a model can claim. The factor in front of $e^{2\theta}$ is only a guess, and a
# radius that is 5% larger would shorten every half-life four to seven times.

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
# with the $\theta$ of our own barrier. If $V$ is smooth, and has just two turning points, both
# simple, the formula is then exact for a slightly different barrier, which
# [lesson 14](14_the_nearby_well.ipynb) finds. Let us try both formulas on Eckart's barrier,
# $\operatorname{sech}^2x$, whose transmission is known:
#
# $$
# \begin{gathered}
# T = \frac{s}{s + \cosh^2\left(\pi\sqrt{1/\varepsilon^2 - 1/4}\right)}, \\
# s = \sinh^2(\pi\sqrt E/\varepsilon).
# \end{gathered}
# $$

# %% alt="Each estimate over the true transmission, against energy. Both are near 0.93 for most energies, and shoot up at zero energy. At the barrier's top WKB's rises to nearly 2, while Kemble's stays near 1."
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
# top it is nearly double the truth, and Kemble's formula corrects that. Both fail **at the very
# bottom**. As $E \to 0$ the wave outside grows longer than the barrier is wide, and the true $T$
# goes to zero.
#
# **At a sharp edge** there is no Airy function, and the edge itself reflects part of the
# wave, as a window does. For a thick square barrier of height 1, matching $y$ and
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
# If one barrier passes a share $T_1$ of the particles, two in a row should pass about $T_1^2$. Do
# they? Between the barriers there is a well. We first find its levels, with walls at the barriers'
# tops, for they tell us where to look closely.

# %%
first, second, pair_eps = "exp(-16(x + 1)^2)", "exp(-16(x - 1)^2)", 0.15  # change these
# Keep them typed formulas, for two barriers that stand apart and fall to 0.
both = f"{first} + {second}"
places = np.linspace(-100, 100, 200_001)
tops = sorted(places[values(U, places).argmax()] for U in (first, second))


def passed(V, energies):
    return wkb.scatter(V, pair_eps, line, np.ravel(energies)).transmission


highest = 1.2 * values(both, tops).max()
count = max(len(wkb.eigenvalues(both, pair_eps, tops, below=highest)), 2)
levels = wkb.eigenvalues(both, pair_eps, tops, range(count)).energies
leak = max(passed(U, levels[0])[0] for U in (first, second))
if not 1e-14 < leak < 0.7:
    raise wkb.WKBError(
        f"A barrier passes {leak:.1g} at the lowest level. Under 1e-14, the peak is too narrow for "
        "the computer's numbers: raise pair_eps. Over 0.7, nothing is trapped: lower pair_eps."
    )

# %% [markdown]
# Near each level we zoom in on the highest $T$, tenfold at a time. We add those energies to an even
# grid of 500, and draw $T$.

# %%
peaks, reach = levels, levels / (2 * np.arange(count) + 2)  # the reach is under half a gap
with warnings.catch_warnings(action="ignore"):  # beside a very narrow peak, T has few digits
    for zoom in range(16):
        trials = peaks[:, None] + reach[:, None] * np.linspace(-1, 1, 21) / 10**zoom
        peaks = trials[range(count), passed(both, trials).reshape(count, -1).argmax(axis=1)]
peak, even = peaks[0], np.linspace(0, highest, 501)[1:]
nearest = even[abs(even - peak).argmin()]
print(f"lowest level {levels[0]:.3g}; peak at {peak:.3g}, with T = {passed(both, peak)[0]:.2f}")
print(f"at {nearest:.3g}, the nearest energy of the even grid, T = {passed(both, nearest)[0]:.2g}")

# %% alt="Two like barriers, and the transmission against energy on a log scale. Through both, it has four peaks of height 1, far above the product of the two. The lowest peak is the narrowest."
energies = np.union1d(even, peaks)
T1, T2, T = (passed(U, energies) for U in (first, second, both))

around = np.linspace(tops[0] - 1, tops[1] + 1, 1601)
figure, (left, right) = panels("$V$", "transmission")
draw(around, values(both, around), left, title="the barriers")
curves = {"both": T, "the first alone": T1, "the product": T1 * T2}
draw(energies, curves, right, scale="log", xlabel="energy $E$")

# %% [markdown]
# At a few energies the pair lets *every* particle through. This is *resonant tunnelling*. The
# product would be fair for particles that get one try, but a wave bounces between the barriers, and
# we must add *amplitudes*.
#
# **What each part does.** We follow a wave of amplitude 1, and take the barriers to be alike.
#
# - *Crossing a barrier* multiplies its amplitude by $\sqrt{T_1}$. It shifts the phase too, but
#   every path crosses each barrier once, so that shift does not matter.
# - *Crossing the well* between them multiplies it by $e^{i\Phi}$, where
#   $\Phi = \int\sqrt{E - V}\,dx/\varepsilon$ between the turning points.
# - *Bouncing off a barrier* multiplies it by $-i\sqrt{R_1}$, where $R_1 = 1 - T_1$. To see the
#   $-i$, split the connection formula's $2\cos(\phi - \pi/4)$ into the arriving wave
#   $e^{i\pi/4}e^{-i\phi}$ and the leaving wave $e^{-i\pi/4}e^{i\phi}$. At the turning point
#   $\phi = 0$, and the second is $e^{-i\pi/2} = -i$ times the first.
#
# **Add up the paths.** The direct path crosses a barrier, the well and a barrier, and comes out
# with amplitude $T_1e^{i\Phi}$. Any other path adds some round trips. Each of those is two bounces
# and two crossings of the well, and so multiplies the amplitude by
#
# $$
# z = \left(-i\sqrt{R_1}\,e^{i\Phi}\right)^2 = -R_1e^{2i\Phi}.
# $$
#
# The paths with 0, 1, 2, … round trips make a geometric series:
#
# $$
# T_1e^{i\Phi}\,(1 + z + z^2 + \dots) = \frac{T_1e^{i\Phi}}{1 - z}.
# $$
#
# $T$ is the square of its size. For the denominator, use $\cos2\Phi = 2\cos^2\Phi - 1$:
#
# $$
# \begin{aligned}
# |1 - z|^2 &= 1 + 2R_1\cos2\Phi + R_1^2 \\
# &= (1 - R_1)^2 + 4R_1\cos^2\Phi.
# \end{aligned}
# $$
#
# Since $1 - R_1 = T_1$, we have
#
# $$
# T = \frac{T_1^2}{T_1^2 + 4R_1\cos^2\Phi}. \tag{2}
# $$
#
# **Read off the peaks.** At most energies $T$ is of the size of $T_1^2$, and it dips to about a
# quarter of that. But if $\cos\Phi = 0$ then $T = 1$, however thick the barriers are. That happens
# when $\Phi = (n + \frac12)\pi$, the Bohr–Sommerfeld rule of [lesson 12](12_bound_states.ipynb).
# The peaks are at the levels of the well.
#
# **And their width.** By (2), $T$ falls to a half when $4R_1\cos^2\Phi = T_1^2$. For thick barriers
# $R_1 \approx 1$, so that is when $|\cos\Phi| \approx T_1/2$. Near its zero a cosine has slope
# $\pm1$, so this happens $T_1/2$ to either side, and the peak is $T_1$ wide in $\Phi$. From one
# level to the next, $\Phi$ gains $\pi$. So in energy the width is the share $T_1/\pi$ of the
# levels' spacing:
#
# $$
# \Gamma \approx \frac{T_1}{\pi}\,\frac{dE}{dn}.
# $$
#
# **The shape of a peak.** Our lowest peak is a little below its level, because our walls squeeze
# the mode. Near the peak $\cos\Phi$ is proportional to $E - E_\text{peak}$, and is $\pm T_1/2$ at a
# distance $\Gamma/2$. So (2) becomes a bell curve,
#
# $$
# T = \frac{1}{1 + 4\,(E - E_\text{peak})^2/\Gamma^2}.
# $$
#
# For $dE/dn$ we treat the well as a box, whose levels are $E_0\,(n + 1)^2$. Then $dE/dn = 2E_0$ at
# $n = 0$, and the first gap is $3E_0$. So we take two thirds of the first gap.

# %% alt="Near a resonance the transmission is a peak of height 1, on which the bell curve lies. Beside it, the wave's intensity between the barriers is one hump, nearly 2000 times the incoming one."
alone = passed(first, peak)[0]
width = alone / np.pi * 2 / 3 * (levels[1] - levels[0])
offsets = width * np.linspace(-3, 3, 121)
near = wkb.scatter(both, pair_eps, line, peak + offsets, breakpoints=around[[0, -1]])
print(f"one barrier passes {alone:.1e}; for two such, the width should be {width:.1e}")

figure, (left, right) = panels("transmission", "$|y|^2$ at the peak")
bell = 1 / (1 + 4 * offsets**2 / width**2)
draw(offsets / width, {"true": near.transmission, "bell curve": bell}, left)
left.set_xlabel(r"$(E - E_\mathrm{peak})/\Gamma$")
draw(around, abs(near[60](around)) ** 2, right, title="the wave")

# %% [markdown]
# The theory was right. A barrier that passes one particle in five hundred, followed by another,
# passes them all. The right picture shows how. To send an intensity of 1 through the second
# barrier, the wave that hits it must have intensity $1/T_1$. Its reflection doubles the amplitude
# at the crests, so $|y|^2$ in the well builds up to about $4/T_1$. What leaks back out then cancels
# the reflection from the first barrier.
#
# There is a warning here too. On the even grid alone, every value of $T$ would have been accurate,
# and the curve through them wrong: its lowest peak would have stopped well short of 1. With thicker
# barriers, a grid of energies can miss a peak altogether. Let the levels tell you where to look.
#
# ## The lifetime of the trapped level
#
# **Put a particle into the well, and send no more in. How long does it stay?** This is Gamow's
# question about the nucleus, for a model that we can solve.
#
# **Gamow's estimate.** The particle has the speed $v = 2\varepsilon\sqrt{E - V}/\hbar$. So it crosses
# the well in the time
#
# $$
# \int\frac{dx}{v} = \frac{\hbar}{2\varepsilon}\int\frac{dx}{\sqrt{E - V}} = \hbar\,\frac{d\Phi}{dE}.
# $$
#
# In two crossings it hits each barrier once, and escapes with probability
# $e^{-2\theta_1} + e^{-2\theta_2}$. So its *lifetime*, the mean time for which it stays, is
#
# $$
# t_\text{life} \approx \frac{2\hbar\,d\Phi/dE}{e^{-2\theta_1} + e^{-2\theta_2}}.
# $$
#
# For like barriers the denominator is about $2T_1$. Since $d\Phi/dE = \pi\,dn/dE$, we get
# $t_\text{life} \approx \hbar/\Gamma$, with the $\Gamma$ from above. A narrow peak is a long-lived
# level.
#
# **The true lifetime.** With nothing coming in, the wave must only *leave*, on both sides. That is
# impossible at a real energy, where the number of particles is constant. It is possible at a
# complex one, $E = E_\text{peak} - i\Gamma/2$. For the wave has the factor $e^{-iEt/\hbar}$, whose
# squared size is then $e^{-\Gamma t/\hbar}$. To find this $E$, we solve on each side of the well's
# middle, with $y = 1$ there, and make the two slopes agree. We measure time in units that make
# $\hbar = 1$.

# %%
middle = np.mean(tops)
sides = (-np.inf, middle), (middle, np.inf)


def mismatch(E):
    Q, leaves = f"{both} - ({E.real} + {E.imag} i)", wkb.Outgoing()
    on_the_left = wkb.solve(Q, pair_eps, sides[0], boundary=(leaves, 1))
    on_the_right = wkb.solve(Q, pair_eps, sides[1], boundary=(1, leaves))
    return on_the_left.derivative(middle) - on_the_right.derivative(middle)


resonance = newton(mismatch, peak - 0.5j * width, tol=1e-12 * peak)
lifetime = -1 / (2 * resonance.imag)

Phi = [wkb.phase_integral(both, tops, energy=E).allowed / pair_eps for E in (peak, 1.001 * peak)]
crossing = (Phi[1] - Phi[0]) / (0.001 * peak)  # dΦ/dE
thetas = [wkb.phase_integral(both, side, energy=peak).forbidden / pair_eps for side in sides]
gamows_lifetime = 2 * crossing / (np.exp(-2 * thetas[0]) + np.exp(-2 * thetas[1]))
print(f"E = {resonance.real:.3g} − {-resonance.imag:.1e} i; one crossing takes {crossing:.3g}")
print(f"lifetime: true {lifetime:.1e}, Gamow's estimate {gamows_lifetime:.1e}")

# %% [markdown]
# The particle crosses the well some six hundred times before it escapes, and the true width,
# $-2\operatorname{Im}E$, is that of the peak. Gamow's estimate is about 40% too long. We cannot ask
# for much more, because the lowest mode is a single hump, and never a short wave. But the estimate
# has the exponent right. Try `pair_eps = 0.08`: the lifetime is thousands of times as long, and the
# estimate keeps up with it.
#
# The [recipes](../docs/recipes.md#the-decay-rate-of-a-trapped-level) do the same for a well with one
# barrier, for a potential with a long tail, and for a level that is too narrow for this search.
#
# ## Exercises
#
# 1. **By hand.** For Eckart's barrier $\theta = \pi(1 - \sqrt E)/\varepsilon$. Simplify the exact
#    $T$ for a thick barrier, and show that WKB is too small by a factor of about
#    $e^{-\pi\varepsilon/4}$. Does that explain the 8%?
# 2. **Change a cell.** Make the second barrier half as high again, `"1.5 exp(-16(x - 1)^2)"`. Does
#    the lowest peak still reach 1? Redo the geometric series with $T_1 \ne T_2$, and predict its
#    height.
# 3. **A surprise.** Nothing turns a classical particle back from a *well*. Plot the `reflection`
#    from `"-sech(x)^2"` at $E = 0.02$, for $\varepsilon$ from 0.25 to 1. What happens at
#    $\varepsilon = 1/\sqrt2$? Does it depend on the energy?
# 4. **By hand.** A strong field pulls electrons out of a cold metal. Outside it, for $x > 0$, they
#    meet the barrier $V - E = W - Fx$. Find $\theta$. Estimate $T$ for $W = 4.5$ eV and
#    $F = 5$ eV/nm, where $\varepsilon^2 = 0.0381\ \mathrm{eV\,nm^2}$. What does doubling $F$ do?
#
# [Worked answers](answers/13_tunnelling.ipynb), also to "Try it".
#
# The first course ends here. [14. The nearby well](14_the_nearby_well.ipynb) finds which problems
# Bohr and Sommerfeld's rule and Kemble's formula solve exactly. For your own problem, go on to
# [10. Your own potential](10_your_own_potential.ipynb).
