"""Variables, parameters, and arguments that must be refused."""

import math

import numpy as np
import pytest
import sympy as sp

import wkb
from wkb import symbolic as S
from wkb.symbolic import eps, x

a, k, r, z, plain_x = sp.symbols("a k r z x")


def test_the_variable():
    assert S.q2(r) == 5 / (16 * r**2)
    assert S.q2(sp.exp(k * x)) == k**2 / 16
    assert S.q2(plain_x) == 5 / (16 * plain_x**2)
    assert S.relative_residual(sp.exp(z), "x") == eps**2 - z


def test_parameters_in_text():
    assert S.q2("a + x^2").equals((3 * x**2 - 2 * a) / (4 * (a + x**2) ** 2))
    assert S.q2("-k^2") == 0
    assert S.relative_residual("exp(-x^2/(2 eps))", "x^2") == -eps
    assert S.sturm("1/x", k**2, 1).c.equals(k**2 + 1 / (4 * x**2))


def test_a_typed_parameter_is_the_callers_symbol():
    positive = sp.Symbol("k", positive=True)
    assert S.relative_residual(sp.exp(positive * x / eps), "k^2") == 0


def test_there_is_one_x():
    assert S.relative_residual(sp.exp(plain_x), x) == eps**2 - x
    assert S.q2(x + plain_x) == 5 / (16 * x**2)
    assert S.sturm(2, 5).back(sp.cos(plain_x)) == sp.exp(-x) * sp.cos(x)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (S.q2, [r * k], "which of"),
        (S.q2, ["1 + z^2"], "no variable"),
        (S.q2, ["import os"], "unknown"),
        (S.q2, [np.cosh], "takes formulas"),
        (S.q2, [[1, 2]], "takes formulas"),
        (S.q2, [sp.Eq(x, 1)], "takes formulas"),
        (S.q2, [0], "every point"),
        (S.q2, [math.inf], "not finite"),
        (S.relative_residual, [0, "x"], "y = 0"),
        (S.physical_optics, ["x", math.nan], "x0 must"),
        (S.physical_optics, ["x", x], "x0 must"),
        (S.standard_terms, ["x", 1.5], "order must"),
        (S.standard_terms, ["x", 100], "order must"),
        (S.standard_terms, ["x", 1, 0], "branch must"),
        (S.residual_series, ["x", 1, -1], "terms must"),
        (S.langer_pair, ["x", 0, 2], "sign must"),
        (S.spurious_turning_points, ["x", None], "takes formulas"),
        (S.sturm, [1, 1, sp.oo], "another x0"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(wkb.WKBError, match=message):
        function(*arguments)


def test_a_numerical_solution_is_pointed_to_damping():
    v = wkb.solve(1, 1, (0, 1), initial=(1, 0))
    with pytest.raises(wkb.WKBError, match="damping="):
        S.sturm(100, 100).back(v)
