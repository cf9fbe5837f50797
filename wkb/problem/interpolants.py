"""What an interpolant says of its data: where they end, and where its knots are."""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import WKBError

_SAME = 1e-12  # values this close, relative to their size, differ only by rounding
_MOST_KNOTS = 1_000_000  # more than any mesh may hold, so more need not be listed


class Tabulated(NamedTuple):
    first: float
    last: float
    knots: Array


def along_its_axis(given: Any, name: str) -> Any:
    """A SciPy interpolant for any number of dimensions, as a function of one x. Others stay."""
    axes = _axes(given)
    if axes is None:
        return given
    if len(axes) != 1:
        raise WKBError(f"{name} interpolates in {len(axes)} dimensions. Give a function of x only.")
    return lambda x: given(np.reshape(x, (-1, 1))).reshape(np.shape(x))


def table_of(given: Any, interval: tuple[float, float]) -> Tabulated | None:
    """Read a SciPy interpolant or a ChebPy function. Anything else gives None.

    SciPy's private attributes are only hints. Without `_spline` more knots are listed than need
    be, and without the others the range is NaN, for unknown.
    """
    if not _is_interpolant(given):
        return None
    if axes := _axes(given):
        knots = np.unique(axes[0])
        if getattr(given, "method", None) == "nearest":  # it jumps between the data
            knots = np.union1d(knots, (knots[1:] + knots[:-1]) / 2)
        return Tabulated(knots[0], knots[-1], knots)
    given = getattr(given, "_spline", given)  # interp1d keeps its true knots in a B-spline
    if hasattr(given, "get_knots"):
        knots = given.get_knots()
    elif hasattr(given, "t"):  # a B-spline's outer knots lie beyond its data
        knots = given.t[given.k : len(given.t) - given.k]
    elif hasattr(given, "breakpoints"):
        knots = given.breakpoints
    elif hasattr(given, "x"):
        knots = given.x
        between = (given.x[1:] + given.x[:-1]) / 2
        # interp1d does not tell its degree. If that is even, its knots lie between the data.
        if hasattr(given, "y") and not np.allclose(
            2 * given(between), given(knots[1:]) + given(knots[:-1]), _SAME, 0
        ):
            knots = np.append(knots, between)
    else:  # one polynomial or rational function, with no knots
        names = ("xi", "_points", "_support_points")
        found = (getattr(given, name) for name in names if hasattr(given, name))
        points = np.real(next(found, np.nan))
        return Tabulated(np.min(points), np.max(points), np.empty(0))
    knots = np.unique(np.asarray(knots, dtype=float))
    if getattr(given, "extrapolate", None) == "periodic":
        return Tabulated(-np.inf, np.inf, _repeated(knots, interval))
    return Tabulated(knots[0], knots[-1], knots)


def _is_interpolant(given: Any) -> bool:
    modules = [str(kind.__module__) for kind in type(given).__mro__]
    return any(module.startswith(("scipy.interpolate", "chebpy")) for module in modules)


def _axes(given: Any) -> list[Array] | None:
    """The knots along each axis, of an interpolant that takes points in any dimension."""
    if not _is_interpolant(given):
        return None
    if isinstance(getattr(given, "k", None), tuple):  # NdBSpline
        return [t[k : len(t) - k] for t, k in zip(given.t, given.k, strict=True)]
    if isinstance(getattr(given, "x", None), tuple):  # NdPPoly
        return list(given.x)
    if hasattr(given, "kernel"):  # RBFInterpolator
        return list(given.y.T)
    return list(given.grid) if hasattr(given, "grid") else None


def _repeated(knots: Array, interval: tuple[float, float]) -> Array:
    period = knots[-1] - knots[0]
    first, last = np.floor((np.array(interval) - knots[0]) / period)
    if not np.isfinite(last - first):
        return knots
    shifts = first + np.arange(min(last - first + 1, _MOST_KNOTS // knots.size + 1))
    return (knots[:-1] + period * shifts[:, None]).ravel()
