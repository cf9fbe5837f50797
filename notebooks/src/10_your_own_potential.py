# %% [markdown]
# # 10. Your own potential
#
# *Builds on lessons 1, 2, 6 and 9.*
#
# **A particle meets a barrier that it lacks the energy to climb. How often does it get through?**
# This lesson is a template: copy it, and put in your own problem. It has four parts, for a
# barrier, a well, a table of measurements and a resonance, and each asks how far the answer can be
# trusted. It needs only `wkb` and the usual libraries, so a copy runs in any folder.
#
# First write your equation as $\varepsilon^2y'' = Q(x)\,y$. For Schrödinger's equation,
# $Q = V - E$ and $\varepsilon = \hbar/\sqrt{2m}$, in any consistent units. For a term in $y'$, a
# complex $Q$, an infinite end or a varying mass, see
# [lesson 11](11_beyond_the_standard_form.ipynb). Then choose a tool:
#
# | you want | and $Q$ has | use |
# |:--|:--|:--|
# | the WKB formula, to study it | no zero | `wkb.approximate` |
# | Langer's formula | one simple zero | `wkb.langer` |
# | the answer, to full accuracy | any zeros, kinks or jumps | `wkb.solve` |
# | the same, at many energies | the form $V - E$ | `wkb.sweep` |
# | energy levels, or the real frequencies at which a string resonates | the form $V - E$ | `wkb.eigenvalues` |
# | WKB's energy levels, with bounds on the true ones | the form $V - E$, with one well | `wkb.bohr_sommerfeld` |
# | transmission and reflection | the form $V - E$ | `wkb.scatter` |
# | the turning points | the form $V - E$ | `wkb.turning_points` |
# | the integral of $\sqrt{\lvert Q\rvert}$ | the form $V - E$ | `wkb.phase_integral` |
#
# $Q$ may be a typed formula, a function, a SymPy expression or a spline. The
# [interface](../docs/interface.md) has every option.
#
# A level that leaks out through a barrier is also called a *resonance*. Its energy is complex, so
# `wkb.eigenvalues` does not find it: see the recipe for
# [the decay rate of a trapped level](../docs/recipes.md#the-decay-rate-of-a-trapped-level). The
# other [recipes](../docs/recipes.md) are for a source term, periodic conditions, and a weight that
# changes sign.

# %% [markdown]
# ## Tunnelling through a barrier
#
# Give the barrier, and an interval at whose ends it has levelled off. An end may be `np.inf` or
# `-np.inf`.

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from scipy.interpolate import CubicSpline

import wkb
from wkb import symbolic

# %%
V, eps = "sech(x)^2", 0.07  # change these; V may also be a function or a SymPy expression
a, b = -20, 20

ends = np.nan_to_num([a, b], neginf=min(b, 0) - 50, posinf=max(a, 0) + 50)  # where we look at V
trial = wkb.solve(V, eps, ends, initial=(1, 0))  # if wkb cannot read V, this says why

# %% [markdown]
# We choose energies from near the barrier's foot to a little above its top. To find those two, we
# sample $V$. You may put your own list of `energies` in place of this cell.

# %%
function = V
if isinstance(V, sp.Basic) or not callable(V):
    formula = symbolic.iterate(V, 0)  # 0 steps give V itself, in SymPy
    function = sp.lambdify(list(formula.free_symbols) or [symbolic.x], formula)
with np.errstate(all="ignore"):
    barrier = np.vectorize(function, otypes=[float])(np.linspace(*ends, 40_001)[1::2])
barrier = barrier[np.isfinite(barrier)]  # a formula may give 0/0 or ∞/∞ at some points

foot = max(barrier[0], barrier[-1])  # below this, no wave can come in and go out
if foot < 0 < barrier.max():  # a barrier such as 1 − x² has no foot, so we start from E = 0
    foot = 0
height = barrier.max() - foot if barrier.max() > foot else 1  # a well or a step has none
energies = foot + height * np.linspace(0.05, 1.3, 26)

# %% [markdown]
# `wkb.scatter` sends in a wave of amplitude 1 from the left, at each energy, and lets none come in
# from the right. The share of the particles that get through is the *transmission* $T$. It comes
# with an estimate of its relative error, and `waves[k]` is the solution at the $k$-th energy.

# %%
waves = wkb.scatter(V, eps, (a, b), energies)
seen = waves.transmission > 1e-300  # anything less is too small for the computer's numbers
kept, true = waves.energies[seen], np.log10(waves.transmission[seen])
print(f"estimated relative error of T: at most {waves.errors[seen].max(initial=1e-8):.0e}")

# %% [markdown]
# WKB has its own answer. Under the barrier $y$ decays like
# $\exp\left(-\int\sqrt{V - E}\,dx/\varepsilon\right)$, as in [lesson 6](06_double_well.ipynb).
# The connection formulas of [lesson 9](09_turning_points.ipynb), at the two turning points, leave
# no other factor. So
#
# $$
# T \approx \exp\left(-\frac2\varepsilon\int_{V > E}\sqrt{V - E}\,dx\right).
# $$
#
# `wkb.phase_integral` gives that integral, over the stretch that is *forbidden* to a classical
# particle.

# %% alt="Transmission rises through thirty powers of ten as the energy nears the barrier's top, and WKB lies on the true curve. Beside it, their ratio is near 1, but for a peak of 2 at the top."
depths = np.array([wkb.phase_integral(V, (a, b), energy=E).forbidden for E in kept])
estimate = -2 * depths / eps / np.log(10)

for E, found, guess in np.column_stack([kept, true, estimate])[1::6]:
    print(f"E = {E:.3g}: log₁₀ T = {found:z.3f}, and WKB says {guess:z.3f}")

figure, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3), layout="constrained")
left.plot(kept, true, color="0.7", linewidth=3, label="true")
left.plot(kept, estimate, ".-", label="WKB")
left.set(xlabel="energy $E$", ylabel=r"$\log_{10} T$")
left.legend()
right.plot(kept, estimate - true, ".-")
right.set(xlabel="energy $E$", ylabel=r"$\log_{10}$(WKB / true)", title="the error")
plt.show()

# %% [markdown]
# From $T = 10^{-30}$ up to $10^{-2}$, WKB's estimate is about 5% low. It fails near the top of
# the barrier, where the two turning points merge: it says that every particle passes, when only
# about half of them do. [Lesson 13](13_tunnelling.ipynb) derives the estimate, and corrects it.
#
# **Try it.** The widget shows a wave below the top of a narrower barrier. With `solve`, its lower
# pictures show the *panels* into which the solver cuts the interval. Try another $Q$:
# `cos(10x) - 1/2`, `|x| - 1/2`, or in JupyterLab your own, typed in with Enter. Then tick *log scale*. Where does the solution
# oscillate, and where does it decay? Drag $\varepsilon$ down: where do the panels become
# narrowest? The [answer](answers/11_beyond_the_standard_form.ipynb) is with those to lesson 11.

# %% alt="Four plots for the chosen Q and epsilon: the solution, which oscillates where Q is negative; the potential; the number of the solver's panels against epsilon; and the panels' widths beside the local wavelength." controls={"formula": ["cos(10x) - 1/2", "|x| - 1/2"], "log_scale": "all"} tags=["nbval-ignore-output"]
wkb.explore(
    "sech(4x)^2 - 0.9", (-1, 1), eps=0.02, boundary=(1, 0), method="solve", eps_range=(1e-4, 0.1)
)

# %% [markdown]
# Before you trust a calculation, test it on a case with a known answer. The barrier
# $\operatorname{sech}^2x$, named after Eckart, has one, so keep this cell as it is when you
# change yours.

# %%
s = np.sinh(np.pi * np.sqrt(0.05) / 0.07) ** 2
known = s / (s + np.cosh(np.pi * np.sqrt(1 / 0.07**2 - 1 / 4)) ** 2)
ours = wkb.scatter("sech(x)^2", 0.07, (-20, 20), [0.05]).transmission[0]
print(f"T = {ours:.6e}; its relative error is at most {max(abs(ours / known - 1), 1e-9):.0e}")

# %% [markdown]
# For your own barrier, make the interval longer, or infinite, and see that $T$ does not move.

# %% [markdown]
# ## Levels in a well
#
# Give the well, and ask for the levels `below` some energy, or for some by number, as in
# `levels=range(5)`. At a finite end $y = 0$, unless you give another `boundary`. This is Morse's
# model of the bond in a molecule, whose levels are known:
# $E = 2\varepsilon\,(n + \frac12) - \varepsilon^2(n + \frac12)^2$.
# [Lesson 12](12_bound_states.ipynb) explains what WKB makes of a well.

# %% alt="Morse's lopsided well, with seven modes drawn at their energies. The levels crowd together toward the top, and the modes reach further to the right."
well, well_eps, top = "(1 - exp(-x))^2", 0.1, 0.9  # change these; we look under `top`
modes = wkb.eigenvalues(well, well_eps, (-np.inf, np.inf), below=top)
axes = modes.plot()

print(f"levels under {top}: {len(modes)}")
print(f"estimated error: at most {modes.errors.max(initial=1e-10):.0e}")
print("we find", *(f"{E:.6f}" for E in modes.energies))

half = well_eps * (modes.levels + 1 / 2)  # for another well, delete this line and the next
print("Morse's", *(f"{E:.6f}" for E in 2 * half - half**2))

# %% [markdown]
# ## A potential from a table
#
# Suppose that $Q$ was measured at 21 points, to three decimals. We make up such a table from
# $Q = -e^x$; put your own two columns in its place. Pass the spline itself to `wkb`, so that it
# can use the knots.

# %%
places = np.linspace(0, 2, 21)
measured = np.round(-np.exp(places), 3)
table_eps, uncertainty = 0.02, 5e-4  # change these

table, span = CubicSpline(places, measured), (places[0], places[-1])
y = wkb.approximate(table, table_eps, span, initial=(1, 0))
print(f"backward error {y.backward_error:.1e} = {y.backward_error / table_eps**2:.2g} ε²")
print(f"error in y from WKB:                 {y.error_estimate:.0e}")
print(f"uncertainty in y from the data:      {y.condition * uncertainty:.0e}")

# %% alt="WKB's change in the measured Q is a nearly flat line at about 3e-5, far inside the grey band of the data's uncertainty, plus or minus 5e-4."
x = np.linspace(*span, 2001)
figure, axes = plt.subplots(figsize=(5, 3), layout="constrained")
axes.axhspan(-uncertainty, uncertainty, color="0.9")
axes.plot(x, y.perturbation(x))
axes.set(xlabel="$x$", ylabel=r"$\tilde{Q} - Q$", title="grey: the uncertainty of the data")
plt.show()

# %% [markdown]
# The change that WKB makes to the potential lies well inside the uncertainty of the data. For all
# that the table can tell us, the WKB answer is the exact one, and solving to full accuracy would
# not improve on it. Only better measurements would.

# %% [markdown]
# ## Near a resonance
#
# Hold one end of a string and shake the other. As [lesson 2](02_greens_function.ipynb) showed,
# the problem is ill-conditioned near a resonance, and then even `wkb.solve` must lose digits. We
# find a resonance and approach it. With the density $\rho = -Q$ as its `weight` and $V = 0$,
# `wkb.eigenvalues` gives the resonant values of $E = 1/\varepsilon^2$.

# %%
density, level = "x", 9  # change these: a positive formula on [1, 2], and which resonance
resonance = wkb.eigenvalues(0, 1, (1, 2), level, weight=density).energies[0] ** -0.5
print(f"a resonance at ε = {resonance:.8f}")

# %% alt="Against the distance from a resonance, on log scales: the condition number and the error estimate grow in proportion as it shrinks, while the backward error stays at rounding level."
gaps = 10.0 ** -np.arange(2, 11, 2)
near = [wkb.solve(f"-({density})", resonance * (1 + gap), (1, 2), boundary=(0, 1)) for gap in gaps]
# The digits of an error this small are rounding noise, so we draw only its size.
estimates = 10 ** np.round(np.log10([y.error_estimate for y in near]))
backward = np.maximum([y.backward_error for y in near], 1e-13)

figure, axes = plt.subplots(figsize=(5, 3), layout="constrained")
axes.loglog(gaps, [y.condition for y in near], "o-", label="condition")
axes.loglog(gaps, estimates, "o-", label="error estimate")
axes.loglog(gaps, backward, "v-", label="backward error, at most")
axes.set(xlabel="relative distance from the resonance")
figure.legend(loc="outside upper center", ncols=3, columnspacing=1)
plt.show()

# %% [markdown]
# The backward error stays at rounding level: each answer is exact for a potential that agrees
# with ours to thirteen digits or more. Yet every step toward the resonance costs digits in $y$,
# and the error estimate says so. The method did all that can be asked of it. It is the *problem*
# that is sensitive, and a real string would be too.

# %% [markdown]
# ## Three questions for any answer
#
# 1. **Which problem did I solve?** Look at `y.backward_error` and `y.kinks`, and compare them
#    with how well you know $Q$.
# 2. **Does the difference matter?** Look at `y.condition`. Times the uncertainty in $Q$, it
#    estimates the uncertainty in $y$ that no method can remove.
# 3. **How far is it from the solution of the equation as typed?** That is `y.error_estimate`. If
#    it is well below that uncertainty, you are done.
#
# Next: [11. Beyond the standard form](11_beyond_the_standard_form.ipynb)
