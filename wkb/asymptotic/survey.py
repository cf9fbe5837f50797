"""Which of Bohr and Sommerfeld's rules fits each level of a well, or why none does."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from ..arrays import ULP, Array
from ..errors import WKBError, place
from ..mesh.kinks import jumps_and_kinks
from ..mesh.zeros import points_on_parts
from ..spectrum.well import Well
from .nearby import Nearby, fitted, reach_of
from .rule import Landscape, Stretch, quantised, wanted_phase

_CANCELLED = 1e-10  # of Langer's term: where V cancels it to this, what is left is mostly rounding
_INSTEAD = "Use wkb.eigenvalues, which needs no rule."


class Survey:
    """The well, as far out as the energy `top` needs. Its `phase` is that of `top`."""

    @np.errstate(all="ignore")
    def __init__(self, well: Well, top: float, langer: bool) -> None:
        well.cover(np.array([top]))
        self.problem, self.top = well.problem, top
        V, weight = well.problem.functions
        panels = well.coefficients.Q
        self.poles = _poles(well, langer)
        self.is_pole = np.isin(self.problem.interval, self.poles)
        self.langer = langer

        def langers_term(x: Array) -> Array:
            return sum(((V.eps / (2 * (x - pole))) ** 2 for pole in self.poles), 0 * x)

        def potential(x: Array) -> Array:
            return V(x) + langers_term(x) if langer else V(x)

        def floor(x: Array) -> Array:
            return potential(x) / np.maximum(weight(x), np.finfo(float).tiny)

        x = points_on_parts(panels).ravel()
        if langer:
            x = x[np.abs(potential(x)) >= _CANCELLED * langers_term(x)]
        # The lowest level may lie under all of those points, so add the very bottom.
        k = floor(x).argmin()
        search = {"bounds": x[np.clip([k - 1, k + 1], 0, x.size - 1)], "options": {"xatol": 0}}
        x = np.union1d(x, minimize_scalar(lambda x: floor(np.array([x]))[0], **search).x)

        edges = panels.piecewise().edges
        edges[[0, -1]] = np.where(self.is_pole, self.problem.interval, edges[[0, -1]])
        self.landscape = Landscape(potential, weight, V.eps, edges, x[None], floor(x)[None])
        self.bottom = self.landscape.floor.min()
        self.phase = self.landscape.phase(np.zeros(1, int), np.array([top]))[0]

        assert well.coefficients.weight is not None
        found = np.logical_or(jumps_and_kinks(panels), jumps_and_kinks(well.coefficients.weight))
        self.jumps, self.kinks = (edges[1:-1][at] for at in found)

    def for_levels(self, count: int) -> Landscape:
        one = self.landscape
        x, floor = (np.broadcast_to(row, (count, row.size)) for row in (one.x, one.floor))
        return replace(one, x=x, floor=floor)

    def energies(self, levels: Array, guesses: Array, spacings: Array) -> tuple[Array, Array]:
        """The plain rule's, with inf for a level that it does not have; and the spacings.

        Each wall raises the phase that is wanted, which may bring the other wall into reach.
        """
        landscape = self.for_levels(levels.size)
        E, spacings = guesses.copy(), spacings.copy()
        walls = np.zeros(levels.size)
        k = np.arange(levels.size)
        while k.size:
            phases = wanted_phase(levels, walls)
            E[phases >= self.phase] = np.inf
            k = k[phases[k] < self.phase]
            span = np.outer([self.bottom, self.top], np.ones(k.size))
            E[k], spacings[k] = quantised(landscape, k, phases[k], E[k], spacings[k], span)
            reached = (landscape.stretch(k, E[k]).is_wall & ~self.is_pole).sum(axis=1)
            k, reached = k[reached > walls[k]], reached[reached > walls[k]]
            walls[k] = reached
        return E, spacings

    def nearby(self, levels: Array, E: Array, spacings: Array) -> Nearby:
        """The nearby well of each level, or why there is none."""
        landscape = self.for_levels(levels.size)
        stretch = landscape.stretch(np.arange(levels.size), E)
        reach, feels_end = reach_of(landscape, E, stretch)
        self._check(levels, stretch, reach, feels_end)
        is_wall = stretch.is_wall & ~self.is_pole
        reasons = np.full(levels.size, "", object)
        nearby = Nearby(E, spacings, levels, stretch.ends, is_wall, reach, np.empty(0), reasons)
        nearby = fitted(nearby, landscape)

        # Of several reasons, the last stands.
        reasons[np.isnan(nearby.z[:, 0])] = "no Chebyshev series fits the uniform WKB mode"
        for end, feels in zip(self.problem.interval, feels_end.T, strict=True):
            reasons[feels] = f"the mode has not died away at the end x = {end:g}"
        for x in self.kinks:
            reasons[_holds(reach, x)] = f"the well has a kink at {self._place(x)}"
        if self.langer:
            reasons[:] = "Langer's term ε²/(4r²) is not a small change in V"
        nearby.z[reasons != ""] = np.nan
        return nearby

    def _check(self, levels: Array, stretch: Stretch, reach: Array, feels_end: Array) -> None:
        def refuse(is_at_fault: Array, fault: str, advice: str = _INSTEAD) -> None:
            if is_at_fault.any():
                raise WKBError(f"At level {levels[is_at_fault][0]}, {fault}. {advice}")

        for side, end in enumerate(self.problem.interval):
            is_reached = stretch.is_wall[:, side]
            if np.isinf(end):
                refuse(is_reached, f"there is no turning point toward x = {end}")
            elif self.is_pole[side] and not self.langer:
                fault = f"the mode reaches the pole at x = {end:g}, where the plain rule fails"
                refuse(is_reached | feels_end[:, side], fault, "Give langer=True.")
        refuse(stretch.is_split, "V has several wells, and the rule is for one")
        for x in self.jumps:
            fault = f"the mode reaches a jump in the well at {self._place(x)}, and the rule fails"
            refuse(_holds(reach, x), fault)

    def no_such_level(self, level: int) -> WKBError:
        is_wall = self.landscape.stretch(np.zeros(1, int), np.array([self.top])).is_wall[0]
        walls = np.sum(is_wall & ~self.is_pole & np.isfinite(self.problem.interval))
        count = max(int(np.ceil(self.phase - 0.5 - walls / 4)), 0)
        return WKBError(
            f"The rule has no level {level}: it has {count} in all, numbered from 0. "
            "For the true levels, use wkb.eigenvalues with below=np.inf."
        )

    def _place(self, x: float) -> str:
        return place(x, self.problem.interval)


def _poles(well: Well, langer: bool) -> list[float]:
    """For Langer's rule, an end at 0 is a pole even if V is bounded there, as it is for l = 0."""
    poles = [end.x_end for end in well.ends if end and end.is_pole]
    if poles or not langer:
        return poles
    if 0 in well.problem.typed_interval:
        return [0]
    raise WKBError("langer=True needs an end that is a pole of V, or is at 0. Leave it out.")


def _holds(reach: Array, x: float) -> Array:
    slack = 16 * ULP * (abs(x) + np.diff(reach)[:, 0])
    return (reach[:, 0] - slack <= x) & (x <= reach[:, 1] + slack)
