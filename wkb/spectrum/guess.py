"""Bohr and Sommerfeld's estimate of level n, from which the search starts:

    phase(E) = ∫√(E·weight - V) dx / πε = n + ½,   with Langer's ε²/4r² added to V at a pole.

A tail in which r²·weight fades is a pole in the variable 1/r, and gets that term too.
The root has a cusp at a turning point, so no rule does much better than the midpoint rule.

See Bender and Orszag, *Advanced Mathematical Methods*, chapter 10; Langer, Phys. Rev. 51 (1937).
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..arrays import ULP, Array
from ..mesh.coefficients import NODES, Coefficients

_COARSE, _FINE = 4, 32  # the most points of the rule, for each node of a panel
_MANY_PANELS = 1024  # so many get only as many points as they have nodes
_LANGER = 0.25 + 1e-12  # so that rounding leaves no well where V is -ε²/4r²
_WEIGHTLESS = 1e-200  # of the largest weight: below this, V/weight could overflow
_TABLE = 64  # energies among the values of V/weight; and fourfold steps above them
_BISECTIONS = 4
_HOLE = 100  # a ratio of successive heights in the table, too large for those bisections


class _Rule(NamedTuple):
    """The points of a quadrature, sorted by their floor."""

    floor: Array  # V/weight
    width: Array  # √weight dx/πε

    def phase(self, energies: Array) -> Array:
        allowed = self.floor.searchsorted(energies).tolist()  # how many points lie below each
        pairs = zip(energies.tolist(), allowed, strict=True)
        return np.array([np.sqrt(E - self.floor[:n]).dot(self.width[:n]) for E, n in pairs])


def rough_levels(given: Coefficients, phases: Array) -> tuple[Array, Array]:
    """Roughly the energies that have these phases, and the spacing: the rise in E for one more."""
    rule = _midpoint_rule(given, _COARSE)
    table = _trial_energies(rule)
    tabulated = rule.phase(table)
    above = tabulated.searchsorted(phases).clip(1, table.size - 1)
    lo, hi = table[above - 1], table[above]
    at_lo, at_hi = tabulated[above - 1], tabulated[above]
    for _ in range(_BISECTIONS):
        middle = (lo + hi) / 2
        at_middle = rule.phase(middle)
        too_low = at_middle < phases
        lo, hi = np.where(too_low, [middle, hi], [lo, middle])
        at_lo, at_hi = np.where(too_low, [at_middle, at_hi], [at_lo, at_middle])
    spacing = (hi - lo) / np.maximum(at_hi - at_lo, ULP)
    return np.clip(lo + spacing * (phases - at_lo), lo, hi), spacing


def polished(given: Coefficients, phases: Array, energies: Array, spacing: Array) -> Array:
    """One more step, on many more points, which mostly saves a shot."""
    miss = _midpoint_rule(given, _FINE).phase(energies) - phases
    return energies - spacing * miss.clip(-1, 1)


def _trial_energies(rule: _Rule) -> Array:
    floors = np.unique(rule.floor)
    some_floors = floors[:: floors.size // _TABLE + 1]
    box_spacing = rule.width.sum() ** -2.0  # the lowest level of a plain box
    steps = box_spacing * 4.0 ** np.arange(_TABLE)
    table = np.append(some_floors, floors[-1] + steps)
    # Between a well and a high step, no value of V is anywhere near the levels. Fill such holes.
    heights = table - floors[0]
    above = heights.searchsorted(steps).clip(1, table.size - 1)
    in_a_hole = heights[above] > _HOLE * heights[above - 1]
    return np.union1d(table, floors[0] + steps[in_a_hole])


def _midpoint_rule(given: Coefficients, most: int) -> _Rule:
    """A panel gets up to `most` times as many points as it has nodes."""
    assert given.weight is not None
    panels = given.Q.piecewise()
    n = NODES * np.clip(_MANY_PANELS // panels.lo.size, 1, most)
    t = (2 * np.arange(n) + 1) / n - 1
    V, weight = [given.Q.series, given.weight.series] @ chebvander(t, NODES - 1).T
    for end in filter(None, given.domain.ends):
        r = np.abs(panels.points(t) - end.origin)
        start = 0 if end.is_pole else end.r[end.c_per_E.argmax()]
        V += np.where(r > start, _LANGER * (given.eps / r) ** 2, 0)
    dx = panels.half[:, None] * np.full(n, 2 / n)
    held = weight > _WEIGHTLESS * weight.max()
    floor = V[held] / weight[held]
    width = np.sqrt(weight[held]) * dx[held] / (np.pi * given.eps)
    order = floor.argsort()
    return _Rule(floor[order], width[order])
