# %% [markdown]
# # 11. Beyond the standard form
#
# **Space expands, and stretches a wave with it. Does the wave fade away?** In the theory of
# *inflation*, the young universe grew like $a = e^{Ht}$. Measure time by $x = Ht$, the number of
# *e-folds*. A ripple in a field, with wavenumber $k$ at $x = 0$, has wavenumber $k/a$ later. Its
# energy is also spread over a volume that grows like $a^3$, and that acts as friction. With the
# speed of light as 1 and $\varepsilon = H/k$, its height obeys
#
# $$
# \varepsilon^2\,(y'' + p\,y') = Q\,y, \qquad p = 3, \qquad Q = -e^{-2x}.
# $$
#
# The *damping* $p$ is new. This lesson is about equations as they arrive in practice: with
# damping, with a complex $Q$, or on an interval with no end. `wkb.solve` takes them as they are.
# We start a travelling wave, which is complex, and draw its WKB formula, derived below, over it.

# %%
import numpy as np
from companion import draw, panels, points, rounded, slider, values
from scipy.special import airye, gamma, j0

import wkb

# %%
Q, p, eps = "-exp(-2x)", 3, 1 / 30  # change these; `formula` is for this Q and p
true = wkb.solve(Q, eps, (0, 60), damping=p, initial=(1, -1 - 1j / eps))
t = np.linspace(0, 10, 4001)  # the first ten e-folds
formula = np.exp(-t + 1j * (np.exp(-t) - 1) / eps)

figure, (left, right) = panels("Re $y$", "$|y|$", xlabel="e-folds $x$")
draw(t, {"true": true(t).real, "WKB": formula.real}, left)
draw(t, {"true": true(t), "WKB": formula}, right, scale="log")
print(f"After 60 e-folds |y| = {abs(true(60)):.3g}, and WKB says {np.exp(-60):.0e}.")


# %% [markdown]
# For three e-folds the wave fades just as the formula says. Then it stops oscillating, and stops
# fading too: it *freezes*. Frozen ripples like this one are thought to be the seeds of the
# galaxies, and the formula misses them altogether.
#
# **Try it.** Drag $\varepsilon$ down, for a shorter wave. How much later does it freeze when you
# divide $\varepsilon$ by ten? Can you guess a rule for the frozen height? The right picture shows
# the potential $\tilde Q$ that the formula solves exactly. What happens there as the wave freezes?

# %%
def ripple(eps, left, right):
    y = wkb.solve(Q, eps, (0, 60), damping=p, initial=(1, -1 - 1j / eps))
    draw(t, {"true": y(t), "WKB": np.exp(-t)}, left, scale="log", xlabel="$x$", ylabel="$|y|$")
    potentials = {"true": values(Q, t), "WKB": values(Q, t) - 2 * eps**2}
    draw(t, potentials, right, scale="log", xlabel="$x$", ylabel="size of the potential")
    print(f"After 60 e-folds |y| = {abs(y(60)):.3g}.")


# %% tags=["nbval-ignore-output"]
slider(ripple, eps, (2e-3, 0.5))

# %% [markdown]
# ## WKB with damping
#
# Repeat the steps of [lesson 1](01_physical_optics.ipynb), with $y = \exp(S_0/\varepsilon + S_1)$.
# The damping adds $\varepsilon^2p\,y'/y = \varepsilon pS_0' + \varepsilon^2pS_1'$, so
#
# $$
# \varepsilon^2\,\frac{y'' + p\,y'}{y} = S_0'^2 + \varepsilon\,(S_0'' + 2S_0'S_1' + pS_0') + \varepsilon^2\,(S_1'' + S_1'^2 + pS_1').
# $$
#
# **The phase** is as before, $S_0'^2 = Q$. For the ripple we take $S_0 = i\,(e^{-x} - 1)$.
#
# **The amplitude** makes the second term vanish: $S_1' = -Q'/(4Q) - p/2$. For the ripple that is
# $\frac12 - \frac32$, so $e^{S_1} = e^{-x}$.
#
# **The term that is left** is $\varepsilon^2\,(0 + 1 - 3)$. So the formula is exact for
#
# $$
# \tilde Q = -e^{-2x} - 2\varepsilon^2.
# $$
#
# This backward error is tiny, but $Q$ itself dies away, and after $\ln(1/\varepsilon)$ e-folds the
# two are alike. By then one oscillation takes longer than an e-fold. From there on the true
# equation is nearly $y'' + 3y' = 0$, with solutions $1$ and $e^{-3x}$: a mass in treacle, with no
# spring, stays where it is. The formula's equation keeps a weak spring, which pulls $y$ to zero.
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
# We take one fact from quantum mechanics: it starts each wave with the height $1/\sqrt{2k}$. So it
# freezes at $\varepsilon/\sqrt{2k} = H/\sqrt{2k^3}$. The *power spectrum*, which is the mean
# square of the field for each e-fold of $k$, is then
#
# $$
# \mathcal P = \frac{k^3\,|y|^2}{2\pi^2} = \left(\frac{H}{2\pi}\right)^2,
# $$
#
# the same for every $k$. But inflation has to end, so let $H$ fall slowly, as $e^{-\delta x}$, in
# units of its first value. With $x = \ln a$ still counting e-folds, the friction is $3 + H'/H$, and
# the wave turns through $k/(aH)$ radians in an e-fold. So
#
# $$
# y'' + (3 - \delta)\,y' = -k^2e^{-2(1 - \delta)x}\,y.
# $$
#
# A wave freezes when $k = aH$, so a shorter one freezes later, when $H$ is smaller. Eliminating
# $x$ gives $H^2 = k^{-2\delta/(1 - \delta)}$: the spectrum should *tilt*. We need many values of
# $k$, and `wkb.sweep` solves for them all at once. It takes $Q = V - E\cdot\text{weight}$ and a
# list of $E$, so here $V = 0$ and $E = k^2$.

# %%
delta = 0.017  # change this
k = np.geomspace(1e3, 1e7, 17)
height = 1 / np.sqrt(2 * k)
modes = wkb.sweep(
    0, 1, (0, 60), k**2, weight=f"exp(-2 (1 - {delta}) x)", damping=3 - delta,
    initial=(height, (-1 - 1j * k) * height),
)
power = k**3 * abs(modes(60)) ** 2 / (2 * np.pi**2)

# %% [markdown]
# This model too can be solved exactly, by Bessel functions of order
# $\nu = \frac32 + \delta/(1 - \delta)$. They confirm the tilt, and supply a factor close to 1.

# %%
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
# D\,y'' - u\,y' = y, \qquad y(0) = 1, \quad y(1) = 0.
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

# %%
D = 0.03  # change this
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
# **How do you build a wall that swallows a wave?** Write the wave as $y(x)\,e^{-i\omega t}$. A
# friction on its velocity brings down a factor $-i\omega$, so absorption is an *imaginary part* of
# $Q$. Let $Q = -1$ in the open air, $x < 0$, and let the absorption set in gradually:
#
# $$
# Q = -(1 + i\sigma x) \quad\text{for } x > 0.
# $$
#
# Nothing in lesson 1 needed $Q$ to be real. With $n = \sqrt{-Q} \approx 1 + i\sigma x/2$, the wave
# that runs to the right is
#
# $$
# y = n^{-1/2}\exp\left(\frac i\varepsilon\int_0^x n\,dx\right), \qquad |y| \approx \exp\left(-\frac{\sigma x^2}{4\varepsilon}\right).
# $$
#
# The wall is as deep as we like, so the interval ends at `np.inf`. There we ask for
# `wkb.Outgoing()`: nothing comes back from the far side.

# %%
sigma, eps = 0.5, 1 / 20  # change these
y = wkb.solve(f"-(1 + {sigma} i x)", eps, (0, np.inf), boundary=(1, wkb.Outgoing()))

x = np.linspace(0, 2, 1001)
envelope = np.exp(-sigma * x**2 / (4 * eps))
draw(x, {"true": abs(y(x)), "WKB's $|y|$": envelope, "Re $y$": y(x).real}, xlabel="depth $x$")

# %% [markdown]
# How much comes back? In the air $y$ is a multiple of
# $e^{ix/\varepsilon} + r\,e^{-ix/\varepsilon}$. Both $y$ and $y'$ are continuous at the wall, so
# their ratio is too:
#
# $$
# \varepsilon\,\frac{y'(0)}{y(0)} = i\,\frac{1 - r}{1 + r}, \qquad\text{so}\qquad r = \frac{i - \varepsilon y'/y}{i + \varepsilon y'/y}.
# $$
#
# We have two things to compare this with. At $x = 0$ the slope of $Q$ jumps by $-i\sigma$, and
# [lesson 7](07_kinks.ipynb) says that such a kink reflects $|r| \approx \varepsilon\sigma/8$. And
# because $Q$ is linear, the exact solution is an Airy function, as in
# [lesson 9](09_turning_points.ipynb), but with a complex argument:
# $\mathrm{Ai}(c\,(x - i/\sigma))$, where $c^3 = -i\sigma/\varepsilon^2$.

# %%
c = (-1j * sigma / eps**2) ** (1 / 3)
Ai, Ai_slope, _, _ = airye(-1j * c / sigma)  # both scaled alike, so as not to overflow
for name, ratio in (("wkb.solve", y.log_derivative(0)), ("Airy", c * Ai_slope / Ai)):
    print(f"{name:9}  |r| = {abs((1j - eps * ratio) / (1j + eps * ratio)):.7f}")
print(f"the kink   |r| = {eps * sigma / 8:.7f}")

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
#
# [Worked answers](answers/11_beyond_the_standard_form.ipynb) · Next:
# [12. Bound states](12_bound_states.ipynb)
