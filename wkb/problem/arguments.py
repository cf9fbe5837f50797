"""Checks on the numbers that a caller passes in."""

import cmath
import math
import operator
from typing import Any

from ..errors import WKBError
from ..ground import ULP

MAX_ITERATIONS = 100


def positive(value: Any, name: str) -> float:
    number = _real(value, name)
    if number <= 0:
        raise WKBError(f"{name} must be positive, not {number:g}. Try, for example, {name}=0.01.")
    return number


def checked_interval(interval: Any) -> tuple[float, float]:
    a, b = (_real(end, "Each end of the interval") for end in two(interval, "interval", "a, b"))
    if not a < b:
        raise WKBError(
            f"The interval ({a:g}, {b:g}) is empty: give (a, b) with a < b. "
            "To integrate backwards, give initial values at x0=b."
        )
    if not 1e-290 < b - a < 1e290 or b - a < 1e6 * ULP * abs(a):
        raise WKBError(
            f"The interval ({a!r}, {b!r}) is beyond double precision. Shift or rescale x."
        )
    return a, b


def checked_iterations(iterations: Any) -> int:
    if not hasattr(iterations, "__index__") or not 0 <= iterations <= MAX_ITERATIONS:
        raise WKBError(
            f"iterations must be a whole number from 0 to {MAX_ITERATIONS}, not {iterations!r}."
        )
    return operator.index(iterations)


def two(pair: Any, name: str, parts: str) -> tuple[Any, Any]:
    try:
        first, second = [] if isinstance(pair, str | set | dict) else pair
    except (TypeError, ValueError):
        raise WKBError(f"{name} must be a pair ({parts}), not {pair!r}.") from None
    return first, second


def inside(value: Any, name: str, a: float, b: float) -> float:
    x = _real(value, name)
    if not a <= x <= b:
        raise WKBError(f"{name} must lie in the interval [{a!r}, {b!r}]; {x!r} is outside it.")
    return x


def _real(value: Any, name: str) -> float:
    number = finite(value, name)
    if number.imag:
        raise WKBError(f"{name} must be real, not {value!r}.")
    return number.real


def finite(value: Any, name: str) -> complex:
    """A finite float, or a complex number if it has an imaginary part."""
    try:
        number = math.nan if isinstance(value, str) else complex(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not cmath.isfinite(number):
        raise WKBError(f"{name} must be a finite number, not {value!r}.")
    return number if number.imag else number.real
