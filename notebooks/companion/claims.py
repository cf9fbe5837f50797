"""A statement of the paper, set beside our result and checked."""

from typing import Any

from IPython.display import display


def pinned(value: Any, expected: str) -> str:
    """Print a value to the digits of `expected`, and fail if it has moved from that."""
    digits, _, exponent = expected.partition("e")
    decimals = len(digits.partition(".")[2])
    text = f"{float(value):.{decimals}{'e' if exponent else 'f'}}"
    if float(text) != float(expected):
        raise AssertionError(f"Expected {expected}, but computed {text}.")
    return expected


def enclosed(bounds: tuple[float, float], lower: str, upper: str) -> str:
    """Print a range, and fail unless it contains the proved `bounds`."""
    if not float(lower) <= bounds[0] <= bounds[1] <= float(upper):
        raise AssertionError(f"Expected [{lower}, {upper}], but proved only {tuple(bounds)}.")
    return f"[{lower}, {upper}]"


def claim(
    where: str,
    what: str,
    *,
    paper: str,
    ours: str,
    holds: Any,
    differs: str = "",
    misprint: str = "",
    qualified: str = "",
    rigorous: bool = False,
) -> None:
    """Show a claim with its verdict, and fail if the verdict is not the one written up.

    `holds` is the printed statement, evaluated. If that is false, `misprint` or `differs` (for a
    computed result) explains it and names the second route that confirms it. If it is true,
    `qualified` may say within what limits. `rigorous` says that `holds` came from a proof.
    """
    if bool(holds) == bool(differs or misprint):
        raise AssertionError(f"{where}, {what}: the statement now evaluates to {bool(holds)}.")
    if holds:
        kind, note = ("qualified", qualified) if qualified else ("holds", "")
    else:
        kind, note = ("misprint", misprint) if misprint else ("differs", differs)
    verdict = "**holds, with a qualification**" if kind == "qualified" else f"**{kind}**"
    if rigorous:
        verdict += ", proved" if holds else ", disproved"
    if note:
        verdict += f". {note}"
    _show(kind, where, what, paper, ours, verdict)


def agreement(where: str, what: str, *, gap: float, within: str) -> None:
    """Show that a curve of ours matches the authors' points, and fail if `gap` is too large."""
    if not gap < float(within):
        raise AssertionError(f"{where}, {what}: we now differ from the authors by {gap:.1e}.")
    ours = f"the same, to {within} of the curve's largest value"
    _show("agrees", where, what, "the points in the authors' worksheet", ours, "**agrees**")


def _show(kind: str, where: str, what: str, paper: str, ours: str, verdict: str) -> None:
    """Display a row of the report, and keep it in the notebook for `report.py` to collect."""
    row = {"where": where, "what": what, "paper": paper, "ours": ours, "verdict": verdict}
    what, paper, ours = (text.replace("*", r"\*") for text in (what, paper, ours))  # as in Q*
    card = f"> **{where}: {what}**\n>\n> - Paper: {paper}\n> - Ours: {ours}\n> - Verdict: {verdict}"
    shown = {"text/markdown": card, "text/plain": "; ".join(row.values())}
    display(shown, metadata={"claim": row | {"kind": kind}}, raw=True)
