"""Piecewise Chebyshev series, with all panels in one array.

Each panel has its own variable t in [-1, 1]. Coefficients run along the last axis, so a linear
operation is a product with a cached matrix on the right.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft

from ..ground import ULP, Array


@cache
def nodes(n: int) -> Array:
    """Chebyshev points of the first kind, ascending. They avoid the ends, where Q may jump."""
    return np.sin(np.pi * (2 * np.arange(n) + 1 - n) / (2 * n))


@cache
def to_coefficients(n: int) -> Array:
    matrix = fft.dct(np.eye(n)[::-1], axis=1) / n
    matrix[:, 0] /= 2
    return matrix


@cache
def to_values(n: int) -> Array:
    return np.ascontiguousarray(to_coefficients(n).T * np.where(np.arange(n), n / 2, n)[:, None])


@cache
def to_derivative(n: int) -> Array:
    return np.ascontiguousarray(chebyshev.chebder(np.eye(n, n + 1), axis=1))


@cache
def to_jet(n: int) -> Array:
    """Three matrices: to the values, the slopes and the curvatures at the nodes."""
    D, V = to_derivative(n), to_values(n)
    return np.stack([V, D @ V, D @ D @ V])


@cache
def to_integral(n: int) -> Array:
    """Integration from t = 0; the result has one more coefficient."""
    return np.ascontiguousarray(chebyshev.chebint(np.eye(n), axis=1))


@cache
def to_bulge(n: int) -> Array:
    """From f to w, where the integral of f is its chord plus (1 - t²) w.

    In this form a phase keeps its relative accuracy near both ends of a panel.
    """
    # T[k+2] - T[k] = -2 (1 - t²) U[k], and U[k] = T[k+1]' / (k + 1).
    k = np.arange(n + 1)
    gap = k[:, None] - 2 - k[:n]
    second_kind = to_derivative(n + 1)[1:, :n] / k[1:, None]
    return to_integral(n) @ (-2.0 * ((gap >= 0) & (gap % 2 == 0))) @ second_kind


@cache
def to_total(n: int) -> Array:
    """Integration over the whole panel."""
    return 2 * to_integral(n)[:, 1::2].sum(axis=1)


def coefficients(values: Array) -> Array:
    # Transforming the variation alone keeps rounding out of a nearly constant function.
    level = values[..., values.shape[-1] // 2, None]
    series = (values - level) @ to_coefficients(values.shape[-1])
    series[..., :1] += level
    return series


def derivative(series: Array) -> Array:
    return series @ to_derivative(series.shape[-1])


def jet(series: Array) -> Array:
    """Stack a series and its first two derivatives as rows, ready for `evaluate`."""
    slope = derivative(series)
    return np.stack([series, slope, derivative(slope)], axis=1)


def chop(series: Array, size: Array) -> Array:
    """Zero the tail that is only rounding noise on a function of this size.

    Left in, it would be multiplied by the fourth power of its degree in every iteration.
    """
    magnitude = np.abs(series)
    plateau = magnitude[..., -series.shape[-1] // 8 :].max(axis=-1, keepdims=True)
    noise = np.clip(3 * plateau, ULP / 4 * size, 1e-11 * size)
    return series * np.logical_or.accumulate((magnitude > noise)[..., ::-1], axis=-1)[..., ::-1]


def trim(series: Array) -> Array:
    """Drop the trailing coefficients that are zero on every panel."""
    used = np.flatnonzero(series.reshape(-1, series.shape[-1]).any(axis=0))
    return series[..., : max(used.max(initial=0) + 1, 2)]


def evaluate(series: Array, panel: Array, t: Array) -> Array:
    """Sum series[panel, row] at t, for each row. Returns (rows, points)."""
    n = series.shape[-1]
    if t.size < 100:  # the recurrence would spend its time in calls
        return np.einsum("prk,pk->rp", series[panel], np.cos(np.arccos(t)[:, None] * np.arange(n)))
    T, twice = np.empty((n, t.size)), 2 * t
    T[0], T[1] = 1, t
    for k in range(2, n):  # chebvander, without its temporary arrays
        np.multiply(twice, T[k - 1], out=T[k])
        T[k] -= T[k - 2]
    starts = [0, *np.flatnonzero(panel[1:] != panel[:-1]) + 1]
    if len(starts) > t.size / 30:
        return np.einsum("prk,kp->rp", series[panel], T)
    runs = zip(starts, [*starts[1:], t.size], strict=True)
    return np.hstack([series[panel[i]] @ T[:, i:j] for i, j in runs])


def in_blocks(function: Callable[..., Array], *points: Array) -> Array:
    """Apply a function of flat arrays in blocks that fit the cache, so memory stays linear."""
    size, block = points[0].size, 8192
    if size <= block:
        return function(*points)
    starts = range(0, size, block)
    return np.concatenate([function(*(x[i : i + block] for x in points)) for i in starts])


def locate(edges: Array, x: Array) -> Array:
    """The panel of each point; an inner edge belongs to the panel on its right."""
    return edges[1:-1].searchsorted(x, side="right")


@dataclass(frozen=True)
class Piecewise:
    edges: Array
    series: Array  # (panels, coefficients)

    @property
    def half(self) -> Array:
        return (self.edges[1:] - self.edges[:-1]) / 2

    def local(self, panel: Array, x: Array) -> tuple[Array, Array, Array]:
        """Return t, and also 1 + t and 1 - t free of cancellation."""
        lo, hi = self.edges[panel], self.edges[panel + 1]
        half = (hi - lo) / 2
        from_left, from_right = (x - lo) / half, (hi - x) / half
        return (from_left - from_right) / 2, from_left, from_right

    def points(self, t: Array) -> Array:
        """The x of each t on each panel."""
        lo, hi = self.edges[:-1, None], self.edges[1:, None]
        return np.clip((lo + hi) / 2 + (hi - lo) / 2 * t, lo, hi)

    def __call__(self, x: Array, panel: Array | None = None) -> Array:
        panel = locate(self.edges, x) if panel is None else panel
        return evaluate(self.series[:, None], panel, self.local(panel, x)[0])[0]
