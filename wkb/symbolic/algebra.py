"""SymPy with a limit on its effort: tidying and integrating that always come back."""

import inspect
import sys
from collections.abc import Callable
from functools import lru_cache, partial
from types import FrameType
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

_BUDGET = 1_500_000  # function calls, a second or two. A clock would make results vary by machine.


class _Exhausted(BaseException):
    """Not an Exception, which SymPy would catch and carry on."""


def within_budget(work: Callable[[], Any]) -> Any:
    """Return work(), or None if it takes too many steps."""
    calls = 0

    def count(frame: FrameType, event: str, _: Any) -> None:
        nonlocal calls
        calls += event == "call"
        # An exception raised in a generator that is being closed would be swallowed.
        if calls > _BUDGET and event == "call" and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            raise _Exhausted

    previous = sys.getprofile()
    try:
        sys.setprofile(count)
        return work()
    except _Exhausted:
        return None
    finally:
        sys.setprofile(previous if inspect.isroutine(previous) else None)


def factored(expression: sp.Expr) -> sp.Expr:
    """One factored fraction, with Q, Q', Q''... and integrals as polynomial variables."""
    names = {
        part: sp.Dummy()
        for part in sorted(
            expression.atoms(AppliedUndef, sp.Derivative, sp.Integral), key=sp.default_sort_key
        )
    }
    top, bottom = sp.fraction(sp.together(expression.xreplace(names)))
    top, below = sp.fraction(sp.together(sp.expand(top)))
    result = sp.factor(top) / sp.factor(bottom * below)
    return result.xreplace({name: part for part, name in names.items()})


def tidy(expression: sp.Expr) -> sp.Expr:
    """`factored`, if that is quick; otherwise the expression as it is."""
    result = within_budget(lambda: factored(expression))
    return expression if result is None else result


def integral(integrand: sp.Expr, x: sp.Symbol, x0: Any) -> sp.Expr:
    """The integral from x0 to x: in closed form if one is found quickly, else an Integral."""
    xi = sp.Symbol("xi", real=True)
    xi = sp.Dummy("xi", real=True) if xi in integrand.free_symbols else xi
    constant, rest = integrand.as_independent(x, as_Add=False)
    inert = sp.Integral(rest.subs(x, xi), (xi, x0, x))
    return constant * (inert if rest.atoms(AppliedUndef, sp.Integral) else _closed(rest, x, inert))


@lru_cache(maxsize=128)
def _closed(integrand: sp.Expr, x: sp.Symbol, inert: sp.Integral) -> sp.Expr:
    x0 = inert.limits[0][1]

    def attempt(method: str) -> sp.Expr | None:
        try:
            primitive = sp.integrate(integrand, x, **{method: True})
        except Exception:  # SymPy's integrators fail in many ways; an Integral is always right
            return None
        primitive = sp.gammasimp(primitive.replace(sp.exp_polar, sp.exp))
        result = primitive - primitive.subs(x, x0)
        # A piecewise primitive, or one built on tan, may jump where the integral does not.
        if result.has(sp.Integral, sp.Piecewise, sp.meijerg, sp.tan, sp.nan, sp.zoo, sp.oo, -sp.oo):
            return None
        return result if result.has(sp.hyper) else min(result, factored(result), key=sp.count_ops)

    # SymPy fills a global table on its first Meijer integral, and that must not be cut short.
    sp.integrate(sp.exp(x), x, meijerg=True)
    for method in ("meijerg", "manual"):
        result = within_budget(partial(attempt, method))
        if result is not None and _right_on_both_sides(result, inert, x, x0):
            return result
    return inert


def _right_on_both_sides(result: sp.Expr, inert: sp.Integral, x: sp.Symbol, x0: Any) -> bool:
    """Closed forms are often right on one side of x0 only, so compare with quadrature."""
    if inert.free_symbols != {x}:
        return True
    points = [x0 + side * (abs(x0) or 1) * sp.Rational(1, 73) for side in (1, -1)]
    pairs = [
        (result.subs(x, p).n(), inert.subs(x, p).n(8)) for p in points if p > 0 or not x.is_positive
    ]
    return all(abs(complex(a - b)) <= 1e-5 * abs(complex(b)) for a, b in pairs)


def derivative(expression: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Differentiate, keeping the ₂F₁(a, b; b + 1; z) of a phase from breeding others."""
    known = {}
    for F in expression.atoms(sp.hyper):
        if len(F.ap) == 2 and len(F.bq) == 1 and F.bq[0] - 1 in F.ap:
            (c,), z = F.bq, F.argument
            a = sum(F.ap) - c + 1
            known[sp.hyper((a + 1, c), (c + 1,), z)] = c / (a * z) * ((1 - z) ** -a - F)
    return expression.diff(x).xreplace(known)
