"""The rules for stopping."""

import numpy as np

from ...ground import Array
from .bounds import _Bounds, _from_here_on
from .cells import OpenEnd
from .frobenius import _levelling, _may_level_off
from .samples import (
    _ABRUPT,
    _FLAT,
    _JITTERS,
    _MARGIN,
    _RESTLESS,
    _SETTLED,
    _SMALL,
    _STEADY,
    _WAVE,
    RATIO,
)


def _along_tail(
    end: OpenEnd, c: Array, bounds: _Bounds, decayed: Array, may_stop: Array
) -> tuple[Array, Array]:
    """For each energy: the last cell to keep, and whether the tail is too restless to follow."""
    radians, variation, rough = bounds.radians, bounds.variation + _FLAT, bounds.rough
    onward = np.hstack([radians[:, 1:], RATIO * radians[:, -1:]])  # in the next cell

    # Rule 2. Where nothing ever changes, only the unit of x gives a scale.
    settled = _from_here_on((bounds.change <= _SETTLED) & (end.r[1:] > 1)) & may_stop
    settled = np.cumsum(settled, axis=1) > _MARGIN

    # Rule 3. A smooth bump or step shows as an abrupt change in the variation. A solution that
    # decays fast is left to rule 1, and is then known all the way.
    feature, ratio = rough.copy(), variation[:, 1:] / variation[:, :-1]
    feature[:, :-1] |= (ratio > _ABRUPT) | (ratio < 1 / _ABRUPT)
    plain = ~feature & (bounds.decay < _SMALL * radians)
    lost = np.abs(c + end.m**2)[:, 1:] < _FLAT * np.abs(end.m[1:]) ** 2  # as at critical damping
    wave = _from_here_on((onward >= _WAVE) | lost) & ((variation < _STEADY) | (onward > 10 * _WAVE))
    if np.iscomplexobj(c) and not end.recessive:
        # With gain every e-fold costs accuracy. Stop once Q is constant and a long panel fits.
        Q = c / end.r**2
        constant = _from_here_on(np.abs(np.diff(Q)) <= _SETTLED * np.abs(Q[:, 1:]))
        wave |= constant & ((Q.real < 0) & (Q.imag > 0))[:, 1:] & (onward >= 30)

    stops = decayed | settled | (wave & _from_here_on(plain | lost) & may_stop)
    cell = _first(stops, stops.shape[1] - 1)
    at = np.arange(cell.size), cell
    restless = np.cumsum(rough * end.roughness[3], axis=1)[at] > _RESTLESS
    return cell, ~decayed[at] & (restless | (~stops[at] & feature[:, -2:].any(axis=1)))


def _toward_pole(
    end: OpenEnd, c: Array, change: Array, decayed: Array, may_stop: Array
) -> tuple[Array, Array]:
    """The last cell to keep, for each energy; and the error of stopping after each cell."""
    if _may_level_off(end):  # then y′ needs the power of r in c to settle too
        levels_off, alpha = _levelling(c[:, :-1], c[:, 1:])
        change = change + np.where(levels_off, np.abs(np.diff(alpha, prepend=np.inf)), 0)
    change = np.fmin(change, 1)
    settled = _from_here_on(change <= _SETTLED) & may_stop  # rule 2
    # If doubles run out before that, stop where rounding overtakes all the change to come.
    real_change = np.maximum(change - _JITTERS * end.jitter[1:], 0)
    to_come = np.maximum.accumulate(real_change[:, ::-1], axis=1)[:, ::-1]
    cost = np.where(may_stop, to_come + np.maximum(change, np.roll(change, 1, axis=1)), np.inf)
    return _first(decayed | settled, cost.argmin(axis=1)), change


def _first(holds: Array, otherwise: Array | int) -> Array:
    return np.where(holds.any(axis=1), holds.argmax(axis=1), otherwise)
