"""What holds all across each cell, at given energies."""

from typing import NamedTuple

import numpy as np

from ...ground import Array
from .cells import OpenEnd, _is_rough


class _Bounds(NamedTuple):
    """What holds all across each cell, for an e-fold of r."""

    radians: Array  # the least √|Re D|
    decay: Array  # the least e-folds of y toward the end, while the other solution falls behind
    variation: Array  # the most that D/r² changes, over its greatest size
    fades: Array  # whether y falls across this cell and all after it
    change: Array  # the most that c and m change, relative to their size or to 1
    rough: Array  # whether the coefficients could reflect a wave


def _bounds(end: OpenEnd, c: Array, E: Array) -> _Bounds:
    (least, greatest), ((low, high), (below, above)) = end.D.sigma, end.D.at(E)
    clear, size = np.maximum(np.maximum(low, -high), 0), np.maximum(high, -low)
    variation = 1 - least * clear / (greatest * size) + (above - below) / size
    # Re √z = √((|z| + Re z)/2) grows with Re z and with |Im z|. But an outgoing wave in a region
    # of gain, Im D > 0, is on the other branch, and grows.
    absorption = np.maximum(np.maximum(-above, below * ((low >= 0) | end.recessive)), 0)
    root = np.sqrt(least / 2 * (np.sqrt(low**2 + absorption**2) + low))
    decay = root - end.growth
    if end.undamped is not None:  # for c > 0, √(m² + c) - m ≥ c/2√(m² + c) has no cancellation
        low, high = end.undamped.sigma[0] * end.undamped.at(E)[0]  # now of Re c, not Re D
        decay = np.where(low > 0, np.fmax(decay, low / (2 * np.sqrt(end.growth**2 + low))), decay)
    # From initial values y holds both solutions, and both fall only if m < 0 and c < 0.
    fades = _from_here_on((end.growth < 0) & (high < 0) if end.initial else decay > 0)
    radians, decay = np.sqrt(least * clear), np.where(root > 0, decay, 0)
    (in_c, in_weight, in_p), size = end.overshoot, np.abs(c[:, 1:])
    change = (np.abs(np.diff(c)) + in_c + abs(E) * in_weight + end.jitter[1:] * size) / (1 + size)
    change += (np.abs(np.diff(end.m)) + in_p) / (1 + np.abs(end.m[1:]))
    return _Bounds(radians, decay, variation, fades, change, _is_rough(end.roughness, E, radians))


def _from_here_on(holds: Array) -> Array:
    return np.logical_and.accumulate(holds[..., ::-1], axis=-1)[..., ::-1]
