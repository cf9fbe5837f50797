"""One solve, beside the same solve by the last release."""

import importlib.util
import io
import subprocess
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path
from types import ModuleType

from .page import Section, race_table
from .peers import by_wkb, race
from .problems import nine_problems

COMMIT = "f359467"
TITLE = "Against the last release"


def _imported(package: Path) -> ModuleType:
    """Under another name, so that both versions run in one process."""
    spec = importlib.util.spec_from_file_location("released_wkb", package / "__init__.py")
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def release() -> Section:
    command = ["git", "archive", "--format=zip", COMMIT, "wkb"]
    try:
        git = subprocess.run(
            command, cwd=Path(__file__).parents[1], capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        return Section(TITLE, f"Left out: this copy has no git history that holds {COMMIT}.")
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(git.stdout)).extractall(folder)
        released = partial(by_wkb, package=_imported(Path(folder) / "wkb"))
        races = [race(p, "the last release", released) for p in nine_problems()]
    lost = sum(race.peer_seconds < race.our_seconds for race in races)
    text = f"The nine problems again, against commit {COMMIT}. It took less time on {lost} of them."
    return Section(TITLE, f"{text}\n\n{race_table(races)}")
