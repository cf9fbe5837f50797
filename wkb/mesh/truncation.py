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

import copy
from typing import Any, NamedTuple

import numpy as np

from ..errors import WKBError, refusal_at
from ..ground import ULP, Array
from ..problem.conditions import Boundary, Initial, may_mean_bounded
from ..problem.pose import Problem, with_cuts
from ..problem.potential import Potential
from .sample import ODD, is_noise, roughest_points

NO_ENERGY = np.zeros(1)  # a single problem is a sweep with just this energy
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


class _Enclosure(NamedTuple):
    """Bounds on r²(f - E·weight)/ε² across each cell, at any E.

    Write it as σ(u - Ev) with σ > 0. Where it can be, σ is r²|weight|/ε². For a positive weight v
    is then 1, and u = f/weight is the energy at which x is a turning point.
    """

    sigma: Array  # (2, cells): the least and the greatest, both at the least r of the cell
    real: Array  # (2, cells): the least and the greatest Re u
    imag: Array  # (2, cells)
    centre: Array  # (cells,): of a disc that holds v
    radius: Array  # (cells,)

    def at(self, E: Array) -> tuple[Array, Array]:
        """For a column of energies: bounds (2, energies, cells) on Re and Im of u - Ev."""
        shift, slack = E * self.centre, np.abs(E) * np.array([-self.radius, self.radius])[:, None]
        return self.real[:, None] - shift.real + slack, self.imag[:, None] - shift.imag + slack


class OpenEnd:
    """What the samples show toward the left (side 0) or the right (1) end.

    x, r, jitter       (edges,): the mesh, and the relative error in r from rounding x
    c, weight, m       (edges,): c at zero energy, r² weight/ε², and m
    D, undamped        enclosures of D and, if there is damping, of c
    growth             (cells,): the most that m makes y grow toward the end
    overshoot          (3, cells): how far c, the weight and rp stray past their values at the edges
    roughness          (4, cells): the most in c, the weight and rp; and the count of rough samples
    spots              of each narrow feature: its x, and its roughness in those three
    """

    latest: "Truncation | None" = None  # energies are truncated for the mesh, and again to solve

    @np.errstate(all="ignore")
    def __init__(self, problem: Problem, side: int) -> None:
        (a, b), given = problem.interval, problem.conditions
        self.name, self.side, self.end = problem.Q.name, side, problem.interval[side]
        self.is_pole, self.initial = abs(self.end) < np.inf, isinstance(given, Initial)
        self.recessive = isinstance(given, Boundary) and may_mean_bounded(given[side])
        self.named = [x for x in (*problem.joints, *problem.landmarks) if a < x < b]
        self.named += [given.x0] if isinstance(given, Initial) else []
        if self.is_pole:
            self.origin, step, most = self.end, _AT_A_POLE, min((b - a) / 2, 1 / ULP)
            least = max(_DEEPEST * min(most, 1), _CLEARANCE * abs(self.end))
            r = -_distances(least, most, step)[::-1]
        else:
            self.origin, step = 0.0 if a < 0 < b else problem.interval[1 - side], _IN_A_TAIL
            r = _distances(max(_NEAREST, _CLEARANCE * abs(self.origin)), _FARTHEST, step)
        x, V, weight, p = self._samples(problem, self.origin + (2 * side - 1) * r, step)

        r = np.abs(x - self.origin)
        self.x = x[::step].copy()
        cells = np.arange(0, x.size - step, step)
        scale, m = (r / problem.eps) ** 2, 0.5 - (x - self.origin) * (p / 2)
        self.r, self.m = r[::step].copy(), m[::step].copy()
        self.c, self.weight = V[::step] * scale[::step], weight[::step] * scale[::step]
        self.jitter = ULP * (1 + abs(self.origin) / self.r)
        self.D = _enclosure(V + m**2 / scale, weight, scale, step)
        self.undamped = _enclosure(V, weight, scale, step) if p.any() else None
        self.growth = _extremes(-m.real if self.is_pole else m.real, step)[1]
        self.overshoot, self.roughness = np.zeros((3, cells.size)), np.zeros((4, cells.size))
        spots = [np.empty((4, 0))]
        for k, (f, unit) in enumerate([(V, scale), (weight, scale), (p, r)]):
            if (f != f[0]).any():
                self.overshoot[k], rough = _overshoot(f * unit, step), _roughness(f) * unit
                self.roughness[k] = np.maximum.reduceat(rough, cells)
                self.roughness[3] += np.add.reduceat(rough > 0, cells)
                middles = np.add(*_runs(rough > 0)) // 2
                spots.append(np.vstack([x[middles], np.outer(np.eye(3)[k], rough[middles])]))
        self.spots = list(np.hstack(spots))

    def _samples(self, problem: Problem, x: Array, step: int) -> list[Array]:
        """The last stretch of x on which the coefficients can be used; V, the weight and p there.

        It starts at an edge, and its last cell takes in any samples that are left over. A
        coefficient that is not given is a single 0.
        """
        found, r = {f: f.peek(x) for f in problem.functions}, np.abs(x - self.origin)
        scales = {f: (r / problem.eps) ** 2 if f.order == 2 else r for f in found}
        if self.is_pole:
            x = x[: min(_before_noise(f, x, found[f], scales[f]) for f in found)]
        usable = np.ones(x.size, bool)
        for f in found:
            values, scale, limit = found[f][: x.size], scales[f][: x.size], _HUGE ** (f.order / 2)
            if not (fits := np.abs(values) * scale < limit)[-1:].all():
                last = int(np.flatnonzero(fits).max(initial=0))
                fits |= self._pass_overflow(f, x, values, scale, last)
            usable &= fits
        runs = [slice(i + -i % step, j) for i, j in zip(*_runs(usable), strict=True)]
        if not (runs := [run for run in runs if run.stop - run.start > 2 * step]):
            for f in found:
                f(x)  # names the fault, if there is one
            raise WKBError(f"{self.name} is too large toward x = {self.end:g}. Rescale x or eps.")
        given = problem.Q, problem.weight, problem.damping
        parts = [x[runs[-1]], *(found[f][runs[-1]] if f else np.zeros(1) for f in given)]
        return [_real_if_possible(part) for part in parts]

    def _pass_overflow(self, f: Potential, x: Array, values: Array, scale: Array, last: int) -> Any:
        """f cannot be used past x[last]. Refuse it, or continue it if it has become constant.

        1/cosh²x overflows past x = 355, long after it has ceased to matter. Return what was mended.
        """
        if not abs(values[last]) * scale[last] < _HUGE**0.25:  # it grew, as far as any y can feel
            return False
        if np.isfinite(values[last + 1]) or not f.overflows(x[last + 1]):
            f(x[[last + 1]])  # if it is undefined there, this says so
            raise WKBError(f"{f.name} is a hard wall from x = {x[last + 1]:.3g} on: end there.")
        if hidden := [point for point in self.named if (point > x[last]) == self.side]:
            raise WKBError(
                f"{f.name} overflows at x = {x[last + 1]:.3g}, so it cannot be seen at x = "
                f"{hidden[0]:g}. Write it so that no part overflows: with NumPy in place of math, "
                "and with tanh or exp(-|x|) in place of a ratio of large exponentials."
            )
        change = abs(values[last] - values[max(last - _IN_A_TAIL // 8, 0)])
        if is_constant := change <= max(4 * ULP * abs(values[last]), _NEGLIGIBLE / scale[last]):
            lo, hi = f.constant_beyond or f.interval
            f.constant_beyond = (lo, x[last]) if self.side else (x[last], hi)
            values[last:] = values[last]
        return is_constant & (np.arange(x.size) > last)

    def edges_before(self, x: Any) -> Array:
        """How many edges come before each x, or at it."""
        outward = 2 * self.side - 1
        return np.searchsorted(outward * self.x, outward * np.asarray(x), "right")

    def first_felt(self, largest_energy: float) -> int:
        """The edge of a tail up to which Q does so little that one panel serves."""
        strength = np.abs(self.c) + largest_energy * np.abs(self.weight) + np.abs(self.m - 0.5) ** 2
        # One panel can span 5 radians; or the 14 cells in which a constant Q gets that far.
        bends = (strength[1:] > 5**2) | _is_rough(self.roughness, largest_energy, 0)
        marks = [*np.flatnonzero(bends)[:1], *np.flatnonzero(strength > _FLAT)[:1] + 14]
        return int(min([*marks, *filter(None, self.edges_before(self.named)), self.x.size - 3]))

    def from_cell(self, k: int) -> "OpenEnd":
        rest = copy.copy(self)
        for name, part in vars(self).items():
            if isinstance(part, _Enclosure):
                setattr(rest, name, _Enclosure(*(bounds[..., k:] for bounds in part)))
            elif isinstance(part, np.ndarray):
                setattr(rest, name, part[..., k:])
        return rest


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
        self.rate = _real_if_possible(start / (self.x - end.origin))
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


def open_ends(problem: Problem) -> Ends:
    return [OpenEnd(problem, side) if problem.is_open(side) else None for side in (0, 1)]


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


@np.errstate(all="ignore")
def threshold(end: OpenEnd) -> tuple[float, float, bool]:
    """The continuum's start, from below; its error; and whether infinitely many levels lie below.

    y oscillates at an edge if D < 0 there, that is if E > (c + ¼)/weight. Follow that to the end.
    """
    margin = np.where(np.abs(end.c + 0.25) < _JITTERS * ULP, 0, end.c + 0.25)
    if end.is_pole:  # at -ε²/4r² the margin tends to zero, from either side
        margin = margin + np.abs(np.diff(margin, prepend=margin[0])) + _JITTERS * end.jitter
    energies = np.nan_to_num(margin / end.weight, nan=np.inf).clip(-1e300, 1e300)
    before, last = energies[-2:]
    if last < min(0, (1 + _SMALL) * before):
        if (at_zero := Truncation(end, NO_ENERGY)).unsettled:
            at_zero.check()
        raise WKBError(
            f"V has no lower bound that holds the levels: toward x = {end.end:g} it falls so "
            "far that y oscillates at every energy, and no solution is singled out. Stop short of "
            "that end; or, for waves that leave, use wkb.scatter."
        )
    # Infinitely many levels fit under a threshold that is still rising. It also is if rounding has
    # only hidden a rise that was shrinking no faster than 1/r², give or take a tenth.
    rises, visible = np.diff(energies), _VISIBLE * abs(last)
    k, shrink = np.flatnonzero(np.abs(rises) > visible).max(initial=0), 1.1 * RATIO**2
    was_hidden = rises[k] < shrink * visible and rises[k - 1] < shrink * rises[k]
    is_rising = rises[k] > visible and (k == rises.size - 1 or was_hidden)
    # A change like 1/r has half its last step still to come, and rounding may hide some more. The
    # limit may be that far to either side: so go down by it, and allow twice it and a margin.
    doubt = abs(last - before) / 2 + visible
    return float(last - doubt), float(3 * doubt), bool(is_rising or last >= 1e300)


# The rules. E is a column of energies, and other arrays are (energies, cells) unless said.


class _Bounds(NamedTuple):
    """What holds all across each cell, for an e-fold of r."""

    radians: Array  # the least √|Re D|
    decay: Array  # the least e-folds of y toward the end, while the other solution falls behind
    variation: Array  # the most that D/r² changes, over its greatest size
    fades: Array  # whether y falls across this cell and all after it
    change: Array  # the most that c and m change, relative to their size or to 1
    rough: Array  # whether the coefficients could reflect a wave


def _bounds(end: OpenEnd, c: Array, E: Array) -> _Bounds:
    (least, greatest), ((low, high), (below, above)) = end.D.sigma, end.D.at(E)
    clear, size = np.maximum(np.maximum(low, -high), 0), np.maximum(high, -low)
    variation = 1 - least * clear / (greatest * size) + (above - below) / size
    # Re √z = √((|z| + Re z)/2) grows with Re z and with |Im z|. But an outgoing wave in a region
    # of gain, Im D > 0, is on the other branch, and grows.
    absorption = np.maximum(np.maximum(-above, below * ((low >= 0) | end.recessive)), 0)
    root = np.sqrt(least / 2 * (np.sqrt(low**2 + absorption**2) + low))
    decay = root - end.growth
    if end.undamped is not None:  # for c > 0, √(m² + c) - m ≥ c/2√(m² + c) has no cancellation
        low, high = end.undamped.sigma[0] * end.undamped.at(E)[0]  # now of Re c, not Re D
        decay = np.where(low > 0, np.fmax(decay, low / (2 * np.sqrt(end.growth**2 + low))), decay)
    # From initial values y holds both solutions, and both fall only if m < 0 and c < 0.
    fades = _from_here_on((end.growth < 0) & (high < 0) if end.initial else decay > 0)
    radians, decay = np.sqrt(least * clear), np.where(root > 0, decay, 0)
    (in_c, in_weight, in_p), size = end.overshoot, np.abs(c[:, 1:])
    change = (np.abs(np.diff(c)) + in_c + abs(E) * in_weight + end.jitter[1:] * size) / (1 + size)
    change += (np.abs(np.diff(end.m)) + in_p) / (1 + np.abs(end.m[1:]))
    return _Bounds(radians, decay, variation, fades, change, _is_rough(end.roughness, E, radians))


def _is_rough(sizes: Any, E: Any, radians: Any) -> Array:
    """Whether roughness of these sizes, in c, the weight and rp, could reflect a wave."""
    return sizes[0] + np.abs(E) * sizes[1] + sizes[2] * (1 + radians) > _ROUGH * (1 + radians) ** 2


def _along_tail(
    end: OpenEnd, c: Array, bounds: _Bounds, decayed: Array, may_stop: Array
) -> tuple[Array, Array]:
    """For each energy: the last cell to keep, and whether the tail is too restless to follow."""
    radians, variation, rough = bounds.radians, bounds.variation + _FLAT, bounds.rough
    onward = np.hstack([radians[:, 1:], RATIO * radians[:, -1:]])  # in the next cell

    # Rule 2. Where nothing ever changes, only the unit of x gives a scale.
    settled = _from_here_on((bounds.change <= _SETTLED) & (end.r[1:] > 1)) & may_stop
    settled = np.cumsum(settled, axis=1) > _MARGIN

    # Rule 3. A smooth bump or step shows as an abrupt change in the variation. A solution that
    # decays fast is left to rule 1, and is then known all the way.
    feature, ratio = rough.copy(), variation[:, 1:] / variation[:, :-1]
    feature[:, :-1] |= (ratio > _ABRUPT) | (ratio < 1 / _ABRUPT)
    plain = ~feature & (bounds.decay < _SMALL * radians)
    lost = np.abs(c + end.m**2)[:, 1:] < _FLAT * np.abs(end.m[1:]) ** 2  # as at critical damping
    wave = _from_here_on((onward >= _WAVE) | lost) & ((variation < _STEADY) | (onward > 10 * _WAVE))
    if np.iscomplexobj(c) and not end.recessive:
        # With gain every e-fold costs accuracy. Stop once Q is constant and a long panel fits.
        Q = c / end.r**2
        constant = _from_here_on(np.abs(np.diff(Q)) <= _SETTLED * np.abs(Q[:, 1:]))
        wave |= constant & ((Q.real < 0) & (Q.imag > 0))[:, 1:] & (onward >= 30)

    stops = decayed | settled | (wave & _from_here_on(plain | lost) & may_stop)
    cell = _first(stops, stops.shape[1] - 1)
    at = np.arange(cell.size), cell
    restless = np.cumsum(rough * end.roughness[3], axis=1)[at] > _RESTLESS
    return cell, ~decayed[at] & (restless | (~stops[at] & feature[:, -2:].any(axis=1)))


def _toward_pole(
    end: OpenEnd, c: Array, change: Array, decayed: Array, may_stop: Array
) -> tuple[Array, Array]:
    """The last cell to keep, for each energy; and the error of stopping after each cell."""
    if _may_level_off(end):  # then y′ needs the power of r in c to settle too
        levels_off, alpha = _levelling(c[:, :-1], c[:, 1:])
        change = change + np.where(levels_off, np.abs(np.diff(alpha, prepend=np.inf)), 0)
    change = np.fmin(change, 1)
    settled = _from_here_on(change <= _SETTLED) & may_stop  # rule 2
    # If doubles run out before that, stop where rounding overtakes all the change to come.
    real_change = np.maximum(change - _JITTERS * end.jitter[1:], 0)
    to_come = np.maximum.accumulate(real_change[:, ::-1], axis=1)[:, ::-1]
    cost = np.where(may_stop, to_come + np.maximum(change, np.roll(change, 1, axis=1)), np.inf)
    return _first(decayed | settled, cost.argmin(axis=1)), change


def _local_solution(end: OpenEnd, c: Array, edge: Array) -> tuple[Array, ...]:
    """At one edge for each energy: ry′/y, the powers of r in y and in ry′, and √D.

    Last comes D itself, (3, energies): at the two edges before that one, and at that one.
    """
    edges = np.maximum(edge - [[2], [1], [0]], 0)
    c, m = c[np.arange(edge.size), edges], end.m[edges]
    D = m**2 + c + 0j
    root = np.where((D[2].real >= 0) | end.recessive, np.sqrt(D[2]), -1j * np.sqrt(-D[2]))
    # The root would magnify the last trace of a D that tends to 0, as at -ε²/4r². It does so if
    # it is small and has moved by half its size in two cells, or is only rounding.
    trace = np.maximum(2 * np.abs(D[:2] - D[2]).max(axis=0), _JITTERS * ULP * np.abs(m[2]) ** 2)
    root[np.abs(D[2]) < np.minimum(trace, _SMALL)] = 0
    s = _real_if_possible(m[2] + root if end.is_pole else m[2] - root)
    levels_off, alpha = _levelling(c[1], c[2])
    levels_off &= _may_level_off(end)
    start = np.where(levels_off, c[2] / (alpha - 2 * m[2]), s)
    return start, np.where(levels_off, 0, s), np.where(levels_off, alpha, s), root, D


def _may_level_off(end: OpenEnd) -> bool:
    """Whether m ≤ 0 at a pole, give or take a few more cells' change: s = 0 is then recessive."""
    before, last = end.m[-2:]
    return end.is_pole and last.real <= 4 * abs(last - before) + _JITTERS * end.jitter[-1]


def _levelling(before: Array, c: Array) -> tuple[Array, Array]:
    """Whether c tends to 0 like r^α, with α over 0.05, and α; from c at successive edges.

    Then y levels off, as J₀ does, and s = 0 says nothing of y′. The next term of the Frobenius
    series does: ry′/y = c/(α - 2m).
    """
    alpha = np.where(c == 0, 2, np.log(np.abs(before / c)) / np.log(RATIO))
    return (np.abs(c) < _SMALL) & (alpha > 0.05) & np.isfinite(alpha), alpha


def _from_here_on(holds: Array) -> Array:
    return np.logical_and.accumulate(holds[..., ::-1], axis=-1)[..., ::-1]


def _first(holds: Array, otherwise: Array | int) -> Array:
    return np.where(holds.any(axis=1), holds.argmax(axis=1), otherwise)


def _real_if_possible(values: Array) -> Array:
    return values if np.iscomplexobj(values) and values.imag.any() else values.real


# From samples to bounds. Samples are flat arrays, with `step` of them to a cell.


def _distances(least: float, most: float, step: int) -> Array:
    """Samples of r from one edge to another. The edges miss the round numbers."""
    first, last = np.log(np.array([least, most]) / ODD) / np.log(RATIO)
    edges = ODD * RATIO ** np.arange(np.ceil(first), np.floor(last) + 1)
    return np.outer(edges, RATIO ** (np.arange(step) / step)).ravel()[: 1 - step]


def _extremes(values: Array, step: int) -> Array:
    """(2, cells): the least and the greatest sample of each cell, its edges included."""
    starts, both = np.arange(0, values.size - step, step), (np.minimum, np.maximum)
    return np.array([f(f.reduceat(values, starts), values[starts + step]) for f in both])


def _bracket(values: Array, step: int) -> Array:
    """The same, but for all x. Between samples, a peak or a dip may go as far again."""
    rises, values = np.diff(values), values.copy()
    turns = np.flatnonzero(np.diff(rises > 0) | np.diff(rises < 0))
    values[turns + 1] += rises[turns] - rises[turns + 1]
    extremes = _extremes(values, step)
    return extremes + [[-2 * ULP], [2 * ULP]] * np.abs(extremes)  # rounded outward


def _enclosure(f: Array, weight: Array, scale: Array, step: int) -> _Enclosure:
    """From samples of f, the weight and r²/ε²."""
    sigma = np.maximum(np.abs(weight), _NEGLIGIBLE * np.abs(f) + 1e-300)
    u, v = f / sigma, weight / sigma
    real, corners = _bracket(u.real, step), _extremes(v.real, step)
    imag = _bracket(u.imag, step) if np.iscomplexobj(u) else 0 * real
    corners = corners + 1j * _extremes(v.imag, step) if np.iscomplexobj(v) else corners
    sigma = _extremes(sigma, step) * _extremes(scale, step)[0]
    return _Enclosure(sigma, real, imag, corners.mean(axis=0), np.abs(corners[1] - corners[0]) / 2)


def _overshoot(values: Array, step: int) -> Array:
    """(cells,): by how much the range of a cell's samples is wider than that of its two edges."""
    parts = (values.real, values.imag) if np.iscomplexobj(values) else (values,)
    return np.sum([np.ptp(_extremes(f, step), 0) - np.abs(np.diff(f[::step])) for f in parts], 0)


def _roughness(values: Array) -> Array:
    """The eighth difference about each sample, where it alternates in sign and beats rounding.

    It alternates beside a jump, a kink or a narrow bump, but not in a trend, however steep.
    """
    differences = np.pad(np.diff(values, _ORDER), _ORDER // 2)
    size, alternates = np.abs(differences), (differences[1:] * differences[:-1].conj()).real < 0
    size = np.append(np.minimum(size[1:], size[:-1]) * alternates, 0)
    return size * (size > 4 * 2**_ORDER * ULP * np.abs(values))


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
