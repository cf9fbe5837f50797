"""Where to stop short of an infinite or singular end, and what y′/y is there.

Let r be the distance from the pole, or far out, from the origin. Toward the end, r changes
threefold from rung to rung of a ladder. Near each rung the solutions are like r^s, where

    s(s - 1) + r p s = r²Q/ε².

That one rule covers Coulomb and centrifugal terms, hard cores, and every kind of tail. The mesh
is cut at the first rung where y has underflowed, or s has settled, or y is a plain WKB wave.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..ground import ULP, Array

RATIO = 3.0  # between rungs: what one panel's series follows beside a pole
_BESIDE = 3  # rungs that are kept on either side of the possible cuts, to see a trend
_DECAY = 1500  # e-folds from the largest double to the smallest
_DOMINANCE = 40  # decay counts for this many times the gap at most, so the other solution is gone
_FAINT = 1e-3  # a real part this small beside the imaginary one is oscillation, not decay
_SETTLED = 32 * ULP  # a relative change in s from rung to rung
_ROUGHLY = 1e-9  # an exponent that is this sure may carry y on, even where y has underflowed
_JITTERS = 16  # by so many roundings of r, s may change for no other reason
_SMALL, _SHRINKS = 1e-3, 1.5  # what is this small, and shrinks so on a rung, is tending to zero
_SLOWEST = 0.05  # the least power of r that is told from a constant

# Radians across a rung.
_WAVE = 1000  # enough for WKB to converge, and too few to gather rounding
_STEADY, _LONG_WAVE = 1e-4, 10_000  # but a wave is followed until it is this steady, or this long
_SHORT_WAVE = 30  # just enough for a long panel
_CANCELLED = 1e-6  # of rp: the root is lost in rounding, as at critical damping


class Cut(NamedTuple):
    """Where the mesh stops, with one entry for each energy."""

    x: Array
    rate: Array  # y′/y there, for the solution that is wanted
    doubt: Array  # the error in the rate
    vanishes: Array  # whether y only decays from there on, in a way that we do not follow
    power: Array  # toward a pole, y goes like r^power,
    slope_power: Array  # and y′ like r^(slope_power - 1)
    oscillates: Array  # whether, at the very end, neither solution is the smaller
    gain: Array  # e-folds across a rung by which the wanted solution gains on the other, outward


class _Rungs(NamedTuple):
    """The rule on every rung, with one row for each energy."""

    c: Array
    root: Array  # half the gap between the two values of s
    s: Array  # the one that is wanted
    error: Array  # relative, in s
    decay: Array  # e-folds of y toward the end, for each e-fold of r
    rate: Array  # the same, as far as it also leaves the other solution behind
    underflowed: Array


class _Choice(NamedTuple):
    """What a cut on each rung would give, and the rung that is best, for each energy."""

    start: Array  # ry′/y
    power: Array
    slope_power: Array
    error: Array
    rung: Array


@dataclass(frozen=True)
class Ladder:
    """The equation on rungs that lead toward one end. With r = x - origin:"""

    end: float
    origin: float
    x: Array
    c: Array  # r²Q/ε², at zero energy
    weight: Array  # r² weight/ε²
    mean: Array  # (1 - rp)/2, the mean of the two values of s
    bounded: bool  # whether the smaller solution is wanted, or the outgoing one
    past_wells: int  # the first rung past the breakpoints and the wells of Q,
    past_features: int  # and past all its features too
    far_enough: int  # the first at which a settled exponent may end the mesh
    first: int  # the rungs are edges, and may be cuts, from this one
    last: int  # up to this one
    features: Array  # places in a tail where Q is rough

    @property
    def is_pole(self) -> bool:
        return self.end == self.origin

    @property
    def jitter(self) -> Array:
        """The relative error in r on each rung, from rounding x."""
        return ULP * (1 + np.abs(self.origin / (self.x - self.origin)))

    @property
    def unbounded(self) -> bool:
        """Whether Q itself is still growing at the end."""
        before, last = np.abs(self.c[-2:]) / (self.x[-2:] - self.origin) ** 2
        return bool(last > (1 + _SMALL) * before)

    def between(self, first: int, last: int) -> "Ladder":
        """Without the rungs that no cut needs. A tail keeps its last two, which show its fate."""
        start, size = max(first - _BESIDE, 0), self.x.size
        kept = np.arange(start, min(last + _BESIDE + 1, size))
        kept = kept if self.is_pole else np.union1d(kept, [size - 2, size - 1])
        arrays = {name: getattr(self, name)[kept] for name in ("x", "c", "weight", "mean")}
        rungs = {
            name: getattr(self, name) - start
            for name in ("past_wells", "past_features", "far_enough")
        }
        return replace(self, **arrays, **rungs, first=first - start, last=last - start)

    def cut(self, energies: Array) -> Cut:
        rungs = self._solve(self.c - energies[:, None] * self.weight)
        choice = self._toward_pole(rungs) if self.is_pole else self._along_tail(rungs)
        rung = choice.rung.clip(self.first, self.last)
        at, r, last = (np.arange(rung.size), rung), self.x[rung] - self.origin, rungs.root[:, -1]
        vanishes = _from_here_on(rungs.decay > 0)[at]
        gone = vanishes & rungs.underflowed[at]
        return Cut(
            x=self.x[rung],
            rate=_real_if_possible(choice.start[at] / r),
            doubt=np.where(gone, 0, choice.error[at] / np.abs(r)),
            vanishes=gone & (choice.error[at] > _ROUGHLY) if self.is_pole else vanishes,
            power=_real_if_possible(choice.power[at]),
            slope_power=_real_if_possible(choice.slope_power[at]),
            oscillates=last.real < _FAINT * np.minimum(1, np.abs(last)),
            gain=-rungs.root[at].real,
        )

    def _solve(self, c: Array) -> _Rungs:
        discriminant = self.mean**2 + c + 0j
        size, terms = np.abs(discriminant), np.abs(self.mean**2) + np.abs(c)
        rounding = self.jitter * terms / (1 + terms)
        # The root would magnify the last trace of a discriminant that tends to 0, as at -1/4r².
        fading = _SHRINKS * size < np.roll(size, 1, axis=1)
        critical = (size < _SMALL) & (fading | (size <= _JITTERS * rounding))
        root = np.sqrt(discriminant)
        if not self.bounded:
            root = np.where(discriminant.real >= 0, root, -1j * np.sqrt(-discriminant))
        root[critical] = 0
        s = self.mean + root if self.is_pole else self.mean - root
        error = rounding + size * critical + _change(s) / (1 + np.abs(s))
        decay = s.real if self.is_pole else -s.real
        # The e-folds by each rung are at least these, since y last did anything but decay.
        rate = np.minimum(decay, _DOMINANCE * root.real)
        counted = rate * (_from_here_on(rate > 0) & self._from(self.past_wells))
        steps = np.log(RATIO) * np.minimum(counted, np.roll(counted, 1, axis=1))
        steps[:, 0] = 0
        return _Rungs(c, root, s, error, decay, rate, steps.cumsum(axis=1) > _DECAY)

    def _toward_pole(self, rungs: _Rungs) -> _Choice:
        c, s = rungs.c, rungs.s
        # Where y levels off, as J₀ does, s tends to 0 and says nothing of y′. There c ~ r^α
        # drives the slope, and ry′/y = c/(α + rp - 1).
        with np.errstate(all="ignore"):
            alpha = np.where(c == 0, 2, np.log(np.abs(np.roll(c, 1, axis=1) / c)) / np.log(RATIO))
            level = (np.abs(c) < _SMALL) & (alpha > _SLOWEST) & np.isfinite(alpha)
            level &= self.mean.real <= 4 * _change(self.mean) + rungs.error
            start = np.where(level, c / (alpha - 2 * self.mean), s)
            error = _change(alpha) + np.abs(start) + _change(self.mean)
        error, far = np.fmin(np.where(level, error, rungs.error), 1), self._from(self.far_enough)
        # If doubles run out before s has settled, cut where rounding overtakes all change to come.
        real_change = np.maximum(error - _JITTERS * self.jitter, 0)
        to_come = np.maximum.accumulate(real_change[:, ::-1], axis=1)[:, ::-1]
        cost = np.where(far, to_come + np.maximum(error, np.roll(error, 1, axis=1)), np.inf)
        settled = _from_here_on(error <= _SETTLED) & far
        rung = _first(rungs.underflowed | settled, cost.argmin(axis=1))
        return _Choice(start, np.where(level, 0, s), np.where(level, alpha, s), error, rung)

    def _along_tail(self, rungs: _Rungs) -> _Choice:
        radians, r = np.abs(rungs.root), np.abs(self.x - self.origin)
        fast, log = radians >= _WAVE, np.log(np.maximum(radians, 1))
        settled = _from_here_on(rungs.error <= _SETTLED) & ~fast & self._from(self.far_enough)
        wave = fast & (rungs.rate < _FAINT * radians)
        wave &= _from_here_on(wave | (radians < _CANCELLED * np.abs(self.mean)))
        wave &= (_change(log - np.log(r)) < _STEADY) | (radians >= _LONG_WAVE)
        # With gain, every e-fold costs accuracy: stop as soon as Q is constant.
        Q = rungs.c / r**2
        constant = _from_here_on(_change(Q) <= _SETTLED * np.abs(Q))
        wave |= constant & (rungs.root.real < 0) & (radians >= _SHORT_WAVE)
        wave &= self._from(self.past_features)
        rung = _first(rungs.underflowed | settled | wave, self.last)
        # Where the two values of s are far apart, the amplitude of physical optics improves on s.
        drift = -np.diff(log, prepend=0) / (2 * np.log(RATIO))
        error = np.where(fast, _change(drift) + np.exp(-log), rungs.error)
        return _Choice(rungs.s + fast * drift, rungs.s, rungs.s, error, rung)

    def _from(self, rung: int) -> Array:
        return np.arange(self.x.size) >= min(rung, self.last)


def _first(holds: Array, otherwise: Array | int) -> Array:
    return np.where(holds.any(axis=1), holds.argmax(axis=1), otherwise)


def _change(values: Array) -> Array:
    """From the rung before."""
    return np.abs(np.diff(values, prepend=np.inf))


def _from_here_on(holds: Array) -> Array:
    return np.logical_and.accumulate(holds[:, ::-1], axis=1)[:, ::-1]


def _real_if_possible(values: Array) -> Array:
    return values if values.imag.any() else values.real
