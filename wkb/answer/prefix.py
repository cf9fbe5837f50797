"""Running sums along the subintervals of many problems, outward from one edge of each.

Arrays are laid out as in `transfer`.
"""

from collections.abc import Sequence

import numpy as np

from ..ground import Array


class PrefixSum:
    """A segmented prefix sum, that runs outward from one edge of each problem.

    Problem i has `counts[i]` subintervals, and `before[i]` of them lie left of its starting edge.
    It gives a segment for each way that there is to go. A segment is a column of a table, with one
    subinterval to a row, and short ones are padded.
    """

    def __init__(self, counts: Sequence[int], before: Sequence[int]) -> None:
        owner, last = np.arange(len(counts)).repeat(counts), np.cumsum(counts) - 1
        sub, first = np.arange(owner.size), last + 1 - counts
        self.problems = owner, first, last  # of each subinterval; and the two ends of each problem
        offset = sub - (first + before)[owner]
        self.backward = offset < 0
        self.direction = np.where(self.backward, -1.0, 1.0)
        starts_segment = np.append(True, np.diff(2 * owner - self.backward) > 0)
        row, column = np.where(self.backward, -1 - offset, offset), starts_segment.cumsum() - 1
        self.owner = owner[starts_segment]  # the problem of each column
        self.table = np.zeros((row.max() + 1, self.owner.size), int)
        self.table[row, column] = sub
        # Into a flattened table with one more row, for the start: where each subinterval is left,
        # and where its left and right ends are.
        self.exits = (row + 1) * self.owner.size + column
        self.ends = self.exits - self.owner.size * np.array([~self.backward, self.backward])
        # Into a flattened array of shape (2 ends, subintervals): the end at which each is entered.
        self.entry = sub + sub.size * self.backward

    def accumulate(self, operation: np.ufunc, terms: Array, start: float) -> Array:
        """From a term for each subinterval, the running result (2, subintervals) at its ends."""
        table = np.empty((len(self.table) + 1, self.owner.size), terms.dtype)
        table[0], table[1:] = start, terms[self.table]
        return operation.accumulate(table, out=table).take(self.ends)

    def integrate(self, rises: Array) -> Array:
        """The same for what starts at zero, and rises so across each from left to right."""
        steps = rises * self.direction
        if len(self.table) <= 32:  # a plain sum loses no more than its terms have lost already
            return self.accumulate(np.add, steps, 0)
        coarse = np.rint(steps * 2.0**20) / 2.0**20  # these add up without rounding
        return self.accumulate(np.add, coarse, 0) + self.accumulate(np.add, steps - coarse, 0)
