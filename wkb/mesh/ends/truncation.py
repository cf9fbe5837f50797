"""Truncating the open ends of a problem at given energies, and the domain that is left."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array, real_if_possible
from ...errors import refusal_at
from ...problem.faults import GROWN
from ...problem.pose import Problem, with_cuts
from .bounds import Bounds, bounds_on_cells
from .breakdown import within_reach
from .cells import OpenEnd, can_reflect, summarise
from .frobenius import local_solution, slope_and_error
from .rules import ripple_beyond, sees_enough, where_to_stop
from .samples import sample_toward

NO_ENERGY = np.zeros(1)  # a single problem is a sweep with just this energy

_BATCH = 256  # energies whose bounds fit the cache
_MOST_SPOTS = 100  # narrow features that are made edges; the refinement finds any others
_SURE_EXPONENT = 1e-9  # a power that is known this well carries y on to a pole, past underflow
_NO_DECAY = 1e-3  # Re √D, beside 1 and beside |√D|, that is too small to single out a solution
_STILL_GROWING = 1e-3  # the relative growth across a cell that shows Q to be unbounded


@dataclass(frozen=True, eq=False)
class Truncation:
    """Where the domain stops short of an open end. Arrays are (energies,), but for `edges`."""

    end: OpenEnd
    x: Array  # the truncation point
    m: Array
    rate: Array  # y′/y there, for the recessive or the outgoing solution
    error: Array  # of the rate, from the trend that is still going on
    ripple: Array  # more of that, from a ripple beyond
    gain: Array  # -Re √D: positive if that solution grows outward, as a wave does with gain
    power: Array  # toward a pole, y goes on like r^power,
    slope_power: Array  # and y′ like r^(slope_power - 1)
    vanishes: Array  # whether y may be taken as 0 beyond, if it has underflowed by then
    oscillates: Array  # whether, at the very end, neither solution is recessive
    unsettled: Array  # whether features go on too far to be followed
    refused: Array  # whether no condition can be given, for either of those two reasons
    blind: Array  # whether the answer depends on what lies beyond a cutoff
    edges: Array  # that the mesh needs on the way, for all the energies together

    def beyond(self, x: Array, problem: Any = 0) -> Array:
        """Whether each x lies past the truncation point of its problem."""
        return x > self.x[problem] if self.end.side else x < self.x[problem]

    def nearest(self, x: Array, problem: Any = 0) -> Array:
        """The nearest points that do not."""
        return np.where(self.beyond(x, problem), self.x[problem], x)

    def check_sight(self) -> None:
        """Refuse the energies that need more than can be seen."""
        if self.end.cutoff and self.blind.any():
            raise refusal_at(self.blind, self.end.cutoff.fault)

    def check(self) -> None:
        """Refuse the energies for which no condition can be given."""
        end = self.end.x_end
        if self.refused.any():
            self.check_sight()
        if self.unsettled.any():
            raise refusal_at(
                self.unsettled,
                f"{self.end.name} keeps oscillating or jumping toward x = {end}, so it has no "
                "settled tail. Such a problem can be solved only on a finite interval.",
            )
        if self.refused.any() and self.end.is_pole:
            raise refusal_at(
                self.refused,
                f"The pole at x = {end:g} is so attractive that every solution oscillates "
                "infinitely often toward it, so none of them is the smallest. That happens when "
                "Q < -ε²/(4r²), where r is the distance from the pole.",
            )
        if self.refused.any():
            raise refusal_at(
                self.refused,
                f"Toward x = {end} every solution oscillates, so none of them is the one that "
                "decays. For a wave that leaves, use wkb.solve or wkb.sweep with wkb.Outgoing() "
                "at that end.",
            )


class Wall(NamedTuple):
    """A place beyond which Q is infinite, and y is 0."""

    side: int
    x: float
    is_climbed: bool  # whether Q grows into it, and does not jump

    def beyond(self, x: Array, problem: Any = 0) -> Array:
        return x > self.x if self.side else x < self.x

    def nearest(self, x: Array, problem: Any = 0) -> Array:
        return np.where(self.beyond(x), self.x, x)


Limits = Sequence[Wall | Truncation | None]  # of the part where y is worked out; walls come first
Ends = list[OpenEnd | None]  # the left and the right, with None for an ordinary end
Truncations = list[Truncation | None]


class Domain(NamedTuple):
    """The part of the interval that some energies need."""

    ends: Ends
    edges: Array  # that a mesh must have, sorted
    energies: Array  # the last batch of them,
    truncations: Truncations  # and where those stop

    def truncate(self, energies: Array) -> Truncations:
        """For any energies. A small call asks for the very ones that it has just found."""
        is_known = np.array_equal(energies, self.energies)
        return self.truncations if is_known else _truncate_both(self.ends, energies)


def open_ends(problem: Problem) -> tuple[Problem, Ends]:
    """Return the problem, as far as its coefficients are numbers; and its open ends."""
    problem = within_reach(problem)
    ends: Ends = [None, None]
    for side in (0, 1):
        if problem.is_open(side):
            problem, samples = sample_toward(problem, side)
            ends[side] = summarise(problem, side, samples)
    return problem, ends


def hard_walls(problem: Problem) -> list[Wall]:
    """The ends that have been moved inward."""
    Q = problem.Q
    ends = zip(Q.interval, problem.typed_interval, strict=True)
    moved = [side for side, (x, typed) in enumerate(ends) if x != typed]
    return [Wall(k, Q.interval[k], not Q.has_value_at(Q.beside_end(k), GROWN)) for k in moved]


def find_domain(interval: tuple[float, float], ends: Ends, energies: Array) -> Domain:
    """Refuse only if all the energies are refused."""
    if not any(ends):
        return Domain(ends, np.array(interval), NO_ENERGY, [None, None])
    limits = [x for x, end in zip(interval, ends, strict=True) if end is None]
    cuts: list[float] = []
    for start in range(0, energies.size, _BATCH):
        batch = energies[start : start + _BATCH].copy()
        truncations = _truncate_both(ends, batch)
        found = list(filter(None, truncations))
        refused = np.any([truncation.refused for truncation in found], axis=0)
        for truncation in found:
            limits.extend(np.unique(truncation.x[~refused]))
            cuts.extend(truncation.edges)
    if len(limits) < 2:
        for truncation in found:
            truncation.check()
    edges = with_cuts(np.array([min(limits), max(limits)]), cuts)
    return Domain(ends, edges, batch, truncations)


def is_unbounded(limits: Limits) -> bool:
    """Whether Q itself is still growing at an open end, or into a wall."""
    if any(isinstance(limit, Wall) and limit.is_climbed for limit in limits):
        return True
    ends = (limit.end for limit in limits if isinstance(limit, Truncation))
    sizes = (np.abs(end.c0[-2:]) / end.r[-2:] ** 2 for end in ends)
    return any(last > (1 + _STILL_GROWING) * before for before, last in sizes)


@np.errstate(all="ignore")
def truncate(whole: OpenEnd, energies: Array, first: Any = 0) -> Truncation:
    """`first` is the first cell in the domain: one for all energies, or a column of them."""
    largest_energy = np.abs(energies).max()
    end, first_edge = _part_to_judge(whole, largest_energy, first)
    E = energies[:, None]
    c = end.c0 - E * end.c_per_E

    bounds = bounds_on_cells(end, c, E)
    last = where_to_stop(end, c, bounds, first)
    edge = last.cell + 1
    local = local_solution(end, c, edge)
    log_slope, error = slope_and_error(end, local, last.change)

    x = end.x[edge]
    if end.is_pole:  # if the power is sure, it is better to go on with that
        vanishes = last.decayed & (last.change > _SURE_EXPONENT)
    else:  # |y| must only fall from there on
        vanishes = bounds.fades[np.arange(edge.size), last.cell]
    oscillates = _oscillates_at_the_end(end, c)
    refused = last.unsettled | (oscillates & end.recessive)
    farthest = edge[~refused].max(initial=0)
    spots = _spots_before(end, farthest, bounds, largest_energy)
    return Truncation(
        end=whole,
        x=x,
        m=end.m[edge],
        rate=real_if_possible(log_slope / (x - end.origin)),
        error=np.where(last.decayed, 0, error / end.r[edge]),
        ripple=ripple_beyond(end, E, bounds, last),
        gain=-local.root.real,
        power=local.power,
        slope_power=local.slope_power,
        vanishes=vanishes,
        oscillates=oscillates,
        unsettled=last.unsettled,
        refused=refused,
        blind=~sees_enough(end, c, bounds),
        edges=np.concatenate([end.x[first_edge:farthest], np.unique(x[~refused]), spots]),
    )


def _truncate_both(ends: Ends, energies: Array) -> Truncations:
    """Tails come first: the way to a pole starts halfway from the other truncation point."""
    found: Truncations = [None, None]
    for end in sorted(filter(None, ends), key=lambda end: end.is_pole):
        other = found[1 - end.side]
        if end.is_pole and other is not None:
            halfway = (other.x + end.x_end)[:, None] / 2
            found[end.side] = truncate(end, energies, end.edges_before(halfway))
        else:
            found[end.side] = truncate(end, energies)
    return found


def _part_to_judge(end: OpenEnd, largest_energy: float, first: Any) -> tuple[OpenEnd, int]:
    """The end, less any cells in which no rule can stop; and its first edge that the mesh needs.

    Leaving out those cells, which are near the origin of a tail, only saves time.
    """
    if end.is_pole:
        return end, int(np.min(first))
    felt = end.first_felt(largest_energy)
    skipped = min(felt, int(np.sum(end.r[1:] <= 1)))
    return end.from_cell(skipped), felt - skipped


def _oscillates_at_the_end(end: OpenEnd, c: Array) -> Array:
    last_edge = np.full(len(c), end.x.size - 1)
    root = local_solution(end, c, last_edge).root
    return root.real < _NO_DECAY * np.minimum(1, np.abs(root))


def _spots_before(end: OpenEnd, edge: int, bounds: Bounds, largest_energy: float) -> Array:
    """The x of the narrow features of a tail that could reflect a wave, up to this edge."""
    if end.is_pole:
        return np.empty(0)
    cell = (end.edges_before(end.spots.x) - 1).clip(0, end.x.size - 2)
    fewest_radians = bounds.radians.min(axis=0)[cell]
    reflects = can_reflect(end.spots.roughness, largest_energy, fewest_radians)
    return thinned(end.spots.x[reflects & (cell < edge)])


def thinned(spots: Array) -> Array:
    """As many of these narrow features as are worth making into edges."""
    return spots[:: spots.size // _MOST_SPOTS + 1]
