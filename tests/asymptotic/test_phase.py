"""Turning points and phase integrals, against closed forms and mpmath."""

import math
import re

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from numpy import inf, pi
from scipy.interpolate import CubicSpline, make_interp_spline

import wkb

LINE, HALF_LINE = (-inf, inf), (0, inf)
MASS, OMEGA, EV = 9.109e-31, 1e15, 1.602e-19
SWING = math.sqrt(2 * EV / MASS) / OMEGA  # of an electron on a spring, with 1 eV
t = sp.Symbol("t")
places = np.linspace(-3, 3, 41)
LOG_TAIL = float(mp.quad(lambda u: 2 * mp.sqrt(mp.log1p(u**6)) / u**3, [0, 1]))  # with x = 1/u²


def both_sides(x):
    return [-x, x]


def eckart(E, centre=0):
    """For sech²x: the turning points, and the two integrals."""
    half = mp.acosh(1 / mp.sqrt(E))
    return [centre - half, centre + half], inf, pi * (1 - mp.sqrt(E))


def kepler(E, L):
    """The same for -2/r + L²/r²."""
    root = mp.sqrt(1 + E * L**2)
    return [L**2 / (1 + root), (1 + root) / -E], pi * (1 / mp.sqrt(-E) - L), inf


def gamow(E, R):
    """The same for 1/r, from R on."""
    angle = mp.acos(mp.sqrt(R * E))
    return [1 / E], inf, (angle - mp.sin(2 * angle) / 2) / mp.sqrt(E)


# Q, the interval and the energy; then the turning points, and the allowed and forbidden integrals.
CLOSED_FORMS = {
    "formula": ("x^2", LINE, 4, [-2, 2], 2 * pi, inf),
    "function": (lambda x: x**2, LINE, 4, [-2, 2], 2 * pi, inf),
    "scalar function": (lambda x: math.pow(x, 2), LINE, 4, [-2, 2], 2 * pi, inf),
    "SymPy": (t**2 - 4, LINE, 0, [-2, 2], 2 * pi, inf),
    "spline": (CubicSpline(places, 4 - places**2), (-2, 2), 0, [], 0, 2 * pi),
    "broken line": (
        make_interp_spline([0, 1, 5], [1, -1, 3], k=1), (0, 5), 0, [0.5, 2], 1, 1 / 3 + 2 * 3**0.5),
    "number": (-9, (1, 3), 0, [], 6, 0),
    "number on the line": (1, LINE, 0, [], 0, inf),
    "number that is the energy": (2.5, LINE, 2.5, [], 0, 0),
    "zero": (0, (0, 1), 0, [], 0, 0),
    "SI": (
        lambda x: MASS * (OMEGA * x) ** 2 / 2, LINE, EV,
        both_sides(SWING), pi / 2 * SWING * EV**0.5, inf),
    "SI, in a metre": (
        lambda x: MASS * (OMEGA * x) ** 2 / 2, (-1, 2), EV,
        both_sides(SWING), pi / 2 * SWING * EV**0.5, 2.5 * OMEGA * (MASS / 2) ** 0.5),
    "SI hydrogen": (
        "-2.307e-28/r", HALF_LINE, -EV, [2.307e-28 / EV], pi / 2 * 2.307e-28 / EV**0.5, inf),
    "SI barrier": (
        lambda x: EV / np.cosh(x / 1e-9) ** 2, LINE, EV / 4,
        both_sides(1e-9 * math.acosh(2)), inf, pi / 2 * 1e-9 * EV**0.5),
    "astronomical": ("1e30 (x/1e20)^2", LINE, 1e30, [-1e20, 1e20], pi / 2 * 1e35, inf),
    "quartic": ("x^4", LINE, 1, [-1, 1], mp.beta(0.25, 1.5) / 2, inf),
    "steep well": ("x^40", LINE, 1, [-1, 1], mp.beta(1 / 40, 1.5) / 20, inf),
    "shallow well": ("x^4", (-1, 1), 1e-24, [-1e-6, 1e-6], 1e-18 * mp.beta(0.25, 1.5) / 2, 2 / 3),
    "slope": ("x", LINE, 3, [3], inf, inf),
    "bouncing ball": ("x", HALF_LINE, 1, [1], 2 / 3, inf),
    "left half line": ("-x", (-inf, 2), 1, [-1], 2 * 3**0.5, inf),
    "exponential on the line": ("exp(x - 2)", LINE, 1, [2], inf, inf),
    "exponential": ("exp(2x)", (-1, 2), 0, [], 0, math.exp(2) - math.exp(-1)),
    "Morse": (
        "(1 - exp(-x))^2", LINE, 0.75,
        [-math.log(1 + 0.75**0.5), -math.log(1 - 0.75**0.5)], pi / 2, inf),
    "kink": ("|x - 0.3|", LINE, 1, [-0.7, 1.3], 4 / 3, inf),
    "unnamed kink": (
        lambda x: abs(x - 1 / 3), (-1, 2), 1,
        [-2 / 3, 4 / 3], 4 / 3, 2 / 3 * (3**-1.5 + 1.5**-1.5)),
    "tip of a kink": (
        lambda x: -abs(x - 1 / 3), LINE, -1e-4, [1 / 3 - 1e-4, 1 / 3 + 1e-4], inf, 4e-6 / 3),
    "kink that touches": ("|x|", (-1, 4), 0, [], 0, 6),
    "cusp": ("sqrt(|x|)", LINE, 1, [-1, 1], 16 / 15, inf),
    "square well": (lambda x: -4 if abs(x) < 1 else 0, LINE, -3, [-1, 1], 2, inf),
    "square well, at its rim": (lambda x: -4 if abs(x) < 1 else 0, LINE, 0, [], 4, 0),
    "square barrier": (
        lambda x: np.where((x > 0) & (x < pi), 5, 0), (-2, 6), 1, [0, pi], 8 - pi, 2 * pi),
    "two square barriers": (lambda x: 4 if 1 < abs(x) < 2 else -1, LINE, 0, [-2, -1, 1, 2], inf, 4),
    "step": ("sign(x - 0.7)", (0, 1), 0, [0.7], 0.7, 0.3),
    "step that stays above": ("5 + 4 sign(x)", (-1, 1), 0, [], 0, 4),
    "Piecewise": (sp.Piecewise((-1, t < 1), (2 - t, True)), (0, 3), 0, [1, 2], 5 / 3, 2 / 3),
    "sawtooth": (
        lambda x: x % 1, (0, 2), 0.999, [0.999, 1, 1.999], 4 / 3 * 0.999**1.5, 4 / 3 * 0.001**1.5),
    "shelf": (lambda x: min(x, 0) + max(x - 1, 0), (-1, 2), 0, [0], 2 / 3, 2 / 3),
    "flat bottom": (lambda x: 0.3 + max(abs(x) - 1, 0), (-2, 2), 0.1 + 0.2, [], 0, 4 / 3),
    "double zero": ("x^2", (-1, 2), 0, [], 0, 2.5),
    "double zero on the line": ("x^2", LINE, 0, [], 0, inf),
    "double zero, multiplied out": ("x^2 - 0.2x + 0.01", (-0.9, 1.1), 0, [], 0, 1),
    "double zeros of a cosine": ("cos(x)", (1, 1 + 4 * pi), 1, [], 8 * 2**0.5, 0),
    "double zero that cancels": ("cosh(x) - 1", LINE, 0, [], 0, inf),
    "1/x², cancelling within Q": ("x^2/(1 + x^2) - 1", LINE, 0, [], inf, 0),
    "ripple on a slope": ("x^2 + 2 + cos(5x)", LINE, 0, [], 0, inf),
    "just under a rim": (
        "(1 - exp(-x))^2", LINE, 1 - 2**-20,
        -np.log1p(np.array([1, -1]) * (1 - 2**-20) ** 0.5), pi * (1 - 2**-10), inf),
    "triple zero": ("(x - 1)^3", (0, 2), 0, [1], 0.4, 0.4),
    "top between two wells": ("(x^2 - 1)^2", LINE, 1, both_sides(2**0.5), 2**2.5 / 3, inf),
    "zeros at the ends": ("x^2", (-(2**0.5), 2**0.5), 2, [], pi, 0),
    "zero at the origin's end": ("x", (0, 1), 0, [], 0, 2 / 3),
    "many wells": (
        "sin(100x)", (0, pi), 0, pi * np.arange(1, 100) / 100, *[mp.beta(0.75, 0.5) / 2] * 2),
    "far well": ("400(x - 900)^2", LINE, 4, [899.9, 900.1], pi / 10, inf),
    "far well, unnamed": (
        lambda x: 1e4 * (x + 1e3) ** 2, LINE, 1, [-1000.01, -999.99], pi / 200, inf),
    "steep well, beside a far end": (
        lambda x: (x + 700) ** 6, (-702, inf), 1, [-701, -699], mp.beta(1 / 6, 1.5) / 3, inf),
    "far barrier": ("sech(x - 1e4)^2", LINE, 0.25, *eckart(0.25, 1e4)),
    "far barrier, unnamed": (lambda x: np.cosh(x - 700) ** -2, LINE, 0.25, *eckart(0.25, 700)),
    "far square well": (
        lambda x: -1.0 * (abs(x - 100) < 0.5), LINE, -0.75, [99.5, 100.5], 0.5, inf),
    "foot of a barrier": ("sech(x)^2", LINE, 1e-30, *eckart(1e-30)),
    "under the top": (lambda x: np.cosh(x - 1.003) ** -2, LINE, 1 - 1e-5, *eckart(1 - 1e-5, 1.003)),
    "at the top": ("sech(x)^2", (-1, 2), 1, [], math.log(math.cosh(1) * math.cosh(2)), 0),
    "over the top": ("-x^2", (-1, 1), 1e-8, [], (1 + 1e-8) ** 0.5 + 1e-8 * math.asinh(1e4), 0),
    "far over the top": ("sech(x)^2", LINE, 2, [], inf, 0),
    "exponential tails": ("sech(x)^2", LINE, 0, [], 0, pi),
    "tails that overflow": (lambda x: -1 / math.cosh(x) ** 2, LINE, 0, [], pi, 0),
    "Gaussian tails": ("-exp(-x^2)", LINE, 0, [], (2 * pi) ** 0.5, 0),
    "two Gaussians, far apart": (
        "exp(-x^2) + exp(-(x - 1e5)^2)", LINE, 0, [], 0, 2 * (2 * pi) ** 0.5),
    "Morse at its rim": ("exp(-2x) - 2 exp(-x)", LINE, 0, [-math.log(2)], pi, inf),
    "1/x": ("1/x", (1, inf), 0, [], 0, inf),
    "1/x²": ("-1/(1 + x^2)", LINE, 0, [], inf, 0),
    "1/x^2.1": ("x^-2.1", (1, inf), 0, [], 0, 20),
    "1/x³": ("-1/(1 + x)^3", HALF_LINE, 0, [], 2, 0),
    "1/x⁴": ("1/(1 + x^2)^2", LINE, 0, [], 0, pi),
    "1/x, to the energy": ("1 - 1/x", (1, inf), 1, [], inf, 0),
    "1/x², to the energy": ("x^2/(1 + x^2)", LINE, 1, [], inf, 0),
    "1/x, cut off at the energy": (lambda x: 1 - (x < 9) / x, (1, inf), 1, [], 4, 0),
    "step up to the energy": ("tanh(x)", LINE, 1, [], inf, 0),
    "Coulomb": ("-2/r", HALF_LINE, -0.25, [8], 2 * pi, inf),
    "Coulomb, on the left": ("2/x", (-inf, 0), -0.25, [-8], 2 * pi, inf),
    "Coulomb, in a box": ("-1/r", (0, 4), 0, [], 4, 0),
    "Coulomb, free": ("-1/r", HALF_LINE, 1, [], inf, 0),
    "Coulomb, not at 0": ("-2/(x - 1)", (1, inf), -0.25, [9], 2 * pi, inf),
    "Rydberg": ("-2/r + 2.25/r^2", HALF_LINE, -1e-8, *kepler(-1e-8, 1.5)),
    "centrifugal": ("-2/r + 2.25/r^2", HALF_LINE, -0.25, *kepler(-0.25, 1.5)),
    "centrifugal alone": ("2/r^2", HALF_LINE, 0, [], 0, inf),
    "fall to the centre": ("-1/r^2", HALF_LINE, -1, [1], inf, inf),
    "nearly critical pole": ("-r^-1.9", (0, 1), 0, [], 20, 0),
    "logarithm": ("log(r)", HALF_LINE, 0, [1], pi**0.5 / 2, inf),
    "two poles": ("1/(1 - x^2)", (-1, 1), 0, [], 0, pi),
    "two double poles": ("tan(x)^2", (-pi / 2, pi / 2), 3, both_sides(pi / 3), pi, inf),
    "alpha decay": ("1/r", (0.1, inf), 2, *gamow(2, 0.1)),
    "repulsive pole": ("1/r", HALF_LINE, 2, *gamow(2, 0)),
    "Yukawa": ("-exp(-r)/r", HALF_LINE, 0, [], (2 * pi) ** 0.5, 0),
    "Hulthén": ("-1/(exp(r) - 1)", HALF_LINE, -1, [math.log(2)], pi * (2**0.5 - 1), inf),
}  # fmt: skip


def close(expected, rel=1e-10):
    return pytest.approx([float(value) for value in expected], rel=rel, abs=0)


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms(name):
    Q, interval, energy, points, *integrals = CLOSED_FORMS[name]
    assert wkb.turning_points(Q, interval, energy=energy).tolist() == close(points)
    assert list(wkb.phase_integral(Q, interval, energy=energy)) == close(integrals)


@pytest.mark.parametrize("seed", range(12))
def test_random_hills_against_mpmath(seed):
    """Four Gaussians and a Lorentzian, of either sign, on the line and at any scale."""
    rng = np.random.default_rng(seed)
    hills = rng.uniform([-2, -6, 0.2], [2, 6, 2], (4, 3))
    skirt, energy = rng.uniform(-1, 1), rng.uniform(0.02, 0.4) * rng.choice([-1, 1])
    length, height = 10.0 ** rng.integers(-20, 20, 2)

    def V(x, exp=mp.exp):
        return skirt / (1 + x**2) + sum(h * exp(-(((x - c) / w) ** 2)) for h, c, w in hills)

    x = np.linspace(-20, 20, 40_001)
    changes = np.flatnonzero(np.diff(V(x, np.exp) > energy))
    points = [
        mp.findroot(lambda x: V(x) - energy, x[k : k + 2].tolist(), "anderson") for k in changes
    ]
    pieces = (mp.linspace(a, b, 5) for a, b in zip(points[::2], points[1::2], strict=True))
    finite = sum(mp.quad(lambda x: mp.sqrt(abs(V(x) - energy)), piece) for piece in pieces)
    integrals = np.array([inf, finite] if energy > 0 else [finite, inf], float)

    problem = (lambda x: height * V(x / length, np.exp), LINE)
    found = wkb.turning_points(*problem, energy=height * energy)
    assert (found / length).tolist() == close(points)
    found = wkb.phase_integral(*problem, energy=height * energy)
    assert list(found) == close(integrals * length * height**0.5)


@pytest.mark.parametrize("depth", [1e-6, 1e-8, 1e-10, 1e-13])
def test_under_a_top_only_the_rounding_of_q_costs_digits(depth):
    energy = 1 - depth
    with mp.workdps(40):
        points = eckart(mp.mpf(energy), 1.003)[0]
        theta = mp.pi * (1 - mp.sqrt(energy))
    problem = (lambda x: np.cosh(x - 1.003) ** -2, LINE)
    assert wkb.turning_points(*problem, energy=energy).tolist() == close(points, 3e-16 / depth**0.5)
    assert [wkb.phase_integral(*problem, energy=energy).forbidden] == close([theta], 3e-16 / depth)


@pytest.mark.parametrize("energy", [1, 1 + 1e-15, 1 + 1e-9])
def test_at_a_top_and_over_it_nothing_is_forbidden(energy):
    assert wkb.turning_points("sech(x - 0.3)^2", LINE, energy=energy).size == 0
    assert wkb.phase_integral("sech(x - 0.3)^2", LINE, energy=energy) == (inf, 0)


@pytest.mark.parametrize("Q, energy", [("exp(x)", 1), ("exp(x) - 1", 0), ("tanh(x)", 0)])
def test_a_zero_between_two_infinite_ends(Q, energy):
    assert wkb.turning_points(Q, LINE, energy=energy) == pytest.approx([0], abs=2e-16)


@pytest.mark.parametrize(
    "Q, interval, energy, allowed",
    [
        ("(1 - exp(-x))^2", LINE, 1, pi),
        ("(1 - exp(-x))^2 - 1", LINE, 0, pi),
        ("tanh(x)^2", LINE, 1, pi),
        ("1 - exp(-x^2)", LINE, 1, (2 * pi) ** 0.5),
        ("1 - 1/x^3", (1, inf), 1, 2),
        ("1 - 1/(1 + x)^3", HALF_LINE, 1, 2),
        ("5 - 1/x^6", (1, inf), 5, 0.5),
    ],
)
def test_a_tail_that_is_lost_in_rounding_keeps_about_eight_digits(Q, interval, energy, allowed):
    assert wkb.phase_integral(Q, interval, energy=energy).allowed == pytest.approx(allowed, 2e-8)


@pytest.mark.parametrize(
    "Q, interval, energy, allowed",
    [
        ("1 - 1/(1 + x^2)^2", HALF_LINE, 1, pi / 2),
        ("-log(1 + x^-3)", (1, inf), 0, LOG_TAIL),
        ("-1/(x^2 log(x)^4)", (2, inf), 0, 1 / math.log(2)),
    ],
)
def test_a_tail_that_cannot_be_followed_warns_of_its_error(Q, interval, energy, allowed):
    with pytest.warns(wkb.AccuracyWarning, match="converges slowly") as doubts:
        error = abs(wkb.phase_integral(Q, interval, energy=energy).allowed - allowed)
    stated = float(re.search(r"off by (\S+)\. ", str(doubts[0].message))[1])
    assert stated / 10 < error < 2 * stated


@pytest.mark.parametrize("interval", [(0, 1e3), LINE])
def test_a_breakpoint_finds_a_well_between_the_samples(interval):
    def V(x):
        return -(np.cosh((x - 777.7) / 1e-4) ** -2)

    given = {"energy": -0.25, "breakpoints": [777.7]}
    points = 777.7 + 1e-4 * math.acosh(2) * np.array([-1, 1])
    assert wkb.turning_points(V, interval, **given) == pytest.approx(points, abs=1e-12)
    assert wkb.phase_integral(V, interval, **given).allowed == pytest.approx(pi / 2e4, 1e-8)


def test_one_well_of_two_lies_between_its_turning_points():
    points = wkb.turning_points("(|x| - 2)^2", LINE, energy=1)
    assert points.tolist() == close([-3, -1, 1, 3])
    phase = wkb.phase_integral("(|x| - 2)^2", points[2:], energy=1)
    assert phase._asdict() == {"allowed": pytest.approx(pi / 2, 1e-12), "forbidden": 0}


@pytest.mark.parametrize("function", [wkb.turning_points, wkb.phase_integral])
@pytest.mark.parametrize(
    "Q, interval, options, reason",
    [
        ("x + i", LINE, {}, "need a real Q"),
        (1j, (0, 1), {}, "need a real Q"),
        (math.nan, (0, 1), {}, "NaN"),
        ("sqrt(1 - x)", HALF_LINE, {}, "NaN from x = 1"),
        ("x +", (0, 1), {}, "Cannot read"),
        ([1, 2], (0, 1), {}, "must be a function"),
        ("1/x", (-1, 1), {}, "pole"),
        ("-1/|x - 3|", LINE, {"energy": -1}, "pole.* at x = 3"),
        ("cos(x)", LINE, {}, "no settled tail"),
        ("x cos(x)", HALF_LINE, {}, "no settled tail"),
        ("x", (1, 0), {}, "empty"),
        ("x", 1, {}, "must be a pair"),
        ("x", (0, 1), {"energy": 1j}, "energy must be real"),
        ("x", (0, 1), {"energy": inf}, "energy must be a finite number"),
        ("x", (0, 1), {"energy": [1, 2]}, "energy must be a finite number"),
        ("x", (0, 1), {"breakpoints": [2]}, "breakpoint must lie in"),
    ],
)
def test_refusals(function, Q, interval, options, reason):
    with pytest.raises(wkb.WKBError, match=reason):
        function(Q, interval, **options)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("interval", [(-10, 10), LINE])
def test_random_kinks_and_jumps_that_are_not_named(seed, interval):
    """Straight pieces that need not join, between two walls of height 1."""
    rng = np.random.default_rng(seed)
    edges = np.cumsum(rng.uniform(0.1, 2, 9)) - 9
    starts, ends = rng.uniform(-1, 1, (2, 8))
    starts[1::2] = ends[::2]
    slopes = (ends - starts) / np.diff(edges)

    def Q(x):
        k = np.clip(np.searchsorted(edges, x) - 1, 0, 7)
        return np.where((edges[0] < x) & (x < edges[-1]), starts[k] + slopes[k] * (x - edges[k]), 1)

    zeros = (edges[:-1] - starts / slopes)[starts * ends < 0]
    jumps = edges[np.append(1, ends) * np.append(starts, 1) < 0]
    depths = np.maximum(-np.array([starts, ends]), 0) ** 1.5
    allowed = 2 / 3 * np.sum((depths[0] - depths[1]) / slopes)
    assert wkb.turning_points(Q, interval).tolist() == close(np.union1d(zeros, jumps))
    assert wkb.phase_integral(Q, interval).allowed == pytest.approx(allowed, rel=1e-10)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("interval", [(-4, 5), LINE])
def test_rounding_does_not_split_a_double_zero_in_two(seed, interval):
    double, simple = np.random.default_rng(seed).permutation([-2.1, -0.7, 0.3, 1.9, 3.3])[:2]
    Q = np.polynomial.Polynomial.fromroots([double, double, simple])
    assert wkb.turning_points(Q, interval).tolist() == close([simple])


def test_a_zero_where_q_cancels_to_noise_is_not_taken_for_many():
    assert wkb.turning_points("1 - cos(x) - x^2/2", (-0.01, 0.01)).size == 0


@pytest.mark.parametrize("Q, energy", [("1 + x", 1), ("0.3 + x", 0.1 + 0.2), ("1 + x^3", 1)])
def test_the_panels_reach_past_the_rounding_of_the_energy(Q, energy):
    assert wkb.turning_points(Q, LINE, energy=energy) == pytest.approx([0], abs=1e-5)


def test_a_root_may_have_more_detail_than_q():
    exact = mp.quad(lambda x: mp.sqrt(1 + x**8), [-3, -1, 0, 1, 3])
    assert list(wkb.phase_integral("x^8", (-3, 3), energy=-1)) == close([0, exact], 1e-12)


@pytest.mark.parametrize("centre", [1000, 1001, 1002, 1003])
def test_a_well_is_found_from_the_trace_that_it_leaves_in_the_samples(centre):
    points = wkb.turning_points(lambda x: -np.exp(-((x - centre) ** 2)), LINE, energy=-1 / np.e)
    assert points.tolist() == close([centre - 1, centre + 1])


def test_a_ripple_that_cannot_reach_the_energy_is_not_followed():
    point = mp.findroot(lambda x: mp.cos(x) / (1 + x**2) - 0.5, 0.7)
    points = wkb.turning_points("cos(x)/(1 + x^2)", LINE, energy=0.5)
    assert points.tolist() == close([-point, point])


def test_zeros_are_found_where_q_is_far_below_its_largest():
    points = wkb.turning_points("sin(50x) exp(-x)", (0, 30 * pi))
    assert points.tolist() == close(pi / 50 * np.arange(1, 1500))


def real_roots(coefficients):
    with mp.workdps(40):
        roots = mp.polyroots(coefficients, maxsteps=200, extraprec=200)
    return sorted(root.real for root in roots if abs(root.imag) < 1e-30)


@pytest.mark.parametrize("end", [2, 50, 1e4, 1e10, 1e20, inf])
def test_zeros_are_told_apart_however_long_the_interval(end):
    interval = (-end, end)
    points = wkb.turning_points("x^6 - 3x^4 + 2x^2", interval, energy=-0.2)
    assert points.tolist() == close(real_roots([1, 0, -3, 0, 2, 0, 0.2]))
    assert wkb.turning_points("|x|", interval, energy=1).tolist() == close([-1, 1])
    points = wkb.turning_points(lambda x: (x - 1) ** 3 - (x - 1) / 1e4, interval)
    assert points.tolist() == close([0.99, 1, 1.01])


def test_two_zeros_between_the_nodes_of_a_panel():
    angles = [mp.acos(c) for c in real_roots([0.6, 1, 0.401])]  # in c = cos x
    every = sorted(2 * mp.pi * k + s * a for k in (0, 1, 2) for s in (-1, 1) for a in angles)
    points = wkb.turning_points("cos x + 0.3 cos 2x", (0, 10), energy=-0.701)
    assert points.tolist() == close([x for x in every if 0 < x < 10])
    assert points.size == 7


@pytest.mark.parametrize("seed", range(60))
def test_random_polynomials_with_close_zeros_in_any_units(seed):
    """Given by their zeros, some in close pairs, on an interval that may be far too long."""
    rng = np.random.default_rng(seed)
    centres = rng.permutation(np.linspace(-3, 3, 13))[: rng.integers(1, 5)] + rng.uniform(-0.1, 0.1)
    zeros = np.sort(np.append(centres, centres + 10 ** rng.uniform(-7, -0.5, centres.size)))
    length, height = 10.0 ** rng.integers(-16, 16, 2)
    end = length * rng.choice([4, 30, 1e3, 1e8, inf])

    def Q(x):
        return height * np.subtract.outer(x / length, zeros).prod(axis=-1)

    def root(u):
        return mp.sqrt(abs(mp.fprod(u - zero for zero in zeros)))

    assert wkb.turning_points(Q, (-end, end)) / length == pytest.approx(zeros, abs=1e-14)
    allowed = sum(mp.quad(root, pair) for pair in zeros.reshape(-1, 2).tolist())
    found = wkb.phase_integral(Q, (-end, end)).allowed / length / height**0.5
    assert [found] == close([allowed], 1e-10 + 1e-14 / np.diff(zeros)[::2].max())


UNITS = [(1, 1), (1.6e-13, 1e-15), (1.6e-19, 1e-10), (1e-30, 1e-6), (1e20, 1e9)]


@pytest.mark.parametrize("height, length", UNITS)
def test_an_overflow_hides_the_same_in_any_units(height, length):
    def V(r):
        return height * (-50 / (1 + math.exp((r / length - 7) / 0.5)) + 260 / max(r / length, 7))

    with pytest.raises(wkb.WKBError, match="overflows at"):  # the barrier ends past the overflow
        wkb.phase_integral(V, HALF_LINE, energy=0.5 * height)
    points = wkb.turning_points(V, HALF_LINE, energy=5 * height)
    assert [points[-1]] == close([52 * length])


@pytest.mark.parametrize("height, length", UNITS)
@pytest.mark.parametrize("energy", [0.1, -1])
def test_rounding_beside_a_pole_is_no_cause_for_doubt(height, length, energy):
    def V(r):
        return -height / (np.exp(r / length) - 1)

    unit = length * height**0.5
    found = wkb.phase_integral(V, HALF_LINE, energy=energy * height)
    assert list(found) == close([inf, 0] if energy > 0 else [pi * (2**0.5 - 1) * unit, inf])
    found = wkb.phase_integral(lambda r: V(r) + unit**2 / r**2, HALF_LINE, energy=height)
    assert found == (inf, inf)


@pytest.mark.parametrize("centre", [10.1, -3.3, 13.7, -7.9])
@pytest.mark.parametrize("interval", [LINE, (-40, inf), (-inf, 50)])
def test_a_narrow_flat_top_is_seen(centre, interval):
    width = abs(centre) / 100
    found = wkb.phase_integral(lambda x: abs(x - centre) < width / 2, interval, energy=0.5)
    assert list(found) == close([inf, width * 0.5**0.5])


@pytest.mark.parametrize("height", [1e4, 1e6, 1e8, 1e10, 1e12])
@pytest.mark.parametrize(
    "well, allowed",
    [("exp(-x^2)", (2 * pi) ** 0.5), ("sech(x)^2", pi), ("(1 + x^2)^-6", 3 * pi / 8)],
)
def test_a_tail_that_is_lost_under_a_large_energy_warns(height, well, allowed):
    with pytest.warns(wkb.AccuracyWarning, match="converges slowly") as doubts:
        found = wkb.phase_integral(f"{height} - {well}", LINE, energy=height).allowed
    stated = float(re.search(r"off by (\S+)\. ", str(doubts[0].message))[1])
    assert abs(found - allowed) < 2 * stated
    assert list(wkb.phase_integral(f"-{well}", LINE)) == close([allowed, 0])


@pytest.mark.parametrize("seed", range(20))
def test_an_energy_that_just_misses_the_bottom_of_a_cosine(seed):
    rng = np.random.default_rng(seed)
    start, miss = rng.uniform(-9, 9), 10 ** rng.uniform(-9, -3)
    exact = 8 * mp.sqrt(2 + miss) * mp.ellipe(2 / (2 + mp.mpf(miss)))  # over two periods
    found = wkb.phase_integral("cos(x)", (start, start + 4 * pi), energy=-1 - miss)
    assert list(found) == close([0, exact], 1e-11)


@pytest.mark.parametrize("seed", range(30))
def test_rounding_beside_a_pole_leaves_nearly_ten_digits(seed):
    length, depth = 10 ** np.random.default_rng(seed).uniform([-12, -1], [2, 2])
    V = f"-exp(-x/{length})/(1 - exp(-x/{length}))"
    true = pi * length / (math.sqrt(1 + depth) + math.sqrt(depth))
    assert [wkb.phase_integral(V, HALF_LINE, energy=-depth).allowed] == close([true], 2e-10)
