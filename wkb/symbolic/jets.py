"""Algebra on symbols that stand for Q, Q', Q''... A recurrence runs on them; Q goes in last."""

import sympy as sp

from .algebra import tidy

MAX_DERIVATIVES = 30  # the terms multiply with each derivative, and more would take hours


def jet(k: int) -> sp.Symbol:
    """The symbol for the kth derivative of Q."""
    return sp.Symbol(f"_Q{k}")


def _orders(expression: sp.Expr) -> list[int]:
    return [int(s.name[2:]) for s in expression.free_symbols if s.name.startswith("_Q")]


def d(expression: sp.Expr) -> sp.Expr:
    """The derivative in x, by the chain rule."""
    return sp.expand(sum(expression.diff(jet(k)) * jet(k + 1) for k in _orders(expression)))


def product(a: list[sp.Expr], b: list[sp.Expr], k: int, start: int = 0) -> sp.Expr:
    """The kth term of a product of series, from a[start] on."""
    return sp.expand(sum(a[j] * b[k - j] for j in range(start, k + 1)))


def divide(top: list[sp.Expr], bottom: list[sp.Expr]) -> list[sp.Expr]:
    """The quotient of two series."""
    quotient: list[sp.Expr] = []
    for k, term in enumerate(top):
        quotient.append(sp.expand((term - product(bottom, quotient, k, 1)) / bottom[0]))
    return quotient


def looks_negative(Q: sp.Expr) -> bool:
    """Whether Q is negative, or else is written with a minus sign on every term."""
    if Q.is_negative is not None:
        return bool(Q.is_negative)
    return all(term.could_extract_minus_sign() for term in sp.Add.make_args(Q))


def concrete(expression: sp.Expr, Q: sp.Expr, t: sp.Symbol) -> sp.Expr:
    """Put Q in. If Q looks negative, √Q is written i√(-Q)."""
    expression, root = sp.expand(expression), sp.sqrt(jet(0))
    if not expression.is_rational_function(jet(0)):
        root_of_Q = sp.I * sp.sqrt(-Q) if looks_negative(Q) else sp.sqrt(Q)
        return root_of_Q * concrete(expression / root, Q, t)
    return tidy(expression.xreplace({jet(k): Q.diff(t, k) for k in _orders(expression)}))
