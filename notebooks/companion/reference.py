"""A reference solution with no WKB in it."""

from collections.abc import Callable
from typing import Any

import mpmath as mp
import numpy as np
from numpy.polynomial.polynomial import polyval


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
