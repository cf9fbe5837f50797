"""The inputs that the special cases of `wkb/spectrum/` are there for."""

from unittest import mock

import numpy as np
import pytest
import stepping
from checks import assert_close, work
from scipy import interpolate, linalg, optimize

import wkb
from wkb.problem.pose import pose
from wkb.spectrum.prufer import Shot
from wkb.spectrum.search import find_levels
from wkb.spectrum.well import Well

UNIT, HALF_LINE, LINE = (0, 1), (0, np.inf), (-np.inf, np.inf)


# Stopping points.


@pytest.mark.parametrize("interval", [(-20, 20), LINE])
def test_a_level_takes_two_shots_of_a_few_dozen_panels(interval):
    counts = work(wkb.eigenvalues, "x^2", 1, interval, range(100))
    assert counts.shots < 230
    assert counts.panels < 45 * counts.shots
    assert counts.steps < 45 * counts.shots


def test_a_pole_behind_a_stopping_point_adds_nothing_to_the_error():
    assert wkb.eigenvalues("60/r^2 + 1/r^1.5 + r^2", 1, HALF_LINE, [0]).errors < 1e-12


@pytest.mark.parametrize(("V", "interval"), [("-100/x", (0, 30)), ("100/x", (-30, 0))])
@pytest.mark.parametrize("too_low", [1e4, 1e6, 1e12])
def test_stopping_points_leave_some_domain_far_below_every_level(V, interval, too_low):
    well = Well(pose(V, 1, interval, (0, 0), None, None, weight=1))
    guess = np.array([-2500, -625]) - too_low, np.array([5000.0, 625.0])
    with mock.patch.object(well, "guess", return_value=guess):
        energies, _ = find_levels(well, np.arange(2), report=len)
    assert_close(energies, [-2500, -625], 1e-12)  # hydrogen's


def test_stopping_points_cost_little_on_many_panels():
    x = np.linspace(-9, 9, 2000)
    well = Well(pose(interpolate.CubicSpline(x, x**2), 1, (-9, 9), (0, 0), None, None, weight=1))
    assert well._barriers._x.shape[1] < 2 * x.size


# The search.


def lattice_levels(eps, wells):
    """Of cos(2x) on (0, wells·π), from its matrix in the basis sin(kx/wells)."""
    k = np.arange(1, 60 * wells)
    H = (np.abs(k[:, None] - k) == 2 * wells) / 2 - (k[:, None] + k == 2 * wells) / 2
    return linalg.eigvalsh(H + np.diag((eps * k / wells) ** 2))


@pytest.mark.parametrize(("eps", "wells"), [(0.1199, 8), (0.1, 4), (0.3, 6)])
def test_the_clusters_of_a_lattice(eps, wells):
    true = lattice_levels(eps, wells)[:25]
    s = wkb.eigenvalues("cos(2x)", eps, (0, wells * np.pi), range(25))
    assert_close(s.energies, true, 0, s.errors + 2e-13)
    assert (np.diff(s.energies) >= 0).all()


@pytest.mark.parametrize(
    ("height", "wells"), [(294, 7), (299, 6), (347, 3), (648, 5), (910, 5), (1090, 6), (1350, 3)]
)
def test_levels_that_differ_by_less_than_rounding_come_in_order(height, wells):
    half = height / 2  # the potential is half·(1 + cos 2x)
    true = half * (1 + lattice_levels(half**-0.5, wells)[:14])
    s = wkb.eigenvalues(f"{height}*cos(x)^2", 1, (0, wells * np.pi), range(14))
    assert_close(s.energies, true, 0, s.errors + half * 2e-13)
    assert (np.diff(s.energies) >= 0).all()


def test_a_doublet_is_closed_in_on_from_both_sides():
    assert work(wkb.eigenvalues, "(x^2 - 9)^2", 1, LINE, range(3)).shots < 90


def test_a_poor_guess_is_mended_by_a_leap():
    assert work(wkb.eigenvalues, "x", 1, HALF_LINE, [0, 10**7]).shots < 30


def test_a_guess_that_is_far_off_is_moved_by_one_level_at_most():
    s = wkb.eigenvalues("1e30(2 + sign(x - 1.3e8) - sign(x + 1e8))", 1, LINE, range(3))
    assert_close(s.energies, (np.pi * np.array([1, 2, 3]) / 2.3e8) ** 2)


def test_no_match_is_made_at_a_turning_point_for_want_of_a_wavenumber():
    assert work(wkb.eigenvalues, "x^2", 1, LINE, range(25)).rounds <= 7


def test_no_match_is_made_on_a_sliver_for_its_steepness():
    assert (
        work(wkb.eigenvalues, "1e4 tanh(1e9(abs(x - 0.03) - 0.3))", 1, (-1, 1), range(9)).rounds
        < 10
    )


def test_guesses_creep_up_to_a_threshold_that_endless_levels_approach():
    assert work(wkb.eigenvalues, "-1/r^1.5", 1, HALF_LINE, [300]).panels < 1450


def test_a_jump_in_the_angle_is_not_taken_for_a_level(monkeypatch):
    def jumping(shot):
        return np.where(shot.subdivision.energies < 5, -1, 1), np.full(shot.k.size, 0.5)

    monkeypatch.setattr(Shot, "angle", jumping)
    with pytest.raises(wkb.WKBError, match="cannot be found"):
        wkb.eigenvalues(0, 1, UNIT, [0])


def test_a_constant_weight_is_resolved_once_and_another_seldom():
    constant = work(wkb.eigenvalues, "50 sign(sin 3x)", 1, (0, 20), range(25))
    assert constant.calls < 100
    assert work(wkb.eigenvalues, 0, 1, HALF_LINE, range(4), weight="exp(-x^2)").calls < 45


def test_a_weight_that_underflows_has_no_say_in_the_guess():
    s = wkb.eigenvalues(1, 1, LINE, range(3), weight="sech(x)^2")
    assert_close(s.energies, [2, 6, 12])


@pytest.mark.parametrize(("V", "below", "count"), [("x^2", 5, 2), ("-30sech(x)^2", np.inf, 5)])
def test_a_level_at_the_very_limit_is_not_counted(V, below, count):
    assert len(wkb.eigenvalues(V, 1, LINE, below=below)) == count


def test_both_ends_count_if_their_thresholds_differ_only_by_rounding():
    V = "0.7 - 1e-14 tanh(x) - (1 - tanh(x))/(1 + abs(x))"  # Coulomb's tail, on the left only
    with pytest.raises(wkb.WKBError, match="Infinitely many"):
        wkb.eigenvalues(V, 1, LINE, below=np.inf)


# The norm.


@pytest.mark.parametrize(
    ("V", "c", "k", "level"), [(-28783.1, 1.53, 41.7, 53), (-46997.2, 1.31, 46.8, 68)]
)
def test_newtons_slope_holds_where_the_weight_varies_nearly_as_fast_as_y(V, c, k, level):
    s = wkb.eigenvalues(V, 1, UNIT, [level], weight=f"{c} + sin({k}x)")

    def miss(E):
        x = np.linspace(0, 1, 500)
        return stepping.carried(lambda x: V - E * (c + np.sin(k * x)), 1, x, (0.0, 1.0))[-1, 0]

    assert_close(s.energies, optimize.newton(miss, s.energies[0], tol=1e-10), 0, s.errors)


def test_modes_are_normalised_to_rounding():
    s, (t, weights) = wkb.eigenvalues("x^2", 1, LINE, [300]), np.polynomial.legendre.leggauss(40)
    x = np.arange(-30, 30, 0.25)[:, None] + (t + 1) / 8
    assert_close((s(x)[0] ** 2 @ weights).sum() / 8, 1, 1e-12)


# Warnings that would be false.


@pytest.mark.parametrize(
    ("V", "levels", "true"),
    [
        pytest.param("1 - 2sech(x)^2", [0], [0], id="alone"),
        pytest.param("(abs(x) - 8)^2 - 1", range(4), [0, 0, 2, 2], id="a doublet"),
    ],
)
def test_a_level_at_zero_is_not_short_of_digits(V, levels, true):
    assert_close(wkb.eigenvalues(V, 1, LINE, levels).energies, true, 0, 1e-12)


def test_modes_that_are_told_apart_do_not_warn():
    doublet = wkb.eigenvalues("(x^2 - 4)^2", 1, (-6, 6), range(2))
    assert_close(np.abs(doublet(2)), np.abs(doublet(-2)), 1e-9)
    high = wkb.eigenvalues(0, 1, UNIT, [10**8])
    assert_close(high(0.5), np.sqrt(2), 1e-6)


# Sweeps and scattering.


def test_energies_are_solved_in_order():
    energies = np.random.default_rng(0).permutation(np.arange(1.0, 600))
    blocks = wkb.sweep(0, 1, UNIT, energies, initial=(1, 0))._kept
    assert (np.diff(energies[np.concatenate([which for which, _ in blocks])]) > 0).all()


def test_a_transmission_that_underflows_has_no_digits():
    s = wkb.scatter("sech(x)^2", 1e-3, (-20, 20), [0.1])
    assert (s.transmission[0], s.errors[0]) == (0, 1)


def test_absorption_far_out_is_known_only_as_well_as_its_quadrature():
    with pytest.warns(wkb.AccuracyWarning, match="three digits"):
        s = wkb.scatter(lambda x: -1e-13j * (np.abs(x) < 1e12), 1, LINE, [1])
    assert_close(s.transmission, np.exp(-0.2), s.errors)


def test_no_well_of_the_weight_hides_behind_a_stopping_point():
    """Each peak of the weight makes an oscillator, with 2E - 1 = ε√E at its lowest level."""
    eps = 1e-5
    s = wkb.eigenvalues(1, eps, (-2, 2.3), range(2), weight=lambda x: 2 - (abs(x) - 1.03) ** 2)
    assert_close(s.energies, ((eps + np.sqrt(eps**2 + 8)) / 4) ** 2, 1e-13)


@pytest.mark.parametrize("level", [4, 9])
def test_a_newton_step_from_a_flat_mismatch_is_not_taken(level):
    problem, fading = (0, 1, LINE, [level]), "1/(1 + x^2)^2"
    assert_close(wkb.eigenvalues(*problem, weight=fading).energies, level * (level + 2), 1e-12)
    assert work(wkb.eigenvalues, *problem, weight=fading).shots < 30
