"""Arguments as people give them, turned into SymPy expressions in one variable."""

import re
from typing import Any

import sympy as sp

from ..errors import WKBError
from ..problem.forms import Expression
from ..problem.formula import VARIABLES, parse

x = sp.Symbol("x", real=True)
eps = sp.Symbol("varepsilon", positive=True)

_TYPED_EPS = {"eps": eps, "epsilon": eps, "ε": eps}
_INFINITY = re.compile(r"(\+|(?P<minus>[-−]))?\s*(oo|inf|infinity|∞)", re.IGNORECASE)
_COORDINATES = {"y", "z", "s", "u", "xi", "rho", "theta"}  # hardly meant as a constant Q


def read(*given: Any, x0: Any = 0) -> tuple[Any, ...]:
    """Return the variable that the arguments share, then each as an expression, then x0."""
    if isinstance(x0, str) and (infinity := _INFINITY.fullmatch(x0.strip())):
        x0 = -sp.oo if infinity["minus"] else sp.oo
    parts = with_one_x([_sympified(part) for part in (*given, x0)])
    *functions, point = parts
    names = {symbol.name: symbol for symbol in _symbols(parts)}
    t = _variable(functions, _symbols([point]))
    *functions, point = (_typed(p, t, names) if isinstance(p, str) else p for p in parts)
    for part in functions:
        if part.has(sp.nan, sp.zoo) or part.is_infinite:
            raise WKBError(f"The expression {part} is not finite.")
    if point.has(t, sp.nan, sp.zoo):
        raise WKBError(f"x0 must be a number, ±oo, or a symbol other than {t}; it is {point}.")
    return t, *functions, point


def read_potential(Q: Expression, x0: Expression = 0) -> tuple[sp.Expr, sp.Symbol, sp.Expr]:
    """Return Q, its variable and x0."""
    t, q, x0 = read(Q, x0=x0)
    if q.is_zero:
        raise WKBError("Q = 0 has no WKB approximation: every point is a turning point.")
    return q, t, x0


def with_one_x(parts: list[Any]) -> list[Any]:
    """SymPy tells Symbol("x") from Symbol("x", real=True). Where two such meet, use ours."""
    named_x = {symbol for symbol in _symbols(parts) if symbol.name == "x"}
    ours = dict.fromkeys(named_x, x) if len(named_x) > 1 else {}
    ours[sp.Symbol(eps.name)] = eps
    return [part.xreplace(ours) if isinstance(part, sp.Expr) else part for part in parts]


def checked_sign(sign: Any, name: str) -> int:
    if sign not in (1, -1):
        raise WKBError(f"{name} must be 1 or -1, not {sign!r}.")
    return int(sign)


def _sympified(part: Any) -> Any:
    if isinstance(part, str):
        return part
    try:
        expression = sp.sympify(part, strict=True)
    except sp.SympifyError:
        expression = None
    if isinstance(expression, sp.Lambda | sp.Poly):
        expression = expression.expr
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise WKBError(
            "wkb.symbolic takes formulas such as 'cosh(x)', numbers and SymPy expressions, "
            f"not {part!r}."
        )
    return expression


def _symbols(parts: list[Any]) -> set[sp.Symbol]:
    return {s for part in parts if isinstance(part, sp.Expr) for s in part.free_symbols} - {eps}


def _variable(functions: list[Any], constants: set[sp.Symbol]) -> sp.Symbol:
    symbols = _symbols(functions)
    if any(isinstance(part, str) for part in functions):  # text can only mean x, t or r
        symbols = {s for s in symbols if s.name in VARIABLES}
    candidates = [s for s in symbols if s.name == "x"] or list(symbols - constants) or [x]
    if len(candidates) > 1:
        raise WKBError(
            f"Cannot tell which of {sorted(map(str, candidates))} is the variable. "
            "Call the variable x."
        )
    return candidates[0]


def _typed(text: str, t: sp.Symbol, names: dict[str, sp.Symbol]) -> sp.Expr:
    """A typed parameter is the caller's own symbol of that name, if there is one."""
    expression = parse(text, parameters=True)[0].to_sympy(t)
    typed = expression.free_symbols - {t}
    if not expression.has(t) and any(s.name in _COORDINATES - set(names) for s in typed):
        raise WKBError(f"The formula {text!r} has no variable. Call it x, t or r.")
    return expression.xreplace({s: (names | _TYPED_EPS).get(s.name, s) for s in typed})
