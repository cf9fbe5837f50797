"""Turning points, and the phase integral ∫√|Q - energy| dx.

We call Q - energy the height. `tails` says how far to go toward each open end, and `mesh.zeros`
finds the zeros of the height on the rest. Cut there, at its dips and at the edges of the panels,
the integrand is singular only at the ends of a piece, which suits the rule in `quadrature`.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import WKBError, warn
from ..mesh.ends.breakdown import within_reach
from ..mesh.ends.samples import sample_toward
from ..mesh.ends.truncation import hard_walls
from ..mesh.zeros import Zeros, find_zeros, rounding_of
from ..problem.arguments import ignoring_units, real
from ..problem.faults import Breakdown, Cause, describe
from ..problem.forms import Coefficient
from ..problem.pose import Problem, pose, with_cuts
from .quadrature import integrals
from .tails import Tail, follow

_REAL_ONLY = "Turning points and phase integrals need a real Q."
_ANY_UNITS = 1e-30  # an ε at which no change in Q is negligible, short of an underflowing tail
_DOUBTFUL = 2e-8  # a relative error that earns a warning


class PhaseIntegral(NamedTuple):
    allowed: float
    forbidden: float


@ignoring_units()
def turning_points(
    Q: Coefficient, interval: Sequence[float], *, energy: float = 0, breakpoints: ArrayLike = ()
) -> Array:
    """The points where Q - energy changes sign, from left to right.

    A jump of Q across the energy counts as a turning point. A double zero does not, nor does a
    zero at an end of the interval. If Q equals the energy on a whole stretch, and the sign changes
    across that stretch, you get one point of it.

    Parameters
    ----------
    Q, interval, breakpoints
        As for `solve`, but Q is real. An end may be infinite, or a pole.
    energy : float, optional
        The number to subtract from Q. By default 0, which gives the zeros of Q itself.

    Returns
    -------
    ndarray

    Raises
    ------
    WKBError
        For bad input, a pole inside the interval, or infinitely many turning points.

    Examples
    --------
    >>> import numpy as np, wkb
    >>> wkb.turning_points("x^2", (-np.inf, np.inf), energy=4).tolist()
    [-2.0, 2.0]
    """
    problem, zeros, _ = _survey(Q, interval, real(energy, "energy"), breakpoints)
    signs = zeros.first_sign * (-1) ** np.array([0, zeros.crossings.size])  # at the two ends
    walls = [wall.x for wall in hard_walls(problem) if signs[wall.side] < 0]
    return np.sort(np.append(zeros.crossings, walls))


@ignoring_units()
def phase_integral(
    Q: Coefficient, interval: Sequence[float], *, energy: float = 0, breakpoints: ArrayLike = ()
) -> PhaseIntegral:
    """The integral of √|Q - energy|, over the allowed region and over the forbidden region.

    Divided by ε, the first is WKB's phase in radians, and the second its decay in e-folds.

    Parameters
    ----------
    Q, interval, energy, breakpoints
        As for `turning_points`.

    Returns
    -------
    allowed : float
        ∫√(energy - Q) dx over all of the interval where Q < energy, or `inf` if that diverges.
    forbidden : float
        ∫√(Q - energy) dx over the rest, or `inf`. The two come as a named tuple.

    Raises
    ------
    WKBError
        As `turning_points` does; or if Q overflows before a finite end.

    Warns
    -----
    AccuracyWarning
        If the integral converges too slowly, at an infinite or singular end, to give eight digits.

    Examples
    --------
    >>> import numpy as np, wkb
    >>> phase = wkb.phase_integral("x^2", (-np.inf, np.inf), energy=4)
    >>> round(phase.allowed / np.pi, 10), phase.forbidden
    (2.0, inf)
    """
    energy = real(energy, "energy")
    problem, zeros, tails = _survey(Q, interval, energy, breakpoints)
    totals = _over_the_panels(problem, energy, zeros)
    for wall in hard_walls(problem):
        if wall.is_climbed and np.isfinite(problem.typed_interval[wall.side]):
            raise WKBError(describe(problem.Q, Breakdown(wall.x, wall.x, wall.side, Cause.GROWTH)))
        totals[1] = np.inf  # all is forbidden behind a wall
    for tail in tails:
        totals[tail.kind] += tail.integral
    if doubtful := [tail for tail in tails if tail.error > _DOUBTFUL * totals[tail.kind]]:
        warn(
            f"The phase integral converges slowly past x = {doubtful[0].edges[-1]:.3g}, and may be "
            f"off by {sum(tail.error for tail in doubtful):.0e}. If Q tends to the energy there, "
            "pass Q - energy itself, in a form that does not cancel, with energy=0."
        )
    return PhaseIntegral(*totals.tolist())


def _survey(
    Q: Coefficient, interval: Sequence[float], energy: float, breakpoints: ArrayLike
) -> tuple[Problem, Zeros, list[Tail]]:
    problem = pose(Q, 1, interval, (0, 0), None, None, breakpoints, if_complex=_REAL_ONLY)
    problem = within_reach(replace(problem, Q=replace(problem.Q, eps=_ANY_UNITS)))
    limits = np.array(problem.interval)
    named = np.array(problem.named_points)
    tails = []
    # A tail comes first, as its samples are the denser. The way to a pole passes what they show.
    for side in filter(problem.is_open, np.isfinite(limits).argsort().tolist()):
        problem, samples = sample_toward(problem, side)
        tail = follow(problem, side, samples, energy, named)
        tails.append(tail)
        limits[side] = tail.edges[-1]
        named = np.r_[named, tail.spots, limits[side]]
    if limits[0] >= limits[1]:  # the height has one sign, and any panel will show it
        limits = np.sort(tail.edges[-2:])
    for cuts in (named, *(tail.edges for tail in tails)):
        limits = with_cuts(limits, cuts)
    return problem, find_zeros(problem.Q, limits, energy), tails


def _over_the_panels(problem: Problem, energy: float, zeros: Zeros) -> Array:
    """The allowed and the forbidden integral."""

    def root(x: Array, is_forbidden: Array) -> Array:
        heights = (problem.Q(x) - energy) * (2 * is_forbidden[:, None] - 1)
        is_more_than_rounding = heights.max(axis=1, keepdims=True) > 2 * rounding_of(energy)
        return np.sqrt(heights.clip(0)) * is_more_than_rounding

    lo, hi = zeros.cuts[:-1], zeros.cuts[1:]
    signs = zeros.first_sign * (-1) ** zeros.crossings.searchsorted(lo, "right")
    return integrals(root, lo, hi, (signs > 0).astype(int), 2)
