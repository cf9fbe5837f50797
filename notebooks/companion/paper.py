"""The paper's values and its authors' curves, to set beside ours."""

import csv
import html
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np
from IPython.display import display

CURVES = Path(__file__).parents[1] / "authors" / "curves.csv"


def beside(*rows: tuple[str, str, str]) -> None:
    """Show a table. Each row names a quantity, and gives the paper's value and then ours."""

    def line(tag: str, texts: tuple[str, ...]) -> str:
        cells = (f'<{tag} style="text-align: left">{html.escape(text)}</{tag}>' for text in texts)
        return f"<tr>{''.join(cells)}</tr>"

    head = line("th", ("quantity", "paper", "ours"))
    body = "".join(line("td", row) for row in rows)
    table = f'<table class="beside"><thead>{head}</thead><tbody>{body}</tbody></table>'
    plain = "\n".join(
        f"{what}: the paper has {paper}; we find {ours}" for what, paper, ours in rows
    )
    display({"text/html": table, "text/plain": plain}, raw=True)


def authors_curves(name: str) -> dict[int, np.ndarray]:
    """For each 1/ε, the authors' points on a curve: a row of x, and a row of values."""
    points = defaultdict(list)
    with CURVES.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if row["curve"] == name:
                points[int(row["one_over_eps"])].append((float(row["x"]), float(row["value"])))
    if not points:
        raise KeyError(f"{CURVES.name} has no curve called {name!r}.")
    return {n: np.transpose(pairs) for n, pairs in points.items()}


def gap_to_authors(name: str, ours: Callable[[float, np.ndarray], np.ndarray]) -> float:
    """The largest difference of `ours(eps, x)` from their points, relative to a curve's height."""
    curves = authors_curves(name).items()
    gaps = [abs(ours(1 / n, x) - theirs).max() / abs(theirs).max() for n, (x, theirs) in curves]
    return float(np.max(gaps))
