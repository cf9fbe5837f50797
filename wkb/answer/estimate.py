"""The error estimate of `solve`.

The computed y solves the equation exactly but for a small residual, so its error is the Green's
function applied to that residual. Each panel's defects and rounding are one source, and the
envelope of G carries every source to every edge. No cancellation is allowed for, so the estimate is
cautious; only values at the edges are used, so it is cheap.
"""

from typing import NamedTuple

import numpy as np

from ..ground import ULP, UNDERFLOW, Array
from .fit import Fit
from .wave import NOTHING, Wave

_ROUNDING = 4 * ULP  # in y and y′, on crossing an edge
_STEEP = 10  # a source that falls by more e-folds than this on its panel counts on that part only
_UNREADABLE = -1e9  # differences of logarithms below this are mostly rounding
_LARGEST_LOG = 709.0


class Defects(NamedTuple):
    """How far each panel's pair is from solving the equation, and how fast it varies."""

    q: Array  # ∫|Q̃ - Q| dx / ε²
    p: Array  # ∫|p̃ - p| dx
    phase: Array  # radians or e-folds across the panel, of the faster solution
    undamped: Array  # the same, from Q alone


class Estimate(NamedTuple):
    """Errors in y, with one entry for each problem."""

    overall: Array  # relative to max|y|
    local: Array  # the largest relative to the local amplitude
    at_right: Array  # relative to the amplitude at the right end


def extent(wave: Wave, defects: Defects) -> tuple[Array, Array]:
    """How large a wave and its slope get within a radian of each end of each link."""
    width = wave.chain.hi - wave.chain.lo
    reach = width / np.maximum(defects.phase, 1)
    bend = (defects.undamped / width) ** 2 * reach
    value, slope = np.abs(wave.state)
    return np.hypot(value, reach * slope), np.hypot(slope, bend * value)


def sources(y: tuple[Array, Array], g: tuple[Array, Array], log: Array, defects: Defects) -> Array:
    """The logarithm of ∫|g||residual of y| on each link, from their extents and summed logs."""
    (size, steepness), (g_size, g_steepness) = y, g
    share = _STEEP / np.maximum(np.abs(log[1] - log[0]), _STEEP)
    spread = (defects.q * size + defects.p * steepness) * g_size * share
    rounding = _ROUNDING * (g_size * steepness + g_steepness * size)
    at_ends = np.log(spread + rounding + 1e-300) + log
    return np.maximum(at_ends[0], at_ends[1])


def estimate(fit: Fit, defects: Defects) -> Estimate:
    chain, y = fit.chain, fit.probe
    waves = {id(wave): wave for wave in (y, *(term.g for term in fit.green))}
    extents = {key: extent(wave, defects) for key, wave in waves.items()}
    log_y = y.log if fit.damped is None else y.log + fit.damped.real
    error = np.array(NOTHING)
    for term in fit.green:
        pushes = sources(extents[id(y)], extents[id(term.g)], log_y + term.g.log, defects)
        if len(fit.green) > 2:  # x0 is inside, and each term holds on one side of it
            pushes[term.way.direction != term.side] = NOTHING
        total = term.way.accumulate(np.logaddexp, pushes, NOTHING)
        total += np.log(extents[id(term.f)][0]) + (term.f.log - term.log[chain.owner])
        # A huge logarithm has lost its last digits; err on the safe side.
        error = np.logaddexp(error, total + _ROUNDING * np.abs(term.f.log))

    def largest(logs: Array) -> Array:
        return np.maximum.reduceat(np.maximum(logs[0], logs[1]), chain.first)

    peak = largest(np.log(extents[id(y)][0]) + y.log)
    radian = 1 / np.maximum(defects.undamped / (chain.hi - chain.lo), 1 / chain.length)
    value, slope = np.abs(y.state)
    amplitude = np.log(np.hypot(value, radian * slope)) + y.log
    relative = error - amplitude
    if amplitude.min() < UNDERFLOW:  # there y is 0, and only log_abs has digits to lose
        relative -= np.log(np.maximum(amplitude / UNDERFLOW, 1))
        relative[amplitude < _UNREADABLE] = np.log(-UNDERFLOW * ULP)
    logs = np.array([largest(error) - peak, largest(relative), relative[1, chain.last]])
    overall, local, at_right = np.exp(np.minimum(logs, _LARGEST_LOG))
    floor = ULP * (4 + np.abs(peak))
    return Estimate(overall + floor, np.maximum(overall, local) + floor, at_right + floor)
