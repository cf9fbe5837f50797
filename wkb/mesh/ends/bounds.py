"""What holds all across each cell of an open end, at given energies.

E is a column of energies. c is (energies, edges), and other arrays are (energies, cells).
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .cells import OpenEnd, Range, can_reflect


class Bounds(NamedTuple):
    """Radians and e-folds are counted for an e-fold of r."""

    radians: Array  # the least √|Re D|
    decay: Array  # the least e-folds of y toward the end, while the other solution falls behind
    variation: Array  # the most that D/r² changes, over its greatest size
    fades: Array  # whether y falls across this cell and all after it
    change: Array  # the most that c and m change, relative to their size or to 1
    rough: Array  # whether the coefficients could reflect a wave


def bounds_on_cells(end: OpenEnd, c: Array, E: Array) -> Bounds:
    sigma = end.D.sigma
    real, imag = end.D.over_sigma(E)
    least_size = np.maximum(np.maximum(real.low, -real.high), 0)  # 0 at a turning point
    greatest_size = np.maximum(real.high, -real.low)
    radians = np.sqrt(sigma.low * least_size)
    variation = 1 - sigma.low * least_size / (sigma.high * greatest_size)
    variation += (imag.high - imag.low) / greatest_size

    root = _least_real_root(end, real, imag)
    decay = root - end.growth
    c_is_negative = real.high < 0  # without damping, D < 0 shows that
    if end.undamped is not None and np.isrealobj(end.m):
        real_c, _ = end.undamped.over_sigma(E)
        c_is_negative = real_c.high < 0
        least_c = end.undamped.sigma.low * real_c.low  # where that is positive
        # For c > 0 and a real m, √(m² + c) - m ≥ c/2√(m² + c), which has no cancellation.
        at_least = least_c / (2 * np.sqrt(end.growth**2 + least_c))
        decay = np.where(least_c > 0, np.fmax(decay, at_least), decay)

    falls = decay > 0
    if end.initial:  # y holds both solutions, and both fall only if Re m + Re √D < 0
        greatest_imag = np.maximum(imag.high, -imag.low)
        falls = _real_root(sigma.high, real.high, greatest_imag) + end.drag < 0
        # For a real m and a real c, that is m < 0 and c < 0, which has no cancellation.
        is_real = np.isrealobj(end.m) & (greatest_imag == 0)
        falls |= is_real & (end.growth < 0) & c_is_negative

    return Bounds(
        radians=radians,
        decay=np.where(root > 0, decay, 0),
        variation=variation,
        fades=from_here_on(falls),
        change=_change(end, c, E),
        rough=can_reflect(end.roughness, E, radians),
    )


def from_here_on(holds: Array) -> Array:
    """Whether it holds on this cell and on every one after it, right to the end."""
    return np.logical_and.accumulate(holds[..., ::-1], axis=-1)[..., ::-1]


def _least_real_root(end: OpenEnd, real: Range, imag: Range) -> Array:
    """The least Re √D, from bounds on D/σ.

    An outgoing wave in a region of gain, Im D > 0, is on the other branch, and grows.
    """
    gain_also_decays = (real.low >= 0) | end.recessive
    least_imag = np.maximum(-imag.high, imag.low * gain_also_decays)
    return _real_root(end.D.sigma.low, real.low, np.maximum(least_imag, 0))


def _real_root(sigma: Array, real: Array, imag: Array) -> Array:
    """Re √(σz) = √(σ(|z| + Re z)/2), which grows with σ, with Re z and with |Im z|."""
    return np.sqrt(sigma / 2 * (np.sqrt(real**2 + imag**2) + real))


def _change(end: OpenEnd, c: Array, E: Array) -> Array:
    """From edge to edge, and by straying in between, and by the rounding of r."""
    size = np.abs(c[:, 1:])
    in_c = np.abs(np.diff(c)) + end.overshoot.c0
    in_c += abs(E) * end.overshoot.c_per_E
    in_c += end.jitter[1:] * size
    in_m = np.abs(np.diff(end.m)) + end.overshoot.rp
    return in_c / (1 + size) + in_m / (1 + np.abs(end.m[1:]))
