"""What the samples of an open end show on each cell, in a form that serves any energy.

Samples are flat arrays, with `per_cell` of them to a cell.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...arrays import ULP, Array
from ...problem.conditions import Boundary, Initial, may_mean_bounded
from ...problem.pose import Cutoff, Problem
from .breakdown import NEGLIGIBLE
from .samples import ORDER, Samples, runs

JITTERS = 16  # by so many roundings of r, c may change for no other reason

_ROUGH = 1e-8  # an eighth difference of this size, beside D, reflects about 1e-9
_ROUNDED = 4 * 2**ORDER * ULP  # an eighth difference, relative to f, that rounding can explain
_ONE_PANEL = 5  # radians that one panel can span
_FIRST_TRACE = 1e-12  # c that is the first sign of Q. In 14 more cells a constant Q gives 5 radians
_TRACE_TO_PANEL = 14


class Range(NamedTuple):
    low: Array
    high: Array


class Enclosure(NamedTuple):
    """Bounds on r²(f - E·weight)/ε² across each cell, at any E. Arrays are (cells,).

    Write it as σ(u - Ev) with σ > 0. Where it can be, σ is r²|weight|/ε². For a positive weight v
    is then 1, and u = f/weight is the energy at which x is a turning point.
    """

    sigma: Range  # with the least r of the cell
    real: Range  # of u
    imag: Range
    centre: Array  # of a disc that holds v
    radius: Array

    def over_sigma(self, E: Array) -> tuple[Range, Range]:
        """For a column of energies: bounds (energies, cells) on Re and Im of u - Ev."""
        shift = E * self.centre
        slack = np.abs(E) * self.radius
        real = Range(self.real.low - shift.real - slack, self.real.high - shift.real + slack)
        imag = Range(self.imag.low - shift.imag - slack, self.imag.high - shift.imag + slack)
        return real, imag


class Sizes(NamedTuple):
    """One measure of each of the three terms of the indicial equation."""

    c0: Array
    c_per_E: Array
    rp: Array


class Spots(NamedTuple):
    """The middles of the stretches of rough samples: narrow bumps, kinks and jumps."""

    x: Array
    roughness: Sizes


@dataclass(frozen=True, eq=False)
class OpenEnd:
    """An infinite or singular end of the interval."""

    name: str  # of Q, for messages
    side: int  # 0 is the left, and 1 the right
    x_end: float
    origin: float  # where r = 0
    initial: bool  # whether y comes from initial values, so that no condition holds here
    recessive: bool  # whether the condition asks for the smallest solution, and not the outgoing
    named: list[float]  # points that the domain must reach
    cutoff: Cutoff | None  # if the samples end there, and the interval does not
    spots: Spots
    # At the edges:
    x: Array
    r: Array
    jitter: Array  # the relative error in r from rounding x
    c0: Array  # c = c0 - E·c_per_E
    c_per_E: Array  # r² weight/ε²
    m: Array
    # On the cells:
    D: Enclosure
    undamped: Enclosure | None  # of c, if there is damping; if not, c = D - ¼
    growth: Array  # the most that m makes y grow toward the end
    drag: Array  # in a tail, the most of Re m/r, times the least r
    overshoot: Sizes  # how far each strays past its values at the edges
    roughness: Sizes  # the largest: see `roughness`
    rough_samples: Array  # how many there are

    @property
    def is_pole(self) -> bool:
        return abs(self.x_end) < np.inf

    def edges_before(self, x: Any) -> Array:
        """How many edges come before each x, or at it."""
        outward = 2 * self.side - 1
        return np.searchsorted(outward * self.x, outward * np.asarray(x), "right")

    def first_felt(self, largest_energy: float) -> int:
        """The edge of a tail up to which Q does so little that one panel serves."""
        strength = np.abs(self.c0) + largest_energy * np.abs(self.c_per_E)
        strength += np.abs(self.m - 0.5) ** 2
        bends = strength[1:] > _ONE_PANEL**2
        bends |= can_reflect(self.roughness, largest_energy, radians=0)
        first_bend = np.flatnonzero(bends)[:1]
        first_trace = np.flatnonzero(strength > _FIRST_TRACE)[:1]
        named = filter(None, self.edges_before(self.named))
        last_but_two = self.x.size - 3
        return int(min([*first_bend, *first_trace + _TRACE_TO_PANEL, *named, last_but_two]))

    def from_cell(self, k: int) -> "OpenEnd":
        """The same end, without its first k cells."""

        def rest(part: Any) -> Any:
            return type(part)(*map(rest, part)) if isinstance(part, tuple) else part[k:]

        along = np.ndarray | Enclosure | Sizes
        parts = {name: rest(part) for name, part in vars(self).items() if isinstance(part, along)}
        return replace(self, **parts)


def can_reflect(roughness: Sizes, E: Any, radians: Any) -> Array:
    """Whether this roughness could reflect a wave that has so many radians in an e-fold of r."""
    return in_discriminant(roughness, E, radians) > _ROUGH * (1 + radians) ** 2


def in_discriminant(roughness: Sizes, E: Any, radians: Any) -> Array:
    """The roughness of the three terms together, as that wave feels it in D."""
    in_c = roughness.c0 + np.abs(E) * roughness.c_per_E
    return in_c + roughness.rp * (1 + radians)


@np.errstate(all="ignore")
def summarise(problem: Problem, side: int, samples: Samples) -> OpenEnd:
    origin, per_cell, x, V, weight, p = samples
    end = problem.interval[side]
    given = problem.conditions
    r = np.abs(x - origin)
    unit = (r / problem.eps) ** 2
    m = 0.5 - (x - origin) * (p / 2)
    growth = -m.real if abs(end) < np.inf else m.real
    at_edges = slice(None, None, per_cell)
    texture = _texture(x, [(V, unit), (weight, unit), (p, r)], per_cell)
    return OpenEnd(
        name=problem.Q.name,
        side=side,
        x_end=end,
        origin=origin,
        initial=isinstance(given, Initial),
        recessive=isinstance(given, Boundary) and may_mean_bounded(given[side]),
        named=problem.named_points,
        cutoff=problem.cutoffs[side],
        spots=texture.spots,
        x=x[at_edges].copy(),  # a view would keep all the samples alive
        r=r[at_edges].copy(),
        jitter=ULP * (1 + abs(origin) / r[at_edges]),
        c0=V[at_edges] * unit[at_edges],
        c_per_E=weight[at_edges] * unit[at_edges],
        m=m[at_edges].copy(),
        D=_enclosure(V + m**2 / unit, weight, unit, per_cell),
        undamped=_enclosure(V, weight, unit, per_cell) if p.any() else None,
        growth=_extremes(growth, per_cell).high,
        drag=_extremes(m.real / r, per_cell).high * r[at_edges][:-1],
        overshoot=texture.overshoot,
        roughness=texture.roughness,
        rough_samples=texture.rough_samples,
    )


def _enclosure(f: Array, weight: Array, unit: Array, per_cell: int) -> Enclosure:
    """From samples of f, the weight and r²/ε²."""
    divisor = np.maximum(np.abs(weight), NEGLIGIBLE * np.abs(f) + 1e-300)
    u, v = f / divisor, weight / divisor
    real = bracket(u.real, per_cell)
    imag = Range(0 * real.low, 0 * real.high)
    if np.iscomplexobj(u):
        imag = bracket(u.imag, per_cell)

    corner, opposite = _extremes(v.real, per_cell)  # of a box that holds v
    if np.iscomplexobj(v):
        v_imag = _extremes(v.imag, per_cell)
        corner = corner + 1j * v_imag.low
        opposite = opposite + 1j * v_imag.high
    centre = (corner + opposite) / 2
    radius = np.abs(opposite - corner) / 2

    least_unit = _extremes(unit, per_cell).low
    sigma = Range(*(bound * least_unit for bound in _extremes(divisor, per_cell)))
    return Enclosure(sigma, real, imag, centre, radius)


def _extremes(values: Array, per_cell: int) -> Range:
    """The least and the greatest sample of each cell, its edges included."""
    starts = np.arange(0, values.size - per_cell, per_cell)
    far_edges = values[starts + per_cell]
    low = np.minimum(np.minimum.reduceat(values, starts), far_edges)
    high = np.maximum(np.maximum.reduceat(values, starts), far_edges)
    return Range(low, high)


def bracket(values: Array, per_cell: int) -> Range:
    """Bounds on each cell, for all x. Between samples, a peak or a dip may go as far again."""
    rises = np.diff(values)
    turns = np.flatnonzero(np.diff(rises > 0) | np.diff(rises < 0))
    stretched = values.copy()
    stretched[turns + 1] += rises[turns] - rises[turns + 1]
    low, high = _extremes(stretched, per_cell)
    rounding = 2 * ULP
    return Range(low - rounding * np.abs(low), high + rounding * np.abs(high))


class _Texture(NamedTuple):
    """What the coefficients do between the edges, as in `OpenEnd`."""

    overshoot: Sizes
    roughness: Sizes
    rough_samples: Array
    spots: Spots


def _texture(x: Array, terms: list[tuple[Array, Array]], per_cell: int) -> _Texture:
    """From the samples of each coefficient and its unit, in the order of `Sizes`."""
    starts = np.arange(0, x.size - per_cell, per_cell)
    overshoot, largest = np.zeros((2, len(terms), starts.size))
    rough_samples = np.zeros(starts.size)
    spot_x = [np.empty(0)]
    spot_roughness = [np.empty((len(terms), 0))]
    for k, (f, unit) in enumerate(terms):
        if not (f != f[0]).any():
            continue
        overshoot[k] = _overshoot(f * unit, per_cell)
        rough = roughness(f) * unit
        largest[k] = np.maximum.reduceat(rough, starts)
        rough_samples += np.add.reduceat(rough > 0, starts)
        middles = np.add(*runs(rough > 0)) // 2
        only_this_term = np.eye(len(terms))[k]
        spot_x.append(x[middles])
        spot_roughness.append(np.outer(only_this_term, rough[middles]))
    spots = Spots(np.hstack(spot_x), Sizes(*np.hstack(spot_roughness)))
    return _Texture(Sizes(*overshoot), Sizes(*largest), rough_samples, spots)


def _overshoot(values: Array, per_cell: int) -> Array:
    """By how much the range of a cell's samples is wider than that of its two edges."""
    if np.iscomplexobj(values):
        return _overshoot(values.real, per_cell) + _overshoot(values.imag, per_cell)
    low, high = _extremes(values, per_cell)
    between_edges = np.abs(np.diff(values[::per_cell]))
    return high - low - between_edges


def roughness(values: Array) -> Array:
    """The eighth difference about each sample, where it alternates in sign and beats rounding.

    It alternates beside a jump, a kink or a narrow bump, but not in a trend, however steep.
    """
    differences = np.pad(np.diff(values, ORDER), ORDER // 2)
    this, following = differences[:-1], differences[1:]
    alternates = (following * this.conj()).real < 0
    magnitude = np.abs(differences)
    smaller = np.minimum(magnitude[1:], magnitude[:-1])
    size = np.append(smaller * alternates, 0)
    return size * (size > _ROUNDED * np.abs(values))
