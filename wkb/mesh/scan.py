"""Looking toward an infinite or singular end, on every scale, for the last things that Q does."""

from dataclasses import dataclass, replace

import numpy as np

from ..errors import WKBError
from ..ground import ULP, Array
from ..problem.conditions import Boundary, Bounded, may_mean_bounded
from ..problem.pose import Problem
from ..problem.potential import Potential
from .ladder import RATIO, Ladder
from .sample import ODD

_NEAREST, _FARTHEST = 1e-40, 1e45  # r in a tail: room for any units, and for a power to settle
_DEEPEST = 1e-60  # r at a pole
_CLEARANCE = 1e5 * ULP  # from a pole that is not at 0, relative to its place
_BETWEEN = 64  # samples from one rung to the next: one every 1.7% of r
_HUGE = 1e200  # r²Q/ε² beyond which the squares to come would overflow
_CONSTANT = 1e-30  # a change in r²Q/ε² that no solution could show
_ORDER, _ROUGH = 8, 1e-9  # a difference of this order and size is a feature, not a smooth trend
_FELT, _SPAN = 1e-12, 12  # r²Q/ε² where y begins to feel Q; and the rungs that one panel can span
_POLE_RUNGS = 9  # at least so many lead to a pole, so that little is left to extrapolate
_PROBES = np.array([1, 1e3, 1e6])  # multiples of the least distance, to tell a pole
_UNABATED, _GROWTH = 0.9, 0.01  # over them it keeps this part of its pace, and gains this much


def is_singular(f: Potential, side: int) -> bool:
    """Whether f is unbounded at the finite end on this side (0 or 1), if only like a logarithm."""
    end, other = f.interval[side], f.interval[1 - side]
    least = max(16 * ULP * abs(end), _NEAREST * min(abs(other - end), 1))
    x = end + min(least, abs(other - end) / 2 / _PROBES[-1]) * (1 - 2 * side) * _PROBES
    nearest, middle, farthest = f.peek(x).tolist()
    growth = abs(nearest - middle)
    return not growth <= max(_UNABATED * abs(middle - farthest), _GROWTH * abs(farthest))


def is_open(problem: Problem, side: int) -> bool:
    """Whether this end is infinite, or is singular and has a condition that suits a pole."""
    if abs(problem.interval[side]) == np.inf:
        return True
    if not isinstance(problem.conditions, Boundary):
        return False
    condition = problem.conditions[side]
    if may_mean_bounded(condition) and any(is_singular(f, side) for f in problem.coefficients):
        return True
    if isinstance(condition, Bounded):
        raise WKBError(
            f"wkb.Bounded() is for an infinite or singular end, but x = {problem.interval[side]:g} "
            "is an ordinary one, where every solution is bounded. Give a value, such as 0, or "
            "wkb.Neumann(0)."
        )
    return False


@dataclass(frozen=True)
class Scan:
    """A ladder, and the same quantities at `_BETWEEN` points to a rung."""

    coarse: Ladder
    c: Array
    weight: Array
    mean: Array

    def ladder(self, energies: Array) -> Ladder:
        """The ladder, knowing the wells and features that matter at these energies."""
        ladder, E = self.coarse, self._telling(energies)[:, None]
        discriminant = self.mean**2 + self.c - E * self.weight
        left, here, right = (discriminant.real[:, i:j] for i, j in ((0, -2), (1, -1), (2, None)))
        # A dip counts as a well if it could reach zero between the samples.
        wells = (here < left) & (here <= right) & (2 * here < np.maximum(left, right))
        past_wells = max(ladder.past_wells, _rung_after(wells))
        if ladder.is_pole:  # rounding there would pass for features
            return replace(ladder, past_wells=past_wells)
        # Against ln r, asinh makes any power or exponential a smooth trend, of either sign.
        trend = np.arcsinh(discriminant.real) + 1j * np.arcsinh(discriminant.imag)
        rounding = ULP * (np.abs(self.c) + np.abs(E * self.weight)) / (1 + np.abs(discriminant))
        bound = _ROUGH * (1 + np.abs(trend)) + 4 * 2**_ORDER * rounding
        rough = np.abs(np.diff(trend, _ORDER)) > bound[:, _ORDER // 2 : -_ORDER // 2]
        # The mesh goes some way past where y first feels Q; or, if it never does, past r = 1.
        felt = (np.abs(discriminant - 0.25) > _FELT).any(axis=0)
        inner = (
            felt.argmax() // _BETWEEN + _SPAN
            if felt.any()
            else np.argmax(np.abs(ladder.x - ladder.origin) > 1)
        )
        first = min(int(inner), ladder.last)
        past_features = max(ladder.past_features, _rung_after(rough) + 1, first)
        return replace(ladder, past_wells=past_wells, past_features=past_features, first=first)

    def _telling(self, energies: Array) -> Array:
        """The least and the greatest energy, and the one at which Q ends closest to zero."""
        at_end = np.abs(self.c[-1] - energies * self.weight[-1])
        return np.unique(
            energies[[energies.real.argmin(), energies.real.argmax(), at_end.argmin()]]
        )


def scan(problem: Problem, side: int, reach: float = np.inf) -> Scan:
    """Look toward the end on this side: all the way out, or from `reach` away to a pole."""
    (a, b), end, other = problem.interval, problem.interval[side], problem.interval[1 - side]
    if abs(end) == np.inf:
        origin = 0.0 if a < 0 < b else other
        r = _distances(max(_NEAREST, _CLEARANCE * abs(origin)), _FARTHEST)
        x = origin + np.sign(end) * r
    else:
        origin = end
        r = _distances(max(_DEEPEST * min(reach, 1), _CLEARANCE * abs(end)), reach)[::-1]
        x = origin + np.sign(other - end) * r
    c, weight, rp = (_scaled(f, x, origin) for f in (problem.Q, problem.weight, problem.damping))
    seen = _longest_run(np.max(np.abs([c, weight, rp**2]), axis=0) < _HUGE)
    rungs = x[seen][::_BETWEEN]
    if rungs.size < 3:
        for f in problem.coefficients:
            f(x)  # names the fault, if there is one
        raise WKBError(f"{problem.Q.name} is too large toward x = {end:g}. Rescale x or eps.")
    c, weight, mean = c[seen], weight[seen], (1 - rp[seen]) / 2
    outward = 2 * side - 1
    named = [point for point in (*problem.joints, *problem.landmarks) if a < point < b]
    if not isinstance(problem.conditions, Boundary):
        named.append(problem.conditions.x0)
    farthest = max((outward * point for point in named), default=-np.inf)
    past_named = min(int(np.searchsorted(outward * rungs, farthest, "right")), rungs.size - 2)
    past_features = max(past_named, _POLE_RUNGS) if end == origin else past_named + 1
    bounded = isinstance(problem.conditions, Boundary) and may_mean_bounded(
        problem.conditions[side]
    )
    on_rungs = c[::_BETWEEN], weight[::_BETWEEN], mean[::_BETWEEN]
    ladder = Ladder(
        end, origin, rungs, *on_rungs, bounded, past_named, past_features, 0, rungs.size - 1
    )
    return Scan(ladder, c, weight, mean)


def _distances(least: float, most: float) -> Array:
    """From one rung to another. All ladders share their rungs, and miss the round numbers."""
    first, last = np.log(np.array([least, most]) / ODD) / np.log(RATIO)
    return ODD * RATIO ** (
        np.arange(np.ceil(first) * _BETWEEN, last // 1 * _BETWEEN + 1) / _BETWEEN
    )


def _scaled(f: Potential | None, x: Array, origin: float) -> Array:
    """r²Q/ε², or rp: a coefficient on the scale of r."""
    if f is None:
        return np.zeros(x.size)
    with np.errstate(all="ignore"):
        values, scale = f.peek(x), ((x - origin) / f.eps) ** f.order
        last = np.flatnonzero(np.isfinite(values)).max(initial=0)
        change = abs(values[last] - values[max(last - _BETWEEN // 8, 0)])
        settled = change <= max(4 * ULP * abs(values[last]), _CONSTANT / abs(scale[last]))
        # 1/cosh²x fails in Python's floats past x = 355, long after it has ceased to matter.
        if last < x.size - 1 and settled and abs(x[-1] - origin) > abs(x[0] - origin):
            lo, hi = f.constant_beyond or f.interval
            f.constant_beyond = (lo, x[last]) if x[-1] > origin else (x[last], hi)
            values[last:] = values[last]
        return values * scale


def _longest_run(usable: Array) -> slice:
    """The longest stretch of usable samples, from a rung on."""
    starts, stops = np.flatnonzero(np.diff(usable, prepend=False, append=False)).reshape(-1, 2).T
    if not starts.size:
        return slice(0)
    longest = np.argmax(stops - starts)
    return slice(-(-starts[longest] // _BETWEEN) * _BETWEEN, stops[longest])


def _rung_after(found: Array) -> int:
    places = np.flatnonzero(found.any(axis=0))
    return int(places[-1] + _ORDER) // _BETWEEN + 1 if places.size else 0
