"""Langer's uniform approximation across one simple turning point, and its iteration.

The pair is Ai and Bi of z(x), times |z'|^(-1/2), where ε² z z'² = P. With f = |z'| it solves
exactly the equation with Q̃ = P + ε² Q₂[f²], so Algorithm 1 carries over. The formula is Langer's
(Phys. Rev. 51, 1937); see also DLMF §2.8(iii).
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.polynomial.polynomial import polyval
from scipy import special

from ..arrays import Array
from ..errors import WKBError, place
from ..iteration import corrected, q2_of_square
from ..mesh import chebyshev as cheb
from ..mesh.zeros import find_zeros
from ..problem.arguments import checked_iterations, ignoring_units
from ..problem.forms import BoundaryConditions, Coefficient, InitialValues
from ..problem.pose import Problem, pose, with_cuts
from ..solution.pair import Pair
from ..solution.solution import Solution
from .appraise import REAL_ONLY, appraise
from .diagnosis import refuse_fading
from .layout import WIDE_NODES, Layout, TurningPoint, spurious_zero


@ignoring_units()
def langer(
    Q: Coefficient,
    eps: float,
    interval: Sequence[float],
    *,
    boundary: BoundaryConditions | None = None,
    initial: InitialValues | None = None,
    x0: float | None = None,
    iterations: int = 0,
) -> Solution:
    """Langer's approximation to ε²y″ = Q(x)y, uniform across one simple turning point.

    Parameters
    ----------
    Q, eps, interval, boundary, initial, x0
        As for `solve`. Q must be real, and have exactly one zero, where its slope is not 0. The
        zero may lie at an end. An infinite end is allowed if y decays toward it.
    iterations : int, optional
        How many steps of the paper's Algorithm 1 to take, with Langer's formula in place of
        WKB's. N steps leave a backward error of order ε^(2N+2).

    Returns
    -------
    Solution

    Raises
    ------
    WKBError
        For bad input, or if Q has no turning point, more than one, or a multiple zero.

    Warns
    -----
    AccuracyWarning
        For the same reasons as in `approximate`.

    Examples
    --------
    >>> import wkb
    >>> for N in (0, 1):
    ...     y = wkb.langer("sinh(x)", 0.01, (-1, 1), boundary=(1, 0), iterations=N)
    ...     print(f"{y.backward_error:.1e}")
    7.1e-06
    6.1e-11
    """
    iterations = checked_iterations(iterations)
    problem = pose(Q, eps, interval, boundary, initial, x0, if_complex=REAL_ONLY)
    layout = Layout(problem)
    zero, sign = _only_zero(layout)
    try:
        layout.resolve(iterations, zero)
    except TurningPoint as point:
        raise _not_simple(problem, zero, point.args[0]) from None
    return appraise("langer", layout, _pairs(problem, layout, zero, sign), iterations)


def _pairs(problem: Problem, layout: Layout, zero: float, sign: int) -> Iterator["AiryPair"]:
    """Yield Langer's pair on P₀ = Q, then on P₁, P₂ and so on."""
    Q = layout.panels.piecewise()
    eps = problem.eps / Q.half[:, None]  # in each panel's own variable
    P = Q.series
    for step in itertools.count():
        variable = _langer_variable(cheb.Piecewise(Q.lo, Q.hi, P / eps**2), zero, sign)
        if (lost := ~(variable.speed > 0)).any():
            raise spurious_zero(problem, step, Q.points(cheb.nodes(WIDE_NODES))[lost][0])
        zero = variable.zero
        z, f = variable.series()
        yield AiryPair(problem.eps, Q.trimmed(), z, f, sign)
        P = corrected(Q.series, eps**2 * q2_of_square(*(f @ cheb.to_jet(WIDE_NODES))))


# Finding the one simple turning point that Langer's formula needs.


def _only_zero(layout: Layout) -> tuple[float, int]:
    """The turning point, and the sign of Q's slope there."""
    problem = layout.problem
    found = find_zeros(problem.Q, with_cuts(layout.domain.edges, problem.named_points))
    zeros = np.append(found.crossings, found.cuts[[0, -1]][found.at_ends])
    if zeros.size == 1:
        return float(zeros[0]), found.first_sign * (1 if found.at_ends[0] else -1)
    refuse_fading(problem.Q, (layout.a, layout.b))
    if zeros.size:
        raise _not_simple(problem, zeros[0], zeros[1], are_distinct=True)
    try:
        layout.resolve(0)
    except TurningPoint as point:  # Q touches 0, and keeps its sign
        raise _not_simple(problem, point.args[0], point.args[0]) from None
    raise WKBError("Q has no turning point on this interval. Use wkb.approximate or wkb.solve.")


def _not_simple(
    problem: Problem, zero: float, other: float, are_distinct: bool = False
) -> WKBError:
    """Two zeros are distinct if Q is larger between them."""
    here, there = (place(x, problem.interval) for x in (zero, other))
    between, *at_zeros = np.abs(problem.Q.peek(np.array([(zero + other) / 2, zero, other])))
    if are_distinct or between > 2 * max(at_zeros):
        fault = f"Q has several turning points, at {here} and {there}"
    else:
        fault = f"The turning point at {here} is multiple, or is otherwise not a simple zero of Q"
    return WKBError(f"{fault}. Langer's formula needs one simple turning point. Use wkb.solve.")


# Langer's variable: the smooth solution of z z′² = P, which is |z|^(3/2) = (3/2) |∫√P|.

_AT_HOME = 1.01  # a panel this close to the zero, in its own variable, is treated as holding it
_NEWTON_STEPS = 8  # the zero starts within O(ε²) of its place
_ROUNDINGS = 4  # that each value of |z′| has suffered
_POINTS = 96  # of the quadrature, which is then exact to degree 191


class Variable(NamedTuple):
    zero: float  # of P
    sign: int  # of z′
    known: Array  # one point (t, z) of each panel
    speed: Array  # |z′| at the nodes

    def series(self) -> tuple[Array, Array]:
        """Those of z and of |z′|."""
        size = _ROUNDINGS * self.speed.max(axis=1, keepdims=True)
        f = cheb.chop(cheb.interpolate(self.speed), size)
        z = self.sign * f @ cheb.to_integral(WIDE_NODES)
        known_t, known_z = self.known.T
        z[:, 0] += known_z - chebyshev.chebval(known_t, z.T, tensor=False)
        return z, f


@np.errstate(all="ignore")  # a spurious zero gives NaN, which the caller reports
def _langer_variable(P: cheb.Piecewise, zero: float, sign: int) -> Variable:
    """Work outward from the panel that holds the zero of P, which is near `zero`."""
    count, half = P.lo.size, P.half
    known = np.empty((count, 2))
    speed = np.empty((count, WIDE_NODES))
    action = np.empty((count, 2))  # |∫√P| from the zero to each end of each panel
    # The iteration moves the zero a little, perhaps into the next panel or out of the interval.
    left_of_zero = sign * P.series.sum(axis=1) < 0  # by the value at each right end
    home = min(int(left_of_zero.sum()), count - 1)
    for k in (*range(home, count), *range(home - 1, -1, -1)):
        guess = (zero - P.lo[k]) / half[k] - 1
        if k == home or abs(guess) < _AT_HOME:
            root, speed[k], action[k] = _around_zero(cheb.trim(sign * P.series[k]), guess)
            known[k] = root, 0
            zero = P.lo[k] + (1 + root) * half[k] if k == home else zero
        else:
            side, inner = (1, 0) if k > home else (-1, 1)
            so_far = action[k - side, 1 - inner]
            speed[k], action[k] = _away_from_zero(side * sign * P.series[k], side, so_far)
            known[k] = -side, side * sign * np.cbrt(1.5 * action[k, inner]) ** 2
    return Variable(zero, sign, known, speed)


def _around_zero(P: Array, guess: float) -> tuple[float, Array, Array]:
    """With P = (t - root) g, z/(t - root) is a mean of √g, and nothing cancels.

    Return the root, |z′| at the nodes, and the action at the two ends.
    """
    root = min(max(guess, -1), 1)
    slope = chebyshev.chebder(P)
    for _ in range(_NEWTON_STEPS):
        root -= chebyshev.chebval(root, P) / chebyshev.chebval(root, slope)
    g = chebyshev.chebdiv(P, [-root, 1])[0]
    s, weights = _gauss_jacobi()
    t = cheb.nodes(WIDE_NODES)
    offset = np.concatenate([t, [-1, 1]]) - root
    mean = np.sqrt(chebyshev.chebval(root + offset[:, None] * s, g)) @ weights
    speed = np.sqrt(chebyshev.chebval(t, g)) / np.cbrt(mean[:-2])
    return root, speed, 2 / 3 * np.abs(offset[-2:]) ** 1.5 * mean[-2:]


def _away_from_zero(size: Array, side: int, so_far: float) -> tuple[Array, Array]:
    """The last two of those on a panel to this side of the zero, from the series of |P|."""
    root = np.sqrt(size @ cheb.to_values(WIDE_NODES))
    action = side * cheb.interpolate(root) @ cheb.to_integral(WIDE_NODES)
    action[0] += so_far - chebyshev.chebval(-side, action)
    at_nodes = action[:-1] @ cheb.to_values(WIDE_NODES)  # the last term vanishes there
    return root / np.cbrt(1.5 * at_nodes), action @ cheb.to_ends(WIDE_NODES + 1)


@cache
def _gauss_jacobi() -> tuple[Array, Array]:
    """Nodes and weights for the mean on [0, 1] under the weight √s."""
    s, weights = special.roots_jacobi(_POINTS, 0, 0.5)
    return (1 + s) / 2, weights / weights.sum()


# Langer's pair: Airy functions of his variable z, over √|z′|.

# Beyond |z| = 10 SciPy is slow, and near 1e6 it gives up. There 22 terms of DLMF §9.7 are exact.
_FAR = 10
_K = np.arange(1, 22)
_FOR_VALUE = np.cumprod([1, *(6 * _K - 5) * (6 * _K - 1) / (72 * _K)])  # 1, 5/72, …
_FOR_SLOPE = np.cumprod([1, *(6 * _K - 7) * (6 * _K + 1) / (72 * _K)])  # 1, -7/72, …


@dataclass(frozen=True)
class AiryPair(Pair):
    z: Array  # the series on each panel,
    f: Array  # and that of |z′|, in the panel's own variable
    sign: int  # of z′

    def basis(self, panel: Array, x: Array, slopes: bool) -> tuple[Array, Array]:
        t, _, _ = self.Q.local(panel, x)
        z, f, slope = cheb.evaluate(self._series[:, :3], panel, t)
        u, exponent = _airy(z)
        u /= np.sqrt(f)
        in_t = self.sign * f * u[1] - slope / (2 * f) * u[0]
        u[1] = in_t / self.Q.half[panel]
        return u[: 1 + slopes], np.array([exponent, -exponent])

    def defect(self, panel: Array, x: Array) -> tuple[Array, Array]:
        t, _, _ = self.Q.local(panel, x)
        z, f, slope, curvature = cheb.evaluate(self._series, panel, t)
        eps = self.eps / self.Q.half[panel]
        P = z * (eps * f) ** 2
        delta = P - self.Q(x, panel) + eps**2 * q2_of_square(f, slope, curvature)
        return delta, np.zeros(x.size)

    def size_of_Q(self, panel: Array, x: Array) -> Array:
        """Near the turning point, its size at z = ±1."""
        t, _, _ = self.Q.local(panel, x)
        _, f = cheb.evaluate(self._series[:, :2], panel, t)
        at_one = (self.eps / self.Q.half[panel] * f) ** 2
        return np.maximum(super().size_of_Q(panel, x), at_one)

    @cached_property
    def _series(self) -> Array:
        """z, f, f′ and f″."""
        jet = np.pad(cheb.jet(self.f), ((0, 0), (0, 0), (0, 1)))
        return cheb.trim(np.concatenate([self.z[:, None], jet], axis=1))


def _airy(z: Array) -> tuple[Array, Array]:
    """[[Bi, Ai], [Bi′, Ai′]] over exp(±ξ), and ξ, which is zero for z < 0."""
    xi = 2 / 3 * np.abs(z) ** 1.5
    u = np.empty((2, 2, z.size))
    far = np.abs(z) > _FAR
    for side, airy in (z > 0, special.airye), (z <= 0, special.airy):
        at = side & ~far
        Ai, Ai_slope, Bi, Bi_slope = airy(z[at])
        u[..., at] = [[Bi, Ai], [Bi_slope, Ai_slope]]
    u[..., far] = _far_airy(z[far], xi[far])
    return u, np.where(z > 0, xi, 0)


def _far_airy(z: Array, xi: Array) -> Array:
    """The same matrix, from the even and the odd terms of the series in 1/ξ."""
    square = np.sign(z) / xi / xi

    def even_and_odd(terms: Array) -> tuple[Array, Array]:
        return polyval(square, terms[::2]), polyval(square, terms[1::2]) / xi

    even, odd = even_and_odd(_FOR_VALUE)
    slope_even, slope_odd = even_and_odd(_FOR_SLOPE)
    turn = np.exp(1j * xi) * np.exp(0.25j * np.pi)
    wave = turn * (even - 1j * odd)
    wave_slope = -1j * turn * (slope_even - 1j * slope_odd)
    oscillating = [[wave.real, wave.imag], [wave_slope.real, wave_slope.imag]]
    exponential = [
        [even + odd, (even - odd) / 2],
        [slope_even + slope_odd, (slope_odd - slope_even) / 2],
    ]
    root = np.abs(z) ** 0.25
    sums = np.where(z > 0, exponential, oscillating)
    return sums * [[1 / root], [root]] / np.sqrt(np.pi)
