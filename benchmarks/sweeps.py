"""Many energies at once, beside a loop."""

from functools import partial
from typing import Any

import numpy as np

import wkb

from .measure import Job, in_turns, peak_megabytes, ready, timed
from .page import Race, Section, ms, race_table, table
from .peers import by_riccati
from .problems import BREMER, bremer

ECKART_EPS = 0.07


def _bremer_sweep(lam: Any) -> Any:
    def weight(x: Any) -> Any:
        return 1 - x * x * np.cos(3 * x)

    return wkb.sweep(0, 1, (-1, 1), lam**2, weight=weight, initial=(0, lam))(1)


def _against_riccati() -> Race:
    lam = np.geomspace(1e2, 1e7, 1001).round(6)  # so that each power of ten is exact
    tabulated = np.isin(lam, list(BREMER))
    truth = [BREMER[value] for value in lam[tabulated]]

    def loop() -> Job:
        jobs = [by_riccati(bremer(value)) for value in lam]
        return lambda: np.array([job() for job in jobs])

    runs = in_turns(ready(partial(_bremer_sweep, lam)), loop)
    us, them = [(seconds, np.abs(y[tabulated] - truth).max()) for seconds, y in runs]
    return Race("Bremer, 1,001 values of λ", "a loop of riccati", *us, *them)


def _eckart(x: Any) -> Any:
    return np.cosh(x) ** -2


def _transmission_by_solve(E: float) -> float:
    k = np.sqrt(E) / ECKART_EPS
    y = wkb.solve(lambda x: _eckart(x) - E, ECKART_EPS, (-20, 20), initial=(1, 1j * k), x0=20)
    return abs((y(-20) + y.derivative(-20) / (1j * k)) / 2) ** -2


def _against_solve() -> Race:
    energies = np.linspace(0.05, 1.3, 500)
    s = np.sinh(np.pi * np.sqrt(energies) / ECKART_EPS) ** 2
    truth = s / (s + np.cosh(np.pi * np.sqrt(ECKART_EPS**-2 - 1 / 4)) ** 2)
    runs = in_turns(
        ready(lambda: wkb.scatter(_eckart, ECKART_EPS, (-20, 20), energies).transmission),
        ready(lambda: [_transmission_by_solve(E) for E in energies]),
    )
    us, them = [(seconds, np.abs(T / truth - 1).max()) for seconds, T in runs]
    return Race("Eckart barrier, 500 energies", "a loop of wkb.solve", *us, *them)


def sweeps() -> Section:
    races, rows = [_against_riccati(), _against_solve()], []
    for count in (10**3, 10**4, 10**5):
        job = partial(_bremer_sweep, np.geomspace(1e2, 1e7, count))
        seconds, megabytes = timed(ready(job)).seconds, peak_megabytes(job)
        rows.append([f"{count:,}", ms(seconds), f"{1e6 * seconds / count:.3g}", f"{megabytes:.1f}"])
    text = f"""\
`wkb.sweep` finds y(1) in Bremer's problem for λ from 10² to 10⁷. `riccati`'s set-up is untimed,
and the error is the largest at the six tabulated λ. `wkb.scatter` finds the transmission through
sech²x on (−20, 20) at ε = {ECKART_EPS}, for E from 0.05 to 1.3; the error is the largest relative
one, against the closed form.

{race_table(races)}

The same sweep, against its size. The memory includes the result.

{table("energies; time, ms; µs each; peak memory, MB", rows)}"""
    return Section("Many energies at once", text, races)
