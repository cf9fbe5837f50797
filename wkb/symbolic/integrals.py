"""Integrals from x0 to x: a closed form if one is found quickly and quadrature confirms it.

SymPy's closed forms are often right on one side of x0 only.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise, product

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from ..errors import WKBError
from .effort import factored, shortest, steep_powers, within_budget

# These are unreadable or unfinished, or may jump where the integral does not.
_UNWANTED = (sp.Integral, sp.Piecewise, sp.meijerg, sp.RootSum, sp.Heaviside, sp.tan)
_NOT_FINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds, sp.Limit)

DISTANCES = (0.0137, 0.41, 1.37, 4.3)  # from x0, in units of 1 and of |x0|; they miss round numbers
ORDINARY = 0.73  # the distances start here if x0 is infinite
DIGITS = 30  # so that cancellation in a closed form does not count against it
DEGREE = 2  # of mpmath's rule: some 25 points, which give six digits or more
TOLERANCE = 1e-6  # a wrong branch or sign is off by far more
SAFETY = 100  # times the quadrature's own error, which is large only at a singular point


def integral(integrand: sp.Expr, x: sp.Symbol, x0: sp.Expr) -> sp.Expr:
    """The integral from x0 to x. If it diverges at x0, the infinite constant is left out."""
    constant, f = integrand.as_independent(x, as_Add=False)
    xi = sp.Symbol("xi", real=True)
    if xi in f.free_symbols | x0.free_symbols:
        xi = sp.Dummy("xi", real=True)
    inert = sp.Integral(f.subs(x, xi), (xi, x0, x))
    if constant == 0 or inert.has(AppliedUndef) or f.has(sp.Integral):
        return constant * inert
    real = x if x.is_real else sp.Dummy(real=True)
    f = f.subs(x, real)
    closed = _closed_form(f, real, x0)
    if closed is None:
        closed = _on_one_side_of_a_pole(f, real, x0)
    if closed is not None:
        return constant * closed.subs(real, x)
    if not converges(f, real, x0):
        raise WKBError(
            f"The integral of {integrand} diverges at x0 = {x0}, and no closed form was found. "
            "Give a finite x0 at which that integrand is finite."
        )
    return constant * inert


@lru_cache(maxsize=128)
def _closed_form(f: sp.Expr, x: sp.Symbol, x0: sp.Expr) -> sp.Expr | None:
    for primitive in _primitives(f, x):
        result = primitive - _value(primitive, x, x0)
        if not result.has(*_UNWANTED) and agrees(result, f, x, x0):
            return shortest(sp.Add(*map(shortest, sp.Add.make_args(result))))
    return None


def _on_one_side_of_a_pole(f: sp.Expr, x: sp.Symbol, x0: sp.Expr) -> sp.Expr | None:
    """No integral passes a pole at 0. So x has the sign of x0, and SymPy does well to know it."""
    sign = sp.sign(x0)
    if sign not in (1, -1) or x.is_nonnegative or converges(f, x, sp.S.Zero):
        return None
    r = sp.Dummy(positive=True)
    closed = _closed_form(sign * f.subs(x, sign * r), r, sign * x0)
    return None if closed is None else closed.subs(r, sign * x)


def _primitives(f: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Candidates, cheapest first. Any of them may be wrong on part of the line."""
    f = within_budget(_squares_taken_out, f) or f
    moduli = [part for part in f.atoms(sp.Abs) if part.has(x)]
    if len(moduli) == 1:
        yield from _without_modulus(f, x, moduli[0])
    elif not moduli:
        for method in _methods(f, x):
            for primitive in _cases(within_budget(method, f, x), x):
                if not primitive.has(*_UNWANTED, *_NOT_FINITE):
                    yield primitive


def _cases(primitive: sp.Expr | None, x: sp.Symbol) -> list[sp.Expr]:
    """For x > 0, SymPy has a case for each side of a turning point. One may well serve for both."""
    if primitive is None:
        return []
    folded = sp.piecewise_fold(primitive) if x.is_positive else primitive
    if x.is_positive and isinstance(folded, sp.Piecewise):
        return [_roots_gathered(case.expr) for case in folded.args]
    return [primitive]


def _roots_gathered(primitive: sp.Expr) -> sp.Expr:
    """1/√(1 - x²) - x²/√(1 - x²), which is 0/0 at the turning point, as √(1 - x²)."""
    algebraic, rest = primitive.expand().as_independent(sp.Function, as_Add=True)
    return sp.together(algebraic) + rest


def _without_modulus(f: sp.Expr, x: sp.Symbol, modulus: sp.Abs) -> Iterator[sp.Expr]:
    """|u| is ±u. If f changes sign with it, integrate each side from the zero of u."""
    u = modulus.args[0]
    s = sp.Dummy()
    zeros = within_budget(sp.solveset, u, x, sp.Reals)
    is_odd = f.subs(modulus, -s) == -f.subs(modulus, s)
    if zeros is sp.EmptySet:
        yield from _primitives(f.subs(modulus, sp.sign(u.subs(x, 1)) * u), x)
    elif is_odd and isinstance(zeros, sp.FiniteSet) and len(zeros) == 1:
        for primitive in _primitives(f.subs(modulus, u), x):
            yield sp.sign(u) * shortest(primitive - _value(primitive, x, zeros.args[0]))


def _methods(f: sp.Expr, x: sp.Symbol) -> Iterator[Callable[..., sp.Expr | None]]:
    """Those that stand a chance. One that fails uses up its whole budget."""
    radicands = [p.base for p in f.atoms(sp.Pow) if p.base.has(x) and not p.exp.is_integer]
    polynomial = all(radicand.is_polynomial(x) for radicand in radicands)
    binomial = all(len(sp.Add.make_args(radicand)) <= 2 for radicand in radicands)
    if steep_powers(f.rewrite(HyperbolicFunction, sp.exp)):
        yield _polynomial_multiple
        return
    if not f.is_rational_function(x):
        yield _polynomial_multiple
        if polynomial and f.free_symbols != {x}:
            yield _with_positive_parameters
        yield _by_rules
    _by_meijer_g(sp.exp(x), x)  # its first use fills a table, which must not be cut short
    if not radicands:
        yield sp.integrate
    elif binomial and (polynomial or x.is_nonnegative):
        yield _by_meijer_g


def _squares_taken_out(f: sp.Expr) -> sp.Expr:
    """√(x⁴ + x²) as |x|√(x² + 1)."""
    for power in f.atoms(sp.Pow):
        if not power.exp.is_integer and power.base.is_Add:
            simpler = factored(power.base) ** power.exp
            if simpler.has(sp.Abs) or not simpler.has(power.exp):
                f = f.xreplace({power: simpler})
    return f


def _polynomial_multiple(f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """Write f = pw with a polynomial p, and seek a polynomial B such that (Bw)' = pw."""
    p = sp.Mul(*(factor for factor in sp.Mul.make_args(f) if factor.is_polynomial(x)))
    w = f / p
    top, bottom = sp.fraction(factored(w.diff(x) / w))
    unknowns = sp.symbols(f"c:{sp.degree(p * bottom, x) + 2}", cls=sp.Dummy)
    B = sp.Add(*(c * x**k for k, c in enumerate(unknowns)))
    equations = sp.Poly((B.diff(x) - p) * bottom + B * top, x).coeffs()
    for values in sp.linsolve(equations, unknowns):
        return sp.factor(B.xreplace(dict(zip(unknowns, values, strict=True)))) * w
    return None


def _by_rules(f: sp.Expr, x: sp.Symbol) -> sp.Expr:
    primitive = sp.integrate(f, x, manual=True)
    # Where the answer has cases, those that exclude a special value, such as k ≠ 0, will do.
    return primitive.xreplace(dict.fromkeys(primitive.atoms(sp.Ne), sp.true))


def _with_positive_parameters(f: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """This finds asin(x/√E), where the rules alone find the logarithm of a complex number."""
    positive = {s: sp.Dummy(positive=True) for s in f.free_symbols - {x}}
    back = {dummy: s for s, dummy in positive.items()}
    return _by_rules(f.subs(positive), x).subs(back)


def _by_meijer_g(f: sp.Expr, x: sp.Symbol) -> sp.Expr:
    primitive = sp.integrate(f, x, meijerg=True).replace(sp.exp_polar, sp.exp)
    return sp.factor_terms(sp.gammasimp(primitive))


def _value(primitive: sp.Expr, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    """The value or limit at a point; 0 if there is none."""
    if point.is_Float:  # rounding inside a square root would cost half the digits
        return _value(primitive, x, sp.nsimplify(point, rational=True)).n()
    value = within_budget(primitive.subs, x, point)
    if value is None or value.has(*_NOT_FINITE):
        value = within_budget(sp.limit, primitive, x, point)
    return sp.S.Zero if value is None or value.has(*_NOT_FINITE) else value


def samples(x: sp.Symbol, *expressions: sp.Expr) -> list[dict[sp.Symbol, sp.Expr]]:
    """Values for the parameters: positive where allowed; then each one, and all, negative."""
    symbols = sorted(sp.Tuple(*expressions).free_symbols - {x}, key=sp.default_sort_key)
    sizes = {s: sp.Rational(8 + 3 * k, 11 + k) for k, s in enumerate(symbols)}
    usual = {s: -size if s.is_nonpositive else size for s, size in sizes.items()}
    either = [s for s in symbols if not s.is_nonnegative and not s.is_nonpositive]
    flips = [{s: -usual[s]} for s in either]
    if len(either) > 1:
        flips.append({s: -usual[s] for s in either})
    return [usual] + [usual | flip for flip in flips]


def converges(f: sp.Expr, x: sp.Symbol, x0: sp.Expr) -> bool:
    """Whether f can be integrated from x0: it must be smaller there than 1/(x - x0)."""
    values = samples(x, f, x0)[0]
    f, x0 = f.xreplace(values), x0.xreplace(values)
    h = sp.Dummy(positive=True)
    if x0.is_finite and f.subs(x, x0).n().is_finite:
        return True
    if x0.is_infinite:
        scaled = f.subs(x, sp.sign(x0) / h) / h
    else:
        scaled = f.subs(x, x0 + h) * h
    return within_budget(sp.limit, scaled, h, 0) == 0


def agrees(result: sp.Expr, f: sp.Expr, x: sp.Symbol, x0: sp.Expr) -> bool:
    """Whether `result` is the integral of f from x0, on both sides and for sample parameters."""
    checked = False
    for values in samples(x, f, x0):
        closed, integrand, start = (part.xreplace(values) for part in (result, f, x0))
        if start.is_extended_real:
            from_x0 = converges(integrand, x, start)
            if not within_budget(_agrees, closed, integrand, x, start, from_x0):
                return False
            checked = True
    return checked


def _agrees(result: sp.Expr, f: sp.Expr, x: sp.Symbol, x0: sp.Expr, from_x0: bool) -> bool:
    primitive, integrand = sp.lambdify(x, result, "mpmath"), sp.lambdify(x, f, "mpmath")
    with mpmath.workdps(DIGITS):
        start = mpmath.mpf(x0.evalf(DIGITS) if x0.is_finite else float(x0))
        centre = start if x0.is_finite else mpmath.mpf(ORDINARY)
        steps = product((1, -1), (1, abs(centre) or 1), DISTANCES)
        points = {centre + side * unit * distance for side, unit, distance in steps}
        values = {p: primitive(p) for p in points if p > 0 or not x.is_nonnegative}
        if from_x0:
            values[start] = 0
        for a, b in pairwise(sorted(values)):
            if a < centre < b and centre == start:  # the integral diverges there
                continue
            middle = (a + b) / 2 if mpmath.isfinite(a + b) else 2 * min(a, b, key=abs)
            rough = mpmath.quad(integrand, [a, b], maxdegree=DEGREE)
            fine = mpmath.quad(integrand, [a, middle, b], maxdegree=DEGREE)
            allowed = TOLERANCE * abs(fine) + SAFETY * abs(fine - rough)
            if not abs(values[b] - values[a] - fine) <= allowed:
                return False
    return True
