"""Bohr and Sommerfeld's levels, beside the true ones."""

import warnings
from functools import partial

import numpy as np

import wkb

from .measure import Job, in_turns, ready
from .page import Section, ms, table, times

WELL = "x^2 + x^4", 1, (-np.inf, np.inf)


def wkb_levels() -> Section:
    rule = partial(wkb.bohr_sommerfeld, *WELL)
    many: dict[str, Job] = {
        "`eigenvalues`": partial(wkb.eigenvalues, *WELL, range(100)),
        "the plain rule": partial(rule, range(100)),
        "two iterations": partial(rule, range(100), iterations=2),
    }
    with warnings.catch_warnings(action="ignore"):  # the second step does not help level 0
        runs = in_turns(*map(ready, many.values()), seconds=2)
    true = runs[0].result.energies
    rows = [
        [name, ms(seconds), times(seconds / runs[0].seconds)]
        + [f"{error:.0e}" if error else "" for error in abs(s.energies / true - 1)[[0, 10, 99]]]
        for name, (seconds, s) in zip(many, runs, strict=True)
    ]
    low, high = in_turns(ready(partial(rule, 100)), ready(partial(rule, 10**6)))
    heads = "100 levels by; time, ms; time / `eigenvalues`'s; error of level 0; of 10; of 99"
    text = f"""\
`wkb.bohr_sommerfeld` on x² + x⁴, with ε = 1, on the whole line. Its times include the bounds.
Errors are relative, against `eigenvalues`.

{table(heads, rows)}

The plain rule takes {ms(low.seconds)} ms for level 100 alone, and \
{times(high.seconds / low.seconds)} times that for level 10⁶."""
    return Section("WKB levels", text)
