"""`eigenvalues`: the energies at which the homogeneous problem has a solution, and those modes.

`search` finds the energies. A change in V that moves a level by δ also mixes its nearest neighbour
into the mode, by about δ/gap in first-order perturbation theory. That is a mode's error, so the
neighbours of the wanted levels are found too. Arrays have one entry for each level.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import WKBError, named, warn
from ..mesh.refine import ROUNDING
from ..problem.arguments import ignoring_units
from ..problem.conditions import Outgoing, Robin
from ..problem.forms import BoundaryConditions, Coefficient, LevelNumbers
from ..problem.pose import pose
from ..progress import progress_bar
from ..solution.fit import Fit
from ..solution.green import Estimate
from ..solution.solution import Solution
from ..solver.solve import THREE_DIGITS, Solved
from .blocks import Solver
from .choice import chosen_levels, highest_energy, lowest_levels
from .prufer import Shot
from .search import find_levels
from .solutions import Solutions
from .well import Well

_ORTHOGONAL = 1e-9  # error over gap, at which modes overlap by about 1e-10; estimates are cautious
_PER_ZERO = 1e-12  # evenly spaced levels mix by far less than this, for each zero of the mode


@ignoring_units()
def eigenvalues(
    V: Coefficient,
    eps: float,
    interval: Sequence[float],
    levels: LevelNumbers | None = None,
    *,
    below: float | None = None,
    weight: Coefficient = 1,
    boundary: BoundaryConditions = (0, 0),
    breakpoints: ArrayLike = (),
    progress: bool = False,
) -> Solutions:
    """Find the energies E at which ε²y″ = (V - E·weight) y has a nonzero solution.

    Each such energy is a *level*, and its solution is a *mode*. Level n is the one whose mode has
    n zeros inside the interval. A high level is found without computing those below it.

    Parameters
    ----------
    V, weight : callable, number, str or SymPy expression
        Real, in any form that `solve` takes for Q. The weight is positive.
    eps, interval, breakpoints
        As for `solve`.
    levels : int or sequence of int, optional
        Which levels to find, counted from 0: up to a million of them, each up to 10¹².
    below : float, optional
        Find all the levels under this energy. Give exactly one of `levels` and `below`.
    boundary : (left, right), optional
        Each is 0, `Bounded`, ``Neumann(0)``, or a real ``Robin(alpha, beta, 0)``. The default
        is y = 0 at an ordinary end, and `Bounded` at an infinite or singular one.
    progress : bool, optional
        Show a progress bar, in a terminal or a notebook.

    Returns
    -------
    Solutions
        Its attributes are `levels`, `energies`, and the absolute `errors` of those energies.
        Call it to get the modes, which are real, with ∫ weight·y² = 1 and the leftmost lobe
        positive. You get a warning if two levels are so close that rounding mixes their modes.

    Raises
    ------
    WKBError
        For bad input, a level that does not exist, infinitely many levels, or a V with no lower
        bound.

    Notes
    -----
    To solve -(py′)′ + qy = λwy, as for a mass that varies, change the variable to t = ∫dx/p. Then
    take V = pq, weight = pw and ε = 1. Putting 1/p into the weight instead gives another equation.
    Lesson 11 has an example, under "Other forms of the equation".

    Examples
    --------
    >>> import numpy as np, wkb
    >>> wkb.eigenvalues("-2/r", 1, (0, np.inf), range(4)).energies.round(12)  # hydrogen
    array([-1.        , -0.25      , -0.11111111, -0.0625    ])
    >>> s = wkb.eigenvalues("x^2", 1, (-np.inf, np.inf), below=6)
    >>> s.levels, s(0).round(6) + 0  # π^(-1/4), 0, -π^(-1/4)/√2
    (array([0, 1, 2]), array([ 0.751126,  0.      , -0.531126]))
    """
    wanted = chosen_levels(levels, below)
    if_complex = "For wkb.eigenvalues, V and the weight must be real."
    weight = 1 if weight is None else weight
    problem = pose(
        V, eps, interval, boundary, None, None, breakpoints, weight=weight, if_complex=if_complex
    )
    _check_conditions(problem.conditions)
    well = Well(problem)
    if wanted is None:
        wanted = lowest_levels(well.count(highest_energy(well, below)))
    return true_levels(well, wanted, progress)


def true_levels(well: Well, wanted: Array, progress: bool = False) -> Solutions:
    if not wanted.size:
        return Solutions("eigenvalues", None, np.empty(0), np.empty(0), wanted)
    total = well.count_unless_it_has(int(wanted.max()) + 1)
    if wanted.max() >= total:
        well.check_continuum()
        raise _no_such_level(wanted.max(), total)

    around = np.unique([wanted - 1, wanted, wanted + 1])
    around = around[(0 <= around) & (around < total)]
    at = around.searchsorted(wanted)
    times_wanted = np.bincount(at, minlength=around.size)
    with progress_bar(progress, wanted.size, "levels") as advance:
        all_energies, all_errors = find_levels(
            well, around, lambda found: advance(int(times_wanted[found].sum()))
        )
    energies, errors = all_energies[at], all_errors[at]
    well.check_sight(energies)
    between = np.diff(all_energies, prepend=-np.inf, append=np.inf)
    gaps = np.min([between[at], between[at + 1], well.threshold - energies], axis=0)

    # A level near 0 has no digits of its own, so it is judged against the others.
    scale = np.maximum(np.abs(energies), np.where(np.isfinite(gaps), gaps, 0))
    scale = np.maximum(scale, np.ptp(all_energies))
    if (poor := errors > THREE_DIGITS * scale).any():
        warn(
            f"At level {named(wanted[poor])}, the energy may not be right to three digits. The "
            "attribute `errors` of the result estimates its error."
        )
    solver = _Modes(well.coefficients, energies, well.boundary, ROUNDING, wanted, errors, gaps)
    return Solutions("eigenvalues", solver, energies, errors, wanted)


def _no_such_level(level: int, total: float) -> WKBError:
    there = "is only 1 bound state" if total == 1 else f"are {total} bound states"
    advice = "Levels are numbered from 0. For all that exist, give below=np.inf in place of levels."
    if not total:
        advice = "If a very narrow well may have been missed, give its place in breakpoints=."
    return WKBError(f"Level {level} does not exist: there {there}. {advice}")


def _check_conditions(conditions: Any) -> None:
    for end in conditions:
        is_complex = isinstance(end, Robin) and np.iscomplex(end._parts()).any()
        if is_complex or isinstance(end, Outgoing):
            raise WKBError(
                "The conditions of wkb.eigenvalues must be real, and cannot be wkb.Outgoing(). For "
                "transmission and reflection, use wkb.scatter. For a resonance, see "
                '"The decay rate of a trapped level" in docs/recipes.md.'
            )
        if isinstance(end, Robin) and end.value:
            raise WKBError(
                f"The conditions of wkb.eigenvalues must be homogeneous, but one has the value "
                f"{end.value:g}. Make that 0. To solve with it at given energies, use wkb.sweep."
            )


@dataclass(frozen=True)
class _Modes(Solver):
    levels: Array
    errors: Array
    gaps: Array  # to the nearest other level

    def solve(self, which: Array) -> Solved:
        shot = Shot(self.coefficients, self.conditions, self.energies[which])
        y = shot.y.scaled(-np.log(shot.norm(exact=True)) / 2 - shot.peak)
        errors = Estimate(*[self._mixing(which)] * 3)
        return Solved(shot.subdivision, Fit(y, y, [], None), errors)

    def _mixing(self, which: Array) -> Array:
        """How much of its nearest neighbour each mode may hold: at most 1."""
        return self.errors[which] / np.maximum(self.gaps[which], self.errors[which])

    def member(self, which: Array, method: str) -> Solution:
        name = f"{method}, level {self.levels[which[0]]}, E = {self.energies[which[0]]:.10g}"
        solved = self.solve(which)
        y = solved.solution(name)
        weight = self.coefficients.weight
        assert weight is not None
        where_largest = solved.subdivision.source[solved.fit.y.log[0].argmax()]
        gap_in_E = max(self.gaps[which[0]], self.errors[which[0]])
        gap = gap_in_E * weight.series[where_largest, 0]
        parts = {part.name: getattr(y, part.name) for part in fields(y)}
        return _Mode(**parts, _gap=gap)

    def warn_about(self, which: Array) -> None:
        expected = _PER_ZERO * (self.levels[which] + 1)
        close = self._mixing(which) > np.maximum(_ORTHOGONAL, expected)
        if close.any():
            warn(
                f"At level {named(self.levels[which][close])}, a neighbour lies so close that "
                f"rounding mixes their modes, by up to {self._mixing(which).max():.0e}, and they "
                "may not be orthogonal. The energies are still right. If the problem is a "
                "symmetric double well, use half the interval. At the middle, give 0 for the odd "
                "modes, and give wkb.Neumann(0) for the even ones."
            )


@dataclass(frozen=True, eq=False, repr=False)
class _Mode(Solution):
    _gap: float = math.inf  # to the nearest other level, as a change in Q

    @cached_property
    def condition(self) -> float:
        return 1 / self._gap

    def green(self, x: ArrayLike, xi: ArrayLike) -> NoReturn:
        raise WKBError(
            "At an eigenvalue there is no Green's function. For the one at another energy, use "
            "wkb.solve or wkb.sweep."
        )
