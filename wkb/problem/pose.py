"""From the caller's arguments to a checked problem."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import WKBError
from ..ground import ULP, Array
from .arguments import checked_interval, inside, positive
from .conditions import Boundary, Initial, checked_conditions
from .potential import Potential


@dataclass(frozen=True)
class Problem:
    Q: Potential
    eps: float
    conditions: Boundary | Initial
    edges: Array  # the ends, the breakpoints and the knots of Q


def pose(
    Q: Any, eps: Any, interval: Any, boundary: Any, initial: Any, x0: Any, breakpoints: Any = ()
) -> Problem:
    """Check the arguments that the numerical methods share."""
    eps, (a, b) = positive(eps, "eps"), checked_interval(interval)
    if not 1e-100 < eps < 1e100 or not 1e-100 < (b - a) / eps < 1e100:
        raise WKBError(f"eps = {eps:g} is beyond double precision here. Rescale x and Q.")
    conditions = checked_conditions(boundary, initial, x0, a, b)
    if not np.iterable(breakpoints) or getattr(breakpoints, "shape", None) == ():
        breakpoints = () if breakpoints is None else (breakpoints,)
    named = [inside(point, "A breakpoint", a, b) for point in breakpoints]
    potential = Potential(Q, (a, b), if_complex="Q must be real.")
    return Problem(
        potential, eps, conditions, with_cuts(np.array([a, b]), [*named, *potential.knots])
    )


def with_cuts(edges: Array, cuts: Any) -> Array:
    """Add the cuts that lie inside, but none within rounding of another edge."""
    if not len(cuts):
        return edges
    cuts = np.sort(cuts)
    cuts = cuts[(edges[0] < cuts) & (cuts < edges[-1])]
    above = np.searchsorted(edges, cuts)
    room = np.minimum(edges[above] - cuts, cuts - edges[above - 1])
    room = np.minimum(room, np.diff(cuts, prepend=-np.inf))
    return np.sort(
        np.concatenate(
            [edges, cuts[room > 16 * ULP * np.abs(cuts) + 1e-100 * (edges[-1] - edges[0])]]
        )
    )
