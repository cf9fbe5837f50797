"""Langer's pair: Airy functions of his variable z, over √|z′|."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..answer.pair import Pair
from ..ground import Array
from ..iteration import q2_of_square
from ..mesh import chebyshev as cheb

_FAR = 1e5  # SciPy gives up near |z| = 1e6; long before, two terms of DLMF §9.7 are exact


@dataclass(frozen=True)
class AiryPair(Pair):
    z: Array  # the series on each panel,
    f: Array  # and that of |z′|, in the panel's own variable
    sign: int  # of z′

    def basis(self, panel: Array, x: Array, slopes: bool) -> tuple[Array, Array]:
        z, f, slope = cheb.evaluate(self._series[:, :3], panel, self.Q.local(panel, x)[0])
        u, exponent = _airy(z)
        u /= np.sqrt(f)
        u[1] = (self.sign * f * u[1] - slope / (2 * f) * u[0]) / self.Q.half[panel]
        return u[: 1 + slopes], np.array([exponent, -exponent])

    def defect(self, panel: Array, x: Array) -> tuple[Array, Array]:
        z, f, slope, curvature = cheb.evaluate(self._series, panel, self.Q.local(panel, x)[0])
        eps = self.eps / self.Q.half[panel]
        delta = z * (eps * f) ** 2 - self.Q(x, panel) + eps**2 * q2_of_square(f, slope, curvature)
        return delta, np.zeros(x.size)

    @cached_property
    def _series(self) -> Array:
        """z, f, f′ and f″."""
        jet = np.pad(cheb.jet(self.f), ((0, 0), (0, 0), (0, 1)))
        return cheb.trim(np.concatenate([self.z[:, None], jet], axis=1))


def _airy(z: Array) -> tuple[Array, Array]:
    """[[Bi, Ai], [Bi′, Ai′]] over exp(±ξ), and ξ, which is zero for z < 0."""
    xi, u = 2 / 3 * np.abs(z) ** 1.5, np.empty((2, 2, z.size))
    far = np.abs(z) > _FAR
    for at, airy in (((z > 0) & ~far, special.airye), ((z <= 0) & ~far, special.airy)):
        u[0, 1, at], u[1, 1, at], u[0, 0, at], u[1, 0, at] = airy(z[at])
    root, angle = np.abs(z[far]) ** 0.25, xi[far]
    value, slope = 5 / 72 / angle, -7 / 72 / angle
    turn = np.exp(1j * angle) * np.exp(0.25j * np.pi)
    wave, wave_slope = turn * (1 - 1j * value), -1j * turn * (1 - 1j * slope)
    oscillating = [[wave.real, wave.imag], [wave_slope.real, wave_slope.imag]]
    exponential = [[1 + value, (1 - value) / 2], [1 + slope, (slope - 1) / 2]]
    scale = np.array([[1 / root], [root]]) / np.sqrt(np.pi)
    u[..., far] = np.where(z[far] > 0, exponential, oscillating) * scale
    return u, np.where(z > 0, xi, 0)
