"""A limit on SymPy's effort, so that every call comes back; and tidying within that limit."""

import inspect
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import lru_cache
from types import FrameType
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.special.bessel import AiryBase

from ..errors import is_interruption

# Function calls, a second or two. Unlike a clock, this does not depend on the machine's speed. It
# does depend on what SymPy has cached: near the limit, one session may simplify what another
# leaves as it is. The value is the same. Recent outcomes are kept, so asking again changes nothing.
BUDGET = 1_500_000

_TURN = threading.RLock()

MAX_DEGREE = 1000  # SymPy stores every coefficient of a polynomial, zeros included


class _Exhausted(BaseException):
    """Not an Exception, which SymPy would catch and carry on."""


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Make threads take turns: they share mpmath's precision and SymPy's tables."""
    with _TURN:
        yield


def within_budget(work: Callable[..., Any], *arguments: Any) -> Any:
    """Return work(*arguments), or None if SymPy fails at it or takes too many steps."""
    # Work that is cut short may be just about to put one of these two settings back.
    with _TURN, mpmath.workprec(mpmath.mp.prec), sp.evaluate(True):
        if sys.getprofile() is None:
            return _counted(BUDGET, work, *arguments)
        # We count through the profiling hook. Someone else holds this thread's, so use another.
        with ThreadPoolExecutor(1) as other_thread:
            return other_thread.submit(_counted, BUDGET, work, *arguments).result()


@lru_cache(maxsize=1024, typed=True)
def _counted(calls_left: int, work: Callable[..., Any], *arguments: Any) -> Any:
    def count(frame: FrameType, event: str, _: Any) -> None:
        nonlocal calls_left
        if event == "call":
            calls_left -= 1
            # An exception raised in a generator that is being closed would be swallowed.
            if calls_left < 0 and not frame.f_code.co_flags & inspect.CO_GENERATOR:
                raise _Exhausted

    try:
        sys.setprofile(count)
        return work(*arguments)
    except (_Exhausted, Exception) as error:  # SymPy fails in many ways; callers can do without
        sys.setprofile(None)
        if is_interruption(error):
            raise
        return None
    finally:
        sys.setprofile(None)


def steep_powers(expression: sp.Expr) -> set[sp.Expr]:
    """Parts such as exp(x/1e-10), which SymPy would take for a polynomial of degree 10¹⁰."""
    return {
        power
        for power in expression.atoms(sp.exp, sp.Pow)
        if any(abs(number.p) > MAX_DEGREE for number in power.exp.atoms(sp.Rational))
    }


def factored(expression: sp.Expr) -> sp.Expr:
    """One factored fraction, with Q, Q', Q''..., integrals and Airy functions as variables."""
    parts = expression.atoms(AppliedUndef, sp.Derivative, sp.Integral, AiryBase)
    parts |= steep_powers(expression)
    names = {part: sp.Dummy() for part in sorted(parts, key=sp.default_sort_key)}
    top, bottom = sp.fraction(sp.together(expression.xreplace(names)))
    top, below = sp.fraction(sp.together(sp.expand(top)))
    result = sp.factor(top) / sp.factor(bottom * below)
    return result.xreplace({name: part for part, name in names.items()})


def tidy(expression: sp.Expr) -> sp.Expr:
    """`factored`, if that is quick; otherwise the expression as it is."""
    result = within_budget(factored, expression)
    return expression if result is None else result


def shortest(expression: sp.Expr) -> sp.Expr:
    """`tidy`, unless that makes it longer."""
    return min(expression, tidy(expression), key=sp.count_ops)
