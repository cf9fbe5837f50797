"""The symbolic theory against direct differentiation, and against the numerical methods."""

from itertools import product

import mpmath as mp
import numpy as np
import pytest
import sympy as sp

import wkb
from wkb import symbolic as S
from wkb.symbolic import eps, x

Q = sp.Function("Q")(x)
POINTS = np.array([-0.8, 0.1, 0.65])


def numbers(expression, epsilon, points=POINTS):
    function = sp.lambdify((x, eps), expression, "mpmath")
    return np.array([complex(function(mp.mpf(p), mp.mpf(epsilon))) for p in points])


@pytest.mark.parametrize("potential", [Q, "1 + x^2", "-(1 + x^8)", "cosh x"])
def test_any_combination_of_the_pair_has_the_residual_q2(potential):
    first, second = S.physical_optics(potential)
    for y in (first, first + 3 * second):
        assert sp.cancel(S.relative_residual(y, potential) - eps**2 * S.q2(potential)) == 0


def test_phases(monkeypatch):
    assert not S.physical_optics("1 + x^2")[0].has(sp.Integral)
    assert S.physical_optics("-(1 + x^8)")[0].has(sp.hyper)
    monkeypatch.setattr("wkb.symbolic.effort.BUDGET", 200_000)  # give up sooner
    for hard in ("2 + x^3 - x^7 + x^10", "e^(sin x) + ln(2 + x^2)"):
        assert S.physical_optics(hard)[0].has(sp.Integral)


@pytest.mark.parametrize("text", ["-(1 + x^8)", "-cosh x", "1 + x^2", "-e^x", "-(2 + x)^3"])
def test_the_pair_is_the_numerical_one(text):
    branch = S.physical_optics(text)[0]
    start = numbers(branch, 0.25, [0])[0], numbers(branch.diff(x), 0.25, [0])[0]
    y = wkb.approximate(text, 0.25, (-1, 1), initial=start, x0=0)
    assert y(POINTS) == pytest.approx(numbers(branch, 0.25), rel=1e-11)


@pytest.mark.parametrize(
    ("text", "N"), [("1 + x^2", 0), ("1 + x^2", 1), ("-cosh x", 1), ("2 + x", 2)]
)
def test_the_iterated_residual_is_the_measured_one(text, N, monkeypatch):
    monkeypatch.setattr("wkb.symbolic.effort.BUDGET", 300_000)  # N = 2 stays unevaluated
    y = wkb.approximate(text, 0.125, (-1, 1), boundary=(1, 1), iterations=N)
    expected = numbers(S.iterated_residual(text, N).doit(), 0.125)
    assert y.perturbation(POINTS) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(("N", "terms"), [(0, 3), (1, 3), (2, 2), (3, 2)])
def test_the_series_approaches_the_proven_residual(N, terms):
    series = S.residual_series("x", N, terms).subs({x: 1, eps: sp.Rational(1, 100)})
    assert wkb.certify("x", 0.01, (1, 2), iterations=N).lower == pytest.approx(
        abs(float(series)), rel=1e-4, abs=0
    )


def test_many_iterations_come_back(monkeypatch):
    monkeypatch.setattr("wkb.symbolic.effort.BUDGET", 50_000)
    assert S.iterate(Q, 5).has(eps)
    with pytest.raises(wkb.WKBError, match="too large to write"):
        S.iterate(Q, 50)


@pytest.mark.parametrize(("order", "branch"), [*product(range(4), [1, -1]), (4, 1), (5, -1)])
def test_standard_wkb(order, branch):
    residual = S.standard_residual(Q, order, branch)
    assert min(term.as_coeff_exponent(eps)[1] for term in sp.Add.make_args(residual)) == order + 1
    y = sp.lambdify(x, S.standard_solution("e^x", order, branch).subs(eps, 0.5), "mpmath")
    with mp.workdps(30):
        direct = mp.diff(y, 0.3, 2) / (4 * y(mp.mpf(0.3))) - mp.exp(0.3)
    assert numbers(S.standard_residual("e^x", order, branch), 0.5, [0.3]) == pytest.approx(
        float(direct), rel=1e-8
    )


def test_spurious_turning_points():
    assert S.spurious_turning_points("-(1 + x^8)", 0.664) == sp.EmptySet
    assert len(S.spurious_turning_points("-(1 + x^8)", 0.665)) == 4
    assert isinstance(S.spurious_turning_points(Q), sp.ConditionSet)


def test_sturm_for_any_coefficients():
    a, b, v = (sp.Function(name)(x) for name in "abv")
    change = S.sturm(a, b, 1)
    y = change.back(v)
    assert (
        sp.simplify(
            (y.diff(x, 2) + a * y.diff(x) + b * y) * change.factor - v.diff(x, 2) - change.c * v
        )
        == 0
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_langer(sign):
    for y in S.langer_pair(Q, 0, sign):
        assert sp.cancel(S.relative_residual(y, Q) - S.langer_residual(Q, 0, sign)) == 0
    y = wkb.langer("sinh x", 0.1, (-1, 1), boundary=(1, 1))
    expected = numbers(S.langer_residual("sinh x", 0, sign), 0.1, [0.7 * sign])
    assert y.perturbation(0.7 * sign) == pytest.approx(expected[0], abs=1e-12)


def test_poles_and_misplaced_points():
    wave = S.physical_optics("1/x^2", 1)[0]
    assert S.relative_residual(wave, "1/x^2").subs(x, 2) == -(eps**2) / 16
    with pytest.raises(wkb.WKBError, match="another x0"):
        S.sturm("1/x", 1)
    with pytest.raises(wkb.WKBError, match="turning point as x0"):
        S.langer_pair("x + 1")
