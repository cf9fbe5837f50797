import math

import exact
import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import wkb

UNIT = (-1, 1)


@pytest.mark.parametrize("eps", [1, 1e-2, 1e-6, 1e-10])
@pytest.mark.parametrize(
    ("slope", "intercept", "conditions"),
    [
        (1, 0, {"boundary": (1, 2)}),
        (-2, 0.6, {"boundary": (wkb.Neumann(1j), 2)}),
        (1, 1, {"boundary": (1, 2)}),
        (1, -1, {"initial": (1, 0), "x0": 0.2}),
    ],
)
def test_exact_for_a_linear_potential(eps, slope, intercept, conditions):
    def Q(x):
        return slope * x + intercept

    y = wkb.langer(Q, eps, UNIT, **conditions)
    truth = exact.fitted(exact.linear(slope, intercept, eps), UNIT, **conditions)
    _, local = exact.errors(y, truth, Q, np.linspace(-1, 1, 12))
    assert local < 1e-13 + 2e-14 / eps
    assert y.backward_error < 1e-13


@pytest.mark.parametrize("eps", [2e-8, 1e-9])
@pytest.mark.parametrize(("slope", "boundary"), [(1, (0, 1)), (-1, (1, 0))])
def test_airy_functions_far_from_the_turning_point(eps, slope, boundary):
    # The first corrections to Bi and Bi' are of relative size eps/10. In y they are lost in the
    # rounding of the exponent; in y'/y the exponent cancels.
    y = wkb.langer(lambda x: slope * x, eps, UNIT, boundary=boundary)
    value, derivative = exact.fitted(exact.linear(slope, 0, eps), UNIT, boundary=boundary)(slope)
    assert y.derivative(slope) / y(slope) == pytest.approx(float(derivative / value), rel=1e-12)


CURVED = [("sinh x", UNIT), ("2 - e^x", UNIT), ("sin x", (0, 1.5)), ("sin x", (2, math.pi))]


@pytest.mark.parametrize(("Q", "interval"), [*CURVED, ("tanh x", (-40, 25))])
@pytest.mark.parametrize("N", [0, 1])
def test_orders(Q, interval, N):
    coarse, fine = (
        wkb.langer(Q, eps, interval, boundary=(1, 1), iterations=N).backward_error
        for eps in (0.02, 0.01)
    )
    assert math.log2(coarse / fine) == pytest.approx(2 * N + 2, abs=0.05)


def test_the_perturbation_is_the_papers_R():
    def R(x):  # for Q = x + x², away from the zero
        S = (2 * x + 1) * np.sqrt(x + x * x) / 4 - np.arccosh(2 * x + 1) / 8
        Q = x + x * x
        return 5 * (1 + 2 * x) ** 2 / (16 * Q**2) - 1 / (2 * Q) - 5 * Q / (36 * S**2)

    y, x = wkb.langer("x + x^2", 0.1, (-0.4, 1), boundary=(1, 1)), np.linspace(0.1, 1, 9)
    assert y.perturbation(x) == pytest.approx(0.01 * R(x), abs=1e-11)
    assert np.ptp(y.perturbation([-1e-9, 0, 1e-9])) < 1e-10


@pytest.mark.parametrize("N", [0, 1, 2])
@pytest.mark.parametrize(
    "Q", [np.sinh, CubicSpline(np.linspace(-2, 1, 31), np.sinh(np.linspace(-2, 1, 31)))]
)
def test_against_the_true_solution(Q, N):
    x, cuts = np.linspace(-2, 0.3, 300), np.linspace(-1.9, 0.2, 22)
    y = wkb.langer(Q, 0.047, (-2, 0.3), boundary=(1, 1), iterations=N if Q is np.sinh else 0)
    truth = exact.integrated(Q, 0.047, (-2, 0.3), cuts, boundary=(1, 1))(x)
    error = np.abs(y(x) - truth).max() / np.abs(truth).max()
    assert error < ([0.03, 1e-5, 1e-7][N] if Q is np.sinh else 0.03)
    assert y.error_estimate == pytest.approx(error, rel=0.2, abs=1e-11)


@pytest.mark.parametrize(
    ("Q", "message"),
    [
        ("1 + x^2", "no turning point.*wkb.approximate"),
        ("x^2 - 1/4", "several.*-0.5 and x = 0.5.*wkb.solve"),
        ("x(x - 1/2)^2", "several.*wkb.solve"),
        ("(x - 0.3)((x + 0.5)^2 - 1e-9)", "several.*wkb.solve"),
        ("-sqrt(1 - x^2)", "not a simple zero.*wkb.solve"),
        ("2x + |x|^0.25", "several.*wkb.solve"),
        ("1 - x^2", "several.*wkb.solve"),
        ("(x - 0.3)^2", "x = 0.3 is multiple.*wkb.solve"),
        ("x^3", "x = 0 is multiple.*wkb.solve"),
        ("(x + 1)^2", "x = -1 is multiple.*wkb.solve"),
        ("sign(x - 0.3)", "not a simple zero.*wkb.solve"),
    ],
)
def test_refusals(Q, message):
    with pytest.raises(wkb.WKBError, match=message):
        wkb.langer(Q, 0.01, UNIT, boundary=(1, 1))


@pytest.mark.parametrize("end", [3, 1e7, math.inf])
def test_two_turning_points_are_two_however_long_the_interval(end):
    with pytest.raises(wkb.WKBError, match="several.*x = -1.20994 and x = 1.20994"):  # acosh
        wkb.langer("0.3 - sech(x)^2", 0.25, (-end, end), initial=(1, 0), x0=0)
