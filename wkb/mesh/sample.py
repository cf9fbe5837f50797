"""Sampling Q on panels: at the nodes to interpolate it, and between them to check that.

The series of degree n - 1 interpolates Q at n Chebyshev nodes. Its interpolation error is measured,
not inferred from the last terms as Chebfun does: a feature that falls between the nodes would leave
no trace in those.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..arrays import ULP, Array, stacked, take
from ..problem.potential import Potential
from . import chebyshev as cheb

PROBES = 2048  # Q is checked at least this often across a finite interval
ODD = 0.4871  # misses the round numbers at which formulas like sin(x)/x are undefined

# Every panel is also checked at these fractions of its width from each end, where a jump or a
# kink may hide. People put features near 0 and near the ends of the interval, however long
# it is, so the panels there get 12 checks to a decade.
_NEAR_END = 10.0 ** -np.array([3, 4, 5, 6, 7, 8, 10, 12, 14, 16])
_GRADED = 10.0 ** -np.arange(0.75, 16.01, 1 / 12)
_THIN = 1e-6  # a miss closer to an end than this fraction matters in proportion to its width
_FEW = 8  # so few panels of like width share the finest checks: sorting them would cost more
_SLIVER = 1e-9  # of a length, and of Q: see `Panels.slivers`


class Panels(NamedTuple):
    """Q on some panels. Every field has shape (panels,) or (panels, nodes)."""

    lo: Array
    hi: Array
    values: Array  # at the nodes
    series: Array
    size: Array  # max |Q|
    error: Array  # of interpolation: max |series - Q|, away from the nodes

    @property
    def width(self) -> Array:
        return self.hi - self.lo

    @property
    def reach(self) -> Array:
        """max |x|, which sets the rounding of x."""
        return np.maximum(-self.lo, self.hi)

    @property
    def noise(self) -> Array:
        """The error of each series, with the rounding of its sum."""
        return self.error + 4 * ULP * self.size

    def piecewise(self) -> cheb.Piecewise:
        return cheb.Piecewise(self.lo, self.hi, self.series)

    def nodes(self) -> Array:
        """(panels, nodes): the x of each value."""
        t = cheb.nodes(self.series.shape[1])
        return sample_points(self.lo, self.hi, (1 + t) / 2)

    def slivers(self, edges: Array) -> Array:
        """Which panels close in on a singularity: too narrow to matter, and never resolved.

        Narrow is beside the first panel that held it, between these `edges`, or beside |x|.
        """
        unresolved = self.error > _SLIVER * self.size
        if not np.count_nonzero(unresolved):
            return unresolved
        first = np.diff(edges)[edges[1:-1].searchsorted(self.lo, "right")]
        distance = np.minimum(np.abs(self.lo), edges[-1] - edges[0])
        return (self.width < _SLIVER * np.maximum(first, distance)) & unresolved


def joined(groups: list[Panels]) -> Panels:
    """Several groups of panels as one, from left to right."""
    if len(groups) == 1:
        return groups[0]
    whole = stacked(groups)
    return take(whole, whole.lo.argsort())


def even_fractions(count: int) -> Array:
    return (np.arange(count) + ODD) / count


def sample_points(lo: Array, hi: Array, fractions: Array) -> Array:
    """(panels, fractions): points that stay four roundings clear of the ends, where Q may jump."""
    width = hi - lo
    first = lo + np.minimum(4 * ULP * np.abs(lo), width / 2)
    last = hi - np.minimum(4 * ULP * np.abs(hi), width / 2)
    x = width[:, None] * fractions
    x += lo[:, None]
    np.maximum(x, first[:, None], out=x)  # np.clip, but quicker
    return np.minimum(x, last[:, None], out=x)


def sample(Q: Potential, lo: Array, hi: Array, n: int) -> Panels:
    """Interpolate Q at n nodes of each panel [lo, hi], and measure the error."""
    a, b = Q.interval
    # None go toward infinity, where `ends` has looked, from 0 on.
    length = b - a if b - a < np.inf else np.where(lo < 0, -a, b).clip(hi - lo)
    probes = (hi - lo) * (PROBES / length)
    if lo.size <= _FEW and b - a < np.inf:
        return _sample(Q, lo, hi, n, probes.max(), graded=True)
    from_zero = np.maximum(np.maximum(lo, -hi), 0)
    distance = np.abs([lo - a, b - hi, from_zero]).min(axis=0)
    near = distance < (hi - lo) / 4  # to 0 or to an end
    wide = probes > n
    groups = []  # of panels that get the same checks
    for at in (near, ~near & wide, ~near & ~wide):
        if at.any():
            groups.append(_sample(Q, lo[at], hi[at], n, probes[at].max(), graded=at is near))
    return joined(groups)


def _sample(Q: Potential, lo: Array, hi: Array, n: int, probes: float, graded: bool) -> Panels:
    power_of_two = 1 << int(probes - 1e-3).bit_length()  # so that few grids need caching
    fractions, to_checks, weights = _grid(n, max(n, power_of_two), graded)
    samples = Q(sample_points(lo, hi, fractions))
    values = samples[:, :n].copy()
    series = cheb.interpolate(values)
    miss = (series @ to_checks - samples[:, n:]) * weights
    size = np.abs(values).max(axis=1)
    error = np.abs(miss).max(axis=1)
    return Panels(lo, hi, values, series, size, error)


@cache
def _grid(n: int, probes: int, graded: bool) -> tuple[Array, Array, Array]:
    """Fractions of a panel (n + checks,), the map (n, checks) from series, and their weights."""
    near_end = _GRADED if graded else _NEAR_END
    checks = np.concatenate([even_fractions(probes), near_end, 1 - near_end])
    weights = np.minimum(1, np.minimum(checks, 1 - checks) / _THIN)
    to_checks = np.ascontiguousarray(chebyshev.chebvander(2 * checks - 1, n - 1).T)
    return np.concatenate([(1 + cheb.nodes(n)) / 2, checks]), to_checks, weights
