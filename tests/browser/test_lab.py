"""The widgets in a real JupyterLab. Set WKB_SCREENSHOTS to a folder to keep pictures of them."""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from book.lessons import LESSONS, PAPER, is_widget
from playwright.sync_api import expect

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
SCREENS = {
    "laptop": {"viewport": {"width": 1366, "height": 860}, "device_scale_factor": 2},
    "wide": {"viewport": {"width": 1920, "height": 1080}, "device_scale_factor": 1},
    "narrow": {"viewport": {"width": 900, "height": 860}, "device_scale_factor": 2},
}
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
    "apputils-extension/notification": {"fetchNews": "false"},
}
EXAMPLE = """import wkb
wkb.explore("-(1 + x^8)", (-1, 1), eps=1 / 8, boundary=(2, 1))"""
expect.set_options(timeout=90_000)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """Serve the notebooks and an example on the loopback address; yield a maker of their URLs."""
    home = tmp_path_factory.mktemp("lab")
    shutil.copytree(NOTEBOOKS, home / "notebooks")
    shutil.copytree(NOTEBOOKS / "companion", home / "saved/companion")
    shutil.copy(NOTEBOOKS / "00_start_here.ipynb", home / "saved")  # one that a test may save over
    shutil.copy(NOTEBOOKS.parent / "pyproject.toml", home)  # it pairs them with their sources
    for path in home.glob("notebooks/*.ipynb"):
        path.touch()  # a notebook newer than its source must still open
    example = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(EXAMPLE)])
    example.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(example, home / "example.ipynb")
    for name, values in SETTINGS.items():
        path = home / f".JUPYTERLAB_SETTINGS_DIR/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(16)
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"]
    folders += ["JUPYTERLAB_SETTINGS_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    environment = {name: str(home / f".{name}") for name in folders} | {"JUPYTER_TOKEN": token}
    options = (
        f"--no-browser --allow-root --ip=127.0.0.1 --port={port} --ServerApp.port_retries=0 "
        "--expose-app-in-browser --LabApp.news_url=None --LabApp.extension_manager=readonly "
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    )
    with (home / ".log").open("w") as log:
        command = [sys.executable, "-m", "jupyterlab", *options.split()]
        server = subprocess.Popen(
            command, cwd=home, env=os.environ | environment, stdout=log, stderr=log
        )
    try:
        deadline = time.monotonic() + 60
        while "is running at" not in (home / ".log").read_text():
            assert server.poll() is None and time.monotonic() < deadline, (
                home / ".log"
            ).read_text()
            time.sleep(0.2)
        yield lambda name: f"http://127.0.0.1:{port}/lab/tree/{name}?reset&token={token}"
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:  # it can hang on a notebook that failed to open
            server.kill()


@pytest.fixture
def screen():
    return "laptop"


@pytest.fixture
def page(browser, screen):
    with browser.new_context(**SCREENS[screen]) as context:
        page = context.new_page()
        yield page
        page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")


def command(page, name, **arguments):
    page.evaluate(
        "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }",
        [name, arguments],
    )


def widget_cells(path):
    cells = enumerate(nbformat.read(path, 4).cells)
    return [k for k, cell in cells if is_widget(cell)]


def run_to(page, url, last):
    """Run the cells as far as the one with index `last`, and return the live widgets."""
    page.goto(url)
    expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()
    page.evaluate("k => { jupyterapp.shell.currentWidget.content.activeCellIndex = k }", last)
    if last:
        command(page, "notebook:run-all-above")
    page.evaluate("k => { jupyterapp.shell.currentWidget.content.activeCellIndex = k }", last)
    command(page, "notebook:run-cell")
    expect(page.locator(".jp-Cell").nth(last).locator(".widget-vbox img").first).to_be_visible()
    return page.locator(".widget-vbox")


def drag_to(page, widget, fraction):
    widget.locator(".noUi-handle").hover()
    track = widget.locator(".noUi-base").bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + fraction * track["width"], track["y"], steps=5)
    page.mouse.up()


def enter(widget, formula):
    widget.get_by_role("textbox").fill(formula)
    widget.get_by_role("textbox").press("Enter")


def test_drag_mistype_and_recover(page, lab):
    widget = run_to(page, lab("example.ipynb"), 0)
    picture = widget.locator("img")
    expect(widget).to_contain_text("backward error 4.65e-02")  # 2.978618 ε², at ε = 1/8
    before, height = picture.get_attribute("src"), widget.bounding_box()["height"]
    widget.get_by_label("log scale").check()
    expect(picture).not_to_have_attribute("src", before)

    drag_to(page, widget, -0.02)
    expect(widget).to_contain_text("ε = 1e-06")
    expect(widget).to_contain_text(re.compile(r"backward error 2\.9[789]e-12"))
    good = picture.get_attribute("src")

    enter(widget, "1 + <b>oops")
    expect(widget).to_contain_text("Cannot read the formula '1 + <b>oops'")
    expect(picture).to_have_attribute("src", good)
    enter(widget, "x - 1/4")
    expect(widget).to_contain_text("turning point at x = 0.25")
    assert widget.bounding_box()["height"] == pytest.approx(height, abs=1)

    enter(widget, "1 + x^2")
    expect(widget).to_contain_text(re.compile(r"backward error 5\.0\de-13"))  # ε²/2
    expect(widget).not_to_contain_text("turning point")
    drag_to(page, widget, 1.02)
    expect(widget).to_contain_text("backward error 5.00e-01")
    widget.get_by_label("iterations").select_option("1")
    expect(widget).to_contain_text("backward error 7.50e-01")  # P₁ - P₂ is 3/4 at x = 0, by SymPy
    widget.get_by_label("method").select_option("solve")
    expect(widget.get_by_label("iterations")).to_be_disabled()
    expect(picture).to_have_count(1)
    expect(page.get_by_text("Traceback")).to_have_count(0)


@pytest.mark.parametrize("screen", SCREENS)
def test_the_picture_fills_the_cell_and_is_sharp(page, lab, screen):
    widget = run_to(page, lab("example.ipynb"), 0)
    picture, output = widget.locator("img"), page.locator(".jp-OutputArea-output")
    page.wait_for_function("document.querySelector('.widget-vbox img').naturalWidth > 0")
    assert picture.evaluate("image => image.naturalWidth >= image.width * devicePixelRatio")
    assert picture.bounding_box()["width"] > 0.97 * output.bounding_box()["width"]
    assert widget.bounding_box()["height"] < 0.85 * page.viewport_size["height"]
    assert widget.evaluate("box => box.scrollWidth <= box.clientWidth")
    for control in widget.locator("input, select, .widget-readout").all():
        expect(control).to_be_in_viewport(ratio=1)  # none of it is clipped
    screenshots(page, widget, screen)


@pytest.mark.parametrize("name", [path.name for path in LESSONS if widget_cells(path)])
def test_every_slider_in_the_lessons_is_live(page, lab, name):
    cells = widget_cells(NOTEBOOKS / name)
    widgets = run_to(page, lab(f"notebooks/{name}"), cells[-1])
    expect(widgets).to_have_count(len(cells))
    for widget in widgets.all():
        before = widget.locator("img").get_attribute("src")
        at_left = (
            widget.locator(".noUi-handle").bounding_box()["x"] < widget.bounding_box()["x"] + 100
        )
        drag_to(page, widget, 0.5 if at_left else -0.02)
        expect(widget.locator("img")).not_to_have_attribute("src", before)
    expect(page.get_by_text("Traceback")).to_have_count(0)


def test_a_lessons_own_slider_is_sharp_and_keeps_its_height(page, lab):
    name = "12_bound_states.ipynb"
    widget = run_to(page, lab(f"notebooks/{name}"), widget_cells(NOTEBOOKS / name)[0])
    height, text = widget.bounding_box()["height"], widget.locator(".widget-html").first
    for end in (-0.02, 1.02):
        before = text.inner_text()
        drag_to(page, widget, end)
        expect(text).not_to_have_text(before)
    assert widget.bounding_box()["height"] == pytest.approx(height, abs=1)
    assert widget.locator("img").evaluate("i => i.naturalWidth >= i.width * devicePixelRatio")
    assert widget.evaluate("box => box.scrollWidth <= box.clientWidth")
    screenshots(page, widget, "levels")


def test_the_paper_runs_to_a_widget_with_a_menu_and_a_slider(page, lab):
    widget = run_to(page, lab(f"notebooks/{PAPER.name}"), widget_cells(PAPER)[0])
    # The largest |Q₂| is 2.9786 for 1 + x⁸, and 16/3 for the double well.
    expect(widget).to_contain_text("2.98 ε²")
    widget.get_by_role("combobox").select_option(index=3)
    expect(widget).to_contain_text("5.33 ε²")
    before = widget.locator("img").get_attribute("src")
    drag_to(page, widget, -0.02)
    expect(widget.locator("img")).not_to_have_attribute("src", before)
    screenshots(page, widget, "paper")


def test_a_saved_lesson_reopens_with_the_message_that_we_name_and_the_cure_works(page, lab):
    """ipywidgets does not fall back on the still. If it learns to, our notes can go."""
    message = "Error displaying widget: model not found"
    lesson = NOTEBOOKS / "00_start_here.ipynb"
    assert message in (NOTEBOOKS.parent / "docs/course/instructions.md").read_text("utf-8")
    run_to(page, lab("saved/00_start_here.ipynb"), widget_cells(lesson)[0])
    command(page, "docmanager:save")
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    page.goto(lab("saved/00_start_here.ipynb"))
    outputs = page.locator(".jp-Cell-outputArea")
    expect(outputs.get_by_text(message)).to_be_visible()
    expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()
    command(page, "notebook:run-all-cells")
    expect(page.locator(".widget-vbox img")).to_be_visible()
    expect(outputs.get_by_text(message)).to_have_count(0)


def test_a_still_that_is_drawn_live_is_sharp(page, lab):
    name = "00_start_here.ipynb"
    run_to(page, lab(f"notebooks/{name}"), widget_cells(NOTEBOOKS / name)[0])
    still = page.locator(".jp-RenderedImage img").first
    assert still.evaluate("image => image.naturalWidth / image.width >= devicePixelRatio")


def test_numbered_equations_are_typeset(page, lab):
    path = NOTEBOOKS / "01_physical_optics.ipynb"
    page.goto(lab(f"notebooks/{path.name}"))
    numbered = page.locator("mjx-labels mjx-mtd")
    expect(numbered).to_have_count(path.read_text("utf-8").count(r"\tag{"))
    expect(numbered.first).to_be_visible()
    expect(page.locator("mjx-merror")).to_have_count(0)


def screenshots(page, widget, screen):
    if folder := os.environ.get("WKB_SCREENSHOTS"):
        for theme in ("Dark", "Light"):
            command(page, "apputils:change-theme", theme=f"JupyterLab {theme}")
            page.wait_for_timeout(3000)
            name = f"{theme.lower()}_{screen}.png"
            widget.screenshot(path=Path(folder) / f"widget_{name}")
            page.screenshot(path=Path(folder) / f"lab_{name}")
