"""Infinite, NaN and overflowing values toward an end: what becomes of the problem.

The place and the cause are found by `problem.faults`. Then the first of these that applies:

1. A constant. Part of the formula overflows, long after the whole has stopped changing, as
   1/cosh²x does at x = 355. It keeps that value.
2. An open end like any other: growth along a tail, or a breakdown close to a pole. `samples` stops
   in time.
3. A wall. Q is infinite by intent, or has grown so large that y has underflowed; and the condition
   is homogeneous. The interval ends at the wall, with y = 0 there and beyond.
4. The end is cut short. We follow it as a tail up to the place. An energy is answered only if what
   lies beyond cannot matter, which is mostly because y has died away: see `rules.sees_enough`.
5. A refusal, with the place and the cause.
"""

from dataclasses import replace

import numpy as np

from ...arrays import ULP, Array
from ...errors import WKBError, place, warn
from ...problem.conditions import Boundary, Bounded, End, Robin, may_mean_bounded
from ...problem.faults import (
    HUGE,
    Breakdown,
    Cause,
    breakdown_between,
    describe,
    has_value,
    refusal,
    scan,
)
from ...problem.pose import Cutoff, Problem
from ...problem.potential import Potential

RATIO = 3.0  # of r across a cell: what one panel's series follows beside a pole
NEGLIGIBLE = 2.0**-100  # c that no solution could show. Dividing by a power of 2 adds no noise

_VAST = 1e150  # a finite value that can only stand for infinity
_WALK = 10.0 ** np.arange(-40.3, 45, 5)  # distances at which to look for the first value
_AT_A_POLE = 0.01  # of the interval, or of 1: a breakdown this close to an end belongs to it
_STRONG = 100  # e-folds or radians in a cell: y can be truncated there
_ACROSS = np.linspace(0, 1, 9)  # a cell
_LOOK_BACK = 1 - 1.2 ** -np.array([1e-6, 1, 2])  # of the way back from a breakdown
_STAIRS = 10  # distances from a pole: so far back, 1/(exp(r) - 1) is on another stair
_SAME = 8 * ULP  # values of a constant, worked out in different ways
_LEVELS_OFF = 0.9  # a change over the one before: 1/r gives 0.83, and a logarithm 1
_JUMP = 100  # times the step before it: a step that is no trend


def within_reach(problem: Problem) -> Problem:
    """The problem on the part of its interval where the coefficients are numbers."""
    for role in range(len(problem.functions)):
        for side in (0, 1):
            f = problem.functions[role]
            if breakdown := _outermost_breakdown(f, side, problem.named_points):
                problem = _past(problem, f, breakdown)
    return problem


def quiet_overflow(f: Potential, x: Array, values: Array) -> Breakdown | None:
    """Where the samples of a tail jump to a constant by overflowing, as 1/ln(1 + eˣ) does to 0."""
    k = np.flatnonzero(values != values[-1]).max(initial=0)  # the last that is not the constant
    if not k or not np.isfinite(values[-1]):
        return None
    step_before, step = np.abs(np.diff(values[k - 1 : k + 2]))
    is_jump = step > _JUMP * step_before and not _is_negligible(f, step, values[k], abs(x[k]))
    if is_jump and _overflows(f, x[k + 1]) > _overflows(f, x[k]):
        return Breakdown(x[k], x[k], int(x[-1] > x[0]), Cause.OVERFLOW)
    return None


def cut_short(problem: Problem, f: Potential, breakdown: Breakdown) -> Problem:
    """Case 4. A finite end is made infinite, so that it is followed as a tail."""
    side = breakdown.side
    fault = describe(f, breakdown)
    _refuse_hidden(fault, problem.named_points, breakdown)
    earlier = problem.cutoffs[side]
    if earlier and not _is_beyond(earlier.x, breakdown):
        return problem
    x, values, _ = _looking_back(f, breakdown)
    last_change, change_before = np.abs(np.diff(values))
    levels_off = breakdown.cause is Cause.OVERFLOW and last_change < _LEVELS_OFF * change_before
    is_endless = abs(problem.typed_interval[side]) == np.inf
    cutoff = Cutoff(x[0], fault, levels_off, goes_on=levels_off and is_endless)
    interval = _endless(problem.interval, side)
    return replace(problem, interval=interval, cutoffs=_with(problem.cutoffs, side, cutoff))


def tail_origin(interval: tuple[float, float], side: int) -> float:
    """From where the distance along a tail is measured."""
    a, b = interval
    return 0.0 if a < 0 < b else interval[1 - side]


def _outermost_breakdown(f: Potential, side: int, named: list[float]) -> Breakdown | None:
    """Where f has its last value toward this end; or None, if it has one there or nowhere."""
    if f.has_value_at(f.beside_end(side), _VAST):
        return None
    a, b = f.interval
    end = f.interval[side]
    outward = 2 * side - 1
    if abs(end) < np.inf:
        walk = end - outward * _WALK[::-1]
    else:
        walk = tail_origin(f.interval, side) + outward * _WALK
    breakdown = _last_breakdown(f, side, walk[(a < walk) & (walk < b)])
    if breakdown is None and f.trial(f.beside_end(side)).error:  # a plain mistake: say so at once
        raise refusal(f, f.beside_end(side))
    # A wall may have room behind it, and a narrow stretch of values is missed by a walk.
    if breakdown is None or breakdown.cause is Cause.WALL:
        breakdown = _last_breakdown(f, side, np.union1d(scan(f.interval), named)[::outward])
    return breakdown


def _last_breakdown(f: Potential, side: int, x: Array) -> Breakdown | None:
    """The same, from points that run toward the end."""
    a, b = f.interval
    x = np.append(x[(a < x) & (x < b)], f.beside_end(side))
    with_values = np.flatnonzero(has_value(f, x, _VAST))
    if not with_values.size or with_values[-1] == x.size - 1:
        return None
    good, bad = x[with_values[-1] :][:2].tolist()
    return breakdown_between(f, good, bad, _VAST)


def _overflows(f: Potential, x: float) -> int:
    """How many operations overflow at x. SciPy's raise no flag, but their results show it."""
    return f.trial(x).overflows + sum(int(np.isinf(step).any()) for step in f.steps(x))


def _past(problem: Problem, f: Potential, breakdown: Breakdown) -> Problem:
    if breakdown.cause is Cause.OVERFLOW and _has_become_constant(f, breakdown):
        return _continued(problem, f, breakdown)
    if _is_an_open_end(f, breakdown):
        return problem

    side = breakdown.side
    given = problem.conditions[side] if isinstance(problem.conditions, Boundary) else None
    is_growth = breakdown.cause is Cause.GROWTH
    climbs = is_growth and f.trial(breakdown.last).value.real > 0
    is_wall = breakdown.cause is Cause.WALL or climbs
    if is_wall and f is problem.Q and _is_homogeneous(given):
        return _walled(problem, breakdown)

    is_infinite = abs(f.interval[side]) == np.inf
    may_be_a_tail = is_infinite or (given is not None and may_mean_bounded(given))
    in_the_tail = may_be_a_tail and _is_in_the_tail(problem.interval, breakdown)
    is_only_vast = not is_infinite and f.has_value_at(f.beside_end(side), HUGE)
    if is_only_vast or (is_growth and is_infinite and in_the_tail):  # the mesh may yet cope
        return problem
    if in_the_tail and not is_growth and not breakdown.error:
        return cut_short(problem, f, breakdown)
    raise refusal(f, f.beside_end(side))


def _is_an_open_end(f: Potential, breakdown: Breakdown) -> bool:
    """Case 2. Growth must span the last cell, or a well could lie past the last edge."""
    a, b = f.interval
    end = f.interval[breakdown.side]
    is_pole = abs(end) < np.inf
    if breakdown.cause is not Cause.GROWTH:
        is_close = abs(breakdown.last - end) < _AT_A_POLE * min(b - a, 1)
        return is_close and breakdown.cause is not Cause.WALL
    if is_pole and f.has_value_at(f.beside_end(breakdown.side), HUGE):  # it never overflows
        return True
    origin = end if is_pole else tail_origin(f.interval, breakdown.side)
    r = (breakdown.last - origin) * RATIO ** (_ACROSS if is_pole else -_ACROSS)
    if not (a < origin + r[-1] < b and (is_pole or _is_in_the_tail(f.interval, breakdown))):
        return False
    sizes = np.abs(f.peek(origin + r))
    return bool((np.diff(sizes) < 0).all() and f.wavenumber(sizes[-1]) * abs(r[-1]) > _STRONG)


def _is_in_the_tail(interval: tuple[float, float], breakdown: Breakdown) -> bool:
    """Whether a tail toward that side would start where there are values."""
    origin = tail_origin(_endless(interval, breakdown.side), breakdown.side)
    return origin < breakdown.x if breakdown.side else breakdown.x < origin


def _is_homogeneous(given: End | None) -> bool:
    return isinstance(given, Bounded) or (isinstance(given, Robin) and not np.any(given.value))


def _walled(problem: Problem, breakdown: Breakdown) -> Problem:
    """Case 3. A wall at an odd place, with no comparison to put it there, may be an overflow."""
    x = breakdown.x
    is_named = np.isclose(x, [float(f"{x:.8g}"), *problem.breakpoints], _SAME, 0).any()
    compares = any(step.dtype == bool for step in problem.Q.steps(breakdown.last))
    if breakdown.cause is Cause.WALL and not (is_named or compares):
        warn(
            f"{describe(problem.Q, breakdown)} So y is taken to be 0 there. If it only overflows "
            "there, the answer may be wrong. If the wall is meant, give "
            f"breakpoints=[{x!r}], which every function but wkb.langer takes."
        )
    interval = _with(problem.interval, breakdown.side, x)
    conditions = Boundary(*_with(problem.conditions, breakdown.side, Robin(1, 0, 0)))
    for f in problem.functions:
        inside = _with(f.interval, breakdown.side, x)
        problem = problem.with_function(f, replace(f, interval=inside))
    return replace(problem, interval=interval, conditions=conditions)


def _has_become_constant(f: Potential, breakdown: Breakdown) -> bool:
    _, values, distance = _looking_back(f, breakdown)
    return _is_negligible(f, np.abs(values - values[0]).max(), values[0], distance)


def _continued(problem: Problem, f: Potential, breakdown: Breakdown) -> Problem:
    """Case 1. It is taken on trust, unless the formula or the caller points at something beyond."""
    fault = describe(f, breakdown)
    _refuse_hidden(fault, [x for x in f.landmarks if x and x in problem.named_points], breakdown)
    if any(x and _is_beyond(x, breakdown) for x in problem.named_points):
        warn(f"{fault} In this answer, it is taken as constant from there on.")
    x, _, _ = _looking_back(f, breakdown)
    return problem.with_function(f, f.constant_beyond(x[0], breakdown.side))


def _refuse_hidden(fault: str, named: list[float], breakdown: Breakdown) -> None:
    if hidden := [x for x in named if _is_beyond(x, breakdown)]:
        where = place(hidden[0], (-np.inf, np.inf))
        raise WKBError(
            f"{fault} The values are needed as far as {where}, which is x0, a breakpoint or a "
            "point named in the formula."
        )


def _looking_back(f: Potential, breakdown: Breakdown) -> tuple[Array, Array, float]:
    """Three points that lead back from it, f there, and the length that sets their scale."""
    end, other_end = f.interval[breakdown.side], f.interval[1 - breakdown.side]
    distance = min(abs(breakdown.last - other_end), _STAIRS * abs(breakdown.last - end))
    if end != 0:
        distance = min(distance, abs(breakdown.last))
    x = breakdown.last - (2 * breakdown.side - 1) * distance * _LOOK_BACK
    return x, f.peek(x), distance


def _is_negligible(f: Potential, change: float, value: complex, distance: float) -> bool:
    """Whether this change in f is only rounding, or could not bend y over such a distance."""
    radians = f.wavenumber(change) * distance
    return bool(change <= _SAME * abs(value) or radians**f.order <= NEGLIGIBLE)


def _is_beyond(x: float, breakdown: Breakdown) -> bool:
    return x > breakdown.x if breakdown.side else x < breakdown.x


def _endless(interval: tuple[float, float], side: int) -> tuple[float, float]:
    return _with(interval, side, (2 * side - 1) * np.inf)


def _with(pair: tuple, side: int, value: object) -> tuple:
    return (pair[0], value) if side else (value, pair[1])
