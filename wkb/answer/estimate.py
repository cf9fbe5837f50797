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
from .wave import NOTHING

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


def extent(state: Array, width: Array, defects: Defects) -> tuple[Array, Array]:
    """How large waves and their slopes get within a radian of each end of each link.

    `state` is that of a wave, or has those of several along its second axis.
    """
    reach = width / np.maximum(defects.phase, 1)
    bend = (defects.undamped / width) ** 2 * reach
    value, slope = np.abs(state)
    return np.hypot(value, reach * slope), np.hypot(slope, bend * value)


def sources(y: tuple[Array, Array], g: tuple[Array, Array], log: Array, defects: Defects) -> Array:
    """The logarithm of ∫|g||residual of y| on each link, from their extents and summed logs."""
    (size, steepness), (g_size, g_steepness) = y, g
    share = _STEEP / np.maximum(np.abs(log[..., 1:, :] - log[..., :1, :]), _STEEP)
    residual = (defects.q * size + defects.p * steepness) * share + _ROUNDING * steepness
    at_ends = np.log(residual * g_size + _ROUNDING * size * g_steepness + 1e-300) + log
    return np.maximum.reduce(at_ends, axis=-2)


def estimate(fit: Fit, defects: Defects) -> Estimate:
    chain, y = fit.chain, fit.probe
    error, log_size = _errors_at_edges(fit, defects)
    value, slope = np.abs(y.state)
    wavenumber = np.maximum(defects.undamped / (chain.hi - chain.lo), 1 / chain.length)
    amplitude = np.log(np.hypot(value, slope / wavenumber)) + y.log
    relative = error - amplitude
    if fit.initial and fit.damped is not None:
        # y may die away on a panel, and its error with it. Inside, each e-fold adds its share.
        share = np.minimum(relative[::-1], 0) - np.log(np.maximum(np.abs(y.rise), 1))
        error = np.logaddexp(error, share + log_size)
    if np.count_nonzero(amplitude < UNDERFLOW):  # there y is 0, and only log_abs has digits to lose
        relative -= np.log(np.maximum(amplitude / UNDERFLOW, 1))
        relative[amplitude < _UNREADABLE] = np.log(-UNDERFLOW * ULP)
    on_links = np.maximum.reduce([log_size, error, relative], axis=1)
    peak, worst, local = np.maximum.reduceat(on_links, chain.first, axis=1)
    worst -= peak
    logs = np.minimum([worst, np.maximum(worst, local), relative[1, chain.last]], _LARGEST_LOG)
    return Estimate(*np.exp(logs) + ULP * (4 + np.abs(peak)))


def _errors_at_edges(fit: Fit, defects: Defects) -> tuple[Array, Array]:
    """The logarithms of ∫|G||residual| and of the extent of y, at both ends of every link."""
    chain, y, terms = fit.chain, fit.probe, fit.green
    # The terms come in pairs that swap f and g, so these are all the waves there are.
    waves = [term.g for term in terms] + [y]
    states, logs = np.array([wave.state for wave in waves]), np.array([wave.log for wave in waves])
    size, steepness = extent(states.swapaxes(0, 1), chain.hi - chain.lo, defects)
    of_y, of_g = (size[-1], steepness[-1]), (size[:-1], steepness[:-1])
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
        errors.append(integral + generous[twin] - term.log[chain.owner])
    return np.logaddexp.reduce(errors), log_size[-1]
