"""Where to cut the panels that were not accepted."""

import numpy as np

from ..errors import WKBError, place
from ..ground import Array
from ..problem.potential import Potential
from .sample import Panels
from .singular import roughest_points

# What may become of a panel: it is kept, cut evenly, or cut ever finer toward one end.
KEEP, EVENLY, TOWARD_LEFT, TOWARD_RIGHT = range(4)

FEW_RADIANS = 64  # across a panel: too few for the rounding of its largest value to matter
_GRADES = np.array([0, *3.0 ** np.arange(-7, 1)])  # threefold, which 32 nodes follow beside a pole
_ROOM = 1e-10  # relative width below which grading would run out of doubles
_NARROWEST = 1e-300  # near 0, this is where doubles run out
_TAIL = 8  # coefficients, from the middle of the series on, that show where a singularity is
_CLEARLY = 1e-6  # of Q's variation: a smaller misfit says too little about its cause
_ONE_SIGN = 0.99  # the share of a sum that shows its terms to have one sign
_SHAVING = 1e-3  # a cut this close to an end leaves the panel much as it was


def toward_singularities(panels: Panels) -> Array:
    """The outcome for panels on which Q is not resolved."""
    middle = panels.series.shape[1] // 2
    tail = panels.series[:, middle : middle + _TAIL]
    enough = _ONE_SIGN * np.abs(tail).sum(axis=1)
    clear = panels.misfit > _CLEARLY * np.abs(panels.series[:, 1])
    # A singularity at the right end gives the tail one sign, and at the left alternating signs.
    even, odd = tail[:, ::2].sum(axis=1), tail[:, 1::2].sum(axis=1)
    outcome = np.full(clear.size, EVENLY)
    outcome[clear & (np.abs(even - odd) > enough)] = TOWARD_LEFT
    outcome[clear & (np.abs(even + odd) > enough)] = TOWARD_RIGHT
    return outcome


def split(
    Q: Potential, panels: Panels, resolved: Array, outcome: Array, parts: int, search: bool
) -> tuple[Array, Array, int]:
    """Return the ends of the new panels, and how many kinks or jumps were pinned down.

    With `search`, one of the even cuts of an unresolved panel moves to its roughest point.
    """
    lo, hi, width = panels.lo, panels.hi, panels.hi - panels.lo
    outcome = np.where(width > _ROOM * np.abs(lo), outcome, EVENLY)
    rough = ~resolved & (outcome == EVENLY) & search
    # Toward a simple zero of Q, the radians shrink like the width to the power 3/2.
    radians = np.maximum(Q.wavenumber(panels.size) * width, FEW_RADIANS)
    finest = np.where(resolved, (FEW_RADIANS / radians) ** (2 / 3) * _GRADES[-2], 0)
    grades = np.where(_GRADES >= finest[:, None], _GRADES, 0)
    cuts = []
    if (at := outcome == TOWARD_LEFT).any():
        cuts.append(_cuts(lo[at], hi[at], grades[at]))
    if (at := outcome == TOWARD_RIGHT).any():
        cuts.append(_cuts(hi[at], lo[at], grades[at])[:, ::-1])
    if (at := (outcome == EVENLY) & ~rough).any():
        cuts.append(_cuts(lo[at], hi[at], np.arange(parts + 1) / parts))
    found = 0
    if rough.any():
        points, pinned = roughest_points(Q, lo[rough], hi[rough])
        cuts += _cuts_through(lo[rough], hi[rough], points, parts)
        found = int(pinned.sum())
    left = np.concatenate([rows[:, :-1].ravel() for rows in cuts])
    right = np.concatenate([rows[:, 1:].ravel() for rows in cuts])
    left, right = np.sort(left[left < right]), np.sort(right[left < right])
    if (right - left).min() <= _NARROWEST:
        raise WKBError(
            f"Near {place(left[np.argmin(right - left)], Q.interval)}, {Q.name} varies faster than "
            "double precision can follow, as it does at a pole. Keep the interval clear of it."
        )
    return left, right, found


def _cuts(lo: Array, hi: Array, fractions: Array) -> Array:
    cuts = lo[:, None] + (hi - lo)[:, None] * fractions
    cuts[:, -1] = hi
    return cuts


def _cuts_through(lo: Array, hi: Array, points: Array, parts: int) -> list[Array]:
    fraction = (points - lo) / (hi - lo)
    shaving = np.minimum(fraction, 1 - fraction) < _SHAVING
    found = []
    for at, count in ((~shaving, parts), (shaving, parts + 1)):
        cuts = _cuts(lo[at], hi[at], np.arange(count + 1) / count)
        nearest = np.clip(np.rint(fraction[at] * count), 1, count - 1).astype(int)
        cuts[np.arange(nearest.size), nearest] = points[at]
        found.append(cuts)
    return found
