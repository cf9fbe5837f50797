"""Series in ε: standard WKB, y = exp(S₀/ε + S₁ + εS₂ + ...), and the iteration's residual.

The standard series is that of Bender and Orszag, *Advanced Mathematical Methods*, chapter 10.
Each recurrence runs on symbols that stand for Q, Q′, Q″..., and Q itself goes in last.
"""

import sympy as sp

from ..problem.arguments import whole
from ..problem.forms import Expression
from .effort import one_at_a_time, tidy
from .integrals import integral
from .reading import checked_sign, eps, read_potential

MAX_DERIVATIVES = 30  # the terms multiply with each derivative, and more would take hours


@one_at_a_time()
def physical_optics(Q: Expression, x0: Expression = 0) -> tuple[sp.Expr, sp.Expr]:
    """Return the pair Q^(-1/4) exp(±∫√Q/ε), with the phase zero at `x0`.

    Examples
    --------
    >>> from wkb.symbolic import eps, physical_optics
    >>> physical_optics("-e^(2x)")[0].subs(eps, 1)
    exp(-x/2)*exp(I*(exp(x) - 1))
    """
    return standard_solution(Q, 1, 1, x0), standard_solution(Q, 1, -1, x0)


@one_at_a_time()
def renormalised_pair(Q: Expression, x0: Expression = 0) -> tuple[sp.Expr, sp.Expr]:
    """Return the once-iterated pair with its spurious turning points removed.

    The amplitude becomes Q^(-1/4) exp(ε²Q₂/4Q), and the phase is expanded to the same order.
    That is standard WKB through S₃, and the residual is still O(ε⁴).

    Examples
    --------
    >>> from wkb.symbolic import eps, relative_residual, renormalised_pair
    >>> relative_residual(renormalised_pair("x")[0], "x").as_leading_term(eps)
    1105*varepsilon**4/(1024*x**5)
    """
    return standard_solution(Q, 3, 1, x0), standard_solution(Q, 3, -1, x0)


@one_at_a_time()
def standard_terms(Q: Expression, order: int, branch: int = 1) -> list[sp.Expr]:
    """Return S₀′, ..., Sₙ′ of y = exp(S₀/ε + S₁ + εS₂ + ...), where S₀′ = branch * √Q.

    Examples
    --------
    >>> from wkb.symbolic import standard_terms
    >>> standard_terms("x", 2)
    [sqrt(x), -1/(4*x), -5/(32*x**(5/2))]
    """
    Q, t, _ = read_potential(Q)
    return [concrete(slope, Q, t) for slope in _slopes(order, branch)]


@one_at_a_time()
def standard_solution(Q: Expression, order: int, branch: int = 1, x0: Expression = 0) -> sp.Expr:
    """Return exp(S₀/ε + S₁ + ... + ε^(n-1) Sₙ), with the even terms integrated from `x0`.

    Here n is `order`, and `branch` is the sign in S₀′ = ±√Q. The odd terms need no integral:
    together they are -½ ln of the derivative of the even terms.
    If an integral diverges at `x0`, its infinite constant is left out, since it only scales y.

    Examples
    --------
    >>> from wkb.symbolic import standard_solution
    >>> standard_solution("x", 2, -1)
    exp(-5*varepsilon/(48*x**(3/2)) - 2*x**(3/2)/(3*varepsilon))/x**(1/4)
    """
    q, t, x0 = read_potential(Q, x0)
    even = _slopes(order, branch)[::2]
    exponent = sp.S.Zero
    for k, slope in enumerate(even):
        exponent += eps ** (2 * k - 1) * integral(concrete(slope, q, t), t, x0)
    # Let E be the series of even slopes, in z = ε². The kth term of zE'/E is k times that of ln E.
    rate = divide([k * slope for k, slope in enumerate(even)], even)
    for k in range(1, (order + 1) // 2):
        exponent -= eps ** (2 * k) * concrete(rate[k] / (2 * k), q, t)
    size = -q if looks_negative(q) else q
    return sp.exp(exponent) / (sp.root(size, 4) if order else 1)


@one_at_a_time()
def standard_residual(Q: Expression, order: int, branch: int = 1) -> sp.Expr:
    """Return the relative residual of `standard_solution`, a polynomial in ε.

    Examples
    --------
    >>> from wkb.symbolic import standard_residual
    >>> standard_residual("x", 2, -1)
    25*varepsilon**4/(1024*x**5) - 15*varepsilon**3/(32*x**(7/2))
    """
    Q, t, _ = read_potential(Q)
    rate = sum(eps**k * slope for k, slope in enumerate(_slopes(order, branch)))  # εy'/y
    residual = sp.expand(eps * d(rate) + rate**2 - jet(0))
    terms = (concrete(residual.coeff(eps, k), Q, t) for k in range(2 * order + 2))
    return sp.Add(*(eps**k * term for k, term in enumerate(terms)))


@one_at_a_time()
def residual_series(Q: Expression, iterations: int = 1, terms: int = 1) -> sp.Expr:
    """Return the first terms of `iterated_residual` in powers of ε, from ε^(2N+2) on.

    Examples
    --------
    >>> from wkb.symbolic import residual_series
    >>> residual_series("1 + x^2")
    9*varepsilon**4*(4*x**4 - 10*x**2 + 1)/(8*(x**2 + 1)**5)
    """
    Q, t, _ = read_potential(Q)
    most = MAX_DERIVATIVES // 2  # each power of ε² takes two
    first = whole(iterations, "iterations", most - 1) + 1
    size = first + whole(terms, "terms", most - iterations)
    P = [jet(0)] + [sp.S.Zero] * (size - 1)  # the coefficients of 1, ε², ε⁴...
    for _ in range(first):
        rate = divide([d(p) for p in P[:-1]], P)  # P'/P
        added = [product(rate, rate, k) / 16 - d(rate[k]) / 4 for k in range(size - 1)]
        last = P
        P = [jet(0), *(-term for term in added)]
    changes = {k: concrete(last[k] - P[k], Q, t) for k in range(first, size)}
    return sp.Add(*(eps ** (2 * k) * change for k, change in changes.items()))


def _slopes(order: int, branch: int) -> list[sp.Expr]:
    """S₀′, ..., Sₙ′ for any Q. Each cancels one more power of ε in the residual."""
    slopes = [checked_sign(branch, "branch") * sp.sqrt(jet(0))]
    for n in range(1, whole(order, "order", MAX_DERIVATIVES) + 1):
        known = d(slopes[-1]) + sum(slopes[j] * slopes[n - j] for j in range(1, n))
        slopes.append(sp.expand(-known / (2 * slopes[0])))
    return slopes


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
    derivatives = {jet(k): Q.diff(t, k) for k in _orders(expression)}
    return tidy(expression.xreplace(derivatives))
