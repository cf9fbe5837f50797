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

from ..errors import WKBError, place, warn
from ..ground import ULP, Array, take
from ..problem.pose import with_cuts
from ..problem.potential import Potential, pole
from . import chebyshev as cheb
from .sample import Panels, joined, sample
from .zoom import is_noise, roughest_points

# What may become of a panel: it is kept, cut evenly, or cut ever finer toward one end.
KEEP, EVENLY, TOWARD_LEFT, TOWARD_RIGHT = range(4)

ROUNDING = 16 * ULP  # the interpolation error, relative to |Q|, of a series that has converged
MAX_NODES = 6_400_000  # over all panels: 200,000 of `solve`'s, 25,000 of `approximate`'s
FEW_RADIANS = 64  # across a panel: too few for the rounding of its largest value to matter
_GRADES = np.array([0, *3.0 ** np.arange(-7, 1)])  # threefold, which 32 nodes follow beside a pole
_SMOOTH_ENOUGH = 256  # a smooth Q is mostly resolved by this many parts, with no search for kinks
_MANY_KINKS = 2000  # finding more takes seconds, and they are most likely the knots of a table
_LOUDEST = 1e-4  # noise, relative to |Q|. A coarser staircase is taken for real steps
_FAINT = 1e-10  # of the largest |Q|: rounding may be this loud even where Q itself vanishes
_TRIFLE = 1e-12  # a relative change, in y or in Q, that is worth no long search and no warning
_NARROW = 1e-9  # relative width of a panel so close to a singularity that rounding x is loud
_ZOOMS = 9  # to 1e-7 of a panel: no mesh could resolve a ripple as fine as that
_CROWD, _SAMPLE = 1000, 30  # if so many panels fail, and a sample of them is all noise, we give up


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
        first, (a, b) = self._sample(edges[:-1], edges[1:]), self.Q.interval
        self.scale, self.length = (first.size + first.error).max(), b - a
        if self.length == np.inf:  # each panel is then judged by its own width
            self.length = np.diff(edges).min()
        self.strained, self.kinks = False, 0  # whether a panel was inaccurate; how many were found
        panels = self._subdivided(first)
        if frugal and panels.lo.size > 2 * edges.size:
            panels = self._fewer(panels, edges)
        if self.strained:
            self._conclude(panels, edges)
        return panels

    def _sample(self, lo: Array, hi: Array, others: int = 0) -> Panels:
        if (lo.size + others) * self.nodes > MAX_NODES:
            raise WKBError(
                f"{self.Q.name} is not resolved within the limit of {MAX_NODES // self.nodes:,} "
                f"panels: near {place(lo[lo.size // 2], self.Q.interval)} it has too much detail. "
                "Solve on shorter intervals, or smooth it. If it interpolates a table, pass a "
                "SciPy spline itself, so that its knots are used."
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
            if not np.count_nonzero(again := outcome != KEEP):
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
        pairs = sample(self.Q, panels.lo[:-1], panels.hi[1:], self.nodes)
        allowed = 2 * (panels.error + self.tolerance * panels.size)
        named = with_cuts(edges, panels.lo[1:][pairs.error > allowed[1:] + allowed[:-1]])
        if 2 * named.size > panels.lo.size:
            return panels
        fewer, x = self._subdivided(self._sample(named[:-1], named[1:])), panels.nodes().ravel()
        # The new samples must not have missed a narrow feature that the old ones found.
        miss = np.abs(cheb.in_blocks(fewer.piecewise(), x) - panels.values.ravel())
        miss -= 2 * (fewer.error + self.tolerance * fewer.size)[fewer.piecewise().locate(x)]
        is_better = fewer.lo.size < panels.lo.size and (miss <= allowed.repeat(self.nodes)).all()
        return fewer if is_better else panels

    def _resolved(self, panels: Panels) -> Array:
        Q, (lo, hi, _, series, size, error) = self.Q, panels
        good = error <= self.tolerance * size
        if np.count_nonzero(good) == good.size:
            return good
        self.strained, width, distance = True, hi - lo, np.maximum(-lo, hi)

        # Reason 1. The first terms show the slope, as T′ₖ(1) = k². Near underflow nothing is sure.
        slope = np.abs(series[:, :8]) @ np.arange(8) ** 2
        good |= error <= self.tolerance * size + 16 * ULP * slope * (distance / width) + 1e-300

        # Reason 2. δ is faint or confined to a sliver, and moves y no more than rounding x does.
        k = np.maximum(Q.wavenumber(size), 1 / np.maximum(self.length, width))
        shift = width * k * (Q.wavenumber(error) / k) ** Q.order
        slight = (error <= self.tolerance * self.scale) | (width <= ULP * self.length)
        good |= slight & (shift <= self.tolerance / 4 * (1 + k * distance))

        # Reason 3. A quick look, and then a long one unless a ripple would be no loss either.
        quiet = (error <= np.maximum(_LOUDEST * size, _FAINT * self.scale)) | (shift <= _TRIFLE)
        noise = ~good & quiet
        for zooms, least in (2, 0), (_ZOOMS, _TRIFLE * self.scale):
            if (at := noise & (error > least)).any():
                noise[at] = is_noise(Q, lo[at], hi[at], error[at], zooms)
        failed = np.flatnonzero(~(good | noise))
        some = failed[:: failed.size // _SAMPLE + 1]
        if failed.size > _CROWD and is_noise(Q, lo[some], hi[some], error[some], _ZOOMS).all():
            where, share = place(lo[some[0]], Q.interval), error[some[0]] / self.scale
            raise WKBError(
                f"{Q.name} is noisy, or varies too fast to follow: near {where} it scatters by "
                f"{share:.0e} of its size. Smooth it, as scipy's make_smoothing_spline does."
            )
        return good | noise

    def _split(
        self, panels: Panels, resolved: Array, outcome: Array, search: bool
    ) -> tuple[Array, Array]:
        """The left and the right ends of the new panels.

        With `search`, one of the even cuts of an unresolved panel moves to its roughest point.
        """
        lo, hi, width, parts = panels.lo, panels.hi, panels.hi - panels.lo, self.ways
        # Toward a simple zero of Q, the radians shrink like the width to the power 3/2.
        finest = (1 + self.Q.wavenumber(panels.size) * width / FEW_RADIANS) ** (-2 / 3) / 3
        # Each column of `cuts` holds the edges that one panel is given. Some may be repeated.
        grades, even = _GRADES[:, None], np.arange(_GRADES.size)[:, None] / parts
        fractions = np.where(outcome == EVENLY, even, grades * (grades >= finest * resolved))
        cuts = np.where(outcome == TOWARD_RIGHT, hi - width * fractions, lo + width * fractions)
        cuts = np.vstack([lo, hi, np.where(fractions < 1, cuts, lo)])
        if (rough := np.flatnonzero(~resolved & (outcome == EVENLY) & search)).size:
            points, pinned = roughest_points(self.Q, lo[rough], hi[rough])
            self.kinks += pinned.sum()
            nearest = np.rint((points - lo[rough]) / width[rough] * parts).clip(1, parts - 1)
            cuts[2 + nearest.astype(int), rough] = points
        cuts.sort(axis=0)
        is_panel = (cuts[:-1] < cuts[1:]).T
        lo, hi = cuts[:-1].T[is_panel], cuts[1:].T[is_panel]
        if (hi - lo).min() <= 1e-300:  # near 0, this is where doubles run out
            raise WKBError(
                f"Near {place(lo[np.argmin(hi - lo)], self.Q.interval)}, {self.Q.name} varies too "
                "fast for double precision, as it does at a pole. Keep the interval clear of it."
            )
        return lo, hi

    def _conclude(self, panels: Panels, edges: Array) -> None:
        """Refuse a pole, flatten the slivers, and warn of a Q that is random or full of kinks."""
        Q, (lo, hi, _, series, size, error) = self.Q, panels
        slivers = panels.slivers(edges)
        narrow = (hi - lo < _NARROW * np.abs(lo)) | (lo * hi <= 0)
        wild = slivers & narrow & (error > _LOUDEST * size)
        # At a pole, Q grows 30-fold from 1e5 slivers away: as |x|^-0.3 does, or faster.
        x = lo[wild, None] + 1e5 * (hi - lo)[wild, None] * [-1, 1]
        x = np.where((lo[0] < x) & (x < hi[-1]), x, x[:, ::-1])
        if wild.any() and (is_pole := size[wild] > 30 * np.abs(Q.peek(x)).max(axis=1)).any():
            raise pole(Q, lo[wild][np.argmax(size[wild] * is_pole)])
        series[wild, 1:] = 0  # the overshoot at a jump would make a well where none is
        worst = take(panels, np.argmax(error * ~slivers, keepdims=True))
        share, x = worst.error[0] / (self.scale or 1), worst.nodes()
        # With a tol, only missing it is news. Rounding gives the same values when asked again.
        if share > _TRIFLE and self.tolerance <= ROUNDING and (Q(x) != Q(x)).any():
            warn(
                f"{Q.name} is noisy, at about {share:.0e} of its size near "
                f"{place(worst.lo[0], Q.interval)}: it gives different values at the same x. "
                "The error estimate includes this; smooth it to do better."
            )
        if self.kinks > _MANY_KINKS:
            warn(
                f"{Q.name} has thousands of kinks or jumps, which are slow to find and can be "
                "missed. If it interpolates a table, pass a SciPy spline itself, such as "
                "make_interp_spline(x, values, k=1), so that its knots are used."
            )


def _toward_singularities(panels: Panels) -> Array:
    """The outcome for panels on which Q is not resolved.

    A singularity at the right end gives the terms one sign, and at the left alternating signs. We
    read eight from the middle of the series. Those of an exponential have one sign too, but they
    fall faster. A faint singularity may lie just inside the end. We do not close in on it, because
    on tiny panels the iteration amplifies rounding.
    """
    tail = panels.series[:, panels.series.shape[1] // 2 :][:, :8]
    even, odd, enough = tail[:, ::2].sum(1), tail[:, 1::2].sum(1), 0.99 * np.abs(tail).sum(1)
    faint = panels.error <= 1e-6 * np.abs(panels.series[:, 1])
    enough[faint | (np.abs(tail[:, 0]) > 100 * np.abs(tail[:, -1]))] = np.inf
    sides = [abs(even + odd) > enough, abs(even - odd) > enough]
    return np.select(sides, [TOWARD_RIGHT, TOWARD_LEFT], EVENLY)
