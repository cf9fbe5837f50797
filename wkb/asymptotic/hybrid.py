"""The paper's hybrid Chebyshev-WKB method, with Algorithm 1."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..answer.pair import EXPONENTIAL, OSCILLATING, PanelPair, wkb_rows
from ..answer.solution import Solution
from ..errors import WKBError, place
from ..ground import ULP, Array
from ..iteration import iterates, q2_at_nodes
from ..mesh import chebyshev as cheb
from ..mesh.sample import Panels
from ..problem.arguments import checked_iterations
from ..problem.pose import Problem, pose
from .appraise import appraise
from .panels import NODES, TurningPoint, long_pieces


def approximate(
    Q: Any,
    eps: float,
    interval: Sequence[float],
    *,
    boundary: Any = None,
    initial: Any = None,
    x0: float | None = None,
    iterations: int = 0,
    breakpoints: Any = (),
) -> Solution:
    """The WKB approximation to ε²y″ = Q(x)y, by the hybrid method of Corless and Fillion.

    The formula is kept across a kink of Q, which puts a point mass into Q̃ - Q (see
    `Solution.kinks`). Across a jump of Q, y and y′ are matched.

    Parameters
    ----------
    Q, eps, interval, boundary, initial, x0, breakpoints
        As for `solve`. Q may not vanish on the interval.
    iterations : int, optional
        Steps of the paper's Algorithm 1. N steps leave a backward error of order ε^(2N+2);
        0 is physical optics.

    Returns
    -------
    Solution

    Raises
    ------
    WKBError
        For bad input, a true or spurious turning point, or an iteration on a cusp.

    Warns
    -----
    AccuracyWarning
        At a cusp, near an eigenvalue, or when the iteration has stopped helping.

    Examples
    --------
    >>> import wkb
    >>> for N in (0, 1, 2):
    ...     y = wkb.approximate("-cosh(x)", 0.1, (-1, 1), boundary=(1, 2), iterations=N)
    ...     print(f"{y.backward_error:.1e}")
    2.5e-03
    2.2e-05
    7.4e-07
    """
    iterations = checked_iterations(iterations)
    problem = pose(Q, eps, interval, boundary, initial, x0, breakpoints)
    try:
        pieces, cusps = long_pieces(problem, iterations)
    except TurningPoint as point:
        raise WKBError(
            f"Q has a turning point at {place(point.args[0], problem.Q.interval)}, where the WKB "
            "formula is infinite. Use wkb.langer for one simple turning point, "
            "or wkb.solve for any."
        ) from None
    jumps, kinks = _joints(pieces, cusps)
    # The bare formula holds across every joint but a jump. An iterate may jump where Q is
    # only a few times differentiable, so there y and y' are matched.
    pairs = _pairs(problem, pieces, kinks if iterations else ~jumps)
    y = appraise("approximate", problem, pieces, pairs, iterations, cusps)
    weights = y._pair.masses[1:][kinks] * problem.eps**2
    return replace(
        y, kinks=tuple(zip(pieces.lo[1:][kinks].tolist(), weights.tolist(), strict=True))
    )


def _sides(series: Array) -> tuple[Array, Array]:
    """Values just left and just right of each inner edge."""
    return series[:-1].sum(axis=1), series[1:] @ (-1.0) ** np.arange(series.shape[1])


def _joints(pieces: Panels, cusps: Array) -> tuple[Array, Array]:
    """Which inner edges are jumps of Q, and which are kinks."""
    half = (pieces.hi - pieces.lo) / 2
    noise = pieces.misfit + 4 * ULP * pieces.size
    left, right = _sides(pieces.series)
    near_cusp = (np.abs(pieces.lo[1:, None] - cusps) < 1e-8 * half.sum()).any(axis=1)
    jumps = np.abs(right - left) > 1e3 * (noise[1:] + noise[:-1]) + 1e-9 * np.abs(left)
    left, right = _sides(cheb.derivative(pieces.series) / half[:, None])
    noise *= 100 * (1 + np.count_nonzero(pieces.series, axis=1)) ** 2 / half
    # A milder singularity is located less sharply, and leaves a trace of a kink.
    trace = 1e-7 * pieces.size[1:] / np.maximum(half[1:], half[:-1])
    return jumps, ~jumps & ~near_cusp & (np.abs(right - left) > noise[1:] + noise[:-1] + trace)


def _pairs(problem: Problem, pieces: Panels, keep_formula: Array) -> Iterator[PanelPair]:
    Q = pieces.piecewise()
    eps, sign = problem.eps / Q.half[:, None], np.sign(pieces.values[:, :1])
    kind = np.where(sign[:, 0] > 0, EXPONENTIAL, OSCILLATING)
    stored = cheb.Piecewise(Q.edges, cheb.trim(Q.series))
    t = np.cos(np.linspace(0, np.pi, 2 * NODES + 1))
    T = np.polynomial.chebyshev.chebvander(t, NODES - 1).T
    for step, P in enumerate(iterates(Q.series, eps, q2_at_nodes)):
        root = np.sqrt(np.abs(P @ cheb.to_values(NODES))) / eps
        f = cheb.chop(cheb.coefficients(root), root.max(axis=1, keepdims=True))
        lost = (sign * P @ T <= 0) | (f @ T <= 0)
        if step and lost.any():
            raise WKBError(
                f"Step {step} of the iteration makes a spurious turning point at "
                f"{place(Q.points(t)[lost].min(), problem.Q.interval)}: eps is too large for that "
                f"many steps on this Q. Use iterations={step - 1}, a smaller eps, or wkb.solve."
            )
        rows, total = wkb_rows(cheb.trim(f))
        # y'/y jumps as the amplitude's logarithmic derivative, -f'/2f, does.
        left, right = np.divide(_sides(rows[:, 2] / Q.half[:, None]), _sides(rows[:, 0]))
        masses = np.concatenate([[0], keep_formula * (left - right) / 2])
        yield PanelPair(problem.eps, stored, masses, kind, rows, total)
