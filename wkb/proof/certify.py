"""Proven bounds on the backward error, by Taylor series in ball arithmetic."""

import heapq
import math
import numbers
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..errors import WKBError, place
from ..problem.arguments import checked_interval, checked_iterations, positive
from ..problem.formula import FUNCTIONS, Formula, parse
from ..problem.potential import is_sympy, sympy_variable

_TERMS = 10  # of the Taylor expansion on each box
_BITS = 256
_WORK = 2_000_000  # about three seconds of it
_AIM, _PROMISE = 1.00005, 1.01


class Bounds(NamedTuple):
    """Floats proven to satisfy lower ≤ max|Q̃ - Q| ≤ upper."""

    lower: float
    upper: float


def certify(Q: Any, eps: float, interval: Sequence[float], *, iterations: int = 0) -> Bounds:
    """Prove bounds, within 1% of each other, on the backward error max|Q̃ - Q| of Algorithm 1.

    What is proved concerns the method in exact arithmetic with an exact phase integral, not
    a floating-point `Solution`. The proof also shows that no iterate vanishes on the interval.

    Parameters
    ----------
    Q : str, SymPy expression or number
        Made of elementary functions, and smooth on the interval. Typed decimals are exact.
    eps : float or Fraction
        A float means exactly that double.
    interval : (float, float)
    iterations : int, optional

    Returns
    -------
    Bounds
        The named tuple ``(lower, upper)``.

    Raises
    ------
    WKBError
        For a callable, a turning point, a kink, a pole, or a bound that does not close.
    ImportError
        Without python-flint.

    Examples
    --------
    >>> import wkb
    >>> lower, upper = wkb.certify("-cosh(x)", 1/10, (-1, 1), iterations=8)
    >>> print(f"{lower:.3e} {upper:.3e}")
    6.380e-11 6.380e-11
    """
    try:
        from flint import ctx
    except ImportError:
        raise ImportError("wkb.certify needs python-flint: pip install python-flint") from None
    positive(eps, "eps")
    formula, iterations = _formula(Q), checked_iterations(iterations)
    if "i" in formula.steps:
        raise WKBError(f"certify proves bounds for a real Q only, and Q = {Q} is complex.")
    saved = ctx.prec, ctx.cap
    try:
        ctx.prec, ctx.cap = _BITS + 8 * iterations, _TERMS + 2 * iterations + 3
        return _search(formula, _exact(eps), checked_interval(interval), iterations)
    finally:
        ctx.prec, ctx.cap = saved


def _search(formula: Formula, eps: Fraction, interval: tuple[float, float], steps: int) -> Bounds:
    """Branch and bound: split the box with the largest bound until that is nearly attained."""
    from .balls import NotSmooth, Perturbation

    error, (a, b) = Perturbation(formula, eps, steps), interval
    lower = 0.0
    boxes: list[tuple[float, float, float, float]] = []  # -bound, width, lo, hi

    def add(lo: float, hi: float) -> None:
        nonlocal lower
        try:
            attained, bound = error.enclose(lo, hi, _TERMS)
            lower = max(lower, attained)
        except NotSmooth as trouble:
            if hi - lo <= max(1e-14 * abs(lo), 1e-40 * (b - a)):
                if steps:  # if Q itself is at fault somewhere, that is the thing to say
                    _search(formula, eps, interval, 0)
                raise WKBError(str(trouble).format(where=place(lo, interval))) from None
            bound = math.inf
        heapq.heappush(boxes, (-bound, hi - lo, lo, hi))

    for box in ((a, a), (b, b), (a, b)):
        add(*box)
    tried_algebra = False
    for count in range(_WORK // ((len(formula.steps) + 20 * steps + 40) * (steps + 8) // 4)):
        bound, _, lo, hi = boxes[0]
        if -bound <= _AIM * lower or not lo < (lo + hi) / 2 < hi:
            break
        # No enclosure tells an exact zero from a tiny value, but algebra may.
        if not lower and count > 20 and -bound < math.inf and not tried_algebra:
            if _vanishes(formula, steps):
                return Bounds(0.0, 0.0)
            tried_algebra = True
        heapq.heappop(boxes)
        add(lo, (lo + hi) / 2)
        add((lo + hi) / 2, hi)
    upper = abs(boxes[0][0])
    if not upper <= _PROMISE * lower:
        raise WKBError(
            f"The bound does not close near {place(boxes[0][2], interval)}: it is only known to "
            f"lie in [{lower:.3g}, {upper:.3g}]. Try a shorter interval or fewer iterations."
        )
    return Bounds(lower, upper)


def _vanishes(formula: Formula, steps: int) -> bool:
    """Whether the iteration reaches a fixed point at once, or after one step as for c/x²."""
    from .. import symbolic
    from ..symbolic.algebra import within_budget

    Q = formula.to_sympy(symbolic.x)
    residuals = (symbolic.iterated_residual(Q, k) for k in range(min(steps, 1) + 1))
    return any(within_budget(residual.simplify) == 0 for residual in residuals)


def _exact(number: Any) -> Fraction:
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    return Fraction(float(number))


def _formula(Q: Any) -> Formula:
    if isinstance(Q, str):
        return parse(Q)[0]
    if is_sympy(Q):
        return Formula(tuple(_steps(sympy_variable(Q)[0])))
    if isinstance(Q, numbers.Real) and math.isfinite(Q):
        return Formula((_exact(Q),))
    if isinstance(Q, numbers.Complex) and Q.imag:
        return Formula(("i",))
    raise WKBError(
        "certify needs a real formula or SymPy expression. A callable can only be sampled, "
        "and samples prove nothing about the points between them."
    )


def _steps(part: Any) -> list[Fraction | str]:
    """A SymPy expression in postfix order."""
    import sympy

    name = type(part).__name__
    if part.is_Symbol:
        return ["x"]
    if part.is_Rational or part.is_Float:
        return [_exact(sympy.Rational(part))]
    if part in (sympy.pi, sympy.E, sympy.I):
        return [str(part).lower()]
    if name in FUNCTIONS and len(part.args) == 1:
        return [*_steps(part.args[0]), name]
    if sign := {"Add": "+", "Mul": "*", "Pow": "^"}.get(name):
        first, *others = map(_steps, part.args)
        return first + [step for other in others for step in (*other, sign)]
    raise WKBError(
        f"certify takes real elementary functions only, and Q holds {part}. "
        "Certify a piecewise Q one piece at a time."
    )
