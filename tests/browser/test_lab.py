"""The widgets in a real JupyterLab. Set WKB_SCREENSHOTS to a folder to keep pictures of them."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
expect.set_options(timeout=90_000)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """Serve a copy of the notebooks on the loopback address; yield a maker of their URLs."""
    home = tmp_path_factory.mktemp("lab")
    shutil.copytree(NOTEBOOKS, home / "notebooks")
    shutil.copy(NOTEBOOKS.parent / "pyproject.toml", home)  # it pairs them with their sources
    for path in home.glob("notebooks/*.ipynb"):
        path.touch()  # a notebook newer than its source must still open
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(16)
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR")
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
        yield lambda name: f"http://127.0.0.1:{port}/lab/tree/notebooks/{name}?reset&token={token}"
    finally:
        server.terminate()
        server.wait(30)


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, "Install Chromium, or set CHROMIUM to its path."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1366, "height": 860}) as context:
        yield context.new_page()


def command(page, name, **arguments):
    page.evaluate(
        "([name, args]) => { jupyterapp.commands.execute(name, args) }", [name, arguments]
    )


def run_notebook(page, url):
    """Run every cell, and return the live panel that the last one makes."""
    page.goto(url)
    expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()
    command(page, "notebook:run-all-cells")
    panel = page.locator(".widget-vbox")
    expect(panel).to_contain_text("backward error")
    panel.scroll_into_view_if_needed()
    return panel


def drag_to(page, panel, fraction):
    handle = panel.locator(".noUi-handle")
    handle.hover()
    track = panel.locator(".noUi-base").bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + fraction * track["width"], track["y"], steps=5)
    page.mouse.up()


def enter(panel, formula):
    panel.get_by_role("textbox").fill(formula)
    panel.get_by_role("textbox").press("Enter")


def test_drag_mistype_and_recover(page, lab):
    panel = run_notebook(page, lab("01_physical_optics.ipynb"))
    picture = panel.locator("img")
    expect(panel).to_contain_text("backward error 4.65e-02")  # 2.978618 ε², at ε = 1/8
    screenshots(page, panel)
    before, size = picture.get_attribute("src"), panel.bounding_box()["height"]

    drag_to(page, panel, -0.02)
    expect(panel).to_contain_text("ε = 1e-06")
    expect(panel).to_contain_text(re.compile(r"backward error 2\.9[789]e-12"))
    expect(picture).not_to_have_attribute("src", before)
    good = picture.get_attribute("src")

    enter(panel, "1 + <b>oops")
    expect(panel).to_contain_text("Cannot read the formula '1 + <b>oops'")
    expect(picture).to_have_attribute("src", good)
    enter(panel, "x - 1/4")
    expect(panel).to_contain_text("turning point at x = 0.25")
    assert panel.bounding_box()["height"] == pytest.approx(size, abs=1)

    enter(panel, "1 + x^2")
    expect(panel).to_contain_text(re.compile(r"backward error 5\.0\de-13"))  # ε²/2
    expect(panel).not_to_contain_text("turning point")
    drag_to(page, panel, 1.02)
    expect(panel).to_contain_text("backward error 5.00e-01")
    panel.get_by_label("iterations").select_option("1")
    expect(panel).to_contain_text("backward error 7.50e-01")  # P₁ - P₂ is 3/4 at x = 0, by SymPy
    expect(picture).to_have_count(1)
    expect(page.get_by_text("Traceback")).to_have_count(0)


@pytest.mark.parametrize(
    "name",
    [p.name for p in sorted(NOTEBOOKS.glob("*.ipynb")) if "wkb.explore" in p.read_text("utf-8")][
        1:
    ],
)
def test_every_other_slider_is_live(page, lab, name):
    panel = run_notebook(page, lab(name))
    before = panel.locator("img").get_attribute("src")
    drag_to(page, panel, -0.02)
    expect(panel).to_contain_text("ε = 1e-06")
    expect(panel.locator("img")).not_to_have_attribute("src", before)
    command(page, "kernelmenu:shutdown")


def screenshots(page, panel):
    if folder := os.environ.get("WKB_SCREENSHOTS"):
        page.get_by_role("button", name="No", exact=True).click()  # the offer of Jupyter news
        for theme in ("Dark", "Light"):
            command(page, "apputils:change-theme", theme=f"JupyterLab {theme}")
            page.wait_for_timeout(3000)
            panel.screenshot(path=Path(folder) / f"panel_{theme.lower()}.png")
            page.screenshot(path=Path(folder) / f"lab_{theme.lower()}.png")
