"""All the coefficients of ε²(y″ + py′) = (V - E·weight) y, resolved once on the same panels.

A series is accurate only relative to its largest value on the panel. So the mesh is also graded
toward each zero of a coefficient f, until max|f|/min|f| < 100 on a panel, or until the panel holds
so few radians, width·√|f|/ε, that the lost digits do not move y.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Array
from ..errors import WKBError, place
from ..problem.conditions import Initial, Outgoing
from ..problem.pose import Problem, with_cuts
from ..problem.potential import Potential
from . import chebyshev as cheb
from .ends.truncation import NO_ENERGY, Domain, Ends, find_domain, hard_walls
from .refine import EVENLY, FEW_RADIANS, KEEP, ROUNDING, TOWARD_LEFT, TOWARD_RIGHT, Refinement
from .sample import Panels, sample

NODES = 32
RANGE = 100  # of |f| on a panel
_WAYS = 8  # into which a panel is cut at a time
_MOST_RADIANS = 1e140  # their square must be a double
_BENT = 4  # the square of the middle value, over the product of the extremes; 1 for an exponential


class Coefficients:
    """A `Problem`'s coefficients as series. Whoever has this never needs the caller's functions.

    Q, weight, damping  `Panels`, or None for one that is absent. With a weight, Q holds V
    smooth              (panels,): which are not slivers
    at_ends             for each side, (3,): those three at a finite end that waves leave by
    noisiest            the name of the one that its series miss by the most
    """

    def __init__(
        self, problem: Problem, domain: Domain, largest_energy: float, tolerance: float
    ) -> None:
        self.eps, self.interval = problem.eps, problem.typed_interval
        self.hard_walls = hard_walls(problem)
        self.domain = domain
        if problem.weight is not None:  # it acts on y through E·weight
            eps = problem.eps / np.sqrt(largest_energy or 1)
            problem = replace(problem, weight=replace(problem.weight, eps=eps))
        edges = _first_edges(problem, domain.edges, any(domain.ends))
        try:
            found = _on_common_panels(problem, edges, tolerance)
        except WKBError:
            problem.refuse_singular_end()
            raise
        self.Q = found[problem.Q]
        self.weight = found.get(problem.weight)
        p = found.get(problem.damping)
        self.damping = p if p and p.size.any() else None
        self.smooth = ~self.Q.slivers(edges)
        self.at_ends = [_at_end(problem, found, side) for side in (0, 1)]
        noisiest = max(problem.functions, key=lambda f: _relative_errors(found[f]))
        self.noisiest = noisiest.name.replace("The", "the")


def resolve(
    problem: Problem, ends: Ends, energies: Array = NO_ENERGY, tolerance: float = ROUNDING
) -> Coefficients:
    """Resolve the coefficients to the relative `tolerance`, as far out as these energies need."""
    domain = find_domain(problem.interval, ends, energies)
    return Coefficients(problem, domain, np.abs(energies).max(), tolerance)


def least_size(values: Array) -> tuple[Array, Array]:
    """How far each row of values stays from zero, (rows,), and in which direction, (rows, 1).

    The first is negative if a row changes sign or, being complex, turns through a right angle.
    """
    direction = np.sign(values[:, values.shape[1] // 2, None])
    along = np.multiply(values, direction.conj(), order="F").real
    return along.min(axis=1), direction


def _on_common_panels(
    problem: Problem, edges: Array, tolerance: float
) -> dict[Potential | None, Panels]:
    """Each coefficient refines the panels of the one before. Then all take those of the last."""
    found: dict[Potential | None, Panels] = {}
    for f in problem.functions:
        refine = Refinement(f, NODES, _WAYS, partial(_verdict, f), tolerance)
        found[f] = finest = refine(edges, frugal=problem.weight is not None)
        if finest.lo.size >= edges.size:
            edges = finest.piecewise().edges
    for f in problem.functions:
        if found[f].lo.size < finest.lo.size:
            found[f] = sample(f, finest.lo, finest.hi, NODES)
    return found


def _relative_errors(panels: Panels) -> float:
    """Their sum over the panels."""
    return float(panels.error @ (1 / (panels.size + 1e-200)))


def _at_end(problem: Problem, found: dict[Potential | None, Panels], side: int) -> Array | None:
    """The coefficients at the very end, where they may jump; failing that, their limits."""
    end = problem.interval[side]
    if abs(end) == np.inf or not isinstance(problem.conditions[side], Outgoing):
        return None
    values = np.zeros(3, complex)
    for k, f in enumerate((problem.Q, problem.weight, problem.damping)):
        values[k] = 0 if f is None else f.peek(np.array([end]))[0]
        if not np.isfinite(values[k]):
            values[k] = found[f].series[-side] @ cheb.to_ends(NODES)[:, side]
    return values


def _first_edges(problem: Problem, edges: Array, is_open: bool) -> Array:
    """These edges, with x0 and the named points; and quarters, which are often enough."""
    a, b = float(edges[0]), float(edges[-1])
    if isinstance(problem.conditions, Initial) and a < problem.conditions.x0 < b:
        edges = np.union1d(edges, problem.conditions.x0)
    edges = with_cuts(edges, problem.breakpoints_and_knots)
    cuts = {x for x in problem.landmarks if a < x < b}
    quarters = [] if is_open else [a + (b - a) * fraction for fraction in (0.25, 0.5, 0.75)]
    if edges.size == 2 and cuts.issubset(quarters):  # the usual case, quickly
        return np.array([a, *quarters, b])
    return with_cuts(with_cuts(edges, list(cuts)), quarters)


def _verdict(f: Potential, panels: Panels) -> Array:
    """The outcome (panels,) of each: close in on the zeros of f, while that saves digits."""
    radians = f.wavenumber(panels.size) * panels.width
    if np.count_nonzero(radians > _MOST_RADIANS):
        raise WKBError(
            f"{f.name} reaches {panels.size[radians.argmax()]:.0e} near "
            f"{place(panels.hi[radians.argmax()], f.interval)}: the phase is far beyond "
            "double precision. If an end of the interval stands for infinity, write np.inf there."
        )
    least, _ = least_size(panels.values)
    keep = least * RANGE > panels.size
    outcome = np.where(keep, KEEP, EVENLY)
    if np.count_nonzero(keep) < keep.size:
        # Toward a zero at an end, log|f| bends down. An exponential is better cut evenly.
        sizes = np.abs(panels.values) / (panels.size[:, None] + 1e-300)
        bends_down = sizes[:, NODES // 2] ** 2 > _BENT * sizes.min(axis=1)
        smallest = np.where(bends_down, sizes.argmin(axis=1), -1)
        outcome[smallest == 0] = TOWARD_LEFT
        outcome[smallest == NODES - 1] = TOWARD_RIGHT
        outcome[keep | (radians <= FEW_RADIANS)] = KEEP
    return outcome
