"""Open the course in JupyterLab. The first run installs what it needs, into .venv in this folder.

Any arguments go to JupyterLab, as in `python3 start.py --no-browser`.
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
PLACES = [HERE / ".venv", HERE / ".venv-course"]  # the second, if the first is the reader's own
BEGUN = "made-by-start"  # written first, so that we know what we may delete
INSTALLED = "installed"  # written last, so that an interrupted install starts again
WINDOWS = os.name == "nt"


def python_in(place: Path) -> str:
    return str(place / ("Scripts/python.exe" if WINDOWS else "bin/python"))


def succeeds(*command: str, quiet: bool = False) -> bool:
    try:
        return subprocess.run(command, cwd=HERE, capture_output=quiet, check=False).returncode == 0
    except OSError:  # no such program
        return False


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


def is_ready(place: Path) -> bool:
    """An environment breaks when the Python that it was made from is moved or upgraded."""
    probe = "import importlib.util as u; assert u.find_spec('wkb') and u.find_spec('jupyterlab')"
    return (place / INSTALLED).exists() and succeeds(python_in(place), "-c", probe, quiet=True)


def make_afresh(place: Path) -> None:
    try:
        if is_ours(place):
            shutil.rmtree(place)
        place.mkdir()
        (place / BEGUN).touch()
        # Not through sys.executable, which may have been in the folder that is now gone.
        venv.create(place, with_pip=True, symlinks=not WINDOWS)
    except OSError as error:
        sys.exit(f"Could not make {place}: {error}. Unpack the course in a folder of your own.")
    except subprocess.CalledProcessError:
        sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv.")


def install(place: Path) -> None:
    wheels = sorted(HERE.glob("wkb-*.whl"))
    if not wheels:
        sys.exit(f"There is no wkb wheel in {HERE}. Unpack the whole archive, and run this there.")
    if (place / INSTALLED).exists():
        print("The course's environment no longer works. Perhaps Python was moved or upgraded.")
    print(f"Installing the course's packages into {place}. This takes a minute or two.", flush=True)
    make_afresh(place)
    pip = [python_in(place), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    course = f"./{wheels[-1].name}[notebooks]"
    if not succeeds(*pip, "--only-binary", ":all:", "--constraint", "constraints.txt", course):
        print("The tested versions did not install here. Trying the newest ones.", flush=True)
        if not succeeds(*pip, "--prefer-binary", course):
            sys.exit("The packages could not be installed. Check the network, and run this again.")
    (place / INSTALLED).touch()


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    place = choose_place()
    if not is_ready(place):
        install(place)
    os.chdir(HERE)
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this kernel, and not one of the user's own
    first = "--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb"
    command = [python_in(place), "-m", "jupyterlab", first, *sys.argv[1:]]
    if WINDOWS:  # it cannot hand a process over
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
