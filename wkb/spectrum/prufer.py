"""One shot at some trial energies: how far each is from a level, and the mode that it suggests.

L and R meet the left and the right condition. Write y = ρ sin θ and y′ = kρ cos θ; then Prüfer's
angle θ (Math. Ann. 95, 1926) passes a multiple of π at each zero of y. At any point, the mismatch
Δ = θ of L less θ of R grows with the energy, and it is nπ exactly at level n. So it both counts the
levels and finds them. Join L and R into one y, with ρ = 1 at the matching point. Then

    dE/dΔ = ε²k / ∫ weight·y²,   and a change in Q moves the level by ∫(Q̃ - Q) y² / ∫ weight·y².

Results are (energies,). Other arrays are laid out as in `transfer`, and a subinterval is a panel.
"""

import numpy as np

from ..arrays import Array
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES, Coefficients
from ..mesh.ends.truncation import Domain
from ..mesh.refine import ROUNDING
from ..problem.conditions import Boundary
from ..solution.fit import Condition, inward, matched
from ..solution.green import extent, sources
from ..solution.transfer import Transfer
from ..solver.pair import OSCILLATING, SHORT, TERMS, largest, rates
from ..solver.short import AT_NODES
from ..solver.subdivide import Subdivision

_LEVIN_TERMS = 2  # of the asymptotic series for h, after the first
_SIX_DIGITS = 1e-6  # of the density, where y is at its peak: enough for Newton's method


class Shot:
    """y is L and R joined, k the wavenumber where they match, and `peak` ln of y's top amplitude.

    With `stopping_points`, y serves only to find a level. For them and `domain`, see `Subdivision`.
    """

    def __init__(
        self,
        given: Coefficients,
        ends: Boundary,
        E: Array,
        stopping_points: Array | None = None,
        domain: Domain | None = None,
    ) -> None:
        self.subdivision = Subdivision(given, E, ROUNDING, stopping_points, domain)
        pair = self.subdivision.pair
        self.T = T = Transfer(pair, self.subdivision.counts)
        left, right = self.subdivision.conditions(ends)
        self.L, self.R = inward(T, _upright(left, 1), _upright(right, -1))
        self._match = matched(self.L, self.R)
        self.y, self.k = self._match.y, self._match.k

        value, slope = self.y.state
        amplitude = np.hypot(value, slope / self.k[T.owner])
        log_amplitude = self.y.log + np.log(amplitude)
        self.peak = np.maximum.reduceat(log_amplitude.max(axis=0), T.first)

        self._short = pair.kind == SHORT
        series = pair.series[self._short, :2].reshape(-1, TERMS)
        self._short_pairs = (series @ AT_NODES).reshape(-1, 2, NODES)  # at the nodes

    def angle(self) -> tuple[Array, Array]:
        """Δ, as a whole number of π and a remainder of at most π/2."""
        end, panel = self._match.edge
        L, dL = self.L.state[:, end, panel]
        R, dR = self.R.state[:, end, panel]
        mismatch = np.arctan2(self.k * L, dL) - np.arctan2(self.k * R, dR)  # but for whole turns
        nearest = np.rint(mismatch / np.pi)
        turns = np.add.reduceat(self._whole_turns(), self.T.first)
        return 2 * turns + nearest, mismatch - np.pi * nearest

    def _whole_turns(self) -> Array:
        """(panels,): the multiples of 2π by which θ rises, beyond what its ends show.

        Seen from a panel's own pair, y = w·(u₁, u₂) has the angle between the fixed vector w and
        (u₁, u₂), plus a right angle. So that turns exactly as the pair winds. It has the sign of y
        for the sign of its sine, as θ has: so the two pass each multiple of π together, and
        whole turns that are counted with the one hold for the other, from panel to panel.
        """
        y, dy = np.where(self._match.way.backward, self.L.state, self.R.state)
        u, du = self.T.u
        wronskian = np.abs(u[0] * du[1] - u[1] * du[0])
        across = (u * u).sum(axis=0) * dy - (u * du).sum(axis=0) * y  # (u₁, u₂) × w, times that
        at_left, at_right = np.arctan2(wronskian * y, across)
        return np.rint((at_left + self._winding() - at_right) / (2 * np.pi))

    def _winding(self) -> Array:
        """(panels,): the angle through which (u₁, u₂) turns. It passes π at each zero of u₁."""
        pair = self.subdivision.pair
        winding = np.where(pair.kind == OSCILLATING, pair.totals[:, 0], 0)

        u1, u2 = self.T.u[0][..., self._short]  # at the ends of the short panels
        negative = np.column_stack([u1[0], self._short_pairs[:, 0], u1[1]]) < 0
        zeros = np.count_nonzero(negative[:, 1:] != negative[:, :-1], axis=1)
        at_left, at_right = np.arctan2(np.where(u1 < 0, -u2, u2), np.abs(u1))
        winding[self._short] = np.pi * zeros + at_right - at_left
        return winding

    def norm(self, exact: bool) -> Array:
        """∫ weight·y², over exp(2 peak); to about six digits, or exactly."""
        short = self._short
        long = ~self._short
        density = self._density()
        amounts = self.y.amounts * np.exp(self.y.scales() - self.peak[self.T.owner])
        y = np.einsum("ip,pik->pk", amounts[:, short], self._short_pairs)
        parts = np.empty(short.size)
        parts[short] = (density[short] * y * y) @ cheb.quadrature(NODES)
        parts[long] = self._long_parts(long, amounts[:, long], density[long], exact)
        return np.add.reduceat(parts * self.subdivision.pair.Q.half, self.T.first)

    def _density(self) -> Array:
        """(panels, NODES): the problem's weight at the nodes."""
        sub = self.subdivision
        assert sub.coefficients.weight is not None
        weight = sub.coefficients.weight.piecewise().trimmed()
        if not weight.series[:, 1:].any():
            return weight.series[sub.source, :1] + np.zeros(NODES)
        x = sub.pair.Q.points(cheb.nodes(NODES)).ravel()
        return cheb.in_blocks(weight, x, sub.source.repeat(NODES)).reshape(-1, NODES)

    def _long_parts(self, long: Array, amounts: Array, density: Array, exact: bool) -> Array:
        """∫ density·y² dt on the long panels.

        There y = A + B, with A′ = z₁A and B′ = z₂B. So ∫ density·A² is hA² at the ends, with the
        h of `_levin`. And AB is smooth itself: it is a constant over z₁ - z₂.
        """
        pair = self.subdivision.pair
        waves = pair.kind[long] == OSCILLATING
        to_ends = cheb.to_series(NODES) @ cheb.to_ends(NODES)
        rate_series = pair.series[long, 2:, :NODES].swapaxes(0, 1)
        first, second = rate_series @ cheb.to_values(NODES)

        u = self.T.u[0][..., long] * np.exp(self.T.log[..., long])
        wave = (amounts[0] - 1j * amounts[1]) * (u[0] + 1j * u[1]) / 2
        both = np.where(waves, [wave, wave.conj()], amounts[:, None] * u)  # A and B at the ends
        A, B = both

        z = rates(first, second, waves[:, None])
        h = _levin(2 * z, density, np.abs(both).max(axis=1) ** 2, exact)
        primitives = (h @ to_ends).swapaxes(1, 2) * both**2
        squares = (primitives[:, 1] - primitives[:, 0]).sum(axis=0)

        apart = np.where(waves[:, None], first, first - second)  # z₁ - z₂, but for a constant
        cross = 2 * A[0] * B[0] * (apart @ to_ends[:, 0])
        cross *= (density / apart) @ cheb.quadrature(NODES)
        return (squares + cross).real

    def backward_shift(self) -> Array:
        """∫|Q̃ - Q| y² / ε², over exp(2 peak)."""
        defects = self.subdivision.defects
        log = self.y.log - self.peak[self.T.owner]
        size = extent(self.y.state, self.T.hi - self.T.lo, defects)
        on_each = np.exp(sources(size, size, 2 * log, defects))
        return np.add.reduceat(on_each, self.T.first)


def _levin(rate: Array, density: Array, size: Array, exact: bool) -> Array:
    """The smooth h with h′ + rate·h = density, as in Levin's method (Math. Comp. 38, 1982).

    It and the rate are (2, panels, NODES), and h will multiply something of this `size`. An
    asymptotic series is far cheaper than collocation, so that is tried first.
    """
    to_slopes = cheb.to_series(NODES) @ cheb.to_jet(NODES)[1]
    inverse = 1 / rate
    h = density * inverse
    for _ in range(_LEVIN_TERMS):
        before = h
        h = (density - h @ to_slopes) * inverse
    error = largest(h - before) * size
    which, panel = np.nonzero(exact | (error > _SIX_DIGITS * largest(density)))
    system = to_slopes.T + rate[which, panel, :, None] * np.eye(NODES)
    h[which, panel] = np.linalg.solve(system, density[panel, :, None])[..., 0]
    return h


def _upright(condition: Condition, direction: int) -> Condition:
    """The same condition, signed so that the solution that meets it sets off positive."""
    alpha, beta, _ = condition
    sign = np.where(beta, -np.sign(beta), direction * np.sign(alpha))
    return Condition(sign * alpha, sign * beta, 0)
