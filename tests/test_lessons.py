"""A reader can edit a lesson and run on. See also test_early_lessons and test_later_lessons."""

import ast
import builtins
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from companion import distance, draw, order, rounded, slider, values
from editing import SOURCES, cells, names, run_block, run_lesson, slider_of, source
from scipy.special import airy

import wkb

LESSONS = sorted(SOURCES.glob("[0-9]*.py"))


def label(path):
    return str(path.relative_to(SOURCES))


def prose(path):
    return "\n".join(cells(path, "markdown"))


def test_an_edit_takes_effect_where_the_name_is_first_assigned():
    cell = run_block("a, b = 1, 2\nc = a + b\na = 10 * a", a=5)
    assert (cell["a"], cell["c"]) == (50, 7)
    with pytest.raises(AssertionError):
        run_block("a = 1", b=2)
    with pytest.raises(AssertionError):
        run_lesson(1, {"no_such_name": 0})


@pytest.mark.parametrize("path", LESSONS, ids=label)
def test_a_figure_of_the_paper_uses_nothing_that_a_reader_sets(path):
    imports, *rest = cells(path)
    imported = set(re.findall(r"\w+", imports)) | set(dir(builtins))
    for code in rest:
        if "save(" in code:
            tree = ast.parse(code)
            assert names(tree, ast.Load) - names(tree, ast.Store) <= imported


@pytest.mark.parametrize("answers", sorted(SOURCES.glob("answers/[0-9]*.py")), ids=label)
def test_every_exercise_has_an_answer(answers):
    exercises = prose(SOURCES / answers.name).partition("## Exercises")[2]
    asked = re.findall(r"^(\d+)\. ", exercises, re.M)
    assert asked and asked == re.findall(r"^## (\d+)\. ", prose(answers), re.M)


def test_each_route_in_lesson_0_can_be_followed():
    """A lesson is linked from the one before it, and builds only on those before it."""
    sections = re.split(r"^#+ ", prose(source(0)), flags=re.M)
    routes = [re.findall(r"^\|.*?\| \[(\d+)\. ", section, re.M) for section in sections]
    assert any(routes)
    for route in ([0, *map(int, numbers)] for numbers in routes):
        for place, number in enumerate(route[1:], 1):
            needs = " ".join(re.findall(r"\*Builds on (.*)\*", prose(source(number))))
            assert set(map(int, re.findall(r"\d+", needs))) <= set(route[:place])
            assert f"{source(number).stem}.ipynb" in prose(source(route[place - 1]))


@pytest.mark.parametrize("path", LESSONS, ids=label)
def test_each_equation_that_the_text_refers_to_has_that_number(path):
    text = prose(path)
    tags = re.findall(r"\\tag\{(\d+)\}", text)
    words = re.sub(r"\$\$.*?\$\$|\$.*?\$|`.*?`", "", text, flags=re.S)
    assert len(set(tags)) == len(tags)
    assert set(tags) >= set(re.findall(r"(?<=\s)\((\d)\)(?! of )", words))
    for display in re.findall(r"\$\$(.*?)\$\$", text, re.S):
        # Sphinx wraps a display of several lines in `split`, where a tag is an error.
        assert not (r"\tag" in display and r"\\" in display)


def test_the_exponent_follows_the_readers_potential():
    lesson = run_lesson(1, {"Q": "-exp(2x)", "eps": 1 / 8}, until="plus")
    found = lesson["plus"].subs({wkb.symbolic.x: 1, wkb.symbolic.eps: 1})
    assert complex(found) == pytest.approx(np.exp(-1 / 2 + 1j * (np.e - 1)))


@pytest.mark.parametrize("Q", ["1 + x^2", "9 + 4 sin(x)", "-exp(x)"])
def test_the_iteration_keeps_its_wronskian_for_either_sign(Q):
    *_, wronskian = run_lesson(4, {"Q": Q, "eps": 1 / 3}, until="flow")["flow"].values()
    assert wronskian == pytest.approx(wronskian[0], rel=1e-9)


@pytest.mark.parametrize("Q", [-1, "-(1 + x^8)", lambda x: 2 + np.sin(3 * x)])
def test_the_readers_hybrid_method_takes_another_potential(Q):
    lesson = run_lesson(5, {"Q": Q, "eps": 1e-3}, until="mine")
    assert distance(lesson["mine"], lesson["y"]) < 1e-5


@pytest.mark.parametrize("number", [1, 2])
def test_a_small_backward_error_keeps_its_digits(number, capsys):
    edit = {"Q": "-exp(2x)", "eps": 0.01}
    lesson = run_lesson(number, edit, until={1: "density", 2: "push"}[number])
    if "push" in lesson:
        lesson["push"](0.01, *plt.subplots(1, 2)[1])
        plt.close("all")
    assert "2.5e-05" in capsys.readouterr().out  # Q₂ = 1/4


@pytest.mark.parametrize("Q", ["2 + x", "exp(-x)", "1 + x^2", "2 + sin(3x)"])
def test_the_middle_of_a_slab_is_estimated_whether_or_not_it_is_symmetric(Q):
    lesson = run_lesson(6, {"Q": Q, "eps": 1 / 8}, {"thin": 1 / 89}, until="estimate")
    assert lesson["estimate"] == pytest.approx(lesson["deep_true"](0), rel=0.01, abs=0)


@pytest.mark.parametrize("Q, turn", [("x", 0), ("x - 0.123", 0.123)])
def test_the_three_pieces_at_a_turning_point_carry_no_error_of_their_own(Q, turn):
    eps = 1e-2 / 64
    lesson = run_lesson(9, {"Q": Q, "eps": eps}, until="patch")
    x = lesson["x"] - turn
    assert lesson["phi"] == pytest.approx(2 / 3 * abs(x) ** 1.5 / eps, abs=1e-8)
    Ai = airy(x / eps ** (2 / 3))[0]
    assert lesson["patch"] == pytest.approx(Ai / Ai[0], abs=1e-3)
    assert lesson["miss"] < eps


@pytest.mark.parametrize("number", [2, 9, 11, 12, 13, 14])
def test_a_slider_works_from_end_to_end_after_the_whole_lesson_has_run(number):
    """nbval does not see what happens inside a widget."""
    widget = slider_of(number, run_lesson(number))
    widget.eps.value = 10 ** np.mean([widget.eps.min, widget.eps.max])
    for end in (widget.eps.min, widget.eps.max):
        before = widget.image.value
        widget.eps.value = 10**end
        assert widget.image.value != before
        assert "Warning" not in widget.message.value


def test_at_a_resonance_the_slider_gives_its_numbers_and_a_warning():
    push = run_lesson(2, {"Q": "-(1 + x^8)", "eps": 1 / 8.8}, until="push")["push"]
    widget = slider(push, 1 / 8.98, (1 / 10, 1 / 5))
    assert "8.98" in widget.text.value and "0.037" in widget.text.value  # 2.98 ε²
    assert "Warning" in widget.message.value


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
