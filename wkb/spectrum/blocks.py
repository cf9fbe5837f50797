"""Solving at many energies, a block at a time.

The solutions are made a block at a time, so that the memory stays bounded. Only the first blocks
are kept. The rest are made again, from the resolved coefficients, whenever they are evaluated.
`which` and `todo` are flat arrays of positions among the energies.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..answer.solution import Solution
from ..errors import WKBError
from ..ground import Array
from ..mesh.coefficients import Coefficients
from ..solver.solve import Solved, solve_on

ROWS = 4096  # panels in a block, over all its energies: some megabytes. Four blocks are kept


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

        Neighbouring energies need similar panels, so they go in order. At first we guess that each
        panel will be cut into eight.
        """
        todo = todo[np.argsort(self.energies[positions[todo]])]
        size = ROWS // (8 * self.coefficients.Q.lo.size) or 1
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
        self, measure: Callable[[Solved], Sequence[Array]], allowed: float
    ) -> tuple[Array, list[tuple[Array, Solved]], str]:
        """Solve at every energy. Refuse only if none has an answer.

        `measure` gives some numbers for each energy of a block, and first the error that may be
        `allowed`. Return those (numbers, energies), with NaN for no answer; the blocks that fit in
        memory; and any doubt.
        """
        E, table, kept, rows, doubt, refusal = self.energies, np.empty(0), [], 0, "", ""
        for which, solved in self.blocks(np.arange(E.size), np.arange(E.size)):
            if isinstance(solved, WKBError):
                refusal = refusal or str(solved)
                continue
            if (rows := rows + solved.subdivision.source.size) <= 4 * ROWS:
                kept.append((which, solved))
            found = np.nan_to_num(measure(solved), nan=np.finfo(float).max)
            table = table if table.size else np.full((len(found), E.size), np.nan)
            table[:, which], worst = found, int(found[0].argmax())
            if not doubt and found[0, worst] > allowed:
                doubt = solved.doubt(worst, found[0, worst], allowed)
        if not table.size:
            raise WKBError(refusal)
        doubt = doubt and f"At E = {named(E[table[0] > allowed])}: {doubt}"
        if refusal:
            doubt += f" At E = {named(E[np.isnan(table[0])])} the answer is NaN: {refusal}"
        return table, kept, doubt.strip()


def named(values: Array) -> str:
    """The first five, for a message."""
    more = f" and {values.size - 5:,} more" if values.size > 5 else ""
    return ", ".join(f"{value:.14g}" for value in values[:5]) + more
