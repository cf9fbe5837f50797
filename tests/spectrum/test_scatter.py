"""`scatter` against closed forms."""

import pickle
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import exact
import mpmath as mp
import numpy as np
import pytest
import stepping
from checks import ULP, assert_close, panel_count
from matplotlib import pyplot
from numpy import inf
from random_problems import COUNT, log_uniform, random_function, random_interval
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import wkb

LINE = (-inf, inf)


class Barrier(NamedTuple):
    V: Any
    eps: float
    interval: tuple
    energies: list
    shares: Callable  # E -> (transmission, reflection)
    options: dict = {}


def shares(y, dy, left, right):
    """From y and y′ on the left, for a unit wave on the right, and the two wavenumbers."""
    incoming, reflected = (y + dy / (1j * left)) / 2, (y - dy / (1j * left)) / 2
    return float(right.real / left / abs(incoming) ** 2), float(abs(reflected / incoming) ** 2)


def eckart(V, height, eps, interval, energies):
    return Barrier(V, eps, interval, energies, partial(exact.eckart, height, eps))


def layers(heights, cuts, eps, interval, energies, **options):
    """V is constant between the cuts."""

    def truth(E):
        pairs = [exact.constant(mp.mpmathify(height) - E, eps) for height in heights]
        left, right = (mp.sqrt(mp.mpf(E) - heights[end]) / eps for end in (0, -1))
        wave = exact.fitted(exact.joined(pairs, cuts), cuts, initial=(1, 1j * right), x0=cuts[-1])
        return shares(*wave(cuts[0]), left, right)

    def V(x):
        return heights[sum(x > cut for cut in cuts)]

    return Barrier(V, eps, interval, energies, truth, options)


def smooth_step(height, eps, energies):
    def truth(E):
        left, right = (mp.pi * mp.sqrt(mp.mpf(E) - V) / (2 * eps) for V in (0, height))
        total = mp.sinh(left + right) ** 2
        transmission = mp.sinh(2 * left) * mp.sinh(2 * right) / total
        return float(transmission), float(mp.sinh(left - right) ** 2 / total)

    return Barrier(f"{height} (1 + tanh x)/2", eps, LINE, energies, truth)


def symmetric(V, energies, outgoing):
    """V is even, and `outgoing(k, 1 + x)` is the wave that leaves on the right; ε = 1."""

    def truth(E):
        y, dy = exact.with_slope(partial(outgoing, mp.sqrt(E)))(1)
        angle = mp.arg(dy / y)
        return float(mp.sin(angle) ** 2), float(mp.cos(angle) ** 2)

    return Barrier(V, 1, LINE, energies, truth)


ELECTRON = 1.0545718e-34 / np.sqrt(2 * 9.10938356e-31)
RESONANCE = 0.196  # where the double barrier lets 99.99% through

# fmt: off
BARRIERS = {
    "Eckart": eckart("sech(x)^2", 1, 0.07, LINE, [1e-4, 0.05, 0.5, 1, 1.3, 50]),
    "cut off": eckart("sech(x)^2", 1, 0.07, (-20, 20), [0.05, 0.5, 1]),
    "a function": eckart(lambda x: np.cosh(x) ** -2, 1, 1, (-80, 1e6), [0.5]),
    "off centre": eckart("sech(x - 40)^2", 1, 0.5, LINE, [0.5, 2]),
    "down to 1e-300": eckart("sech(x)^2", 1, 0.00707, LINE, [0.05, 0.3]),
    "tiny eps": eckart("sech(x)^2", 1, 1e-4, LINE, [0.99, 1, 1.0001]),
    "no reflection": eckart("-6 sech(x)^2", -6, 1, LINE, [0.01, 1]),
    "absorption": eckart("(1 - 0.2i) sech(x)^2", 1 - 0.2j, 0.2, LINE, [0.3, 1, 3]),
    "a step up": smooth_step(1, 0.5, [1.001, 1.5, 9]),
    "a step down": smooth_step(-3, 2, [0.01, 1]),
    "a sharp step": layers([0.5, -1], [0.3], 0.1, (0, 1), [0.6, 4]),
    "SI units": layers([0, 1.5e-19, 0], [0, 1e-10], ELECTRON, (-1e-10, 2e-10), [1e-19, 3e-19]),
    "SI units, on the line": layers([0, 1.5e-19, 0], [0, 1e-10], ELECTRON, LINE, [1e-19]),
    "a named thin wall": layers(
        [0, 1e6, 0], [0.37, 0.370001], 1, (-5, 5), [0.1, 2], breakpoints=[0.37, 0.370001]),
    "a double barrier": layers(
        [0, 1, 0, 1, 0], [-1, -0.5, 0.5, 1], 0.2, LINE, [0.1, RESONANCE, 0.5, 1.2]),
    "an absorbing slab": layers([0, 0.3 - 0.5j, -1], [0, 1], 0.05, (-1, 2), [0.2, 2]),
    "a power tail": symmetric(
        "2/(1 + |x|)^2", [1e-4, 0.1, 4], lambda k, r: mp.expj(k * r) * (1 + 1j / (k * r))),
    "a Coulomb tail": symmetric(
        "2/(1 + |x|)", [0.01, 0.5, 4], lambda k, r: mp.whitw(-1j / k, 0.5, -2j * k * r)),
}
# fmt: on


@pytest.mark.parametrize("case", BARRIERS.values(), ids=BARRIERS)
def test_closed_forms(case):
    s = wkb.scatter(case.V, case.eps, case.interval, case.energies, **case.options)
    transmission, reflection = np.array([case.shares(E) for E in case.energies]).T
    assert_close(s.transmission, transmission)
    assert_close(s.transmission, transmission, 10 * s.errors + ULP)
    assert_close(s.reflection, reflection, 1e-9, 1e-12)
    assert (s.errors < 1e-8).all()


def square_barrier(x):
    if 0 < x < 1e-10:
        return 1.5e-19
    return 0


TABULATED = [
    (("sech(x)^2", 0.07, LINE, [0.05]), 5.73301589625468e-31),
    ((square_barrier, ELECTRON, (-1e-10, 2e-10), [1e-19]), 0.913498704505518),
]


@pytest.mark.parametrize(("arguments", "transmission"), TABULATED)
def test_tabulated_values(arguments, transmission):
    assert_close(wkb.scatter(*arguments).transmission, [transmission], 1e-11)


def test_a_weight_is_a_refractive_index_squared():
    s = wkb.scatter(0, 1, (-1, 1), [1, 400], weight=lambda x: 1 if x < 0 else 2.25)
    assert_close(s.reflection, 0.04)  # Fresnel's, for glass
    assert_close(s.transmission, 0.96)


@pytest.mark.parametrize("seed", range(COUNT // 4))
def test_random_potentials(seed):
    rng = np.random.default_rng(seed)
    interval, features = random_interval(rng), []
    V = random_function(rng, interval, features)
    eps, ends = (interval[1] - interval[0]) * log_uniform(rng, -2, 0), V(np.array(interval))
    s = wkb.scatter(V, eps, interval, ends.max() + np.array([0.01, 0.5, 4]))
    for E, ours, estimate in zip(s.energies, s.transmission, s.errors, strict=True):
        left, right = np.sqrt(E - ends) / eps
        conditions = {"initial": (1, 1j * right), "x0": interval[1]}
        _, states, _ = stepping.solution(
            lambda x, E=E: V(x) - E, eps, interval, features, **conditions
        )
        assert_close(ours, shares(*states[0], left, right)[0], 10 * estimate + 1e-13)
        assert estimate < 1e-8
    assert_close(s.transmission + s.reflection, 1, 1e-11)


@pytest.mark.parametrize(
    ("V", "interval"), [("1 + tanh x", LINE), ("1 + tanh x", (-20, 20)), ("e^x", LINE)]
)
def test_an_energy_that_cannot_leave_is_all_reflected(V, interval):
    s = wkb.scatter(V, 0.3, interval, [0.1, 1.9])
    assert s.transmission.tolist() == [0, 0]
    assert_close(s.reflection, 1, 1e-12)


def test_past_underflow_the_transmission_is_zero():
    s = wkb.scatter("sech(x)^2", 1e-4, LINE, [0.1, 2])
    assert_close(s.transmission, [0, 1])
    assert_close(s.reflection, [1, 0], 0, 1e-10)


def test_the_wave_comes_in_with_unit_amplitude():
    s = wkb.scatter("sech(x)^2", 0.5, (-20, 20), [0.5, 2])
    k = np.sqrt(s.energies) / 0.5
    assert_close(np.abs(s(-20) + s.derivative(-20) / (1j * k)), 2)
    assert_close(np.abs(s(20)) ** 2, [exact.eckart(1, 0.5, E)[0] for E in s.energies])
    assert_close(s[1].log_derivative(20), 1j * k[1])


def test_the_result_pickles_and_shows_itself():
    s = wkb.scatter(lambda x: np.exp(-x * x), 0.1, LINE, np.linspace(0.1, 2, 50))
    copy = pickle.loads(pickle.dumps(s))
    assert np.array_equal(copy.transmission, s.transmission)
    assert isinstance(copy[3], wkb.Solution)
    assert "transmission" in s._repr_html_().lower()
    drawn = np.ravel(s.plot())[0].lines[0].get_xydata()
    pyplot.close("all")
    assert np.array_equal(drawn.T, [s.energies, s.transmission])


def test_one_energy_and_none():
    assert wkb.scatter("sech(x)^2", 1, LINE, 0.5).transmission.shape == (1,)
    s = wkb.scatter("sech(x)^2", 1, LINE, [])
    assert s.transmission.shape == s.reflection.shape == (0,)


@pytest.mark.parametrize("interval", [LINE, (-20, 20)])
@pytest.mark.parametrize("lowest", [0, -1])
def test_an_energy_that_cannot_come_in_spoils_no_other(interval, lowest):
    E = np.linspace(lowest, 1, 101)
    with pytest.warns(wkb.AccuracyWarning, match=f"At E = {lowest}.*come in") as doubts:
        s = wkb.scatter("sech(x)^2", 0.3, interval, E)
    assert len(doubts) == 1
    assert np.isnan([s.transmission[E <= 0], s.reflection[E <= 0], s(0)[E <= 0]]).all()
    assert np.isinf(s.errors).tolist() == (E <= 0).tolist()
    assert_close(s.transmission[E > 0], [exact.eckart(1, 0.3, each)[0] for each in E[E > 0]])
    with pytest.raises(wkb.WKBError, match="come in"):
        s[0]


@pytest.mark.parametrize(
    ("V", "interval", "energies", "cause"),
    [
        ("sech(x)^2", LINE, [-0.5], "left"),
        ("1 - tanh x", LINE, [1, 1.5], "left"),
        ("2", (0, 1), [1], "keeps its end values, so widen"),
        ("11 - 5x - 0.36/x", (0, inf), [5.53], "^(?!.*Bounded).*pole.*No wave"),
        ("sech(x)^2 - 0.1i", LINE, [1], "absorption"),
        ("1 - tanh x", (-20, 20), [1.5], "left"),
        (1, (0, 1), [1], "left"),
        ("x^2", LINE, [3], "left"),
        ("cos x", LINE, [3], "settle"),
        ("1/x^2", LINE, [3], "pole"),
        ("sech(x)^2", LINE, [1 + 1j], "real"),
    ],
)
def test_refusals(V, interval, energies, cause):
    with pytest.raises(wkb.WKBError, match=cause):
        wkb.scatter(V, 0.3, interval, energies)


def test_absorption_in_a_tail_that_outlasts_the_mesh():
    """DOP853 across (-L, L), between WKB waves whose loss beyond there is a quadrature."""
    L = 400

    def k(x):
        return np.sqrt(1 + 0.3j / (1 + abs(x)) ** 1.5)

    def slope(x, u):
        return [u[1], -(k(x) ** 2) * u[0]]

    drift = 0.1125j / (1 + L) ** 2.5 / k(L) ** 2  # -k′/2k, outward
    y, dy = 1, 1j * k(L) + drift
    for span in (L, 0), (0, -L):
        y, dy = solve_ivp(slope, span, [y, dy], "DOP853", rtol=1e-12, atol=1e-14).y[:, -1]
    incoming, reflected = (y + np.array([1, -1]) * (dy + drift * y) / (1j * k(L))) / 2
    loss = quad(lambda x: k(x).imag, L, inf)[0]
    s = wkb.scatter("-0.3i/(1+|x|)^1.5", 1, LINE, [1])
    assert_close(s.transmission, np.exp(-4 * loss) / abs(incoming) ** 2, 1e-7)
    assert_close(s.reflection, np.exp(-4 * loss) * abs(reflected / incoming) ** 2, 1e-6)


def test_near_a_threshold_the_estimate_allows_for_the_rounding_of_V():
    """T goes like √(E - V), so half a rounding of V = 1 changes it by ULP/8(E - 1)."""
    case = smooth_step(1, 0.5, [1 + 1e-12])
    s = wkb.scatter(case.V, case.eps, (-20, 20), case.energies)
    assert_close(s.transmission, case.shares(*case.energies)[0], s.errors)
    assert ULP / 8e-12 < s.errors[0] < 1e-3


def test_a_resonance_too_narrow_to_resolve_is_named():
    """It is at the lowest level of a square well of depth 5 on (-1, 1)."""
    E = (0.1 * brentq(lambda k: k + np.arcsin(k / 500**0.5) - np.pi / 2, 1, 2, xtol=1e-16)) ** 2
    with pytest.warns(wkb.AccuracyWarning, match="resonance"):
        wkb.scatter(lambda x: 5 * (np.abs(np.abs(x) - 1.5) < 0.5), 0.1, (-3, 3), E)


@pytest.mark.parametrize("cuts", [[0, 3, 8, 11], np.sqrt(np.arange(1, 200, 10))])
def test_jumps_that_are_not_named_leave_no_more_panels(cuts):
    def V(x):
        return 0.24 * (np.searchsorted(cuts, x) % 2)

    found, named = (wkb.scatter(V, 0.754, (-5, 16), 0.3, breakpoints=b) for b in ((), cuts))
    assert_close(found.transmission, named.transmission, 1e-12)
    assert panel_count(found[0]) <= 1.5 * panel_count(named[0])
