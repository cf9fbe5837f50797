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
    lo, hi = one.reach[0]
    wave = _wave(one)

    def y(x: Array) -> Array:
        z, slope, _, _ = one.jet(x[None])[:, 0]
        return wave(z) / np.sqrt(slope)

    steepest = np.abs(cheb.derivative(one.z)).sum()
    pieces = _FEWEST_PIECES + int(one.alpha_squared[0] * steepest / 2)
    points, weights = _GAUSS
    nodes = lo + (hi - lo) / pieces * np.add.outer(np.arange(pieces), (1 + points) / 2)
    density = cheb.in_blocks(lambda x: weight(x) * y(x) ** 2, nodes.ravel()).reshape(nodes.shape)
    norm = (density @ weights).sum() * (hi - lo) / (2 * pieces)
    return y(x.clip(lo, hi)) * ((lo <= x) & (x <= hi)) / np.sqrt(norm)


def _wave(one: Nearby) -> Callable[[Array], Array]:
    """The mode of the comparison equation, as a function of z."""
    radians = one.alpha_squared[0]
    if one.is_box[0]:
        return lambda z: np.sin(radians * z)
    hermite = eigenvalues("x^2", 1, (-np.inf, np.inf), one.hermite_index)[0]
    lobes_cut_off = one.levels[0] + 1 if one.is_wall[0, 0] else 0  # by a wall on the left
    return lambda z: (-1) ** lobes_cut_off * hermite(np.sqrt(radians) * z)
