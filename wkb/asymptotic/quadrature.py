"""The tanh-sinh rule of Takahasi and Mori, on many pieces at once.

Its nodes crowd toward the ends of a piece, so a square root there costs it no digits. SciPy has the
rule only from version 1.15 on.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import expit

from ..arrays import ULP, Array
from ..mesh.sample import sample_points

_STEPS = np.arange(-26, 27) / 8
_FRACTIONS = expit(np.pi * np.sinh(_STEPS))
_WEIGHTS = np.cosh(_STEPS) * _FRACTIONS * _FRACTIONS[::-1]
_AGREED = 1e-9  # between the rule and one with half its nodes, whose error is far larger
_HALVINGS = 8  # of a piece; what is left after so many is noise


def integrals(
    f: Callable[[Array, Array], Array], lo: Array, hi: Array, owner: Array, count: int
) -> Array:
    """(count,): the integrals of an f ≥ 0 over the pieces [lo, hi], summed for each owner.

    `f(x, owner)` is given a row of points for each piece. A piece is halved until every other node
    would do.
    """
    done = totals = np.zeros(count)
    for _ in range(_HALVINGS):
        if not lo.size:
            break
        x = sample_points(lo, hi, _FRACTIONS.clip(ULP, 1 - ULP))
        terms = f(x, owner) * np.outer(hi - lo, _WEIGHTS / _WEIGHTS.sum())
        fine = terms.sum(axis=1)
        coarse = 2 * terms[:, ::2].sum(axis=1)
        totals = done + np.bincount(owner, fine, count)
        again = np.abs(fine - coarse) > _AGREED * totals[owner]
        done = done + np.bincount(owner, fine * ~again, count)

        middle = (lo + hi)[again] / 2
        lo = np.append(lo[again], middle)
        hi = np.append(middle, hi[again])
        owner = np.tile(owner[again], 2)
    return totals
