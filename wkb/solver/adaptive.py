"""The adaptive solver: the iteration on long panels, a spectral solve on short ones."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from ..answer.fit import fit
from ..answer.green import propagate
from ..answer.pair import EXPONENTIAL, OSCILLATING, SHORT, PanelPair, wkb_rows
from ..answer.solution import Solution
from ..errors import WKBError, warn
from ..ground import ULP, Array
from ..iteration import q2_at_nodes
from ..mesh import chebyshev as cheb
from ..mesh.refine import ROUNDING, refine
from ..mesh.sample import Panels
from ..mesh.singular import even_fractions
from ..problem.arguments import positive
from ..problem.conditions import Initial
from ..problem.pose import Problem, pose, with_cuts

NODES = 32
WAYS = 8
FIRST_CUTS = np.array([0.25, 0.5, 0.75])
MAX_RADIANS = 16  # what the nodes of a short panel resolve to rounding
MAX_GROWTH = 4  # in e-folds; a decaying solution loses that much to cancellation
MIN_RADIANS = 24  # on a narrower panel the iteration amplifies rounding
MAX_STEPS = 10


def solve(
    Q: Any,
    eps: float,
    interval: Sequence[float],
    *,
    boundary: Any = None,
    initial: Any = None,
    x0: float | None = None,
    tol: float | None = None,
    breakpoints: Any = (),
) -> Solution:
    """Solve ε²y″ = Q(x)y to full accuracy, at a cost that hardly depends on ε.

    Turning points, kinks, jumps and cusps are found without being named; y and y′ are
    continuous across them.

    Parameters
    ----------
    Q : callable, number, str or SymPy expression
        The real potential. Q < 0 oscillates; Q > 0 grows and decays.
    eps : float
        ε > 0.
    interval : (float, float)
        The finite interval (a, b).
    boundary : (left, right), optional
        At each end the value of y, a `Neumann` or a `Robin`.
    initial : (y0, dy0), optional
        y and y′ at `x0`. Give exactly one of `boundary` and `initial`.
    x0 : float, optional
        Any point of the interval; by default its left end.
    tol : float, optional
        The wanted error relative to the local amplitude of y. By default, the least that
        double precision allows.
    breakpoints : sequence of float, optional
        Places of features narrower than 1/2048 of the interval, which sampling may miss.

    Returns
    -------
    Solution

    Raises
    ------
    WKBError
        For bad input, a pole, a noisy Q, or conditions exactly at an eigenvalue.

    Warns
    -----
    AccuracyWarning
        If `tol` is not met, or fewer than about three digits are right.

    Examples
    --------
    >>> import wkb
    >>> y = wkb.solve("-(1 - x^2 cos 3x)", 1e-3, (-1, 1), initial=(0, 1e3))
    >>> print(f"{y(1):.10f}", y.error_estimate < 1e-10)
    -0.6028749132 True
    """
    problem = pose(Q, eps, interval, boundary, initial, x0, breakpoints)
    if tol is None:
        y, local = solve_problem(problem)
    else:
        y, local = _solve_to(problem, tol := positive(tol, "tol"))
    if not local <= min(tol or 1e-3, 1e-3):
        shortfall = (
            f"tol = {tol:g} is not met"
            if tol and local > tol
            else "Fewer than three digits may be right"
        )
        warn(
            f"{shortfall}: the error is about {local:.0e} of y's local amplitude. "
            + _cause(y, local)
        )
    return y


def _solve_to(problem: Problem, tol: float) -> tuple[Solution, float]:
    """Try a backward error that should just meet tol; if conditioning spoils that, tighten it."""
    a, b = problem.Q.interval
    x = a + (b - a) * even_fractions(64)
    phase = np.sqrt(np.abs(problem.Q(x))).mean() * (b - a) / problem.eps
    goal = min(tol, 1e-3)
    level = max(min(goal / (10 + 10 * phase), 1e-6), ROUNDING)
    try:
        y, local = solve_problem(problem, level)
    except WKBError:  # if Q is too noisy for that, the margin in `level` may not be needed
        return solve_problem(problem, min(100 * level, 1e-5))
    if local > goal and level > ROUNDING:
        try:
            return solve_problem(problem)
        except WKBError:  # Q is too noisy to do better: the caller warns about the first answer
            pass
    return y, local


def _cause(y: Solution, error: float) -> str:
    assert isinstance(y._pair, PanelPair)
    phase = float(y._pair.total.sum())
    a, b = y.interval
    if min(error, 1) < 100 * ULP * (phase + 10):
        return (
            f"Double precision allows no better with a total phase of {phase:.0e} radians; "
            "ask for less, raise eps or shorten the interval."
        )
    if error < 1000 * ULP * (phase + 10) * abs(a + b) / (b - a):
        return "Doubles are too sparse this far from the origin. Shift x."
    if isinstance(y._conditions, Initial):
        return (
            "The problem is ill-conditioned: errors grow faster than y does. If y decays away "
            "from x0, start from the other end, or give boundary conditions."
        )
    return (
        "The problem is ill-conditioned: the conditions are at or near an eigenvalue. "
        "Change eps or a condition, or give initial values."
    )


def solve_problem(problem: Problem, level: float = ROUNDING) -> tuple[Solution, float]:
    """Return the solution, and its estimated error relative to the local amplitude."""
    Q, eps, conditions = problem.Q, problem.eps, problem.conditions
    a, b = Q.interval
    edges = np.concatenate([[a], a + (b - a) * FIRST_CUTS, [b]])
    edges = edges if problem.edges.size == 2 else with_cuts(problem.edges, edges)
    edges = with_cuts(edges, Q.landmarks)
    if isinstance(conditions, Initial) and a < conditions.x0 < b:
        edges = with_cuts(edges, [conditions.x0])
    attempt = partial(_attempt, eps=eps, level=level)
    panels, (kind, series, phase, defect) = refine(Q, eps, edges, NODES, WAYS, attempt, level)
    pair = PanelPair(eps, panels.piecewise(), np.zeros(kind.size), kind, series, phase)
    fitted = fit(pair, conditions)
    overall, local = propagate(fitted, defect, phase)
    return Solution("solve", conditions, fitted, panels.misfit, ~panels.rough, overall), local


def _attempt(panels: Panels, eps: float, level: float) -> tuple[Array, ...]:
    """Build a pair on each panel that allows one, and say how to split the others."""
    half = (panels.hi - panels.lo) / 2
    scale = (half / eps) ** 2  # in the panel's variable the equation is y'' = qy
    q = panels.values * scale[:, None]
    least, most = q.min(axis=1), q.max(axis=1)
    largest = panels.size * scale
    phase = 2 * np.sqrt(largest)
    needed = np.maximum(phase / MAX_RADIANS, np.sqrt(np.maximum(most, 0)) * (2 / MAX_GROWTH))
    # A little slack, so that the parts do not just miss being short.
    parts = np.where(needed > 4 * WAYS, -WAYS, 1.05 * needed + 1).astype(int)
    short = needed <= 1
    kind = np.where(most > 0, EXPONENTIAL, OSCILLATING)
    series = np.zeros((half.size, 4, NODES + 2))
    misfit = panels.misfit * scale
    defect = misfit + 2 * ULP * largest
    if np.count_nonzero(short):
        kind[short] = SHORT
        series[short], left_over = _spectral(q[short])
        defect[short] += left_over
        good = left_over <= level * largest[short] + 2 * misfit[short]
        parts[short] = np.where(good, 1, 2)
    smallest = np.maximum(least, -most)
    long = (smallest > np.maximum((MIN_RADIANS / 2) ** 2, largest / 100)).nonzero()[0]
    if long.size:
        allowed = level + 2 * misfit[long] / smallest[long]
        Q = (panels.series * scale[:, None])[long]
        Q *= np.abs(Q) > ULP * largest[long, None]  # differentiation would amplify this noise
        f, left_over = _iterate(q[long], Q, allowed)
        good = left_over <= allowed
        long, f = long[good], f[good]
        series[long, :, :NODES], phase[long] = wkb_rows(f)
        # `propagate` weighs this by y² at the slow end, where the amplitude is largest.
        weight = np.sqrt(smallest[long]) * phase[long] / 2
        defect[long] = misfit[long] + (left_over[good] + 2 * ULP) * weight
        parts[long] = 1
    return parts, kind, series, phase, 2 * defect / half


def _iterate(q: Array, series: Array, allowed: Array) -> tuple[Array, Array]:
    """Run Algorithm 1 until it settles. Return the series of √|P| and the relative residual."""
    to_series = cheb.to_coefficients(NODES)
    correction, ceiling, goal = np.zeros(1), np.full(1, 1e-3), allowed / 8
    P = series
    with np.errstate(all="ignore"):  # a diverging panel is simply not accepted
        for _ in range(MAX_STEPS):
            update = q2_at_nodes(P)
            change = np.abs((update - correction) / q).max(axis=1)
            correction = update
            # Go on while some panel is unfinished and still gaining fast enough to finish.
            if not np.count_nonzero((goal < change) & (change < ceiling)):
                break
            P, ceiling = series - correction @ to_series, change / 8
        root = np.sqrt(np.abs(q - correction))
        f = cheb.coefficients(root)
        tail = np.abs(f[:, -3:]).max(axis=1) / root.min(axis=1)
    return f, change + tail


@cache
def _spectral_matrices() -> tuple[Array, Array, Array, Array]:
    """From y'' at the nodes: the series of y' and y, and y at the nodes. Also 1 and t there."""
    once = cheb.to_coefficients(NODES) @ cheb.to_integral(NODES)
    twice = once @ cheb.to_integral(NODES + 1)
    T = np.polynomial.chebyshev.chebvander(cheb.nodes(NODES), NODES + 1)
    return np.pad(once, ((0, 0), (0, 1))), twice, T @ twice.T, T[:, :2]


def _spectral(q: Array) -> tuple[Array, Array]:
    """Solve for y'' with y = 1 + O(t²) and y = t + O(t²). Return the rows and the residual."""
    once, twice, at_nodes, lines = _spectral_matrices()
    q = q[:, :, None]
    curvature = np.linalg.solve(np.eye(NODES) - q * at_nodes, q * lines).swapaxes(1, 2)
    rows = np.concatenate([curvature @ twice, curvature @ once], axis=1)
    rows[:, 0, 0] += 1
    rows[:, 1, 1] += 1
    rows[:, 3, 0] += 1
    tail = np.abs(curvature @ cheb.to_coefficients(NODES)[:, -2:]).max(axis=2)
    return rows, (tail / np.abs(rows[:, :2]).sum(axis=2)).max(axis=1)
