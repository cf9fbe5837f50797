"""Long panels: the paper's Algorithm 1, run until it settles at the level of rounding.

For y″ = qy, iterate P ← q - Q₂[P] from P = q. At a fixed point, P^(-1/4) exp(±∫√P) are exact
solutions, with the rates

    z = y′/y = ±f + drift,   f = √P,   drift = -P′/4P.

These do not oscillate, so 32 nodes carry any number of radians. That makes this a phase-function
method, like Bremer's (Appl. Comput. Harmon. Anal. 44, 2018) and that of Agocs and Barnett
(arXiv:2212.06924), which reach such rates by Kummer's and Riccati's equations. The iteration is
asymptotic: if it stalls short of the tolerance, the panel is rejected, and will be cut.

- Where a real q is negative, the pair is real too: cos ∫|f| and sin ∫|f|, times the amplitude.
- With damping, y = exp(-½∫p) v leaves v″ = (q + p²/4 + p′/2) v. So z = ±f + drift - p/2.

Values and series have shape (panels, NODES), and sizes and masks (panels,).
"""

import numpy as np

from ..arrays import ULP, Array, take
from ..iteration import q2_at_nodes
from ..mesh import chebyshev as cheb
from ..mesh.coefficients import NODES, RANGE, least_size
from ..solution.green import Defects
from .pair import EXPONENTIAL, OSCILLATING, TERMS, Built, Local, largest

_LEAST_RADIANS = 16  # on a narrower panel the iteration amplifies rounding
_MOST_STEPS = 10
_MARGIN = 8  # the iteration aims this far below what is allowed, to leave room for the rest
_HOPELESS = 1e-3  # a first correction this large, relative to q, leaves too far to go
_MARKOV = NODES**4 / 12  # a change δ in P changes Q₂ by δ″/4P: at most this times δ/P
_DERIVED = 32 * ULP  # the relative rounding of two derivatives
_TAIL = 3  # the last terms, which show what a series leaves out
_HUMP = 2  # e-folds by which a solution may peak inside a panel, unseen from its ends


@np.errstate(all="ignore")  # a diverging panel is simply not accepted
def build(q: Local, p: Local | None, tolerance: float) -> tuple[Array, Built | None]:
    """Which panels have a WKB pair that is right to the relative `tolerance`, and those pairs."""
    Q = q if p is None else _normal_form(q, p)
    least, direction = least_size(Q.values)
    found = least > np.maximum((_LEAST_RADIANS / 2) ** 2, Q.size / RANGE)
    if not np.count_nonzero(found):
        return found, None
    q, p = take(q, found), take(p, found)
    Q = q if p is None else take(Q, found)
    least, direction = least[found], direction[found]

    allowed = tolerance + 2 * Q.error / least
    noise = ULP * np.maximum(Q.size, q.size)
    denoised = Q.series * (np.abs(Q.series) > noise[:, None])  # derivatives would amplify the rest
    correction, change = _iterate(denoised, least, allowed / _MARGIN)

    is_real = denoised.dtype.kind != "c"
    waves = (direction[:, 0].real < 0) & is_real
    root = np.sqrt((Q.values - correction) * direction.conj())  # P is turned clear of the cut
    f = root if is_real else root * np.sqrt(direction)
    f_series = cheb.interpolate(f)
    drift = np.log(root[:, :1] / root) @ cheb.to_slope_series(NODES) / 2
    slowest = np.sqrt(least)
    tail = largest(f_series[:, -_TAIL:]) / slowest
    if p is None:
        z = _undamped_rates(f_series, drift, waves)
    else:
        damped = cheb.interpolate(_damped_rates(q, p, f, correction, waves))
        z = damped + drift[:, None]
        z[waves, 0] = f_series[waves]
        damped_tail = largest(damped[..., -_TAIL:]) / (largest(damped) + _LEAST_RADIANS)
        tail = np.maximum(tail, damped_tail.max(axis=1))
    good = change + tail <= allowed
    if p is not None or not is_real:
        good &= _largest_at_an_end(z, waves)
    found[found] = good

    # An error in a rate z is a residual 2f·δz·y. The estimate weighs these by y at the slow end.
    mean = np.abs(f_series[:, 0])
    in_q = q.error + change * slowest * mean
    in_p = (tail + 2 * ULP) * mean
    defects = Defects(in_q, in_p, phase=2 * mean, undamped=2 * mean)
    if p is not None:
        in_q += ULP * (2 * q.size + _LEAST_RADIANS * mean)
        defects = Defects(in_q, in_p + p.error, 2 * mean + p.size, 2 * np.sqrt(q.size))
    return found, take(_laid_out(z, waves, defects), good)


def _undamped_rates(f: Array, drift: Array, waves: Array) -> Array:
    """(panels, 2, NODES), as series: drift ± f; or for a wave, f and the drift apart."""
    z = np.empty((len(f), 2, NODES), f.dtype)
    z[:, 0] = f
    z[:, 1] = drift
    if np.count_nonzero(waves) < waves.size:
        others = ~waves
        z[others] = drift[others, None] + [[1], [-1]] * f[others, None]
    return z


def _laid_out(z: Array, waves: Array, defects: Defects) -> Built:
    """From the series of the two rates, all that `PanelPair` keeps."""
    flat = z.reshape(-1, NODES)
    series = np.zeros((len(z), 4, TERMS), z.dtype)
    series[:, :2, :NODES] = (flat @ cheb.to_bulge(NODES)).reshape(z.shape)
    series[:, 2:, :NODES] = z
    totals = (flat @ cheb.to_total(NODES)).reshape(-1, 2)
    return Built(np.where(waves, OSCILLATING, EXPONENTIAL), series, totals, defects)


def _iterate(series: Array, least: Array, goal: Array) -> tuple[Array, Array]:
    """P ← Q - Q₂[P]. Return the last Q₂ at the nodes, and a bound on its next change, over Q."""
    shrink = np.minimum(_MARKOV / least, 1) / least
    correction = q2_at_nodes(series)
    size = largest(correction)
    noise = _DERIVED * size[:, None]
    change = size * shrink
    going = (goal < change) & (change < _HOPELESS)
    for _ in range(_MOST_STEPS - 1):
        if not (count := np.count_nonzero(going)):
            break
        at = slice(None) if count == going.size else going.nonzero()[0]
        less = correction[at] @ cheb.to_series(NODES)
        less *= np.abs(less) > noise[at]
        update = q2_at_nodes(series[at] - less)
        step = largest(update - correction[at]) * shrink[at]
        going[at] = (goal[at] < step) & (step < change[at])
        correction[at], change[at] = update, step
    return correction, change


# The rest is for damped or complex problems only.


def _slope(p: Local) -> Array:
    """p′ at the nodes."""
    return p.series @ cheb.to_jet(NODES)[1]


def _normal_form(q: Local, p: Local) -> Local:
    """q + p²/4 + p′/2."""
    values = q.values + p.values**2 / 4 + _slope(p) / 2
    error = q.error + p.size * p.error + 2 * ULP * q.size
    return Local(values, cheb.interpolate(values), largest(values), error)


def _damped_rates(q: Local, p: Local, f: Array, correction: Array, waves: Array) -> Array:
    """(panels, 2, NODES): ±f - p/2 at the nodes; or for a wave, -p/2 alone."""
    up, down = f - p.values / 2, -f - p.values / 2
    # As for the roots of a quadratic, the smaller comes from their product, without cancellation.
    product = correction - q.values - _slope(p) / 2
    up_is_larger = np.abs(up) > np.abs(down)
    z = np.where(up_is_larger, [up, product / up], [product / down, down])
    return np.where(waves[:, None], -p.values / 2, z).swapaxes(0, 1)


def _largest_at_an_end(z: Array, waves: Array) -> Array:
    """Whether each of the pair and their ratio are, from the series (panels, 2, NODES)."""
    first, second = (z.real @ cheb.to_values(NODES)).swapaxes(0, 1)
    first = np.where(waves[:, None], second, first)
    growth = np.array([first, second, first - second])
    rise = np.maximum(growth, 0) @ cheb.quadrature(NODES)
    fall = np.maximum(-growth, 0) @ cheb.quadrature(NODES)
    return np.minimum(rise, fall).max(axis=0) <= _HUMP
