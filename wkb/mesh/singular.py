"""Finding the points where Q is not smooth, and telling how rough they are."""

import numpy as np

from ..ground import ULP, Array
from ..problem.potential import Potential

_ODD = 0.4871  # misses the round numbers at which formulas like sin(x)/x are undefined


def even_fractions(count: int) -> Array:
    return (np.arange(count) + _ODD) / count


def sample_points(lo: Array, hi: Array, fractions: Array) -> Array:
    """Points of each panel, a few roundings clear of its ends, where Q may jump."""
    lo, hi = lo[:, None], hi[:, None]
    width = hi - lo
    x = lo + width * fractions
    np.maximum(x, lo + np.minimum(4 * ULP * np.abs(lo), width / 2), out=x)
    return np.minimum(x, hi - np.minimum(4 * ULP * np.abs(hi), width / 2), out=x)


def roughest_points(Q: Potential, lo: Array, hi: Array) -> Array:
    """Zoom in on the largest sixth difference in each panel, until it is only rounding.

    That pins down a jump, a kink or a cusp. A panel that is roughest at one of its ends gets
    the point an eighth of the way in, so that cutting there grades the panels toward the end.
    """
    left, right = lo.copy(), hi.copy()
    fractions = np.clip(np.linspace(0, 1, 33), ULP / 2, 1)
    active = np.arange(lo.size)
    for _ in range(24):  # each pass zooms by 32/6
        x = left[active, None] + (right - left)[active, None] * fractions
        x = np.clip(x, *sample_points(lo[active], hi[active], fractions[[0, -1]]).T[..., None])
        values = Q(x)
        differences = np.abs(np.diff(values, 6))
        rows, start = np.arange(active.size), differences.argmax(axis=1)
        # Rounding x moves Q too, by |x Q'| ulps; so a jump is followed down to the last bit.
        size = np.abs(values).max(axis=1) + np.ptp(values, axis=1) * (
            np.abs(x[:, 0]) / (x[:, -1] - x[:, 0] + 1e-300)
        )
        seen = differences[rows, start] > 12 * ULP * size
        active, rows, start = active[seen], rows[seen], start[seen]
        left[active], right[active] = x[rows, start], x[rows, start + 6]
        if not active.size:
            break
    points = np.array([_simplest(*window) for window in zip(left, right, strict=True)])
    clear = np.minimum(points - lo, hi - points) > np.maximum(
        2 * (right - left), np.maximum(64 * ULP * np.abs(points), 4 * ULP * (hi - lo))
    )
    return np.where(clear, points, np.clip(points, lo + (hi - lo) / 8, hi - (hi - lo) / 8))


def _simplest(left: float, right: float) -> float:
    """People put their kinks at short decimals, so prefer one if the window holds it."""
    middle = (left + right) / 2
    slack = 2 * ULP * abs(middle)
    candidates = (0.0, float(f"{middle:.7g}"))
    return next((c for c in candidates if left - slack <= c <= right + slack), middle)


def singular_exponents(Q: Potential, noise: float, points: Array) -> Array:
    """The p for which Q has a term like |x - point|^p; inf where each side is smooth.

    On a smooth side, sixth differences shrink like the sixth power of the step until they are
    lost in rounding. Beside such a term they shrink like the power p.
    """
    a, b = Q.interval
    exponents = np.full(points.size, np.inf)
    steps = _ODD * (b - a) / 2.0 ** np.arange(120)
    for side in (-1, 1):
        x = points[:, None, None] + side * steps[:, None] * np.arange(1, 8)
        usable = ((a < x) & (x < b)).all(axis=2) & (steps > 1e4 * ULP * np.abs(points[:, None]))
        values = np.zeros_like(x)
        values[usable] = Q(x[usable]) if usable.any() else 0
        differences = np.abs(np.diff(values, 6))[..., 0]
        size = np.abs(values).max(axis=2) + np.abs(points[:, None]) * np.ptp(values, axis=2) / steps
        for i, clear in enumerate(differences > 1e4 * ULP * size + 1e3 * noise):
            last = np.flatnonzero(clear)[-4:]
            if last.size == 4 and last[-1] - last[0] == 3:
                powers = np.log2(differences[i, last[:-1]] / differences[i, last[1:]])
                if np.ptp(powers) < 0.1 and 0.01 < powers.mean() < 5:
                    exponents[i] = min(exponents[i], powers.mean())
    return exponents
