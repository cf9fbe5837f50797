"""How quickly the widget answers."""

from functools import partial
from typing import Any

import wkb

from .measure import Job, timed
from .page import Section, ms, table

START = 0.2


def _move(widget: Any, eps: float) -> Job:
    widget.eps.value = START
    return partial(setattr, widget.eps, "value", eps)


def slider() -> Section:
    rows = []
    for Q, method in (("-cosh x", "approximate"), ("sinh x", "langer"), ("x^2 - 1/4", "solve")):
        widget = wkb.explore(Q, (-1, 1), eps=START, method=method)
        seconds = [timed(partial(_move, widget, eps)).seconds for eps in (0.1, 1e-3, 1e-6)]
        rows.append([f"{Q}, `{method}`", *map(ms, seconds)])
    text = f"""\
The time in Python to solve, draw and encode the picture in `wkb.explore`.

{table("widget; ε = 0.1, ms; 1e-3; 1e-6", rows)}"""
    return Section("A move of the slider", text)
