"""The well that the uniform WKB mode solves exactly, and the paper's Algorithm 1 on it.

Let P = V - E·weight meet the rule for level n. Define z(x), with z = ±1 at the turning points, by

    α⁴(z² - 1) z′² = P,   where α² = (2m + 1)ε.

With Hermite's function hₘ, the mode y = hₘ(z√(2m + 1))/√z′ then solves exactly the equation with

    Ṽ - E·weight = α⁴(z² - 1) z′² + ε²Q₂[z′²].

Between two turning points, m = n. Beside a wall, z = 0 at the wall and m = 2n + 1. Between two
walls, z runs from 0 to 1, -1 stands for z² - 1, α² = (n + 1)πε and y = sin((n + 1)πz)/√z′. This
is the classical method of comparison equations: lesson 14 derives it.

We keep z as one Chebyshev series, and work out Ṽ from that. So E is level n of Ṽ however rough the
series is. Arrays have an entry or a row for each level.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..arrays import Array
from ..iteration import corrected, q2_of_square
from ..mesh import chebyshev as cheb
from .rule import Landscape, Stretch, quantised, wanted_phase

FOLDS = 18  # e-folds of the mode; what lies behind them moves a level by e⁻³⁶, which is rounding
_TERMS = 256  # of the series of z
_FITS = 1e-12  # its last terms, beside z
_ACROSS = np.arange(64) / 64  # a barrier, in the search for those e-folds
_MOST_ZOOMS = 40  # of that search: enough for any units
_GAUSS = leggauss(6)  # between two nodes of the series
_NEWTON_STEPS = 8


class Nearby(NamedTuple):
    energies: Array
    spacings: Array  # of the levels there
    levels: Array
    allowed: Array  # (levels, 2): the ends of the allowed stretch
    is_wall: Array  # (levels, 2): which of those are walls
    reach: Array  # (levels, 2): the ends of the stretch in which the mode lives
    z: Array  # (levels, terms): the series on that stretch; NaN if there is no nearby well
    reasons: Array  # why there is none; or else an empty string

    def on_reach(self, series: Array) -> cheb.Piecewise:
        return cheb.Piecewise(self.reach[:, 0], self.reach[:, 1], series)

    @property
    def hermite_index(self) -> Array:
        return np.where(self.is_wall.any(axis=1), 2 * self.levels + 1, self.levels)

    @property
    def is_box(self) -> Array:
        return self.is_wall[:, 0] & self.is_wall[:, 1]

    @property
    def alpha_squared(self) -> Array:
        """Over ε."""
        return np.where(self.is_box, np.pi * (self.levels + 1), 2 * self.hermite_index + 1)

    def jet(self, x: Array) -> Array:
        """(4, levels, points): z, and three derivatives in the reach's own variable."""
        z = cheb.trim(np.nan_to_num(self.z))
        series = np.concatenate([z[:, None], cheb.jet(cheb.derivative(z))], axis=1)
        level = np.arange(len(x)).repeat(x.shape[1])
        t, _, _ = self.on_reach(z).local(level, x.ravel())
        values = cheb.in_blocks(lambda *at: cheb.evaluate(series, *at).T, level, t)
        return values.T.reshape(4, *x.shape) + 0 * self.z[:, :1]  # NaN where the series is

    def exact_height(self, jet: Array, eps: float) -> tuple[Array, Array]:
        """The two terms of Ṽ - E·weight. They are NaN where z does not rise."""
        z, slope, *higher = jet
        slope = np.where(slope > 0, slope, np.nan)
        scale = (2 * eps / np.diff(self.reach)) ** 2
        parabola = np.where(self.is_box[:, None], -1, z**2 - 1)
        comparison = parabola * (self.alpha_squared[:, None] * slope) ** 2
        return scale * comparison, scale * q2_of_square(slope, *higher)


def reach_of(landscape: Landscape, E: Array, stretch: Stretch) -> tuple[Array, Array]:
    """(levels, 2): where each mode has fallen by `FOLDS`; and whether the domain ends sooner."""
    which = np.arange(E.size).repeat(2)
    rows = np.arange(which.size)
    far = landscape.x[:, [0, -1]].ravel()
    start = np.where(stretch.is_wall.ravel(), far, stretch.ends.ravel())
    has_fallen = np.zeros(rows.size, bool)
    for _ in range(_MOST_ZOOMS):
        x = np.c_[start[:, None] + np.outer(far - start, _ACROSS), far]
        rate = np.sqrt(landscape.height(x, which, E[which]).clip(0)) / landscape.eps
        least_folds = np.cumsum(np.minimum(rate[:, 1:], rate[:, :-1]) * np.abs(np.diff(x)), axis=1)
        has_fallen |= least_folds[:, -1] > FOLDS
        enough = 1 + np.count_nonzero(least_folds[:, :-1] <= FOLDS, axis=1)
        far = x[rows, enough]
        if (enough > 0.9 * _ACROSS.size).all():
            break
    reach = np.where(stretch.is_wall, stretch.ends, far.reshape(-1, 2))
    return reach, ~has_fallen.reshape(-1, 2) & ~stretch.is_wall


@np.errstate(all="ignore")
def fitted(nearby: Nearby, landscape: Landscape) -> Nearby:
    """The same, with the series of z."""
    x, ends = _nodes(nearby), nearby.allowed
    # Each node is measured from its nearest turning point, so that nothing cancels there.
    is_right = np.where(nearby.is_wall[:, 1:], False, x > ends.mean(axis=1, keepdims=True))
    is_right |= nearby.is_wall[:, :1] & ~nearby.is_wall[:, 1:]
    origin = np.where(is_right, ends[:, 1:], ends[:, :1])
    action = _action(landscape, nearby.energies, x, origin, is_right)
    action /= landscape.eps * nearby.alpha_squared[:, None]
    side = np.where(is_right, 1, -1)
    z = np.where(nearby.is_box[:, None], action, side * _size_of_z(action, side * (x - origin) > 0))

    series = cheb.interpolate(z)
    size = np.abs(z).max(axis=1, keepdims=True)
    rounding = np.spacing(np.abs(nearby.energies)) / (nearby.spacings * (nearby.levels + 1))
    fits = np.abs(series[:, -_TERMS // 8 :]).max(axis=1) < size[:, 0] * (_FITS + rounding)
    series = cheb.chop(series, size)

    # Meet the conditions at the walls exactly.
    at_ends = series @ cheb.to_ends(_TERMS)
    series[:, 0] -= np.select(nearby.is_wall.T, at_ends.T)
    series /= np.where(nearby.is_box[:, None], np.diff(at_ends), 1)
    return nearby._replace(z=np.where(fits[:, None], series, np.nan))


def iterated(nearby: Nearby, plain: Landscape) -> Nearby:
    """One step: apply the rule to V - ε²Q₂[z′²]."""
    if not nearby.levels.size:
        return nearby
    x = _nodes(nearby)
    _, correction = nearby.exact_height(nearby.jet(x), plain.eps)
    series = cheb.trim(-corrected(np.zeros(1), correction))
    floor = (plain.V(x) - correction) / plain.weight(x)
    landscape = replace(plain, x=x, floor=floor, correction=nearby.on_reach(series))

    which = np.arange(len(x))
    E, spacings = nearby.energies, nearby.spacings
    phases = wanted_phase(nearby.levels, nearby.is_wall.sum(axis=1))
    E, _ = quantised(landscape, which, phases, E, spacings, E + np.outer([-1, 1], spacings))
    ends = landscape.stretch(which, E).ends
    return fitted(nearby._replace(energies=E, allowed=ends), landscape)


def _nodes(nearby: Nearby) -> Array:
    return nearby.on_reach(nearby.z).points(cheb.nodes(_TERMS))


def _action(landscape: Landscape, E: Array, x: Array, origin: Array, is_right: Array) -> Array:
    """|∫√|P|| from the origin of each node to it, in steps from node to node.

    In u = √|x - origin| the integrand is smooth, and so suits Gauss's rule.
    """
    direction = np.sign(x - origin)
    before, after = np.c_[origin[:, :1], x[:, :-1]], np.c_[x[:, 1:], origin[:, -1:]]
    inner = np.sqrt((direction * (np.where(direction > 0, before, after) - origin)).clip(0))
    half = (np.sqrt(np.abs(x - origin)) - inner) / 2
    points, weights = _GAUSS
    u = inner[..., None] + half[..., None] * (1 + points)
    samples = origin[..., None] + direction[..., None] * u**2
    rows = samples.reshape(-1, _TERMS * points.size)
    P = landscape.height(rows, np.arange(E.size), E).reshape(u.shape)
    steps = half * ((2 * u * np.sqrt(np.abs(P))) @ weights)

    action = np.zeros(x.shape)
    for mine in is_right, ~is_right:
        rightward = np.cumsum(steps * (mine & (direction > 0)), axis=1)
        leftward = np.cumsum((steps * (mine & (direction < 0)))[:, ::-1], axis=1)[:, ::-1]
        action += mine * (rightward + leftward)
    return action


def _size_of_z(action: Array, is_outside: Array) -> Array:
    """|z|, from ∫√|z² - 1| dz since the turning point.

    Inside, z = cos(ψ/2) and the integral is (ψ - sin ψ)/4. Outside they are cosh(ψ/2) and
    (sinh ψ - ψ)/4. We solve for ψ by Newton's method, from the first term of these.
    """
    area = 4 * action
    psi = np.cbrt(6 * area)
    psi = np.where(is_outside, np.arcsinh(area + psi), psi)
    for _ in range(_NEWTON_STEPS):
        value = np.where(is_outside, np.sinh(psi) - psi, psi - np.sin(psi))
        slope = np.where(is_outside, np.cosh(psi) - 1, 1 - np.cos(psi))
        psi -= np.where(psi > 1e-4, (value - area) / slope, 0)  # below, the first term is exact
    return np.where(is_outside, np.cosh(psi / 2), np.cos(psi / 2))
