"""Lessons 0 to 9 follow the edits that they invite, and the paper's notebook keeps its promises."""

import math
import re
import warnings

import numpy as np
import pytest
from companion import order_in_words, points, slider, steadied
from companion.paper import beside
from editing import SOURCES, cells, is_widget, run_block, run_cell, run_lesson, source

import wkb

PAPER = SOURCES / "the_paper.py"
UNTIL = {1: "plus", 6: "middle", 7: "predicted"}  # later cells need those of a figure


def said(line):
    return re.sub("<.*?>", "", line.value)


# Each of these keeps what the lesson's comment says must be kept.
@pytest.mark.parametrize(
    "lesson, Q, eps",
    [
        (0, lambda x: -2 - math.sin(x), 1e-3),
        (1, "1 + x^2", 1e-3),
        (4, "-(2 + sin(x))", 1),
        (6, "49 + x/2", 1),
        (7, "-(2 + x^2)", 1e-3),
        (9, "exp(x) - 2", 1e-3),
    ],
)
def test_an_edit_leaves_no_stray_warning_and_no_missing_number(lesson, Q, eps, capsys):
    """pytest turns NumPy's warnings into errors."""
    run_lesson(lesson, {"Q": Q, "eps": eps}, until=UNTIL.get(lesson))
    assert not re.findall(r"\b(?:nan|inf|0\.0+e\+00)\b", capsys.readouterr().out)


def test_a_solution_that_overflows_is_said_in_words(capsys):
    run_lesson(0, {"Q": "1 + x^2", "eps": 1e-3}, until="true")
    assert "too large" in capsys.readouterr().out


@pytest.mark.parametrize(
    "Q, orders", [("-(2 + sin(x))", ["2.0", "4.0", "6.0"]), (-1, ["hidden by rounding"] * 3)]
)
def test_no_order_is_read_from_rounding(Q, orders, capsys):
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # nothing to draw
        run_lesson(3, {"Q": Q, "eps": 0.1}, until="errors")
    assert re.findall(r"N = \d: order (.*)", capsys.readouterr().out) == orders


def test_an_order_leaves_out_the_sizes_that_are_noise():
    assert order_in_words([1e-3, 1e-2, 1e-1], [2e-15, 1e-11, 1e-5]) == "6.0"
    assert order_in_words([1e-3, 1e-2, 1e-1], [2e-15, 1e-15, 1e-5]) == "hidden by rounding"


def test_a_steadied_size_is_near_the_true_one_and_ignores_its_last_digits():
    sizes = np.array([7.44e-5, 7.46e-5, 1, 0])
    assert steadied(sizes) == pytest.approx(sizes, rel=0.024)
    assert steadied(sizes)[0] == steadied(sizes)[1]


def test_an_infinite_interval_cannot_be_sampled():
    with pytest.raises(wkb.WKBError, match="finite ends"):
        points((0, np.inf))


def test_steps_that_overflow_do_not_hide_the_least_error(capsys):
    lesson = run_lesson(8, {"Q": "-cosh(x)", "eps": 1}, until="errors")
    least = float(re.search(r"the least error is (.*)", capsys.readouterr().out)[1])
    assert least == pytest.approx(min(lesson["errors"][:3]), rel=0.5)


def test_at_a_resonance_the_slider_gives_one_condition_number_and_a_plain_warning():
    lesson = run_lesson(2, {"Q": "-(1 + x^8)", "eps": 1 / 8.8}, until="push")
    widget = slider(lesson["push"], 1 / 8.98, (1 / 10, 1 / 5))
    assert float(re.search(r"condition number (\S+)\.", said(widget.text))[1]) > 100
    assert "off by more than half" in said(widget.message)
    assert not re.search(r"\d|eigenvalue", said(widget.message))


@pytest.mark.parametrize("lesson", range(1, 10))
def test_a_lesson_opens_by_saying_what_it_reproduces(lesson):
    opening = cells(source(lesson), "markdown")[0].split("\n\n")[1]
    assert re.search(r"\*Reproduces .* of \[the paper\]\(the_paper\.ipynb#", opening)


@pytest.fixture(scope="module")
def widget():
    imports, *_, picture, call = cells(PAPER)
    assert is_widget(call)
    return eval(call, run_cell(picture, run_block(imports)))


# max |Q₂|, from Q₂ = 5(Q′/4Q)² − Q″/4Q. The last four are at x = 0, 0, 1 and 0.
@pytest.mark.parametrize("choice, Q2", list(enumerate([2.98, 1 / 2, 1 / 4, 16 / 3, 5 / 16])))
def test_the_papers_slider_follows_its_menu_from_end_to_end(widget, choice, Q2):
    """nbval does not see what happens inside a widget."""
    widget.potential.index = choice
    for end in (widget.eps.min, widget.eps.max):
        before = widget.image.value
        widget.eps.value = 10**end
        assert widget.image.value != before and f"= {Q2:.2f} ε²" in said(widget.text)
        assert "Error" not in said(widget.message) and "Refused" not in said(widget.message)


def test_a_choice_in_the_menu_redraws_at_once(widget):
    widget.potential.index = 0
    before = widget.image.value
    widget.potential.index = 1
    assert widget.image.value != before


def test_the_papers_bounds_can_fail(monkeypatch):
    """With every change in Q made 10% larger, the first entry's check stops the notebook."""
    honest = wkb.Solution.perturbation
    monkeypatch.setattr(wkb.Solution, "perturbation", lambda y, x: 1.1 * honest(y, x))
    monkeypatch.setenv("WKB_KEEP_FIGURES", "1")
    imports, figure, check, *_ = cells(PAPER)
    variables = run_cell(figure, run_block(imports))
    assert np.abs(variables["Q2"]).max() > 3
    with pytest.raises(AssertionError):
        run_cell(check, variables)


def test_a_table_shows_its_text_as_typed(monkeypatch):
    shown = {}
    monkeypatch.setattr("companion.paper.display", lambda bundle, raw: shown.update(bundle))
    beside(("x", "< 3", "2"))
    assert re.findall(r"<td.*?>(.*?)</td>", shown["text/html"]) == ["x", "&lt; 3", "2"]
