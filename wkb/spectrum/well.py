"""A problem with levels: its continuum, and coefficients that are resolved as the energies need."""

import numpy as np

from ..arrays import Array
from ..errors import WKBError, place
from ..mesh.coefficients import Coefficients
from ..mesh.ends.cells import OpenEnd
from ..mesh.ends.truncation import Domain, find_domain, open_ends
from ..mesh.refine import ROUNDING
from ..problem.conditions import Boundary
from ..problem.pose import Problem
from .barriers import Barriers
from .guess import polished, rough_levels
from .prufer import Shot
from .threshold import NO_CONTINUUM, threshold

# Each round of guesses comes at most this many times closer to the continuum, so that the domain
# does not leap out to where no wanted level reaches.
_APPROACH = 1000


class Well:
    """Its `coefficients` are resolved again whenever an energy needs that.

    The continuum starts at `threshold`, or up to `uncertainty` higher. `endless` says if
    infinitely many levels lie below.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.ends = open_ends(problem)
        assert isinstance(self.problem.conditions, Boundary)
        self.boundary = self.problem.conditions
        ends = list(filter(None, self.ends))
        for end in ends:
            self._check_weight(end.x, end.c_per_E)

        continua = [threshold(end) for end in ends] or [NO_CONTINUUM]
        lowest = min(continua)
        self.threshold, self.uncertainty = lowest.energy, lowest.uncertainty
        self._blind = lowest.blind
        as_low = [each for each in continua if each.energy <= self.threshold + self.uncertainty]
        self.endless = any(each.endless for each in as_low)

        # What the coefficients have been resolved for:
        self._edges = np.empty(0)
        self._largest = 0.0  # |E|
        self._highest = -np.inf  # E
        self._is_uniform = False  # whether the weight is constant, and so resolved at any energy
        bottom = min([*map(_bottom, ends), self.threshold]) if ends else 0.0
        self.cover(np.array([bottom]))

    def cover(self, energies: Array) -> bool:
        """Make the coefficients good for these energies too. Say if they had to change."""
        return self._resolve(find_domain(self.problem.interval, self.ends, energies), energies)

    def freeze(self) -> None:
        """From now on use the series that have been made, and not the caller's functions.

        Those serve only up to the highest energy so far, which therefore becomes the threshold.
        """
        self.threshold = min(self.threshold, self._highest)
        self.endless = False
        resolved = self.coefficients.Q, self.coefficients.weight
        for f, panels in zip(self.problem.functions, resolved, strict=True):
            assert panels is not None
            series = panels.piecewise()
            self.problem = self.problem.with_function(f, f.frozen(series, series.edges))

    def check_sight(self, energies: Array) -> None:
        """Refuse if an end is cut short, and these energies need what lies beyond."""
        if any(end and end.cutoff for end in self.ends):
            domain = find_domain(self.problem.interval, self.ends, energies)
            for truncation in filter(None, domain.truncate(energies)):
                truncation.check_sight()

    def check_continuum(self) -> None:
        """Refuse if the threshold is only where an end is cut short."""
        if self._blind:
            raise WKBError(self._blind)

    def shoot(self, energies: Array) -> Shot:
        domain = find_domain(self.problem.interval, self.ends, energies)
        self._resolve(domain, energies)
        stopping_points = self._barriers.stopping_points(energies)
        return Shot(self.coefficients, self.boundary, energies, stopping_points, domain)

    @np.errstate(over="ignore")
    def count(self, energy: float) -> int:
        """The number of levels that lie below this energy by more than their error."""
        shot = self.shoot(np.array([energy]))
        nearest, remainder = shot.angle()
        uncertainty = shot.backward_shift() * np.exp(2 * shot.peak) / shot.k  # in Δ
        nearest_is_below = remainder[0] > uncertainty[0]
        return max(int(nearest[0]) + int(nearest_is_below), 0)

    def count_unless_it_has(self, level: int) -> float:
        """The number of levels; or infinity if they are endless, or are seen to pass this one."""
        if self.endless:
            return np.inf
        # Under a very high threshold, counting them all would be slow, or beyond double precision.
        # The guess for twice the level is above it, unless the rule is very far off.
        guesses, _ = self.guess(np.array([2 * level + 2]))
        well_above = float(guesses[0])
        is_enough = well_above < self.threshold and self.count(well_above) > level
        return np.inf if is_enough else self.count(self.threshold)

    def guess(self, levels: Array) -> tuple[Array, Array]:
        """Bohr and Sommerfeld's energies for these levels, and the spacing of levels there."""
        phases = levels + 0.5
        cap = self.threshold
        while True:  # each round adds an edge, of which an end has few, or doubles `_largest`
            energies, spacing = rough_levels(self.coefficients, phases)
            # The truncation points confine y and raise the guesses, perhaps into the continuum.
            # If the levels are endless, come only somewhat closer to it, and look again.
            if self.endless and self.threshold < np.inf:
                cap = self.threshold - max(self.threshold - self._highest, 0) / _APPROACH
            if not self.cover(np.minimum(energies[-1:], cap)):
                break
        energies = polished(self.coefficients, phases, energies, spacing)
        return np.minimum(energies, cap), spacing

    def _resolve(self, domain: Domain, energies: Array) -> bool:
        edges = np.union1d(self._edges, domain.edges)
        largest = np.abs(energies).max()
        self._highest = max(self._highest, energies.max())
        weight_will_do = largest <= self._largest or self._is_uniform
        if edges.size == self._edges.size and weight_will_do:
            return False
        self._edges = edges
        self._largest = max(2 * largest, self._largest)  # with room for the next trials
        whole = domain._replace(edges=edges)
        self.coefficients = Coefficients(self.problem, whole, self._largest, ROUNDING)
        weight = self.coefficients.weight
        assert weight is not None
        self._check_weight(weight.nodes().ravel(), weight.values.ravel())
        self._barriers = Barriers(self.coefficients, self.boundary)
        self._is_uniform = not np.ptp(weight.values)
        return True

    def _check_weight(self, x: Array, weight: Array) -> None:
        may_underflow = any(self.ends) and weight.any()  # toward an open end
        bad = weight < 0 if may_underflow else weight <= 0
        if bad.any():
            advice = 'Scan with wkb.sweep, as in "A weight that changes sign" in docs/recipes.md'
            if weight.min() == 0 < weight.max():
                advice = "Where it is 0, put a tiny positive value, such as 1e-20 of its largest"
            where = place(x[bad][0], self.problem.interval)
            raise WKBError(f"The weight is not positive at {where}. {advice}.")


@np.errstate(all="ignore")
def _bottom(end: OpenEnd) -> float:
    """Roughly the lowest level: confined to r, a state has about the energy V + ε²/r²."""
    return np.nanmin((end.c0 + 1) / end.c_per_E)
