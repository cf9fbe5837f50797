import math
import sys
from fractions import Fraction

import flint
import mpmath as mp
import pytest
import sympy as sp

import wkb
from wkb.problem.formula import FUNCTIONS

UNIT = (-1, 1)
x = sp.Symbol("x")


def assert_encloses(bounds, value):
    assert bounds.lower <= value <= bounds.upper <= 1.01 * bounds.lower


def test_known_maxima():
    assert_encloses(wkb.certify("1 + x^2", Fraction(1, 10), UNIT), Fraction(1, 200))
    assert_encloses(wkb.certify(-x, 1, (1, 1e6)), Fraction(5, 16))
    # For Q = x, one step leaves 4095/1936 at x = ε = 1, where it is largest.
    assert_encloses(wkb.certify("x", 1, (1, 2), iterations=1), Fraction(4095, 1936))


def test_eight_iterations():
    bounds = wkb.certify(-sp.cosh(x), 0.1, UNIT, iterations=8)
    assert bounds == pytest.approx((6.380e-11, 6.380e-11), rel=1e-4)
    assert bounds.lower <= bounds.upper


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"sign"}))
def test_every_function_against_mpmath(name):
    Q = 3 + getattr(sp, name)(x / 2 + (1 if name == "acosh" else 0)) ** 3
    f = sp.lambdify(x, Q, "mpmath")
    with mp.workdps(30):
        jets = (mp.taylor(f, t, 2) for t in mp.linspace(0.5, 0.625, 21))
        largest = max(abs(5 * (b / (4 * a)) ** 2 - c / (2 * a)) for a, b, c in jets)
    lower, upper = wkb.certify(Q, 1, (0.5, 0.625))
    assert lower / 1.001 <= largest <= upper


@pytest.mark.parametrize(
    "shape", ["exp(-{}^2)", "sech^2 {}", "1/cosh{}^2", "cosh{}^-2", "1/(1 + {}^2)"]
)
def test_a_spike_that_sampling_misses(shape):
    Q = "1 + " + shape.format("((x - 0.3217)/1e-6)")
    # At the top Q = 2, Q' = 0 and Q'' = -2e12.
    lower, upper = wkb.certify(Q, Fraction(1, 10**7), UNIT)
    assert 0.0025 <= upper <= 1.01 * lower < 0.0026


def test_an_error_far_below_rounding():
    # To leading order, Q = x has the error 135ε⁴/128x⁵ after one step.
    bounds = wkb.certify("x", 1e-12, (1, 2), iterations=1)
    assert bounds == pytest.approx((135 / 128 * 1e-48,) * 2, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("Q", "N"),
    [(-3, 0), ("2", 4), ("-1/x^4", 0), (-(x**-4), 2), ("-1/x^2", 1), ("sin²x + cos²x", 0)],
)
def test_an_exact_zero(Q, N):
    assert wkb.certify(Q, 0.1, (1, 2), iterations=N) == (0, 0)


@pytest.mark.parametrize(
    ("Q", "message"),
    [
        ("x - 0.3", "turning point at x = 0.3"),
        ("(x - 0.3)^2", "turning point at x = 0.3"),
        (0, "turning point"),
        ("1 + |x - 0.3|", "kink .* at x = 0.3"),
        ("1/(x - 0.3)^4", "pole .* at x = 0.3"),
        ("1 + sqrt(x)", "not real, at x = -1"),
        ("-(1 + x^8)/10", "spurious turning point.* at x = "),
        ("2 + ix", "real Q only"),
        (2 + sp.I * x, "real Q only"),
        (2 + 1j, "real Q only"),
        (math.cosh, "callable can only be sampled"),
        (1 + sp.besselj(0, x), "elementary"),
    ],
)
def test_refusals(Q, message):
    before = flint.ctx.prec, flint.ctx.cap
    with pytest.raises(wkb.WKBError, match=message):
        wkb.certify(Q, 0.5, UNIT, iterations=1)
    assert (flint.ctx.prec, flint.ctx.cap) == before


def test_a_bound_that_does_not_close(monkeypatch):
    monkeypatch.setattr("wkb.proof.certify._WORK", 50_000)
    with pytest.raises(wkb.WKBError, match="does not close near x = "):
        wkb.certify("2 + sin(1e6 x)", 0.1, UNIT)


def test_the_install_hint(monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    with pytest.raises(ImportError, match="^[^\n]*pip install python-flint$"):
        wkb.certify(1, 0.1, UNIT)
