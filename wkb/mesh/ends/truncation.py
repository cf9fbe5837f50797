"""Open ends: where to truncate an infinite or singular end, and what y′/y is there.

Let r be the distance from the pole or, in a tail, from the origin. A geometric mesh leads toward
the end, and r changes threefold across each of its cells. Locally the solutions are like r^s, where
the Frobenius exponents s solve the indicial equation (DLMF §2.7)

    s(s - 1) + r p s = c = r²(V - E·weight)/ε²,   so   s = m ± √D,   m = (1 - rp)/2,   D = m² + c.

Where |D| is large this is WKB: √D counts the e-folds (D > 0) or radians (D < 0) in an e-fold of r.

Why it is safe. A region is discarded only on a bound that holds across all of it, at the energy
being solved. `OpenEnd` samples the coefficients densely, knows no energy, and keeps bounds for each
cell. `Truncation` takes each energy alone, and stops at the first edge past which one of these
holds on every cell, right to the end:

1. Decay. The least Re √D is positive, so there is no well; and y has already underflowed.
2. A power. c and m do not change, so the recessive solution is r^s exactly.
3. A wave. The least |Re D| is huge, so there is no turning point; and the coefficients are smooth
   on the scale of a wavelength, so nothing is reflected.

Rule 3 is eased twice. A constant Q with gain needs fewer radians; and where D is lost in the
rounding of m², as at critical damping, nothing can be asked of it. If no rule ever holds, we go as
far as the samples do. In any case y′/y is taken from s, and what still changes there counts as its
error.

Other energies only add edges to the mesh. One thing is taken on trust: that nothing hides between
two samples, or beyond the last. They end early where a coefficient overflows.

Arrays run over the edges or the cells, toward the end. Cell k lies between edges k and k + 1.
"""

from typing import Any

import numpy as np

from ...errors import refusal_at
from ...ground import Array, real_if_possible
from ...problem.pose import Problem, with_cuts
from .bounds import _bounds, _from_here_on
from .cells import OpenEnd, _is_rough
from .frobenius import _local_solution
from .rules import _along_tail, _toward_pole
from .samples import _MARGIN, _MOST_SPOTS, _SMALL, _UNDERFLOWED, RATIO, sample_toward

NO_ENERGY = np.zeros(1)  # a single problem is a sweep with just this energy


class Truncation:
    """Where the domain stops short of an open end. These have shape (energies,):

    x, m                the truncation point, and m there
    rate, error         y′/y there for the recessive or the outgoing solution, and its error
    gain                -Re √D: e-folds by which that solution gains on the other, outward
    power, slope_power  toward a pole, y goes on like r^power, and y′ like r^(slope_power - 1)
    vanishes            whether |y| only falls from there on: then it is 0, once it has underflowed
    oscillates          whether, at the very end, neither solution is recessive
    unsettled           whether features go on too far to be followed
    refused             whether no condition can be given, for either of those two reasons

    `edges` are those that the mesh needs on the way, for all the energies together.
    """

    @np.errstate(all="ignore")
    def __init__(self, end: OpenEnd, energies: Array, first: Any = 0) -> None:
        """`first` is the first cell in the domain: one for all energies, or a column of them."""
        self.end, self.energies = end, energies.copy()
        E, largest = energies[:, None], np.abs(energies).max()
        felt = int(np.min(first)) if end.is_pole else end.first_felt(largest)
        if not end.is_pole:  # only to save time: no rule can stop in these cells
            skipped = min(felt, int(np.sum(end.r[1:] <= 1)))
            end, felt = end.from_cell(skipped), felt - skipped
        c, cells = end.c - E * end.weight, np.arange(end.x.size - 1)  # c is (energies, edges)
        past_named = end.edges_before(end.named).max(initial=0)
        may_stop = cells >= np.minimum(np.maximum(first, past_named), cells[-1])
        bounds = _bounds(end, c, E)
        change = bounds.change

        # Rule 1. The e-folds count from the last cell in which y may do anything but decay.
        counts = _from_here_on(bounds.decay > 0) & may_stop
        decayed = np.log(RATIO) * np.where(counts, bounds.decay, 0).cumsum(axis=1) > _UNDERFLOWED
        if end.is_pole:
            may_stop &= cells >= np.minimum(first + _MARGIN - 2, cells[-1])
            cell, change = _toward_pole(end, c, change, decayed, may_stop)
            self.unsettled = np.zeros(cell.size, bool)
        else:
            cell, self.unsettled = _along_tail(end, c, bounds, decayed, may_stop)

        at, edge = (np.arange(cell.size), cell), cell + 1
        start, self.power, self.slope_power, root, D = _local_solution(end, c, edge)
        # The next term after s is D′/4D. Near a double root that is large, but it stops at √D.
        error = np.fmin(change[at] + np.fmin(change[at] / abs(2 * root) ** 2, abs(root)), 1)
        if not end.is_pole:  # where |D| is large, WKB's amplitude |D|^(-1/4) improves on s
            size = 1 + np.abs(D)
            before, drift = np.log(size[:-1] / size[1:]) / (4 * np.log(RATIO))
            start, error = start + drift, np.abs(drift - before) + error / np.sqrt(size[2])
        self.x, self.m, self.gain = end.x[edge], end.m[edge], -root.real
        self.rate = real_if_possible(start / (self.x - end.origin))
        self.error = np.where(decayed[at], 0, error / end.r[edge])
        # Toward a pole, an exponent that is sure to nine digits carries y on even past underflow.
        self.vanishes = decayed[at] & (change[at] > 1e-9) if end.is_pole else bounds.fades[at]
        root = _local_solution(end, c, np.full_like(edge, cells.size))[3]
        self.oscillates = root.real < _SMALL * np.minimum(1, np.abs(root))
        self.refused = self.unsettled | (self.oscillates & end.recessive)

        farthest, (x, *sizes) = edge[~self.refused].max(initial=0), end.spots
        cell = (end.edges_before(x) - 1).clip(0, cells[-1])
        x = x[_is_rough(sizes, largest, bounds.radians.min(axis=0)[cell]) & (cell < farthest)]
        x = x[:0] if end.is_pole else x[:: x.size // _MOST_SPOTS + 1]
        self.edges = np.concatenate([end.x[felt:farthest], np.unique(self.x[~self.refused]), x])

    def beyond(self, x: Array, problem: Any = 0) -> Array:
        """Whether each x lies past the truncation point of its problem."""
        return x > self.x[problem] if self.end.side else x < self.x[problem]

    def check(self) -> None:
        end = self.end.end
        if self.unsettled.any():
            reason = f"{self.end.name} has no settled tail toward x = {end}: its features go on"
            raise refusal_at(self.unsettled, f"{reason} too far. Solve on a finite interval.")
        if self.refused.any():
            raise refusal_at(
                self.refused,
                f"The pole at x = {end:g} is so attractive that every solution oscillates without "
                "end toward it, and no solution is singled out. That happens when Q < -ε²/(4r²). "
                "Stop short of the pole, and give a condition there."
                if self.end.is_pole
                else f"Toward x = {end} every solution oscillates, so none is singled out as "
                "decaying. For a wave that leaves, give wkb.Outgoing() at that end.",
            )


Ends = list[OpenEnd | None]  # the left and the right, with None for an ordinary end
Truncations = list[Truncation | None]


def open_ends(problem: Problem) -> tuple[Problem, Ends]:
    """Return the problem, with any coefficient continued past its overflow; and its ends."""
    ends: Ends = [None, None]
    for side in (0, 1):
        if problem.is_open(side):
            problem, samples = sample_toward(problem, side)
            ends[side] = OpenEnd(problem, side, samples)
    return problem, ends


def truncate(ends: Ends, energies: Array) -> Truncations:
    found: Truncations = [None, None]
    for end in sorted(filter(None, ends), key=lambda end: end.is_pole):
        # The way to a pole starts halfway from the other truncation point, which the energies fix.
        other, latest = found[1 - end.side] if end.is_pole else None, end.latest
        first = 0 if other is None else end.edges_before((other.x + end.end)[:, None] / 2)
        if latest is None or not np.array_equal(latest.energies, energies):
            latest = end.latest = Truncation(end, energies, first)
        found[end.side] = latest
    return found


def domain(interval: tuple[float, float], ends: Ends, energies: Array) -> Array:
    """The sorted edges that a mesh needs for these energies. Refuse only if all are refused."""
    limits, edges = [x for x, end in zip(interval, ends, strict=True) if end is None], []
    for start in range(0, energies.size if any(ends) else 0, 256):  # so many fit the cache
        found = list(filter(None, truncate(ends, energies[start : start + 256])))
        usable = ~np.any([truncation.refused for truncation in found], axis=0)
        limits += [x for truncation in found for x in np.unique(truncation.x[usable])]
        edges += [x for truncation in found for x in truncation.edges]
    if len(limits) < 2:
        for truncation in found:
            truncation.check()
    return with_cuts(np.array([min(limits), max(limits)]), edges)


def is_unbounded(truncations: Truncations) -> bool:
    """Whether Q itself is still growing at an open end."""
    sizes = (np.abs(t.end.c[-2:]) / t.end.r[-2:] ** 2 for t in filter(None, truncations))
    return any(last > (1 + _SMALL) * before for before, last in sizes)
