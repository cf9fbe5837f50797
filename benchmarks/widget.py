"""How quickly the widgets answer."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from book.lessons import LESSONS
from book.record import epsilons, live_widgets

import wkb

from .measure import Job, timed
from .page import Section, ms, table, times

START = 0.2
STEPS = 7  # values of ε across a lesson's slider


def _move(widget: Any, start: float, eps: float) -> Job:
    widget.eps.value = start
    return partial(setattr, widget.eps, "value", eps)


def _mean_step(widget: Any) -> float:
    steps = pairwise(epsilons(widget.eps, STEPS))
    return float(np.mean([timed(partial(_move, widget, *step)).seconds for step in steps]))


def _lessons() -> str:
    slowest = {}
    for number, lesson in enumerate(LESSONS):
        if steps := [_mean_step(widget) for _, widget in live_widgets(lesson)]:
            slowest[number] = max(steps)
    rows = [[str(number), ms(t), times(t / slowest[0])] for number, t in slowest.items()]
    return table("lesson; a step, ms; time / lesson 0's", rows)


def slider() -> Section:
    rows = []
    for Q, method in (("-cosh x", "approximate"), ("sinh x", "langer"), ("x^2 - 1/4", "solve")):
        widget = wkb.explore(Q, (-1, 1), eps=START, method=method)
        moves = [partial(_move, widget, START, eps) for eps in (0.1, 1e-3, 1e-6)]
        seconds = [timed(move).seconds for move in moves]
        rows.append([f"{Q}, `{method}`", *map(ms, seconds)])
    text = f"""\
The time in Python to solve, draw and encode the picture in `wkb.explore`.

{table("widget; ε = 0.1, ms; 1e-3; 1e-6", rows)}

The same for each lesson's slowest slider, as a mean over its range.

{_lessons()}"""
    return Section("A move of the slider", text)
