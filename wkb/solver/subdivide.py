"""Subdividing the panels of resolved coefficients until each is long or short, at many energies.

A row here is one panel at one energy, with the series of Q = V - E·weight on it. Each round tries
`long` and then `short` on all open rows together, and cuts the rest into equal parts. Their series
are their parents', restricted: the caller's functions are not sampled again.

Past an ordinary end that lets waves out, the coefficients keep their end values. So there

    y′/y = -p/2 ± √(Q/ε² + p²/4).
"""

from typing import NamedTuple

import numpy as np

from ..answer.fit import Condition, closing
from ..answer.green import Defects
from ..errors import WKBError, place, refusal_at
from ..ground import ULP, Array, stacked, take
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES, Coefficients
from ..mesh.ends.truncation import Domain
from ..mesh.refine import MAX_NODES
from ..problem.conditions import Boundary
from . import long, short
from .pair import OSCILLATING, SHORT, TERMS, Built, Local, PanelPair, largest, rates

_MOST_PARTS = 8
_FRUGAL_PARTS, _MANY_ROWS = 4, 64  # with this many rows, a row costs more than a round does
_MOST_GAIN = 8  # e-folds by which an outgoing wave may grow on its last cell; twice that is lost


class _Rows(NamedTuple):
    owner: Array  # (rows,): which energy
    source: Array  # (rows,): which panel of the coefficients
    lo: Array
    hi: Array
    series: Array  # (rows, 1 or 2, NODES): of Q, and of any damping
    error: Array  # (rows, 1 or 2): of interpolation


class Subdivision:
    """A pair on every panel, right to the relative `tolerance`, for each energy in turn.

    pair, defects  over all those panels
    counts         of the panels of each energy
    source, error  (panels,): which panel of the coefficients each is in; Q's interpolation error
    truncations    for each side, at an open end
    branches       for each side at which a solution must decay or leave, (2, energies): y′/y
                   there for that solution, and for the other

    `walls`, (2, energies), end the domain early: panels that lie wholly beyond them are dropped,
    and each condition moves to the new end. They serve to find levels, which need y only at the
    edges. So a short panel may then span more e-folds, though that loses digits inside it.
    """

    def __init__(
        self,
        coefficients: Coefficients,
        E: Array,
        tolerance: float,
        walls: Array | None = None,
        domain: Domain | None = None,
    ) -> None:
        self.coefficients, self.energies, self._walls = coefficients, E, walls
        self.truncations = (domain or coefficients.domain).truncate(E)
        rows, built = self._subdivided(self._first_rows(), tolerance)
        Q, *p = (cheb.Piecewise(rows.lo, rows.hi, f) for f in rows.series.swapaxes(0, 1))
        self.pair = PanelPair(coefficients.eps, Q, *built[:3], damping=p[0] if p else None)
        in_q, in_p, phase, undamped = built.defects  # from sizes in t to integrals in x
        self.defects = Defects(2 * in_q / Q.half, 2 * in_p, phase, undamped)
        self.counts, self.source = np.bincount(rows.owner).tolist(), rows.source
        self.error, self.branches = rows.error[:, 0], [self._branches(0), self._branches(1)]

    def conditions(self, boundary: Boundary) -> list[Condition]:
        """The left and the right, at the ends of the domain."""
        return [closing(end, z and z[0]) for end, z in zip(boundary, self.branches, strict=True)]

    def _first_rows(self) -> _Rows:
        """The panels of the coefficients that lie in each energy's domain."""
        V, weight, p = self.coefficients.Q, self.coefficients.weight, self.coefficients.damping
        wanted = np.ones((self.energies.size, V.lo.size), bool)
        for truncation in filter(None, self.truncations):
            truncation.check()
            wanted &= ~truncation.beyond((V.lo + V.hi) / 2, np.arange(len(wanted))[:, None])
        if (walls := self._walls) is not None:  # far below every level, they may leave nothing
            kept = wanted & (walls[0, :, None] < V.hi) & (V.lo < walls[1, :, None])
            self._walls = np.where(kept.any(axis=1), walls, [[-np.inf], [np.inf]])
        owner, source = wanted.nonzero()
        series, error = V.series.take(source, axis=0)[:, None], V.error[source, None]
        if weight is not None:
            E = self.energies[owner, None]
            rounding = ULP / 2 * weight.size * (weight.values != 1).any(axis=1)  # in E·weight
            series = series - (E * weight.series.take(source, axis=0))[:, None]
            error = error + np.abs(E) * (weight.error + rounding)[source, None]
        if p is not None:
            series = np.hstack([series, p.series[source, None]])
            error = np.hstack([error, p.error[source, None]])
        return _Rows(owner, source, V.lo[source], V.hi[source], series, error)

    def _subdivided(self, rows: _Rows, tolerance: float) -> tuple[_Rows, Built]:
        done: list[tuple[_Rows, Built]] = []
        uncut, limit = rows, MAX_NODES // NODES + rows.lo.size
        while True:
            if self._walls is not None:
                left, right = self._walls[:, rows.owner]
                rows = take(rows, (left < rows.hi) & (rows.lo < right))
            q, p = _in_own_variable(rows, self.coefficients.eps)
            closed, built = long.build(q, p, tolerance)
            if built is not None:
                done.append((take(rows, closed), built))
            if np.count_nonzero(closed) == closed.size:
                break
            needed = short.parts_needed(q, p, edges_only=self._walls is not None)
            if np.count_nonzero(at := ~closed & (needed <= 1)):
                closed[at], built = short.build(take(q, at), take(p, at), tolerance)
                done.append((take(rows, at & closed), built))
            if not (parts := np.maximum(np.ceil(needed[~closed]), 2)).size:
                break
            parts[parts > _MOST_PARTS] = _MOST_PARTS if parts.size < _MANY_ROWS else _FRUGAL_PARTS
            rows = _split(take(rows, ~closed), parts.astype(int))
            self._check(rows, limit - sum(kept.lo.size for kept, _ in done))
        if len(done) == 1 and rows is uncut:  # they are in order already
            return done[0]
        all_rows, all_built = zip(*done, strict=True)
        order = np.lexsort(np.hstack([(rows.lo, rows.owner) for rows in all_rows]))
        starts = np.cumsum([rows.lo.size for rows in all_rows[:-1]], dtype=int)
        places = np.split(order.argsort(), starts)
        return stacked(all_rows, places), stacked(all_built, places)

    def _check(self, rows: _Rows, room: int) -> None:
        if (collapsed := rows.hi - rows.lo <= 4 * ULP * np.abs(rows.lo) + 1e-300).any():
            raise WKBError(
                f"Near {place(rows.lo[collapsed][0], self.coefficients.interval)} the solution "
                "varies faster than double precision can follow. Raise eps or shorten the interval."
            )
        if rows.lo.size > room:
            raise WKBError(
                f"The work passes the limit of {MAX_NODES // NODES:,} panels, near "
                f"{place(np.median(rows.lo), self.coefficients.interval)}. Shorten the interval."
            )

    def _branches(self, side: int) -> tuple[Array, Array] | None:
        """Any doubt in them is added to the defects of the last panel."""
        pair = self.pair
        truncation = self.truncations[side]
        at_end = self.coefficients.at_ends[side]
        if at_end is None and (truncation is None or truncation.end.initial):
            return None
        panel = np.cumsum(self.counts) - (1 if side else self.counts)
        if truncation is None:
            assert at_end is not None
            V, weight, p = at_end
            square = (V - self.energies * weight) / pair.eps**2 + p**2 / 4
            root = np.where(square.real > 0, -np.sqrt(square), 1j * np.sqrt(-square))
            root *= 2 * side - 1
            leaving, entering, rounding = root - p / 2, -root - p / 2, ULP * abs(V) / pair.eps**2
            self.defects.q[panel] += rounding / (np.abs(root) + np.sqrt(rounding) + 1e-300)
        elif truncation.gain.max() > _MOST_GAIN:
            raise refusal_at(
                truncation.gain > _MOST_GAIN,
                f"The gain goes on all the way to x = {truncation.end.end}, so the outgoing wave "
                "swamps the other and cannot be singled out. End the interval where Q is constant.",
            )
        else:  # a long panel knows its own two rates, far better than the indicial equation does
            first, second = (pair.series[panel, 2:] @ cheb.to_ends(TERMS)[:, side]).T
            own = rates(first, second, pair.kind[panel] == OSCILLATING) / pair.Q.half[panel]
            own = np.where(np.abs(own - truncation.rate).argmin(axis=0), own[::-1], own)
            # Behind a wall the rate is soon forgotten, and only its sign matters.
            walled = self._walls is not None and ~truncation.beyond(self._walls[side], ...)
            is_short, rate = pair.kind[panel] == SHORT, truncation.rate
            leaving, entering = np.where(is_short | walled, [rate, rate.conj()], own)
            self.defects.q[panel] += np.where(walled, 0, truncation.error * is_short)
        return leaving if leaving.imag.any() else leaving.real, entering


def _in_own_variable(rows: _Rows, eps: float) -> tuple[Local, Local | None]:
    """q and p, as `pair` defines them."""

    def local(series: Array, error: Array) -> Local:
        values = series @ cheb.to_values(NODES)
        return Local(values, series, largest(values), error)

    half = (rows.hi - rows.lo) / 2
    scale = (half / eps) ** 2
    q = local(rows.series[:, 0] * scale[:, None], rows.error[:, 0] * scale)
    if rows.series.shape[1] == 1:
        return q, None
    return q, local(rows.series[:, 1] * half[:, None], rows.error[:, 1] * half)


def _split(rows: _Rows, parts: Array) -> _Rows:
    """Cut each row into its number of equal parts."""
    groups = []
    for count in set(parts.tolist()):
        owner, source, lo, hi, series, error = take(rows, parts == count)
        edges = lo[:, None] + (hi - lo)[:, None] * (np.arange(count + 1) / count)
        edges[:, -1] = hi
        parted = series.reshape(-1, NODES) @ cheb.to_parts(NODES, count)
        parted = parted.reshape(lo.size, -1, count, NODES).swapaxes(1, 2)
        owner, source, error = (f.repeat(count, axis=0) for f in (owner, source, error))
        lo = edges[:, :-1].ravel()
        hi = edges[:, 1:].ravel()
        series = parted.reshape(-1, *series.shape[1:])
        groups.append(_Rows(owner, source, lo, hi, series, error))
    return stacked(groups) if groups[1:] else groups[0]
