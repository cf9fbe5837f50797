# %% [markdown]
# # 7. Kinks
#
# **What if $Q$ is not smooth?** The perturbation $Q_2 = 5(Q'/4Q)^2 - Q''/4Q$ needs two derivatives. At a
# *kink*, where $Q'$ jumps, the formula still gives an answer, and a plot of its residual looks
# excellent. The plot is missing something.

# %%
import warnings

import numpy as np
from companion import RED, claim, panels, pinned, save
from scipy.special import airy

import wkb


# %% [markdown]
# Take $Q = -(1 + |x|)$, $\varepsilon = 1/233$, and the cosine solution
# $y = |Q|^{-1/4}\cos(S/\varepsilon)$, with $S = \int_{-1}^x\sqrt{|Q|}$. Its value and slope at $-1$ are those
# of the amplitude. **Figure 6** shows it with its residual $\varepsilon^2y'' - Qy$.

# %%
def cosine(eps, method=wkb.approximate):
    return method("-(1 + |x|)", eps, (-1, 1), initial=(2**-0.25, 2**-0.25 / 8))


eps = 1 / 233
y = cosine(eps)
X = np.linspace(-1, 1, 12_001)

figure, (left, right) = panels("$y$", "residual of $y$")
left.plot(X, y(X), linewidth=0.35)
right.plot(X, y.residual(X), color=RED, linewidth=0.35)
save(figure, "fig06_kink")

largest = np.abs(y.residual(np.linspace(-0.02, 0.02, 4001))).max()
claim(
    "Fig. 6", "the residual for −(1 + |x|), ε = 1/233, away from 0",
    paper="within ±6e-6",
    ours=pinned(largest, "5.69e-6"), holds=max(largest, *np.abs(y.residual(X))) < 6e-6,
)

# %% [markdown]
# ## The point mass
#
# $Q'$ jumps by $-2$ at the origin, so $Q''$ holds $-2\delta(x)$ and $\tilde Q - Q$ holds
# $-\frac12\varepsilon^2\delta(x)$. No plot shows a delta function. `wkb` finds the kink and lists it.

# %%
((place, weight),) = y.kinks
print(f"a point mass at x = {place:g}, of weight {weight / eps**2:.6f} ε²")


# %% [markdown]
# A point mass of weight $m$ makes $y'$ jump by $m\,y/\varepsilon^2$. We can see that in the formula itself,
# by differencing it on either side.

# %%
def formula(x):
    S = 2 / 3 * (np.sign(x) * ((1 + abs(x)) ** 1.5 - 1) + 2**1.5 - 1)
    return np.cos(S / eps) / (1 + abs(x)) ** 0.25


assert np.allclose(y(X), formula(X), atol=1e-11)
jump = (formula(1e-8) - 2 * formula(0) + formula(-1e-8)) / 1e-8
assert abs(jump / formula(0) - weight / eps**2) < 0.01
claim(
    "Fig. 6", "the residual for −(1 + |x|), at 0",
    paper="uniformly small",
    ours=f"Q̃ − Q has a point mass of {pinned(weight / eps**2, '-0.5000')} ε²",
    holds=not y.kinks, differs="No plot can show it. By the jump in the formula's derivative.",
)


# %% [markdown]
# ## The error that it causes
#
# On each side $Q$ is linear, so the true solution is made of Airy functions, joined with $y$ and $y'$
# continuous.

# %%
def airy_pair(x, side):
    scale = eps ** (-2 / 3)
    Ai, dAi, Bi, dBi = airy(-scale * (1 + side * x))
    return np.array([[Ai, Bi], [-side * scale * dAi, -side * scale * dBi]])


on_left = np.linalg.solve(airy_pair(-1, -1), [2**-0.25, 2**-0.25 / 8])
on_right = np.linalg.solve(airy_pair(0, 1), airy_pair(0, -1) @ on_left)
truth = np.where(X < 0, on_left @ airy_pair(X, -1)[0], on_right @ airy_pair(X, 1)[0])

figure, axes = panels(r"$y_\mathrm{WKB} - y_\mathrm{true}$")
axes.plot(X, y(X) - truth, linewidth=0.35)

error = np.abs(y(X) - truth) / np.abs(truth).max()
print(f"error before the kink {error[X < 0].max():.1e}, after it {error[X > 0].max():.1e}")
print(f"y.error_estimate      {y.error_estimate:.1e}")
assert abs(error.max() / y.error_estimate - 1) < 0.05
assert np.abs(cosine(eps, wkb.solve)(X) - truth).max() < 1e-11

# %% [markdown]
# The error leaps at the kink. A true wave is partly reflected there, and the formula has no reflection.
# The leap is $O(\varepsilon)$, and iterating does not remove it. `wkb.solve` joins the two sides properly,
# and the last line above checks that it matches the Airy solution to eleven digits.
#
# ## A cusp
#
# For $Q = 1 + |x - \frac14|^{1/2}$ even $Q'$ is infinite. Physical optics still answers, but no bounded
# change of $Q$ accounts for the answer, and the iteration has nothing to work with.

# %%
cusp = {"Q": "1 + |x - 1/4|^(1/2)", "eps": 1 / 161.5, "interval": (0, 2), "boundary": (1, 1)}
with warnings.catch_warnings(record=True) as doubts:
    warnings.simplefilter("always")
    y = wkb.approximate(**cusp)
print("Warning:", doubts[0].message)

refused = False
try:
    wkb.approximate(**cusp, iterations=1)
except wkb.WKBError as refusal:
    refused = True
    print("Refused:", refusal)

# %% [markdown]
# Near the cusp $Q''$ grows like $|x - \frac14|^{-3/2}$, and so does the measured perturbation.

# %%
distance = np.geomspace(1e-8, 1e-1, 50)
growth = np.abs(y.perturbation(0.25 + distance))
figure, axes = panels(r"$|\tilde{Q} - Q|$", xlabel="$x - 1/4$")
axes.loglog(distance, growth)

power = np.polyfit(np.log(distance[:20]), np.log(growth[:20]), 1)[0]
claim(
    "§3, after Fig. 8", "Q = 1 + |x − ¼|^½ on [0, 2]",
    paper="the basic method answers, with an infinite residual at ¼; the iteration fails",
    ours=f"it answers; Q̃ − Q grows like |x − ¼|^({pinned(power, '-1.5')}); "
    "the iteration is refused",
    holds=np.isfinite(y.log_abs(1)) and y.backward_error == np.inf and refused,
)

# %% [markdown]
# ## What to notice
#
# - A small residual on a plot is not a small backward error. Look at `y.kinks` too.
# - An infinite backward error gives no assurance, but it does not prove the answer bad. Here the cusp
#   lies where $y$ is about $10^{-20}$, so it hardly touches the large values.
#
# **Try it.** Add iterations: the backward error of the smooth pieces plunges, and the error estimate does
# not. Then switch the method to `solve`.

# %% tags=["nbval-ignore-output"]
wkb.explore("-(1 + |x|)", (-1, 1), eps=1 / 233, initial=(2**-0.25, 2**-0.25 / 8))
