"""Carrying solutions across the panels by transfer matrices, for many problems side by side.

On a subinterval a solution is w₁u₁ + w₂u₂, in the pair uⱼ·exp(logⱼ) that a method has built. With
U = [[u₁, u₂], [u₁′, u₂′]], the state (y, y′) goes from the end where it enters to the other by

    w = U(entry)⁻¹ (y, y′),   (y, y′) ← U(exit) diag(exp gⱼ) w,   gⱼ = logⱼ(exit) - logⱼ(entry).

The product is never formed, since the smaller solution would be lost in it. And so that nothing
overflows, the state is a *scaled solution*: it is divided by exp(max g), the `gain`, and then by
its own norm, and the logarithms of both are summed apart. What is left of gⱼ is the `lag`, at most
0.

The last axis of an array runs over the subintervals of all problems, one problem after another.
Before it may come axes of length 2: (value or slope), (which of the pair), (left or right end).
"""

from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..errors import WKBError
from ..ground import Array
from .pair import Pair
from .prefix import PrefixSum

NOTHING = -1e300  # the logarithm of zero, kept finite so that differences are defined
_FAINTEST = -345.0  # e-folds by which one of the pair may lag: it must not reach zero
_FEW_SEGMENTS = 12  # fewer are quicker one by one, in Python's floats, than together in NumPy


_remembered = lru_cache(maxsize=512)(PrefixSum)


class Transfer:
    """The factors of the transfer matrices. Each problem has `counts` of the pair's panels.

    A subinterval is a panel; but if x0 lies inside a panel, that makes two.

    lo, hi, panel, owner  (subintervals,); and `length`, that of the owner's whole domain
    first, last           (problems,): the subintervals at each one's ends
    u, log                (2, 2, 2, subintervals) and (2, 2, subintervals): the pair at their ends
    larger_right          (2, subintervals): whether each of the pair is larger at the right end
    gain, lag, steps      (2, subintervals), (2, 2, subintervals), (11, 2·subintervals): by the
                          end of entry. `steps` holds the numbers that `_cross` unpacks
    """

    def __init__(self, pair: Pair, counts: list[int], x0: float | None = None) -> None:
        self.pair, self.counts = pair, counts
        self.lo, self.hi, self.masses = pair.Q.lo, pair.Q.hi, pair.masses
        self.panel = np.arange(self.lo.size)
        if x0 is None or x0 == self.lo[0] or len(counts) > 1 or x0 in self.hi:
            u, log = pair.at_ends()
        else:
            k = int(self.hi.searchsorted(x0))
            self.counts, self.panel = [self.lo.size + 1], np.insert(self.panel, k, k)
            self.lo, self.hi = np.insert(self.lo, k + 1, x0), np.insert(self.hi, k, x0)
            self.masses = None if self.masses is None else np.insert(self.masses, k + 1, 0)
            u, log = pair.basis(np.tile(self.panel, 2), np.concatenate([self.lo, self.hi]), True)
        self.u, self.log = u.reshape(2, 2, 2, -1), log.reshape(2, 2, -1)
        if self.masses is not None:  # y′ at an edge then means its limit from the left
            self.u[1, :, 0] -= self.masses * self.u[0, :, 0]
        self.from_left = self.outward([0] * len(counts))
        self.owner, self.first, self.last = self.from_left.problems
        self.length = (self.hi[self.last] - self.lo[self.first])[self.owner]
        self.larger_right = self.log[:, 1] > self.log[:, 0]

        growth = self.log[:, ::-1] - self.log
        self.gain = np.maximum(growth[0], growth[1])
        self.lag, U = growth - self.gain, self.u.reshape(4, 2, -1)
        wronskian, size = U[0] * U[3] - U[1] * U[2], np.abs(U[:, ::-1])
        if np.count_nonzero(np.abs(wronskian) > 0) < wronskian.size:
            raise WKBError(
                "The two solutions cannot be told apart in double precision: Q is too singular or "
                "too small, or eps too large, for this method. Use wkb.solve."
            )
        radian = (size[:1] + size[1:2]) / (size[2:3] + size[3:])  # the length that weighs y′
        fade = np.exp(np.maximum(self.lag, _FAINTEST))
        self.steps = np.concatenate([U / wronskian, fade, U[:, ::-1], radian]).reshape(11, -1)

    def outward(self, before: list[int]) -> PrefixSum:
        """From the edge of each problem that has so many subintervals before it."""
        make = _remembered if self.lo.size <= 256 else PrefixSum  # small ones are slow to make
        return make(tuple(self.counts), tuple(before))

    @cached_property
    def from_right(self) -> PrefixSum:
        return self.outward(self.counts)

    def locate(self, x: Array, problem: Array | None = None) -> Array:
        """The subinterval of each point; an inner edge belongs to that on its right."""
        if problem is None:
            return self.lo[1:].searchsorted(x, side="right")
        # Complex numbers sort by their real parts first: by problem, then by place.
        return (self.owner + 1j * self.lo)[1:].searchsorted(problem + 1j * x, side="right")


class ScaledSolution(NamedTuple):
    """One solution of each problem. At the ends of the subintervals, (y, y′) = state * exp(log).

    Inside, y = Σ weightsⱼ·uⱼ·exp(logⱼ + scalesⱼ). Each scale is tied to y's `log` at the end where
    uⱼ is larger, so that the exponent is a sum of small terms wherever that part of y matters.
    """

    transfer: Transfer
    state: Array  # (2, 2, subintervals)
    log: Array  # (2, subintervals)
    rise: Array  # (subintervals,): of the log
    weights: Array  # (2, subintervals)
    offset: Array  # (2, subintervals): see `scales`

    def anchored(self, anchor: PrefixSum) -> "ScaledSolution":
        """Rescaled by its size at another edge. Logarithms are most accurate near there."""
        return self._replace(log=anchor.integrate(self.rise))

    def scaled(self, log: Array) -> "ScaledSolution":
        """Times exp(log), which is (problems,)."""
        return self._replace(log=self.log + log[self.transfer.owner])

    def times(self, factor: Array) -> "ScaledSolution":
        size, unit = np.abs(factor), np.sign(factor)[self.transfer.owner]
        y = self.scaled(np.log(size + (size == 0)) + np.where(size, 0, NOTHING))
        return y._replace(state=self.state * unit, weights=self.weights * unit)

    def plus(self, other: "ScaledSolution") -> "ScaledSolution":
        log, mine, theirs = np.maximum(self.log, other.log), self.scales(), other.scales()
        state = self.state * np.exp(self.log - log) + other.state * np.exp(other.log - log)
        top = np.maximum(mine, theirs)
        weights = self.weights * np.exp(mine - top) + other.weights * np.exp(theirs - top)
        offset = top - np.where(self.transfer.larger_right, log[1], log[0])
        return self._replace(state=state, log=log, weights=weights, offset=offset + self._peaks())

    def spliced(self, other: "ScaledSolution", where: Array) -> "ScaledSolution":
        """This one on the subintervals marked, and the other on the rest."""
        parts = zip(self[1:], other[1:], strict=True)
        return ScaledSolution(self.transfer, *(np.where(where, *both) for both in parts))

    def __call__(self, sub: Array, x: Array, slopes: bool = False) -> tuple[Array, Array]:
        """At points x in the subintervals `sub`: y = m[0] * exp(log), and y′ = m[1] * exp(log).

        Return m, (1, points) or with `slopes` (2, points); and log, (points,).
        """
        u, log = self.transfer.pair.basis(self.transfer.panel[sub], x, slopes)
        log += self.scales().take(sub, axis=1)
        top = np.maximum(log[0], log[1])
        weights = self.weights.take(sub, axis=1) * np.exp(log - top)
        return u[:, 0] * weights[0] + u[:, 1] * weights[1], top

    def scales(self) -> Array:
        log = np.where(self.transfer.larger_right, self.log[1], self.log[0])
        return np.where(self.weights, self.offset + log - self._peaks(), NOTHING)

    def _peaks(self) -> Array:
        return np.maximum(self.transfer.log[:, 0], self.transfer.log[:, 1])


def propagate(transfer: Transfer, y: Array, dy: Array, way: PrefixSum) -> ScaledSolution:
    """The solution with these values, each (problems,), at the start of the `way`."""
    steps = transfer.steps.take(way.entry[way.table], axis=1).swapaxes(0, 1)
    y, dy = y[way.owner], dy[way.owner]
    if y.size < _FEW_SEGMENTS:
        segments = zip(y.tolist(), dy.tolist(), steps.transpose(2, 0, 1).tolist(), strict=True)
        table = np.array([_cross(*segment) for segment in segments]).T.reshape(5, -1)
    else:
        table = np.array(_cross(y, dy, steps)).swapaxes(0, 1).reshape(5, -1)
    outputs = table[2:].take(way.exits, axis=1)
    weights, log_norm = outputs[:2], np.log(outputs[2].real)
    lag = transfer.lag.reshape(2, -1).take(way.entry, axis=1)
    if np.count_nonzero(weights) < weights.size:  # with only the lagging one, all its lag counts
        log_norm += (np.minimum(lag - _FAINTEST, 0) * (weights[::-1] == 0)).sum(axis=0)
    rise = (transfer.gain.take(way.entry) + log_norm) * way.direction
    # The weights hold at the entry. From there to the exit, y's log rises by gain + log_norm and
    # that of uⱼ by gain + lagⱼ. So a scale that is tied to the exit needs their difference.
    larger_at_exit = transfer.larger_right != way.backward
    offset, state = np.where(larger_at_exit, lag - log_norm, 0), table[:2].take(way.ends, axis=1)
    return ScaledSolution(transfer, state, way.integrate(rise), rise, weights, offset)


def _cross(y: Any, dy: Any, steps: Any) -> list[tuple[Any, ...]]:
    """Go along one segment in floats, or all in arrays. Return y, y′, w₁, w₂, norm at each edge."""
    reached = [(y, dy, y, y, y)]
    for a, b, c, d, fade_first, fade_second, p, q, r, s, radian in steps:
        first, second = d * y - b * dy, a * dy - c * y
        u, v = first * fade_first, second * fade_second
        y, dy = p * u + q * v, r * u + s * v
        norm = abs(y) + abs(dy * radian)
        y, dy = y / norm, dy / norm
        reached.append((y, dy, first, second, norm))
    return reached
