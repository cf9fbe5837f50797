"""Short panels: Picard's iteration on Chebyshev series, from the middle of the panel outward.

The unknown is u″ at the nodes. With I the integral from t = 0, taken term by term in the series as
by Clenshaw and Curtis, the solutions u₁ = 1 + O(t²) and u₂ = t + O(t²) of u″ + pu′ = qu satisfy

    u₁″ = q + (qI² - pI) u₁″,    u₂″ = qt - p + (qI² - pI) u₂″.

These are Volterra equations, so the iteration always converges: step n leaves about |q|ⁿ/(2n)!, and
|p|ⁿ/n!. A linear solve on each panel would also do, but the iteration takes only products with one
matrix, so many panels cost little more than one.

Values have shape (panels, NODES), and sizes and masks (panels,).
"""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from ..answer.green import Defects
from ..ground import ULP, Array, take
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES
from .pair import SHORT, TERMS, Built, Local, largest

_MOST_RADIANS = 10  # the iteration is like the series of cos 5, whose terms cancel by 26 to 1
_MOST_GROWTH = 4  # in e-folds; inside a panel, a decaying solution loses that much to cancellation
_AT_EDGES = 10  # e-folds, if y is needed only at the edges, where that loss does not show
_BLOCK = 256  # panels that fit the cache
AT_NODES = np.ascontiguousarray(chebyshev.chebvander(cheb.nodes(NODES), TERMS - 1).T)


def parts_needed(q: Local, p: Local | None, edges_only: bool) -> Array:
    """Into how many parts each panel must be cut to make them short; 1 or less if it is."""
    if p is None and q.values.dtype.kind != "c":
        radians, growth = 2 * np.sqrt(q.size), 2 * np.sqrt(q.values.max(axis=1, initial=0))
    else:
        _, Q, P = _steadied(q, p)
        radians = 2 * np.sqrt(largest(Q))
        growth = np.sqrt(2 * largest(np.abs(Q) + Q.real)) + 2 * largest(P)
    return np.maximum(radians / _MOST_RADIANS, growth / (_AT_EDGES if edges_only else _MOST_GROWTH))


def build(q: Local, p: Local | None, tolerance: float) -> tuple[Array, Built]:
    """Which of these short panels have a pair that is right to the `tolerance`, and those pairs."""
    m, Q, P = _steadied(q, p)
    size, strength = q.size if p is None else largest(Q), largest(P)
    # This many steps take both remainders below rounding. Panels that need alike go together.
    steps = 8 + 2 * np.sqrt(size) + (0 if p is None else 5 + 6 * strength)
    bend, order = np.empty((2, *Q.shape), Q.dtype), steps.argsort()
    for at in (order[k : k + _BLOCK] for k in range(0, order.size, _BLOCK)):
        bend[:, at] = _picard(Q[at], None if p is None else P[at], int(steps[at[-1]]))
    flat, to_rows = bend.reshape(-1, NODES), _integrals()[2]
    rows = np.empty((len(Q), 4, TERMS), bend.dtype)
    np.matmul(bend, to_rows[:, None], out=rows.reshape(-1, 2, 2, TERMS).transpose(1, 2, 0, 3))
    rows[:, [0, 1, 3], [0, 1, 0]] += 1  # the 1 of u₁, the t of u₂, and its slope

    # What the series of u″ leave out is a change in q. With damping, the second is a change in p.
    tail = largest(flat @ cheb.to_series(NODES)[:, -2:]).reshape(2, -1)
    tail /= np.abs(rows[:, :2]).sum(axis=2).T
    radians, in_q = 2 * np.sqrt(q.size), q.error + 2 * ULP * q.size
    allowed = tolerance * q.size + 2 * q.error
    if p is None:
        tail = np.maximum(tail[0], tail[1])
        good, defects = tail <= allowed, Defects(in_q + tail, 0 * tail, radians, radians)
    else:
        rows[:, 2:] += m[:, None] * rows[:, :2]
        allowed += radians * p.error
        good = (tail[0] <= allowed) & (tail[1] <= allowed + tolerance * p.size + 2 * p.error)
        in_p = tail[1] + 2 * ULP * p.size + p.error
        phase = np.sqrt(size) + strength + np.abs(m[:, 0])
        defects = Defects(in_q + tail[0] + 2 * ULP * size, in_p, 2 * phase, radians)
    totals = (2 * m).repeat(2, axis=1).astype(rows.dtype)
    return good, take(Built(np.full(len(Q), SHORT), rows, totals, defects), good)


def _picard(q: Array, p: Array | None, steps: int) -> Array:
    """(2, panels, NODES): u₁″ and u₂″."""
    once, twice, _ = _integrals()
    bend = source = np.array([q, q * cheb.nodes(NODES) - (0 if p is None else p)])
    for _ in range(steps):
        flat = bend.reshape(-1, NODES)
        bend = (flat @ twice).reshape(source.shape)
        bend *= q
        bend += source
        if p is not None:
            bend -= p * (flat @ once).reshape(source.shape)
    return bend


def _steadied(q: Local, p: Local | None) -> tuple[Array, Array, Array]:
    """Where damping makes both solutions decay alike, y = exp(mt) u takes that out.

    Return m, (panels, 1), and the values of q and p in the equation for u.
    """
    if p is None:
        return np.zeros((len(q.values), 1)), q.values, np.zeros(1)
    mean_q, mean_p = q.series[:, :1], p.series[:, :1]
    m = np.where(np.abs(mean_q + mean_p**2 / 4) < np.abs(mean_q), -mean_p / 2, 0)
    return m, q.values - m * (m + p.values), p.values + 2 * m


@cache
def _integrals() -> tuple[Array, Array, Array]:
    """From u″ at the nodes: to u′ there, to u there, and to the two series of u and u′."""
    once = cheb.to_series(NODES) @ cheb.to_integral(NODES)
    once, twice = np.pad(once, ((0, 0), (0, 1))), once @ cheb.to_integral(NODES + 1)
    return once @ AT_NODES, twice @ AT_NODES, np.array([twice, once])
