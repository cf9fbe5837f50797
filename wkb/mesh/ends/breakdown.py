"""What becomes of a problem whose coefficient stops being a number toward an end.

The place and the cause are found by `problem.faults`. Then the first of these that applies:

1. A wall. Q is infinite by intent, and the condition is homogeneous. The interval ends at the wall,
   with y = 0 there and beyond.
2. A constant. Part of the formula overflows, long after the whole has stopped changing, as
   1/cosh²x does at x = 355. It keeps that value.
3. Growth without bound toward infinity, or any breakdown close to a pole. That is what open ends
   are like, and `samples` deals with it.
4. The end is cut short. We follow it as a tail up to the place. An energy is answered only if what
   lies beyond cannot matter, which is mostly because y has died away: see `rules.sees_enough`.
5. A refusal, with the place and the cause, as soon as the coefficient is sampled there.
"""

from dataclasses import replace

import numpy as np

from ...errors import WKBError, place, warn
from ...ground import ULP, Array
from ...problem.conditions import Boundary, Bounded, Robin, may_mean_bounded
from ...problem.faults import HUGE, Cause, Edge, describe, edge_between, has_value, refusal, scan
from ...problem.pose import Cutoff, Problem
from ...problem.potential import Potential

NEGLIGIBLE = 2.0**-100  # c that no solution could show. Dividing by a power of 2 adds no noise

_VAST = 1e150  # a finite value that can only stand for infinity
_WALK = 10.0 ** np.arange(-40.3, 45, 5)  # distances at which to look for the first value
_AT_A_POLE = 0.01  # of the interval: a breakdown this close to a finite end belongs to that end
_LOOK_BACK = 1 - 1.2 ** -np.array([1e-6, 1, 2])  # of the way back from a breakdown
_SAME = 8 * ULP  # values of a constant, worked out in different ways
_LEVELS_OFF = 0.9  # a change over the one before: 1/r gives 0.83, and a logarithm 1
_JUMP = 100  # times the step before it: a step that is no trend


def within_reach(problem: Problem) -> Problem:
    """The problem on the part of its interval where the coefficients are numbers."""
    for role in range(len(problem.functions)):
        for side in (0, 1):
            f = problem.functions[role]
            if edge := _outermost_edge(f, side, problem.named_points):
                problem = _past(problem, f, edge)
    return problem


def quiet_overflow(f: Potential, x: Array, values: Array) -> Edge | None:
    """Where the samples of a tail jump to a constant by overflowing, as 1/ln(1 + eˣ) does to 0."""
    changing = np.flatnonzero(values != values[-1])
    if not changing.size or not 0 < (k := changing[-1]) < x.size - 1:
        return None
    step_before, step = np.abs(np.diff(values[k - 1 : k + 2]))
    is_jump = step > _JUMP * step_before and not _is_negligible(f, step, values[k], abs(x[k]))
    if is_jump and f.trial(x[k + 1]).overflows > f.trial(x[k]).overflows:
        return Edge(x[k], x[k], int(x[-1] > x[0]), Cause.OVERFLOW)
    return None


def cut_short(problem: Problem, f: Potential, edge: Edge) -> Problem:
    """Case 4. A finite end is made infinite, so that it is followed as a tail."""
    side = edge.side
    fault = describe(f, edge)
    if edge.cause is not Cause.GROWTH:
        _refuse_hidden(fault, problem.named_points, edge)
    earlier = problem.cutoffs[side]
    if earlier and not _is_beyond(earlier.x, edge):
        return problem
    x, values, _ = _looking_back(f, edge)
    last_change, change_before = np.abs(np.diff(values))
    levels_off = edge.cause is Cause.OVERFLOW and last_change < _LEVELS_OFF * change_before
    is_endless = abs(problem.typed_interval[side]) == np.inf
    cutoff = Cutoff(x[0], fault, levels_off, goes_on=levels_off and is_endless)
    interval = _with(problem.interval, side, (2 * side - 1) * np.inf)
    return replace(problem, interval=interval, cutoffs=_with(problem.cutoffs, side, cutoff))


def tail_origin(interval: tuple[float, float], side: int) -> float:
    """From where the distance along a tail is measured."""
    a, b = interval
    return 0.0 if a < 0 < b else interval[1 - side]


def _outermost_edge(f: Potential, side: int, named: list[float]) -> Edge | None:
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
    edge = _last_edge(f, side, walk[(a < walk) & (walk < b)])
    # A wall may have room behind it, and a narrow stretch of values is missed by a walk.
    if edge is None or edge.cause is Cause.WALL:
        edge = _last_edge(f, side, np.union1d(scan(f.interval), named)[::outward])
    return edge


def _last_edge(f: Potential, side: int, x: Array) -> Edge | None:
    """The same, from points that run toward the end."""
    a, b = f.interval
    x = np.append(x[(a < x) & (x < b)], f.beside_end(side))
    with_values = np.flatnonzero(has_value(f, x, _VAST))
    if not with_values.size or with_values[-1] == x.size - 1:
        return None
    good, bad = x[with_values[-1] :][:2].tolist()
    return edge_between(f, good, bad, _VAST)


def _past(problem: Problem, f: Potential, edge: Edge) -> Problem:
    side = edge.side
    a, b = f.interval
    end = f.interval[side]
    given = problem.conditions[side] if isinstance(problem.conditions, Boundary) else None
    is_homogeneous = isinstance(given, Bounded) or (
        isinstance(given, Robin) and not np.any(given.value)
    )
    if edge.cause is Cause.WALL and f is problem.Q and is_homogeneous:
        return _walled(problem, edge)
    if edge.cause is Cause.OVERFLOW and _has_become_constant(f, edge):
        return _continued(problem, f, edge)

    is_growth = edge.cause is Cause.GROWTH
    is_finite = abs(end) < np.inf
    at_a_pole = is_finite and abs(edge.x - end) < _AT_A_POLE * (b - a)
    is_only_vast = f.has_value_at(f.beside_end(side), HUGE) and (is_finite or is_growth)
    if at_a_pole or is_only_vast or (is_growth and not is_finite):
        return problem

    origin = tail_origin(_with(problem.interval, side, (2 * side - 1) * np.inf), side)
    can_be_a_tail = not is_finite or (given is not None and may_mean_bounded(given))
    if can_be_a_tail and not _is_beyond(origin, edge) and origin != edge.x and not edge.error:
        return cut_short(problem, f, edge)
    raise refusal(f, f.beside_end(side))


def _walled(problem: Problem, edge: Edge) -> Problem:
    """Case 1."""
    interval = _with(problem.interval, edge.side, edge.x)
    conditions = Boundary(*_with(problem.conditions, edge.side, Robin(1, 0, 0)))
    for f in problem.functions:
        inside = _with(f.interval, edge.side, edge.x)
        problem = problem.with_function(f, replace(f, interval=inside))
    return replace(problem, interval=interval, conditions=conditions)


def _has_become_constant(f: Potential, edge: Edge) -> bool:
    _, values, distance = _looking_back(f, edge)
    return _is_negligible(f, np.abs(values - values[0]).max(), values[0], distance)


def _continued(problem: Problem, f: Potential, edge: Edge) -> Problem:
    """Case 2. It is taken on trust, unless the formula or the caller points at something beyond."""
    fault = describe(f, edge)
    _refuse_hidden(fault, [x for x in f.landmarks if x and x in problem.named_points], edge)
    if any(x and _is_beyond(x, edge) for x in problem.named_points):
        warn(f"{fault} For now, it is taken as constant from there on.")
    x, _, _ = _looking_back(f, edge)
    return problem.with_function(f, f.constant_beyond(x[0], edge.side))


def _refuse_hidden(fault: str, named: list[float], edge: Edge) -> None:
    if hidden := [x for x in named if _is_beyond(x, edge)]:
        where = place(hidden[0], (-np.inf, np.inf))
        raise WKBError(f"{fault} As it is, the named point {where} is out of reach.")


def _looking_back(f: Potential, edge: Edge) -> tuple[Array, Array, float]:
    """Three points that lead away from the edge, f there, and the length that sets their scale."""
    distance = min(abs(edge.last - x) for x in (0, *f.interval))
    x = edge.last - (2 * edge.side - 1) * distance * _LOOK_BACK
    return x, f.peek(x), distance


def _is_negligible(f: Potential, change: float, value: complex, distance: float) -> bool:
    """Whether this change in f is only rounding, or could not bend y over such a distance."""
    radians = f.wavenumber(change) * distance
    return bool(change <= _SAME * abs(value) or radians**f.order <= NEGLIGIBLE)


def _is_beyond(x: float, edge: Edge) -> bool:
    return x > edge.x if edge.side else x < edge.x


def _with(pair: tuple, side: int, value: object) -> tuple:
    return (pair[0], value) if side else (value, pair[1])
