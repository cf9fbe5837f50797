"""`Levels`: the answer of `bohr_sommerfeld`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, take
from ..errors import WKBError, named, warn
from ..solution.evaluate import checked_points
from ..spectrum.eigenvalues import true_levels
from ..spectrum.table import Table
from ..spectrum.well import Well
from .modes import uniform_mode
from .nearby import Nearby

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RULES = "n + ½", "n + ¾", "n + 1"  # by the number of walls
_HIGHEST_MODE = 100_000  # normalising a mode takes time in proportion to its level


@dataclass(frozen=True, eq=False, repr=False)
class Levels(Table):
    """The WKB levels of a well, each with the nearby well Ṽ that has it exactly.

    It is made by `bohr_sommerfeld`. It is immutable and picklable, and never calls V again.
    Printing it shows which rule each level follows, and why a level has no nearby well, if so.

    Attributes
    ----------
    bounds : array of shape (levels, 2)
        A lower and an upper bound on each true level, from the least and the greatest of
        (Ṽ - V)/weight. They need no true solution. Those extremes are sampled, not proved, over
        the stretch in which the mode has fallen by less than e⁻¹⁸. With no nearby well, the bounds
        are (-inf, inf).
    backward_errors : array
        max|Ṽ - V| for each level; inf if it has no nearby well.

    Examples
    --------
    >>> import numpy as np, wkb
    >>> s = wkb.bohr_sommerfeld("x^4", 1, (-np.inf, np.inf), [2, 10])
    >>> s.energies.round(4), s.backward_errors.round(3)
    (array([ 7.414 , 50.2402]), array([0.148, 0.057]))
    >>> s.bounds.round(2)  # the true levels are 7.4557 and 50.2563
    array([[ 7.38,  7.56],
           [50.23, 50.3 ]])
    """

    _nearby: Nearby
    bounds: Array
    backward_errors: Array
    _well: Well
    _iterations: int
    _langer: bool

    def __post_init__(self) -> None:
        for array in self.energies, self.levels, self.bounds, self.backward_errors:
            array.flags.writeable = False

    def __len__(self) -> int:
        return self.levels.size

    @property
    def energies(self) -> Array:
        """The rule's energies, after the iterations that were asked for."""
        return self._nearby.energies

    @property
    def levels(self) -> Array:
        """The number of each level, which is the number of zeros of its mode."""
        return self._nearby.levels

    @cached_property
    def errors(self) -> Array:
        """The distance of each energy from the true level; inf if the well has no such level.

        The true levels are found as by `eigenvalues`, when this is first asked for.

        Examples
        --------
        >>> import numpy as np, wkb
        >>> s = wkb.bohr_sommerfeld("x^4", 1, (-np.inf, np.inf), 10, iterations=1)
        >>> print(f"{s.errors[0]:.1e}")
        1.5e-05
        """
        exists = self.levels < self._well.count_unless_it_has(int(self.levels.max(initial=0)) + 1)
        errors = np.full(len(self), np.inf)
        true = true_levels(self._well, self.levels[exists]).energies
        errors[exists] = np.abs(self.energies[exists] - true)
        errors.flags.writeable = False
        return errors

    def __call__(self, x: ArrayLike) -> Array:
        """Return the uniform WKB modes, with shape ``(len(s), *x.shape)``.

        As in `eigenvalues`, ∫ weight·y² = 1 and the leftmost lobe is positive. A mode is 0 from
        where it has fallen by e⁻¹⁸. That of a level with no nearby well is NaN, with a warning.

        Examples
        --------
        >>> import numpy as np, wkb
        >>> s = wkb.bohr_sommerfeld("x^2", 1, (-np.inf, np.inf), range(3))
        >>> s(0).round(6) + 0  # π^(-1/4), 0, -π^(-1/4)/√2
        array([ 0.751126,  0.      , -0.531126])
        """
        if self.levels.max(initial=0) > _HIGHEST_MODE:
            raise WKBError(f"Modes above level {_HIGHEST_MODE:,} need wkb.eigenvalues.")
        return self._for_each(self._mode, x)

    def perturbation(self, x: ArrayLike) -> Array:
        """Return Ṽ(x) - V(x) for each level, with shape ``(len(s), *x.shape)``.

        It keeps its last value from where the mode has fallen by e⁻¹⁸. That of a level with no
        nearby well is NaN, with a warning.

        Examples
        --------
        >>> import numpy as np, wkb
        >>> s = wkb.bohr_sommerfeld("x^4", 1, (-np.inf, np.inf), 0)
        >>> print(f"{s.perturbation(0)[0] / s.energies[0]:.6f}")
        -0.500000
        """
        return self._for_each(self._change, x)

    def plot(self, axes: "Axes | Sequence[Axes] | Array | None" = None, **line: Any) -> Any:
        """Draw the well with its levels, and under it the change Ṽ - V. Return the axes.

        Parameters
        ----------
        axes : Axes or pair of Axes, optional
            One axes gets the well alone. By default a new figure is made.
        **line
            Passed to Matplotlib's `plot`.

        Examples
        --------
        >>> import numpy as np, wkb
        >>> from matplotlib.figure import Figure
        >>> s = wkb.bohr_sommerfeld("x^4", 1, (-np.inf, np.inf), range(5))
        >>> top, bottom = s.plot(Figure().subplots(2))
        >>> top.get_ylabel()
        'energy'
        """
        from ..display.plot_levels import plot_levels

        return plot_levels(self, axes, line)

    def _title(self) -> str:
        steps = f"{self._iterations} iteration{'' if self._iterations == 1 else 's'}"
        return f"Levels: Bohr–Sommerfeld, {'with Langer’s term' if self._langer else steps}"

    def _columns(self, at: Array) -> dict[str, list[str]]:
        E, (lower, upper) = self.energies[at], self.bounds[at].T
        return {
            "level": [f"{n:d}" for n in self.levels[at]],
            "rule": [_RULES[walls] for walls in self._nearby.is_wall[at].sum(axis=1)],
            "energy": [f"{energy:.10g}" for energy in E],
            "lower bound": [f"{bound:.10g}" for bound in lower],
            "upper bound": [f"{bound:.10g}" for bound in upper],
            "backward error": [f"{error:.1e}" for error in self.backward_errors[at]],
        }

    def _notes(self) -> list[str]:
        reasons = self._nearby.reasons
        return [
            f"At level {named(self.levels[reasons == reason])} there is no nearby well: {reason}."
            for reason in dict.fromkeys(filter(None, reasons))
        ]

    def _for_each(self, function: Callable[[int, Array], Array], points: ArrayLike) -> Array:
        x = checked_points(points, self._well.problem.typed_interval)
        has_well = np.flatnonzero(self._nearby.reasons == "").tolist()
        if notes := " ".join(self._notes()):
            if not has_well:
                raise WKBError(f"{notes} For the true modes, use wkb.eigenvalues.")
            warn(f"{notes} The values for such a level are NaN.")
        values = np.full((len(self), x.size), np.nan)
        for k in has_well if x.size else ():
            values[k] = function(k, x.ravel())
        return values.reshape(len(self), *x.shape)

    def _change(self, k: int, x: Array) -> Array:
        nearby = take(self._nearby, np.array([k]))
        V, weight = self._well.problem.functions
        x = x.clip(*nearby.reach[0])[None]
        exact = sum(nearby.exact_height(nearby.jet(x), V.eps))
        return exact - (V(x) - self.energies[k] * weight(x))

    def _mode(self, k: int, x: Array) -> Array:
        _, weight = self._well.problem.functions
        return uniform_mode(take(self._nearby, np.array([k])), weight, x)
