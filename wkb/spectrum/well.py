"""A problem with levels."""

import numpy as np

from ..errors import WKBError, place
from ..ground import Array
from ..mesh.coefficients import Coefficients
from ..mesh.ends.truncation import Domain, find_domain, open_ends
from ..mesh.refine import ROUNDING
from ..problem.conditions import Boundary
from ..problem.pose import Problem
from .barriers import Barriers
from .guess import _bohr_sommerfeld, _phase, _quadrature
from .prufer import Shot
from .threshold import NO_CONTINUUM, threshold


class Well:
    """A problem with levels. Its `coefficients` are resolved again whenever an energy needs that.

    The continuum starts at `threshold`, or up to `doubt` higher. `endless` says if infinitely many
    levels lie below.
    """

    def __init__(self, problem: Problem) -> None:
        assert isinstance(problem.conditions, Boundary)
        self.boundary = problem.conditions
        self.problem, self.ends = open_ends(problem)
        ends = list(filter(None, self.ends))
        for end in ends:
            self._check_weight(end.x, end.weight)
        found = [threshold(end) for end in ends] or [NO_CONTINUUM]
        self.threshold, self.doubt, _ = min(found)
        self.endless = any(endless for E, _, endless in found if E <= self.threshold + self.doubt)
        with np.errstate(all="ignore"):  # confined to r, a state has about the energy V + ε²/r²
            bottoms = [np.nanmin((end.c + 1) / end.weight) for end in ends]
        self._edges, self._largest, self._highest = np.empty(0), 0.0, -np.inf
        self.cover(np.array([min([*bottoms, self.threshold]) if ends else 0.0]))

    def cover(self, energies: Array) -> bool:
        """Make the coefficients good for these energies too. Say if they had to change."""
        return self._resolve(find_domain(self.problem.interval, self.ends, energies), energies)

    def _resolve(self, domain: Domain, energies: Array) -> bool:
        edges = np.union1d(self._edges, domain.edges)
        largest, self._highest = np.abs(energies).max(), max(self._highest, energies.max())
        if edges.size == self._edges.size and (largest <= self._largest or self._is_uniform):
            return False
        self._edges, self._largest = edges, max(2 * largest, self._largest)
        self.coefficients = Coefficients(
            self.problem, domain._replace(edges=edges), self._largest, ROUNDING
        )
        weight = self.coefficients.weight
        assert weight is not None
        self._check_weight(weight.nodes().ravel(), weight.values.ravel())
        self._barriers = Barriers(self.coefficients, self.boundary)
        self._is_uniform: bool = not np.ptp(weight.values)  # then it is resolved at any energy
        return True

    def shoot(self, energies: Array) -> Shot:
        domain = find_domain(self.problem.interval, self.ends, energies)
        self._resolve(domain, energies)
        return Shot(
            self.coefficients, self.boundary, energies, self._barriers.walls(energies), domain
        )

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
