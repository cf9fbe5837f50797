"""ε²(y″ + p y′) = Qy, against closed forms."""

import math

import exact
import mpmath as mp
import numpy as np
import pytest
import random_problems
import sympy
from checks import Case, assert_close, assert_diagnostics, assert_flat_work, assert_solves
from scipy import integrate
from scipy.interpolate import CubicSpline, make_interp_spline

import wkb
from wkb.mesh.ends.truncation import open_ends, truncate
from wkb.problem.pose import pose

UNIT = (0, 1)
POINTS = [0.013, 0.31, 0.5, 0.87]


def constant(Q, eps, p, points=POINTS, **conditions):
    truth = exact.fitted(exact.constant(Q, eps, p), UNIT, **conditions)
    return Case(Q, eps, UNIT, {"damping": p, **conditions}, truth, points)


def left_layer(width):
    return constant(0, 1, 1 / width, [width / 10, width, 5 * width, 0.5], boundary=(0, 1))


def right_layer(width):
    return constant(0, 1, -1 / width, [0.5, 1 - 5 * width, 1 - width], boundary=(1, 2))


def interior_layer(width):
    options = {"damping": lambda x: 2 * x / width**2, "boundary": (-1, 1)}
    truth = exact.unit_at(1, lambda x: mp.erf(x / width))
    return Case(0, 1, (-1, 1), options, truth, [-0.5, -width, width / 3, 2 * width, 0.9])


def inflation(Q, p, mode):
    """A mode that is a function of s = 100 exp(-t), over 60 e-folds."""
    truth = exact.with_slope(lambda t: mode(100 * mp.exp(-t)))
    options = {"damping": p, "initial": tuple(map(complex, truth(0)))}
    return Case(Q, 1, (0, 60), options, truth, [0.5, 3, 4.6, 10, 30, 60])


def bessel(eps):
    options = {"damping": "1/x", "boundary": (1, float(mp.j0(10 / eps) / mp.j0(1 / eps)))}
    return Case(
        -1, eps, (1, 10), options, exact.unit_at(1, lambda x: mp.j0(x / eps)), [1.3, 4, 9.1]
    )


def jump(before, after, **conditions):
    pair = exact.joined([exact.constant(-1, 0.02, p) for p in (before, after)], [0.4])
    options = {"damping": lambda x: before if x < 0.4 else after, **conditions}
    return Case(-1, 0.02, UNIT, options, exact.fitted(pair, UNIT, **conditions), POINTS)


def turning_point(eps, p):
    pair = exact.damped(exact.linear(1, (mp.mpf(eps) * p / 2) ** 2, eps), p)
    truth = exact.fitted(pair, (-1, 1), boundary=(1, 0))
    return Case("x", eps, (-1, 1), {"damping": p, "boundary": (1, 0)}, truth, [-0.7, -0.2, 0, 0.3])


CASES = {
    "a layer with reaction": constant(-1e4, 1, 1e4, [1e-5, 1e-4, 0.5], boundary=(0, 1)),
    **{f"left layer, {width:g}": left_layer(width) for width in (1e-2, 1e-4, 1e-6)},
    **{f"right layer, {width:g}": right_layer(width) for width in (1e-2, 1e-6)},
    **{f"interior layer, {width:g}": interior_layer(width) for width in (0.1, 1e-3)},
    "underdamped": constant(-1, 1e-3, 20, initial=(1, 0)),
    "critically damped": constant(-1, 1 / 64, 128, initial=(1, 0)),
    "overdamped": constant(-1, 0.01, 1e4, initial=(1, 0)),
    "negative damping": constant(-1, 0.01, -30, initial=(0, 1)),
    "from inside": constant(-1, 0.01, 8, initial=(1, 50), x0=0.6),
    "Neumann and Robin": constant(1, 0.1, 7, boundary=(wkb.Neumann(2), wkb.Robin(1, 0.3, 1))),
    "a mode that grows": inflation("2 - 10^4 exp(-2t)", 1, lambda s: mp.expj(s) * (1 + 1j / s)),
    "a mode that freezes": inflation("-10^4 exp(-2t)", 3, lambda s: mp.expj(s) * (1 - 1j * s)),
    "Bessel, long waves": bessel(0.5),
    "Bessel, short waves": bessel(2**-10),
    "a jump": jump(0, 30, initial=(1, 0)),
    "a jump to overdamping": jump(-3, 400, initial=(1, 0)),
    "a jump between conditions": jump(5, -2, boundary=(1, wkb.Neumann(3))),
    "a turning point": turning_point(2e-3, 10),
}


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_closed_forms(case):
    assert_solves(case.solve(), case)


def test_the_layer_with_reaction():
    y = CASES["a layer with reaction"].solve()
    assert_close(y(0.5), 1.64880372531676)
    assert isinstance(y(0.5), float)
    assert isinstance(y.green(0.2, 0.5), float)


KNOTS = np.linspace(0, 1, 9)


@pytest.mark.parametrize(
    "p",
    [
        "8x",
        8 * sympy.Symbol("z"),
        lambda x: 8 * x,
        lambda x: 8 * math.fabs(x),
        np.vectorize(lambda x: max(0, 8 * x)),
        CubicSpline(KNOTS, 8 * KNOTS),
    ],
    ids=["formula", "SymPy", "function", "scalar", "np.vectorize", "spline"],
)
def test_p_takes_any_form_that_Q_may(p):
    truth = exact.unit_at(1, lambda x: mp.erf(2 * x))
    case = Case(0, 1, UNIT, {"damping": p, "boundary": (0, 1)}, truth, POINTS)
    assert_solves(case.solve(), case)


def spike(x):
    return 1e6 * np.exp(-(((x - 0.37) / 1e-6) ** 2))


TABLE = np.linspace(0, 1, 3000)
POLYLINE = make_interp_spline(TABLE, 3 + np.sin(40 * TABLE), k=1)


@pytest.mark.parametrize(
    ("given", "p", "features", "breakpoints"),
    [
        (POLYLINE, POLYLINE, [(knot, np.inf) for knot in TABLE], ()),
        (spike, spike, [(0.37, 1e-6)], [0.37]),
        ("10^6 exp(-((x - 0.37)/1e-6)^2)", spike, [(0.37, 1e-6)], ()),
    ],
    ids=["a long table", "a named spike", "a typed spike"],
)
def test_the_features_of_p_are_found(given, p, features, breakpoints):
    y = wkb.solve("-1 - x", 0.02, UNIT, initial=(1, 0), damping=given, breakpoints=breakpoints)
    options = {"initial": (1, 0), "damping": p}
    problem = random_problems.Problem(lambda x: -1 - x, 0.02, UNIT, options, features)
    error, doubt, _ = random_problems.errors(y, problem)
    assert error <= min(10 * y.error_estimate + doubt, 1e-9)


@pytest.mark.parametrize("p", [1e4, -1e4])
def test_beyond_the_range_of_doubles(p):
    y = wkb.solve(-1, 1e-5, UNIT, initial=(1, 0), damping=p)
    value, slope = exact.fitted(exact.constant(-1, 1e-5, p), UNIT, initial=(1, 0))(1)
    assert_close(y.log_abs(1), float(mp.log(abs(value))), 0, 1e-8)
    assert_close(y.log_derivative(1), complex(slope / value), 1e-7)


@pytest.mark.parametrize(("Q", "eps", "p"), [(1, 0.2, 6), (-1, 0.1, 3), (-1, 0.2, -20)])
def test_diagnostics(Q, eps, p):
    """G is not symmetric: it solves ε²(G″ + pG′) - QG = δ(x - ξ) in x."""
    case, pair = constant(Q, eps, p, boundary=(1, 2)), exact.constant(Q, eps, p)
    left, right = (exact.fitted(pair, UNIT, initial=(0, 1), x0=end) for end in UNIT)
    assert_diagnostics(case.solve(), case.truth, left, right, UNIT)


def test_green_with_initial_values():
    y = wkb.solve(-1, 0.1, UNIT, initial=(1, 0), damping=3)
    kicked = exact.fitted(exact.constant(-1, 0.1, 3), UNIT, initial=(0, 100), x0=0.3)
    assert_close(y.green([0.1, 0.8], 0.3), [0, complex(kicked(0.8)[0])])


def test_the_residual_includes_the_damping():
    y = wkb.solve("-2 - sin(5x)", 0.02, UNIT, initial=(1, 0), damping="3 + x", tol=1e-4)
    x, h = np.linspace(0.1, 0.9, 17) + 1e-3 * np.pi, 1e-6
    curvature = (y.derivative(x + h) - y.derivative(x - h)) / (2 * h)
    residual = 0.02**2 * (curvature + (3 + x) * y.derivative(x)) + (2 + np.sin(5 * x)) * y(x)
    assert_close(y.residual(x), residual, 0, 1e-8)


@pytest.mark.parametrize(
    "solve_with",
    [
        lambda f, eps: wkb.solve(lambda x: -f(x), eps, UNIT, initial=(1, 0), damping="1 + x"),
        lambda f, eps: wkb.solve("x - 1/2", eps, UNIT, boundary=(1, 0), damping=f),
        lambda f, eps: wkb.solve(1, 1, UNIT, boundary=(0, 1), damping=lambda x: f(x) / eps),
    ],
    ids=["waves", "a turning point", "a layer"],
)
def test_work_is_flat_in_eps(solve_with):
    assert_flat_work(np.cosh, solve_with)


@pytest.mark.parametrize(
    ("p", "cause"),
    [
        ("1/(x - 1/2)", "pole|singular|infinite"),
        (np.nan, "NaN|finite"),
        ([1, 2, 3], "function|formula"),
    ],
)
def test_a_bad_p_is_refused_by_name(p, cause):
    with pytest.raises(wkb.WKBError, match=cause) as refusal:
        wkb.solve(-1, 0.1, UNIT, initial=(1, 0), damping=p)
    assert refusal.match(r"[Dd]amping|\bp\b")


def test_the_estimate_allows_for_rounding_in_p():
    """At 1e5 radians, physical optics on v = exp(½∫p) y is good to about 1e-8."""

    def p(x):
        return 2000 * (1 + np.sin(3 * x))

    def k(x):
        return np.sqrt(1e10 - p(x) ** 2 / 4 - 3000 * np.cos(3 * x))

    def single(x):
        return p(x).astype(np.float32)

    y = wkb.solve(-1, 1e-5, UNIT, initial=(1, -1000), damping=single)
    x = 1e-3
    decay = 1000 * (x + (1 - np.cos(3 * x)) / 3)
    truth = np.exp(-decay) * np.sqrt(k(0) / k(x)) * np.cos(integrate.quad(k, 0, x)[0])
    assert abs(y(x) - truth) <= 10 * y.error_estimate < 1e-3
    # Half a rounding of p, all along the thousandth of the interval in which y dies away.
    assert y.error_estimate > 6e-5 / 2 * 1e-3


@pytest.mark.parametrize(("noisy", "name"), [(0, "V"), (1, "the weight"), (2, "the damping")])
def test_the_noisy_coefficient_is_the_one_that_is_blamed(noisy, name):
    parts = [lambda x: 1 + np.sin(x) / 2] * 3
    parts[noisy] = lambda x: (1 + np.sin(x) / 2).astype(np.float32)
    V, weight, p = parts
    with pytest.warns(wkb.AccuracyWarning, match=f"noise in the values of {name}\\."):
        wkb.sweep(V, 0.1, UNIT, [3], weight=weight, damping=p, initial=(1, 0), tol=1e-12)


def test_a_coefficient_that_is_all_but_underflowed():
    y = wkb.solve(-1, 1, (0, 39), initial=(1, 0), damping="exp(-((x - 650)/22.78)^2)")
    assert_close(y(39), np.cos(39))


def test_absorption_that_outweighs_the_damping_is_not_taken_for_decay():
    def Q(x):
        return -1 - 1j * (6 + 5 * np.tanh(x / 100 - 200))

    problem = {"Q": Q, "eps": 1, "interval": (0, np.inf), "initial": (1, 0), "damping": 2}
    with pytest.raises(wkb.WKBError, match="breakpoints"):
        wkb.solve(**problem)(24321)
    y = wkb.solve(**problem, breakpoints=[24321])
    assert abs(y(24321)) == pytest.approx(1.57759, rel=1e-5)  # by DOP853


@pytest.mark.parametrize("seed", range(40))
def test_y_is_zero_far_out_only_if_both_solutions_fall(seed):
    """Q and p are complex, and are constant but for one step: so the rates are known."""
    rng = np.random.default_rng(seed)
    Q, p = rng.normal([-1, 2], 1) + 1j * rng.normal(0, [6, 2]) * (rng.random(2) < 0.7)
    fastest = np.roots([1, p, -Q]).real.max()

    def after(far, near):
        return lambda x: np.where(x > 2e4, far, near)

    y = wkb.solve(after(Q, -1), 1, (0, np.inf), initial=(1, 0), damping=after(p, 1))
    if fastest < 0:
        assert y(1e12) == 0
    else:
        with pytest.raises(wkb.WKBError, match="as far as the solution was followed"):
            y(1e12)


@pytest.mark.parametrize("p", [0.01, 0.3, 1])
def test_the_rate_at_a_truncation_is_within_its_error(p):
    problem = pose(-1, 1, (0, np.inf), (1, wkb.Outgoing()), None, None, damping=p)
    tail = truncate(open_ends(problem)[1][1], np.zeros(1))
    assert abs(tail.rate - (-p / 2 + 1j * np.sqrt(1 - p * p / 4))) <= tail.error < 1e-4
