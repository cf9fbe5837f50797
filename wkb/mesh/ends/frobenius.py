"""The recessive or the outgoing solution near one edge of an open end, and its error.

It is r^s, with s = m + √D toward a pole and s = m - √D in a tail. But where s = 0 at a pole, y
levels off as J₀ does, and s says nothing of y′. The next term of the Frobenius series does: if c
tends to 0 like r^α, then ry′/y = c/(α - 2m). For the series, see DLMF §2.7(i).

The error comes from Riccati's equation. With ry′/y = m + u, and a dot for d/d(ln r), it is
u̇ + u² = D - ṁ. So u = ±√D is exact while c and m stand still. If they move, the next terms are
-Ḋ/4D and -ṁ/2u. A wave mostly ends on a long panel, whose own rates replace all this: see
`Subdivision`.

c is (energies, edges), and other arrays are (energies,).
"""

from typing import NamedTuple

import numpy as np

from ...arrays import ULP, Array, real_if_possible
from .breakdown import RATIO
from .cells import JITTERS, OpenEnd

_VANISHING_D = 1e-3  # a D this small may be tending to zero
_VANISHING_C = 1e-3  # and so may a c,
_LEAST_ALPHA = 0.05  # if it falls at least like this power of r
_CELLS_TO_COME = 4  # m may still move by this many times its last change


class LocalSolution(NamedTuple):
    log_slope: Array  # ry′/y
    power: Array  # y is like r^power,
    slope_power: Array  # and ry′ like r^slope_power
    root: Array  # √D
    m_step: Array  # the change in m across the last cell
    D: Array  # (3, energies): at the two edges before this one, and at this one


def local_solution(end: OpenEnd, c: Array, edge: Array) -> LocalSolution:
    """At one edge for each energy."""
    last_three = np.maximum(edge - [[2], [1], [0]], 0)
    recent_c = c[np.arange(edge.size), last_three]
    recent_m = end.m[last_three]
    recent_D = recent_m**2 + recent_c + 0j
    _, c_before, c_here = recent_c
    m = recent_m[-1]

    root = _root(end, recent_D, m)
    s = real_if_possible(m + root if end.is_pole else m - root)
    levels_off, alpha = levelling(c_before, c_here)
    levels_off &= may_level_off(end)
    return LocalSolution(
        log_slope=np.where(levels_off, c_here / (alpha - 2 * m), s),
        power=np.where(levels_off, 0, s),
        slope_power=np.where(levels_off, alpha, s),
        root=root,
        m_step=m - recent_m[-2],
        D=recent_D,
    )


def slope_and_error(end: OpenEnd, local: LocalSolution, change: Array) -> tuple[Array, Array]:
    """ry′/y and its error, where c and m still make this relative `change` across a cell."""
    # Where |D| is large, Ḋ/4D is about the change itself. Where it is small, the change is Ḋ. Near
    # a double root that term is large, but it stops at √D. An error of 1 stands for unknown.
    next_term = np.fmin(change / abs(2 * local.root) ** 2, abs(local.root))
    error = np.fmin(change + next_term, 1)
    if end.is_pole:
        return local.log_slope, error
    # Where |D| is large, WKB's amplitude |D|^(-1/4) supplies that term. Its change is the error.
    size = 1 + np.abs(local.D)
    drift_before, drift = np.log(size[:-1] / size[1:]) / (4 * np.log(RATIO))
    error = error + np.abs(local.m_step)  # for the term in ṁ
    return local.log_slope + drift, np.abs(drift - drift_before) + error / np.sqrt(size[-1])


def may_level_off(end: OpenEnd) -> bool:
    """Whether m ≤ 0 at a pole, give or take the change to come: s = 0 is then recessive."""
    before, last = end.m[-2:]
    uncertainty = _CELLS_TO_COME * abs(last - before) + JITTERS * end.jitter[-1]
    return end.is_pole and last.real <= uncertainty


def levelling(c_before: Array, c: Array) -> tuple[Array, Array]:
    """Whether c tends to 0 like r^α, and α; from c at successive edges."""
    measured = np.log(np.abs(c_before / c)) / np.log(RATIO)
    alpha = np.where(c == 0, 2, measured)  # any α serves for c = 0; a constant Q has 2
    vanishes = (np.abs(c) < _VANISHING_C) & (alpha > _LEAST_ALPHA)
    return vanishes & np.isfinite(alpha), alpha


def _root(end: OpenEnd, recent_D: Array, m: Array) -> Array:
    """√D, on the branch that decays or else on the one that leaves."""
    earlier, D = recent_D[:-1], recent_D[-1]
    decays = (D.real >= 0) | end.recessive
    root = np.where(decays, np.sqrt(D), -1j * np.sqrt(-D))
    # The root would magnify the last trace of a D that tends to 0, as at -ε²/4r². It does so if
    # it is small and has moved by half its size in two cells, or is only rounding. If D had
    # another limit after all, only the change in c counts that: the docs list it as a limit.
    moved = np.abs(earlier - D).max(axis=0)
    rounding = JITTERS * ULP * np.abs(m) ** 2
    trace = np.maximum(2 * moved, rounding)
    root[np.abs(D) < np.minimum(trace, _VANISHING_D)] = 0
    return root
