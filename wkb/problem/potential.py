"""Q as people have it, turned into one checked, vectorised function."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import WKBError, place, warn
from ..ground import ULP, Array
from .arguments import plain
from .callables import Function
from .formula import from_sympy, is_sympy, parse
from .interpolants import Table, table_of

_HUGE = 1e300  # beyond this, the first sum would overflow
_OVERHANG = 1e-12  # of a table's range: an interval may pass its end by rounding
_NEAR, _FARTHER = 1e-6, 1e-3  # of the interval: where to look to see what kind of fault a point is

# Looking for a pole at an end.
_CLEARANCE, _NEAREST = 16 * ULP, 1e-40  # the closest look: beside |x|, and beside the interval
_STEPS = np.array([1, 1e3, 1e6])  # multiples of that
_GROWS = 0.01  # of its size, in one step: more than any bounded function does so close
_KEEPS_PACE = 0.99  # of the step before: a logarithm does, and a root that has a limit does not


@dataclass(frozen=True, eq=False)
class Potential:
    """Q on an interval, or another coefficient of the equation, which then has its own name."""

    name: str
    interval: tuple[float, float]
    eps: float  # this and `order` say how fast it makes y vary: see `wavenumber`
    order: int
    knots: Any  # the points where it says that it is not smooth
    landmarks: list[float]  # where a narrow feature may sit, as at the c of exp(-((x - c)/w)^2)
    _function: Function
    _if_complex: str  # the reason to give, if complex values are to be refused
    _seen_on: tuple[float, float] | None = None  # beyond this it keeps its last value

    def constant_beyond(self, x: float, side: int) -> "Potential":
        """The same, but held at its value at x all the way to the left (0) or right (1) end."""
        lo, hi = self._seen_on or self.interval
        return replace(self, _seen_on=(lo, x) if side else (x, hi))

    def __call__(self, x: Array) -> Array:
        """The values at x. If any is not finite, the problem is refused."""
        values = self.peek(x)
        if not np.abs(values).max() < _HUGE:
            raise self._fault(float(x[~(np.abs(values) < _HUGE)].min()))
        return values

    def peek(self, x: Array) -> Array:
        """The values at x, with NaN or inf where there is none: floats, unless some are complex."""
        points = x.ravel().clip(*self._seen_on) if self._seen_on else x.ravel()
        with np.errstate(all="ignore"):
            values = self._function(points)
        if values.dtype.kind != "c" or not (np.abs(values.imag) > 0).any():
            return values.real.astype(float, copy=False).reshape(x.shape)
        if self._if_complex:
            where = place(points[np.abs(values.imag) > 0].min(), self.interval)
            raise WKBError(f"{self.name} is complex at {where}. {self._if_complex}")
        return values.astype(complex, copy=False).reshape(x.shape)

    def overflows(self, x: float) -> bool:
        """Whether the arithmetic at x leaves the range of doubles, rather than being undefined."""
        try:
            with np.errstate(all="raise", invalid="ignore"):
                self._function.at(np.float64(x))
        except Exception as error:
            return isinstance(error, ArithmeticError)
        return False

    def is_singular(self, side: int) -> bool:
        """Whether it is unbounded at the finite end on this side, if only like a logarithm.

        Over two equal steps in the logarithm of the distance, it then grows and keeps its pace.
        """
        a, b = self.interval
        end = self.interval[side]
        closest = max(_CLEARANCE * abs(end), _NEAREST * min(b - a, 1))
        closest = min(closest, (b - a) / (2 * _STEPS[-1]))
        inward = 1 - 2 * side
        near, middle, far = self.peek(end + closest * inward * _STEPS).tolist()
        least_growth = max(_KEEPS_PACE * abs(middle - far), _GROWS * abs(far))
        return not abs(near - middle) <= least_growth  # which NaN passes too

    def wavenumber(self, size: Any) -> Any:
        """Radians or e-folds per unit of x, at a value of this size: √|Q|/ε, or |p|."""
        return size ** (1 / self.order) / self.eps

    def _fault(self, x: float) -> WKBError:
        """Say why there is no value at x, from the values around it."""
        a, b = self.interval
        name = self.name
        where = place(x, self.interval)
        try:
            with np.errstate(all="ignore"):
                is_nan = np.isnan(self._function.at(x))
        except ArithmeticError:  # Python's floats raise where NumPy's give inf
            is_nan = False
        except Exception as error:
            return WKBError(
                f"{name} failed at {where} ({type(error).__name__}: {error}). "
                f"All over the interval, {name} must take one number and return one real number "
                "(or, for wkb.solve, a complex one)."
            )
        length = b - a if np.isfinite(b - a) else max(abs(x), 1)
        around = x + length * np.array([[-_NEAR, _NEAR], [-_FARTHER, _FARTHER]])
        around = np.where((a < around) & (around < b), around, around[:, ::-1])
        near, farther = np.abs(self.peek(around)).max(axis=1)
        if np.isnan(near) and is_nan:
            return WKBError(
                f"{name} is NaN from {where} on: it is undefined or not real there, like the root "
                "of a negative number. Keep the interval to where it is defined."
            )
        if not near < _HUGE:
            return WKBError(
                f"{name} overflows at {where}. Shorten the interval: end it at a hard wall, "
                "or, if its end stands for infinity, write np.inf."
            )
        if near > 2 * farther:
            return pole(self, x)
        return WKBError(
            f"{name} is {'NaN' if is_nan else 'infinite'} at {where}, but finite beside it. "
            "Rewrite a 0/0 there with np.sinc or np.expm1, or give it its limiting value."
        )


def read_potential(
    given: Any,
    interval: tuple[float, float],
    name: str,
    eps: float,
    order: int = 2,
    if_complex: str = "",
) -> Potential:
    """From a function, a number, a formula, a SymPy expression or an interpolant."""
    table = table_of(given, interval)
    as_function, landmarks = _as_function(plain(given), name)
    function = Function(as_function, name, trusted=as_function is not given or bool(table))
    knots = table.knots if table else ()
    Q = Potential(name, interval, eps, order, knots, landmarks, function, if_complex)
    if table:
        _check_range(Q, table)
    return Q


def _check_range(Q: Potential, table: Table) -> None:
    if np.isnan(table.first):
        warn(
            f"{Q.name} does not tell where its data end, so it may be extrapolated. If the "
            "interval lies within the data, pass lambda x: interpolant(x)."
        )
    slack = _OVERHANG * (table.last - table.first)
    a, b = Q.interval
    beyond = [x for x in (table.first - slack, table.last + slack) if a < x < b]
    if beyond or b < table.first or table.last < a:
        given = f"{Q.name} is given on [{table.first:.6g}, {table.last:.6g}] only"
        advice = "Shorten the interval, or extend the data."
        if not np.isfinite(Q.peek(np.array(beyond or [(a + b) / 2]))).all():
            raise WKBError(f"{given}, and has no values beyond. {advice}")
        warn(f"{given}, and is extrapolated beyond. {advice}")


def _as_function(given: Any, name: str) -> tuple[Callable[[Any], Any], list[float]]:
    """A function of x, and its landmarks."""
    if is_sympy(given):
        return from_sympy(given)
    if isinstance(given, str):
        formula, landmarks = parse(given)
        return lambda x: formula.evaluate(x) + np.zeros_like(x), landmarks
    if callable(given):
        return given, []
    if isinstance(given, numbers.Number) or getattr(given, "shape", None) == ():
        return lambda x: np.full(np.shape(x), given), []
    raise WKBError(
        f"{name} must be a function, a number, a formula or a SymPy expression, not a "
        f"{type(given).__name__}. For a table, pass scipy.interpolate.CubicSpline(x, values)."
    )


def pole(Q: Potential, x: float) -> WKBError:
    return WKBError(
        f"{Q.name} has a pole, or is otherwise unbounded, at {place(x, Q.interval)}. "
        "Solve on an interval that stops short of it."
    )
