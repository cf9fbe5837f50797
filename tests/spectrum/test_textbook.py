"""Wells and barriers typed as they are printed, with rounding, walls and far-off features."""

import math

import numpy as np
import pytest
from numpy import inf
from scipy import integrate, optimize, special

import wkb

LINE, HALF_LINE = (-inf, inf), (0, inf)
HULTHEN = -(((50 - np.arange(1, 8) ** 2) / (2 * np.arange(1, 8))) ** 2)


@pytest.mark.parametrize(
    ("V", "eps", "interval", "truth"),
    [
        ("-2/r - 1/(4r^2)", 1, HALF_LINE, [-4, -4 / 9]),  # hydrogen in a plane
        ("-1/r - 1/(8r^2)", 0.5**0.5, HALF_LINE, [-2, -2 / 9]),
        ("r^2 - 0.1^2/(4r^2)", 0.1, HALF_LINE, [0.2, 0.6]),
        ("-0.1^2/(4r^2)", 0.1, (0, 1), (0.1 * special.jn_zeros(0, 2)) ** 2),
        ("-20 sech(x - 20)^2", 1, LINE, [-16, -9, -4, -1]),
        (lambda x: -20 / math.cosh(min(abs(x + 300), 300)) ** 2, 1, LINE, [-16, -9, -4, -1]),
        ("-20 sech(x - 1e4)^2", 1, LINE, [-16, -9, -4, -1]),
        ("-50/(exp(r) - 1)", 1, HALF_LINE, HULTHEN),
        (lambda r: -50 * math.exp(-r) / (1 - math.exp(-r)), 1, HALF_LINE, HULTHEN),
        (lambda x: x if x > 0 else 1e30, 1, LINE, -special.ai_zeros(2)[0]),
        (lambda x: 0 if 0 <= x <= 1 else 1e30, 1, (-1, 2), [np.pi**2, 4 * np.pi**2]),
    ],
)
def test_levels(V, eps, interval, truth):
    s = wkb.eigenvalues(V, eps, interval, range(len(truth)))
    assert s.energies == pytest.approx(truth, rel=1e-10)
    assert (np.abs(s.energies - truth) <= 10 * s.errors + 1e-14 * np.abs(truth)).all()


def test_lennard_jones_against_its_harmonic_limit():
    """Dunham's expansion about the minimum is off by about ε²."""
    s = wkb.eigenvalues("4(r^-12 - r^-6)", 1e-4, HALF_LINE, 0)
    assert s.energies[0] == pytest.approx(-1 + 6e-4 / 2 ** (1 / 6), abs=1e-7)


def test_chebyshevs_equation_in_normal_form():
    V, weight = "-(2 + x^2)/(4(1 - x^2)^2)", "1/(1 - x^2)"
    s = wkb.eigenvalues(V, 1, (-1, 1), range(3), weight=weight)
    assert s.energies == pytest.approx([1, 4, 9], rel=1e-9)


def test_the_top_of_a_quartic_hill():
    s = wkb.scatter("-x^4", 1, LINE, 0)
    assert abs(s.transmission[0] / 0.25 - 1) <= s.errors[0] < 2e-9  # sin²(π/6)


def test_rounding_at_a_pole_hides_no_level():
    s = wkb.eigenvalues("-50/(exp(r) - 1)", 1, HALF_LINE, below=0)
    assert s.energies == pytest.approx(HULTHEN, rel=1e-10)


@pytest.mark.parametrize("centre", [0, 31, -170])
def test_a_square_well_anywhere(centre):
    s = wkb.eigenvalues(lambda x: -64.0 * (np.abs(x - centre) < 1), 1, LINE, below=0)
    k = [
        optimize.brentq(lambda k, n=n: k + np.arcsin(k / 8) - n * np.pi / 2, 0, 8)
        for n in range(1, 7)
    ]
    assert s.energies == pytest.approx(np.square(k) - 64, rel=1e-10)


@pytest.mark.parametrize(("start", "interval"), [(100, LINE), (-200, LINE), (0, (0, 1))])
@pytest.mark.parametrize("E", [1, 6])
def test_a_square_barrier_anywhere(start, interval, E):
    """In the last case the barrier fills the interval, and V is 0 only at its very ends."""
    s = wkb.scatter(lambda x: 5 if start < x < start + 1 else 0, 1, interval, E)
    truth = 1 / (1 + 25 * np.abs(np.sinh(np.sqrt(5 - E + 0j))) ** 2 / (4 * E * abs(5 - E)))
    assert s.transmission[0] == pytest.approx(truth, rel=1e-11)


def test_a_step_at_and_just_above_its_threshold():
    E = np.array([1, 1 + 1e-10])
    s = wkb.scatter(lambda x: 1.0 * (x > 0), 1, LINE, E)
    k, q = np.sqrt(E), np.sqrt(E - 1)
    assert s.transmission == pytest.approx(4 * k * q / (k + q) ** 2, rel=1e-10)


def test_a_sweep_through_a_threshold():
    s = wkb.sweep(0, 1, HALF_LINE, [-1, 0], boundary=(1, 0))
    assert s(1) == pytest.approx([math.exp(-1), 1], rel=1e-13)


@pytest.mark.parametrize("call", [wkb.scatter, wkb.eigenvalues])
def test_a_tail_that_keeps_oscillating_is_refused(call):
    with pytest.raises(wkb.WKBError, match="no settled tail"):
        call("-5 sin(x)/x", 1, LINE, 1)


def test_choosing_by_list_and_mask():
    s = wkb.eigenvalues("x^2", 1, LINE, range(4))
    assert s[[3, 0]].energies == pytest.approx([7, 1])
    assert s[s.levels > 1](0) == pytest.approx([-(np.pi**-0.25) / 2**0.5, 0], abs=1e-12)


def test_a_well_in_a_plane_has_a_critical_tail():
    """J₀(kr) inside the circle meets K₀(κr) outside."""

    def mismatch(E):
        k, kappa = np.sqrt(E + 10), np.sqrt(-E)
        return k * special.j1(k) * special.k0(kappa) - kappa * special.k1(kappa) * special.j0(k)

    s = wkb.eigenvalues(lambda r: -0.25 / r**2 - 10 * (r < 1), 1, HALF_LINE, below=0)
    assert s.energies == pytest.approx([optimize.brentq(mismatch, -9, -5)], rel=1e-11)


def test_a_wave_leaves_through_a_faint_ripple():
    """The last panel is short, so y′/y there must hold WKB's amplitude."""

    def Q(x):
        return -1 + np.sin(3 * x) / (1 + x**4)

    path = integrate.solve_ivp(
        lambda x, u: [u[1], Q(x) * u[0]], (300, 0), [1, 1j], "DOP853", rtol=1e-11, atol=1e-13
    )
    y = wkb.solve(Q, 1, HALF_LINE, boundary=(1, wkb.Outgoing()))
    assert y.log_derivative(0) == pytest.approx(path.y[1, -1] / path.y[0, -1], rel=1e-6)
