"""The residual of any trial solution, of physical optics, and of Algorithm 1.

That algorithm is P₀ = Q, and P[k+1] = Q - ε²Q₂[P[k]].
"""

import sympy as sp

from ..errors import WKBError
from ..problem.arguments import checked_iterations
from ..problem.forms import Expression
from .effort import factored, one_at_a_time, tidy, within_budget
from .reading import eps, read, read_potential

MAX_UNEVALUATED = 10  # steps; each makes the expression four times as large


@one_at_a_time()
def q2(Q: Expression) -> sp.Expr:
    """Return Q₂ = 5(Q′/4Q)² - Q″/4Q. Physical optics is exact for the potential Q + ε²Q₂.

    Examples
    --------
    >>> from wkb.symbolic import q2
    >>> q2("1 + x^8")
    2*x**6*(3*x**8 - 7)/(x**8 + 1)**2
    """
    Q, t, _ = read_potential(Q)
    return q2_in(Q, t)


def q2_in(P: sp.Expr, t: sp.Symbol) -> sp.Expr:
    return tidy(unevaluated_q2(P, t).doit(integrals=False))


def unevaluated_q2(P: sp.Expr, t: sp.Symbol) -> sp.Expr:
    return 5 * (sp.Derivative(P, t) / (4 * P)) ** 2 - sp.Derivative(P, t, 2) / (4 * P)


@one_at_a_time()
def relative_residual(y: sp.Expr, Q: Expression) -> sp.Expr:
    """Return ε²y″/y - Q for any trial solution y. Add it to Q, and y is an exact solution.

    Examples
    --------
    >>> import sympy as sp
    >>> from wkb.symbolic import eps, relative_residual, x
    >>> relative_residual(sp.exp(-x**2 / (2 * eps)), x**2)
    -varepsilon
    """
    t, y, potential, _ = read(y, Q)
    if y.is_zero:
        raise WKBError("y = 0 has no relative residual. Give a trial solution that is not zero.")
    if isinstance(Q, str) and not y.has(t):  # the typed variable is y's, whatever its name
        typed = t
        t = read(y)[0]
        potential = potential.subs(typed, t)
    for u in sp.ordered({part.args[0] for part in y.atoms(sp.Abs, sp.sign)}):
        # At a zero or a pole of Q, as for √(x²) = |x|, the two sides are separate problems.
        if u.has(t) and potential.subs(u, 0) in (0, sp.zoo):
            sides = ({sp.Abs(u): side * u, sp.sign(u): side} for side in (1, -1))
            plus, minus = (_residual(y.subs(side), potential, t).subs(side) for side in sides)
            return tidy((plus + minus) / 2) + sp.sign(u) * tidy((plus - minus) / 2)
    return _residual(y, potential, t)


def _residual(y: sp.Expr, Q: sp.Expr, t: sp.Symbol) -> sp.Expr:
    # Through y'/y, factor by factor, exponentials never enter the algebra.
    rates = (sp.powsimp(_derivative(f, t) / f) for f in sp.Mul.make_args(y))
    rate = sp.Add(*map(tidy, rates))
    return tidy(eps**2 * (_derivative(rate, t) + rate**2) - Q)


def _derivative(expression: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Differentiate, keeping the ₂F₁(a, b; b + 1; z) of a phase from breeding others."""
    known = {}
    for F in expression.atoms(sp.hyper):
        if len(F.ap) == 2 and len(F.bq) == 1 and F.bq[0] - 1 in F.ap:
            (c,) = F.bq
            z = F.argument
            a = sum(F.ap) - c + 1
            contiguous = sp.hyper((a + 1, c), (c + 1,), z)
            known[contiguous] = c / (a * z) * ((1 - z) ** -a - F)
    return expression.diff(x).xreplace(known)


@one_at_a_time()
def iterate(Q: Expression, iterations: int = 1) -> sp.Expr:
    """Return the potential that Algorithm 1 hands to the WKB formula after so many steps.

    An iterate that is too large to simplify keeps its derivatives unevaluated. SymPy's ``doit``
    works them out.

    Examples
    --------
    >>> from wkb.symbolic import iterate
    >>> iterate("x", 1)
    (-5*varepsilon**2 + 16*x**3)/(16*x**2)
    """
    Q, t, _ = read_potential(Q)
    return _iterates(Q, t, checked_iterations(iterations))[-1]


@one_at_a_time()
def iterated_residual(Q: Expression, iterations: int = 1) -> sp.Expr:
    """Return Q̃ - Q in full, for the WKB pair built on ``iterate(Q, iterations)``.

    Examples
    --------
    >>> from wkb.symbolic import eps, iterated_residual, x
    >>> iterated_residual("x", 1).subs({x: 1, eps: 1})
    4095/1936
    """
    Q, t, _ = read_potential(Q)
    *_, last, following = _iterates(Q, t, checked_iterations(iterations) + 1)
    return tidy(last - following)


@one_at_a_time()
def spurious_turning_points(
    Q: Expression, epsilon: Expression = eps, iterations: int = 1
) -> sp.Set:
    """Return the real zeros of ``iterate(Q, iterations)`` at this ε that are not zeros of Q.

    They are found exactly for a rational Q and a numerical ε; otherwise the result is the
    ``ConditionSet`` that defines them.

    Examples
    --------
    >>> import sympy as sp
    >>> from wkb.symbolic import spurious_turning_points
    >>> spurious_turning_points("x", sp.sqrt(sp.Rational(16, 5)))
    {1}
    """
    Q, t, _ = read_potential(Q)
    Q, epsilon = (sp.nsimplify(part, rational=True) for part in (Q, read(epsilon)[1]))
    P = _iterates(Q, t, checked_iterations(iterations))[-1].subs(eps, epsilon)
    top = sp.numer(sp.together(P))
    zeros = within_budget(_exact_zeros, top, Q, t)
    return sp.ConditionSet(t, sp.Eq(top, 0) & sp.Ne(Q, 0), sp.Reals) if zeros is None else zeros


def _exact_zeros(top: sp.Expr, Q: sp.Expr, t: sp.Symbol) -> sp.Set | None:
    if top == 0 or top.free_symbols - {t} or not Q.is_rational_function(t):
        return None
    simple = sp.Poly(top, t).sqf_part()
    shared = simple.gcd(sp.Poly(sp.numer(sp.together(Q)), t))
    return sp.FiniteSet(*simple.quo(shared).real_roots())


def _worked_out(P: sp.Expr) -> sp.Expr:
    return factored(P.doit(integrals=False))


def _iterates(Q: sp.Expr, t: sp.Symbol, steps: int) -> list[sp.Expr]:
    """Each iterate is worked out, until one is too large for that."""
    found = [Q]
    while len(found) <= steps:
        following = Q - eps**2 * unevaluated_q2(found[-1], t)
        worked_out = within_budget(_worked_out, following)
        if worked_out is None:
            break
        found.append(worked_out)
    if steps - len(found) >= MAX_UNEVALUATED:
        raise WKBError("After so many iterations, the expression is too large to write.")
    while len(found) <= steps:
        found.append(Q - eps**2 * unevaluated_q2(found[-1], t))
    return found
