"""Infinite, NaN and overflowing values of a coefficient: where they start, and why.

    a wall      it is +inf, or vast, because its author says so
    overflow    some part of its formula leaves the range of doubles, as in exp(x)/(1 + exp(x))
    growth      it leaves that range itself, as exp(x) does, or 1/r at a pole
    undefined   it is NaN for another reason, as √x is for x < 0; or it raises an exception

`mesh.ends.breakdown` decides what becomes of a problem for which that happens toward an end.
"""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import WKBError, coordinate, place
from .sampler import Sampler

HUGE = 1e300  # beyond this, the first sum would overflow
GROWN = 1e75  # a value this large on the way to no value is growth, and is no jump
_BRINK = 1e290  # some of SciPy's functions give up well before the largest double
_AT_ZERO = 1e-18  # where even 1/x⁴ has only just grown so large

_PARTS = 32  # into which a bracket is cut at a time
_BEYOND = 1e-9, 1e-100  # of |x|, or at least: how far past a breakdown its cause is looked for
_NEAR, _FARTHER = 1e-6, 1e-3  # of the interval: where to look to see what kind of fault a point is
_EVEN, _DECADES = 2048, (-40, 45)  # a scan is as fine as the mesh's own sampling,
_PER_DECADE = 540  # also toward an infinite end;
_PER_DECADE_INSIDE = 12  # and toward 0 and the ends of a finite interval
_SPARSE = 50  # of the points of a scan, one in so many shows whether Q works at all


class Cause(Enum):
    WALL = auto()
    OVERFLOW = auto()
    GROWTH = auto()
    UNDEFINED = auto()


class Breakdown(NamedTuple):
    """A coefficient has values up to here, and none just beyond."""

    last: float  # with a value
    x: float  # the place: that or the next double, whichever is the rounder number
    side: int  # 0 if the values stop toward the left, and 1 toward the right
    cause: Cause
    error: Exception | None = None  # that it raises beyond


def has_value(Q: Sampler, x: Array, limit: float = HUGE) -> Array:
    return np.abs(Q.peek(x)) < limit


def breakdown_between(Q: Sampler, good: float, bad: float, limit: float = HUGE) -> Breakdown:
    """Close in from a point with a value and one without. Growth is placed only roughly."""
    a, b = Q.interval
    side = int(bad > good)
    while len(x := _doubles_between(good, bad)) > 2:
        sizes = np.abs(Q.peek(x))
        k = np.flatnonzero(sizes[:-1] < limit).max(initial=0)
        good, bad = x[k : k + 2].tolist()
        if GROWN < sizes[k] < limit:
            # The wall may stand right behind a pole at 0, as in where(x > 0, -1/x, inf).
            behind = _breakdown(Q, good, 0.0, limit) if a < 0 < b and abs(good) < _AT_ZERO else None
            is_wall = behind and behind.cause is Cause.WALL and behind.side == side
            return behind if behind and is_wall else Breakdown(good, good, side, Cause.GROWTH)
    return _breakdown(Q, good, bad, limit)


def scan(interval: tuple[float, float]) -> Array:
    """Sorted points all over the inside of the interval."""
    a, b = interval
    is_finite = b - a < np.inf
    step = 1 / (_PER_DECADE_INSIDE if is_finite else _PER_DECADE)
    r = 10 ** (np.arange(*_DECADES, step) + step / 2) * (b - a if is_finite else 1)
    found = [a + r, b - r, -r, r]
    if is_finite:
        found.append(a + (b - a) * (np.arange(_EVEN) + 0.5) / _EVEN)
    x = np.concatenate(found)
    return np.unique(x[(a < x) & (x < b)])


def describe(Q: Sampler, breakdown: Breakdown) -> str:
    """The fault and its place, with advice if there is any that can be relied on."""
    where = place(breakdown.x, Q.interval)
    onward = f"from {where} {'on' if breakdown.side else 'leftward'}"
    if breakdown.error:
        return _failure(Q, where, breakdown.error)
    if breakdown.cause is Cause.WALL:
        return f"{Q.name} is infinite or over 1e150 {onward}: a hard wall."
    if breakdown.cause is Cause.GROWTH:
        return (
            f"{Q.name} overflows beyond {where}. If that end of the interval stands for infinity, "
            "write np.inf there."
        )
    if breakdown.cause is Cause.OVERFLOW:
        return (
            f"{Q.name} overflows at {where}, so its values beyond are unknown. Write it so that no "
            "part of it overflows. For example, use NumPy in place of math, use tanh or exp(-|x|) "
            "in place of a ratio of exponentials, or use SciPy's expit, i0e or gammaln."
        )
    return (
        f"{Q.name} is -inf or NaN {onward}: it is undefined or not real there, like the square "
        "root of a negative number."
    )


def refusal(Q: Sampler, x: float) -> WKBError:
    """Say why there is no value at x. It is chained to any exception that Q raises."""
    error = Q.trial(x).error
    message = _isolated(Q, x) if error is None else None
    if message is None:
        message, error = _stretch(Q, x, error)
    found = WKBError(message)
    found.__cause__ = error
    return found


def pole(Q: Sampler, x: float) -> str:
    return (
        f"{Q.name} has a pole, or is otherwise unbounded, at {place(x, Q.interval)}. "
        "A pole is allowed only at an end of the interval."
    )


def _breakdown(Q: Sampler, good: float, bad: float, limit: float) -> Breakdown:
    """From the two ends of a bracket that has closed."""
    a, b = Q.interval
    side = int(bad > good)
    relative, least = _BEYOND
    beyond = bad + (2 * side - 1) * max(relative * abs(bad), least)
    cause, error = _cause(Q, good, beyond if a < beyond < b else bad, limit)
    rounder = min(good, bad, key=lambda end: len(repr(end)))
    return Breakdown(good, rounder + 0.0, side, cause, error)


def _cause(Q: Sampler, good: float, bad: float, limit: float) -> tuple[Cause, Exception | None]:
    """np.where works out both of its branches, so a mishap that leaves a value is no evidence."""
    before, after = Q.trial(good), Q.trial(bad)
    if after.error:
        return Cause.UNDEFINED, after.error
    if not after.value.real >= limit:
        return Cause.OVERFLOW if after.leaves_the_doubles else Cause.UNDEFINED, None
    # Python's floats overflow in silence. But then the function fails outright farther out.
    at_the_end = Q.trial(Q.beside_end(int(bad > good)))
    is_wall = after.overflows <= before.overflows and not np.isnan(at_the_end.value)
    # SciPy's functions overflow in silence too, but are huge just before.
    is_wall &= not any(_BRINK < np.abs(step).max() < np.inf for step in Q.steps(good))
    return Cause.WALL if is_wall else Cause.OVERFLOW, None


def _isolated(Q: Sampler, x: float) -> str | None:
    """The message for a point that has values on both sides."""
    a, b = Q.interval
    length = b - a if b - a < np.inf else max(abs(x), 1)
    steps = length * np.array([[-_NEAR, _NEAR], [-_FARTHER, _FARTHER]])
    inside = (a < x + steps) & (x + steps < b)
    if not inside[0].all():
        return None
    near, farther = np.abs(Q.peek(x + steps * np.where(inside, 1, -1))).max(axis=1)
    if not near < HUGE:
        return None
    if near > 2 * farther:
        return pole(Q, x)
    kind = "NaN" if np.isnan(Q.trial(x).value) else "infinite"
    return (
        f"{Q.name} is {kind} at {place(x, Q.interval)}, but finite beside it. "
        "If that is a 0/0, make the function return its limit there, as np.sinc does."
    )


def _stretch(Q: Sampler, x: float, error: Exception | None) -> tuple[str, Exception | None]:
    """The message for a point in a stretch without values, from the nearest stretch with some."""
    points = np.union1d(scan(Q.interval), x)
    if error and not has_value(Q, points[::_SPARSE]).any():  # do not make it fail 100,000 times
        return _failure(Q, place(x, Q.interval), error), error
    good = has_value(Q, points) & (points != x)
    if not good.any():
        trial = Q.trial(x)
        if np.isnan(trial.value) and not trial.leaves_the_doubles:
            return f"{Q.name} is NaN all over the interval: it is undefined or not real.", None
        return f"{Q.name} overflows all over the interval.", None

    k = points.searchsorted(x)
    with_values = np.flatnonzero(good)
    nearest = with_values[np.abs(with_values - k).argmin()]
    without = np.flatnonzero(~good)
    before, after = without[without < nearest][-1:], without[without > nearest][:1]
    breakdowns = [breakdown_between(Q, points[j + 1], points[j]) for j in before]
    breakdowns += [breakdown_between(Q, points[j - 1], points[j]) for j in after]
    ends = list(Q.interval)
    for breakdown in breakdowns:
        ends[breakdown.side] = breakdown.x
    facing = breakdowns[-1] if k > nearest else breakdowns[0]
    lo, hi = (coordinate(end, Q.interval) for end in ends)
    return f"{describe(Q, facing)} Its values are finite on ({lo}, {hi}).", facing.error or error


def _failure(Q: Sampler, where: str, error: Exception) -> str:
    return (
        f"{Q.name} failed at {where} ({type(error).__name__}: {error}). "
        f"All over the interval, {Q.name} must take one number and return one number."
    )


def _doubles_between(start: float, stop: float) -> Array:
    """Both, and some between that have equally many doubles from each to the next.

    Doubles of one sign are ordered as their bits are. So 13 rounds reach any double from anywhere.
    """
    ends = np.array([start, stop])
    first, last = (np.abs(ends).view(np.int64) * np.sign(ends).astype(np.int64)).tolist()
    parts = min(_PARTS, abs(last - first))
    ranks = np.array([first + (last - first) * k // parts for k in range(parts + 1)])
    return np.sign(ranks) * np.abs(ranks).view(float)
