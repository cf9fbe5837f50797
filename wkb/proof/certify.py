"""Proven bounds on the backward error: the arguments become formulas, with no number rounded."""

import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from ..errors import WKBError
from ..problem.arguments import checked_iterations, finite, ignoring_units, plain, positive, two
from ..problem.forms import Expression, Number
from ..problem.formula import FUNCTIONS, Formula, is_sympy, parse, sympy_variable

_SYMPY_OPERATORS = {"Add": "+", "Mul": "*", "Pow": "^"}
_SYMPY_CONSTANTS = {"Pi": "pi", "Exp1": "e"}


class Bounds(NamedTuple):
    """Floats proven to satisfy lower ≤ max|Q̃ - Q| ≤ upper."""

    lower: float
    upper: float


@ignoring_units()
def certify(
    Q: Expression, eps: Number, interval: Sequence[Number], *, iterations: int = 0
) -> Bounds:
    """Prove bounds, within 1% of each other, on the backward error max|Q̃ - Q| of Algorithm 1.

    The bounds hold for the method in exact arithmetic, with an exact phase integral, and not for
    a floating-point `Solution`. The proof also shows that no iterate vanishes on the interval.

    Parameters
    ----------
    Q : str, SymPy expression or number
        Made of elementary functions, and smooth on the interval. Typed decimals are exact.
    eps : number
        ε > 0.
    interval : (number, number)
        Finite. No number is rounded: a float means exactly that double, and a ``Fraction``,
        a ``Decimal`` or SymPy's ``pi`` means itself.
    iterations : int, optional
        How many steps of Algorithm 1 to take, as in `approximate`.

    Returns
    -------
    Bounds
        The named tuple ``(lower, upper)``.

    Raises
    ------
    WKBError
        For a callable, a complex Q, a turning point, a kink or a pole; or if the two bounds
        cannot be brought within 1% of each other.
    ImportError
        Without python-flint.

    Examples
    --------
    >>> import wkb
    >>> lower, upper = wkb.certify("-cosh(x)", 1/10, (-1, 1), iterations=8)
    >>> print(f"{lower:.3e} {upper:.3e}")
    6.380e-11 6.380e-11
    """
    if find_spec("flint") is None:
        raise ImportError("wkb.certify needs python-flint: pip install python-flint")
    from .bound import search

    positive(eps, "eps")
    a, b = (
        exact_number(end, "Each end of the interval") for end in two(interval, "interval", "a, b")
    )
    steps = checked_iterations(iterations)
    return Bounds(*search(exact_potential(Q), exact_number(eps, "eps"), a, b, steps))


def exact_potential(Q: Expression) -> Formula:
    if isinstance(Q, str):
        formula = parse(Q)[0]
    elif is_sympy(Q):
        formula = Formula(_steps(sympy_variable(Q)[0]))
    elif callable(Q):
        raise WKBError(
            "A callable can only be sampled, and samples prove nothing about the points between "
            "them. Pass a formula or a SymPy expression to certify."
        )
    else:
        formula = exact_number(Q, "Q, unless it is a formula,")
    if "i" in formula.steps:
        raise WKBError(f"certify proves bounds for a real Q only, and Q = {Q} is complex.")
    return formula


def exact_number(number: Any, name: str) -> Formula:
    number = plain(number)
    if isinstance(number, np.ndarray) and number.shape == ():
        number = number.item()
    value = finite(number, name)
    if value.imag:
        raise WKBError(f"{name} must be a real number for certify, not {number!r}.")
    if is_sympy(number):
        return Formula(_steps(number))
    if isinstance(number, numbers.Rational):
        return Formula((Fraction(int(number.numerator), int(number.denominator)),))
    if isinstance(number, Decimal | np.floating):  # either may be longer than a double
        return Formula((Fraction(*number.as_integer_ratio()),))
    if hasattr(number, "_mpf_"):  # mpmath's numbers
        from mpmath.libmp import to_rational

        return Formula((Fraction(*map(int, to_rational(number._mpf_))),))
    return Formula((Fraction(value.real),))


def _steps(part: Any) -> tuple[Fraction | str, ...]:
    """A SymPy expression in postfix order."""
    import sympy

    name = type(part).__name__
    if part.is_Symbol:
        return ("x",)
    if part.is_Rational or part.is_Float:
        ratio = sympy.Rational(part)
        return (Fraction(ratio.p, ratio.q),)
    if name in _SYMPY_CONSTANTS:
        return (_SYMPY_CONSTANTS[name],)
    if name in FUNCTIONS and len(part.args) == 1:
        return (*_steps(part.args[0]), name)
    if name in _SYMPY_OPERATORS:
        steps = _steps(part.args[0])
        for operand in part.args[1:]:
            steps += (*_steps(operand), _SYMPY_OPERATORS[name])
        return steps
    advice = " Certify one piece at a time." if part.is_Piecewise else ""
    raise WKBError(f"certify takes real elementary functions only, and {part} is not one.{advice}")
