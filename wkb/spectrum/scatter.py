"""`scatter`: a wave that comes in from the left, as a boundary value problem at each energy.

Let z be y′/y at an end of the domain, for the incoming (i), reflected (r) and transmitted (t)
waves. With the incoming one equal to A = exp(ikx) there, the conditions are

    y′ - z_r y = (z_i - z_r) A  on the left,   y′ - z_t y = 0  on the right.

A wave's flux is |y|² Im z. Past a truncation point it still loses ∫Im k dx e-folds to absorption.
Arrays have one entry for each energy.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import WKBError, refusal_at, warn
from ..mesh.coefficients import resolve
from ..mesh.ends.truncation import Truncation, open_ends
from ..mesh.refine import ROUNDING
from ..problem.arguments import ignoring_units
from ..problem.conditions import Outgoing
from ..problem.forms import Coefficient
from ..problem.pose import Problem, pose
from ..progress import progress_bar
from ..solution.fit import Condition, fit
from ..solution.green import estimate
from ..solver.solve import THREE_DIGITS, Solved
from ..solver.subdivide import Subdivision
from .blocks import Solver
from .solutions import Solutions
from .sweep import checked_energies

# The trapezoid rule in u, with ln(r/r₀) = exp(u - exp(-u)), suits a tail of any steepness.
_STEP = 1 / 16
_U = np.arange(-4, 5, _STEP)
_LOG_R = np.exp(_U - np.exp(-_U))
_ENDLESS = 1e-10  # e-folds lost on the last e-fold of r, if the absorption never stops


@ignoring_units()
def scatter(
    V: Coefficient,
    eps: float,
    interval: Sequence[float],
    energies: ArrayLike,
    *,
    weight: Coefficient = 1,
    breakpoints: ArrayLike = (),
    progress: bool = False,
) -> Solutions:
    """Send in a wave of unit amplitude from the left, for ε²y″ = (V - E·weight) y at each E.

    On the left, y is exp(ikx) plus a reflected wave. On the right, y is only the transmitted wave.

    Parameters
    ----------
    V, weight : callable, number, str or SymPy expression
        In any form that `solve` takes for Q. A negative imaginary part of V absorbs.
    eps, interval, breakpoints
        As for `solve`. Past a finite end, V and the weight keep their end values.
    energies : array_like
        Up to ten million real numbers.
    progress : bool, optional
        Show a progress bar, in a terminal or a notebook.

    Returns
    -------
    Solutions
        Its attributes `transmission` and `reflection` are fractions of the incoming flux. The
        transmission is 0 if the energy is too low for a wave to leave on the right.

    Raises
    ------
    WKBError
        For bad input, or if every energy is too low for a wave to come in from the left.

    Warns
    -----
    AccuracyWarning
        One warning names the energies whose result may have fewer than three correct digits, and
        those too low for a wave to come in. The latter get NaN, with an infinite error.

    Notes
    -----
    To solve -(py′)′ + qy = λwy, as for a mass that varies, change the variable to t = ∫dx/p. Then
    take V = pq, weight = pw and ε = 1. Putting 1/p into the weight instead gives another equation.
    Lesson 11 has an example, under "Other forms of the equation".

    Examples
    --------
    >>> import numpy as np, wkb
    >>> s = wkb.scatter("sech(x)^2", 0.07, (-np.inf, np.inf), [0.05, 1])
    >>> print(*(f"{T:.8e}" for T in s.transmission))
    5.73301590e-31 5.13745216e-01
    """
    E = checked_energies(energies)
    if np.iscomplexobj(E):
        raise WKBError(
            "The energies of wkb.scatter must be real. For absorption, give V a negative "
            "imaginary part."
        )
    boundary = Outgoing(), Outgoing()
    weight = 1 if weight is None else weight
    problem = pose(
        V, eps, interval, boundary, None, None, breakpoints, weight=weight, energies=E.size
    )
    if not E.size:
        return Solutions("scatter", None, E, np.empty(0), None, np.empty(0), np.empty(0))
    problem, ends = open_ends(problem)
    with progress_bar(progress, E.size, "energies") as advance:
        solver = _Scatter(resolve(problem, ends, E), E, boundary, ROUNDING)
        outcome = solver.solve_all(partial(_shares, problem), THREE_DIGITS, advance)
    if outcome.doubt:
        warn(outcome.doubt)
    errors, T, R = outcome.measures
    errors[(errors > 0) & (T < np.finfo(float).tiny)] = 1  # only log_abs still has its digits
    errors[np.isnan(errors)] = np.inf
    return Solutions("scatter", solver, E, errors, None, T, R, _kept=outcome.kept)


class _Rates(NamedTuple):
    """y′/y of the three waves, at the ends of the domain."""

    incoming: Array
    reflected: Array
    transmitted: Array


class _Loss(NamedTuple):
    """To absorption, past a truncation point."""

    folds: Array
    error: Array


class _Scatter(Solver):
    def solve(self, which: Array) -> Solved:
        sub = Subdivision(self.coefficients, self.energies[which], self.tolerance)
        incoming, reflected, transmitted = _rates(sub)
        if (shut := ~_travels(incoming)).any():
            widen = "V keeps its end values, so widen the interval if it ends inside a barrier. "
            raise refusal_at(
                shut,
                "No wave can come in from the left, where V is not below E·weight. "
                f"{'' if sub.truncations[0] else widen}For a wave from the right, replace x by "
                "-x in V, the weight and the interval. For bound states, use wkb.eigenvalues.",
            )
        first_panel = np.cumsum(sub.counts) - sub.counts
        A = np.exp(1j * incoming.imag * sub.pair.Q.lo[first_panel])
        left = Condition(-reflected, 1, (incoming - reflected) * A)
        right = Condition(-transmitted, 1, 0)
        fitted = fit(sub.pair, sub.counts, (left, right))
        return Solved(sub, fitted, estimate(fitted, sub.defects))


def _rates(sub: Subdivision) -> _Rates:
    left, right = sub.branches
    assert left and right
    return _Rates(incoming=left.entering, reflected=left.leaving, transmitted=right.leaving)


def _travels(rate: Array) -> Array:
    """Whether a solution with this y′/y is a wave that goes to the right."""
    return rate.imag > np.abs(rate.real)


@np.errstate(all="ignore")
def _shares(problem: Problem, solved: Solved) -> tuple[Array, Array, Array]:
    """The relative error of the transmission; that itself; and the reflection."""
    sub = solved.subdivision
    y, T = solved.fit.y, solved.fit.transfer
    incoming, reflected, transmitted = _rates(sub)
    k = incoming.imag
    before, after = (_loss(problem, truncation, sub.energies) for truncation in sub.truncations)
    if not np.isfinite(before.folds).all():
        raise WKBError(
            "The absorption or gain goes on all the way to x = -inf, so no wave of unit amplitude "
            "can come in from there."
        )
    values, _ = y.state

    at_left = values[0, T.first] * np.exp(y.log[0, T.first])
    back = at_left - np.exp(1j * k * T.lo[T.first])
    survives = np.exp(-4 * before.folds)  # it crosses the left tail twice, and a flux is a square
    reflection = np.abs(back) ** 2 * survives * np.abs(reflected.imag) / k

    scaled_flux = np.abs(values[1, T.last]) ** 2 * transmitted.imag / k
    log_scale = y.log[1, T.last] - before.folds - after.folds
    transmission = np.exp(np.log(scaled_flux) + 2 * log_scale)

    error = 2 * (solved.errors.at_right + (before.error + after.error))
    # Near a threshold, the wavenumber at the right end feels the rounding in V.
    error += sub.error[T.last] / (problem.eps * np.abs(transmitted)) ** 2
    leaves = _travels(transmitted) & (after.folds < np.inf)
    return np.where(leaves, error, 0), np.where(leaves, transmission, 0), reflection


def _loss(problem: Problem, truncation: Truncation | None, E: Array) -> _Loss:
    if truncation is None or not np.iscomplexobj(truncation.end.c0 + truncation.end.c_per_E):
        return _Loss(*np.zeros((2, E.size)))
    origin = truncation.end.origin
    starts, of_energy = np.unique(truncation.x, return_inverse=True)
    r = (starts[:, None] - origin) * np.exp(_LOG_R)
    V, weight = (f.peek(origin + r)[of_energy] for f in problem.functions)
    k = np.sqrt(E[:, None] * weight - V + 0j) / problem.eps
    radians = k * np.abs(r[of_energy])  # in an e-fold of r
    radians = np.where(np.isfinite(radians), radians, 0)

    terms = radians.imag * _LOG_R * (1 + np.exp(-_U)) * _STEP
    folds = terms.sum(axis=1)
    coarser = 2 * terms[:, ::2].sum(axis=1)
    farthest = radians[:, -1]
    endless = (np.abs(farthest.imag) > _ENDLESS) & (farthest.real > 0)
    total = np.where(endless, np.copysign(np.inf, folds), folds)
    return _Loss(total, error=abs(folds - coarser))
