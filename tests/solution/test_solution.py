"""What every `Solution` offers, whichever method made it."""

import math
import pickle

import exact
import mpmath as mp
import numpy as np
import pytest

import wkb

UNIT = (-1, 1)
METHODS = [(wkb.approximate, lambda x: -2 - np.sin(x)), (wkb.langer, np.sinh), (wkb.solve, np.sinh)]
each_method = pytest.mark.parametrize(("method", "Q"), METHODS)


@each_method
def test_shapes_and_types(method, Q):
    y = method(Q, 0.05, UNIT, boundary=(1, 2))
    for function in (y, y.derivative, y.log_abs, y.perturbation, y.residual):
        assert isinstance(function(0), float)
        for shape in ((0,), (1,), (2, 3, 4), (5000,)):
            values = function(np.full(shape, 0.3))
            assert values.shape == shape and values.dtype == float
            assert values == pytest.approx(np.full(shape, function(0.3)), rel=1e-12, abs=1e-14)
    assert y.green(np.zeros((3, 1)), np.zeros(4)).shape == (3, 4)
    assert isinstance(method(Q, 0.05, UNIT, boundary=(1j, 2))(0), complex)


@each_method
def test_the_order_of_the_points_does_not_matter(method, Q):
    y, x = method(Q, 0.002, UNIT, boundary=(1, 2)), np.linspace(-1, 1, 9001)
    order = np.random.default_rng(0).permutation(x.size)
    assert y(x[order]) == pytest.approx(y(x)[order], abs=1e-11)


@pytest.mark.parametrize("x", [1.001, [0, -2], math.nan, 1j, "0", None])
def test_bad_points_are_refused(x):
    y = wkb.solve(-1, 0.1, UNIT, initial=(1, 0))
    for function in (
        y,
        y.derivative,
        y.log_abs,
        y.perturbation,
        y.residual,
        lambda x: y.green(0, x),
    ):
        with pytest.raises(wkb.WKBError, match="outside the interval|real numbers"):
            function(x)


@each_method
def test_immutable_picklable_and_independent_of_Q(method, Q):
    alive = [Q]
    y = method(lambda x: alive[0](x), 0.05, UNIT, boundary=(1, 2))
    alive.clear()
    copy = pickle.loads(pickle.dumps(y))
    assert (copy(0.3), copy.backward_error, copy.condition) == (
        y(0.3),
        y.backward_error,
        y.condition,
    )
    assert "backward error" in y._repr_html_() and "condition" in repr(y)
    for name in ("backward_error", "kinks", "eps", "new"):
        with pytest.raises(AttributeError):
            setattr(y, name, 0)


@each_method
def test_the_residual_is_that_of_the_values(method, Q):
    y, x, h = method(Q, 0.2, UNIT, boundary=(1, 2)), np.linspace(-0.9, 0.9, 7), 1e-2
    weights = np.array([2, -27, 270, -490, 270, -27, 2]) / (180 * h**2)
    curvature = y(x[:, None] + h * np.arange(-3, 4)) @ weights
    assert y.residual(x) == pytest.approx(0.04 * curvature - Q(x) * y(x), abs=1e-8)
    assert np.abs(y.perturbation(np.linspace(-1, 1, 999))).max() <= 1.001 * y.backward_error + 1e-15


def test_overflow_warns():
    y = wkb.solve(1, 1e-3, UNIT, initial=(1, 0))
    with pytest.warns(wkb.AccuracyWarning, match="log_abs"):
        assert y(1) == math.inf
    assert y(-0.29) == pytest.approx(float(mp.cosh(710)), rel=1e-11)


@pytest.mark.parametrize("conditions", [{"boundary": (0, 0)}, {"initial": (0, 0)}])
@each_method
def test_the_zero_solution(method, Q, conditions):
    y = method(Q, 0.05, UNIT, **conditions)
    assert (y(0.3), y.residual(0.3), y.log_abs(0.3)) == (0, 0, -math.inf)
    assert math.isfinite(y.condition + y.backward_error + y.error_estimate)


@pytest.mark.parametrize("method", [wkb.langer, wkb.solve])
@pytest.mark.parametrize(
    "conditions",
    [
        {"boundary": (1, 2)},
        {"boundary": (wkb.Robin(1j, 0.1, 1), wkb.Neumann(0))},
        {"initial": (1, 0)},
        {"initial": (1j, 3), "x0": -0.2},
        {"initial": (0, 0), "x0": 1},
    ],
)
def test_green_against_airy_functions(method, conditions):
    eps, points = 0.05, [-1, -0.7, -0.1, 0.45, 0.9]
    pair, y = exact.linear(1, 0, eps), method("x", eps, UNIT, **conditions)
    x0 = conditions.get("x0", -1)

    def green(x, xi):
        kick = exact.fitted(pair, UNIT, initial=(0, eps**-2), x0=xi)
        if "initial" in conditions:
            return kick(x)[0] * ((x0 <= xi < x) - (x < xi <= x0))
        left, right = (
            e if hasattr(e, "beta") else wkb.Robin(1, 0, e) for e in conditions["boundary"]
        )
        miss = right.alpha * kick(1)[0] + right.beta * kick(1)[1]
        ends = wkb.Robin(left.alpha, left.beta, 0), wkb.Robin(right.alpha, right.beta, -miss)
        return kick(x)[0] * (x > xi) + exact.fitted(pair, UNIT, boundary=ends)(x)[0]

    expected = np.array([[complex(green(x, xi)) for xi in points] for x in points])
    assert y.green(np.c_[points], points) == pytest.approx(expected, rel=1e-9, abs=1e-8)


@pytest.mark.parametrize("eps", [1, 0.03, 1e-4, 1e-8])
@pytest.mark.parametrize("method", [wkb.approximate, wkb.solve])
def test_condition_in_closed_form(method, eps):
    if eps < 0.1:
        # A boundary layer: the integral is x exp(-x/ε)/2ε, largest at x = ε.
        layer = method(1, eps, UNIT, boundary=(1, 1))
        assert layer.condition == pytest.approx(1 / (2 * math.e), rel=0.03)
    x = np.linspace(0, 2, 1500)
    y, k = method(-1, eps, (0, 2), boundary=(0, 1)), 1 / eps
    if eps < 0.01:  # the mean of sin² is 1/2, and that of |sin t sin(t + c)| is no larger
        expected = 1 / (eps * abs(math.sin(2 * k)))
    else:
        G = np.sin(k * np.minimum(x, x[:, None])) * np.sin(k * (2 - np.maximum(x, x[:, None])))
        integral = np.trapezoid(np.abs(G * np.sin(k * x)), x).max() / np.abs(np.sin(k * x)).max()
        expected = integral / (eps * abs(math.sin(2 * k)))
    assert y.condition == pytest.approx(expected, rel=0.05)
    # With initial values the integral tends to x/2ε; the two terms of G are bounded apart.
    if eps < 0.1:
        assert 0.9 / eps < method(-1, eps, (0, 2), initial=(1, 0)).condition < 1.3 / eps
