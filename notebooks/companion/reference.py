"""Second routes to what the lessons compute, which use nothing of `wkb`."""

from collections.abc import Callable
from typing import Any

import mpmath as mp
import numpy as np
import sympy as sp
from numpy.polynomial import Chebyshev
from numpy.polynomial.polynomial import polyval
from scipy.integrate import quad
from scipy.optimize import brentq

from .measures import points


def taylor_solution(
    q: Callable[[int], Any], eps: float, boundary: tuple[float, float], terms: int = 220
) -> Callable[[Any], Any]:
    """Solve ε²y″ = Qy on [-1, 1] by power series in 60 digits; q(k) is Q⁽ᵏ⁾(0)."""
    with mp.workdps(60):
        Q = [q(k) / mp.factorial(k) / mp.mpf(eps) ** 2 for k in range(terms)]
        pair = [[1, 0], [0, 1]]
        for c in pair:
            for n in range(terms):
                c.append(mp.fdot(Q[: n + 1], c[n::-1]) / ((n + 1) * (n + 2)))
            if abs(c[-1]) + abs(c[-2]) > 1e-25:
                raise ValueError("The series has not converged: raise terms or eps.")
        ends = mp.matrix([[polyval(mp.mpf(end), c) for c in pair] for end in (-1, 1)])
        a, b = mp.lu_solve(ends, boundary)
        series = [a * u + b * v for u, v in zip(*pair, strict=True)]
    return np.vectorize(mp.workdps(60)(lambda x: float(polyval(mp.mpf(x), series))))


def leftover_term(V: sp.Expr, E: float, interval: tuple[float, float]) -> Chebyshev:
    """The R of lesson 14, for a well or a barrier, without differentiating ζ.

    WKB's own term Q₂ changes with the variable as Q₂[V − E] = R + ζ′²Q₂[ζ² − α²]. Beside a turning
    point that cancels, so R is found at points that keep clear of them, and then fitted.
    """
    (symbol,) = V.free_symbols
    Q, slope, curvature = (sp.lambdify(symbol, sp.diff(V - E, symbol, k)) for k in range(3))
    x = points(interval, 400)
    x1, x2 = (brentq(Q, x[k], x[k + 1], xtol=1e-16) for k in np.flatnonzero(np.diff(Q(x) > 0)))

    def phase(zero: float, x: float) -> float:
        def integrand(t: float) -> float:
            return 2 * t * (x - zero) * abs(Q(zero + (x - zero) * t**2)) ** 0.5

        return quad(integrand, 0, 1, epsabs=1e-14, epsrel=1e-12)[0]

    middle = (x1 + x2) / 2
    alpha2 = 2 / np.pi * (phase(x1, middle) - phase(x2, middle))

    def parabolas_phase(s: float) -> float:
        """From α to ζ = αs, for s > −1."""
        root = abs((s - 1) * (s + 1)) ** 0.5
        return alpha2 / 2 * (s * root - (np.arccosh(s) if s > 1 else np.arccos(s)))

    def R(x: float) -> float:
        outward = phase(x2, x) if x > middle else -phase(x1, x)
        s = brentq(lambda s: parabolas_phase(s) - outward, -1, 1e6, xtol=1e-16)
        parabola = alpha2 * (s**2 - 1)
        Q2 = 5 * (slope(x) / (4 * Q(x))) ** 2 - curvature(x) / (4 * Q(x))
        return Q2 - abs(Q(x) / parabola) * alpha2 * (3 * s**2 + 2) / (4 * parabola**2)

    clear = x[np.minimum(abs(x - x1), abs(x - x2)) > (x2 - x1) / 100]
    return Chebyshev.fit(clear, [R(point) for point in clear], 160)
