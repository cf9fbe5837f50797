"""Boundary conditions and initial values."""

from dataclasses import dataclass
from typing import Any

from ..errors import WKBError
from .arguments import finite, inside, two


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
            object.__setattr__(self, name, finite(getattr(self, name), f"A condition's {name}"))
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


def checked_conditions(
    boundary: Any, initial: Any, x0: Any, a: float, b: float
) -> Boundary | Initial:
    if (boundary is None) == (initial is None):
        raise WKBError(
            "Give exactly one of boundary=(left, right) and initial=(y0, dy0); "
            f"you gave {'neither' if boundary is None else 'both'}."
        )
    if initial is not None:
        y0, dy0 = (finite(v, "An initial value") for v in two(initial, "initial", "y0, dy0"))
        return Initial(a if x0 is None else inside(x0, "x0", a, b), y0, dy0)
    if x0 is not None:
        raise WKBError("x0 is where initial=(y0, dy0) applies. With boundary=, leave it out.")
    ends = two(boundary, "boundary", "left, right")
    if any(isinstance(end, tuple | list) for end in ends):
        raise WKBError("Each end of boundary is a number, wkb.Neumann(...) or wkb.Robin(...).")
    return Boundary(*(end if isinstance(end, Robin) else Robin(1, 0, end) for end in ends))
