"""Pack the course into one archive that runs with nothing else from this repository."""

import tempfile
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

import wkb

from . import ROOT, SITE

NAME = "wkb-course"
CONTENTS = [
    "notebooks/[0-9]*.ipynb",
    "notebooks/the_paper.ipynb",
    "notebooks/[a-z]*/[0-9]*.ipynb",
    "notebooks/*/companion.py",
    "notebooks/companion/*.py",
    "notebooks/authors/*",
    "figures/fig*",  # the notebooks link to these, and to the pages below
    "docs/*.md",
    "CONTRIBUTING.md",
    "docs/*.png",
    "constraints.txt",
    "CITATION.cff",
    "LICENSE",
]
REPOSITORY_ONLY = {"build.py", "kernels.py", "report.py"}  # `make` runs these on notebooks/src/


def instructions() -> str:
    """How to open the course, for the archive and for the page that offers it."""
    text = (ROOT / "docs/course/instructions.md").read_text("utf-8")
    return text.replace("{wheel}", f"wkb-{wkb.__version__}-py3-none-any.whl")


def wheel(folder: Path) -> Path:
    return Path(next(WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])))


def pack(target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as scratch,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
    ):
        archive.writestr(f"{NAME}/README.md", f"# The WKB course\n\n{instructions()}")
        archive.write(ROOT / "docs/course/start.py", f"{NAME}/start.py")
        package = wheel(Path(scratch))
        archive.write(package, f"{NAME}/{package.name}")
        for path in sorted(path for pattern in CONTENTS for path in ROOT.glob(pattern)):
            if path.name not in REPOSITORY_ONLY:
                archive.write(path, NAME / path.relative_to(ROOT))


if __name__ == "__main__":
    pack(SITE / f"{NAME}.zip")
