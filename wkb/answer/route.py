"""Running sums along the panels of many problems at once, each with its own number of panels."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..ground import Array

_GRID = 2.0**20  # multiples of its reciprocal add up without rounding, to 2³³
_FEW_STEPS = 32  # a plain sum of so few loses no more than its terms have lost already
_SMALL = 256  # links; a longer route is quick to make, beside its use, and is not kept


class Route:
    """The way outward from one edge of each problem: to the right, to the left, or both.

    Each such leg is a column of a table, with one link to a row. Short legs are padded.
    """

    def __init__(self, counts: Sequence[int], before: Sequence[int]) -> None:
        """Each problem has `counts` links, with `before` of them left of the starting edge."""
        owner = np.arange(len(counts)).repeat(counts)
        link = np.arange(owner.size)
        last = np.cumsum(counts) - 1
        first = last + 1 - counts
        # The problem of each link, and the end links of each problem.
        self.problems = owner, first, last
        offset = link - (first + before)[owner]
        self.backward = offset < 0
        self.direction = np.where(self.backward, -1.0, 1.0)
        row = np.where(self.backward, -1 - offset, offset)
        starts_leg = np.append(True, np.diff(2 * owner - self.backward) > 0)
        column = starts_leg.cumsum() - 1
        self.owner = owner[starts_leg]  # the problem of each column
        self.links = np.zeros((row.max() + 1, self.owner.size), int)
        self.links[row, column] = link
        # Into a flattened table with a row for the start: where each link is entered, and exited.
        entered = row * self.owner.size + column
        self.exits = entered + self.owner.size
        self.ends = np.where(self.backward, [self.exits, entered], [entered, self.exits])
        # Into a flattened array of shape (2 ends, links): the end at which each link is entered.
        self.entry = link + link.size * self.backward
        self.entries = self.entry[self.links]

    def accumulate(self, operation: np.ufunc, terms: Array, start: float) -> Array:
        """The running result at the left and the right end of each link."""
        table = np.empty((len(self.links) + 1, self.owner.size), terms.dtype)
        table[0], table[1:] = start, terms[self.links]
        return operation.accumulate(table, out=table).take(self.ends)

    def integrate(self, rises: Array) -> Array:
        """What is zero at the start, and rises by so much across each link from left to right."""
        steps = rises * self.direction
        if len(self.links) <= _FEW_STEPS:
            return self.accumulate(np.add, steps, 0)
        coarse = np.rint(steps * _GRID) / _GRID  # so that rounding does not pile up
        return self.accumulate(np.add, coarse, 0) + self.accumulate(np.add, steps - coarse, 0)


_kept = lru_cache(maxsize=512)(Route)


def route(counts: list[int], before: list[int]) -> Route:
    return _kept(tuple(counts), tuple(before)) if sum(counts) <= _SMALL else Route(counts, before)
