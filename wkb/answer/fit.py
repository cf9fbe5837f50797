"""Joining the panels' pairs into solutions that meet the conditions.

A solution is carried from edge to edge as a direction (y, y') and the logarithm of a scale, so
nothing overflows. A boundary value problem is never shot across: its solution is a sum of two,
each carried away from the end at which it meets the homogeneous condition, which is the
direction in which it dominates.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..errors import WKBError
from ..ground import Array
from ..mesh import chebyshev as cheb
from ..problem.conditions import Boundary, Initial
from .pair import Pair

NOTHING = -1e300  # the logarithm of zero, kept finite so that differences are defined


class Cells:
    """The panels, cut at x0 if there is one, with the pair's values at both ends of each."""

    def __init__(self, pair: Pair, x0: float | None) -> None:
        self.pair, self.edges = pair, pair.Q.edges
        self.panel, masses = np.arange(len(pair.masses)), pair.masses
        self.start = 0 if x0 is None else int(self.edges.searchsorted(x0))
        if x0 is not None and self.edges[self.start] != x0:
            self.edges = np.insert(self.edges, self.start, x0)
            self.panel = np.insert(self.panel, self.start, self.start - 1)
            masses = np.insert(masses, self.start, 0)
        self.count = self.panel.size
        self.ends = np.array([range(self.count), range(1, self.count + 1)])
        self.masses = masses
        u, log = pair.basis(np.concatenate([self.panel] * 2), self.edges[self.ends.ravel()], True)
        # The axes are: [value or slope,] which of the pair, left or right end, cell.
        self.u, self.log = u.reshape(2, 2, 2, -1), log.reshape(2, 2, -1)
        if np.count_nonzero(masses):  # y' at an edge then means its limit from the left
            self.u[1, :, 0] -= masses * self.u[0, :, 0]

    def launch(self, y: complex, dy: complex, start: int, unit_at: int | None = None) -> "Wave":
        """The solution with these values at edge `start`, rescaled to size 1 at `unit_at`.

        Logarithms are summed outward from where the size is known, and are accurate near there.
        """
        table = np.concatenate([self.u.reshape(4, 2, -1), self.log]).T  # cell, end, quantity
        left = _carry(y, dy, table[:start][::-1, ::-1].tolist())
        right = _carry(y, dy, table[start:].tolist())
        reached = np.array([*reversed(left), (y, dy, 0), *right]).T
        origin, log = start if unit_at is None else unit_at, np.zeros(self.count + 1)
        steps = [-gain for *_, gain in reversed(left)] + [gain for *_, gain in right]
        if origin < self.count:
            log[origin + 1 :] = np.add.accumulate(steps[origin:], dtype=np.longdouble)
        if origin:
            log[origin - 1 :: -1] = -np.add.accumulate(steps[origin - 1 :: -1], dtype=np.longdouble)
        return Wave(self, reached[:2], log)


def _carry(y: complex, dy: complex, cells: list[Any]) -> list[tuple[complex, complex, float]]:
    """Cross the cells in turn. Return y, y' and the growth of the scale at each far end."""
    reached = []
    for (a, b, c, d, from0, from1), (p, q, r, s, to0, to1) in cells:
        wronskian = a * d - b * c
        first, second = (d * y - b * dy) / wronskian, (a * dy - c * y) / wronskian
        gain, gap = to0 - from0, (to1 - from1) - (to0 - from0)
        if gap:
            if not second or (first and gap < 0):
                second *= math.exp(min(gap, 0))
            else:
                first, gain = first * math.exp(min(-gap, 0)), to1 - from1
        y, dy = p * first + q * second, r * first + s * second
        norm = abs(y) + abs(dy) * (abs(p) + abs(q)) / (abs(r) + abs(s))
        y, dy = y / norm, dy / norm
        reached.append((y, dy, gain + math.log(norm)))
    return reached


@dataclass(frozen=True)
class Wave:
    """One solution on the whole interval: (y, y') = state * exp(log) at the edges."""

    cells: Cells
    state: Array
    log: Array

    def times(self, factor: complex) -> "Wave":
        if not factor:
            return Wave(self.cells, 0 * self.state, np.full_like(self.log, NOTHING))
        return Wave(
            self.cells, self.state * (factor / abs(factor)), self.log + math.log(abs(factor))
        )

    def plus(self, other: "Wave") -> "Wave":
        log = np.maximum(self.log, other.log)
        state = self.state * np.exp(self.log - log) + other.state * np.exp(other.log - log)
        return Wave(self.cells, state, log)

    @cached_property
    def _coefficients(self) -> tuple[Array, Array, Array]:
        # Each of the pair is read off at the end where it is largest: the first on the right.
        u, ends = self.cells.u, self.cells.ends[::-1]
        (y, dy), (other, other_slope) = self.state.take(ends, axis=1), u.reshape(2, 4, -1)[:, ::-3]
        own, own_slope = u.reshape(2, 4, -1)[:, 1:3]
        weights = (y * other_slope - dy * other) / (own * other_slope - own_slope * other)
        anchor = self.cells.log.reshape(4, -1)[1:3]
        return weights, anchor, np.where(weights, self.log.take(ends), NOTHING)

    def weights(self, cell: Array, basis_log: Array) -> tuple[Array, Array]:
        """The multipliers of the pair's `u`, and the logarithm of their common scale."""
        weights, anchor, log = (part.take(cell, axis=1) for part in self._coefficients)
        log += basis_log - anchor
        top = np.maximum(log[0], log[1])
        return weights * np.exp(log - top), top

    def __call__(self, x: Array, slopes: bool = False) -> tuple[Array, Array]:
        """Return (m, log): y = m[0] * exp(log) and, with `slopes`, y' = m[1] * exp(log)."""
        cell = cheb.locate(self.cells.edges, x)
        u, basis_log = self.cells.pair.basis(self.cells.panel[cell], x, slopes)
        weights, log = self.weights(cell, basis_log)
        return u[:, 0] * weights[0] + u[:, 1] * weights[1], log


class Term(NamedTuple):
    """A term f(x) g(ξ) / W of ε²G, with W = sign * exp(log).

    It holds for ξ between x and the edge `base`, when x is on the given side (±1) of `base`.
    """

    f: Wave
    g: Wave
    sign: complex
    log: float
    base: int
    side: int


class Fit(NamedTuple):
    y: Wave
    probe: Wave  # y, or if y is zero a solution whose sensitivity stands in for y's
    green: list[Term]


def fit(pair: Pair, conditions: Boundary | Initial) -> Fit:
    try:
        if isinstance(conditions, Initial):
            return _fit_initial(Cells(pair, conditions.x0), conditions)
        return _fit_boundary(Cells(pair, None), conditions)
    except ZeroDivisionError:
        raise WKBError(
            "The two solutions cannot be told apart in double precision: Q is too singular, or "
            "eps too large, for this method. Use wkb.solve, on an interval where Q is bounded."
        ) from None


def _fit_boundary(cells: Cells, conditions: Boundary) -> Fit:
    left, right, last = conditions.left, conditions.right, cells.count
    L = cells.launch(*_direction(cells, -left.beta, left.alpha)[1:], 0, unit_at=last)
    R = cells.launch(*_direction(cells, -right.beta, right.alpha)[1:], last, unit_at=0)
    L_at_right = right.alpha * L.state[0, -1] + right.beta * L.state[1, -1]
    R_at_left = left.alpha * R.state[0, 0] + left.beta * R.state[1, 0]
    if not (L_at_right and R_at_left):
        raise WKBError(
            "These boundary conditions are at an eigenvalue: there is no unique solution. "
            "Change eps, the interval or a condition, or give initial values."
        )
    y = L.times(right.value / L_at_right).plus(R.times(left.value / R_at_left))
    sign, log = _wronskian(L, R, last)
    green = [Term(R, L, sign, log, 0, 1), Term(L, R, sign, log, last, -1)]
    return Fit(y, y if left.value or right.value else L, green)


def _fit_initial(cells: Cells, conditions: Initial) -> Fit:
    y0, start = conditions.y0, cells.start
    dy0 = conditions.dy0
    if start < cells.count:  # at a kink, the caller's y' is the limit from the right
        dy0 -= float(cells.masses[start]) * y0
    size, y0, dy0 = _direction(cells, y0, dy0)
    probe = cells.launch(y0, dy0, start)
    green = []
    for side, end in ((1, cells.count), (-1, 0)):
        if end != start:
            # Started across y at the far end, this partner is never swamped by y on the way back.
            mean_Q = cells.pair.Q.series[-(side > 0), 0]
            k = max(
                math.sqrt(abs(mean_Q)) / cells.pair.eps, 1 / float(cells.edges[-1] - cells.edges[0])
            )
            value, slope = probe.state[:, end].conj().tolist()
            partner = cells.launch(-slope / k, value * k, end)
            sign, log = _wronskian(probe, partner, end)
            green += [
                Term(partner, probe, side * sign, log, start, side),
                Term(probe, partner, -side * sign, log, start, side),
            ]
    y = probe if size == 1 else probe.times(size)
    return Fit(y, y if size else probe, green)


def _direction(cells: Cells, y: complex, dy: complex) -> tuple[float, complex, complex]:
    """Split (y, y') into a size and a direction of moderate size; zero gets any direction."""
    size = max(abs(y), abs(dy) * min(1.0, cells.pair.eps))
    return (size, y / size, dy / size) if size else (0.0, 1.0, 0.0)


def _wronskian(u: Wave, v: Wave, edge: int) -> tuple[complex, float]:
    (a, b), (c, d) = u.state[:, edge].tolist(), v.state[:, edge].tolist()
    value = a * d - b * c
    return value / abs(value), math.log(abs(value)) + float(u.log[edge] + v.log[edge])
