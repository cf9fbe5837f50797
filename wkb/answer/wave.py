"""Carrying a solution across the panels, for one problem or for many side by side.

On each panel a solution is a combination of the pair. Its y and y′ at one end give the two
weights, and those give y and y′ at the other. The state is rescaled at every edge, and the
logarithm of the scale is kept apart, so nothing overflows.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..ground import Array
from .chain import FAINTEST, Chain
from .route import Route

NOTHING = -1e300  # the logarithm of zero, kept finite so that differences are defined
_FEW_LEGS = 12  # fewer are quicker one by one, in Python's floats, than together in NumPy


@dataclass(frozen=True)
class Wave:
    """One solution of each problem. At the ends of the links, (y, y′) = state * exp(log)."""

    chain: Chain
    state: Array
    log: Array
    rise: Array  # of the log, across each link
    # Inside, the pair's multipliers are weights * exp(offset + y's log less theirs, at home).
    weights: Array
    offset: Array

    def anchored(self, anchor: Route) -> "Wave":
        """Rescaled by its size at another edge. Logarithms are most accurate near there."""
        return self._with(self.state, anchor.integrate(self.rise), self.weights, self.offset)

    def scaled(self, log: Array) -> "Wave":
        """Times exp(log), for each problem."""
        return self._with(self.state, self.log + log[self.chain.owner], self.weights, self.offset)

    def times(self, factor: Array) -> "Wave":
        size = np.abs(factor)
        shift = np.log(size + (size == 0)) + np.where(size, 0, NOTHING)
        unit, shift = np.sign(factor)[self.chain.owner], shift[self.chain.owner]
        return self._with(self.state * unit, self.log + shift, self.weights * unit, self.offset)

    def plus(self, other: "Wave") -> "Wave":
        log = np.maximum(self.log, other.log)
        state = self.state * np.exp(self.log - log) + other.state * np.exp(other.log - log)
        mine, theirs = self.scales, other.scales
        top = np.maximum(mine, theirs)
        weights = self.weights * np.exp(mine - top) + other.weights * np.exp(theirs - top)
        offset = top - np.where(self.chain.home, log[1], log[0]) + self.chain.log.max(axis=1)
        return self._with(state, log, weights, offset)

    def spliced(self, other: "Wave", where: Array) -> "Wave":
        """This wave on the links marked, and the other on the rest."""
        parts = (
            np.where(where, getattr(self, name), getattr(other, name))
            for name in ("state", "log", "weights", "offset")
        )
        return self._with(*parts)

    def __call__(self, link: Array, x: Array, slopes: bool = False) -> tuple[Array, Array]:
        """Return (m, log): y = m[0] * exp(log) and, with `slopes`, y′ = m[1] * exp(log)."""
        u, log = self.chain.pair.basis(self.chain.panel[link], x, slopes)
        log += self.scales.take(link, axis=1)
        top = np.maximum(log[0], log[1])
        weights = self.weights.take(link, axis=1) * np.exp(log - top)
        return u[:, 0] * weights[0] + u[:, 1] * weights[1], top

    @cached_property
    def scales(self) -> Array:
        """The logarithms that go with the weights."""
        scales = self.offset + np.where(self.chain.home, self.log[1], self.log[0])
        scales -= np.maximum(self.chain.log[:, 0], self.chain.log[:, 1])
        return np.where(self.weights, scales, NOTHING)

    def _with(self, state: Array, log: Array, weights: Array, offset: Array) -> "Wave":
        return Wave(self.chain, state, log, self.rise, weights, offset)


def launch(chain: Chain, y: Array, dy: Array, way: Route) -> Wave:
    """The solution with these values at the start of `way`."""
    steps = chain.steps.take(way.entries, axis=1).swapaxes(0, 1)
    y, dy = y[way.owner], dy[way.owner]
    if y.size < _FEW_LEGS:
        legs = zip(y.tolist(), dy.tolist(), steps.transpose(2, 0, 1).tolist(), strict=True)
        table = np.array([_cross(*leg) for leg in legs]).T
    else:
        table = np.array(_cross(y, dy, steps)).swapaxes(0, 1)
    table = table.reshape(5, -1)
    outputs = table[2:].take(way.exits, axis=1)
    weights, shrink = outputs[:2], np.log(outputs[2].real)
    lag = chain.lag.reshape(2, -1).take(way.entry, axis=1)
    if np.count_nonzero(weights) < weights.size:  # with only the fading one, all its fading counts
        shrink += (np.minimum(lag - FAINTEST, 0) * (weights[::-1] == 0)).sum(axis=0)
    rise = (chain.gain.take(way.entry) + shrink) * way.direction
    offset = (lag - shrink) * (chain.home != way.backward)
    return Wave(chain, table[:2].take(way.ends, axis=1), way.integrate(rise), rise, weights, offset)


def _cross(y: Any, dy: Any, steps: Any) -> list[tuple[Any, ...]]:
    """Cross links in turn. Return y, y′, the two weights and the rescaling, at every edge."""
    reached = [(y, dy, y, y, y)]
    for a, b, c, d, fade_first, fade_second, p, q, r, s, radian in steps:
        first, second = d * y - b * dy, a * dy - c * y
        u, v = first * fade_first, second * fade_second
        y, dy = p * u + q * v, r * u + s * v
        norm = abs(y) + abs(dy * radian)
        y, dy = y / norm, dy / norm
        reached.append((y, dy, first, second, norm))
    return reached
