"""The equation on each panel, and the pair of solutions that `solve` builds there.

In a panel's own variable t on [-1, 1], with h its half width, the equation is

    y″ + py′ = qy,   q = h²Q/ε²,   p = h·damping.

On a long panel each solution is exp ∫z, for a rate z that does not oscillate: see `long`. On a
short one it is a polynomial: see `short`. Given two functions u₁ and u₂, there is just one equation
u″ + (p - η)u′ = (q + δ)u that both solve exactly. `defect` finds δ and η by Cramer's rule.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES
from ..solution.green import Defects
from ..solution.pair import Pair

OSCILLATING, EXPONENTIAL, SHORT = range(3)
TERMS = NODES + 2  # y is two integrations away from the nodes


class Local(NamedTuple):
    """One coefficient, q or p, on some panels."""

    values: Array  # (panels, NODES)
    series: Array  # (panels, NODES)
    size: Array  # (panels,): the largest value
    error: Array  # (panels,): of interpolation


class Built(NamedTuple):
    """A pair on each of some panels, laid out as in `PanelPair`, and its defects in t."""

    kind: Array
    series: Array
    totals: Array
    defects: Defects


def largest(values: Array) -> Array:
    """In size, along the last axis."""
    return np.maximum.reduce(np.abs(values, order="F"), axis=-1)  # NumPy is slow along short rows


def rates(first: Array, second: Array, waves: Array) -> Array:
    """y′/y of the two exponentials on long panels, stacked: z₁ and z₂, or for waves, z₂ ± iz₁."""
    return np.where(waves, [second + 1j * first, second - 1j * first], [first, second])


@dataclass(frozen=True)
class PanelPair(Pair):
    """Each panel has four series, in its own variable t, and two totals.

    kind         the pair                       series
    EXPONENTIAL  exp ∫z₁, exp ∫z₂               w₁, w₂, z₁, z₂
    OSCILLATING  exp ∫z₂ (cos ∫z₁, sin ∫z₁)     the same
    SHORT        exp(mt) (u₁, u₂)               u₁, u₂, and their slopes with mu added

    The totals are ∫z across the panel, or 2m. ∫z is its chord plus (1 - t²) w. Every long panel
    of a complex problem is EXPONENTIAL.
    """

    kind: Array  # (panels,)
    series: Array  # (panels, 4, TERMS)
    totals: Array  # (panels, 2)

    def basis(self, panel: Array, x: Array, slopes: bool) -> tuple[Array, Array]:
        t, from_left, from_right = self.Q.local(panel, x)
        rows = cheb.evaluate(self.series if slopes else self.series[:, :2], panel, t)
        return self._combine(rows, panel, from_left, from_right)

    def at_ends(self) -> tuple[Array, Array]:
        count = self.kind.size
        rows = self.series.reshape(-1, TERMS) @ cheb.to_ends(TERMS)
        rows = rows.reshape(count, 4, 2).transpose(1, 2, 0).reshape(4, -1)
        end, panel = np.divmod(np.arange(2 * count), count)
        return self._combine(rows, panel, 2.0 * end, 2.0 - 2 * end)

    def _combine(
        self, rows: Array, panel: Array, from_left: Array, from_right: Array
    ) -> tuple[Array, Array]:
        """`basis`, from the sums (2 or 4, points) of the series, and from 1 + t and 1 - t."""
        u = rows.reshape(len(rows) // 2, 2, panel.size)
        from_start = np.where(self._starts_right.take(panel, axis=1), -from_right, from_left)
        exponent = from_start * self._means.take(panel, axis=1)
        for kind, at in self._kinds(panel):
            if kind == SHORT:
                continue
            exponent[:, at] += from_left[at] * from_right[at] * u[0][:, at]
            if kind == EXPONENTIAL:
                u[0][:, at] = 1
                continue
            phase = exponent[0, at]
            cos, sin = np.cos(phase), np.sin(phase)
            u[0, 0, at] = cos
            u[0, 1, at] = sin
            exponent[0, at] = exponent[1, at]  # both have the one amplitude
            if len(u) > 1:
                f, drift = u[1][:, at]
                u[1][:, at] = drift * cos - f * sin, drift * sin + f * cos
        if len(u) > 1:
            u[1] /= self.Q.half[panel]
        if exponent.dtype.kind == "c":
            return u * np.exp(1j * exponent.imag), exponent.real.copy()
        return u, exponent

    @cached_property
    def _means(self) -> Array:
        return np.ascontiguousarray(self.totals.T / 2)

    @cached_property
    def _starts_right(self) -> Array:
        """(2, panels). An exponent starts at the end where it is largest, to be accurate there."""
        right = self._means.real > 0
        right[0] &= self.kind != OSCILLATING
        return right

    def defect(self, panel: Array, x: Array) -> tuple[Array, Array]:
        t, _, _ = self.Q.local(panel, x)
        half = self.Q.half[panel]
        q = self.Q(x, panel) * (half / self.eps) ** 2
        p = 0 if self.damping is None else self.damping(x, panel) * half
        used, index = np.unique(panel, return_inverse=True)
        u, slope = cheb.evaluate(self.series, panel, t).reshape(2, 2, x.size)
        bend = cheb.evaluate(cheb.derivative(self.series[used, 2:]), index, t)
        kind = self.kind[panel]
        if (waves := kind == OSCILLATING).any():
            slope = rates(slope[0], slope[1], waves)
            bend = rates(bend[0], bend[1], waves)
        short = kind == SHORT
        u = np.where(short, u, 1)
        rate = np.where(short, self._means[:, panel], slope)  # of the exponential factor: m or z
        residual = bend + (rate + p) * slope - q * u
        wronskian = u[0] * slope[1] - u[1] * slope[0]
        delta = (residual[0] * slope[1] - residual[1] * slope[0]) / wronskian
        eta = (u[0] * residual[1] - u[1] * residual[0]) / wronskian
        if self.series.dtype.kind != "c":
            delta, eta = delta.real, eta.real
        return delta * (self.eps / half) ** 2, eta * (self.eps / half) * self.eps

    def _kinds(self, panel: Array) -> Iterator[tuple[int, Any]]:
        """Each kind of panel that occurs, and the points that are on one."""
        kinds = self.kind[panel]
        for kind, count in enumerate(np.bincount(kinds).tolist()):
            if count:
                yield kind, slice(None) if count == kinds.size else np.flatnonzero(kinds == kind)
