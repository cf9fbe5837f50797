"""Boundary conditions and initial values."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import WKBError
from .arguments import dropped, finite, finite_array, inside, plain, two

_TOO_NEAR = 1e-100  # to an end, for a panel to fit in between: x0 is then taken to be that end


@dataclass(frozen=True)
class Robin:
    """The condition ``alpha*y + beta*y' = value`` at one end of the interval.

    Parameters
    ----------
    alpha, beta, value : complex
        `alpha` and `beta` may not both be zero. At both ends y′ means dy/dx, and not the outward
        derivative. In `sweep`, each number may be an array, with one value for each energy.

    Examples
    --------
    >>> import wkb
    >>> y = wkb.solve(0, 1, (0, 1), boundary=(0, wkb.Robin(1, 1, 4)))  # y = 2x
    >>> print(f"{y(1):.6f}")
    2.000000
    """

    alpha: ArrayLike
    beta: ArrayLike
    value: ArrayLike

    def __post_init__(self) -> None:
        units = vars(self)["_units"] = set()  # for the call that takes this condition to report
        for name in ("alpha", "beta", "value"):
            vars(self)[name] = _numbers(plain(getattr(self, name), units), f"A condition's {name}")
        sizes = {part.size for part in self._parts() if isinstance(part, np.ndarray)}
        if len(sizes) > 1:
            raise WKBError(f"A condition's arrays must have one length, not {sorted(sizes)}.")
        unsaid = (self.alpha == 0) & (self.beta == 0)
        if unsaid.any() if isinstance(unsaid, np.ndarray) else unsaid:
            raise WKBError("Robin(0, 0, value) says nothing about y. Make alpha or beta nonzero.")

    def _parts(self) -> tuple[Any, Any, Any]:
        return self.alpha, self.beta, self.value


class Neumann(Robin):
    """The condition ``y' = value`` at one end of the interval.

    Parameters
    ----------
    value : complex
        The slope dy/dx. In `sweep`, it may be an array, with one value for each energy.

    Examples
    --------
    >>> import wkb
    >>> y = wkb.solve(1, 1, (0, 1), boundary=(wkb.Neumann(0), 1))  # cosh(x)/cosh(1)
    >>> print(f"{y(0):.6f}")
    0.648054
    """

    def __init__(self, value: ArrayLike) -> None:
        super().__init__(0, 1, value)

    def __repr__(self) -> str:
        return f"Neumann({self.value!r})"


@dataclass(frozen=True)
class Bounded:
    """The condition that picks the smallest solution toward an infinite or singular end.

    Toward infinity, that is usually the solution that decays. At a pole of Q or of the damping,
    it is the regular solution, such as J₀ and not Y₀. A plain ``0`` at such an end means the same.

    Examples
    --------
    >>> import wkb
    >>> y = wkb.solve(-1, 0.01, (0, 1), boundary=(wkb.Bounded(), 1), damping="1/r")
    >>> print(f"{y(0):.8f}")  # 1/J₀(100)
    50.03539928
    """


@dataclass(frozen=True)
class Outgoing:
    """The condition that a wave leaves through this end, and none comes in.

    The wave is exp(+ikx) on the right and exp(-ikx) on the left. If Q > 0 at the end, y decays
    outward instead. Past a finite end, Q is taken to keep the value that it has there.

    Examples
    --------
    >>> import wkb
    >>> y = wkb.solve(-4, 1, (0, 1), boundary=(1, wkb.Outgoing()))  # exp(2ix)
    >>> print(f"{y(1):.6f}")
    -0.416147+0.909297j
    """


End = Robin | Bounded | Outgoing


class Boundary(NamedTuple):
    left: End
    right: End

    def numbers(self) -> list[Any]:
        return [part for end in self if isinstance(end, Robin) for part in end._parts()]

    def rows(self, which: Array) -> "Boundary":
        """The conditions for some of the energies of a sweep."""
        left, right = (
            Robin(*_rows(end._parts(), which)) if isinstance(end, Robin) else end for end in self
        )
        return Boundary(left, right)


class Initial(NamedTuple):
    x0: float
    y0: Any
    dy0: Any

    def numbers(self) -> list[Any]:
        return [self.y0, self.dy0]

    def rows(self, which: Array) -> "Initial":
        return Initial(self.x0, *_rows(self.numbers(), which))


def may_mean_bounded(end: End) -> bool:
    if isinstance(end, Robin):
        return not (np.count_nonzero(end.value) or np.count_nonzero(end.beta))
    return isinstance(end, Bounded)


def checked_conditions(
    boundary: Any, initial: Any, x0: Any, interval: tuple[float, float], energies: int | None
) -> Boundary | Initial:
    """`energies` is their number in a sweep, where the conditions may hold arrays."""
    if (boundary is None) == (initial is None):
        raise WKBError(
            "Give exactly one of boundary=(left, right) and initial=(y0, dy0); "
            f"you gave {'neither' if boundary is None else 'both'}."
        )
    if initial is None and x0 is not None:
        raise WKBError("x0 is the point where initial values hold. With boundary=, leave it out.")
    conditions: Boundary | Initial
    if initial is not None:
        conditions = _initial(initial, interval[0] if x0 is None else x0, interval)
    else:
        ends = zip(two(boundary, "boundary", "left, right"), interval, strict=True)
        conditions = Boundary(*(_end(given, x, energies) for given, x in ends))
    for part in conditions.numbers():
        if isinstance(part, np.ndarray) and part.size != energies:
            wanted = "single numbers. For many problems at once, use wkb.sweep"
            if energies is not None:
                wanted = f"single numbers, or give one number for each of the {energies} energies"
            raise WKBError(f"A condition holds {part.size} numbers. Give {wanted}.")
    return conditions


def _initial(initial: Any, x0: Any, interval: tuple[float, float]) -> Initial:
    if isinstance(x0, float) and abs(x0) == np.inf:
        raise WKBError(
            "Initial values cannot be given at an infinite end. Give a finite x0, the point where "
            "they hold. For a solution that decays toward that end, use boundary= instead, with "
            "wkb.Bounded() there."
        )
    y0, dy0 = (_numbers(part, "An initial value") for part in two(initial, "initial", "y0, dy0"))
    a, b = interval
    x0 = inside(x0, "x0", a, b)
    at_ends = (end for end in interval if abs(x0 - end) < _TOO_NEAR * min(b - a, 1))
    return Initial(next(at_ends, x0), y0, dy0)


def _end(given: Any, x: float, energies: int | None) -> End:
    if isinstance(given, type) or (energies is None and isinstance(given, tuple | list)):
        raise WKBError(
            "Each end of boundary must be a number, wkb.Neumann(value), "
            "wkb.Robin(alpha, beta, value), wkb.Bounded() or wkb.Outgoing()."
        )
    end = given if isinstance(given, End) else Robin(1, 0, given)
    dropped().update(getattr(end, "_units", ()))
    if abs(x) < np.inf or not isinstance(end, Robin):
        return end
    if not may_mean_bounded(end):
        raise WKBError(
            f"No value or slope can be imposed at the infinite end x = {x}. Give 0 or "
            "wkb.Bounded() for a solution that decays. For a wave that leaves, use wkb.solve with "
            "wkb.Outgoing()."
        )
    return Bounded()


def _numbers(given: Any, name: str) -> Any:
    several = isinstance(given, list | tuple | range) or getattr(given, "shape", ()) != ()
    return finite_array(given, name) if several else finite(given, name)


def _rows(parts: Any, which: Array) -> list[Any]:
    return [part[which] if isinstance(part, np.ndarray) else part for part in parts]
