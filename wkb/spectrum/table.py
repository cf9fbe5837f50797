"""Printing a result as a table, with one row for each energy."""

from abc import ABC, abstractmethod

import numpy as np

from ..arrays import Array

_SHOWN = 5  # rows at each end of a long table


class Table(ABC):
    """It is text in a terminal, and HTML in a notebook."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def _title(self) -> str: ...

    @abstractmethod
    def _columns(self, at: Array) -> dict[str, list[str]]:
        """The text of these rows, under each heading."""

    def _notes(self) -> list[str]:
        return []

    def __repr__(self) -> str:
        table = self._table()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ("  ".join(map(str.rjust, row, widths)) for row in table)
        return "\n".join([f"<{self._title()}>", *lines, *self._notes()])

    def _repr_html_(self) -> str:
        head, *rows = self._table()
        lines = ["<th>" + "</th><th>".join(head) + "</th>"]
        lines += ["<td>" + "</td><td>".join(row) + "</td>" for row in rows]
        notes = "".join(f"<p>{note}</p>" for note in self._notes())
        return "<table><tr>" + "</tr><tr>".join(lines) + "</tr></table>" + notes

    def _table(self) -> list[list[str]]:
        """The head, and then rows of text."""
        is_long = len(self) > 2 * _SHOWN
        at = np.arange(_SHOWN)
        columns = self._columns(np.append(at, at - _SHOWN) if is_long else np.arange(len(self)))
        rows = [list(row) for row in zip(*columns.values(), strict=True)]
        if is_long:
            rows.insert(_SHOWN, ["…"] * len(columns))
        return [list(columns), *rows]
