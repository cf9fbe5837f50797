"""A coefficient that is infinite, NaN or overflowing from some place on."""

import math
import pickle
import sys

import numpy as np
import pytest
import sympy as sp
from checks import assert_close
from numpy import exp, inf, nan, pi, where
from scipy import integrate, special

import wkb

LINE, HALF_LINE = (-inf, inf), (0, inf)
AIRY = -special.ai_zeros(2)[0]
NUCLEON = 20.7**0.5


def assert_levels(s, truth):
    assert_close(s.energies, truth, 1e-11)
    assert_close(s.energies, truth, 4e-16, 10 * s.errors)


# Walls.


@pytest.mark.parametrize("height", [inf, sys.float_info.max, 1e300, 1e200, 1e100, 1e50, 1e30])
@pytest.mark.parametrize("interval", [LINE, (-2, 2), (-1, inf), (-inf, 7)])
def test_the_infinite_square_well(height, interval):
    s = wkb.eigenvalues(lambda x: where(abs(x) < 1, 0, height), 1, interval, range(3))
    assert_levels(s, (np.arange(1, 4) * pi / 2) ** 2)


t = sp.Symbol("t", real=True)
WALLED = {
    "one number at a time": (lambda x: 0 if 0 < x < 1 else inf, 1, LINE, [pi**2, 4 * pi**2]),
    "SymPy": (sp.Piecewise((0, abs(t) < 0.5), (sp.oo, True)), 1, LINE, [pi**2, 4 * pi**2]),
    "away from 0": (lambda x: where(abs(x - 50.5) <= 0.5, 0, inf), 1, LINE, [pi**2, 4 * pi**2]),
    "in metres": (lambda x: where((0 < x) & (x < 1e-9), 0, inf), 1e-19, LINE, [pi**2 * 1e-20]),
    "bouncing ball": (lambda x: where(x > 0, x, inf), 1, LINE, AIRY),
    "the same, mirrored": (lambda x: where(x < 3, 3 - x, inf), 1, LINE, AIRY),
    "half an oscillator": (lambda x: where(x > 0, x * x, inf), 1, (-5, 9), [3, 7]),
    "finite, on a slope": (lambda x: where(abs(x) < 9, x * x, 1e100), 1, LINE, [1, 3, 5]),
    "far out": (lambda x: where(abs(x) < 30, x * x, inf), 1, LINE, [1, 3, 5]),
    "behind a pole": (lambda x: where(x > 0, -2 / x, inf), 1, LINE, [-1, -1 / 4]),
    "a ball": (lambda r: where(r < 1, 2 / r**2, inf), 1, HALF_LINE, [4.493409457909064**2]),
    "a hard core": (lambda r: where(r < 1, inf, r - 1), 1, HALF_LINE, AIRY),
}


@pytest.mark.parametrize("name", WALLED)
def test_walls_of_every_kind(name):
    V, eps, interval, truth = WALLED[name]
    assert_levels(wkb.eigenvalues(V, eps, interval, range(len(truth))), truth)


@pytest.mark.parametrize("height", [1e40, 1e100, 1e140])
def test_levels_far_above_the_bottom_and_far_below_the_wall(height):
    """Hermite's function number 2 has its zeros at ±1/√2."""
    s = wkb.eigenvalues(lambda x: where(abs(x) < 0.5**0.5, x * x, height), 1, LINE, [0])
    assert_levels(s, 5)


def test_a_wall_is_seen_though_the_other_branch_underflows():
    s = wkb.eigenvalues(lambda x: where(abs(x) < 40, exp(-x * x - 99), inf), 1, LINE, [0])
    assert_levels(s, (pi / 80) ** 2)


@pytest.mark.parametrize("method", [wkb.solve, wkb.approximate])
@pytest.mark.parametrize("interval", [(0, 2), HALF_LINE])
def test_behind_a_wall_y_is_zero(method, interval):
    y = method(lambda x: where(x < 1, -1, inf), 1, interval, boundary=(1, 0))
    y = pickle.loads(pickle.dumps(y))
    assert y.interval == interval
    assert_close(y([0.5, 1.5]), [math.sin(0.5) / math.sin(1), 0])
    assert_close(y.derivative([1, 1.5]), [-1 / math.sin(1), 0])
    assert_close(y.green(0.25, [0.5, 1.5]), [-math.sin(0.25) * math.sin(0.5) / math.sin(1), 0])
    assert (y.log_abs(2), y.residual(2), y.perturbation(2)) == (-inf, 0, 0)


def test_modes_and_sweeps_vanish_behind_walls():
    def V(x):
        return where(abs(x) < 1, 0, inf)

    assert_close(wkb.eigenvalues(V, 1, LINE, [0])([-9, 0, 2]), [[0, 1, 0]])
    s = wkb.sweep(V, 1, (0, 3), [1, 4], boundary=(1, wkb.Neumann(0)))
    assert_close(s([0.5, 2]), [[0.5 / math.cos(0.5), 0], [0.5 / math.cos(1), 0]])


@pytest.mark.parametrize("options", [{"boundary": (1, 1)}, {"initial": (1, 0), "x0": 0}])
def test_other_conditions_at_a_wall_are_refused_with_the_interval_to_type(options):
    with pytest.raises(wkb.WKBError, match=r"hard wall.*\(-1, 1.5\)"):
        wkb.solve(lambda x: where((-1 < x) & (x < 1.5), -1, inf), 1, (-2, 2), **options)


def test_a_second_well_behind_a_wall_is_not_dropped():
    with pytest.raises(wkb.WKBError, match=r"x = -1 on: a hard wall.*\(-3, -1\)"):
        wkb.eigenvalues(lambda x: where(abs(abs(x) - 2) < 1, 0, inf), 1, LINE, [0])


def test_a_wall_is_a_turning_point():
    def V(x):
        return where(x > 1, x, inf)

    assert_close(wkb.turning_points(V, LINE, energy=2), [1, 2])
    assert wkb.phase_integral(V, (0, 2), energy=2) == pytest.approx((2 / 3, inf))


# Growth.


@pytest.mark.parametrize(
    ("V", "energy", "zeros"),
    [
        ("cosh x", 2, [-math.acosh(2), math.acosh(2)]),
        ("(1 - e^(-x))^2", 0.25, [-math.log(1.5), math.log(2)]),
    ],
)
def test_growth_hides_no_turning_point_but_its_integral_is_refused(V, energy, zeros):
    assert_close(wkb.turning_points(V, (-1000, 1000), energy=energy), zeros)
    with pytest.raises(wkb.WKBError, match=r"overflows beyond x = -\d+.*np.inf"):
        wkb.phase_integral(V, (-1000, 1000), energy=energy)


@pytest.mark.parametrize(
    ("V", "interval"),
    [
        ("exp(-2x) - 2exp(-x)", (-1000, 1000)),
        ("exp(-2x) - 2exp(-x)", (-1000, inf)),
        ("exp(-2(x - 1000)) - 2exp(-(x - 1000))", HALF_LINE),
        ("exp(-2(x - 1000)) - 2exp(-(x - 1000))", LINE),
        ("exp(2(x - 100)) - 2exp(x - 100)", LINE),
    ],
)
def test_morses_well_beside_a_slope_that_overflows(V, interval):
    s = wkb.eigenvalues(V, 0.1, interval, below=-0.5)
    assert_levels(s, -(np.array([0.95, 0.85, 0.75]) ** 2))


def test_y_has_underflowed_before_a_finite_end():
    y = wkb.solve(math.exp, 1, (0, 800), boundary=(1, 0))
    assert_close(y([1, 800]), [special.k0(2 * math.exp(0.5)) / special.k0(2), 0])
    assert y.backward_error < 1e-10  # relative, as for any Q that is unbounded


@pytest.mark.parametrize(("Q", "right"), [("-exp(x)", 0), ("exp(x)", 1)])
def test_growth_that_y_would_feel_is_refused(Q, right):
    with pytest.raises(wkb.WKBError, match="overflows beyond x = "):
        wkb.solve(Q, 1, (0, 800), boundary=(1, right))


# An overflow after Q has become constant.


def woods_saxon(r):
    return -50 / (1 + math.exp((r - 7) / 0.65))


@pytest.mark.parametrize("interval", [(-1000, 1000), (-1000, inf), LINE])
def test_eckarts_barrier_as_it_is_printed(interval):
    s = wkb.scatter("2 e^x/(1+e^x) + 40 e^x/(1+e^x)^2", 1, interval, [6])
    k, q, top = 6**0.5, 2, math.cosh(pi * 159**0.5)
    truth = (math.cosh(2 * pi * (k + q)) - math.cosh(2 * pi * (k - q))) / (
        math.cosh(2 * pi * (k + q)) + top
    )
    assert_close(s.transmission, truth, 1e-10)


@pytest.mark.parametrize(
    "V",
    [
        lambda x: 3.2 * math.exp(x) / (1 + math.exp(x)),  # inf, in silence, before it raises
        "3.2 exp(800 - x)/(1 + exp(800 - x))",  # NaN at the origin
    ],
)
def test_a_smooth_step(V):
    k, q = 2, 0.8**0.5
    truth = 1 - (math.sinh(pi * (k - q)) / math.sinh(pi * (k + q))) ** 2
    assert_close(wkb.scatter(V, 1, LINE, [4]).transmission, truth, 1e-11)


def test_a_solution_may_be_followed_past_it_with_a_warning():
    def Q(r):
        return woods_saxon(r) - 10

    with pytest.warns(wkb.AccuracyWarning, match="x = 468.359.*taken as constant") as doubts:
        y = wkb.solve(Q, NUCLEON, HALF_LINE, initial=(0, 1), breakpoints=[2000], tol=1e-9)
    assert len(doubts) == 1
    assert_close(y(2), -0.152866773884, 1e-9)  # by DOP853
    k = (10 / 20.7) ** 0.5
    assert_close(*np.hypot(y([100, 2000]), y.derivative([100, 2000]) / k), 1e-8)


def test_the_weight_and_the_damping_are_continued_too():
    def tiny(x):
        return 1e-30 / math.cosh(x)

    assert_close(wkb.solve(1, 1, (0, 2000), boundary=(1, 0), damping=tiny)(1), math.exp(-1))
    assert_levels(wkb.eigenvalues("x^2", 1, LINE, [0], weight=lambda x: 1 + tiny(x)), 1)


# An end that is cut short.


def fading(x):
    """0, but for an overflow from x = 710 on."""
    return 0 / math.cosh(x)


@pytest.mark.parametrize(
    ("V", "interval", "truth"),
    [
        (lambda x: where(abs(x) < 30, x * x, nan), LINE, [1, 3]),
        (lambda x: where(abs(x) < 30, x * x, nan), (-40, 40), [1, 3]),
        (lambda x: x + fading(x), HALF_LINE, AIRY),
        (lambda r: -2 / r + fading(r), HALF_LINE, [-1, -1 / 4]),
        (lambda r: -2 / r + fading(r), (0, 1000), [-1, -1 / 4]),
    ],
)
def test_levels_that_have_died_away_before_it(V, interval, truth):
    assert_levels(wkb.eigenvalues(V, 1, interval, range(2)), truth)


def test_a_finite_end_that_is_cut_short_is_never_passed():
    seen = []

    def V(r):
        seen.append(r)
        return -2 / r + fading(r)

    assert_levels(wkb.eigenvalues(V, 1, (0, 1000), [0]), -1)
    assert 0 < np.hstack(seen).min() < np.hstack(seen).max() < 1000


def test_a_tail_that_levels_off_holds_all_its_levels_and_lets_a_wave_out():
    def V(x):
        return -6 / math.cosh(x) ** 2 + 1e-14 / (1 + x * x)

    assert_close(wkb.eigenvalues(V, 1, LINE, below=-0.1).energies, [-4, -1], 1e-12)
    assert len(wkb.eigenvalues(V, 1, LINE, below=0)) == 2
    y = wkb.solve(lambda r: 2 / r**2 - 1 + fading(r), 1, (1, inf), boundary=(1, wkb.Outgoing()))
    assert_close(y(2), np.exp(1j) * (1 + 0.5j) / (1 + 1j), 0, y.error_estimate)  # a Hankel function


def tilted(x):
    return (5 - 0.05 * x) * exp(x / 0.05) / (1 + exp(x / 0.05))


@pytest.mark.parametrize(
    ("method", "V", "interval", "options", "place"),
    [
        (wkb.scatter, tilted, LINE, {"energies": [3]}, "35.43"),
        (wkb.scatter, lambda x: -tilted(x), LINE, {"energies": [1]}, "35.43"),
        (wkb.eigenvalues, lambda x: tilted(x) + (x < 0) * x * x, LINE, {"levels": 0}, "35.43"),
        (wkb.eigenvalues, lambda x: x + fading(x), HALF_LINE, {"below": 800}, "710.4"),
        (wkb.eigenvalues, lambda x: x + fading(x), HALF_LINE, {"levels": 9000}, "710.4"),
        (wkb.eigenvalues, lambda r: -2 / r + fading(r), HALF_LINE, {"levels": 60}, "710.4"),
        (wkb.eigenvalues, lambda r: 1 / r + fading(r), (0, 1000), {"below": 1}, "710.4"),
        (wkb.scatter, lambda r: 100 / r + fading(r), (900, inf), {"energies": 1}, "all over"),
        (wkb.sweep, lambda r: 1 / r + fading(r), (1, inf), {"energies": 1e-3}, "710.4"),
    ],
)
def test_what_depends_on_the_unseen_part_is_refused(method, V, interval, options, place):
    if method is wkb.sweep:  # the wave leaves only past r = 1000
        options = options | {"boundary": (1, wkb.Outgoing())}
    with pytest.raises(wkb.WKBError, match=f"overflows .*{place}"):
        method(V, 2, interval, **options)


def test_initial_values_are_carried_up_to_it():
    y = wkb.solve(
        lambda x: -x + fading(x), 1, HALF_LINE, initial=special.airy(0)[:2] * np.r_[1, -1]
    )
    assert_close(y(30), special.airy(-30)[0])
    with pytest.raises(wkb.WKBError, match="not known at x = 800.*overflows at x = 710.4"):
        y(800)


def test_an_overflow_to_a_finite_value_is_no_step():
    def V(x):
        return 1 / (1 + special.lambertw(exp(x / 2 - 1)).real)

    with pytest.raises(wkb.WKBError, match="overflows at x = 142.*1e\\+06"):
        wkb.scatter(V, 1, LINE, [1.2], breakpoints=[1e6])

    def equation(x, u):
        return [u[1], (1 / (1 + special.wrightomega(x / 2 - 1)) - 1.2) * u[0]]

    # From a WKB wave far out, back to where V = 1.
    V_far, V_next = 1 / (1 + special.wrightomega(np.array([1000, 1000.001]) / 2 - 1))
    q, k = (1.2 - V_far) ** 0.5, 0.2**0.5
    rate = 1j * q + (V_next - V_far) / 0.001 / (4 * q * q)
    path = integrate.solve_ivp(equation, (1000, -60), [1, rate], "DOP853", rtol=1e-12, atol=1e-13)
    incoming = (path.y[0, -1] + path.y[1, -1] / (1j * k)) / 2
    assert_close(wkb.scatter(V, 1, LINE, [1.2]).transmission, q / k / abs(incoming) ** 2, 2e-9)


def test_a_phase_integral_needs_the_trend_to_show_every_zero():
    def V(r):
        return 2 / r + fading(r)

    assert_close(wkb.phase_integral(V, HALF_LINE, energy=1).forbidden, pi)
    with pytest.raises(wkb.WKBError, match="overflows at x = 710.4"):
        wkb.turning_points(V, HALF_LINE, energy=1e-3)


# An overflow that raises no flag, and so looks like a wall.

SILENT_OVERFLOWS = {
    "i0": lambda u: np.log(special.i0(u)),
    "i0, with math": lambda u: math.log(special.i0(u)),
    "iv": lambda u: np.log(special.iv(0, u)),
    "gamma": lambda u: np.log(special.gamma(2 + abs(u) / 4)),
    "exprel": lambda u: np.log(special.exprel(abs(u))),
    "erfi": lambda u: np.log1p(special.erfi(abs(u) ** 0.5)),
}


@pytest.mark.parametrize("name", SILENT_OVERFLOWS)
@pytest.mark.parametrize("interval", [LINE, (-5, 5)])
def test_an_overflow_in_scipy_is_no_wall(name, interval):
    with pytest.raises(wkb.WKBError, match=r"overflows at x = -?1\.[34]"):
        wkb.eigenvalues(lambda x: SILENT_OVERFLOWS[name](500 * x) / 500, 1, interval, range(3))


def test_the_scaled_function_that_is_advised_gives_the_levels():
    s = wkb.eigenvalues(lambda x: np.log(special.i0e(500 * x)) / 500 + abs(x), 1, LINE, range(3))
    assert_close(s.energies, [1.01156016, 2.32972413, 3.23963493], 5e-9)


def test_an_overflow_in_scipy_that_y_does_not_reach_is_harmless():
    assert_levels(wkb.eigenvalues(lambda x: x * x + 1e-300 * special.i0(x), 1, LINE, 0), 1)


def test_an_overflow_that_cannot_be_watched_warns():
    with pytest.warns(wkb.AccuracyWarning, match=r"x = -?1\.4.*only overflows"):
        wkb.eigenvalues(lambda x: math.log(special.i0(500 * float(x))) / 500, 1, LINE, 0)


@pytest.mark.parametrize(
    "V",
    [
        lambda x: where((0 < x) & (x < pi), 0, inf),
        lambda x: 0 if 0 < x < pi else inf,
        sp.Piecewise((0, (t > 0) & (t < sp.pi)), (sp.oo, True)),
    ],
)
def test_a_wall_that_a_comparison_puts_at_an_odd_place_is_trusted(V):
    assert_levels(wkb.eigenvalues(V, 1, LINE, range(2)), [1, 4])


def test_any_other_wall_at_an_odd_place_is_trusted_once_it_is_named():
    def V(x):
        return 0 if 0 < float(x) < pi else inf

    with pytest.warns(wkb.AccuracyWarning, match=r"breakpoints=\[3.14159265358979\d*\]"):
        wkb.eigenvalues(V, 1, LINE, 0)
    assert_levels(wkb.eigenvalues(V, 1, LINE, range(2), breakpoints=[pi]), [1, 4])


@pytest.mark.parametrize("height", [1e30, 1e50, 1e70, 1e100, 1e140, 1e200])
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("interval", [(-10, 10), (-30, 30), LINE])
def test_half_a_well_beside_a_high_wall(height, side, interval):
    s = wkb.eigenvalues(lambda x: where(side * x > 0, x * x, height), 1, interval, range(2))
    assert_levels(s, [3, 7])
    s = wkb.eigenvalues(lambda x: where(side * x > 0, abs(x), height), 0.1**1.5, interval, 0)
    assert_levels(s, AIRY[:1] / 10)
