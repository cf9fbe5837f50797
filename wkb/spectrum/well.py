"""What holds the levels: how high they can lie, how many there are, and roughly where."""

from typing import NamedTuple

import numpy as np

from ..errors import WKBError, place
from ..ground import ULP, Array
from ..mesh import chebyshev as cheb
from ..mesh.ends import NO_ENERGY, is_open, unsettled
from ..mesh.ladder import RATIO
from ..mesh.medium import NODES, Medium, resolve
from ..mesh.scan import Scan, scan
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
        ceilings = [_ceiling(problem, found) for found in scans]
        lowest = min((c.energy for c in ceilings), default=np.inf)
        ties = [c.endless for c in ceilings if c.energy <= lowest + _VISIBLE * abs(lowest)]
        self.ceiling = Ceiling(lowest, any(ties) or not ceilings)
        with np.errstate(all="ignore"):  # confined to r, a state has about the energy V + ε²/r²
            bottoms = [np.nanmin((found.c + 1) / found.weight) for found in scans]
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

    def total(self, level: int) -> float:
        """The number of levels; or infinity, which may only mean that `level` exists."""
        if self.ceiling.endless:
            return np.inf
        # Under a very high ceiling, counting them all would be slow, or beyond double precision.
        energy = float(self.guess(np.array([2 * level + 2]))[0][0])
        if energy < self.ceiling.energy and self.count(energy) > level:
            return np.inf
        return self.count(self.ceiling.energy)

    def guess(self, levels: Array) -> tuple[Array, Array]:
        """Bohr and Sommerfeld's energies for these levels, and the spacing of levels there."""
        while True:
            energies, spacing = _bohr_sommerfeld(self.medium, levels + 0.5)
            # The ends of the medium act as walls, and raise the guesses.
            room = max(self.ceiling.energy - self.covered, 0) if self.ceiling.endless else 0
            if self.ceiling.energy < np.inf:
                energies = np.minimum(energies, self.ceiling.energy - room / _APPROACH)
            if not self.cover(energies.max()):
                return energies, spacing


def _bohr_sommerfeld(medium: Medium, phases: Array) -> tuple[Array, Array]:
    """Where ∫√(E·weight - V) dx / ε is so many times π, by quadrature on the medium's nodes."""
    assert medium.weight is not None
    # A root has a corner at a turning point, so more points than the nodes are worth their cost.
    n = _FINER * NODES if medium.Q.lo.size < _FINER * NODES else NODES
    V, weight = (f.series @ cheb.to_values(n)[:NODES] for f in (medium.Q, medium.weight))
    weight, x = np.maximum(weight, 0), medium.Q.piecewise().points(cheb.nodes(n))
    for way in filter(None, medium.ladders):
        if way.is_pole:  # Langer's correction
            V += (medium.eps / (2 * (x - way.end))) ** 2
    held = weight > 1e-200 * weight.max()
    dx = medium.Q.piecewise().half[:, None] * cheb.quadrature(n)
    floor, width = V[held] / weight[held], (np.sqrt(weight) * dx)[held]
    width /= np.pi * medium.eps

    def phase(energies: Array) -> Array:
        parts = np.array_split(energies, energies.size * floor.size // (NODES * ROWS) + 1)
        return np.concatenate([np.sqrt(np.maximum(E[:, None] - floor, 0)) @ width for E in parts])

    table = np.unique(floor)
    unit = max(width.sum() ** -2.0, ULP * abs(table[-1]))  # the first spacing in a plain box
    above_V = table[-1] + unit * 4.0 ** np.arange(_HIGHEST)
    table = np.append(table[:: table.size // _TABLE + 1], above_V)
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


def _ceiling(problem: Problem, found: Scan) -> Ceiling:
    """y oscillates on a rung if E·weight passes V + ε²/4r² there. Follow that to the end."""
    ladder = found.coarse
    margin = ladder.c + 0.25
    if ladder.is_pole:  # at -ε²/4r² the margin tends to zero, from either side
        margin = margin + np.abs(np.diff(margin, prepend=margin[0])) + 16 * ladder.jitter
    with np.errstate(all="ignore"):
        threshold = np.nan_to_num(margin / ladder.weight, nan=np.inf).clip(-1e300, 1e300)
    before, last = threshold[-2:]
    if last < 0 and last < _FALLING * before:
        if found.ladder(NO_ENERGY).past_features > ladder.last and not ladder.is_pole:
            raise unsettled(problem, ladder)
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
