"""Singular points and noise, as sixth differences show them.

Where Q is not smooth, sixth differences tell more. On a smooth Q they shrink like the sixth power
of the step, and are soon lost in rounding. Beside a term like |x - c|^p they shrink only like the
power p. Zooming in on the largest is the edge detection of Pachón, Platte and Trefethen (IMA J.
Numer. Anal. 30, 2010).

Arrays are flat, with an entry for each panel or point.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..arrays import ULP, Array
from ..problem.potential import Potential
from .sample import ODD, sample_points

_ORDER = 6
_STEPS, _ZOOMS = 32, 24  # each zoom narrows the window by 32/6, in all to the last bit
_VISIBLE = 12 * ULP  # a difference above this, relative to Q, is more than rounding
_OWN_ROUNDING = 6  # Q's values weigh this much more than x, or noise would lead a zoom astray
_PINNED = 1e-6  # of the panel: a smooth Q would not have led the zoom this far
# Two odd tenths of a panel, in which to test for noise.
_WINDOWS = np.array([0.2113, 0.3071, 0.6619, 0.7577])

_HALVINGS = 120  # of the step, from the whole interval to far below rounding
_CLEAR = 1e4  # a difference this far above rounding and noise gives an exponent to three digits
_NOISE_SHARE = 10  # the noise of a series is about this many times that of one value
_RUN = 4  # so many of the finest clear steps must show the same exponent,
_SPREAD, _MOST = 0.1, 5  # to within this; and not nearly 6, as on a smooth Q


class _Windows(NamedTuple):
    left: Array
    right: Array
    rough: Array  # whether each still was, at the last zoom


@cache
def _stencil() -> tuple[Array, Array]:
    """Uneven fractions of a window, with which no ripple keeps step; and their differences."""
    steps = np.arange(_STEPS + 1)
    jitter = np.sin(steps**2.0) / 4 * (steps < _STEPS)
    fractions = (steps + jitter) / _STEPS
    matrix = np.eye(_STEPS + 1)
    for order in range(1, _ORDER + 1):
        matrix = np.diff(matrix) / (fractions[order:] - fractions[:-order])
    as_if_even = 2**_ORDER / np.abs(matrix).sum(axis=0)
    return fractions, matrix * as_if_even


def _zoom(Q: Potential, lo: Array, hi: Array, times: int, floor: Array) -> _Windows:
    """Close in on the largest difference in each window, while it is above `floor`, or rounding."""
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
        rows = np.arange(active.size)
        start = differences.argmax(axis=1)  # of the stencil with the largest
        if floor.any():
            least = floor[active]
        else:
            least = _VISIBLE * _rounded_size(values, x[:, 0], width, _OWN_ROUNDING)
        seen = differences[rows, start] > least
        active, rows, start = active[seen], rows[seen], start[seen]
        left[active], right[active] = x[rows, start], x[rows, start + _ORDER]
        if not active.size:
            break
    return _Windows(left, right, np.bincount(active, minlength=lo.size) > 0)


def is_noise(Q: Potential, lo: Array, hi: Array, size: Array, zooms: int) -> Array:
    """Whether Q is this rough all over each panel, and stays so under the lens.

    A kink or a jump is in one place only, and a ripple looks smooth from close enough.
    """
    left, right = sample_points(lo, hi, _WINDOWS).reshape(-1, 2).T
    rough = _zoom(Q, left, right, zooms, size.repeat(2)).rough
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
    widths_from_zero = np.abs(x) / np.maximum(width, 1e-300)
    return own * np.abs(values).max(axis=-1) + change * widths_from_zero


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
        stencils = side * steps[:, None] * np.arange(1, _ORDER + 2)
        x = points[:, None, None] + stencils
        inside = ((a < x) & (x < b)).all(axis=2)
        usable = inside & (steps > _CLEAR * ULP * np.abs(points[:, None]))
        values = np.zeros_like(x)
        values[usable] = Q(x[usable]) if usable.any() else 0
        differences = np.abs(np.diff(values, _ORDER))[..., 0]
        floor = ULP * _rounded_size(values, points[:, None], steps) + noise / _NOISE_SHARE
        for i, clear in enumerate(differences > _CLEAR * floor):
            exponents[i] = min(exponents[i], _exponent(differences[i, clear][-_RUN:]))
    return exponents


def _exponent(differences: Array) -> float:
    """The power of the step, from differences at successive halvings; inf if there is none."""
    if differences.size < _RUN:
        return np.inf
    powers = np.log2(differences[:-1] / differences[1:])
    return powers.mean() if np.ptp(powers) < _SPREAD and powers.mean() < _MOST else np.inf
