"""The panels of many problems as links in a row, with what it takes to cross each."""

from functools import cached_property

import numpy as np

from ..errors import WKBError
from ..ground import Array
from .pair import Pair
from .route import Route, route

FAINTEST = -345.0  # e-folds by which one of the pair may fade on a link: it must not reach zero


class Chain:
    """The panels as links from end to end. If x0 lies inside a panel, that makes two links.

    Arrays have the links of all problems along their last axis. Before it may come the axes
    (value or slope), (which of the pair) and (left or right end), in that order.
    """

    def __init__(self, pair: Pair, counts: list[int], x0: float | None = None) -> None:
        self.pair, self.counts = pair, counts
        self.lo, self.hi, self.masses = pair.Q.lo, pair.Q.hi, pair.masses
        self.panel = np.arange(self.lo.size)
        if x0 is None or x0 == self.lo[0] or len(counts) > 1 or x0 in self.hi:
            u, log = pair.at_ends()
        else:
            self._cut_at(x0)
            u, log = pair.basis(np.tile(self.panel, 2), np.concatenate([self.lo, self.hi]), True)
        self.u, self.log = u.reshape(2, 2, 2, -1), log.reshape(2, 2, -1)
        if self.masses is not None:  # y′ at an edge then means its limit from the left
            self.u[1, :, 0] -= self.masses * self.u[0, :, 0]
        self.from_left = route(self.counts, [0] * len(counts))
        self.owner, self.first, self.last = self.from_left.problems
        lengths = self.hi[self.last] - self.lo[self.first]
        self.length = lengths[self.owner]  # of the whole chain that each link is in
        # Each of the pair takes its scale from the end where it is larger, 1 for the right, so
        # that the logarithms in its value are small where that value matters.
        self.home = self.log[:, 1] > self.log[:, 0]
        self._prepare_steps()

    def _cut_at(self, x0: float) -> None:
        k = int(self.hi.searchsorted(x0))
        self.counts, self.panel = [self.lo.size + 1], np.insert(self.panel, k, k)
        self.lo, self.hi = np.insert(self.lo, k + 1, x0), np.insert(self.hi, k, x0)
        if self.masses is not None:
            self.masses = np.insert(self.masses, k + 1, 0)

    def _prepare_steps(self) -> None:
        """Tabulate what `wave.launch` needs, for entering each link at either end."""
        u = self.u.reshape(4, 2, -1)
        growth = self.log[:, ::-1] - self.log
        self.gain = np.maximum(growth[0], growth[1])
        self.lag = growth - self.gain
        size = np.abs(u[:, ::-1])
        radian = (size[:1] + size[1:2]) / (size[2:3] + size[3:])
        wronskian = u[0] * u[3] - u[1] * u[2]
        if np.count_nonzero(np.abs(wronskian) > 0) < wronskian.size:
            raise WKBError(
                "The two solutions cannot be told apart in double precision: Q is too singular or "
                "too small, or eps too large, for this method. Use wkb.solve."
            )
        inverse = u / wronskian
        fade = np.exp(np.maximum(self.lag, FAINTEST))
        self.steps = np.concatenate([inverse, fade, u[:, ::-1], radian]).reshape(11, -1)

    def route(self, before: list[int]) -> Route:
        """Outward from the edge of each problem that has so many links before it."""
        return route(self.counts, before)

    @cached_property
    def from_right(self) -> Route:
        return self.route(self.counts)

    def locate(self, x: Array, problem: Array | None = None) -> Array:
        """The link of each point; an inner edge belongs to the link on its right."""
        if problem is None:
            return self.lo[1:].searchsorted(x, side="right")
        # Complex numbers sort by their real parts first: by problem, then by place.
        return (self.owner + 1j * self.lo)[1:].searchsorted(problem + 1j * x, side="right")
