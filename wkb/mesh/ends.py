"""The finite span that stands in for an interval with infinite or singular ends."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import WKBError
from ..ground import Array
from ..problem.conditions import Initial, may_mean_bounded
from ..problem.pose import Problem, with_cuts
from .ladder import Cut, Ladder
from .sample import Core
from .scan import is_open, is_singular, scan

NO_ENERGY = np.zeros(1)  # a single problem is a sweep with just this energy
_BLOCK = 1000  # energies at a time, to bound the memory


class Span(NamedTuple):
    edges: Array  # its ends, and the rungs between them
    ladders: tuple[Ladder | None, Ladder | None]  # None at an ordinary end
    core: Core


def span_of(problem: Problem, energies: Array) -> Span:
    """Go as far toward each open end as any of these energies needs."""
    ends: list[float] = list(problem.interval)
    ladders: list[Ladder | None] = [None, None]
    # A tail comes first, since the way to a pole starts from the other end.
    for side in (0, 1) if ends[0] == -np.inf else (1, 0):
        if is_open(problem, side):
            ladder = scan(problem, side, (ends[1] - ends[0]) / 2).ladder(energies)
            ladders[side] = ladder = _shortened(problem, ladder, energies)
            ends[side] = ladder.x[ladder.last]
    edges = np.array(ends)
    for side, way in enumerate(ladders):
        if way is not None:
            edges = with_cuts(edges, way.x[way.first : way.last])
            ends[side] = way.x[way.last if way.is_pole else min(way.past_features, way.last)]
    return Span(edges, (ladders[0], ladders[1]), Core(*ends))


def _shortened(problem: Problem, ladder: Ladder, energies: Array) -> Ladder:
    blocks = np.array_split(energies, energies.size // _BLOCK + 1)
    cuts = Cut(*map(np.concatenate, zip(*map(ladder.cut, blocks), strict=True)))
    if ladder.past_features > ladder.last and not ladder.is_pole and cuts.doubt.all():
        raise WKBError(
            f"{problem.Q.name} has no settled tail toward x = {ladder.end}: it still has features "
            f"at {ladder.x[-1]:.0e}, as far as it can be followed. Solve on a finite interval."
        )
    usable = ~(cuts.oscillates & ladder.bounded)
    if not usable.any():
        raise no_smallest_solution(ladder)
    return replace(ladder, last=int(np.flatnonzero(np.isin(ladder.x, cuts.x[usable]))[-1]))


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
        if np.isinf(end) or (
            not isinstance(conditions, Initial) and may_mean_bounded(conditions[side])
        ):
            continue
        for f in problem.coefficients:
            if is_singular(f, side) and np.isfinite(f.peek(_inside(problem, side))).all():
                what = "No value, slope or wave can be imposed there"
                if isinstance(conditions, Initial):
                    what = "Initial values cannot be given there, or carried that far"
                raise WKBError(
                    f"{f.name} has a pole at the end x = {end:g}. {what}. Give wkb.solve "
                    "boundary=, with wkb.Bounded() at that singular end; or stop short of it."
                ) from None


def _inside(problem: Problem, side: int) -> Array:
    """A point a little way in from an end: beside a pole, unlike an overflow, f is finite."""
    a, b = problem.interval
    return np.array([problem.interval[side] + (1 - 2 * side) * min(b - a, 1) / 1000])
