"""What a cell prints, as HTML in which no number is cut off or broken, even on a phone."""

import re
from html import escape
from itertools import groupby, pairwise

PHONE = 46  # characters that fit on a line, in style.css's font for a screen of 375 px
GAP = "  "  # what parts two columns of a table
# A number such as 1.1e-02. The other choices pass over tags and TeX, which must stay as they are.
NUMBER = re.compile(r"<[^>]*>|\\\(.*?\\\)|\\\[.*?\\\]|(\b\d[\d.]*e[-+]\d+)", re.DOTALL)


def columns(rows: list[str]) -> list[list[str]]:
    """Cut the rows wherever all of them have a gap. Each column is padded to one width."""
    width = max(map(len, rows))
    padded = [row.ljust(width) for row in rows]
    ink = "".join("x" if "".join(letters).strip() else " " for letters in zip(*padded, strict=True))
    cuts = [0, *(gap.start() for gap in re.finditer(f"(?<=x){GAP}", ink)), width]
    return [[row[start:end] for row in padded] for start, end in pairwise(cuts)]


def folded(rows: list[str]) -> list[str]:
    """Fit a table to a phone. Columns that do not fit go below, beside the first column again."""
    labels, *rest = columns(rows)
    if len(rows) == 1 or any(len(labels[0] + column[0]) > PHONE for column in rest):
        return rows  # these wrap, like sentences
    blocks = [labels]
    for column in rest:
        if len(blocks[-1][0] + column[0]) > PHONE:
            blocks.append(labels)
        blocks[-1] = [row + entry for row, entry in zip(blocks[-1], column, strict=True)]
    return [row.rstrip() for block in blocks for row in ("", *block)][1:]


def for_a_phone(text: str) -> str:
    runs = groupby(text.splitlines(), key=lambda line: GAP in line.strip())
    return "\n".join(line for table, run in runs for line in (folded([*run]) if table else run))


def html(text: str) -> str:
    """The text, and its folded form if that differs. style.css shows the one that fits."""
    wide, narrow = escape(text.rstrip()), escape(for_a_phone(text.rstrip()))
    both = f'<pre class="wide">{wide}</pre><pre class="narrow">{narrow}</pre>'
    shown = f"<pre>{wide}</pre>" if narrow == wide else both
    return f'<div class="output stream notranslate"><div class="highlight">{shown}</div></div>'


def with_whole_numbers(page: str) -> str:
    """A browser would end a line after the minus sign of 1.1e-02."""
    return NUMBER.sub(lambda m: f'<span class="unbroken">{m[1]}</span>' if m[1] else m[0], page)
