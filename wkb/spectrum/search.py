"""Finding levels by their index: a safeguarded Newton iteration on Prüfer's angle.

Level n is where the mismatch Δ(E) of `prufer` is nπ. This is the shooting method of Pryce,
*Numerical Solution of Sturm-Liouville Problems* (1993). The first trial energy comes from `guess`.
Every shot says how many levels lie below its energy, so a bracket always holds the level that is
wanted, and no other can be found in its place. The next energy is the first of these that lies in
the bracket and has been making progress:

1. a leap over the levels in between, by their estimated spacing;
2. a Newton step to the nearest level, or just past it if that is a neighbour: in a cluster, the
   wanted one may coincide with it;
3. a stride toward the middle of the bracket. Strides grow fourfold, so they soon close a bracket
   that is still open below, and from then on they bisect it.

At the matching point, the angles of L and R differ by the remainder κ = Δ - nπ. So the joined y
has a residual: some level is within about |κ|·√(dE/dΔ · spacing/π) of E, which is κ over the norm
of y, in units of energy. As dE/dΔ is spacing/π on average, this is Newton's step κ·dE/dΔ, and we
never take it to be less. It is more if y is small at the matching point. After the step about
residual²/gap is left, with the gap to the next level. We stop when both that and the rate of
convergence say that what is left is within the error. At first the spacing stands in for the gap.
A close neighbour is not felt from afar, so a level whose gap turns out too small is found again.

A bracket that has closed proves nothing by itself, since it would close on a jump in Δ too.

Arrays have one entry for each level.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import ULP, Array, take
from ..errors import WKBError, named
from .blocks import ROWS
from .well import Well

_MOST_SHOTS = 200  # enough to bisect from any guess down to rounding
_FEWEST_PANELS = 32  # that a shot is reckoned to need, when sizing a block of levels
_SAFETY = 10  # on the prediction of the step after the last
_NEARBY = 10  # errors: in a closed bracket, a level must be as near as this
_OVERSHOOT = 1 / 8  # of the error: by this much a step aims past a neighbour
_STRIDE = 4  # with no bracket yet, each step is this many times the last
_TRUSTED = 100  # strides: a longer Newton step says only that the matching point was a poor one


class _Found(NamedTuple):
    energy: Array
    error: Array
    residual: Array  # before the last step; 0 if the bracket closed instead

    def put(self, at: Array, part: "_Found") -> None:
        for whole, values in zip(self, part, strict=True):
            whole[at] = values


class _Sought(NamedTuple):
    """The levels that are still being sought."""

    position: Array  # among those that the search began with
    level: Array
    spacing: Array  # of the levels there, as guessed
    gap: Array  # to the nearest other level, as far as it is known
    E: Array  # the next trial energy
    lo: Array  # the bracket
    hi: Array
    last_E: Array  # of the shot before; NaN if there was none
    last_remainder: Array  # |κ| of that shot, if a Newton step led from it to E; or else inf
    least_miss: Array  # the least |Δ - nπ| so far


class _Reading(NamedTuple):
    """What one shot says."""

    levels_too_high: Array  # the level nearest to E, less the wanted one
    remainder: Array  # κ at that nearest level, within ±π/2
    step: Array  # Newton's, to that level
    residual: Array
    error: Array  # of a level here, from the backward error and from rounding

    @property
    def miss(self) -> Array:
        """Δ - nπ, for the wanted level."""
        return np.pi * self.levels_too_high + self.remainder


def find_levels(
    well: Well, levels: Array, report: Callable[[Array], object]
) -> tuple[Array, Array]:
    """Return the energies of these sorted levels, and their errors.

    The levels must exist, so that the threshold bounds them above. Gaps are measured among them,
    so a caller asks for the neighbours too. Each pass can only shrink the gaps, and meets those.
    `report` is given the positions of the levels as they are first found.
    """
    guesses, spacings = well.guess(levels)
    found = _Found(guesses.copy(), *np.empty((2, levels.size)))
    panels = max(_FEWEST_PANELS, well.coefficients.Q.lo.size)
    block = 2 * ROWS // panels + 1
    gaps = spacings
    todo = np.arange(levels.size)
    while todo.size:
        for start in range(0, todo.size, block):
            at = todo[start : start + block]
            found.put(at, _search(well, levels[at], found.energy[at], spacings[at], gaps[at]))
            if gaps is spacings:
                report(at)
        between = np.abs(np.diff(found.energy, prepend=np.inf, append=well.threshold))
        gaps = np.min([gaps, between[1:], between[:-1]], axis=0)
        todo = np.flatnonzero(_left_after_step(found.residual, gaps) > found.error)
    well.cover(found.energy)  # for the modes
    in_order = np.maximum.accumulate(found.energy)  # in a cluster, rounding may have swapped two
    return in_order, found.error + (in_order - found.energy)


def _search(well: Well, levels: Array, guesses: Array, spacings: Array, gaps: Array) -> _Found:
    found = _Found(*np.empty((3, levels.size)))
    infinity = np.full(levels.size, np.inf)
    sought = _Sought(
        position=np.arange(levels.size),
        level=levels,
        spacing=spacings,
        gap=gaps,
        E=guesses,
        lo=-infinity,
        hi=np.full(levels.size, well.threshold),
        last_E=np.full(levels.size, np.nan),
        last_remainder=infinity,
        least_miss=infinity,
    )
    for _ in range(_MOST_SHOTS):
        reading = _shoot(well, sought)
        sought = _narrowed(sought, reading)
        converged = _has_converged(sought, reading)
        closed = _has_closed(sought, reading)
        # If it has closed on the threshold, the level may be higher still, by its uncertainty.
        # That is then its error for every purpose, the test just below included.
        at_threshold = closed & ~converged & (sought.hi >= well.threshold)
        reading = reading._replace(error=reading.error + well.uncertainty * at_threshold)
        # In a cluster Δ does rise by π within rounding. But then the nearest level is right here.
        level_is_here = np.abs(reading.step) <= _NEARBY * reading.error
        done = converged | (closed & level_is_here)

        energy = sought.E + reading.step * converged
        found.put(sought.position, _Found(energy, reading.error, reading.residual * converged))
        if done.all():
            return found
        sought = take(_advanced(sought, reading), ~done)
    well.check_continuum()
    raise WKBError(f"Level {named(sought.level)} cannot be found: the search does not converge.")


def _shoot(well: Well, sought: _Sought) -> _Reading:
    eps = well.problem.eps
    shot = well.shoot(sought.E)
    nearest, remainder = shot.angle()
    norm = shot.norm(exact=False)
    per_radian = eps**2 * shot.k / norm * np.exp(-2 * shot.peak)  # dE/dΔ
    rounding = ULP * (np.abs(sought.E) + 2 * per_radian)  # of E itself, and of Δ
    at_least_average = np.maximum(per_radian, sought.spacing / np.pi)
    return _Reading(
        levels_too_high=nearest - sought.level,
        remainder=remainder,
        step=-remainder * per_radian,
        residual=np.abs(remainder) * np.sqrt(per_radian * at_least_average),
        error=eps**2 * shot.backward_shift() / norm + rounding,
    )


def _narrowed(sought: _Sought, reading: _Reading) -> _Sought:
    """Δ grows with the energy, so its sign moves one end of the bracket to E."""
    miss = reading.miss
    lo = np.where(miss < 0, sought.E, sought.lo)
    hi = np.where(miss > 0, sought.E, sought.hi)
    return sought._replace(lo=lo, hi=hi)


def _has_converged(sought: _Sought, reading: _Reading) -> Array:
    """Whether Newton's step will land on the wanted level, to within half its error."""
    after_newton = np.isfinite(sought.last_remainder)
    rate = np.where(after_newton, np.abs(reading.remainder) / sought.last_remainder, 1).clip(max=1)
    # Newton's method squares the rate of convergence at each step.
    by_rate = reading.residual * np.minimum(_SAFETY * rate**2, 1)
    by_gap = _left_after_step(reading.residual, sought.gap)
    return (reading.levels_too_high == 0) & (np.maximum(by_rate, by_gap) <= reading.error / 2)


def _has_closed(sought: _Sought, reading: _Reading) -> Array:
    """Whether the bracket is within half the error, or within rounding."""
    narrowest = np.maximum(reading.error / 2, 2 * ULP * np.abs(sought.E))
    return sought.hi - sought.lo <= narrowest


def _left_after_step(residual: Array, gap: Array) -> Array:
    """About residual²/gap, but never more than the residual."""
    return residual * (residual / (gap + residual + 1e-300))


def _advanced(sought: _Sought, reading: _Reading) -> _Sought:
    """Choose the next trial energies: a leap, a Newton step, or a stride."""
    E, lo, hi = sought.E, sought.lo, sought.hi
    miss = reading.miss
    remainder_size = np.abs(reading.remainder)

    leap = E - miss / np.pi * sought.spacing
    leaps_help = np.abs(miss) < sought.least_miss / 2
    may_leap = (lo < leap) & (leap < hi) & leaps_help & (reading.levels_too_high != 0)

    # Aiming a little past a neighbour, well within the error, brings a twin into the bracket.
    overshoot = np.sign(reading.levels_too_high) * reading.error * _OVERSHOOT
    newton = E + reading.step - overshoot
    steps_help = remainder_size < sought.last_remainder / 2
    may_step = (lo < newton) & (newton < hi) & steps_help

    # With no bracket yet, or one far too wide, stride on toward its other end.
    stride = _STRIDE * np.fmax(np.abs(E - sought.last_E), np.abs(leap - E))
    stride += np.maximum(reading.error / 4, ULP * np.abs(E))  # half of what closes a bracket
    may_step &= np.abs(reading.step) <= _TRUSTED * stride  # where Δ is flat, it is far too long
    other_end = np.where(miss < 0, hi, lo)
    toward_middle = E + np.clip((other_end - E) / 2, -stride, stride)

    return sought._replace(
        E=np.select([may_leap, may_step], [leap, newton], toward_middle),
        last_E=E,
        last_remainder=np.where(may_step & ~may_leap, remainder_size + 1e-300, np.inf),
        least_miss=np.minimum(sought.least_miss, np.abs(miss)),
    )
