"""The Green's function, and the two measures of sensitivity that it gives.

A y that leaves the residual ρ = ε²(y″ + py′) - Qy is off by ∫G(x, ξ) ρ(ξ) dξ, as in the paper's
Example 2. `fit` gives ε²G as a sum of terms f(x) g(ξ)/W(ξ), so each such integral is a prefix sum:

- `condition` takes |ρ| = |y|, and sums by quadrature, for one problem.
- `estimate` takes each panel's defects and rounding as one source, and carries every source to
  every edge, for many problems. No cancellation is allowed for, so it is cautious; only values at
  the edges are used, so it is cheap.

All sums are of logarithms. Points are flat arrays; other shapes are those of `transfer`.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import ULP, UNDERFLOW, Array
from ..mesh import chebyshev as cheb
from .fit import Fit, Term
from .pair import Pair
from .transfer import NOTHING, ScaledSolution

_LEAST_POINTS = 8  # on each panel
_LAYER = np.linspace(0, 3.5, 50) ** 2  # depths in a layer, in e-folds; past 12 little is left
_MOST_LAYERS = 200  # with more long panels than this, only those at the ends get layers
_LEAST_DROP = 1e-9  # between two logarithms, so that (1 - exp(-drop))/drop is defined
_ROUNDING = 4 * ULP  # in y and y′, on crossing an edge
_STEEP = 10  # a source that falls by more e-folds than this on its panel counts on that part only
_UNREADABLE = -1e9  # differences of logarithms below this are mostly rounding
_LARGEST_LOG = 709  # exp(710) overflows


class Defects(NamedTuple):
    """How far the pair is from solving the equation, and how fast it varies. Each is (panels,)."""

    q: Array  # ∫|Q̃ - Q| dx / ε²
    p: Array  # ∫|p̃ - p| dx
    phase: Array  # radians or e-folds across the panel, of the faster solution
    undamped: Array  # the same, from Q alone


class Estimate(NamedTuple):
    """Errors in y. Each is (problems,)."""

    overall: Array  # relative to max|y|
    local: Array  # the largest relative to the local amplitude
    at_right: Array  # relative to the amplitude at the right end


class Extent(NamedTuple):
    """How large a solution gets within a radian of each end of each subinterval."""

    size: Array
    steepness: Array  # the same for its slope


def green(fit: Fit, x: Array, xi: Array) -> tuple[Array, Array]:
    """Return (m, log) with G(x, ξ) = m * exp(log), for one problem."""
    T = fit.transfer
    at_x, at_xi = T.locate(x), T.locate(xi)
    parts, logs = [], []
    for term in fit.green:
        f, f_log = term.f(at_x, x)
        g, g_log = term.g(at_xi, xi)
        if term.side > 0:
            holds = (term.base <= xi) & (xi < x)
        else:
            holds = (x <= xi) & (xi <= term.base)
        parts.append(f[0] * g[0] / term.sign)
        logs.append(np.where(holds, f_log + g_log - term.log, NOTHING))
    top = np.max(logs, axis=0)
    m = (parts * np.exp(logs - top)).sum(axis=0)
    damped = _damped(fit, xi)
    if np.iscomplexobj(damped):
        m = m * np.exp(1j * damped.imag)
    if fit.initial and not np.iscomplexobj(T.u):  # complex initial values do not show
        m = m.real
    return m, top + damped.real - 2 * np.log(T.pair.eps)


def _damped(fit: Fit, x: Array) -> Array:
    """∫p from the anchor to x."""
    p = fit.transfer.pair.damping
    if p is None or fit.damped is None:
        return np.zeros(x.size)
    series = p.series @ cheb.to_integral(p.series.shape[1]) * p.half[:, None]
    at_left = series @ cheb.to_ends(series.shape[1])[:, 0]
    series[:, 0] += fit.damped[0] - at_left
    return cheb.Piecewise(p.lo, p.hi, series)(x)


def telling_points(pair: Pair, points: int = 4096) -> Array:
    """Sorted points that show a solution's large values, at a cost independent of ε.

    They are jittered, so that they meet dense oscillations at all phases, and are closer
    in the layers at the ends of long panels.
    """
    Q = pair.Q
    each = max(_LEAST_POINTS, points // Q.lo.size)
    jitter = np.random.default_rng(0).random((Q.lo.size, each))
    t = 2 * (np.arange(each) + jitter) / each - 1
    found = [Q.edges, Q.points(t)]
    rates = [np.sqrt(np.abs(Q.series).sum(axis=1)) / pair.eps]
    if pair.damping:
        rates.append(np.abs(pair.damping.series).sum(axis=1))
    for rate in rates:
        long = np.flatnonzero(rate * Q.half > each / _LEAST_POINTS)
        if long.size >= _MOST_LAYERS:
            long = long[[0, -1]]
        depth = _LAYER / rate[long, None]
        found += [Q.lo[long, None] + depth, Q.hi[long, None] - depth]
    x = np.concatenate(found, axis=None)
    return np.unique(x.clip(Q.lo[0], Q.hi[-1]))


@np.errstate(divide="ignore")
def log_abs(y: ScaledSolution, x: Array) -> Array:
    """ln|y|, with `NOTHING` at a zero."""

    def logs(x: Array) -> Array:
        m, log = y(y.transfer.locate(x), x)
        return np.maximum(np.log(np.abs(m[0])) + log, NOTHING)

    return cheb.in_blocks(logs, x)


@np.errstate(over="ignore")
def condition(fit: Fit) -> float:
    """max over x of ∫|G||y| dξ / max|y|, with each term of G taken in absolute value."""
    pair = fit.transfer.pair
    x = np.union1d(telling_points(pair), fit.transfer.lo)
    barrier = cheb.in_blocks(pair.Q, x[1:]).real > 0
    log_y = log_abs(fit.probe, x)
    damped = _damped(fit, x).real
    response = np.full(x.size, NOTHING)
    for term in fit.green:
        integrand = log_abs(term.g, x) + log_y + damped
        integral = _from_base(term, x, _steps(integrand, x, barrier))
        response = np.logaddexp(response, log_abs(term.f, x) + integral - term.log)
    return float(np.exp(response.max() - log_y.max() - 2 * np.log(pair.eps)))


def _steps(integrand: Array, x: Array, barrier: Array) -> Array:
    """ln ∫ from each point to the next: exact for an exponential, else by the trapezoid rule."""
    larger = np.maximum(integrand[1:], integrand[:-1])
    drop = np.maximum(np.abs(np.diff(integrand)), _LEAST_DROP)
    exponential = -np.expm1(-drop) / drop
    trapezoid = (1 + np.exp(-drop)) / 2
    mean = np.where(barrier, exponential, trapezoid)  # over the larger end
    return larger + np.log(mean) + np.log(np.diff(x))


def _from_base(term: Term, x: Array, steps: Array) -> Array:
    """ln ∫ from the term's base to each point on its side of that."""
    outward = slice(None, None, term.side)
    starts = x[outward][:-1]
    past_base = term.side * starts >= term.side * term.base
    counted = np.where(past_base, steps[outward], NOTHING)
    return np.append(NOTHING, np.logaddexp.accumulate(counted))[outward]


def estimate(fit: Fit, defects: Defects) -> Estimate:
    T, y = fit.transfer, fit.probe
    error, log_size = _errors_at_edges(fit, defects)
    value, slope = np.abs(y.state)
    wavenumber = np.maximum(defects.undamped / (T.hi - T.lo), 1 / T.length)
    amplitude = np.log(np.hypot(value, slope / wavenumber)) + y.log
    relative = error - amplitude
    if fit.initial and fit.damped is not None:
        # y may die away on a panel, and its error with it. Inside, each e-fold adds its share.
        folds = np.maximum(np.abs(y.rise), 1)
        share = np.minimum(relative[::-1], 0) - np.log(folds)
        error = np.logaddexp(error, share + log_size)
    if np.count_nonzero(amplitude < UNDERFLOW):  # there y is 0, and only log_abs has digits to lose
        relative -= np.log(np.maximum(amplitude / UNDERFLOW, 1))
        relative[amplitude < _UNREADABLE] = np.log(-UNDERFLOW * ULP)

    on_each = np.maximum.reduce([log_size, error, relative], axis=1)
    peak, worst, worst_relative = np.maximum.reduceat(on_each, T.first, axis=1)
    overall = worst - peak
    local = np.maximum(overall, worst_relative)
    if not fit.initial:
        # Boundary conditions tie every place to every other. So once y has no digit somewhere,
        # neither has G, and a small first-order error elsewhere means nothing.
        overall = np.where(local >= 0, np.maximum(overall, 0), overall)
    logs = [overall, local, relative[1, T.last]]
    evaluation = _ROUNDING + ULP * np.abs(peak)  # exp magnifies the rounding of its argument
    return Estimate(*np.exp(np.minimum(logs, _LARGEST_LOG)) + evaluation)


def extent(state: Array, width: Array, defects: Defects) -> Extent:
    """`state` is (2, ..., 2, subintervals), for one solution or several. Its first axis goes."""
    value, slope = np.abs(state)
    radian = width / np.maximum(defects.phase, 1)
    bend = (defects.undamped / width) ** 2 * radian  # what y adds to y′ in that length
    return Extent(np.hypot(value, radian * slope), np.hypot(slope, bend * value))


def sources(y: Extent, g: Extent, log: Array, defects: Defects) -> Array:
    """(..., subintervals): ln ∫|g||ρ|/ε² on each, from two extents and the sum of their logs."""
    fall = np.abs(log[..., 1:, :] - log[..., :1, :])
    share = _STEEP / np.maximum(fall, _STEEP)
    from_defects = (defects.q * y.size + defects.p * y.steepness) * share
    jump_in_slope = from_defects + _ROUNDING * y.steepness
    jump_in_value = _ROUNDING * y.size
    push = jump_in_slope * g.size + jump_in_value * g.steepness
    return np.maximum.reduce(np.log(push + 1e-300) + log, axis=-2)


def _errors_at_edges(fit: Fit, defects: Defects) -> tuple[Array, Array]:
    """The logarithms of ∫|G||ρ| and of the extent of y, each (2, subintervals)."""
    T, y, terms = fit.transfer, fit.probe, fit.green
    # The terms come in pairs that swap f and g, so these are all the solutions there are.
    every = [term.g for term in terms] + [y]
    states = np.array([u.state for u in every]).swapaxes(0, 1)
    logs = np.array([u.log for u in every])
    size, steepness = extent(states, T.hi - T.lo, defects)
    of_y = Extent(size[-1], steepness[-1])
    of_g = Extent(size[:-1], steepness[:-1])
    log_y = y.log if fit.damped is None else y.log + fit.damped.real
    pushes = sources(of_y, of_g, logs[:-1] + log_y, defects)

    log_size = np.log(size) + logs
    generous = log_size + _ROUNDING * np.abs(logs)  # a huge logarithm has lost its last digits
    errors = []
    for k, term in enumerate(terms):
        if len(terms) > 2:  # x0 is inside, and each term holds on one side of it
            pushes[k, term.way.direction != term.side] = NOTHING
        integral = term.way.accumulate(np.logaddexp, pushes[k], NOTHING)
        twin = k - 1 if k % 2 else k + 1  # its g is this term's f
        errors.append(integral + generous[twin] - term.log[T.owner])
    return np.logaddexp.reduce(errors), log_size[-1]
