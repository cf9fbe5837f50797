"""Write the paper's figures into figures/: a PDF, a PNG, and the numbers behind each panel."""

import hashlib
import io
import os
import string
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from . import tables
from .stills import look_alike

FOLDER = Path(__file__).parents[2] / "figures"
DPI = 200
PAIRED = "SHA-256 of the PDF"  # kept in the PNG, for we can compare pixels but cannot read a PDF


def save(figure: Figure, name: str) -> None:
    """Write figures/<name>.pdf, .png and .csv, except those that are up to date."""
    save_quietly(figure, name)
    print(
        f"This cell writes figures/{name}.pdf, .png and a .csv for each panel.",
        "To experiment, copy it without `save`.",
        sep="\n",
    )


def save_quietly(figure: Figure, name: str) -> None:
    """`save`, for a notebook that has said once what it writes."""
    if os.environ.get("WKB_KEEP_FIGURES"):  # set by `make test`, which changes no file
        return
    FOLDER.mkdir(exist_ok=True)
    drawn = panel_tables(figure, name)
    stale = stale_tables(figure, name)
    for path in stale:
        if path in drawn:
            tables.write(drawn[path], path)
        else:
            path.unlink()
    pdf, png = render(figure)
    if stale or not is_paired(name) or not is_pictured(png, name):
        (FOLDER / f"{name}.pdf").write_bytes(pdf)
        (FOLDER / f"{name}.png").write_bytes(png)


def panel_tables(figure: Figure, name: str) -> dict[Path, tables.Table]:
    """Each panel's file and its numbers. The files are lettered as the panels are."""
    panels = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
    endings = [f"_{letter}" for letter in string.ascii_lowercase] if len(panels) > 1 else [""]
    return {
        FOLDER / f"{name}{ending}.csv": tables.drawn_on(axes)
        for ending, axes in zip(endings, panels, strict=False)
    }


def stale_tables(figure: Figure, name: str) -> list[Path]:
    """The CSV files that are missing, hold other numbers, or belong to a panel that is gone."""
    drawn = panel_tables(figure, name)
    paths = {*drawn, *FOLDER.glob(f"{name}.csv"), *FOLDER.glob(f"{name}_[a-z].csv")}
    current = {path for path, table in drawn.items() if tables.is_stored(table, path)}
    return sorted(paths - current)


def render(figure: Figure) -> tuple[bytes, bytes]:
    """The PDF and the PNG, with no date inside, so that reruns give equal bytes."""
    pdf, png = io.BytesIO(), io.BytesIO()
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    figure.savefig(png, format="png", dpi=DPI, metadata={PAIRED: _digest(pdf.getvalue())})
    return pdf.getvalue(), png.getvalue()


def is_paired(name: str) -> bool:
    """Whether the stored PDF is the one that was written with the stored PNG."""
    try:
        with Image.open(FOLDER / f"{name}.png") as picture:
            return picture.info.get(PAIRED) == _digest((FOLDER / f"{name}.pdf").read_bytes())
    except OSError:  # missing, or not a picture
        return False


def is_pictured(png: bytes, name: str) -> bool:
    """Whether the stored PNG looks like this one."""
    stored = FOLDER / f"{name}.png"
    return stored.exists() and look_alike(png, stored.read_bytes())


def _digest(pdf: bytes) -> str:
    return hashlib.sha256(pdf).hexdigest()
