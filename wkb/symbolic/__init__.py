"""The theory in SymPy, for an undefined function Q(x) as well as a concrete one.

A potential is a SymPy expression, a number or a typed formula. Its variable is the symbol
named x, or else its only symbol; other symbols are parameters. ε is this module's `eps`.
Nothing here hangs: what SymPy cannot integrate quickly stays an ``Integral``, and what it
cannot simplify quickly is returned as it stands.

Examples
--------
>>> from wkb import symbolic
>>> symbolic.q2("1 + x^2")
(3*x**2 - 2)/(4*(x**2 + 1)**2)
"""

from functools import partial
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import WKBError
from ..problem.arguments import checked_iterations
from ..problem.formula import parse
from . import jets as _jets
from .algebra import derivative, factored, integral, tidy, within_budget

__all__ = [
    "Sturm", "eps", "iterate", "iterated_residual", "langer_pair", "langer_residual",
    "physical_optics", "q2", "relative_residual", "renormalised_pair", "residual_series",
    "spurious_turning_points", "standard_residual", "standard_solution", "standard_terms",
    "sturm", "x",
]  # fmt: skip

x = sp.Symbol("x", real=True)
eps = sp.Symbol("varepsilon", positive=True)


def q2(Q: Any) -> sp.Expr:
    """Return Q₂ = 5(Q′/4Q)² - Q″/4Q, the perturbation that physical optics makes, over ε².

    Examples
    --------
    >>> q2("1 + x^8")
    2*x**6*(3*x**8 - 7)/(x**8 + 1)**2
    """
    return tidy(_q2(*_potential(Q)).doit(integrals=False))


def physical_optics(Q: Any, x0: Any = 0) -> tuple[sp.Expr, sp.Expr]:
    """Return the pair Q^(-1/4) exp(±∫√Q/ε), with the phase zero at `x0`.

    Examples
    --------
    >>> physical_optics("-e^(2x)")[0].subs(eps, 1)
    exp(-x/2)*exp(I*(exp(x) - 1))
    """
    return standard_solution(Q, 1, 1, x0), standard_solution(Q, 1, -1, x0)


def relative_residual(y: sp.Expr, Q: Any) -> sp.Expr:
    """Return ε²y″/y - Q for any trial solution: y is exact for Q plus this.

    Examples
    --------
    >>> relative_residual(sp.exp(-x**2 / (2 * eps)), x**2)
    -varepsilon
    """
    t, y, Q = _read(y, Q)
    # Through y'/y, factor by factor, exponentials never enter the algebra.
    rate = sp.Add(*(tidy(sp.powsimp(derivative(f, t) / f)) for f in sp.Mul.make_args(y)))
    return tidy(eps**2 * (derivative(rate, t) + rate**2) - Q)


def iterate(Q: Any, iterations: int = 1) -> sp.Expr:
    """Return the potential that Algorithm 1 hands to the WKB formula after so many steps.

    Iterates too large to simplify keep their derivatives unevaluated; see ``doit``.

    Examples
    --------
    >>> iterate("x", 1)
    (-5*varepsilon**2 + 16*x**3)/(16*x**2)
    """
    return _iterates(*_potential(Q), checked_iterations(iterations))[-1]


def iterated_residual(Q: Any, iterations: int = 1) -> sp.Expr:
    """Return Q̃ - Q in full, for the WKB pair built on ``iterate(Q, iterations)``.

    Examples
    --------
    >>> iterated_residual("x", 1).subs({x: 1, eps: 1})
    4095/1936
    """
    *_, last, following = _iterates(*_potential(Q), checked_iterations(iterations) + 1)
    return tidy(last - following)


def residual_series(Q: Any, iterations: int = 1, terms: int = 1) -> sp.Expr:
    """Return the first terms of `iterated_residual` in powers of ε, from ε^(2N+2) on.

    Examples
    --------
    >>> residual_series("1 + x^2")
    9*varepsilon**4*(4*x**4 - 10*x**2 + 1)/(8*(x**2 + 1)**5)
    """
    Q, t = _potential(Q)
    first = checked_iterations(iterations) + 1
    size = first + checked_iterations(terms)
    P = [_jets.jet(0)] + [sp.S.Zero] * (size - 1)  # the coefficients of 1, ε², ε⁴...
    for _ in range(first):
        rate = _jets.divide([_jets.d(p) for p in P[:-1]], P)
        added = [_jets.product(rate, rate, k) / 16 - _jets.d(rate[k]) / 4 for k in range(size - 1)]
        last, P = P, [_jets.jet(0), *(-term for term in added)]
    return sp.Add(
        *(eps ** (2 * k) * _jets.concrete(last[k] - P[k], Q, t) for k in range(first, size))
    )


def spurious_turning_points(Q: Any, epsilon: Any = eps, iterations: int = 1) -> sp.Set:
    """Return the real zeros of ``iterate(Q, iterations)`` at this ε that are not zeros of Q.

    They are found exactly for a rational Q and a numerical ε; otherwise the result is the
    ``ConditionSet`` that defines them.

    Examples
    --------
    >>> spurious_turning_points("x", sp.sqrt(sp.Rational(16, 5)))
    {1}
    """
    Q, t = _potential(Q)
    top = sp.numer(sp.together(iterate(Q, iterations))).subs(
        eps, sp.nsimplify(epsilon, rational=True)
    )
    if top.free_symbols <= {t} and top.is_polynomial(t) and Q.is_rational_function(t):
        polynomial = sp.Poly(top, t).sqf_part()
        if polynomial.domain in (sp.ZZ, sp.QQ):
            return sp.FiniteSet(
                *polynomial.quo(polynomial.gcd(sp.Poly(sp.numer(sp.together(Q)), t))).real_roots()
            )
    return sp.ConditionSet(t, sp.Eq(top, 0) & sp.Ne(Q, 0), sp.S.Reals)


def renormalised_pair(Q: Any, x0: Any = 0) -> tuple[sp.Expr, sp.Expr]:
    """Return the once-iterated pair with its spurious turning points removed.

    The amplitude becomes Q^(-1/4) exp(ε²Q₂/4Q), and the phase is expanded to the same order.
    That is standard WKB through S₃, and the residual is still O(ε⁴).

    Examples
    --------
    >>> relative_residual(renormalised_pair("x", 1)[0], "x").as_leading_term(eps)
    1105*varepsilon**4/(1024*x**5)
    """
    return standard_solution(Q, 3, 1, x0), standard_solution(Q, 3, -1, x0)


def standard_terms(Q: Any, order: int, branch: int = 1) -> list[sp.Expr]:
    """Return S₀′, ..., Sₙ′ of y = exp(S₀/ε + S₁ + εS₂ + ...), where S₀′ = branch * √Q.

    Examples
    --------
    >>> standard_terms("x", 2)
    [sqrt(x), -1/(4*x), -5/(32*x**(5/2))]
    """
    return [_jets.concrete(slope, *_potential(Q)) for slope in _slopes(order, branch)]


def standard_solution(Q: Any, order: int, branch: int = 1, x0: Any = 0) -> sp.Expr:
    """Return exp(S₀/ε + S₁ + ... + ε^(n-1) Sₙ), with the even terms integrated from `x0`.

    The odd terms need no integral: together they are -½ ln of the even terms' derivative.

    Examples
    --------
    >>> standard_solution("x", 1, -1)
    exp(-2*x**(3/2)/(3*varepsilon))/x**(1/4)
    """
    Q, t = _potential(Q)
    slopes = _slopes(order, branch)
    even = slopes[::2]
    exponent = [
        eps ** (2 * k - 1) * integral(_jets.concrete(s, Q, t), t, x0) for k, s in enumerate(even)
    ]
    logarithm = _jets.divide(
        [k * slope for k, slope in enumerate(even)], even
    )  # its kth term, times k
    exponent += [
        -(eps ** (2 * k)) * _jets.concrete(logarithm[k] / (2 * k), Q, t)
        for k in range(1, (order + 1) // 2)
    ]
    size = -Q if _jets.looks_negative(Q) else Q
    return sp.exp(sp.Add(*exponent)) / (sp.root(size, 4) if order else 1)


def standard_residual(Q: Any, order: int, branch: int = 1) -> sp.Expr:
    """Return the relative residual of `standard_solution`, a polynomial in ε.

    Examples
    --------
    >>> standard_residual("x", 2, -1)
    25*varepsilon**4/(1024*x**5) - 15*varepsilon**3/(32*x**(7/2))
    """
    Q, t = _potential(Q)
    rate = sum(eps**k * slope for k, slope in enumerate(_slopes(order, branch)))  # εy'/y
    residual = sp.expand(eps * _jets.d(rate) + rate**2 - _jets.jet(0))
    return sp.Add(
        *(eps**k * _jets.concrete(residual.coeff(eps, k), Q, t) for k in range(2 * order + 2))
    )


class Sturm(NamedTuple):
    """y″ + ay′ + by = 0 as v″ + cv = 0, where v = factor * y. Made by `sturm`.

    Examples
    --------
    >>> change = sturm(2, 5)
    >>> change.c, change.initial(1, 0), change.back(sp.cos(2 * x))
    (4, (1, 1), exp(-x)*cos(2*x))
    """

    c: sp.Expr
    factor: sp.Expr
    a0: sp.Expr  # a(x0)

    def initial(self, y0: Any, dy0: Any) -> tuple[sp.Expr, sp.Expr]:
        """Return v and v′ at x0, from y and y′ there."""
        return y0, dy0 + self.a0 * y0 / 2

    def back(self, v: Any) -> sp.Expr:
        """Return y, from v."""
        return v / self.factor


def sturm(a: Any, b: Any, x0: Any = 0) -> Sturm:
    """Remove the first derivative from y″ + ay′ + by = 0. The new potential is Q = -ε²c.

    Examples
    --------
    >>> sturm("1/x", 1, x0=1)
    Sturm(c=(4*x**2 + 1)/(4*x**2), factor=sqrt(x), a0=1)
    """
    t, a, b = _read(a, b)
    if a.subs(t, x0).has(sp.zoo, sp.nan):
        raise WKBError(f"a = {a} is not finite at x0 = {x0}. Give another x0.")
    return Sturm(tidy(b - a**2 / 4 - a.diff(t) / 2), sp.exp(integral(a, t, x0) / 2), a.subs(t, x0))


def langer_pair(Q: Any, x0: Any = 0, sign: int = 1) -> tuple[sp.Expr, sp.Expr]:
    """Return Langer's Ai and Bi solutions for a simple turning point at `x0`.

    They are written in real form on the side of `x0` where Q has the given `sign`.

    Examples
    --------
    >>> langer_pair(sp.Symbol("r", positive=True))[0]
    airyai(r/varepsilon**(2/3))
    """
    Q, t = _potential(Q)
    cube = 9 * _action(Q, t, x0, sign) ** 2 / 4  # |ζ|³
    amplitude, z = sp.root(cube, 12) / sp.root(sign * Q, 4), sign * sp.root(cube / eps**2, 3)
    return amplitude * sp.airyai(z), amplitude * sp.airybi(z)


def langer_residual(Q: Any, x0: Any = 0, sign: int = 1) -> sp.Expr:
    """Return the relative residual ε²R of either solution of `langer_pair`.

    Examples
    --------
    >>> langer_residual("x")
    0
    """
    Q, t = _potential(Q)
    parts = q2(Q) - 5 * sign * Q / (36 * _action(Q, t, x0, sign) ** 2)
    return eps**2 * min(parts, tidy(parts), key=sp.count_ops)


def _read(*given: Any) -> tuple[Any, ...]:
    """Return the variable that the arguments share, then each as an expression."""
    try:
        parts = [part if isinstance(part, str) else sp.sympify(part, strict=True) for part in given]
    except sp.SympifyError:
        raise WKBError(
            "wkb.symbolic needs a formula or a SymPy expression, not a function."
        ) from None
    symbols = {s for p in parts if not isinstance(p, str) for s in p.free_symbols} - {eps}
    candidates = [s for s in symbols if s.name == "x"] or list(symbols) or [x]
    if len(candidates) > 1:
        raise WKBError(
            f"Cannot tell which of {sorted(map(str, candidates))} is the variable. "
            "Use one symbol named x throughout, such as wkb.symbolic.x."
        )
    t = candidates[0]
    return t, *(parse(part)[0].to_sympy(t) if isinstance(part, str) else part for part in parts)


def _potential(Q: Any) -> tuple[sp.Expr, sp.Symbol]:
    t, Q = _read(Q)
    if Q.is_zero:
        raise WKBError("Q = 0 has no WKB approximation: every point is a turning point.")
    return Q, t


def _unit(sign: int) -> int:
    if sign not in (1, -1):
        raise WKBError(f"A branch or sign is 1 or -1, not {sign!r}.")
    return sign


def _action(Q: sp.Expr, t: sp.Symbol, x0: Any, sign: int) -> sp.Expr:
    value = Q.subs(t, x0)
    if value.is_number and not value.atoms(AppliedUndef) and abs(value.n()) > 1e-12:
        raise WKBError(f"Q = {value} at x0 = {x0}. Give the turning point as x0.")
    return integral(sp.sqrt(_unit(sign) * Q), t, x0)


def _slopes(order: int, branch: int) -> list[sp.Expr]:
    return _jets.standard_slopes(checked_iterations(order), _unit(branch))


def _q2(P: sp.Expr, t: sp.Symbol) -> sp.Expr:
    return 5 * (sp.Derivative(P, t) / (4 * P)) ** 2 - sp.Derivative(P, t, 2) / (4 * P)


def _worked_out(expression: sp.Expr) -> sp.Expr:
    return factored(expression.doit(integrals=False))


def _iterates(Q: sp.Expr, t: sp.Symbol, steps: int) -> list[sp.Expr]:
    found, simple = [Q], True
    for _ in range(steps):
        following = Q - eps**2 * _q2(found[-1], t)
        if simple:
            result = within_budget(partial(_worked_out, following))
            simple = result is not None
        found.append(result if simple else following)
    return found
