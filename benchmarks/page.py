"""The parts of docs/performance.md."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.figure import Figure


class Race(NamedTuple):
    """The same work, done by `wkb` and by a peer."""

    work: str
    peer: str
    our_seconds: float
    our_error: float
    peer_seconds: float
    peer_error: float


class Section(NamedTuple):
    title: str
    text: str
    races: Sequence[Race] = ()
    figure: Figure | None = None


def table(header: str, rows: list[list[str]]) -> str:
    names = header.split("; ")
    lines = [names, [":--"] * len(names), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def ms(seconds: float) -> str:
    return f"{1e3 * seconds:.2f}" if seconds < 0.1 else f"{1e3 * seconds:,.0f}"


def times(ratio: float) -> str:
    return f"{ratio:.2f}" if ratio < 10 else f"{ratio:,.0f}"


def race_table(races: Sequence[Race]) -> str:
    rows = [
        [
            race.work,
            race.peer,
            times(race.peer_seconds / race.our_seconds),
            ms(race.our_seconds),
            f"{race.our_error:.0e}",
            ms(race.peer_seconds),
            f"{race.peer_error:.0e}",
        ]
        for race in races
    ]
    return table("work; peer; peer's time / wkb's; wkb, ms; error; peer, ms; error", rows)


def where_a_peer_is_faster(races: Sequence[Race]) -> Section:
    lost = [race for race in races if race.peer_seconds < race.our_seconds]
    text = f"A peer took less time in {len(lost)} of the {len(races)} comparisons below."
    if lost:
        rows = [[r.work, r.peer, times(r.our_seconds / r.peer_seconds)] for r in lost]
        text += "\n\n" + table("work; peer; times as fast as wkb", rows)
    return Section("Where a peer is faster", text)
