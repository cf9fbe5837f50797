"""`sweep`: ε²(y″ + py′) = (V - E·weight) y at many energies.

Q is linear in E, so V and the weight are resolved once, and each energy's series is a combination
of theirs. From there on a single `solve` is a sweep of one.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import WKBError
from ..mesh.coefficients import resolve
from ..mesh.ends.truncation import open_ends
from ..problem.arguments import finite_array, ignoring_units, length
from ..problem.forms import BoundaryConditions, Coefficient, InitialValues
from ..problem.pose import pose
from ..progress import progress_bar
from ..solver.solve import Solved, within
from .blocks import Solver
from .solutions import Solutions

_MOST_ENERGIES = 10_000_000
_LARGEST = 1e150  # energy; its square must be a double


def checked_energies(energies: Any) -> Array:
    if (count := length(energies)) > _MOST_ENERGIES:
        raise WKBError(f"{count:,} energies exceed the limit of {_MOST_ENERGIES:,}. Split them up.")
    found = finite_array(energies, "energies")
    if np.abs(found).max(initial=0) > _LARGEST:
        raise WKBError(f"An energy above {_LARGEST:g} is beyond double precision.")
    return found


@ignoring_units()
def sweep(
    V: Coefficient,
    eps: float,
    interval: Sequence[float],
    energies: ArrayLike,
    *,
    weight: Coefficient = 1,
    damping: Coefficient | None = None,
    boundary: BoundaryConditions | None = None,
    initial: InitialValues | None = None,
    x0: float | None = None,
    tol: float | None = None,
    breakpoints: ArrayLike = (),
    progress: bool = False,
) -> Solutions:
    """Solve ε²(y″ + py′) = (V - E·weight) y for each energy E, far faster than a loop would.

    Parameters
    ----------
    V, weight : callable, number, str or SymPy expression
        In any form that `solve` takes for Q.
    energies : array_like
        The values of E: up to ten million numbers, real or complex.
    eps, interval, damping, boundary, initial, x0, tol, breakpoints
        As for `solve`. A number in a condition may be an array, with one value for each energy.
    progress : bool, optional
        Show a progress bar, in a terminal or a notebook.

    Returns
    -------
    Solutions
        One solution for each energy. Call it to get all of them at once.

    Raises
    ------
    WKBError
        For bad input, or if no energy can be solved.

    Warns
    -----
    AccuracyWarning
        One warning names all the energies at which `solve` would warn or refuse. Where `solve`
        would refuse, y is NaN and the error is infinite.

    Examples
    --------
    >>> import numpy as np, wkb
    >>> lam = np.array([1e2, 1e3, 1e4])  # y″ + λ²(1 - x² cos 3x) y = 0
    >>> s = wkb.sweep(0, 1, (-1, 1), lam**2, weight="1 - x^2 cos 3x", initial=(0, lam))
    >>> s(1).round(8)
    array([ 0.52948896, -0.60287491, -0.48136317])
    """
    E = checked_energies(energies)
    weight = 1 if weight is None else weight
    conditions = boundary, initial, x0, breakpoints
    problem = pose(V, eps, interval, *conditions, damping=damping, weight=weight, energies=E.size)
    problem, ends = open_ends(problem) if E.size else (problem, [])

    def attempt(tolerance: float, allowed: float) -> tuple[Solutions, str]:
        if not E.size:
            return Solutions("sweep", None, E, np.empty(0)), ""
        with progress_bar(progress, E.size, "energies") as advance:
            solver = Solver(resolve(problem, ends, E, tolerance), E, problem.conditions, tolerance)
            outcome = solver.solve_all(_errors, allowed, advance)
        _, overall = outcome.measures
        errors = np.nan_to_num(overall, nan=np.inf)
        return Solutions("sweep", solver, E, errors, _kept=outcome.kept), outcome.doubt

    return within(tol, attempt)


def _errors(solved: Solved) -> tuple[Array, Array]:
    return solved.errors.local, solved.errors.overall
