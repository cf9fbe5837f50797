"""Before the formula of `approximate` or `langer`: find a few wide panels to work on."""

from functools import partial

import numpy as np

from ..arrays import ULP, Array
from ..errors import WKBError, place
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import RANGE
from ..mesh.ends.truncation import (
    NO_ENERGY,
    find_domain,
    open_ends,
)
from ..mesh.refine import EVENLY, KEEP, Refinement
from ..mesh.sample import Panels, sample_points
from ..mesh.zeros import find_zeros
from ..mesh.zoom import singular_exponents
from ..problem.conditions import Outgoing
from ..problem.pose import Problem, with_cuts
from ..problem.potential import Potential
from .diagnosis import refuse_fading

WIDE_NODES = 256  # on each panel: these are far wider than those of `solve`, which have 32 nodes
_DEGREE = 144  # of √Q on a panel
_DEGREE_TO_ITERATE = 48  # differentiation amplifies rounding by the fourth power of the degree
_LEAST_PHASE = 1e-9  # in radians; with less, the two solutions can hardly be told apart
_SLIVER, _SLIVER_AT_ZERO = 1e-12, 1e-30  # of x, and of the interval: too narrow to split again
_BESIDE = 1e-13  # of the interval: where to look beside a landmark, since Q may jump at it
_FEW_EDGES = 100  # so few are all tested for cusps; of more, only those that the mesh added
_MARGIN = 0.05  # of error in a measured exponent
_CLOSE = 1e-14  # of the interval. Q vanishes at a cusp if, this close to it,
_FARTHER, _SHRUNK = 1e6, 0.2  # it has shrunk so much from so many times as far


class TurningPoint(Exception):
    """Q vanishes at `args[0]`. Each method refuses that in its own words."""


class Layout:
    """The domain [a, b] to work on; and after `resolve`, its `panels` and the `cusps` of Q.

    The only open end that a formula here can take is a decay.
    """

    def __init__(self, problem: Problem) -> None:
        problem, ends = open_ends(problem)
        self.problem = problem
        self.domain = find_domain(problem.interval, ends, NO_ENERGY)
        self._edges = self.domain.edges
        self.a, self.b = self._edges[[0, -1]]
        self.truncations = self.domain.truncate(NO_ENERGY)
        for side, truncation in enumerate(self.truncations):
            x = problem.interval[side]
            if truncation is None and isinstance(problem.conditions[side], Outgoing):
                raise WKBError("This method does not take wkb.Outgoing(). Use wkb.solve.")
            if truncation and truncation.end.is_pole:
                raise WKBError(
                    f"Q has a pole at the end x = {x:g}, where the formula fails. Use wkb.solve."
                )
            if truncation and truncation.oscillates.any():
                raise WKBError(
                    f"y oscillates toward x = {x}, and this method takes an infinite end only "
                    "where y decays. Use wkb.solve."
                )

    def resolve(self, iterations: int, zero: float | None = None) -> None:
        """Split at the singularities of Q, and otherwise only as far as √|Q| needs.

        With a `zero`, Q/(x - zero) takes the place of Q.
        """
        try:
            self._resolve(iterations, zero)
        except (WKBError, TurningPoint):
            self.problem.refuse_singular_end()
            refuse_fading(self.problem.Q, (self.a, self.b))
            raise

    def _resolve(self, iterations: int, zero: float | None) -> None:
        problem = self.problem
        degree = _DEGREE_TO_ITERATE if iterations else _DEGREE
        verdict = partial(_verdict, problem.Q, zero, degree, self.b - self.a)
        refine = Refinement(problem.Q, WIDE_NODES, 2, verdict)
        edges = with_cuts(self._edges[[0, -1]], problem.breakpoints_and_knots)
        panels = refine(edges)
        if (missed := self._missed_landmarks(panels)).size:
            panels = refine(with_cuts(edges, missed))
        # Toward a zero, the panels shrink to slivers without becoming even.
        _, values = _reduced(panels, zero)
        if (vanishing := ~_even(values)).any():
            raise TurningPoint(panels.lo[vanishing][0])
        if np.sqrt(panels.size) @ panels.width < _LEAST_PHASE * problem.eps:
            raise WKBError(
                f"eps = {problem.eps:g} is far too large for an asymptotic formula: the whole "
                "phase ∫√|Q| dx/eps is under 1e-9 radians. Use wkb.solve."
            )
        self.cusps = _cusps(problem.Q, panels, edges, 2 * iterations + 2, zero)
        self.panels = panels._replace(series=cheb.chop(panels.series, panels.size[:, None]))

    def _missed_landmarks(self, panels: Panels) -> Array:
        """Landmarks that hide a narrow feature. Cutting at the others would only cost accuracy."""
        points = np.append(self.problem.landmarks, self._edges)
        points = points[(self.a < points) & (points < self.b)]
        if not points.size:
            return points
        x = sample_points(points, np.full_like(points, self.b), np.array([_BESIDE]))[:, 0]
        series = panels.piecewise()
        expected = RANGE * (panels.error + ULP * panels.size)[series.locate(x)]
        return points[np.abs(self.problem.Q(x) - series(x)) > expected]


def _reduced(panels: Panels, zero: float | None) -> tuple[Array, Array]:
    """The nodes, and Q there: over x - zero, if there is a zero."""
    x = panels.nodes()
    if zero is None:
        return x, panels.values
    return x, panels.values / np.where(x == zero, np.inf, x - zero)


def _even(values: Array) -> Array:
    """Whether each row keeps so nearly one size that its series is accurate all over."""
    sizes = np.abs(values)
    return sizes.max(axis=1) < RANGE * sizes.min(axis=1)


def _verdict(Q: Potential, zero: float | None, degree: int, length: float, panels: Panels) -> Array:
    """Keep a panel if a series of this degree holds the root of Q. Refuse a change of sign."""
    x, values = _reduced(panels, zero)
    narrowest = np.maximum(_SLIVER * np.abs(panels.lo), _SLIVER_AT_ZERO * length)
    sliver = panels.width < narrowest
    sign = np.sign(values)
    crossing = (sign[:, 1:] * sign[:, :-1] <= 0) & ~sliver[:, None]
    if crossing.any():
        k, j = np.argwhere(crossing)[0]
        raise TurningPoint(*find_zeros(Q, x[k, j : j + 2]).crossings, x[k, j])
    root = np.sqrt(np.abs(values))
    noise = panels.noise[:, None] / (np.abs(panels.values) + 1e-300)  # relative
    if zero is not None:
        noise += 4 * ULP * np.abs(x) / (np.abs(x - zero) + 1e-300)
    tail = np.abs(cheb.interpolate(root)[:, degree:]).max(axis=1)
    is_held = tail <= (noise * root).mean(axis=1)
    return np.where(sliver | (_even(values) & is_held), KEEP, EVENLY)


def _cusps(
    Q: Potential, panels: Panels, given: Array, derivatives: int, zero: float | None
) -> Array:
    """The points where Q lacks this many bounded derivatives."""
    edges = panels.piecewise().edges
    a, b = edges[0], edges[-1]
    if edges.size >= _FEW_EDGES:
        added = ~np.isin(edges, given)
        edges = edges[added | np.roll(added, 1) | np.roll(added, -1)]
    exponent = partial(singular_exponents, Q, (a, b), np.median(panels.error))
    cusps = edges[cheb.in_blocks(exponent, edges) < derivatives + _MARGIN]
    if cusps.size:
        # Doubles run out before a root like √|x - c| looks small, so watch it shrink instead.
        inward = np.where(cusps > (a + b) / 2, -1, 1)
        step = _CLOSE * np.maximum(b - a, np.abs(cusps)) * inward
        x = np.clip(cusps[:, None] + step[:, None] * [1, _FARTHER], a, b)
        from_zero = 1 if zero is None else np.abs(x - zero) + 1e-300
        close, farther = (np.abs(Q(x)) / from_zero).T
        if (vanishes := close < _SHRUNK * farther).any():
            raise TurningPoint(cusps[vanishes][0])
    return cusps


def spurious_zero(problem: Problem, step: int, x: float) -> WKBError:
    return WKBError(
        f"Step {step} of the iteration makes a spurious turning point at "
        f"{place(x, problem.interval)}: eps is too large for that many steps on this Q."
    )
