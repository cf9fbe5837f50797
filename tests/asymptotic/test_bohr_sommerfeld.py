"""WKB levels, against closed forms, high precision and an oscillator basis."""

import math
import pickle
import re

import mpmath as mp
import numpy as np
import pytest
from checks import Counted
from matplotlib.figure import Figure
from numpy import inf, pi, where
from scipy import special

import wkb

LINE, HALF_LINE = (-inf, inf), (0, inf)
LENNARD_JONES = "r^-12 - 2r^-6"


def quartic_rule(n, eps=1):
    return ((np.add(n, 0.5) * pi * eps) / float(mp.beta(0.25, 1.5) / 2)) ** (4 / 3)


def quartic_levels(size=500):
    """Of x⁴ at ε = 1, from its matrix in an oscillator basis."""
    lower = np.diag(np.sqrt(np.arange(1, size + 4)), 1)
    x2, p2 = (np.linalg.matrix_power(lower + sign * lower.T, 2) for sign in (1, -1))
    return np.linalg.eigvalsh((x2 @ x2 / 144 - 3 * p2)[:size, :size])


QUARTIC = quartic_levels()


def holds(s, true):
    return np.all((s.bounds[:, 0] <= true) & (true <= s.bounds[:, 1]))


# V, ε, the interval and the level; the plain energy; and its error after 0 to 3 steps, from a
# separate implementation with one series for the stretching.
TRIAL = [
    ("x^4", 1, LINE, 10, 50.2401523192, [-1.6e-2, 1.5e-5, 7.4e-8, -1.2e-9]),
    ("x^4", 1, LINE, 2, 7.4139882528, [-4.2e-2, 2.7e-4, -4.2e-4, -4.7e-4]),
    ("cosh x", 0.1, LINE, 0, 1.0710218121, [-3.1e-4, -2.5e-8, -2.3e-11, -5.1e-14]),
    (LENNARD_JONES, 0.01, HALF_LINE, 10, -0.1857736543, [-5.0e-5, 6.6e-9, -1.4e-12, -1e-15]),
    (LENNARD_JONES, 0.01, HALF_LINE, 18, -0.0123694116, [-1.9e-5, 1.3e-8, -1.7e-11, -1e-13]),
    ("x", 1, HALF_LINE, 3, 6.7844544808, [-2.3e-3, 9.4e-6, -2.1e-7, 1.1e-8]),
]


@pytest.mark.parametrize("V, eps, interval, n, plain, errors", TRIAL)
def test_each_step_gains_what_it_should(V, eps, interval, n, plain, errors):
    true = wkb.eigenvalues(V, eps, interval, n).energies
    for N, error in enumerate(errors):
        s = wkb.bohr_sommerfeld(V, eps, interval, n, iterations=N)
        assert N or s.energies == pytest.approx([plain], abs=1e-10)
        assert abs(s.energies - true) <= 3 * abs(error)
        assert s.errors == pytest.approx(abs(s.energies - true), abs=1e-14 * abs(true[0]))
        assert holds(s, true)


@pytest.mark.parametrize("N", [0, 1, 2])
@pytest.mark.parametrize(
    "V, interval, offset", [("x^4", LINE, 0.5), ("x", HALF_LINE, 0.75), ("-1 - x^2", (0, 1), 1)]
)
def test_orders_at_a_fixed_energy(V, interval, offset, N):
    found = [wkb.bohr_sommerfeld(V, 0.5 / (n + offset), interval, n, iterations=N) for n in (8, 16)]
    halvings = math.log2((16 + offset) / (8 + offset))
    for measure in "backward_errors", "errors":
        coarse, fine = (getattr(s, measure)[0] for s in found)
        assert math.log2(coarse / fine) / halvings == pytest.approx(2 * N + 2, abs=0.15)


def test_levels_come_in_the_order_asked_and_bound_the_true_ones():
    levels = [30, 0, 7, 7]
    s = wkb.bohr_sommerfeld("x^4", 1, LINE, levels)
    assert isinstance(s, wkb.Levels) and len(s) == 4 and s.levels.tolist() == levels
    assert s.energies == pytest.approx(quartic_rule(levels), rel=1e-14)
    assert s.errors == pytest.approx(abs(QUARTIC[levels] - s.energies), rel=1e-8)
    assert s.bounds.shape == (4, 2) and holds(s, QUARTIC[levels])


@pytest.mark.parametrize("n", [300, 10**6, 10**12])
def test_a_high_level(n):
    s = wkb.bohr_sommerfeld("x^4", 1, LINE, n)
    assert s.energies == pytest.approx([quartic_rule(n)], rel=1e-14)
    assert holds(s, quartic_rule(n + 1 / (12 * pi * (n + 0.5))))  # Dunham's second-order rule


def test_more_levels_than_fit_in_a_block():
    s = wkb.bohr_sommerfeld("x^4", 1, LINE, below=quartic_rule(299.5))
    assert s.energies == pytest.approx(quartic_rule(np.arange(300)), rel=1e-14)


EXACT = {
    "parabola": ("x^2", 1, LINE, {}, [1, 3, 5], "n + ½"),
    "narrow": ("1 + (x - 0.3)^2", 1e-9, (-1, 1), {}, 1 + np.array([1, 3, 5]) / 1e9, "n + ½"),
    "Morse": ("(1 - e^-x)^2", 0.2, LINE, {}, [0.19, 0.51, 0.75], "n + ½"),
    "half a parabola": ("x^2", 1, HALF_LINE, {}, [3, 7, 11], "n + ¾"),
    "the other half": (lambda x: x * x if x < 0 else inf, 1, LINE, {}, [3, 7, 11], "n + ¾"),
    "box": (0, 1, (0, pi), {"weight": 4}, [0.25, 1, 2.25], "n + 1"),
    "box of inf": (lambda x: where(abs(x) < pi / 2, 0, inf), 1, LINE, {}, [1, 4, 9], "n + 1"),
    "string": (0, 1, (1, 2), {"weight": "x^-4"}, (2 * pi * np.arange(1, 4)) ** 2, "n + 1"),
    "SI": ("1e-3 x^2", 1e-19, LINE, {}, 1e-19 * 1e-3**0.5 * np.array([1, 3, 5]), "n + ½"),
}


@pytest.mark.parametrize("name", EXACT)
def test_it_chooses_the_rule_and_names_it(name):
    *problem, options, true, rule = EXACT[name]
    s = wkb.bohr_sommerfeld(*problem, range(3), **options)
    assert s.energies == pytest.approx(true, rel=1e-13, abs=0)
    assert holds(s, true) and np.isfinite(s.bounds).all()
    assert repr(s).count(rule) == s._repr_html_().count(rule) == 3


def test_the_rule_changes_as_the_levels_reach_the_second_wall():
    s = wkb.bohr_sommerfeld("x", 0.02, (0, 1), range(14))
    phases = 2 / 3 * (s.energies**1.5 - (s.energies - 1).clip(0) ** 1.5) / (0.02 * pi)
    assert phases == pytest.approx(np.arange(14) + where(s.energies < 1, 0.75, 1), rel=1e-13)
    assert 0 < np.sum(s.energies < 1) < 14


@pytest.mark.parametrize("N", [0, 2])
@pytest.mark.parametrize(
    "V, interval, weight",
    [
        (lambda x: x**4 + x, LINE, lambda x: 1 + np.exp(-x * x) / 2),
        (lambda x: x, HALF_LINE, 1),
        (lambda x: -x, (-inf, 0), 2),
        (np.cos, (0, 2), lambda x: 1 + x),
    ],
)
def test_the_level_and_the_mode_are_exact_for_the_nearby_well(V, interval, weight, N):
    for n in 4, 7:
        s = wkb.bohr_sommerfeld(V, 0.5, interval, n, weight=weight, iterations=N)
        exact = wkb.eigenvalues(
            lambda x, s=s: V(x) + s.perturbation(x)[0], 0.5, interval, n, weight=weight
        )
        assert s.energies == pytest.approx(exact.energies, rel=1e-12)
        x = np.linspace(*np.clip(interval, -14, 14), 4000).reshape(2, -1)
        assert s(x).shape == (1, 2, 2000) and s(x) == pytest.approx(exact(x), abs=2e-8)

        change = s.perturbation(x)
        assert np.abs(change).max() == pytest.approx(s.backward_errors[0], rel=0.02)
        shift = change / (weight(x) if callable(weight) else weight)
        width = np.ptp(s.bounds)
        assert s.bounds[0, 0] <= s.energies - shift.max() + width / 100
        assert s.bounds[0, 1] >= s.energies - shift.min() - width / 100


@pytest.mark.parametrize("n", [0, 3, 2000])
def test_the_modes_of_a_parabola_are_hermites_functions(n):
    x = [-0.7, 0.2, 1.3]
    true = [mp.hermite(n, -t) * mp.exp(-t * t / 2) / mp.sqrt(2**n * mp.fac(n)) for t in x]
    found = wkb.bohr_sommerfeld("x^2", 1, LINE, n)(x)[0] * pi**0.25
    assert found == pytest.approx(np.array(true, float), abs=1e-11)


def test_a_narrow_bump_under_the_barrier_is_in_the_bounds():
    def V(x):
        return x * x + 50 * np.exp(-(((x - 2.0123) / 2e-4) ** 2))

    s = wkb.bohr_sommerfeld(V, 1, LINE, 0, breakpoints=[2.0123])
    assert holds(s, 1 + 50 * 2e-4 * math.exp(-(2.0123**2)))  # by first-order perturbation


@pytest.mark.parametrize(
    "V, interval, below, count",
    [
        ("x^2", LINE, 5, 2),
        ("x^2", LINE, 5.001, 3),
        ("x^2", HALF_LINE, 6.9, 1),
        ("x^2", LINE, -1, 0),
        ("-30 sech(x)^2", LINE, 0, 5),
        ("-30 sech(x)^2", LINE, inf, 5),
        ("-0.2 sech(x)^2", LINE, inf, 0),
    ],
)
def test_levels_below_an_energy(V, interval, below, count):
    s = wkb.bohr_sommerfeld(V, 1, interval, below=below, iterations=int(V == "x^2"))
    assert s.levels.tolist() == list(range(count))
    assert s.bounds.shape == (count, 2) and s.errors.shape == (count,)
    assert count or (s([0, 1]).shape == (0, 2) and "level" in repr(s))


@pytest.mark.parametrize("l", [0, 1, 5])
def test_langers_rule_is_exact_for_hydrogen_and_the_oscillator(l):  # noqa: E741
    n = np.array([0, 1, 40])
    for V, true in ("-2/r", -1 / (n + l + 1) ** 2), ("r^2", 4 * n + 2 * l + 3):
        s = wkb.bohr_sommerfeld(f"{V} + {l * (l + 1)}/r^2", 1, HALF_LINE, n, langer=True)
        assert s.energies == pytest.approx(true, rel=1e-13)
        assert np.all(s.errors < 1e-12 * abs(true))  # so they are measured against V itself


def test_langers_rule_at_a_pole_on_the_right_and_at_the_critical_one():
    s = wkb.bohr_sommerfeld("2/(x - 1)", 1, (-inf, 1), below=-0.1, langer=True)
    assert s.energies == pytest.approx([-1, -1 / 4, -1 / 9], rel=1e-12)
    s = wkb.bohr_sommerfeld("-2/r - 0.25/r^2", 1, HALF_LINE, range(2), langer=True)
    assert s.energies == pytest.approx([-4, -4 / 9], rel=1e-6)  # rounding leaves seven digits


AIRY = -special.ai_zeros(1)[1][0]
WITHOUT = {
    "a kink at x = 0": ("|x|", LINE, {}, (3 * pi / 8) ** (2 / 3), AIRY),
    "Langer's term": ("-2/r", HALF_LINE, {"langer": True}, -1, -1),
    "not died away at the end x = 2": (
        "x^2", (-2, 2), {}, 1, float(mp.findroot(lambda E: mp.hyp1f1((1 - E) / 4, 0.5, 4), 1))),
    "no Chebyshev series": (
        "-0.4 sech(x)^2", LINE, {}, -((0.4**0.5 - 0.5) ** 2), -((0.65**0.5 - 0.5) ** 2)),
}  # fmt: skip


@pytest.mark.parametrize("reason", WITHOUT)
def test_without_a_nearby_well_there_are_energies_and_errors_but_no_bounds(reason):
    V, interval, options, plain, true = WITHOUT[reason]
    with pytest.raises(wkb.WKBError, match=f"{reason}.*iterations=0"):
        wkb.bohr_sommerfeld(V, 1, interval, 0, iterations=1, **options)
    s = wkb.bohr_sommerfeld(V, 1, interval, 0, **options)
    assert s.energies == pytest.approx([plain], rel=1e-13)
    assert s.errors == pytest.approx([abs(plain - true)], abs=1e-12)
    assert s.bounds.tolist() == [[-inf, inf]] and s.backward_errors == inf and reason in repr(s)
    for function in s, s.perturbation:
        with pytest.raises(wkb.WKBError, match=f"{reason}.*wkb.eigenvalues"):
            function(0.5)


def test_only_the_levels_that_feel_an_end_or_a_kink_lose_their_bounds():
    for V, interval in ("x^2", (-7.5, 20)), (lambda x: x * x + abs(x - 7.5) + x - 7.5, LINE):
        s = wkb.bohr_sommerfeld(V, 1, interval, [0, 15])
        assert np.isfinite(s.backward_errors).tolist() == [True, False]
        with pytest.warns(wkb.AccuracyWarning, match="At level 15 there is no nearby well"):
            assert s(0) == pytest.approx([pi**-0.25, np.nan], nan_ok=True)


def test_a_level_that_only_the_rule_has_is_infinitely_wrong():
    """The rule does not see a wall beyond the turning point, which pushes the level out."""
    s = wkb.bohr_sommerfeld("exp(-2x) - 2exp(-x)", 1.9, (-0.9, inf), below=inf)
    assert s.energies == pytest.approx([-(0.05**2)]) and s.errors == inf


@pytest.mark.parametrize("levels, N", [(0, 1), (0, 8), (2, 7), (range(12), 4), (5, 30)])
def test_the_step_that_is_named_is_better_and_does_not_warn(levels, N):
    with pytest.warns(wkb.AccuracyWarning, match="stopped helping") as doubts:
        late = wkb.bohr_sommerfeld("x^4", 1, LINE, levels, iterations=N)
    best = int(re.search(r"iterations=(\d+)", str(doubts[0].message))[1])
    s = wkb.bohr_sommerfeld("x^4", 1, LINE, levels, iterations=best)
    assert best < N and s.backward_errors.max() < late.backward_errors.max()
    assert holds(s, QUARTIC[s.levels]) and holds(late, QUARTIC[s.levels])


def test_an_iteration_that_has_converged_does_not_warn():
    s = wkb.bohr_sommerfeld("x^2", 1, LINE, range(3), iterations=6)
    assert s.energies == pytest.approx([1, 3, 5], rel=1e-14)


@pytest.mark.parametrize(
    "V, interval, level, reason",
    [
        ("(x^2 - 4)^2", LINE, 0, "several wells"),
        ("(x^2 - 9)^2 + 3x", LINE, 6, "several wells"),
        ("-20 cos(x)", (-3, 9), 0, "several wells"),
        ("x^2 (x^2 - 9)^2", (-500, 500), 1, "several wells"),
        (lambda x: where(abs(x) < 1, 0, 10), LINE, 0, "jump.*x = -1"),
        (lambda x: x * x + (x > 0.3), LINE, 3, "jump.*x = 0.3"),
        (lambda x: where(x > 0, x * x, 1e30), LINE, 0, "jump.*x = 0"),
        ("-2.1 sech(x)^2", LINE, 1, "no level 1: it has 1 in all"),
        ("-0.2 sech(x)^2", LINE, 0, "no level 0: it has 0 in all"),
    ],
)
def test_what_is_refused_is_solved_by_eigenvalues(V, interval, level, reason):
    with pytest.raises(wkb.WKBError, match=f"{reason}.*wkb.eigenvalues"):
        wkb.bohr_sommerfeld(V, 1, interval, level)
    assert wkb.eigenvalues(V, 1, interval, level).errors < 1e-10


@pytest.mark.parametrize(
    "V", ["-2/r", "-2/r + 2/r^2", "r^2 + 1/r", "-5 exp(-r/9)/r", "r - 0.2/r^2"]
)
def test_a_pole_that_the_mode_reaches_needs_langers_term(V):
    s = wkb.bohr_sommerfeld(V, 1, HALF_LINE, 1, langer=True)
    for choice in {"levels": 1}, {"below": s.energies[0]}:
        with pytest.raises(wkb.WKBError, match="pole at x = 0.*langer=True"):
            wkb.bohr_sommerfeld(V, 1, HALF_LINE, **choice)
    assert s.errors < 0.01 * abs(s.energies)


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"V": "x^2 + i"}, "must be real"),
        ({"V": "x^2 - x^3"}, "no lower bound"),
        ({"V": 0, "weight": "1/(1 + x^2)^2"}, "no turning point toward"),
        ({"weight": "2 + 3 sign(x)", "interval": (-1, 1)}, "weight is not positive"),
        ({"weight": "3 + sign(x)"}, "jump"),
        ({"eps": 0}, "eps must be positive"),
        ({"interval": (1, 0)}, "empty"),
        ({"levels": -1}, "whole numbers"),
        ({"levels": None}, "exactly one"),
        ({"levels": None, "below": inf}, "Infinitely many"),
        ({"iterations": 0.5}, "whole number"),
        ({"langer": True}, "pole of V"),
    ],
)
def test_bad_input(change, reason):
    with pytest.raises(wkb.WKBError, match=reason):
        wkb.bohr_sommerfeld(**{"V": "x^2", "eps": 1, "interval": LINE, "levels": 0} | change)


def test_the_result_never_calls_v_again_and_can_be_pickled():
    V = Counted(lambda x: x**4)
    s = wkb.bohr_sommerfeld(V, 1, LINE, [1, 5])
    V.function = None
    for each in s, pickle.loads(pickle.dumps(s)):
        assert "errors" not in vars(each) and "level" in repr(each) and "errors" not in vars(each)
        assert each.errors == pytest.approx(abs(QUARTIC[[1, 5]] - quartic_rule([1, 5])), rel=1e-9)
        dips = -quartic_rule([1, 5]) / (2 * np.array([3, 11]) ** 2)  # lesson 14, exercise 1
        assert each.perturbation(0) == pytest.approx(dips, rel=1e-9)
    with pytest.raises(ValueError, match="read-only"):
        s.energies[0] = 0


def test_points_outside_and_modes_too_high_are_refused():
    with pytest.raises(wkb.WKBError, match="outside the interval"):
        wkb.bohr_sommerfeld("x", 1, HALF_LINE, 0)(-1)
    with pytest.raises(wkb.WKBError, match="wkb.eigenvalues"):
        wkb.bohr_sommerfeld(0, 1, (0, pi), 10**6)(1)
    assert wkb.eigenvalues(0, 1, (0, pi), 10**6)(pi / 2) == pytest.approx((2 / pi) ** 0.5)


def test_the_plot_has_each_level_between_its_turning_points_and_each_change():
    s = wkb.bohr_sommerfeld("x^4", 1, LINE, range(3))
    top, bottom = s.plot(Figure().subplots(2))
    for n, (level, change) in enumerate(zip(top.lines[1:], bottom.lines, strict=False)):
        E = quartic_rule(n)
        assert level.get_xydata() == pytest.approx(np.array([[-(E**0.25), E], [E**0.25, E]]))
        assert change.get_ydata().min() == pytest.approx(-E / (2 * (2 * n + 1) ** 2), rel=1e-3)
    assert len(bottom.get_legend().texts) == 3
    _, bottom = wkb.bohr_sommerfeld("|x|", 1, LINE, 0).plot(Figure().subplots(2))
    assert "kink" in bottom.texts[0].get_text()
