"""Bohr and Sommerfeld's estimate of the levels."""

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..ground import ULP, Array
from ..mesh.coefficients import NODES, Coefficients


def _bohr_sommerfeld(given: Coefficients, phases: Array) -> tuple[Array, Array]:
    """The E at which `_phase` has these values, and the rise in E for one more."""
    # Tabulate it at 64 values of V/weight, and 64 fourfold steps above. Then bisect a few times.
    rule = floor, width = _quadrature(given, 4)
    table = np.unique(floor)
    unit = width.sum() ** -2.0  # the first spacing in a plain box
    table = np.append(table[:: table.size // 64 + 1], table[-1] + unit * 4.0 ** np.arange(64))
    counts = _phase(table, *rule)
    above = counts.searchsorted(phases).clip(1, table.size - 1)
    lo, hi = (np.array([table[k], counts[k]]) for k in (above - 1, above))
    for _ in range(4):
        middle = np.array([E := (lo[0] + hi[0]) / 2, _phase(E, *rule)])
        lo, hi = np.where(middle[1] < phases, [middle, hi], [lo, middle])
    spacing = (hi[0] - lo[0]) / np.maximum(hi[1] - lo[1], ULP)
    return np.clip(lo[0] + spacing * (phases - lo[1]), lo[0], hi[0]), spacing


def _quadrature(given: Coefficients, most: int) -> tuple[Array, Array]:
    """V/weight and √weight dx/πε for the midpoint rule on each panel, flat and sorted.

    A panel gets up to `most` times as many points as it has nodes.
    """
    assert given.weight is not None
    # The root has a corner at a turning point, so no rule does much better.
    n, panels = NODES * np.clip(1024 // given.Q.lo.size, 1, most), given.Q.piecewise()
    t = (2 * np.arange(n) + 1) / n - 1
    V, weight = [given.Q.series, given.weight.series] @ chebvander(t, NODES - 1).T
    for pole in (end.end for end in given.domain.ends if end and end.is_pole):
        V += (given.eps / (2 * (panels.points(t) - pole))) ** 2
    dx, held = panels.half[:, None] * np.full(n, 2 / n), weight > 1e-200 * weight.max()
    floor, width = V[held] / weight[held], np.sqrt(weight[held]) * dx[held] / (np.pi * given.eps)
    order = floor.argsort()
    return floor[order], width[order]


def _phase(energies: Array, floor: Array, width: Array) -> Array:
    """∫√(E·weight - V) dx / πε."""
    allowed = zip(energies.tolist(), floor.searchsorted(energies).tolist(), strict=True)
    return np.array([np.sqrt(E - floor[:n]).dot(width[:n]) for E, n in allowed])
