"""The few long pieces on which `approximate` and `langer` work."""

from functools import partial

import numpy as np
from scipy import optimize

from ..errors import WKBError
from ..ground import ULP, Array
from ..mesh import chebyshev as cheb
from ..mesh.refine import refine
from ..mesh.sample import Panels
from ..mesh.singular import sample_points, singular_exponents
from ..problem.pose import Problem, with_cuts
from ..problem.potential import Potential

NODES = 256
_DEGREE = 144  # of √Q on a piece
_DEGREE_TO_ITERATE = 48  # differentiation amplifies rounding by the fourth power of the degree


class TurningPoint(Exception):
    """Q vanishes at `args[0]`. Each method refuses that in its own words."""


def long_pieces(
    problem: Problem, iterations: int, zero: float | None = None
) -> tuple[Panels, Array]:
    """Split at the singularities of Q, and otherwise only as far as √|Q| needs.

    Returns the pieces, and the cusps at which this many iterations would be unbounded.
    With a `zero`, Q/(x - zero) takes the place of Q.
    """
    attempt = partial(_attempt, problem.Q, zero, _DEGREE_TO_ITERATE if iterations else _DEGREE)
    pieces = refine(problem.Q, problem.eps, problem.edges, NODES, 2, attempt)[0]
    if (missed := _missed_landmarks(problem.Q, pieces)).size:
        edges = with_cuts(problem.edges, missed)
        pieces = refine(problem.Q, problem.eps, edges, NODES, 2, attempt)[0]
    # Toward a zero, the pieces shrink to slivers without becoming even.
    vanishing = ~_even(_reduced(pieces, zero)[1])
    if vanishing.any():
        raise TurningPoint(pieces.lo[vanishing][0])
    if np.sqrt(pieces.size) @ (pieces.hi - pieces.lo) < 1e-9 * problem.eps:
        raise WKBError(
            f"eps = {problem.eps:g} is far too large for an asymptotic formula: the whole interval "
            "holds under 1e-9 radians. Check the units, or use wkb.solve."
        )
    cusps = _cusps(problem, pieces, 2 * iterations + 2, zero)
    return pieces._replace(series=cheb.chop(pieces.series, pieces.size[:, None])), cusps


def _missed_landmarks(Q: Potential, pieces: Panels) -> Array:
    """Landmarks that hide a narrow feature. Cutting at the others would only cost accuracy."""
    a, b = Q.interval
    points = np.array([point for point in Q.landmarks if a < point < b])
    if not points.size:
        return points
    x = sample_points(points, np.full_like(points, b), np.array([1e-13]))[:, 0]
    panel = cheb.locate(pieces.piecewise().edges, x)
    miss = np.abs(Q(x) - pieces.piecewise()(x, panel))
    return points[miss > 100 * pieces.misfit[panel] + 1e-9 * pieces.size[panel]]


def _reduced(panels: Panels, zero: float | None) -> tuple[Array, Array]:
    x = sample_points(panels.lo, panels.hi, (1 + cheb.nodes(NODES)) / 2)
    return x, panels.values / (1 if zero is None else np.where(x == zero, np.inf, x - zero))


def _even(values: Array) -> Array:
    """A series is accurate only relative to its largest value, so limit the range."""
    return np.abs(values).max(axis=1) < 100 * np.abs(values).min(axis=1)


def _attempt(Q: Potential, zero: float | None, degree: int, panels: Panels) -> tuple[Array]:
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
    tail = np.abs(cheb.coefficients(root)[:, degree:]).max(axis=1)
    return (np.where(sliver | (_even(values) & (tail <= (noise * root).mean(axis=1))), 1, 2),)


def zero_between(Q: Potential, lo: float, hi: float) -> float:
    if np.sign(Q(np.array([lo, hi]))).prod() > 0:
        return (lo + hi) / 2
    return optimize.brentq(
        lambda x: Q(np.array([x]))[0], lo, hi, xtol=1e-300, rtol=4 * ULP, disp=False
    )


def _cusps(problem: Problem, pieces: Panels, derivatives: int, zero: float | None) -> Array:
    """The points where Q lacks this many bounded derivatives."""
    Q, (a, b), edges = problem.Q, problem.Q.interval, pieces.piecewise().edges
    added = ~np.isin(edges, problem.edges)
    edges = edges[added | np.roll(added, 1) | np.roll(added, -1) | (edges.size < 100)]
    exponents = cheb.in_blocks(partial(singular_exponents, Q, np.median(pieces.misfit)), edges)
    cusps = edges[exponents < derivatives + 0.05]
    if cusps.size:
        # Doubles run out before a root like √|x - c| looks small, so watch it shrink instead.
        near = np.maximum(1e-14 * (b - a), 1e-14 * np.abs(cusps)) * np.sign(
            (a + b) / 2 - cusps + 1e-300
        )
        x = np.clip(cusps[:, None] + near[:, None] * [1, 1e6], a, b)
        size = np.abs(Q(x)) / (1 if zero is None else np.abs(x - zero) + 1e-300)
        for point in cusps[size[:, 0] < 0.2 * size[:, 1]][:1]:
            raise TurningPoint(point)
    return cusps
