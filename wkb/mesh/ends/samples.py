"""Sampling the coefficients toward an open end, for as long as they can be used.

Here r is the distance from the pole or, in a tail, from the origin. The samples are geometric in r,
with `per_cell` of them to each cell, and run toward the end. They stop early in three cases:

- A coefficient has grown beyond what any y can feel, or toward a pole, until it overflows.
- Toward a pole, rounding swamps a coefficient, as it does 1/(exp(r) - 1).
- A tail is cut short: see `breakdown`.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import ULP, Array, real_if_possible
from ...errors import WKBError
from ...problem.pose import Problem
from ...problem.potential import Potential
from ...problem.sampler import FARTHEST
from ..sample import ODD
from ..zoom import is_noise, roughest_points
from .breakdown import RATIO, cut_short, quiet_overflow, tail_origin

ORDER = 8  # of the differences that show roughness; on a smooth cell they are lost in rounding

_NEAREST = 1e-40  # r in a tail: room for any units
_DEEPEST = 1e-60  # r at a pole
_CLEARANCE = 1e5 * ULP  # from a pole that is not at 0, relative to its place
_IN_A_TAIL, _AT_A_POLE = 256, 32  # samples in a cell; 256 is one every 0.43% of r

_HUGE = 1e200  # c whose square would overflow
_IMPASSABLE = _HUGE**0.25  # c that is as large as any y can feel

_NOISY, _LOST = 1e-4, 0.03  # relative differences all over a cell: noise of 1e-6, and of 4e-4
_ALWAYS_KEPT = 10  # cells, however loud they are: stopping so far from the pole would cost more
_CREEP = 2, 100  # the least and the most that rounding grows by, from one cell to the next
_CREEP_CELLS = 3  # over which that growth is measured
_STAIR_CELLS = 3  # so many with steps tell a staircase from a ripple that one jump cuts off
_ZOOMS = 12  # to 2e-9 of a cell, where a ripple looks smooth and rounding does not


class Samples(NamedTuple):
    """The arrays start at an edge, and their last cell takes in any samples that are left over.

    A coefficient that is not given is a single 0.
    """

    origin: float  # where r = 0
    per_cell: int
    x: Array
    V: Array
    weight: Array
    p: Array


@np.errstate(all="ignore")
def sample_toward(problem: Problem, side: int) -> tuple[Problem, Samples]:
    """Return the problem, cut short if the samples show that it must be; and the samples."""
    end = problem.interval[side]
    is_pole = abs(end) < np.inf
    origin, per_cell, x = _toward_pole(problem, side) if is_pole else _along_tail(problem, side)
    r = np.abs(x - origin)
    values = {f: f.peek(x) for f in problem.functions}
    # Times its unit, a coefficient is the c or the rp of the indicial equation.
    units = {f: (r / problem.eps) ** 2 if f.order == 2 else r for f in values}
    if is_pole:
        count = min(_before_noise(f, x, values[f], units[f]) for f in values)
        x = x[:count]
    elif not problem.cutoffs[side]:
        for f in problem.functions:
            if breakdown := quiet_overflow(f, x, values[f]):
                return sample_toward(cut_short(problem, f, breakdown), side)

    usable = np.ones(x.size, bool)
    for f in problem.functions:
        usable &= _fits(f, x, np.abs(values[f] * units[f])[: x.size])
    stretch = _last_stretch(usable, per_cell)
    if stretch is None:
        for f in problem.functions:
            f(x)  # names the fault, if there is one
        raise WKBError(f"{problem.Q.name} is too large for doubles toward x = {end:g}.")
    given = problem.Q, problem.weight, problem.damping
    kept = {f: real_if_possible(values[f][stretch]) for f in values}
    V, weight, p = (kept[f] if f else np.zeros(1) for f in given)
    return problem, Samples(origin, per_cell, x[stretch], V, weight, p)


def runs(marked: Array) -> tuple[Array, Array]:
    """Where each stretch of marked samples starts, and stops."""
    changes = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return changes[::2], changes[1::2]


def _toward_pole(problem: Problem, side: int) -> tuple[float, int, Array]:
    """The origin, the samples in a cell, and the points, from the middle of the interval on."""
    a, b = problem.Q.interval  # which stays finite, if the other end is cut short
    pole = problem.interval[side]
    most = min((b - a) / 2, 1 / ULP)
    least = max(_DEEPEST * min(most, 1), _CLEARANCE * abs(pole))
    r = _distances(least, most, _AT_A_POLE)[::-1]
    return pole, _AT_A_POLE, pole - (2 * side - 1) * r


def _along_tail(problem: Problem, side: int) -> tuple[float, int, Array]:
    """The same, from 0 or else from the other end."""
    origin = tail_origin(problem.interval, side)
    least = max(_NEAREST, _CLEARANCE * abs(origin))
    if cutoff := problem.cutoffs[side]:
        last_edge = abs(cutoff.x - origin)
        r = _distances(least, last_edge, _IN_A_TAIL, an_edge=last_edge)
    else:
        r = _distances(least, FARTHEST, _IN_A_TAIL)
    return origin, _IN_A_TAIL, origin + (2 * side - 1) * r


def _distances(least: float, most: float, per_cell: int, an_edge: float = ODD) -> Array:
    """Rising values of r, from one edge to another. The edges miss the round numbers."""
    first, last = np.log(np.array([least, most]) / an_edge) / np.log(RATIO)
    powers = np.arange(np.ceil(first), np.floor(last) + 1)
    edges = an_edge * RATIO**powers
    within_cell = RATIO ** (np.arange(per_cell) / per_cell)
    return np.outer(edges, within_cell).ravel()[: 1 - per_cell]


def _fits(f: Potential, x: Array, c: Array) -> Array:
    """Which samples can be used. Refuse an f that stops for any reason but its size."""
    fits = c < _HUGE ** (f.order / 2)
    if fits.any() and not fits[-1]:
        last = np.flatnonzero(fits)[-1]
        if c[last] < _IMPASSABLE and not f.trial(x[last + 1]).leaves_the_doubles:
            f(x[[last + 1]])  # if it has no value there, this says why
            raise WKBError(f"{f.name} is a hard wall from x = {x[last + 1]:.3g} on.")
    return fits


def _last_stretch(usable: Array, per_cell: int) -> slice | None:
    """The last run of usable samples that spans two cells, from its first edge on."""
    for start, stop in reversed(list(zip(*runs(usable), strict=True))):
        first_edge = start + -start % per_cell
        if stop - first_edge > 2 * per_cell:
            return slice(first_edge, stop)
    return None


def _before_noise(f: Potential, x: Array, values: Array, unit: Array) -> int:
    """How many samples come before rounding takes over toward a pole, as in 1/(exp(r) - 1).

    1. Find the runs of cells that are noisy all over.
    2. Rounding creeps up from cell to cell, until no mesh would accept it.
    3. Then it stays to the end, or it ends as a staircase. A ripple in the tail may creep up too.
       But it is smooth from close by, or, if it starts too fast for that, where it dies down.
    """
    whole = x.size - x.size % _AT_A_POLE
    cells = np.arange(whole).reshape(-1, _AT_A_POLE)  # of sample indices
    # In the logarithm any power of r is a straight line, and relative noise is what is left.
    logs = np.log(np.abs(values * unit)[cells] + 1e-300)
    all_noise = np.median(np.abs(np.diff(logs, ORDER)), axis=1)

    cells = cells[_ALWAYS_KEPT:]
    noise = all_noise[_ALWAYS_KEPT:]
    earlier = all_noise[_ALWAYS_KEPT - _CREEP_CELLS : -_CREEP_CELLS]
    slowest, fastest = (factor**_CREEP_CELLS for factor in _CREEP)
    creeps = (slowest * earlier < noise) & (noise < fastest * earlier)
    for start, stop in zip(*runs(noise > _NOISY), strict=True):
        if not (creeps[start:stop].any() and noise[start:stop].max() > _LOST):
            continue
        onset = cells[start + creeps[start:stop].argmax()]
        starts_rough = _is_noise_on(f, x[onset], values[onset])
        ends_in_steps = _has_steps(f, x[cells[start:stop][-_STAIR_CELLS:]])
        if stop == noise.size or (starts_rough and ends_in_steps):
            return int(onset[0]) + 1
    return x.size


def _is_noise_on(f: Potential, x: Array, values: Array) -> bool:
    """Whether the cell with these samples stays rough under the lens."""
    size = _NOISY / 2**ORDER * np.median(np.abs(values), keepdims=True)
    lo, hi = x.min(keepdims=True), x.max(keepdims=True)
    return bool(is_noise(f, lo, hi, size, _ZOOMS)[0])


def _has_steps(f: Potential, x: Array) -> bool:
    """Whether a jump can be pinned down in each of the cells whose points are the rows of x."""
    _, pinned = roughest_points(f, x.min(axis=1), x.max(axis=1))
    return bool(pinned.all())
