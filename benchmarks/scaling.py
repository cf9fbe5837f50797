"""How the cost of one solve grows with 1/ε and with size."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure
from scipy.interpolate import CubicSpline

import wkb

from .measure import Job, peak_megabytes, ready, timed
from .page import Section, ms, table
from .peers import by_dop853, by_riccati, by_wkb
from .problems import bremer

UNIT = (-1, 1)


def against_eps() -> Section:
    epsilons = 10.0 ** -np.arange(1, 10)

    def turning_point(eps: float) -> Job:
        return partial(wkb.solve, lambda x: x - 0.3, eps, UNIT, boundary=(1, 1))

    curves = {
        "wkb.solve": [partial(by_wkb, bremer(1 / eps)) for eps in epsilons],
        "riccati": [partial(by_riccati, bremer(1 / eps)) for eps in epsilons],
        "DOP853": [partial(by_dop853, bremer(1 / eps)) for eps in epsilons[:3]],
        "wkb.solve, turning point": [partial(turning_point, eps) for eps in epsilons],
    }
    seconds = {label: [timed(job).seconds for job in jobs] for label, jobs in curves.items()}

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="ε", ylabel="time, ms")
    for label, t in seconds.items():
        axes.plot(epsilons[: len(t)], 1e3 * np.array(t), "o-", markersize=4, label=label)
    axes.legend()

    shown = {"Bremer's": seconds["wkb.solve"], "x − 0.3": seconds["wkb.solve, turning point"]}
    rows = [[name, *map(ms, t[2::3]), f"{t[8] / t[2]:.2f}"] for name, t in shown.items()]
    text = f"""\
![Time against ε on Bremer's problem, and on Q = x − 0.3](performance.png)

{table("Q; ε = 1e-3, ms; 1e-6; 1e-9; 1e-9 / 1e-3", rows)}"""
    return Section("Against ε", text, figure=figure)


def against_size() -> Section:
    y, rows = wkb.solve("-cosh x", 1e-3, UNIT, boundary=(1, 1)), []
    jobs: list[tuple[int, str, Job]] = [
        (n, "points", partial(y, np.linspace(-1, 1, n))) for n in (10**5, 10**6, 10**7)
    ]
    for n in (100, 1000, 10_000):
        knots = np.linspace(-1, 1, n)
        spline = CubicSpline(knots, -np.cosh(knots))
        jobs.append((n, "spline knots", partial(wkb.solve, spline, 1e-3, UNIT, boundary=(1, 1))))
    for n, what, job in jobs:
        seconds, megabytes = timed(ready(job)).seconds, peak_megabytes(job)
        rows.append([f"{n:,} {what}", ms(seconds), f"{1e6 * seconds / n:.3g}", f"{megabytes:.1f}"])
    return Section("Against size", table("size; time, ms; µs each; peak memory, MB", rows))
