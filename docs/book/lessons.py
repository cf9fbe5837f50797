"""What the book reads from the stored lessons."""

from pathlib import Path
from typing import Any

import nbformat

from . import ROOT

LESSONS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
PAPER = ROOT / "notebooks/the_paper.ipynb"


def cells(lesson: Path) -> list[Any]:
    return nbformat.read(lesson, 4).cells


def is_widget(cell: Any) -> bool:
    return cell.cell_type == "code" and cell.source.startswith(("wkb.explore(", "slider("))


def pictures(cell: Any) -> list[Any]:
    return [output for output in cell.get("outputs", []) if "image/png" in output.get("data", {})]


def sentences(cell: Any, notebook: str) -> list[str]:
    """What each of a cell's pictures shows, for a reader who cannot see it."""
    alt = cell.metadata.get("alt", [])
    said = [text for text in ([alt] if isinstance(alt, str) else alt) if text.strip()]
    if len(said) != len(pictures(cell)):
        raise ValueError(
            f"In {notebook}, this cell has {len(pictures(cell))} picture(s) and {len(said)} "
            f'sentence(s). Start it with # %% alt="What it shows.", or with a list for several '
            f"pictures, and run `make`.\n\n{cell.source}"
        )
    return said


def tagged(lesson: Path, tag: str) -> str:
    """The text of the cells that have this tag."""
    texts = [cell.source for cell in cells(lesson) if tag in cell.metadata.get("tags", [])]
    if not texts:
        raise LookupError(f'The book needs a cell of {lesson.name} that has tags=["{tag}"].')
    return "\n\n".join(texts)
