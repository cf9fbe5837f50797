"""`Solutions`: the answer at many energies."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import WKBError
from ..solution.evaluate import SLOPE, VALUE, checked_points, scaled, unscaled
from ..solution.solution import Solution
from ..solver.solve import Solved
from .blocks import Solver
from .table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PER_ENERGY = ("energies", "errors", "levels", "transmission", "reflection", "_positions")


@dataclass(frozen=True, eq=False, repr=False)
class Solutions(Table, Sequence[Solution]):
    """One `Solution` for each of several energies.

    `sweep`, `eigenvalues` and `scatter` return such a result s. Then ``s(x)`` gives every y(x),
    and ``s[k]`` is the k-th `Solution`. Indexing by a slice, a list or a mask gives `Solutions`
    again. The result is immutable, can be pickled, and never calls your V again.

    Attributes
    ----------
    energies : array
        The E of each solution.
    errors : array
        Error estimates. From `sweep`, the `error_estimate` of each solution. From `eigenvalues`,
        the absolute error of each energy. From `scatter`, the relative error of each transmission.
    levels : array or None
        From `eigenvalues`: the index of each level, which is the number of zeros of its mode.
    transmission, reflection : array or None
        From `scatter`: the fractions of the incoming flux that go through and come back.

    Examples
    --------
    >>> import wkb
    >>> s = wkb.sweep(0, 1, (0, 1), [1, 4, 9], initial=(1, 0))  # cos x, cos 2x, cos 3x
    >>> s([0, 1]).round(4)
    array([[ 1.    ,  0.5403],
           [ 1.    , -0.4161],
           [ 1.    , -0.99  ]])
    >>> len(s), s[1].backward_error < 1e-13
    (3, True)
    """

    _method: str
    _solver: Solver | None  # None if there are no energies
    energies: Array
    errors: Array
    levels: Array | None = None
    transmission: Array | None = None
    reflection: Array | None = None
    _positions: Any = None  # of these energies among the solver's, if they are only some
    _kept: Sequence[tuple[Array, Solved]] = ()

    def __post_init__(self) -> None:
        if self._positions is None:
            object.__setattr__(self, "_positions", np.arange(len(self)))
        for name in _PER_ENERGY:
            if getattr(self, name) is not None:
                getattr(self, name).flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        columns = (getattr(self, name) for name in _PER_ENERGY)
        return Solutions, (self._method, self._solver, *columns)

    def __len__(self) -> int:
        return self.energies.size

    def __getitem__(self, k: Any) -> Any:
        if isinstance(k, slice) or np.ndim(k):
            columns = {name: getattr(self, name) for name in _PER_ENERGY}
            parts = {name: part[k] for name, part in columns.items() if part is not None}
            return replace(self, _kept=(), **parts)
        which = self._positions[[operator.index(k)]]
        assert self._solver is not None
        self._solver.warn_about(which)
        return self._solver.member(which, self._method)

    def __call__(self, x: ArrayLike) -> Array:
        """Return every y(x), with shape ``(len(s), *x.shape)``; NaN for an energy that failed."""
        return self._evaluate(VALUE, x)

    def derivative(self, x: ArrayLike) -> Array:
        """Return every y′(x), with shape ``(len(s), *x.shape)``.

        Examples
        --------
        >>> import wkb
        >>> wkb.sweep(0, 1, (0, 1), [1, 4], initial=(0, [1, 2])).derivative(0).round(6)
        array([1., 2.])
        """
        return self._evaluate(SLOPE, x)

    def plot(self, axes: "Axes | None" = None, **line: Any) -> Any:
        """Draw the result, and return the Matplotlib axes.

        From `eigenvalues` you get V, with each mode drawn at the height of its energy. From
        `scatter` you get the transmission against energy, and from `sweep` a few of the solutions.

        Parameters
        ----------
        axes : Axes, optional
            Where to draw. By default a new figure is made.
        **line
            Passed to Matplotlib's `plot`.

        Examples
        --------
        >>> import wkb
        >>> from matplotlib.figure import Figure
        >>> s = wkb.scatter("sech(x)^2", 0.2, (-20, 20), [0.5, 1, 1.5])
        >>> s.plot(Figure().subplots()).get_ylabel()
        'transmission'
        """
        from ..display.plot import plot_many

        return plot_many(self, axes, line)

    def _title(self) -> str:
        return f"Solutions: {self._method}, {len(self)} energies"

    def _columns(self, at: Array) -> dict[str, list[str]]:
        columns = {}
        if self.levels is not None:
            columns["level"] = [f"{n:d}" for n in self.levels[at]]
        columns["energy"] = [f"{E:.10g}" for E in self.energies[at]]
        if self.transmission is not None and self.reflection is not None:
            columns["transmission"] = [f"{T:.8g}" for T in self.transmission[at]]
            columns["reflection"] = list(map(_reflection, self.reflection[at], self.errors[at]))
        columns["error estimate"] = [f"{error:.0e}" for error in self.errors[at]]
        return columns

    def _evaluate(self, what: int, points: ArrayLike) -> Array:
        if self._solver is None or not len(self):
            return np.empty((0, *np.shape(points)))
        x = checked_points(points, self._solver.coefficients.interval)
        self._solver.warn_about(self._positions)
        values = np.full((len(self), x.size), np.nan)
        todo = np.isfinite(self.errors)
        for which, _ in self._kept:
            todo[which] = False
        remade = self._solver.blocks(np.flatnonzero(todo), self._positions)
        for which, solved in chain(self._kept, remade):
            if isinstance(solved, WKBError):
                raise solved
            problem, at = np.broadcast_arrays(np.arange(which.size)[:, None], x.ravel())
            y = partial(scaled, solved.fit.y, solved.subdivision.limits, what)
            found = unscaled(y, at, problem)
            values = values.astype(np.result_type(values, found), copy=False)
            values[which] = found
        return values.reshape(len(self), *x.shape)


def _reflection(R: float, error: float) -> str:
    """Its digits that mean something. The error is also, about, that of the amplitude √R."""
    if not 0 < error < 1:  # nothing is transmitted, or too little for a double
        return f"{R:.8g}"
    if np.sqrt(R) <= error:
        return f"< {(2 * error) ** 2:.0e}"
    digits = np.clip(np.ceil(np.log10(np.sqrt(R) / error)), 1, 8)
    return f"{R:.{digits:.0f}g}"
