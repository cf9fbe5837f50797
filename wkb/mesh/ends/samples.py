"""Sampling the coefficients toward an open end."""

import numpy as np

from ...ground import ULP, Array
from ...problem.potential import Potential
from ..sample import ODD, is_noise, roughest_points

RATIO = 3.0  # of r across a cell: what one panel's series follows beside a pole
_VISIBLE = 1000 * ULP  # a smaller change in a threshold, or distance below it, is lost in rounding

_NEAREST, _FARTHEST = 1e-40, 1e45  # r in a tail: room for any units, and for a power to settle
_DEEPEST = 1e-60  # r at a pole
_CLEARANCE = 1e5 * ULP  # from a pole that is not at 0, relative to its place
_IN_A_TAIL, _AT_A_POLE = 256, 32  # samples in a cell; 256 is one every 0.43% of r
_HUGE = 1e200  # c whose square would overflow
_NEGLIGIBLE = 2.0**-100  # c that no solution could show. Dividing by a power of 2 adds no noise
_ORDER, _ROUGH = 8, 1e-8  # a difference of this order and size, beside D, reflects about 1e-9
_NOISY, _LOST = 1e-4, 0.03  # relative differences all over a cell: noise of 1e-6, and of 4e-4
_RESTLESS, _MOST_SPOTS = 2000, 100  # rough samples that can be followed; and that become edges

_UNDERFLOWED = 1500  # e-folds: a little more than from the largest double to the smallest
_SETTLED = 32 * ULP  # a relative change in c and m across a cell
_MARGIN = 10  # cells for which a power is followed at least, so that y is known well out
_SMALL = 1e-3  # beside 1: a c or a D that may be tending to zero; a decay that is only oscillation
_JITTERS = 16  # by so many roundings of r, c may change for no other reason
_WAVE = 1000  # radians in an e-fold of r: enough for WKB to converge, too few to gather rounding
_STEADY = 2e-4  # but go on until Q varies so little in a cell, or to ten times the radians
_ABRUPT, _FLAT = 1000, 1e-12  # no power of r changes Q's variation so much from cell to cell


def _real_if_possible(values: Array) -> Array:
    return values if np.iscomplexobj(values) and values.imag.any() else values.real


def _distances(least: float, most: float, step: int) -> Array:
    """Samples of r from one edge to another. The edges miss the round numbers."""
    first, last = np.log(np.array([least, most]) / ODD) / np.log(RATIO)
    edges = ODD * RATIO ** np.arange(np.ceil(first), np.floor(last) + 1)
    return np.outer(edges, RATIO ** (np.arange(step) / step)).ravel()[: 1 - step]


def _before_noise(f: Potential, x: Array, values: Array, scale: Array) -> int:
    """How many samples come before rounding takes over toward a pole, as in 1/(exp(r) - 1).

    It creeps up by a factor of 2 to 100 a cell, until no mesh would accept it; then it stays, or
    ends as a staircase. A ripple in the tail may creep up too. But it is smooth from close by, or,
    if it starts too fast for that, at least where it dies down. A staircase has steps in each of
    its last three cells, which tells it from a ripple that one kink or jump cuts off.
    """
    cells = np.arange(x.size - x.size % _AT_A_POLE).reshape(-1, _AT_A_POLE)  # of sample indices
    # In the logarithm any power of r is a straight line, and relative noise is what is left.
    logs = np.log(np.abs(values * scale)[cells] + 1e-300)
    noise = np.median(np.abs(np.diff(logs, _ORDER)), axis=1)
    # The first cells are kept however loud they are: stopping so far out would cost more.
    cells, earlier, now = cells[_MARGIN:], noise[_MARGIN - 3 : -3], noise[_MARGIN:]
    creeps = (2**3 * earlier < now) & (now < 100**3 * earlier)
    lo, hi = x[cells].min(axis=1), x[cells].max(axis=1)
    for start, stop in zip(*_runs(now > _NOISY), strict=True):
        if creeps[start:stop].any() and now[start:stop].max() > _LOST:
            first, last = start + creeps[start:stop].argmax(), np.arange(start, stop)[-3:]
            size = _NOISY / 2**_ORDER * np.median(np.abs(values[cells[[first]]]), axis=1)
            starts_rough = is_noise(f, lo[[first]], hi[[first]], size, zooms=12)
            ends_in_steps = roughest_points(f, lo[last], hi[last])[1].all()
            if stop == now.size or (starts_rough and ends_in_steps):
                return int(cells[first, 0]) + 1
    return x.size


def _runs(marked: Array) -> tuple[Array, Array]:
    """Where each stretch of marked samples starts, and stops."""
    changes = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return changes[::2], changes[1::2]
