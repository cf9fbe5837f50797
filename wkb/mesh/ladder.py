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
_DECAY = 1500  # e-folds from the largest double to the smallest
_DOMINANCE = 40  # decay counts for this many times the gap at most, so the other solution is gone
_WAVE = 1000  # radians across a rung: enough for WKB to converge, too few to gather rounding
_STEADY, _LONG_WAVE = 1e-4, 10_000  # but it is followed until it is this steady, or for this long
_FAINT = 1e-3  # a real part this small beside the imaginary one is oscillation, not decay
_SETTLED = 32 * ULP
_JITTERS = 16  # by so many roundings of r, s may change for no other reason
_SMALL = 1e-3  # of a discriminant or an exponent that may be on its way to zero
_SHRINKS = 1.5  # by this factor on a rung, if it is
_BESIDE = 3  # rungs that are kept on either side of the possible cuts, to see a trend
_LINGER = 10  # rungs past the features for which a settled tail is still followed: it costs little
_SLOWEST = 0.05  # the least power of r that is told from a constant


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
    first: int  # a cut may be made from this rung,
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

    def up_to(self, last: int) -> "Ladder":
        """Without the rungs that no cut needs. A tail keeps its last two, which show its fate."""
        start, size = max(self.first - _BESIDE, 0), self.x.size
        kept = np.arange(start, min(last + _BESIDE + 1, size))
        kept = kept if self.is_pole else np.union1d(kept, [size - 2, size - 1])
        arrays = {name: getattr(self, name)[kept] for name in ("x", "c", "weight", "mean")}
        rungs = {
            name: getattr(self, name) - start for name in ("past_wells", "past_features", "first")
        }
        return replace(self, **arrays, **rungs, last=last - start)

    def cut(self, energies: Array) -> Cut:
        c = self.c - energies[:, None] * self.weight
        root, error = self._roots(c)
        s = self.mean + root if self.is_pole else self.mean - root
        error += _change(s) / (1 + np.abs(s))
        start, power, slope_power = s, s, s
        if self.is_pole:
            start, power, slope_power, error = self._level_off(c, s, error)
        else:
            start, error = _optics(root, s, error)
        decay = s.real if self.is_pole else -s.real
        rate = np.minimum(decay, _DOMINANCE * root.real)
        underflowed = self._e_folds(rate) > _DECAY
        rung = self._rung(root, rate, underflowed, error)
        at, r = (np.arange(rung.size), rung), self.x[rung] - self.origin
        vanishes = _from_here_on(decay > 0)[at]
        gone = vanishes & underflowed[at]
        return Cut(
            self.x[rung],
            _real_if_possible(start[at] / r),
            np.where(gone, 0, error[at] / np.abs(r)),
            gone & (error[at] > _SMALL**3) if self.is_pole else vanishes,
            _real_if_possible(power[at]),
            _real_if_possible(slope_power[at]),
            root[:, -1].real < _FAINT * np.minimum(1, np.abs(root[:, -1])),
            -root[at].real,
        )

    def _roots(self, c: Array) -> tuple[Array, Array]:
        """Half the gap between the two values of s, and the error that rounding leaves in s."""
        discriminant = self.mean**2 + c + 0j
        size, terms = np.abs(discriminant), np.abs(self.mean**2) + np.abs(c)
        rounding = self.jitter * terms / (1 + terms)
        # The root would magnify the last trace of a discriminant that tends to 0, as at -1/4r².
        fading = _SHRINKS * size < np.roll(size, 1, axis=1)
        critical = (size < _SMALL) & (fading | (size <= _JITTERS * rounding))
        root = np.where(critical, 0, np.sqrt(discriminant))
        if not self.bounded:
            root = np.where(critical | (discriminant.real >= 0), root, -1j * np.sqrt(-discriminant))
        return root, rounding + size * critical

    def _level_off(self, c: Array, s: Array, error: Array) -> tuple[Array, Array, Array, Array]:
        """Where y tends to a constant, as J₀ does, s tends to 0 and says nothing of y′.

        There c ~ r^α drives the slope, and ry′/y = c/(α + rp - 1).
        """
        with np.errstate(all="ignore"):
            alpha = np.where(c == 0, 2, np.log(np.abs(np.roll(c, 1, axis=1) / c)) / np.log(RATIO))
            level = (np.abs(c) < _SMALL) & (alpha > _SLOWEST) & np.isfinite(alpha)
            level &= self.mean.real <= 4 * _change(self.mean) + error
            start = np.where(level, c / (alpha - 2 * self.mean), s)
            error = np.where(level, _change(alpha) + np.abs(start) + _change(self.mean), error)
        return start, np.where(level, 0, s), np.where(level, alpha, s), np.fmin(error, 1)

    def _e_folds(self, rate: Array) -> Array:
        """At least how far y has decayed by each rung, since it last did anything else."""
        counts = _from_here_on(rate > 0) & (np.arange(self.x.size) >= self.past_wells)
        rate = np.where(counts, rate, 0)
        steps = np.log(RATIO) * np.minimum(rate[:, :-1], rate[:, 1:])
        return np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))

    def _rung(self, root: Array, rate: Array, underflowed: Array, error: Array) -> Array:
        rungs = np.arange(self.x.size)
        past = rungs >= min(self.past_features, self.last)
        settled = _from_here_on(error <= _SETTLED) & past
        if not self.is_pole:
            settled &= (rungs >= max(self.past_features, self.first) + _LINGER) & (
                np.abs(root) < _WAVE
            )
        wave = (np.abs(root) >= _WAVE) & (rate < _FAINT * np.abs(root))
        cancelled = np.abs(root) < _SMALL**2 * np.abs(self.mean)  # as at critical damping
        wave &= _from_here_on(wave | cancelled) & past
        wavenumber = np.log(np.maximum(np.abs(root), 1) / np.abs(self.x - self.origin))
        wave &= (_change(wavenumber) < _STEADY) | (np.abs(root) >= _LONG_WAVE)
        good = underflowed | settled | (wave & (not self.is_pole))
        otherwise = self._best_rung(error, past) if self.is_pole else self.last
        return np.where(good.any(axis=1), good.argmax(axis=1), otherwise).clip(
            self.first, self.last
        )

    def _best_rung(self, error: Array, past: Array) -> Array:
        """If doubles run out before s has settled: where rounding overtakes all change to come."""
        real_change = np.maximum(error - _JITTERS * self.jitter, 0)
        to_come = np.maximum.accumulate(real_change[:, ::-1], axis=1)[:, ::-1]
        return np.where(
            past, to_come + np.maximum(error, np.roll(error, 1, axis=1)), np.inf
        ).argmin(axis=1)


def _optics(root: Array, s: Array, error: Array) -> tuple[Array, Array]:
    """Where the two values of s are far apart, the amplitude of physical optics improves on s."""
    far = np.abs(root) >= _WAVE
    size = np.log(np.maximum(np.abs(root), 1))
    drift = -np.diff(size, prepend=0) / (2 * np.log(RATIO))
    return s + far * drift, np.where(far, _change(drift) + np.exp(-size), error)


def _change(values: Array) -> Array:
    """From the rung before."""
    return np.abs(np.diff(values, prepend=np.inf))


def _from_here_on(holds: Array) -> Array:
    return np.logical_and.accumulate(holds[:, ::-1], axis=1)[:, ::-1]


def _real_if_possible(values: Array) -> Array:
    return values if values.imag.any() else values.real
