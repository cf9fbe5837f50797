"""Turning points, and the phase integral ∫√|Q - energy| dx.

We call Q - energy the gap. Chebyshev panels, with their edges at the kinks and jumps, resolve Q. So
its values at their nodes show each change of sign, and each dip of |gap| that might hide two more.
Zooming in pins both down. Cut there too, the integrand is singular only at the ends of a piece,
which suits the tanh-sinh rule.

Toward an open end the panels stop, and the rest is integrated as a power of the distance r.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import minimize_scalar
from scipy.special import expit

from ..errors import WKBError, warn
from ..ground import ULP, Array
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES
from ..mesh.ends.breakdown import within_reach
from ..mesh.ends.samples import Samples, sample_toward
from ..mesh.ends.truncation import hard_walls
from ..mesh.refine import KEEP, Refinement
from ..mesh.sample import Panels, sample_points
from ..problem.arguments import ignoring_units, real
from ..problem.faults import Cause, Edge, describe
from ..problem.pose import Problem, pose, with_cuts

_REAL_ONLY = "Turning points and phase integrals need a real Q. For a complex one, use wkb.solve."
_SHORT_WAVES = 1e-50  # an ε at which Q matters however small it is, in any units
_UNDERFLOWED = 1e-280  # a gap that stands for 0
_CLEAR = 1e8  # roundings: a gap this large has digits to spare
_STEADY = 0.1  # the most that the power of r may drift, in a tail that follows one
_CRITICAL = 1e-3  # a power of r that is nearer to divergence is taken to diverge
_PLUNGE = 0.9  # on the way to a zero, some sample of |gap| is less than this share of the last
_MOST_BUMPS = 500  # toward an open end; more are a ripple
_ALIASED = 0.55  # the gap turns at this share of the samples only if it is too fast for them
_WINDOW = np.linspace(0, 1, 33)  # the samples of a zoom
_TO_A_DIP, _TO_A_ZERO = 9, 12  # zooms: to 1e-11 of the first window, and to the last bit
_BESIDE = 1e-12  # of a panel, or of x: a stretch across which a smooth Q changes only by noise
_STEPS = np.arange(-26, 27) / 8  # of the tanh-sinh rule
_AGREED = 1e-9  # between that rule and one with half its nodes, whose error is far larger
_HALVINGS = 8  # of a piece; what is left after so many is noise
_DOUBTFUL = 1e-8  # a relative error that earns a warning


class PhaseIntegral(NamedTuple):
    allowed: float
    forbidden: float


class _Tail(NamedTuple):
    cuts: Array  # the last is where the panels stop
    integral: float  # from there to the end, with the sign of the gap
    error: float


class _Survey(NamedTuple):
    gap: Callable[[Array], Array]
    rounding: float  # a gap that is no larger is 0
    zeros: Array
    cuts: Array  # the edges of the panels, the zeros and the dips
    tails: list[_Tail]
    overflows: list[str]  # where Q outgrows the doubles before a finite end, as a refusal


@ignoring_units()
def turning_points(
    Q: Any, interval: Sequence[float], *, energy: float = 0, breakpoints: Any = ()
) -> Array:
    """The points where Q - energy changes sign, from left to right.

    A jump across the energy is one. A double zero is not, nor is a zero at an end. Where the sign
    changes across a stretch on which Q equals the energy, a point of that stretch is given.

    Parameters
    ----------
    Q, interval, breakpoints
        As for `solve`, but Q is real. An end may be infinite, or a pole.
    energy : float, optional
        It is subtracted from Q.

    Returns
    -------
    ndarray

    Raises
    ------
    WKBError
        For bad input, a pole inside the interval, or turning points that go on for ever.

    Examples
    --------
    >>> import numpy as np, wkb
    >>> wkb.turning_points("x^2", (-np.inf, np.inf), energy=4).tolist()
    [-2.0, 2.0]
    """
    return _survey(Q, interval, energy, breakpoints).zeros


@ignoring_units()
def phase_integral(
    Q: Any, interval: Sequence[float], *, energy: float = 0, breakpoints: Any = ()
) -> PhaseIntegral:
    """The integral of √|Q - energy|, on each side of the energy. Divided by ε, it is WKB's phase.

    Parameters
    ----------
    Q, interval, energy, breakpoints
        As for `turning_points`.

    Returns
    -------
    allowed : float
        ∫√(energy - Q) dx over all of the interval where Q < energy, or `inf` if that diverges.
    forbidden : float
        ∫√(Q - energy) dx over the rest, or `inf`. The two make a named pair.

    Raises
    ------
    WKBError
        As `turning_points` does; or if Q overflows before a finite end.

    Warns
    -----
    AccuracyWarning
        If a tail converges too slowly to be followed to eight digits.

    Examples
    --------
    >>> import numpy as np, wkb
    >>> phase = wkb.phase_integral("x^2", (-np.inf, np.inf), energy=4)
    >>> round(phase.allowed / np.pi, 10), phase.forbidden
    (2.0, inf)
    """
    survey = _survey(Q, interval, energy, breakpoints)
    if survey.overflows:
        raise WKBError(survey.overflows[0])
    parts = np.append(_integrals(survey), [tail.integral for tail in survey.tails])
    totals = _totals(parts)
    for tail in survey.tails:
        if tail.error > _DOUBTFUL * totals[int(tail.integral > 0)]:
            warn(
                f"The phase integral converges slowly past x = {tail.cuts[-1]:.3g}, and may be off "
                f"by {tail.error:.0e}. If Q tends to the energy there, write their difference as Q."
            )
    return totals


def _survey(Q: Any, interval: Sequence[float], energy: Any, breakpoints: Any) -> _Survey:
    energy = real(energy, "energy")
    problem = pose(Q, 1, interval, (0, 0), None, None, breakpoints, if_complex=_REAL_ONLY)
    problem = within_reach(problem)
    limits = list(problem.interval)
    tails = []
    for side in filter(problem.is_open, (0, 1)):
        problem, samples = sample_toward(problem, side)
        tails.append(_tail(problem, side, samples, energy))
        limits[side] = tails[-1].cuts[-1]
    edges = np.sort(limits)  # they cross if neither end has seen a zero
    for cuts in (problem.named_points, *(tail.cuts for tail in tails)):
        edges = with_cuts(edges, cuts)
    potential = replace(problem.Q, eps=_SHORT_WAVES)
    refine = Refinement(potential, NODES, ways=8, verdict=lambda some: np.full(some.lo.size, KEEP))
    panels = refine(edges)

    def gap(x: Array) -> Array:
        return potential(x) - energy

    fractions = np.r_[ULP, (1 + cheb.nodes(NODES)) / 2, 1 - ULP]  # Q may jump at an edge
    x = sample_points(panels.lo, panels.hi, fractions)
    gaps = gap(x)
    rounding = 4 * ULP * abs(energy) + _UNDERFLOWED
    dips, deep = _dips(gap, x.ravel(), gaps.ravel(), rounding)
    floor = max(rounding, _noise_floor(gaps, panels, edges))
    signed = np.union1d(_with_a_sign(gap, x, gaps, panels, floor), dips[deep])
    edges = panels.piecewise().edges
    zeros = _zeros(gap, signed, edges) if signed.size else signed
    cuts = np.unique(np.r_[edges, zeros, dips])
    overflows = []
    for wall in hard_walls(problem):  # all is forbidden behind one
        if wall.is_climbed and np.isfinite(problem.typed_interval[wall.side]):
            overflows.append(describe(problem.Q, Edge(wall.x, wall.x, wall.side, Cause.GROWTH)))
        tails.append(_Tail(np.array([wall.x]), np.inf, 0))
        if signed.size and gap(signed[[-wall.side]]) < 0:
            zeros = np.union1d(zeros, wall.x)
    return _Survey(gap, rounding, zeros, cuts, tails, overflows)


@np.errstate(all="ignore")
def _tail(problem: Problem, side: int, samples: Samples, energy: float) -> _Tail:
    """How far toward an open end the panels must go, and the integral from there on."""
    x, cell = samples.x, samples.per_cell
    gaps = samples.V - energy
    sizes = np.abs(gaps)
    if cutoff := problem.cutoffs[side]:  # the trend must show that no zero lies beyond
        if not (cutoff.goes_on and abs(gaps[-1] - gaps[-1 - cell]) < sizes[-1]):
            raise WKBError(cutoff.fault)
    rounding = max(ULP * abs(energy), _last_stair(sizes), _UNDERFLOWED)
    rises = np.diff(gaps)
    turns = 1 + np.flatnonzero(rises[:-1] * np.sign(rises[1:]) < 0)
    turns = turns[np.abs(rises[turns]) > 8 * (rounding + ULP * sizes[turns])]
    bumps = x[turns] if turns.size <= _MOST_BUMPS else np.empty(0)
    outward = 2 * side - 1
    marks = np.searchsorted(outward * x, outward * np.append(problem.named_points, bumps))

    def past(needed: Array, margin: int) -> int:
        """A sample beyond those that are needed, and a cell beyond every mark."""
        last = np.flatnonzero(needed).max(initial=0) + margin
        return min(max(last, marks.max(initial=cell) + cell), x.size - 1)

    # 1. Read the power of r in r√|gap|: at the end, or before the gap fades into rounding.
    fades = sizes[-1] <= 4 * rounding
    stop = past(sizes > _CLEAR * rounding, cell // 2) if fades else x.size - 1
    four = stop - cell // 2 * np.arange(4)
    distances = np.abs(x[four] - samples.origin)
    r, power, drift = _power_law(distances, np.sqrt(sizes[four]), may_shift=fades)
    decay = -power if np.isinf(problem.interval[side]) else power

    # 2. The gap vanishes faster than any power; or the integral converges; or it diverges, and
    #    then the panels are only for finding the zeros.
    integral = error = 0.0
    if fades and not drift < _STEADY:
        stop = past(sizes > 2 * sizes[-cell:].max(), 1)
    elif decay > _CRITICAL:
        integral = np.sign(gaps[stop]) * r * np.sqrt(sizes[stop]) / decay
        error = abs(integral) * drift / decay * (1 + 2 / decay)  # a drift goes on adding up
    else:
        integral = np.copysign(np.inf, gaps[stop])
        is_safe = (gaps[1:] / gaps[:-1] > _PLUNGE) & (sizes[1:] > 4 * rounding)
        stop = min(stop, past(~is_safe[:stop], cell))

    last_turns = turns[(stop - 3 * cell < turns) & (turns < stop)]
    if last_turns.size > _ALIASED * 3 * cell:
        raise WKBError(
            f"Q has no settled tail toward x = {problem.interval[side]:g}: it goes on wavering, or "
            "it cancels to noise. Take an interval that stops short of that end."
        )
    flat = np.argmax(np.abs(gaps - gaps[0]) > sizes[0] / 100) // cell  # cells that one panel spans
    return _Tail(np.r_[x[flat * cell : stop : cell], bumps, x[stop]], integral, error)


def _power_law(r: Array, roots: Array, may_shift: bool) -> tuple[float, float, float]:
    """Fit r·roots by a power of r: the first r, the power there, and how far the power drifts.

    Far from the end, the best origin for r is not yet negligible, so it `may_shift`.
    """

    def powers(shift: float) -> Array:
        return 1 + np.diff(np.log(roots)) / np.diff(np.log(r + shift))

    shift = 0.0
    if may_shift and roots.all():
        search = {"bounds": (-r.min() / 2, r.min() / 2), "options": {"xatol": 0}}
        shift = minimize_scalar(lambda shift: powers(shift).var(), **search).x
    return r[0] + shift, powers(shift)[0], np.ptp(powers(shift))


def _last_stair(sizes: Array) -> float:
    """The rounding of a Q that cancels, as x/(1 + x) - 1 does: it ends in tiny stairs."""
    least = sizes[np.flatnonzero(sizes).max(initial=0)]
    is_tiny = 0 < _CLEAR * least < sizes.max()
    return least if is_tiny and np.any(np.abs(sizes - 2 * least) < least / _CLEAR) else 0


def _noise_floor(gaps: Array, panels: Panels, edges: Array) -> float:
    """The noise of a Q that cancels at a zero of the gap. Not every panel there need show it."""
    is_noisy = _CLEAR * panels.error > panels.size
    at_a_zero = np.abs(gaps).min(axis=1) < 4 * panels.error
    return 4 * panels.error[is_noisy & at_a_zero & ~panels.slivers(edges)].max(initial=0)


def _with_a_sign(gap: Callable, x: Array, gaps: Array, panels: Panels, floor: float) -> Array:
    """The samples that beat the error of their panel or, failing that, the scatter beside them."""
    sizes = np.abs(gaps)
    is_sure = sizes > np.maximum(4 * (panels.error + ULP * panels.size), floor)[:, None]
    doubtful = ~is_sure & (sizes > floor)
    if doubtful.any():
        start = x[doubtful]
        inward = ((panels.lo + panels.hi)[:, None] / 2 - x)[doubtful]
        reach = _BESIDE * (np.abs(inward) + np.abs(start))
        beside = gap(_across(start, start + inward.clip(-reach, reach)))
        is_sure[doubtful] = sizes[doubtful] > 4 * np.ptp(beside, axis=1)
    return x[is_sure]


def _dips(gap: Callable, x: Array, gaps: Array, rounding: float) -> tuple[Array, Array]:
    """The bottom of each dip toward the other sign; and whether the gap beats its noise there."""
    sizes = np.abs(gaps)
    around = sliding_window_view(np.pad(sizes, 2, "edge"), 5)
    is_least = sizes == around.min(axis=1)
    k = np.flatnonzero(is_least & (sizes < _PLUNGE * around.max(axis=1)))
    if not k.size:
        return x[k], k
    before, after = np.clip([k - 2, k + 2], 0, x.size - 1)
    sign = np.sign(gaps[before] + gaps[after])[:, None]
    lo, hi = x[before], x[after]
    rows = np.arange(k.size)
    for _ in range(_TO_A_DIP):
        trial = _across(lo, hi)
        heights = sign * gap(trial)
        best = heights.argmin(axis=1)
        lo = trial[rows, np.maximum(best - 1, 0)]
        hi = trial[rows, np.minimum(best + 1, _WINDOW.size - 1)]
    scatter = 4 * np.ptp(heights, axis=1) + rounding
    return trial[rows, best], np.abs(heights.min(axis=1)) > scatter


def _zeros(gap: Callable, x: Array, edges: Array) -> Array:
    """The zero or the jump between each two neighbours in x at which the gap has unlike signs."""
    signs = np.sign(gap(x))
    k = np.flatnonzero(np.diff(signs))
    lo, hi = x[k], x[k + 1]
    rows = np.arange(k.size)
    for _ in range(_TO_A_ZERO if k.size else 0):
        trial = _across(lo, hi)
        first = np.argmax(np.sign(gap(trial)) != signs[k, None], axis=1)
        lo, hi = trial[rows, first - 1], trial[rows, first]
    return np.minimum(hi, edges[edges.searchsorted(lo)])  # prefer an edge, such as 0


def _across(lo: Array, hi: Array) -> Array:
    points = lo[:, None] + np.outer(hi - lo, _WINDOW)
    points[:, -1] = hi
    return points


def _integrals(survey: _Survey) -> Array:
    """∫√|gap|, with the gap's sign, on pieces. Each is halved until every other node would do."""
    fractions = expit(np.pi * np.sinh(_STEPS))
    weights = np.cosh(_STEPS) * fractions * fractions[::-1]
    weights /= weights.sum()
    lo, hi = survey.cuts[:-1], survey.cuts[1:]
    done = np.empty(0)
    for _ in range(_HALVINGS):
        gaps = survey.gap(sample_points(lo, hi, fractions.clip(ULP, 1 - ULP)))
        gaps[np.abs(gaps).max(axis=1) <= survey.rounding] = 0
        terms = np.sign(gaps) * np.sqrt(np.abs(gaps)) * np.outer(hi - lo, weights)
        fine = terms.sum(axis=1)
        coarse = 2 * terms[:, ::2].sum(axis=1)
        parts = np.append(done, fine)
        again = np.abs(fine - coarse) > _AGREED * np.where(fine < 0, *_totals(parts))
        if not again.any():
            break
        done = np.append(done, fine[~again])
        middle = (lo + hi)[again] / 2
        lo, hi = np.append(lo[again], middle), np.append(middle, hi[again])
    return parts


def _totals(parts: Array) -> PhaseIntegral:
    return PhaseIntegral(float(abs(parts[parts < 0].sum())), float(parts[parts > 0].sum()))
