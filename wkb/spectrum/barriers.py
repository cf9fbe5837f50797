"""The outermost barriers, deep in which the search for a level has its stopping points.

Each panel is cut into parts, and on a part a series Σ aₖTₖ is within Σ|aₖ|, k > 0, of a₀. That
gives a lower bound on V/weight, so no well can hide in a barrier. But a Robin condition that
attracts is a well in itself.
"""

import numpy as np

from ..arrays import Array
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES, Coefficients
from ..problem.conditions import Boundary, End, Robin

_FORGOTTEN = 20  # e-folds of barrier; what lies behind them moves Δ by e⁻⁴⁰, less than rounding
_PARTS = 16  # of a panel,
_MANY_PANELS = 128  # unless there are this many, which are narrow enough as they are


class Barriers:
    """Each array has two rows, which run inward from the two ends over the parts of all panels."""

    @np.errstate(all="ignore")
    def __init__(self, given: Coefficients, ends: Boundary) -> None:
        assert given.weight is not None
        parts = _PARTS if given.Q.lo.size < _MANY_PANELS else 1
        series = np.array([given.Q.series, given.weight.series]) @ cheb.to_parts(NODES, parts)
        series = series.reshape(2, -1, NODES)
        middle = series[..., 0]
        spread = np.abs(series[..., 1:]).sum(axis=2)
        least_V, least_weight = middle - spread
        _, most_weight = middle + spread
        # Which weight gives the lower bound depends on the sign of V.
        floor = np.minimum(least_V / least_weight, least_V / most_weight)
        floor = np.where(least_weight > 0, floor, -np.inf)
        floor[floor.argmin()] = -np.inf  # so the two stopping points never cross

        starts = given.Q.piecewise().points(np.arange(parts) * 2 / parts - 1)
        x = np.append(starts, given.Q.hi[-1])
        width = np.sqrt(least_weight.clip(0)) * np.diff(x) / given.eps
        self._floor = np.minimum.accumulate([floor, floor[::-1]], axis=1)  # the least so far
        self._width = np.array([width, width[::-1]])
        # The edges of the parts, after one more that stands for no stopping point.
        self._x = np.array([[-np.inf, *x], [np.inf, *x[::-1]]])
        for side, end in enumerate(ends):
            if _attracts(end, side):
                self._width[side] = 0

    def stopping_points(self, E: Array) -> Array:
        """(2, energies): on each side, a point so deep in the outermost barrier; or infinity."""
        height = (self._floor - E[:, None, None]).clip(0)
        folds = np.sqrt(height) * self._width
        depth = folds[..., ::-1].cumsum(axis=2)  # from the inside outward
        deep_parts = (depth > _FORGOTTEN).sum(axis=2)  # stop at the outer edge of the last
        return self._x[[0, 1], deep_parts].T


def _attracts(end: End, side: int) -> bool:
    """Whether the condition makes |y| fall inward from this end."""
    inward = 1 - 2 * side
    return isinstance(end, Robin) and np.sign(end.alpha) * np.sign(end.beta) == inward
