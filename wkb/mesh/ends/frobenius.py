"""The local solution at an edge."""

import numpy as np

from ...ground import ULP, Array, real_if_possible
from .cells import OpenEnd
from .samples import _JITTERS, _SMALL, RATIO


def _local_solution(end: OpenEnd, c: Array, edge: Array) -> tuple[Array, ...]:
    """At one edge for each energy: ry′/y, the powers of r in y and in ry′, and √D.

    Last comes D itself, (3, energies): at the two edges before that one, and at that one.
    """
    edges = np.maximum(edge - [[2], [1], [0]], 0)
    c, m = c[np.arange(edge.size), edges], end.m[edges]
    D = m**2 + c + 0j
    root = np.where((D[2].real >= 0) | end.recessive, np.sqrt(D[2]), -1j * np.sqrt(-D[2]))
    # The root would magnify the last trace of a D that tends to 0, as at -ε²/4r². It does so if
    # it is small and has moved by half its size in two cells, or is only rounding.
    trace = np.maximum(2 * np.abs(D[:2] - D[2]).max(axis=0), _JITTERS * ULP * np.abs(m[2]) ** 2)
    root[np.abs(D[2]) < np.minimum(trace, _SMALL)] = 0
    s = real_if_possible(m[2] + root if end.is_pole else m[2] - root)
    levels_off, alpha = _levelling(c[1], c[2])
    levels_off &= _may_level_off(end)
    start = np.where(levels_off, c[2] / (alpha - 2 * m[2]), s)
    return start, np.where(levels_off, 0, s), np.where(levels_off, alpha, s), root, D


def _may_level_off(end: OpenEnd) -> bool:
    """Whether m ≤ 0 at a pole, give or take a few more cells' change: s = 0 is then recessive."""
    before, last = end.m[-2:]
    return end.is_pole and last.real <= 4 * abs(last - before) + _JITTERS * end.jitter[-1]


def _levelling(before: Array, c: Array) -> tuple[Array, Array]:
    """Whether c tends to 0 like r^α, with α over 0.05, and α; from c at successive edges.

    Then y levels off, as J₀ does, and s = 0 says nothing of y′. The next term of the Frobenius
    series does: ry′/y = c/(α - 2m).
    """
    alpha = np.where(c == 0, 2, np.log(np.abs(before / c)) / np.log(RATIO))
    return (np.abs(c) < _SMALL) & (alpha > 0.05) & np.isfinite(alpha), alpha
