"""The numbers behind a panel of a figure, as a CSV file: x, and then a column for each curve."""

import csv
import re
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes

DIGITS = 6  # of the largest number in a column; the others get as many decimal places
TOLERANCE = 1e-4  # of that number: over the noise between processors, and far under a pixel
# How a label's symbols are spelt in a heading. Whatever else is not a letter or digit becomes "_".
SPELLINGS = {
    r"\tilde{Q}": "Qtilde",
    r"\varepsilon": "eps",
    "ε": "eps",
    "(x)": "",
    "^": "",
    "-": " minus ",
    "/": " over ",
}


class Table(NamedTuple):
    headings: list[str]
    rows: np.ndarray


_surfaces: WeakKeyDictionary[Axes, Table] = WeakKeyDictionary()


def note_surface(axes: Axes, x: Any, G: Any) -> None:
    """Keep G on the grid x by x, for Matplotlib keeps only its contours. Each ξ is a column."""
    headings = ["x_down_xi_across", *(f"{xi:g}" for xi in _rounded(x))]
    heights = _rounded(np.transpose(G))  # as a whole, for a column along the edge is all noise
    _surfaces[axes] = Table(headings, np.column_stack([x, heights]))


def drawn_on(axes: Axes) -> Table:
    """The numbers that a panel shows, headed by its labels."""
    if axes in _surfaces:
        return _surfaces[axes]
    grids = [line.get_xdata(orig=False) for line in axes.lines]
    if axes.collections or not grids or any(not np.array_equal(x, grids[0]) for x in grids):
        raise ValueError("`save` needs each panel to hold curves over one x, or `contours`.")
    headings = [axes.get_xlabel()]
    for line in axes.lines:
        label = str(line.get_label())
        named = not label.startswith("_")
        headings.append(f"{axes.get_ylabel()} for {label}" if named else axes.get_ylabel())
    heights = [line.get_ydata(orig=False) for line in axes.lines]
    return Table([plain_name(text) for text in headings], np.transpose([grids[0], *heights]))


def plain_name(label: str) -> str:
    """A label as one ASCII word, which gnuplot and spreadsheets can read: y_0_minus_y_1."""
    for symbol, word in SPELLINGS.items():
        label = label.replace(symbol, word)
    return "_".join(re.findall(r"[A-Za-z0-9]+", label))


def write(table: Table, path: Path) -> None:
    rows = np.apply_along_axis(_rounded, 0, table.rows)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(table.headings)
        np.savetxt(file, rows, fmt=f"%.{DIGITS}g", delimiter=",")


def is_stored(table: Table, path: Path) -> bool:
    """Whether the file holds this table, but for rounding."""
    try:
        with path.open(encoding="utf-8", newline="") as file:
            headings = next(csv.reader(file), None)
            rows = np.array(list(csv.reader(file)), dtype=float)
    except (FileNotFoundError, ValueError):
        return False
    if headings != table.headings or rows.shape != table.rows.shape:
        return False
    return bool(np.all(np.abs(rows - table.rows) <= TOLERANCE * np.abs(table.rows).max(axis=0)))


def _rounded(numbers: np.ndarray) -> np.ndarray:
    largest = np.abs(numbers).max() or 1
    places = DIGITS - 1 - int(np.floor(np.log10(largest)))
    return np.round(numbers, places) + 0.0  # adding 0 turns −0 into 0
