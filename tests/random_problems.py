"""Seeded random problems. WKB_RANDOM_PROBLEMS=2000 in the environment runs more of them."""

import os
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import stepping

import wkb

COUNT = int(os.environ.get("WKB_RANDOM_PROBLEMS", 100))
MAX_RADIANS = 3000  # keeps the reference quick
MAX_GROWTH = 400  # e-folds; keeps y within doubles
MAX_DOUBT = 1e-12  # a thousand times the usual error of the reference

# Each shape, as a function of (x - place)/width, and the range of log10(width/length).
SHAPES = {
    "bump": (lambda s: np.exp(-s * s), (-2.7, -0.5)),
    "broad bump": (lambda s: 1 / (1 + s * s), (-2.7, -0.5)),
    "step": (np.tanh, (-6, -0.5)),
    "kink": (np.abs, (-0.3, 0)),
    "jump": (np.sign, (0, 0)),
    "cusp": (lambda s: np.abs(s) ** 0.5, (-0.3, 0)),
    "mild cusp": (lambda s: np.abs(s) ** 1.5, (-0.3, 0)),
}


class Problem(NamedTuple):
    Q: Callable
    eps: float
    interval: tuple
    options: dict  # the conditions, and the damping if there is any
    features: list  # (place, width), known to the reference alone


def log_uniform(rng, low, high):
    return 10 ** rng.uniform(low, high)


def random_interval(rng):
    """A third are in odd units, and half start away from 0."""
    length = log_uniform(rng, -10, 8) if rng.random() < 1 / 3 else rng.uniform(1, 4)
    a = length * rng.choice([0, rng.uniform(-3, 2)])
    return a, a + length


def random_function(rng, interval, features, shapes=tuple(SHAPES)):
    """A smooth function of size about 1 plus up to three shapes, which are added to `features`."""
    a, length = interval[0], interval[1] - interval[0]
    level, slope, ripple = rng.uniform(-2, 1), rng.normal(), rng.normal(0, 0.5)
    frequency, shift = rng.uniform(1, 15), rng.uniform(0, 2 * np.pi)
    terms = []
    for name in rng.choice(shapes, rng.integers(4)):
        shape, widths = SHAPES[name]
        place, width = a + length * rng.uniform(0.02, 0.98), length * log_uniform(rng, *widths)
        terms.append((rng.normal(), shape, place, width))
        features.append((place, 1e-12 * length if "cusp" in name else width))

    def function(x):
        t = (x - a) / length
        smooth = level + slope * t + ripple * np.sin(frequency * t + shift)
        return smooth + sum(height * shape((x - c) / w) for height, shape, c, w in terms)

    return function


def random_conditions(rng, interval, wavenumber):
    def end():
        value, angle = rng.normal(), rng.uniform(0, np.pi)
        robin = wkb.Robin(np.cos(angle), np.sin(angle) / wavenumber, value)
        return [value, wkb.Neumann(value * wavenumber), robin][rng.integers(3)]

    initial = rng.normal(), rng.normal() * wavenumber
    choices = [
        {"initial": initial},
        {"initial": initial, "x0": rng.uniform(*interval)},
        {"boundary": (end(), end())},
        {"boundary": (end(), 0)},
        {"boundary": (0, end())},
    ]
    return choices[rng.integers(len(choices))]


def random_problem(seed, complex_valued=False, damped=False):
    rng = np.random.default_rng([seed, complex_valued, damped])
    interval, features = random_interval(rng), []
    length, x = interval[1] - interval[0], np.linspace(*interval, 2001)

    def coefficient(size):
        real = random_function(rng, interval, features)
        if not complex_valued:
            return lambda x: size * real(x)
        imaginary, share = random_function(rng, interval, features), log_uniform(rng, -6, 0)
        return lambda x: size * (real(x) + 1j * share * imaginary(x))

    Q = coefficient(log_uniform(rng, -20, 20) if rng.random() < 1 / 3 else 1)
    root = np.sqrt(Q(x) + 0j)
    wavenumber = log_uniform(rng, 0, np.log10(MAX_RADIANS)) / length
    eps = max(np.abs(root).mean() / wavenumber, root.real.mean() * length / MAX_GROWTH)
    options = random_conditions(rng, interval, np.abs(root).mean() / eps)
    if damped:
        options["damping"] = coefficient(rng.choice([-1, 1]) * log_uniform(rng, -1, 1.5) / length)
    return Problem(Q, eps, interval, options, features)


def reference(problem):
    """Points x, and at each the true y, the reference's own error and the local amplitude."""
    Q, eps, interval, options, features = problem
    x, truth, doubt = stepping.solution(Q, eps, interval, features, **options)
    rate = stepping.rate(Q, eps, options.get("damping", np.zeros_like), x)
    amplitude = np.hypot(np.abs(truth[:, 0]), np.abs(truth[:, 1]) / (rate + 1 / np.ptp(x)))
    return x, truth[:, 0], doubt, amplitude


def well_conditioned(seed, **kind):
    """Where absorption turns to gain, or p changes sign, a solution that grew may then shrink, and
    no method can follow it. The reference shows this by its own error; then we draw again."""
    for attempt in range(10):
        problem = random_problem(seed + attempt * 10**6, **kind)
        _, _, doubt, amplitude = reference(problem)
        if (doubt < MAX_DOUBT * amplitude).all():
            return problem
    raise AssertionError("The reference is in doubt ten times running.")


def errors(y, problem):
    """The error over max|y|, the reference's own, and the error over the local amplitude."""
    x, truth, doubt, amplitude = reference(problem)
    miss, largest = np.abs(y(x) - truth), np.abs(truth).max()
    return miss.max() / largest, doubt.max() / largest, (miss / amplitude).max()
