"""The outermost barriers, behind which the search for a level need not look."""

import numpy as np

from ..ground import Array
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES, Coefficients
from ..problem.conditions import Boundary, Robin

_FORGOTTEN = 20  # e-folds of barrier; what lies behind them moves Δ by e⁻⁴⁰, less than rounding


class Barriers:
    """Lower bounds on V/weight, from each end inward, that show where y may be cut off.

    Each panel is cut into parts, and on a part a series Σ aₖTₖ is within Σ|aₖ|, k > 0, of a₀. So
    no well can hide in a barrier. But a Robin condition that attracts is a well in itself.
    """

    @np.errstate(all="ignore")
    def __init__(self, given: Coefficients, ends: Boundary) -> None:
        assert given.weight is not None
        parts = 16 if given.Q.lo.size < 128 else 1
        both = np.array([given.Q.series, given.weight.series]) @ cheb.to_parts(NODES, parts)
        both = both.reshape(2, -1, NODES)
        spread = np.abs(both[..., 1:]).sum(axis=2)
        (V, least), most = both[..., 0] - spread, both[1, :, 0] + spread[1]
        floor = np.where(least > 0, np.minimum(V / least, V / most), -np.inf)
        floor[floor.argmin()] = -np.inf  # so the two walls never cross
        x = np.append(given.Q.piecewise().points(np.arange(parts) * 2 / parts - 1), given.Q.hi[-1])
        width = np.sqrt(least.clip(0)) * np.diff(x) / given.eps
        # Each of these is (2, parts), and runs from its own end.
        self._floor = np.minimum.accumulate([floor, floor[::-1]], axis=1)
        self._width = np.array([width, width[::-1]])
        self._x = np.array([[-np.inf, *x], [np.inf, *x[::-1]]])
        for side, end in enumerate(ends):
            if isinstance(end, Robin) and np.sign(end.alpha) * np.sign(end.beta) == 1 - 2 * side:
                self._width[side] = 0

    def walls(self, E: Array) -> Array:
        """(2, energies): on each side, a point so deep in the outermost barrier; or infinity."""
        folds = np.sqrt((self._floor - E[:, None, None]).clip(0)) * self._width
        deep = (folds[..., ::-1].cumsum(axis=2) > _FORGOTTEN).sum(axis=2)
        return self._x[[0, 1], deep].T
