"""Infinite and singular ends, against closed forms."""

import math
import pickle

import exact
import mpmath as mp
import numpy as np
import pytest
from checks import (
    Case,
    Counted,
    assert_close,
    assert_diagnostics,
    assert_flat_work,
    assert_solves,
    true_green,
)
from numpy import inf
from scipy import special

import wkb
from wkb import Bounded, Outgoing

UNIT, HALF_LINE, LINE = (0, 1), (0, inf), (-inf, inf)
NEAR_ZERO = [1e-30, 1e-12, 1e-6, 1e-3]


def on_the_right(Q, eps, interval, f, points, end=0, **options):
    """y is 1 at the left end and a multiple of f; the right end is open."""
    truth = exact.unit_at(interval[0], f)
    return Case(Q, eps, interval, {"boundary": (1, end), **options}, truth, points)


def on_the_left(Q, eps, interval, f, points, end=0, **options):
    truth = exact.unit_at(interval[1], f)
    return Case(Q, eps, interval, {"boundary": (end, 1), **options}, truth, points)


def bessel_tail(x):
    return mp.besselk(0, 13 * mp.sqrt(2 * mp.exp(x)))


def far_well():
    """After 30 e-folds of decay comes a well, and then decay for good."""

    def truth(x):
        with mp.workdps(120):
            pair = exact.joined([exact.constant(Q, 1) for Q in (1, -1, 1)], [30, 40])
            decaying = exact.fitted(pair, HALF_LINE, initial=(1, -1), x0=41)
            return tuple(part / decaying(0)[0] for part in decaying(x))

    def Q(x):
        return np.where(np.abs(x - 35) < 5, -1.0, 1.0)

    return Case(Q, 1, HALF_LINE, {"boundary": (1, 0)}, truth, [1, 29, 33, 39, 60])


def finite_outgoing(slope, boundary, same_as):
    truth = exact.fitted(exact.linear(slope, 0, 0.1), (1, 4), boundary=same_as)
    return Case(f"{slope} x", 0.1, (1, 4), {"boundary": boundary}, truth, [1, 1.7, 3.9, 4])


def riccati_bessel(order, z):
    return mp.sqrt(z) * mp.besselj(order + 0.5, z)


# fmt: off
DECAYING = {
    "exponential Q": on_the_right("exp(x)/2", 1 / 13, HALF_LINE, bessel_tail, [0.1, 1, 4, 7]),
    "to the left": on_the_left(
        "exp(-x)/2", 1 / 13, (-inf, 0), lambda x: bessel_tail(-x), [-7, -1, -0.1], Bounded()),
    "constant Q": on_the_right(1, 0.1, HALF_LINE, lambda x: mp.exp(-10 * x), [0.1, 5, 68]),
    "nanometres": on_the_right(1, 1e-9, HALF_LINE, lambda x: mp.exp(-x / 1e-9), [1e-10, 1e-7]),
    "light years": on_the_right(1, 1e16, HALF_LINE, lambda x: mp.exp(-x / 1e16), [1e15, 1e18]),
    "far from 0": on_the_right(1, 1, (1e4, inf), lambda x: mp.exp(-x), [10_001, 10_100]),
    "Airy": on_the_right(
        "x", 1e-3, (-1, inf), lambda x: mp.airyai(100 * x), [-0.5, 0, 0.1, 0.9]),
    "Gaussian": on_the_right(
        "x^2", 0.5, HALF_LINE, lambda x: mp.pcfu(0, 2 * x), [0.3, 3, 25]),
    "a distant turning point": on_the_right(
        "x - 200", 1, HALF_LINE, lambda x: mp.airyai(x - 200), [10, 199, 230]),
    "a distant well": far_well(),
    "a stretched exponential": on_the_right(
        "1/x", 1, (1, inf), lambda x: mp.sqrt(x) * mp.besselk(1, 2 * mp.sqrt(x)), [2, 100, 1e4]),
    "a power": on_the_right(
        "2/x^2", 1, (1, inf), lambda x: 1 / x, [2, 50, 1e3], breakpoints=[1e3]),
    "a slow power, to the left": on_the_left(
        "0.11/x^2", 1, (-inf, -1), lambda x: (-x) ** -0.1, [-1e6, -3], breakpoints=[-1e6]),
    "a power, in the end": on_the_right(
        "2/(1 + x^2)", 1, HALF_LINE, lambda x: (1 + x * x) * mp.atan2(1, x) - x, [0.5, 3, 100],
        breakpoints=[100]),
    "to a constant": on_the_right(
        "1/x^4", 1, (1, inf), lambda x: x * mp.sinh(1 / x), [2, 100], Bounded(), breakpoints=[100]),
    "quickly to a constant": on_the_right(
        "exp(-x)", 1, HALF_LINE, lambda x: mp.besseli(0, 2 * mp.exp(-x / 2)), [1, 20], Bounded(),
        breakpoints=[20]),
    "damped": on_the_right(
        1, 0.1, (1, inf), lambda x: mp.besselk(0, 10 * x), [1.1, 3, 50], damping="1/x"),
    "absorbed": on_the_right(
        "-(1 + 0.1i)^2", 0.1, HALF_LINE, lambda x: mp.expj((10 + 1j) * x), [0.3, 5, 100]),
}
OUTGOING = {
    "a spherical wave": on_the_right(
        "2/x^2 - 1", 1, (1, inf), lambda x: mp.expj(x) * (1 + 1j / x), [2, 10, 50], Outgoing(),
        breakpoints=[50]),
    "a wave to the left": on_the_left(
        "2/x^2 - 1", 1, (-inf, -1), lambda x: mp.expj(-x) * (1 - 1j / x), [-50, -2], Outgoing(),
        breakpoints=[-50]),
    "a plane wave": on_the_right(
        -1, 1e-3, HALF_LINE, lambda x: mp.expj(x / 1e-3), [0.1, 3], Outgoing(), breakpoints=[3]),
    "a quickening wave": on_the_right(
        "-x", 1, (-3, inf), lambda x: mp.airyai(-x) - 1j * mp.airybi(-x), [-1, 2, 30], Outgoing(),
        breakpoints=[30]),
    "a Coulomb wave": on_the_right(
        "-1 - 2/x", 1, (1, inf), lambda x: mp.whitw(1j, 0.5, -2j * x), [2, 40], Outgoing(),
        breakpoints=[40]),
    "a slowing wave": on_the_right(
        "-1/x", 1, (1, inf), lambda x: mp.sqrt(x) * mp.hankel1(1, 2 * mp.sqrt(x)), [2, 90],
        Outgoing(), breakpoints=[90]),
    "a damped wave": on_the_right(
        -1, 0.1, (1, inf), lambda x: mp.expj(10 * x) / x, [2, 20], Outgoing(), damping="2/r",
        breakpoints=[20]),
    "no wave can leave": on_the_right(
        "exp(x)/2", 1 / 13, HALF_LINE, bessel_tail, [0.1, 1], Outgoing()),
    "a finite right end": finite_outgoing(-1, (1, Outgoing()), (1, wkb.Robin(-20j, 1, 0))),
    "a finite left end": finite_outgoing(-1, (Outgoing(), 1), (wkb.Robin(10j, 1, 0), 1)),
    "a finite end in a barrier": finite_outgoing(1, (1, Outgoing()), (1, wkb.Robin(20, 1, 0))),
}
SINGULAR = {
    "Coulomb and centrifugal": on_the_left(
        "2/r^2 - 2/r + 0.3", 1, (0, 5),
        lambda r: mp.whitm(1 / mp.sqrt(0.3), 1.5, 2 * mp.sqrt(0.3) * r), [*NEAR_ZERO, 1, 4]),
    "Coulomb": on_the_left(
        "-2/r - 1", 1, (0, 5), lambda r: mp.whitm(1j, 0.5, -2j * r), [*NEAR_ZERO, 1, 4]),
    "centrifugal": on_the_left(
        "56/r^2 - 1", 1, (0, 20), lambda r: riccati_bessel(7, r), [*NEAR_ZERO, 1, 9], Bounded()),
    "a function that divides by zero": on_the_left(
        lambda r: 2 / float(r) ** 2 - 1, 1, (0, 3), lambda r: riccati_bessel(1, r), [1e-9, 1]),
    "high angular momentum": on_the_left(
        "1001000/r^2 - 1", 1, (0, 1100), lambda r: riccati_bessel(1000, r), [500, 1000, 1050]),
    "critical": on_the_left(
        "-1/(4r^2) - 100", 1, UNIT, lambda r: mp.sqrt(r) * mp.j0(10 * r), [*NEAR_ZERO, 0.4]),
    "critical, to rounding": on_the_left(
        "-0.01/(4r^2) - 1", 0.1, UNIT, lambda r: mp.sqrt(r) * mp.j0(10 * r), [1e-6, 0.4]),
    "attractive": on_the_left("-3/(16r^2)", 1, UNIT, lambda r: r**0.75, [*NEAR_ZERO, 0.5]),
    "Q = 1/√r": on_the_left(
        "1/sqrt(r)", 1, UNIT, lambda r: r * mp.hyp0f1(mp.mpf(5) / 3, 4 * r**1.5 / 9),
        [*NEAR_ZERO, 0.5]),
    "a hard core": on_the_left(
        "1/r^12", 1, (0, 3), lambda r: mp.sqrt(r) * mp.besselk(0.1, r**-5 / 5), [0.21, 0.5, 1, 2]),
    "a drum": on_the_left(
        -1, 0.01, UNIT, lambda r: mp.j0(100 * r), [0, *NEAR_ZERO, 0.5], Bounded(), damping="1/r"),
    "a drum, with a plain 0": on_the_left(
        -1, 0.01, UNIT, lambda r: mp.j0(100 * r), [0, 0.5], damping="1/r"),
    "a drum's third harmonic": on_the_left(
        "9/r^2 - 400", 1, UNIT, lambda r: mp.besselj(3, 20 * r), [*NEAR_ZERO, 0.6], damping="1/r"),
    "a ball": on_the_left(
        -1, 0.1, UNIT, lambda r: mp.sinc(10 * r), [0, *NEAR_ZERO, 0.5], Bounded(), damping="2/r"),
    "p = 1/√r": on_the_left(
        0, 1, UNIT, lambda r: mp.gammainc(2, 0, 2 * mp.sqrt(r)), [*NEAR_ZERO, 0.5],
        damping="1/sqrt(r)"),
    "a complex wire": on_the_left(
        1j, 0.1, UNIT, lambda r: mp.besseli(0, 10 * mp.sqrt(1j) * r), [0, 1e-6, 0.5], Bounded(),
        damping="1/r"),
    "a pole at 3": on_the_left(
        "2/(x - 3)^2 - 100", 1, (3, 4), lambda x: riccati_bessel(1, 10 * (x - 3)), [3.00001, 3.6]),
    "a pole on the right, at 0": on_the_right(
        "2/x^2 - 1", 1, (-3, 0), lambda x: riccati_bessel(1, -x), [-1, -1e-6, -1e-30]),
    "a pole on the right, at 1": on_the_right(
        "2/(1 - x) - 1", 1, UNIT, lambda x: mp.whitm(-1j, 0.5, 2j * (x - 1)), [0.5, 0.99999]),
    "a pole that is no double": on_the_right(
        "2/cos(x)^2 - 6.25", 1, (0, np.pi / 2),
        lambda x: mp.sin(2.5 * (mp.pi / 2 - x)) * mp.tan(x) - 2.5 * mp.cos(2.5 * (mp.pi / 2 - x)),
        [0.5, 1.5, 1.57]),
    "Legendre": on_the_right(
        "-8.75/(1 - x^2)", 1, UNIT, lambda x: mp.hyp2f1(-2.5, 3.5, 1, (1 - x) / 2),
        [0.2, 0.9, 0.9999, 1], Bounded(), damping="-2x/(1 - x^2)"),
}
# fmt: on
CASES = DECAYING | OUTGOING | SINGULAR


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_closed_forms(case):
    assert_solves(case.solve(), case)


TABULATED = [
    ("exponential Q", 1, 5.16280951761025e-6),
    ("Coulomb and centrifugal", 1, 0.231839785339704),
    ("a drum", 0.5, 2.79259209989471),
    ("a spherical wave", 50, -0.314036602542886 - 0.633704199341713j),
]


@pytest.mark.parametrize(("name", "x", "value"), TABULATED)
def test_tabulated_values(name, x, value):
    ours = CASES[name].solve()(x)
    assert_close(ours, value)
    assert isinstance(ours, type(value))


@pytest.mark.parametrize(
    ("name", "x"),
    [
        ("exponential Q", [20, 1e3, 1e300]),
        ("to the left", [-1e6]),
        ("constant Q", [80, 1e9]),
        ("Coulomb", [0]),
        ("critical", [0]),
        ("a hard core", [0, 1e-300, 1e-3, 0.1]),
        ("a pole at 3", [3]),
        ("a pole on the right, at 1", [1]),
    ],
)
def test_y_is_zero_at_a_pole_and_past_underflow(name, x):
    assert not CASES[name].solve()(x).any()


def test_slopes_and_values_right_up_to_a_pole():
    coulomb, shifted = CASES["Coulomb"], CASES["a pole at 3"]
    assert_close(coulomb.solve().derivative(0), complex(coulomb.truth(1e-40)[1]))
    assert_close(coulomb.solve()(1e-200), complex(coulomb.truth(1e-200)[0]))
    assert_close(CASES["a drum"].solve().derivative(0), 0, 0, 1e-6)
    assert_close(shifted.solve()(3 + 1e-12), float(shifted.truth(3 + 1e-12)[0]), 1e-3)


@pytest.mark.parametrize("name", ["a power", "a spherical wave"])
def test_a_point_far_out_in_a_tail_that_has_not_died(name):
    with pytest.raises(wkb.WKBError, match="breakpoint"):
        CASES[name].solve()(1e200)


@pytest.mark.parametrize("near", [wkb.Neumann(2), wkb.Robin(1, -0.3, 2j)])
def test_any_condition_at_the_other_end(near):
    y = wkb.solve(1, 0.1, HALF_LINE, boundary=(near, 0))
    assert_close(y(1), near.value / (near.alpha - 10 * near.beta) * np.exp(-10))


BOTH_OPEN = {  # Q, the interval, the ends, and the solutions that suit the left and the right
    "decay": (1, LINE, (0, 0), mp.exp, lambda x: mp.exp(-x)),
    "waves": (-1, LINE, (Outgoing(), Outgoing()), lambda x: mp.expj(-x), mp.expj),
    "one of each": (
        "x",
        LINE,
        (Outgoing(), 0),
        lambda x: mp.airyai(x) - 1j * mp.airybi(x),
        mp.airyai,
    ),
    "a pole and a tail": (
        "2/r^2 + 1",
        HALF_LINE,
        (Bounded(), Bounded()),
        lambda r: mp.cosh(r) - mp.sinh(r) / r,
        lambda r: mp.exp(-r) * (1 + 1 / r),
    ),
}


@pytest.mark.parametrize("name", BOTH_OPEN)
def test_with_both_ends_open_y_is_zero_and_G_is_not(name):
    Q, interval, boundary, left, right = BOTH_OPEN[name]
    x = np.array([point for point in (-3, -0.4, 0.01, 1, 4) if point > interval[0]])
    y = wkb.solve(Q, 1, interval, boundary=boundary, breakpoints=x[[0, -1]])
    assert not y(x).any()
    G = true_green(exact.with_slope(left), exact.with_slope(right), 1, x)
    assert_close(y.green(x[:, None], x), G)


@pytest.mark.parametrize("interval", [UNIT, LINE])
def test_the_zero_solution_points_to_eigenvalues(interval):
    y = wkb.solve("x^2 - 2", 1, interval, boundary=(0, 0))
    assert y(0.5) == 0
    assert "wkb.eigenvalues" in repr(y)


DIAGNOSED = {  # the problem, the solutions that suit the left and the right, and where y lives
    "a tail": (
        on_the_right(1, 0.5, HALF_LINE, lambda x: mp.exp(-2 * x), []),
        (lambda x: mp.sinh(2 * x), lambda x: mp.exp(-2 * x)),
        (0, 6),
    ),
    "a pole": (
        on_the_left("2/r^2", 1, UNIT, lambda r: r * r, []),
        (lambda r: r * r, lambda r: r * r - 1 / r),
        UNIT,
    ),
    "a pole of p": (
        on_the_left(-1, 0.25, UNIT, lambda r: mp.sinc(4 * r), [], Bounded(), damping="2/r"),
        (lambda r: mp.sinc(4 * r), lambda r: mp.sin(4 * (r - 1)) / r),
        UNIT,
    ),
    "a wave that leaves": (
        on_the_right(-1, 0.1, UNIT, lambda x: mp.expj(10 * x), [], Outgoing()),
        (lambda x: mp.sin(10 * x), lambda x: mp.expj(10 * x)),
        UNIT,
    ),
}


@pytest.mark.parametrize(("case", "pair", "window"), DIAGNOSED.values(), ids=DIAGNOSED)
def test_diagnostics(case, pair, window):
    assert_diagnostics(case.solve(), case.truth, *map(exact.with_slope, pair), window)


@pytest.mark.parametrize("name", ["exponential Q", "Gaussian", "a hard core", "Coulomb"])
def test_the_backward_error_is_relative_where_Q_is_unbounded(name):
    assert CASES[name].solve().backward_error < 1e-9


@pytest.mark.parametrize(
    ("Q", "interval", "boundary"),
    [
        (lambda x: x * x - 1, HALF_LINE, (1, 0)),
        (lambda x: 2 / x**2, (1, inf), (1, 0)),
        (lambda x: 2 / x**2 - 1, (1, inf), (1, Outgoing())),
        (lambda r: 1 / r**2 - 4, UNIT, (0, 1)),
        (lambda r: -2 / r + 1, UNIT, (0, 1)),
    ],
    ids=["Gaussian", "power", "outgoing", "centrifugal", "Coulomb"],
)
def test_work_is_flat_in_eps(Q, interval, boundary):
    assert_flat_work(Q, lambda Q, eps: wkb.solve(Q, eps, interval, boundary=boundary))


@pytest.mark.parametrize("way", [1, -1])
def test_approximate_gives_the_decaying_formula(way):
    interval, x = (0, way * inf)[::way], np.array([0.1, 1, 3])
    y = wkb.approximate(lambda x: np.exp(way * x) / 2, 1 / 13, interval, boundary=(1, 0)[::way])
    assert_close(y(way * x), np.exp(-x / 4 - 13 * np.sqrt(2) * np.expm1(x / 2)))
    assert_close(y.perturbation(way * x), 1 / (16 * 13**2), 1e-6)  # Q₂ = 1/16
    assert pickle.loads(pickle.dumps(y))(way * 1e3) == 0


@pytest.mark.parametrize(("iterations", "bound"), [(0, 1e-3), (1, 1e-5)])
def test_approximate_knows_its_error_in_a_tail(iterations, bound):
    y = wkb.approximate("exp(x)/2", 1 / 13, HALF_LINE, boundary=(1, 0), iterations=iterations)
    x = np.linspace(0, 0.5, 21)
    error = np.abs(y(x) - [float(bessel_tail(point) / bessel_tail(0)) for point in x]).max()
    assert error < bound
    assert error / 2 < y.error_estimate < 2 * error


@pytest.mark.parametrize("way", [1, -1])
def test_langer_is_exact_for_a_linear_tail(way):
    y = wkb.langer(f"{way} x", 1e-3, (-way, way * inf)[::way], boundary=(1, Bounded())[::way])
    x = np.array([-0.5, 0, 0.1, 0.9])
    assert_close(y(way * x), [float(mp.airyai(100 * point) / mp.airyai(-100)) for point in x])
    assert y(way * 1e3) == 0


def test_langer_knows_its_error_in_a_tail():
    y, x = wkb.langer("x^2 - 1", 0.02, HALF_LINE, boundary=(1, 0)), np.linspace(0, 1.5, 151)
    truth = np.array([float(mp.pcfu(-25, 10 * point) / mp.pcfu(-25, 0)) for point in x])
    error = np.abs(y(x) - truth).max() / np.abs(truth).max()
    assert error < 0.02
    assert error / 2 < y.error_estimate < 2 * error


SINGLED_OUT = "singled out|attractive|oscillat"
REFUSED = {
    "a value at infinity": (np.cosh, HALF_LINE, {"boundary": (1, 2)}, "infinit"),
    "a value at -infinity": (np.cosh, (-inf, 0), {"boundary": (2, 1)}, "infinit"),
    "a slope at infinity": (np.cosh, HALF_LINE, {"boundary": (1, wkb.Neumann(1))}, "infinit"),
    "a value at a pole": (lambda r: 2 / r**2, UNIT, {"boundary": (1, 1)}, "pole|singular"),
    "decay of a wave": (lambda x: -1 + 0 * x, HALF_LINE, {"boundary": (1, 0)}, "Outgoing"),
    "a bounded wave": (lambda x: x, (-inf, 0), {"boundary": (Bounded(), 1)}, "Outgoing"),
    "a wave past a barrier": (lambda x: 1 - x / 100, HALF_LINE, {"boundary": (1, 0)}, "oscillat"),
    "a slow wave": (lambda x: -2 / x**2, (1, inf), {"boundary": (1, 0)}, SINGLED_OUT),
    "cos x": (np.cos, HALF_LINE, {"boundary": (1, 0)}, "settle"),
    "a lattice": (lambda x: np.cos(x) - 3, HALF_LINE, {"boundary": (1, Outgoing())}, "settle"),
    "falling to the centre": (lambda r: -2 / r**2, UNIT, {"boundary": (0, 1)}, SINGLED_OUT),
    "just past critical": (lambda r: -0.26 / r**2, UNIT, {"boundary": (0, 1)}, SINGLED_OUT),
    "a steeper fall": (lambda x: x**-3.0, (-1, 0), {"boundary": (1, Bounded())}, SINGLED_OUT),
    "starting at a pole": (lambda r: 2 / r**2, UNIT, {"initial": (0, 1)}, "[Ii]nitial"),
    "starting at a pole of p": (np.cos, UNIT, {"initial": (1, 0), "damping": "1/r"}, "[Ii]nitial"),
    "starting at -infinity": (np.cosh, (-inf, 0), {"initial": (1, 0)}, "[Ii]nitial"),
    "starting at infinity": (np.cosh, HALF_LINE, {"initial": (1, 0), "x0": inf}, "[Ii]nitial|x0"),
    "an ordinary left end": (np.cosh, UNIT, {"boundary": (Bounded(), 1)}, "Bounded"),
    "an ordinary right end": (lambda r: 1 / r, UNIT, {"boundary": (0, Bounded())}, "Bounded"),
    "a pole inside": (lambda x: 1 / (x - 0.3), UNIT, {"boundary": (0, 1)}, "pole"),
    "a pole inside a tail": (
        lambda x: 1 + (x - 3) ** -2.0,
        HALF_LINE,
        {"boundary": (1, 0)},
        "pole",
    ),
}


@pytest.mark.parametrize(("Q", "interval", "options", "cause"), REFUSED.values(), ids=REFUSED)
def test_refusals_are_quick_and_name_the_cause(Q, interval, options, cause):
    counted = Counted(Q)
    with pytest.raises(wkb.WKBError, match=cause):
        wkb.solve(counted, 1, interval, **options)
    assert counted.samples < 1_000_000


@pytest.mark.parametrize(("method", "Q"), [(wkb.approximate, "-1 - x"), (wkb.langer, "1 - x")])
def test_the_approximations_refuse_decay_of_a_wave(method, Q):
    with pytest.raises(wkb.WKBError, match="oscillat"):
        method(Q, 0.1, HALF_LINE, boundary=(1, 0))


@pytest.mark.parametrize(
    ("Q", "conditions", "truth"),
    [
        (-10, {"initial": (1, -1)}, np.exp(-1) * np.cos(3)),
        (-1, {"initial": (1, 0)}, 2 / np.e),
        (-0.75, {"initial": (1, -0.5)}, np.exp(-0.5)),
        (-10, {"boundary": (1, Outgoing())}, np.exp(-1 + 3j)),
    ],
    ids=["underdamped", "critical", "overdamped", "outgoing"],
)
@pytest.mark.parametrize("end", [1e7, inf])
def test_a_damped_oscillator_for_all_time(Q, conditions, truth, end):
    y = wkb.solve(Q, 1, (0, end), damping=2, **conditions)
    assert abs(y(1) - truth) <= 10 * y.error_estimate < 1e-6


def test_gain_without_end_is_followed_if_weak_and_refused_if_strong():
    y = wkb.solve(-1 + 0.1j, 1, HALF_LINE, boundary=(1, Outgoing()))
    assert_close(y(1), np.exp(1j * np.sqrt(1 - 0.1j)), 1e-11)
    with pytest.raises(wkb.WKBError, match="gain"):
        wkb.solve(-1 + 1j, 1, HALF_LINE, boundary=(1, Outgoing()))


def test_rounding_beside_a_pole():
    """Hulthén's potential, where exp(r) - 1 loses every digit."""
    y = wkb.solve("1 - 4/(exp(r) - 1)", 1, (0, 3), boundary=(0, 1))

    def truth(r):
        return mp.exp(-r) * -mp.expm1(-r) * mp.hyp2f1(2 - 5**0.5, 2 + 5**0.5, 2, -mp.expm1(-r))

    assert_close(y(2.1), float(truth(2.1) / truth(3)), 1e-11)


def test_a_complex_power_keeps_turning_right_up_to_the_pole():
    y, x = wkb.solve("(2+3i)/x^2", 1, UNIT, boundary=(0, 1)), np.array([1e-40, 1e-6, 0.1])
    assert_close(y(x), x ** (0.5 + np.sqrt(2.25 + 3j)))


def test_the_centre_of_a_ball():
    y = wkb.solve(-1, 0.1, UNIT, boundary=(Bounded(), 1), damping="2/r")
    assert_close(y.derivative(1e-9), -100e-9 / 3 * 10 / np.sin(10))
    # With sin(10r)/10r on the left and sin(10(r - 1))/r on the right, r²W = sin 10.
    assert_close(y.green(0.5, 1e-12), 1e-24 * np.sin(-5) / 0.5 / np.sin(10) / 0.1**2)


@pytest.mark.parametrize(
    ("V", "interval", "where"),
    [
        ("sqrt(x)", (-1e-3, 1), "NaN from x = 0 leftward"),
        ("log(x)", (-1e-9, 1), "NaN from x = 0 leftward"),
        (lambda x: math.sqrt(1 - x), (0, 1.01), "failed at x = 1 "),
        ("sqrt(x + 5)", LINE, "NaN from x = -5"),
        (lambda x: np.where(x < 2, -1 / np.cosh(x), np.nan), HALF_LINE, "NaN from x = 2 on"),
    ],
)
def test_an_end_where_V_has_no_value_is_no_pole_and_no_tail(V, interval, where):
    with pytest.raises(wkb.WKBError, match=where):
        wkb.eigenvalues(V, 0.1, interval, 0)


def far_barrier(x):
    return 2 * np.exp(-(((x - 500) / 5) ** 2))


@pytest.mark.parametrize(
    ("V", "breakpoints"),
    [
        (lambda x: math.tanh(x) / math.cosh(x) ** 2 + 1 / (1 + x * x), [500]),
        ("exp(2x)/(1 + exp(2x))^2 + 2 exp(-((x - 500)/5)^2)", []),
    ],
)
def test_an_overflow_hides_no_named_feature(V, breakpoints):
    with pytest.raises(wkb.WKBError, match="overflows at x = -?35.*500"):
        wkb.scatter(V, 1, LINE, [1], breakpoints=breakpoints)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_point_that_is_named_past_an_overflow_to_a_constant_warns(side):
    def V(x):
        return 1 / math.cosh(x) ** 2 + far_barrier(side * x)

    with pytest.warns(wkb.AccuracyWarning, match="overflows at x = -?355.*taken as constant"):
        wkb.scatter(V, 1, LINE, [1], breakpoints=[500 * side])


def test_an_overflow_that_hides_nothing_is_passed():
    s = wkb.scatter(lambda x: 1 / math.cosh(x) ** 2, 1, LINE, [1], breakpoints=[100])
    assert_close(s.transmission, exact.eckart(1, 1, 1)[0])


def test_an_energy_near_the_threshold_among_many_others():
    E = np.insert(np.linspace(-2, -1, 600), 300, -1e-9)
    s, k, order = wkb.sweep("1/(1+x)^2", 1, HALF_LINE, E, boundary=(1, 0)), np.sqrt(-E), 5**0.5 / 2
    assert_close(s(99), 10 * special.kv(order, 100 * k) / special.kv(order, k))


def test_a_bump_between_two_edges_is_no_settled_power():
    """At E = 0 nothing but the bump bends y, and to first order it adds ∫Q to the slope."""

    def Q(x):
        return 1e-9 * np.exp(-(((x - 2e9) / 6e7) ** 2)) / 2e9 / 6e7

    y = wkb.solve(Q, 1, HALF_LINE, boundary=(1, 0))
    assert_close(y.derivative(0), -1e-9 * np.pi**0.5 / 2e9, 1e-6)


def test_a_power_from_end_to_end_is_followed_out_to_moderate_x():
    y = wkb.solve("2/r^2", 1, HALF_LINE, boundary=(0, 0))
    assert_close(y.green(1, 2), -1 / 6)  # -r²/3ξ


def test_an_underflowed_y_that_will_grow_again_is_not_called_zero():
    """It falls like exp(-x), and then rises like exp(0.41x)."""
    y = wkb.solve(lambda x: np.where(x < 1e4, -10, 1), 1, HALF_LINE, initial=(1, 0), damping=2)
    with pytest.raises(wkb.WKBError, match="beyond"):
        y(1e6)


def test_the_slope_beside_a_centre_where_Q_is_not_even():
    """y = exp(r² + r³), so y′/y = 2r + 3r²."""
    Q = "6 + 12r + (2r + 3r^2)^2"
    y, r = wkb.solve(Q, 1, UNIT, boundary=(Bounded(), 1), damping="2/r"), np.array([1e-20, 1e-8])
    assert_close(y.log_derivative(r), 2 * r + 3 * r * r, 1e-11)


def test_a_high_power_goes_on_past_underflow():
    y = wkb.solve("1001000/r^2", 1, UNIT, boundary=(0, 1))
    assert_close(y.log_abs(1e-100), 1001 * np.log(1e-100))


def test_a_wall_among_the_last_samples_is_not_passed_over():
    with pytest.raises(wkb.WKBError, match="no settled tail"):
        wkb.scatter(lambda x: np.exp(x - 5000), 1, LINE, [1])


def test_a_named_point_past_where_Q_has_grown_too_large():
    y = wkb.solve(lambda x: math.exp(x) / 2, 1 / 13, HALF_LINE, boundary=(1, 0), breakpoints=[1e3])
    assert_close(y(1), 5.16280951761025e-6)


def test_a_wave_leaves_by_an_end_where_Q_is_zero_over_zero():
    y = wkb.solve("-4x/x", 1, (-1, 0), boundary=(1, Outgoing()))
    assert_close(y(0), np.exp(2j))


def test_a_wave_that_is_exactly_a_power_has_a_small_estimate():
    y = wkb.solve("-10000/x^2", 1, (1, inf), boundary=(1, Outgoing()))
    assert_close(y(2), 2 ** (0.5 + 1j * np.sqrt(9999.75)), 0, 10 * y.error_estimate)
    assert y.error_estimate < 1e-9


def test_a_wave_that_quickens_faster_than_any_power():
    """The value is DOP853's, from the second-order WKB wave at x = 4.2."""
    y = wkb.solve("-exp(x^2)", 1, HALF_LINE, boundary=(1, Outgoing()))
    assert_close(y(0.7), 0.63289419669 + 0.49855906366j, 1e-10)
    assert y.error_estimate < 1e-9


def critical_pole(terms, r):
    """The recessive y for r²Q = -1/4 + Σ a r^(k/2), from `terms` = {k: a}: a series in √r."""
    with mp.workdps(300):
        series = [mp.mpf(1)]
        for n in range(1, 3000):
            series.append(sum(a * series[n - k] for k, a in terms.items() if k <= n) * 4 / n**2)
        root = mp.sqrt(r)
        return float(sum(a * root ** (n + 1) for n, a in enumerate(series)) / sum(series))


def test_two_terms_that_cancel_beside_a_critical_pole():
    """They nearly do so at one edge of the mesh, so that r²Q + 1/4 seems to grow at the next."""
    y = wkb.solve("-1/(4r^2) + 5.6/sqrt(r) - 264000", 1, UNIT, boundary=(0, 1))
    assert_close(y(0.75), critical_pole({3: 5.6, 4: -264_000}, 0.75), 1e-11)


@pytest.mark.filterwarnings("ignore:.*three digits")
@pytest.mark.parametrize("pole", [0, 1])
@pytest.mark.parametrize(("size", "power"), [(1e-3, 0.1), (1e-9, 0.1), (1e-3, 0.03), (1, 0.5)])
def test_the_estimate_holds_where_a_pole_is_slow_to_become_critical(pole, size, power):
    def Q(x):
        return (size * (x - pole) ** power - 0.25) / (x - pole) ** 2

    y = wkb.solve(Q, 1, (pole, pole + 1), boundary=(0, 1))
    inside, end = special.i0(2 * np.sqrt(size * np.array([0.25, 1]) ** power) / power)
    assert_close(y(pole + 0.25), inside / end / 2, 0, 10 * y.error_estimate)
