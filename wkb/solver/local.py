"""The equation on each panel, in the panel's own variable t, and what a method makes of it."""

from typing import NamedTuple

import numpy as np

from ..ground import Array
from ..mesh import chebyshev as cheb
from ..mesh.medium import NODES


class Coefficient(NamedTuple):
    values: Array  # at the nodes
    series: Array
    size: Array  # the largest value
    misfit: Array

    def rows(self, which: Array) -> "Coefficient":
        return Coefficient(*(field.take(which, axis=0) for field in self))


class Local(NamedTuple):
    """y″ + py′ = qy on [-1, 1], with one row for each panel. Without damping, p is None."""

    q: Coefficient
    p: Coefficient | None = None

    def rows(self, which: Array) -> "Local":
        if which.size == self.q.size.size:
            return self
        return Local(self.q.rows(which), None if self.p is None else self.p.rows(which))


class Built(NamedTuple):
    """A pair on each panel, laid out as in `PanelPair`; only the `good` ones may be used."""

    good: Array
    kind: Array
    series: Array
    totals: Array
    q_defect: Array  # the pair solves the equation with q and p changed by about this much
    p_defect: Array
    phase: Array  # radians or e-folds across the panel, of the faster solution
    undamped: Array  # the same, from q alone


def coefficient(series: Array, misfit: Array) -> Coefficient:
    values = series @ cheb.to_values(NODES)
    return Coefficient(values, series, largest(values), misfit)


def largest(values: Array) -> Array:
    return np.maximum.reduce(np.abs(values), axis=-1)
