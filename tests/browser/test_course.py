"""The archive that the book offers, unpacked elsewhere and installed as a reader would do it."""

import os
import re
import subprocess
import sys
import time
import zipfile

import nbformat
import pytest
from book import ROOT, SITE
from playwright.sync_api import expect

PATIENCE = 900  # seconds for the install, which fetches JupyterLab and SciPy


def unpack(folder):
    with zipfile.ZipFile(SITE / "wkb-course.zip") as archive:
        archive.extractall(folder)
    return folder / "wkb-course"


def notebooks(folder):
    patterns = "notebooks/**/[0-9]*.ipynb", "notebooks/the_paper.ipynb"
    return sorted(path.relative_to(folder) for name in patterns for path in folder.glob(name))


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """Run start.py on the loopback address; yield the course's folder and the URL it prints."""
    home = tmp_path_factory.mktemp("a reader's home in 2026:27")  # as macOS stores 2026/27
    folder, log = unpack(home), home / "log"
    settings = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR"):
        settings[name] = str(home / name)
    command = [sys.executable, folder / "start.py", "--no-browser", "--allow-root", "--port=0"]
    command += ["--ip=127.0.0.1", "--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with log.open("w") as stream:
        server = subprocess.Popen(command, cwd=home, env=settings, stdout=stream, stderr=stream)
    try:
        deadline = time.monotonic() + PATIENCE
        while not (url := re.search(r"(http://127\S+token=\w+)\s", log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.5)
        yield folder, url[1]
    finally:
        server.terminate()
        server.wait(30)


def test_one_command_opens_the_first_lesson_and_it_runs(browser, course):
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(course[1])
        expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible(timeout=90_000)
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.get_by_role("menu").get_by_text("Run All Cells", exact=True).click()
        widget = page.locator(".widget-vbox")  # the stored lesson has only a still
        expect(widget).to_contain_text(re.compile(r"backward error \d"), timeout=90_000)


@pytest.mark.parametrize("name", ["the_paper", "12_bound_states", "answers/01_physical_optics"])
def test_a_notebook_runs_to_its_end(course, name):
    folder = course[0]
    run = [folder / ".venv/bin/jupyter-execute", f"notebooks/{name}.ipynb"]
    subprocess.run(run, cwd=folder, check=True)


@pytest.mark.parametrize("place", [".", "answers", "audit"])
def test_every_import_is_met_from_within_the_course(course, place):
    folder = course[0] / "notebooks" / place
    stored = (nbformat.read(path, 4) for path in folder.glob("*.ipynb"))
    code = "\n".join(c.source for book in stored for c in book.cells if c.cell_type == "code")
    lines = re.findall(r"^(?:from \S+ )?import (?:\([^)]*\)|.*)", code, re.M)
    lines += ["import companion, wkb", "print(companion.__file__)", "print(wkb.__file__)"]
    run = [course[0] / ".venv/bin/python", "-c", "\n".join(lines)]
    origins = subprocess.check_output(run, cwd=folder, text=True).splitlines()
    assert [origin.startswith(str(course[0])) for origin in origins] == [True, True]


def test_the_archive_has_every_notebook_and_what_they_link_to(tmp_path):
    folder = unpack(tmp_path)
    assert notebooks(folder) == [p for p in notebooks(ROOT) if ".ipynb_checkpoints" not in p.parts]
    for path in (*folder.rglob("*.ipynb"), *folder.rglob("*.md")):
        for target in re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", path.read_text("utf-8")):
            assert (path.parent / target).exists(), f"{path.name} links to {target}"
    (wheel,) = folder.glob("*.whl")
    assert f'"./{wheel.name}[notebooks]"' in (folder / "README.md").read_text("utf-8")


def test_the_script_alone_says_what_is_missing(tmp_path):
    (tmp_path / "start.py").write_bytes((ROOT / "docs/course/start.py").read_bytes())
    done = subprocess.run([sys.executable, tmp_path / "start.py"], capture_output=True, text=True)
    assert done.returncode == 1 and "Unpack the whole archive" in done.stderr
