# %% [markdown]
# # 11. Beyond the standard form
#
# *Builds on lessons 1, 2, 6 and 9, and quotes a result from each of 4 and 7.*
#
# **Space expands, and stretches a wave with it. Does the wave fade away?** In the theory of
# *inflation*, the young universe grew like $a = e^{Ht}$. Measure time by $x = Ht$, the number of
# *e-folds*. A ripple in a field, with wavenumber $k$ at $x = 0$, has wavenumber $k/a$ later. Its
# energy is also spread over a volume that grows like $a^3$, and that acts as friction. With the
# speed of light as 1 and $\varepsilon = H/k$, its height obeys
#
# $$
# \begin{gathered}
# \varepsilon^2\,(y'' + p\,y') = Q\,y, \\
# p = 3, \qquad Q = -e^{-2x}.
# \end{gathered}
# $$
#
# The *damping* $p$ is new. This lesson is about equations as they arrive in practice: with
# damping, with a complex $Q$, or on an interval with no end. `wkb.solve` takes those as they are,
# and the last section brings other forms to ours. We start a travelling wave, which is complex,
# and draw its WKB formula, derived below, over it.

# %%
import numpy as np
from companion import draw, panels, points, rounded, slider, values
from scipy.optimize import brentq
from scipy.special import airye, gamma, j0

import wkb

# %% alt="A ripple oscillates and fades for about three e-folds, and then freezes. Beside it, on a log scale, the true size levels off near 0.03 while WKB's goes on falling."
p, eps = 3, 1 / 30  # change these; p is a number
Q = "-exp(-2x)"  # keep this, for the formula is worked out for it
rate = (1 - p) / 2  # the formula's |y| is exp(rate x)
true = wkb.solve(Q, eps, (0, 60), damping=p, initial=(1, rate - 1j / eps))
t = np.linspace(0, 10, 4001)  # the first ten e-folds
formula = np.exp(rate * t + 1j * (np.exp(-t) - 1) / eps)

figure, (left, right) = panels("Re $y$", "$|y|$", xlabel="e-folds $x$")
draw(t, {"true": true(t).real, "WKB": formula.real}, left)
draw(t, {"true": true(t), "WKB": formula}, right, scale="log")
print(f"After 60 e-folds |y| = {abs(true(60)):.3g}, and WKB says {np.exp(60 * rate):.0e}.")


# %% [markdown]
# For two e-folds the wave fades as the formula says, within 3%. After three it is 20% higher. Then
# it stops oscillating, and stops fading too: it *freezes*. Frozen ripples like this one are
# thought to be the seeds of the galaxies, and the formula misses them altogether.
#
# **Try it.** Drag $\varepsilon$ down, for a shorter wave. How much later does it freeze when you
# divide $\varepsilon$ by ten? Can you guess a rule for the frozen height? The right picture shows
# the potential $\tilde Q$ that the formula solves exactly. What happens there as the wave freezes?

# %%
def ripple(eps, left, right):
    y = wkb.solve(Q, eps, (0, 60), damping=p, initial=(1, rate - 1j / eps))
    sizes = {"true": y(t), "WKB": np.exp(rate * t)}
    draw(t, sizes, left, scale="log", xlabel="$x$", ylabel="$|y|$")
    potentials = {"true": values(Q, t), "WKB": values(Q, t) + eps**2 * (rate**2 + p * rate)}
    draw(t, potentials, right, scale="log", xlabel="$x$", ylabel="size of the potential")
    print(f"After 60 e-folds |y| = {abs(y(60)):.3g}.")


# %% alt="Two log plots for the chosen epsilon. The true ripple's size levels off where WKB's goes on falling; at the same place, the potential that WKB solves levels off while the true one goes on falling." tags=["nbval-ignore-output"]
slider(ripple, eps, (2e-3, 0.5))

# %% [markdown]
# ## WKB with damping
#
# Repeat the steps of [lesson 1](01_physical_optics.ipynb), with $y = \exp(S_0/\varepsilon + S_1)$.
# The damping adds $\varepsilon^2p\,y'/y = \varepsilon pS_0' + \varepsilon^2pS_1'$, so
#
# $$
# \begin{aligned}
# \varepsilon^2\,\frac{y'' + p\,y'}{y} &= S_0'^2 \\
# &+ \varepsilon\,(S_0'' + 2S_0'S_1' + pS_0') \\
# &+ \varepsilon^2\,(S_1'' + S_1'^2 + pS_1').
# \end{aligned}
# $$
#
# We want this to be $Q$, and again we have two functions to choose.
#
# **The first term gives the phase**, as before: $S_0'^2 = Q$. For the ripple $Q = -e^{-2x}$, so
# $S_0' = \pm ie^{-x}$. We take the minus sign and start from $S_0(0) = 0$, which gives
# $S_0 = i\,(e^{-x} - 1)$.
#
# **The second term gives the amplitude.** Set it to zero, and divide by $2S_0'$:
#
# $$
# S_1' = -\frac{S_0''}{2S_0'} - \frac p2 = -\frac{Q'}{4Q} - \frac p2.
# $$
#
# For the ripple $Q'/Q = -2$ and $p = 3$, so $S_1' = \frac12 - \frac32 = -1$, the `rate`
# above. The slowing of the wave would raise its amplitude, but the friction lowers it faster. So
# $S_1 = -x$, and the formula is
#
# $$
# y = e^{-x}\exp\left(\frac{i\,(e^{-x} - 1)}{\varepsilon}\right).
# $$
#
# **The third term is left over.** Since $S_1' = -1$ is constant, its three parts are $S_1'' = 0$,
# $S_1'^2 = 1$ and $pS_1' = -3$. They add up to $-2$. So the right side is not $Q$ but
# $Q - 2\varepsilon^2$, and the formula is the exact solution for
#
# $$
# \tilde Q = -e^{-2x} - 2\varepsilon^2.
# $$
#
# **Why the wave freezes, and the formula does not.** The backward error $2\varepsilon^2$ is tiny,
# but $Q$ itself dies away. After $\ln(1/\varepsilon)$ e-folds $|Q| = \varepsilon^2$, and the two
# are alike. Soon $Q$ is negligible. Divide each equation by $\varepsilon^2$, and try $y = e^{rx}$.
#
# - The true equation becomes $y'' + 3y' = 0$, so $r = 0$ or $-3$. This is a mass with friction and
#   no spring. It comes to rest, and stays where it is.
# - The formula's equation becomes $y'' + 3y' + 2y = 0$, so $r = -1$ or $-2$. It has kept a spring,
#   which pulls $y$ to zero.
#
# This problem has an exact solution, $(1 - is)\,e^{is}$ with $s = e^{-x}/\varepsilon$. Its size
# falls from about $1/\varepsilon$ to 1, so a wave of height 1 freezes at about $\varepsilon$. Let
# us start `wkb.solve` on it, and compare them over all sixty e-folds.

# %%
x = points((0, 60))
s = np.exp(-x) / eps
known, slope = (1 - 1j * s) * np.exp(1j * s), -(s**2) * np.exp(1j * s)
y = wkb.solve("-exp(-2x)", eps, (0, 60), damping=3, initial=(known[0], slope[0]))
print("largest relative error:", rounded(abs(y(x) / known - 1).max(), noise=1e-9))

# %% [markdown]
# ## The spectrum of the ripples
#
# Quantum mechanics starts each wave with the height $1/\sqrt{2k}$, a fact that we only quote.
# Freezing multiplies that by $\varepsilon = H/k$, and leaves $|y| = H/\sqrt{2k^3}$. The *power
# spectrum*, which is the mean square of the field for each e-fold of $k$, is then
#
# $$
# \mathcal P = \frac{k^3\,|y|^2}{2\pi^2} = \left(\frac{H}{2\pi}\right)^2, \tag{1}
# $$
#
# the same for every $k$. But inflation has to end, so $H$ must fall.
#
# **The equation when $H$ falls.** In the time $t$, with dots for its derivatives, the ripple obeys
#
# $$
# \ddot y + 3H\dot y = -\frac{k^2}{a^2}\,y.
# $$
#
# Let $x = \ln a$ still count e-folds, so that $dx/dt = H$. By the chain rule $\dot y = Hy'$ and
# $\ddot y = H^2y'' + HH'y'$. Put these in, and divide by $H^2$:
#
# $$
# y'' + \left(3 + \frac{H'}{H}\right)y' = -\left(\frac{k}{aH}\right)^2y.
# $$
#
# For a constant $H$ this is the equation that we began with. Now let $H = e^{-\delta x}$, in units
# of its first value, with a small $\delta$. Then $H'/H = -\delta$ and $aH = e^{(1 - \delta)x}$, so
#
# $$
# y'' + (3 - \delta)\,y' = -k^2e^{-2(1 - \delta)x}\,y.
# $$
#
# **The tilt.** A wave turns through $k/(aH)$ radians in an e-fold, and freezes when that falls
# to 1. That is when $e^x = k^{1/(1 - \delta)}$, so a shorter wave freezes later, when $H$ is
# smaller. At that moment $H = k^{-\delta/(1 - \delta)}$. If we use this $H$ in (1), the spectrum
# *tilts*:
#
# $$
# \mathcal P \propto k^{-2\delta/(1 - \delta)}.
# $$
#
# To test that we need many values of $k$, and `wkb.sweep` solves for them all at once. It takes
# $Q = V - E\cdot\text{weight}$ and a list of $E$, so here $V = 0$ and $E = k^2$.

# %%
delta = 0.017  # change this; keep it under 0.9. At 1, no wave would ever freeze
end = 60 / (1 - delta)  # by this time, every wave has frozen
k = np.geomspace(1e3, 1e7, 17)
height = 1 / np.sqrt(2 * k)
modes = wkb.sweep(
    0, 1, (0, end), k**2, weight=f"exp(-2 (1 - {delta}) x)", damping=3 - delta,
    initial=(height, (-1 - 1j * k) * height),
)
power = k**3 * abs(modes(end)) ** 2 / (2 * np.pi**2)

# %% [markdown]
# This model too can be solved exactly, by Bessel functions of order
# $\nu = \frac32 + \delta/(1 - \delta)$. They confirm the tilt, and supply a factor close to 1.

# %% alt="The power falls gently from 0.020 to 0.014 as k goes from a thousand to ten million, and the computed points lie on the known curve."
nu, tilt = 3 / 2 + delta / (1 - delta), -2 * delta / (1 - delta)
factor = 2 ** (nu - 3 / 2) * (1 - delta) ** (nu - 1 / 2) * gamma(nu) / gamma(3 / 2)
known = (factor / (2 * np.pi)) ** 2 * k**tilt

print(f"tilt: known {tilt:z.5f}; we find {np.polyfit(np.log(k), np.log(power), 1)[0]:z.5f}")
print("largest relative difference:", rounded(abs(power / known - 1).max(), noise=1e-5))
draw(k, {"true": known, "wkb.sweep": power}, xscale="log", xlabel="$k$", ylabel="power")

# %% [markdown]
# What difference there is comes from starting each wave with WKB's slope. The tilt measured in the
# cosmic microwave background is about $-0.035$, and we chose $\delta$ to match it.

# %% [markdown]
# ## A layer made by a current
#
# **Water carries a chemical along a pipe, toward a filter that removes it all. How far upstream is
# the filter felt?** Let the speed be $u$, the diffusion $D$, and the rate of decay 1. In the steady
# state the concentration obeys
#
# $$
# \begin{gathered}
# D\,y'' - u\,y' = y, \\
# y(0) = 1, \qquad y(1) = 0.
# \end{gathered}
# $$
#
# This is our form, with $\varepsilon^2 = D$, $p = -u/D$ and $Q = 1$. Now $p$ is huge, so it belongs
# in the *leading* term. Try $y = e^{rx}$, which needs $Dr^2 - ur - 1 = 0$. For small $D$ and
# $u > 0$, the two roots are far apart.
#
# - **A slow root** balances the last two terms: $r \approx -1/u$. The chemical decays as it drifts,
#   and diffusion plays no part.
# - **A fast root** balances the first two: $r \approx u/D$. This solution is negligible, except
#   within about $D/u$ of the filter.
#
# The slow solution meets the condition at the inlet, and the fast one takes it to zero at the
# filter. For $u = 1$,
#
# $$
# y \approx e^{-x} - e^{-1}\,e^{-(1 - x)/D}.
# $$

# %% alt="The true solution falls slowly from 1 to 0.4, and then drops to 0 in a thin layer at x = 1. The slow solution alone misses that layer; slow and fast together follow it."
D = 0.03  # change this; keep it positive
y = wkb.solve(1, np.sqrt(D), (0, 1), damping=-1 / D, boundary=(1, 0))
x = points((0, 1))
estimate = np.exp(-x) - np.exp(-1 - (1 - x) / D)

print(f"The estimate is off by {abs(estimate - y(x)).max():.1e}.")
draw(x, {"true": y(x), "slow and fast": estimate, "slow alone": np.exp(-x)}, ylabel="$y$")

# %% [markdown]
# The layer has width $D = \varepsilon^2$, much thinner than those of
# [lesson 6](06_double_well.ipynb), because the current presses it against the filter. With the
# exact roots we have the exact solution, so we can test the solver on far thinner layers.

# %%
x = points((0, 1))
for D in (1e-2, 1e-4, 1e-6):
    fast = (1 + np.sqrt(1 + 4 * D)) / (2 * D)
    slow = -1 / (D * fast)  # from the product of the roots
    known = np.exp(slow * x) * np.expm1((fast - slow) * (x - 1)) / np.expm1(slow - fast)
    y = wkb.solve(1, np.sqrt(D), (0, 1), damping=-1 / D, boundary=(1, 0))
    print(f"D = {D:.0e}: error {rounded(abs(y(x) - known).max(), noise=1e-8)}")

# %% [markdown]
# Why not remove the damping first, by the Sturm transformation of
# [lesson 4](04_standard_wkb.ipynb)? On paper you can. But its factor
# $\exp\left(-\frac12\int p\right)$ here reaches $e^{500\,000}$, and the computer's numbers stop at
# $e^{709}$.

# %% [markdown]
# ## A wall that does not echo
#
# **How do you build a wall that absorbs a wave completely?** Write the wave as
# $y(x)\,e^{-i\omega t}$. A friction on its velocity brings down a factor $-i\omega$, so absorption
# is an *imaginary part* of $Q$. Let $Q = -1$ in the open air, $x < 0$, and let the absorption set
# in gradually:
#
# $$
# Q = -(1 + i\sigma x) \quad\text{for } x > 0.
# $$
#
# Nothing in lesson 1 needed $Q$ to be real. With $n = \sqrt{-Q} \approx 1 + i\sigma x/2$, the wave
# that runs to the right is
#
# $$
# \begin{gathered}
# y = n^{-1/2}\exp\left(\frac i\varepsilon\int_0^x n\,dx\right), \\
# |y| \approx \exp\left(-\frac{\sigma x^2}{4\varepsilon}\right).
# \end{gathered}
# $$
#
# The wall is as deep as we like, so the interval ends at `np.inf`. There we ask for
# `wkb.Outgoing()`: nothing comes back from the far side.

# %% alt="A wave dies away within four wavelengths of entering the absorber. WKB's bell-shaped envelope lies on its true size."
sigma, wall_eps = 0.5, 1 / 20  # change these; keep sigma ≥ 0, or the wall would amplify
wave = wkb.solve(f"-(1 + {sigma} i x)", wall_eps, (0, np.inf), boundary=(1, wkb.Outgoing()))

x = np.linspace(0, 2, 1001)
envelope = np.exp(-sigma * x**2 / (4 * wall_eps))
draw(x, {"true": abs(wave(x)), "WKB's $|y|$": envelope, "Re $y$": wave(x).real}, xlabel="depth $x$")

# %% [markdown]
# How much comes back? In the air $y$ is a multiple of
# $e^{ix/\varepsilon} + r\,e^{-ix/\varepsilon}$. Both $y$ and $y'$ are continuous at the wall, so
# their ratio is too:
#
# $$
# \begin{gathered}
# \varepsilon\,\frac{y'(0)}{y(0)} = i\,\frac{1 - r}{1 + r}, \\
# \text{so}\quad r = \frac{i - \varepsilon y'/y}{i + \varepsilon y'/y}.
# \end{gathered}
# $$
#
# We have two things to compare this with. At $x = 0$ the slope of $Q$ jumps by $-i\sigma$, and
# [lesson 7](07_kinks.ipynb) says that such a kink reflects $|r| \approx \varepsilon\sigma/8$. And
# because $Q$ is linear, the exact solution is an Airy function, as in
# [lesson 9](09_turning_points.ipynb), but with a complex argument:
# $\mathrm{Ai}(c\,(x - i/\sigma))$, where $c^3 = -i\sigma/\varepsilon^2$.

# %%
slopes = {"wkb.solve": wave.log_derivative(0)}  # y′/y at the wall
if sigma > 0:  # otherwise Q is constant, and y is no Airy function
    c = (-1j * sigma / wall_eps**2) ** (1 / 3)
    Ai, Ai_slope, _, _ = airye(-1j * c / sigma)  # both scaled alike, so as not to overflow
    slopes["Airy"] = c * Ai_slope / Ai
for name, slope in slopes.items():
    print(f"{name:9}  |r| = {abs((1j - wall_eps * slope) / (1j + wall_eps * slope)):.7f}")
print(f"the kink   |r| = {wall_eps * sigma / 8:.7f}")

# %% [markdown]
# The echo has 0.3% of the amplitude, and the kink accounts for it. The absorption itself, which
# varies smoothly, sends back next to nothing.

# %% [markdown]
# ## Ends where no value can be given
#
# An end may also be a *pole* of $Q$ or $p$. The circular wave of lesson 4 has $p = 1/r$, and there
# we kept away from the centre. Near it the equation is $y'' + y'/r \approx 0$, with solutions $1$
# and $\ln r$. A drumskin cannot do the second, and ruling it out is a whole boundary condition:
# `wkb.Bounded()`. Here is a drum whose rim is shaken, beside the known $J_0(kr)/J_0(k)$.

# %%
y = wkb.solve(-1, 1 / 100, (0, 1), damping="1/r", boundary=(wkb.Bounded(), 1))
print(f"at the centre: known {1 / j0(100):.6f}; we find {y(0):.6f}")

# %% [markdown]
# | at this end | you want | give |
# |:--|:--|:--|
# | infinite, or a pole | the solution that is smallest there | `wkb.Bounded()`, or just `0` |
# | infinite or ordinary | a wave that only leaves | `wkb.Outgoing()` |

# %% [markdown]
# ## Other forms of the equation
#
# Many problems arrive in *Sturm–Liouville form*,
#
# $$
# -(p\,y')' + q\,y = \lambda\,w\,y, \tag{2}
# $$
#
# with $p$ and $w$ positive. Here $p$ is the usual name for a stiffness or a conductivity, and is
# not the damping. `wkb.eigenvalues`, `wkb.scatter` and `wkb.sweep` solve
# $-\varepsilon^2y'' + Vy = E\cdot\text{weight}\cdot y$. If $p$ is constant, that is (2) already,
# with $\varepsilon = \sqrt p$. If not, change the variable in one of two ways.
#
# **Any $p$, even one that jumps.** Let $t = \int dx/p$, so that $p\,d/dx = d/dt$. Multiply (2) by
# $p$:
#
# $$
# -\frac{d^2y}{dt^2} + p\,q\,y = \lambda\,p\,w\,y. \tag{3}
# $$
#
# So give $\varepsilon = 1$, $V = pq$ and `weight` $= pw$, as functions of $t$, on the interval that
# $t$ covers. Where $p$ jumps, $y$ and $py'$ must be continuous. Those are $y$ and $dy/dt$, which
# `wkb` keeps continuous anyway. In an end condition too, $y'$ becomes $(dy/dt)/p$.
#
# **Smooth $p$ and $w$: Liouville's transformation.** This removes the weight too. Let
# $s = \int\sqrt{w/p}\,dx$ and $f = (pw)^{1/4}$, and write dots for $d/ds$. Then
# $py' = f^2\dot y$, so (2) divided by $w$ is
#
# $$
# -\frac{1}{f^2}\,\frac{d}{ds}\left(f^2\dot y\right) + \frac qw\,y = \lambda y.
# $$
#
# Now put $y = u/f$. Then $f^2\dot y = f\dot u - \dot fu$, whose derivative is
# $f\ddot u - \ddot fu$. So
#
# $$
# -\ddot u + \left(\frac qw + \frac{\ddot f}{f}\right)u = \lambda u. \tag{4}
# $$
#
# The bracket is $V$. If $\lambda$ is large enough for us to drop it, then $u$ is a sine, and
# $y = u/f$ is the WKB formula once more.
#
# **An example of both.** Take $-(x^2y')' = \lambda y$ on $[1, e]$, with $y = 0$ at the ends. For
# (3), $t = 1 - 1/x$, and the weight is $x^2 = 1/(1 - t)^2$. For (4), $s = \ln x$ and
# $f = e^{s/2}$, so $V = \frac14$ on $[0, 1]$, and $\lambda = n^2\pi^2 + \frac14$ exactly.

# %%
by_t = wkb.eigenvalues(0, 1, (0, 1 - 1 / np.e), range(3), weight="1/(1 - t)^2").energies
print("by (3):", *(f"{value:.6f}" for value in by_t))
print("by (4):", *(f"{(n * np.pi) ** 2 + 1 / 4:.6f}" for n in (1, 2, 3)))

# %% [markdown]
# **A varying mass is not a weight.** In a semiconductor, an electron has an effective mass $m$ that
# changes from layer to layer. Measure it in units of the free electron's $m_e$, and let
# $\varepsilon^2 = \hbar^2/(2m_e) = 0.0381\ \mathrm{eV\,nm^2}$. The usual model is
#
# $$
# -\varepsilon^2\left(\frac{y'}{m}\right)' + V\,y = E\,y.
# $$
#
# It is tempting to multiply by $m$, and give $mV$ as the potential and $m$ as the `weight`. But
# a varying $m$ cannot be moved past the derivative, so that is **another equation**. It keeps $y'$
# continuous between layers, where ours keeps $y'/m$ continuous. The right way is (3), with
# $t = \int m\,dx$:
#
# $$
# -\varepsilon^2\,\frac{d^2y}{dt^2} + \frac Vm\,y = \frac Em\,y.
# $$
#
# Take a well of gallium arsenide, 10 nm wide and 0.1671 eV deep, with $m = 0.067$ inside and 0.0836
# outside. Its edges are at $x = \pm5$, which is $t = \pm5 \times 0.067$. We can check the lowest
# level by hand: it is $\cos kx$ inside and a multiple of $e^{-\kappa|x|}$ outside, and matching
# $y'/(my)$ at the edge gives $k\tan(5k)/0.067 = \kappa/0.0836$.

# %%
inside, outside, depth, half_width = 0.067, 0.0836, 0.1671, 5  # change these; keep them positive
electron_eps, line = np.sqrt(0.0380998), (-np.inf, np.inf)  # in eV and nm


def lowest(edge, V_outside, weight_inside, weight_outside):
    return wkb.eigenvalues(
        lambda t: np.where(abs(t) < edge, 0, V_outside), electron_eps, line, 0,
        weight=lambda t: np.where(abs(t) < edge, weight_inside, weight_outside),
        breakpoints=[-edge, edge],
    ).energies[0]


def mismatch(E):
    k, kappa = np.sqrt([inside * E, outside * (depth - E)]) / electron_eps
    return k * half_width - np.arctan2(kappa / outside, k / inside)


# %%
right_way = lowest(half_width * inside, depth / outside, 1 / inside, 1 / outside)
wrong_way = lowest(half_width, depth * outside, inside, outside)
print(f"by hand                 {1000 * brentq(mismatch, 0, depth):.2f} meV")
print(f"in t, by (3)            {1000 * right_way:.2f} meV")
print(f"the mass as the weight  {1000 * wrong_way:.2f} meV")

# %% [markdown]
# The mistake costs 11%, and no error estimate can warn of it: `wkb` solved the equation that it was
# given. The same change of variable serves for `wkb.scatter`. The flow of particles is made of $y$
# and $py' = dy/dt$, so the transmission is the same in $t$ as in $x$.
#
# ## Exercises
#
# 1. **By hand.** Give the ripple a mass: $Q = -e^{-2x} - \varepsilon^2m^2$. Find how $y$ behaves at
#    late times, for small $m$ and for large. Does it still freeze? For which $m$ is our WKB formula
#    exact?
# 2. **Change a cell.** Let the water speed up along the pipe, $u = 1 + x$, by giving
#    `damping=f"-(1 + x)/{D}"`. Predict the slow solution and the width of the layer, and put your
#    prediction into `estimate`.
# 3. **A surprise.** A better absorber should make a quieter wall. Try $\sigma = 5$, $500$ and
#    $50\,000$. What share of the energy, $|r|^2$, comes back?
# 4. **By hand.** A tapered rod vibrates along its length, with $-(x^4y')' = \lambda\,x^4y$ on
#    $[1, 2]$ and $y = 0$ at both ends. Find $s$, $f$ and $V$ in Liouville's transformation (4).
#    Replace $V$ by its mean, and so estimate the three lowest $\lambda$.
#
# [Worked answers](answers/11_beyond_the_standard_form.ipynb), also to "Try it".
#
# Next: [12. Bound states](12_bound_states.ipynb)
