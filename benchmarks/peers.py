"""The benchmark problems, and each solver's way of returning y at their right end."""

import json
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import riccati
from scipy.integrate import solve_ivp

import wkb

TESTS = Path(__file__).parents[1] / "tests"
Job = Callable[[], Any]


class Problem(NamedTuple):
    name: str
    Q: Callable[[Any], Any]
    frequency: Callable[[Any], Any]  # √(-Q)/ε, which is what the peers take
    eps: float
    interval: tuple[float, float]
    initial: tuple[float, float]
    expected: float  # y at the right end
    envelope: float = 1.0


def bremer(lam: float, expected: float = np.nan) -> Problem:
    return Problem(
        f"Bremer, λ = {lam:.0e}",
        lambda x: x * x * np.cos(3 * x) - 1,
        lambda x: lam * np.sqrt(1 - x * x * np.cos(3 * x)),
        1 / lam,
        (-1.0, 1.0),
        (0.0, lam),
        expected,
    )


def nine_problems() -> list[Problem]:
    rows = json.loads((TESTS / "bremer.json").read_text("utf-8"))["rows"]
    problems = [bremer(lam, value) for lam, value, _ in rows]
    cases = {case["name"]: case for case in json.loads((TESTS / "cases.json").read_text())}
    functions: dict[str, Any] = {
        "Airy, long range": (lambda x: -x, np.sqrt),
        "burst": (lambda x: -1 / (1 + x * x) ** 2, lambda x: 1e4 / (1 + x * x)),
    }
    for name, (Q, frequency) in functions.items():
        case = cases[name]
        envelope = np.exp(case["log_envelope"][-1])
        posed = case["eps"], case["interval"], case["initial"]
        problems.append(
            Problem(name, Q, frequency, *posed, case["y_over_envelope"][-1][0] * envelope, envelope)
        )
    return problems


# Each of these does its set-up, and returns the job to be timed.


def by_wkb(p: Problem, points: Any = None) -> Job:
    x = p.interval[1] if points is None else points
    return lambda: wkb.solve(p.Q, p.eps, p.interval, initial=p.initial)(x)


def by_riccati(p: Problem, points: Any = None) -> Job:
    setup = riccati.solversetup(p.frequency, np.zeros_like, n=32, p=32)
    options = {"eps": 1e-12, "epsh": 1e-13, "hard_stop": True}
    start = *p.interval, *map(complex, p.initial)
    if points is None:
        return lambda: riccati.solve(setup, *start, **options)[1][-1]
    return lambda: riccati.solve(setup, *start, xeval=points, **options)[6]


def by_pyoscode(p: Problem) -> Job:
    import pyoscode

    arguments = p.frequency, lambda x: 0.0, *p.interval, *map(complex, p.initial)
    return lambda: pyoscode.solve_fn(*arguments, rtol=1e-6)["sol"][-1]


def by_dop853(p: Problem) -> Job:
    def slope(x: float, u: Any) -> list[float]:
        return [u[1], p.Q(x) / p.eps**2 * u[0]]

    return lambda: solve_ivp(slope, p.interval, p.initial, "DOP853", rtol=1e-12, atol=1e-12).y[
        0, -1
    ]


def timed(prepare: Callable[[], Job], seconds: float = 0.5) -> tuple[float, Any]:
    """The best time of repeated runs, and the result."""
    best, deadline = np.inf, time.perf_counter() + seconds
    with warnings.catch_warnings():  # riccati changes the filters
        while best == np.inf or time.perf_counter() < deadline:
            job, start = prepare(), time.perf_counter()
            result = job()
            best = min(best, time.perf_counter() - start)
    return best, result
