"""Inputs as people really write them: long tails, rounding, integers, tables."""

import re
import warnings

import exact
import mpmath as mp
import numpy as np
import pytest
import scipy
import stepping
from checks import Counted, assert_close
from scipy import interpolate

import wkb

UNIT = (0, 1)


def error_against_steps(y, Q, features=(), **conditions):
    x, truth, _ = stepping.solution(Q, y.eps, y.interval, features, **conditions)
    return np.abs(y(x) - truth[:, 0]).max() / np.abs(truth[:, 0]).max()


def outcome(*arguments, **options):
    """The solution, or None if it is refused, and all that was said."""
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", wkb.AccuracyWarning)
        try:
            y = wkb.solve(*arguments, **options)
        except wkb.WKBError as refusal:
            return None, str(refusal)
    return y, " ".join(str(doubt.message) for doubt in doubts)


def bessel_tail(x):
    return mp.besselk(0, 13 * mp.sqrt(2 * mp.exp(abs(x))))


@pytest.mark.parametrize(
    ("Q", "eps", "far", "decaying"),
    [
        ("exp(x)/2", 1 / 13, 50, bessel_tail),
        ("exp(x)/2", 1 / 13, 100, bessel_tail),
        ("exp(-x)/2", 1 / 13, -50, bessel_tail),
        ("x", 0.1, 1e8, lambda x: mp.airyai(x * mp.cbrt(100))),
        ("x^2", 0.1, 1e6, lambda x: mp.pcfu(0, x * mp.sqrt(20))),
        (1, 0.01, 1e12, lambda x: mp.exp(-100 * x)),
    ],
)
def test_a_large_number_for_infinity_raises_no_alarm(Q, eps, far, decaying):
    way = int(np.sign(far))
    y = wkb.solve(Q, eps, (0, far)[::way], boundary=(1, 0)[::way])
    x = way * np.array([0.01, 0.1, 1])
    truth = [float(decaying(point) / decaying(0)) for point in x]
    assert_close(y(x), truth, 1e-11)
    assert np.abs(y(x) - truth).max() <= 10 * y.error_estimate < 1e-8


DEPTHS = [0, 1000, 3000, 5000]


def layered_speed(z):
    return np.interp(z, DEPTHS, [1500, 1550, 1500, 1550])


def munk_speed(z):
    s = (z - 1300) / 650
    return 1500 * (1 + 0.00737 * (s - 1 + np.exp(-s)))


@pytest.mark.parametrize(
    ("Q", "eps", "interval"),
    [
        (lambda z: 0.04**2 - (20 * np.pi / layered_speed(z)) ** 2, 1, (0, 5000)),
        (lambda z: 0.202**2 - (100 * np.pi / munk_speed(z)) ** 2, 1, (0, 5000)),
        (lambda x: 1.45**2 - (1.45 + 1e-3 * np.exp(-x * x)) ** 2, 1e-3, (-2, 2)),
        (lambda x: 1e4 - (1e4 + 1 + x * x), 0.01, UNIT),
    ],
    ids=["layered ocean", "Munk's ocean", "optical fibre", "a large offset"],
)
def test_cancellation_in_Q_costs_little(Q, eps, interval):
    counted = Counted(Q)
    y = wkb.solve(counted, eps, interval, initial=(0, 1))
    assert counted.samples < 40_000
    error = error_against_steps(y, Q, [(z, np.inf) for z in DEPTHS], initial=(0, 1))
    assert error <= 10 * y.error_estimate < 1e-6


def two_levels(s):
    return -1 if s < 0.5 else -2.75


VECTORISED = np.vectorize(two_levels)


@pytest.mark.parametrize(
    "Q",
    [VECTORISED, lambda x: VECTORISED(x), lambda x: 1.0 * VECTORISED(x), two_levels],
    ids=["np.vectorize", "inside a lambda", "made float too late", "scalar"],
)
def test_an_integer_first_value_truncates_nothing(Q):
    assert_close(wkb.solve(Q, 0.1, UNIT, initial=(1, 0))(1), 0.403568304812, 1e-11)


@pytest.mark.parametrize("method", [wkb.solve, wkb.approximate])
@pytest.mark.parametrize("scalar", [lambda s: min(-1, -3 * s), lambda s: max(-2, -3 * s - 0.5)])
def test_np_vectorize_with_an_integer_on_either_side(method, scalar):
    ours, floats = (
        method(np.vectorize(scalar, otypes=otypes), 0.01, UNIT, initial=(1, 0))(1)
        for otypes in (None, [float])
    )
    assert_close(ours, floats, 1e-11)


@pytest.mark.parametrize(
    ("centre", "interval"),
    [
        (0, (-80, 1e6)),
        (0, (-1e6, 80)),
        (0, (-1e6, 3e6)),
        (7, (-1e6, 1e6)),
        (1e6 + 40, (1e6, 2e6)),
        (1e6 - 40, (0, 1e6)),
    ],
)
def test_a_barrier_near_zero_or_an_end_of_a_long_interval(centre, interval):
    k, (a, b) = np.sqrt(0.5), interval
    y = wkb.solve(lambda x: np.cosh(x - centre) ** -2 - 0.5, 1, interval, initial=(1, 1j * k), x0=b)
    incoming = (y(a) + y.derivative(a) / (1j * k)) / 2
    assert_close(abs(incoming) ** -2, 0.262923868177567, 1e-8)


def smooth(x):
    return -(1 + x * x)


@pytest.mark.parametrize(
    "Q",
    [
        lambda x: smooth(x).astype(np.float32),
        lambda x: smooth(x).astype(np.float32).astype(float),
        lambda x: smooth(x.astype(np.float32)),
        lambda x: smooth(x).round(8),
    ],
    ids=["float32", "float32 in disguise", "float32 throughout", "eight decimals"],
)
def test_a_coarsely_rounded_Q_is_answered_quickly(Q):
    counted = Counted(Q)
    y, said = outcome(counted, 0.01, UNIT, initial=(1, 0))
    assert y is not None, said
    assert counted.samples < 100_000
    assert error_against_steps(y, smooth, initial=(1, 0)) <= 10 * y.error_estimate < 1e-2


@pytest.mark.parametrize("count", [5000, 20_000])
def test_a_table_hidden_in_a_lambda_is_solved_or_pointed_to_a_spline(count):
    knots = np.linspace(0, 1, count)
    values = -2 - np.sin(7 * knots)

    def Q(x):
        return np.interp(x, knots, values)

    y, said = outcome(Q, 0.01, UNIT, initial=(1, 0))
    assert not said or "spline" in said.lower()
    if y is not None:
        truth = stepping.carried(Q, 0.01, knots, (1, 0))[:, 0]
        assert np.abs(y(knots) - truth).max() <= 10 * y.error_estimate * np.abs(truth).max()


@pytest.mark.parametrize("x0", [0, 1])
def test_many_panels_need_no_long_double(monkeypatch, x0):
    monkeypatch.setattr(np, "longdouble", np.float64)  # as on Apple silicon and Windows
    knots = np.linspace(0, 1, 20_001)
    Q = interpolate.make_interp_spline(knots, np.ones_like(knots), k=1)
    y = wkb.solve(Q, 1e-4, UNIT, initial=(1, 1e4 * (1 - 2 * x0)), x0=x0)
    assert abs(y.log_abs(1 - x0) - 1e4) <= min(10 * y.error_estimate, 1e-10)


def iterated_once(Q, interval):
    return wkb.approximate(Q, 0.01, interval, initial=(1, 0), iterations=1).backward_error


@pytest.mark.parametrize("interval", [(1, 2), (-3, -2), (0.5, 1.5), (0, 3)])
@pytest.mark.parametrize("make", [interpolate.CubicSpline, interpolate.make_interp_spline])
def test_the_knots_of_a_periodic_spline_repeat(make, interval):
    knots = np.linspace(0, 1, 12)
    Q = make(knots, -3 - np.cos(2 * np.pi * knots), bc_type="periodic")
    assert_close(iterated_once(Q, interval), iterated_once(Q, UNIT), 0.05)


@pytest.mark.parametrize(("kind", "degree"), [("quadratic", 2), ("cubic", 3), (4, 4), (5, 5)])
def test_interp1d_is_the_spline_that_it_wraps(kind, degree):
    if degree == 4 and np.lib.NumpyVersion(scipy.__version__) < "1.15.0":
        pytest.skip("newer than this SciPy")
    x = np.linspace(0, 1, 12)
    values = -2 - np.sin(3 * x)
    wrapped = iterated_once(interpolate.interp1d(x, values, kind), UNIT)
    assert_close(
        wrapped, iterated_once(interpolate.make_interp_spline(x, values, degree), UNIT), 0.05
    )


DATA = np.linspace(0, 1, 6), -2 - np.linspace(0, 1, 6) ** 2
ON_THE_UNIT_INTERVAL = {
    "BSpline": lambda: interpolate.BSpline(np.arange(-3, 9) / 5, -2 - np.arange(8) / 9, 3),
    "BarycentricInterpolator": lambda: interpolate.BarycentricInterpolator(*DATA),
    "FloaterHormannInterpolator": lambda: interpolate.FloaterHormannInterpolator(*DATA),
    "AAA": lambda: interpolate.AAA(*DATA),
    "KroghInterpolator": lambda: interpolate.KroghInterpolator(*DATA),
    "PchipInterpolator": lambda: interpolate.PchipInterpolator(*DATA),
    "UnivariateSpline": lambda: interpolate.UnivariateSpline(*DATA, s=0),
}


@pytest.mark.parametrize("name", ON_THE_UNIT_INTERVAL)
def test_going_past_the_data_warns(name):
    if not hasattr(interpolate, name):
        pytest.skip("newer than this SciPy")
    Q = ON_THE_UNIT_INTERVAL[name]()
    wkb.solve(Q, 0.1, UNIT, initial=(1, 0))
    for interval in [(-0.5, 1.5), (0, 1.2), (-0.2, 1)]:
        with pytest.warns(wkb.AccuracyWarning, match="extrapolat"):
            wkb.solve(Q, 0.1, interval, initial=(1, 0))


@pytest.mark.parametrize(
    ("Q", "interval", "tol", "cause"),
    [
        ("56/r^2", UNIT, None, "pole|singular|infinite"),
        ("1/(x - 1/2)", UNIT, None, "pole|singular|infinite"),
        ("sqrt(x)", (-1, 1), None, "defined|domain|real"),
        ("log(x)", (-2, -1), None, "defined|domain|real"),
        (interpolate.Akima1DInterpolator(*DATA), (0, 2), None, "data|given on|table"),
        ("-1 - x/5000", (0, 5000), 1e-15, "phase|radians|rounding|precision"),
        (lambda z: 0.04**2 - (20 * np.pi / layered_speed(z)) ** 2, (0, 5000), 1e-14, "tol"),
    ],
)
def test_advice_fits_the_cause(Q, interval, tol, cause):
    _, said = outcome(Q, 1, interval, initial=(0, 1), tol=tol)
    assert re.search(cause, said)
    assert not re.search("sinc\\b|shift", said, re.IGNORECASE)


@pytest.mark.parametrize("method", [wkb.solve, wkb.langer])
@pytest.mark.parametrize("boundary", [(1, 0), (0, 1), (1j, 2)])
@pytest.mark.parametrize("eps", [0.1, 1e-4])  # at 1e-4, y spans 6,000 e-folds
def test_log_derivative(method, boundary, eps):
    y, x = method("x", eps, (-1, 1), boundary=boundary), [-0.7, -0.01, 0, 0.3, 0.9]
    truth = exact.fitted(exact.linear(1, 0, eps), (-1, 1), boundary=boundary)
    assert_close(y.log_derivative(x), [complex(dy / value) for value, dy in map(truth, x)], 1e-8)


def test_log_derivative_is_offered_where_y_overflows():
    y = wkb.solve(1, 1e-6, UNIT, initial=(2, 0))
    with pytest.warns(wkb.AccuracyWarning, match="log_derivative"):
        y(1)
    x = np.array([[1e-6, 1e-3], [0.5, 1]])
    assert_close(y.log_derivative(x), 1e6 * np.tanh(1e6 * x), 1e-10)  # 1e6 e-folds of rounding
    assert y.log_derivative(x).shape == (2, 2)
    assert isinstance(y.log_derivative(1), float)
    assert y.log_derivative([]).shape == (0,)
    with pytest.raises(wkb.WKBError, match="outside"):
        y.log_derivative(2)


def test_a_ripple_too_fine_to_follow_is_noise():
    counted = Counted(lambda x: smooth(x) + 1e-9 * np.sin(1e15 * x + 1e9 * x * x))
    y = wkb.solve(counted, 0.01, UNIT, initial=(1, 0))
    assert counted.samples < 100_000
    assert error_against_steps(y, smooth, initial=(1, 0)) <= 10 * y.error_estimate < 1e-4


def test_a_faint_grating_is_not_noise():
    """At Bragg's resonance, a ripple of 1e-5 makes the wave grow like exp(depth * kx/4)."""
    k, depth = 2e4, 1e-5
    y = wkb.solve(lambda x: -1 + depth * np.sin(2 * k * x), 1 / k, UNIT, initial=(1, 0))
    assert y.error_estimate < 1e-9
    assert abs(np.log(np.hypot(y(1), y.derivative(1) / k))) == pytest.approx(
        depth * k / 4, rel=1e-3
    )


@pytest.mark.parametrize("method", [wkb.solve, wkb.approximate])
@pytest.mark.parametrize("x0", [1e-200, 1e-99, -1e-200])
@pytest.mark.parametrize("length", [1, 1e3])
def test_initial_values_a_hair_from_an_end(method, x0, length):
    way = np.sign(x0)
    y = method(1, 0.1, sorted([0, way * length]), initial=(1, 0), x0=x0)
    assert y(way * 0.1) == pytest.approx(np.cosh(1), rel=1e-12)
