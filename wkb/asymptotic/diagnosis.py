"""Why a formula fails, by the paper's idea: it solves the problem with Q̃, so compare that with Q.

Where |Q̃ - Q| exceeds |Q|, the problem that was solved is no longer a nearby one.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import ULP, Array
from ..errors import WKBError, place
from ..mesh import chebyshev as cheb
from ..mesh.ends.samples import runs
from ..problem.faults import scan
from ..problem.potential import Potential
from ..solution.pair import Pair

_POINTS = 4096  # over all panels, and at least
_ON_EACH = 16  # so many on each
_FADED = 1e-290  # a value of Q that is lost to underflow, or nearly
_FADING = 1e-150  # and one that is on its way there
_A_STRETCH = 1e-4  # of the way from the largest |Q|: more than underflows round a multiple zero
_ROUNDING_SHOWS = 0.01  # radians of rounding in the phase, at which that is to blame


class Diagnosis(NamedTuple):
    exceeds_Q: bool
    text: str


def why_poor(pair: Pair) -> Diagnosis:
    count = pair.Q.lo.size
    t = np.linspace(-1, 1, max(_POINTS // count, _ON_EACH))
    x = pair.Q.points(t).ravel()
    panel = np.arange(count).repeat(t.size)
    change = np.abs(cheb.in_blocks(lambda *at: pair.defect(*at)[0], panel, x))
    size = cheb.in_blocks(pair.size_of_Q, panel, x)
    share = change / (size + 1e-300)
    worst = int(share.argmax())

    if share[worst] > 1:
        first, last = (_roughly(end, x) for end in _exceeding(x, share, worst))
        return Diagnosis(True, _too_large(f"from x = {first} to x = {last}"))
    phase = np.trapezoid(np.sqrt(size), x) / pair.eps
    if ULP * phase > _ROUNDING_SHOWS:
        return Diagnosis(False, f"A phase of {phase:.0e} radians is beyond double precision.")
    if pair.masses is not None and pair.masses.any():
        # A point mass moves y by its size over the wavenumber, and the rest by about this:
        smooth_effect = share[worst] * phase / 2
        effects = np.abs(pair.masses) / pair.wavenumber(pair.Q.lo)
        if effects.sum() > smooth_effect:
            where = place(pair.Q.lo[effects.argmax()], (x[0], x[-1]))
            kink = f"Q has a kink at {where}, which puts a point mass into Q̃ − Q."
            return Diagnosis(False, f"{kink} Use wkb.solve.")
    return Diagnosis(
        False,
        f"The formula is exact for a potential Q̃ within {share[worst]:.0e} of Q, relative to |Q|. "
        f"The change is largest near x = {_roughly(x[worst], x)}. But its effect adds up over "
        f"{phase:.0e} radians or e-folds, or the conditions magnify it. Use wkb.solve.",
    )


@np.errstate(all="ignore")
def refuse_fading(Q: Potential, domain: tuple[float, float]) -> None:
    """Refuse a Q that is 0 on a whole stretch, mostly by underflow, which is no turning point."""
    x = scan(domain)
    values = Q.peek(x)
    size = np.abs(values)
    for start, stop in zip(*runs(size < _FADED), strict=True):
        inner, outward = (start - 1, 1) if start else (min(stop, x.size - 1), -1)
        before = np.arange(x.size)[inner::-outward]  # back from the last value that is left
        one_sign = np.logical_and.accumulate(np.sign(values[before]) == np.sign(values[inner]))
        peak = x[before[np.argmax(size[before] * one_sign)]]
        if x[stop - 1] - x[start] <= _A_STRETCH * abs(x[inner] - peak):
            continue
        if _FADED <= size[inner] < _FADING:
            raise _fades(Q, np.linspace(peak, x[inner], _POINTS))
        raise WKBError(
            f"Q is 0 on a whole stretch, from x = {_roughly(x[start], x)} to "
            f"x = {_roughly(x[stop - 1], x)}, and there the formula is infinite. Use wkb.solve."
        )


def _fades(Q: Potential, x: Array) -> WKBError:
    """From points that lead from the largest |Q| to where it is gone."""
    log = np.log(np.abs(Q(x)))
    slope = np.gradient(log, x)
    q2 = slope**2 / 16 - np.gradient(slope, x) / 4
    exceeds = np.append(x[np.abs(Q.eps**2 * q2) > np.exp(log)], x[-1])
    onward = "on" if x[-1] > x[0] else "leftward"
    return WKBError(
        f"Q fades to 0 near x = {_roughly(x[-1], x)}, which is not a turning point. "
        + _too_large(f"from x = {_roughly(exceeds[0], x)} {onward}")
    )


def _exceeding(x: Array, share: Array, inside: int) -> list[float]:
    """The ends of the stretch, round one of the points, on which the share is over 1."""
    starts, stops = runs(share > 1)
    k = starts.searchsorted(inside, "right") - 1
    ends = []
    for over, under in (starts[k], starts[k] - 1), (stops[k] - 1, stops[k]):
        pair = np.clip([under, over], 0, x.size - 1)
        ends.append(float(np.interp(0, np.log(share[pair] + 1e-300), x[pair])))
    return ends


def _too_large(where: str) -> str:
    return (
        f"The formula is exact for another potential Q̃, but |Q̃ − Q| exceeds |Q| {where}. There Q "
        "is too small, or varies too fast, for this eps. Use wkb.solve."
    )


def _roughly(x: float, points: Array) -> str:
    """With three digits, or enough to find it among these points."""
    span = abs(points[-1] - points[0])
    digits = 3 + max(int(np.log10(abs(x) / span + 1e-300)) + 1, 0)
    return f"{x if abs(x) > span / _POINTS**2 else 0:.{digits}g}"
