"""The inputs that the special cases in resolving a coefficient are there for."""

import numpy as np
import pytest
import stepping
from checks import assert_close, work
from scipy import interpolate, special

import wkb
from wkb.mesh import sample

UNIT, BOTH, LINE = (0, 1), (-1, 1), (-np.inf, np.inf)


def test_rounding_may_be_loud_where_Q_cancels_to_nothing():
    y = wkb.solve("cos(x) - 1 + x^2/2", 1e-8, BOTH, boundary=(1, 0))
    assert_close(y.log_derivative(-0.5), -np.sqrt(np.cos(0.5) - 0.875) / 1e-8, 1e-5)


def test_a_ripple_too_faint_to_matter_is_not_followed():
    y = wkb.solve("-1 - 1e-13 sin(1e7 x)", 1, UNIT, initial=(0, 1))
    assert_close(y(1), np.sin(1), 1e-12)


def test_a_smooth_V_that_is_nearly_resolved_is_not_taken_for_noise():
    assert wkb.eigenvalues("0.3tanh(x) - 2/(1 + abs(x))", 1, LINE, [0]).errors < 1e-13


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


@pytest.mark.parametrize("Q", ["-1 - x^2", "abs(x - 0.3) - 2"])
def test_a_few_panels_are_sampled_in_one_call(Q):
    assert work(wkb.solve, Q, 0.1, BOTH, boundary=(1, 2)).calls == 1


def test_narrow_panels_get_few_checks_in_the_company_of_wide_ones():
    x = np.append(np.linspace(0.2, 0.21, 500), [0.4, 0.8])
    assert work(wkb.solve, -1, 1, UNIT, initial=(1, 0), breakpoints=x).samples < 100 * x.size + 1e4


def test_few_grids_of_checks_are_kept():
    sample._grid.cache_clear()
    for cut in np.linspace(0.01, 0.24, 20):
        wkb.solve(-1, 1, UNIT, initial=(1, 0), breakpoints=[cut, 0.25 + cut, 0.5 + cut, 0.75 + cut])
    assert sample._grid.cache_info().currsize <= 2


def test_thousands_of_hidden_kinks_are_pointed_out():
    knots = np.linspace(0, 1, 2600)
    with pytest.warns(wkb.AccuracyWarning, match="thousands of kinks"):
        wkb.solve(lambda x: np.interp(x, knots, np.cos(knots * 999)), 1, UNIT, initial=(1, 0))


def test_a_fast_ripple_is_not_said_to_have_kinks():
    y = wkb.solve("-1 - sin(2e5 x)/2", 1, UNIT, initial=(0, 1))
    assert_close(y(1), np.sin(1), 1e-5)


def test_slivers_far_from_zero_are_left_out_of_the_backward_error():
    y = wkb.solve("(x - 1)^0.1", 1, (1, 2), boundary=(1, 2), breakpoints=[1.0001])
    assert y.backward_error < 1e-7


def test_an_exponential_is_cut_evenly():
    assert work(wkb.solve, "exp(20x)", 0.01, BOTH, initial=(1, 0)).panels < 60


def test_the_weight_is_graded_for_the_largest_energy():
    swept = work(wkb.sweep, 0, 1, UNIT, [1e14], weight="x", boundary=(0, 1))
    assert swept.rounds <= work(wkb.solve, "-1e14 x", 1, UNIT, boundary=(0, 1)).rounds + 1


def test_a_damping_of_zero_is_none():
    zero, none = (wkb.solve("x", 0.01, BOTH, boundary=(1, 2), damping=p) for p in (0, None))
    assert (zero(0.3), zero.error_estimate) == (none(0.3), none.error_estimate)


@pytest.mark.parametrize(
    ("Q", "interval", "cause"),
    [
        ("exp(x)", (0, 680), "phase is far beyond double precision"),
        (1e308, UNIT, "overflows"),
        (1, (-1e308, 1e308), "double precision"),
        (lambda x: np.sqrt(-x), (-1, np.inf), "NaN from x = 0 on"),
    ],
)
def test_refusals_at_the_limits_of_doubles(Q, interval, cause):
    with pytest.raises(wkb.WKBError, match=cause):
        wkb.solve(Q, 1, interval, boundary=(1, 0))


def test_a_periodic_spline_on_a_vast_interval_is_refused():
    Q = interpolate.CubicSpline([0, 1, 2, 3], [1, 2, 3, 1], bc_type="periodic")
    with pytest.raises(wkb.WKBError, match="limit"):
        wkb.solve(Q, 1, (0, 1e12), boundary=(1, 0))


# A caller's function on arrays.


def test_every_large_call_is_checked_against_single_points():
    def Q(x):  # a tail's samples are nearly all outside (2, 4)
        return 1 + (np.abs(x - 3) < 1) * np.any(x > 5)

    y = wkb.solve(Q, 1, (0, np.inf), boundary=(1, 0), breakpoints=np.linspace(2, 4, 40))
    assert_close(y(5), np.exp(-5))


def test_rounding_at_a_zero_does_not_draw_the_check_from_a_real_fault():
    def Q(x):
        return np.where(x < 0.3, 1e-20 * (np.size(x) - 1), x * np.max(x))

    y, true = (wkb.solve(f, 1, UNIT, initial=(1, 0)) for f in (Q, lambda x: x * x * (x >= 0.3)))
    assert_close(y(1), true(1))
