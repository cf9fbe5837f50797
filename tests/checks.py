"""What every answer is held to, given a closed form."""

import pickle
from collections.abc import Callable
from typing import Any, NamedTuple
from unittest import mock

import mpmath as mp
import numpy as np
from matplotlib.figure import Figure

import wkb
from wkb.problem.potential import Potential
from wkb.solver import long
from wkb.spectrum.well import Well

ULP = np.finfo(float).eps


class Case(NamedTuple):
    Q: Any
    eps: float
    interval: tuple
    options: dict
    truth: Callable  # x -> (y, y′)
    points: list  # clear of the zeros of y, which is held to nine digits at each

    def solve(self):
        return wkb.solve(self.Q, self.eps, self.interval, **self.options)


class Counted:
    """A function that counts the points at which it is sampled."""

    def __init__(self, function):
        self.function, self.samples = function, 0

    def __call__(self, x):
        self.samples += np.size(x)
        return self.function(x)


class Work(NamedTuple):
    """Counts that stand for time, and do not depend on the machine."""

    calls: int  # of the coefficients
    samples: int
    rounds: int  # of subdivision
    panels: int  # that were tried, over all rounds and energies
    steps: int  # of Algorithm 1, over all long panels
    shots: int  # over all levels


def work(method, *arguments, **options):
    def spy(owner, name):
        return mock.patch.object(owner, name, autospec=True, side_effect=getattr(owner, name))

    with (
        spy(Potential, "peek") as peek,
        spy(long, "build") as build,
        spy(long, "q2_at_nodes") as step,
        spy(Well, "shoot") as shoot,
    ):
        method(*arguments, **options)
    return Work(
        peek.call_count,
        sum(call.args[1].size for call in peek.call_args_list),
        build.call_count,
        sum(call.args[0].size.size for call in build.call_args_list),
        sum(len(call.args[0]) for call in step.call_args_list),
        sum(call.args[1].size for call in shoot.call_args_list),
    )


def panel_count(y):
    return y._pair.Q.lo.size


def tabulated(state, points):
    return np.array([state(float(x)) for x in points], dtype=complex).T


def assert_close(ours, true, rel=1e-9, floor=0):
    """Unlike `pytest.approx`, this has no absolute tolerance for tiny values to hide under."""
    miss, allowed = np.abs(np.subtract(ours, true)), rel * np.abs(true) + floor
    assert np.all(miss <= allowed), f"{ours} is not {true}: off by {miss}, allowed {allowed}"


def assert_solves(y, case):
    """Values, slopes and logarithms are right, the estimate holds, and a pickle is the same."""
    x = np.array(case.points, dtype=float)
    values, slopes = tabulated(case.truth, x)
    assert_close(y(x), values)
    assert_close(y.derivative(x), slopes, 1e-8, 1e-8 * np.abs(values) / np.ptp(x))
    assert_close(y.log_derivative(x), slopes / values, 1e-8, 1e-8 / np.ptp(x))
    assert_close(y.log_abs(x), np.log(np.abs(values)), 0, 1e-9)

    span = [*x, *(end for end in case.interval if np.isfinite(end))]
    largest = np.abs(y(np.append(x, np.linspace(min(span), max(span), 2001)))).max()
    assert np.abs(y(x) - values).max() <= (10 * y.error_estimate + ULP) * largest
    assert y.error_estimate < 1e-7
    assert y.interval == case.interval
    assert np.array_equal(pickle.loads(pickle.dumps(y))(x), y(x))


def true_green(left, right, eps, x):
    """G(x, ξ) on a grid, from the solutions that meet each end's homogeneous condition."""
    (u, du), (v, dv) = tabulated(left, x), tabulated(right, x)
    product = np.where(np.less_equal.outer(x, x), np.outer(u, v), np.outer(v, u))
    return product / (eps**2 * (u * dv - du * v))


def assert_diagnostics(y, truth, left, right, window):
    """For a problem whose terms are of size 1 to 100, and whose y lives inside `window`."""
    edges = np.linspace(*window, 151)
    x = (edges[1:] + edges[:-1]) / 2
    with mp.workdps(25):
        G, values = true_green(left, right, y.eps, x), tabulated(truth, x)[0]
    assert_close(y.green(x[::13, None], x[::13]), G[::13, ::13], 1e-8)

    condition = (np.abs(G) @ np.abs(values)).max() * (x[1] - x[0]) / np.abs(values).max()
    assert condition / 2 < y.condition < 2 * condition
    assert 0 <= y.backward_error < 1e-9
    assert np.abs(y.perturbation(x)).max() < 1e-8
    assert np.abs(y.residual(x)).max() < 1e-8 * np.abs(values).max()

    assert "nan" not in repr(y)
    top, _ = y.plot(Figure().subplots(2))
    assert top.has_data()
    assert np.isfinite(top.get_xlim()).all()


def assert_flat_work(function, solve_with):
    """`solve_with(function, eps)` samples not much more at eps = 1e-6 than at 1e-2."""
    counts = []
    for eps in (1e-2, 1e-6):
        counted = Counted(function)
        solve_with(counted, eps)
        counts.append(counted.samples)
    assert 0 < counts[1] <= 4 * counts[0]
