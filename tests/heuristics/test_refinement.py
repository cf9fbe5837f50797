"""The inputs that the special cases in resolving a coefficient are there for."""

import numpy as np
import stepping
from checks import assert_close, work
from scipy import special

import wkb

UNIT, BOTH, LINE = (0, 1), (-1, 1), (-np.inf, np.inf)


def test_rounding_may_be_loud_where_Q_cancels_to_nothing():
    y = wkb.solve("cos(x) - 1 + x^2/2", 1e-8, BOTH, boundary=(1, 0))
    assert_close(y.log_derivative(-0.5), -np.sqrt(np.cos(0.5) - 0.875) / 1e-8, 1e-5)


def test_a_ripple_too_faint_to_matter_is_not_followed():
    y = wkb.solve("-1 - 1e-13 sin(1e7 x)", 1, UNIT, initial=(0, 1))
    assert_close(y(1), np.sin(1), 1e-12)


def test_loud_noise_is_accepted_if_it_cannot_move_y():
    y = wkb.solve(lambda x: 1 + 0.01 * np.sin(1e13 * x), 1e7, UNIT, boundary=(0, 1))
    assert_close(y(0.5), 0.5, 1e-12)


def test_a_faint_tail_is_not_resolved_for_its_own_sake():
    assert work(wkb.scatter, "sech(x)^2", 0.1, LINE, [1]).calls < 12


def test_a_cusp_that_no_panel_resolves_ends_in_a_sliver():
    y, order = wkb.solve("x^0.01", 1, UNIT, boundary=(0, 1)), 1 / 2.01
    inside, end = special.iv(order, 2 * order * np.array([0.25, 1]) ** (0.5 / order))
    assert_close(y(0.25), inside / end / 2, 1e-13)


def test_grading_toward_a_zero_stops_at_a_few_radians():
    many, one = (
        work(wkb.sweep, 0, 1, UNIT, [E], weight="x", boundary=(0, 1)).samples for E in (1e14, 1)
    )
    assert many < 4 * one


def test_a_smooth_Q_is_cut_evenly_before_kinks_are_looked_for():
    assert work(wkb.solve, "sin(30x)", 0.1, (-9, 9), boundary=(1, 0)).calls < 10


def test_a_smooth_V_is_not_resolved_twice():
    assert work(wkb.sweep, "sin(30x)", 0.1, (-9, 9), [2], initial=(1, 0)).calls < 9


def test_shedding_panels_loses_no_bump_that_was_found_by_luck():
    def V(x):
        return np.abs(x - 0.3) + np.abs(x + 0.123) + np.exp(-(((x - 0.302253) / 1e-5) ** 2))

    features = [(0.3, 1e-3), (-0.123, 1e-3), (0.302253, 1e-5)]
    x, true, _ = stepping.solution(lambda x: V(x) - 3, 0.1, BOTH, features, initial=(1, 0))
    assert_close(wkb.sweep(V, 0.1, BOTH, [3], initial=(1, 0))(x)[0], true[:, 0], 0, 1e-10)


def test_a_faint_tail_on_a_long_interval_is_no_pole():
    y, (J0, J1), (Y0, Y1) = (
        wkb.solve("-exp(-x)", 1, (0, 1e14), initial=(1, 0)),
        special.jv([0, 1], 2),
        special.yv([0, 1], 2),
    )
    z = 2 * np.exp(-0.5)
    assert_close(y(1), (Y1 * special.j0(z) - J1 * special.y0(z)) / (Y1 * J0 - J1 * Y0))
