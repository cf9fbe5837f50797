"""`sweep` is `solve` for many energies."""

import json
import pickle
import re
from pathlib import Path

import exact
import mpmath as mp
import numpy as np
import pytest
from checks import ULP, Counted, assert_close
from matplotlib import pyplot
from random_problems import COUNT, Problem, errors, random_problem
from scipy.interpolate import CubicSpline

import wkb

UNIT = (0, 1)
BREMER = json.loads((Path(__file__).parents[1] / "bremer.json").read_text())["rows"]


def test_bremer():
    lam, values, stated = np.array(BREMER).T
    s = wkb.sweep(0, 1, (-1, 1), lam**2, weight="1 - x^2 cos 3x", initial=(0, lam))
    assert_close(s(1), values, stated, 2 * lam * ULP)


def test_against_airy_functions():
    """No turning point, one inside, one at an end; out of order, and one energy twice."""
    energies, x = [0.5, -2, 40, 0, 1, 0.5, 1e-9], np.linspace(0, 1, 9)
    s = wkb.sweep("x", 0.01, UNIT, energies, boundary=(1, 2))
    assert s.energies.tolist() == energies
    for E, values, slopes, estimate in zip(energies, s(x), s.derivative(x), s.errors, strict=True):
        truth = exact.fitted(exact.linear(1, -E, 0.01), UNIT, boundary=(1, 2))
        y, dy = np.array([truth(point) for point in x], dtype=float).T
        assert_close(values, y, 1e-9)
        assert_close(slopes, dy, 1e-9)
        assert np.abs(values - y).max() <= 10 * estimate * np.abs(y).max() < 1e-7 * np.abs(y).max()


KNOTS = np.linspace(0, 1, 40)
LIKE_SOLVE = {
    "a kink": (lambda x: np.abs(x - 0.3), UNIT, {"initial": (1, 0)}),
    "a jump": (lambda x: 1 if x < 0.4 else -0.5, UNIT, {"boundary": (1, wkb.Neumann(2))}),
    "a cusp": (lambda x: np.abs(x - 0.3) ** 0.5, UNIT, {"boundary": (wkb.Robin(1, 0.1, 1), 0)}),
    "a spline": (CubicSpline(KNOTS, np.sin(5 * KNOTS)), UNIT, {"initial": (1, 2j), "x0": 0.6}),
    "a named spike": (
        lambda x: 1e5 * np.exp(-(((x - 0.37) / 1e-7) ** 2)),
        UNIT,
        {"initial": (1, 0), "breakpoints": [0.37]},
    ),
    "a tolerance": (np.cos, UNIT, {"initial": (1, 0), "tol": 1e-6}),
    "damping": (np.sin, UNIT, {"boundary": (1, 2), "damping": "3 + x"}),
    "absorption": (lambda x: x - 0.1j, UNIT, {"boundary": (1, 0)}),
    "a tail": (lambda x: x * x, (0, np.inf), {"boundary": (1, 0)}),
    "a pole": (lambda r: 0.01 / r**2, UNIT, {"boundary": (0, 1)}),
    "a wave that leaves": (np.sin, UNIT, {"boundary": (1, wkb.Outgoing())}),
    "a wave in a tail": (
        lambda x: np.exp(-x),
        (0, np.inf),
        {"boundary": (1, wkb.Outgoing()), "breakpoints": [1]},
    ),
}


@pytest.mark.parametrize(("V", "interval", "options"), LIKE_SOLVE.values(), ids=LIKE_SOLVE)
def test_each_member_agrees_with_solve(V, interval, options):
    energies, x = [-1, 0.2, 0.7, 3, 500], np.linspace(0, 1, 301)
    s = wkb.sweep(V, 0.03, interval, energies, **options)
    for k, E in enumerate(energies):
        y = wkb.solve(lambda x, E=E: V(x) - E, 0.03, interval, **options)
        allowed = (s.errors[k] + y.error_estimate) * np.abs(y(x)).max()
        assert_close(s(x)[k], y(x), 0, allowed)
        assert_close(s[k](x), y(x), 0, allowed)
        assert s.errors[k] < options.get("tol", 1e-8)
        assert_close(s[k].green(0.3, 0.5), y.green(0.3, 0.5), 1e-4, 1e-200)


@pytest.mark.parametrize("seed", range(COUNT // 4))
def test_random_potentials(seed):
    V, eps, interval, options, features = random_problem(seed)
    energies = np.abs(V(np.linspace(*interval, 101))).mean() * np.array([-0.2, 0.3, 2])
    s = wkb.sweep(V, eps, interval, energies, **options)
    for y, E, estimate in zip(s, energies, s.errors, strict=True):
        problem = Problem(lambda x, E=E: V(x) - E, eps, interval, options, features)
        error, doubt, _ = errors(y, problem)
        assert error <= 10 * estimate + doubt < 1e-5


@pytest.mark.parametrize("weight", ["x", lambda x: x, CubicSpline([-1, 0, 1], [-1, 0, 1])])
def test_the_weight_may_take_any_form_and_sign(weight):
    s = wkb.sweep(0, 1, (-1, 1), [-100, 900], weight=weight, initial=(1, 0))
    truths = [exact.fitted(exact.linear(-E, 0, 1), (-1, 1), initial=(1, 0)) for E in s.energies]
    assert_close(s(0.3), [float(truth(0.3)[0]) for truth in truths])


def test_a_jump_in_the_weight():
    s = wkb.sweep(0, 0.1, UNIT, [1], weight=lambda x: 1 if x < 0.5 else 2.75, initial=(1, 0))
    assert_close(s(1), [0.403568304812], 1e-11)


K = np.array([1.0, 2, 30])
WAVES = {  # all describe exp(ikx)
    "initial": {"initial": (1, 1j * K)},
    "values": {"boundary": (1, np.exp(1j * K))},
    "Neumann": {"boundary": (wkb.Neumann(1j * K), np.exp(1j * K).tolist())},
}


@pytest.mark.parametrize("conditions", WAVES.values(), ids=WAVES)
def test_a_condition_may_differ_with_the_energy(conditions):
    assert_close(wkb.sweep(0, 1, UNIT, K**2, **conditions)(0.4), np.exp(0.4j * K))


def test_every_number_of_a_robin_condition_may_differ():
    s = wkb.sweep(
        0, 1, UNIT, K**2, boundary=(wkb.Robin(K, K, K + 1j * K**2), wkb.Robin(-1j * K, 1, 0))
    )
    assert_close(s(0.4), np.exp(0.4j * K))


def test_many_energies_cross_the_blocks_and_sample_V_no_more():
    few, many, k = Counted(np.zeros_like), Counted(np.zeros_like), np.linspace(1, 300, 5001)
    wkb.sweep(few, 1, UNIT, k[::500] ** 2, initial=(0, 1))
    s = wkb.sweep(many, 1, UNIT, k**2, initial=(0, k))
    samples = many.samples
    assert_close(s(1), np.sin(k), 0, 1e-11)
    assert_close(s[4999](1), np.sin(k[4999]), 0, 1e-11)
    assert many.samples == samples <= 3 * few.samples


def test_members_beyond_the_range_of_doubles():
    s = wkb.sweep(0, 1e-4, UNIT, [-1, 1], initial=(2, 0))
    assert_close(s[0].log_abs(1), 1e4, 1e-14)
    with pytest.warns(wkb.AccuracyWarning, match="overflow"):
        assert_close(s(1)[1], float(2 * mp.cos(1 / mp.mpf(1e-4))))


def test_trouble_gives_one_warning_that_names_the_energies():
    energies = np.array([2.5, 49, 60.5, 121, 130.5])  # two are eigenvalues
    with pytest.warns(wkb.AccuracyWarning) as doubts:
        s = wkb.sweep(0, 1, (0, np.pi), energies, boundary=(1, 1))
    assert len(doubts) == 1
    message = str(doubts[0].message)
    assert [bool(re.search(rf"\b{E:g}\b", message)) for E in energies] == [0, 1, 0, 1, 0]
    assert len(s) == 5
    assert not (s.errors[1::2] < 1e-3).any()
    k = np.sqrt(energies[::2])
    for y, value in zip((s[0], s[2], s[4]), 1 / np.cos(k * np.pi / 2), strict=True):
        assert_close(y(np.pi / 2), value)


def test_an_energy_that_solve_refuses_does_not_spoil_the_rest():
    with pytest.warns(wkb.AccuracyWarning, match="7.5") as doubts:  # a wave cannot decay
        s = wkb.sweep(0, 1, (0, np.inf), [-4, 7.5, -1], boundary=(1, 0))
    assert len(doubts) == 1
    assert_close([s[0](1), s[2](1)], np.exp([-2, -1]))
    assert not s.errors[1] < 1


def test_the_result_is_an_immutable_picklable_sequence():
    energies, x = np.array([1.0, 4, 9]), np.linspace(0, 1, 8).reshape(2, 4)
    s = wkb.sweep(lambda x: 0 * x, 1, UNIT, energies, initial=(1, 0))
    energies[:] = 0
    assert s.energies.tolist() == [1, 4, 9]
    assert (len(s), s.errors.shape, s(0.5).shape) == (3, (3,), (3,))
    assert s(x).shape == s.derivative(x).shape == (3, 2, 4)
    assert s(x).dtype == float
    assert [type(y) for y in s] == [wkb.Solution] * 3
    assert_close(s[-1](0.2), np.cos(0.6))
    assert np.array_equal(pickle.loads(pickle.dumps(s))(x), s(x))
    with pytest.raises(IndexError):
        s[3]
    with pytest.raises(AttributeError):
        s.energies = energies
    with pytest.raises(ValueError, match="read-only"):
        s.energies[0] = 2
    with pytest.raises(wkb.WKBError, match="outside"):
        s(2)


def test_display_is_short():
    s = wkb.sweep("x", 0.1, UNIT, np.linspace(1, 2, 500), initial=(1, 0))
    assert len(repr(s)) < 2000
    assert 0 < s._repr_html_().count("<tr") < 40
    assert np.ravel(s.plot())[0].has_data()
    pyplot.close("all")


def test_one_energy_and_none():
    assert wkb.sweep(0, 1, UNIT, 4, initial=(1, 0)).energies.tolist() == [4]
    s = wkb.sweep(0, 1, UNIT, [], initial=(1, 0))
    assert (len(s), list(s), s.energies.shape, s.errors.shape) == (0, [], (0,), (0,))
    assert s([0, 1]).shape == (0, 2)
    assert repr(s)


@pytest.mark.parametrize(
    ("energies", "options", "cause"),
    [
        (np.broadcast_to(1.0, 10**11), {"initial": (1, 0)}, "limit|at most|too many"),
        (range(10**11), {"initial": (1, 0)}, "limit|at most|too many"),
        ([1, np.nan], {"initial": (1, 0)}, "finite"),
        ("many", {"initial": (1, 0)}, "[Ee]nerg"),
        ([1, 2, 3], {"initial": (1, [1, 2])}, "each|length|[Ee]nerg"),
        ([1, 2], {}, "boundary"),
    ],
    ids=["too many", "too long a range", "NaN", "text", "too few values", "no conditions"],
)
def test_refusals(energies, options, cause):
    with pytest.raises(wkb.WKBError, match=cause):
        wkb.sweep(0, 1, UNIT, energies, **options)
