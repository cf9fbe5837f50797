"""A potential given as an interpolant of a table."""

from typing import Any

import numpy as np

from ..errors import warn


def knots_of(Q: Any, interval: tuple[float, float]) -> Any:
    """The joints of a SciPy interpolant or a ChebPy function."""
    if not any(c.__module__.startswith(("scipy.interp", "chebpy")) for c in type(Q).__mro__):
        return ()
    names = [name for name in ("breakpoints", "get_knots", "t", "x") if hasattr(Q, name)]
    if not names:
        return ()
    knots = getattr(Q, names[0])
    knots = np.asarray(knots() if callable(knots) else knots, dtype=float).ravel()
    first, last = knots.min(), knots.max()
    overhang = max(first - interval[0], interval[1] - last)
    if overhang > 1e-12 * (last - first) and getattr(Q, "extrapolate", None) != "periodic":
        warn(
            f"Q is given on [{first:.6g}, {last:.6g}] only, and is extrapolated beyond. "
            "Shorten the interval, or extend the data."
        )
    return knots
