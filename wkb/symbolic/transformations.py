"""Changes of variable: Langer's, to Airy's equation, and Sturm's, which removes y′.

At a simple turning point, Langer's formula is (ζ/Q)^(1/4) Ai(ζ/ε^(2/3)), where ζζ′² = Q
(Phys. Rev. 51, 1937; DLMF §2.8(iii)).
"""

from numbers import Number
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import WKBError
from ..problem.forms import Expression
from .effort import one_at_a_time, shortest, tidy
from .integrals import integral, samples
from .reading import checked_sign, eps, read, read_potential, with_one_x
from .residual import q2_in

NEAR = 1e-10  # x0 may miss the turning point by this much of itself, as a root-finder's does


@one_at_a_time()
def langer_pair(Q: Expression, x0: Expression = 0, sign: int = 1) -> tuple[sp.Expr, sp.Expr]:
    """Return Langer's Ai and Bi solutions for a simple turning point at `x0`.

    Each solution is one formula, which is real on both sides of `x0`. It is written with ∫√Q if
    `sign` is 1, and with ∫√(-Q) if `sign` is -1; the value is the same. Where that square root is
    imaginary, evaluate the formula with ``.n()``, or pass x as a complex number.

    Examples
    --------
    >>> from wkb.symbolic import langer_pair
    >>> langer_pair("x")[0]
    airyai(x/varepsilon**(2/3))
    """
    q, t, x0 = read_potential(Q, x0)
    # This is (ζ/Q)³. Unlike ζ³ it is positive on both sides, so its roots need no care.
    cube = shortest((3 * _action(q, t, x0, sign) / 2) ** 2 / (sign * q) ** 3)
    amplitude = sp.root(cube, 12)
    z = q * sp.root(cube / eps**2, 3)
    return amplitude * sp.airyai(z), amplitude * sp.airybi(z)


@one_at_a_time()
def langer_residual(Q: Expression, x0: Expression = 0, sign: int = 1) -> sp.Expr:
    """Return the relative residual ε²R of either solution of `langer_pair`.

    Examples
    --------
    >>> from wkb.symbolic import langer_residual
    >>> langer_residual("x")
    0
    """
    q, t, x0 = read_potential(Q, x0)
    action = _action(q, t, x0, sign)
    return eps**2 * shortest(q2_in(q, t) - 5 * sign * q / (36 * action**2))


def _action(Q: sp.Expr, t: sp.Symbol, x0: sp.Expr, sign: int) -> sp.Expr:
    if not Q.has(t) or x0.is_infinite:
        raise WKBError(f"Q = {Q} has no turning point at x0 = {x0}. Use physical_optics.")
    # An undefined function, or a new symbol in x0, stands for whatever makes Q(x0) = 0.
    if not sp.Tuple(Q, x0).has(AppliedUndef) and x0.free_symbols <= Q.free_symbols:
        _check_zero(Q, t, x0)
    return integral(sp.sqrt(checked_sign(sign, "sign") * Q), t, x0)


def _check_zero(Q: sp.Expr, t: sp.Symbol, x0: sp.Expr) -> None:
    values = samples(t, Q)[0]
    at_x0 = (part.subs(t, x0).xreplace(values) for part in (Q, Q.diff(t), t))
    value, slope, distance = (abs(part.n()) for part in at_x0)
    # One step of Newton's method says how far off the zero is, in any units.
    step = value / slope
    if value != 0 and not (step.is_comparable and step <= NEAR * distance):
        raise WKBError(f"Q is {Q.subs(t, x0)}, not 0, at x0 = {x0}. Give the turning point as x0.")


class Sturm(NamedTuple):
    """The result of `sturm`: y″ + ay′ + by = 0 rewritten as v″ + cv = 0, with v = factor * y.

    Examples
    --------
    >>> from wkb.symbolic import sturm
    >>> change = sturm(2, 5)
    >>> change.c, change.initial(1, 0), change.back("cos 2x")
    (4, (1, 1), exp(-x)*cos(2*x))
    """

    c: sp.Expr
    factor: sp.Expr
    a0: sp.Expr  # a(x0)

    def initial(self, y0: Expression, dy0: Expression) -> tuple[sp.Expr, sp.Expr]:
        """Return v and v′ at x0, from y and y′ there."""
        y0, dy0 = _value(y0), _value(dy0)
        return y0, dy0 + self.a0 * y0 / 2

    def back(self, v: Expression) -> sp.Expr:
        """Return y, from v as a formula or a SymPy expression."""
        if callable(v) and not isinstance(v, sp.Basic):
            raise WKBError(
                "back takes a formula or a SymPy expression. To solve y″ + ay′ + by = 0 in "
                "numbers, use wkb.solve(-b, 1, interval, damping=a, ...), which needs no transform."
            )
        if isinstance(v, str):
            v = read(v, self.factor)[1]
        v, factor = with_one_x([_value(v), self.factor])
        return v / factor


@one_at_a_time()
def sturm(a: Expression, b: Expression, x0: Expression = 0) -> Sturm:
    """Remove the first derivative from y″ + ay′ + by = 0. The new potential is Q = -ε²c.

    Examples
    --------
    >>> from wkb.symbolic import sturm
    >>> sturm("1/x", 1, x0=1)
    Sturm(c=(4*x**2 + 1)/(4*x**2), factor=sqrt(x), a0=1)
    """
    t, a, b, x0 = read(a, b, x0=x0)
    a0 = a.subs(t, x0)
    if x0.is_infinite or a0.has(sp.zoo, sp.nan) or a0.is_infinite:
        raise WKBError(f"x0 = {x0} must be finite, and so must a = {a} there. Give another x0.")
    c = tidy(b - a**2 / 4 - a.diff(t) / 2)
    factor = sp.exp(integral(a, t, x0) / 2)
    return Sturm(c, factor, a0)


def _value(given: Any) -> Any:
    """Numbers and arrays stay as they are."""
    if isinstance(given, Number | sp.Basic) or hasattr(given, "shape"):
        return given
    return read(given)[1]
