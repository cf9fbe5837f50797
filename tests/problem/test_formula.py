"""Typed formulas: what is read, and what is refused."""

import cmath
import math
import re

import numpy as np
import pytest
import sympy as sp

import wkb
from wkb.problem.formula import parse

UNIT = (-1, 1)
X = 0.7
r = sp.Symbol("r")


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "1+x^2": 1 + X**2,
        "1 + x²": 1 + X**2,
        "x⁻¹²": X**-12,
        "2x": 2 * X,
        "2|x - 1||x|": 2 * (1 - X) * X,
        "||x - 3| - 5|": 5 - (3 - X),
        "e^x": math.exp(X),
        "e^-x^2": math.exp(-(X**2)),
        "2e^x + 2e-1": 2 * math.exp(X) + 0.2,
        "cosh x": math.cosh(X),
        "cosh x + 1": math.cosh(X) + 1,
        "sin 2x cos x": math.sin(2 * X) * math.cos(X),
        "sin x^2": math.sin(X**2),
        "sin(x)^2": math.sin(X) ** 2,
        "sech² x": math.cosh(X) ** -2,
        "sin^2(3x)": math.sin(3 * X) ** 2,
        "ln(x)": math.log(X),
        "2πx": 2 * math.pi * X,
        "\N{MINUS SIGN}(1 + t**8)": -(1 + X**8),
        "-r^2": -(X**2),
        "2^3^2": 512,
        "1/2 x^2": X**2 / 2,
        "x^2(1 - x)": X**2 * (1 - X),
        "√x · arctan(x)": math.sqrt(X) * math.atan(X),
        "(1 + 0.02i)x": (1 + 0.02j) * X,
        "-(1 + 0.1i)^2": -0.99 - 0.2j,
        "exp(i x)": cmath.exp(1j * X),
        "e^(-2ix)": cmath.exp(-2j * X),
        "e^(iπt)": cmath.exp(1j * math.pi * X),
        "cos x + isin x": cmath.exp(1j * X),
        "2j": 2j,
        "1e-3j + ix": 0.701j,
        "x²i + x^2 j": 0.98j,
        "sqrt(-x + 0i)": 1j * math.sqrt(X),
        "|3 + 4i|": 5,
        "2 - 10^4 exp(-2t)": 2 - 1e4 * math.exp(-2 * X),
        "2/r^2 - 2/r + 0.3": 2 / X**2 - 2 / X + 0.3,
        "(1 - e^(-x))^2": (1 - math.exp(-X)) ** 2,
        "1 - x^2 cos 3x": 1 - X**2 * math.cos(3 * X),
        "\N{MINUS SIGN}100 cos 2x + 2500 sin² 2x": 2500 * math.sin(1.4) ** 2 - 100 * math.cos(1.4),
        "sin x*cos x": math.sin(X) * math.cos(X),
        "sin 2x/cos x": math.sin(2 * X) / math.cos(X),
        "cos 2 pi x*e^-x": math.cos(2 * math.pi * X) * math.exp(-X),
        "exp -x sin x": math.exp(-X) * math.sin(X),
        "sin x/x^2": math.sin(X) / X**2,
        "sin x/(1 + cos x)": math.tan(X / 2),
        "ln x/ln 10": math.log10(X),
        "sin x cos 1": math.sin(X) * math.cos(1),
        "sqrt 2*x": math.sqrt(2) * X,
        "sqrt 2x": math.sqrt(2 * X),
        "√3/2 + √2 sin x": math.sqrt(3) / 2 + math.sqrt(2) * math.sin(X),
        "(sin 2)*x + sin(2)x": 2 * math.sin(2) * X,
        "|sin x|/2": math.sin(X) / 2,
        "8/4/2 - 1 - 1": -1,
        "+".join("x" * 450): 450 * X,
    }.items(),
    ids=lambda value: str(value)[:20],
)
def test_formulas(text, value):
    formula, _ = parse(text)
    assert formula.evaluate(X) == pytest.approx(value, rel=1e-13)
    assert complex(formula.to_sympy(r).subs(r, X)) == pytest.approx(value, rel=1e-13)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os').getcwd()", "'__import__' is unknown"),
        ("x.real", "'real' is unknown"),
        ("k x", "'k' is unknown"),
        ("x - E", "'E' is unknown"),
        ("ω x", "'ω' is unknown"),
        ("x + t", "'t' is a second variable"),
        ("9^9^9^9", "too large"),
        ("1e999999999", "too large"),
        ("1e-999999999", "too small"),
        ("1/0", "undefined"),
        ("(-1)^0.5", "not real"),
        ("x+" * 600 + "x", "length"),
        ("(" * 100 + "x" + ")" * 100, "depth"),
        ("-" * 100 + "x", "depth"),
        ("", "ends too soon"),
        ("(1 + x", "ends too soon"),
        ("1 + x)", "out of place"),
        ("x; x", "out of place"),
        ("2 3", "out of place"),
        ("1/2x", "ambiguous"),
        ("e^2x", "ambiguous"),
        ("e^ix", "ambiguous"),
        ("e^-i(x + 1)", "ambiguous"),
        ("e^2ix", "ambiguous"),
        ("e^πi", "ambiguous"),
        ("1/2i", "ambiguous"),
        ("xi", "'xi' is unknown"),
        ("sin^-1 x", r"positive whole power.* asin\(x\) for the inverse"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_formulas(text, message):
    with pytest.raises(wkb.WKBError, match=message):
        wkb.solve(text, 0.1, UNIT, initial=(1, 0))


@pytest.mark.parametrize(
    ("text", "whole", "part"),
    [
        ("sin 2*x", "sin(2*x)", "sin(2)*x"),
        ("1 + sin 2 * pi * x * cos(x)", "sin(2 * pi * x)", "sin(2) * pi * x"),
        ("sin pi*x", "sin(pi*x)", "sin(pi)*x"),
        ("cos pi(x-1)", "cos(pi(x-1))", "cos(pi)(x-1)"),
        ("sin 2(x+1)", "sin(2(x+1))", "sin(2)(x+1)"),
        ("cos 2 (x+1)", "cos(2 (x+1))", "cos(2) (x+1)"),
        ("sin x(1 + cos x)", "sin(x(1 + cos x))", "sin(x)(1 + cos x)"),
        ("exp -x/2", "exp(-x/2)", "exp(-x)/2"),
        ("exp -(x-1)^2/2", "exp(-(x-1)^2/2)", "exp(-(x-1)^2)/2"),
        ("sech^2 x/2", "sech^2(x/2)", "sech^2(x)/2"),
        ("sin 2x*x", "sin(2x*x)", "sin(2x)*x"),
        ("exp -x*x", "exp(-x*x)", "exp(-x)*x"),
        ("exp -1/x", "exp(-1/x)", "exp(-1)/x"),
        ("exp -2|x|", "exp(-2|x|)", "exp(-2)|x|"),
        ("exp -2 cos x", "exp(-2 cos x)", "exp(-2) cos x"),
        ("exp -x*ln 2", "exp(-x*ln 2)", "exp(-x)*ln 2"),
        ("erf x/√2", "erf(x/√2)", "erf(x)/√2"),
        ("ln x/(1-x)", "ln(x/(1-x))", "ln(x)/(1-x)"),
        ("cos 2x e^-x", "cos(2x e^-x)", "cos(2x) e^-x"),
        ("cos x + sin x i", "sin(x i)", "sin(x) i"),
        ("√2 x", "√(2 x)", "√(2) x"),
        ("sqrt 2 (x+1)", "sqrt(2 (x+1))", "sqrt(2) (x+1)"),
        ("sqrt x*(1-x)", "sqrt(x*(1-x))", "sqrt(x)*(1-x)"),
        ("sqrt 1-x^2", "sqrt(1-x^2)", "sqrt(1)-x^2"),
        ("sqrt 1/x", "sqrt(1/x)", "sqrt(1)/x"),
        ("ln 1+x", "ln(1+x)", "ln(1)+x"),
        ("exp sqrt 2 x", "sqrt(2 x)", "sqrt(2) x"),
        ("exp sqrt 2*x", "exp(sqrt 2*x)", "exp(sqrt 2)*x"),
    ],
)
def test_an_argument_that_may_go_on_is_refused_with_both_readings(text, whole, part):
    with pytest.raises(wkb.WKBError) as refusal:
        parse(text)
    assert f"Write {whole} or {part}." in str(refusal.value)
    assert parse(whole)[0].evaluate(X) != pytest.approx(parse(part)[0].evaluate(X))


@pytest.mark.parametrize(
    "text",
    ["10 - 10*(abs(x)<1)", "x ≥ 0", "(x == 0)", "1 if x else 0", "np.where(x, 1, 0)", "x ? 1 : 0",
     "Heaviside(x)", "H(x - 1)", "θ(x)", "max(x, 0)"],
)  # fmt: skip
def test_a_step_is_pointed_to_sign(text):
    with pytest.raises(wkb.WKBError, match=r"sign\(x - 1\).*Python function"):
        parse(text)


def test_the_steps_that_are_advised():
    with pytest.raises(wkb.WKBError) as refusal:
        parse("x < 1")
    step, box = re.search(r"1 as (.*), and .* as (.*?)\. ", str(refusal.value)).groups()
    x = np.array([-2, 0, 2])
    assert parse(step)[0].evaluate(x).tolist() == [0, 0, 1]
    assert parse(box)[0].evaluate(x).tolist() == [0, 1, 0]


def test_parameters():
    k, E, ell, V0, omega = sp.symbols("k E l V0 omega")
    formula, _ = parse("l(l + 1)/r^2 + V0 sin k r - omega^2 r - E", parameters=True)
    assert formula.to_sympy(r) == ell * (ell + 1) / r**2 + V0 * sp.sin(k * r) - omega**2 * r - E


@pytest.mark.parametrize(
    ("text", "message"),
    [("kx", "Write k x"), ("sinx", "unknown"), ("V(x)", "not a known function"), ("e^2k", "ambig")],
)
def test_what_is_not_a_parameter(text, message):
    with pytest.raises(wkb.WKBError, match=message):
        parse(text, parameters=True)


def test_a_real_formula_stays_real():
    with np.errstate(invalid="ignore"):
        values = parse("sqrt(x)")[0].evaluate(np.array([-1.0, 4.0]))
    assert values.dtype == float and np.isnan(values[0]) and values[1] == 2


def test_landmarks_are_real():
    _, landmarks = parse("1/(i(x - 0.25) + 1e-9) + 1/(x - 3 + 1e-9i)")
    assert set(landmarks) == {0, 0.25, 3}
    assert all(type(landmark) is float for landmark in landmarks)
