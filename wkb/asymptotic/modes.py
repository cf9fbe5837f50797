"""The uniform WKB modes, whose formula is in `nearby`. Our own solver gives Hermite's functions."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..arrays import Array
from ..mesh import chebyshev as cheb
from ..spectrum.eigenvalues import eigenvalues
from .nearby import Nearby

_GAUSS = leggauss(16)  # on a piece that holds 8 radians of y²,
_FEWEST_PIECES = 64  # and is short enough for the weight


def uniform_mode(one: Nearby, weight: Callable[[Array], Array], x: Array) -> Array:
    """Of one level, with ∫ weight·y² = 1 and the leftmost lobe positive."""
    n, radians = one.levels[0], one.alpha_squared[0]
    lo, hi = one.reach[0]
    hermite = eigenvalues("x^2", 1, (-np.inf, np.inf), one.hermite_index)[0]
    sign = (-1) ** (n + 1) if one.is_wall[0, 0] else 1  # that wall cuts off n + 1 lobes

    def y(x: Array) -> Array:
        z, slope, _, _ = one.jet(x[None])[:, 0]
        wave = np.sin(radians * z) if one.is_box[0] else sign * hermite(np.sqrt(radians) * z)
        return wave / np.sqrt(slope)

    steepest = np.abs(cheb.derivative(one.z)).sum()
    pieces = _FEWEST_PIECES + int(radians * steepest / 2)
    points, weights = _GAUSS
    nodes = lo + (hi - lo) / pieces * np.add.outer(np.arange(pieces), (1 + points) / 2)
    density = cheb.in_blocks(lambda x: weight(x) * y(x) ** 2, nodes.ravel()).reshape(nodes.shape)
    norm = (density @ weights).sum() * (hi - lo) / (2 * pieces)
    return y(x.clip(lo, hi)) * ((lo <= x) & (x <= hi)) / np.sqrt(norm)
