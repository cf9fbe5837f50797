"""A reader can edit a lesson and run on, and the paper's figures stay as they are."""

import ast
import builtins
import os
import re
import subprocess
import sys
import warnings
from pathlib import Path

import jupytext
import matplotlib.pyplot as plt
import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from companion import distance, draw, order, rounded, slider, values
from companion.reference import leftover_term
from scipy.special import airy

import wkb

SOURCES = Path(__file__).parents[1] / "notebooks" / "src"
LESSONS = sorted(SOURCES.glob("[0-9]*.py"))


def label(path):
    return str(path.relative_to(SOURCES))


def cells(path, kind):
    return [cell.source for cell in jupytext.read(path).cells if cell.cell_type == kind]


def prose(path):
    return "\n".join(cells(path, "markdown"))


def names(code, context):
    nodes = ast.walk(ast.parse(code))
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, context)}


@pytest.mark.parametrize("path", LESSONS, ids=label)
def test_a_figure_of_the_paper_uses_nothing_that_a_reader_sets(path):
    imports, *rest = cells(path, "code")
    imported = set(re.findall(r"\w+", imports)) | set(dir(builtins))
    for code in rest:
        if "save(" in code:
            assert names(code, ast.Load) - names(code, ast.Store) <= imported


@pytest.mark.parametrize("path", LESSONS[1:10] + LESSONS[11:], ids=label)
def test_every_exercise_has_an_answer(path):
    exercises = cells(path, "markdown")[-1].partition("## Exercises")[2]
    answers = prose(SOURCES / "answers" / path.name)
    asked = re.findall(r"^(\d)\. ", exercises, re.M)
    assert asked and asked == re.findall(r"^## (\d)\. ", answers, re.M)


@pytest.mark.parametrize("number", range(len(LESSONS)))
def test_every_widget_has_a_range_a_question_and_an_answer(number):
    codes = cells(LESSONS[number], "code")
    widgets = [code for code in codes if code.startswith(("wkb.explore(", "slider("))]
    assert len(widgets) == prose(LESSONS[number]).count("**Try it.**") > 0
    assert all("eps_range=" in code for code in widgets if code.startswith("wkb.explore("))
    answers = re.search(r"\((answers/\w+)\.ipynb\)", prose(LESSONS[number]))[1]
    heading = "## Try it" if f"/{number:02}_" in answers else f"## Try it, in lesson {number}"
    assert heading in prose(SOURCES / f"{answers}.py").splitlines()


@pytest.mark.parametrize(
    "heading, name", [("A first course in WKB", "first course"), ("The paper", "paper")]
)
def test_a_route_can_be_followed(heading, name):
    table = prose(LESSONS[0]).partition(f"### {heading}\n")[2].partition("###")[0]
    route = [0, *map(int, re.findall(r"^\|.*?\| \[(\d+)\. ", table, re.M))]
    assert len(route) > 5
    for place, number in enumerate(route[1:], 1):
        needs = re.search(r"\*Builds on (.*)\*", prose(LESSONS[number]))[1]
        assert set(map(int, re.findall(r"\d+", needs))) <= set(route[:place])
        link = rf"^Next(?:, on both routes| in the {name})?: \[{number}\. "
        assert re.search(link, prose(LESSONS[route[place - 1]]), re.M)


@pytest.mark.parametrize("path", LESSONS, ids=label)
def test_equations_are_numbered_in_order_if_the_text_refers_to_them(path):
    text = prose(path)
    tags = re.findall(r"\\tag\{(\d+)\}", text)
    assert tags == [str(n + 1) for n in range(len(tags))]
    words = re.sub(r"\$\$.*?\$\$|\$.*?\$|`.*?`", "", text, flags=re.S)
    assert set(tags) == set(re.findall(r"(?<=\s)\((\d)\)(?! of lesson)", words))
    for display in re.findall(r"\$\$(.*?)\$\$", text, re.S):
        # Sphinx wraps a display of several lines in `split`, where a tag is an error.
        assert not (r"\tag" in display and r"\\" in display)


def run_edited(number, edits, until=None):
    """Run a lesson with some text replaced, as far as the cell that sets the variable `until`.

    Its widgets are left out, and so are the paper's figures and the section on the paper.
    """
    text = next(SOURCES.glob(f"{number}_*.py")).read_text("utf-8")
    lesson = jupytext.reads(text.partition("## Beside the paper")[0], "py:percent")
    codes = [cell.source for cell in lesson.cells if cell.cell_type == "code"]
    for old, new in edits.items():
        first = next(k for k, code in enumerate(codes) if old in code)
        codes[first] = codes[first].replace(old, new)
    variables = {}
    with warnings.catch_warnings(action="ignore", category=wkb.AccuracyWarning):
        for code in codes:
            if "save(" not in code and not code.startswith(("wkb.explore(", "slider(")):
                exec(code, variables)
                plt.close("all")
            if until in variables:
                break
    return variables


def test_the_exponent_follows_the_readers_potential():
    lesson = run_edited("01", {'"-(1 + x^8)", 1 / 8': '"-exp(2x)", 1 / 8'}, until="plus")
    found = lesson["plus"].subs({wkb.symbolic.x: 1, wkb.symbolic.eps: 1})
    assert complex(found) == pytest.approx(np.exp(-1 / 2 + 1j * (np.e - 1)))


@pytest.mark.parametrize("Q", ["1 + x^2", "9 + 4 sin(x)", "-exp(x)"])
def test_the_iteration_keeps_its_wronskian_for_either_sign(Q):
    wronskian = run_edited("04", {'"-(1 + x^2)"': f'"{Q}"'}, until="flow")["flow"]["one iteration"]
    assert wronskian == pytest.approx(wronskian[0], rel=1e-9)


@pytest.mark.parametrize("p, said", [(0, "1e+13"), (2, "9e-14"), (4, "8e-40")])
def test_the_ripples_formula_follows_the_damping(p, said, capsys):
    lesson = run_edited("11", {"p, eps = 3,": f"p, eps = {p},"}, until="ripple")
    assert f"WKB says {said}." in capsys.readouterr().out  # exp(30 (1 − p))
    early = lesson["t"] < 0.5  # the phase has slipped by 0.04 at most
    assert lesson["formula"][early] == pytest.approx(lesson["true"](lesson["t"][early]), rel=0.05)


@pytest.mark.parametrize("Q", ["-1", '"-(1 + x^8)"', "lambda x: 2 + np.sin(3 * x)"])
def test_the_readers_hybrid_method_takes_another_potential(Q):
    lesson = run_edited("05", {'"-cosh(x)", 1 / 21': f"{Q}, 1e-3"}, until="mine")
    assert distance(lesson["mine"], lesson["y"]) < 1e-5


@pytest.mark.parametrize("number, eps", [("01", "1 / 8"), ("02", "1 / 8.8")])
def test_a_small_backward_error_keeps_its_digits(number, eps, capsys):
    edits = {f'"-(1 + x^8)", {eps}': '"-exp(2x)", 0.01'}
    edits["compare(y, true)"] = "x = points((-1, 1))"  # as a figure's cell would have set it
    lesson = run_edited(number, edits)
    if "push" in lesson:
        lesson["push"](0.01, *plt.subplots(1, 2)[1])
        plt.close("all")
    assert "backward error 2.5e-05" in capsys.readouterr().out  # Q₂ = 1/4


@pytest.mark.parametrize("Q", ["2 + x", "exp(-x)", "1 + x^2", "2 + sin(3x)"])
def test_the_middle_of_a_slab_is_estimated_whether_or_not_it_is_symmetric(Q):
    lesson = run_edited("06", {"(38 - 96x^2 + 240x^4 - 128x^6)/27": Q}, until="estimate")
    assert lesson["estimate"] == pytest.approx(lesson["deep_true"](0), rel=0.01, abs=0)


@pytest.mark.parametrize("Q, turn", [("x", 0), ("x - 0.123", 0.123)])
def test_the_three_pieces_at_a_turning_point_carry_no_error_of_their_own(Q, turn):
    eps = 1e-2 / 64
    lesson = run_edited("09", {'"sinh(x)", 1 / 20': f'"{Q}", {eps}'}, until="patch")
    x = lesson["x"] - turn
    assert lesson["phi"] == pytest.approx(2 / 3 * abs(x) ** 1.5 / eps, abs=1e-8)
    Ai = airy(x / eps ** (2 / 3))[0]
    assert lesson["patch"] == pytest.approx(Ai / Ai[0], abs=1e-3)
    assert lesson["miss"] < eps


def test_the_template_takes_another_barrier():
    square = "lambda x: 1 if abs(x) < 1 else 0"
    lesson = run_edited("10", {'"sech(x)^2", 0.07': f"{square}, 0.2"})
    E = lesson["energies"][:19]  # those below the top
    textbook = 1 / (1 + np.sinh(2 * np.sqrt(1 - E) / 0.2) ** 2 / (4 * E * (1 - E)))
    assert 10 ** lesson["true"][:19] == pytest.approx(textbook, rel=1e-8, abs=0)


def test_the_template_takes_an_eps_at_which_the_transmission_underflows():
    lesson = run_edited("10", {'"sech(x)^2", 0.07': '"sech(x)^2", 0.002'})
    E, true = lesson["energies"], lesson["true"]
    thick = E < 0.95
    assert 3 < thick.sum() < 18
    assert true[thick] * np.log(10) == pytest.approx(
        -1000 * np.pi * (1 - E[thick] ** 0.5), abs=0.01
    )


def test_the_template_runs_in_another_folder(tmp_path):
    code = "\n".join(cells(LESSONS[10], "code"))
    environment = os.environ | {"MPLBACKEND": "agg", "PYTHONPATH": ""}
    run = [sys.executable, "-X", "utf8", "-c", code]
    printed = subprocess.check_output(run, cwd=tmp_path, env=environment, encoding="utf-8")
    assert "a resonance at" in printed and "paper" not in printed


def test_the_rule_is_exact_for_morse_and_the_splittings_are_right():
    lesson = run_edited("12", {'"x^4", 0.08, 1': '"(1 - exp(-x))^2", 0.1, 0.9'})
    half = 0.1 * (np.arange(7) + 0.5)
    rule = lesson["bohr_sommerfeld"](lesson["V"], 0.1, lesson["s"])
    assert rule == pytest.approx(2 * half - half**2, rel=1e-9)
    # At 1/ε = 100, 200 and 400, from the modes' power series in some hundreds of digits.
    splittings = np.array(lesson["true"])[[6, 8, 10]]
    assert splittings == pytest.approx([4.624236e-19, 2.409130e-37, 9.098618e-74], rel=1e-6, abs=0)


@pytest.mark.parametrize("V, root", [("x^2/400", 1 / 20), ("400(x - 9)^2", 20)])
def test_the_rule_is_exact_for_a_wide_parabola_and_a_distant_one(V, root):
    lesson = run_edited("12", {'"x^4", 0.08, 1': f'"{V}", 0.1, {root}'}, until="bohr_sommerfeld")
    rule = lesson["bohr_sommerfeld"](V, 0.1, lesson["s"])
    assert rule == pytest.approx(0.1 * root * (2 * np.arange(5) + 1), rel=1e-9)


@pytest.mark.parametrize(
    "edit, eps, said",
    [
        ('"x^4", 0.08, 0.1', 0.2, "No level is under 0.1"),
        ('"cosh(x)", 0.08, 1', 0.1, "No level is under 1"),
        ('"x^4", 0.08, 0.03', 0.04, "Levels under 0.03: 1. The error is -18%"),
        ('"x^2", 0.08, 1', 0.04, "is 0% for the lowest, and 0% for the highest"),
        ('"x^4", 0.08, 1', 0.04, "-18% for the lowest, and -0.019% for the highest"),
    ],
)
def test_the_slider_of_levels_follows_the_well(edit, eps, said):
    """At level 13, the next term of the series is 1/(9π 13.5²) = 0.019%."""
    lesson = run_edited("12", {'"x^4", 0.08, 1': edit}, until="show_modes")
    widget = slider(lesson["levels"], eps, (0.04, 0.2))
    assert said in widget.text.value + widget.message.value and "Error" not in widget.message.value


def test_the_estimate_covers_the_whole_of_a_wide_barrier():
    lesson = run_edited("13", {'"exp(-x^2)", 0.1, 0.8': '"exp(-x^2/25)", 0.1, 0.2'}, until="theta")
    half = mp.quad(lambda x: mp.sqrt(abs(mp.exp(-(x**2) / 25) - 0.2)), [0, 5 * mp.log(5) ** 0.5])
    assert lesson["theta"](lesson["V"], 0.1, [0.2]) == pytest.approx([float(20 * half)], rel=1e-10)


def test_the_peak_between_thick_barriers_and_gamows_phase():
    lesson = run_edited("13", {'"exp(-x^2)", 0.1': '"1/(1 + x^2)", 0.003', '", 0.15': '", 0.06'})
    assert lesson["width"] < 1e-9
    assert lesson["heights"].max() == pytest.approx(1, abs=1e-3)  # by symmetry
    for Z, E, R, eps, phase in zip(
        *(lesson[name] for name in ("Z", "released", "R", "nuclear_eps", "phase")), strict=True
    ):
        gamow = mp.quad(lambda r, Z=Z, E=E: abs(2.88 * Z / r - E) ** 0.5, [R, 2.88 * Z / E])
        assert phase == pytest.approx(float(gamow) / eps)


@pytest.mark.parametrize("left, right", [(-2, 2), (0.5, -0.5), (3, 6)])
def test_the_lowest_resonance_is_found_wherever_the_barriers_stand(left, right):
    edits = {"(x + 1)": f"(x - ({left}))", "(x - 1)": f"(x - ({right}))"}
    lesson = run_edited("13", edits | {"np.linspace(0.015, 1, 100)": "np.array([0.5])"})
    x = lesson["x"]
    wave = abs(lesson["near"][60](x))
    middle = abs(x - (left + right) / 2).argmin()
    assert lesson["heights"].max() == pytest.approx(1, abs=1e-3)
    assert wave[middle] == pytest.approx(wave.max(), rel=1e-3)  # the next mode has a node there
    assert 1 < lesson["peak"] / (0.15 * np.pi / (right - left)) ** 2 < 2  # as in a box


def test_the_bounds_hold_for_another_string():
    lesson = run_edited("14", {'"1 + x^8"': '"2 + sin(5x)"'}, until="gaps")
    assert lesson["sprung"] == pytest.approx(lesson["predicted"], rel=1e-6)
    assert lesson["m"] < lesson["gaps"].min() < lesson["gaps"].max() < lesson["M"]


@pytest.mark.parametrize(
    "V, eps, interval",
    [("x**4", 0.08, (-2, 2)), ("cosh(x)", 0.1, (-3, 3)), ("(1 - exp(-x))**2", 0.05, (-1.5, 5))],
)
def test_the_nearby_well_has_the_rules_level_and_bounds_its_error(V, eps, interval):
    edits = {'"x^4", 0.08, (-2, 2)': f'"{V}", {eps}, {interval}'}
    lesson = run_edited("14", edits, until="means")
    changes, errors = lesson["changes"], lesson["errors"]
    for n in (0, 6):
        R = leftover_term(sp.sympify(V), lesson["energies"][n], interval)
        assert changes[n] == pytest.approx(eps**2 * R(lesson["x"]), abs=abs(changes[n]).max() / 500)
    assert lesson["again"] == pytest.approx(lesson["energies"], rel=1e-9)
    assert np.all((changes.min(axis=1) < errors) & (errors < changes.max(axis=1)))
    assert np.all(abs(errors - lesson["means"]) < abs(changes).max(axis=1) / 50)


@pytest.mark.parametrize(
    "V, reason", [("|x|", "Keep V smooth"), ("(x^2 - 1)^2", "twice in .* not 4 times")]
)
def test_a_well_without_a_nearby_one_is_refused(V, reason):
    with pytest.raises(wkb.WKBError, match=reason):
        run_edited("14", {'"x^4", 0.08': f'"{V}", 0.08'}, until="wells")


def test_an_interval_that_cuts_the_modes_short_is_pointed_out(capsys):
    run_edited("14", {'"x^4", 0.08': '"x^4", 0.3'}, until="walled")
    assert "Make it longer" in capsys.readouterr().out


def test_kembles_formula_is_exact_for_the_barrier_near_a_gaussian():
    lesson = run_edited(
        "14", {'"sech(x)^2", 0.1, 0.7, (-10, 10)': '"exp(-x^2)", 0.2, 0.6, (-8, 8)'}
    )
    half = mp.quad(lambda x: abs(mp.exp(-(x**2)) - 0.6) ** 0.5, [0, mp.log(1 / 0.6) ** 0.5])
    kemble = float(1 / (1 + mp.exp(20 * half)))
    ours, nearby = (
        wkb.scatter(U, 0.2, (-8, 8), [0.6]).transmission[0] for U in lesson["barriers"].values()
    )
    assert abs(nearby / kemble - 1) < 1e-3 < 0.05 < abs(ours / kemble - 1)


@pytest.mark.parametrize("number", ["02", "09", "11", "12", "13", "14"])
def test_a_slider_works_from_end_to_end_after_the_whole_lesson_has_run(number):
    """nbval does not see what happens inside a widget."""
    codes = cells(next(SOURCES.glob(f"{number}_*.py")), "code")
    widget = eval(
        next(code for code in codes if code.startswith("slider(")), run_edited(number, {})
    )
    for end in (widget.eps.min, widget.eps.max):
        before = widget.image.value
        widget.eps.value = 10**end
        assert widget.image.value != before
        assert "Warning" not in widget.message.value


def test_at_a_resonance_the_slider_gives_its_numbers_and_then_the_warning():
    widget = slider(run_edited("02", {}, until="push")["push"], 1 / 8.98, (1 / 10, 1 / 5))
    numbers, message = (re.sub("<.*?>", "", line.value) for line in widget.children[-2:])
    assert re.fullmatch(r"Frequency 8\.98: backward error 0\.037, condition number \S+\s", numbers)
    assert message.startswith("Warning: ")


def test_a_slider_shows_trouble_as_text_and_keeps_its_last_picture():
    def picture(eps, left, right):
        wkb.approximate("-(1 + x^8)", eps, (0, 1), boundary=(2, 1), iterations=1).plot(left)
        print(f"1 < {1 // int(eps > 0.02)}")

    widget = slider(picture, 0.1, (0.01, 1))
    still = widget._repr_mimebundle_()["image/png"]
    assert still.startswith(b"\x89PNG") and "1 &lt; 1" in widget.text.value
    for eps, trouble in ((0.9, "Refused: "), (0.01, "ZeroDivisionError")):
        widget.eps.value = eps
        assert trouble in widget.message.value and "last that worked" in widget.message.value
        assert widget.image.value == still
    widget.eps.value = 0.2
    assert widget.image.value != still and "worked" not in widget.message.value


def test_a_slider_keeps_nothing_of_its_last_picture():
    def picture(eps, left, right):
        draw([1, 2], {f"{eps:g}": [eps, 1 / eps]}, left, scale="log")
        right.fill_between([0, 1 / eps], eps)
        right.axhspan(0, eps / 2)
        right.text(0, eps, "here")

    moved = slider(picture, 0.01, (0.01, 1))
    moved.eps.value = 0.1
    assert moved.image.value == slider(picture, 0.1, (0.01, 1)).image.value


def test_the_measures():
    assert order([0.1, 0.01], [3e-2, 3e-4]) == pytest.approx(2)
    assert [rounded(1.23e-3), rounded(3e-13)] == ["1.2e-03", "under 1e-10"]
    assert values("2", [0, 1]).tolist() == [2, 2]
    assert values(wkb.symbolic.q2("1 + |x|"), 1) == pytest.approx(5 / 64)
    cosine = wkb.solve(-1, 1, (0, 1), initial=(1, 0))
    assert distance(lambda x: 1.1 * np.cos(x), cosine) == pytest.approx(0.1)
