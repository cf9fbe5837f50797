"""Bohr and Sommerfeld's rule, for many levels at once:

    phase(E) = ∫√(E·weight - V) dx / πε = n + ½ + (the number of walls)/4.

The integral runs over the allowed stretch, where the floor V/weight is under E. Each end of that
stretch is a turning point or a wall. `which` lists some of the levels, and arrays have an entry or
a row for each of those.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import ULP, Array
from ..mesh import chebyshev as cheb
from ..mesh.zeros import close_in
from ..problem.potential import Potential
from .quadrature import integrals

_MOST_STEPS = 200  # enough to bisect any bracket down to rounding
_FREE_STEPS = 4  # after these, a secant step must halve the miss, or we bisect
_CLEAR = 1e3 * ULP  # a relative change in the phase that gives a slope to three digits


class Stretch(NamedTuple):
    """Where the floor is under the energy."""

    ends: Array  # (levels, 2)
    is_wall: Array  # (levels, 2): whether that is an end of the domain, and no turning point
    is_split: Array  # whether there is a barrier in between


@dataclass(frozen=True)
class Landscape:
    """The potential that the rule is applied to: V, less any correction."""

    V: Callable[[Array], Array]
    weight: Potential
    eps: float
    edges: Array  # of the domain, and of the panels on which V and the weight are smooth
    x: Array  # (levels, points): ascending, and so dense that the floor is monotonic in between
    floor: Array  # there
    correction: cheb.Piecewise | None = None  # with one panel for each level

    def height(self, x: Array, which: Array, E: Array) -> Array:
        """V - E·weight, less any correction, on a row of points for each level."""
        if not x.size:
            return x
        height = self.V(x) - E[:, None] * self.weight(x)
        if self.correction is None:
            return height
        return height - self.correction(x.ravel(), which.repeat(x.shape[1])).reshape(x.shape)

    def stretch(self, which: Array, E: Array) -> Stretch:
        allowed = self.floor[which] < E[:, None]
        last_point = allowed.shape[1] - 1
        first = allowed.argmax(axis=1)
        last = last_point - allowed[:, ::-1].argmax(axis=1)
        inner = np.c_[first, last].ravel()
        outer = np.c_[first - 1, last + 1].ravel().clip(0, last_point)

        def is_forbidden(x: Array) -> Array:
            return self.height(x, which.repeat(2), E.repeat(2)) >= 0

        _, turning = close_in(is_forbidden, *self.x[which.repeat(2), [inner, outer]])
        is_wall = (inner == outer).reshape(-1, 2)
        limits = self.edges[[0, -1]]
        if self.correction:
            limits = np.c_[self.correction.lo, self.correction.hi][which]
        ends = np.where(is_wall, limits, turning.reshape(-1, 2))
        return Stretch(ends, is_wall, allowed.sum(axis=1) <= last - first)

    def phase(self, which: Array, E: Array) -> Array:
        is_empty = self.floor[which].min(axis=1) >= E
        a, b = self.stretch(which, E).ends.T
        cuts = self.edges.clip(a[:, None], np.where(is_empty, a, b)[:, None])
        owner, k = np.nonzero(np.diff(cuts) > 0)

        def root(x: Array, owner: Array) -> Array:
            return np.sqrt(np.maximum(-self.height(x, which[owner], E[owner]), 0))

        action = integrals(root, cuts[owner, k], cuts[owner, k + 1], owner, which.size)
        return action / (np.pi * self.eps)


def wanted_phase(levels: Array, walls: Array) -> Array:
    """The right side of the rule."""
    return levels + 0.5 + walls / 4


def quantised(
    landscape: Landscape, which: Array, phases: Array, guesses: Array, spacings: Array, span: Array
) -> tuple[Array, Array]:
    """The energies that have these phases, by a secant search that stays in a bracket.

    `span`, (2, levels), holds them. The spacing is dE/d(phase); a better one is returned too.
    """
    lo, hi = span.copy()
    E, spacing = guesses.clip(lo, hi), spacings.copy()
    last_E, last_miss = np.full((2, E.size), np.nan)
    k = np.arange(E.size)  # those that are still sought
    for count in range(_MOST_STEPS):
        if not k.size:
            break
        miss = landscape.phase(which[k], E[k]) - phases[k]
        lo[k] = np.where(miss < 0, E[k], lo[k])
        hi[k] = np.where(miss > 0, E[k], hi[k])

        rise = miss - last_miss[k]
        is_clear = np.abs(rise) > _CLEAR * phases[k]
        spacing[k[is_clear]] = np.abs((E - last_E)[k[is_clear]] / rise[is_clear])
        secant = E[k] - miss * spacing[k]
        is_found = np.abs(miss) <= 4 * ULP * (phases[k] + np.abs(E[k]) / spacing[k])
        helps = (count < _FREE_STEPS) | (np.abs(miss) < np.abs(last_miss[k]) / 2)
        may_step = is_found | (helps & (lo[k] < secant) & (secant < hi[k]))

        last_E[k], last_miss[k] = E[k], miss
        E[k] = np.where(may_step, secant, (lo + hi)[k] / 2)
        k = k[~is_found & (hi[k] - lo[k] > 2 * ULP * np.abs(E[k]))]
    return E, spacing
