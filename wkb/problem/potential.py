"""Q as people have it, turned into one checked, vectorised function."""

import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import WKBError, warn
from .arguments import plain
from .callables import Function
from .faults import HUGE, refusal
from .formula import from_sympy, is_sympy, parse
from .interpolants import Tabulated, along_its_axis, table_of
from .sampler import Sampler

_OVERHANG = 1e-12  # of a table's range: an interval may pass its end by rounding


class Potential(Sampler):
    """A coefficient that can also be called, where it must have values."""

    def __call__(self, x: Array) -> Array:
        """The values at x. If any is not finite, the problem is refused."""
        values = self.peek(x)
        if not np.abs(values).max() < HUGE:
            raise refusal(self, float(x[~(np.abs(values) < HUGE)].min()))
        return values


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


def _check_range(Q: Potential, table: Tabulated) -> None:
    if np.isnan(table.first):
        warn(f"{Q.name} does not say where its data end, so it may be extrapolated.")
    slack = _OVERHANG * (table.last - table.first)
    a, b = Q.interval
    beyond = [x for x in (table.first - slack, table.last + slack) if a < x < b]
    if beyond or b < table.first or table.last < a:
        given = f"{Q.name} is given on [{table.first:.6g}, {table.last:.6g}] only"
        advice = "Give data that cover the whole interval."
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
        return along_its_axis(given, name), []
    if isinstance(given, numbers.Number) or getattr(given, "shape", None) == ():
        return lambda x: np.full(np.shape(x), given), []
    raise WKBError(
        f"{name} must be a function, a number, a formula or a SymPy expression, not a "
        f"{type(given).__name__}. For a table, pass scipy.interpolate.CubicSpline(x, values)."
    )
