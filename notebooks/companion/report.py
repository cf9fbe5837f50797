"""Collect the claims stored in the notebooks into docs/reproduction.md."""

from pathlib import Path

import nbformat

from .claims import COLUMNS, table

NOTEBOOKS = Path(__file__).parents[1]
REPORT = NOTEBOOKS.parent / "docs" / "reproduction.md"

_INTRODUCTION = """# Reproduction report

The checkable statements of R. M. Corless and N. Fillion, *Structured backward error for the WKB
method* (arXiv:2412.00861), beside what this project computes.

Of {total} checks, {held} hold as printed and {differ} differ. The differences come first. Most are
misprinted signs and constants, one of them in Theorem 2's formula, or values quoted in examples;
one is a point mass that a plot hides. None touches the paper's thesis. Each is confirmed
by a second route that does not use `wkb`, named in its verdict.

"Proved" and "disproved" mark bounds settled in ball arithmetic or exact algebra. Formulas are
compared by reducing a difference to zero. W is the double well (38 − 96x² + 240x⁴ − 128x⁶)/27,
and the interval is [−1, 1] unless stated.

`make` writes this page from the notebooks' outputs, and `make test` recomputes every row.

"""


def report() -> str:
    rows = [
        output.metadata.claim | {"notebook": f"[{path.stem[0]}](../notebooks/audit/{path.name})"}
        for path in sorted(NOTEBOOKS.glob("audit/[0-9]*.ipynb"))
        for cell in nbformat.read(path, 4).cells
        for output in cell.get("outputs", [])
        if "claim" in output.get("metadata", {})
    ]
    rows.sort(key=lambda row: row["holds"])
    held = sum(row["holds"] for row in rows)
    introduction = _INTRODUCTION.format(total=len(rows), held=held, differ=len(rows) - held)
    return introduction + table(rows, (*COLUMNS, "notebook")) + "\n"
