"""Which levels a caller wants: by their numbers, or all those below an energy."""

import math
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import WKBError
from ..problem.arguments import length, plain, real
from .well import Well

_MOST_LEVELS = 1_000_000  # in one call
_HIGHEST_LEVEL = 10**12  # beyond it, rounding in the phase nears the spacing of the levels


def chosen_levels(levels: Any, below: Any) -> Array | None:
    """Their numbers; or None, if they are chosen by energy."""
    if (levels is None) == (below is None):
        raise WKBError("Give exactly one of levels= and below=, such as levels=range(10).")
    return None if levels is None else _checked_levels(levels)


def highest_energy(well: Well, below: Any) -> float:
    """`below`, or the start of the continuum if that is lower."""
    below = plain(below)
    energy = math.inf if isinstance(below, float) and below == math.inf else real(below, "below")
    if energy >= well.threshold:
        well.check_continuum()
    if energy >= well.threshold and well.endless:
        raise WKBError(
            f"Infinitely many levels lie below {energy:g}. Give a finite energy that is under any "
            "continuum, or give levels=range(n) in place of below=."
        )
    return min(energy, well.threshold)


def lowest_levels(count: int) -> Array:
    if count > _MOST_LEVELS:
        raise _too_many(count)
    return np.arange(count)


def _checked_levels(levels: Any) -> Array:
    if length(levels) > _MOST_LEVELS:
        raise _too_many(length(levels))
    try:
        found = np.array(sorted(levels) if isinstance(levels, set) else levels, ndmin=1)
    except ValueError:
        found = np.array([None])
    kind = found.dtype.kind
    whole = kind in "iu" or (kind == "f" and (found == np.rint(found)).all())
    in_range = whole and ((0 <= found) & (found <= _HIGHEST_LEVEL)).all()
    if found.ndim > 1 or not in_range:
        raise WKBError(
            f"levels must be whole numbers from 0 to the limit of 10**12, not {levels!r:.60}. "
            "To ask by energy, give below=E."
        )
    return found.astype(np.int64)


def _too_many(count: float) -> WKBError:
    return WKBError(
        f"{count:,} levels exceed the limit of {_MOST_LEVELS:,} in one call. "
        "Ask for them in parts, with levels=range(start, stop)."
    )
