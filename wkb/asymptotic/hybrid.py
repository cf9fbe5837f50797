"""The paper's hybrid Chebyshev-WKB method, with Algorithm 1.

Iterate the potential, replace √|P|/ε by a Chebyshev series f, integrate that to F, and use

    y = f^(-1/2) (c₁ cos F + c₂ sin F),   or where Q > 0,   y = f^(-1/2) (c₁ e^F + c₂ e^-F).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import WKBError, place
from ..iteration import iterates, q2_of_square
from ..mesh import chebyshev as cheb
from ..mesh.kinks import jumps_and_kinks, sides
from ..problem.arguments import checked_iterations, ignoring_units
from ..problem.forms import BoundaryConditions, Coefficient, InitialValues
from ..problem.pose import Problem, pose
from ..solution.pair import Pair
from ..solution.solution import Solution
from .appraise import REAL_ONLY, appraise
from .layout import WIDE_NODES, Layout, TurningPoint, spurious_zero


@ignoring_units()
def approximate(
    Q: Coefficient,
    eps: float,
    interval: Sequence[float],
    *,
    boundary: BoundaryConditions | None = None,
    initial: InitialValues | None = None,
    x0: float | None = None,
    iterations: int = 0,
    breakpoints: ArrayLike = (),
) -> Solution:
    """The WKB approximation to ε²y″ = Q(x)y, by the hybrid method of Corless and Fillion.

    The result solves ε²y″ = Q̃y exactly, for a potential Q̃ near Q. One formula is used on both
    sides of a kink of Q, which puts a point mass into Q̃ - Q: see `Solution.kinks`. At a jump of
    Q, the formulas for the two sides are matched, so that y and y′ are continuous.

    Parameters
    ----------
    Q, eps, interval, boundary, initial, x0, breakpoints
        As for `solve`. Q must be real, with no zero on the interval. An infinite end is
        allowed if y decays toward it.
    iterations : int, optional
        How many steps of the paper's Algorithm 1 to take. N steps leave a backward error of
        order ε^(2N+2). The default, 0, gives the usual WKB formula, called physical optics.

    Returns
    -------
    Solution

    Raises
    ------
    WKBError
        For bad input or a turning point. Also if you iterate, and Q has a cusp or an iterate has
        a zero, which is called a spurious turning point.

    Warns
    -----
    AccuracyWarning
        At a cusp of Q, near an eigenvalue, when the iteration has stopped helping, or when the
        result may have no correct digits.

    Examples
    --------
    >>> import wkb
    >>> for N in (0, 1, 2):
    ...     y = wkb.approximate("-cosh(x)", 0.1, (-1, 1), boundary=(1, 2), iterations=N)
    ...     print(f"{y.backward_error:.1e}")
    2.5e-03
    2.2e-05
    7.4e-07
    """
    iterations = checked_iterations(iterations)
    problem = pose(Q, eps, interval, boundary, initial, x0, breakpoints, if_complex=REAL_ONLY)
    layout = Layout(problem)
    try:
        layout.resolve(iterations)
    except TurningPoint as point:
        raise WKBError(
            f"Q has a turning point at {place(point.args[0], problem.interval)}, where the WKB "
            "formula is infinite. Use wkb.langer for one simple turning point, "
            "or use wkb.solve for any number."
        ) from None
    jumps, kinks = jumps_and_kinks(layout.panels)
    # The bare formula holds across every edge but a jump. An iterate may jump where Q is
    # only a few times differentiable, so there y and y′ are matched.
    pairs = _pairs(problem, layout, keep_formula=kinks if iterations else ~jumps)
    y = appraise("approximate", layout, pairs, iterations)
    assert y._pair.masses is not None
    places = layout.panels.lo[1:][kinks]
    weights = y._pair.masses[1:][kinks] * problem.eps**2
    return replace(y, kinks=tuple(zip(places.tolist(), weights.tolist(), strict=True)))


def _pairs(problem: Problem, layout: Layout, keep_formula: Array) -> Iterator["WKBPair"]:
    """Yield the WKB pair on P₀ = Q, then on P₁, P₂ and so on."""
    Q = layout.panels.piecewise()
    eps = problem.eps / Q.half[:, None]  # in each panel's own variable
    sign = np.sign(layout.panels.values[:, :1])
    for step, P in enumerate(iterates(Q.series, eps)):
        root = np.sqrt(np.abs(P @ cheb.to_values(WIDE_NODES))) / eps
        f = cheb.chop(cheb.interpolate(root), root.max(axis=1, keepdims=True))
        if step:
            _refuse_spurious_zero(problem, Q, step, sign * P, f)
        f = cheb.trim(f)
        masses = _point_masses(f, Q.half) * np.append(False, keep_formula)
        yield WKBPair(problem.eps, Q.trimmed(), sign[:, 0] < 0, f, masses=masses)


@dataclass(frozen=True)
class WKBPair(Pair):
    oscillates: Array  # on each panel
    f: Array  # the series of √|P|/ε on each panel, in radians per unit of its own variable t

    def basis(self, panel: Array, x: Array, slopes: bool) -> tuple[Array, Array]:
        t, from_left, from_right = self.Q.local(panel, x)
        f, slope, bulge = cheb.evaluate(self._series, panel, t)
        mean = (self.f @ cheb.to_total(self.f.shape[1]))[panel] / 2
        F = from_left * (mean + from_right * bulge)  # ∫f from the left end
        waves = self.oscillates[panel]
        cos, sin = np.cos(F), np.sin(F)
        wave = np.where(waves, [cos, sin], 1)
        turn = np.where(waves, [-sin, cos], [[1], [-1]])  # the derivative in F
        # Each exponential is 1 at the end where it is largest.
        log = np.where(waves, 0, [from_right * (from_left * bulge - mean), -F])
        u = [wave / np.sqrt(f)]
        if slopes:
            in_t = f * turn - slope / (2 * f) * wave
            u.append(in_t / (np.sqrt(f) * self.Q.half[panel]))
        return np.array(u), log

    def defect(self, panel: Array, x: Array) -> tuple[Array, Array]:
        """Q̃ - Q, where Q̃ = P + ε²Q₂[P] by the paper's Theorem 1."""
        t, _, _ = self.Q.local(panel, x)
        f, slope, curvature = cheb.evaluate(cheb.jet(self.f), panel, t)
        eps = self.eps / self.Q.half[panel]
        P = (eps * f) ** 2 * np.where(self.oscillates[panel], -1, 1)
        delta = P - self.Q(x, panel) + eps**2 * q2_of_square(f, slope, curvature)
        return delta, np.zeros(x.size)

    @cached_property
    def _series(self) -> Array:
        bulge = self.f @ cheb.to_bulge(self.f.shape[1])
        return np.stack([self.f, cheb.derivative(self.f), bulge], axis=1)


def _refuse_spurious_zero(problem: Problem, Q: cheb.Piecewise, step: int, *positive: Array) -> None:
    """Check, between the nodes too, that these series of an iterate stay positive."""
    t = np.cos(np.linspace(0, np.pi, 2 * WIDE_NODES + 1))
    values = np.array(positive) @ chebyshev.chebvander(t, WIDE_NODES - 1).T
    lost = (values <= 0).any(axis=0)
    if lost.any():
        raise spurious_zero(problem, step, Q.points(t)[lost].min())


def _point_masses(f: Array, half: Array) -> Array:
    """The jump in y′/y at each left edge: that of the amplitude's logarithmic slope, -f′/2f."""
    slope = cheb.derivative(f) / half[:, None]
    left, right = np.divide(sides(slope), sides(f))
    return np.append(0, (left - right) / 2)
