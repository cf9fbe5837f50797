"""What the samples show on each cell, at any energy."""

import copy
from typing import Any, NamedTuple

import numpy as np

from ...ground import ULP, Array
from ...problem.conditions import Boundary, Initial, may_mean_bounded
from ...problem.pose import Problem
from .samples import _FLAT, _ROUGH, NEGLIGIBLE, ORDER, Samples, runs


class _Enclosure(NamedTuple):
    """Bounds on r²(f - E·weight)/ε² across each cell, at any E.

    Write it as σ(u - Ev) with σ > 0. Where it can be, σ is r²|weight|/ε². For a positive weight v
    is then 1, and u = f/weight is the energy at which x is a turning point.
    """

    sigma: Array  # (2, cells): the least and the greatest, both at the least r of the cell
    real: Array  # (2, cells): the least and the greatest Re u
    imag: Array  # (2, cells)
    centre: Array  # (cells,): of a disc that holds v
    radius: Array  # (cells,)

    def at(self, E: Array) -> tuple[Array, Array]:
        """For a column of energies: bounds (2, energies, cells) on Re and Im of u - Ev."""
        shift, slack = E * self.centre, np.abs(E) * np.array([-self.radius, self.radius])[:, None]
        return self.real[:, None] - shift.real + slack, self.imag[:, None] - shift.imag + slack


class OpenEnd:
    """What the samples show toward the left (side 0) or the right (1) end.

    x, r, jitter       (edges,): the mesh, and the relative error in r from rounding x
    c, weight, m       (edges,): c at zero energy, r² weight/ε², and m
    D, undamped        enclosures of D and, if there is damping, of c
    growth             (cells,): the most that m makes y grow toward the end
    overshoot          (3, cells): how far c, the weight and rp stray past their values at the edges
    roughness          (4, cells): the most in c, the weight and rp; and the count of rough samples
    spots              of each narrow feature: its x, and its roughness in those three
    """

    latest: Any = None  # energies are truncated for the mesh, and again to solve

    @np.errstate(all="ignore")
    def __init__(self, problem: Problem, side: int, samples: Samples) -> None:
        given = problem.conditions
        self.name, self.side, self.end = problem.Q.name, side, problem.interval[side]
        self.is_pole, self.initial = abs(self.end) < np.inf, isinstance(given, Initial)
        self.recessive = isinstance(given, Boundary) and may_mean_bounded(given[side])
        self.named = problem.named_points
        self.origin, step, x, V, weight, p = samples
        r = np.abs(x - self.origin)
        self.x = x[::step].copy()
        cells = np.arange(0, x.size - step, step)
        scale, m = (r / problem.eps) ** 2, 0.5 - (x - self.origin) * (p / 2)
        self.r, self.m = r[::step].copy(), m[::step].copy()
        self.c, self.weight = V[::step] * scale[::step], weight[::step] * scale[::step]
        self.jitter = ULP * (1 + abs(self.origin) / self.r)
        self.D = _enclosure(V + m**2 / scale, weight, scale, step)
        self.undamped = _enclosure(V, weight, scale, step) if p.any() else None
        self.growth = _extremes(-m.real if self.is_pole else m.real, step)[1]
        self.overshoot, self.roughness = np.zeros((3, cells.size)), np.zeros((4, cells.size))
        spots = [np.empty((4, 0))]
        for k, (f, unit) in enumerate([(V, scale), (weight, scale), (p, r)]):
            if (f != f[0]).any():
                self.overshoot[k], rough = _overshoot(f * unit, step), _roughness(f) * unit
                self.roughness[k] = np.maximum.reduceat(rough, cells)
                self.roughness[3] += np.add.reduceat(rough > 0, cells)
                middles = np.add(*runs(rough > 0)) // 2
                spots.append(np.vstack([x[middles], np.outer(np.eye(3)[k], rough[middles])]))
        self.spots = list(np.hstack(spots))

    def edges_before(self, x: Any) -> Array:
        """How many edges come before each x, or at it."""
        outward = 2 * self.side - 1
        return np.searchsorted(outward * self.x, outward * np.asarray(x), "right")

    def first_felt(self, largest_energy: float) -> int:
        """The edge of a tail up to which Q does so little that one panel serves."""
        strength = np.abs(self.c) + largest_energy * np.abs(self.weight) + np.abs(self.m - 0.5) ** 2
        # One panel can span 5 radians; or the 14 cells in which a constant Q gets that far.
        bends = (strength[1:] > 5**2) | _is_rough(self.roughness, largest_energy, 0)
        marks = [*np.flatnonzero(bends)[:1], *np.flatnonzero(strength > _FLAT)[:1] + 14]
        return int(min([*marks, *filter(None, self.edges_before(self.named)), self.x.size - 3]))

    def from_cell(self, k: int) -> "OpenEnd":
        rest = copy.copy(self)
        for name, part in vars(self).items():
            if isinstance(part, _Enclosure):
                setattr(rest, name, _Enclosure(*(bounds[..., k:] for bounds in part)))
            elif isinstance(part, np.ndarray):
                setattr(rest, name, part[..., k:])
        return rest


def _is_rough(sizes: Any, E: Any, radians: Any) -> Array:
    """Whether roughness of these sizes, in c, the weight and rp, could reflect a wave."""
    return sizes[0] + np.abs(E) * sizes[1] + sizes[2] * (1 + radians) > _ROUGH * (1 + radians) ** 2


def _extremes(values: Array, step: int) -> Array:
    """(2, cells): the least and the greatest sample of each cell, its edges included."""
    starts, both = np.arange(0, values.size - step, step), (np.minimum, np.maximum)
    return np.array([f(f.reduceat(values, starts), values[starts + step]) for f in both])


def _bracket(values: Array, step: int) -> Array:
    """The same, but for all x. Between samples, a peak or a dip may go as far again."""
    rises, values = np.diff(values), values.copy()
    turns = np.flatnonzero(np.diff(rises > 0) | np.diff(rises < 0))
    values[turns + 1] += rises[turns] - rises[turns + 1]
    extremes = _extremes(values, step)
    return extremes + [[-2 * ULP], [2 * ULP]] * np.abs(extremes)  # rounded outward


def _enclosure(f: Array, weight: Array, scale: Array, step: int) -> _Enclosure:
    """From samples of f, the weight and r²/ε²."""
    sigma = np.maximum(np.abs(weight), NEGLIGIBLE * np.abs(f) + 1e-300)
    u, v = f / sigma, weight / sigma
    real, corners = _bracket(u.real, step), _extremes(v.real, step)
    imag = _bracket(u.imag, step) if np.iscomplexobj(u) else 0 * real
    corners = corners + 1j * _extremes(v.imag, step) if np.iscomplexobj(v) else corners
    sigma = _extremes(sigma, step) * _extremes(scale, step)[0]
    return _Enclosure(sigma, real, imag, corners.mean(axis=0), np.abs(corners[1] - corners[0]) / 2)


def _overshoot(values: Array, step: int) -> Array:
    """(cells,): by how much the range of a cell's samples is wider than that of its two edges."""
    parts = (values.real, values.imag) if np.iscomplexobj(values) else (values,)
    return np.sum([np.ptp(_extremes(f, step), 0) - np.abs(np.diff(f[::step])) for f in parts], 0)


def _roughness(values: Array) -> Array:
    """The eighth difference about each sample, where it alternates in sign and beats rounding.

    It alternates beside a jump, a kink or a narrow bump, but not in a trend, however steep.
    """
    differences = np.pad(np.diff(values, ORDER), ORDER // 2)
    size, alternates = np.abs(differences), (differences[1:] * differences[:-1].conj()).real < 0
    size = np.append(np.minimum(size[1:], size[:-1]) * alternates, 0)
    return size * (size > 4 * 2**ORDER * ULP * np.abs(values))
