"""A reader can edit a lesson and run on, and the paper's figures stay as they are."""

import ast
import builtins
import re
import warnings
from pathlib import Path

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pytest
from companion import distance, order, rounded, slider, values

import wkb

SOURCES = Path(__file__).parents[1] / "notebooks" / "src"
LESSONS = sorted(SOURCES.glob("[0-9]*.py"))


def label(path):
    return str(path.relative_to(SOURCES))


def cells(path, kind):
    return [cell.source for cell in jupytext.read(path).cells if cell.cell_type == kind]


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
    answers = "\n".join(cells(SOURCES / "answers" / path.name, "markdown"))
    asked = re.findall(r"^(\d)\. ", exercises, re.M)
    assert asked and asked == re.findall(r"^## (\d)\. ", answers, re.M)


def run_edited(number, edits):
    """Run a lesson with some text replaced, leaving out its widget and the paper's figures."""
    codes = cells(next(SOURCES.glob(f"{number}_*.py")), "code")
    for old, new in edits.items():
        first = next(k for k, code in enumerate(codes) if old in code)
        codes[first] = codes[first].replace(old, new)
    variables = {}
    with warnings.catch_warnings(action="ignore", category=wkb.AccuracyWarning):
        for code in codes:
            if "save(" not in code and not code.startswith(("wkb.explore(", "slider(")):
                exec(code, variables)
                plt.close("all")
    return variables


@pytest.mark.parametrize("Q", ["-1", "2 + np.sin(3 * x)"])
def test_the_readers_hybrid_method_takes_another_potential(Q):
    lesson = run_edited("05", {"return -np.cosh(x)": f"return {Q}", "1 / 21": "1e-3"})
    assert distance(lesson["mine"], lesson["y"]) < 1e-6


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


def test_the_rule_is_exact_for_morse_and_the_bounds_hold_for_another_string():
    edits = {'"x^4", 0.08, 1': '"(1 - exp(-x))^2", 0.1, 0.9', '"1 + x^8"': '"2 + sin(5x)"'}
    lesson = run_edited("12", edits)
    half = 0.1 * (np.arange(7) + 0.5)
    rule = lesson["bohr_sommerfeld"](lesson["V"], 0.1, lesson["s"].levels)
    assert rule == pytest.approx(2 * half - half**2, rel=1e-4)
    assert lesson["sprung"] == pytest.approx(lesson["predicted"], rel=1e-6)
    assert lesson["m"] < lesson["gaps"].min() < lesson["gaps"].max() < lesson["M"]


def test_the_resonant_peak_is_found_between_thick_barriers():
    lesson = run_edited("13", {'"exp(-x^2)", 0.1': '"1/(1 + x^2)", 0.003', '", 0.15': '", 0.06'})
    assert lesson["width"] < 1e-9
    assert lesson["heights"].max() == pytest.approx(1, abs=1e-3)  # by symmetry


@pytest.mark.parametrize("number", ["11", "12", "13"])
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
        assert "Warning" not in widget.text.value


def test_a_slider_shows_trouble_as_text_and_keeps_its_last_picture():
    def picture(eps, left, right):
        wkb.approximate("-(1 + x^8)", eps, (0, 1), boundary=(2, 1), iterations=1).plot(left)
        print(f"1 < {1 // int(eps > 0.02)}")

    widget = slider(picture, 0.1, (0.01, 1))
    still = widget._repr_mimebundle_()["image/png"]
    assert still.startswith(b"\x89PNG") and "1 &lt; 1" in widget.text.value
    for eps, trouble in ((0.9, "Refused: "), (0.01, "ZeroDivisionError")):
        widget.eps.value = eps
        assert trouble in widget.text.value and "last that worked" in widget.text.value
        assert widget.image.value == still
    widget.eps.value = 0.2
    assert widget.image.value != still and "worked" not in widget.text.value


def test_the_measures():
    assert order([0.1, 0.01], [3e-2, 3e-4]) == pytest.approx(2)
    assert [rounded(1.23e-3), rounded(3e-13)] == ["1.2e-03", "under 1e-10"]
    assert values("2", [0, 1]).tolist() == [2, 2]
    assert values(wkb.symbolic.q2("1 + |x|"), 1) == pytest.approx(5 / 64)
    cosine = wkb.solve(-1, 1, (0, 1), initial=(1, 0))
    assert distance(lambda x: 1.1 * np.cos(x), cosine) == pytest.approx(0.1)
