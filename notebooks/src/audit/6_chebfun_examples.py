# %% [markdown]
# # Audit 6. The Chebfun examples (§3)
#
# This notebook covers the second half of §3: Figures 6 to 8, the two listings, the question of
# divergence, and the cusp. We have not run MATLAB or Chebfun; the same computations are made in
# `wkb`, in ChebPy and in ball arithmetic. The lessons are [Kinks](../07_kinks.ipynb) and
# [The iterated hybrid method](../08_iterated_hybrid.ipynb), and [Audit 1](1_physical_optics.ipynb)
# says how to read the checks.
#
# Here the paper plots the *absolute* residual $\varepsilon^2y'' - Qy = (\tilde Q - Q)\,y$.

# %%
import warnings
from fractions import Fraction

import chebpy
import flint
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from companion import noise_band
from companion.claims import claim, enclosed, pinned
from companion.reference import taylor_solution
from scipy.integrate import cumulative_simpson, quad, solve_bvp
from scipy.optimize import brentq

import wkb
from wkb import symbolic
from wkb.symbolic import x


# %% [markdown]
# Several second routes need the WKB formula on a grid, from the values of a potential $P$ alone.

# %%
def formula(X, P, eps, boundary=None):
    """The solution with these end values; with none, the cosine or the decaying exponential."""
    t = cumulative_simpson(np.sqrt(np.abs(P)), x=X, initial=0) / eps
    pair = [np.exp(-t), np.exp(t - t[-1])] if P[0] > 0 else [np.cos(t), np.sin(t)]
    pair = np.array(pair) / np.abs(P) ** 0.25
    return pair[0] if boundary is None else np.linalg.solve(pair[:, [0, -1]].T, boundary) @ pair


def forward_error(X, Q, eps):
    """max |y_WKB − y_true| with y = 1 at both ends, by collocation on the grid X."""
    truth = solve_bvp(
        lambda s, u: [u[1] / eps, Q(s) * u[0] / eps], lambda a, b: [a[0] - 1, b[0] - 1],
        X, np.zeros((2, X.size)), tol=1, max_nodes=X.size,
    ).y[0]
    return np.abs(formula(X, Q(X), eps, (1, 1)) - truth).max(), np.abs(truth).max()


# %% [markdown]
# ## The kink of Figure 6
#
# Take $Q = -(1 + |x|)$, $\varepsilon = 1/233$ and the cosine solution, with its phase zero at $-1$.
# $Q'$ jumps by $-2$ at the origin, so $\tilde Q - Q$ holds the point mass
# $-\frac12\varepsilon^2\delta(x)$. A mass $m$ makes $y'$ jump by $m\,y/\varepsilon^2$, which we see by
# differencing the closed form.

# %%
eps, X = 1 / 233, np.linspace(-1, 1, 12_001)
y = wkb.approximate("-(1 + |x|)", eps, (-1, 1), initial=(2**-0.25, 2**-0.25 / 8))
((place, weight),) = y.kinks


def cosine(x):
    S = 2 / 3 * (np.sign(x) * ((1 + abs(x)) ** 1.5 - 1) + 2**1.5 - 1)
    return np.cos(S / eps) / (1 + abs(x)) ** 0.25


assert np.allclose(y(X), cosine(X), atol=1e-11)
jump = (cosine(1e-8) - 2 * cosine(0) + cosine(-1e-8)) / 1e-8
assert abs(place) < 1e-12 and abs(jump / cosine(0) - weight / eps**2) < 0.01

# %%
largest = np.abs(y.residual(np.linspace(-0.02, 0.02, 4001))).max()
claim(
    "Fig. 6", "the residual for −(1 + |x|), ε = 1/233",
    paper="uniformly small, within ±6e-6", ours=f"{pinned(largest, '5.69e-6')} away from 0",
    holds=max(largest, *np.abs(y.residual(X))) < 6e-6,
    qualified=f"At 0, Q̃ − Q also has a point mass of {pinned(weight / eps**2, '-0.5000')} ε². "
    "§4 warns of places where Q is not differentiable. By the jump in the formula's derivative.",
)

# %% [markdown]
# ## The single iteration of Figure 7
#
# Now $Q = -\cosh x$, $\varepsilon = 1/21$ and $y(\pm1) = 1$. The difference from the once-iterated
# solution $y_1$ should estimate the error of $y_0$. The truth is a power series in 60 digits.

# %%
X = np.linspace(-1, 1, 4001)
y0, y1 = (
    wkb.approximate("-cosh(x)", 1 / 21, (-1, 1), boundary=(1, 1), iterations=N) for N in (0, 1)
)
difference = np.abs(y0(X) - y1(X)).max()
error = np.abs(y0(X[::8]) - taylor_solution(lambda k: -(k % 2 == 0), 1 / 21, (1, 1))(X[::8])).max()
assert abs(difference / (y0.error_estimate * np.abs(y0(X)).max()) - 1) < 0.01
claim(
    "Fig. 7", "y₀ − y₁",
    paper="estimates the error of y₀",
    ours=f"{pinned(difference, '7.01e-3')}, within 1% of that error",
    holds=abs(difference / error - 1) < 0.01,
)


# %% [markdown]
# To prove the range of the residual, we cover $[0, 1]$ with small balls and enclose each factor on
# each ball. $y_1$ is even, a multiple of $|P_1|^{-1/4}\cos(\int_0^x\sqrt{|P_1|}/\varepsilon)$.

# %%
def on_balls(expression):
    """Evaluate at ε = 1/21 in ball arithmetic, as a ratio with integer coefficients."""
    parts = sp.fraction(sp.together(expression.subs(symbolic.eps, sp.Rational(1, 21))))
    functions = {"cosh": flint.arb.cosh, "sinh": flint.arb.sinh}
    top, bottom = (sp.lambdify(x, part, [functions]) for part in parts)
    return lambda ball: top(ball) / bottom(ball)


P1 = -sp.cosh(x) - symbolic.eps**2 * symbolic.q2("-cosh x")
size, change = on_balls(-P1), on_balls(symbolic.iterated_residual("-cosh x", 1))
h, phase, shapes = 2**-12, flint.arb(0), []
for k in range(2**12):
    ball = flint.arb((k + 0.5) * h, h / 2)
    root = size(ball).sqrt()  # √|P₁|
    angle = 21 * (phase + root * flint.arb(h / 2, h / 2))  # up to any point of this ball
    shapes.append(change(ball) * angle.cos() / root.sqrt())
    phase += root * h
at_end = (21 * phase).cos() / size(flint.arb(1)).root(4)  # dividing by this makes y₁(1) = 1

claim(
    "Fig. 7", "the residual of the once-iterated solution",
    paper="within [−1.5e-6, 2e-6]",
    ours=f"{pinned(np.abs(y1.residual(X)).max(), '1.668e-6')} in size, sampled",
    holds=all(-1.5e-6 < shape / at_end < 2e-6 for shape in shapes), rigorous=True,
)


# %% [markdown]
# ## The listing with eight iterations
#
# The listing has $Q = -\cosh x$, $\varepsilon = 1/10$, $y(-1) = 1$ and $y(1) = 2$. First, `wkb` agrees
# with ChebPy, which shares no code with it.

# %%
def in_wkb(N):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wkb.AccuracyWarning)  # that iterating has stopped helping
        return wkb.approximate("-cosh(x)", 1 / 10, (-1, 1), boundary=(1, 2), iterations=N)


in_chebpy = [chebpy.chebfun(np.cosh, [-1, 1])]  # |P₀|, |P₁|, ...
for _ in range(13):
    P = in_chebpy[-1]
    Q2 = 5 * (P.diff() / (4 * P)) ** 2 - P.diff().diff() / (4 * P)
    in_chebpy.append(in_chebpy[0] + Q2 / 100)

for N, agreement in ((0, 1e-11), (1, 1e-11), (8, 1e-7)):
    angle = 10 * in_chebpy[N].sqrt().cumsum()(X)
    pair = np.array([np.cos(angle), np.sin(angle)]) / in_chebpy[N](X) ** 0.25
    theirs = np.linalg.solve(pair[:, [0, -1]].T, [1, 2]) @ pair
    assert np.abs(in_wkb(N)(X) - theirs).max() < agreement


# %% [markdown]
# For a route where rounding plays no part, we run the iteration on Taylor series in 400 bits at each
# point of a grid. After $N$ steps, $\tilde Q - Q = P_N - P_{N+1}$.

# %%
def precise_iteration(potential, n, steps, X):
    """P_N and Q̃ − Q at ε = 1/n, with a row for each N = 0, ..., steps and a column for each x."""
    flint.ctx.prec, flint.ctx.cap = 400, 2 * steps + 3
    iterates, changes = np.zeros((2, steps + 1, len(X)))
    for column, point in enumerate(X):
        P = Q = potential(flint.arb_series([point, 1]))
        for N in range(steps + 1):
            rate = P.derivative() / P
            following = Q - (rate**2 / 16 - rate.derivative() / 4) / n**2
            iterates[N, column], changes[N, column] = float(P[0]), float(P[0] - following[0])
            P = following
    flint.ctx.default()
    return iterates, changes


def minus_cosh(t):
    return -(t.exp() + (-t).exp()) / 2


grid = np.linspace(-1, 1, 501)
iterates, changes = precise_iteration(minus_cosh, 10, 22, grid)
backward = np.abs(changes).max(axis=1)
residuals = [
    np.abs(change * formula(grid, P, 1 / 10, (1, 2))).max()
    for P, change in zip(iterates, changes, strict=True)
]

# %% [markdown]
# The paper calls its first figure a backward error, and compares it with a residual. We read both as
# the residual that the listing plots.

# %%
first = np.abs(in_wkb(0).residual(X)).max()
assert np.isclose(first, residuals[0], rtol=1e-3)
proved = wkb.certify("-cosh(x)", Fraction(1, 10), (-1, 1))
claim(
    "§3, listing", "the residual for −cosh x, ε = 1/10, N = 0",
    paper="“backward error” about 2.5e-2",
    ours=f"{pinned(first, '2.35e-2')}, sampled; "
    f"max |Q̃ − Q| is proved to lie in {enclosed(proved, '2.47e-3', '2.53e-3')}",
    holds=abs(first / 2.5e-2 - 1) < 0.1,
    qualified="It holds for the residual that the listing plots, which is (Q̃ − Q)y. The change "
    "in Q is about a tenth of that.",
)

proved = wkb.certify("-cosh(x)", Fraction(1, 10), (-1, 1), iterations=8)
pinned(backward[8], "6.380e-11")
assert proved.lower * (1 - 1e-9) <= backward[8] <= proved.upper
assert proved.upper * np.abs(in_wkb(8)(X)).max() < 6.5e-10
assert in_wkb(8).backward_error < 2e-10 and np.abs(in_wkb(8).residual(X)).max() < 1e-9
claim(
    "§3, listing", "the residual for −cosh x, ε = 1/10, N = 8",
    paper="6e-10",
    ours=f"{pinned(residuals[8], '5.7e-10')}, sampled in 400 bits, and under 1e-9 in doubles; "
    f"max |Q̃ − Q| is proved to lie in {enclosed(proved, '6.3e-11', '6.5e-11')}",
    holds=abs(residuals[8] - 6e-10) < 0.5e-10,
)
assert residuals[10] < residuals[9] and np.argmin(residuals) == 11
claim(
    "§3, after the listing", "the residuals for N = 8, 9 and 10",
    paper="all about 5e-10, and worse at N = 10 than at N = 9",
    ours=", ".join(map(pinned, residuals[8:11], ("5.7e-10", "3.5e-10", "2.6e-10")))
    + " in 400 bits",
    holds=all(2.5e-10 < residual < 1e-9 for residual in residuals[8:11]),  # within a factor of two
    qualified="The sizes hold, within a factor of two. But without rounding N = 10 does better "
    "than N = 9, so the rise that the paper saw there was most likely rounding.",
)

# %% [markdown]
# ## Divergence or rounding
#
# Beyond about nine steps the paper's results get worse. It thinks divergence the probable cause, and
# leaves the question open. The 400-bit iteration has no rounding to speak of, so we compare it with
# two runs in double precision. From $N = 8$ on, their digits depend on the processor, so they are
# drawn as a band. A value outside the band would show as a cross.

# %% alt="Backward error against iterations. With 400 bits it is a smooth bowl, least at eleven. In double precision, wkb and ChebPy both follow it as far as seven, and then lie in a band that turns upward early."
doubles = {
    "wkb": np.array([in_wkb(N).backward_error for N in range(13)]),
    "ChebPy": np.array([np.abs(in_chebpy[N](X) - in_chebpy[N + 1](X)).max() for N in range(13)]),
}
figure, axes = plt.subplots(figsize=(5.5, 3.2), layout="constrained")
axes.semilogy(backward, "o-", label="400 bits")
for name, errors in doubles.items():
    axes.semilogy(errors[:8], "+--", label=f"{name}, in doubles")
noise_band(np.arange(8, 13), [errors[8:] for errors in doubles.values()], axes, (1.2e-10, 5e-9))
axes.set(xlabel="iterations $N$", ylabel=r"$\max|\tilde{Q} - Q|$")
axes.legend()
plt.show()

# %% [markdown]
# We say that rounding has taken over at the first $N$ where it doubles the error. That $N$ can move
# by one with the processor, so the check allows a range.

# %%
best = backward.argmin()
proved = wkb.certify("-cosh(x)", Fraction(1, 10), (-1, 1), iterations=best)
assert proved.lower * (1 - 1e-3) <= backward[best] <= proved.upper
for errors in doubles.values():
    takeover = np.argmax(errors > 2 * backward[:13])
    assert 8 <= takeover <= 10 and errors[11] > 10 * backward[11]
    assert errors[10] > errors[9]  # as in the paper
claim(
    "§3, after the listing", "the best N, and why more is worse",
    paper="N = 8 to 10; probably divergence, or else rounding",
    ours=f"in 400 bits the least max |Q̃ − Q| is {pinned(backward[best], '2.6e-11')} at "
    f"N = {pinned(best, '11')}, and it grows to {pinned(backward[22], '8.2e-8')} at N = 22. "
    "In doubles, with wkb and with ChebPy, rounding takes over at an N from 8 to 10, "
    "and N = 10 is worse than N = 9",
    holds=all(8 <= errors.argmin() <= 10 for errors in doubles.values()),
    qualified="That range is the best in double precision only. What the paper saw was most "
    "likely rounding, and divergence sets in a little later, after N = 11.",
)

# %% [markdown]
# So there are two turns. The one that the paper saw, after $N = 9$, was most likely rounding; we
# cannot be sure, since we have not run its code. The other comes after $N = 11$, and needs no
# rounding. That the error then grows for ever, as in an asymptotic
# series, is a heuristic of ours, which we test but do not prove. By it, the terms
# behave like $(2N)!\,(\varepsilon/2d)^{2N}$, where $d = \int_0^{\pi/2}\sqrt{\cos t}\,dt$ is the phase
# from the interval to the zero of $Q$ at $i\pi/2$. That predicts a best $N$ near $d/\varepsilon$ and a
# least error near $e^{-2d/\varepsilon}$.

# %%
d = quad(lambda t: np.sqrt(np.cos(t)), 0, np.pi / 2)[0]
inverse, best, least = np.array([5, 10, 15, 20, 25]), [], []
for n in inverse.tolist():
    _, changes = precise_iteration(minus_cosh, n, int(1.2 * n) + 4, np.linspace(0, 1, 21))
    errors = np.abs(changes).max(axis=1)
    best.append(int(errors.argmin()))
    least.append(errors.min())

rate = -np.polyfit(inverse, np.log(least), 1)[0]
print(f"best N: {best}, and d/ε: {np.round(d * inverse, 1).tolist()}")
print(f"least error ~ exp(-{rate:.2f}/ε), and 2d = {2 * d:.2f}")
assert abs(rate / (2 * d) - 1) < 0.05 and np.abs(best - d * inverse).max() < 2


# %% [markdown]
# ## The residuals for the double well
#
# For $W$ at $\varepsilon = 1/21$ the paper reports a residual under $5\times10^{-4}$, and an iterated
# one under $7\times10^{-7}$. It does not give the sign of $Q$, the conditions or the number of
# iterations. So we try both signs, the three kinds of conditions that its Chebfun examples use, and
# every $N$ up to 16. A dash marks an iterate with a spurious turning point.

# %%
def well(x):
    return (38 - 96 * x**2 + 240 * x**4 - 128 * x**6) / 27


grid, columns = np.linspace(-1, 1, 1001), []
for sign in (-1, 1):
    iterates, changes = precise_iteration(lambda t, sign=sign: sign * well(t), 21, 16, grid)
    for boundary in (None, (1, 1), (1, 2)):
        columns.append([
            np.abs(change * formula(grid, P, 1 / 21, boundary)).max()
            if all(sign * P > 0) else np.nan
            for P, change in zip(iterates, changes, strict=True)
        ])
readings = np.array(columns).T

print(f"  {'Q = −W':^27}{'Q = +W':^27}".rstrip())
names = "cosine", "(1, 1)", "(1, 2)", "decay", "(1, 1)", "(1, 2)"
print(" N" + "".join(f"{name:>9}" for name in names))
for N, row in enumerate(readings):
    print(f"{N:2}" + "".join(f"{value:9.1e}" for value in row).replace("nan", "  –"))


# %% [markdown]
# No reading meets the first figure without iterating, and none meets the second. Two more routes confirm
# the first column: `wkb`, and exact arithmetic at $x = -1$, where the cosine solution equals its
# amplitude. They also show that $\varepsilon = 1/100$ gives nearly the printed pair.

# %%
def cosine_residuals(eps):
    """For N = 0 and 1, the largest residual by wkb, and the exact one at −1 by SymPy alone."""
    P, largest, exact = -well(x), [], []
    for N in (0, 1):
        amplitude = (-P) ** sp.Rational(-1, 4)
        start = amplitude.subs(x, -1), amplitude.diff(x).subs(x, -1)
        y = wkb.approximate(-well(x), eps, (-1, 1), initial=start, iterations=N)
        at_end = (eps**2 * amplitude.diff(x, 2) + (P + well(x)) * amplitude).subs(x, -1)
        assert np.isclose(y.residual(-1), float(at_end), rtol=1e-5, atol=0)
        largest.append(np.abs(y.residual(X)).max())
        exact.append(abs(at_end))
        P = -well(x) - eps**2 * amplitude.diff(x, 2) / amplitude
    return largest, exact


largest, exact = cosine_residuals(sp.Rational(1, 21))
assert np.allclose(largest, readings[:2, 0], rtol=1e-3, atol=0)
assert exact[0] > 5e-4 and exact[1] > 7e-7
(before, after), _ = cosine_residuals(sp.Rational(1, 100))
plain, iterated = readings[0].min(), np.nanmin(readings[1:], axis=1)
claim(
    "Ex. 6 again, after the listing", "the residuals for W at ε = 1/21, plain and iterated",
    paper="< 5e-4 and < 7e-7",
    ours=f"at least {pinned(plain, '1.0e-2')} for N = 0 "
    f"and {pinned(iterated[0], '3.7e-4')} for N = 1; "
    f"the least for any N ≤ 16 is {pinned(iterated.min(), '9.9e-6')}, "
    f"at N = {pinned(iterated.argmin() + 1, '5')}",
    holds=plain < 5e-4 or iterated.min() < 7e-7,
    differs="We tried Q = ±W with three kinds of conditions. At ε = 1/100, −W and the cosine "
    f"solution give {pinned(before, '4.5e-4')} and {pinned(after, '7.3e-7')}, "
    "close to the printed pair. By Taylor series in 400 bits, and exact arithmetic at x = −1.",
)

# %% [markdown]
# ## The quartic of Figure 8
#
# $Q = -(1 + (x - \frac14)^4)$ on $[0, 2]$, with $\varepsilon = 1/161.5$ and $y = 1$ at both ends. For
# the orders, we compare proved bounds on $\max|\tilde Q - Q|$ at $\varepsilon$ and at $\varepsilon/2$.

# %%
eps, quartic, X = 1 / 161.5, "-(1 + (x - 1/4)^4)", np.linspace(0, 2, 12_001)
y0, y1 = (wkb.approximate(quartic, eps, (0, 2), boundary=(1, 1), iterations=N) for N in (0, 1))
before, after, forward = (np.abs(v).max() for v in (y0.residual(X), y1.residual(X), y0(X) - y1(X)))
bounds, halved = (
    np.array([wkb.certify(quartic, e, (0, 2), iterations=N) for N in (0, 1)])
    for e in (eps, eps / 2)
)
claim(
    "Fig. 8", "the residuals and the forward error, on [0, 2]",
    paper="O(ε²), O(ε⁴); about 1e-3",
    ours=f"{pinned(before, '5.4e-5')}, {pinned(after, '8.5e-9')}; "
    f"{pinned(forward, '1.8e-3')}, sampled. "
    f"max |Q̃ − Q| is proved to lie in {enclosed(bounds[0] / eps**2, '0.79', '0.83')} ε² "
    f"and {enclosed(bounds[1] / eps**4, '3.2', '3.4')} ε⁴",
    holds=np.allclose(np.log2(bounds / halved)[:, 1], [2, 4], atol=0.01) and 3e-4 < forward < 3e-3,
)

# %% [markdown]
# The text introduces this example with $Q$ positive, and the caption with $Q$ negative. The quoted
# forward error tells them apart.

# %%
positive, _ = forward_error(X, lambda s: 1 + (s - 0.25) ** 4, eps)
negative, _ = forward_error(X, lambda s: -1 - (s - 0.25) ** 4, eps)
claim(
    "§3, before Fig. 8", "the equation of the last example, on [0, 2]",
    paper="“ε²y″ = (1 + (x − ¼)⁴)y = 0”, with a forward error of about 1e-3",
    ours=f"that error is {pinned(positive, '1e-6')} for this sign of Q, "
    f"and {pinned(negative, '1.8e-3')} for the caption's",
    holds=positive > 3e-4,
    misprint="The first = should be +, as in the caption. By the formula and solve_bvp.",
)

# %% [markdown]
# ## The cusp
#
# The last potential is $1 + |x - \frac14|^{1/2}$. The text has $Q$ positive, but the script that it
# adapts has $Q$ negative, so we take both. The basic method answers, and $\tilde Q - Q$ grows without
# bound toward the cusp.

# %%
X = np.linspace(0, 2, 40_001)
distance = np.geomspace(1e-8, 1e-5, 20)
powers, errors = [], []
for sign in (1, -1):
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        y = wkb.approximate(f"{sign}(1 + |x - 1/4|^(1/2))", eps, (0, 2), boundary=(1, 1))
    assert doubts and y.backward_error == np.inf and np.isfinite(y.log_abs(1))
    growth = np.abs(y.perturbation(0.25 + distance))
    powers.append(np.polyfit(np.log(distance), np.log(growth), 1)[0])
    error, size = forward_error(X, lambda s, sign=sign: sign * (1 + np.abs(s - 0.25) ** 0.5), eps)
    errors.append(error / size)
    assert abs(errors[-1] / y.error_estimate - 1) < 0.05

claim(
    "§3, after Fig. 8", "the basic method for Q = ±(1 + |x − ¼|^½) on [0, 2]",
    paper="it answers, with an infinite residual at ¼",
    ours=f"Q̃ − Q grows like |x − ¼|^({pinned(powers[0], '-1.5')}). "
    "The error, relative to max |y|, is "
    f"{pinned(errors[0], '2e-6')} for Q > 0 and {pinned(errors[1], '2e-2')} for Q < 0",
    holds=np.allclose(powers, -1.5, atol=0.05),
)

# %% [markdown]
# `wkb` refuses to iterate here, but that is our choice and no evidence. So we take the step in SymPy
# alone, with $t = |x - \frac14|$. For either sign, $\varepsilon^2Q_2 \sim \varepsilon^2/(16\,t^{3/2})$,
# so $P_1 \to -\infty$ at the cusp. If $Q > 0$, it passes through zero on the way: a spurious turning
# point. If $Q < 0$ it does not, but the new perturbation grows like $t^{-2}$, faster than the old.

# %%
t, e = sp.symbols("t epsilon", positive=True)


def Q2(P):
    return 5 * (P.diff(t) / (4 * P)) ** 2 - P.diff(t, 2) / (4 * P)


Q = 1 + sp.sqrt(t)
assert sp.limit(Q2(Q) * sp.sqrt(t) ** 3, t, 0) == sp.Rational(1, 16)

P1 = sp.lambdify(t, (Q - e**2 * Q2(Q)).subs(e, eps))
assert P1(1e-9) < 0 < P1(0.25)
spurious = brentq(P1, 1e-9, 0.25)

P1 = -Q - e**2 * Q2(-Q)
change = sp.cancel((P1 + e**2 * Q2(P1) + Q).subs(t, t**2) * t**4)  # t² for t clears the roots
strength = change.subs(t, 0) / e**2
claim(
    "§3, after Fig. 8", "the iteration for the same potentials",
    paper="it fails",
    ours=f"for Q > 0, one step makes turning points {pinned(spurious, '1.8e-4')} from the cusp; "
    f"for Q < 0, it makes Q̃ − Q ~ {strength} ε²/|x − ¼|², a worse singularity than before",
    holds=0 < spurious < 0.25 and strength.is_number and strength != 0,
)
