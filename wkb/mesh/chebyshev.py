"""Piecewise Chebyshev series, with all panels in one array.

Each panel has its own variable t in [-1, 1], and on it f = Σ aₖTₖ(t), with Tₖ(cos θ) = cos kθ. The
n coefficients come from the values at the n zeros of Tₙ by a discrete cosine transform. Integrals
are taken term by term, with ∫Tₖ = (Tₖ₊₁/(k + 1) - Tₖ₋₁/(k - 1))/2, as by Clenshaw and Curtis
(Numer. Math. 2, 1960). On these nodes that gives Fejér's first rule.

Values and series are (..., n). So a linear operation is a product with a cached matrix on the
right, and each `to_…(n)` is such a matrix: (n, n), unless it says otherwise.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft

from ..arrays import ULP, Array

_FEW_POINTS = 100  # for fewer, the recurrence for T would spend its time in calls
_LONG_RUN = 30  # points in a row on one panel that repay a matrix product of their own
_BLOCK = 8192  # points whose Chebyshev polynomials fit the cache
_TAIL = 8  # the last eighth of a series shows its noise;
_ABOVE_TAIL = 3  # some of the rest of the noise will reach this many times as high


@cache
def nodes(n: int) -> Array:
    """Chebyshev points of the first kind, ascending. They avoid the ends, where Q may jump."""
    return np.sin(np.pi * (2 * np.arange(n) + 1 - n) / (2 * n))


@cache
def to_series(n: int) -> Array:
    matrix = fft.dct(np.eye(n)[::-1], axis=1) / n
    matrix[:, 0] /= 2
    return matrix


@cache
def to_values(n: int) -> Array:
    norms = np.where(np.arange(n), n / 2, n)  # Σ Tₖ² over the nodes
    return np.ascontiguousarray(to_series(n).T * norms[:, None])


@cache
def to_derivative(n: int) -> Array:
    return np.ascontiguousarray(chebyshev.chebder(np.eye(n, n + 1), axis=1))


@cache
def to_jet(n: int) -> Array:
    """(3, n, n): to the values, the slopes and the curvatures at the nodes."""
    D, V = to_derivative(n), to_values(n)
    return np.stack([V, D @ V, D @ D @ V])


@cache
def to_integral(n: int) -> Array:
    """(n, n + 1): integration from t = 0."""
    return np.ascontiguousarray(chebyshev.chebint(np.eye(n), axis=1))


@cache
def to_bulge(n: int) -> Array:
    """From f to w, where the integral of f is its chord plus (1 - t²) w.

    In this form a phase keeps its relative accuracy near both ends of a panel.
    """
    # T[k+2] - T[k] = -2 (1 - t²) U[k], and U[k] = T[k+1]' / (k + 1).
    k = np.arange(n + 1)
    offset = k[:, None] - 2 - k[:n]
    second_kind = to_derivative(n + 1)[1:, :n] / k[1:, None]
    telescoped = -2.0 * ((offset >= 0) & (offset % 2 == 0))
    return to_integral(n) @ telescoped @ second_kind


@cache
def to_total(n: int) -> Array:
    """(n,): integration over the whole panel."""
    return 2 * to_integral(n)[:, 1::2].sum(axis=1)


@cache
def quadrature(n: int) -> Array:
    """(n,): the weights of the nodes in an integral over the whole panel."""
    return to_series(n) @ to_total(n)


@cache
def to_slope_series(n: int) -> Array:
    """From the values at the nodes to the series of the derivative."""
    return to_series(n) @ to_derivative(n)


@cache
def to_ends(n: int) -> Array:
    """(n, 2): to the values at t = -1 and t = 1."""
    return np.stack([(-1.0) ** np.arange(n), np.ones(n)], axis=1)


@cache
def to_parts(n: int, parts: int) -> Array:
    """(n, parts·n): to the series on each of so many equal parts of the panel, side by side."""
    times_x = (np.eye(n, k=1) + np.eye(n, k=-1)) / 2
    times_x[0, 1] = 1
    blocks = []
    for middle in (2 * np.arange(parts) + 1) / parts - 1:
        # The three-term recurrence keeps even the smallest entries right to their last digits.
        times_t = middle * np.eye(n) + times_x / parts
        T = [np.eye(n)[0], times_t[0]]
        while len(T) < n:
            T.append(2 * T[-1] @ times_t - T[-2])
        blocks.append(np.array(T))
    return np.hstack(blocks)


def interpolate(values: Array) -> Array:
    # Transforming the variation alone keeps rounding out of a nearly constant function.
    middle = values[..., values.shape[-1] // 2, None]
    series = (values - middle) @ to_series(values.shape[-1])
    series[..., :1] += middle
    return series


def derivative(series: Array) -> Array:
    return series @ to_derivative(series.shape[-1])


def jet(series: Array) -> Array:
    """(panels, 3, n): each series and its first two derivatives, ready for `evaluate`."""
    slope = derivative(series)
    return np.stack([series, slope, derivative(slope)], axis=1)


def chop(series: Array, size: Array) -> Array:
    """Zero the tail that is only noise on a function of this size.

    Left in, it would be multiplied by the fourth power of its degree in every iteration. The idea
    of a plateau is Aurentz and Trefethen's (ACM Trans. Math. Softw. 43, 2017). `size` is (..., 1).
    """
    magnitude = np.abs(series)
    tail = magnitude[..., -series.shape[-1] // _TAIL :]
    plateau = _ABOVE_TAIL * tail.max(axis=-1, keepdims=True)
    noise = np.maximum(plateau, ULP / 4 * size)
    from_the_tail = (magnitude > noise)[..., ::-1]
    return series * np.logical_or.accumulate(from_the_tail, axis=-1)[..., ::-1]


def trim(series: Array) -> Array:
    """Drop the trailing coefficients that are zero on every panel."""
    used = np.flatnonzero(series.reshape(-1, series.shape[-1]).any(axis=0))
    return series[..., : max(used.max(initial=0) + 1, 2)]


def evaluate(series: Array, panel: Array, t: Array) -> Array:
    """Sum series (panels, rows, n) at points that each have a panel and a t: (rows, points)."""
    n = series.shape[-1]
    if t.size < _FEW_POINTS:
        T = np.cos(np.arccos(t)[:, None] * np.arange(n))
        return np.einsum("prk,pk->rp", series[panel], T)
    T = np.empty((n, t.size))
    T[0] = 1
    T[1] = t
    twice = 2 * t
    for k in range(2, n):  # chebvander, without its temporary arrays
        np.multiply(twice, T[k - 1], out=T[k])
        T[k] -= T[k - 2]
    starts = [0, *np.flatnonzero(panel[1:] != panel[:-1]) + 1]
    if len(starts) > t.size / _LONG_RUN:
        return np.einsum("prk,kp->rp", series[panel], T)
    runs = zip(starts, [*starts[1:], t.size], strict=True)
    return np.hstack([series[panel[i]] @ T[:, i:j] for i, j in runs])


def in_blocks(function: Callable[..., Array], *points: Array) -> Array:
    """Apply a function of flat arrays in blocks that fit the cache, so memory stays linear."""
    size = points[0].size
    if size <= _BLOCK:
        return function(*points)
    starts = range(0, size, _BLOCK)
    return np.concatenate([function(*(x[i : i + _BLOCK] for x in points)) for i in starts])


@dataclass(frozen=True)
class Piecewise:
    """A series on each panel [lo, hi]."""

    lo: Array
    hi: Array
    series: Array  # (panels, coefficients)

    @cached_property
    def half(self) -> Array:
        return (self.hi - self.lo) / 2

    @property
    def edges(self) -> Array:
        return np.append(self.lo, self.hi[-1])

    def trimmed(self) -> "Piecewise":
        return Piecewise(self.lo, self.hi, trim(self.series))

    def locate(self, x: Array) -> Array:
        """The panel of each point; an inner edge belongs to the panel on its right."""
        return self.lo[1:].searchsorted(x, side="right")

    def local(self, panel: Array, x: Array) -> tuple[Array, Array, Array]:
        """For flat points in these panels: t, and also 1 + t and 1 - t free of cancellation."""
        half = self.half[panel]
        from_left = (x - self.lo[panel]) / half
        from_right = (self.hi[panel] - x) / half
        return (from_left - from_right) / 2, from_left, from_right

    def points(self, t: Array) -> Array:
        """(panels, points): the x of each t on each panel."""
        lo, hi = self.lo[:, None], self.hi[:, None]
        return np.clip((lo + hi) / 2 + (hi - lo) / 2 * t, lo, hi)

    def __call__(self, x: Array, panel: Array | None = None) -> Array:
        panel = self.locate(x) if panel is None else panel
        return evaluate(self.series[:, None], panel, self.local(panel, x)[0])[0]
