"""Q as people have it, turned into one checked, vectorised function."""

import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import WKBError, place
from ..ground import Array
from .expression import from_sympy, is_sympy
from .formula import parse
from .table import knots_of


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
            self._function, self.landmarks = from_sympy(Q)
        elif isinstance(Q, str):
            formula, self.landmarks = parse(Q)
            self._function = lambda x: formula.evaluate(x) + np.zeros_like(x)
        elif callable(Q):
            self._function, self.knots = Q, knots_of(Q, interval)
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
