"""Textbook potentials, against textbook formulas and against quadrature."""

import math

import mpmath as mp
import pytest
import sympy as sp

import wkb
from wkb import symbolic as S
from wkb.symbolic import eps, x

VALUES = {"varepsilon": 0.5, "E": 0.6, "F": -1.2, "k": 1.1, "n": 3, "a": 0.8}
E = sp.Symbol("E")


def value(expression, point):
    numbers = {s: VALUES.get(s.name, point) for s in expression.free_symbols}
    return complex(expression.subs(numbers).n(10))


@pytest.mark.parametrize(
    ("text", "order", "x0", "exponent"),
    [
        ("x", 2, 0, 2 * x * sp.sqrt(x) / (3 * eps) + 5 * eps / (48 * x * sp.sqrt(x))),
        ("x", 2, sp.oo, 2 * x * sp.sqrt(x) / (3 * eps) + 5 * eps / (48 * x * sp.sqrt(x))),
        ("1/x^4", 1, 0, -1 / (eps * x)),
        ("1/x^4", 2, math.inf, -1 / (eps * x)),
        ("1/x^2", 1, 1, sp.sign(x) * sp.log(x) / eps),
        ("x^2", 1, 0, x * abs(x) / (2 * eps)),
        ("(2 + sin x)^2", 1, 0, (2 * x - sp.cos(x) + 1) / eps),
        ("e^x", 1, -sp.oo, 2 * sp.exp(x / 2) / eps),
        ("E - x^2", 1, 0, (x * sp.sqrt(E - x**2) + E * sp.asin(x / sp.sqrt(E))) / (2 * eps)),
    ],
    ids=lambda part: str(part)[:10],
)
def test_textbook_formulas(text, order, x0, exponent):
    y, Q = S.standard_solution(text, order, x0=x0), S.iterate(text, 0)
    assert not y.has(sp.Integral)
    for point in (-0.7, 0.6):
        assert value(y, point) == pytest.approx(value(sp.exp(exponent) / sp.root(Q, 4), point))


@pytest.mark.parametrize(
    ("text", "Q", "x0"),
    [
        ("(1 + x^2)^2", lambda s: (1 + s**2) ** 2, 0),
        ("(x + pi)^4", lambda s: (s + mp.pi) ** 4, 0),
        ("x^2 - E", lambda s: s**2 - 0.6, 2),
        ("F x - E", lambda s: -1.2 * s - 0.6, -2),
        ("-e^(2k x)", lambda s: -mp.exp(2.2 * s), "a"),
        ("x^n", lambda s: s**3, 1),
        ("-1/r", lambda s: -1 / s, 1),
        ("1 - 2/r", lambda s: 1 - 2 / s, 3),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_second_order_on_both_sides(text, Q, x0):
    def exponent_slope(s):  # S₀'/ε + εS₂', where S₂' = -Q₂/2√Q
        q, slope, curvature = mp.diffs(Q, s, 2)
        return 2 * mp.sqrt(q) - (5 * (slope / (4 * q)) ** 2 - curvature / (4 * q)) / 4 / mp.sqrt(q)

    y, start = S.standard_solution(text, 2, x0=x0), VALUES.get(x0, x0)
    assert y.has(sp.Integral) == (text == "1 - 2/r")
    for point in (start - 0.4, start + 0.4):
        exponent = mp.quad(exponent_slope, [start, point], method="gauss-legendre")
        assert value(y, point) == pytest.approx(mp.exp(exponent) / abs(Q(point)) ** 0.25)


def test_a_phase_across_a_double_zero():
    y = S.physical_optics("x^2 + x^4", 1)[0]
    phase = -2 * (2**1.5 - 1) / 3  # from 1 to -1
    assert not y.has(sp.Integral)
    assert value(y, -1) == pytest.approx(math.exp(2 * phase) / 2**0.25)


@pytest.mark.parametrize(
    ("text", "residual"),
    [
        ("x^2", 3 / (4 * x**2)),
        ("(x^2 - 1)^2", (2 * x**2 + 1) / ((x - 1) * (x + 1)) ** 2),
        ("1/x^2", -1 / (4 * x**2)),
        ("1/x^4", 0),
    ],
)
def test_a_modulus_leaves_no_trace_in_the_residual(text, residual):
    assert S.relative_residual(S.physical_optics(text)[0], text) == eps**2 * residual


@pytest.mark.parametrize(("text", "x0"), [("sin x", 0), ("2 + sin x", sp.oo)])
def test_a_divergent_integral_with_no_closed_form(text, x0, monkeypatch):
    monkeypatch.setattr("wkb.symbolic.effort.BUDGET", 200_000)
    with pytest.raises(wkb.WKBError, match=f"diverges at x0 = {x0}"):
        S.standard_solution(text, 2, x0=x0)


@pytest.mark.parametrize(
    ("a", "area"),
    [("1 + |x - 10|", 120), ("|x - 10|", 100), (sp.Piecewise((1, x < 10), (4, True)), 50)],
    ids=["raised kink", "kink", "step"],
)
def test_an_integral_is_right_beyond_a_distant_kink(a, area):
    factor = sp.lambdify(x, S.sturm(a, 0).factor, "mpmath")
    assert 2 * mp.log(factor(20)) == pytest.approx(area, rel=0.01)


def test_si_units():
    assert S.q2("1 + exp(x/1e-10)").subs(x, 0) == -sp.Rational(3, 64) * 10**20
    y = S.physical_optics("exp(x/1e-10)")[0].subs({x: 2e-10, eps: 1e-10})
    assert float(y) == pytest.approx(math.exp(2 * (math.e - 1) - 0.5))


@pytest.mark.parametrize(
    ("text", "Q", "x0", "zero", "sign"),
    [
        ("x", lambda s: s, 0, 0, 1),
        ("x", lambda s: s, 0, 0, -1),
        ("-x", lambda s: -s, 0, 0, 1),
        ("F x - E", lambda s: -1.2 * s - 0.6, "E/F", -0.5, 1),
        ("x^2 - E", lambda s: s**2 - 0.6, "sqrt(E)", 0.6**0.5, -1),
        ("2 - x^2", lambda s: 2 - s**2, 2**0.5, 2**0.5, 1),
        ("sin x", mp.sin, sp.pi, mp.pi, -1),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_langer_on_both_sides(text, Q, x0, zero, sign):
    pair = S.langer_pair(text, x0, sign)
    for point in (float(zero) - 1, float(zero) + 1):
        action = mp.quad(lambda s: abs(Q(s)) ** 0.5, [zero, point])
        zeta = mp.sign(Q(point)) * abs(1.5 * action) ** (2 / 3)
        for y, airy in zip(pair, (mp.airyai, mp.airybi), strict=True):
            expected = (zeta / Q(point)) ** 0.25 * airy(zeta / 0.5 ** (2 / 3))
            assert value(y, point) == pytest.approx(expected)


def test_langer_is_exact_for_a_line():
    assert S.langer_pair("x") == (sp.airyai(x / sp.cbrt(eps**2)), sp.airybi(x / sp.cbrt(eps**2)))


@pytest.mark.parametrize("function", [S.langer_pair, S.langer_residual])
@pytest.mark.parametrize(
    ("text", "x0", "message"),
    [
        ("1e-19(x/1e-10 - 1)", 2e-10, "turning point as x0"),
        ("1e-19(x/1e-10 - 1)", 0, "turning point as x0"),
        ("x^2 - E", 0, "turning point as x0"),
        ("1/x", 0, "turning point as x0"),
        ("1/x", sp.oo, "no turning point"),
        ("3", 0, "no turning point"),
    ],
)
def test_langer_needs_a_zero(function, text, x0, message):
    with pytest.raises(wkb.WKBError, match=message):
        function(text, x0)


def test_langers_residual_shows_a_double_zero():
    assert sp.simplify(S.langer_residual("x^2").subs(x, 2) - 7 * eps**2 / 144) == 0  # 3/4 - 5/9


def test_a_rounded_turning_point_in_large_units():
    y = S.langer_pair("1e20(x^2 - 2)", 2**0.5)[0].subs({eps: 1e10, x: 2})
    unscaled = S.langer_pair("x^2 - 2", sp.sqrt(2))[0].subs({eps: 1, x: 2})
    assert complex(y) == pytest.approx(complex(unscaled) / 1e20 ** (1 / 6))


def test_a_modulus_that_does_not_change_the_sign_is_not_taken_out():
    factor = sp.lambdify(x, S.sturm("1 + |x + 10|", 0).factor, "mpmath")
    assert 2 * mp.log(factor(-20)) == pytest.approx(-120, rel=0.01)


@pytest.mark.parametrize(
    ("text", "Q", "x0"),
    [
        ("E - x^2", lambda s: 0.6 - s**2, 0),
        ("exp(k x) + 1", lambda s: mp.exp(1.1 * s) + 1, 0),
        ("3 - x^2", lambda s: 3 - s**2, 3**0.5),
    ],
    ids=["a parameter under the root", "k may be 0", "a rounded turning point"],
)
def test_phases_that_need_help_to_a_closed_form(text, Q, x0):
    y = S.physical_optics(text, x0)[0]
    assert not y.has(sp.Integral) and (x0 or not y.has(sp.I))
    phase = mp.quad(lambda s: mp.sqrt(Q(s)), [x0, 0.5])
    assert value(y, 0.5) == pytest.approx(mp.exp(2 * phase) / Q(0.5) ** 0.25)


def test_a_steep_power_is_kept_from_sympys_integrators(monkeypatch):
    tried = []
    monkeypatch.setattr(sp, "integrate", lambda *arguments, **_: tried.append(arguments))
    assert S.physical_optics("1 + exp(x/1e-4)")[0].has(sp.Integral) and not tried


def test_factoring_that_lengthens_is_left_out():
    assert sp.count_ops(S.langer_residual("x^2 - 1", 1)) < 60


@pytest.mark.parametrize("side", [1, -1])
def test_the_phase_of_bessels_equation(side):
    y, _ = S.physical_optics("-(1 - 25/x^2)", 5 * side)
    assert not y.has(sp.Integral)
    phase = side * (12 - 5 * sp.acos(sp.Rational(5, 13)))  # √(x² - 25) - 5 arccos(5/x)
    wave = (y * sp.root(25 / x**2 - 1, 4)).subs({x: 13 * side, eps: 1})
    assert complex(wave) == pytest.approx(complex(sp.exp(sp.I * phase)))


@pytest.mark.parametrize(("typed", "x0"), [("oo", sp.oo), ("inf", sp.oo), (" -∞", -sp.oo)])
def test_a_typed_infinity(typed, x0):
    y, _ = S.physical_optics("1/x^4", typed)
    assert float(y.subs({x: 2 * sp.sign(x0), eps: 1})) == pytest.approx(
        2 * float(sp.exp(-sp.sign(x0) / 2))
    )
