"""Short panels: Picard's iteration on Chebyshev series, from the middle of the panel outward.

The method is Clenshaw and Norton's, with u″ at the nodes for the unknown.
With I the integral from t = 0, taken term by term in the series, the solutions u₁ = 1 + O(t²) and
u₂ = t + O(t²) of u″ + pu′ = qu satisfy

    u₁″ = q + (qI² - pI) u₁″,    u₂″ = qt - p + (qI² - pI) u₂″.

These are Volterra equations, so the iteration always converges: step n leaves about |q|ⁿ/(2n)!, and
|p|ⁿ/n!. A linear solve on each panel would also do, but the iteration takes only products with one
matrix, so many panels cost little more than one.

Values have shape (panels, NODES), and sizes and masks (panels,).
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..arrays import ULP, Array, take
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES
from ..solution.green import Defects
from .pair import SHORT, TERMS, Built, Local, largest

_MOST_RADIANS = 10  # the iteration is like the series of cos 5, whose terms cancel by 26 to 1
_MOST_GROWTH = 4  # in e-folds; inside a panel, a decaying solution loses that much to cancellation
_AT_EDGES = 10  # e-folds, if y is needed only at the edges, where that loss does not show
_BLOCK = 256  # panels that fit the cache
AT_NODES = np.ascontiguousarray(chebyshev.chebvander(cheb.nodes(NODES), TERMS - 1).T)


def parts_needed(q: Local, p: Local | None, edges_only: bool) -> Array:
    """Into how many parts each panel must be cut to make them short; 1 or less if it is."""
    if p is None and q.values.dtype.kind != "c":
        radians = 2 * np.sqrt(q.size)
        growth = 2 * np.sqrt(q.values.max(axis=1, initial=0))
    else:
        _, Q, P = _steadied(q, p)
        radians = 2 * np.sqrt(largest(Q))
        growth = np.sqrt(2 * largest(np.abs(Q) + Q.real)) + 2 * largest(P)
    most_growth = _AT_EDGES if edges_only else _MOST_GROWTH
    return np.maximum(radians / _MOST_RADIANS, growth / most_growth)


def build(q: Local, p: Local | None, tolerance: float) -> tuple[Array, Built]:
    """Which of these short panels have a pair that is right to the `tolerance`, and those pairs."""
    m, Q, P = _steadied(q, p)
    size = q.size if p is None else largest(Q)
    strength = largest(P)
    bend = _second_derivatives(Q, None if p is None else P, size, strength)
    rows = _integrated(bend)

    # What the series of u″ leave out is a change in q. With damping, the second is a change in p.
    last_terms = bend.reshape(-1, NODES) @ cheb.to_series(NODES)[:, -2:]
    u_size = np.abs(rows[:, :2]).sum(axis=2).T
    first_tail, second_tail = largest(last_terms).reshape(2, -1) / u_size
    radians = 2 * np.sqrt(q.size)
    in_q = q.error + 2 * ULP * q.size
    allowed = tolerance * q.size + 2 * q.error
    if p is None:
        tail = np.maximum(first_tail, second_tail)
        good = tail <= allowed
        defects = Defects(in_q + tail, 0 * tail, radians, radians)
    else:
        rows[:, 2:] += m[:, None] * rows[:, :2]
        allowed += radians * p.error
        allowed_in_p = allowed + tolerance * p.size + 2 * p.error
        good = (first_tail <= allowed) & (second_tail <= allowed_in_p)
        in_p = second_tail + 2 * ULP * p.size + p.error
        phase = np.sqrt(size) + strength + np.abs(m[:, 0])
        defects = Defects(in_q + first_tail + 2 * ULP * size, in_p, 2 * phase, radians)
    totals = (2 * m).repeat(2, axis=1).astype(rows.dtype)
    return good, take(Built(np.full(len(Q), SHORT), rows, totals, defects), good)


def _second_derivatives(q: Array, p: Array | None, size: Array, strength: Array) -> Array:
    """(2, panels, NODES): u₁″ and u₂″. `size` and `strength` are the largest |q| and |p|."""
    # This many steps take both remainders below rounding. Panels that need alike go together.
    steps = 8 + 2 * np.sqrt(size) + (0 if p is None else 5 + 6 * strength)
    order = steps.argsort()
    bend = np.empty((2, *q.shape), q.dtype)
    for start in range(0, order.size, _BLOCK):
        at = order[start : start + _BLOCK]
        bend[:, at] = _picard(q[at], None if p is None else p[at], int(steps[at[-1]]))
    return bend


def _picard(q: Array, p: Array | None, steps: int) -> Array:
    integrals = _integrals()
    for_u2 = q * cheb.nodes(NODES) - (0 if p is None else p)
    bend = source = np.array([q, for_u2])
    for _ in range(steps):
        flat = bend.reshape(-1, NODES)
        bend = (flat @ integrals.twice).reshape(source.shape)
        bend *= q
        bend += source
        if p is not None:
            bend -= p * (flat @ integrals.once).reshape(source.shape)
    return bend


def _integrated(bend: Array) -> Array:
    """(panels, 4, TERMS): the series of u₁, u₂, u₁′ and u₂′."""
    rows = np.empty((bend.shape[1], 4, TERMS), bend.dtype)
    by_kind = rows.reshape(-1, 2, 2, TERMS).transpose(1, 2, 0, 3)  # (u or u′, which, panel, term)
    np.matmul(bend, _integrals().to_series[:, None], out=by_kind)
    rows[:, [0, 1, 3], [0, 1, 0]] += 1  # the 1 of u₁, the t of u₂, and its slope
    return rows


def _steadied(q: Local, p: Local | None) -> tuple[Array, Array, Array]:
    """Where damping makes both solutions decay alike, y = exp(mt) u takes that out.

    Return m, (panels, 1), and the values of q and p in the equation for u.
    """
    if p is None:
        return np.zeros((len(q.values), 1)), q.values, np.zeros(1)
    mean_q, mean_p = q.series[:, :1], p.series[:, :1]
    is_near_critical = np.abs(mean_q + mean_p**2 / 4) < np.abs(mean_q)
    m = np.where(is_near_critical, -mean_p / 2, 0)
    return m, q.values - m * (m + p.values), p.values + 2 * m


class _Integrals(NamedTuple):
    """Matrices that act on u″ at the nodes."""

    once: Array  # to u′ there
    twice: Array  # to u there
    to_series: Array  # (2, NODES, TERMS): of u and of u′


@cache
def _integrals() -> _Integrals:
    once = cheb.to_series(NODES) @ cheb.to_integral(NODES)
    twice = once @ cheb.to_integral(NODES + 1)
    once = np.pad(once, ((0, 0), (0, 1)))
    return _Integrals(once @ AT_NODES, twice @ AT_NODES, np.array([twice, once]))
