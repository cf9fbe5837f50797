"""The finite span that stands in for an interval with infinite or singular ends."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import WKBError
from ..ground import ULP, Array
from ..problem.conditions import Boundary, Bounded, Initial, may_mean_bounded
from ..problem.pose import Problem, with_cuts
from ..problem.potential import Potential
from .ladder import Ladder
from .sample import Core
from .scan import scan

NO_ENERGY = np.zeros(1)  # a single problem is a sweep with just this energy
_TELLING = 32  # energies that stand for all: so many evenly chosen, and so many near the threshold
_CLOSEST = 1e-40  # to an end at 0, when testing for a pole
_PROBES = np.array([1, 1e3, 1e6])  # multiples of the closest distance
_UNABATED, _GROWTH = 0.99, 0.01  # over them a pole keeps this part of its pace, and gains this much


class Span(NamedTuple):
    edges: Array  # its ends, and the rungs between them
    ladders: tuple[Ladder | None, Ladder | None]  # None at an ordinary end
    core: Core


def is_singular(f: Potential, side: int) -> bool:
    """Whether f is unbounded at the finite end on this side (0 or 1), if only like a logarithm."""
    end, length = f.interval[side], f.interval[1] - f.interval[0]
    closest = min(max(16 * ULP * abs(end), _CLOSEST * min(length, 1)), length / 2 / _PROBES[-1])
    nearest, middle, farthest = f.peek(end + closest * (1 - 2 * side) * _PROBES).tolist()
    growth = abs(nearest - middle)
    return not growth <= max(_UNABATED * abs(middle - farthest), _GROWTH * abs(farthest))


def is_open(problem: Problem, side: int) -> bool:
    """Whether this end is infinite, or is singular and has a condition that suits a pole."""
    if abs(problem.interval[side]) == np.inf:
        return True
    if not isinstance(problem.conditions, Boundary):
        return False
    condition = problem.conditions[side]
    if may_mean_bounded(condition) and any(is_singular(f, side) for f in problem.coefficients):
        return True
    if isinstance(condition, Bounded):
        raise WKBError(
            f"wkb.Bounded() is for an infinite or singular end, but x = {problem.interval[side]:g} "
            "is an ordinary one, where every solution is bounded. Give a value, such as 0, or "
            "wkb.Neumann(0)."
        )
    return False


def span_of(problem: Problem, energies: Array) -> Span:
    """Go as far toward each open end as any of these energies needs."""
    ends, core = list(problem.interval), list(problem.interval)
    ladders: list[Ladder | None] = [None, None]
    # A tail comes first, since the way to a pole starts from the other end.
    for side in (0, 1) if ends[0] == -np.inf else (1, 0):
        if is_open(problem, side):
            whole = scan(problem, side, (ends[1] - ends[0]) / 2).ladder(energies)
            ladders[side] = ladder = _shortened(problem, whole, energies)
            ends[side] = ladder.x[ladder.last]
            if not whole.is_pole:
                quiet = min(max(whole.past_features, whole.past_wells), whole.last)
                core[side] = min(max(whole.x[quiet], ends[0]), ends[1])
    edges = np.array(ends)
    for way in filter(None, ladders):
        edges = with_cuts(with_cuts(edges, way.x[way.first : way.last]), way.features)
    return Span(edges, (ladders[0], ladders[1]), Core(*core))


def _shortened(problem: Problem, ladder: Ladder, energies: Array) -> Ladder:
    closest = np.argsort(np.abs(ladder.c[-1] - energies * ladder.weight[-1]))
    spread = np.linspace(0, energies.size - 1, _TELLING).astype(int)
    telling = np.unique([*energies[closest[:_TELLING]], *np.sort(energies)[spread]])
    cuts = replace(ladder, first=0).cut(telling)
    if ladder.past_features > ladder.last and not ladder.is_pole and cuts.doubt.all():
        raise unsettled(problem, ladder)
    usable = ~(cuts.oscillates & ladder.bounded)
    if not usable.any():
        raise no_smallest_solution(ladder)
    rungs = np.flatnonzero(np.isin(ladder.x, cuts.x[usable])).tolist()
    return ladder.between(min(ladder.first, rungs[0]), rungs[-1])


def unsettled(problem: Problem, ladder: Ladder) -> WKBError:
    return WKBError(
        f"{problem.Q.name} has no settled tail toward x = {ladder.end}: its features go on too far "
        "to be followed. Solve on a finite interval."
    )


def no_smallest_solution(ladder: Ladder) -> WKBError:
    if ladder.is_pole:
        return WKBError(
            f"The pole at x = {ladder.end:g} is so attractive that every solution oscillates "
            "without end toward it, and no solution is singled out. That happens when "
            "Q < -ε²/(4r²). Stop short of the pole, and give a condition there."
        )
    return WKBError(
        f"Toward x = {ladder.end} every solution oscillates and none decays faster than another, "
        "so no solution is singled out. For a wave that leaves, give wkb.Outgoing() at that end."
    )


def refuse_singular_end(problem: Problem) -> None:
    """After the mesh has failed: if a singular end had the wrong condition, say that."""
    conditions = problem.conditions
    for side, end in enumerate(problem.interval):
        suits_a_pole = not isinstance(conditions, Initial) and may_mean_bounded(conditions[side])
        if np.isinf(end) or suits_a_pole:
            continue
        for f in problem.coefficients:
            if is_singular(f, side) and np.isfinite(f.peek(_inside(problem, side))).all():
                what = "No value, slope or wave can be imposed there"
                if isinstance(conditions, Initial):
                    what = "Initial values cannot be given there, or carried that far"
                raise WKBError(
                    f"{f.name} has a pole at the end x = {end:g}. {what}. Stop short of it; or put "
                    "wkb.Bounded() at that singular end, in boundary= of wkb.solve, sweep or "
                    "eigenvalues."
                ) from None


def _inside(problem: Problem, side: int) -> Array:
    """A point a little way in from an end: beside a pole, unlike an overflow, f is finite."""
    a, b = problem.interval
    return np.array([problem.interval[side] + (1 - 2 * side) * min(b - a, 1) / 1000])
