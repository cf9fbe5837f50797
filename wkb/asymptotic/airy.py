"""Langer's pair: Airy functions of his variable z, over √|z′|."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from ..answer.pair import Pair
from ..ground import Array
from ..iteration import q2_of_square
from ..mesh import chebyshev as cheb

# Beyond |z| = 10 SciPy is slow, and near 1e6 it gives up. There 22 terms of DLMF §9.7 are exact.
_FAR, _K = 10, np.arange(1, 22)
_FOR_VALUE = np.cumprod([1, *(6 * _K - 5) * (6 * _K - 1) / (72 * _K)])  # 1, 5/72, …
_FOR_SLOPE = np.cumprod([1, *(6 * _K - 7) * (6 * _K + 1) / (72 * _K)])  # 1, -7/72, …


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
    u[..., far] = _far_airy(z[far], xi[far])
    return u, np.where(z > 0, xi, 0)


def _far_airy(z: Array, xi: Array) -> Array:
    """The same matrix, from the even and the odd terms of the series in 1/ξ."""
    square = np.sign(z) / xi / xi
    (even, odd), (slope_even, slope_odd) = (
        (polyval(square, terms[::2]), polyval(square, terms[1::2]) / xi)
        for terms in (_FOR_VALUE, _FOR_SLOPE)
    )
    turn = np.exp(1j * xi) * np.exp(0.25j * np.pi)
    wave, wave_slope = turn * (even - 1j * odd), -1j * turn * (slope_even - 1j * slope_odd)
    oscillating = [[wave.real, wave.imag], [wave_slope.real, wave_slope.imag]]
    exponential = [
        [even + odd, (even - odd) / 2],
        [slope_even + slope_odd, (slope_odd - slope_even) / 2],
    ]
    root = np.abs(z) ** 0.25
    return np.where(z > 0, exponential, oscillating) * [[1 / root], [root]] / np.sqrt(np.pi)
