"""Langer's uniform approximation across one simple turning point, and its iteration.

The pair is Ai and Bi of z(x), times |z'|^(-1/2), where ε² z z'² = P. With f = |z'| it solves
exactly the equation with Q̃ = P + ε² Q₂[f²], so Algorithm 1 carries over.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from ..answer.pair import Pair
from ..answer.solution import Solution
from ..errors import WKBError, place
from ..ground import ULP, Array
from ..iteration import iterates, q2_of_square
from ..mesh import chebyshev as cheb
from ..mesh.sample import PROBES, Panels
from ..mesh.singular import even_fractions, sample_points
from ..problem.arguments import checked_iterations
from ..problem.pose import Problem, pose
from ..problem.potential import Potential
from .appraise import appraise
from .panels import NODES, TurningPoint, long_pieces, zero_between


def langer(
    Q: Any,
    eps: float,
    interval: Sequence[float],
    *,
    boundary: Any = None,
    initial: Any = None,
    x0: float | None = None,
    iterations: int = 0,
) -> Solution:
    """Langer's approximation to ε²y″ = Q(x)y, uniform across one simple turning point.

    Parameters
    ----------
    Q, eps, interval, boundary, initial, x0
        As for `solve`. Q has exactly one zero, with nonzero slope, inside or at an end.
    iterations : int, optional
        Steps of the iteration. N steps leave a backward error of order ε^(2N+2).

    Returns
    -------
    Solution

    Raises
    ------
    WKBError
        For bad input, or for no turning point, several, or a multiple one.

    Warns
    -----
    AccuracyWarning
        As `approximate` does.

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
    problem = pose(Q, eps, interval, boundary, initial, x0)
    zero, sign = _only_zero(problem)
    try:
        pieces, cusps = long_pieces(problem, iterations, zero)
    except TurningPoint as point:
        raise _not_simple(problem.Q, zero, point.args[0]) from None
    wrong_side = sign * pieces.values.sum(axis=1) * (pieces.lo + pieces.hi - 2 * zero) < 0
    wrong_side &= (zero < pieces.lo) | (pieces.hi < zero)
    if wrong_side.any():
        raise _not_simple(problem.Q, zero, pieces.lo[wrong_side][0])
    return appraise(
        "langer", problem, pieces, _pairs(problem, pieces, zero, sign), iterations, cusps
    )


def _only_zero(problem: Problem) -> tuple[float, int]:
    """The turning point, and the sign of Q's slope there."""
    Q, (a, b) = problem.Q, problem.Q.interval
    fractions = np.concatenate([[ULP / 2], even_fractions(PROBES), [1]])
    x = sample_points(np.array([a]), np.array([b]), fractions)[0]
    values = Q(x)
    # An end counts if Q's zero is within rounding of it, as sin's is at the double nearest π.
    rounding = 16 * ULP * np.hypot(a, b) / (x[1] - x[0])
    at_end = np.abs(values[[0, -1]]) <= rounding * np.abs(values[[0, -1]] - values[[1, -2]])
    at_end &= values[[1, -2]] != 0
    values[[0, -1]] = np.where(at_end, values[[1, -2]], values[[0, -1]])
    negative = values < 0
    crossings = np.flatnonzero(negative[1:] != negative[:-1])[:3]
    zeros = [(zero_between(Q, x[k], x[k + 1]), 1 if negative[k] else -1) for k in crossings]
    zeros += [(a, -1 if negative[0] else 1)] * bool(at_end[0])
    zeros += [(b, 1 if negative[-1] else -1)] * bool(at_end[1])
    if len(zeros) > 1:
        raise _not_simple(Q, zeros[0][0], zeros[1][0])
    if zeros:
        return zeros[0]
    try:
        long_pieces(problem, 0)
    except TurningPoint as point:
        raise _not_simple(Q, point.args[0], point.args[0]) from None
    raise WKBError("Q has no turning point on this interval. Use wkb.approximate or wkb.solve.")


def _not_simple(Q: Potential, zero: float, other: float) -> WKBError:
    here, there = place(zero, Q.interval), place(other, Q.interval)
    if abs(other - zero) < 1e-6 * (Q.interval[1] - Q.interval[0]):
        fault = f"The turning point at {here} is multiple, or is otherwise not a simple zero of Q"
    else:
        fault = f"Q has several turning points, at {here} and {there}"
    return WKBError(f"{fault}. Langer's formula needs one simple turning point; use wkb.solve.")


@dataclass(frozen=True)
class _AiryPair(Pair):
    series: Array  # rows z, f, f' and f'', in each piece's own variable
    sign: int  # of z'

    def basis(self, panel: Array, x: Array, slopes: bool) -> tuple[Array, Array]:
        z, f, slope = cheb.evaluate(self.series[:, :3], panel, self.Q.local(panel, x)[0])
        u, exponent = _airy(z)
        u /= np.sqrt(f)
        u[1] = (self.sign * f * u[1] - slope / (2 * f) * u[0]) / self.Q.half[panel]
        return u[: 1 + slopes, :: self.sign], np.array([exponent, -exponent])[:: self.sign]

    def defect(self, panel: Array, x: Array) -> tuple[Array, Array]:
        z, f, slope, curvature = cheb.evaluate(self.series, panel, self.Q.local(panel, x)[0])
        eps = self.eps / self.Q.half[panel]
        delta = z * (eps * f) ** 2 - self.Q(x, panel) + eps**2 * q2_of_square(f, slope, curvature)
        return delta, np.zeros((2, x.size))


def _airy(z: Array) -> tuple[Array, Array]:
    """[[Bi, Ai], [Bi', Ai']] over exp(±ξ), and ξ, which is zero for z < 0."""
    xi, u = 2 / 3 * np.abs(z) ** 1.5, np.empty((2, 2, z.size))
    far = np.abs(z) > 1e5
    for at, airy in (((z > 0) & ~far, special.airye), ((z <= 0) & ~far, special.airy)):
        u[0, 1, at], u[1, 1, at], u[0, 0, at], u[1, 0, at] = airy(z[at])
    # SciPy gives up near |z| = 1e6; long before, two terms of DLMF §9.7 are exact to rounding.
    root, angle = np.abs(z[far]) ** 0.25, xi[far]
    value, slope = 5 / 72 / angle, -7 / 72 / angle
    turn = np.exp(1j * angle) * np.exp(0.25j * np.pi)
    wave, wave_slope = turn * (1 - 1j * value), -1j * turn * (1 - 1j * slope)
    oscillating = [[wave.real, wave.imag], [wave_slope.real, wave_slope.imag]]
    exponential = [[1 + value, (1 - value) / 2], [1 + slope, (slope - 1) / 2]]
    scale = np.array([[1 / root], [root]]) / np.sqrt(np.pi)
    u[..., far] = np.where(z[far] > 0, exponential, oscillating) * scale
    return u, np.where(z > 0, xi, 0)


def _pairs(problem: Problem, pieces: Panels, zero: float, sign: int) -> Iterator[_AiryPair]:
    Q = pieces.piecewise()
    eps, stored = problem.eps / Q.half[:, None], cheb.Piecewise(Q.edges, cheb.trim(Q.series))

    def added(_: Array) -> Array:
        return q2_of_square(*(f @ cheb.to_jet(NODES)))

    for step, P in enumerate(iterates(Q.series, eps, added)):
        with np.errstate(all="ignore"):
            zero, start, values = _langer_variable(cheb.Piecewise(Q.edges, P / eps**2), zero, sign)
        lost = ~(values > 0)
        if lost.any():
            where = place(Q.points(cheb.nodes(NODES))[lost][0], problem.Q.interval)
            raise WKBError(
                f"Step {step} of the iteration makes a spurious turning point at {where}. "
                "Use fewer iterations, a smaller eps, or wkb.solve."
            )
        f = cheb.chop(cheb.coefficients(values), 4 * values.max(axis=1, keepdims=True))
        z = sign * f @ cheb.to_integral(NODES)
        z[:, 0] += start[:, 1] - chebyshev.chebval(start[:, 0], z.T, tensor=False)
        rows = np.concatenate([z[:, None], np.pad(cheb.jet(f), ((0, 0), (0, 0), (0, 1)))], axis=1)
        yield _AiryPair(problem.eps, stored, np.zeros(len(f)), cheb.trim(rows), sign)


@cache
def _gauss_jacobi() -> tuple[Array, Array]:
    """Nodes and weights for the mean on [0, 1] under the weight √s."""
    s, weights = special.roots_jacobi(96, 0, 0.5)
    return (1 + s) / 2, weights / weights.sum()


def _langer_variable(P: cheb.Piecewise, zero: float, sign: int) -> tuple[float, Array, Array]:
    """Solve z z'² = P. Return P's zero, one point (t, z) of each piece, and |z'| at the nodes."""
    t, count, half = cheb.nodes(NODES), len(P.series), P.half
    start, f = np.empty((count, 2)), np.empty((count, NODES))
    action = np.empty((count, 2))  # |∫√P| from the zero to each end of each piece
    # The iteration moves the zero a little, perhaps into the next piece or out of the interval.
    home = min(int((sign * P.series.sum(axis=1) < 0).sum()), count - 1)
    for k in (*range(home, count), *range(home - 1, -1, -1)):
        series, guess = cheb.trim(P.series[k]), (zero - P.edges[k]) / half[k] - 1
        if k == home or abs(guess) < 1.01:
            root, slope = np.clip(guess, -1, 1), chebyshev.chebder(series)
            for _ in range(8):
                root -= chebyshev.chebval(root, series) / chebyshev.chebval(root, slope)
            zero = P.edges[k] + (1 + root) * half[k] if k == home else zero
            # With P = (t - root) g, z/(t - root) is a mean of √g, and nothing cancels.
            g = sign * chebyshev.chebdiv(series, [-root, 1])[0]
            s, weights = _gauss_jacobi()
            offset = np.concatenate([t, [-1, 1]]) - root
            mean = np.sqrt(chebyshev.chebval(root + offset[:, None] * s, g)) @ weights
            f[k] = np.sqrt(chebyshev.chebval(t, g)) / np.cbrt(mean[:-2])
            start[k], action[k] = (root, 0), 2 / 3 * np.abs(offset[-2:]) ** 1.5 * mean[-2:]
        else:
            side = 1 if k > home else -1
            speed = np.sqrt(side * sign * P.series[k] @ cheb.to_values(NODES))
            integral = side * cheb.coefficients(speed) @ cheb.to_integral(NODES)
            integral[0] += action[k - side, int(side > 0)] - integral @ (-side) ** np.arange(
                NODES + 1
            )
            # The last term vanishes at the nodes.
            f[k] = speed / np.cbrt(1.5 * integral[:-1] @ cheb.to_values(NODES))
            action[k] = integral @ (-1) ** np.arange(NODES + 1), integral.sum()
            start[k] = -side, side * sign * np.cbrt(1.5 * action[k, int(side < 0)]) ** 2
    return zero, start, f
