"""`solve` against independent references, and its estimate against its true error."""

import json
import math
from pathlib import Path

import exact
import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special
from scipy.interpolate import CubicSpline

import wkb

CASES = json.loads((Path(__file__).parents[1] / "cases.json").read_text())
BREMER = json.loads((Path(__file__).parents[1] / "bremer.json").read_text())["rows"]


def run(case):
    Q = eval("lambda x: " + case["Q"], dict(vars(np)))
    conditions = {key: case[key] for key in ("initial", "x0") if key in case}
    if "boundary" in case:
        ends = case["boundary"]
        conditions["boundary"] = [wkb.Robin(*e) if isinstance(e, list) else e for e in ends]
    return wkb.solve(Q, case["eps"], case["interval"], **conditions)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_tabulated_cases(case):
    y, x = run(case), np.array(case["x"])
    expected = np.array(case["y_over_envelope"])[:, 0]
    sign = np.where(y(x) == 0, np.sign(expected), np.sign(y(x)))
    error = np.abs(sign * np.exp(y.log_abs(x) - case["log_envelope"]) - expected).max()
    assert error <= case["tol"]
    assert error <= 10 * y.error_estimate
    assert y.error_estimate <= 100 * case["tol"]


@pytest.mark.parametrize(("lam", "value", "stated"), BREMER)
def test_bremer(lam, value, stated):
    y = wkb.solve(lambda x: x**2 * np.cos(3 * x) - 1, 1 / lam, (-1, 1), initial=(0, lam))
    assert abs(y(1) - value) <= stated * abs(value) + 2 * lam * np.finfo(float).eps


def airy(eps, slope=1, intercept=0):
    return lambda x: slope * x + intercept, exact.linear(slope, intercept, eps)


def polyline(eps, cuts, lines):
    def Q(x):
        slope, intercept = np.array(lines, dtype=float)[np.searchsorted(cuts, x, "right")].T
        return slope * x + intercept

    return Q, exact.joined([exact.linear(*line, eps) for line in lines], cuts)


def power(eps, sign, p):
    return lambda x: sign * x**p, exact.power(sign, p, eps)


def even_power(eps, sign, p):
    """Q = sign * x^p, p even, by its entire series."""
    m, c = p + 2, sign / mp.mpf(eps) ** 2

    def solution(k):
        return lambda x: x**k * mp.hyp0f1(1 + mp.mpf(2 * k - 1) / m, c * x**m / m**2)

    return lambda x: sign * x**p, exact.from_functions(solution(0), solution(1))


def parabola(eps, level):
    c, a = mp.sqrt(2 / mp.mpf(eps)), -mp.mpf(level) / (2 * eps)
    pair = exact.from_functions(lambda x: mp.pcfu(a, c * x), lambda x: mp.pcfu(a, -c * x))
    return lambda x: x * x - level, pair


def bump(eps, width, height, centre=0.3217):
    """A Pöschl-Teller bump on Q = -1, solved by hypergeometric functions."""
    mu = 1j * mp.mpf(width) / eps
    nu = (mp.sqrt(1 - 4 * mp.mpf(height) * (mp.mpf(width) / eps) ** 2) - 1) / 2

    def wave(x):
        z = (x - mp.mpf(centre)) / width
        if z > -30:
            return mp.exp(mu * z) * mp.hyp2f1(-nu, nu + 1, 1 - mu, 1 / (1 + mp.exp(2 * z)))
        through = mp.gammaprod([1 - mu, -mu], [1 - mu + nu, -mu - nu])
        back = mp.gammaprod([1 - mu, mu], [-nu, nu + 1])
        return through * mp.exp(mu * z) + back * mp.exp(-mu * z)

    def Q(x):
        return height / np.cosh(np.clip((x - centre) / width, -300, 300)) ** 2 - 1

    return Q, exact.from_functions(lambda x: wave(x).real, lambda x: wave(x).imag)


def step(eps, width, centre=0.4142):
    """Q goes from -1 to -4 as a logistic curve."""
    a, b = (1j * k * mp.mpf(width) / eps for k in (1, 2))

    def wave(x):
        z = (x - mp.mpf(centre)) / width
        return mp.exp(a * z) * mp.hyp2f1(a + b, a - b, 1 + 2 * a, -mp.exp(z))

    def Q(x):
        return -2.5 - 1.5 * np.tanh((x - centre) / (2 * width))

    return Q, exact.from_functions(lambda x: wave(x).real, lambda x: wave(x).imag)


ENDS, START = {"boundary": (1, 2)}, {"initial": (1, 0)}
UNIT = (-1, 1)
# name: eps, (family, its arguments), interval, conditions, tolerance
OWN = {
    **{f"Airy, eps {e}": (e, (airy,), UNIT, ENDS, 1e-13 + 2e-14 / e) for e in (10, 1, 0.03, 1e-9)},
    "off-centre zero": (1e-7, (airy, -3, 0.9), UNIT, ENDS, 2e-7),
    "zero at an end": (1e-5, (airy,), (0, 1), ENDS, 1e-9),
    "growth to 10^290000": (1e-6, (airy,), UNIT, START, 1e-8),
    "backwards": (1e-3, (airy, -1), UNIT, {**START, "x0": 1}, 1e-11),
    "from inside, complex": (1e-2, (airy,), UNIT, {"initial": (1j, 100), "x0": -0.37}, 1e-12),
    "x0 next to an end": (1e-2, (airy,), UNIT, {**START, "x0": -1 + 2e-16}, 1e-12),
    "absorbing end": (1e-3, (airy,), (-2, 1), {"boundary": (wkb.Robin(1e3j, 1, 5), 0)}, 1e-10),
    "Neumann ends": (1e-2, (airy,), UNIT, {"boundary": (wkb.Neumann(1), wkb.Neumann(2))}, 1e-12),
    "SI units": (2e-19, (airy, 4e-11, -3e-19), (0, 1e-8), ENDS, 1e-12),
    "far from the origin": (1e-2, (airy, 1, -1e6), (1e6 - 1, 1e6 + 1), ENDS, 1e-6),
    "Q = 0": (1e-9, (airy, 0, 0), UNIT, ENDS, 1e-14),
    "double zero": (1e-5, (even_power, -1, 2), (-1, 1.3), START, 1e-9),
    "sixth-order zero": (1e-9, (even_power, -1, 6), (-0.7, 1), START, 1e-5),
    "well": (1e-2, (parabola, 0.2567), UNIT, ENDS, 1e-11),
    "sixteen decades": (0.1, (power, -1, -1.5), (1e-8, 1e8), START, 1e-10),
    "Coulomb": (1, (power, -1, -1), (1e-12, 1e4), ENDS, 1e-11),
    "weak over many decades": (10, (power, 1, -2.1), (1e-6, 1e6), ENDS, 1e-11),
    "root at an end": (1e-4, (power, -1, 0.5), (1e-300, 1), ENDS, 1e-10),
    "kink": (1e-6, (polyline, [1 / 3], [(1, -4 / 3), (-1, -2 / 3)]), UNIT, START, 1e-8),
    "V at zero": (1e-4, (polyline, [0.0], [(1, 0), (-1, 0)]), (-1, 1.1), START, 1e-10),
    "flat stretch": (
        1e-3,
        (polyline, [-0.3, 0.4], [(1, 0.3), (0, 0), (-1, 0.4)]),
        UNIT,
        ENDS,
        1e-9,
    ),
    "barrier": (0.01, (polyline, [0.1, 0.3], [(0, -1), (0, 2), (0, -1)]), UNIT, START, 1e-12),
    "jump at 0": (1e-7, (polyline, [0.0], [(0, -1), (0, -9)]), (-1, 1.37), START, 1e-7),
    "jump by an edge": (1e-3, (polyline, [0.5 + 1e-9], [(0, -1), (0, -4)]), UNIT, START, 1e-11),
    "thin wall": (0.01, (polyline, [0.3, 0.3011], [(0, -1), (0, 50), (0, -1)]), UNIT, START, 1e-12),
    "steep step": (0.01, (step, 1e-7), UNIT, START, 1e-12),
    "narrow bump": (0.01, (bump, 1e-4, 30), UNIT, START, 1e-12),
}


@pytest.mark.parametrize("name", OWN)
def test_closed_forms(name):
    eps, (family, *arguments), (a, b), conditions, tol = OWN[name]
    Q, pair = family(eps, *arguments)
    y = wkb.solve(Q, eps, (a, b), **conditions)
    fractions = np.array([0, 1e-9, 1e-5, 0.0137, 0.2318, 0.4142, 0.5003, 0.618, 0.77, 0.9311, 1])
    x = np.clip(a + (b - a) * fractions, a, b)
    overall, local = exact.errors(y, exact.fitted(pair, (a, b), **conditions), Q, x)
    assert local <= tol
    assert overall <= 10 * y.error_estimate
    assert y.error_estimate <= 100 * tol


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    c=st.lists(st.floats(-0.3, 0.3), min_size=3, max_size=3),
    frequency=st.integers(1, 12),
    exponent=st.floats(-9, 1),
    sign=st.sampled_from([-1, 1]),
    x0=st.floats(-1, 1),
)
def test_manufactured_solutions(c, frequency, exponent, sign, x0):
    """With P = sign f², the WKB formula on P is exact for Q = P + ε²Q₂[P]."""
    eps, w = 10**exponent, frequency

    def root(x, lib):
        f = 1 + c[0] * x + c[1] * lib.sin(w * x) + c[2] * x**2
        return (
            f,
            c[0] + c[1] * w * lib.cos(w * x) + 2 * c[2] * x,
            2 * c[2] - c[1] * w**2 * lib.sin(w * x),
        )

    def Q(x):
        f, slope, curvature = root(x, np)
        return sign * f**2 + eps**2 * (0.75 * (slope / f) ** 2 - curvature / (2 * f))

    def pair(x):
        f, slope, _ = root(x, mp)
        S = x + c[0] * x**2 / 2 - c[1] * mp.cos(w * x) / w + c[2] * x**3 / 3
        rates = [s * mp.sqrt(sign) / eps for s in (1, -1)]
        values = [mp.exp(rate * S) / mp.sqrt(f) for rate in rates]
        slopes = [v * (rate * f - slope / (2 * f)) for v, rate in zip(values, rates, strict=True)]
        return mp.matrix([values, slopes])

    conditions = {"boundary": (1, 2)} if sign > 0 else {"initial": (1, 0), "x0": x0}
    y = wkb.solve(Q, eps, UNIT, **conditions)
    x = np.r_[np.linspace(-1, 1, 17), -1 + min(eps, 1), 1 - min(eps, 1)]
    overall, local = exact.errors(y, exact.fitted(pair, UNIT, **conditions), Q, x)
    assert overall <= 10 * y.error_estimate
    assert max(local, y.error_estimate / 100) <= 1e-11 + 1e-13 / eps


def test_cancellation_inside_Q_at_a_double_zero():
    clean = wkb.solve(lambda x: -2 * np.sin(x / 2) ** 2, 1e-6, (-1, 1.2), **START)
    noisy = wkb.solve(lambda x: np.cos(x) - 1, 1e-6, (-1, 1.2), **START)
    assert abs(noisy(1.2) - clean(1.2)) <= 10 * noisy.error_estimate < 1e-5


def test_many_turning_points():
    def Q(x):
        return np.sin(25 * x) - 0.6

    x = np.linspace(-1, 1, 50)
    reference = exact.integrated(Q, 0.02, UNIT, **START)(x)
    y = wkb.solve(Q, 0.02, UNIT, **START)
    assert np.abs(y(x) - reference).max() < 1e-10 * np.abs(reference).max()


def test_unnamed_knots_of_a_table():
    knots = np.linspace(0, 1, 38)
    table = np.cos(7 * knots) - 2
    y = wkb.solve(lambda x: np.interp(x, knots, table), 1e-3, (0, 1), **START)
    slopes = np.diff(table) / np.diff(knots)
    lines = np.c_[slopes, table[:-1] - slopes * knots[:-1]]
    _, pair = polyline(1e-3, knots[1:-1], lines)
    assert y(1) == pytest.approx(float(exact.fitted(pair, (0, 1), **START)(1)[0]), abs=1e-11)


def test_ten_thousand_knots():
    knots = np.linspace(-1, 1, 10_000)
    y = wkb.solve(CubicSpline(knots, knots), 1e-4, UNIT, **ENDS)
    Q, pair = airy(1e-4)
    overall, local = exact.errors(y, exact.fitted(pair, UNIT, **ENDS), Q, np.linspace(-1, 1, 9))
    assert local < 1e-10
    assert overall <= 10 * y.error_estimate < 1e-8


def test_a_bump_between_the_probes_is_found_when_named():
    Q, pair = bump(0.01, 1e-8, 1e5)
    expected = float(exact.fitted(pair, UNIT, **START)(1)[0])
    named = wkb.solve(Q, 0.01, UNIT, **START, breakpoints=[0.3217])
    typed = wkb.solve("1e5 sech^2((x - 0.3217)/1e-8) - 1", 0.01, UNIT, **START)
    assert abs(expected - math.cos(200)) > 0.01
    assert [named(1), typed(1)] == pytest.approx([expected] * 2, abs=1e-8)


def calls(Q, eps):
    sizes = []
    wkb.solve(lambda x: sizes.append(x.size) or Q(x), eps, UNIT, **ENDS)
    return sum(sizes)


def test_work_hardly_depends_on_eps():
    assert calls(lambda x: -np.cosh(x), 1e-9) <= calls(lambda x: -np.cosh(x), 1e-3)
    assert calls(lambda x: x - 0.3, 1e-9) <= 3 * calls(lambda x: x - 0.3, 1e-3)


@pytest.mark.parametrize("tol", [1e-2, 1e-5, 1e-9])
def test_tol_is_met(tol):
    Q, pair = parabola(0.01, 0.2567)
    y = wkb.solve(Q, 0.01, UNIT, **ENDS, tol=tol)
    assert exact.errors(y, exact.fitted(pair, UNIT, **ENDS), Q, np.linspace(-1, 1, 13))[1] <= tol


def test_an_unmet_tol_warns():
    with pytest.warns(wkb.AccuracyWarning, match="tol = 1e-12 is not met.*phase") as record:
        wkb.solve(-1, 1e-9, UNIT, **START, tol=1e-12)
    assert record[0].filename == __file__


@pytest.mark.parametrize(
    ("Q", "eps", "conditions", "cause"),
    [
        (-1, 2 / (7 * math.pi), ENDS, "eigenvalue"),
        (-1, 2 / (7 * math.pi), {"boundary": (0, 0)}, "eigenvalue"),
        (-1, 2 / (8 * math.pi), {"boundary": (1, 1)}, "eigenvalue"),
        ("x^2 - 0.21", 0.01, ENDS, "eigenvalue"),
        (-1, 1e-15, START, "phase"),
        (1, 1 / 64, {"initial": (1, -64)}, "other end"),
        (1, 2**-20, {"initial": (1, -(2**20))}, "other end"),
    ],
)
def test_lost_digits_warn(Q, eps, conditions, cause):
    with pytest.warns(wkb.AccuracyWarning, match=cause):
        wkb.solve(Q, eps, (-1, 1) if Q != "x^2 - 0.21" else (-2, 2), **conditions)


@pytest.mark.parametrize("gap", [1e-4, 1e-7, 1e-10])
def test_the_estimate_follows_a_resonance(gap):
    eps = 2 / (7 * math.pi + gap)
    Q, pair = airy(eps, 0, -1)
    y = wkb.solve(-1, eps, UNIT, **ENDS)
    overall, _ = exact.errors(y, exact.fitted(pair, UNIT, **ENDS), Q, np.linspace(-1, 1, 41))
    assert overall <= y.error_estimate <= 1e-12 / gap


def test_an_exact_eigenvalue_is_refused():
    with pytest.raises(wkb.WKBError, match="eigenvalue"):
        wkb.solve(0, 1, UNIT, boundary=(wkb.Neumann(0), wkb.Neumann(1)))


@pytest.mark.parametrize("method", [wkb.solve, wkb.approximate])
@pytest.mark.parametrize(
    ("Q", "interval", "where"),
    [
        (lambda x: 4 + 1 / (x - 0.3) ** 2, UNIT, "0.3"),
        (lambda x: -1 / (x - 0.3) ** 2, UNIT, "0.3"),
        (lambda x: 1 / np.abs(x - 1 / 3), UNIT, "0.333333"),
        (lambda x: -1 / x, (0, 1), "0"),
        (lambda x: 1 / x**2, (-1, 1.3), "0"),
        (lambda x: 1 + np.tan(x) ** 2, (0, 2), "1.5708"),
        (lambda x: np.where(x > 0.5, np.nan, 1), UNIT, "0.5"),
        (lambda x: 1 + math.sqrt(x), UNIT, "0"),
    ],
)
def test_poles_and_nans_are_refused_with_the_place(method, Q, interval, where):
    with pytest.raises(wkb.WKBError, match=f"(pole|NaN|failed).* x = {where}|x = {where}.*pole"):
        method(Q, 0.01, interval, **ENDS)


def noisy(level):
    rng = np.random.default_rng(1)
    return lambda x: -1 + level * rng.standard_normal(x.shape)


@pytest.mark.parametrize("method", [wkb.solve, wkb.approximate])
def test_noise_is_refused_or_warned_of(method):
    with pytest.raises(wkb.WKBError, match="noisy.*near x = "):
        method(noisy(1e-3), 0.01, UNIT, **START)
    with pytest.warns(wkb.AccuracyWarning, match="noisy.* near x = "):
        y = method(noisy(3e-12), 0.01, UNIT, **START)
    assert abs(y(1) - math.cos(200)) <= y.error_estimate < 1e-6


def test_noise_below_tol_is_accepted():
    y = wkb.solve(noisy(1e-10), 0.01, UNIT, **START, tol=1e-4)
    assert abs(y(1) - math.cos(200)) <= y.error_estimate <= 1e-4


def test_single_precision_Q_with_a_tol():
    def Q(x):
        return -2 - np.sin(3 * x)

    y = wkb.solve(lambda x: Q(x).astype("f4"), 0.02, (0, 1), **START, tol=3e-5)
    assert y(1) == pytest.approx(exact.integrated(Q, 0.02, (0, 1), **START)(1), abs=3e-5)


@pytest.mark.parametrize(
    ("typed", "stable", "interval"),
    [
        ("-1 - (1 - exp(-x))/x", lambda x: -1 - special.exprel(-x), (0, 5)),
        ("-1 - sin(x)/x", lambda x: -1 - np.sinc(x / np.pi), (-3, 3)),
    ],
)
def test_removable_singularities(typed, stable, interval):
    expected = exact.integrated(stable, 0.05, interval, **START)(3)
    assert wkb.solve(typed, 0.05, interval, **START)(3) == pytest.approx(expected, abs=1e-10)
    if "sin" in typed:
        y = wkb.approximate(typed, 0.05, interval, **START, breakpoints=[0])
        assert y(3) == pytest.approx(expected, abs=0.02)


def test_conditions_of_any_size():
    assert wkb.solve(0, 1, (0, 1), initial=(1e-300, 1e300))(1) == pytest.approx(1e300)
    tiny = wkb.Robin(1e-200, 1e-200, 4e-200)
    assert wkb.solve(0, 1, (0, 1), boundary=(0, tiny))(1) == pytest.approx(2)


def test_Q_is_resolved_even_where_it_cannot_move_y():
    assert wkb.solve("sin(300x)", 1e12, UNIT, **START).backward_error < 1e-11


def test_initial_values_a_hair_inside_the_interval():
    y = wkb.solve(-1, 1, UNIT, initial=(0, 1), x0=1e-310)
    assert y(1) == pytest.approx(np.sin(1), rel=1e-14)
