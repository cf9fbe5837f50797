"""The book's sliders, on pages opened from files, with no server and no network."""

import re

import pytest
from book import SITE, record, replay
from book.lessons import LESSONS, PAPER, cells, is_widget
from playwright.sync_api import expect

import wkb

PHONE = {"viewport": {"width": 375, "height": 740}, "has_touch": True, "is_mobile": True}
PAGE = """<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="{static}/replay.css">
<body style="max-width: 900px">{widget}<script src="{static}/replay.js"></script>"""


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """A page with a recording of our own, whose numbers no change to a lesson can move."""
    folder = tmp_path_factory.mktemp("example")
    widget = wkb.explore("-(1 + x^8)", (-1, 1), eps=1 / 8, boundary=(2, 1), eps_range=(0.01, 0.5))
    offered = record.asked_for(widget, {"iterations": [1, 8], "log_scale": "all"})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(record, "SITE", folder)
        patch.setattr(record, "MOST", 8)
        html = replay.html(record.record(widget, offered, "_frames"), "Four plots.", root="")
    page = PAGE.format(static=(SITE / "_static").as_uri(), widget=html)
    (folder / "page.html").write_text(page, encoding="utf-8")
    return folder / "page.html"


def page_of(notebook):
    return SITE / f"notebooks/{notebook.stem}.html"


@pytest.fixture
def visit(browser):
    """Open a page, and return its first widget."""
    contexts, faults = [], []

    def visit(path, **options):
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(path.as_uri())
        if options.get("java_script_enabled", True):
            page.evaluate(
                "async () => { await window.MathJax?.startup.promise; await document.fonts.ready }"
            )
        return page.locator(".replay").first

    yield visit
    for context in contexts:
        context.close()
    assert faults == []


def settled(widget):
    """The ε on the slider and the text under the picture, once that picture has come."""
    expect(widget).not_to_have_attribute("aria-busy", "true")
    return float(widget.locator("output").inner_text()), widget.locator(".shown").inner_text()


def backward_error(text):
    return float(re.search(r"backward error\s(\S+)", text, re.I)[1])


def picture(widget):
    return widget.locator("img").first.screenshot()


def drag_to(widget, fraction):
    slider, mouse = widget.get_by_role("slider"), widget.page.mouse
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    share = slider.evaluate("input => input.value / input.max")
    middle = box["y"] + box["height"] / 2
    mouse.move(box["x"] + 8 + share * (box["width"] - 16), middle)
    mouse.down()
    mouse.move(box["x"] + fraction * box["width"], middle, steps=10)
    mouse.up()


def test_dragging_changes_the_picture_and_the_numbers(visit, example):
    widget = visit(example)
    pictures, epsilons = {picture(widget)}, [settled(widget)[0]]
    for fraction in (0, 0.4, 1):
        drag_to(widget, fraction)
        eps, text = settled(widget)
        assert f"ε = {eps:g}" in text
        # The largest |Q₂| for 1 + x⁸, from its closed form.
        assert backward_error(text) == pytest.approx(2.978618 * eps**2, rel=0.01)
        pictures.add(picture(widget))
        epsilons.append(eps)
    assert len(pictures) == 4
    assert epsilons[1] < epsilons[2] < epsilons[0] < epsilons[3]


def test_the_keyboard_steps_the_slider(visit, example):
    widget = visit(example)
    slider, seen = widget.get_by_role("slider"), []
    for key in ("Home", "ArrowRight", "End"):
        slider.press(key)
        eps, text = settled(widget)
        assert f"ε = {eps:g}" in text
        expect(slider).to_have_attribute("aria-valuetext", f"{eps:g}")
        seen.append(eps)
    assert seen[0] < seen[1] < seen[2]


def test_the_papers_menu_chooses_among_its_five_potentials(visit):
    widget = visit(page_of(PAPER))
    expect(widget.locator("option")).to_have_count(5)
    # The largest |Q₂|, from its closed form: 1 + x⁸, 1 + x², cosh x, the double well, 1 + |x|.
    for number, constant in enumerate([2.9786, 1 / 2, 1 / 4, 16 / 3, 5 / 16]):
        widget.get_by_role("combobox").select_option(index=number)
        for key in ("Home", "End"):
            widget.get_by_role("slider").press(key)
            eps, text = settled(widget)
            assert backward_error(text) == pytest.approx(constant * eps**2, rel=0.05)


def test_a_finger_drags_and_sees_the_numbers(visit):
    widget = visit(page_of(LESSONS[1]), **PHONE)
    widget.get_by_role("slider").press("End")
    widget.evaluate("box => box.scrollIntoView({behavior: 'instant'})")
    before, box = settled(widget), widget.get_by_role("slider").bounding_box()
    touch = widget.page.context.new_cdp_session(widget.page)
    for kind, share in (("Start", 0.98), ("Move", 0.5), ("Move", 0.3), ("Move", 0.01)):
        point = {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(widget.get_by_role("slider")).to_have_value("0")
    assert settled(widget)[1] != before[1]
    expect(widget.locator(".shown > div").first).to_be_in_viewport(ratio=0.99)


def test_the_iterations_step_and_a_refusal_shows_no_numbers(visit, example):
    widget = visit(example)
    widget.get_by_role("slider").press("Home")
    # The largest |Q₂| and |Q₄| for 1 + x⁸, from their closed forms.
    for N, constant in ((0, 2.9786), (1, 32.72)):
        widget.get_by_label("iterations").select_option(label=str(N))
        eps, text = settled(widget)
        assert backward_error(text) == pytest.approx(constant * eps ** (2 * N + 2), rel=0.02)
    widget.get_by_label("iterations").select_option(label="8")
    widget.get_by_role("slider").press("End")
    text = settled(widget)[1]
    assert "turning point" in text and "condition number" not in text
    expect(widget).to_have_attribute("data-state", "refused")
    widget.get_by_role("slider").press("Home")
    expect(widget).to_have_attribute("data-state", "drawn")


def test_a_tick_changes_the_scale_and_not_the_numbers(visit, example):
    widget = visit(example)
    numbers, linear = settled(widget), picture(widget)
    widget.get_by_label("log scale").check()
    assert settled(widget) == numbers and picture(widget) != linear


@pytest.mark.parametrize("notebook", [PAPER, *LESSONS], ids=lambda path: path.stem)
def test_every_widget_moves_and_the_page_does_not(visit, notebook):
    page = visit(page_of(notebook), **PHONE).page
    widgets = page.locator(".replay")
    expect(widgets).to_have_count(sum(map(is_widget, cells(notebook))))
    height = page.evaluate("document.body.scrollHeight")
    for widget in widgets.all():
        slider, sources = widget.get_by_role("slider"), set()
        assert 15 <= int(slider.get_attribute("max")) + 1 <= 30
        for control in (slider, *widget.get_by_role("combobox").all()):
            for key in ("Home", "End"):
                control.press(key)
                assert settled(widget)[1]
                expect(widget).not_to_have_attribute("data-state", "missing")
                sources.add(widget.locator("img").first.get_attribute("src"))
                assert page.evaluate("document.body.scrollHeight") == height
        assert len(sources) > 1


def test_frames_are_fetched_only_when_they_are_wanted(visit, example):
    widget, wanted = visit(example), set()
    widget.page.on("request", lambda request: "_frames" in request.url and wanted.add(request.url))
    widget.page.reload()
    assert len(wanted) == 1
    widget.get_by_role("slider").press("Home")
    settled(widget)
    assert 1 < len(wanted) <= int(widget.get_by_role("slider").get_attribute("max")) + 1


def test_a_frame_that_does_not_come_is_not_passed_off_as_another(visit, example):
    widget = visit(example)
    widget.locator("[data-key='0-0-0']").evaluate("frame => { frame.dataset.picture = 'lost.png' }")
    widget.get_by_role("slider").press("Home")
    expect(widget).to_have_attribute("data-state", "missing")


def test_without_javascript_there_is_a_still_and_no_dead_control(visit):
    widget = visit(page_of(LESSONS[1]), java_script_enabled=False)
    expect(widget.locator("img").first).to_be_visible()
    expect(widget.locator("input").last).to_be_hidden()
    expect(widget.locator(".shown > div").first).to_be_visible()
    assert widget.locator("noscript").inner_text()
