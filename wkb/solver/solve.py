"""`solve`: resolve the coefficients, build a pair on every panel, and meet the conditions.

That gives the exact solution of a problem whose coefficients are off by a relative tolerance: by
default, rounding. The forward error is about that times the total phase, times any
ill-conditioning. For a `tol` we first try 1e-4 of it, which allows for thousands of radians, and
then rounding.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import ULP, UNDERFLOW, Array
from ..errors import WKBError, warn
from ..mesh.coefficients import Coefficients, resolve
from ..mesh.ends.truncation import NO_ENERGY, open_ends
from ..mesh.refine import ROUNDING
from ..problem.arguments import ignoring_units, positive
from ..problem.conditions import Initial
from ..problem.forms import BoundaryConditions, Coefficient, InitialValues
from ..problem.pose import pose
from ..solution.fit import Fit, fit
from ..solution.green import Estimate, estimate
from ..solution.solution import Solution
from .subdivide import Subdivision

THREE_DIGITS = 1e-3  # a larger error always warns
_FIRST_TRY = 1e-4  # of tol
_MAGNIFIED = 100  # times: a problem that magnifies errors by less is not ill-conditioned
_FIXED_ROUNDINGS = 10  # that y suffers however small its phase is
_FAR_OUT = 100  # |a + b| over the length, at which the rounding of x outweighs that of Q
Answer = TypeVar("Answer")


@ignoring_units()
def solve(
    Q: Coefficient,
    eps: float,
    interval: Sequence[float],
    *,
    boundary: BoundaryConditions | None = None,
    initial: InitialValues | None = None,
    x0: float | None = None,
    tol: float | None = None,
    breakpoints: ArrayLike = (),
    damping: Coefficient | None = None,
) -> Solution:
    """Solve ε²(y″ + py′) = Q(x)y to full accuracy, at a cost that hardly depends on ε.

    Q may have turning points, kinks, jumps and cusps, and you need not say where they are.
    Both y and y′ are continuous across them.

    Parameters
    ----------
    Q : callable, number, str or SymPy expression
        The potential, which may be complex. Where Q < 0, y oscillates; where Q > 0, y grows or
        decays. A str is a formula, such as ``"1 + x^2"``. A SciPy spline is a callable.
    eps : float
        ε > 0.
    interval : (float, float)
        The interval (a, b). An end may be infinite, or a pole of Q or p.
    boundary : (left, right), optional
        One condition for each end: a number, which is the value of y there, or a `Neumann`, a
        `Robin` or `Outgoing`. An infinite or singular end takes `Bounded`, or 0 for short. An
        infinite end also takes `Outgoing`.
    initial : (y0, dy0), optional
        y and y′ at `x0`. Give exactly one of `boundary` and `initial`.
    x0 : float, optional
        Where the initial values hold: any finite point of the interval, by default its left end.
    tol : float, optional
        The error that you can accept, relative to the local amplitude of y. By default, y is as
        accurate as double precision allows.
    breakpoints : sequence of float, optional
        Points where Q has a narrow feature. Sampling may miss a feature that is narrower than
        1/2048 of the interval, unless you name it here. On an infinite interval, y is computed at
        least as far as the outermost breakpoint.
    damping : optional
        The coefficient p, in any form that Q may have. By default p = 0.

    Returns
    -------
    Solution
        Call it to get y(x).

    Raises
    ------
    WKBError
        For bad input, a pole inside the interval, a very noisy Q, boundary conditions exactly at
        an eigenvalue, or a condition at an infinite or singular end that picks no one solution.

    Warns
    -----
    AccuracyWarning
        If `tol` is not met, or y may have fewer than three correct digits.

    Examples
    --------
    >>> import numpy as np, wkb
    >>> y = wkb.solve("-(1 - x^2 cos 3x)", 1e-3, (-1, 1), initial=(0, 1e3))
    >>> print(f"{y(1):.10f}", y.error_estimate < 1e-10)
    -0.6028749132 True
    >>> y = wkb.solve("exp(x)/2", 1/13, (0, np.inf), boundary=(1, 0))  # decays at infinity
    >>> print(f"{y(1):.10e}")
    5.1628095176e-06
    """
    problem = pose(Q, eps, interval, boundary, initial, x0, breakpoints, damping=damping)
    problem, ends = open_ends(problem)

    def attempt(tolerance: float, allowed: float) -> tuple[Solution, str]:
        coefficients = resolve(problem, ends, NO_ENERGY, tolerance)
        solved = solve_on(coefficients, NO_ENERGY, problem.conditions, tolerance)
        error = solved.errors.local[0]
        return solved.solution("solve"), "" if error <= allowed else solved.doubt(0, error, allowed)

    return within(tol, attempt)


def within(tol: float | None, attempt: Callable[[float, float], tuple[Answer, str]]) -> Answer:
    """Call `attempt(tolerance, allowed error)` for an answer and any doubt; twice if need be."""
    allowed = THREE_DIGITS if tol is None else min(positive(tol, "tol"), THREE_DIGITS)
    tolerance = ROUNDING if tol is None else max(_FIRST_TRY * allowed, ROUNDING)
    answer, doubt = attempt(tolerance, allowed)
    if doubt and tolerance > ROUNDING:
        with suppress(WKBError):  # if Q is too noisy to do better, the first answer stands
            answer, doubt = attempt(ROUNDING, allowed)
    if doubt:
        warn(doubt)
    return answer


class Solved(NamedTuple):
    """The solutions at some energies, with their errors."""

    subdivision: Subdivision
    fit: Fit
    errors: Estimate

    def solution(self, method: str) -> Solution:
        """The answer, if there is just one energy."""
        sub = self.subdivision
        smooth = sub.coefficients.smooth[sub.source]
        interval = sub.coefficients.interval
        error = float(self.errors.overall[0])
        return Solution(method, self.fit, sub.error, smooth, sub.limits, interval, error)

    def doubt(self, k: int, error: float, allowed: float) -> str:
        """What to say of this error at the k-th energy."""
        missed = allowed < THREE_DIGITS
        what = f"tol = {allowed:g} is not met" if missed else "y may not be right to three digits"
        return f"{what}: the error is about {error:.0e} of y's local amplitude. {self._cause(k)}"

    def _cause(self, k: int) -> str:
        """Blame the first source of error that an ordinary magnification would make enough."""
        sub = self.subdivision
        transfer, defects = self.fit.transfer, sub.defects
        lives = (transfer.owner == k) & (self.fit.probe.log.min(axis=0) > UNDERFLOW)
        phase = defects.phase[lives].sum()
        error = min(self.errors.local[k], 1) / _MAGNIFIED
        if error < ULP * (phase + _FIXED_ROUNDINGS):
            return f"Double precision allows no better with a total phase of {phase:.0e} radians."
        rate = np.maximum(defects.phase, 1) / (transfer.hi - transfer.lo)
        a, b = sub.coefficients.interval
        if error < (defects.q / rate + defects.p)[lives].sum():
            if abs(a + b) > _FAR_OUT * (b - a):
                return "Doubles are too far apart here. Shift x, so that the interval lies near 0."
            return (
                f"The cause is rounding or noise in the values of {sub.coefficients.noisiest}. "
                "Compute them in double precision and without cancellation."
            )
        if self.fit.initial:
            return (
                "The problem is ill-conditioned: errors grow faster than y does. If y decays away "
                "from x0, start from the other end, or give boundary conditions instead."
            )
        if all(sub.branches) and self.fit.y is self.fit.probe:  # only `scatter` drives open ends
            return "The energy is at a resonance too narrow for double precision to resolve."
        return (
            "The problem is ill-conditioned: the boundary conditions are at or near an eigenvalue. "
            "To find eigenvalues and their modes, use wkb.eigenvalues."
        )


def solve_on(coefficients: Coefficients, E: Array, given: Any, tolerance: float) -> Solved:
    """With the `given` conditions, a `Boundary` or an `Initial`."""
    sub = Subdivision(coefficients, E, tolerance)
    conditions = given if isinstance(given, Initial) else sub.conditions(given)
    fitted = fit(sub.pair, sub.counts, conditions)
    return Solved(sub, fitted, estimate(fitted, sub.defects))
