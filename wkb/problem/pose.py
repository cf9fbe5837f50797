"""From the caller's arguments to a checked problem."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..arrays import ULP, Array
from ..errors import WKBError
from .arguments import checked_interval, inside, positive
from .conditions import Boundary, Bounded, Initial, Outgoing, checked_conditions, may_mean_bounded
from .forms import Coefficient
from .potential import Potential, read_potential

_RANGE = 1e100  # for ε, and for a length over ε: their squares, times Q, must be doubles
_APART = 16 * ULP  # relative distance below which two cuts are the same
_BESIDE = 1000  # parts of the interval: one of them from a pole, a coefficient is moderate again


class Cutoff(NamedTuple):
    """A coefficient has no values beyond x, on the way to an end."""

    x: float
    fault: str  # what to say, if that matters
    levels_off: bool  # whether it was nearing a limit, as 1/r does
    goes_on: bool  # whether that trend shows the rest: the end is infinite, too


@dataclass(frozen=True)
class Problem:
    """ε²(y″ + py′) = Qy. With a weight, Q is V, and stands for V - E·weight at any energy E."""

    eps: float
    interval: tuple[float, float]
    conditions: Boundary | Initial
    Q: Potential
    weight: Potential | None
    damping: Potential | None
    breakpoints: list[float]
    typed_interval: tuple[float, float]  # `mesh.ends.breakdown` may move the ends of the other
    cutoffs: tuple[Cutoff | None, Cutoff | None] = None, None

    @property
    def functions(self) -> list[Potential]:
        return [f for f in (self.Q, self.weight, self.damping) if f is not None]

    @property
    def breakpoints_and_knots(self) -> list[float]:
        """The points where a coefficient is said not to be smooth."""
        return self.breakpoints + [knot for f in self.functions for knot in f.knots]

    @property
    def landmarks(self) -> list[float]:
        """The points where a narrow feature is likely."""
        return [0.0] + [point for f in self.functions for point in f.landmarks]

    @property
    def named_points(self) -> list[float]:
        """The points that the domain must reach: breakpoints, knots, landmarks and x0."""
        a, b = self.Q.interval
        inside = [x for x in (*self.breakpoints_and_knots, *self.landmarks) if a < x < b]
        return [*inside, self.conditions.x0] if isinstance(self.conditions, Initial) else inside

    def with_function(self, old: Potential, new: Potential) -> "Problem":
        """The same, with one of the coefficients replaced."""
        roles = {"Q": self.Q, "weight": self.weight, "damping": self.damping}
        changes: dict[str, Any] = {role: new for role, f in roles.items() if f is old}
        return replace(self, **changes)

    def is_open(self, side: int) -> bool:
        """Whether this end is infinite, or is singular and has a condition that suits a pole."""
        end = self.interval[side]
        given = self.conditions
        if abs(end) == np.inf or isinstance(given, Initial):
            return abs(end) == np.inf
        if may_mean_bounded(given[side]) and any(f.is_singular(side) for f in self.functions):
            return True
        if isinstance(given[side], Bounded):
            raise WKBError(
                f"wkb.Bounded() is for an infinite or singular end, but x = {end:g} is an ordinary "
                "end, where every solution is bounded. Give 0 for y = 0 there, or give "
                "wkb.Neumann(0) for y′ = 0."
            )
        return False

    def refuse_singular_end(self) -> None:
        """After the mesh has failed: if a singular end had the wrong condition, say that."""
        a, b = self.interval
        for side, f in product((0, 1), self.functions):
            if self.is_open(side) or not f.is_singular(side):
                continue
            # Beside a pole, unlike an overflow, f is finite.
            end = self.interval[side]
            inward = (1 - 2 * side) * min(b - a, 1) / _BESIDE
            if np.isfinite(f.peek(np.array([end + inward]))).all():
                what = "No value or slope can be imposed there"
                advice = (
                    " For the solution that is smallest at this singular end, put wkb.Bounded() "
                    "there, in boundary= of wkb.solve, wkb.sweep or wkb.eigenvalues."
                )
                if isinstance(self.conditions, Initial):
                    what = "Initial values cannot be given there, or carried that far"
                elif isinstance(self.conditions[side], Outgoing):
                    what, advice = "No wave can come in or go out there", ""
                fault = f"{f.name} has a pole at the end x = {end:g}"
                raise WKBError(f"{fault}. {what}.{advice}") from None


def pose(
    Q: Coefficient,
    eps: Any,
    interval: Any,
    boundary: Any,
    initial: Any,
    x0: Any,
    breakpoints: Any = (),
    *,
    damping: Any = None,
    weight: Any = None,
    energies: int | None = None,
    if_complex: str = "",
) -> Problem:
    """Check the arguments that the numerical methods share."""
    eps = positive(eps, "eps")
    backwards = " To integrate backwards, also give x0, the point where the initial values hold."
    a, b = checked_interval(interval, "" if initial is None else backwards)
    length = b - a if b - a < np.inf else eps
    if not (1 / _RANGE < eps < _RANGE and 1 / _RANGE < length / eps < _RANGE):
        raise WKBError(
            f"eps = {eps:g} is beyond double precision here. Both eps and the length of the "
            "interval divided by eps must lie between 1e-100 and 1e100."
        )
    conditions = checked_conditions(boundary, initial, x0, (a, b), energies)
    if not np.iterable(breakpoints) or getattr(breakpoints, "shape", None) == ():
        breakpoints = () if breakpoints is None else (breakpoints,)
    named = [inside(point, "A breakpoint", a, b) for point in breakpoints]
    name = "Q" if weight is None else "V"
    potential = read_potential(Q, (a, b), name, eps, if_complex=if_complex)
    if weight is not None:
        weight = read_potential(weight, (a, b), "The weight", eps, if_complex=if_complex)
    if damping is not None:
        damping = read_potential(damping, (a, b), "The damping", eps=1, order=1)
    return Problem(eps, (a, b), conditions, potential, weight, damping, named, (a, b))


def with_cuts(edges: Array, cuts: Any) -> Array:
    """Add the cuts that lie inside, but none within rounding of another edge."""
    if not len(cuts):
        return edges
    cuts = np.sort(cuts)
    cuts = cuts[(edges[0] < cuts) & (cuts < edges[-1])]
    above = np.searchsorted(edges, cuts)
    room = np.minimum(edges[above] - cuts, cuts - edges[above - 1])
    room = np.minimum(room, np.diff(cuts, prepend=-np.inf))
    narrowest = min(edges[-1] - edges[0], 1) / _RANGE  # near 0, where rounding sets no limit
    apart = room > _APART * np.abs(cuts) + narrowest
    return np.sort(np.concatenate([edges, cuts[apart]]))
