"""Execute the notebooks (all, or those that are named) and write the report."""

import base64
import sys
import time
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbclient import NotebookClient
from nbformat.reader import NotJSONError
from traitlets.config import Config

from .kernels import private_address
from .report import NOTEBOOKS, REPORT, report
from .stills import compact, look_alike

SOURCES = NOTEBOOKS / "src"
PAPER = SOURCES / "the_paper.py"
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
# The metadata that a cell keeps, in the order of an .ipynb file. "alt" says what its picture shows,
# and "controls" which of a widget's controls the book offers.
KEPT = ("alt", "controls", "tags")


def as_source(notebook: Any) -> str:
    """JupyterLab refuses to open a notebook that is newer than its source unless they match."""
    bare = nbformat.v4.new_notebook(cells=notebook.cells)
    bare.metadata = {"jupytext": {"notebook_metadata_filter": "-all"}}
    return jupytext.writes(bare, "py:percent")


def sources() -> list[Path]:
    """The lessons and the paper, then the answers and the audit, which have a folder each."""
    return [*sorted(SOURCES.glob("[0-9]*.py")), PAPER, *sorted(SOURCES.glob("[a-z]*/[0-9]*.py"))]


def notebook_of(source: Path) -> Path:
    return NOTEBOOKS / source.relative_to(SOURCES).with_suffix(".ipynb")


def names(source: Path) -> set[str]:
    """What selects a notebook: 03 is a lesson with its answers; audit is a folder; audit/3."""
    if source == PAPER:
        return {"paper", source.stem}
    folder, number = source.parent.name, source.name.partition("_")[0]
    return {number} if source.parent == SOURCES else {number, folder, f"{folder}/{number}"}


def pictured(notebook: Any) -> list[Any]:
    """The outputs that hold a picture."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output for output in outputs if "image/png" in output.get("data", {})]


def stored_pictures(path: Path) -> list[bytes]:
    try:
        notebook = nbformat.read(path, 4)
    except (FileNotFoundError, NotJSONError):  # new, or spoilt by a merge
        return []
    return [base64.b64decode(output.data["image/png"]) for output in pictured(notebook)]


def settle_pictures(notebook: Any, before: list[bytes]) -> None:
    """Make each picture small, and keep the old one if rounding alone has moved a few pixels."""
    for output in pictured(notebook):
        drawn = compact(base64.b64decode(output.data["image/png"]))
        kept = next((picture for picture in before if look_alike(drawn, picture)), drawn)
        output.data["image/png"] = base64.b64encode(kept).decode()


def execute(source: Path) -> str:
    started, stored = time.perf_counter(), notebook_of(source)
    # As in `jupytext --sync`, the newer of the pair wins.
    edited = stored.exists() and stored.stat().st_mtime > source.stat().st_mtime
    notebook = jupytext.read(stored if edited else source)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = {key: cell.metadata[key] for key in KEPT if key in cell.metadata}
    source.write_text(as_source(notebook), encoding="utf-8")
    resources = {"metadata": {"path": str(stored.parent)}}
    NotebookClient(
        notebook,
        kernel_name="python3",
        config=Config(KernelManager=private_address()),
        resources=resources,
        record_timing=False,
        coalesce_streams=True,
        store_widget_state=False,
        extra_arguments=["--log-level=ERROR", "--InlineBackend.figure_formats=retina"],
    ).execute()
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            # A stored widget is dead; without it, readers see the still picture beside it.
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    settle_pictures(notebook, stored_pictures(stored))
    nbformat.write(notebook, stored)
    source.touch()  # an edit made to it during the run must win next time
    return f"{stored.relative_to(NOTEBOOKS)} ({time.perf_counter() - started:.0f} s)"


def executed(chosen: list[Path]) -> Iterator[tuple[Path, Future[str]]]:
    """Run notebooks two at a time, and give each as it ends.

    The lessons all end before the rest start, because the paper's notebook writes the same figures.
    """
    lessons = [path for path in chosen if path.parent == SOURCES and path != PAPER]
    with ProcessPoolExecutor(2) as pool:
        for batch in (lessons, [path for path in chosen if path not in lessons]):
            jobs = {pool.submit(execute, path): path for path in batch}
            yield from ((jobs[job], job) for job in as_completed(jobs))


def main(only: list[str]) -> None:
    chosen = [path for path in sources() if not only or names(path) & set(only)]
    for name in sorted(set(only).difference(*map(names, chosen))):
        print(f"No notebook is called {name}: try 03, paper, answers, audit or audit/3.")
    print(f"Executing {len(chosen)} notebooks", flush=True)
    failed = False
    for count, (path, job) in enumerate(executed(chosen), 1):
        error = job.exception()
        failed |= error is not None
        outcome = f"{path.relative_to(SOURCES)} FAILED\n{error}" if error else job.result()
        print(f"[{count}/{len(chosen)}] {outcome}", flush=True)
    if failed:
        sys.exit("A notebook failed, so the report was left as it was.")
    REPORT.write_text(report(), encoding="utf-8")
    print("Wrote figures/ and docs/reproduction.md")


if __name__ == "__main__":
    main(sys.argv[1:])
