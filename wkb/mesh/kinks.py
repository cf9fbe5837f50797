"""Where one panel meets the next: whether Q jumps there, or its slope does."""

import numpy as np

from ..arrays import Array
from . import chebyshev as cheb
from .sample import Panels

_CLEAR = 1e3  # a step this far above the noise in the series is real
_CLEAR_IN_SLOPE = 100  # Markov's bound on the noise in a slope is itself generous


def jumps_and_kinks(panels: Panels) -> tuple[Array, Array]:
    """Which inner edges are jumps of Q, and which are kinks."""
    half = panels.width / (panels.hi[-1] - panels.lo[0])  # so that Q″ does not overflow
    slope = cheb.derivative(panels.series) / half[:, None]
    curvature = cheb.derivative(slope) / half[:, None]
    in_Q, in_slope, in_curvature = map(_steps, (panels.series, slope, curvature))

    noise = panels.noise
    least_jump = _CLEAR * (noise[1:] + noise[:-1])
    # By Markov's inequality, a derivative multiplies noise by the square of the degree.
    degree = 1 + np.count_nonzero(panels.series, axis=1)
    slope_noise = noise * (_CLEAR_IN_SLOPE * degree**2 / half)
    # A jump in Q″ is located only to δ = √(noise/jump), which leaves δ times that jump in Q′.
    misplaced = np.sqrt(least_jump) * np.sqrt(in_curvature)
    least_kink = slope_noise[1:] + slope_noise[:-1] + misplaced
    return in_Q > least_jump, (in_Q <= least_jump) & (in_slope > least_kink)


def _steps(series: Array) -> Array:
    """The size of the jump at each inner edge."""
    left, right = sides(series)
    return np.abs(left - right)


def sides(series: Array) -> tuple[Array, Array]:
    """Values just left and just right of each inner edge."""
    at_left, at_right = (series @ cheb.to_ends(series.shape[1])).T
    return at_right[:-1], at_left[1:]
