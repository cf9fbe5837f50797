"""The Green's function, and what it says about sensitivity."""

import math

import numpy as np

from ..ground import ULP, Array
from ..mesh import chebyshev as cheb
from .fit import NOTHING, Fit, Term, Wave
from .pair import Pair


def green(fit: Fit, x: Array, xi: Array) -> tuple[Array, Array]:
    """Return (m, log) with G(x, ξ) = m * exp(log)."""
    cells = fit.y.cells
    parts, logs = [], []
    for term in fit.green:
        (f, f_log), (g, g_log) = term.f(x), term.g(xi)
        inside = (xi < x if term.side > 0 else xi >= x) & (
            term.side * (xi - cells.edges[term.base]) >= 0
        )
        parts.append(f[0] * g[0] / term.sign)
        logs.append(np.where(inside, f_log + g_log - term.log, NOTHING))
    top = np.max(logs, axis=0)
    return (parts * np.exp(logs - top)).sum(axis=0), top - 2 * math.log(cells.pair.eps)


def survey(pair: Pair, points: int = 4096) -> Array:
    """Sorted points that show a solution's large values, at a cost independent of ε.

    They are jittered, so that they meet dense oscillations at all phases, and are closer
    in the layers at the ends of long panels.
    """
    Q = pair.Q
    each = max(8, points // len(Q.series))
    jitter = np.random.default_rng(0).random((len(Q.series), each))
    x = Q.points(2 * (np.arange(each) + jitter) / each - 1)
    size = np.abs(Q.series).sum(axis=1)
    long = np.flatnonzero(np.sqrt(size) * Q.half / pair.eps > each / 8)
    long = long if long.size < 200 else long[[0, -1]]
    depth = pair.eps / np.sqrt(size[long, None]) * np.linspace(0, 3.5, 50) ** 2
    layers = [Q.edges[long, None] + depth, Q.edges[long + 1, None] - depth]
    x = np.concatenate([part.ravel() for part in (Q.edges, x, *layers)])
    return np.unique(np.clip(x, Q.edges[0], Q.edges[-1]))


def log_abs(wave: Wave, x: Array) -> Array:
    m, log = wave(x)
    with np.errstate(divide="ignore"):
        return np.log(np.abs(m[0])) + log


def _integral(term: Term, pieces: Array, base: int) -> Array:
    """Logarithms of the running sum of exp(pieces) from `base`, on the term's side of it."""
    total = np.full(pieces.size + 1, NOTHING)
    if term.side > 0:
        np.logaddexp.accumulate(pieces[base:], out=total[base + 1 :])
    else:
        total[:base] = np.logaddexp.accumulate(pieces[:base][::-1])[::-1]
    return total - term.log


def condition(fit: Fit) -> float:
    """max over x of ∫|G||y| dξ / max|y|, with each term of G taken in absolute value."""
    cells = fit.y.cells
    x = np.union1d(survey(cells.pair), cells.edges)

    def size(wave: Wave) -> Array:
        return np.maximum(cheb.in_blocks(lambda block: log_abs(wave, block), x), NOTHING)

    exponential = cheb.in_blocks(cells.pair.Q, x[1:]) > 0
    y, response = size(fit.probe), np.full(x.size, NOTHING)
    for term in fit.green:
        integrand = size(term.g) + y
        gap = np.maximum(np.abs(np.diff(integrand)), 1e-9)
        # The mean over the larger end: exact for an exponential, else by the trapezoid rule.
        mean = np.where(exponential, -np.expm1(-gap) / gap, (1 + np.exp(-gap)) / 2)
        pieces = np.maximum(integrand[1:], integrand[:-1]) + np.log(mean) + np.log(np.diff(x))
        total = _integral(term, pieces, int(x.searchsorted(cells.edges[term.base])))
        response = np.logaddexp(response, size(term.f) + total)
    return _exp(response.max() - y.max() - 2 * math.log(cells.pair.eps))


def propagate(fit: Fit, defect: Array, phase: Array) -> tuple[float, float]:
    """Estimate the error in y relative to max|y|, and relative to the local amplitude.

    `defect` is ∫|Q̃ - Q| dx / ε² on each panel and `phase` its width in radians. Only the
    values at the edges are used, so this is cheap enough to run in every solve.
    """
    cells = fit.y.cells
    ends, width = cells.ends, cells.edges[1:] - cells.edges[:-1]
    if cells.count > phase.size:  # x0 cuts a panel
        share = width / (2 * cells.pair.Q.half[cells.panel])
        defect, phase = defect[cells.panel] * share, phase[cells.panel] * share
    waves = list({id(w): w for w in (fit.probe, *(term.g for term in fit.green))}.values())
    row = {id(wave): k for k, wave in enumerate(waves)}
    state = np.abs(np.array([wave.state for wave in waves])).take(ends, axis=2)
    log = np.array([wave.log for wave in waves]).take(ends, axis=1)
    value, slope = state[:, 0], state[:, 1]
    reach, k = width / np.maximum(phase, 1), phase / width
    # How large each wave and its slope get within a radian of each end of each cell.
    size, steepness = np.hypot(value, reach * slope), np.hypot(slope, k * (k * reach) * value)
    rounding = 4 * ULP * (size * steepness[0] + steepness * size[0])
    sources = (np.log(defect * size * size[0] + rounding + 1e-300) + log + log[0]).max(axis=1)
    log_size = np.log(size) + log
    error = np.array(NOTHING)
    for term in fit.green:
        total = _integral(term, sources[row[id(term.g)]], term.base)
        error = np.logaddexp(error, log_size[row[id(term.f)]] + total.take(ends))
    radian = 1 / np.maximum(k, 1 / (cells.edges[-1] - cells.edges[0]))
    amplitude = np.log(np.hypot(value[0], radian * slope[0])) + log[0]
    peak = float(log_size[0].max())
    overall = _exp(error.max() - peak)
    floor = ULP * (4 + float(phase.sum()) + abs(peak))
    return overall + floor, max(overall, _exp((error - amplitude).max())) + floor


def resonance(fit: Fit) -> float:
    """How nearly one solution meets both homogeneous conditions: 1/|sin| of a phase gap."""
    cells, (R, L, *_) = fit.y.cells, fit.green[0]
    k = cells.pair.wavenumber(cells.edges)
    (a, b), (c, d) = np.abs(L.state), np.abs(R.state)
    sizes = np.log(np.hypot(a, b / k) * np.hypot(c * k, d)) + L.log + R.log
    return _exp(sizes.min() - fit.green[0].log)


def _exp(log: float) -> float:
    return math.exp(log) if log < 709 else math.inf
