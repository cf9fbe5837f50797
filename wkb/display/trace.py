"""Samples of a solution that give a truthful picture at every ε, at a fixed cost.

The picture is cut into columns a few pixels wide. A column that the wave crosses slowly is
sampled evenly, for a curve. A dense one, where a curve would alias, is sampled over one period,
for a band between the least and the greatest value.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..solution.evaluate import VALUE
from ..solution.green import log_abs, telling_points
from ..solution.solution import Solution
from ..spectrum.solutions import Solutions

_COLUMNS = 300
_PER_COLUMN = 26  # enough to find the crest of one period to 1%
_CROWDED = 1.6  # radians in a column at which the strokes of a curve merge
_STEADY = 0.03  # e-folds per radian; a wave that fades faster is over before it makes a band
_ZOOMS, _ZOOM_POINTS = 12, 9  # each zoom narrows fourfold, to 1e-7 of a column in all


class Trace(NamedTuple):
    """Values m * exp(log) at the points x, with one row for each column."""

    x: Array
    m: Array
    log: Array
    dense: Array

    @property
    def decades(self) -> Array:
        """log₁₀ of the values' size."""
        with np.errstate(divide="ignore"):
            return (np.log(np.abs(self.m)) + self.log) / np.log(10)


def trace(y: Solution, source: float | None = None) -> Trace:
    """Sample y, or G(x, source) if there is a source."""
    shown = plotted_range(y)
    edges = np.linspace(*shown, _COLUMNS + 1)
    width = edges[1] - edges[0]
    if source is not None:  # G may have a spike there, far narrower than a column
        edges = np.union1d(edges, source)
    x = np.linspace(edges[:-1], edges[1:], _PER_COLUMN, axis=1)
    rate = local_rate(y, x)
    steady = np.abs(rate.real) < _STEADY * np.abs(rate.imag)
    # The median, since beside a pole the rate is huge but turns no phase.
    wavenumber = np.where(steady, np.abs(rate.imag), 0)
    radians = width * np.median(wavenumber, axis=1)
    # Once there is a band it spreads, so that no thin strip of curve looks like a feature.
    dense = (radians > _CROWDED / 2) & (radians.max() > _CROWDED)
    if dense.any():
        slope = np.abs(rate[dense, -1] ** 2 - rate[dense, 0] ** 2) / width
        left, right = x[dense, 0], x[dense, -1]
        x[dense, 1:-1] = _tallest_period(y, shown, left, right, slope)
    return Trace(x, *scaled_values(y, x, source), dense)


def _tallest_period(
    y: Solution, shown: tuple[float, float], left: Array, right: Array, slope: Array
) -> Array:
    """Points over one period in each column, where |Q| is least and so the amplitude greatest."""
    rows = np.arange(left.size)
    for _ in range(_ZOOMS):
        x = np.linspace(left, right, _ZOOM_POINTS, axis=1)
        least = np.abs(local_rate(y, x)).argmin(axis=1)
        left = x[rows, np.maximum(least - 1, 0)]
        right = x[rows, np.minimum(least + 1, _ZOOM_POINTS - 1)]
    # At a turning point the rate vanishes, and the slope of Q/ε² sets the width of Airy's crest.
    wavenumber = np.maximum(np.abs(local_rate(y, left)), np.cbrt(slope))
    a, b = shown
    period = 2 * np.pi / np.maximum(wavenumber, 2 * np.pi / (b - a))
    start = np.clip(left - period / 2, a, b - period)
    return np.linspace(start, start + period, _PER_COLUMN - 2, axis=1).clip(a, b)


# What the pictures need of a `Solution` beyond its public members.

_LOG_OF_ZERO = -1e299  # the solver keeps its logarithms finite: below this they mean -inf
_VISIBLE = 1e-3  # of the largest value: less than a pixel
_FADED = 30  # e-folds, by the end of the mesh
_RADIANS = 30  # five waves


def plotted_range(y: Solution) -> tuple[float, float]:
    """The interval; but toward an infinite end, only as far as there is something to see."""
    a, b = y.interval
    if np.isfinite(b - a):
        return a, b
    x = telling_points(y._pair)
    size = log_abs(y._fit.probe, x)
    Q = y._pair.Q(x)
    visible = x[size > size.max() + np.log(_VISIBLE)]
    ends = [a, b]
    for side, outward in ((0, -1), (-1, 1)):
        if np.isfinite(ends[side]):
            continue
        ends[side] = visible[side]
        if size[side] > size.max() - _FADED:  # it lingers: show a few waves past Q's features
            change = np.abs(Q - Q[side])
            featured = x[change > _VISIBLE * change.max()] if change.any() else x[::outward][:1]
            waves = _RADIANS / y._pair.wavenumber(x[[side]])[0]
            ends[side] = outward * min(outward * visible[side], outward * featured[side] + waves)
    return float(ends[0]), float(ends[1])


def panel_edges(y: Solution) -> Array:
    return y._pair.Q.edges


def potential(y: Solution, x: Array) -> Array:
    return y._pair.Q(_on_mesh(y, x)).reshape(x.shape)


def turning_energy(s: Solutions, x: Array) -> Array:
    """V/weight: the energy at which x is a turning point."""
    assert s._solver is not None and s._solver.coefficients.weight is not None
    V = s._solver.coefficients.Q.piecewise()
    weight = s._solver.coefficients.weight.piecewise()
    x = x.clip(V.lo[0], V.hi[-1])
    return V(x) / np.maximum(weight(x), np.finfo(float).tiny ** 0.5)


def local_rate(y: Solution, x: Array) -> Array:
    """√(Q/ε² + p²/4): e-folds per unit of x in its real part, and radians in its imaginary part."""
    damping = y._pair.damping
    p = 0 if damping is None else damping(_on_mesh(y, x)).reshape(x.shape)
    return np.sqrt(potential(y, x) / y.eps**2 + p**2 / 4 + 0j)


def _on_mesh(y: Solution, x: Array) -> Array:
    return x.ravel().clip(y._pair.Q.lo[0], y._pair.Q.hi[-1])


def scaled_values(y: Solution, x: Array, source: float | None) -> tuple[Array, Array]:
    """Return (m, log) such that m * exp(log) is y(x), or G(x, source) if there is a source."""
    if source is None:
        m, log = y._scaled(VALUE, x.ravel())
    else:
        m, log = y._green(x.ravel(), np.full(x.size, source))
    return m.reshape(x.shape), np.where(log > _LOG_OF_ZERO, log, -np.inf).reshape(x.shape)
