"""The inputs that the special cases of `wkb/mesh/truncation.py` are there for."""

import math
from unittest import mock

import mpmath as mp
import numpy as np
import pytest
import stepping
from checks import assert_close, panel_count, work
from scipy import special

import wkb
from wkb import Outgoing
from wkb.mesh.ends import truncation

UNIT, HALF_LINE, LINE = (0, 1), (0, np.inf), (-np.inf, np.inf)
LEAVES = (1, Outgoing())


# Along a tail.


@pytest.mark.parametrize(
    ("Q", "options", "rate"),
    [
        pytest.param(-1 - 1j, {"boundary": LEAVES}, 1j * np.sqrt(1 + 1j), id="absorption"),
        pytest.param(1, {"boundary": (1, 0), "damping": -1}, (1 - 5**0.5) / 2, id="p < 0"),
    ],
)
def test_a_decay_is_followed_until_it_underflows(Q, options, rate):
    y = wkb.solve(Q, 1, HALF_LINE, **options)
    assert_close(y([1, 500, 1e9]), np.exp(rate * np.array([1, 500, 1e9])))


@pytest.mark.parametrize(
    ("Q", "x"),
    [
        pytest.param(lambda x: -1 + (1 + np.tanh(x / 2e3 - 10)) * 5e3 / x, 2.5e4, id="it starts"),
        pytest.param(lambda x: -1 - np.maximum(0, 1 - x / 1e5) ** 12, 1e5, id="it stops"),
    ],
)
def test_a_wave_is_followed_past_a_feature_too_smooth_to_reflect_it(Q, x):
    y = wkb.solve(Q, 0.01, (1, np.inf), boundary=LEAVES)
    assert_close(abs(y(x)), (Q(1.0) / Q(x)) ** 0.25, 1e-7)


def test_a_wave_whose_wavelength_still_changes_is_followed_farther():
    y = wkb.solve("-1e8/x^2", 1, (1, np.inf), boundary=LEAVES)
    assert_close(y(1.7), 1.7 ** (0.5 + 1j * np.sqrt(1e8 - 0.25)))


def test_no_error_is_charged_for_a_truncation_past_underflow():
    y = wkb.solve("2 + sin(30x)", 0.1, (1, np.inf), boundary=(1, 0), tol=1e-9)
    assert y.error_estimate < 1e-9


def test_a_tail_is_sampled_by_the_distance_from_zero_if_it_passes_zero():
    def wall(x):
        return -1.0 + (np.abs(x - 30.2) < 0.15)

    y = wkb.solve(wall, 1, (-1e5, np.inf), boundary=LEAVES)
    # Across the wall y is a straight line.
    assert_close(y(30.05) / y(30.35), 1 - 0.3j, 1e-8)


def test_a_named_spike_is_seen_from_both_sides_where_Q_is_otherwise_faint():
    def Q(x):
        return 1e-30 + 1e-2 * np.exp(-(((x - 1e5) / 1e-3) ** 2))

    y = wkb.solve(Q, 1, HALF_LINE, boundary=(1, 0), breakpoints=[1e5])
    assert_close(y(1e5), 1 / (1 + 1e5 * 1e-5 * np.sqrt(np.pi)), 1e-6)


def test_a_steep_wall_costs_the_same_in_any_units():
    small, plain = (
        wkb.solve(f"(x/{unit})^20", unit, HALF_LINE, boundary=(1, 0)) for unit in (1e-20, 1)
    )
    assert_close(small(1e-20), plain(1))
    assert panel_count(small) < 2 * panel_count(plain)


@pytest.mark.parametrize("height", np.arange(9, 19) / 21)
def test_a_constant_with_rounding_in_it_is_continued_past_an_overflow(height):
    y = wkb.solve(lambda x: -height * np.exp(x) / (1 + np.exp(x)), 30, HALF_LINE, boundary=LEAVES)
    assert_close(y.log_derivative(1000), 1j * np.sqrt(height) / 30)


def test_a_Q_that_has_all_but_vanished_is_continued_past_an_overflow():
    y = wkb.solve(lambda x: 2 / math.cosh(x) ** 2, 1, HALF_LINE, boundary=(1, 0))
    nu = mp.mpc(-0.5, mp.sqrt(7) / 2)  # y is Legendre's function of tanh x
    assert_close(y(1e4), 1 / float(mp.legenp(nu, 0, 0).real))


def test_only_the_rough_spots_that_could_reflect_become_edges():
    assert panel_count(wkb.solve("-1 + 1/cosh(x)^2", 1, HALF_LINE, boundary=LEAVES)) < 30


def test_noise_adds_a_limited_number_of_edges():
    y = wkb.solve(lambda x: np.float32(1 + 1 / (1 + x)), 1, HALF_LINE, boundary=(1, 0))
    assert_close(y(1), float(mp.whitw(-0.5, 0.5, 4) / mp.whitw(-0.5, 0.5, 2)), 1e-6)
    assert panel_count(y) < 600


def test_rounding_is_not_roughness():
    high, low = (work(wkb.eigenvalues, f"x^2 + {V}", 1, LINE, range(3)) for V in (1e9, 0))
    assert high.panels < 4 * low.panels


# Levels, and the threshold of the continuum.


@pytest.mark.parametrize("floor", [0, 1e17])
@pytest.mark.filterwarnings("ignore:.*three digits")
def test_a_far_well_whose_bottom_lies_between_two_samples(floor):
    s = wkb.eigenvalues(lambda x: (x - 1000.3) ** 2 + floor, 1, HALF_LINE, [0])
    assert_close(s.energies, floor + 1, 0, s.errors)


@pytest.mark.parametrize(("interval", "left"), [(LINE, 0), (HALF_LINE, wkb.Neumann(0))])
def test_a_free_particle_has_no_level(interval, left):
    assert not len(wkb.eigenvalues(0, 1, interval, below=np.inf, boundary=(left, 0)))


def test_rounding_never_puts_the_threshold_inside_the_continuum():
    for floor, eps in np.random.default_rng(0).random((40, 2)).round(3) + 0.1:
        V = f"{floor} - 30 * {eps}^2 exp(-r)"  # J₀ has three zeros below 2√30
        assert len(wkb.eigenvalues(V, eps, HALF_LINE, below=np.inf)) == 3


def test_a_pole_that_is_critical_only_to_rounding():
    s = wkb.eigenvalues("-0.49/(4r^2) - 20exp(-r)", 0.7, HALF_LINE, below=np.inf)
    exact = wkb.eigenvalues("-1/(4r^2) - 20exp(-r)/0.49", 1, HALF_LINE, below=np.inf)
    assert_close(s.energies, 0.49 * exact.energies)


# Toward a pole.


def bessel(c, a, power, b, r):
    """The recessive y/y(1) and y′/y(1), for r²y″ + b r y′ = (c + a r^power) y."""
    with mp.workdps(120):
        m = (1 - mp.mpf(b)) / 2
        order = 2 * mp.sqrt(m**2 + c) / power

        def y(r):
            return r**m * mp.besseli(order, 2 * mp.sqrt(a * r**power) / power)

        r = mp.mpf(r)
        return [complex(value / y(mp.mpf(1))) for value in (y(r), mp.diff(y, r, h=r / 1e20))]


@pytest.mark.parametrize(
    ("pole", "c", "a", "power", "b", "r", "within"),
    [
        pytest.param(0, 0, 1e-4, 0.1, 2, 1e-90, 1e-8, id="y levels off slowly"),
        pytest.param(1, 1e-4, 1e-4, 0.1, 2, 2.0**-10, 1e-5, id="c is small but stays"),
        pytest.param(0, 0, -9, 2, 1 - 1e-15, 1e-30, 1e-9, id="m is 0 but for rounding"),
        pytest.param(3, -0.25, -100, 2, 0, 0.25, 1e-7, id="x is rounded"),
        pytest.param(1, -0.2, 5, 0.5, 0, 0.25, 1e-3, id="doubles run out"),
    ],
)
def test_bessel_functions(pole, c, a, power, b, r, within):
    def Q(x):
        return (c + a * (x - pole) ** power) / (x - pole) ** 2

    y = wkb.solve(Q, 1, (pole, pole + 1), boundary=(0, 1), damping=lambda x: b / (x - pole))
    assert_close([y(pole + r), y.derivative(pole + r)], bessel(c, a, power, round(b), r), within)
    assert y.error_estimate < within


def test_y_does_not_level_off_while_c_is_large():
    with pytest.warns(wkb.AccuracyWarning, match="three digits"):
        y = wkb.solve("300/(x - 1)^1.9", 1, (1, 2), boundary=(0, 1), damping="2/(x - 1)")
    value, slope = bessel(0, 300, 0.1, 2, 2.0**-40)
    assert_close(y.log_derivative(1 + 2.0**-40), slope / value, 0.5)


def test_y_levels_off_where_m_is_still_on_its_way_to_zero():
    y = wkb.solve(-9, 1, UNIT, boundary=(0, 1), damping="1/x - x^-0.78")
    assert_close(y.log_derivative(1e-70), -4.5e-70)


def test_a_ripple_that_grows_toward_a_pole_is_not_taken_for_rounding():
    def c(t):
        return 2 + np.sin(20 * t) * np.exp(-1e-15 / np.exp(t)) / (1 + 1e7 * np.exp(t))

    y = wkb.solve(lambda r: c(np.log(r)) / r**2, 1, UNIT, boundary=(0, 1))
    t = np.linspace(-60, 0, 6001)  # in t = ln r, y″ - y′ = cy
    true = stepping.carried(c, 1, t, (1.0, 2.0), lambda t: 0 * t - 1)[:, 0]
    assert_close(y(np.exp(t[::1000])), true[::1000] / true[-1])


def test_a_ripple_far_from_a_pole_does_not_hide_the_pole():
    V = "-2/r + sin(r)/(1 + r^2)"
    whole, part = (wkb.eigenvalues(V, 1, (0, b), range(2)).energies for b in (np.inf, 100))
    assert_close(whole, part, 1e-12)


@pytest.mark.parametrize(
    "ripple",
    [
        pytest.param(lambda r: np.sin(r**2) / (1 + r) ** 1.5 / 2, id="quickening"),
        pytest.param(lambda r: (r > 5) * np.sin(r**2) / (1 + r) ** 2, id="cut off"),
        pytest.param(lambda r: abs(r - 3) * np.sin(r**2) / (1 + r) ** 3, id="one kink"),
        pytest.param(lambda r: abs(np.sin(r)) / (1 + r) ** 2, id="kinks all along"),
    ],
)
def test_a_ripple_in_the_tail_is_not_taken_for_rounding_at_the_pole(ripple):
    def V(r):
        return ripple(r) - 2 / r

    (E,) = wkb.eigenvalues(V, 1, HALF_LINE, [0]).energies
    features = [(0, 1e-13), *((r, 1) for r in (3, 5, *np.pi * np.arange(1, 7)))]
    counts = [stepping.levels_below(V, 1, (1e-13, 20), E + d, features) for d in (-1e-9, 1e-9)]
    assert counts == [0, 1]


def test_a_ripple_that_quickens_without_end_toward_a_pole_is_left_out_with_a_warning():
    def c(t):
        return 2 + np.sin(np.exp(-0.3 * t))

    with pytest.warns(wkb.AccuracyWarning):
        y = wkb.solve("(2 + sin(1/r^0.3))/r^2", 1, UNIT, boundary=(0, 1))
    t = np.linspace(-15, 0, 6001)  # in t = ln r, y″ - y′ = cy
    true = stepping.carried(c, 1, t, (1.0, 2.0), lambda t: 0 * t - 1)[:, 0]
    assert_close(y(np.exp(t[-400])), true[-400] / true[-1])


def test_noise_that_starts_at_once_far_from_a_pole_does_not_hide_the_pole():
    s = wkb.eigenvalues(lambda r: np.round(-2 / r, 7), 1, HALF_LINE, range(2))
    assert_close(s.energies, [-1, -1 / 4], 1e-6)


def noisy(V):
    return lambda r: V(r) * (1 + 5e-6 * np.sin(1e15 * np.log(r)))


def test_steady_noise_does_not_hide_a_pole():
    s = wkb.eigenvalues(noisy(lambda r: -50 / (np.exp(r) - 1)), 1, HALF_LINE, [0])
    assert_close(s.energies, -((49 / 2) ** 2), 1e-5)  # Hulthén's


@pytest.mark.filterwarnings("ignore:.*three digits")
def test_noise_that_grows_toward_a_pole_but_stays_faint_does_not_hide_it():
    V = noisy(lambda r: 2 / r)
    y = wkb.solve(lambda r: 1 + V(r), 1, HALF_LINE, boundary=(0, 0))
    assert_close(y.green(1, 2), -float(mp.whitm(-1, 0.5, 2) * mp.whitw(-1, 0.5, 4)) / 2, 1e-4)


@pytest.mark.filterwarnings("ignore:.*thousands of kinks")
def test_a_pole_in_single_precision():
    def Q(r):
        return 1 - 4 / (np.exp(np.float32(r)) - 1)

    y, true = (wkb.solve(f, 1, (0, 3), boundary=(0, 1)) for f in (Q, lambda r: 1 - 4 / np.expm1(r)))
    assert_close(y(2.1), true(2.1), 1e-6)


def test_one_quiet_cell_does_not_settle_a_pole():
    with pytest.warns(wkb.AccuracyWarning, match="three digits"):
        wkb.solve("(2 + sin(log(r)^2))/r^2", 1, UNIT, boundary=(0, 1))


def test_a_faint_step_is_followed_though_rounding_is_louder_farther_in():
    step = 2.0**-20
    y = wkb.solve(lambda x: (2 + 3e-6 * (x < 1 + step)) / (x - 1) ** 2, 1, (1, 2), boundary=(0, 1))
    assert_close(y.log_derivative(1 + step / 2) * step / 2, 0.5 + np.sqrt(2.25 + 3e-6), 1e-8)


def test_a_hard_core_ends_where_y_has_underflowed():
    y = wkb.solve("1/(r - 1)^4", 1, (1, 2), boundary=(0, 1))
    assert_close(y(1.25), np.exp(-3) / 4)


def test_a_pole_ends_where_its_power_has_settled():
    assert panel_count(wkb.solve("log(r)", 1, UNIT, boundary=(0, 1))) < 40


def test_a_pole_in_a_tiny_interval():
    y = wkb.solve("2/r^2 - 1e140", 1, (0, 1e-70), boundary=(0, 1))
    assert_close(y(0.5e-70), special.spherical_jn(1, 0.5) / special.spherical_jn(1, 1) / 2)


def test_the_rounding_of_x_beside_a_pole_adds_no_edges():
    assert work(wkb.eigenvalues, "3/(1 - x^2)^2", 1, (-1, 1), range(3)).panels < 620


def test_every_solution_oscillates_even_if_a_trace_of_absorption_tells_them_apart():
    with pytest.raises(wkb.WKBError, match="every solution oscillates"):
        wkb.solve("(-2 + 1e-6i)/r^2", 1, UNIT, boundary=(0, 1))


def test_a_tail_is_judged_once_and_only_where_a_rule_can_stop():
    with mock.patch.object(
        truncation, "bounds_on_cells", wraps=truncation.bounds_on_cells
    ) as judged:
        wkb.solve("x", 1, HALF_LINE, boundary=(1, 0))
    (call,) = judged.call_args_list
    assert call.args[0].r[0] > 0.01  # the samples start at 1e-40


def test_a_weight_that_changes_sign_within_one_cell_makes_a_barrier():
    """V's own slow growth hides the change. The barrier is thousands of e-folds thick."""

    def weight(x):
        return 1 - 1.2 * np.exp(-((np.log(x / 1.5e5) / 0.8) ** 2))

    s = wkb.scatter(lambda x: -((1 + x * x) ** 0.05) / 4, 1, HALF_LINE, [10], weight=weight)
    assert s.transmission[0] == 0
    assert_close(s.reflection, 1, 1e-8)


def test_a_wave_that_slows_down_without_a_turning_point_is_partly_reflected():
    """The wave that leaves is √x J(1e6/x), of the order -i√3/2."""

    def truth(x):
        return mp.sqrt(x) * mp.besselj(-0.5j * mp.sqrt(3), mp.mpf(1e6) / x)

    y = wkb.solve("-1e12/x^4 - 1/x^2", 1, (1, np.inf), boundary=LEAVES)
    assert_close(y(2), complex(truth(2) / truth(1)), 1e-7)
