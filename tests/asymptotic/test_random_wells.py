"""Bohr and Sommerfeld's rule on seeded random wells, with walls and weights, in any units.

WKB_RANDOM_PROBLEMS=2000 in the environment draws that many, and `pytest -s` shows the tally.
"""

import warnings
from collections import Counter
from typing import NamedTuple

import mpmath as mp
import numpy as np
from numpy import inf
from random_problems import COUNT

import wkb


class Well(NamedTuple):
    """In a variable u, with V/weight least at `bottom` and rising on both sides."""

    V: str
    weight: str
    ends: tuple
    bottom: float
    rim: float = inf  # where the continuum starts


def draw_well(rng):
    a, b = (float(f"{10**power:.3g}") for power in rng.uniform(-1, 0.5, 2))
    line = (-inf, inf)
    bowls = [
        f"u**2 + {a}*u**4",
        f"u**{2 * rng.integers(1, 5)}",
        f"cosh({b}*u) - 1",
        f"u**2 + {a}*u**3 + {a * a}*u**4",
        f"exp({b}*u) - {b}*u - 1",
        f"(1 + (u/{b})**2)**0.5 - 1",
        "abs(u)",
    ]
    weights = ["1", "1", f"{b}", f"1 + {a}/(1 + u**2)", f"(1 + u**2)**-{a / 8}"]
    wells = [
        *(Well(V, str(rng.choice(weights)), line, 0) for V in bowls),
        Well("(1 - exp(-u))**2", "1", line, 0, 1),
        Well("-1/cosh(u)**2", "1", line, 0, 0),
        Well("-exp(-u**2)", "1", line, 0, 0),
        Well("u**-12 - 2*u**-6", "1", (0, inf), 1, 0),
        Well(f"{a}*u + {b}*u**2", f"1 + {a}/(1 + u)", (0, inf), 0),
        Well(f"-{a}*u", "1", (-inf, 0), 0),
        Well("0", f"1 + {a}*u**2", (0, b), b / 2),
    ]
    well = wells[rng.integers(len(wells))]
    ends = list(well.ends)
    for side in (0, 1):
        if np.isinf(ends[side]) and rng.random() < 0.3:
            ends[side] = well.bottom + (2 * side - 1) * float(f"{10 ** rng.uniform(-0.7, 1):.3g}")
    return well._replace(ends=tuple(ends))


def function_of_u(text, library):
    return eval(f"lambda u: {text} + 0*u", {"exp": library.exp, "cosh": library.cosh})


def true_phase(well, E):
    """∫√(E·weight - V) du by mpmath, and the number of walls that it reaches."""
    V, weight = (function_of_u(text, mp) for text in well[:2])

    def room(u):
        return E * weight(u) - V(u)

    total = walls = 0
    for end, outward in zip(well.ends, (-1, 1), strict=True):
        inner = mp.mpf(well.bottom)
        outer = inner + outward * min(abs(end - well.bottom), 1e4) * (1 - mp.mpf(1e-19))
        if room(outer) > 0:
            walls += 1
        else:
            for _ in range(75):
                middle = (inner + outer) / 2
                inner, outer = (middle, outer) if room(middle) > 0 else (inner, middle)
        cuts = [well.bottom + (outer - well.bottom) * share for share in (0, 0.02, 0.15, 0.5, 1)]
        total += abs(mp.quad(lambda u: mp.sqrt(max(room(u), 0)), cuts))
    return total, walls


def check_one(seed):
    """Return the outcome of each level."""
    rng = np.random.default_rng(seed)
    well = draw_well(rng)
    eps = 10 ** rng.uniform(-2.3, 0)
    levels = np.unique(np.floor(10 ** rng.uniform(0, 2.5 if well.rim == inf else 1, 2)) - 1)
    iterations = int(rng.choice([0, 0, 1, 2, 3]))
    length, energy = [(1, 1), (1e-10, 1.6e-19), (1e-15, 1.6e-13), (30, 1e4)][rng.integers(4)]
    V, weight = (function_of_u(text, np) for text in well[:2])
    lo, hi = interval = tuple(length * end for end in well.ends)
    is_typed_in = rng.random() < 0.3 and well.V[0] != "u"  # the walls are then in V, as inf

    def potential(x):
        return np.where((lo <= x) & (x <= hi), energy * V(x / length), inf)

    problem = potential, eps * length * energy**0.5, (-inf, inf) if is_typed_in else interval
    options = {"levels": levels, "weight": lambda x: weight(np.clip(x, lo, hi) / length)}
    try:
        s = wkb.bohr_sommerfeld(*problem, **options)
    except wkb.WKBError as refusal:
        phase, walls = true_phase(well, well.rim - 1e-12)
        assert "has no level" in str(refusal)
        assert phase / (np.pi * eps) < levels[-1] + 0.5 + walls / 4
        return ["rightly refused"]

    for n, E in zip(levels, s.energies / energy, strict=True):
        phase, walls = true_phase(well, E)
        assert abs(phase / (np.pi * eps) / (n + 0.5 + walls / 4) - 1) < 1e-10

    is_true = np.isfinite(s.errors)  # the rule may have one level too many
    true = wkb.eigenvalues(*problem, **options | {"levels": levels[is_true]})
    distances = abs(s.energies[is_true] - true.energies)
    assert np.all(abs(s.errors[is_true] - distances) <= 10 * true.errors)

    is_bounded = np.isfinite(s.bounds).all(axis=1)
    if not is_bounded.any():
        return ["no bounds"] * levels.size
    options["levels"] = levels[is_bounded]
    true = true[is_bounded[is_true]]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The iteration has stopped helping")
        iterated = wkb.bohr_sommerfeld(*problem, **options, iterations=iterations)
    for lower, upper in s.bounds[is_bounded].T, iterated.bounds.T:
        assert np.all(lower - true.errors <= true.energies), (lower, true.energies)
        assert np.all(true.energies <= upper + true.errors), (upper, true.energies)
    return ["within finite bounds" if each else "no bounds" for each in is_bounded]


def test_plain_energies_match_quadrature_and_true_levels_lie_within_their_bounds():
    tally = Counter()
    for seed in range(COUNT if COUNT > 100 else 40):
        with mp.workdps(20):
            try:
                tally.update(check_one(seed))
            except Exception as failure:
                failure.add_note(f"seed {seed}")
                raise
    print(dict(tally))
    assert tally["within finite bounds"] > tally.total() / 2
