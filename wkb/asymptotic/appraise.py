"""After the formula of `approximate` or `langer`: meet the conditions, and say how good y is."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from ..arrays import Array
from ..errors import WKBError, place, warn
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import Coefficients
from ..mesh.ends.truncation import (
    NO_ENERGY,
    Truncations,
    hard_walls,
    is_unbounded,
)
from ..mesh.refine import ROUNDING
from ..problem.conditions import Initial
from ..problem.pose import Problem
from ..solution.fit import Fit, closing, fit, sine
from ..solution.green import telling_points
from ..solution.pair import Pair
from ..solution.solution import Solution
from ..solver.solve import solve_on
from .diagnosis import why_poor
from .layout import Layout

REAL_ONLY = "For this method Q must be real. Use wkb.solve, which takes a complex Q."
_CONVERGED = 1e-13  # of Q: below this, the iteration has nothing left to correct
_RESONANT = 1000  # a magnification that is worth a warning in itself
_POOR, _NEAR_RESONANCE = 0.1, 10  # so large an error is blamed on so much magnification
_NO_DIGIT = 0.5
_COMPARED = 2048  # points at which y is compared with the true solution
_LARGEST_LOG = 700  # of an error, that is still a double


def appraise(method: str, layout: Layout, pairs: Iterator[Pair], iterations: int) -> Solution:
    """Fit the pair that the iteration reaches, find its error, and voice any doubt."""
    problem, panels, cusps = layout.problem, layout.panels, layout.cusps
    if cusps.size:
        cusp = f"Q has a cusp at {place(cusps[0], problem.interval)}"
        if iterations:
            raise WKBError(
                f"{cusp}: the derivatives that the iteration needs are unbounded there. "
                "Use wkb.solve, or iterations=0."
            )
        warn(f"{cusp}, so the backward error is unbounded (inf). wkb.solve has no such trouble.")
    ends = layout.truncations
    limits = [*hard_walls(problem), *ends]
    relative = is_unbounded(limits)
    pair = _iterated(pairs, iterations, 1 if relative else panels.size.max(), relative)
    fitted = _fit(problem, pair, ends)
    # First-order theory fails at a cusp and near an eigenvalue; a comparison does not.
    # The edges that were found spare `solve` the search; but they would lengthen a tail.
    known = problem if any(ends) else replace(problem, breakpoints=panels.lo[1:].tolist())
    reference = solve_on(
        Coefficients(known, layout.domain, 0, ROUNDING), NO_ENERGY, problem.conditions, ROUNDING
    )
    error = _distance(fitted, reference.fit) + float(reference.errors.overall[0])
    _warn_if_poor(error, fitted, reference.fit, has_cusps=bool(cusps.size))
    name = f"{method}, {iterations} {'iteration' if iterations == 1 else 'iterations'}"
    interpolation = panels.error + (np.inf if cusps.size else 0)
    smooth = ~panels.slivers(np.array([layout.a, layout.b]))
    return Solution(name, fitted, interpolation, smooth, limits, problem.typed_interval, error)


def _iterated(pairs: Iterator[Pair], iterations: int, scale: float, relative: bool) -> Pair:
    """The pair after so many steps. Warn if an earlier one was better."""
    errors = []
    try:
        for pair in islice(pairs, iterations + 1):
            errors.append(pair.largest_defect(relative=relative).max() if iterations else 0)
    except WKBError as refusal:
        best_step = f"iterations={np.argmin(errors)}, which is the best step, or " if errors else ""
        raise WKBError(f"{refusal} Use {best_step}wkb.solve.") from None
    best = int(np.argmin(errors))
    if errors[-1] > max(errors[best], _CONVERGED * scale):
        warn(
            f"The iteration has stopped helping: the backward error is {errors[-1]:.1e} at step "
            f"{iterations}, but {errors[best]:.1e} at step {best}. Use iterations={best}, "
            "or wkb.solve."
        )
    return pair


def _fit(problem: Problem, pair: Pair, ends: Truncations) -> Fit:
    given = problem.conditions
    if isinstance(given, Initial):
        return fit(pair, [pair.Q.lo.size], given)
    value, slope = pair.at_ends()[0][..., [0, -1]]
    with np.errstate(all="ignore"):  # toward infinity, y is the one of the pair that decays
        at_left, at_right = (slope / value).T
    rates = at_left.max(), at_right.min()
    conditions = [closing(given[side], ends[side] and rates[side]) for side in (0, 1)]
    return fit(pair, [pair.Q.lo.size], conditions)


@np.errstate(divide="ignore")
def _resonance(fitted: Fit) -> float:
    """How nearly one solution meets both homogeneous conditions: 1/|sin| of a phase difference."""
    T = fitted.transfer
    term = fitted.green[0]
    L, R = term.g, term.f
    k = np.array([T.pair.wavenumber(x, T.panel) for x in (T.lo, T.hi)])
    return float(1 / sine(L, R, k).max())


def _warn_if_poor(error: float, fitted: Fit, true: Fit, has_cusps: bool) -> None:
    magnification = 0 if fitted.initial else _resonance(fitted)
    is_resonant = magnification > _RESONANT
    may_be_resonant = error > _POOR and magnification > _NEAR_RESONANCE
    if error < _NO_DIGIT and not (is_resonant or may_be_resonant):
        return
    size = f"the error is about {error:.0e} of max|y|"
    diagnosis = why_poor(fitted.transfer.pair)
    # Beside a cusp the change always exceeds Q, and that has had its own warning.
    is_far_from_Q = diagnosis.exceeds_Q and not has_cusps
    if is_far_from_Q and is_resonant:  # an eigenvalue of so different a problem means nothing
        magnification = _resonance(true)
    if magnification > _RESONANT or (may_be_resonant and not is_far_from_Q):
        warn(
            "The boundary conditions are at or near an eigenvalue, which magnifies every error "
            f"by {magnification:.0e}; {size}."
        )
    else:
        verdict = "is poor" if error < _NO_DIGIT else "may have no correct digits"
        warn(f"The result {verdict}: {size}. {diagnosis.text}")


def _distance(y: Fit, reference: Fit) -> float:
    """max|y - reference|, over the smaller of max|y| and max|reference|."""

    def logs(x: Array) -> Array:
        m, log = y.y(y.transfer.locate(x), x)
        m_ref, log_ref = reference.y(reference.transfer.locate(x), x)
        top = np.maximum(log, log_ref)
        difference = m[0] * np.exp(log - top) - m_ref[0] * np.exp(log_ref - top)
        sizes = np.abs([difference, m[0], m_ref[0]]) + 1e-300
        return (np.log(sizes) + [top, log, log_ref]).T

    if y.probe is not y.y:
        return 0.0
    x = telling_points(reference.transfer.pair, _COMPARED)
    difference, *sizes = cheb.in_blocks(logs, x).max(axis=0)
    return float(np.exp(min(difference - min(sizes), _LARGEST_LOG)))
