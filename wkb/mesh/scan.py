"""Looking toward an infinite or singular end, on every scale, for the last things that Q does."""

from dataclasses import dataclass, replace

import numpy as np

from ..errors import WKBError
from ..ground import ULP, Array
from ..problem.conditions import Boundary, may_mean_bounded
from ..problem.pose import Problem
from ..problem.potential import Potential
from .ladder import RATIO, Ladder
from .sample import ODD

_NEAREST, _FARTHEST = 1e-40, 1e45  # r in a tail: room for any units, and for a power to settle
_DEEPEST = 1e-60  # r at a pole
_CLEARANCE = 1e5 * ULP  # from a pole that is not at 0, relative to its place
_IN_A_TAIL, _AT_A_POLE = 256, 32  # samples from one rung to the next; 256 is one every 0.43% of r
_HUGE = 1e200  # r²Q/ε² beyond which the squares to come would overflow
_CONSTANT = 1e-30  # a change in r²Q/ε² that no solution could show
_ORDER, _ROUGH = 8, 1e-9  # a difference of this order and size is a feature, not a smooth trend
_UNREADABLE = 1e-3  # where terms cancel to leave this much rounding, nothing can be seen
_RESTLESS = 10  # a tail that is rough all over on so many rungs has too many features to follow
_MOST_FEATURES = 100  # that are passed on to the mesh
_FELT, _SPAN = 1e-12, 12  # r²Q/ε² where y begins to feel Q; and the rungs that one panel can span
_POLE_RUNGS = 9  # at least so many lead to a pole, so that little is left to extrapolate
_LINGER = 10  # rungs past the features for which a settled tail is still followed: it costs little
_NOISY = 1e-4  # a relative difference this large, all over a rung, is noise of 1e-6
_CREEP = 2, 100  # from rung to rung, rounding grows by such a factor; a feature comes up faster


@dataclass(frozen=True)
class Scan:
    """A ladder, and the same quantities at so many points `between` its rungs."""

    coarse: Ladder
    between: int
    x: Array
    c: Array
    weight: Array
    mean: Array

    def ladder(self, energies: Array) -> Ladder:
        """The ladder, knowing the wells and features that matter at these energies."""
        ladder, E = self.coarse, self._telling(energies)[:, None]
        discriminant = self.mean**2 + self.c - E * self.weight
        terms = np.abs(self.mean**2) + np.abs(self.c) + np.abs(E * self.weight)
        rounding = ULP * terms / (1 + np.abs(discriminant))
        discriminant[rounding > _UNREADABLE] = np.nan
        left, here, right = (discriminant.real[:, i:j] for i, j in ((0, -2), (1, -1), (2, None)))
        # A dip counts as a well if it could reach zero between the samples.
        wells = (here < left) & (here <= right) & (2 * here < np.maximum(left, right))
        past_wells = max(ladder.past_wells, self._rung_after(np.flatnonzero(wells.any(axis=0))))
        if ladder.is_pole:  # toward a pole, the exponent itself shows whether Q has settled
            return replace(ladder, past_wells=past_wells)
        rough = _rough(discriminant, rounding)
        starts, stops = _runs(rough)
        past_features = max(ladder.past_features, self._rung_after(stops) + 1)
        # Rungs become edges from the first feature on, or from some way past where y feels Q.
        felt = np.flatnonzero((np.abs(discriminant - 0.25) > _FELT).any(axis=0))
        marks = np.array([*starts[:1], *felt[:1] + _SPAN * self.between]) // self.between
        first = int(marks.min(initial=ladder.first))
        if felt.size:
            scale = felt[0] // self.between + _SPAN
        else:  # y never feels Q, and only the unit of x gives a scale
            scale = np.argmax(np.abs(ladder.x - ladder.origin) > 1)
        if rough.sum() > _RESTLESS * self.between:
            past_features = ladder.x.size
        features = self.x[(starts + stops + _ORDER) // 2][:: starts.size // _MOST_FEATURES + 1]
        return replace(
            ladder,
            past_wells=past_wells,
            past_features=past_features,
            far_enough=max(past_features, int(scale)) + _LINGER,
            first=first,
            features=features,
        )

    def _telling(self, energies: Array) -> Array:
        """The least and the greatest energy, and the one at which Q ends closest to zero."""
        at_end = np.abs(self.c[-1] - energies * self.weight[-1])
        telling = [energies.real.argmin(), energies.real.argmax(), at_end.argmin()]
        return np.unique(energies[telling])

    def _rung_after(self, samples: Array) -> int:
        return int(samples[-1] + _ORDER) // self.between + 1 if samples.size else 0


def _rough(discriminant: Array, rounding: Array) -> Array:
    # Against ln r, asinh makes any power or exponential a smooth trend, of either sign.
    trend = np.arcsinh(discriminant.real)
    if np.iscomplexobj(discriminant):
        trend = trend + 1j * np.arcsinh(discriminant.imag)
    bound = _ROUGH * (1 + np.abs(trend)) + 4 * 2**_ORDER * rounding
    differences = np.abs(np.diff(trend, _ORDER))
    return (differences > bound[:, _ORDER // 2 : -_ORDER // 2]).any(axis=0)


def scan(problem: Problem, side: int, reach: float = np.inf) -> Scan:
    """Look toward the end on this side: all the way out, or from `reach` away to a pole."""
    (a, b), end, other = problem.interval, problem.interval[side], problem.interval[1 - side]
    if abs(end) == np.inf:
        origin, between = 0.0 if a < 0 < b else other, _IN_A_TAIL
        r = _distances(max(_NEAREST, _CLEARANCE * abs(origin)), _FARTHEST, between)
        x = origin + np.sign(end) * r
    else:
        origin, between = end, _AT_A_POLE
        r = _distances(max(_DEEPEST * min(reach, 1), _CLEARANCE * abs(end)), reach, between)
        x = origin + np.sign(other - end) * r[::-1]
    scaled = np.array([_scaled(f, x, origin) for f in (problem.Q, problem.weight, problem.damping)])
    seen = _longest_run((np.abs(scaled).T < [_HUGE, _HUGE, _HUGE**0.5]).all(axis=1), between)
    if end == origin:
        seen = slice(seen.start, seen.start + _before_noise(scaled[:, seen], between))
    rungs = x[seen][::between]
    if rungs.size < 3:
        for f in problem.coefficients:
            f(x)  # names the fault, if there is one
        raise WKBError(f"{problem.Q.name} is too large toward x = {end:g}. Rescale x or eps.")
    c, weight, rp = (row if row.imag.any() else row.real for row in scaled[:, seen])
    mean, conditions, outward = (1 - rp) / 2, problem.conditions, 2 * side - 1
    named = [point for point in (*problem.joints, *problem.landmarks) if a < point < b]
    if not isinstance(conditions, Boundary):
        named.append(conditions.x0)
    past = np.searchsorted(outward * rungs, outward * np.array(named), "right")
    past = np.minimum(past, rungs.size - 2)
    past_named = int(past.max(initial=0))
    ladder = Ladder(
        end,
        origin,
        rungs.copy(),  # a view would keep every sample alive
        c[::between].copy(),
        weight[::between].copy(),
        mean[::between].copy(),
        bounded=isinstance(conditions, Boundary) and may_mean_bounded(conditions[side]),
        past_wells=past_named,
        past_features=past_named + 1,
        far_enough=max(past_named, _POLE_RUNGS),
        first=0 if end == origin else int(past[past > 0].min(initial=rungs.size - 1)),
        last=rungs.size - 1,
        features=np.empty(0),
    )
    return Scan(ladder, between, x[seen], c, weight, mean)


def _distances(least: float, most: float, between: int) -> Array:
    """From one rung to another. All ladders share their rungs, and miss the round numbers."""
    first, last = np.log(np.array([least, most]) / ODD) / np.log(RATIO)
    rungs = ODD * RATIO ** np.arange(np.ceil(first), np.floor(last) + 1)
    return np.outer(rungs, RATIO ** (np.arange(between) / between)).ravel()[: 1 - between]


@np.errstate(all="ignore")
def _scaled(f: Potential | None, x: Array, origin: float) -> Array:
    """r²Q/ε², or rp: a coefficient on the scale of r."""
    if f is None or not x.size:
        return np.zeros(x.size)
    values, scale = f.peek(x), ((x - origin) / f.eps) ** f.order
    last = np.flatnonzero(np.isfinite(values)).max(initial=0)
    change = abs(values[last] - values[max(last - _IN_A_TAIL // 8, 0)])
    settled = change <= max(4 * ULP * abs(values[last]), _CONSTANT / abs(scale[last]))
    # 1/cosh²x fails in Python's floats past x = 355, long after it has ceased to matter.
    if last < x.size - 1 and settled and abs(x[-1] - origin) > abs(x[0] - origin):
        lo, hi = f.constant_beyond or f.interval
        f.constant_beyond = (lo, x[last]) if x[-1] > origin else (x[last], hi)
        values[last:] = values[last]
    return values * scale


def _before_noise(scaled: Array, between: int) -> int:
    """How many samples come before rounding takes over, as it does in 1/(exp(r) - 1)."""
    count = scaled.shape[1]
    rungs = scaled[:, : count - count % between].reshape(len(scaled), -1, between)
    # In the logarithm any power of r is a straight line, and relative noise is what is left.
    roughness = np.median(np.abs(np.diff(np.log(np.abs(rungs) + 1e-300), _ORDER)), axis=2)
    earlier, now, later = roughness[:, :-6], roughness[:, 3:-3], roughness[:, 6:]
    creeps = (_CREEP[0] ** 3 * earlier < now) & (now < _CREEP[1] ** 3 * earlier) & (now < later)
    found = np.flatnonzero((creeps & (now > _NOISY)).any(axis=0)) + 3
    return int(min(found[found > _POLE_RUNGS] * between + 1, default=count))


def _runs(marked: Array) -> tuple[Array, Array]:
    """Where each stretch of marked samples starts, and stops."""
    changes = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    return changes[::2], changes[1::2]


def _longest_run(usable: Array, between: int) -> slice:
    """The longest stretch of usable samples, from a rung on."""
    starts, stops = _runs(usable)
    if not starts.size:
        return slice(0, 0)
    longest = np.argmax(stops - starts)
    return slice(starts[longest] + -starts[longest] % between, stops[longest])
