"""The last step of `approximate` and `langer`: fit the result, and say how good it is."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from ..answer.fit import Fit, fit
from ..answer.green import resonance, survey
from ..answer.pair import Pair
from ..answer.solution import Solution
from ..errors import WKBError, place, warn
from ..ground import Array
from ..mesh import chebyshev as cheb
from ..mesh.sample import Panels
from ..problem.conditions import Boundary
from ..problem.pose import Problem
from ..solver.adaptive import solve_problem


def appraise(
    method: str,
    problem: Problem,
    pieces: Panels,
    pairs: Iterator[Pair],
    iterations: int,
    cusps: Array,
) -> Solution:
    """Fit the pair that the iteration reaches, find its error, and voice any doubt."""
    if cusps.size:
        cusp = f"Q has a cusp at {place(cusps[0], problem.Q.interval)}"
        if iterations:
            raise WKBError(
                f"{cusp}: the derivatives that the iteration needs are unbounded there. "
                "Use wkb.solve, or iterations=0."
            )
        warn(f"{cusp}, so the backward error is unbounded (inf). wkb.solve has no such trouble.")
    errors = []
    for pair in islice(pairs, iterations + 1):
        errors.append(pair.largest_defect().max() if iterations else 0)
    best = int(np.argmin(errors))
    if errors[-1] > max(errors[best], 1e-13 * pieces.size.max()):
        warn(
            f"The iteration has stopped helping: the backward error is {errors[-1]:.1e} after "
            f"{iterations} steps, but {errors[best]:.1e} after {best}. Use iterations={best}, "
            "or wkb.solve."
        )
    fitted = fit(pair, problem.conditions)
    # First-order theory fails at a cusp and near an eigenvalue; a comparison does not.
    reference, _ = solve_problem(replace(problem, edges=pair.Q.edges))
    error = _distance(fitted, reference._fit) + reference.error_estimate
    nearness = resonance(fitted) if isinstance(problem.conditions, Boundary) else 0
    if nearness > 1000 or (error > 0.1 and nearness > 10):
        warn(
            "The boundary conditions are at or near an eigenvalue, which magnifies every error "
            f"by {nearness:.0e}; the error is about {error:.0e} of max|y|. Change eps or a "
            "condition, or give initial values."
        )
    elif not error < 0.5:
        warn(
            f"No digit may be right: the error is about {error:.0e} of max|y|. The problem is "
            "near an eigenvalue or otherwise ill-conditioned, or eps is too large for the "
            "formula, or too small for double precision. Try wkb.solve."
        )
    misfit = pieces.misfit + (np.inf if cusps.size else 0)
    name = f"{method}, {iterations} iteration{'s' * (iterations != 1)}"
    return Solution(name, problem.conditions, fitted, misfit, ~pieces.rough, error)


def _distance(y: Fit, reference: Fit) -> float:
    """max|y - reference|, over the smaller of max|y| and max|reference|."""

    def logs(x: Array) -> Array:
        (m, log), (m_ref, log_ref) = y.y(x), reference.y(x)
        top = np.maximum(log, log_ref)
        difference = m[0] * np.exp(log - top) - m_ref[0] * np.exp(log_ref - top)
        sizes = np.abs([difference, m[0], m_ref[0]]) + 1e-300
        return (np.log(sizes) + [top, log, log_ref]).T

    if y.probe is not y.y:
        return 0.0
    difference, *sizes = cheb.in_blocks(logs, survey(reference.y.cells.pair, 2048)).max(axis=0)
    return float(np.exp(min(difference - min(sizes), 700)))
