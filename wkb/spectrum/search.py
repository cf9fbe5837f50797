"""Finding levels by their index: a safeguarded Newton iteration on Prüfer's angle.

Level n is where the mismatch Δ(E) of `prufer` is nπ. The first trial energy is Bohr and
Sommerfeld's,

    ∫√(E·weight - V) dx = (n + ½) π ε,   with Langer's ε²/4r² added to V at a pole.

Every shot says how many levels lie below its energy, so a bracket always holds the level that is
wanted, and no other can be found in its place. The next energy is the first of these that lies in
the bracket and has been making progress:

1. a leap over the levels in between, by their estimated spacing;
2. a Newton step to the nearest level, or just past it if that is a neighbour: in a cluster, the
   wanted one may coincide with it;
3. the middle of the bracket.

Where L meets R, the joined y has a kink ρ = Δ - nπ. That is a residual: some level is within about
|ρ|·√(dE/dΔ · spacing/π) of E, which is the kink over the norm of y, in units of energy. It is
Newton's step, ρ·dE/dΔ, unless y is small at the kink; and after the step about residual²/gap is
left, with the gap to the next level. We stop when both that and the rate of convergence say that
what is left is within the error. At first the spacing stands in for the gap. A close neighbour is
not felt from afar, so a level whose gap turns out too small is found again.

A bracket that has closed proves nothing by itself, since it would close on a jump in Δ too.

Arrays have one entry for each level or energy.
"""

from types import SimpleNamespace

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..errors import WKBError, place
from ..ground import ULP, Array
from ..mesh.coefficients import NODES, Coefficients
from ..mesh.ends.truncation import domain, open_ends
from ..mesh.refine import ROUNDING
from ..problem.conditions import Boundary
from ..problem.pose import Problem
from .prufer import Barriers, Shot
from .sweep import ROWS, named
from .threshold import threshold

_MOST_SHOTS = 200  # enough to bisect from any guess down to rounding
_SAFETY = 10  # on the prediction of the step after the last


class Well:
    """A problem with levels. Its `coefficients` are resolved again whenever an energy needs that.

    The continuum starts at `threshold`, or up to `doubt` higher. `endless` says if infinitely many
    levels lie below.
    """

    def __init__(self, problem: Problem) -> None:
        assert isinstance(problem.conditions, Boundary)
        self.problem, self.boundary, self.ends = problem, problem.conditions, open_ends(problem)
        ends = list(filter(None, self.ends))
        for end in ends:
            self._check_weight(end.x, end.weight)
        found = [threshold(end) for end in ends] or [(np.inf, 0, True)]
        self.threshold, self.doubt, _ = min(found)
        self.endless = any(endless for E, _, endless in found if E <= self.threshold + self.doubt)
        with np.errstate(all="ignore"):  # confined to r, a state has about the energy V + ε²/r²
            bottoms = [np.nanmin((end.c + 1) / end.weight) for end in ends]
        self._edges, self._largest, self._highest = np.empty(0), 0.0, -np.inf
        self.cover(np.array([min([*bottoms, self.threshold]) if ends else 0.0]))

    def cover(self, energies: Array) -> bool:
        """Make the coefficients good for these energies too. Say if they had to change."""
        edges = np.union1d(self._edges, domain(self.problem.interval, self.ends, energies))
        largest, self._highest = np.abs(energies).max(), max(self._highest, energies.max())
        if edges.size == self._edges.size and (largest <= self._largest or self._is_uniform):
            return False
        self._edges, self._largest = edges, max(2 * largest, self._largest)
        self.coefficients = Coefficients(self.problem, self.ends, edges, self._largest, ROUNDING)
        weight = self.coefficients.weight
        assert weight is not None
        self._check_weight(weight.nodes().ravel(), weight.values.ravel())
        self._barriers = Barriers(self.coefficients, self.boundary)
        self._is_uniform: bool = not np.ptp(weight.values)  # then it is resolved at any energy
        return True

    def shoot(self, energies: Array) -> Shot:
        self.cover(energies)
        return Shot(self.coefficients, self.boundary, energies, self._barriers.walls(energies))

    @np.errstate(over="ignore")
    def count(self, energy: float) -> int:
        """The number of levels that lie below this energy by more than their error."""
        shot = self.shoot(np.array([energy]))
        (level, rest), doubt = shot.angle(), shot.backward_shift() * np.exp(2 * shot.peak) / shot.k
        return max(int(level[0]) + int(rest[0] > doubt[0]), 0)

    def total(self, level: int) -> float:
        """The number of levels; but infinity if they are endless, or once `level` is found."""
        if self.endless:
            return np.inf
        # Under a very high threshold, counting them all would be slow, or beyond double precision.
        energy = float(self.guess(np.array([2 * level + 2]))[0][0])
        is_enough = energy < self.threshold and self.count(energy) > level
        return np.inf if is_enough else self.count(self.threshold)

    def guess(self, levels: Array) -> tuple[Array, Array]:
        """Bohr and Sommerfeld's energies for these levels, and the spacing of levels there."""
        phases, cap = levels + 0.5, self.threshold
        while True:
            energies, spacing = _bohr_sommerfeld(self.coefficients, phases)
            # The truncation points act as walls and raise the guesses, perhaps into the continuum.
            # If the levels are endless, come only a thousand times closer to it, and look again.
            if self.endless and self.threshold < np.inf:
                cap = self.threshold - max(self.threshold - self._highest, 0) / 1000
            if not self.cover(np.minimum(energies[-1:], cap)):
                break
        # One more step, on many more points, mostly saves a shot.
        miss = _phase(energies, *_quadrature(self.coefficients, 32)) - phases
        return np.minimum(energies - spacing * miss.clip(-1, 1), cap), spacing

    def _check_weight(self, x: Array, weight: Array) -> None:
        """Toward an open end a positive weight may underflow."""
        if (bad := weight < 0 if any(self.ends) and weight.any() else weight <= 0).any():
            advice = "Change its sign, or shorten the interval"
            if weight.min() == 0 < weight.max():
                advice = "Where it is 0, a tiny positive value serves, such as 1e-20 of its largest"
            where = place(x[bad][0], self.problem.interval)
            raise WKBError(f"The weight is not positive at {where}. {advice}; wkb.sweep takes any.")


def find_levels(well: Well, levels: Array) -> tuple[Array, Array]:
    """Return the energies of these sorted levels, and their errors."""
    (energies, spacings), found = well.guess(levels), np.empty((3, levels.size))
    todo, size = np.arange(levels.size), 2 * ROWS // max(32, well.coefficients.Q.lo.size) + 1
    gaps = spacings
    while todo.size:
        for at in (todo[k : k + size] for k in range(0, todo.size, size)):
            found[:, at] = _search(well, levels[at], energies[at], spacings[at], gaps[at])
        energies, errors, residuals = found
        between = np.abs(np.diff(energies, prepend=np.inf, append=well.threshold))
        gaps = np.min([gaps, between[1:], between[:-1]], axis=0)
        todo = np.flatnonzero(_left_over(residuals, gaps) > errors)
    well.cover(energies)  # for the modes
    in_order = np.maximum.accumulate(energies)  # in a cluster, rounding may have swapped two
    return in_order, errors + (in_order - energies)


def _search(well: Well, levels: Array, guesses: Array, spacings: Array, gaps: Array) -> Array:
    """(3, levels): the energies, their errors, and the residual before the last step."""
    found, eps, unknown = np.empty((3, levels.size)), well.problem.eps, np.full(levels.size, np.inf)
    # For each open level: its place in `found`, its next energy, the spacing there, its bracket.
    s = SimpleNamespace(at=np.arange(levels.size), E=guesses, spacing=spacings, lo=-unknown)
    s.hi = np.minimum(unknown, well.threshold)
    # Of the shot before: its energy; and if a Newton step came next, its remainder.
    s.before, s.rest, s.least_miss = np.full(levels.size, np.nan), unknown, unknown
    for _ in range(_MOST_SHOTS):
        shot = well.shoot(s.E)
        (nearest, rest), norm = shot.angle(), shot.norm(exact=False)
        per_radian = eps**2 * shot.k / norm * np.exp(-2 * shot.peak)
        error = eps**2 * shot.backward_shift() / norm + ULP * (np.abs(s.E) + 2 * per_radian)
        too_high, step = nearest - levels[s.at], -rest * per_radian
        miss = np.pi * too_high + rest  # Δ - nπ
        residual = np.abs(rest) * np.sqrt(per_radian * np.maximum(per_radian, s.spacing / np.pi))
        s.lo, s.hi = np.where(miss < 0, s.E, s.lo), np.where(miss > 0, s.E, s.hi)

        # Newton's method squares the rate of convergence at each step.
        rate = np.where(np.isfinite(s.rest), np.abs(rest) / s.rest, 1).clip(max=1)
        predicted = residual * np.minimum(_SAFETY * rate**2, 1)
        left_over = np.maximum(predicted, _left_over(residual, gaps[s.at]))
        converged = (too_high == 0) & (left_over <= error / 2)
        # In a cluster Δ does rise by π within rounding. But then the nearest level is right here.
        closed = s.hi - s.lo <= np.maximum(error / 2, 2 * ULP * np.abs(s.E))
        # If it has closed on the threshold, the level may be higher still, by the doubt in that.
        error[closed & ~converged & (s.hi >= well.threshold)] += well.doubt
        done = converged | (closed & (np.abs(step) <= _SAFETY * error))
        found[:, s.at] = s.E + step * converged, error, residual * converged
        if done.all():
            return found
        _advance(s, too_high, rest, step, error)
        s = SimpleNamespace(**{name: values[~done] for name, values in vars(s).items()})
    raise WKBError(
        f"Level {named(levels[s.at])} cannot be found in double precision: it lies too close to "
        "the continuum, or too far out. Ask for lower levels, or use a finite interval."
    )


def _left_over(residual: Array, gap: Array) -> Array:
    return residual * (residual / (gap + residual + 1e-300))


def _advance(s: SimpleNamespace, too_high: Array, rest: Array, step: Array, error: Array) -> None:
    """Choose the next energies, after a shot that was so many levels and radians too high."""
    E, miss = s.E, np.pi * too_high + rest
    # Aiming a little past a neighbour, well within the error, brings a twin into the bracket.
    leap, newton = E - miss / np.pi * s.spacing, E + step - np.sign(too_high) * error / 8
    may_leap = (s.lo < leap) & (leap < s.hi) & (too_high != 0) & (np.abs(miss) < s.least_miss / 2)
    may_step = (s.lo < newton) & (newton < s.hi) & (abs(rest) < s.rest / 2)
    # With no bracket yet, or one far too wide, stride on toward its other end.
    stride = 4 * np.fmax(np.abs(E - s.before), np.abs(leap - E))
    stride += np.maximum(error / 4, ULP * np.abs(E))  # half of what closes a bracket
    middle = E + np.clip((np.where(miss < 0, s.hi, s.lo) - E) / 2, -stride, stride)
    s.before, s.least_miss = E, np.minimum(s.least_miss, np.abs(miss))
    s.rest = np.where(may_step & ~may_leap, np.abs(rest) + 1e-300, np.inf)
    s.E = np.select([may_leap, may_step], [leap, newton], middle)


def _bohr_sommerfeld(given: Coefficients, phases: Array) -> tuple[Array, Array]:
    """The E at which `_phase` has these values, and the rise in E for one more."""
    # Tabulate it at 64 values of V/weight, and 64 fourfold steps above. Then bisect a few times.
    rule = floor, width = _quadrature(given, 4)
    table = np.unique(floor)
    unit = width.sum() ** -2.0  # the first spacing in a plain box
    table = np.append(table[:: table.size // 64 + 1], table[-1] + unit * 4.0 ** np.arange(64))
    counts = _phase(table, *rule)
    above = counts.searchsorted(phases).clip(1, table.size - 1)
    lo, hi = (np.array([table[k], counts[k]]) for k in (above - 1, above))
    for _ in range(4):
        middle = np.array([E := (lo[0] + hi[0]) / 2, _phase(E, *rule)])
        lo, hi = np.where(middle[1] < phases, [middle, hi], [lo, middle])
    spacing = (hi[0] - lo[0]) / np.maximum(hi[1] - lo[1], ULP)
    return np.clip(lo[0] + spacing * (phases - lo[1]), lo[0], hi[0]), spacing


def _quadrature(given: Coefficients, most: int) -> tuple[Array, Array]:
    """V/weight and √weight dx/πε for the midpoint rule on each panel, flat and sorted.

    A panel gets up to `most` times as many points as it has nodes.
    """
    assert given.weight is not None
    # The root has a corner at a turning point, so no rule does much better.
    n, panels = NODES * np.clip(1024 // given.Q.lo.size, 1, most), given.Q.piecewise()
    t = (2 * np.arange(n) + 1) / n - 1
    V, weight = [given.Q.series, given.weight.series] @ chebvander(t, NODES - 1).T
    for pole in (end.end for end in given.ends if end and end.is_pole):
        V += (given.eps / (2 * (panels.points(t) - pole))) ** 2
    dx, held = panels.half[:, None] * np.full(n, 2 / n), weight > 1e-200 * weight.max()
    floor, width = V[held] / weight[held], np.sqrt(weight[held]) * dx[held] / (np.pi * given.eps)
    order = floor.argsort()
    return floor[order], width[order]


def _phase(energies: Array, floor: Array, width: Array) -> Array:
    """∫√(E·weight - V) dx / πε."""
    allowed = zip(energies.tolist(), floor.searchsorted(energies).tolist(), strict=True)
    return np.array([np.sqrt(E - floor[:n]).dot(width[:n]) for E, n in allowed])
