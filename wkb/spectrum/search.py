"""Finding levels by their index: a safeguarded Newton iteration on Prüfer's angle.

Level n is where the mismatch Δ(E) of `prufer` is nπ. The first trial energy is Bohr and
Sommerfeld's,

    ∫√(E·weight - V) dx = (n + ½) π ε,   with Langer's ε²/4r² added to V at a pole.

Every shot says how many levels lie below its energy, so a bracket always holds the level that is
wanted, and no other can be found in its place. The next energy is the first of these that lies in
the bracket and has been making progress:

1. a leap over the levels in between, by their estimated spacing;
2. a Newton step to the nearest level, or just past it if that is a neighbour: in a cluster, the
   wanted one may coincide with it;
3. the middle of the bracket.

Where L meets R, the joined y has a kink ρ = Δ - nπ. That is a residual: some level is within about
|ρ|·√(dE/dΔ · spacing/π) of E, which is the kink over the norm of y, in units of energy. It is
Newton's step, ρ·dE/dΔ, unless y is small at the kink; and after the step about residual²/gap is
left, with the gap to the next level. We stop when both that and the rate of convergence say that
what is left is within the error. At first the spacing stands in for the gap. A close neighbour is
not felt from afar, so a level whose gap turns out too small is found again.

A bracket that has closed proves nothing by itself, since it would close on a jump in Δ too.

Arrays have one entry for each level or energy.
"""

from types import SimpleNamespace

import numpy as np

from ..errors import WKBError
from ..ground import ULP, Array
from .blocks import ROWS, named
from .well import Well

_MOST_SHOTS = 200  # enough to bisect from any guess down to rounding
_SAFETY = 10  # on the prediction of the step after the last


def find_levels(well: Well, levels: Array) -> tuple[Array, Array]:
    """Return the energies of these sorted levels, and their errors."""
    (energies, spacings), found = well.guess(levels), np.empty((3, levels.size))
    todo, size = np.arange(levels.size), 2 * ROWS // max(32, well.coefficients.Q.lo.size) + 1
    gaps = spacings
    while todo.size:
        for at in (todo[k : k + size] for k in range(0, todo.size, size)):
            found[:, at] = _search(well, levels[at], energies[at], spacings[at], gaps[at])
        energies, errors, residuals = found
        between = np.abs(np.diff(energies, prepend=np.inf, append=well.threshold))
        gaps = np.min([gaps, between[1:], between[:-1]], axis=0)
        todo = np.flatnonzero(_left_over(residuals, gaps) > errors)
    well.cover(energies)  # for the modes
    in_order = np.maximum.accumulate(energies)  # in a cluster, rounding may have swapped two
    return in_order, errors + (in_order - energies)


def _search(well: Well, levels: Array, guesses: Array, spacings: Array, gaps: Array) -> Array:
    """(3, levels): the energies, their errors, and the residual before the last step."""
    found, eps, unknown = np.empty((3, levels.size)), well.problem.eps, np.full(levels.size, np.inf)
    # For each open level: its place in `found`, its next energy, the spacing there, its bracket.
    s = SimpleNamespace(at=np.arange(levels.size), E=guesses, spacing=spacings, lo=-unknown)
    s.hi = np.minimum(unknown, well.threshold)
    # Of the shot before: its energy; and if a Newton step came next, its remainder.
    s.before, s.rest, s.least_miss = np.full(levels.size, np.nan), unknown, unknown
    for _ in range(_MOST_SHOTS):
        shot = well.shoot(s.E)
        (nearest, rest), norm = shot.angle(), shot.norm(exact=False)
        per_radian = eps**2 * shot.k / norm * np.exp(-2 * shot.peak)
        error = eps**2 * shot.backward_shift() / norm + ULP * (np.abs(s.E) + 2 * per_radian)
        too_high, step = nearest - levels[s.at], -rest * per_radian
        miss = np.pi * too_high + rest  # Δ - nπ
        residual = np.abs(rest) * np.sqrt(per_radian * np.maximum(per_radian, s.spacing / np.pi))
        s.lo, s.hi = np.where(miss < 0, s.E, s.lo), np.where(miss > 0, s.E, s.hi)

        # Newton's method squares the rate of convergence at each step.
        rate = np.where(np.isfinite(s.rest), np.abs(rest) / s.rest, 1).clip(max=1)
        predicted = residual * np.minimum(_SAFETY * rate**2, 1)
        left_over = np.maximum(predicted, _left_over(residual, gaps[s.at]))
        converged = (too_high == 0) & (left_over <= error / 2)
        # In a cluster Δ does rise by π within rounding. But then the nearest level is right here.
        closed = s.hi - s.lo <= np.maximum(error / 2, 2 * ULP * np.abs(s.E))
        # If it has closed on the threshold, the level may be higher still, by the doubt in that.
        error[closed & ~converged & (s.hi >= well.threshold)] += well.doubt
        done = converged | (closed & (np.abs(step) <= _SAFETY * error))
        found[:, s.at] = s.E + step * converged, error, residual * converged
        if done.all():
            return found
        _advance(s, too_high, rest, step, error)
        s = SimpleNamespace(**{name: values[~done] for name, values in vars(s).items()})
    raise WKBError(
        f"Level {named(levels[s.at])} cannot be found in double precision: it lies too close to "
        "the continuum, or too far out. Ask for lower levels, or use a finite interval."
    )


def _left_over(residual: Array, gap: Array) -> Array:
    return residual * (residual / (gap + residual + 1e-300))


def _advance(s: SimpleNamespace, too_high: Array, rest: Array, step: Array, error: Array) -> None:
    """Choose the next energies, after a shot that was so many levels and radians too high."""
    E, miss = s.E, np.pi * too_high + rest
    # Aiming a little past a neighbour, well within the error, brings a twin into the bracket.
    leap, newton = E - miss / np.pi * s.spacing, E + step - np.sign(too_high) * error / 8
    may_leap = (s.lo < leap) & (leap < s.hi) & (too_high != 0) & (np.abs(miss) < s.least_miss / 2)
    may_step = (s.lo < newton) & (newton < s.hi) & (abs(rest) < s.rest / 2)
    # With no bracket yet, or one far too wide, stride on toward its other end.
    stride = 4 * np.fmax(np.abs(E - s.before), np.abs(leap - E))
    stride += np.maximum(error / 4, ULP * np.abs(E))  # half of what closes a bracket
    middle = E + np.clip((np.where(miss < 0, s.hi, s.lo) - E) / 2, -stride, stride)
    s.before, s.least_miss = E, np.minimum(s.least_miss, np.abs(miss))
    s.rest = np.where(may_step & ~may_leap, np.abs(rest) + 1e-300, np.inf)
    s.E = np.select([may_leap, may_step], [leap, newton], middle)
