"""A potential given as a SymPy expression."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ..errors import WKBError
from .formula import FUNCTIONS


def is_sympy(value: Any) -> bool:
    sympy = sys.modules.get("sympy")  # whoever holds an expression has imported it
    return sympy is not None and isinstance(value, sympy.Basic)


def sympy_variable(Q: Any) -> tuple[Any, Any]:
    """Return a concrete SymPy expression and its one symbol."""
    import sympy

    if isinstance(Q, sympy.Lambda | sympy.Poly):
        Q = Q.expr
    symbols = sorted(Q.free_symbols, key=str)
    if len(symbols) > 1:
        raise WKBError(
            f"Q has more than one symbol: {', '.join(map(str, symbols))}. "
            "Put numbers in for the parameters with Q.subs(...)."
        )
    undefined = Q.atoms(sympy.core.function.AppliedUndef)
    if undefined or not isinstance(Q, sympy.Expr):
        raise WKBError(f"Q = {Q} has no numerical value. For an undefined Q, use wkb.symbolic.")
    return Q, symbols[0] if symbols else sympy.Symbol("x")


def from_sympy(Q: Any) -> tuple[Callable[[Any], Any], list[float]]:
    import sympy

    Q, x = sympy_variable(Q)
    if Q.has(sympy.DiracDelta, sympy.zoo):
        raise WKBError(f"Q = {Q} is not finite. Replace a point mass by a narrow bump.")
    Q = Q.replace(lambda part: isinstance(part, sympy.Derivative), lambda part: part.doit())
    landmarks = [0.0]
    for part in Q.atoms(sympy.Add) | {r.lhs - r.rhs for r in Q.atoms(sympy.Rel)}:
        constant, rest = part.as_independent(x, as_Add=True)
        slope, rest = rest.as_independent(x, as_Add=False)
        if rest == x and (constant / slope).is_real:
            landmarks.append(float(-constant / slope))
    # SymPy prints a Float with 15 digits, which would lose the last bits of a double.
    Q = Q.xreplace({number: sympy.Float(number, 20) for number in Q.atoms(sympy.Float)})
    try:
        fast = sympy.lambdify(x, Q, [FUNCTIONS, "scipy", "numpy"])
    except (NotImplementedError, ValueError) as error:
        raise WKBError(f"SymPy cannot evaluate Q = {Q} in NumPy. Pass a function.") from error
    one_at_a_time = cache(lambda: sympy.lambdify(x, Q, "mpmath"))

    def function(points: Any) -> Any:
        try:
            return fast(points) + np.zeros_like(points)
        except NameError:  # a special function that SciPy lacks
            return one_at_a_time()(float(points))

    return function, landmarks
