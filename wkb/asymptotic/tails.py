"""Toward an open end: how far the panels of a phase integral must go, and what lies beyond them.

The height is Q - energy, and r is the distance from the pole or, in a tail, from the origin. The
samples and the argument are those of `mesh.ends`: cells are left out only if a bound on each shows
that the height keeps its sign, and no sample there is rough. On the part left out the height is
taken to be a power of r, whose root has a known integral.
"""

from operator import attrgetter
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from ..arrays import Array
from ..errors import WKBError
from ..mesh.ends.cells import bracket, roughness
from ..mesh.ends.samples import ORDER, Samples, runs
from ..mesh.ends.truncation import thinned
from ..mesh.zeros import rounding_of
from ..problem.pose import Problem

_CLEAR = 5e7  # roundings: a height this large has digits to spare
_FAINT = 100  # roundings: one this small has just two
_STEADY = 0.1  # the most that the power of r may drift, in a tail that follows one
_CRITICAL = 1e-3  # a power of r that is nearer to divergence is taken to diverge
_FEWEST_CELLS = 4  # beyond them, the samples toward a pole are as dense as a mesh's own
_STARTS = 6  # that are tried beside a pole, two cells apart
_RIPPLE = 1000  # rough samples: so many are a ripple or noise, and not some narrow features
_ALIASED = 0.55  # the height turns at this share of the samples only if it is too fast for them


class Tail(NamedTuple):
    edges: Array  # for the panels, toward the end. They stop at the last
    spots: Array  # more edges, at narrow features
    kind: int  # of the rest of the way to the end: 0 if it is allowed, and 1 if it is forbidden
    integral: float  # of √|height| over that
    error: float


class _Rest(NamedTuple):
    """The integral from one of the samples to the end."""

    start: int
    sign: float  # of the height
    integral: float
    error: float


@np.errstate(all="ignore")
def follow(problem: Problem, side: int, samples: Samples, energy: float, named: Array) -> Tail:
    """The panels go at least a cell past the `named` points."""
    x, cell = samples.x, samples.per_cell
    heights = samples.V - energy
    sizes = np.abs(heights)
    rounding = max(rounding_of(energy), _last_stair(sizes))
    cutoff = problem.cutoffs[side]
    if cutoff and not (cutoff.goes_on and abs(heights[-1] - heights[-1 - cell]) < sizes[-1]):
        raise WKBError(cutoff.fault)  # the trend does not show that no zero lies beyond

    outward = 2 * side - 1
    last_named = np.searchsorted(outward * x, outward * named).max(initial=0)
    least = min(max(last_named + cell, _FEWEST_CELLS * cell), x.size - 1)
    is_tail = np.isinf(problem.interval[side])
    stop, sign, integral, error = _rest(samples, heights, rounding, least, is_tail)

    # Where the integral diverges, the panels are only for finding the zeros.
    is_rough = is_tail & (roughness(samples.V) > 2**ORDER * rounding)
    if np.isinf(integral):
        lowest = bracket(sign * heights, cell).low[: stop // cell]
        doubtful = cell * (1 + _last(lowest <= 2 * rounding))
        if np.count_nonzero(is_rough[doubtful:]) < _RIPPLE:
            doubtful = max(doubtful, _last(is_rough))
        stop = min(max(doubtful + cell, least), x.size - 1)
    _refuse_oscillation(heights[stop - 3 * cell : stop], rounding, problem.interval[side])

    # One panel spans the first cells, in which the height hardly changes.
    flat = np.argmax(np.abs(heights - heights[0]) > sizes[0] / 100) // cell
    edges = np.append(x[min(flat * cell, stop - cell) : stop : cell], x[stop])
    spots = x[np.add(*runs(is_rough[:stop])) // 2]
    return Tail(edges, thinned(spots), int(sign > 0), integral, error)


def _rest(samples: Samples, heights: Array, rounding: float, least: int, is_tail: bool) -> _Rest:
    """From the sample `least`, or a later one."""
    sizes = np.abs(heights)
    r = np.abs(samples.x - samples.origin)
    half_a_cell = samples.per_cell // 2
    back = half_a_cell * np.arange(4)

    def as_a_power(start: int, shift: float = 0) -> _Rest:
        powers = _powers(r[start - back] + shift, sizes[start - back])
        decay = -powers[0] if is_tail else powers[0]
        if not decay > _CRITICAL:
            return _Rest(start, np.sign(heights[start]), np.inf, np.inf)
        integral = (r[start] + shift) * np.sqrt(sizes[start]) / decay
        error = integral * np.ptp(powers) / decay * (1 + 2 / decay)  # a drift goes on adding up
        return _Rest(start, np.sign(heights[start]), integral, error)

    # 1. The height is clear to the end. Beside a pole, noise may favour a start farther back.
    if sizes[-1] > 2 * rounding:
        last = as_a_power(r.size - 1)
        if is_tail or np.isinf(last.integral):
            return last
        starts = range(last.start, _FEWEST_CELLS * samples.per_cell, -2 * samples.per_cell)
        return min(map(as_a_power, starts[:_STARTS]), key=attrgetter("error"), default=last)

    # 2. It fades into rounding, and follows one power from where it is clear to where it is faint.
    start = min(max(_last(sizes > _CLEAR * rounding) + half_a_cell, least), r.size - 1)
    faint = _last(sizes > _FAINT * rounding)
    shift = _best_shift(r[start - back], sizes[start - back])
    powers = _powers(r[start - back] + shift, sizes[start - back])
    both = [start - half_a_cell, faint]
    drift = max(np.ptp(powers), abs(_powers(r[both] + shift, sizes[both])[0] - powers[0]))
    if drift < _STEADY and sizes.max() > _CLEAR * rounding:
        return as_a_power(start, shift)

    # 3. It is no power. Go on until it is lost in rounding, and count the rest as error.
    error = np.sqrt(rounding) * (r[_last(sizes > 2 * rounding)] - r[faint]) * 2 / 3
    lost = _last(sizes > 2 * sizes[-samples.per_cell :].max()) + 1
    return _Rest(max(lost, least), np.sign(heights[faint]), 0, error)


def _powers(r: Array, sizes: Array) -> Array:
    """The power of r in r√|height|, from each sample to the next."""
    return 1 + np.diff(np.log(sizes)) / np.diff(np.log(r)) / 2


def _best_shift(r: Array, sizes: Array) -> float:
    """Of the origin of r, to make the power steadiest. Far from the end, that still matters."""
    if not sizes.all():
        return 0
    search = {"bounds": (-r.min() / 2, r.min() / 2), "options": {"xatol": 0}}
    return minimize_scalar(lambda shift: _powers(r + shift, sizes).var(), **search).x


def _last_stair(sizes: Array) -> float:
    """The rounding of a Q that cancels, as x/(1 + x) - 1 does: it ends in tiny stairs."""
    least = sizes[_last(sizes > 0)]
    is_tiny = 0 < _CLEAR * least < sizes.max()
    return 2 * least if is_tiny and np.any(np.abs(sizes - 2 * least) < least / _CLEAR) else 0


def _refuse_oscillation(heights: Array, rounding: float, end: float) -> None:
    rises = np.diff(heights)
    turns = (rises[:-1] * np.sign(rises[1:]) < 0) & (np.abs(rises[1:]) > 4 * rounding)
    if turns.mean() > _ALIASED:
        raise WKBError(
            f"Q has no settled tail toward x = {end:g}: it keeps oscillating, or cancellation "
            "in its formula leaves only noise."
        )


def _last(holds: Array) -> int:
    return int(np.flatnonzero(holds).max(initial=0))
