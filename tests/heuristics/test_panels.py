"""The inputs that the special cases of `wkb/solver/` and `wkb/solution/` are there for."""

import sys

import mpmath as mp
import numpy as np
import pytest
from checks import assert_close, panel_count, work
from scipy import special

import wkb
from wkb.solution.green import telling_points

UNIT, BOTH = (0, 1), (-1, 1)


# Long and short panels.


@pytest.mark.parametrize("square", [2800, 3969])
def test_a_short_panel_holds_so_few_radians_that_little_cancels(square):
    y = wkb.solve(-square, 1, UNIT, initial=(1, 0))
    x = np.linspace(0, 1, 50)
    assert_close(y(x), np.cos(np.sqrt(square) * x), 0, 2e-14)


def test_a_short_panel_holds_so_few_e_folds_that_a_decay_keeps_its_digits():
    y, x = wkb.solve(39**2, 1, UNIT, boundary=(1, np.exp(-39))), np.linspace(0, 1, 200)
    assert_close(y(x), np.exp(-39 * x), 1e-13)


def test_a_few_panels_are_cut_into_many_parts_and_many_into_few():
    one = work(wkb.solve, "x", 1e-4, BOTH, boundary=(1, 0))
    many = work(wkb.sweep, "x", 1e-3, BOTH, np.linspace(-0.9, 0.9, 200), boundary=(1, 0))
    assert one.rounds <= 3
    assert many.steps < 10_300


def test_the_iteration_is_not_begun_where_it_is_hopeless():
    counts = work(wkb.solve, "-2 - sin(40x)", 0.01, BOTH, initial=(1, 0))
    assert counts.steps < 7


def test_the_iteration_stops_early_at_high_frequency():
    energies = np.geomspace(1e3, 1e7, 100) ** 2
    counts = work(wkb.sweep, 0, 1, BOTH, energies, weight="1 - x^2 cos 3x", initial=(0, 1))
    assert counts.steps < 2 * counts.panels


def test_the_iteration_stops_when_it_stalls():
    counts = work(
        wkb.solve, "1 + x^2", 0.01, BOTH, boundary=(1, 2), damping=lambda x: np.float32(9 + x)
    )
    assert counts.steps < 25


def test_the_iteration_asks_for_no_more_digits_than_Q_has():
    counts = work(wkb.solve, lambda x: np.float32(-2 - x), 1e-3, UNIT, initial=(1, 0))
    assert counts.panels == 4


@pytest.mark.parametrize(
    ("Q", "eps", "p", "most"),
    [
        pytest.param("1 + x^2", 1, 300, 8, id="noise in Q is dropped"),
        pytest.param("x", 0.01, 1, 32, id="noise in the correction is dropped"),
        pytest.param("1 + x^2", 1, "1e5(2 + x)", 8, id="the slow rate has no cancellation"),
    ],
)
def test_rounding_does_not_break_up_a_long_panel(Q, eps, p, most):
    assert work(wkb.solve, Q, eps, BOTH, boundary=(1, 2), damping=p).panels <= most


def test_the_slow_solution_is_resolved_beside_a_far_faster_one():
    y = wkb.solve(-1e16, 1, UNIT, damping="1e16(x + 0.03)", initial=(1, -1 / 0.03))
    x = np.linspace(0, 1, 30)
    assert_close(y(x), 0.03 / (x + 0.03), 1e-12)


@pytest.mark.parametrize("eps", [1e-5, 3e-5])
def test_a_solution_that_peaks_inside_a_panel_is_not_overlooked(eps):
    # Each of the four first panels holds one whole peak.
    with pytest.warns(wkb.AccuracyWarning, match="ill-conditioned"):
        y = wkb.solve("-1 - 0.01i sin(4*pi*x)", eps, BOTH, initial=(1, 0))
    assert y.error_estimate > 1e-3  # rounding is magnified by the growth there


def test_a_turning_point_narrower_than_the_doubles_is_refused():
    with pytest.raises(wkb.WKBError, match="faster than double precision can follow"):
        wkb.sweep("x", 1e-30, UNIT, [0.4], boundary=(1, 0))


# A second attempt for a tol.


def test_a_tol_is_met_at_a_second_attempt_if_the_phase_is_huge():
    y = wkb.solve("-1 - 1e-9 sin(1e3 x)", 1e-7, UNIT, initial=(1, 0), tol=1e-4)
    assert_close(y(1), np.cos(1e7 + 5e-6 * (1 - np.cos(1e3))), 0, 1e-7)


def test_the_first_attempt_stands_if_the_second_is_refused(monkeypatch):
    monkeypatch.setattr(wkb.mesh.refine, "MAX_NODES", 32_000)
    with pytest.warns(wkb.AccuracyWarning, match="tol = 0.0001 is not met"):
        y = wkb.solve("-1 - 1e-9 sin(1e6 x)", 1e-7, UNIT, initial=(1, 0), tol=1e-4)
    assert_close(y(1), np.cos(1e7), 0, y.error_estimate)


# Terms of the error estimate, and its advice.


def test_the_rounding_of_E_times_the_weight_is_counted():
    s = wkb.sweep(1e8, 1, UNIT, [1e9 + 10], weight=0.1, initial=(1, 0))
    with mp.workdps(30):
        true = mp.cos(mp.sqrt((1e9 + 10) * mp.mpf(0.1) - 1e8))
    assert_close(s(1), float(true), 0, s.errors)


def test_the_rounding_of_V_at_an_outgoing_end_is_counted():
    s = wkb.sweep("1/3", 1, UNIT, [1 / 3], boundary=(1, wkb.Outgoing()))
    with mp.workdps(30):
        true = mp.exp(-mp.sqrt(mp.mpf(1) / 3 - 1 / 3))
    assert_close(s(1), float(true), 0, s.errors)


def test_the_rounding_of_a_huge_logarithm_is_counted():
    x = np.linspace(0, 1, 50)
    y = wkb.solve(-1, 1, UNIT, initial=(1e300, 0))
    assert_close(y(x) / 1e300, np.cos(x), 0, y.error_estimate)


def test_rounding_in_the_slow_rate_is_counted():
    def p(x):
        return 168 * (1 + x)

    def Q(x):
        return (11 + 3 * x) ** 2 / 64 - 3 / 8 - p(x) * (11 + 3 * x) / 8

    y, x = wkb.solve(Q, 1, UNIT, damping=p, initial=(1, -11 / 8)), np.linspace(0, 1, 41)
    assert_close(y(x), np.exp(-11 / 8 * x - 3 / 16 * x**2), 0, 1.3 * y.error_estimate)


def test_a_layer_is_too_thin_when_logarithms_lose_their_units():
    with pytest.warns(wkb.AccuracyWarning, match="three digits"):
        wkb.solve(1, 1e-17, UNIT, boundary=(1, 1))


def test_the_phase_where_y_has_underflowed_is_not_blamed():
    with pytest.warns(wkb.AccuracyWarning, match="eigenvalue"):  # the first zero of Ai
        wkb.solve("x - 2.338107410459767", 1, (0, 1e12), boundary=(1, 0))


def test_sparse_doubles_are_blamed_far_from_the_origin():
    with pytest.warns(wkb.AccuracyWarning, match="Shift x"):
        wkb.solve("-2 - sin(5(x - 1e6))", 0.1, (1e6, 1e6 + 1), initial=(1, 0), tol=1e-12)


# The diagnostics.


@pytest.mark.parametrize("eps", [1e-9, 1e-12])
def test_the_condition_number_of_a_thin_layer(eps):
    assert_close(wkb.solve(1, eps, UNIT, boundary=(1, 0)).condition, np.exp(-1) / 2, 0.05)


def test_the_condition_number_of_a_thin_layer_that_damping_makes():
    y = wkb.solve(0, 1, UNIT, damping=1e6, boundary=(1, 0))  # y = exp(-px), and G is at most 1/p
    assert 0.3 < y.condition * 1e12 < 3


def test_the_condition_number_is_not_fooled_by_a_wave_in_step_with_the_samples():
    k = 4096 * np.pi  # evenly spaced samples would all be zeros of y
    y = wkb.solve(-1, 1 / k, UNIT, initial=(1, 0))
    assert 0.4 < y.condition / k < 1.3


def test_the_condition_number_on_more_panels_than_it_has_samples():
    y = wkb.solve(-1, 1e-6, UNIT, initial=(1, 0), breakpoints=np.linspace(0, 1, 5000))
    assert 0.4 < y.condition / 1e6 < 1.3
    assert telling_points(y._pair).size < 12 * panel_count(y)


def test_many_narrow_panels_do_not_starve_a_wide_one_of_samples():
    few, many = (
        wkb.solve(-900, 1, UNIT, initial=(1, 0), breakpoints=np.linspace(0, 1e-3, count))
        for count in (1, 5000)
    )
    assert_close(many.condition, few.condition, 0.015)


def test_the_largest_backward_error_is_found_between_the_nodes():
    y = wkb.approximate("1 + 30(x - 0.37)^2", 0.01, BOTH, boundary=(1, 2))
    assert_close(y.backward_error, 15e-4, 1e-3)  # ε²Q″/4Q, at the minimum


def test_a_relative_backward_error_is_not_blown_up_at_a_zero_of_Q():
    assert wkb.langer("sinh(x)", 0.01, (-1, np.inf), boundary=(1, 0)).backward_error < 1e-5


def test_a_relative_backward_error_is_not_blown_up_where_Q_hardly_bends_y():
    assert wkb.solve("x^3", 1, (0, np.inf), boundary=(1, 0), damping=1e9).backward_error < 1e-12


# Evaluation.


def test_a_point_past_an_end_by_rounding_is_at_that_end():
    assert_close(wkb.solve(0, 1, (0, 0.3), boundary=(0, 1))(0.1 + 0.2), 1)


def test_an_overflow_is_infinite_and_not_nan():
    y = wkb.solve(1, 1e-4, UNIT, initial=(1j, 0))
    with pytest.warns(wkb.AccuracyWarning, match="overflow"):
        assert y(1) == complex(0, np.inf)


def test_y_still_changes_past_the_truncation_where_it_levels_off_slowly():
    y = wkb.solve("3/r^1.9", 1, UNIT, boundary=(0, 1), damping="2/r")
    z = 20 * np.sqrt(3)
    assert_close(y(0), (z / 2) ** 10 / special.factorial(10) / special.iv(10, z), 1e-9)


def test_one_point_is_evaluated_without_a_loop_over_the_terms():
    def lines_run(x):
        def trace(frame, event, _):
            events.append(event)
            return trace

        events, before = [], sys.gettrace()
        sys.settrace(trace)
        try:
            y(x)
        finally:
            sys.settrace(before)
        return len(events)

    y = wkb.solve(-1, 0.01, UNIT, initial=(1, 0))
    y(0)
    assert lines_run([0.5]) < lines_run([0.5] * 100) - 64
