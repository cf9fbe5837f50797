"""Collect the claims stored in the audit into docs/reproduction.md, in the paper's order."""

import re
from collections import Counter
from pathlib import Path

import nbformat

NOTEBOOKS = Path(__file__).parents[1]
REPORT = NOTEBOOKS.parent / "docs" / "reproduction.md"

Row = dict[str, str]

_COLUMNS = ("claim", "verdict", "paper", "ours")  # a narrow screen shows the first two
# The parts of the paper, each with how the `where` of its claims starts. The longest match wins.
PARTS = {
    "Example 1 and Figure 1": ["Ex. 1"],
    "Theorem 1": ["Theorem 1"],
    "Example 2 and Figure 2": ["Ex. 2", "§2.2"],
    "Example 3 and Figure 3": ["Ex. 3", "Fig. 3"],
    "Theorem 2": ["Theorem 2", "§2.3"],
    "Algorithm 1": ["Algorithm 1"],
    "Example 4": ["Ex. 4"],
    "Standard WKB": ["§2.4"],
    "The hybrid method for cosh x": ["§3"],
    "Example 5 and Figure 4": ["Ex. 5", "§3, Ex. 5"],
    "Example 6 and Figure 5": ["Ex. 6"],
    "The kink of Figure 6": ["Fig. 6"],
    "The single iteration of Figure 7": ["Fig. 7"],
    "Eight iterations and more": ["§3, listing", "§3, after the listing"],
    "The quartic of Figure 8": ["Fig. 8", "§3, before Fig. 8"],
    "The cusp": ["§3, after Fig. 8"],
    "The comparison with chebop": ["§3, last paragraph"],
    "The concluding remarks": ["§4"],
}
# How each kind of verdict is counted, for one and for several. The gravest comes first.
_TALLIES = {
    "differs": ("**1 check differs**", "**{} checks differ**"),
    "misprint": ("1 misprint", "{} misprints"),
    "qualified": ("1 holds with a qualification", "{} hold with a qualification"),
    "holds": ("1 holds", "{} hold"),
    "agrees": ("1 curve agrees with the authors'", "{} curves agree with the authors'"),
}
_INTRODUCTION = """# Reproduction report

The checkable statements of R. M. Corless and N. Fillion, *Structured backward error for the WKB
method* (arXiv:2412.00861), beside what this project computes. To see the examples and figures run,
open [the paper's notebook](../notebooks/the_paper.ipynb).

Of {statements} checks, {holds} hold as printed and {qualified} more hold with a qualification.
In {misprint} we find a misprint: a slip in a sign, a factor or a symbol. In {differs}, a computed
value quoted in an example differs from ours. None touches the paper's thesis. Each misprint and
difference is confirmed by a route that does not use `wkb`, named under our result. Besides those
checks, {agrees} curves of ours agree with points that the authors computed.

## Scope

- We worked from the paper's LaTeX source. Which arXiv version that is was not recorded, so another
  version may have other numbers, or may have mended a misprint.
- We have not seen the published pictures, because that source came without them.
- We ran neither Maple nor MATLAB, and so none of the paper's listings.
- **Compared with the authors' numbers:** Figure 3(a), (b) and (c). The numbers come from
  [two worksheets](../notebooks/authors/README.md) that go with the authors' book, and not from the
  paper's picture files. The worksheets also confirm Example 3's Q₄, and a Green's function for a
  problem that is not in the paper.
- **Drawn from captions and formulas alone:** Figures 1, 2, 3(d), 4, 5, 6, 7 and 8. Their ranges
  and styles may differ from the published ones. So may Figure 3's range, which its caption does
  not give: we draw [−1, 1], but the worksheet has the curves of panel (a) on [−5, 5].

## The verdicts at a glance

{contents}
"Proved" and "disproved" mark the paper's bounds that are settled in ball arithmetic or exact
algebra. Our own numbers are floating-point values, and our maxima are sampled on a grid, unless a
range is called proved. Formulas are compared by reducing a difference to zero. W is the double well
(38 − 96x² + 240x⁴ − 128x⁶)/27, and the interval is [−1, 1] unless stated.

Each claim links to the section of the audit that makes the check. `make` writes this page
from the audit's outputs, and `make test` recomputes every row.
"""


def anchor(heading: str) -> str:
    """Jupyter's name for a heading. GitHub's pages and the book use the same in lower case."""
    return heading.replace(" ", "-")


def claims() -> list[Row]:
    """The audit's rows, each with a `link` to the heading that it stands under."""
    rows = []
    for path in sorted(NOTEBOOKS.glob("audit/[0-9]*.ipynb")):
        headings = []
        for cell in nbformat.read(path, 4).cells:
            if cell.cell_type == "markdown":
                headings += re.findall(r"^#+ (.*)", cell.source, re.M)
            for output in cell.get("outputs", []):
                if row := output.get("metadata", {}).get("claim"):
                    link = f"../notebooks/audit/{path.name}#{anchor(headings[-1])}"
                    rows.append(row | {"link": link})
    return rows


def part_of(row: Row) -> str:
    parts = {start: part for part, starts in PARTS.items() for start in starts}
    matches = [start for start in parts if row["where"].startswith(start)]
    if not matches:
        raise ValueError(f"Add {row['where']!r} to PARTS in notebooks/companion/report.py.")
    return parts[max(matches, key=len)]


def tally(rows: list[Row]) -> str:
    counts = Counter(row["kind"] for row in rows)
    return ", ".join(
        one if counts[kind] == 1 else several.format(counts[kind])
        for kind, (one, several) in _TALLIES.items()
        if counts[kind]
    )


def cells(row: Row) -> list[str]:
    """A claim in the table's columns. The reasons for a verdict follow our own result."""
    verdict, _, reasons = row["verdict"].partition(". ")
    ours = f"{row['ours']}<br>{reasons}" if reasons else row["ours"]
    texts = f"[{row['where']}]({row['link']}): {row['what']}", verdict, row["paper"], ours
    return [text.replace("|", r"\|") for text in texts]


def table(rows: list[Row]) -> str:
    gravest_first = sorted(rows, key=lambda row: list(_TALLIES).index(row["kind"]))
    lines = [list(_COLUMNS), [":--"] * len(_COLUMNS), *map(cells, gravest_first)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def report() -> str:
    rows = claims()
    parts = {part: [row for row in rows if part_of(row) == part] for part in PARTS}
    counts = {kind: sum(row["kind"] == kind for row in rows) for kind in _TALLIES}
    contents = "".join(
        f"- [{part}](#{anchor(part).lower()}): {tally(own)}\n" for part, own in parts.items()
    )
    statements = len(rows) - counts["agrees"]
    introduction = _INTRODUCTION.format(statements=statements, contents=contents, **counts)
    return "\n".join([introduction, *(f"## {part}\n\n{table(own)}" for part, own in parts.items())])
