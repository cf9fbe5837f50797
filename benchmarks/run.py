"""Measure, and write docs/performance.md with its plot."""

import importlib.util
import os
import platform
import tracemalloc
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.integrate import solve_bvp, solve_ivp
from scipy.interpolate import CubicSpline

import wkb

from .peers import Job, bremer, by_dop853, by_pyoscode, by_riccati, by_wkb, nine_problems, timed

DOCS = Path(__file__).parents[1] / "docs"
UNIT = (-1, 1)
Rows = list[list[str]]


def table(header: str, rows: Rows) -> str:
    lines = [header.split("; "), [":--"] * len(rows[0]), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def ms(seconds: float) -> str:
    return f"{1e3 * seconds:.2f}" if seconds < 0.1 else f"{1e3 * seconds:,.0f}"


def target(what: str, ratio: float, goal: float) -> list[str]:
    shown = f"{ratio:.2f}" if ratio < 10 else f"{ratio:,.0f}"
    return [what, shown, f"{goal:g}", "met" if ratio >= goal else "**missed**"]


def best(job: Job) -> float:
    return timed(lambda: job)[0]


def peak_memory(job: Job) -> str:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.1f}"


def against_riccati(targets: Rows) -> str:
    solvers: list[Any] = [by_wkb, by_riccati]
    solvers += [by_pyoscode] if importlib.util.find_spec("pyoscode") else []
    rows, ratios = [], []
    for p in nine_problems():
        # Taking turns evens out drift in the machine's speed.
        turns = [[timed(partial(solver, p), 0.15) for solver in solvers] for _ in range(4)]
        results = [min(runs, key=lambda run: run[0]) for runs in zip(*turns, strict=True)]
        ratios.append(results[1][0] / results[0][0])
        cells = [
            text for t, y in results for text in (ms(t), f"{abs(y - p.expected) / p.envelope:.0e}")
        ]
        rows.append([p.name, f"{ratios[-1]:.2f}", *cells])
    targets.append(
        target("riccati, nine problems: geometric mean", np.exp(np.log(ratios).mean()), 3)
    )
    targets.append(target("riccati, nine problems: the worst", min(ratios), 0.8))
    names = "; ".join(f"{solver.__name__[3:]}, ms; error" for solver in solvers)
    return table(f"problem; riccati / wkb; {names}", rows)


def against_others(targets: Rows) -> str:
    rows = []

    def compare(what: str, ours: Any, theirs: Any, truth: Any, goal: float) -> None:
        runs = timed(ours), timed(theirs)
        errors = [f"{np.abs(np.ravel(y)[-np.size(truth) :] - truth).max():.0e}" for _, y in runs]
        rows.append([what, ms(runs[0][0]), errors[0], ms(runs[1][0]), errors[1]])
        targets.append(target(what, runs[1][0] / runs[0][0], goal))

    p, x = nine_problems()[2], np.linspace(-1, 1, 100_000)
    compare(
        "riccati, values at 10⁵ points, λ = 10³",
        partial(by_wkb, p, x),
        partial(by_riccati, p, x),
        p.expected,
        10,
    )
    compare("DOP853 at 1e-12, λ = 10³", partial(by_wkb, p), partial(by_dop853, p), p.expected, 500)

    def slope(x: Any, u: Any) -> list[Any]:
        return [u[1], -1e6 * np.cosh(x) * u[0]]

    def ours() -> Any:
        return wkb.solve(lambda x: -np.cosh(x), 1e-3, UNIT, boundary=(1, 1))(0)

    def theirs() -> Any:
        start = np.linspace(-1, 1, 101), np.zeros((2, 101))
        return solve_bvp(
            slope, lambda a, b: [a[0] - 1, b[0] - 1], *start, tol=1e-6, max_nodes=10**6
        ).sol(0)[0]

    even = solve_ivp(slope, (0, 1), [1, 0], "DOP853", rtol=3e-14, atol=1e-14).y[0, -1]
    compare("solve_bvp at 1e-6, −cosh x, ε = 1e-3", lambda: ours, lambda: theirs, 1 / even, 500)
    return table("against; wkb, ms; error; peer, ms; error", rows)


def against_eps() -> str:
    epsilons = 10.0 ** -np.arange(1, 10)
    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="ε", ylabel="time, ms")
    turning = [
        best(partial(wkb.solve, lambda x: x - 0.3, e, UNIT, boundary=(1, 1))) for e in epsilons
    ]
    smooth, peer = (
        [timed(partial(by, bremer(1 / e)))[0] for e in epsilons] for by in (by_wkb, by_riccati)
    )
    stepping = [timed(partial(by_dop853, bremer(1 / e)))[0] for e in epsilons[:3]]
    curves = {
        "wkb.solve": smooth,
        "riccati": peer,
        "DOP853": stepping,
        "wkb.solve, turning point": turning,
    }
    for label, times in curves.items():
        axes.plot(epsilons[: len(times)], 1e3 * np.array(times), "o-", markersize=4, label=label)
    axes.legend()
    figure.savefig(DOCS / "performance.png", dpi=110)
    rows = [
        [name, *map(ms, t[2::3]), f"{t[8] / t[2]:.2f}"]
        for name, t in (("Bremer's", smooth), ("x − 0.3", turning))
    ]
    return table("Q; ε = 1e-3, ms; 1e-6; 1e-9; 1e-9 / 1e-3", rows)


def against_size() -> str:
    y, rows = wkb.solve("-cosh x", 1e-3, UNIT, boundary=(1, 1)), []
    jobs: list[tuple[int, str, Job]] = [
        (n, "points", partial(y, np.linspace(-1, 1, n))) for n in (10**5, 10**6, 10**7)
    ]
    for n in (100, 1000, 10_000):
        knots = np.linspace(-1, 1, n)
        spline = CubicSpline(knots, -np.cosh(knots))
        jobs.append((n, "spline knots", partial(wkb.solve, spline, 1e-3, UNIT, boundary=(1, 1))))
    for n, what, job in jobs:
        seconds = best(job)
        rows.append([f"{n:,} {what}", ms(seconds), f"{1e6 * seconds / n:.3g}", peak_memory(job)])
    return table("size; time, ms; µs each; peak memory, MB", rows)


def redraws() -> str:
    rows = []
    for Q, method in (("-cosh x", "approximate"), ("sinh x", "langer"), ("x^2 - 1/4", "solve")):
        panel = wkb.explore(Q, UNIT, eps=0.2, method=method)

        def move(eps: float, panel: Any = panel) -> Job:
            panel.eps.value = 0.2
            return partial(setattr, panel.eps, "value", eps)

        rows.append(
            [
                f"{Q}, `{method}`",
                *(f"{1e3 * timed(partial(move, e))[0]:.0f}" for e in (0.1, 1e-3, 1e-6)),
            ]
        )
    return table("panel; ε = 0.1, ms; 1e-3; 1e-6", rows)


def main() -> None:
    targets: Rows = []
    nine, others = against_riccati(targets), against_others(targets)
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "riccati"))
    page = f"""# Performance

`make bench` writes this page. All solvers run in one process, on one thread, and each time is
the best of repeated runs. Trust the ratios more than the times. This run: {platform.machine()},
{os.cpu_count()} cores, Python {platform.python_version()}, {packages}.

{table("speed of `wkb.solve` against; ratio; goal; result", targets)}

## Nine initial value problems

Bremer's has Q = x² cos 3x − 1 on [−1, 1] and ε = 1/λ. "Airy, long range" has Q = −x on [1, 10⁶]
and ε = 1. "burst" has Q = −1/(1 + x²)² on ±20,000 and ε = 1e-4. The goals above are the project's.

Each time is for a solve and one value, with Q as a callable. `wkb`'s includes its checks of Q at
2,048 points and its error estimate. `riccati` has n = p = 32, eps = 1e-12 and epsh = 1e-13, with
its set-up untimed. `pyoscode`, where it builds, has rtol = 1e-6. Errors are at the right end,
against `tests/bremer.json` (itself good to between 7e-14 and 4e-8) and `tests/cases.json`.

{nine}

On a smooth problem `wkb.solve` needs one round of four panels, and its time is the fixed cost of
a few hundred NumPy calls.

## Other comparisons

The error of the first two is in y(1), against Bremer's table. That of the last is in y(0),
against DOP853 at 3e-14.

{others}

## Against ε

![Time against ε on Bremer's problem, and on Q = x − 0.3](performance.png)

{against_eps()}

## Against size

{against_size()}

## A move of the slider

The time in Python to solve, draw and encode the picture in `wkb.explore`. The goal is 200 ms.

{redraws()}
"""
    (DOCS / "performance.md").write_text(page, encoding="utf-8")
    print(page)


if __name__ == "__main__":
    main()
