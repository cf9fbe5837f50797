"""Complex Q and p, against closed forms."""

import cmath
from functools import cache

import exact
import mpmath as mp
import numpy as np
import pytest
import sympy
from checks import Case, assert_close, assert_diagnostics, assert_flat_work, assert_solves
from scipy.interpolate import CubicSpline

import wkb

UNIT, BOTH_SIDES = (0, 1), (-1, 1)
POINTS = [0.013, 0.31, 0.5, 0.87]


def precisely(pair, interval, digits, conditions):
    """Off the real axis the members of a pair may be large and nearly cancel."""

    fitted = cache(lambda: exact.fitted(pair(), interval, **conditions))

    def truth(x):
        with mp.workdps(digits):
            return fitted()(x)

    return truth


def linear(slope, intercept, eps, points=(-0.83, -0.5, 0.001, 0.2), **conditions):
    truth = precisely(lambda: exact.linear(slope, intercept, eps), BOTH_SIDES, 250, conditions)
    return Case(lambda x: slope * x + intercept, eps, BOTH_SIDES, conditions, truth, points)


def constant(Q, eps, **conditions):
    truth = exact.fitted(exact.constant(Q, eps), UNIT, **conditions)
    return Case(Q, eps, UNIT, conditions, truth, POINTS)


def damped(Q, eps, p, **conditions):
    truth = exact.fitted(exact.constant(Q, eps, p), UNIT, **conditions)
    return Case(Q, eps, UNIT, {"damping": p, **conditions}, truth, POINTS)


def winding(eps, interval, points, **conditions):
    """Q = exp(ix), solved by J₀ and Y₀ of 2 exp(ix/2)/ε. Y₀ is continued across its cut."""

    def first(x):
        return mp.besselj(0, 2 * mp.expj(x / 2) / eps)

    def second(x):
        turns = mp.nint(x / (2 * mp.pi))
        return mp.bessely(0, 2 * mp.expj(x / 2 - turns * mp.pi) / eps) + 2j * turns * first(x)

    truth = precisely(lambda: exact.from_functions(first, second), interval, 90, conditions)
    return Case("exp(i x)", eps, interval, conditions, truth, points)


def slab(inside):
    pair = exact.joined([exact.constant(Q, 0.01) for Q in (-1, inside, -1)], [0.3, 0.6])
    conditions = {"initial": (1, 100j), "x0": 1}
    truth = exact.fitted(pair, UNIT, **conditions)
    return Case(lambda x: inside if 0.3 < x < 0.6 else -1, 0.01, UNIT, conditions, truth, POINTS)


CASES = {
    "an absorbing ramp": linear(1 + 0.02j, 0, 1e-3, boundary=(1, 0)),
    "a wave that grows": constant(-((1 + 0.1j) ** 2), 0.01, initial=(1, 10 - 100j)),
    "very weak absorption": constant(-1 - 1e-12j, 1e-3, boundary=(1, 0)),
    "weak absorption": constant(-1 - 1e-3j, 1e-3, boundary=(1, 0)),
    "strong absorption": constant(-1 - 1j, 1e-3, boundary=(1, 0)),
    "gain": constant(-1 + 0.05j, 1e-3, initial=(1, 1000j)),
    "skin effect": constant(1j, 0.01, boundary=(wkb.Neumann(1), wkb.Robin(1, 0.01j, 0))),
    "nearly real growth": constant(1 + 1e-9j, 0.01, initial=(1, 0), x0=0.4),
    **{
        f"a turning point {offset:g} off the axis": linear(1, offset * 1j, 1e-3, boundary=(1, 0))
        for offset in (1e-2, -1e-4, 1e-9)
    },
    "a turning point on the axis": linear(1j, 0, 0.02, boundary=(1, 2)),
    "across the negative axis": linear(0.2j, -1, 0.02, initial=(1, 0)),
    "across the positive axis": linear(2j, 1, 0.03, boundary=(1, 2)),
    "nearly once round 0": winding(0.05, (-3, 3), [-2.9, -1, 0.1, 2.5], boundary=(1, 2)),
    "three times round 0": winding(1, (0, 19), [1, 4, 7, 11, 18], initial=(1, 0)),
    "an absorbing slab, real at both ends": slab(-2 - 0.5j),
    "imaginary p": damped(-1, 0.01, 40j, initial=(1, 0)),
    "complex p": damped(1, 0.05, 5 - 30j, boundary=(1, 2)),
    "complex p and Q": damped(-1 - 0.1j, 0.01, 10 + 10j, boundary=(1, 0)),
}


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_closed_forms(case):
    assert_solves(case.solve(), case)


def test_a_typed_complex_constant():
    y = wkb.solve("-(1 + 0.1i)^2", 0.01, UNIT, initial=(1, 10 - 100j))
    assert_close(y(1), cmath.exp(10 - 100j))


KNOTS = np.linspace(-1, 1, 8)


@pytest.mark.parametrize(
    "Q",
    [
        "(1 + 0.02i)x",
        "(1 + 0.02j)*x",
        "x + i x/50",
        (1 + sympy.I / 50) * sympy.Symbol("x"),
        lambda x: complex(x, x / 50),
        CubicSpline(KNOTS, (1 + 0.02j) * KNOTS),
    ],
    ids=["i", "j", "i alone", "SymPy", "scalar", "spline"],
)
def test_every_form_may_be_complex(Q):
    y = wkb.solve(Q, 1e-3, BOTH_SIDES, boundary=(1, 0))
    assert_close(y(-0.5), -0.0134007888819978 - 0.00876355344898059j)


def test_np_vectorize_with_a_real_first_value_loses_no_absorption():
    case = slab(-2 - 0.5j)
    assert_solves(case._replace(Q=np.vectorize(case.Q)).solve(), case)


@pytest.mark.parametrize("Q", ["x", "-1 - x^2", 1])
def test_real_input_gives_real_values(Q):
    y = wkb.solve(Q, 0.01, BOTH_SIDES, boundary=(1, 2))
    for member in (y, y.derivative, y.log_derivative, y.residual, y.perturbation):
        assert member(POINTS).dtype == float
    assert y.green(POINTS, 0.4).dtype == float


def test_beyond_the_range_of_doubles():
    y, root = wkb.solve(-1 - 1j, 1e-6, UNIT, boundary=(1, 0)), cmath.sqrt(-1 - 1j)
    assert_close(y.log_abs(0.5), -0.5e6 * root.real, 1e-14)
    assert_close(y.log_derivative(0.5), -1e6 * root, 1e-12)
    assert y(0.5) == 0


@pytest.mark.parametrize(("Q", "eps"), [(-1 - 0.3j, 0.05), (1j, 0.1), (1 + 2j, 0.2)])
def test_diagnostics(Q, eps):
    case, pair = constant(Q, eps, boundary=(1, 2)), exact.constant(Q, eps)
    left, right = (exact.fitted(pair, UNIT, initial=(0, 1), x0=end) for end in UNIT)
    assert_diagnostics(case.solve(), case.truth, left, right, UNIT)


def test_green_with_initial_values_keeps_its_imaginary_part():
    y = wkb.solve(-1 - 0.3j, 0.1, UNIT, initial=(1, 0))
    kicked = exact.fitted(exact.constant(-1 - 0.3j, 0.1), UNIT, initial=(0, 100), x0=0.3)
    assert_close(y.green([0.1, 0.8], 0.3), [0, complex(kicked(0.8)[0])])


@pytest.mark.parametrize(
    "Q",
    [lambda x: -np.cosh(x) - 0.1j, lambda x: x - 1e-3j, lambda x: np.exp(3j * x)],
    ids=["absorption", "a turning point off the axis", "winding"],
)
def test_work_is_flat_in_eps(Q):
    assert_flat_work(Q, lambda Q, eps: wkb.solve(Q, eps, BOTH_SIDES, boundary=(1, 0)))


@pytest.mark.parametrize(
    "call",
    [
        lambda: wkb.approximate("1 + i x", 0.1, BOTH_SIDES, boundary=(1, 1)),
        lambda: wkb.approximate(lambda x: -1 - 1e-3j * x, 0.1, UNIT, boundary=(1, 1)),
        lambda: wkb.langer("(1 + 0.02i)x", 0.1, BOTH_SIDES, boundary=(1, 1)),
        lambda: wkb.certify("1 + i x", 0.1, BOTH_SIDES),
    ],
    ids=["approximate", "approximate, a function", "langer", "certify"],
)
def test_methods_for_real_Q_refuse(call):
    with pytest.raises(wkb.WKBError, match="complex|real"):
        call()


@pytest.mark.parametrize("eps", [0.003, 0.005, 0.008])
@pytest.mark.parametrize("right", [0, wkb.Neumann(0)])
def test_the_estimate_is_at_least_one_when_every_digit_is_lost(eps, right):
    """By Airy functions, max|y| is 3.6e37 in the first case. Doubles find about 1."""
    with pytest.warns(wkb.AccuracyWarning, match="three digits"):
        y = wkb.solve("i x - 0.8", eps, (-1, 1), boundary=(1, right))
    assert y.error_estimate >= 1


def test_a_hard_core_at_a_complex_energy():
    """y is negligible inside r = 0.5, so a plain end there gives the same."""
    Q = "1000(r^-12 - 2r^-6) + 380/r^2 - 58 + 0.5i"
    whole, part = (wkb.solve(Q, 1, (start, 1.3), boundary=(0, 1))(1) for start in (0, 0.5))
    assert whole == pytest.approx(part, rel=1e-11)
