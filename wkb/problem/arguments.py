"""Conditions, and the checks on everything that a caller passes in."""

import cmath
import math
import operator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import WKBError
from ..ground import ULP, Array
from .potential import Potential

MAX_ITERATIONS = 100


@dataclass(frozen=True)
class Robin:
    """The condition ``alpha*y + beta*y' = value`` at one end of the interval.

    Parameters
    ----------
    alpha, beta, value : complex
        `alpha` and `beta` may not both be zero. The derivative is d/dx at either end.

    Examples
    --------
    >>> import wkb
    >>> y = wkb.solve(0, 1, (0, 1), boundary=(0, wkb.Robin(1, 1, 4)))  # y = 2x
    >>> print(f"{y(1):.6f}")
    2.000000
    """

    alpha: complex
    beta: complex
    value: complex

    def __post_init__(self) -> None:
        for name in ("alpha", "beta", "value"):
            object.__setattr__(self, name, _number(getattr(self, name), f"A condition's {name}"))
        if not (self.alpha or self.beta):
            raise WKBError("Robin(0, 0, value) says nothing about y. Make alpha or beta nonzero.")


class Neumann(Robin):
    """The condition ``y' = value`` at one end of the interval.

    Parameters
    ----------
    value : complex

    Examples
    --------
    >>> import wkb
    >>> y = wkb.solve(1, 1, (0, 1), boundary=(wkb.Neumann(0), 1))  # cosh(x)/cosh(1)
    >>> print(f"{y(0):.6f}")
    0.648054
    """

    def __init__(self, value: complex) -> None:
        super().__init__(0, 1, value)

    def __repr__(self) -> str:
        return f"Neumann({self.value!r})"


@dataclass(frozen=True)
class Boundary:
    left: Robin
    right: Robin


@dataclass(frozen=True)
class Initial:
    x0: float
    y0: complex
    dy0: complex


@dataclass(frozen=True)
class Problem:
    Q: Potential
    eps: float
    conditions: Boundary | Initial
    edges: Array  # the ends, the breakpoints and the knots of Q


def pose(
    Q: Any, eps: Any, interval: Any, boundary: Any, initial: Any, x0: Any, breakpoints: Any = ()
) -> Problem:
    """Check the arguments that the numerical methods share."""
    eps, (a, b) = positive(eps, "eps"), checked_interval(interval)
    if not 1e-100 < eps < 1e100 or not 1e-100 < (b - a) / eps < 1e100:
        raise WKBError(f"eps = {eps:g} is beyond double precision here. Rescale x and Q.")
    conditions = _conditions(boundary, initial, x0, a, b)
    if not np.iterable(breakpoints) or getattr(breakpoints, "shape", None) == ():
        breakpoints = () if breakpoints is None else (breakpoints,)
    named = [inside(point, "A breakpoint", a, b) for point in breakpoints]
    potential = Potential(Q, (a, b))
    return Problem(
        potential, eps, conditions, with_cuts(np.array([a, b]), [*named, *potential.knots])
    )


def with_cuts(edges: Array, cuts: Any) -> Array:
    """Add the cuts that lie inside, but none within rounding of another edge."""
    if not len(cuts):
        return edges
    cuts = np.sort(cuts)
    cuts = cuts[(edges[0] < cuts) & (cuts < edges[-1])]
    above = np.searchsorted(edges, cuts)
    room = np.minimum(edges[above] - cuts, cuts - edges[above - 1])
    room = np.minimum(room, np.diff(cuts, prepend=-np.inf))
    return np.sort(
        np.concatenate(
            [edges, cuts[room > 16 * ULP * np.abs(cuts) + 1e-100 * (edges[-1] - edges[0])]]
        )
    )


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


def _conditions(boundary: Any, initial: Any, x0: Any, a: float, b: float) -> Boundary | Initial:
    if (boundary is None) == (initial is None):
        raise WKBError(
            "Give exactly one of boundary=(left, right) and initial=(y0, dy0); "
            f"you gave {'neither' if boundary is None else 'both'}."
        )
    if initial is not None:
        y0, dy0 = (_number(v, "An initial value") for v in two(initial, "initial", "y0, dy0"))
        return Initial(a if x0 is None else inside(x0, "x0", a, b), y0, dy0)
    if x0 is not None:
        raise WKBError("x0 is where initial=(y0, dy0) applies. With boundary=, leave it out.")
    ends = two(boundary, "boundary", "left, right")
    if any(isinstance(end, tuple | list) for end in ends):
        raise WKBError("Each end of boundary is a number, wkb.Neumann(...) or wkb.Robin(...).")
    return Boundary(*(end if isinstance(end, Robin) else Robin(1, 0, end) for end in ends))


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
    number = _number(value, name)
    if number.imag:
        raise WKBError(f"{name} must be real, not {value!r}.")
    return number.real


def _number(value: Any, name: str) -> complex:
    """A finite float, or a complex number if it has an imaginary part."""
    try:
        number = math.nan if isinstance(value, str) else complex(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not cmath.isfinite(number):
        raise WKBError(f"{name} must be a finite number, not {value!r}.")
    return number if number.imag else number.real
