"""Open the course in JupyterLab. The first run installs what it needs, into .venv in this folder.

Any arguments go to JupyterLab, as in `python3 start.py --no-browser`.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
PLACES = [HERE / ".venv", HERE / ".venv-course"]  # the second, if the first is the reader's own
WHEELS = "wkb-*.whl"
BEGUN = "made-by-start"  # written first, so that we know what we may delete
INSTALLED = "installed"  # holds the `edition`; written last, so an interrupted install restarts
WINDOWS = os.name == "nt"
STOPPED = "\nStopped. To go on, run the same command again."
# `python -m jupyterlab`, with no traceback after a Ctrl+C in the seconds that it takes to start.
LAB = f"""
import runpy, sys
try:
    runpy.run_module("jupyterlab", run_name="__main__", alter_sys=True)
except KeyboardInterrupt:
    sys.exit({STOPPED!r})
"""


def python_in(place: Path) -> str:
    return str(place / ("Scripts/python.exe" if WINDOWS else "bin/python"))


def succeeds(*command: str, quiet: bool = False) -> bool:
    """Run a command. Its output is shown only if it fails, so Ctrl+C leaves no traceback."""
    try:
        done = subprocess.run(command, cwd=HERE, capture_output=True, check=False)
    except OSError:  # no such program
        return False
    if done.returncode and not quiet:
        print((done.stdout + done.stderr).decode(errors="replace"), file=sys.stderr)
    return done.returncode == 0


def is_ours(place: Path) -> bool:
    return not place.is_symlink() and any((place / mark).is_file() for mark in (BEGUN, INSTALLED))


def choose_place() -> Path:
    """The environment that an earlier run made, or else a name that is free."""
    ours = [place for place in PLACES if is_ours(place)]
    free = [place for place in PLACES if not os.path.lexists(place)]
    if not ours + free:
        names = " and ".join(place.name for place in PLACES)
        sys.exit(f"This script did not make {names} in {HERE}. Rename one, and run this again.")
    return (ours + free)[0]


def newest_wheel() -> Path:
    """An archive that is unpacked over an older one leaves the older wheel in the folder."""
    wheels = list(HERE.glob(WHEELS))
    if not wheels:
        sys.exit(f"There is no wkb wheel in {HERE}. Unpack the whole archive, and run this there.")
    return max(wheels, key=lambda wheel: [int(part) for part in re.findall(r"\d+", wheel.name)])


def edition(wheel: Path) -> str:
    """A digest of what is to be installed. Two archives may differ and share a version number."""
    files = [wheel, *HERE.glob("constraints.txt")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def works(place: Path) -> bool:
    """An environment breaks when the Python that it was made from is moved or upgraded."""
    probe = "import importlib.util as u; assert u.find_spec('wkb') and u.find_spec('jupyterlab')"
    return (place / INSTALLED).exists() and succeeds(python_in(place), "-c", probe, quiet=True)


def create_environment(place: Path) -> None:
    if os.pathsep in str(place):
        # venv refuses a folder that cannot go on PATH. We never put it there, so a copy will do.
        with tempfile.TemporaryDirectory() as elsewhere:
            venv.create(elsewhere, with_pip=True, symlinks=not WINDOWS)
            shutil.copytree(elsewhere, place, symlinks=True, dirs_exist_ok=True)
    else:  # not through sys.executable, which may have been in the folder that was just emptied
        venv.create(place, with_pip=True, symlinks=not WINDOWS)


def make_afresh(place: Path) -> None:
    try:
        place.mkdir(exist_ok=True)
        (place / BEGUN).touch()
        (place / INSTALLED).unlink(missing_ok=True)
        for old in set(place.iterdir()) - {place / BEGUN}:  # the mark must outlast a Ctrl+C
            if old.is_dir() and not old.is_symlink():
                shutil.rmtree(old)
            else:
                old.unlink()
        create_environment(place)
    except OSError as error:
        sys.exit(f"Could not make {place}: {error}. Unpack the course in a folder of your own.")
    except subprocess.CalledProcessError:
        sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv.")


def install(place: Path, wheel: Path) -> None:
    pip = [python_in(place), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    course = f"./{wheel.name}[notebooks]"
    # Without force, pip would keep an older wkb that has the same version number.
    if not succeeds(*pip, "--force-reinstall", "--no-deps", f"./{wheel.name}"):
        sys.exit(f"{wheel.name} could not be installed. Download and unpack the archive again.")
    if not succeeds(*pip, "--only-binary", ":all:", "--constraint", "constraints.txt", course):
        print("The tested versions did not install here. Trying the newest ones.", flush=True)
        if not succeeds(*pip, "--prefer-binary", course):
            sys.exit("The packages could not be installed. Check the network, and run this again.")
    (place / INSTALLED).write_text(edition(wheel))


def prepare(place: Path) -> None:
    """Install the course, unless this edition of it is installed and still works."""
    if not works(place):
        wheel = newest_wheel()
        if (place / INSTALLED).exists():
            print("The course's environment no longer works. Perhaps Python was moved or upgraded.")
        print(f"Installing the course's packages into {place}.")
        print("This takes a minute or two.", flush=True)
        make_afresh(place)
        install(place, wheel)
    elif any(HERE.glob(WHEELS)):  # a reader may delete the wheel once it is installed
        wheel = newest_wheel()
        if (place / INSTALLED).read_text() != edition(wheel):
            print(f"The course has changed. Installing {wheel.name}.", flush=True)
            install(place, wheel)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    place = choose_place()
    prepare(place)
    os.chdir(HERE)
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this kernel, and not one of the user's own
    first = "--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb"
    command = [python_in(place), "-c", LAB, first, *sys.argv[1:]]
    if WINDOWS:  # it cannot hand a process over
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(STOPPED)
