"""How the book records a widget, and folds printed text. tests/browser/ tests its pages."""

import re
from concurrent.futures import ThreadPoolExecutor

import ipywidgets
import numpy as np
import pytest
from book import printed, record
from book.lessons import cells, sentences
from companion import slider
from companion.build import notebook_of, sources
from editing import run_lesson
from nbformat.v4 import new_code_cell, new_output

import wkb


@pytest.mark.parametrize("start", [0.01, 0.0101, 1 / 21, 0.5])
@pytest.mark.parametrize("count", [15, 30])
def test_the_recorded_values_span_the_range_and_include_the_start(start, count):
    slider = ipywidgets.FloatLogSlider(start, min=-2, max=np.log10(0.5))
    values = record.epsilons(slider, count)
    assert len(set(values)) == count and slider.value in values
    assert [values[0], values[-1]] == pytest.approx([0.01, 0.5], rel=0.02)
    assert np.diff(np.log(values)) == pytest.approx(np.log(50) / (count - 1), rel=0.2)


def test_a_lessons_own_slider_is_recorded_at_the_ends_that_it_names():
    values = record.epsilons(slider(lambda *_: None, 0.064, (0.001, 0.064)).eps, 30)
    assert [values[0], values[-1]] == [0.001, pytest.approx(0.064)]


@pytest.fixture(scope="module")
def widget():
    return wkb.explore("1 + x^2", (-1, 1), eps_range=(0.1, 10), iterations=1)


@pytest.mark.parametrize(
    "controls, expected",
    [
        ({}, {}),
        ({"iterations": "all"}, {"iterations": list(range(9))}),
        ({"iterations": [2, 0]}, {"iterations": [0, 1, 2]}),
        ({"log_scale": "all"}, {"log scale": [False, True]}),
        ({"method": ["solve"]}, {"method": ["approximate", "solve"]}),
        ({"formula": ["2 + sin(3x)", "1 + x^2"]}, {"Q(x) =": ["1 + x^2", "2 + sin(3x)"]}),
    ],
)
def test_a_control_is_offered_if_the_cells_metadata_names_it(widget, controls, expected):
    offered = record.asked_for(widget, controls)
    assert {control.description: values for control, values in offered.items()} == expected


@pytest.mark.parametrize(
    "controls, said",
    [
        ({"iteration": "all"}, "no menu, checkbox or text box called 'iteration'"),
        ({"eps": [0.1]}, "no menu, checkbox or text box called 'eps'"),
        ({"method": ["exact"]}, "a list from .'approximate', 'langer', 'solve'"),
        ({"method": "solve"}, "a list from"),
        ({"formula": "all"}, "a list of formulas"),
        (["iterations"], "such as controls="),
    ],
)
def test_a_control_that_the_widget_cannot_offer_is_refused(widget, controls, said):
    with pytest.raises(ValueError, match=said):
        record.asked_for(widget, controls)


def test_a_refused_frame_keeps_nothing_of_the_frame_before(widget):
    png, text = record.shown_at(widget, 0.2)
    assert png.startswith(b"\x89PNG") and "ε = 0.2" in text
    png, text = record.shown_at(widget, 10)  # Q − ε²Q₂ is 51 at 0, and −4.25 at 1
    assert png == b"" and "turning point" in text
    assert "ε = 0.2" not in text and "last that worked" not in text


def numbers_at(widget, eps):
    """The numbers that a widget shows under its picture."""
    png, html = record.shown_at(widget, eps)
    assert png, html
    return [float(n) for n in re.findall(r"-?\d+(?:\.\d+)?(?:e-\d+)?", re.sub("<.*?>", "", html))]


def test_the_levels_follow_their_slider():
    lesson = run_lesson(12, {"V": "x^4", "eps": 0.08, "top": 1}, until="levels")
    widget = slider(lesson["levels"], 0.1, (0.04, 0.2))
    # By Bohr and Sommerfeld's rule, x⁴ has round(1.748/πε) levels under 1.
    for eps, count in ((0.04, 14), (0.08, 7), (0.2, 3)):
        assert count in numbers_at(widget, eps)


def test_the_nearby_well_follows_its_slider():
    lesson = run_lesson(14, {"V": "x^4", "eps": 0.08, "interval": (-2, 2)}, until="two_wells")
    widget = slider(lesson["two_wells"], 0.08, (0.02, 0.32))
    # For x⁴ the change is least at 0, where it is −E/2(2n + 1)². Here E is 0.190, and then 0.273.
    assert {0, -0.095} <= set(numbers_at(widget, 0.32))
    assert {10, -0.00031} <= set(numbers_at(widget, 0.02))


def test_every_picture_has_a_sentence_of_its_own():
    stored = [(cell, str(path)) for path in sources() for cell in cells(notebook_of(path))]
    said = [text for cell, name in stored for text in sentences(cell, name)]
    assert len(set(said)) == len(said) > 80


@pytest.mark.parametrize("count, alt", [(1, None), (1, " "), (2, "A wave."), (0, "A wave.")])
def test_a_missing_or_stray_sentence_is_refused(count, alt):
    outputs = [new_output("display_data", {"image/png": ""})] * count
    cell = new_code_cell("draw(x, y)", outputs=outputs, metadata={"alt": alt} if alt else {})
    with pytest.raises(ValueError, match=r"(?s)In lesson 1, .*alt=.*draw\(x, y\)"):
        sentences(cell, "lesson 1")


def test_on_a_phone_a_wide_table_goes_on_below_beside_its_first_column():
    table = """\
A sentence that is longer than a phone's line is left for the browser to wrap.
    ε   backward error   condition   forward error
  0.1          5.3e-02        0.10         3.2e-03
0.001          5.3e-06        0.09         4.9e-07"""
    folded = """\
A sentence that is longer than a phone's line is left for the browser to wrap.
    ε   backward error   condition
  0.1          5.3e-02        0.10
0.001          5.3e-06        0.09

    ε   forward error
  0.1         3.2e-03
0.001         4.9e-07"""
    assert printed.for_a_phone(table) == folded


@pytest.mark.parametrize(
    "text",
    [
        "N  error\n0  1e-2",
        "One sentence, with two spaces in it.  It is longer than a line.",
        "a label that leaves no room on the line for its value  1.1e-02\nanother" + " " * 48 + "2",
    ],
)
def test_other_printed_text_is_left_as_it_is(text):
    assert printed.for_a_phone(text) == text


def test_printed_text_is_not_taken_for_html():
    assert "a &lt;b&gt; &amp;" in printed.html("a <b> &")


def test_a_number_is_kept_whole_but_tags_and_formulas_are_left_alone():
    rest = r'<input data-values="1e-06"> \(2e-1\)'
    whole = '<span class="unbroken">1.1e-02</span>'
    assert printed.with_whole_numbers(f"1.1e-02, {rest}") == f"{whole}, {rest}"


def test_the_recorder_counts_off_its_lessons(monkeypatch, capsys):
    monkeypatch.setattr(record, "ProcessPoolExecutor", ThreadPoolExecutor)
    monkeypatch.setattr(record, "live_widgets", lambda lesson: [])
    record.main(["03", "12"])
    counted = re.findall(r"^\[(\d)/2\] (\d\d)_", capsys.readouterr().out, re.M)
    assert counted in ([("1", "03"), ("2", "12")], [("1", "12"), ("2", "03")])
