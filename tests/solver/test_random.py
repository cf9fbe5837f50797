"""`solve` is never silently wrong: random problems against a reference that uses no WKB."""

import exact
import mpmath as mp
import numpy as np
import pytest
import stepping
from random_problems import COUNT, errors, random_problem, well_conditioned

import wkb


def check(problem):
    """A refusal or a warning fails too: these problems are well posed."""
    y = wkb.solve(problem.Q, problem.eps, problem.interval, **problem.options)
    error, doubt, local = errors(y, problem)
    assert doubt < 1e-9
    assert error <= 10 * y.error_estimate + doubt
    assert y.error_estimate < 1e-6  # or a huge estimate would pass
    assert local < 1e-7  # also where y is far below its largest


@pytest.mark.parametrize("seed", range(COUNT))
def test_real(seed):
    check(random_problem(seed))


@pytest.mark.parametrize("seed", range(COUNT))
def test_complex(seed):
    check(well_conditioned(seed, complex_valued=True))


@pytest.mark.parametrize("seed", range(COUNT))
def test_damped(seed):
    check(well_conditioned(seed, damped=True))


@pytest.mark.parametrize("seed", range(COUNT))
def test_complex_and_damped(seed):
    check(well_conditioned(seed, complex_valued=True, damped=True))


@pytest.mark.parametrize(
    "conditions",
    [
        {"boundary": (1, 0)},
        {"boundary": (wkb.Neumann(30), wkb.Robin(1, 0.01, 2))},
        {"initial": (1, -20), "x0": 0.3},
    ],
)
@pytest.mark.parametrize(("slope", "p"), [(1, 0), (1 + 0.2j, 0), (1, 30), (-1 + 0.1j, 5j - 40)])
def test_the_reference_against_airy_functions(slope, p, conditions):
    eps = 0.005  # 130 radians, then a barrier of 130 e-folds
    x, states, _ = stepping.solution(
        lambda x: slope * x, eps, (-1, 1), damping=lambda x: p + 0 * x, **conditions
    )
    with mp.workdps(120):  # off the real axis, Ai and Bi nearly cancel
        pair = exact.damped(exact.linear(slope, (mp.mpf(eps) * p / 2) ** 2, eps), p)
        truth = exact.fitted(pair, (-1, 1), **conditions)
        for point, value in zip(x[::60], states[::60, 0], strict=True):
            y, dy = truth(point)
            assert abs(value - y) < 2e-13 * (abs(y) + eps * abs(dy))


def test_the_reference_across_a_jump_and_a_kink():
    def Q(x):
        return np.where(x < 0.3, -1, np.abs(x - 0.6))

    x, states, _ = stepping.solution(Q, 0.01, (0, 1), [(0.3, 1), (0.6, 1)], initial=(1, 0))
    pairs = [exact.linear(*line, 0.01) for line in [(0, -1), (-1, 0.6), (1, -0.6)]]
    truth = exact.fitted(exact.joined(pairs, [0.3, 0.6]), (0, 1), initial=(1, 0))
    assert states[-1] == pytest.approx(np.array(truth(1), dtype=complex), rel=1e-13)


def test_the_reference_across_a_cusp():
    x, states, _ = stepping.solution(np.sqrt, 0.01, (0, 1), [(0, 1e-12)], initial=(1, 0))
    truth = mp.hyp0f1(mp.mpf(3) / 5, 1 / (2.5 * mp.mpf(0.01)) ** 2)
    assert states[-1, 0] == pytest.approx(float(truth), rel=1e-13)
