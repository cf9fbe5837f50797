"""Lessons 10 to 14 stay right when a reader changes their parameters, or reruns a cell."""

import math
import os
import re
import subprocess
import symtable
import sys
from collections import Counter

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from companion.reference import leftover_term
from editing import cells, run_lesson, slider_of, source
from scipy.integrate import solve_ivp
from scipy.optimize import newton

import wkb

LINE = (-np.inf, np.inf)
z = sp.Symbol("z")


def numbers(text):
    """The numbers in a line of a widget, whatever the words between them."""
    words = re.sub("<.*?>", "", text)
    return [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?", words)]


def globals_read(scope):
    read = {s.get_name() for s in scope.get_symbols() if s.is_referenced() and s.is_global()}
    return read.union(*map(globals_read, scope.get_children()))


@pytest.mark.parametrize("number", range(10, 15))
def test_cells_can_be_rerun_in_any_order(number):
    """A cell that sets a variable again must not spoil it for a cell of another section."""
    times_set, borrowed = Counter(), set()
    for code in cells(source(number)):
        cell = symtable.symtable(code, "<cell>", "exec")
        own = {symbol.get_name() for symbol in cell.get_symbols() if symbol.is_assigned()}
        times_set.update(own)
        borrowed |= globals_read(cell) - own
    assert not {name for name in borrowed if times_set[name] > 1}


def template(V, eps, a=-20, b=20):
    return run_lesson(10, {"V": V, "eps": eps, "a": a, "b": b}, until="estimate")


def test_the_template_takes_a_square_barrier():
    lesson = template(lambda x: 1 if abs(x) < 1 else 0, 0.2)
    E, T = lesson["kept"], 10 ** lesson["true"]
    E, T = E[E < 0.99], T[E < 0.99]
    textbook = 1 / (1 + np.sinh(2 * np.sqrt(1 - E) / 0.2) ** 2 / (4 * E * (1 - E)))
    assert len(E) > 3 and T == pytest.approx(textbook, rel=1e-8, abs=0)


def test_the_template_takes_an_eps_at_which_the_transmission_underflows():
    lesson = template("sech(x)^2", 0.002)
    E, true = lesson["kept"], lesson["true"]
    thick = E < 0.95
    assert thick.any() and len(E) < len(lesson["energies"])
    assert true[thick] * np.log(10) == pytest.approx(
        -1000 * np.pi * (1 - E[thick] ** 0.5), abs=0.01
    )


@pytest.mark.parametrize(
    "V, ends",
    [
        (sp.sech(z) ** 2, (-20, 20)),
        ("sech(t)^2", LINE),
        ("sech(x - 10)^2", (-20, np.inf)),
        ("4 exp(-2x)/(1 + exp(-2x))^2", LINE),
        (lambda x: 1 / math.cosh(x) ** 2, (-np.inf, 20)),
    ],
)
def test_the_template_takes_eckarts_barrier_in_any_form(V, ends):
    lesson = template(V, 0.1, *ends)
    s = np.sinh(10 * np.pi * np.sqrt(lesson["kept"])) ** 2
    known = s / (s + np.cosh(np.pi * np.sqrt(100 - 1 / 4)) ** 2)
    assert (lesson["foot"], lesson["height"]) == pytest.approx((0, 1), abs=1e-4)
    assert 10 ** lesson["true"] == pytest.approx(known, rel=1e-7, abs=0)


@pytest.mark.parametrize(
    "V, top",
    [("5 sin(x)^2/x^2", 5), (lambda x: 5 * math.sin(x) ** 2 / x**2, 5), ("1 - x^2", 1)],
)
def test_the_templates_energies_pass_the_top_of_the_barrier(V, top):
    lesson = template(V, 0.1)
    assert lesson["foot"] + lesson["height"] == pytest.approx(top, rel=1e-4)
    assert lesson["true"][0] < -10 and lesson["true"][-1] == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("number", [10, 12, 13, 14])
def test_a_parameter_left_in_a_formula_is_named(number):
    with pytest.raises(wkb.WKBError, match="V0"):
        run_lesson(number, {"V": "V0 exp(-x^2)"})


def test_the_template_runs_in_another_folder(tmp_path):
    code = "\n".join(cells(source(10)))
    environment = os.environ | {"MPLBACKEND": "agg", "PYTHONPATH": ""}
    run = [sys.executable, "-X", "utf8", "-c", code]
    assert subprocess.check_output(run, cwd=tmp_path, env=environment)


@pytest.mark.parametrize("p, said", [(0, "1e+13"), (2, "9e-14"), (4, "8e-40")])
def test_the_ripples_formula_follows_the_damping(p, said, capsys):
    lesson = run_lesson(11, {"p": p, "eps": 1 / 30}, until="ripple")
    assert said in capsys.readouterr().out  # exp(30 (1 − p))
    early = lesson["t"] < 0.5  # the phase has slipped by 0.04 at most
    assert lesson["formula"][early] == pytest.approx(lesson["true"](lesson["t"][early]), rel=0.05)


@pytest.mark.parametrize("delta, tilt", [(-1, 1), (0, 0), (0.5, -2), (0.8, -8), (0.875, -14)])
def test_every_ripple_has_frozen_when_the_tilt_is_measured(delta, tilt):
    lesson = run_lesson(11, {"delta": delta}, until="power")
    slopes = np.diff(np.log(lesson["power"])) / np.diff(np.log(lesson["k"]))
    assert slopes == pytest.approx(tilt, abs=1e-4)


@pytest.mark.parametrize("sigma, eps", [(0, 0.05), (0.01, 0.05), (0.5, 1e-3)])
def test_a_weak_absorber_reflects_as_its_kink_does(sigma, eps):
    slopes = run_lesson(11, {"sigma": sigma, "wall_eps": eps}, until="slopes")["slopes"]
    for slope in slopes.values():
        echo = abs((1j - eps * slope) / (1j + eps * slope))
        assert echo == pytest.approx(eps * sigma / 8, rel=1e-3, abs=1e-12)  # within O(εσ)


def well(V, eps, top, until=None):
    return run_lesson(12, {"V": V, "eps": eps, "top": top}, until=until)


@pytest.mark.parametrize(
    "V, top, known",
    [
        ("(1 - exp(-x))^2", 0.9, lambda half: 2 * half - half**2),
        ("x^2/400", 1 / 20, lambda half: half / 10),
        ("400(x - 9)^2", 20, lambda half: 40 * half),
        (z**2 - 3, -2, lambda half: 2 * half - 3),
    ],
)
def test_the_rule_is_exact_for_morses_well_and_any_parabola(V, top, known):
    lesson = well(V, 0.1, top, until="bohr_sommerfeld")
    rule = lesson["bohr_sommerfeld"](V, 0.1, lesson["s"])
    assert len(rule) >= 5
    assert rule == pytest.approx(known(0.1 * (np.arange(len(rule)) + 0.5)), rel=1e-9)


def test_the_splittings_are_right():
    W = "(38 - 96x^2 + 240x^4 - 128x^6)/27"
    lesson = run_lesson(12, {"W": W}, {"inverses": np.array([100, 200, 400])}, until="theta")
    # From the modes' power series, in some hundreds of digits.
    known = [4.624236e-19, 2.409130e-37, 9.098618e-74]
    assert lesson["true"] == pytest.approx(known, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "V, eps, top, lowest, highest",
    [
        ("x^4", 0.08, 0.03, -18, -18),
        ("x^2", 0.08, 1, 0, 0),
        ("x^4", 0.08, 1, -18, -0.019),
        ("x^4", 1, 29, -18, -0.019),
    ],
)
def test_the_slider_of_levels_follows_the_well(V, eps, top, lowest, highest):
    """At level 13, the next term of the series is 1/(9π 13.5²) = 0.019%."""
    widget = slider_of(12, well(V, eps, top, until="show_modes"))
    widget.eps.value = eps / 2
    assert numbers(widget.text.value)[-2:] == [lowest, highest]
    assert "Error" not in widget.message.value


@pytest.mark.parametrize(
    "V, top", [("cosh(x)", 1), ("x^2", -1), ("x^4", 0.02), ("(x^2 - 1)^2", 0.5)]
)
def test_the_lesson_on_levels_runs_on_with_no_level_or_with_pairs_of_them(V, top):
    widget = slider_of(12, well(V, 0.08, top, until="pairs"))
    for end in (widget.eps.min, widget.eps.max):
        widget.eps.value = 10**end
        assert top in numbers(widget.text.value) and "Error" not in widget.message.value


def barrier(V, eps, E, until):
    return run_lesson(13, {"V": V, "eps": eps, "E": E, "shown": (-5, 5)}, until=until)


def test_the_estimate_covers_the_whole_of_a_wide_barrier():
    lesson = barrier("exp(-x^2/25)", 0.1, 0.2, until="theta")
    half = mp.quad(lambda x: mp.sqrt(abs(mp.exp(-(x**2) / 25) - 0.2)), [0, 5 * mp.log(5) ** 0.5])
    assert lesson["theta"](lesson["V"], 0.1, [0.2]) == pytest.approx([float(20 * half)], rel=1e-10)


@pytest.mark.parametrize(
    "V, top",
    [("1 - x^2", 1), ("-x^2", 0), ("2 + exp(-x^2)", 3), ("sech(x)^2 - 5", -4), (sp.sech(z), 1)],
)
def test_the_slider_of_transmission_passes_the_top_of_the_barrier(V, top):
    """Half of the particles pass at the top of a parabola."""
    lesson = barrier(V, 0.02, top - 0.2, until="curve")
    *_, E, T, estimate = numbers(slider_of(13, lesson).text.value)
    assert (E, T, estimate) == pytest.approx((top, 0.5, 1), abs=0.01)
    assert lesson["grid"].min() < top - 0.9


def test_the_slider_of_transmission_takes_a_well():
    """At ε = 1/√2 this well reflects nothing."""
    widget = slider_of(13, barrier("-sech(x)^2", np.sqrt(1 / 2), 0.02, until="curve"))
    assert numbers(widget.text.value)[1::3] == [1, 1] and "Warning" not in widget.message.value


def test_gamows_phase():
    lesson = run_lesson(13, {"V": "1/(1 + x^2)", "eps": 0.003, "E": 0.8}, until="gamow")
    for Z, E, R, eps, phase in zip(
        *(lesson[name] for name in ("Z", "released", "R", "nuclear_eps", "phase")), strict=True
    ):
        gamow = mp.quad(lambda r, Z=Z, E=E: abs(2.88 * Z / r - E) ** 0.5, [R, 2.88 * Z / E])
        assert phase == pytest.approx(float(gamow) / eps)


def two_barriers(first, second, eps):
    return run_lesson(13, {"first": first, "second": second, "pair_eps": eps})


@pytest.mark.parametrize(
    "left, right, steepness, eps",
    [
        (-1, 1, 16, 0.15),
        (-1, 1, 16, 0.04),
        (-3, 3, 16, 0.15),
        (-3, 3, 1, 0.15),
        (0.5, -0.5, 16, 0.15),
        (3, 6, 16, 0.15),
    ],
)
def test_every_peak_between_like_barriers_is_drawn_with_height_1(left, right, steepness, eps):
    lesson = two_barriers(*(f"exp(-{steepness}(x - ({at}))^2)" for at in (left, right)), eps)
    E, T, x = lesson["energies"], lesson["T"], lesson["around"]
    summits = (T[1:-1] > T[:-2]) & (T[1:-1] > T[2:]) & (E[1:-1] < 1)
    assert summits.sum() >= (lesson["levels"] < 1).sum()
    assert T[1:-1][summits] == pytest.approx(1, abs=0.01)  # by symmetry
    wave = abs(lesson["near"][len(lesson["near"]) // 2](x))
    middle = abs(x - (left + right) / 2).argmin()
    assert wave[middle] == pytest.approx(wave.max(), rel=1e-3)  # the next mode has a node there


@pytest.mark.parametrize(
    "height, eps, factor", [(1, 0.15, 1.5), (1, 0.08, 1.1), (1.5, 0.15, 1.5), (1, 0.3, 2)]
)
def test_the_lifetime_agrees_with_runge_kutta_and_gamows_estimate_is_near(height, eps, factor):
    def slope_in_the_middle(E, start):
        def equation(x, y):
            V = np.exp(-16 * (x + 1) ** 2) + height * np.exp(-16 * (x - 1) ** 2)
            return y[1], (V - E) * y[0] / eps**2

        leaving = [1, np.sign(start) * 1j * np.sqrt(E) / eps]
        y = solve_ivp(equation, (start, 0), leaving, "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
        return y[1] / y[0]

    lesson = two_barriers("exp(-16(x + 1)^2)", f"{height} exp(-16(x - 1)^2)", eps)
    box = complex((eps * np.pi / 1.9) ** 2)
    E = newton(lambda E: slope_in_the_middle(E, -3) - slope_in_the_middle(E, 3), box, tol=1e-13)
    assert lesson["lifetime"] == pytest.approx(-1 / (2 * E.imag), rel=1e-4)
    assert 1 / factor < lesson["gamows_lifetime"] / lesson["lifetime"] < factor


@mp.workdps(40)
@pytest.mark.parametrize("eps", [0.15, 0.03])
def test_the_lifetime_between_square_barriers(eps):
    """At ε = 0.03 the width is 1e-13 of the energy, which is near the least that is allowed."""

    def mismatch(E):  # of y′/y at the outer edge, for cos kx inside
        k, kappa = mp.sqrt(E) / eps, mp.sqrt(1 - E) / eps
        y, slope, tanh = mp.cos(k * 0.75), -k * mp.sin(k * 0.75), mp.tanh(kappa / 2.5)
        return slope + kappa * y * tanh - 1j * k * (y + slope * tanh / kappa)

    E = mp.findroot(mismatch, mp.mpc((eps * np.pi / (1.5 + 2 * eps)) ** 2))
    squares = (f"(1 - sign(|x - ({at})| - 0.2))/2" for at in (-0.95, 0.95))
    lifetime = two_barriers(*squares, eps)["lifetime"]
    assert lifetime == pytest.approx(float(-1 / (2 * E.imag)), rel=0.01)


@pytest.mark.parametrize("eps", [0.02, 1])
def test_a_peak_that_is_too_narrow_to_find_or_too_broad_to_trap_is_refused(eps):
    with pytest.raises(wkb.WKBError, match="pair_eps"):
        two_barriers("exp(-16(x + 1)^2)", "exp(-16(x - 1)^2)", eps)


@pytest.mark.parametrize("rho", ["2 + sin(5x)", 1 + z**2])
def test_the_bounds_hold_for_another_string(rho):
    lesson = run_lesson(14, {"rho": rho}, until="gaps")
    assert lesson["sprung"] == pytest.approx(lesson["predicted"], rel=1e-6)
    assert lesson["m"] < lesson["gaps"].min() < lesson["gaps"].max() < lesson["M"]


@pytest.mark.parametrize("rho, error", [("1/(2 + x)^2", -1 / 4), ("1/(2 + x)^4", 0), ("1", 0)])
def test_when_the_bounds_meet_the_picture_does_not_zoom_in_on_rounding(rho, error):
    lesson = run_lesson(14, {"rho": rho}, until="gaps")
    assert [lesson["m"], lesson["M"], *lesson["gaps"]] == pytest.approx([error] * 22, abs=1e-9)
    low, high = lesson["left"].get_ylim()
    assert low < error - 1e-3 and error + 1e-3 < high
    forward, backward = (line.get_ydata() for line in lesson["right"].lines)
    assert np.all(forward < 1.001 * backward)


def nearby_wells(V, eps, interval, until):
    edit = {"V": V, "eps": eps, "interval": interval, "levels": np.arange(7)}
    return run_lesson(14, edit, until=until)


@pytest.mark.parametrize(
    "V, eps, interval",
    [
        ("x**4", 0.08, (-2, 2)),
        ("x**4", 1, (-4, 4)),
        ("cosh(x)", 0.1, (-3, 3)),
        ("(1 - exp(-x))**2", 0.05, (-1.5, 5)),
    ],
)
def test_the_nearby_well_has_the_rules_level_and_bounds_its_error(V, eps, interval):
    lesson = nearby_wells(V, eps, interval, until="means")
    changes, errors = lesson["changes"], lesson["errors"]
    for n in (0, 6):
        R = leftover_term(sp.sympify(V), lesson["energies"][n], interval)
        assert changes[n] == pytest.approx(eps**2 * R(lesson["x"]), abs=abs(changes[n]).max() / 500)
    assert lesson["again"] == pytest.approx(lesson["energies"], rel=1e-9)
    assert np.all((changes.min(axis=1) < errors) & (errors < changes.max(axis=1)))
    assert np.all(abs(errors - lesson["means"]) < abs(changes).max(axis=1) / 50)


@pytest.mark.parametrize(
    "V, eps, cause",
    [("|x|", 0.08, "smooth"), ("(x^2 - 1)^2", 0.08, "4 times"), ("x^4", 1, r"\(-2, 2\)")],
)
def test_a_well_without_a_nearby_one_on_the_interval_is_refused(V, eps, cause):
    with pytest.raises(wkb.WKBError, match=cause):
        nearby_wells(V, eps, (-2, 2), until="wells")


@pytest.mark.parametrize("edit", [{"interval": LINE}, {"wide": LINE}])
def test_an_infinite_interval_is_refused_where_it_must_be_sampled(edit):
    with pytest.raises(wkb.WKBError, match="inf"):
        run_lesson(14, edit)


def test_an_interval_that_cuts_the_modes_short_is_pointed_out(capsys):
    printed = []
    for interval in ((-2, 2), (-4, 4)):
        nearby_wells("x^4", 0.3, interval, until="walled")
        printed.append(capsys.readouterr().out.splitlines())
    short, long = printed
    assert len(short) > len(long)


def test_without_the_theorems_last_condition_the_mode_can_grow():
    """Lesson 14's example: V = (x² − 4)/(1 + x²)², at E = 0."""

    def root(x):
        return mp.sqrt(abs(x**2 - 4)) / (1 + x**2)

    def log_y(log_x):
        phase = mp.quad(lambda s: root(mp.exp(s)) * mp.exp(s), [mp.log(2), 2, 10, 50, log_x])
        zeta = mp.findroot(
            lambda zeta: mp.quad(lambda t: mp.sqrt(t**2 - eps), [mp.sqrt(eps), zeta]).real - phase,
            mp.sqrt(2 * phase),
        )
        return -(zeta**2) / (2 * eps) - mp.log(root(mp.exp(log_x)) / mp.sqrt(zeta**2 - eps)) / 2

    eps = 2 * (mp.sqrt(5) - 1)  # and α² = ε
    assert mp.quad(root, [-2, 0, 2]) == pytest.approx(np.pi * float(eps) / 2)  # the rule, for n = 0
    assert (log_y(200) - log_y(100)) / 100 == pytest.approx(0.095, abs=1e-3)


def test_iterating_the_rule_gains_two_orders_at_a_fixed_energy_and_none_at_a_fixed_level():
    errors = run_lesson("answers/14")["errors"]
    area = float(mp.quad(lambda x: mp.sqrt(1 - x**4), [-1, 1]))  # at E = 1
    coarse, fine = (errors(area / (np.pi * (n + 1 / 2)), n) for n in (4, 13))  # ε falls threefold
    assert coarse / fine == pytest.approx([3**2, 3**4], rel=0.1)
    assert errors(0.08, 1) == pytest.approx(errors(0.04, 1), rel=1e-3)


@pytest.mark.parametrize("V", ["exp(-x^2)", sp.exp(-(z**2))])
def test_kembles_formula_is_exact_for_the_barrier_near_a_gaussian(V):
    lesson = run_lesson(14, {"barrier": V, "e": 0.2, "E": 0.6, "wide": (-8, 8)})
    half = mp.quad(lambda x: abs(mp.exp(-(x**2)) - 0.6) ** 0.5, [0, mp.log(1 / 0.6) ** 0.5])
    kemble = float(1 / (1 + mp.exp(20 * half)))
    ours, nearby = (
        wkb.scatter(U, 0.2, (-8, 8), [0.6]).transmission[0] for U in lesson["barriers"].values()
    )
    assert abs(nearby / kemble - 1) < 1e-3 < 0.05 < abs(ours / kemble - 1)
