"""`bohr_sommerfeld`: the WKB levels of one well, each with the well Ṽ that has it exactly.

`survey` chooses the rule, `rule` finds the energies, and `nearby` finds Ṽ. By the min-max
principle, a change in V moves a level by an amount between the least and the greatest of that
change over the weight. So Ṽ - V bounds the true level.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import ULP, Array, stacked, take
from ..errors import WKBError, named, warn
from ..mesh.sample import sample_points
from ..problem.arguments import checked_iterations, ignoring_units
from ..problem.forms import Coefficient, LevelNumbers
from ..problem.pose import pose
from ..progress import progress_bar
from ..spectrum.choice import chosen_levels, highest_energy, lowest_levels
from ..spectrum.well import Well
from .levels import Levels
from .nearby import Nearby, iterated
from .survey import Survey

_BLOCK = 128  # levels at a time, or fewer if the survey has many points:
_MOST_POINTS = 2_000_000  # over all the levels of a block
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 513))) / 2  # of Ṽ - V, across the mode
_ROUNDING = 16 * ULP  # of an energy, beside its `_scale`
_CONVERGED = 1e-12  # of the same: a step that leaves less has nothing left to gain


class _Found(NamedTuple):
    """For each of some levels. Where there is no nearby well, the measures are infinite."""

    nearby: Nearby
    bounds: Array
    backward_errors: Array
    where_allowed: Array  # the same between the turning points, clear of the series' noisy ends


@ignoring_units()
def bohr_sommerfeld(
    V: Coefficient,
    eps: float,
    interval: Sequence[float],
    levels: LevelNumbers | None = None,
    *,
    below: float | None = None,
    weight: Coefficient = 1,
    iterations: int = 0,
    langer: bool = False,
    breakpoints: ArrayLike = (),
    progress: bool = False,
) -> Levels:
    """The WKB energy levels of one well, for ε²y″ = (V - E·weight) y, with bounds on the true ones.

    Level n is the E at which ∫√(E·weight - V) dx / πε is n + ½ between two turning points, n + ¾
    between a wall and a turning point, or n + 1 between two walls. A wall is a finite end of the
    interval, or a place from which V is `inf`; y is 0 there. That E is exactly level n of a nearby
    well Ṽ, and Ṽ - V gives a lower and an upper bound on the true level.

    Parameters
    ----------
    V, eps, interval, levels, weight, breakpoints, progress
        As for `eigenvalues`.
    below : float, optional
        In place of `levels`, asks for all those that the plain rule puts under this energy.
    iterations : int, optional
        Steps of the paper's Algorithm 1. At a fixed energy, N steps leave an error of order
        ε^(2N+2); 0 is the plain rule.
    langer : bool, optional
        Apply the rule to V + ε²/(4r²), where r is the distance from the pole of V at an end, or
        from an end at 0. This is Langer's correction, for radial problems such as hydrogen.

    Returns
    -------
    Levels

    Raises
    ------
    WKBError
        For bad input, several wells, a jump, a level that the rule does not have, or a pole that
        the mode reaches without `langer`. Also for `iterations` where there is no nearby well.

    Warns
    -----
    AccuracyWarning
        When the iteration has stopped helping. The message names the best step.

    Notes
    -----
    There is no nearby well at a kink, with `langer`, where the mode has not died away at an end
    beyond its turning point, or where no Chebyshev series fits the mode. The plain rule's energies
    are still given, with the bounds (-inf, inf). Printing the result gives the reason.

    Examples
    --------
    >>> import numpy as np, wkb
    >>> for N in (0, 1, 2):  # the true level is 50.2562545167
    ...     s = wkb.bohr_sommerfeld("x^4", 1, (-np.inf, np.inf), 10, iterations=N)
    ...     print(f"{s.energies[0]:.7f}", *(f"{bound:.5f}" for bound in s.bounds[0]))
    50.2401523 50.22772 50.29711
    50.2562696 50.25616 50.25653
    50.2562546 50.25625 50.25626
    >>> s = wkb.bohr_sommerfeld("-2/r", 1, (0, np.inf), range(3), langer=True)  # hydrogen
    >>> s.energies.round(12)
    array([-1.        , -0.25      , -0.11111111])
    """
    wanted = chosen_levels(levels, below)
    iterations = checked_iterations(iterations)
    if_complex = "For wkb.bohr_sommerfeld, V and the weight must be real."
    weight = 1 if weight is None else weight
    problem = pose(
        V, eps, interval, (0, 0), None, None, breakpoints, weight=weight, if_complex=if_complex
    )
    well = Well(problem)
    ceiling = np.inf
    if wanted is None:
        ceiling = highest_energy(well, below)
        wanted = lowest_levels(int(Survey(well, ceiling, langer).phase + 0.5))
    distinct, at = np.unique(wanted, return_inverse=True)
    survey, guesses, spacings = _reaching(well, distinct, langer)

    size = int(np.clip(_MOST_POINTS // survey.landscape.x.size, 1, _BLOCK))
    blocks = []
    with progress_bar(progress, distinct.size, "levels") as advance:
        for start in range(0, max(distinct.size, 1), size):
            k = slice(start, start + size)
            E, spacing = survey.energies(distinct[k], guesses[k], spacings[k])
            is_kept = E + _ROUNDING * _scale(E, spacing, distinct[k]) < ceiling
            if below is None and not is_kept.all():
                well.check_continuum()
                raise survey.no_such_level(distinct[-1])
            plain = survey.nearby(distinct[k][is_kept], E[is_kept], spacing[is_kept])
            blocks.append(_improved(survey, plain, iterations))
            advance(E.size)
    parts, histories = zip(*blocks, strict=True)
    found = stacked(parts)
    _warn_if_past_the_best(found.nearby.levels, np.hstack(histories))

    nearby, bounds, backward_errors, _ = found if below is not None else take(found, at)
    if nearby.levels.size:
        well.check_sight(nearby.energies)
        # `errors` will search for the true levels, and may try far lower energies on the way.
        well.cover(-16 * np.abs([survey.top, nearby.energies.min()]))
    well.freeze()
    return Levels(nearby, bounds, backward_errors, well, iterations, langer)


def _reaching(well: Well, levels: Array, langer: bool) -> tuple[Survey, Array, Array]:
    """A survey that goes well above these sorted levels; and their rough energies and spacings."""
    highest = levels.max(initial=0)
    guesses, spacings = well.guess(np.append(levels, 2 * highest + 2))
    survey = Survey(well, guesses[-1], langer)
    while survey.phase < 2 * highest + 2 and survey.top < well.threshold:
        height = max(survey.top - survey.bottom, spacings[-1])
        survey = Survey(well, min(survey.top + 4 * height, well.threshold), langer)
    return survey, guesses[:-1], spacings[:-1]


def _improved(survey: Survey, nearby: Nearby, iterations: int) -> tuple[_Found, Array]:
    """The levels after so many steps; and (steps, levels), how well each step did.

    Where a step fails, its level stays as it was.
    """
    if iterations and (reasons := np.flatnonzero(nearby.reasons)).size:
        raise WKBError(
            f"Level {nearby.levels[reasons[0]]} cannot be iterated, because "
            f"{nearby.reasons[reasons[0]]}. Use iterations=0, or wkb.eigenvalues."
        )
    found = _measured(survey, nearby)
    history = np.full((iterations + 1, nearby.levels.size), np.inf)
    history[0] = found.where_allowed
    k = np.arange(nearby.levels.size)
    for step in range(1, iterations + 1):
        better = _measured(survey, iterated(take(found.nearby, k), survey.for_levels(k.size)))
        works = np.isfinite(better.backward_errors)
        k, better = k[works], take(better, works)
        history[step, k] = better.where_allowed
        others = np.setdiff1d(np.arange(nearby.levels.size), k)
        found = stacked([take(found, others), better], [others, k])
    return found, history


@np.errstate(all="ignore")
def _measured(survey: Survey, nearby: Nearby) -> _Found:
    """Sample Ṽ - V across each mode, and also at the survey's points, which see narrow features."""
    E = nearby.energies
    lo, hi = nearby.reach.T
    landscape = survey.landscape
    across = sample_points(lo, hi, _SAMPLES.clip(ULP, 1 - ULP))
    is_near = (lo.min(initial=np.inf) < landscape.x) & (landscape.x < hi.max(initial=-np.inf))
    x = np.hstack([across, landscape.x[is_near].clip(across[:, :1], across[:, -1:])])
    jet = nearby.jet(x)
    exact = sum(nearby.exact_height(jet, landscape.eps))
    change = exact - landscape.height(x, np.arange(E.size), E)
    shift = change / landscape.weight.peek(x)

    scale = _scale(E, nearby.spacings, nearby.levels)
    lower = E - shift.max(axis=1) - _ROUNDING * scale
    upper = E - shift.min(axis=1) + _ROUNDING * scale
    where_allowed = np.max(np.abs(shift) * (np.abs(jet[0]) <= 1), axis=1)
    measures = np.c_[upper, np.abs(change).max(axis=1), where_allowed.clip(_CONVERGED * scale)]
    upper, backward_errors, where_allowed = np.nan_to_num(measures, nan=np.inf).T
    bounds = np.c_[np.nan_to_num(lower, nan=-np.inf), upper]
    return _Found(nearby, bounds, backward_errors, where_allowed)


def _scale(E: Array, spacings: Array, levels: Array) -> Array:
    """The size of each energy, and roughly its height above the bottom."""
    return np.abs(E) + spacings * (levels + 1)


def _warn_if_past_the_best(levels: Array, history: Array) -> None:
    """Name the last step that was the best so far for every level."""
    is_best_so_far = history <= (1 + 1e-3) * np.minimum.accumulate(history)
    if is_best_so_far[-1].all():
        return
    best = np.flatnonzero(is_best_so_far.all(axis=1))[-1]
    failed = levels[np.isinf(history[-1])]
    kept = f" At level {named(failed)} a step failed, so the one before it is kept."
    warn(
        f"The iteration has stopped helping at level {named(levels[~is_best_so_far[-1]])}: the "
        f"backward error was smaller after fewer steps.{kept if failed.size else ''} Use "
        f"iterations={best}, which is the best step, or wkb.eigenvalues."
    )
