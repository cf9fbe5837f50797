import math
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath as mp
import numpy as np
import pytest
import sympy as sp

import wkb
from wkb.problem.formula import FUNCTIONS, parse
from wkb.proof.bound import Perturbation

UNIT = (-1, 1)
x = sp.Symbol("x")


def assert_encloses(bounds, value):
    assert bounds.lower <= value <= bounds.upper <= 1.01 * bounds.lower


def test_known_maxima():
    assert_encloses(wkb.certify("1 + x^2", Fraction(1, 10), UNIT), Fraction(1, 200))
    assert_encloses(wkb.certify(-x, 1, (1, 1e6)), Fraction(5, 16))
    # For Q = x, one step leaves 4095/1936 at x = ε = 1, where it is largest.
    assert_encloses(wkb.certify("x", 1, (1, 2), iterations=1), Fraction(4095, 1936))


with mp.workdps(50):
    TEN_POINT_ONE = [Fraction("10.1"), Decimal("10.1"), sp.Rational(101, 10), mp.mpf("10.1")]


@pytest.mark.parametrize("end", [*TEN_POINT_ONE, sp.Float("10.1", 50)], ids=type)
def test_ends_are_not_rounded(end):
    # For Q = x - c the error is 5ε²/16(x - c)², largest at the end nearest to c.
    assert_encloses(wkb.certify("x - 10", 1, (end, 11)), 31.25)
    assert_encloses(wkb.certify("x - 10.2", 1, (9, end)), 31.25)


def test_ends_that_no_double_holds():
    assert_encloses(wkb.certify("x - 10^20", 1, (10**20 + 1, 10**20 + 9)), Fraction(5, 16))
    assert_encloses(wkb.certify("x - 2^53", 1, (np.int64(2**53 + 3), 2**54)), Fraction(5, 144))
    assert_encloses(wkb.certify("x - pi + 1e-12", 1, (sp.pi, 4)), Fraction(5 * 10**24, 16))
    end = 1 + 3 * np.finfo(np.longdouble).eps
    gap = Fraction(*end.as_integer_ratio()) - 1
    assert_encloses(wkb.certify("x - 1", 1, (end, end + 1e-13)), 5 / (16 * gap**2))


def test_an_end_very_near_a_turning_point():
    assert_encloses(wkb.certify("x", 1, (Fraction(1, 10**50), 1)), Fraction(5 * 10**100, 16))


@pytest.mark.parametrize(
    ("eps", "square"), [(Decimal("0.1"), Fraction(1, 100)), (sp.sqrt(2), 2), (np.array(0.5), 0.25)]
)
def test_eps_is_not_rounded(eps, square):
    lower, upper = wkb.certify("e^(4x)", eps, (0, 0.001))  # Q₂ = 1 everywhere
    assert lower <= square <= upper


@pytest.mark.parametrize(
    ("interval", "message"),
    [
        ((1, math.inf), "finite"),
        ((-sp.oo, 1), "finite"),
        ((1, math.nan), "finite"),
        ((1, 10**400), "finite"),
        ((1, "2"), "finite"),
        ((1, x), "finite"),
        ((1, 2j), "real"),
        ((2, 1), "empty"),
        ((sp.pi, sp.pi), "empty"),
        (1, "pair"),
    ],
)
def test_bad_intervals(interval, message):
    with pytest.raises(wkb.WKBError, match=message):
        wkb.certify("1 + x^2", 1, interval)


@pytest.mark.parametrize(
    "part",
    "0*log(x) 0/(x+1.3) log(x)^0 1^sqrt(x) 0*asin(x) 0*acosh(x) 0*atanh(x) 0*tan(x) 0*x^0.5 "
    "0*(x+1.3)^-2 0*log(0*x^2) 0*cot(x+1.5) (x+1.5)/(x+1.5) sqrt(x)-sqrt(x) exp(0*log(x)) "
    "cosh(x)^(0*log(x)) sign(log(x))".split(),
)
def test_an_undefined_part_is_refused_even_if_it_cancels(part):
    with pytest.raises(wkb.WKBError, match="a part of it has a pole"):
        wkb.certify(f"1 + {part}", 1, (-2, -1))


@pytest.mark.parametrize("terms", [0, 1, 10])
def test_an_enclosure_covers_its_whole_box(terms, monkeypatch):
    monkeypatch.setattr(flint.ctx, "cap", terms + 3)
    error = Perturbation(parse("x")[0], flint.arb(1), steps=0)
    attained, bound = error.enclose(flint.arb(1), flint.arb(1.125), terms)
    assert 5 / (16 * 1.125**2) <= attained <= 5 / 16 <= bound


@pytest.mark.parametrize("centre", [0.1, 0.237, 0.41, 0.59, 0.73])
def test_a_maximum_between_the_midpoints(centre):
    assert_encloses(wkb.certify(f"1 + (x - {centre})^2", 1, UNIT), 0.5)


def test_threads_do_not_disturb_each_other():
    def prove(N):
        return wkb.certify("-cosh x", 0.1, UNIT, iterations=N)

    before, interval = (flint.ctx.prec, flint.ctx.cap), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(prove, [0, 4, 1, 3] * 2))
    finally:
        sys.setswitchinterval(interval)
    assert together == [prove(N) for N in (0, 4, 1, 3)] * 2
    assert (flint.ctx.prec, flint.ctx.cap) == before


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
        (2 + sp.I * x, "real elementary"),
        (2 + 1j, "real number"),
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
    monkeypatch.setattr("wkb.proof.bound.WORK", 50_000)
    with pytest.raises(wkb.WKBError, match="does not close near x = "):
        wkb.certify("2 + sin(1e6 x)", 0.1, UNIT)


def test_the_install_hint(monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    with pytest.raises(ImportError, match="^[^\n]*pip install python-flint$"):
        wkb.certify(1, 0.1, UNIT)


def test_a_maximum_at_an_end_is_attained():
    assert wkb.certify("x", 1, (1, 2)).lower == pytest.approx(5 / 16, rel=1e-14)
