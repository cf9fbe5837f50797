"""One solve, beside other solvers."""

from typing import Any

import numpy as np
from scipy.integrate import solve_bvp, solve_ivp

import wkb

from .measure import ready, timed
from .page import Race, Section, race_table
from .peers import by_dop853, by_pyoscode, by_riccati, installed, race
from .problems import bremer, cylindrical_wave, inflationary_mode, nine_problems


def initial_values() -> Section:
    races = [race(p, "riccati", by_riccati) for p in nine_problems()]
    if installed("pyoscode"):
        races += [race(p, "pyoscode", by_pyoscode) for p in nine_problems()]
    text = f"""\
Bremer's has Q = x² cos 3x − 1 on [−1, 1] and ε = 1/λ. "Airy, long range" has Q = −x on [1, 10⁶]
and ε = 1. "burst" has Q = −1/(1 + x²)² on ±20,000 and ε = 1e-4.

Each time is for a solve and one value, with Q as a callable. `wkb`'s includes its checks of Q and
its error estimate. `riccati` has n = p = 32, eps = 1e-12 and epsh = 1e-13, with its set-up
untimed. `pyoscode`, where it builds, has rtol = 1e-6. Errors are at the right end, against
`tests/bremer.json` (itself good to between 7e-14 and 4e-8) and `tests/cases.json`.

{race_table(races)}

On a smooth problem `wkb.solve` needs few panels, and its time is the fixed cost of its NumPy
calls. `wkb.sweep` shares that cost among many problems."""
    return Section("Nine initial value problems", text, races)


def damping() -> Section:
    problems = [kind(k) for kind in (cylindrical_wave, inflationary_mode) for k in (1e2, 1e4, 1e6)]
    races = [race(p, "riccati", by_riccati) for p in problems]
    text = f"""\
The cylindrical wave is H₀(kx), which solves y″ + y′/x + k²y = 0, on [1, 10]. The inflationary mode
solves y″ + 3y′ + k²e⁻²ᵗy = 0 over 60 e-folds. Errors are relative, at the right end, against the
closed forms.

{race_table(races)}"""
    return Section("Damping", text, races)


def _against_solve_bvp() -> Race:
    def slope(x: Any, u: Any) -> list[Any]:
        return [u[1], -1e6 * np.cosh(x) * u[0]]

    def ours() -> Any:
        return wkb.solve(lambda x: -np.cosh(x), 1e-3, (-1, 1), boundary=(1, 1))(0)

    def theirs() -> Any:
        start = np.linspace(-1, 1, 101), np.zeros((2, 101))
        return solve_bvp(
            slope, lambda a, b: [a[0] - 1, b[0] - 1], *start, tol=1e-6, max_nodes=10**6
        ).sol(0)[0]

    truth = 1 / solve_ivp(slope, (0, 1), [1, 0], "DOP853", rtol=3e-14, atol=1e-14).y[0, -1]
    (our_time, our_y), (peer_time, peer_y) = timed(ready(ours)), timed(ready(theirs))
    names = "−cosh x, ε = 1e-3", "solve_bvp at 1e-6"
    return Race(*names, our_time, abs(our_y - truth), peer_time, abs(peer_y - truth))


def others() -> Section:
    p = bremer(1e3)
    dense = p._replace(name=f"{p.name}, at 10⁵ points")
    races = [
        race(dense, "riccati", by_riccati, points=np.linspace(-1, 1, 100_000)),
        race(p, "DOP853 at 1e-12", by_dop853),
        _against_solve_bvp(),
    ]
    text = f"""\
The error of the first two is in y(1), against Bremer's table. That of the last is in y(0),
against DOP853 at 3e-14.

{race_table(races)}"""
    return Section("Many values, and general solvers", text, races)
