"""Meeting the conditions, and with them finding the Green's function.

An initial value problem is propagated outward from x0. A boundary value problem is never shot
across. With conditions B₀y = v₀ and B₁y = v₁, let L and R solve B₀L = 0 and B₁R = 0. Then

    y = v₀ R/B₀R + v₁ L/B₁L,   and   ε²G(x, ξ) = L(min) R(max)/W(ξ),   W = LR′ - L′R.

Each is propagated away from its own end. That is the direction in which it dominates, so barriers
lose no accuracy. By Abel's identity W is a constant times exp(-∫p) (DLMF §1.13).

Arrays are (problems,), unless they are laid out as in `transfer`.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import WKBError
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES
from ..problem.conditions import Initial
from .pair import Pair
from .prefix import PrefixSum
from .transfer import ScaledSolution, Transfer, propagate

_WIDE = 0.1  # the sine of an angle between L and R that is too wide for a mode
_FAR = 10  # a wave this many times longer than the distance to where Q acts is a straight line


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


class Edge(NamedTuple):
    """One edge of each problem."""

    end: Any  # 0 for the left end of the subinterval, and 1 for the right
    sub: Array


class Match(NamedTuple):
    """L and R, joined at the matching point, which is one edge of each problem."""

    y: ScaledSolution  # with amplitude 1 there
    way: PrefixSum  # outward from there
    edge: Edge
    k: Array  # the wavenumber there


def fit(pair: Pair, counts: list[int], conditions: Initial | Sequence[Condition]) -> Fit:
    """Fit each of several problems, which have so many of the pair's panels each."""
    if isinstance(conditions, Initial):
        return _fit_initial(Transfer(pair, counts, conditions.x0), *conditions)
    return _fit_boundary(Transfer(pair, counts), *conditions)


def inward(T: Transfer, left: Condition, right: Condition) -> tuple[ScaledSolution, ScaledSolution]:
    """L and R."""

    def meeting(condition: Condition, way: PrefixSum) -> ScaledSolution:
        _, y, dy = _direction(T, -condition.beta, condition.alpha)
        return propagate(T, y, dy, way)

    return meeting(left, T.from_left), meeting(right, T.from_right)


def sine(L: ScaledSolution, R: ScaledSolution, k: Array) -> Array:
    """(2, subintervals): of the angle between (kL, L′) and (kR, R′), at the ends of each."""
    u, du = L.state
    v, dv = R.state
    lengths = _amplitude(u, du, k) * np.hypot(abs(v) * k, abs(dv))
    return np.abs(u * dv - du * v) / lengths


def matched(L: ScaledSolution, R: ScaledSolution) -> Match:
    """Join L to R at the edge where they are most nearly parallel, and so nearly make a mode."""
    T = L.transfer
    wavenumbers, in_barrier = _at_right_ends(T)
    angle = sine(L, R, wavenumbers)
    # In a barrier a wide angle says nothing. If all are such, take the edge where Q is least.
    angle = np.where(in_barrier & (angle > _WIDE), 2 + wavenumbers.argsort().argsort(), angle)
    end, sub = edge = _least(T, angle)
    way = T.outward((sub + end - T.first).tolist())
    k = wavenumbers[sub]

    u, du = L.state[:, end, sub]
    v, dv = R.state[:, end, sub]
    overlap = u * v.conj() + du * dv.conj() / k**2
    turn = np.where(overlap.real < 0, -1, 1)
    left = L.anchored(way).scaled(-np.log(_amplitude(u, du, k)))
    right = R.anchored(way).times(turn / _amplitude(v, dv, k))
    return Match(left.spliced(right, way.backward), way, edge, k)


def _amplitude(y: Array, dy: Array, k: Array) -> Array:
    return np.hypot(abs(y), abs(dy) / k)


def _at_right_ends(T: Transfer) -> tuple[Array, Array]:
    """A wavenumber for the right end of each subinterval, and whether Q > 0 there."""
    Q, eps = T.pair.Q, T.pair.eps
    degrees = np.arange(Q.series.shape[1])
    value, slope = degrees ** [[0], [2]] @ Q.series.T  # Tₖ(1) = 1, and T′ₖ(1) = k²
    # At a turning point the slope of Q sets the scale, unless the panel is narrower than that.
    airy_scale = (eps * abs(slope) / Q.half) ** (2 / 3)
    size = np.maximum(abs(value), np.minimum(airy_scale, abs(slope)))
    k = np.sqrt(size) / eps
    # Where Q has faded, y is a straight line, whose scale is the distance to where Q acts. With a
    # far smaller k, any two such lines would look parallel.
    strongest = np.lexsort((k, T.owner))[T.last][T.owner]
    distance = np.abs(T.hi - T.hi[strongest]) + 1 / (k[strongest] + 1e-300)
    return np.maximum(k, 1 / np.minimum(_FAR * distance, T.length)), value.real > 0


def _least(T: Transfer, angle: Array) -> Edge:
    """The edge of each problem at which this (2, subintervals) is least."""
    # Every edge is the right end of a subinterval but the first, where a surface state may live.
    at_left, at_right = angle
    sub = np.lexsort((at_right, T.owner))[T.first]
    is_first = at_left[T.first] < at_right[sub]
    return Edge(np.where(is_first, 0, 1), np.where(is_first, T.first, sub))


def _fit_boundary(T: Transfer, left: Condition, right: Condition) -> Fit:
    L, R = inward(T, left, right)
    left_end, right_end = Edge(0, T.first), Edge(1, T.last)
    L_at_right, R_at_left = _applied(right, L, right_end), _applied(left, R, left_end)
    if np.count_nonzero((L_at_right == 0) | (R_at_left == 0)):
        raise WKBError(
            "These boundary conditions are at an eigenvalue: there is no unique solution. "
            "To find eigenvalues and their modes, use wkb.eigenvalues."
        )
    # Logarithms are anchored where y lives: at an end that drives it.
    if np.count_nonzero(left.value):
        anchor = T.from_left
        edge = left_end
        stand_in = R = R.anchored(anchor)
        y = R.times(left.value / R_at_left)
        if np.count_nonzero(right.value):
            y = y.plus(L.anchored(T.from_right).times(right.value / L_at_right))
    elif np.count_nonzero(right.value):
        anchor = T.from_right
        edge = right_end
        stand_in = L = L.anchored(anchor)
        y = L.times(right.value / L_at_right)
    else:
        stand_in, anchor, edge, _ = matched(L, R)
        L, R = L.anchored(anchor), R.anchored(anchor)
        y = stand_in.times(np.zeros(T.first.size))
    driven = np.logical_or(left.value, right.value) | np.zeros(T.first.size, bool)
    probe = y if driven.all() else y.spliced(stand_in, driven[T.owner])
    sign, log = _wronskian(L, R, edge)
    xi_on_the_left = Term(R, L, sign, log, -np.inf, 1, T.from_left)
    xi_on_the_right = Term(L, R, sign, log, np.inf, -1, T.from_right)
    return Fit(y, probe, [xi_on_the_left, xi_on_the_right], _damped(T, anchor))


def _fit_initial(T: Transfer, x0: float, y0: Any, dy0: Any) -> Fit:
    """Here ε²G = ±(v(x) y(ξ) - y(x) v(ξ))/W for ξ between x0 and x, with any other solution v."""
    before = np.add.reduceat(T.hi <= x0, T.first, dtype=int).tolist()  # subintervals left of x0
    if T.masses is not None and before != T.counts:
        dy0 = dy0 - T.masses[before] * y0  # at a kink, the caller's y′ is that on its right
    size, value, slope = _direction(T, y0, dy0)
    way = T.outward(before)
    y = propagate(T, value, slope, way)
    damped = _damped(T, way)

    green = []
    for side, far in ((1, Edge(1, T.last)), (-1, Edge(0, T.first))):
        if before[0] == far.end * T.counts[0]:  # x0 is at this end
            continue
        v = _across(y, far)
        sign, log = _wronskian(y, v, far)
        if damped is not None:
            log = log + damped[far].real
        if damped is not None and np.iscomplexobj(damped):
            sign = sign * np.exp(1j * damped[far].imag)
        green.append(Term(v, y, side * sign, log, x0, side, way))
        green.append(Term(y, v, -side * sign, log, x0, side, way))
    probe = y.scaled(np.log(size + (size == 0)))
    return Fit(probe if size.all() else y.times(size), probe, green, damped, initial=True)


def _across(y: ScaledSolution, far: Edge) -> ScaledSolution:
    """A solution that starts at right angles to y at a far end: y never swamps it on the way."""
    T = y.transfer
    mean_Q = T.pair.Q.series[T.panel[far.sub], 0]
    k = np.sqrt(np.abs(mean_Q)) / T.pair.eps
    k = np.maximum(k, 1 / T.length[far.sub])
    value, slope = y.state[:, *far].conj()
    return propagate(T, -slope / k, value * k, T.from_right if far.end else T.from_left)


def _direction(T: Transfer, y: Any, dy: Any) -> tuple[Array, Array, Array]:
    """Split (y, y′) into a size and a direction of moderate size; zero gets any direction."""
    size = np.maximum(abs(y), abs(dy)) + np.zeros(T.first.size)
    is_zero = size == 0
    divisor = size + is_zero
    return size, (y + is_zero) / divisor, dy / divisor


def _applied(condition: Condition, y: ScaledSolution, edge: Edge) -> Array:
    """alpha*y + beta*y′, without the scale of y."""
    value, slope = y.state[:, *edge]
    return condition.alpha * value + condition.beta * slope


def _wronskian(first: ScaledSolution, second: ScaledSolution, edge: Edge) -> tuple[Array, Array]:
    """Its sign and its logarithm."""
    u, du = first.state[:, *edge]
    v, dv = second.state[:, *edge]
    W = u * dv - du * v
    return np.sign(W), np.log(np.abs(W)) + first.log[edge] + second.log[edge]


def _damped(T: Transfer, anchor: PrefixSum) -> Array | None:
    """(2, subintervals): ∫p from the anchor."""
    p = T.pair.damping
    return None if p is None else anchor.integrate(p.series @ cheb.to_total(NODES) * p.half)
