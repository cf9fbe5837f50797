"""Langer's variable: the smooth solution of z z′² = P, which is |z|^(3/2) = (3/2) |∫√P|."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from ..ground import Array
from ..mesh import chebyshev as cheb
from .panels import NODES

_AT_HOME = 1.01  # a panel this close to the zero, in its own variable, is treated as holding it
_NEWTON_STEPS = 8  # the zero starts within O(ε²) of its place
_POINTS = 96  # of the quadrature, which is then exact to degree 191


class Variable(NamedTuple):
    zero: float  # of P
    sign: int  # of z′
    known: Array  # one point (t, z) of each panel
    speed: Array  # |z′| at the nodes

    def series(self) -> tuple[Array, Array]:
        """Those of z and of |z′|."""
        f = cheb.chop(cheb.coefficients(self.speed), 4 * self.speed.max(axis=1, keepdims=True))
        z = self.sign * f @ cheb.to_integral(NODES)
        z[:, 0] += self.known[:, 1] - chebyshev.chebval(self.known[:, 0], z.T, tensor=False)
        return z, f


@np.errstate(all="ignore")  # a spurious zero gives NaN, which the caller reports
def langer_variable(P: cheb.Piecewise, zero: float, sign: int) -> Variable:
    """Work outward from the panel that holds the zero of P, which is near `zero`."""
    count, half = P.lo.size, P.half
    known, speed = np.empty((count, 2)), np.empty((count, NODES))
    action = np.empty((count, 2))  # |∫√P| from the zero to each end of each panel
    # The iteration moves the zero a little, perhaps into the next panel or out of the interval.
    home = min(int((sign * P.series.sum(axis=1) < 0).sum()), count - 1)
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
    """With P = (t - root) g, z/(t - root) is a mean of √g, and nothing cancels."""
    root, slope, t = min(max(guess, -1), 1), chebyshev.chebder(P), cheb.nodes(NODES)
    for _ in range(_NEWTON_STEPS):
        root -= chebyshev.chebval(root, P) / chebyshev.chebval(root, slope)
    g = chebyshev.chebdiv(P, [-root, 1])[0]
    s, weights = _gauss_jacobi()
    offset = np.concatenate([t, [-1, 1]]) - root
    mean = np.sqrt(chebyshev.chebval(root + offset[:, None] * s, g)) @ weights
    speed = np.sqrt(chebyshev.chebval(t, g)) / np.cbrt(mean[:-2])
    return root, speed, 2 / 3 * np.abs(offset[-2:]) ** 1.5 * mean[-2:]


def _away_from_zero(size: Array, side: int, so_far: float) -> tuple[Array, Array]:
    """On a panel to this side of the zero, from the series of |P|."""
    root = np.sqrt(size @ cheb.to_values(NODES))
    action = side * cheb.coefficients(root) @ cheb.to_integral(NODES)
    action[0] += so_far - chebyshev.chebval(-side, action)
    at_nodes = action[:-1] @ cheb.to_values(NODES)  # the last term vanishes there
    return root / np.cbrt(1.5 * at_nodes), action @ cheb.to_ends(NODES + 1)


@cache
def _gauss_jacobi() -> tuple[Array, Array]:
    """Nodes and weights for the mean on [0, 1] under the weight √s."""
    s, weights = special.roots_jacobi(_POINTS, 0, 0.5)
    return (1 + s) / 2, weights / weights.sum()
