"""Solving at many energies, a block at a time.

The solutions are made a block at a time, so that the memory stays bounded. Only the first blocks
are kept. The rest are made again, from the resolved coefficients, whenever they are evaluated.
`which` and `todo` are flat arrays of positions among the energies.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import WKBError, named
from ..mesh.coefficients import Coefficients
from ..progress import Advance
from ..solution.solution import Solution
from ..solver.solve import Solved, solve_on

ROWS = 4096  # panels in a block, over all its energies: some megabytes
_KEPT_ROWS = 4 * ROWS
_LIKELY_PARTS = 8  # into which a panel is cut; the first block then shows the true number


class Outcome(NamedTuple):
    """Of solving at every energy."""

    measures: Array  # (numbers, energies), with NaN where there is no answer
    kept: list[tuple[Array, Solved]]  # the blocks that fit in memory
    doubt: str


@dataclass(frozen=True)
class Solver:
    """Makes the solutions at any of its energies, as often as asked."""

    coefficients: Coefficients
    energies: Array
    conditions: Any
    tolerance: float

    def solve(self, which: Array) -> Solved:
        conditions = self.conditions.rows(which)
        return solve_on(self.coefficients, self.energies[which], conditions, self.tolerance)

    def member(self, which: Array, method: str) -> Solution:
        return self.solve(which).solution(f"{method}, E = {self.energies[which[0]]:.10g}")

    def warn_about(self, which: Array) -> None:
        """Voice any doubt that concerns the solutions but not the energies."""

    def blocks(self, todo: Array, positions: Array) -> Iterator[tuple[Array, Solved | WKBError]]:
        """Yield parts of `todo`, with the solutions at their `positions` or why there are none.

        Neighbouring energies need similar panels, so they go in order.
        """
        todo = todo[np.argsort(self.energies[positions[todo]])]
        size = ROWS // (_LIKELY_PARTS * self.coefficients.Q.lo.size) or 1
        while (which := todo[:size]).size:
            try:
                solved = self.solve(positions[which])
            except WKBError as refusal:
                if refusal._culprits is None and which.size > 1:  # close in on the one at fault
                    size = which.size // 2
                    continue
                culprits = np.flatnonzero(True if refusal._culprits is None else refusal._culprits)
                yield which[culprits], refusal
                todo = np.delete(todo, culprits)
            else:
                yield which, solved
                size = ROWS * which.size // solved.subdivision.source.size or 1
                todo = todo[which.size :]

    def solve_all(
        self, measure: Callable[[Solved], Sequence[Array]], allowed: float, advance: Advance
    ) -> Outcome:
        """Solve at every energy. Refuse only if none has an answer.

        `measure` gives some numbers for each energy of a block. The first is the error, and more
        of it than is `allowed` raises a doubt.
        """
        E = self.energies
        every = np.arange(E.size)
        measures = None
        kept = []
        rows = 0
        doubt = refusal = ""  # the first of each
        for which, solved in self.blocks(every, every):
            advance(which.size)
            if isinstance(solved, WKBError):
                refusal = refusal or str(solved)
                continue
            rows += solved.subdivision.source.size
            if rows <= _KEPT_ROWS:
                kept.append((which, solved))
            found = np.nan_to_num(measure(solved), nan=np.finfo(float).max)
            if measures is None:
                measures = np.full((len(found), E.size), np.nan)
            measures[:, which] = found
            worst = int(found[0].argmax())
            if not doubt and found[0, worst] > allowed:
                doubt = solved.doubt(worst, found[0, worst], allowed)
        if measures is None:
            raise WKBError(refusal)
        errors = measures[0]
        if doubt:
            doubt = f"At E = {named(E[errors > allowed])}: {doubt}"
        if refusal:
            doubt += f" At E = {named(E[np.isnan(errors)])} the answer is NaN: {refusal}"
        return Outcome(measures, kept, doubt.strip())
