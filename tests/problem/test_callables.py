"""A function means what it gives at one x, whatever it does with an array."""

import cProfile
import functools
import math
import sys
import types
from itertools import pairwise

import numpy as np
import pytest
from checks import Counted
from scipy import interpolate
from scipy.special import airy

import wkb

UNIT = (0, 1)


def at_the_end(Q, **options):
    return wkb.solve(Q, 0.1, UNIT, initial=(1, 0), **options)(1)


def across_layers(*layers):
    """y(1) from (1, 0) at 0, for layers (width, Q) at ε = 0.1."""
    y, slope = 1, 0
    for width, Q in layers:
        k = math.sqrt(-Q) / 0.1
        c, s = math.cos(k * width), math.sin(k * width)
        y, slope = c * y + s * slope / k, c * slope - s * k * y
    return y


def nested(V, depth):
    return nested(lambda x: V(x), depth - 1) if depth else V


class Model:
    def __init__(self, V):
        self.parts = [V]

    def potential(self, x):
        return self.parts[0](x)


def behind_a_module(V):
    module = types.ModuleType("potentials")
    module.V = V
    return lambda x: module.V(x)


DISGUISES = {
    "module": behind_a_module,
    "dict": lambda V: lambda x, table={"V": V}: table["V"](x),
    "method": lambda V: Model(V).potential,
    "partial": lambda V: functools.partial(lambda parts, x: parts[0](x), [V]),
    "nine calls deep": lambda V: nested(V, 9),
    "piecewise": lambda V: lambda x: np.piecewise(np.asarray(x), [x >= 0], [V, 0]),
    "range check": lambda V: lambda x: V(np.asarray(x)) if np.min(x) >= 0 else None,
    "asarray": lambda V: lambda x: nested(V, 5)(np.asarray(x, dtype=float)) + 0 * x,
}


@pytest.mark.parametrize("disguise", DISGUISES)
def test_np_vectorize_truncates_nothing(disguise):
    step = DISGUISES[disguise](np.vectorize(lambda x: -1 if x < 0.3 else -2.75))
    assert at_the_end(step) == pytest.approx(-0.499629158228830, abs=1e-12)
    wall = DISGUISES[disguise](np.vectorize(lambda x: 0.75 if 0.3 < x < 0.301 else 0))
    expected = across_layers((0.3, -1), (0.001, -0.25), (0.699, -1))
    assert at_the_end(lambda x: wall(x) - 1.0) == pytest.approx(expected, abs=1e-12)


def test_np_vectorize_that_sees_only_some_points():
    V = np.vectorize(lambda x: -1 if x < 0.3 else -2.75)
    found = at_the_end(lambda x: np.piecewise(x, [x < 0.7], [V, -4]))
    assert found == pytest.approx(across_layers((0.3, -1), (0.4, -2.75), (0.3, -4)), abs=1e-12)


def test_np_vectorize_is_seen_under_a_profiler_which_stays_on():
    wall = np.vectorize(lambda x: 0.75 if 0.3 < x < 0.301 else 0)
    with cProfile.Profile():
        hook, found = sys.getprofile(), at_the_end(lambda x: wall(x) - 1.0)
        assert sys.getprofile() is hook
    assert found == pytest.approx(across_layers((0.3, -1), (0.001, -0.25), (0.699, -1)), abs=1e-12)


def test_np_vectorize_is_seen_when_the_hook_is_worn_out(monkeypatch):
    def worn_out(hook):
        raise OverflowError("events set too many times")

    monkeypatch.setattr(sys, "setprofile", worn_out)
    wall = np.vectorize(lambda x: 0.75 if 0.3 < x < 0.301 else 0)
    expected = across_layers((0.3, -1), (0.001, -0.25), (0.699, -1))
    assert at_the_end(lambda x: wall(x) - 1.0) == pytest.approx(expected, abs=1e-12)


def changes_an_alias(x):
    y = x
    y += 1
    return -1 - x * (y - 1)


@pytest.mark.parametrize(
    "Q",
    [
        lambda x: -1 - x * np.max([x, 0 * x]),
        lambda x: -1 - x * np.min([x, 2 + x]),
        lambda x: -1 - x * np.mean([0 * x, 2 * x]),
        lambda x: -1 - x * np.sum([x / 2, x / 2]),
        lambda x: -1 - x * np.linalg.norm([0.6 * x, 0.8 * x]),
        lambda x: -1 + 0 * x - np.dot(x, x),
        changes_an_alias,
    ],
    ids=["max", "min", "mean", "sum", "norm", "dot", "alias"],
)
def test_a_function_written_for_one_x(Q):
    assert at_the_end(Q) == pytest.approx(0.38183162451005, abs=1e-12)  # -1 - x², by DOP853


@pytest.mark.parametrize(
    ("inside", "width"),
    [
        (lambda x: np.any(abs(x - 0.5) < 0.001), 0.002),
        (lambda x: np.all([x > 0.4, x < 0.6]), 0.2),
    ],
    ids=["any", "all"],
)
def test_a_condition_written_for_one_x(inside, width):
    side = (1 - width) / 2, -1
    found = at_the_end(lambda x: 0 * x - 1 - 3 * inside(x))
    assert found == pytest.approx(across_layers(side, (width, -4), side), abs=1e-12)


def test_a_faint_reduction_matters_over_many_waves():
    y = wkb.solve(
        lambda x: 0 * x - (1 + 1e-9 * np.max([x, 0 * x])) ** 2, 1e-6, UNIT, initial=(1, 0)
    )
    assert y(1) == pytest.approx(math.cos(1e6 + 5e-4), abs=1e-8)


def test_a_reduction_at_open_ends():
    s = wkb.eigenvalues(lambda r: 0 * r - 2 / np.linalg.norm([r, 0 * r]), 1, (0, np.inf), [0, 1])
    assert s.energies == pytest.approx([-1, -1 / 4])


@pytest.mark.filterwarnings("ignore:Bitwise inversion")  # Python warns of the same mistake
def test_arithmetic_on_conditions_that_has_two_meanings_warns():
    with pytest.warns(wkb.AccuracyWarning, match="True \\+ True") as doubts:
        at_the_end(lambda x: -1.0 - ((x > 0.3) + (x > 0.6)))
    assert len(doubts) == 1
    with pytest.warns(wkb.AccuracyWarning, match="~True"):
        found = at_the_end(lambda x: np.where(~(x < 0.3), -2.75, -1))
    assert found == pytest.approx(-0.499629158228830, abs=1e-12)


class Calls(Counted):
    calls = 0

    def __call__(self, x):
        self.calls += 1
        return super().__call__(x)


def rounds_otherwise_alone(size):
    return lambda x: (x - 2) * (1 + size * (np.size(x) == 1))


def checks_its_range(x):
    assert np.min(x) >= 0
    return x - 2


CANCELLING = np.random.default_rng(1).normal(size=50) * 1e3


@pytest.mark.parametrize(
    "Q",
    [
        rounds_otherwise_alone(2e-16),
        rounds_otherwise_alone(1e-7),
        lambda x: x - 2 + np.multiply.outer(x, np.ones(50)) @ (CANCELLING - CANCELLING.mean()),
        lambda x: (x + 1e3) ** 1.5 / np.sqrt(x + 1e3) - 1002,
        lambda x: x.clip(0, 1) - 2,
        nested(np.vectorize(lambda x: x - 2, otypes=[float]), 1),
        checks_its_range,
    ],
    ids=["last bit", "single precision", "matrix", "power", "arrays only", "otypes", "range check"],
)
def test_a_vectorised_function_is_called_on_arrays(Q):
    counted, scale = Calls(Q), 0.1 ** (-2 / 3)
    Ai, slope, *_ = airy(-2 * scale)
    y = wkb.solve(counted, 0.1, UNIT, initial=(Ai, scale * slope))
    assert y(1) == pytest.approx(airy(-scale)[0], abs=1e-9)
    assert counted.calls < counted.samples / 20


def test_a_random_function_warns_and_is_called_on_arrays():
    rng = np.random.default_rng(0)
    counted = Calls(lambda x: -1 + 1e-8 * rng.normal(size=np.shape(x)))
    with pytest.warns(wkb.AccuracyWarning, match="different values at the same x"):
        assert at_the_end(counted) == pytest.approx(math.cos(10), abs=1e-6)
    assert counted.calls < counted.samples / 20


def test_noise_that_is_drawn_once_for_each_call_warns_too():
    rng = np.random.default_rng(0)
    with pytest.warns(wkb.AccuracyWarning, match="different values at the same x"):
        at_the_end(lambda x: -1 - x + 1e-8 * rng.normal())


def public_part(interpolant):
    """The interpolant as a later SciPy may have it: with none of today's private attributes."""
    members = {n: getattr(interpolant, n) for n in ("x", "y") if hasattr(interpolant, n)}
    members |= {"__module__": "scipy.interpolate", "__call__": lambda _, x: interpolant(x)}
    return type("Interpolant", (), members)()


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_interp1d_needs_no_private_attribute(degree):
    x = np.linspace(0, 1, 12)
    data = x, -2 - np.sin(3 * x), degree
    ours, spline = (
        wkb.approximate(Q, 0.01, UNIT, initial=(1, 0), iterations=1)
        for Q in (public_part(interpolate.interp1d(*data)), interpolate.make_interp_spline(*data))
    )
    assert ours(1) == pytest.approx(spline(1), abs=1e-9)
    assert ours.backward_error == pytest.approx(spline.backward_error, rel=0.05)


def test_an_interpolant_that_hides_its_range_warns():
    Q = public_part(interpolate.BarycentricInterpolator([0, 0.2, 0.5], [-1, -1.04, -1.25]))
    with pytest.warns(wkb.AccuracyWarning, match="may be extrapolated"):
        assert at_the_end(Q) == pytest.approx(0.38183162451005, abs=1e-11)


def test_the_search_for_a_jump_is_not_checked_again():
    sizes = []
    at_the_end(lambda x: sizes.append(np.size(x)) or np.where(x < 0.3, -1, -2.75))
    after_a_zoom = [after for size, after in pairwise(sizes) if 1 < size < 1000]
    assert after_a_zoom and min(after_a_zoom) > 1


def test_np_vectorize_in_a_narrow_branch():
    inner = np.vectorize(lambda x: 0 if x < 0.3005 else 0.75)

    def Q(x):
        return np.piecewise(x, [np.abs(x - 0.3005) < 5e-4], [inner, 0.0]) - 1

    truth = across_layers((0.3005, -1), (0.0005, -0.25), (0.699, -1))
    assert at_the_end(Q) == pytest.approx(truth, abs=1e-12)


def test_np_vectorize_is_seen_after_any_amount_of_other_work():
    wall = np.vectorize(lambda x: 0.75 if 0.3 < x < 0.301 else 0)

    def Q(x):
        faint = sum(1e-30 * np.exp(-((x - k) ** 2)) for k in range(1200 if np.size(x) > 1 else 0))
        return faint + wall(x) - 1

    expected = across_layers((0.3, -1), (0.001, -0.25), (0.699, -1))
    assert at_the_end(Q) == pytest.approx(expected, abs=1e-12)


def test_np_vectorize_behind_a_range_check_is_seen_under_a_profiler():
    wall = DISGUISES["range check"](np.vectorize(lambda x: 0.75 if 0.3 < x < 0.301 else 0))
    with cProfile.Profile():
        found = at_the_end(lambda x: wall(x) - 1.0)
    assert found == pytest.approx(across_layers((0.3, -1), (0.001, -0.25), (0.699, -1)), abs=1e-12)


def test_an_interpolant_in_two_dimensions_is_refused():
    with pytest.raises(wkb.WKBError, match="2 dimensions"):
        at_the_end(interpolate.RegularGridInterpolator([UNIT, UNIT], np.eye(2)))
