"""One shot at some trial energies: how far each is from a level, and the mode that it suggests.

L and R meet the left and the right condition. Write y = ρ sin θ and y′ = kρ cos θ; then Prüfer's
angle θ (Math. Ann. 95, 1926) passes a multiple of π at each zero of y. At any point, the mismatch
Δ = θ of L less θ of R grows with the energy, and it is nπ exactly at level n. So it both counts the
levels and finds them. With L and R joined there into one y, of amplitude ρ = 1 at the joint,

    dE/dΔ = ε²k / ∫ weight·y²,   and a change in Q moves the level by ∫(Q̃ - Q) y² / ∫ weight·y².

Results are (energies,). Other arrays are laid out as in `transfer`, and a subinterval is a panel.
"""

import numpy as np

from ..answer.fit import Condition, inward, matched
from ..answer.green import extent, sources
from ..answer.transfer import Transfer
from ..ground import Array
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES, Coefficients
from ..mesh.ends.truncation import Domain
from ..mesh.refine import ROUNDING
from ..problem.conditions import Boundary
from ..solver.pair import OSCILLATING, SHORT, TERMS, largest, rates
from ..solver.short import AT_NODES
from ..solver.subdivide import Subdivision


class Shot:
    """y is L and R joined, k the wavenumber at the joint, and `peak` ln of y's largest amplitude.

    With `walls`, y is good only for finding a level: see `Subdivision`.
    """

    def __init__(
        self,
        given: Coefficients,
        ends: Boundary,
        E: Array,
        walls: Array | None,
        domain: Domain | None = None,
    ) -> None:
        self.subdivision = sub = Subdivision(given, E, ROUNDING, walls, domain)
        self.T, (left, right) = Transfer(sub.pair, sub.counts), sub.conditions(ends)
        self.L, self.R = inward(self.T, _upright(left, 1), _upright(right, -1))
        self.y, self._way, self._joint, self.k = matched(self.L, self.R)
        amplitude = np.hypot(self.y.state[0], self.y.state[1] / self.k[self.T.owner])
        self.peak = np.maximum.reduceat((self.y.log + np.log(amplitude)).max(axis=0), self.T.first)
        self._short = sub.pair.kind == SHORT
        series = sub.pair.series[self._short, :2].reshape(-1, TERMS)
        self._short_pairs = (series @ AT_NODES).reshape(-1, 2, NODES)  # at the nodes

    def angle(self) -> tuple[Array, Array]:
        """Δ, as a whole number of π and a remainder of at most π/2."""
        state, (u, slope) = np.where(self._way.backward, self.L.state, self.R.state), self.T.u
        # Measured against a panel's own pair, the angle of y turns exactly as the pair winds.
        wronskian = np.abs(u[0] * slope[1] - u[1] * slope[0])
        cosine = (u * u).sum(axis=0) * state[1] - (u * slope).sum(axis=0) * state[0]
        start, end = np.arctan2(wronskian * state[0], cosine)
        turns = np.rint((start + self._winding() - end) / (2 * np.pi))
        y, dy = np.stack([self.L.state[:, *self._joint], self.R.state[:, *self._joint]], axis=1)
        left, right = np.arctan2(self.k * y, dy)
        nearest = np.rint((left - right) / np.pi)
        return 2 * np.add.reduceat(turns, self.T.first) + nearest, left - right - np.pi * nearest

    def _winding(self) -> Array:
        """(panels,): the angle through which (u₁, u₂) turns. It passes π at each zero of u₁."""
        pair, (first, second) = self.subdivision.pair, self.T.u[0][..., self._short]
        winding = np.where(pair.kind == OSCILLATING, pair.totals[:, 0], 0)
        negative = np.column_stack([first[0], self._short_pairs[:, 0], first[1]]) < 0
        zeros = np.count_nonzero(negative[:, 1:] != negative[:, :-1], axis=1)
        start, end = np.arctan2(np.where(first < 0, -second, second), np.abs(first))
        winding[self._short] = np.pi * zeros + end - start
        return winding

    def norm(self, exact: bool) -> Array:
        """∫ weight·y², over exp(2 peak); to six digits or more, or exactly."""
        sub, short = self.subdivision, self._short
        assert sub.coefficients.weight is not None
        weight, Q = sub.coefficients.weight.piecewise().trimmed(), sub.pair.Q
        density, parts = weight.series[sub.source, :1] + np.zeros(NODES), np.empty(short.size)
        if weight.series[:, 1:].any():
            x, source = Q.points(cheb.nodes(NODES)).ravel(), sub.source.repeat(NODES)
            density = cheb.in_blocks(weight, x, source).reshape(-1, NODES)
        weights = self.y.weights * np.exp(self.y.scales() - self.peak[self.T.owner])
        y = np.einsum("ip,pik->pk", weights[:, short], self._short_pairs)
        parts[short] = (density[short] * y * y) @ cheb.quadrature(NODES)
        parts[~short] = self._long_parts(~short, weights[:, ~short], density[~short], exact)
        return np.add.reduceat(parts * Q.half, self.T.first)

    def _long_parts(self, long: Array, weights: Array, density: Array, exact: bool) -> Array:
        """∫ weight·y² dt on the long panels, from y's `weights` and the weight at the nodes.

        There y = A + B, with A′ = z₁A and B′ = z₂B. By Levin's method (Math. Comp. 38, 1982),
        ∫ weight·A² is hA² at the ends, for the smooth h with h′ + 2z₁h = weight. And AB is smooth
        itself: it is a constant over z₁ - z₂.
        """
        pair, to_ends = self.subdivision.pair, cheb.to_series(NODES) @ cheb.to_ends(NODES)
        first, second = pair.series[long, 2:, :NODES].swapaxes(0, 1) @ cheb.to_values(NODES)
        u = self.T.u[0][..., long] * np.exp(self.T.log[..., long])
        waves = pair.kind[long] == OSCILLATING
        turning = (weights[0] - 1j * weights[1]) * (u[0] + 1j * u[1]) / 2
        parts = np.where(waves, [turning, turning.conj()], weights[:, None] * u)  # A, B at the ends
        z = 2 * rates(first, second, waves[:, None])
        D, inverse = cheb.to_series(NODES) @ cheb.to_jet(NODES)[1], 1 / z
        h = density * inverse
        for _ in range(2):  # an asymptotic series, which is far cheaper than collocation
            h, before = (density - h @ D) * inverse, h
        doubt = largest(h - before) * np.abs(parts).max(axis=1) ** 2
        slow = np.nonzero(exact | (doubt > 1e-6 * largest(density)))
        system = D.T + z[*slow, :, None] * np.eye(NODES)
        h[slow] = np.linalg.solve(system, density[slow[1], :, None])[..., 0]
        squares = (h @ to_ends).swapaxes(1, 2) * parts**2
        gap = np.where(waves[:, None], first, first - second)  # z₁ - z₂, but for a constant
        cross = 2 * parts[0, 0] * parts[1, 0] * (gap @ to_ends[:, 0])
        cross *= (density / gap) @ cheb.quadrature(NODES)
        return ((squares[:, 1] - squares[:, 0]).sum(axis=0) + cross).real

    def backward_shift(self) -> Array:
        """∫|Q̃ - Q| y² / ε², over exp(2 peak)."""
        defects, log = self.subdivision.defects, self.y.log - self.peak[self.T.owner]
        size = extent(self.y.state, self.T.hi - self.T.lo, defects)
        return np.add.reduceat(np.exp(sources(size, size, 2 * log, defects)), self.T.first)


def _upright(condition: Condition, inward: int) -> Condition:
    """The same condition, signed so that the solution that meets it starts out positive."""
    sign = np.where(condition.beta, -np.sign(condition.beta), inward * np.sign(condition.alpha))
    return Condition(sign * condition.alpha, sign * condition.beta, 0)
