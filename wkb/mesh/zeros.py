"""The points where Q - energy changes sign. We call that difference the height.

As in Chebfun, a series on each panel isolates the zeros, and they are then polished on Q itself.
The series is read by subdivision, and not by eigenvalues:

1. Cut each panel into parts. On a part, Σ aₖTₖ is within Σ|aₖ|, k > 0, of a₀; and so is its slope
   of the slope's first term. If the height or its slope keeps one sign, the part hides nothing.
2. Split any other panel, for as long as its series has digits to spare. So the scale of Q beside
   two zeros tells them apart, however long the interval is.
3. Read Q at the edges of the parts and at their extrema. A sign counts if it beats the noise.
4. Zoom in between each two neighbours of unlike sign.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import ULP, Array
from ..problem.potential import Potential
from . import chebyshev as cheb
from .coefficients import NODES
from .refine import EVENLY, KEEP, ROUNDING, Refinement
from .sample import Panels, sample_points

_SHORT_WAVES = 1e-50  # an ε at which Q matters however small it is, in any units
_UNDERFLOWED = 1e-280  # a height that stands for 0
_PARTS = 16
_IN_A_SLOPE = 100  # times the noise: by Markov's inequality, that of a part's slope is less
_SPARE = 1e6  # times the noise: a height that is no larger is a parabola on each part
_QUIET = 1e-10  # of |Q|: if its noise is louder, the next panels could hold nothing else
_NARROWEST = 1e-30  # of a length: near 0 the doubles never run out, so we must stop
_WINDOW = np.arange(1, 32) / 32  # the samples of a zoom
_MOST_ZOOMS = 24  # 11 reach the last bit, unless the zero is at 0 or very near it


class Zeros(NamedTuple):
    crossings: Array  # from left to right; a jump across the energy is one
    first_sign: int  # of the height, left of them all; 0 if it is 0 everywhere
    at_ends: Array  # (2,): whether the height sets off from 0 at each end
    cuts: Array  # the edges of the panels, the crossings, and the dips of |height| between


def find_zeros(Q: Potential, edges: Array, energy: float = 0) -> Zeros:
    """Search from the first of these sorted edges to the last."""
    Q = replace(Q, eps=_SHORT_WAVES)

    def height(x: Array) -> Array:
        return Q(x) - energy

    verdict = partial(_verdict, height, energy, _NARROWEST * np.diff(edges).min())
    panels = Refinement(Q, NODES, ways=8, verdict=verdict)(edges)
    edges = panels.piecewise().edges

    x = points_on_parts(panels)
    heights = height(x)
    is_sure = np.abs(heights) > _noise(panels, energy)
    x, heights = x[is_sure], heights[is_sure]
    signs = np.sign(heights)
    k = np.flatnonzero(np.diff(signs))
    lo, hi = close_in(lambda x: height(x) * signs[k, None] <= 0, x[k], x[k + 1])
    crossings = np.minimum(hi, edges[edges.searchsorted(lo)])  # prefer an edge, such as 0
    at_ends = ~is_sure.flat[[0, -1]] & is_sure.flat[[1, -2]]
    is_dip = np.diff(np.sign(np.diff(heights))) * signs[1:-1] > 1
    cuts = np.unique(np.r_[edges, crossings, x[1:-1][is_dip]])
    return Zeros(crossings, int(signs[:1].sum()), at_ends, cuts)


def rounding_of(energy: float) -> float:
    """A height that is no larger than this may be 0."""
    return 2 * ULP * abs(energy) + _UNDERFLOWED


def points_on_parts(panels: Panels) -> Array:
    """(panels, points), ascending: the edges of the parts, and the extremum or middle of each."""
    vertex = _on_parts(panels, _vertex)
    starts = np.arange(_PARTS) + 0 * vertex
    fractions = np.dstack([starts, starts + (1 + vertex) / 2]).reshape(-1, 2 * _PARTS) / _PARTS
    return _inside(panels, np.pad(fractions, ((0, 0), (0, 1)), constant_values=1))


def close_in(is_past: Callable[[Array], Array], start: Array, stop: Array) -> tuple[Array, Array]:
    """Shrink each bracket to the last bit, round the first place from which `is_past` holds.

    That is given a row of points for each bracket. It is taken to hold at `stop`.
    """
    rows = np.arange(start.size)
    for _ in range(_MOST_ZOOMS):
        if (np.abs(stop - start) <= ULP * np.abs(start)).all():
            break
        inner = start[:, None] + np.outer(stop - start, _WINDOW)
        k = np.c_[is_past(inner), np.ones(rows.size)].argmax(axis=1)
        x = np.c_[start, inner, stop]
        start, stop = x[rows, k], x[rows, k + 1]
    return start, stop


def _verdict(height: Callable, energy: float, narrowest: float, panels: Panels) -> Array:
    """Steps 1 and 2."""
    if not panels.lo.size:
        return np.empty(0)
    noise = _noise(panels, energy)
    is_clear = _on_parts(panels, partial(_least_size, shift=energy)) > noise
    is_monotonic = _on_parts(panels, _least_slope) > _IN_A_SLOPE * noise
    hides_nothing = (is_clear | is_monotonic).all(axis=1)

    # The tip of a kink may cross the energy by less than the series can show.
    heights = height(_inside(panels, np.array([0, 1, 1 / _PARTS, 1 - 1 / _PARTS])))
    at_edges, beside = heights[:, :2], heights[:, 2:]
    has_faint_tip = ((np.abs(at_edges) <= noise) & (at_edges * np.sign(beside) < 0)).any(axis=1)

    has_digits = (np.abs(panels.values - energy) > _SPARE * noise).any(axis=1)
    has_digits &= panels.error < _QUIET * panels.size
    may_split = has_digits & (panels.width > narrowest)
    return np.where(may_split & (has_faint_tip | ~hides_nothing), EVENLY, KEEP)


def _noise(panels: Panels, energy: float) -> Array:
    """(panels, 1): from Q's own rounding, and from that of x."""
    from_x = ROUNDING * np.ptp(panels.values, axis=1) * (panels.reach / panels.width)
    return (2 * panels.error + from_x + rounding_of(energy))[:, None]


def _on_parts(panels: Panels, measure: Callable[[Array], Array]) -> Array:
    """(panels, parts): a measure of the series on each part."""

    def on_some(k: Array) -> Array:
        parts = panels.series[k] @ cheb.to_parts(NODES, _PARTS)
        return measure(parts.reshape(-1, NODES)).reshape(-1, _PARTS)

    return cheb.in_blocks(on_some, np.arange(panels.lo.size))


def _least_size(series: Array, shift: float = 0) -> Array:
    """A lower bound on |series - shift|. It is negative if that may vanish."""
    return np.abs(series[:, 0] - shift) - np.abs(series[:, 1:]).sum(axis=1)


def _least_slope(series: Array) -> Array:
    return _least_size(cheb.derivative(series))


@np.errstate(all="ignore")
def _vertex(series: Array) -> Array:
    """The t at which a₁T₁ + a₂T₂ is stationary; or 0, if that is outside the part."""
    t = -series[:, 1] / (4 * series[:, 2])
    return np.where(np.abs(t) < 1, t, 0)


def _inside(panels: Panels, fractions: Array) -> Array:
    """These fractions of each panel, just clear of its edges, where Q may jump."""
    x = sample_points(panels.lo, panels.hi, fractions)
    clearance = _NARROWEST * panels.width
    return x.clip((panels.lo + clearance)[:, None], (panels.hi - clearance)[:, None])
