"""Looking at the values of a coefficient, whether or not they are numbers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..arrays import ULP, Array
from ..errors import WKBError, place
from .callables import Function, Trial

FARTHEST = 1e45  # toward an infinite end: room for any units, and for a power to settle

# Looking for a pole at an end.
_CLEARANCE, _NEAREST = 16 * ULP, 1e-40  # the closest look: beside |x|, and beside the interval
_STEPS = np.array([1, 1e3, 1e6])  # multiples of that
_GROWS = 0.01  # of its size, in one step: more than any bounded function does so close
_KEEPS_PACE = 0.99  # of the step before: a logarithm does, and a root that has a limit does not


@dataclass(frozen=True, eq=False)
class Sampler:
    """Q on an interval, or another coefficient of the equation, which then has its own name."""

    name: str
    interval: tuple[float, float]
    eps: float  # this and `order` say how fast it makes y vary: see `wavenumber`
    order: int
    knots: Any  # the points where it says that it is not smooth
    landmarks: list[float]  # where a narrow feature may sit, as at the c of exp(-((x - c)/w)^2)
    _function: Function
    _if_complex: str  # the reason to give, if complex values are to be refused
    _seen_on: tuple[float, float] | None = None  # beyond this it keeps its last value

    def constant_beyond(self, x: float, side: int) -> Self:
        """The same, but held at its value at x all the way to the left (0) or right (1) end."""
        lo, hi = self._seen_on or self.interval
        return replace(self, _seen_on=(lo, x) if side else (x, hi))

    def frozen(self, series: Callable[[Array], Array], edges: Array) -> Self:
        """The same, from series between these edges. It never calls the caller's function."""
        function = Function(series, self.name, trusted=True)
        return replace(self, knots=edges, _function=function, _seen_on=(edges[0], edges[-1]))

    def peek(self, x: Array) -> Array:
        """The values at x, with NaN or inf where there is none: floats, unless some are complex."""
        points = x.ravel().clip(*self._seen_on) if self._seen_on else x.ravel()
        with np.errstate(all="ignore"):
            values = self._function(points)
        if values.dtype.kind != "c" or not (np.abs(values.imag) > 0).any():
            return values.real.astype(float, copy=False).reshape(x.shape)
        if self._if_complex:
            where = place(points[np.abs(values.imag) > 0].min(), self.interval)
            raise WKBError(f"{self.name} is complex at {where}. {self._if_complex}")
        return values.astype(complex, copy=False).reshape(x.shape)

    def trial(self, x: float) -> Trial:
        return self._function.trial(x)

    def steps(self, x: float) -> list[Array]:
        return self._function.steps(x)

    def has_value_at(self, x: float, limit: float) -> bool:
        """A quick look, for a size under this limit."""
        with np.errstate(all="ignore"):
            value = self._function.or_nan(x)
        return abs(value.real) < limit and abs(value.imag) < limit

    def beside_end(self, side: int) -> float:
        """As close to this end as we ever look."""
        end = self.interval[side]
        outward = 2 * side - 1
        return outward * FARTHEST if abs(end) == np.inf else end - outward * self._closest(side)

    @np.errstate(all="ignore")
    def is_singular(self, side: int) -> bool:
        """Whether it is unbounded at the finite end on this side, if only like a logarithm.

        Over two equal steps in the logarithm of the distance, it then grows and keeps its pace.
        """
        inward = 1 - 2 * side
        x = self.interval[side] + self._closest(side) * inward * _STEPS
        near, middle, far = self.peek(x)
        least_growth = max(_KEEPS_PACE * abs(middle - far), _GROWS * abs(far))
        return not abs(near - middle) <= least_growth  # which NaN passes too

    def wavenumber(self, size: Any) -> Any:
        """Radians or e-folds per unit of x, at a value of this size: √|Q|/ε, or |p|."""
        return size ** (1 / self.order) / self.eps

    def _closest(self, side: int) -> float:
        a, b = self.interval
        closest = max(_CLEARANCE * abs(self.interval[side]), _NEAREST * min(b - a, 1))
        return min(closest, (b - a) / (2 * _STEPS[-1]))
