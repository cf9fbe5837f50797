"""Carrying solutions across the panels by transfer matrices, for many problems side by side.

On a subinterval a solution is w₁u₁ + w₂u₂, in the pair uⱼ·exp(logⱼ) that a method has built. With
U = [[u₁, u₂], [u₁′, u₂′]], the state (y, y′) goes from the end where it enters to the other by

    w = U(entry)⁻¹ (y, y′),   (y, y′) ← U(exit) diag(exp gⱼ) w,   gⱼ = logⱼ(exit) - logⱼ(entry).

The product is never formed, since the smaller solution would be lost in it. And so that nothing
overflows, the state is a *scaled solution*: it is divided by exp(max g), the `lead`, and then by
its own norm, and the logarithms of both are summed apart. What is left of gⱼ is the `lag`, at most
0.

The last axis of an array runs over the subintervals of all problems, one problem after another.
Before it may come axes of length 2: (value or slope), (which of the pair), (left or right end).
"""

from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import WKBError
from .pair import Pair
from .prefix import PrefixSum

NOTHING = -1e300  # the logarithm of zero, kept finite so that differences are defined
_FAINTEST = -345.0  # e-folds by which one of the pair may lag: it must not reach zero
_FEW_SEGMENTS = 12  # fewer are quicker one by one, in Python's floats, than together in NumPy
_FEW_SUBINTERVALS = 256  # for so few, a PrefixSum takes longer to make than to use


_remembered = lru_cache(maxsize=512)(PrefixSum)


class Transfer:
    """The factors of the transfer matrices. Each problem has `counts` of the pair's panels.

    A subinterval is a panel; but if x0 lies inside a panel, that makes two.

    lo, hi, panel, owner  (subintervals,); and `length`, that of the owner's whole domain
    first, last           (problems,): the subintervals at each one's ends
    u, log                (2, 2, 2, subintervals) and (2, 2, subintervals): the pair at their ends
    larger_right          (2, subintervals): whether each of the pair is larger at the right end
    lead, lag             (2, subintervals) and (2, 2, subintervals): by the end of entry
    steps                 (11, 2·subintervals): by the end of entry too. See `_steps`
    """

    def __init__(self, pair: Pair, counts: list[int], x0: float | None = None) -> None:
        self.pair, self.counts = pair, counts
        self.lo, self.hi, self.masses = pair.Q.lo, pair.Q.hi, pair.masses
        self.panel = np.arange(self.lo.size)
        if x0 is None or x0 == self.lo[0] or len(counts) > 1 or x0 in self.hi:
            u, log = pair.at_ends()
        else:
            self._cut_at(x0)
            both_ends = np.concatenate([self.lo, self.hi])
            u, log = pair.basis(np.tile(self.panel, 2), both_ends, slopes=True)
        self.u = u.reshape(2, 2, 2, -1)
        self.log = log.reshape(2, 2, -1)
        if self.masses is not None:  # y′ at an edge then means its limit from the left
            self.u[1, :, 0] -= self.masses * self.u[0, :, 0]

        self.from_left = way = self.outward([0] * len(counts))
        self.owner, self.first, self.last = way.owner, way.first, way.last
        self.length = (self.hi[self.last] - self.lo[self.first])[self.owner]

        self.larger_right = self.log[:, 1] > self.log[:, 0]
        growth = self.log[:, ::-1] - self.log
        self.lead = np.maximum(growth[0], growth[1])
        self.lag = growth - self.lead
        self.steps = _steps(self.u, self.lag)

    def _cut_at(self, x0: float) -> None:
        k = int(self.hi.searchsorted(x0))
        self.counts = [self.lo.size + 1]
        self.panel = np.insert(self.panel, k, k)
        self.lo = np.insert(self.lo, k + 1, x0)
        self.hi = np.insert(self.hi, k, x0)
        if self.masses is not None:
            self.masses = np.insert(self.masses, k + 1, 0)

    def outward(self, before: list[int]) -> PrefixSum:
        """From the edge of each problem that has so many subintervals before it."""
        make = _remembered if self.lo.size <= _FEW_SUBINTERVALS else PrefixSum
        return make(tuple(self.counts), tuple(before))

    @cached_property
    def from_right(self) -> PrefixSum:
        return self.outward(self.counts)

    def locate(self, x: Array, problem: Array | None = None) -> Array:
        """The subinterval of each point; an inner edge belongs to that on its right."""
        if problem is None:
            return self.lo[1:].searchsorted(x, side="right")
        # Complex numbers sort by their real parts first: by problem, then by place.
        starts = self.owner + 1j * self.lo
        return starts[1:].searchsorted(problem + 1j * x, side="right")


class ScaledSolution(NamedTuple):
    """One solution of each problem. At the ends of the subintervals, (y, y′) = state * exp(log).

    Inside, y = Σ amountsⱼ·uⱼ·exp(logⱼ + scalesⱼ). Each scale is tied to y's `log` at the end where
    uⱼ is larger, so that the exponent is a sum of small terms wherever that part of y matters.
    """

    transfer: Transfer
    state: Array  # (2, 2, subintervals)
    log: Array  # (2, subintervals)
    rise: Array  # (subintervals,): of the log
    amounts: Array  # (2, subintervals)
    offset: Array  # (2, subintervals): see `scales`

    def anchored(self, anchor: PrefixSum) -> "ScaledSolution":
        """Rescaled by its size at another edge. Logarithms are most accurate near there."""
        return self._replace(log=anchor.integrate(self.rise))

    def scaled(self, log: Array) -> "ScaledSolution":
        """Times exp(log), which is (problems,)."""
        return self._replace(log=self.log + log[self.transfer.owner])

    def times(self, factor: Array) -> "ScaledSolution":
        """Times a factor, which is (problems,) and may be 0."""
        size = np.abs(factor)
        log_size = np.log(size + (size == 0)) + np.where(size, 0, NOTHING)
        sign = np.sign(factor)[self.transfer.owner]
        return self.scaled(log_size)._replace(state=self.state * sign, amounts=self.amounts * sign)

    def plus(self, other: "ScaledSolution") -> "ScaledSolution":
        log = np.maximum(self.log, other.log)
        state = self.state * np.exp(self.log - log)
        state = state + other.state * np.exp(other.log - log)

        mine, theirs = self.scales(), other.scales()
        scales = np.maximum(mine, theirs)
        amounts = self.amounts * np.exp(mine - scales)
        amounts = amounts + other.amounts * np.exp(theirs - scales)
        offset = scales - self._where_larger(log) + self._peaks()
        return self._replace(state=state, log=log, amounts=amounts, offset=offset)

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
        amounts = self.amounts.take(sub, axis=1) * np.exp(log - top)
        return u[:, 0] * amounts[0] + u[:, 1] * amounts[1], top

    def scales(self) -> Array:
        """(2, subintervals): what is added to each logⱼ inside."""
        scales = self.offset + self._where_larger(self.log) - self._peaks()
        return np.where(self.amounts, scales, NOTHING)

    def _where_larger(self, log: Array) -> Array:
        """For each of the pair, this at the end where that one is larger."""
        return np.where(self.transfer.larger_right, log[1], log[0])

    def _peaks(self) -> Array:
        """For each of the pair, its own logⱼ at that end."""
        return np.maximum(self.transfer.log[:, 0], self.transfer.log[:, 1])


def propagate(transfer: Transfer, y: Array, dy: Array, way: PrefixSum) -> ScaledSolution:
    """The solution with these values, each (problems,), at the start of the `way`."""
    steps = transfer.steps.take(way.entry[way.table], axis=1).swapaxes(0, 1)
    table = _cross_all(y[way.column_owner], dy[way.column_owner], steps)
    state = table[:2].take(way.ends, axis=1)
    at_exits = table[2:].take(way.exits, axis=1)
    amounts, norm = at_exits[:2], at_exits[2]

    log_norm = np.log(norm.real)
    lag = transfer.lag.reshape(2, -1).take(way.entry, axis=1)
    if np.count_nonzero(amounts) < amounts.size:  # with only the lagging one, all its lag counts
        uncounted = np.minimum(lag - _FAINTEST, 0)
        other_is_absent = amounts[::-1] == 0
        log_norm += (uncounted * other_is_absent).sum(axis=0)
    rise = (transfer.lead.take(way.entry) + log_norm) * way.direction
    # The amounts hold at the entry. From there to the exit, y's log rises by lead + log_norm and
    # that of uⱼ by lead + lagⱼ. So a scale that is tied to the exit needs their difference.
    larger_at_exit = transfer.larger_right != way.backward
    offset = np.where(larger_at_exit, lag - log_norm, 0)
    return ScaledSolution(transfer, state, way.integrate(rise), rise, amounts, offset)


def _steps(u: Array, lag: Array) -> Array:
    """The numbers that `_cross` needs to cross each subinterval, from either end.

    They are U at the entry over its determinant (4), exp of the lags (2), U at the exit (4), and
    the length of a radian there, which weighs y′ against y (1). U is read row by row.
    """
    at_entry = u.reshape(4, 2, -1)
    at_exit = at_entry[:, ::-1]
    u1, u2, du1, du2 = at_entry
    wronskian = u1 * du2 - u2 * du1
    if np.count_nonzero(np.abs(wronskian) > 0) < wronskian.size:
        raise WKBError("Two independent solutions cannot be told apart in double precision.")
    size1, size2, slope1, slope2 = np.abs(at_exit)
    radian = (size1 + size2) / (slope1 + slope2)
    fade = np.exp(np.maximum(lag, _FAINTEST))
    return np.concatenate([at_entry / wronskian, fade, at_exit, radian[None]]).reshape(11, -1)


def _cross_all(y: Array, dy: Array, steps: Array) -> Array:
    """The five results of `_cross`, each as a flattened table of the `PrefixSum`."""
    if y.size >= _FEW_SEGMENTS:
        return np.array(_cross(y, dy, steps)).swapaxes(0, 1).reshape(5, -1)
    by_segment = steps.transpose(2, 0, 1).tolist()
    segments = zip(y.tolist(), dy.tolist(), by_segment, strict=True)
    return np.array([_cross(*segment) for segment in segments]).T.reshape(5, -1)


def _cross(y: Any, dy: Any, steps: Any) -> list[tuple[Any, ...]]:
    """Go along one segment in floats, or all in arrays. Return y, y′, w₁, w₂, norm at each edge."""
    reached = [(y, dy, y, y, y)]  # at the start, the last three only fill their places
    for a, b, c, d, fade1, fade2, u1, u2, du1, du2, radian in steps:
        w1 = d * y - b * dy  # by Cramer's rule
        w2 = a * dy - c * y
        faded1, faded2 = w1 * fade1, w2 * fade2
        y = u1 * faded1 + u2 * faded2
        dy = du1 * faded1 + du2 * faded2
        norm = abs(y) + abs(dy * radian)
        y, dy = y / norm, dy / norm
        reached.append((y, dy, w1, w2, norm))
    return reached
