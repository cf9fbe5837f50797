"""Sampling Q on panels: at the nodes to fit a series, and between them to check it."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..ground import Array
from ..problem.potential import Potential
from . import chebyshev as cheb
from .singular import even_fractions, sample_points

PROBES = 2048  # Q is checked at least this often across the interval


class Panels(NamedTuple):
    """Q on some panels; every field has one row for each."""

    lo: Array
    hi: Array
    values: Array  # at the nodes
    series: Array
    size: Array  # max |Q|
    misfit: Array  # max |series - Q|, away from the nodes

    def rows(self, which: Array) -> "Panels":
        return Panels(*(field.take(which, axis=0) for field in self))

    def piecewise(self) -> cheb.Piecewise:
        return cheb.Piecewise(np.concatenate([self.lo, self.hi[-1:]]), self.series)

    @property
    def rough(self) -> Array:
        """The slivers around a singularity, too narrow to matter and never resolved."""
        narrow = self.hi - self.lo < 1e-9 * (self.hi[-1] - self.lo[0])
        return narrow & (self.misfit > 1e-9 * self.size)


@cache
def _grid(n: int, probes: int) -> tuple[Array, Array, Array]:
    """Fractions of a panel (nodes, then checks), the map from series to checks, and weights."""
    near_end = 10.0 ** -np.array([3, 4, 5, 6, 7, 8, 10, 12, 14, 16])
    checks = np.concatenate([even_fractions(probes), near_end, 1 - near_end])
    # A miss on a sliver at the very end matters in proportion to its width.
    weights = np.minimum(1, 1e6 * np.minimum(checks, 1 - checks))
    to_checks = np.ascontiguousarray(chebyshev.chebvander(2 * checks - 1, n - 1).T)
    return np.concatenate([(1 + cheb.nodes(n)) / 2, checks]), to_checks, weights


def sample(Q: Potential, lo: Array, hi: Array, n: int) -> Panels:
    a, b = Q.interval
    wanted = PROBES * float((hi - lo).max()) / (b - a)
    fractions, to_checks, weights = _grid(n, max(n, 1 << int(0.999 * wanted).bit_length()))
    samples = Q(sample_points(lo, hi, fractions))
    values = samples[:, :n].copy()
    series = cheb.coefficients(values)
    miss = series @ to_checks
    miss -= samples[:, n:]
    miss *= weights
    return Panels(lo, hi, values, series, np.abs(values).max(axis=1), np.abs(miss).max(axis=1))
