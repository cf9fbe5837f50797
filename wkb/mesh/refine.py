"""Splitting panels until a Chebyshev series stands in for Q on each.

The scheme is that of Pachón, Platte and Trefethen, *Piecewise-smooth chebfuns*, IMA J. Numer. Anal.
30 (2010): split what is not resolved, at a singularity if one can be found. Here all open panels
are sampled in one call of Q, and a series with the interpolation error δ is accepted for any of
three reasons:

1. It is accurate: δ ≤ tolerance·max|Q|, plus what the rounding of x does, which is 8·ULP·|xQ′|.
2. δ is too little to move y. With k = √|Q|/ε, it moves y by about width·δ/(ε²k) of its size.
3. δ is only noise in Q, which splitting does not lower.

Whichever it is, δ is counted in the error estimate. Masks and outcomes have shape (panels,).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import ULP, Array, take
from ..errors import WKBError, place, warn
from ..problem.faults import pole
from ..problem.pose import with_cuts
from ..problem.potential import Potential
from . import chebyshev as cheb
from .sample import Panels, joined, sample
from .zoom import is_noise, roughest_points

# What may become of a panel: it is kept, cut evenly, or cut ever finer toward one end.
KEEP, EVENLY, TOWARD_LEFT, TOWARD_RIGHT = range(4)

ROUNDING = 16 * ULP  # the interpolation error, relative to |Q|, of a series that has converged
MAX_NODES = 6_400_000  # over all panels: 200,000 of `solve`'s, 25,000 of `approximate`'s
FEW_RADIANS = 64  # across a panel: too few for the rounding of its largest value to matter

# Where to cut.
_GRADES = np.array([0, *3.0 ** np.arange(-7, 1)])  # threefold, which 32 nodes follow beside a pole
_SMOOTH_ENOUGH = 256  # a smooth Q is mostly resolved by this many parts, with no search for kinks
_TELLING_TERMS = 8  # so many terms of a series show its slope, or the signs of its tail
_ONE_SIGN = 0.99  # of the sum of their sizes: terms that add up to this have one sign
_FAST_FALL = 100  # terms that fall so much are those of an exponential, not of a singularity
_FAINT_SINGULARITY = 1e-6  # of the slope of Q: the error of a series that is hardly spoilt

# What is noise.
_LOUDEST = 1e-4  # noise, relative to |Q|. A coarser staircase is taken for real steps
_FAINT = 1e-10  # of the largest |Q|: rounding may be this loud even where Q itself vanishes
_TRIFLE = 1e-12  # a relative change, in y or in Q, that is worth no long search and no warning
_QUICK_ZOOMS = 2  # tell noise from a kink
_ZOOMS = 9  # to 1e-7 of a panel: no mesh could resolve a ripple as fine as that
_CROWD, _SAMPLE = 1000, 30  # if so many panels fail, and a sample of them is all noise, we give up

# What is left at a singularity.
_NARROW = 1e-9  # relative width of a panel so close to a singularity that rounding x is loud
_AWAY, _POLE_GROWTH = 1e5, 30  # from so many slivers away, a pole grows as much as |x|^-0.3 does
_MANY_KINKS = 2000  # finding more takes seconds, and they are most likely the knots of a table


@dataclass
class Refinement:
    """Resolves Q to a relative `tolerance`, with so many `nodes` on a panel."""

    Q: Potential
    nodes: int
    ways: int  # into which a panel is cut at a time
    verdict: Callable[[Panels], Array]  # the method's outcome for each panel on which Q is resolved
    tolerance: float = ROUNDING

    def __call__(self, edges: Array, frugal: bool = False) -> Panels:
        """Panels from left to right, with these sorted edges among theirs.

        If they will be used many times, it pays to be `frugal`.
        """
        first = self._sample(edges[:-1], edges[1:])
        self.scale = (first.size + first.error).max()  # of Q
        a, b = self.Q.interval
        self.length = b - a if b - a < np.inf else np.diff(edges).min()
        self.strained = False  # whether any series has missed the tolerance
        self.kinks = 0  # how many have been found

        panels = self._subdivided(first)
        if frugal and panels.lo.size > 2 * edges.size:
            panels = self._fewer(panels, edges)
        if self.strained:
            slivers = panels.slivers(edges)
            panels = self._tamed(panels, slivers)
            self._voice_doubts(panels, slivers)
        return panels

    def _sample(self, lo: Array, hi: Array, others: int = 0) -> Panels:
        if (lo.size + others) * self.nodes > MAX_NODES:
            spline = " If it interpolates fewer points than that, pass the SciPy spline itself."
            raise WKBError(
                f"{self.Q.name} is not resolved within the limit of {MAX_NODES // self.nodes:,} "
                f"panels: near {place(lo[lo.size // 2], self.Q.interval)} it has too much detail."
                f"{'' if len(self.Q.knots) else spline}"
            )
        return sample(self.Q, lo, hi, self.nodes)

    def _subdivided(self, panels: Panels) -> Panels:
        kept: list[Panels] = []
        fineness = 1
        while True:
            resolved = self._resolved(panels)
            if np.count_nonzero(resolved) == resolved.size:
                outcome = self.verdict(panels)
            else:
                outcome = _toward_singularities(panels)
                outcome[resolved] = self.verdict(take(panels, resolved))
            again = outcome != KEEP
            if not np.count_nonzero(again):
                return joined([*kept, panels])
            kept.append(take(panels, ~again))
            # Halving keeps panels long only if the very first cut falls on the kink.
            search = self.ways == 2 or fineness > _SMOOTH_ENOUGH
            lo, hi = self._split(take(panels, again), resolved[again], outcome[again], search)
            panels = self._sample(lo, hi, sum(group.lo.size for group in kept))
            fineness *= self.ways

    def _fewer(self, panels: Panels, edges: Array) -> Panels:
        """Shed the panels that only closed in on a kink, by starting again with the kinks named.

        A kink is an edge across which no one series will do.
        """
        allowed = self._allowed(panels)
        across = sample(self.Q, panels.lo[:-1], panels.hi[1:], self.nodes)
        is_kink = across.error > allowed[1:] + allowed[:-1]
        named = with_cuts(edges, panels.lo[1:][is_kink])
        if 2 * named.size > panels.lo.size:
            return panels
        fewer = self._subdivided(self._sample(named[:-1], named[1:]))

        # The new samples must not have missed a narrow feature that the old ones found.
        x = panels.nodes().ravel()
        series = fewer.piecewise()
        miss = np.abs(cheb.in_blocks(series, x) - panels.values.ravel())
        miss -= self._allowed(fewer)[series.locate(x)]
        agrees = (miss <= allowed.repeat(self.nodes)).all()
        return fewer if agrees and fewer.lo.size < panels.lo.size else panels

    def _allowed(self, panels: Panels) -> Array:
        """By how much each series may be expected to miss Q, generously."""
        return 2 * (panels.error + self.tolerance * panels.size)

    def _resolved(self, panels: Panels) -> Array:
        good = panels.error <= self.tolerance * panels.size
        if np.count_nonzero(good) == good.size:
            return good
        self.strained = True
        k, shift = self._effect_on_y(panels)
        good = self._is_accurate(panels) | self._is_harmless(panels, k, shift)
        good |= self._is_only_noise(panels, ~good, shift)
        self._refuse_loud_noise(panels, ~good)
        return good

    def _effect_on_y(self, panels: Panels) -> tuple[Array, Array]:
        """The wavenumber, and by how much δ moves y.

        However small Q is, y bends over the length of the interval. If that is infinite, it does
        so over the distance from the finite end, or from 0.
        """
        Q, width = self.Q, panels.width
        length = np.maximum(self.length, width)
        if not np.isfinite(Q.interval).all():
            origin = min((*Q.interval, 0), key=np.isinf)
            length = np.maximum(length, np.abs(panels.lo - origin))
        k = np.maximum(Q.wavenumber(panels.size), 1 / length)
        relative_error = (Q.wavenumber(panels.error) / k) ** Q.order
        return k, width * k * relative_error

    def _is_accurate(self, panels: Panels) -> Array:
        """Reason 1. Near underflow nothing is sure."""
        first_terms = np.abs(panels.series[:, :_TELLING_TERMS])
        slope = first_terms @ np.arange(_TELLING_TERMS) ** 2  # as T′ₖ(1) = k²
        from_rounding_x = ROUNDING * slope * (panels.reach / panels.width)
        return panels.error <= self.tolerance * panels.size + from_rounding_x + 1e-300

    def _is_harmless(self, panels: Panels, k: Array, shift: Array) -> Array:
        """Reason 2. δ is faint or on a sliver, and moves y no more than rounding x does."""
        is_faint = panels.error <= self.tolerance * self.scale
        is_sliver = panels.width <= ULP * self.length
        from_rounding_x = self.tolerance / 4 * (1 + k * panels.reach)
        return (is_faint | is_sliver) & (shift <= from_rounding_x)

    def _is_only_noise(self, panels: Panels, asked: Array, shift: Array) -> Array:
        """Reason 3. A quick look, and then a long one unless a ripple would be no loss either."""
        error = panels.error
        loudest = np.maximum(_LOUDEST * panels.size, _FAINT * self.scale)
        noise = asked & ((error <= loudest) | (shift <= _TRIFLE))
        for zooms, worth_a_look in (_QUICK_ZOOMS, 0), (_ZOOMS, _TRIFLE * self.scale):
            at = noise & (error > worth_a_look)
            if at.any():
                noise[at] = is_noise(self.Q, panels.lo[at], panels.hi[at], error[at], zooms)
        return noise

    def _refuse_loud_noise(self, panels: Panels, failed: Array) -> None:
        """Noise that is too loud to accept would be split until the panels ran out."""
        count = np.count_nonzero(failed)
        if count <= _CROWD:
            return
        some = take(panels, np.flatnonzero(failed)[:: count // _SAMPLE + 1])
        if is_noise(self.Q, some.lo, some.hi, some.error, _ZOOMS).all():
            where = place(some.lo[0], self.Q.interval)
            raise WKBError(
                f"{self.Q.name} is noisy, or varies too fast to follow: near {where} it scatters "
                f"by {some.error[0] / self.scale:.0e} of its size. If that is noise, pass a smooth "
                "fit instead, such as one from scipy.interpolate.make_smoothing_spline."
            )

    def _split(
        self, panels: Panels, resolved: Array, outcome: Array, search: bool
    ) -> tuple[Array, Array]:
        """The left and the right ends of the new panels.

        With `search`, one of the even cuts of an unresolved panel moves to its roughest point.
        """
        lo, hi, width = panels.lo, panels.hi, panels.width
        # Toward a simple zero of Q, the radians shrink like the width to the power 3/2.
        radians = self.Q.wavenumber(panels.size) * width
        finest = (1 + radians / FEW_RADIANS) ** (-2 / 3) / 3
        grades = _GRADES[:, None]
        graded = grades * (grades >= finest * resolved)
        even = np.arange(_GRADES.size)[:, None] / self.ways
        fractions = np.where(outcome == EVENLY, even, graded)
        # Each column of `cuts` holds the edges that one panel is given. Some may be repeated.
        steps = width * fractions
        cuts = np.where(outcome == TOWARD_RIGHT, hi - steps, lo + steps)
        cuts = np.where(fractions < 1, cuts, lo)

        rough = np.flatnonzero(~resolved & (outcome == EVENLY) & search)
        if rough.size:
            points, pinned = roughest_points(self.Q, lo[rough], hi[rough])
            self.kinks += pinned.sum()
            fraction = (points - lo[rough]) / width[rough]
            nearest = np.rint(fraction * self.ways).clip(1, self.ways - 1)
            cuts[nearest.astype(int), rough] = points
        return self._between(np.vstack([lo, hi, cuts]))

    def _between(self, cuts: Array) -> tuple[Array, Array]:
        """The ends of the panels between the distinct edges of each column."""
        cuts = np.sort(cuts, axis=0)
        lo, hi = cuts[:-1].T, cuts[1:].T
        is_panel = lo < hi
        lo, hi = lo[is_panel], hi[is_panel]
        if (hi - lo).min() <= 1e-300:  # near 0, this is where doubles run out
            raise WKBError(
                f"Near {place(lo[np.argmin(hi - lo)], self.Q.interval)}, {self.Q.name} varies too "
                "fast for double precision, as it would at a pole."
            )
        return lo, hi

    def _tamed(self, panels: Panels, slivers: Array) -> Panels:
        """Refuse a pole. Flatten any other wild sliver, whose overshoot would be a false well."""
        narrow = panels.width < _NARROW * np.abs(panels.lo)
        holds_zero = panels.lo * panels.hi <= 0
        is_wild = slivers & (narrow | holds_zero) & (panels.error > _LOUDEST * panels.size)
        if not is_wild.any():
            return panels
        wild = take(panels, is_wild)
        x = wild.lo[:, None] + _AWAY * wild.width[:, None] * [-1, 1]
        inside = (panels.lo[0] < x) & (x < panels.hi[-1])
        x = np.where(inside, x, x[:, ::-1])
        is_pole = wild.size > _POLE_GROWTH * np.abs(self.Q.peek(x)).max(axis=1)
        if is_pole.any():
            raise WKBError(pole(self.Q, wild.lo[np.argmax(wild.size * is_pole)]))
        series = panels.series.copy()
        series[is_wild, 1:] = 0
        return panels._replace(series=series)

    def _voice_doubts(self, panels: Panels, slivers: Array) -> None:
        """Warn of a Q that is random, or full of kinks."""
        Q = self.Q
        worst = take(panels, np.argmax(panels.error * ~slivers, keepdims=True))
        share = worst.error[0] / (self.scale or 1)
        x = worst.nodes()
        # With a tol, only missing it is news. Rounding gives the same values when asked again.
        if share > _TRIFLE and self.tolerance <= ROUNDING and (Q(x) != Q(x)).any():
            warn(
                f"{Q.name} is noisy, at about {share:.0e} of its size near "
                f"{place(worst.lo[0], Q.interval)}: it gives different values at the same x. "
                "Any error estimate includes this noise."
            )
        if self.kinks > _MANY_KINKS:
            warn(
                f"{Q.name} has thousands of kinks or jumps, which are slow to find and can be "
                "missed. If it interpolates a table, pass the SciPy spline itself, such as "
                "make_interp_spline(x, values, k=1), so that its knots are used."
            )


def _toward_singularities(panels: Panels) -> Array:
    """The outcome for panels on which Q is not resolved.

    A singularity at the right end gives the terms one sign, and at the left alternating signs. We
    read a few from the middle of the series. Those of an exponential have one sign too, but they
    fall faster. A faint singularity may lie just inside the end. We do not close in on it, because
    on tiny panels the iteration amplifies rounding.
    """
    middle = panels.series.shape[1] // 2
    terms = panels.series[:, middle : middle + _TELLING_TERMS]
    sizes = np.abs(terms)
    even, odd = terms[:, ::2].sum(axis=1), terms[:, 1::2].sum(axis=1)
    enough = _ONE_SIGN * sizes.sum(axis=1)
    is_faint = panels.error <= _FAINT_SINGULARITY * np.abs(panels.series[:, 1])
    is_exponential = sizes[:, 0] > _FAST_FALL * sizes[:, -1]
    enough[is_faint | is_exponential] = np.inf
    one_sign = abs(even + odd) > enough
    alternating = abs(even - odd) > enough
    return np.select([one_sign, alternating], [TOWARD_RIGHT, TOWARD_LEFT], EVENLY)
