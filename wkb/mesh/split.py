"""Where to cut the panels that were not accepted."""

import numpy as np

from ..errors import WKBError, place
from ..ground import Array
from ..problem.potential import Potential
from .sample import Panels
from .singular import roughest_points

_GRADES = np.array([0, *3.0 ** np.arange(-7, 1)])  # eight parts, growing threefold
_SIGNS = np.array([[1.0, 1], [-1, 1]] * 4)


def split(Q: Potential, panels: Panels, parts: Array, search: Array) -> tuple[Array, Array]:
    """Cut each panel evenly into `parts`, and return the ends of the new panels.

    A negative count is only a suggestion: such a panel is cut geometrically if its trouble
    is at one end. Otherwise, where `search` is set, one cut moves to its roughest point.
    """
    lo, hi, width = panels.lo, panels.hi, panels.hi - panels.lo
    steep = _steep_ends(panels) & (parts < 0)
    graded = steep[0] | steep[1]
    parts = np.where(graded, _GRADES.size - 1, np.abs(parts))
    found = (search & ~graded).nonzero()[0]
    if found.size:
        points = roughest_points(Q, lo[found], hi[found])
        fraction = (points - lo[found]) / width[found]
        parts[found] += np.abs(fraction - 0.5) > 0.499  # shaving off a sliver is no progress
    first = parts.cumsum() - parts
    owner = np.arange(parts.size).repeat(parts)
    position = np.arange(owner.size) - first[owner]
    fractions = position / parts[owner]
    for end, grades in zip(steep[:, owner], (_GRADES, 1 - _GRADES[::-1]), strict=True):
        fractions[end] = grades[position[end]]
    left = lo[owner] + width[owner] * fractions
    if found.size:
        nearest = np.clip(np.rint(fraction * parts[found]), 1, parts[found] - 1)
        left[first[found] + nearest.astype(int)] = points
    right = np.concatenate([left[1:], hi[-1:]])
    right[first + parts - 1] = hi
    collapsed = (right - left <= 1e-300).nonzero()[0]
    if collapsed.size:
        raise WKBError(
            f"Near {place(left[collapsed[0]], Q.interval)} the solution varies faster than double "
            "precision can follow. Q has a pole there, or eps is too small; shorten the interval "
            "or raise eps."
        )
    return left, right


def _steep_ends(panels: Panels) -> Array:
    """Whether a zero, a peak or a singularity of Q is at the left end, and at the right end."""
    size, n = np.abs(panels.values), panels.values.shape[1]
    ends = size[:, :: n - 1].T
    vanishing = (ends < panels.size / 200) & (ends == size.min(axis=1)) & (ends < ends[::-1])
    # A singularity at the right end gives the tail one sign, and at the left alternating signs.
    tail = panels.series[:, n // 2 : n // 2 + 8]
    singular = np.abs(tail @ _SIGNS).T > 0.99 * np.abs(tail).sum(axis=1)
    unresolved = panels.misfit > 1e-6 * np.abs(panels.series[:, 1]) + 1e-13 * panels.size
    # Grading a panel only a million doubles wide would run out of them.
    roomy = panels.hi - panels.lo > 1e-10 * np.abs(panels.lo)
    return np.where(unresolved, singular, vanishing) & roomy
