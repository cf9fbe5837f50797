"""Q as people have it, and input that must be refused."""

import math
import subprocess
import sys
from fractions import Fraction

import chebpy
import numpy as np
import pytest
import sympy as sp
from scipy import interpolate

import wkb

UNIT = (-1, 1)
r = sp.Symbol("r")
each_method = pytest.mark.parametrize("method", [wkb.approximate, wkb.langer, wkb.solve])


def overwrites_its_argument(x):
    x -= 0.25
    return x


def inside_only(x):
    assert np.all(np.abs(x) <= 1)
    return x - 0.25


KNOTS = np.linspace(-1, 1, 12)
LINES = {
    "formula": "t - 1/4",
    "SymPy": r - sp.Rational(1, 4),
    "Piecewise": sp.Piecewise((r - 0.25, r < 0), (sp.Abs(r) - 0.25, True)),
    "scalar only": lambda x: math.fsum([x, -0.25]),
    "if": lambda x: x - 0.25 if x < 5 else 0,
    "overwrites": overwrites_its_argument,
    "inside only": inside_only,
    "Polynomial": np.polynomial.Polynomial([-0.25, 1]),
    "CubicSpline": interpolate.CubicSpline(KNOTS, KNOTS - 0.25),
    "BSpline": interpolate.make_interp_spline(KNOTS, KNOTS - 0.25),
    "UnivariateSpline": interpolate.UnivariateSpline(KNOTS, KNOTS - 0.25, s=0),
    "interp1d": interpolate.interp1d(KNOTS, KNOTS - 0.25),
    "RegularGridInterpolator": interpolate.RegularGridInterpolator([KNOTS], KNOTS - 0.25),
    "the same, cubic": interpolate.RegularGridInterpolator([KNOTS], KNOTS - 0.25, "cubic"),
    "NdBSpline": interpolate.NdBSpline((np.r_[-1.0, KNOTS, 1],), KNOTS - 0.25, 1),
    "ChebPy": chebpy.chebfun(lambda x: x - 0.25, [-1, 0.5, 1]),
}


@pytest.mark.parametrize("name", LINES)
@each_method
def test_every_kind_of_Q(method, name):
    from scipy.special import airy

    if method is wkb.approximate:  # left of the zero, against the formula
        y = method(LINES[name], 0.125, (-1, 0), initial=(1.25**-0.25, 1.25**-1.25 / 4))
        expected = 0.25**-0.25 * math.cos(16 / 3 * (1.25**1.5 - 0.25**1.5))
    else:
        y = method(LINES[name], 0.125, UNIT, boundary=(airy(-5)[0], airy(3)[0]))
        expected = airy(-1)[0]
    assert y(0) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize(
    "Q", [-4, -4.0, Fraction(-4), np.int8(-4), np.array(-4), sp.Integer(-4), "-4", -4 + 0j,
          lambda x: -4, lambda x: np.full(x.shape, -4)],
)  # fmt: skip
def test_constants(Q):
    assert wkb.solve(Q, Fraction(1, 10), UNIT, initial=(1, 0))(0) == pytest.approx(math.cos(20))


def test_the_knots_of_a_spline_are_used():
    # A tent far too narrow for sampling acts as a point mass.
    tent = interpolate.make_interp_spline(
        [-1, 0.3, 0.3 + 1e-8, 0.3 + 2e-8, 1], [0, 0, 1e8, 0, 0], k=1
    )
    assert wkb.solve(tent, 1, UNIT, initial=(1, 0))(1) == pytest.approx(1.7, abs=1e-6)


def test_a_narrow_sympy_box_is_found():
    box = sp.Piecewise((5e6, sp.Abs(r - 0.3) < 1e-7), (0, True))
    assert wkb.solve(box, 1, UNIT, initial=(1, 0))(1) == pytest.approx(1.7, abs=1e-6)


def test_extrapolating_a_spline_warns():
    with pytest.warns(wkb.AccuracyWarning, match="extrapolated"):
        wkb.solve(LINES["CubicSpline"], 1, (-1, 2), initial=(1, 0))


GOOD = {"Q": "x", "eps": 0.1, "interval": UNIT, "boundary": (1, 1)}


@each_method
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"eps": 0}, "eps must be positive"),
        ({"eps": -1}, "eps must be positive"),
        ({"eps": math.nan}, "eps must be a finite"),
        ({"eps": 1j}, "eps must be real"),
        ({"eps": "0.1"}, "eps must be a finite"),
        ({"eps": np.array([0.1, 0.2])}, "eps must be a finite"),
        ({"eps": 1e-200}, "double precision"),
        ({"interval": (1, 1)}, "empty"),
        ({"interval": (1, 0)}, "Swap the ends"),
        ({"interval": (0, math.nan)}, "finite"),
        ({"interval": 1}, "pair"),
        ({"interval": (-1e308, 1e308)}, "beyond double precision"),
        ({"interval": (1, 1 + 1e-14)}, "beyond double precision"),
        ({"Q": r * sp.Symbol("a")}, "more than one symbol: a, r"),
        ({"Q": sp.Function("V")(r)}, "no numerical value"),
        ({"Q": [1, 2]}, "CubicSpline"),
        ({"Q": lambda x: None}, "Q failed at x = "),
        ({"Q": lambda x: [x, x]}, "return one number"),
        ({"initial": (1, 0)}, "exactly one.*both"),
        ({"boundary": None}, "exactly one.*neither"),
        ({"boundary": (1, math.inf)}, "finite"),
        ({"boundary": (1, (1, 0, 1))}, "wkb.Robin"),
        ({"boundary": (1, 2, 3)}, "pair"),
        ({"x0": 0}, "leave it out"),
        ({"boundary": None, "initial": (1, 0), "x0": 2}, "x0 must lie in the interval"),
    ],
)
def test_bad_input(method, change, message):
    with pytest.raises(wkb.WKBError, match=message):
        method(**GOOD | change)


@pytest.mark.parametrize("method", [wkb.approximate, wkb.langer])
@pytest.mark.parametrize("Q", [1j, lambda x: x + 1j, r + sp.I, "x + i"])
def test_the_formulas_take_only_a_real_Q(method, Q):
    with pytest.raises(wkb.WKBError, match="Q must be real.*wkb.solve"):
        method(**GOOD | {"Q": Q})


def test_bad_options():
    for iterations in (-1, 1.5, None, 10**9):
        with pytest.raises(wkb.WKBError, match="whole number"):
            wkb.approximate(**GOOD, iterations=iterations)
    with pytest.raises(wkb.WKBError, match="tol must be positive"):
        wkb.solve(**GOOD, tol=0)
    with pytest.raises(wkb.WKBError, match="breakpoint must lie"):
        wkb.solve(**GOOD, breakpoints=[3])
    with pytest.raises(wkb.WKBError, match="alpha or beta"):
        wkb.Robin(0, 0, 1)


def test_heavy_libraries_are_not_imported():
    code = (
        "import sys, wkb; wkb.approximate('1 + x^2', 0.1, (0, 1), boundary=(1, 1));"
        "print({'sympy', 'matplotlib', 'ipywidgets', 'flint'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_special_function_that_scipy_lacks():
    from scipy.special import ellipk

    ours, plain = (
        wkb.solve(Q, 0.1, (0, 3), initial=(1, 0))(3)
        for Q in (-sp.elliptic_k(r / 5), lambda x: -ellipk(x / 5))
    )
    assert ours == pytest.approx(plain, abs=1e-12)


def test_a_float_in_a_sympy_expression_keeps_every_bit():
    Q = 0.333333333 * sp.sign(r + 5) - 1 / 3
    y = wkb.solve(Q, 1e-6, (0, 1), initial=(1, 0))
    assert y(1) == pytest.approx(math.cos(1e6 * math.sqrt(1 / 3 - 0.333333333)), abs=1e-10)


def test_breakpoints_that_differ_by_rounding_are_one():
    y = wkb.approximate("-1 - |x - 0.3|", 0.1, (0, 1), initial=(1, 0), breakpoints=[0.3, 0.1 + 0.2])
    assert y.kinks == (pytest.approx((0.3, -(0.1**2) / 2)),)  # -ε²[Q′]/4Q
