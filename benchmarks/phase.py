"""The phase integral, against closed forms."""

from functools import partial

import numpy as np

import wkb

from .measure import in_turns, ready
from .page import Section, ms, table, times

LINE = (-np.inf, np.inf)
NEAR_TOP = 1 - 1e-6
# V, the interval, the energy; and which integral is known, with its value.
CASES = {
    "x² on (−3, 3), at 4": ("x^2", (-3, 3), 4, "allowed", 2 * np.pi),
    "x² on the line, at 4": ("x^2", LINE, 4, "allowed", 2 * np.pi),
    "a kink: abs x on the line, at 1": ("abs(x)", LINE, 1, "allowed", 4 / 3),
    "a pole: −2/r on the half line, at −1": ("-2/r", (0, np.inf), -1, "allowed", np.pi),
    "sech²x on the line, 1e-6 under its top": (
        "sech(x)^2",
        LINE,
        NEAR_TOP,
        "forbidden",
        np.pi * (1 - NEAR_TOP) / (1 + np.sqrt(NEAR_TOP)),
    ),
}


def integrals() -> Section:
    one_level = ready(partial(wkb.eigenvalues, "x^2", 1, LINE, 2))
    rows = []
    for name, (V, interval, energy, part, true) in CASES.items():
        job = ready(partial(wkb.phase_integral, V, interval, energy=energy))
        run, level = in_turns(job, one_level)
        error = abs(getattr(run.result, part) / true - 1)
        rows.append([name, ms(run.seconds), times(run.seconds / level.seconds), f"{error:.0e}"])
    text = f"""\
`wkb.phase_integral`, beside `wkb.eigenvalues` for one level of x² on the line. Errors are relative,
against closed forms.

{table("V and the energy; time, ms; time / a level's; error", rows)}"""
    return Section("The phase integral", text)
