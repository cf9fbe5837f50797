"""What holds the levels: how high they can lie, how many there are, and roughly where."""

from typing import NamedTuple

import numpy as np

from ..errors import WKBError, place
from ..ground import ULP, Array
from ..mesh import chebyshev as cheb
from ..mesh.ladder import RATIO, Ladder
from ..mesh.medium import NODES, Medium, resolve
from ..mesh.scan import is_open, scan
from ..problem.conditions import Boundary
from ..problem.pose import Problem
from .blocks import ROWS
from .shot import Shot

_VISIBLE = 1000 * ULP  # a smaller change in a threshold, or distance below it, is lost in rounding
_FALLING = 1.001  # a negative threshold that grows by this factor on the last rung has no limit
_FINER = 4
_BISECTIONS = 4  # for a guess, between two entries of the table
_APPROACH = 1000  # the medium is widened toward the ceiling by this factor at a time
_TABLE = 64  # energies at which Bohr and Sommerfeld's count is tabulated
_HIGHEST = 64  # the table goes this many fourfold steps above V


class Ceiling(NamedTuple):
    """The energy above which y oscillates toward an open end, and there are no levels."""

    energy: float
    endless: bool  # whether infinitely many levels lie below it


class Well:
    """A problem, with a medium that is widened whenever a higher energy needs that."""

    def __init__(self, problem: Problem) -> None:
        assert isinstance(problem.conditions, Boundary)
        self.problem, self.boundary = problem, problem.conditions
        a, b = problem.interval
        sides = [side for side in (0, 1) if is_open(problem, side)]
        scans = [scan(problem, side, min((b - a) / 2, 1 / ULP)) for side in sides]
        for found in scans:
            _check_weight(problem, found.coarse.x, found.coarse.weight, may_vanish=True)
        ceilings = [_ceiling(problem, found.coarse) for found in scans]
        lowest = min((c.energy for c in ceilings), default=np.inf)
        ties = [c.endless for c in ceilings if c.energy <= lowest + _VISIBLE * abs(lowest)]
        self.ceiling = Ceiling(lowest, any(ties) or not ceilings)
        with np.errstate(all="ignore"):
            bottoms = [np.nanmin((found.c + 0.25) / found.weight) for found in scans]
        self.covered = min([*bottoms, lowest]) if scans else 0.0
        self.medium = self._resolve()

    def _resolve(self) -> Medium:
        medium = resolve(self.problem, np.array([self.covered]))
        weight = medium.weight
        assert weight is not None
        x, may_vanish = weight.piecewise().points(cheb.nodes(NODES)), medium.ladders != (None, None)
        _check_weight(self.problem, x.ravel(), weight.values.ravel(), may_vanish)
        if medium.ladders == (None, None) and not np.ptp(weight.values):
            self.covered = np.inf  # nothing in this medium depends on the energy
        return medium

    def cover(self, energy: float) -> bool:
        """Make the medium good up to this energy, and a little above. Say if it had to change."""
        if energy <= self.covered:
            return False
        room = min(energy - self.covered, abs(energy), self.ceiling.energy - energy)
        self.covered = energy + room / 2
        self.medium = self._resolve()
        return True

    def shoot(self, energies: Array) -> Shot:
        self.cover(energies.max())
        return Shot(self.medium, self.boundary, energies)

    def count(self, energy: float) -> int:
        """The number of levels that lie below this energy by more than their error."""
        shot = self.shoot(np.array([energy]))
        level, rest = shot.angle()
        with np.errstate(over="ignore"):
            doubt = min(float((shot.backward_shift() * np.exp(2 * shot.peak) / shot.k)[0]), 0.1)
        return max(int(level[0]) + int(rest[0] > doubt), 0)

    def guess(self, levels: Array) -> tuple[Array, Array]:
        """Bohr and Sommerfeld's energies for these levels, and the spacing of levels there."""
        while True:
            energies, spacing = _bohr_sommerfeld(self.medium, levels + 0.5)
            if self.ceiling.energy < np.inf:  # the ends of the medium act as walls, and raise them
                room = max(self.ceiling.energy - self.covered, 0)
                energies = np.minimum(energies, self.ceiling.energy - room / _APPROACH)
            if not self.cover(energies.max()):
                return energies, spacing


def _bohr_sommerfeld(medium: Medium, phases: Array) -> tuple[Array, Array]:
    """Where ∫√(E·weight - V) dx / ε is so many times π, by quadrature on the medium's nodes."""
    assert medium.weight is not None
    # A root has a corner at a turning point, so more points than the nodes are worth their cost.
    n = _FINER * NODES if medium.Q.lo.size < _FINER * NODES else NODES
    V, weight = (f.series @ cheb.to_values(n)[:NODES] for f in (medium.Q, medium.weight))
    weight = np.maximum(weight, 0)
    held = weight > 1e-200 * weight.max()
    dx = medium.Q.piecewise().half[:, None] * cheb.quadrature(n)
    floor, width = V[held] / weight[held], (np.sqrt(weight) * dx)[held]
    width /= np.pi * medium.eps

    def phase(energies: Array) -> Array:
        parts = np.array_split(energies, energies.size * floor.size // (NODES * ROWS) + 1)
        return np.concatenate([np.sqrt(np.maximum(E[:, None] - floor, 0)) @ width for E in parts])

    table = np.unique(floor)
    unit = max(width.sum() ** -2.0, ULP * abs(table[-1]))  # the first spacing in a plain box
    table = np.append(
        table[:: table.size // _TABLE + 1], table[-1] + unit * 4.0 ** np.arange(_HIGHEST)
    )
    counts = phase(table)
    above = counts.searchsorted(phases).clip(1, table.size - 1)
    lo, hi, below, over = table[above - 1], table[above], counts[above - 1], counts[above]
    for _ in range(_BISECTIONS):
        middle = (lo + hi) / 2
        found = phase(middle)
        low = found < phases
        lo, below = np.where(low, middle, lo), np.where(low, found, below)
        hi, over = np.where(low, hi, middle), np.where(low, over, found)
    spacing = (hi - lo) / np.maximum(over - below, ULP)
    return np.clip(lo + spacing * (phases - below), lo, hi), spacing


def _ceiling(problem: Problem, ladder: Ladder) -> Ceiling:
    """y oscillates on a rung if E·weight passes V + ε²/4r² there. Follow that to the end."""
    margin = ladder.c + 0.25
    if ladder.is_pole:  # at -ε²/4r² the margin tends to zero, from either side
        rounding = ULP * (16 + np.abs(ladder.origin / (ladder.x - ladder.origin)))
        margin = margin + np.abs(np.diff(margin, prepend=margin[0])) + rounding
    with np.errstate(all="ignore"):
        threshold = np.nan_to_num(margin / ladder.weight, nan=np.inf).clip(-1e300, 1e300)
    before, last = threshold[-2:]
    if last < 0 and last < _FALLING * before:
        if ladder.past_features > ladder.last:
            raise WKBError(f"V has no settled tail toward x = {ladder.end}. Use a finite interval.")
        raise WKBError(
            f"V has no lower bound that holds the levels: toward x = {ladder.end:g} it falls so "
            "far that y oscillates at every energy, and no solution is singled out. Stop short of "
            "that end; or, for waves that leave, use wkb.scatter."
        )
    # Infinitely many levels fit under a threshold that still rises, or that rose like 1/r² or
    # more slowly until rounding hid that.
    rises, least = np.diff(threshold), _VISIBLE * abs(last)
    seen = np.flatnonzero(np.abs(rises) > least)
    endless = False
    if seen.size:
        rise, slowly = rises[seen[-1]], 1.1 * RATIO**2
        fades = rise < slowly * least and rises[seen[-1] - 1] < slowly * rise
        endless = bool(rise > 0 and (seen[-1] == rises.size - 1 or fades))
    return Ceiling(float(last - abs(last - before) / 2 - least), endless or last >= 1e300)


def _check_weight(problem: Problem, x: Array, weight: Array, may_vanish: bool) -> None:
    """Toward an open end a positive weight may underflow."""
    bad = weight < 0 if may_vanish and weight.any() else weight <= 0
    if bad.any():
        raise WKBError(
            f"The weight must be positive, but is not at {place(x[bad][0], problem.interval)}. "
            "Change its sign, or shorten the interval; wkb.sweep takes any weight."
        )
