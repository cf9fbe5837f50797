"""The hybrid method against the closed-form WKB formula, and against true solutions."""

import math

import exact
import mpmath as mp
import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import wkb

UNIT = (-1, 1)
X = np.linspace(-1, 1, 401)


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize(
    "conditions",
    [
        {"boundary": (2, 1)},
        {"boundary": (wkb.Neumann(3), wkb.Robin(1, 0.1j, 2))},
        {"initial": (1, 2)},
        {"initial": (1j, 2), "x0": 0.3},
        {"initial": (0, 1), "x0": 1},
    ],
)
def test_physical_optics_in_closed_form(sign, conditions):
    eps = mp.mpf(1) / 8

    def branch(s):
        def y(x):
            S = (x * mp.sqrt(1 + x * x) + mp.asinh(x)) / 2
            return mp.exp(s * mp.sqrt(sign) * S / eps) / mp.root(1 + x * x, 4)

        return y

    truth = exact.fitted(exact.from_functions(branch(1), branch(-1)), UNIT, **conditions)
    y, x = wkb.approximate(lambda x: sign * (1 + x * x), 1 / 8, UNIT, **conditions), X[::40]
    values, slopes = np.array([truth(p) for p in x], dtype=complex).T
    assert y(x) == pytest.approx(values, rel=1e-12, abs=1e-12)
    assert y.derivative(x) == pytest.approx(slopes, rel=1e-12, abs=1e-11)
    assert y.perturbation(x) == pytest.approx(
        (3 * x**2 - 2) / (4 * (1 + x**2) ** 2) / 64, abs=1e-12
    )


@pytest.mark.parametrize("N", [0, 1, 2])
def test_each_iteration_gains_two_orders(N):
    coarse, fine = (
        wkb.approximate("1 + x^2", eps, UNIT, boundary=(1, 1), iterations=N).backward_error
        for eps in (0.04, 0.02)
    )
    assert math.log2(coarse / fine) == pytest.approx(2 * N + 2, abs=0.05)


def test_eight_iterations():
    y = wkb.approximate("-cosh x", 0.1, UNIT, boundary=(1, 2), iterations=8)
    assert 5e-11 < y.backward_error < 2e-10
    assert (
        np.abs(y(X) - exact.integrated(lambda x: -np.cosh(x), 0.1, UNIT, boundary=(1, 2))(X)).max()
        < 1e-8
    )


def test_double_well_beyond_the_range_of_doubles():
    y = wkb.approximate(exact.W, 1e-6, UNIT, boundary=(1, 1))
    assert y.log_abs(0) == pytest.approx(-1143731.1375, abs=1e-4)
    assert y([-1, 0, 1]) == pytest.approx([1, 0, 1], abs=1e-14)
    assert 0 < y.condition < 1


@pytest.mark.parametrize("N", [0, 1, 3])
@pytest.mark.parametrize(
    ("Q", "cuts"),
    [
        (lambda x: -(1 + x**8), ()),
        (lambda x: -np.exp(x), ()),
        (lambda x: -1 - abs(x - 0.2), (0.2,)),
        (lambda x: -1 - x * x - (x > 0.3), (0.3,)),
    ],
)
def test_the_error_estimate_is_the_error(Q, cuts, N):
    y = wkb.approximate(Q, 1 / 50, UNIT, boundary=(2, 1), iterations=N)
    truth = exact.integrated(Q, 1 / 50, UNIT, cuts, boundary=(2, 1))(X)
    error = np.abs(y(X) - truth).max() / np.abs(truth).max()
    assert y.error_estimate == pytest.approx(error, rel=0.2, abs=2e-11)


@pytest.mark.parametrize("c", [0, 0.25, 1 / 3, -1 + 1e-7])
def test_the_formula_is_kept_across_a_kink(c):
    eps = 1 / 233

    def Q(x):
        return -(1 + np.abs(x - c))

    def S(x):
        return 2 / 3 * np.sign(x - c) * ((-Q(x)) ** 1.5 - 1)

    amplitude = (2 + c) ** -0.25
    y = wkb.approximate(Q, eps, UNIT, initial=(amplitude, amplitude / (4 * (2 + c))))
    assert y(X) == pytest.approx(np.cos((S(X) - S(-1)) / eps) / (-Q(X)) ** 0.25, abs=1e-9)
    assert np.ravel(y.kinks) == pytest.approx([c, -(eps**2) / 2], rel=1e-6, abs=1e-13)
    assert y.backward_error == pytest.approx(5 / 16 * eps**2, rel=1e-5 if c > -0.9 else 0.1)


def test_initial_values_at_a_kink_hold_on_its_right():
    y = wkb.approximate("-(1 + |x|)", 0.01, UNIT, initial=(1, 3), x0=0)
    assert (y(0), y.derivative(0), y.derivative(-1e-14)) == pytest.approx((1, 3, 3.5))


@pytest.mark.parametrize("c", [-0.9, -0.5, 0, 0.001, 0.25, 0.6])
@pytest.mark.parametrize("slope", [0.1, 1, 5])
def test_a_kink_at_a_short_decimal_is_placed_exactly_there(c, slope):
    y = wkb.approximate(lambda x: -1 - slope * abs(x - c), 0.05, (-1.3, 2), initial=(1, 0))
    assert [x for x, _ in y.kinks] == [c]


def test_only_kinks_are_listed():
    y = wkb.approximate("-2 - |sin 5x|", 0.01, (-1, 1.1), boundary=(1, 1))
    assert [x for x, _ in y.kinks] == pytest.approx([-math.pi / 5, 0, math.pi / 5], abs=1e-12)
    knots = np.linspace(-1, 1, 30)
    for Q in ("-1 - |x - 0.3|^3", "-2 + sign(x)", CubicSpline(knots, -np.cosh(knots))):
        assert wkb.approximate(Q, 0.01, UNIT, boundary=(1, 1), breakpoints=[0.1]).kinks == ()


@pytest.mark.parametrize(("c", "p"), [(0.25, 0.5), (0, 0.5), (1 / 3, 1.5), (2, 0.3)])
def test_cusps(c, p):
    def Q(x):
        return 1 + np.abs(x - c) ** p

    with pytest.warns(wkb.AccuracyWarning, match=f"cusp at x = {c:.6g}"):
        y = wkb.approximate(Q, 1 / 161.5, (0, 2), boundary=(1, 1))
    assert y.backward_error == math.inf
    assert y.kinks == ()

    def S(x):
        return mp.quad(lambda s: mp.sqrt(1 + abs(s - c) ** p), [0, min(c, x), x]) * 161.5

    formula = (Q(0) / Q(0.7)) ** 0.25 * mp.exp(-S(0.7))
    assert y.log_abs(0.7) == pytest.approx(float(mp.log(formula)), abs=1e-3 if c == 0 else 1e-6)
    with pytest.raises(wkb.WKBError, match=f"cusp at x = {c:.6g}.*wkb.solve"):
        wkb.approximate(Q, 1 / 161.5, (0, 2), boundary=(1, 1), iterations=1)


@pytest.mark.parametrize(
    ("Q", "where"),
    [
        ("x - 0.3", "0.3"),
        ("(x - 0.3)^2", "0.3"),
        ("1 + x", "-1"),
        ("|x|", "0"),
        ("x^4", "0"),
    ],
)
def test_turning_points_are_refused(Q, where):
    with pytest.raises(wkb.WKBError, match=f"turning point at x = {where}.*langer.*solve"):
        wkb.approximate(Q, 0.01, UNIT, boundary=(1, 1))


def test_a_spurious_turning_point_is_refused():
    with pytest.raises(wkb.WKBError, match="spurious turning point at x = -0.8.*iterations=0"):
        wkb.approximate("-(1 + x^8)", 0.665, UNIT, boundary=(1, 1), iterations=1)


def test_an_iteration_that_stops_helping_warns():
    with pytest.warns(wkb.AccuracyWarning, match="stopped helping"):
        wkb.approximate("-cosh x", 0.1, UNIT, boundary=(1, 2), iterations=14)
    assert (
        wkb.approximate("-cosh x", 1e-6, UNIT, initial=(1, 0), iterations=5).backward_error < 1e-14
    )


@pytest.mark.parametrize("gap", [0, 1e-9, 1e-5])
def test_eigenvalues_warn(gap):
    phase = float(mp.quad(lambda x: mp.sqrt(mp.cosh(x)), UNIT))
    for Q, total in ((-1, 2), ("-cosh x", phase)):
        with pytest.warns(wkb.AccuracyWarning, match="eigenvalue"):
            wkb.approximate(Q, total / (9 * math.pi + gap), UNIT, boundary=(1, 2))


def test_the_root_of_Q_is_resolved_over_decades():
    y = wkb.approximate("-x", 1, (1, 1e6), initial=(1, -0.25))
    x = np.geomspace(1, 1e6, 40)
    assert y(x) == pytest.approx(np.cos(2 / 3 * (x**1.5 - 1)) / x**0.25, abs=1e-7)
    assert y.backward_error == pytest.approx(5 / 16, rel=1e-8)


def test_work_does_not_grow_as_eps_shrinks():
    def calls(eps):
        sizes = []
        wkb.approximate(lambda x: sizes.append(x.size) or -np.cosh(x), eps, UNIT, initial=(1, 0))
        return sum(sizes)

    assert calls(1e-9) <= calls(1e-2)


@pytest.mark.parametrize(("Q", "interval"), [("-sqrt(x - 1)", (1, 2)), ("-|x - 0.3|^0.25", UNIT)])
def test_a_zero_at_a_cusp_is_a_turning_point(Q, interval):
    with pytest.raises(wkb.WKBError, match="turning point at x = (1|0.3),"):
        wkb.approximate(Q, 0.02, interval, initial=(1, 0))


def test_a_hugely_wrong_answer_has_a_huge_estimate():
    with pytest.warns(wkb.AccuracyWarning, match="no correct digits"):
        y = wkb.approximate("-1/x", 0.05, (1e-8, 1), initial=(1, 0))
    assert y.error_estimate > 100


def test_an_absurd_eps_is_refused():
    with pytest.raises(wkb.WKBError, match="far too large"):
        wkb.approximate("1 + x^2", 1e18, UNIT, boundary=(1, 2))


@pytest.mark.parametrize("N", [1, 2, 3])
@pytest.mark.parametrize(
    ("Q", "eps", "interval"),
    [
        ("-50/(1 + exp(2x - 12)) - 5", 0.1, (0, 15)),
        (exact.W, 1 / 50, UNIT),
        ("1 + x^8", 0.02, UNIT),
    ],
)
def test_iterates_have_the_proven_backward_error(Q, eps, interval, N):
    y = wkb.approximate(Q, eps, interval, initial=(1, 0), iterations=N)
    proven = wkb.certify(Q, eps, interval, iterations=N).upper
    assert y.backward_error == pytest.approx(proven, rel=0.05, abs=5e-10)  # abs: amplified rounding


def test_a_typed_spike_is_in_the_backward_error():
    y = wkb.approximate("-1 - 1e-3 exp(-((x - 0.3)/1e-7)^2)", 1e-8, UNIT, initial=(1, 0))
    assert y.backward_error == pytest.approx(1e-16 * 2e11 / 4.004, rel=1e-3)  # ε²Q''/4Q at the top
