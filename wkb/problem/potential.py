"""Q as people have it, turned into one checked, vectorised function."""

import numbers
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ..errors import WKBError, place, warn
from ..ground import Array
from .formula import FUNCTIONS, parse


class Potential:
    """Q on an interval.

    `knots` are points where Q says that it is not smooth. `landmarks` are points that its
    formula singles out, such as the c of exp(-((x - c)/w)^2): a narrow feature may sit there.
    """

    def __init__(self, Q: Any, interval: tuple[float, float]) -> None:
        self.interval = interval
        self.knots: Any = ()
        self.landmarks: list[float] = []
        self._function: Callable[[Any], Any]
        self._vectorised = True
        if is_sympy(Q):
            self._function, self.landmarks = _from_sympy(Q)
        elif isinstance(Q, str):
            formula, self.landmarks = parse(Q)
            self._function = lambda x: formula.evaluate(x) + np.zeros_like(x)
        elif callable(Q):
            self._function, self.knots = Q, _knots(Q, interval)
        elif isinstance(Q, numbers.Number) or getattr(Q, "shape", None) == ():
            self._function = lambda x: np.full(np.shape(x), Q)
        else:
            raise WKBError(
                f"Q must be a function, a number, a formula or a SymPy expression, not a "
                f"{type(Q).__name__}. For a table, pass scipy.interpolate.CubicSpline(x, values)."
            )

    def __call__(self, x: Array) -> Array:
        points = x.ravel()
        with np.errstate(all="ignore"):
            values = self._all_at_once(points) if self._vectorised else None
            if values is None:
                self._vectorised = False
                values = self._one_by_one(points.tolist())
        if values.dtype.kind == "c":
            self._refuse_any(np.abs(values.imag) > 0, points, "is complex", "Q must be real")
            values = values.real
        values = values.astype(float, copy=False)
        if not np.abs(values).max() < 1e300:
            advice = "Keep the interval clear of a pole; rewrite a 0/0 with np.sinc or np.expm1"
            self._refuse_any(np.isnan(values), points, "is NaN, so not finite and real,", advice)
            self._refuse_any(np.abs(values) >= 1e300, points, "is infinite or overflows", advice)
        return values.reshape(x.shape)

    def _all_at_once(self, points: Array) -> Array | None:
        try:
            values = self._function(points.copy())
            if type(values) is not np.ndarray:
                values = np.asarray(np.ma.filled(values, np.nan))
        except Exception:  # math.cosh or an if; a real fault shows again point by point
            return None
        return values if values.shape == points.shape and values.dtype.kind in "biufc" else None

    def _one_by_one(self, points: list[float]) -> Array:
        try:
            return np.fromiter(map(complex, map(self._function, points)), complex, len(points))
        except Exception:  # again, slowly, to find the place
            return np.array([self._at(point) for point in points])

    def _at(self, x: float) -> complex:
        try:
            value = self._function(x)
            return complex(value.item() if isinstance(value, np.ndarray) else value)
        except Exception as error:
            raise WKBError(
                f"Q failed at {place(x, self.interval)} ({type(error).__name__}: {error}). "
                "Q must take one number and return one real number, all over the interval."
            ) from error

    def _refuse_any(self, bad: Array, points: Array, fault: str, advice: str) -> None:
        if bad.any():
            raise WKBError(f"Q {fault} at {place(points[bad].min(), self.interval)}. {advice}.")


def is_sympy(value: Any) -> bool:
    sympy = sys.modules.get("sympy")  # whoever holds an expression has imported it
    return sympy is not None and isinstance(value, sympy.Basic)


def sympy_variable(Q: Any) -> tuple[Any, Any]:
    """Return a concrete SymPy expression and its one symbol."""
    import sympy

    if isinstance(Q, sympy.Lambda | sympy.Poly):
        Q = Q.expr
    symbols = sorted(Q.free_symbols, key=str)
    if len(symbols) > 1:
        raise WKBError(
            f"Q has more than one symbol: {', '.join(map(str, symbols))}. "
            "Put numbers in for the parameters with Q.subs(...)."
        )
    undefined = Q.atoms(sympy.core.function.AppliedUndef)
    if undefined or not isinstance(Q, sympy.Expr):
        raise WKBError(f"Q = {Q} has no numerical value. For an undefined Q, use wkb.symbolic.")
    return Q, symbols[0] if symbols else sympy.Symbol("x")


def _from_sympy(Q: Any) -> tuple[Callable[[Any], Any], list[float]]:
    import sympy

    Q, x = sympy_variable(Q)
    if Q.has(sympy.DiracDelta, sympy.zoo):
        raise WKBError(f"Q = {Q} is not finite. Replace a point mass by a narrow bump.")
    Q = Q.replace(lambda part: isinstance(part, sympy.Derivative), lambda part: part.doit())
    landmarks = [0.0]
    for part in Q.atoms(sympy.Add) | {r.lhs - r.rhs for r in Q.atoms(sympy.Rel)}:
        constant, rest = part.as_independent(x, as_Add=True)
        slope, rest = rest.as_independent(x, as_Add=False)
        if rest == x and (constant / slope).is_real:
            landmarks.append(float(-constant / slope))
    # SymPy prints a Float with 15 digits, which would lose the last bits of a double.
    Q = Q.xreplace({number: sympy.Float(number, 20) for number in Q.atoms(sympy.Float)})
    try:
        fast = sympy.lambdify(x, Q, [FUNCTIONS, "scipy", "numpy"])
    except (NotImplementedError, ValueError) as error:
        raise WKBError(f"SymPy cannot evaluate Q = {Q} in NumPy. Pass a function.") from error
    one_at_a_time = cache(lambda: sympy.lambdify(x, Q, "mpmath"))

    def function(points: Any) -> Any:
        try:
            return fast(points) + np.zeros_like(points)
        except NameError:  # a special function that SciPy lacks
            return one_at_a_time()(float(points))

    return function, landmarks


def _knots(Q: Any, interval: tuple[float, float]) -> Any:
    """The joints of a SciPy interpolant or a ChebPy function."""
    if not any(c.__module__.startswith(("scipy.interp", "chebpy")) for c in type(Q).__mro__):
        return ()
    names = [name for name in ("breakpoints", "get_knots", "t", "x") if hasattr(Q, name)]
    if not names:
        return ()
    knots = getattr(Q, names[0])
    knots = np.asarray(knots() if callable(knots) else knots, dtype=float).ravel()
    first, last = knots.min(), knots.max()
    overhang = max(first - interval[0], interval[1] - last)
    if overhang > 1e-12 * (last - first) and getattr(Q, "extrapolate", None) != "periodic":
        warn(
            f"Q is given on [{first:.6g}, {last:.6g}] only, and is extrapolated beyond. "
            "Shorten the interval, or extend the data."
        )
    return knots
