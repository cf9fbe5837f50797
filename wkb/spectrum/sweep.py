"""`sweep`: ε²(y″ + py′) = (V - E·weight) y at many energies, and the `Solutions` that it returns.

Q is linear in E, so V and the weight are resolved once, and each energy's series is a combination
of theirs. From there on a single `solve` is a sweep of one.

The solutions are made a block at a time, so that the memory stays bounded. Only the first blocks
are kept. The rest are made again, from the resolved coefficients, whenever they are evaluated.
`which` and `todo` are flat arrays of positions among the energies.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..answer.evaluate import SLOPE, VALUE, checked_points, scaled, unscaled
from ..answer.solution import Solution
from ..errors import WKBError
from ..ground import Array
from ..mesh.coefficients import Coefficients, resolve
from ..problem.arguments import finite_array, ignoring_units, length
from ..problem.pose import pose
from ..solver.solve import Solved, solve_on, within

ROWS = 4096  # panels in a block, over all its energies: some megabytes. Four blocks are kept
_MOST_ENERGIES = 10_000_000
_LARGEST = 1e150  # energy; its square must be a double
_PER_ENERGY = ("energies", "errors", "levels", "transmission", "reflection", "_positions")


@dataclass(frozen=True)
class Solver:
    """Makes the solutions at any of its energies, as often as asked."""

    coefficients: Coefficients
    energies: Array
    conditions: Any
    tolerance: float

    def solve(self, which: Array) -> Solved:
        conditions = self.conditions.rows(which)
        return solve_on(self.coefficients, self.energies[which], conditions, self.tolerance)

    def member(self, which: Array, method: str) -> Solution:
        return self.solve(which).solution(f"{method}, E = {self.energies[which[0]]:.10g}")

    def warn_about(self, which: Array) -> None:
        """Voice any doubt that concerns the solutions but not the energies."""

    def blocks(self, todo: Array, positions: Array) -> Iterator[tuple[Array, Solved | WKBError]]:
        """Yield parts of `todo`, with the solutions at their `positions` or why there are none.

        Neighbouring energies need similar panels, so they go in order. At first we guess that each
        panel will be cut into eight.
        """
        todo = todo[np.argsort(self.energies[positions[todo]])]
        size = ROWS // (8 * self.coefficients.Q.lo.size) or 1
        while (which := todo[:size]).size:
            try:
                solved = self.solve(positions[which])
            except WKBError as refusal:
                if refusal._culprits is None and which.size > 1:  # close in on the one at fault
                    size = which.size // 2
                    continue
                culprits = np.flatnonzero(True if refusal._culprits is None else refusal._culprits)
                yield which[culprits], refusal
                todo = np.delete(todo, culprits)
            else:
                yield which, solved
                size = ROWS * which.size // solved.subdivision.source.size or 1
                todo = todo[which.size :]

    def solve_all(
        self, measure: Callable[[Solved], Sequence[Array]], allowed: float
    ) -> tuple[Array, list[tuple[Array, Solved]], str]:
        """Solve at every energy. Refuse only if none has an answer.

        `measure` gives some numbers for each energy of a block, and first the error that may be
        `allowed`. Return those (numbers, energies), with NaN for no answer; the blocks that fit in
        memory; and any doubt.
        """
        E, table, kept, rows, doubt, refusal = self.energies, np.empty(0), [], 0, "", ""
        for which, solved in self.blocks(np.arange(E.size), np.arange(E.size)):
            if isinstance(solved, WKBError):
                refusal = refusal or str(solved)
                continue
            if (rows := rows + solved.subdivision.source.size) <= 4 * ROWS:
                kept.append((which, solved))
            found = np.nan_to_num(measure(solved), nan=np.finfo(float).max)
            table = table if table.size else np.full((len(found), E.size), np.nan)
            table[:, which], worst = found, int(found[0].argmax())
            if not doubt and found[0, worst] > allowed:
                doubt = solved.doubt(worst, found[0, worst], allowed)
        if not table.size:
            raise WKBError(refusal)
        doubt = doubt and f"At E = {named(E[table[0] > allowed])}: {doubt}"
        if refusal:
            doubt += f" At E = {named(E[np.isnan(table[0])])} the answer is NaN: {refusal}"
        return table, kept, doubt.strip()


def checked_energies(energies: Any) -> Array:
    if (count := length(energies)) > _MOST_ENERGIES:
        raise WKBError(f"{count:,} energies pass the limit of {_MOST_ENERGIES:,}. Split them up.")
    found = finite_array(energies, "energies")
    if np.abs(found).max(initial=0) > _LARGEST:
        raise WKBError(f"An energy above {_LARGEST:g} is beyond double precision. Rescale V and E.")
    return found


def named(values: Array) -> str:
    """The first five, for a message."""
    more = f" and {values.size - 5:,} more" if values.size > 5 else ""
    return ", ".join(f"{value:.14g}" for value in values[:5]) + more


@dataclass(frozen=True, eq=False, repr=False)
class Solutions(Sequence[Solution]):
    """One `Solution` for each of several energies.

    It is made by `sweep`, `eigenvalues` or `scatter`. It is immutable and picklable, and never
    calls V again. ``s[k]`` makes the k-th `Solution` on demand, and a slice, a list or a mask
    gives `Solutions` again.

    Attributes
    ----------
    energies : array
    errors : array
        Estimates. From `sweep`, each solution's `error_estimate`; from `eigenvalues`, the
        absolute error of each energy; from `scatter`, the relative error of each transmission.
    levels : array or None
        From `eigenvalues`: the index of each level, which is the number of zeros of its mode.
    transmission, reflection : array or None
        From `scatter`: shares of the incoming flux.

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

    def plot(self, axes: Any = None, **line: Any) -> Any:
        """Draw modes at their energies inside V, transmission against energy, or a few solutions.

        Parameters
        ----------
        axes : Axes, optional
            By default a new figure is made. The axes are returned.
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

    def __repr__(self) -> str:
        table = self._table()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ("  ".join(map(str.rjust, row, widths)) for row in table)
        return f"<Solutions: {self._method}, {len(self)} energies>\n" + "\n".join(lines)

    def _repr_html_(self) -> str:
        head, *rows = self._table()
        lines = ["<th>" + "</th><th>".join(head) + "</th>"]
        lines += ["<td>" + "</td><td>".join(row) + "</td>" for row in rows]
        return "<table><tr>" + "</tr><tr>".join(lines) + "</tr></table>"

    def _table(self) -> list[list[str]]:
        columns = [
            ("level", self.levels, "d"),
            ("energy", self.energies, ".10g"),
            ("transmission", self.transmission, ".8g"),
            ("reflection", self.reflection, ".8g"),
            ("error estimate", self.errors, ".0e"),
        ]
        shown = [(name, values, spec) for name, values, spec in columns if values is not None]
        rows = [*range(len(self))] if len(self) <= 10 else [0, 1, 2, 3, 4, None, -5, -4, -3, -2, -1]
        cells = [["…" if k is None else format(f[k], spec) for _, f, spec in shown] for k in rows]
        return [[name for name, _, _ in shown], *cells]

    def _evaluate(self, what: int, points: ArrayLike) -> Array:
        if self._solver is None or not len(self):
            return np.empty((0, *np.shape(points)))
        x = checked_points(points, self._solver.coefficients.interval)
        self._solver.warn_about(self._positions)
        values, todo = np.full((len(self), x.size), np.nan), np.isfinite(self.errors)
        for which, _ in self._kept:
            todo[which] = False
        remade = self._solver.blocks(np.flatnonzero(todo), self._positions)
        for which, solved in chain(self._kept, remade):
            if isinstance(solved, WKBError):
                raise solved
            problem, at = np.broadcast_arrays(np.arange(which.size)[:, None], x.ravel())
            y = partial(scaled, solved.fit.y, solved.subdivision.truncations, what)
            found = unscaled(y, at, problem)
            values = values.astype(np.result_type(values, found), copy=False)
            values[which] = found
        return values.reshape(len(self), *x.shape)


@ignoring_units()
def sweep(
    V: Any,
    eps: float,
    interval: Sequence[float],
    energies: Any,
    *,
    weight: Any = 1,
    damping: Any = None,
    boundary: Any = None,
    initial: Any = None,
    x0: float | None = None,
    tol: float | None = None,
    breakpoints: Any = (),
) -> Solutions:
    """Solve ε²(y″ + py′) = (V - E·weight) y for each energy E, far faster than a loop would.

    Parameters
    ----------
    V, weight : callable, number, str or SymPy expression
        In any form that `solve` takes for Q.
    energies : array_like
        Up to ten million, real or complex.
    eps, interval, damping, boundary, initial, x0, tol, breakpoints
        As for `solve`. A number in a condition may be an array, with one value for each energy.

    Returns
    -------
    Solutions

    Raises
    ------
    WKBError
        For bad input, or if no energy can be solved.

    Warns
    -----
    AccuracyWarning
        Once, naming the energies at which `solve` would warn or refuse. Those that it would
        refuse have NaN values and an infinite error.

    Examples
    --------
    >>> import numpy as np, wkb
    >>> lam = np.array([1e2, 1e3, 1e4])  # y″ + λ²(1 - x² cos 3x) y = 0
    >>> s = wkb.sweep(0, 1, (-1, 1), lam**2, weight="1 - x^2 cos 3x", initial=(0, lam))
    >>> s(1).round(8)
    array([ 0.52948896, -0.60287491, -0.48136317])
    """
    E, weight = checked_energies(energies), 1 if weight is None else weight
    conditions = boundary, initial, x0, breakpoints
    problem = pose(V, eps, interval, *conditions, damping=damping, weight=weight, energies=E.size)

    def attempt(tolerance: float, allowed: float) -> tuple[Solutions, str]:
        if not E.size:
            return Solutions("sweep", None, E, np.empty(0)), ""
        solver = Solver(resolve(problem, E, tolerance), E, problem.conditions, tolerance)
        table, kept, doubt = solver.solve_all(lambda s: (s.errors.local, s.errors.overall), allowed)
        return Solutions("sweep", solver, E, np.nan_to_num(table[1], nan=np.inf), _kept=kept), doubt

    return within(tol, attempt)
