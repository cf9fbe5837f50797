"""Meeting the conditions, and with them finding the Green's function.

An initial value problem is propagated outward from x0. A boundary value problem is never shot
across. With conditions B₀y = v₀ and B₁y = v₁, let L and R solve B₀L = 0 and B₁R = 0. Then

    y = v₀ R/B₀R + v₁ L/B₁L,   and   ε²G(x, ξ) = L(min) R(max)/W(ξ),   W = LR′ - L′R.

Each is propagated away from its own end. That is the direction in which it dominates, so barriers
lose no accuracy. By Abel's identity W is a constant times exp(-∫p).

Arrays are (problems,), unless they are laid out as in `transfer`.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import WKBError
from ..ground import Array
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES
from ..problem.conditions import Initial
from .pair import Pair
from .transfer import PrefixSum, ScaledSolution, Transfer, propagate


class Condition(NamedTuple):
    """alpha*y + beta*y′ = value, at an end of the domain. Each may be an array over problems."""

    alpha: Any
    beta: Any
    value: Any


def closing(given: Any, rate: Any) -> Condition:
    """y′ = rate·y at an end that has such a rate; or else the `Robin` that was given."""
    return Condition(*given._parts()) if rate is None else Condition(-rate, 1, 0)


class Term(NamedTuple):
    """A term f(x) g(ξ) / W(ξ) of ε²G, where W = sign * exp(log - ∫p).

    It holds for ξ between x and `base`, when x is on the given side (±1) of `base`.
    """

    f: ScaledSolution
    g: ScaledSolution
    sign: Array
    log: Array
    base: float
    side: int
    way: PrefixSum  # outward from the base


class Fit(NamedTuple):
    y: ScaledSolution
    probe: ScaledSolution  # y, or where y is zero, a solution whose sensitivity stands in for y's
    green: list[Term]  # in pairs: the second of each has the first's f and g swapped
    damped: Array | None  # (2, subintervals): ∫p, from where the logarithms are anchored
    initial: bool = False

    @property
    def transfer(self) -> Transfer:
        return self.y.transfer


def fit(pair: Pair, counts: list[int], conditions: Initial | Sequence[Condition]) -> Fit:
    """Fit each of several problems, which have so many of the pair's panels each."""
    if isinstance(conditions, Initial):
        return _fit_initial(Transfer(pair, counts, conditions.x0), *conditions)
    return _fit_boundary(Transfer(pair, counts), *conditions)


def inward(T: Transfer, left: Condition, right: Condition) -> tuple[ScaledSolution, ScaledSolution]:
    """L and R."""
    L = propagate(T, *_direction(T, -left.beta, left.alpha)[1:], T.from_left)
    return L, propagate(T, *_direction(T, -right.beta, right.alpha)[1:], T.from_right)


def sine(L: ScaledSolution, R: ScaledSolution, k: Array) -> Array:
    """(2, subintervals): of the angle between (kL, L′) and (kR, R′), at the ends of each."""
    (a, b), (c, d) = L.state, R.state
    return np.abs(a * d - b * c) / (np.hypot(abs(a), abs(b) / k) * np.hypot(abs(c) * k, abs(d)))


def matched(L: ScaledSolution, R: ScaledSolution) -> tuple[ScaledSolution, PrefixSum, Any, Array]:
    """Join L to R at the edge where they are most nearly parallel, and so nearly make a mode.

    Return that, with amplitude 1 there; the way outward from there; the edge, as (which end,
    of which subinterval); and the wavenumber there.
    """
    T, Q, eps = L.transfer, L.transfer.pair.Q, L.transfer.pair.eps
    value, slope = np.arange(Q.series.shape[1]) ** [[0], [2]] @ Q.series.T  # at t = 1
    # At a turning point the slope of Q sets the scale, unless the panel is narrower than that.
    size = np.maximum(abs(value), np.minimum((eps * abs(slope) / Q.half) ** (2 / 3), abs(slope)))
    k = np.maximum(np.sqrt(size) / eps, 1 / T.length)
    angle = sine(L, R, k)
    angle += (value.real > 0) & (angle > 0.1)  # in a barrier, a wide angle says nothing
    # Every edge is the right end of a subinterval but the first, where a surface state may live.
    sub = np.lexsort((angle[1], T.owner))[T.first]
    at_first = angle[0, T.first] < angle[1, sub]
    end, sub = np.where(at_first, 0, 1), np.where(at_first, T.first, sub)
    way, k = T.outward((sub + end - T.first).tolist()), k[sub]
    (a, b), (c, d) = L.state[:, end, sub], R.state[:, end, sub]
    turn = np.where((a * c.conj() + b * d.conj() / k**2).real < 0, -1, 1)
    L = L.anchored(way).scaled(-np.log(np.hypot(abs(a), abs(b) / k)))
    R = R.anchored(way).times(turn / np.hypot(abs(c), abs(d) / k))
    return L.spliced(R, way.backward), way, (end, sub), k


def _fit_boundary(T: Transfer, left: Condition, right: Condition) -> Fit:
    L, R = inward(T, left, right)
    L_at_right = right.alpha * L.state[0, 1, T.last] + right.beta * L.state[1, 1, T.last]
    R_at_left = left.alpha * R.state[0, 0, T.first] + left.beta * R.state[1, 0, T.first]
    if np.count_nonzero((L_at_right == 0) | (R_at_left == 0)):
        raise WKBError(
            "These boundary conditions are at an eigenvalue: there is no unique solution. "
            "Change eps, the interval or a condition, or give initial values."
        )
    # Logarithms are anchored where y lives: at an end that drives it.
    if np.count_nonzero(left.value):
        anchor, edge = T.from_left, (0, T.first)
        stand_in = R = R.anchored(anchor)
        y = R.times(left.value / R_at_left)
        if np.count_nonzero(right.value):
            y = y.plus(L.anchored(T.from_right).times(right.value / L_at_right))
    elif np.count_nonzero(right.value):
        anchor, edge = T.from_right, (1, T.last)
        stand_in = L = L.anchored(anchor)
        y = L.times(right.value / L_at_right)
    else:
        stand_in, anchor, edge, k = matched(L, R)
        L, R, y = L.anchored(anchor), R.anchored(anchor), stand_in.times(np.zeros_like(k))
    driven = np.logical_or(left.value, right.value) | np.zeros(T.first.size, bool)
    probe, W = y if driven.all() else y.spliced(stand_in, driven[T.owner]), _wronskian(L, R, *edge)
    green = [Term(R, L, *W, -np.inf, 1, T.from_left), Term(L, R, *W, np.inf, -1, T.from_right)]
    return Fit(y, probe, green, _damped(T, anchor))


def _fit_initial(T: Transfer, x0: float, y0: Any, dy0: Any) -> Fit:
    """Here ε²G = ±(v(x) y(ξ) - y(x) v(ξ))/W for ξ between x0 and x, with any other solution v."""
    pair, before = T.pair, np.add.reduceat(T.hi <= x0, T.first, dtype=int).tolist()
    if T.masses is not None and before != T.counts:
        dy0 = dy0 - T.masses[before] * y0  # at a kink, the caller's y′ is that on its right
    (size, y0, dy0), way = _direction(T, y0, dy0), T.outward(before)
    y, damped, green = propagate(T, y0, dy0, way), _damped(T, way), []
    for side, end, sub in ((1, 1, T.last), (-1, 0, T.first)):
        if before[0] == end * T.counts[0]:  # x0 is at this end
            continue
        # Started across y at the far end, v is never swamped by y on the way back.
        k = np.sqrt(np.abs(pair.Q.series[T.panel[sub], 0])) / pair.eps
        k = np.maximum(k, 1 / T.length[sub])
        value, slope = y.state[:, end, sub].conj()
        v = propagate(T, -slope / k, value * k, T.from_right if end else T.from_left)
        sign, log = _wronskian(y, v, end, sub)
        if damped is not None:
            log = log + damped[end, sub].real
            sign = sign * np.exp(1j * damped[end, sub].imag) if np.iscomplexobj(damped) else sign
        green.append(Term(v, y, side * sign, log, x0, side, way))
        green.append(Term(y, v, -side * sign, log, x0, side, way))
    probe = y.scaled(np.log(size + (size == 0)))
    return Fit(probe if size.all() else y.times(size), probe, green, damped, True)


def _direction(T: Transfer, y: Any, dy: Any) -> tuple[Array, Array, Array]:
    """Split (y, y′) into a size and a direction of moderate size; zero gets any direction."""
    size = np.maximum(abs(y), abs(dy)) + np.zeros(T.first.size)
    is_zero = size == 0
    return size, (y + is_zero) / (size + is_zero), dy / (size + is_zero)


def _wronskian(u: ScaledSolution, v: ScaledSolution, end: int, sub: Array) -> tuple[Array, Array]:
    """Its sign and its logarithm, at this end of one subinterval of each problem."""
    (a, b), (c, d) = u.state[:, end, sub], v.state[:, end, sub]
    value = a * d - b * c
    return np.sign(value), np.log(np.abs(value)) + u.log[end, sub] + v.log[end, sub]


def _damped(T: Transfer, anchor: PrefixSum) -> Array | None:
    p = T.pair.damping
    return None if p is None else anchor.integrate(p.series @ cheb.to_total(NODES) * p.half)
