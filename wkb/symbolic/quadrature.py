"""Numerical checks of an integral. SymPy's closed forms are often right on one side only."""

from itertools import pairwise, product

import mpmath
import sympy as sp

from .effort import within_budget

DISTANCES = (0.0137, 0.41, 1.37, 4.3)  # from x0, in units of 1 and of |x0|; they miss round numbers
ORDINARY = 0.73  # the distances start here if x0 is infinite
DIGITS = 30  # so that cancellation in a closed form does not count against it
DEGREE = 2  # of mpmath's rule: some 25 points, which give six digits or more
TOLERANCE = 1e-6  # a wrong branch or sign is off by far more
SAFETY = 100  # times the quadrature's own error, which is large only at a singular point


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
    f, x0, h = f.xreplace(values), x0.xreplace(values), sp.Dummy(positive=True)
    if x0.is_finite and f.subs(x, x0).n().is_finite:
        return True
    scaled = f.subs(x, sp.sign(x0) / h) / h if x0.is_infinite else f.subs(x, x0 + h) * h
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
