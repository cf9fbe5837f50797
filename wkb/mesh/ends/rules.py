"""The three rules for stopping short of an open end.

Each energy stops after the first cell from which one of these holds, right to the end:

1. Decay. The least Re √D is positive, so there is no well; it outweighs any growth from m; and y
   has already underflowed.
2. A power. c and m do not change, so the recessive solution is r^s exactly.
3. A wave, in a tail only. The least |Re D| is huge, so there is no turning point; and the
   coefficients are smooth on the scale of a wavelength, so nothing is reflected.

If no rule ever holds, a tail is followed as far as it was sampled, and a pole for as long as that
lowers the error. What still changes where we stop counts as the error of y′/y: see `frobenius`.
But unless y has decayed, a tail whose features go on too far is unsettled, and is refused.

The numbers of rule 3 are tuned, not derived. They leave a smooth tail right to about 1e-12, and
ignore a rough spot only if it reflects less than about 1e-9.

c is (energies, edges). Other arrays are (energies, cells), unless they are in a `LastCell`.
"""

from typing import Any, NamedTuple

import numpy as np

from ...arrays import ULP, Array
from .bounds import Bounds, from_here_on
from .breakdown import RATIO
from .cells import JITTERS, OpenEnd, in_discriminant
from .frobenius import levelling, may_level_off

_UNDERFLOWED = 1500  # e-folds: a little more than from the largest double to the smallest
_FORGOTTEN = 20  # e-folds; what lies behind them changes a decaying y by e⁻⁴⁰, less than rounding
_NO_FLUX = 373  # e-folds, after which y² has underflowed, and so has any transmission
_NEARLY_A_POWER = 1e-3  # a change in c and m across a cell, as of a centrifugal term alone

_SETTLED = 32 * ULP  # a relative change in c and m across a cell, that is only rounding
_CELLS_OF_A_POWER = 10  # it is followed past so many in a tail, so that y is known well out
_CELLS_TO_A_POLE = 8  # past the first, are always kept for the same reason

_WAVE = 1000  # radians in an e-fold of r: enough for WKB to converge, too few to gather rounding
_STEADY = 2e-4  # but go on until Q varies so little in a cell,
_FAST_WAVE = 10 * _WAVE  # or the radians are this many
_WAVE_WITH_GAIN = 30  # radians that are enough for a long panel
_SLIGHT_DECAY = 1e-3  # e-folds in a radian. A wave that decays faster is left to rule 1
_ABRUPT = 1000  # no power of r changes Q's variation by such a factor from cell to cell
_LEAST_VARIATION = 1e-12  # less than this is rounding, and its changes mean nothing
_LOST_IN_M = 1e-12  # of m²: a D so small is only the rounding of m² + c
_RESTLESS = 2000  # rough samples: more cannot be followed
_RIPPLE_SHOWS = 128  # a ripple's largest eighth difference in a cell is ≥ this times its size
_RIPPLE_CELLS = 4  # hold 99% of the integral of a ripple like 1/r²


class LastCell(NamedTuple):
    """Where each energy is truncated. Arrays are (energies,)."""

    cell: Array  # the last to keep
    decayed: Array  # whether rule 1 holds there
    change: Array  # the relative change still going on there: in c and m, and at a pole in α
    unsettled: Array  # whether features go on too far to be followed


def where_to_stop(end: OpenEnd, c: Array, bounds: Bounds, first: Any) -> LastCell:
    """`first` is the first cell in the domain: one for all energies, or a column of them."""
    past_named = end.edges_before(end.named).max(initial=0)
    may_stop = _from_cell(end, np.maximum(first, past_named))
    decayed = has_decayed(bounds, may_stop)
    if end.is_pole:
        may_stop &= _from_cell(end, first + _CELLS_TO_A_POLE)
        return _toward_pole(end, c, bounds, decayed, may_stop)
    return _along_tail(end, c, bounds, decayed, may_stop)


def has_decayed(bounds: Bounds, may_stop: Array) -> Array:
    """Rule 1. The e-folds count from the last cell in which y may do anything but decay."""
    return _folds(bounds, may_stop) > _UNDERFLOWED


def is_power(end: OpenEnd, change: Array, may_stop: Array) -> Array:
    """Rule 2."""
    settled = from_here_on(change <= _SETTLED) & may_stop
    if end.is_pole:
        return settled
    # Where nothing ever changes, only the unit of x gives a scale: so count the cells past r = 1.
    cells_so_far = np.cumsum(settled & (end.r[1:] > 1), axis=1)
    return cells_so_far > _CELLS_OF_A_POWER


def is_wave(end: OpenEnd, c: Array, bounds: Bounds, features: Array, may_stop: Array) -> Array:
    """Rule 3. It is eased in two cases.

    - Where D is lost in the rounding of m², as at critical damping, nothing can be asked of it.
    - With gain every e-fold costs accuracy. So stop once Q is constant and a long panel fits.
    """
    radians = bounds.radians
    next_radians = np.hstack([radians[:, 1:], RATIO * radians[:, -1:]])
    D = (c + end.m**2)[:, 1:]
    D_is_lost = np.abs(D) < _LOST_IN_M * np.abs(end.m[1:]) ** 2

    no_turning_point = from_here_on((next_radians >= _WAVE) | D_is_lost)
    is_steady = bounds.variation + _LEAST_VARIATION < _STEADY
    far_enough = no_turning_point & (is_steady | (next_radians > _FAST_WAVE))
    if np.iscomplexobj(c) and not end.recessive:
        far_enough |= _has_constant_gain(end, c) & (next_radians >= _WAVE_WITH_GAIN)

    only_oscillates = ~features & (bounds.decay < _SLIGHT_DECAY * radians)
    return far_enough & from_here_on(only_oscillates | D_is_lost) & may_stop


def ripple_beyond(end: OpenEnd, E: Array, bounds: Bounds, last: LastCell) -> Array:
    """(energies,): by how much a ripple too faint to stop rule 3 may still change y′/y.

    Its reflections add up if it is in step with the wave, so we charge its whole integral. That
    lies in the next few cells. Roughness that does not die away is rounding, and adds no more.
    """
    if end.is_pole or not end.rough_samples.any():
        return np.zeros(last.cell.size)
    integrals = in_discriminant(end.roughness, E, bounds.radians) / (_RIPPLE_SHOWS * end.r[:-1])
    onward = np.minimum(last.cell[:, None] + 1 + np.arange(_RIPPLE_CELLS), integrals.shape[1] - 1)
    dying = np.minimum.accumulate(np.take_along_axis(integrals, onward, axis=1), axis=1)
    return np.where(last.decayed, 0, dying.sum(axis=1))


def sees_enough(end: OpenEnd, c: Array, bounds: Bounds) -> Array:
    """(energies,): whether what lies beyond the samples cannot matter, if they were cut short.

    It cannot if no condition is set there; if y has died away; or if Q is so near its limit that
    the rest of the way holds no turning point, and is counted in the error as in any tail.
    """
    if end.cutoff is None or end.initial:
        return np.ones(len(c), bool)
    has_died = _folds(bounds, True)[:, -1] > (_FORGOTTEN if end.recessive else _NO_FLUX)
    before, last = ((c + end.m**2) / end.r**2)[:, -2:].T
    keeps_its_sign = np.abs(last - before) < np.abs(last)
    keeps_its_sign |= bounds.change[:, -1] < _NEARLY_A_POWER
    return has_died | (end.cutoff.goes_on & keeps_its_sign)


def _folds(bounds: Bounds, counted: Array | bool) -> Array:
    """The least e-folds that y loses, up to the far edge of each cell."""
    only_decays = from_here_on(bounds.decay > 0) & counted
    decay = np.where(only_decays, bounds.decay, 0)
    return np.log(RATIO) * decay.cumsum(axis=1)  # a cell is ln 3 e-folds of r


def _has_constant_gain(end: OpenEnd, c: Array) -> Array:
    """Whether Q is one constant from each cell on, with waves that grow."""
    Q = c / end.r**2  # over ε²
    at_far_edge = Q[:, 1:]
    constant = from_here_on(np.abs(np.diff(Q)) <= _SETTLED * np.abs(at_far_edge))
    return constant & (at_far_edge.real < 0) & (at_far_edge.imag > 0)


def _features(bounds: Bounds) -> Array:
    """The cells that could reflect a wave: the rough, and those before a smooth bump or step.

    Those show as an abrupt change in the variation.
    """
    variation = bounds.variation + _LEAST_VARIATION
    ratio = variation[:, 1:] / variation[:, :-1]
    features = bounds.rough.copy()
    features[:, :-1] |= (ratio > _ABRUPT) | (ratio < 1 / _ABRUPT)
    return features


def _along_tail(
    end: OpenEnd, c: Array, bounds: Bounds, decayed: Array, may_stop: Array
) -> LastCell:
    features = _features(bounds)
    power = is_power(end, bounds.change, may_stop)
    wave = is_wave(end, c, bounds, features, may_stop)
    stops = decayed | power | wave
    cell = _first_where(stops, otherwise=stops.shape[1] - 1)
    at = np.arange(cell.size), cell

    rough_samples = np.cumsum(bounds.rough * end.rough_samples, axis=1)
    too_many_features = rough_samples[at] > _RESTLESS
    features_to_the_end = ~stops[at] & features[:, -2:].any(axis=1)
    unsettled = ~decayed[at] & (too_many_features | features_to_the_end)
    return LastCell(cell, decayed[at], bounds.change[at], unsettled)


def _toward_pole(
    end: OpenEnd, c: Array, bounds: Bounds, decayed: Array, may_stop: Array
) -> LastCell:
    change = bounds.change
    if may_level_off(end):  # then y′ needs the power of r in c to settle too
        levels_off, alpha = levelling(c[:, :-1], c[:, 1:])
        in_alpha = np.abs(np.diff(alpha, prepend=np.inf))
        change = change + np.where(levels_off, in_alpha, 0)
    change = np.fmin(change, 1)
    stops = decayed | is_power(end, change, may_stop)
    cell = _first_where(stops, otherwise=_most_accurate(end, change, may_stop))
    at = np.arange(cell.size), cell
    return LastCell(cell, decayed[at], change[at], unsettled=np.zeros(cell.size, bool))


def _most_accurate(end: OpenEnd, change: Array, may_stop: Array) -> Array:
    """If doubles run out beside a pole: the cell where rounding overtakes the change to come."""
    true_change = np.maximum(change - JITTERS * end.jitter[1:], 0)
    from_the_pole = true_change[:, ::-1]
    to_come = np.maximum.accumulate(from_the_pole, axis=1)[:, ::-1]
    here_or_before = np.maximum(change, np.roll(change, 1, axis=1))  # one may be small by chance
    error = np.where(may_stop, to_come + here_or_before, np.inf)
    return error.argmin(axis=1)


def _from_cell(end: OpenEnd, first: Any) -> Array:
    """Marks the cells from `first` on, and in any case the last."""
    cells = np.arange(end.x.size - 1)
    return cells >= np.minimum(first, cells[-1])


def _first_where(holds: Array, otherwise: Array | int) -> Array:
    return np.where(holds.any(axis=1), holds.argmax(axis=1), otherwise)
