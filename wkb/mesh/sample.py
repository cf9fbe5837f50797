"""Sampling Q on panels: at the nodes to interpolate it, and between them to check that.

The series of degree n - 1 interpolates Q at n Chebyshev nodes. Its interpolation error is measured,
not inferred from the last terms as Chebfun does: a feature that falls between the nodes would leave
no trace in those.

Where Q is not smooth, sixth differences tell more. On a smooth Q they shrink like the sixth power
of the step, and are soon lost in rounding. Beside a term like |x - c|^p they shrink only like the
power p. Zooming in on the largest is the edge detection of Pachón, Platte and Trefethen: see
`refine`.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..ground import ULP, Array, stacked, take
from ..problem.potential import Potential
from . import chebyshev as cheb

PROBES = 2048  # Q is checked at least this often across a finite interval
ODD = 0.4871  # misses the round numbers at which formulas like sin(x)/x are undefined

# Every panel is also checked at these fractions of its width from each end, where a jump or a
# kink may hide. People put features near 0 and near the ends of the interval, however long
# it is, so the panels there get 12 checks to a decade.
_NEAR_END = 10.0 ** -np.array([3, 4, 5, 6, 7, 8, 10, 12, 14, 16])
_GRADED = 10.0 ** -np.arange(2, 16.01, 1 / 12)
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

    def piecewise(self) -> cheb.Piecewise:
        return cheb.Piecewise(self.lo, self.hi, self.series)

    def nodes(self) -> Array:
        """(panels, nodes): the x of each value."""
        return sample_points(self.lo, self.hi, (1 + cheb.nodes(self.series.shape[1])) / 2)

    def slivers(self, edges: Array) -> Array:
        """Which panels close in on a singularity: too narrow to matter, and never resolved.

        Narrow is beside the first panel that held it, between these `edges`, or beside |x|.
        """
        if not np.count_nonzero(unresolved := self.error > _SLIVER * self.size):
            return unresolved
        first = np.diff(edges)[edges[1:-1].searchsorted(self.lo, "right")]
        length = np.maximum(first, np.minimum(np.abs(self.lo), edges[-1] - edges[0]))
        return (self.hi - self.lo < _SLIVER * length) & unresolved


def joined(groups: list[Panels]) -> Panels:
    """Several groups of panels as one, from left to right."""
    return take(whole := stacked(groups), whole.lo.argsort()) if groups[1:] else groups[0]


def even_fractions(count: int) -> Array:
    return (np.arange(count) + ODD) / count


def sample_points(lo: Array, hi: Array, fractions: Array) -> Array:
    """(panels, fractions): points that stay four roundings clear of the ends, where Q may jump."""
    width = hi - lo
    first = lo + np.minimum(4 * ULP * np.abs(lo), width / 2)
    last = hi - np.minimum(4 * ULP * np.abs(hi), width / 2)
    x = width[:, None] * fractions
    x += lo[:, None]
    return np.minimum(np.maximum(x, first[:, None], out=x), last[:, None], out=x)


def sample(Q: Potential, lo: Array, hi: Array, n: int) -> Panels:
    """Interpolate Q at n nodes of each panel [lo, hi], and measure the error."""
    a, b = Q.interval
    probes = (hi - lo) * (PROBES / (b - a))  # none toward infinity, where `truncation` has looked
    if lo.size <= _FEW and b - a < np.inf:
        return _sample(Q, lo, hi, n, probes.max(), True)
    from_zero = np.maximum(np.maximum(lo, -hi), 0)
    near, wide = np.abs([lo - a, b - hi, from_zero]).min(axis=0) < (hi - lo) / 4, probes > n
    groups = [at for at in (near, ~near & wide, ~near & ~wide) if at.any()]
    return joined([_sample(Q, lo[at], hi[at], n, probes[at].max(), at is near) for at in groups])


def _sample(Q: Potential, lo: Array, hi: Array, n: int, probes: float, graded: bool) -> Panels:
    power_of_two = 1 << int(probes - 1e-3).bit_length()  # so that few grids need caching
    fractions, to_checks, weights = _grid(n, max(n, power_of_two), graded)
    samples = Q(sample_points(lo, hi, fractions))
    values = samples[:, :n].copy()
    series = cheb.interpolate(values)
    miss = (series @ to_checks - samples[:, n:]) * weights
    return Panels(lo, hi, values, series, np.abs(values).max(axis=1), np.abs(miss).max(axis=1))


@cache
def _grid(n: int, probes: int, graded: bool) -> tuple[Array, Array, Array]:
    """Fractions of a panel (n + checks,), the map (n, checks) from series, and their weights."""
    near_end = _GRADED if graded else _NEAR_END
    checks = np.concatenate([even_fractions(probes), near_end, 1 - near_end])
    weights = np.minimum(1, np.minimum(checks, 1 - checks) / _THIN)
    to_checks = np.ascontiguousarray(chebyshev.chebvander(2 * checks - 1, n - 1).T)
    return np.concatenate([(1 + cheb.nodes(n)) / 2, checks]), to_checks, weights


# Singular points, and noise. Arrays are flat, with an entry for each panel or point.

_ORDER = 6
_STEPS, _ZOOMS = 32, 24  # each zoom narrows the window by 32/6, in all to the last bit
_VISIBLE = 12 * ULP  # a difference above this, relative to Q, is more than rounding
_OWN_ROUNDING = 6  # Q's values weigh this much more than x, or noise would lead a zoom astray
_PINNED = 1e-6  # of the panel: a smooth Q would not have led the zoom this far
# Two odd tenths of a panel, in which to test for noise.
_WINDOWS = np.array([0.2113, 0.3071, 0.6619, 0.7577])

_HALVINGS = 120  # of the step, from the whole interval to far below rounding
_CLEAR = 1e4  # a difference this far above rounding and noise gives an exponent to three digits
_RUN = 4  # so many of the finest clear steps must show the same exponent,
_SPREAD, _MOST = 0.1, 5  # to within this; and not nearly 6, as on a smooth Q


@cache
def _stencil() -> tuple[Array, Array]:
    """Uneven fractions of a window, with which no ripple keeps step; and their differences."""
    steps = np.arange(_STEPS + 1)
    fractions = (steps + np.sin(steps**2.0) / 4 * (steps < _STEPS)) / _STEPS
    matrix = np.eye(_STEPS + 1)
    for order in range(1, _ORDER + 1):
        matrix = np.diff(matrix) / (fractions[order:] - fractions[:-order])
    return fractions, matrix * (2**_ORDER / np.abs(matrix).sum(axis=0))


def _zoom(Q: Potential, lo: Array, hi: Array, times: int, floor: Array) -> tuple[Array, ...]:
    """Close in on the largest difference in each window, while it is above `floor`, or rounding.

    Return the last windows, and whether each was still rough at the end.
    """
    left, right = lo.copy(), hi.copy()
    fractions, to_differences = _stencil()
    first, last = sample_points(lo, hi, np.array([ULP / 2, 1])).T
    active = np.arange(lo.size)
    for _ in range(times):
        width = (right - left)[active]
        x = left[active, None] + width[:, None] * fractions
        x = np.clip(x, first[active, None], last[active, None])
        values = Q(x)
        differences = np.abs((values - values[:, :1]) @ to_differences)
        rows, start = np.arange(active.size), differences.argmax(axis=1)
        if floor.any():
            least = floor[active]
        else:
            least = _VISIBLE * _rounded_size(values, x[:, 0], width, _OWN_ROUNDING)
        seen = differences[rows, start] > least
        active, rows, start = active[seen], rows[seen], start[seen]
        left[active], right[active] = x[rows, start], x[rows, start + _ORDER]
        if not active.size:
            break
    return left, right, np.bincount(active, minlength=lo.size) > 0


def is_noise(Q: Potential, lo: Array, hi: Array, size: Array, zooms: int) -> Array:
    """Whether Q is this rough all over each panel, and stays so under the lens.

    A kink or a jump is in one place only, and a ripple looks smooth from close enough.
    """
    windows = sample_points(lo, hi, _WINDOWS).reshape(-1, 2)
    rough = _zoom(Q, windows[:, 0], windows[:, 1], zooms, size.repeat(2))[2]
    return rough[::2] & rough[1::2]


def roughest_points(Q: Potential, lo: Array, hi: Array) -> tuple[Array, Array]:
    """A point to cut each panel at, and whether it is a jump, a kink or a cusp, pinned down."""
    left, right, _ = _zoom(Q, lo, hi, _ZOOMS, np.zeros(lo.size))
    points = np.array([_simplest(*window) for window in zip(left, right, strict=True)])
    width, window = hi - lo, right - left
    inside = np.minimum(points - lo, hi - points) > 2 * window
    return np.where(inside, points, lo + width / 2), inside & (window < _PINNED * width)


def _rounded_size(values: Array, x: Array, width: Array, own: float = 1) -> Array:
    """|Q| + |x Q′| on each row: rounding x moves Q too, so a jump is followed to the last bit."""
    change = np.abs(values - values[..., :1]).max(axis=-1)
    return own * np.abs(values).max(axis=-1) + change * (np.abs(x) / np.maximum(width, 1e-300))


def _simplest(left: float, right: float) -> float:
    """People put their kinks at short decimals, so prefer one if the window holds it."""
    middle = (left + right) / 2
    slack = 2 * ULP * abs(middle)
    candidates = (0.0, float(f"{middle:.7g}"))
    return next((c for c in candidates if left - slack <= c <= right + slack), middle)


def singular_exponents(
    Q: Potential, domain: tuple[float, float], noise: float, points: Array
) -> Array:
    """The p for which Q has a term like |x - point|^p; inf where each side is smooth."""
    a, b = domain
    exponents = np.full(points.size, np.inf)
    steps = ODD * (b - a) / 2.0 ** np.arange(_HALVINGS)
    for side in (-1, 1):
        x = points[:, None, None] + side * steps[:, None] * np.arange(1, _ORDER + 2)
        usable = ((a < x) & (x < b)).all(axis=2) & (steps > _CLEAR * ULP * np.abs(points[:, None]))
        values = np.zeros_like(x)
        values[usable] = Q(x[usable]) if usable.any() else 0
        differences = np.abs(np.diff(values, _ORDER))[..., 0]
        floor = ULP * _rounded_size(values, points[:, None], steps) + noise / 10
        for i, clear in enumerate(differences > _CLEAR * floor):
            last = np.flatnonzero(clear)[-_RUN:]
            if last.size == _RUN:
                powers = np.log2(differences[i, last[:-1]] / differences[i, last[1:]])
                if np.ptp(powers) < _SPREAD and powers.mean() < _MOST:
                    exponents[i] = min(exponents[i], powers.mean())
    return exponents
