"""y between the end of the mesh and an infinite or singular end of the interval."""

from typing import Any, NamedTuple

import numpy as np

from ..errors import WKBError
from ..ground import UNDERFLOW, Array
from ..mesh.ladder import Cut, Ladder
from .wave import NOTHING, Wave

VALUE, SLOPE, RATE = range(3)  # y, y′ and y′/y
_WHOLE = 1e-6  # an exponent this close to 0 is 0, so that y′ has its finite limit at a pole
_AT_THE_POLE = -1e290  # stands for ln 0, and leaves room for an exponent


class Beyond(NamedTuple):
    """What lies past one end of the mesh."""

    ladder: Ladder
    cut: Cut

    def holds(self, x: Array, problem: Any = 0) -> Array:
        cut = self.cut.x[problem]
        return x > cut if self.ladder.end > self.cut.x[0] else x < cut

    def extend(self, what: int, x: Array, m: Array, log: Array, problem: Array) -> Array:
        """From m * exp(log) at the cut, the logarithm of the factor that leads on to x."""
        cut = Cut(*(field[problem] for field in self.cut))
        with np.errstate(divide="ignore"):
            underflowed = np.log(np.abs(m)) + log < UNDERFLOW
        gone = (cut.vanishes & underflowed) | (log <= NOTHING / 2)
        lost = ~gone & (cut.vanishes | (not self.ladder.is_pole))
        if lost.any():
            raise _too_far(x[lost][0], cut.x[lost][0])
        if not self.ladder.is_pole:
            return np.full(x.size, NOTHING)
        return np.where(gone, NOTHING, self._toward_pole(what, x, cut))

    def weigh_source(self, x: Array, xi: Array, log: Array) -> Array:
        """G(x, ξ) goes on like y in each argument, but for a factor exp(∫p) in ξ.

        With both arguments beyond the cut that is no longer so, unless one is at the pole.
        """
        at, end = self.holds(xi), self.ladder.end
        both = at & self.holds(x) & (x != end) & (xi != end)
        if both.any():
            raise _too_far(xi[both][0], self.cut.x[0])
        if self.ladder.is_pole:
            rp = 1 - 2 * self.ladder.mean[self.ladder.last].real
            log[at] += rp * self._log_r(xi[at], self.cut.x[0]) if abs(rp) > _WHOLE else 0
        return log

    def _log_r(self, x: Array, cut: Any) -> Array:
        with np.errstate(divide="ignore"):
            return np.maximum(np.log((x - self.ladder.end) / (cut - self.ladder.end)), _AT_THE_POLE)

    def _toward_pole(self, what: int, x: Array, cut: Cut) -> Array:
        r, log_r = cut.x - self.ladder.end, self._log_r(x, cut.x)
        power = (cut.power, cut.slope_power - 1, cut.slope_power - 1 - cut.power)[what]
        factor = np.where(np.abs(power) < _WHOLE, 0, power) * log_r
        if what == VALUE:  # where y levels off, its slope still has a little to add
            alpha = np.where(cut.power == 0, cut.slope_power.real, 0)
            factor = factor + cut.rate * r * np.expm1(alpha * log_r) / np.where(alpha, alpha, 1)
        return factor


def beyond(ladders: tuple[Ladder | None, ...], energies: Array) -> list[Beyond | None]:
    return [None if way is None else Beyond(way, way.cut(energies)) for way in ladders]


def clipped(ends: tuple[Beyond, ...], x: Array, problem: Any = 0) -> Array:
    """The nearest points of the mesh."""
    for end in ends:
        x = np.where(end.holds(x, problem), end.cut.x[problem], x)
    return x


def extended(
    ends: tuple[Beyond, ...], what: int, x: Array, m: Array, log: Array, problem: Any = 0
) -> tuple[Array, Array]:
    """From m * exp(log) at the nearest points of the mesh, the same at x."""
    for end in ends:
        if (at := end.holds(x, problem)).any():
            owner = np.broadcast_to(problem, x.shape)[at]
            factor = end.extend(what, x[at], m[at], log[at], owner)
            log[at] = np.maximum(log[at] + factor.real, NOTHING)
            if np.iscomplexobj(m):
                m[at] *= np.exp(1j * factor.imag)
    return m, log


def scaled(
    y: Wave, ends: tuple[Beyond, ...], what: int, x: Array, problem: Array | None = None
) -> tuple[Array, Array]:
    """Return (m, log), where m * exp(log) is the `VALUE` or the `SLOPE` of y at any x.

    If y holds several problems, `problem` says which one each point belongs to.
    """
    owner = 0 if problem is None else problem
    near = clipped(ends, x, owner)
    m, log = y(y.chain.locate(near, problem), near, slopes=what == SLOPE)
    return extended(ends, what, x, m[what], log, owner)


def _too_far(x: float, cut: float) -> WKBError:
    if np.isinf(x):
        return WKBError(f"y does not vanish at x = {x}, and was followed to {cut:.3g} only.")
    return WKBError(
        f"x = {x:g} is beyond {cut:.3g}, which is as far as the solution was followed. "
        f"Name a breakpoint there: solve again with breakpoints=[{x:g}]."
    )
