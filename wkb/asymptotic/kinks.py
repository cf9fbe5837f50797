"""What the WKB formula does at the joints between panels."""

import numpy as np

from ..ground import ULP, Array
from ..mesh import chebyshev as cheb
from .panels import Layout

_CLEAR = 1e3  # a step this far above the noise in the series is real,
_LEAST_JUMP = 1e-9  # if it is also this part of Q
_AT_A_CUSP = 1e-8  # of the interval: a joint this close to a cusp is one of its slivers
_TRACE = 1e-7  # a milder singularity is located less sharply, and leaves this much of a kink


def joints(layout: Layout) -> tuple[Array, Array]:
    """Which inner edges are jumps of Q, and which are kinks."""
    panels = layout.panels
    half = (panels.hi - panels.lo) / 2
    noise = panels.misfit + 4 * ULP * panels.size
    left, right = _sides(panels.series)
    jumps = np.abs(right - left) > _CLEAR * (noise[1:] + noise[:-1]) + _LEAST_JUMP * np.abs(left)
    left, right = _sides(cheb.derivative(panels.series) / half[:, None])
    # By Markov's inequality, a derivative multiplies noise by the square of the degree.
    noise *= _CLEAR / 10 * (1 + np.count_nonzero(panels.series, axis=1)) ** 2 / half
    trace = _TRACE * panels.size[1:] / np.maximum(half[1:], half[:-1])
    bends = np.abs(right - left) > noise[1:] + noise[:-1] + trace
    at_cusp = (np.abs(panels.lo[1:, None] - layout.cusps) < _AT_A_CUSP * half.sum()).any(axis=1)
    return jumps, bends & ~jumps & ~at_cusp


def point_masses(f: Array, half: Array) -> Array:
    """The jump in y′/y at each left edge: that of the amplitude's logarithmic slope, -f′/2f."""
    left, right = np.divide(_sides(cheb.derivative(f) / half[:, None]), _sides(f))
    return np.append(0, (left - right) / 2)


def _sides(series: Array) -> tuple[Array, Array]:
    """Values just left and just right of each inner edge."""
    at_left, at_right = (series @ cheb.to_ends(series.shape[1])).T
    return at_right[:-1], at_left[1:]
