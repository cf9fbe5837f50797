"""Running sums along the subintervals of many problems, outward from one edge of each.

Arrays are laid out as in `transfer`.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array

_FEW_TERMS = 32  # a plain sum of so few loses no more than its terms have lost already
_GRAIN = 2.0**20  # whole multiples of 1/this add up without rounding


class PrefixSum:
    """A segmented prefix sum, that runs outward from one edge of each problem.

    Problem i has `counts[i]` subintervals, and `before[i]` of them lie left of its starting edge.
    It gives a segment for each way that there is to go. A segment is a column of a table, with one
    subinterval to a row, and short ones are padded.
    """

    def __init__(self, counts: Sequence[int], before: Sequence[int]) -> None:
        self.last = np.cumsum(counts) - 1  # (problems,): the subintervals at each one's ends
        self.first = self.last + 1 - counts
        self.owner = np.arange(len(counts)).repeat(counts)  # (subintervals,): the problem of each
        sub = np.arange(self.owner.size)
        offset = sub - (self.first + before)[self.owner]
        self.backward = offset < 0
        self.direction = np.where(self.backward, -1.0, 1.0)

        segment = 2 * self.owner - self.backward
        starts_segment = np.append(True, np.diff(segment) > 0)
        row = np.where(self.backward, -1 - offset, offset)
        column = starts_segment.cumsum() - 1
        self.column_owner = self.owner[starts_segment]
        columns = self.column_owner.size
        self.table = np.zeros((row.max() + 1, columns), int)
        self.table[row, column] = sub

        # Into a flattened table with one more row, for the start: where each subinterval is left,
        # and where its left and right ends are.
        self.exits = (row + 1) * columns + column
        self.ends = self.exits - columns * np.array([~self.backward, self.backward])
        # Into a flattened array of shape (2 ends, subintervals): the end at which each is entered.
        self.entry = sub + sub.size * self.backward

    def accumulate(self, operation: np.ufunc, terms: Array, start: float) -> Array:
        """From a term for each subinterval, the running result (2, subintervals) at its ends."""
        rows, columns = self.table.shape
        table = np.empty((rows + 1, columns), terms.dtype)
        table[0] = start
        table[1:] = terms[self.table]
        return operation.accumulate(table, out=table).take(self.ends)

    def integrate(self, rises: Array) -> Array:
        """The same for what starts at zero, and rises so across each from left to right."""
        steps = rises * self.direction
        if len(self.table) <= _FEW_TERMS:
            return self.accumulate(np.add, steps, 0)
        coarse = np.rint(steps * _GRAIN) / _GRAIN
        return self.accumulate(np.add, coarse, 0) + self.accumulate(np.add, steps - coarse, 0)
