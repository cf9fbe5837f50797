"""What `approximate` and `langer` share: few long pieces, and an appraisal of the result."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
from scipy import optimize

from . import _chebyshev as cheb
from ._adaptive import solve_problem
from ._errors import WKBError, place, warn
from ._fit import Fit, fit
from ._green import resonance, survey
from ._pair import Pair
from ._potential import Array, Potential
from ._problem import ULP, Boundary, Problem
from ._refine import refine
from ._sample import Panels
from ._singular import sample_points, singular_exponents
from ._solution import Solution

NODES = 256
_DEGREE = 144  # of √Q; the rest is room for the iterates, which are harder to resolve


class TurningPoint(Exception):
    """Q vanishes at `args[0]`. Each method refuses that in its own words."""


def long_pieces(problem: Problem, zero: float | None = None) -> Panels:
    """Split at the singularities of Q, and otherwise only as far as √|Q| needs.

    With a `zero`, Q/(x - zero) takes the place of Q.
    """
    attempt = partial(_attempt, problem.Q, zero)
    pieces = refine(problem.Q, problem.eps, problem.edges, NODES, 2, attempt)[0]
    # Toward a zero, the pieces shrink to slivers without becoming even.
    vanishing = ~_even(_reduced(pieces, zero)[1])
    if vanishing.any():
        raise TurningPoint(pieces.lo[vanishing][0])
    return pieces._replace(series=cheb.chop(pieces.series, pieces.size[:, None]))


def _reduced(panels: Panels, zero: float | None) -> tuple[Array, Array]:
    x = sample_points(panels.lo, panels.hi, (1 + cheb.nodes(NODES)) / 2)
    return x, panels.values / (1 if zero is None else np.where(x == zero, np.inf, x - zero))


def _even(values: Array) -> Array:
    """A series is accurate only relative to its largest value, so limit the range."""
    return np.abs(values).max(axis=1) < 100 * np.abs(values).min(axis=1)


def _attempt(Q: Potential, zero: float | None, panels: Panels) -> tuple[Array]:
    x, values = _reduced(panels, zero)
    a, b = Q.interval
    sliver = panels.hi - panels.lo < np.maximum(1e-12 * np.abs(panels.lo), 1e-30 * (b - a))
    crossing = np.sign(values[:, 1:]) * np.sign(values[:, :-1]) <= 0
    for k, j in np.argwhere(crossing & ~sliver[:, None])[:1]:
        raise TurningPoint(zero_between(Q, x[k, j], x[k, j + 1]))
    root = np.sqrt(np.abs(values))
    noise = (panels.misfit + 4 * ULP * panels.size)[:, None] / (np.abs(panels.values) + 1e-300)
    if zero is not None:
        noise += 4 * ULP * np.abs(x) / (np.abs(x - zero) + 1e-300)
    tail = np.abs(cheb.coefficients(root)[:, _DEGREE:]).max(axis=1)
    return (np.where(sliver | (_even(values) & (tail <= (noise * root).mean(axis=1))), 1, 2),)


def zero_between(Q: Potential, lo: float, hi: float) -> float:
    if np.sign(Q(np.array([lo, hi]))).prod() > 0:
        return (lo + hi) / 2
    return optimize.brentq(
        lambda x: Q(np.array([x]))[0], lo, hi, xtol=1e-300, rtol=4 * ULP, disp=False
    )


def find_cusps(problem: Problem, pieces: Panels, iterations: int) -> Array:
    """Return the points where Q'' is unbounded; refuse if the iteration needs more than Q has."""
    edges = pieces.piecewise().edges
    added = ~np.isin(edges, problem.edges)
    edges = edges[added | np.roll(added, 1) | np.roll(added, -1) | (edges.size < 100)]
    exponents = cheb.in_blocks(
        partial(singular_exponents, problem.Q, np.median(pieces.misfit)), edges
    )
    rough = exponents < 2 * iterations + 2.05
    if rough.any():
        k = exponents.argmin()
        where = place(edges[k], problem.Q.interval)
        cusp = f"Q has a cusp at {where}, like |x - c|^{exponents[k]:.1f}"
        if iterations:
            raise WKBError(
                f"{cusp}: the derivatives that the iteration needs are unbounded there. "
                "Use wkb.solve, or iterations=0."
            )
        warn(f"{cusp}, so the backward error is unbounded (inf). wkb.solve has no such trouble.")
    return edges[rough]


def appraise(
    method: str,
    problem: Problem,
    pieces: Panels,
    pairs: Iterator[Pair],
    iterations: int,
    cusps: Array,
) -> Solution:
    """Fit the pair that the iteration reaches, find its error, and voice any doubt."""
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
    """max|y - reference| / max|y|."""

    def logs(x: Array) -> Array:
        (m, log), (m_ref, log_ref) = y.y(x), reference.y(x)
        top = np.maximum(log, log_ref)
        difference = m[0] * np.exp(log - top) - m_ref[0] * np.exp(log_ref - top)
        return np.stack(
            [np.log(abs(difference) + 1e-300) + top, np.log(abs(m[0]) + 1e-300) + log], axis=1
        )

    if y.probe is not y.y:
        return 0.0
    difference, size = cheb.in_blocks(logs, survey(reference.y.cells.pair, 2048)).max(axis=0)
    return float(np.exp(min(difference - size, 700)))
