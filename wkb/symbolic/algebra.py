"""Tidying that always comes back."""

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.special.bessel import AiryBase

from .effort import within_budget

MAX_DEGREE = 1000  # SymPy stores every coefficient of a polynomial, zeros included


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
