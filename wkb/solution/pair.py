"""Two independent solutions on each panel: all that a method has to supply.

Whatever two functions those are, they solve exactly some ε²(u″ + pu′) - Qu = δu + ηu′. As a change
in Q, that is |δ| + |η|k, with k the rate of the slower solution: its largest is the backward error.

`panel` and `x` are flat, with an entry for each point; and so are results, unless they say
otherwise.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..mesh import chebyshev as cheb

_SAMPLES = 2048  # over all panels, at least, in the search for the largest defect
_NEAR_ZERO = 100  # a relative defect is taken against no less than this part of the panel's |Q|


@dataclass(frozen=True)
class Pair(ABC):
    """The panels run from left to right; in a sweep, for one energy after another."""

    eps: float
    Q: cheb.Piecewise  # kept so that the caller's Q is never needed again
    damping: cheb.Piecewise | None = field(default=None, kw_only=True)
    # The point mass of Q̃ at each panel's left edge, over ε².
    masses: Array | None = field(default=None, kw_only=True)

    @abstractmethod
    def basis(self, panel: Array, x: Array, slopes: bool) -> tuple[Array, Array]:
        """Return (u, log) such that the solutions are u * exp(log).

        `log` has shape (2, points). `u` has shape (1, 2, points), or with `slopes`
        (2, 2, points), the derivatives coming second.
        """

    @abstractmethod
    def defect(self, panel: Array, x: Array) -> tuple[Array, Array]:
        """Return (δ, η) such that ε²(u″ + pu′) - Qu = δu + ηu′, measured on the stored series."""

    def at_ends(self) -> tuple[Array, Array]:
        """`basis` with slopes, at the left ends of all panels and then at their right ends."""
        panel = np.tile(np.arange(self.Q.lo.size), 2)
        return self.basis(panel, np.concatenate([self.Q.lo, self.Q.hi]), True)

    def size_of_Q(self, panel: Array, x: Array) -> Array:
        """What a change in Q must be small beside, for the pair to be any good."""
        return np.abs(self.Q(x, panel))

    def slower_rate(self, x: Array, panel: Array | None = None) -> Array:
        """Radians or e-folds per unit of x, of the slower solution."""
        q = np.abs(self.Q(x, panel)) / self.eps**2
        if self.damping is None:
            return np.sqrt(q)
        faster_rate = np.maximum(np.sqrt(q), np.abs(self.damping(x, panel)))
        return q / (faster_rate + 1e-300)  # their product is q

    def wavenumber(self, x: Array, panel: Array | None = None) -> Array:
        """The same, but at least one across the interval."""
        length = self.Q.hi[-1] - self.Q.lo[0]
        return np.maximum(self.slower_rate(x, panel), 1 / length)

    def largest_defect(self, interpolation: Array | float = 0, relative: bool = False) -> Array:
        """(panels,): max |Q̃ - Q|, from points that are not the nodes it was built on."""
        count, n = self.Q.series.shape
        points = max(2 * n + 2, _SAMPLES // count) | 1  # odd, so that the middle is one
        t = np.cos(np.linspace(0, np.pi, points))
        panel = np.arange(count).repeat(points)
        x = self.Q.points(t).ravel()

        def size(panel: Array, x: Array) -> Array:
            delta, eta = self.defect(panel, x)
            rate = self.slower_rate(x, panel) if eta.any() else 0
            return np.abs(delta) + np.abs(eta) * rate

        sizes = cheb.in_blocks(size, panel, x).reshape(count, -1)
        sizes += np.reshape(interpolation, (-1, 1))
        if relative:
            Q = np.abs(cheb.in_blocks(self.Q, x, panel)).reshape(count, -1)
            # Where Q passes through zero, the least that would bend y on the panel stands in.
            one_radian = (self.eps / self.Q.half / 2) ** 2
            least = np.maximum(Q.max(axis=1) / _NEAR_ZERO, one_radian)
            sizes /= np.maximum(Q, least[:, None])
        return sizes.max(axis=1)
