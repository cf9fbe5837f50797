"""Checks on the numbers that a caller passes in, and the dropping of their units."""

import cmath
import math
import operator
import sys
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

import numpy as np

from ..arrays import ULP, Array
from ..errors import WKBError, warn

MAX_ITERATIONS = 100
_FEWEST_DOUBLES = 1e6  # in an interval; fewer cannot carry a mesh
_PLAIN = {float, int, complex, np.float64}
_DROPPED: ContextVar[set[str]] = ContextVar("the units met so far in this call")


@contextmanager
def ignoring_units() -> Iterator[None]:
    """Decorates a public function: it warns once, of all the units dropped during a call."""
    before = _DROPPED.set(set())
    try:
        yield
    finally:
        units = ", ".join(sorted(dropped()))
        _DROPPED.reset(before)
        if units:
            warn(
                f"Units are ignored ({units}): each number is used as it stands. Convert them all "
                "to one system of units, and pass plain numbers."
            )


def dropped() -> set[str]:
    return _DROPPED.get(set())


def plain(value: Any, units: set[str] | None = None) -> Any:
    """An astropy or pint quantity, or a list of them, as numbers. Anything else stays as it is.

    The units are noted in `units`; by default, for the warning of this call.
    """
    if type(value) in _PLAIN or callable(value):
        return value
    if isinstance(value, list | tuple) and not set(map(type, value)) <= _PLAIN:
        return [plain(part, units) for part in value]
    unit = getattr(value, "unit", None) or getattr(value, "units", None)
    if unit is None:
        return value
    number = getattr(value, "magnitude", getattr(value, "value", value))
    with suppress(TypeError, ValueError):
        return float(1 * unit) * number  # a ratio such as eV/meV is a pure number
    (dropped() if units is None else units).add(str(unit))
    return number


def positive(value: Any, name: str) -> float:
    number = real(value, name)
    if number <= 0:
        raise WKBError(f"{name} must be positive, not {number:g}.")
    return number


def checked_interval(interval: Any, advice: str = "") -> tuple[float, float]:
    a, b = map(_end, two(interval, "interval", "a, b"))
    if not a < b:
        raise WKBError(
            f"The interval ({a:g}, {b:g}) is empty: (a, b) needs a < b. Swap the ends if they are "
            f"reversed.{advice}"
        )
    if math.isinf(a) or math.isinf(b):
        return a, b
    if not _FEWEST_DOUBLES * ULP * abs(a) <= b - a < math.inf:
        raise WKBError(
            f"The interval ({a!r}, {b!r}) is beyond double precision: its ends are too close "
            "together for their size, or its length overflows. If it lies far from 0, shift x."
        )
    return a, b


def _end(value: Any) -> float:
    value = plain(value)
    if isinstance(value, Hashable) and value in (math.inf, -math.inf):
        return float(value)
    return real(value, "Each end of the interval, unless it is ±np.inf,")


def checked_iterations(iterations: Any) -> int:
    return whole(iterations, "iterations", MAX_ITERATIONS)


def whole(value: Any, name: str, most: int) -> int:
    if not hasattr(value, "__index__") or not 0 <= value <= most:
        raise WKBError(f"{name} must be a whole number from 0 to {most}, not {value!r}.")
    return operator.index(value)


def two(pair: Any, name: str, parts: str) -> tuple[Any, Any]:
    try:
        first, second = [] if isinstance(pair, str | set | dict) else pair
    except (TypeError, ValueError):
        raise WKBError(f"{name} must be a pair ({parts}), not {pair!r}.") from None
    return first, second


def inside(value: Any, name: str, a: float, b: float) -> float:
    x = real(value, name)
    if not a <= x <= b:
        raise WKBError(f"{name} must lie in the interval [{a!r}, {b!r}]; {x!r} is outside it.")
    return x


def real(value: Any, name: str) -> float:
    number = finite(value, name)
    if number.imag:
        raise WKBError(f"{name} must be real, not {value!r}.")
    return number.real


def finite(value: Any, name: str) -> complex:
    """A finite float, or a complex number if it has an imaginary part."""
    try:
        number = math.nan if isinstance(value, str) else complex(plain(value))
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not cmath.isfinite(number):
        raise WKBError(f"{name} must be a finite number, not {value!r}.")
    return number if number.imag else number.real


def length(values: Any) -> int:
    """How many numbers these are, without making an array of them."""
    try:
        return len(values)
    except TypeError:
        return 1
    except OverflowError:
        return sys.maxsize


def finite_array(values: Any, name: str) -> Array:
    """One number or several, as a flat array that cannot be changed: real, if they all are."""
    try:
        array = np.array(plain(values), ndmin=1)
        array = array.astype(complex, casting="unsafe" if array.dtype == object else "same_kind")
    except (TypeError, ValueError):
        raise WKBError(f"{name} must be a number or a list of them, not {values!r:.60}.") from None
    if array.ndim > 1:
        raise WKBError(f"{name} must be a flat list, not of shape {array.shape}. Use np.ravel.")
    if not np.isfinite(array).all():
        raise WKBError(f"{name} must be finite, not {array[~np.isfinite(array)][0].real}.")
    array = array if array.imag.any() else array.real.copy()
    array.flags.writeable = False
    return array
