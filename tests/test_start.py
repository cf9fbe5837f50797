"""The download's start.py, with real environments and no network."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[1] / "docs/course/start.py"
# A wheel that needs nothing else, and whose JupyterLab only says in which environment it ran.
WHEEL = {
    "wkb.py": "",
    "jupyterlab.py": "import os, sys; print('opened in', os.path.basename(sys.prefix))",
    "wkb-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: wkb\nVersion: 1\n",
    "wkb-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    "wkb-1.dist-info/RECORD": "",
}


def pack(course):
    with zipfile.ZipFile(course / "wkb-1-py3-none-any.whl", "w") as wheel:
        for name, text in WHEEL.items():
            wheel.writestr(name, text)


@pytest.fixture
def course(tmp_path):
    shutil.copy(SCRIPT, tmp_path)
    (tmp_path / "constraints.txt").touch()
    pack(tmp_path)
    return tmp_path


def start(course, python=sys.executable):
    settings = os.environ | {"PIP_NO_INDEX": "1", "PYTHONPATH": ""}
    command = [python, course / "start.py"]
    done = subprocess.run(command, env=settings, capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


def listing(folder):
    return {path: path.lstat().st_mtime_ns for path in folder.rglob("*")}


def test_a_readers_own_environment_is_left_alone_even_when_it_runs_the_script(course):
    own = course / ".venv"
    venv.create(own, symlinks=True)
    (own / "thesis.tex").write_text("Chapter 1")
    before = listing(own)
    assert "opened in .venv-course\n" in start(course, own / "bin/python")
    assert start(course) == "opened in .venv-course\n"
    assert listing(own) == before


def test_with_no_free_name_it_stops_and_says_so(course):
    (course / ".venv").symlink_to("a disk that is not mounted")
    (course / ".venv-course").write_text("notes")
    before = listing(course)
    assert "Rename one" in start(course)
    assert listing(course) == before


def test_it_installs_again_when_its_python_has_moved_or_been_upgraded(course):
    assert "opened in .venv\n" in start(course)
    (course / ".venv/bin/python").unlink()
    (course / ".venv/bin/python").symlink_to(course / "where Python was")
    said = start(course)
    assert "no longer works" in said and "opened in .venv\n" in said

    packages = course / ".venv/lib/python{}.{}".format(*sys.version_info)
    packages.rename(packages.with_name("python3.0"))  # a newer Python looks in another folder
    said = start(course)
    assert "no longer works" in said and "opened in .venv\n" in said


def test_a_failed_install_starts_again_even_from_its_own_interpreter(course):
    next(course.glob("*.whl")).write_text("cut short")
    assert "could not be installed" in start(course)
    pack(course)
    assert "opened in .venv\n" in start(course, course / ".venv/bin/python")
