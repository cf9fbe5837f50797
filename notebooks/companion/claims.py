"""A statement of the paper, set beside our result and checked."""

from typing import Any

from IPython.display import display

COLUMNS = ("where", "what", "paper", "ours", "verdict")


def pinned(value: Any, expected: str) -> str:
    """Print a value to the digits of `expected`, and fail if it has moved from that."""
    digits, _, exponent = expected.partition("e")
    decimals = len(digits.partition(".")[2])
    text = f"{float(value):.{decimals}{'e' if exponent else 'f'}}"
    if float(text) != float(expected):
        raise AssertionError(f"Expected {expected}, but computed {text}.")
    return expected


def claim(
    where: str,
    what: str,
    *,
    paper: str,
    ours: str,
    holds: Any,
    differs: str = "",
    rigorous: bool = False,
) -> None:
    """Show a claim with its verdict, and fail if the verdict is not the one written up.

    `holds` is the printed statement, evaluated. If that is false, `differs` explains it and
    names the second route that confirms it. `rigorous` says that `holds` came from a proof.
    """
    if bool(holds) == bool(differs):
        raise AssertionError(f"{where}, {what}: the statement now evaluates to {bool(holds)}.")
    if holds:
        verdict = "**holds**, proved" if rigorous else "**holds**"
    else:
        verdict = f"**differs**{', disproved' if rigorous else ''}. {differs}"
    row = dict(zip(COLUMNS, (where, what, paper, ours, verdict), strict=True))
    shown = {"text/markdown": table([row]), "text/plain": "; ".join(row.values())}
    display(shown, metadata={"claim": row | {"holds": bool(holds)}}, raw=True)


def table(rows: list[dict[str, str]], columns: tuple[str, ...] = COLUMNS) -> str:
    cells = [[row[column].replace("|", r"\|") for column in columns] for row in rows]
    lines = [list(columns), [":--"] * len(columns), *cells]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
