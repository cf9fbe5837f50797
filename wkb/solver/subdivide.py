"""Subdividing the panels of resolved coefficients until each is long or short, at many energies.

A row here is one panel at one energy, with the series of Q = V - E·weight on it. Each round tries
`long` and then `short` on all open rows together, and cuts the rest into equal parts. Their series
are their parents', restricted: the caller's functions are not sampled again.

Past an ordinary end that lets waves out, the coefficients keep their end values. So there

    y′/y = -p/2 ± √(Q/ε² + p²/4).
"""

from typing import NamedTuple

import numpy as np

from ..arrays import ULP, Array, real_if_possible, stacked, take
from ..errors import WKBError, place, refusal_at
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES, Coefficients
from ..mesh.ends.truncation import Domain, Limits, Truncation
from ..mesh.refine import MAX_NODES
from ..problem.conditions import Boundary
from ..solution.fit import Condition, closing
from . import long, short
from .pair import OSCILLATING, SHORT, TERMS, Built, Local, PanelPair, largest, rates

_MOST_PARTS = 8
_FRUGAL_PARTS, _MANY_ROWS = 4, 64  # with this many rows, a row costs more than a round does
_NARROWEST = 4 * ULP  # of |x|: a panel with no doubles inside
_MOST_GAIN = 8  # e-folds by which an outgoing wave may grow on its last cell; twice that is lost


class _Rows(NamedTuple):
    owner: Array  # (rows,): which energy
    source: Array  # (rows,): which panel of the coefficients
    lo: Array
    hi: Array
    series: Array  # (rows, 1 or 2, NODES): of Q, and of any damping
    error: Array  # (rows, 1 or 2): of interpolation


class Branches(NamedTuple):
    """y′/y at one end of the domain, for each energy."""

    leaving: Array  # of the solution that decays or goes out there
    entering: Array  # of the other


class Subdivision:
    """A pair on every panel, right to the relative `tolerance`, for each energy in turn.

    pair, defects  over all those panels
    counts         of the panels of each energy
    source, error  (panels,): which panel of the coefficients each is in; Q's interpolation error
    truncations    for each side, at an open end
    branches       for each side at which a solution must decay or leave

    `stopping_points`, (2, energies), lie deep in barriers. Panels wholly beyond them are dropped,
    and each condition moves to the new end. They serve to find levels, which need y only at the
    edges. So a short panel may then span more e-folds, though that loses digits inside it.

    `domain` is one that was found for these energies, if that of the coefficients was not.
    """

    def __init__(
        self,
        coefficients: Coefficients,
        E: Array,
        tolerance: float,
        stopping_points: Array | None = None,
        domain: Domain | None = None,
    ) -> None:
        self.coefficients = coefficients
        self.energies = E
        self.truncations = (domain or coefficients.domain).truncate(E)
        wanted = self._wanted(is_trial=stopping_points is not None)
        self._stops = None if stopping_points is None else self._usable(stopping_points, wanted)
        rows, built = self._subdivided(self._first_rows(wanted), tolerance)

        Q, *p = (cheb.Piecewise(rows.lo, rows.hi, f) for f in rows.series.swapaxes(0, 1))
        damping = p[0] if p else None
        kind, series, totals, in_t = built
        self.pair = PanelPair(coefficients.eps, Q, kind, series, totals, damping=damping)
        self.defects = in_t._replace(q=2 * in_t.q / Q.half, p=2 * in_t.p)  # as integrals in x
        self.counts = np.bincount(rows.owner).tolist()
        self.source = rows.source
        self.error = rows.error[:, 0]
        self.branches = [self._branches(0), self._branches(1)]

    @property
    def limits(self) -> Limits:
        return [*self.coefficients.hard_walls, *self.truncations]

    def conditions(self, boundary: Boundary) -> list[Condition]:
        """The left and the right, at the ends of the domain."""
        ends = zip(boundary, self.branches, strict=True)
        return [closing(given, branches and branches.leaving) for given, branches in ends]

    def _wanted(self, is_trial: bool) -> Array:
        """(energies, panels): which panels of the coefficients lie in each energy's domain."""
        V = self.coefficients.Q
        middles = (V.lo + V.hi) / 2
        each_energy = np.arange(self.energies.size)[:, None]
        wanted = np.ones((self.energies.size, middles.size), bool)
        for truncation in filter(None, self.truncations):
            truncation.check()
            if not is_trial:
                truncation.check_sight()
            wanted &= ~truncation.beyond(middles, each_energy)
        return wanted

    def _usable(self, stops: Array, wanted: Array) -> Array:
        """Far below every level, the stopping points may leave no domain. Do without those."""
        V = self.coefficients.Q
        kept = wanted & _reaches_between(stops[..., None], V.lo, V.hi)
        return np.where(kept.any(axis=1), stops, [[-np.inf], [np.inf]])

    def _first_rows(self, wanted: Array) -> _Rows:
        V, weight, p = self.coefficients.Q, self.coefficients.weight, self.coefficients.damping
        owner, source = wanted.nonzero()
        series = V.series.take(source, axis=0)[:, None]
        error = V.error[source, None]
        if weight is not None:
            E = self.energies[owner, None]
            rounding = ULP / 2 * weight.size * (weight.values != 1).any(axis=1)  # in E·weight
            series = series - (E * weight.series.take(source, axis=0))[:, None]
            error = error + np.abs(E) * (weight.error + rounding)[source, None]
        if p is not None:
            series = np.hstack([series, p.series[source, None]])
            error = np.hstack([error, p.error[source, None]])
        return _Rows(owner, source, V.lo[source], V.hi[source], series, error)

    def _subdivided(self, uncut: _Rows, tolerance: float) -> tuple[_Rows, Built]:
        done: list[tuple[_Rows, Built]] = []
        rows = uncut
        limit = MAX_NODES // NODES + uncut.lo.size
        while True:
            if self._stops is not None:
                rows = take(rows, _reaches_between(self._stops[:, rows.owner], rows.lo, rows.hi))
            q, p = _in_own_variable(rows, self.coefficients.eps)
            closed, built = long.build(q, p, tolerance)
            if built is not None:
                done.append((take(rows, closed), built))
            if np.count_nonzero(closed) == closed.size:
                break

            needed = short.parts_needed(q, p, edges_only=self._stops is not None)
            is_short = ~closed & (needed <= 1)
            if np.count_nonzero(is_short):
                good, built = short.build(take(q, is_short), take(p, is_short), tolerance)
                closed[is_short] = good
                done.append((take(rows, is_short & closed), built))

            parts = np.maximum(np.ceil(needed[~closed]), 2)
            if not parts.size:
                break
            parts[parts > _MOST_PARTS] = _MOST_PARTS if parts.size < _MANY_ROWS else _FRUGAL_PARTS
            rows = _split(take(rows, ~closed), parts.astype(int))
            self._check(rows, room=limit - sum(kept.lo.size for kept, _ in done))
        is_in_order = len(done) == 1 and rows is uncut
        return done[0] if is_in_order else _in_order(done)

    def _check(self, rows: _Rows, room: int) -> None:
        collapsed = rows.hi - rows.lo <= _NARROWEST * np.abs(rows.lo) + 1e-300
        if collapsed.any():
            raise WKBError(
                f"Near {place(rows.lo[collapsed][0], self.coefficients.interval)} the solution "
                "varies faster than double precision can follow."
            )
        if rows.lo.size > room:
            raise WKBError(
                f"The solution needs more than the limit of {MAX_NODES // NODES:,} panels, near "
                f"{place(np.median(rows.lo), self.coefficients.interval)}."
            )

    def _branches(self, side: int) -> Branches | None:
        """Any uncertainty in them is added to the defects of the last panel."""
        truncation = self.truncations[side]
        at_end = self.coefficients.at_ends[side]
        if at_end is None and (truncation is None or truncation.end.initial):
            return None
        panel = np.cumsum(self.counts) - (1 if side else self.counts)
        if truncation is None:
            assert at_end is not None
            branches, uncertainty = self._past_an_ordinary_end(side, at_end)
        else:
            branches, uncertainty = self._past_a_truncation(side, truncation, panel)
        self.defects.q[panel] += uncertainty
        return branches._replace(leaving=real_if_possible(branches.leaving))

    def _past_an_ordinary_end(self, side: int, at_end: Array) -> tuple[Branches, Array]:
        V, weight, p = at_end
        eps = self.coefficients.eps
        square = (V - self.energies * weight) / eps**2 + p**2 / 4
        root = np.where(square.real > 0, -np.sqrt(square), 1j * np.sqrt(-square))
        root *= 2 * side - 1
        rounding = ULP * abs(V) / eps**2  # of the square
        uncertainty = rounding / (np.abs(root) + np.sqrt(rounding) + 1e-300)
        return Branches(root - p / 2, -root - p / 2), uncertainty

    def _past_a_truncation(
        self, side: int, truncation: Truncation, panel: Array
    ) -> tuple[Branches, Array]:
        if truncation.gain.max() > _MOST_GAIN:
            raise refusal_at(
                truncation.gain > _MOST_GAIN,
                f"The outgoing wave keeps growing toward x = {truncation.end.x_end}, by gain or at "
                "a complex energy. It can then be told from the incoming wave only in a tail that "
                "is constant. If Q is constant from some x on, end the interval there. For a "
                'resonance with another tail, see "The decay rate of a trapped level" in '
                "docs/recipes.md.",
            )
        # A long panel knows its own two rates, far better than the indicial equation does.
        pair = self.pair
        rate = truncation.rate
        first, second = (pair.series[panel, 2:] @ cheb.to_ends(TERMS)[:, side]).T
        own = rates(first, second, pair.kind[panel] == OSCILLATING) / pair.Q.half[panel]
        second_is_nearer = np.abs(own - rate).argmin(axis=0)
        own = np.where(second_is_nearer, own[::-1], own)
        # Behind a stopping point the rate is soon forgotten, and only its sign matters.
        is_behind = self._stops is not None and ~truncation.beyond(self._stops[side], ...)
        is_short = pair.kind[panel] == SHORT
        branches = Branches(*np.where(is_short | is_behind, [rate, rate.conj()], own))
        return branches, np.where(is_behind, 0, truncation.error * is_short + truncation.ripple)


def _reaches_between(stops: Array, lo: Array, hi: Array) -> Array:
    """Whether some of each panel lies between the left and the right stopping point."""
    left, right = stops
    return (left < hi) & (lo < right)


def _in_order(done: list[tuple[_Rows, Built]]) -> tuple[_Rows, Built]:
    """The batches of finished rows as one: by energy, and then from left to right."""
    all_rows, all_built = zip(*done, strict=True)
    order = np.lexsort(np.hstack([(rows.lo, rows.owner) for rows in all_rows]))
    starts = np.cumsum([rows.lo.size for rows in all_rows[:-1]], dtype=int)
    places = np.split(order.argsort(), starts)
    return stacked(all_rows, places), stacked(all_built, places)


def _in_own_variable(rows: _Rows, eps: float) -> tuple[Local, Local | None]:
    """q and p, as `pair` defines them."""

    def local(which: int, scale: Array) -> Local:
        series = rows.series[:, which] * scale[:, None]
        values = series @ cheb.to_values(NODES)
        return Local(values, series, largest(values), rows.error[:, which] * scale)

    half = (rows.hi - rows.lo) / 2
    is_damped = rows.series.shape[1] > 1
    return local(0, (half / eps) ** 2), local(1, half) if is_damped else None


def _split(rows: _Rows, parts: Array) -> _Rows:
    """Cut each row into its number of equal parts."""
    groups = []
    for count in set(parts.tolist()):
        owner, source, lo, hi, series, error = take(rows, parts == count)
        fractions = np.arange(count + 1) / count
        edges = lo[:, None] + (hi - lo)[:, None] * fractions
        edges[:, -1] = hi
        parted = series.reshape(-1, NODES) @ cheb.to_parts(NODES, count)
        parted = parted.reshape(lo.size, -1, count, NODES).swapaxes(1, 2)
        owner, source, error = (f.repeat(count, axis=0) for f in (owner, source, error))
        lo = edges[:, :-1].ravel()
        hi = edges[:, 1:].ravel()
        series = parted.reshape(-1, *series.shape[1:])
        groups.append(_Rows(owner, source, lo, hi, series, error))
    return stacked(groups) if groups[1:] else groups[0]
