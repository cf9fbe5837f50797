"""From a resolved medium to fitted solutions with their errors, for one energy or for many."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..answer.beyond import Beyond, beyond
from ..answer.estimate import Estimate, estimate
from ..answer.fit import Condition, Fit, fit
from ..answer.solution import Solution
from ..ground import Array
from ..mesh import chebyshev as cheb
from ..mesh.ends import no_smallest_solution
from ..mesh.medium import NODES, Medium
from ..problem.conditions import Boundary, Initial, Robin
from .adaptive import Paved, first_rows, pave
from .pair import OSCILLATING, SHORT


class Reach(NamedTuple):
    """The part of a medium that each energy needs."""

    ends: tuple[Beyond | None, Beyond | None]
    wanted: Array | None  # (energies, panels); None for all

    @property
    def open_ends(self) -> tuple[Beyond, ...]:
        return tuple(end for end in self.ends if end is not None)


@dataclass(frozen=True)
class Solved:
    medium: Medium
    reach: Reach
    paved: Paved
    fit: Fit
    errors: Estimate

    def solution(self, method: str) -> Solution:
        """The answer, if there is just one energy."""
        smooth = ~self.medium.Q.slivers(self.medium.core)[self.paved.source]
        error, ends = float(self.errors.overall[0]), self.reach.open_ends
        return Solution(
            method, self.fit, self.paved.misfit, smooth, ends, self.medium.interval, error
        )


def solve_medium(
    medium: Medium, energies: Array, conditions: Boundary | Initial, level: float
) -> Solved:
    reach = reach_of(medium, energies)
    paved = pave(medium, first_rows(medium, energies, reach.wanted), level)
    closed = conditions if isinstance(conditions, Initial) else close(conditions, reach, paved)
    fitted = fit(paved.pair, paved.counts, closed)
    return Solved(medium, reach, paved, fitted, estimate(fitted, paved.defects))


def reach_of(medium: Medium, energies: Array) -> Reach:
    if medium.ladders == (None, None):
        return Reach((None, None), None)
    left, right = beyond(medium.ladders, energies)
    wanted = np.ones((energies.size, medium.Q.lo.size), bool)
    middle = (medium.Q.lo + medium.Q.hi) / 2
    for end in filter(None, (left, right)):
        if end.ladder.bounded and end.cut.oscillates.any():
            raise no_smallest_solution(end.ladder)
        wanted &= ~end.holds(middle, np.arange(energies.size)[:, None])
    return Reach((left, right), wanted)


def close(boundary: Boundary, reach: Reach, paved: Paved) -> tuple[Condition, Condition]:
    """The conditions at the ends of the mesh. Any doubt in them is added to the defects there."""
    closed = []
    for side, (given, end) in enumerate(zip(boundary, reach.ends, strict=True)):
        if end is None and isinstance(given, Robin):
            closed.append(Condition(given.alpha, given.beta, given.value))
        else:
            closed.append(Condition(-branches(end, paved, side)[0], 1, 0))
    return closed[0], closed[1]


def branches(end: Beyond | None, paved: Paved, side: int) -> tuple[Array, Array]:
    """y′/y at this end of the mesh, for the solution that decays or leaves, and for the other."""
    pair, last = paved.pair, np.cumsum(paved.counts) - 1
    panel = last if side else last + 1 - paved.counts
    at_end = cheb.to_ends(NODES)[:, side]
    if end is None:  # the coefficients keep their end values
        q = pair.Q.series[panel] @ at_end / pair.eps**2
        mean = 0 if pair.damping is None else -pair.damping.series[panel] @ at_end / 2
        square = q + mean**2 + 0j
        root = np.where(square.real > 0, -np.sqrt(square), 1j * np.sqrt(-square))
        leaving, entering = mean + (2 * side - 1) * root, mean - (2 * side - 1) * root
        misfit = paved.misfit[panel] / pair.eps**2
        doubt = misfit / (np.abs(root) + np.sqrt(misfit) + 1e-300)
    else:
        # A long panel knows its own two branches, far better than the rule of the ladder does.
        first, second = (pair.series[panel, 2:, :NODES] @ at_end).T / pair.Q.half[panel]
        waves, is_short = pair.kind[panel] == OSCILLATING, pair.kind[panel] == SHORT
        own = np.where(waves, [second + 1j * first, second - 1j * first], [first, second])
        own = np.where(np.abs(own - end.cut.rate).argmin(axis=0), own[::-1], own)
        leaving, entering = np.where(is_short, [end.cut.rate, end.cut.rate.conj()], own)
        doubt = end.cut.doubt * is_short
    paved.defects.q[panel] += doubt
    return leaving if leaving.imag.any() else leaving.real, entering
