"""What the pictures need of a `Solution` beyond its public members."""

from typing import TYPE_CHECKING

import numpy as np

from ..answer.green import green
from ..ground import Array

if TYPE_CHECKING:
    from ..answer.solution import Solution

_LOG_OF_ZERO = -1e299  # the solver keeps its logarithms finite: below this they mean -inf


def plotted_range(y: "Solution") -> tuple[float, float]:
    return y.interval


def panel_edges(y: "Solution") -> Array:
    return y._pair.Q.edges


def potential(y: "Solution", x: Array) -> Array:
    return y._pair.Q(x.ravel()).reshape(x.shape)


def local_rate(y: "Solution", x: Array) -> Array:
    """√Q/ε: e-folds per unit of x in its real part, and radians in its imaginary part."""
    return np.sqrt(potential(y, x) + 0j) / y.eps


def scaled_values(y: "Solution", x: Array, source: float | None) -> tuple[Array, Array]:
    """Return (m, log) such that m * exp(log) is y(x), or G(x, source) if there is a source."""
    if source is None:
        (m, *_), log = y._fit.y(x.ravel())
    else:
        m, log = green(y._fit, x.ravel(), np.full(x.size, source))
    return m.reshape(x.shape), np.where(log > _LOG_OF_ZERO, log, -np.inf).reshape(x.shape)
