"""The inputs that the special cases of the paper's methods, and of its proofs, are there for."""

import numpy as np
import pytest
import sympy as sp
from checks import assert_close, panel_count, work
from scipy import interpolate

import wkb
from wkb.symbolic import x
from wkb.symbolic.integrals import agrees

UNIT, BOTH = (0, 1), (-1, 1)


def approximate(Q, eps=0.05, interval=BOTH, **options):
    return wkb.approximate(Q, eps, interval, **{"initial": (1, 0)} | options)


# Cusps and kinks.


@pytest.mark.parametrize(
    "Q",
    [
        pytest.param(lambda x: np.float32(-1 - np.abs(x - 0.3) ** 0.5), id="under noise"),
        pytest.param("-1 - abs(x - 1/3)^2.02", id="nearly twice differentiable"),
    ],
)
def test_a_cusp_is_found(Q):
    with pytest.warns(wkb.AccuracyWarning, match="cusp"):
        assert approximate(Q).backward_error == np.inf


def test_a_named_cusp_is_found_though_it_needs_no_panels():
    with pytest.raises(wkb.WKBError, match="cusp at x = 0.3"):
        approximate("-1 - abs(x - 0.3)^4.9", 0.01, breakpoints=[0.3], iterations=2)


def test_a_steep_cusp_at_an_end_is_no_pole():
    with pytest.warns(wkb.AccuracyWarning, match="cusp"):
        wkb.approximate("-1 - x^0.02", 1, UNIT, boundary=(0, 0))


@pytest.mark.filterwarnings("ignore::wkb.AccuracyWarning")
def test_the_slivers_of_a_cusp_are_not_kinks():
    assert not approximate("(x + 1)^0.01").kinks


@pytest.mark.parametrize("bend", [lambda d: abs(d) ** 3, lambda d: d * abs(d)])
def test_a_Q_with_a_continuous_slope_has_no_kinks(bend):
    for c in np.linspace(-0.7, 0.7, 40):
        assert not approximate(lambda x, c=c: -4 - bend(x - c)).kinks


def test_a_faint_kink_is_listed_though_the_curvature_jumps_too():
    ((place, _),) = approximate("-4 - x abs(x) - 1e-4 abs(x)").kinks
    assert abs(place) < 1e-9


def test_a_kink_is_listed_in_units_where_the_curvature_would_overflow():
    y = approximate("-1e160 (4 + abs(1e80 x) + (1e80 x)^2)", 0.01, (-1e-80, 1e-80))
    assert_close([place for place, _ in y.kinks], [0], 0, 1e-89)


def test_every_kink_of_a_table_is_listed():
    knots = np.linspace(-1, 1, 150)
    y = approximate(lambda x: -2 - np.interp(x, knots, np.cos(3 * knots)), 0.01, iterations=1)
    assert_close([place for place, _ in y.kinks], knots[1:-1], 0, 1e-9)


def test_the_knots_of_a_spline_are_not_searched_for_cusps():
    knots = np.linspace(-1, 1, 150)
    Q = interpolate.CubicSpline(knots, -2 - np.sin(3 * knots))
    assert work(approximate, Q).samples < 900 * knots.size


def test_cusps_are_not_searched_for_below_the_rounding_of_x():
    with pytest.warns(wkb.AccuracyWarning, match=r"cusp at x = 1000000\.333"):
        counts = work(approximate, "-1 - abs(x - 1e6 - 1/3)^0.5", 0.1, (1e6, 1e6 + 1))
    assert counts.samples < 60_000


def test_a_faint_singularity_is_not_closed_in_on_with_tiny_panels():
    found = [approximate(lambda x, c=c: -2 - abs(x - c) ** 2.5) for c in np.linspace(-0.7, 0.7, 40)]
    assert sum(map(panel_count, found)) < 460


def test_a_jump_is_located_only_once():
    counts = work(approximate, "-2 - sign(sin 30x)")
    assert counts.calls < 280
    assert counts.panels < 60


# Noise, and the iteration.


def test_noise_at_a_landmark_is_no_missed_feature():
    assert panel_count(approximate(lambda x: np.float32(-2 - np.sin(x + 0.3)))) == 1


def test_a_Q_in_single_precision_can_be_iterated():
    y = approximate(lambda x: np.float32(-2 - np.sin(3 * x)), 0.01, iterations=1)
    assert y.backward_error < 2e-6


@pytest.mark.parametrize(("eps", "most"), [(0.1, 2e-10), (0.05, 1e-12)])
def test_no_stray_term_of_rounding_outlives_the_chop(eps, most):
    # One that does is rare, so ε is jittered. Exactly, the error is 6.4e-11 at 0.1, and O(ε¹⁸).
    for nearby in eps * (1 + 1e-6 * np.arange(100)):
        assert approximate("-cosh x", nearby, iterations=8).backward_error < most


def test_an_iteration_that_has_converged_is_not_said_to_have_stopped_helping():
    assert approximate("-1 - x^2 abs(x)", 1e-4, iterations=3).backward_error < 1e-13


def test_a_poor_answer_is_blamed_on_a_nearby_eigenvalue():
    with pytest.warns(wkb.AccuracyWarning, match="at or near an eigenvalue, which magnifies"):
        wkb.approximate("-1 - x", 0.3927, UNIT, boundary=(1, 0))


def test_langer_refuses_a_change_of_sign_that_only_the_mesh_finds():
    with pytest.raises(wkb.WKBError, match="several turning points"):
        wkb.langer("(x - 0.3) sign(abs(x - 2e-5) - 1e-5)", 0.01, BOTH, boundary=(1, 2))


# Proofs.


def test_a_bound_within_one_percent_is_returned_when_the_work_runs_out(monkeypatch):
    monkeypatch.setattr("wkb.proof.bound.WORK", 1000)
    lower, upper = wkb.certify("1 + x^2", 0.1, BOTH)
    assert lower <= 0.1**2 / 2 <= upper <= 1.01 * lower


def test_a_turning_point_at_zero_is_not_chased_down_to_underflow(monkeypatch):
    monkeypatch.setattr("wkb.proof.bound.WORK", 16_000)
    with pytest.raises(wkb.WKBError, match="turning point at x = 0"):
        wkb.certify("x", 0.1, (-1, 2))


# Checking a closed form of a phase.

a, b = sp.symbols("a b", real=True)


@pytest.mark.parametrize(
    ("primitive", "integrand", "x0", "right"),
    [
        pytest.param(x - 100, sp.sign(x - 50), 100, False, id="wrong only far from x0"),
        pytest.param(
            sp.sqrt(a) * sp.sqrt(b) * x, sp.sqrt(a * b), 0, False, id="wrong if both are negative"
        ),
        pytest.param(
            sp.sqrt(x + 10**12) * (x + 10**12) * 2 / 3 - sp.S(2) * 10**18 / 3,
            sp.sqrt(x + 10**12),
            0,
            True,
            id="right, with cancellation",
        ),
    ],
)
def test_quadrature_judges_a_closed_form(primitive, integrand, x0, right):
    real = sp.Symbol("t", real=True)
    assert agrees(primitive.subs(x, real), integrand.subs(x, real), real, sp.S(x0)) == right
