"""Bounding max|Q̃ - Q| by branch and bound, in the ball arithmetic of Arb.

On each box, Taylor's theorem encloses Q̃ - Q. The box with the largest bound is split, until that
bound is nearly attained. Arb is Johansson's library, which python-flint wraps.
"""

import heapq
import math
import threading
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from flint import arb, arb_series, ctx, fmpq

from ..errors import WKBError, place
from ..problem.formula import Formula


class NotSmooth(Exception):
    """The series may not exist on this box. The message says why, if the box is tiny."""


_UNDEFINED = "Q or a part of it has a pole or a cusp, or is not real, at {where}."


def ball(number: Fraction) -> arb:
    return arb(fmpq(number.numerator, number.denominator))


def _sign(u: arb_series) -> arb_series:
    if not (u[0] > 0 or u[0] < 0):
        raise NotSmooth(
            "Q has a kink or a jump at {where}, where Q̃ - Q has a point mass and no bound. "
            "Certify each smooth piece by its own formula."
        )
    return arb_series([1 if u[0] > 0 else -1])


class _Large(arb_series):
    """A power of cosh. On a wide box its ball holds zero, so it carries its own reciprocal."""

    def __init__(self, series: arb_series, reciprocal: arb_series) -> None:
        super().__init__(series)
        self.reciprocal = reciprocal


def _divide(u: arb_series, v: arb_series) -> arb_series:
    # Arb would let u/v pass where v = 0, if u vanishes too.
    return u * (v.reciprocal if isinstance(v, _Large) else 1 / v)


def _power(u: arb_series, p: arb_series) -> arb_series:
    if isinstance(u, _Large):
        if p[0] < 0:
            return _power(u.reciprocal, -p)
        return _Large(_power(arb_series(u), p), _power(u.reciprocal, p))
    if p.length() > 1 or not p[0].is_integer():
        return (p * u.log()).exp()
    n = int(p[0].unique_fmpz() or 0)
    result = arb_series([1])
    for binary_digit in f"{abs(n):b}":  # repeated squaring, which allows u ≤ 0
        result = result * result
        if binary_digit == "1":
            result = result * u
    return result if n >= 0 else 1 / result


def _decaying(u: arb_series) -> tuple[arb_series, arb_series]:
    """±1 and exp(∓u), the one that is small: ratios built on it stay tight on a wide ball."""
    sign = arb_series([-1 if u[0] < 0 else 1])
    return sign, (-sign * u).exp()


def _tanh(u: arb_series) -> arb_series:
    sign, small = _decaying(u)
    return sign * (2 / (1 + small * small) - 1)


def _sech(u: arb_series) -> arb_series:
    _, small = _decaying(u)
    return 2 * small / (1 + small * small)


def _defined(operation: Callable[..., arb_series], *operands: Any) -> arb_series:
    """One step of a formula. Each is checked, since 0·u or u^0 would hide an undefined u."""
    try:
        result = operation(*operands)
    except (ValueError, ZeroDivisionError):
        raise NotSmooth(_UNDEFINED) from None
    if isinstance(result, _Large) or all(c.is_finite() for c in result.coeffs()):
        return result
    raise NotSmooth(_UNDEFINED)


def _library() -> dict[str, Any]:
    """The arithmetic of series, for `Formula.evaluate`."""
    built_in = "sqrt exp log sin cos tan asin acos atan erf".split()
    operations: dict[str, Callable[..., arb_series]] = {
        **{name: getattr(arb_series, name) for name in built_in},
        "number": lambda number: arb_series([ball(number)]),
        "^": _power,
        "/": _divide,
        "sign": _sign,
        "Abs": lambda u: _sign(u) * u,
        "sec": lambda u: 1 / u.cos(),
        "csc": lambda u: 1 / u.sin(),
        "cot": lambda u: u.cos() / u.sin(),
        "sinh": lambda u: (u.exp() - (-u).exp()) / 2,
        "cosh": lambda u: _Large((u.exp() + (-u).exp()) / 2, _sech(u)),
        "tanh": _tanh,
        "sech": _sech,
        "csch": lambda u: 2 / (u.exp() - (-u).exp()),
        "coth": lambda u: 1 / _tanh(u),
        "asinh": lambda u: (u + (u * u + 1).sqrt()).log(),
        "acosh": lambda u: (u + (u * u - 1).sqrt()).log(),
        "atanh": lambda u: ((1 + u) / (1 - u)).log() / 2,
    }
    checked = {name: partial(_defined, operation) for name, operation in operations.items()}
    return {"pi": arb_series([arb.pi()]), "e": arb_series([arb.const_e()]), **checked}


def constant(number: Formula) -> arb:
    """A ball round the value of a formula that holds no x."""
    return number.evaluate(None, _library())[0]


class Perturbation:
    """Q̃ - Q after some steps of Algorithm 1, at the precision set in `flint.ctx`."""

    def __init__(self, Q: Formula, eps: arb, steps: int) -> None:
        self.Q, self.eps, self.steps = Q, eps, steps
        self.library = _library()

    def enclose(self, lo: arb, hi: arb, terms: int) -> tuple[float, float]:
        """Return a value that |Q̃ - Q| reaches on [lo, hi], and one that it does not pass.

        This is Taylor's theorem: `terms` terms at the middle, and the next one over the box.
        """
        middle = (lo + hi) / 2
        radius = ((hi - lo) / 2).abs_upper()
        remainder = self._series(middle + arb(0, radius), terms)[terms]
        series = self._series(middle, terms)
        bound = abs(remainder)
        for k in reversed(range(terms)):
            bound = bound * radius + abs(series[k])
        if not bound.is_finite():
            raise NotSmooth(_UNDEFINED)
        upper = 0.0 if bound.is_zero() else math.nextafter(float(bound.upper()), math.inf)
        return math.nextafter(float(series[0].abs_lower()), 0), upper

    def _series(self, x: arb, terms: int) -> arb_series:
        P = _defined(self.Q.evaluate, arb_series([x, 1]), self.library)
        if P[0].contains(0):
            raise NotSmooth("Q has a turning point at {where}, where Q̃ - Q is unbounded.")
        # With a = P'/P, Q₂ = a²/16 - a'/4. Updating a by its change b avoids subtracting
        # two nearly equal Q₂, which would swamp a small result with the width of the balls.
        a = arb_series([])
        b = P.derivative() / P
        for step in range(1, self.steps + 2):
            error = self.eps**2 * (b * (2 * a + b) / 16 - b.derivative() / 4)
            if step <= self.steps:
                ratio = 1 - error / P
                a, P = a + b, P - error
                if P[0].contains(0) or not ratio[0] > 0:
                    raise NotSmooth(
                        f"Step {step} of the iteration makes a spurious turning point, or changes "
                        "the sign of Q, at {where}. Use fewer iterations."
                    )
                b = ratio.derivative() / ratio
        assert error.prec > terms  # beyond its precision, a series would report zeros
        return error


# Branch and bound.

TERMS = 10  # of the Taylor expansion on each box
BITS = 256  # enough for a hundred steps, since each works on changes and not on differences
AIM = 1.00005  # of upper/lower, so that the two bounds print alike to four digits
PROMISE = 1.01  # of upper/lower, when the work runs out
WORK = 2_000_000  # in the units of `_cost`: about three seconds
POINT = 1e-14  # a box this narrow, relative to x, is a point as far as doubles can tell
NEAR_ZERO = 1e-26  # x is taken to be at least this much of the nearer end, or 0 is never reached
ALGEBRA_AFTER = 20  # splits that find no nonzero value, before an exact zero is suspected

_PRECISION = threading.Lock()  # all threads share flint.ctx


class Box(NamedTuple):
    """A part of the interval, in exact fractions of its length. A heap yields the worst first."""

    minus_bound: float
    width: Fraction
    start: Fraction


def search(Q: Formula, eps: Formula, a: Formula, b: Formula, steps: int) -> tuple[float, float]:
    """Return a lower and an upper bound on max|Q̃ - Q| over [a, b]."""
    with _PRECISION:
        saved = ctx.prec, ctx.cap
        try:
            ctx.prec = BITS
            ctx.cap = TERMS + 1 + 2 * (steps + 1)  # each Q₂ uses up two terms of a series
            return _Search(Perturbation(Q, constant(eps), steps), constant(a), constant(b)).run()
        finally:
            ctx.prec, ctx.cap = saved


class _Search:
    def __init__(self, error: Perturbation, a: arb, b: arb) -> None:
        self.error, self.a, self.b = error, a, b
        self.interval = float(a), float(b)
        if not a < b:
            raise WKBError(f"The interval {self.interval} is empty: (a, b) needs a < b.")
        self.lower = 0.0
        self.boxes: list[Box] = []

    def run(self) -> tuple[float, float]:
        for end in (0, 1):  # the maximum is often at an end
            self.add(Fraction(end), width=Fraction(0))
        self.add(Fraction(0), width=Fraction(1))
        tried_algebra = False
        for splits in range(WORK // _cost(self.error)):
            if self.upper <= AIM * self.lower or not self.boxes[0].width:
                break
            # No enclosure tells an exact zero from a tiny value, but algebra may.
            suspect = self.lower == 0 and self.upper < math.inf and splits > ALGEBRA_AFTER
            if suspect and not tried_algebra:
                if _vanishes(self.error):
                    return 0.0, 0.0
                tried_algebra = True
            _, width, start = heapq.heappop(self.boxes)
            self.add(start, width / 2)
            self.add(start + width / 2, width / 2)
        if not self.upper <= PROMISE * self.lower:
            raise WKBError(
                f"The bound does not close near {self.place(self.boxes[0].start)}: max|Q̃ - Q| is "
                f"only known to lie in [{self.lower:.3g}, {self.upper:.3g}]."
            )
        return self.lower, self.upper

    @property
    def upper(self) -> float:
        return abs(self.boxes[0].minus_bound)

    def add(self, start: Fraction, width: Fraction) -> None:
        try:
            attained, bound = self.error.enclose(self.x(start), self.x(start + width), TERMS)
            self.lower = max(self.lower, attained)
        except NotSmooth as trouble:
            if self.is_point(start, width):
                if self.error.steps:  # if Q itself is at fault somewhere, that is the thing to say
                    uniterated = Perturbation(self.error.Q, self.error.eps, 0)
                    _Search(uniterated, self.a, self.b).run()
                raise WKBError(str(trouble).format(where=self.place(start))) from None
            bound = math.inf  # the box may only be too wide
        heapq.heappush(self.boxes, Box(-bound, width, start))

    def x(self, fraction: Fraction) -> arb:
        return self.a * ball(1 - fraction) + self.b * ball(fraction)

    def place(self, fraction: Fraction) -> str:
        return place(float(self.x(fraction)), self.interval)

    def is_point(self, start: Fraction, width: Fraction) -> bool:
        nearer_end = min(abs(end) for end in self.interval if end)
        size = max(abs(float(self.x(start))), NEAR_ZERO * nearer_end)
        return width <= POINT * min(1, size / float(self.b - self.a))


def _cost(error: Perturbation) -> int:
    """The work on one box, fitted to timings: operations, times the length of a series."""
    operations = len(error.Q.steps) + 20 * (error.steps + 2)
    return operations * (error.steps + 8) // 4


def _vanishes(error: Perturbation) -> bool:
    """Whether the iteration reaches a fixed point at once, or after one step as for c/x²."""
    from .. import symbolic
    from ..symbolic.effort import steep_powers, within_budget

    Q = error.Q.to_sympy(symbolic.x)
    residuals = (symbolic.iterated_residual(Q, k) for k in range(min(error.steps, 1) + 1))
    return any(
        r == 0 or (not steep_powers(r) and within_budget(r.simplify) == 0) for r in residuals
    )
