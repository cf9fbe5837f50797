"""Two independent solutions on each panel: all that a method has to supply."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..ground import Array
from ..iteration import q2_of_square
from ..mesh import chebyshev as cheb

OSCILLATING, EXPONENTIAL, SHORT = range(3)


@dataclass(frozen=True)
class Pair(ABC):
    """Where solutions grow and decay, the first of the pair is the one that grows to the right."""

    eps: float
    Q: cheb.Piecewise  # kept so that the caller's Q is never needed again
    masses: Array  # the point mass of Q̃ at each panel's left edge, over ε²

    @abstractmethod
    def basis(self, panel: Array, x: Array, slopes: bool) -> tuple[Array, Array]:
        """Return (u, log) such that the solutions are u * exp(log).

        `log` has shape (2, points). `u` has shape (1, 2, points), or with `slopes`
        (2, 2, points), the derivatives coming second.
        """

    @abstractmethod
    def defect(self, panel: Array, x: Array) -> tuple[Array, Array]:
        """Return (δ, r) such that ε²u'' - Qu = δu + r, measured on the stored series."""

    def wavenumber(self, x: Array) -> Array:
        """Radians per unit of x, but at least one across the interval."""
        length = self.Q.edges[-1] - self.Q.edges[0]
        return np.maximum(np.sqrt(np.abs(self.Q(x))) / self.eps, 1 / length)

    def largest_defect(self) -> Array:
        """max |Q̃ - Q| on each panel, from points that are not the nodes it was built on."""
        count, n = self.Q.series.shape
        t = np.cos(np.linspace(0, np.pi, max(2 * n + 2, 2048 // count) | 1))

        def size(panel: Array, x: Array) -> Array:
            delta, rest = self.defect(panel, x)
            if rest.any():
                rest = rest / np.hypot(*self.basis(panel, x, False)[0][0])
            return np.abs(delta) + np.hypot(*rest)

        sizes = cheb.in_blocks(size, np.arange(count).repeat(t.size), self.Q.points(t).ravel())
        return sizes.reshape(count, -1).max(axis=1)


@dataclass(frozen=True)
class PanelPair(Pair):
    """The WKB pair on some panels, and two polynomials on the short ones.

    A WKB panel's rows are f, w, f' and f'', with f = √|P|/ε in radians per unit of t. The
    amplitude is 1/√f and the phase is (1 + t)(total/2 + (1 - t) w). A short panel's rows are
    the two solutions and their derivatives in t.
    """

    kind: Array
    series: Array  # (panels, 4, coefficients)
    total: Array  # the phase across each panel

    def basis(self, panel: Array, x: Array, slopes: bool) -> tuple[Array, Array]:
        t, from_left, from_right = self.Q.local(panel, x)
        rows = cheb.evaluate(self.series if slopes else self.series[:, :2], panel, t)
        u, log = rows.reshape(1 + slopes, 2, -1), np.zeros((2, x.size))
        for kind, at in self._kinds(panel):
            if kind == SHORT:
                continue
            f, w, p, q = rows[0, at].copy(), rows[1, at], from_left[at], from_right[at]
            mean = self.total[panel[at]] / 2
            phase, amplitude = p * (mean + q * w), 1 / np.sqrt(f)
            if kind == OSCILLATING:
                first, second = amplitude * np.cos(phase), amplitude * np.sin(phase)
            else:
                log[0, at], log[1, at] = q * (p * w - mean), -phase
                first = second = amplitude
            u[0, 0, at], u[0, 1, at] = first, second
            if slopes:
                drift = -0.5 * rows[2, at] / f
                u[1, 0, at] = drift * first + f * (-second if kind == OSCILLATING else first)
                u[1, 1, at] = drift * second + f * (first if kind == OSCILLATING else -second)
        if slopes:
            u[1] /= self.Q.half[panel]
        return u, log

    def defect(self, panel: Array, x: Array) -> tuple[Array, Array]:
        t, Q = self.Q.local(panel, x)[0], self.Q(x, panel)
        eps = self.eps / self.Q.half[panel]
        rows = cheb.evaluate(self.series, panel, t)
        delta, rest = np.zeros(x.size), np.zeros((2, x.size))
        for kind, at in self._kinds(panel):
            if kind == SHORT:
                used, index = np.unique(panel[at], return_inverse=True)
                curvature = cheb.evaluate(cheb.derivative(self.series[used, 2:]), index, t[at])
                rest[:, at] = eps[at] ** 2 * curvature - Q[at] * rows[:2, at]
            else:
                f, _, slope, curvature = rows[:, at]
                P = (eps[at] * f) ** 2 * (-1 if kind == OSCILLATING else 1)
                delta[at] = P - Q[at] + eps[at] ** 2 * q2_of_square(f, slope, curvature)
        return delta, rest

    def _kinds(self, panel: Array) -> Iterator[tuple[int, Any]]:
        kinds = self.kind[panel]
        for kind, count in enumerate(np.bincount(kinds).tolist()):
            if count:
                yield kind, slice(None) if count == kinds.size else np.flatnonzero(kinds == kind)


def wkb_rows(f: Array) -> tuple[Array, Array]:
    """A WKB panel's rows and total phase, from the series of f."""
    n = f.shape[1]
    rows = np.empty((len(f), 4, n))
    rows[:, 0], rows[:, 1], rows[:, 2] = f, f @ cheb.to_bulge(n), cheb.derivative(f)
    rows[:, 3] = cheb.derivative(rows[:, 2])
    return rows, f @ cheb.to_total(n)
