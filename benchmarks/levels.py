"""Eigenvalues, beside pyslise (C++). The true values come from neither."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

import wkb

from .measure import in_turns, ready
from .page import Race, Section, ms, race_table, table, times
from .peers import installed

Interval = tuple[float, float]


class Well(NamedTuple):
    V: Callable[..., Any]
    scalar_V: Callable[..., Any]  # pyslise calls V at one point at a time
    interval: Interval
    truth: Any  # the lowest levels


def _square(x: Any) -> Any:
    return x * x


def _quartic(x: Any) -> Any:
    return x * x + x**4


def _quartic_by_matrix(size: int = 1800, frequency: float = 12) -> Any:
    """In an oscillator basis that is large enough for the first thousand levels."""
    lower = np.diag(np.sqrt(np.arange(1, size + 4)), 1)  # x⁴ reaches four states further
    x2 = np.linalg.matrix_power(lower + lower.T, 2) / (2 * frequency)
    p2 = -np.linalg.matrix_power(lower - lower.T, 2) * frequency / 2
    return np.linalg.eigvalsh((p2 + x2 + x2 @ x2)[:size, :size])[:1000]


def _quartic_by_bohr_sommerfeld(level: int) -> float:
    """Its relative error is about 0.04/level²."""

    def action(a: float) -> float:  # between the turning points ±a, with x = a sin t
        def integrand(t: float) -> float:
            return (a * math.cos(t)) ** 2 * math.sqrt(1 + a * a * (1 + math.sin(t) ** 2))

        return quad(integrand, -math.pi / 2, math.pi / 2, epsabs=0, epsrel=1e-13)[0]

    return _quartic(brentq(lambda a: action(a) - (level + 0.5) * math.pi, 0, level, xtol=1e-14))


def _by_wkb(V: Callable[..., Any], interval: Interval, levels: Any) -> Any:
    return wkb.eigenvalues(V, 1, interval, levels).energies


def _by_pyslise(V: Callable[..., Any], interval: Interval, count: int) -> Any:
    """Infinity stands for a level that it does not return."""
    from pyslise import Pyslise

    found = dict(Pyslise(V, *interval, tolerance=1e-10).eigenvaluesByIndex(0, count, (0, 1)))
    return np.array([found.get(level, np.inf) for level in range(count)])


def _errors(energies: Any, truth: Any) -> Any:
    return np.abs(energies - truth) / np.maximum(np.abs(truth), 1)


def _random_well(seed: int) -> Well:
    """V is a random cosine series on (0, π), so its matrix in the basis sin nx is known."""
    terms = list(enumerate(np.random.default_rng(seed).normal(0, 100, 8).tolist(), 1))

    def V(x: Any, cos: Any = np.cos) -> Any:
        return sum(size * cos(k * x) for k, size in terms)

    m, n = np.ogrid[1:201, 1:201]
    coupling = sum(size / 2 * (1.0 * (abs(m - n) == k) - (m + n == k)) for k, size in terms)
    truth = np.linalg.eigvalsh(n * n * (m == n) + coupling)[:30]
    return Well(V, partial(V, cos=math.cos), (0, math.pi), truth)


def _compared(wells: list[Well]) -> list[tuple[float, Any]]:
    """For wkb and then pyslise: the time, and the error of each level."""
    runs = in_turns(
        ready(lambda: [_by_wkb(w.V, w.interval, range(len(w.truth))) for w in wells]),
        ready(lambda: [_by_pyslise(w.scalar_V, w.interval, len(w.truth)) for w in wells]),
    )
    truth = np.ravel([well.truth for well in wells])
    return [(seconds, _errors(np.ravel(energies), truth)) for seconds, energies in runs]


def _misses(errors: Any) -> str:
    off = errors[np.isfinite(errors)] > 1e-8
    kinds = {"left out": np.isinf(errors), "NaN": np.isnan(errors), "off by over 1e-8": off}
    return ", ".join(f"{at.sum():,} {kind}" for kind, at in kinds.items() if at.any()) or "none"


def _against_pyslise(quartic: Any) -> tuple[str, list[Race]]:
    works = {
        "100 levels of x² on (−20, 20)": [Well(_square, _square, (-20, 20), np.arange(1, 200, 2))],
        "30 levels of 20 random potentials": [_random_well(seed) for seed in range(20)],
        "1,000 levels of x² + x⁴ on (−16, 16)": [Well(_quartic, _quartic, (-16, 16), quartic)],
    }
    races, rows = [], []
    for work, wells in works.items():
        runs = _compared(wells)
        rows.append([work, *(_misses(errors) for _, errors in runs)])
        if all(np.isfinite(errors).any() for _, errors in runs):
            us, them = [(seconds, errors[np.isfinite(errors)].max()) for seconds, errors in runs]
            races.append(Race(work, "pyslise", *us, *them))
    text = f"""\
`pyslise` has a tolerance of 1e-10, and its set-up is timed. The random potentials are sums of
eight cosines on (0, π), whose true levels come from a matrix in a sine basis.

{race_table(races)}

Each solver is asked once for all the levels. Those that it leaves out or returns as NaN are not
in the errors above, and work with no answer at all is not in that table. These are the misses:

{table("levels; wkb; pyslise", rows)}"""
    return text, races


def levels() -> Section:
    quartic = _quartic_by_matrix()
    truths = {100: quartic[100], 10**6: _quartic_by_bohr_sommerfeld(10**6)}
    runs = in_turns(*(ready(partial(_by_wkb, _quartic, (-np.inf, np.inf), n)) for n in truths))
    rows = [
        [f"{n:,}", ms(seconds), times(seconds / runs[0].seconds), f"{_errors(E[0], truth):.0e}"]
        for (n, truth), (seconds, E) in zip(truths.items(), runs, strict=True)
    ]
    comparison = "`pyslise` is not installed, and is left out."
    races: list[Race] = []
    if installed("pyslise"):
        comparison, races = _against_pyslise(quartic)
    text = f"""\
ε = 1, and each error is the largest relative to max(|E|, 1). First, one level of x² + x⁴ on the
whole line. The true level 100 comes from a matrix in an oscillator basis, and level 10⁶ from the
Bohr–Sommerfeld rule, which is good to about 4e-14 there.

{table("level; time, ms; time / level 100's; error", rows)}

{comparison}"""
    return Section("Eigenvalues", text, races)
