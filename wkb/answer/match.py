"""Joining the solutions L and R, carried in from either end, where they nearly make a mode."""

import numpy as np

from ..ground import Array
from ..mesh import chebyshev as cheb
from .route import Route
from .wave import Wave

_PARALLEL = 0.1  # the sine of an angle between L and R that shows a level to be near


def closest_edge(L: Wave, R: Wave) -> tuple[Array, Array]:
    """For each problem, the link at whose right end L and R are most nearly parallel.

    Also the wavenumber there.
    """
    chain = L.chain
    Q, eps = chain.pair.Q, chain.pair.eps
    jet = Q.series @ cheb.to_end_jet(Q.series.shape[1])
    value, slope = np.abs(jet).T
    # At a turning point the slope of Q sets the scale, unless the panel is narrower than that.
    size = np.maximum(value, np.minimum((eps * slope / Q.half) ** (2 / 3), slope))
    k = np.maximum(np.sqrt(size) / eps, 1 / chain.length)
    (a, b), (c, d) = L.state[:, 1], R.state[:, 1]
    sine = np.abs(a * d - b * c) / (np.hypot(abs(a), abs(b) / k) * np.hypot(abs(c) * k, abs(d)))
    sine += (jet[:, 0].real > 0) & (sine > _PARALLEL)  # in a barrier, a wide angle says nothing
    link = np.lexsort((sine, chain.owner))[chain.first]
    return link, k[link]


def glued(L: Wave, R: Wave, link: Array, k: Array) -> tuple[Wave, Route]:
    """L up to the right end of `link`, and R after it, both with amplitude 1 there."""
    chain = L.chain
    anchor = chain.route((link + 1 - chain.first).tolist())
    (a, b), (c, d) = L.state[:, 1, link], R.state[:, 1, link]
    turn = np.where((a * c.conj() + b * d.conj() / k**2).real < 0, -1, 1)
    L = L.anchored(anchor).scaled(-np.log(np.hypot(abs(a), abs(b) / k)))
    R = R.anchored(anchor).times(turn / np.hypot(abs(c), abs(d) / k))
    return L.spliced(R, anchor.backward), anchor
