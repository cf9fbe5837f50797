"""A poor formula is explained by where |Q̃ - Q| exceeds |Q|."""

import re

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import airy

import wkb

# For Q = -exp(-t²/2), Q₂ = t²/16 + 1/4. For Q = -exp(-t), it is 1/16.
GAUSSIAN = brentq(lambda t: t * t / 16 + 1 / 4 - np.exp(-t * t / 2), 0, 5)
EXPONENTIAL = np.log(16 / 0.1**2)


def first_place(message):
    return float(re.search(r"exceeds \|Q\| from x = (\S+)", str(message))[1])


@pytest.mark.parametrize("options", [{"initial": (1, 0)}, {"boundary": (1, 0)}])
@pytest.mark.parametrize(
    ("Q", "eps", "end", "place"),
    [("-exp(-t^2/2)", 1, 10, GAUSSIAN), ("-exp(-t)", 0.1, 100, EXPONENTIAL)],
)
def test_a_Q_that_fades(Q, eps, end, place, options):
    with pytest.warns(wkb.AccuracyWarning) as doubts:
        wkb.approximate(Q, eps, (0, end), **options)
    assert first_place(doubts[0].message) == pytest.approx(place, rel=0.01)
    assert "eigenvalue" not in str(doubts[0].message)


def test_a_Q_that_varies_too_fast_in_the_middle():
    place = brentq(lambda x: 0.01 * (3 * x * x - 0.002) / 4 - (x * x + 0.001) ** 3, 0.1, 1)
    with pytest.warns(wkb.AccuracyWarning, match="to x = 0.29") as doubts:
        wkb.approximate("-(x^2 + 0.001)", 0.1, (-1, 1), initial=(1, 0))
    assert first_place(doubts[0].message) == pytest.approx(-place, rel=0.01)


def test_a_small_change_that_adds_up_is_not_said_to_pass_Q():
    with pytest.warns(wkb.AccuracyWarning, match="within 2e-02 of Q.*adds up"):  # ε²/4, at -1
        wkb.approximate("-2 - sin(x)", 0.3, (0, 1000), initial=(1, 0))


def test_langers_formula_is_not_blamed_at_its_turning_point():
    with pytest.warns(wkb.AccuracyWarning, match="from x = -4 to x = -2.2"):
        wkb.langer("x exp(-x^2)", 0.1, (-4, 4), boundary=(1, 0))


@pytest.mark.parametrize("method", [wkb.approximate, wkb.langer])
@pytest.mark.parametrize(("interval", "side"), [((0, 50), 1), ((0, np.inf), 1), ((-50, 1), -1)])
def test_an_underflow_is_no_turning_point(method, interval, side):
    with pytest.raises(wkb.WKBError, match="fades to 0 .* not a turning point") as refusal:
        method("-exp(-t^2/2)", 1, interval, initial=(1, 0))
    assert first_place(refusal.value) == pytest.approx(side * GAUSSIAN, rel=0.01)


def test_a_zero_of_high_order_is_still_a_turning_point():
    with pytest.raises(wkb.WKBError, match="has a turning point"):
        wkb.approximate("-x^40", 0.1, (-1, 1), boundary=(1, 0))


@pytest.mark.parametrize("centre", [0, 0.3])
def test_a_kink_is_blamed_if_the_smooth_change_is_nothing(centre):
    """Q₂ is 0 for a fourth power like this one."""
    with pytest.warns(wkb.AccuracyWarning, match=f"kink at x = {centre},"):
        y = wkb.approximate(f"-1/(1 + abs(x - {centre}))^4", 0.5, (-2, 2), initial=(1, 0))
    assert f"kinks at {centre} (" in repr(y)


@pytest.mark.parametrize("start", [0.003, 0.01, 0.03])
def test_an_eigenvalue_of_a_far_off_problem_is_not_blamed(start):
    assert wkb.solve("-x", 0.3, (start, 2), boundary=(1, 1)).condition < 20
    with pytest.warns(wkb.AccuracyWarning) as doubts:
        wkb.approximate("-x", 0.3, (start, 2), boundary=(1, 1))
    assert first_place(doubts[0].message) == start
    assert "eigenvalue" not in str(doubts[0].message)


@pytest.mark.parametrize("method", [wkb.approximate, wkb.langer])
@pytest.mark.parametrize(
    "Q",
    [
        lambda x: np.where(abs(x) < 1, -1, 0),
        lambda x: np.where(abs(x) < 1, 0, 1),
        lambda x: np.maximum(x, 0),
        0,
    ],
)
def test_a_stretch_of_zeros_is_no_turning_point(method, Q):
    with pytest.raises(wkb.WKBError, match="0 on a whole stretch.*wkb.solve"):
        method(Q, 0.1, (-2, 2), boundary=(1, 1))


def test_the_step_that_is_named_after_a_spurious_turning_point_is_the_best():
    problem = "-x", 0.25, (1, 2)
    with pytest.raises(wkb.WKBError, match="spurious.*iterations=2,"):
        wkb.approximate(*problem, initial=(1, 0), iterations=12)
    y = wkb.approximate(*problem, initial=(1, 0), iterations=2)
    Ai, Ai_slope, Bi, Bi_slope = airy(-np.array([1, 2]) * 0.25 ** (-2 / 3))
    assert y(2) == pytest.approx(np.pi * (Bi_slope[0] * Ai[1] - Ai_slope[0] * Bi[1]), abs=2e-3)
