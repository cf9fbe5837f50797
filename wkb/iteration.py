"""Q₂ and the iteration, in numbers: Theorem 1 and Algorithm 1 of Corless and Fillion's paper.

The WKB formula built on P solves exactly the equation with Q̃ = P + ε²Q₂[P], where
Q₂[P] = 5(P′/4P)² - P″/4P. So P ← Q - ε²Q₂[P] brings Q̃ nearer to Q, by a factor of order ε².
"""

from collections.abc import Iterator

import numpy as np

from .arrays import Array
from .mesh import chebyshev as cheb

_ROUNDING_GROWTH = 24  # a correction carries the rounding of two derivatives


def q2(P: Array, slope: Array, curvature: Array) -> Array:
    """Q₂[P] = 5 (P'/4P)² - P''/4P: what the WKB formula adds to P, over ε²."""
    return (1.25 * slope * (slope / P) - curvature) / (4 * P)


def q2_of_square(f: Array, slope: Array, curvature: Array) -> Array:
    """Q₂[f²], from f and its derivatives."""
    relative_slope = 2 * slope / f  # of f², whose scale does not matter
    relative_curvature = 2 * (curvature / f + (slope / f) ** 2)
    return q2(np.ones(1), relative_slope, relative_curvature)


def q2_at_nodes(series: Array) -> Array:
    """Q₂ of each panel's series, in the panel's own variable."""
    return q2(*(series @ cheb.to_jet(series.shape[-1])))


def iterates(Q: Array, eps: Array) -> Iterator[Array]:
    """Algorithm 1: yield the series of P₀ = Q, P₁, ..., where P[k+1] = Q - ε²Q₂[P[k]].

    `eps` is a column: ε in each panel's own variable.
    """
    P = Q
    while True:
        yield P
        P = corrected(Q, eps**2 * q2_at_nodes(P))


def corrected(Q: Array, correction: Array) -> Array:
    """The series of Q less a correction that is given at the nodes."""
    # Chopped at its own scale and not at Q's, the correction keeps digits that the next
    # differentiation needs.
    size = _ROUNDING_GROWTH * np.abs(correction).max(axis=1, keepdims=True)
    return Q - cheb.chop(cheb.interpolate(correction), size)
