"""The download's start.py, with real environments and no network."""

import os
import shutil
import signal
import subprocess
import sys
import time
import venv
import zipfile
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[1] / "docs/course/start.py"
SETTINGS = os.environ | {"PIP_NO_INDEX": "1", "PYTHONPATH": ""}
LAB = "import os, sys, wkb; print('opened in', os.path.basename(sys.prefix))"


def pack(course, version="1", wkb="", lab=LAB):
    """A wheel that needs nothing else. Its JupyterLab only says in which environment it ran."""
    info = f"wkb-{version}.dist-info"
    files = {
        "wkb.py": wkb,
        "jupyterlab.py": lab,
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: wkb\nVersion: {version}\n",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{info}/RECORD": "",
    }
    with zipfile.ZipFile(course / f"wkb-{version}-py3-none-any.whl", "w") as wheel:
        for name, text in files.items():
            wheel.writestr(name, text)


def unpack(folder):
    folder.mkdir(parents=True)
    shutil.copy(SCRIPT, folder)
    (folder / "constraints.txt").touch()
    pack(folder)
    return folder


@pytest.fixture
def course(tmp_path):
    return unpack(tmp_path / "wkb-course")


def start(course, python=sys.executable):
    command = [python, course / "start.py"]
    done = subprocess.run(command, env=SETTINGS, capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


def interrupted(course, sign):
    """Press Ctrl+C once the file `sign` exists. A terminal sends it to the whole process group."""
    with subprocess.Popen(
        [sys.executable, course / "start.py"],
        env=SETTINGS,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as script:
        while not any(course.glob(sign)) and script.poll() is None:
            time.sleep(0.01)
        os.killpg(script.pid, signal.SIGINT)
        return script.communicate()[0]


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


def test_it_opens_below_a_folder_with_a_colon_in_its_name(tmp_path):
    course = unpack(tmp_path / "Année 2026:27" / "wkb-course (1)")  # macOS shows this as 2026/27
    assert "opened in .venv\n" in start(course)
    assert start(course) == "opened in .venv\n"


def test_ctrl_c_stops_it_quietly_at_each_stage_and_the_same_command_goes_on(course):
    pack(course, lab="import time; open('lab-began', 'w'); time.sleep(60)")
    for sign in (".venv/pyvenv.cfg", ".venv/lib/*/site-packages/wkb.py", "lab-began"):
        said = interrupted(course, sign)
        assert "run the same command again" in said and "Traceback" not in said
    pack(course)
    assert "opened in .venv\n" in start(course)


def test_a_newer_archive_over_an_older_one_is_installed_once(course):
    start(course)
    added = course / ".venv/a package that the reader added"
    added.touch()
    for version, edition in (("1.9", "second"), ("1.10", "third"), ("1.10", "third, corrected")):
        pack(course, version, wkb=f"print({edition!r})")
        assert f"{edition}\nopened in .venv\n" in start(course)
    assert start(course) == "third, corrected\nopened in .venv\n"
    assert added.exists()
    for wheel in course.glob("*.whl"):
        wheel.unlink()
    assert start(course) == "third, corrected\nopened in .venv\n"
