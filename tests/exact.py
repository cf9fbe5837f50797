"""Reference solutions that owe nothing to `wkb`: closed forms in mpmath, and DOP853."""

import mpmath as mp
import numpy as np
from scipy.integrate import solve_ivp

mp.mp.dps = 50

W = "(38 - 96x^2 + 240x^4 - 128x^6)/27"


def linear(slope, intercept, eps):
    """Two solutions for Q = slope*x + intercept, as x -> [[y1, y2], [y1', y2']]."""
    slope, intercept, eps = mp.mpmathify(slope), mp.mpmathify(intercept), mp.mpf(eps)
    if not slope:
        k = mp.sqrt(intercept) / eps
        if not k:
            return lambda x: mp.matrix([[1, x], [0, 1]])
        return lambda x: mp.matrix(
            [[mp.exp(k * x), mp.exp(-k * x)], [k * mp.exp(k * x), -k * mp.exp(-k * x)]]
        )
    c = -mp.cbrt(-slope / eps**2) if slope.real < 0 else mp.cbrt(slope / eps**2)

    def pair(x):
        z = c * (x + intercept / slope)
        return mp.matrix([[mp.airyai(z), mp.airybi(z)], [c * mp.airyai(z, 1), c * mp.airybi(z, 1)]])

    return pair


def damped(pair, p):
    """From a pair for Q + (εp/2)², the pair for Q with the constant damping p."""
    half = mp.mpmathify(p) / 2
    return lambda x: mp.exp(-half * x) * mp.matrix([[1, 0], [-half, 1]]) * pair(x)


def from_functions(first, second):
    def pair(x):
        x = mp.mpf(x)
        step = mp.mpf(10) ** -30 * (abs(x) or 1)
        with mp.workdps(90):
            slopes = [(f(x + step) - f(x - step)) / (2 * step) for f in (first, second)]
        return mp.matrix([[first(x), second(x)], slopes])

    return pair


def power(sign, p, eps):
    """Two solutions for Q = sign * x^p on x > 0."""
    m = (mp.mpf(p) + 2) / 2
    kinds = (mp.besseli, mp.besselk) if sign > 0 else (mp.besselj, mp.bessely)
    return from_functions(
        *(lambda x, f=f: mp.sqrt(x) * f(abs(1 / (2 * m)), x**m / abs(m) / eps) for f in kinds)
    )


def cramer(A, b):
    # mpmath's LU calls a matrix singular when its entries differ hugely in size.
    det = A[0, 0] * A[1, 1] - A[0, 1] * A[1, 0]
    return mp.matrix([A[1, 1] * b[0] - A[0, 1] * b[1], A[0, 0] * b[1] - A[1, 0] * b[0]]) / det


def joined(pairs, cuts):
    """One pair on the whole line, with y and y' continuous at the cuts."""
    maps = [mp.eye(2)]
    for left, right, cut in zip(pairs, pairs[1:], cuts, strict=False):
        state, columns = left(mp.mpf(cut)) * maps[-1], mp.matrix(2, 2)
        for j in range(2):
            columns[:, j] = cramer(right(mp.mpf(cut)), state[:, j])
        maps.append(columns)

    def pair(x):
        k = sum(x >= cut for cut in cuts)
        return pairs[k](x) * maps[k]

    return pair


def fitted(pair, interval, boundary=None, initial=None, x0=None):
    """The solution that meets the conditions, as x -> (y, y')."""
    if initial is not None:
        c = cramer(pair(mp.mpf(interval[0] if x0 is None else x0)), initial)
    else:
        ends = [(e.alpha, e.beta, e.value) if hasattr(e, "beta") else (1, 0, e) for e in boundary]
        A = mp.matrix(2, 2)
        for i, (alpha, beta, _) in enumerate(ends):
            A[i, :] = mp.matrix([[alpha, beta]]) * pair(mp.mpf(interval[i]))
        c = cramer(A, [end[2] for end in ends])
    return lambda x: tuple(pair(mp.mpf(float(x))) * c)


def errors(y, truth, Q, x):
    """The error relative to max|y| and to the local amplitude, at any size of y."""
    length = y.interval[1] - y.interval[0]
    misses, sizes, local = [], [], []
    for point in x:
        value, slope = truth(point)
        k = max(mp.sqrt(abs(Q(point))) / y.eps, 1 / length)
        log = float(y.log_abs(point))
        if abs(log) < 600:
            ours = mp.mpmathify(y(point).item())
        else:  # beyond doubles, only the size is on offer
            ours, value = mp.exp(log), abs(value)
        misses.append(abs(ours - value))
        sizes.append(abs(value))
        local.append(misses[-1] / mp.hypot(abs(value), abs(slope) / k))
    return float(max(misses) / max(sizes)), float(max(local))


def integrated(Q, eps, interval, cuts=(), boundary=None, initial=None):
    """DOP853 from the left end, restarted at the cuts. For mild growth only."""
    edges, state, parts = [interval[0], *cuts, interval[1]], np.array([1.0, 0, 0, 1]), []
    for a, b in zip(edges, edges[1:], strict=False):
        part = solve_ivp(
            lambda x, u: np.r_[u[2:], Q(x) / eps**2 * u[:2]],
            (a, b), state, "DOP853", dense_output=True, rtol=3e-14, atol=1e-16,
        )  # fmt: skip
        parts.append(part.sol)
        state = part.y[:, -1]
    c = initial or (boundary[0], (boundary[1] - boundary[0] * state[0]) / state[1])
    return np.vectorize(lambda x: parts[np.searchsorted(cuts, x)](x)[:2] @ c)


def with_slope(f):
    """x -> (f, f′), by a difference so short that its error is far below rounding."""

    def state(x):
        x = mp.mpf(x)
        step = mp.mpf(10) ** -25 * (abs(x) or 1)
        with mp.workdps(mp.mp.dps + 20):
            above, below = f(x + step), f(x - step)
            return (above + below) / 2, (above - below) / (2 * step)

    return state


def unit_at(place, f):
    """The multiple of f that is 1 at `place`, as x -> (y, y′)."""
    return with_slope(lambda x: f(x) / f(mp.mpf(place)))


def constant(Q, eps, p=0):
    """Two solutions for constant Q and damping p."""
    return damped(linear(0, Q + (mp.mpf(eps) * p / 2) ** 2, eps), p)


def eckart(height, eps, E):
    """Transmission and reflection for V = height·sech²x, where the height may be complex."""
    k, s = mp.sqrt(E) / eps, mp.sqrt(mp.mpmathify(height) / mp.mpf(eps) ** 2 - 0.25)
    t = mp.gammaprod([0.5 + 1j * (s - k), 0.5 - 1j * (s + k)], [-1j * k, 1 - 1j * k])
    return float(abs(t) ** 2), float(abs(t * mp.cosh(mp.pi * s) / mp.sinh(mp.pi * k)) ** 2)
