"""Run each lesson as far as its widgets, move their controls, and keep what they show."""

import contextlib
import io
import itertools
import math
import os
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

from . import SITE, frames
from .lessons import LESSONS, PAPER, cells, is_widget

FEWEST, MOST = 15, 30  # values of ε
BUDGET = 150  # frames for a widget with other controls; each costs about 0.15 s and 50 kB


def epsilons(slider: Any, count: int) -> list[float]:
    """Values across the slider's range, evenly in log ε on either side of the one that it shows."""
    start, low, high = slider.value, 10**slider.min, 10**slider.max
    below = round((count - 1) * math.log(start / low) / math.log(high / low))
    ends = np.geomspace(start, low, below + 1), np.geomspace(start, high, count - below)
    return sorted([start, *(float(f"{eps:.3g}") for side in ends for eps in side[1:])])


def asked_for(widget: Any, controls: Any) -> dict[Any, list[Any]]:
    """The controls besides ε that a cell's metadata names, with the values to offer.

    In {"iterations": "all", "method": ["solve"]}, a list adds to the value that the control shows.
    """
    if not isinstance(controls, dict):
        raise ValueError(f'Give a dict such as controls={{"iterations": "all"}}, not {controls!r}.')
    offered = {}
    for name, wanted in controls.items():
        control = getattr(widget, name, None)
        if not isinstance(control, ipywidgets.Dropdown | ipywidgets.Checkbox | ipywidgets.Text):
            raise ValueError(f"The widget has no menu, checkbox or text box called {name!r}.")
        if isinstance(control, ipywidgets.Text):
            possible = [control.value, *wanted] if isinstance(wanted, list) else []
        else:
            possible = list(getattr(control, "options", [False, True]))
        values = possible if wanted == "all" else wanted
        if not (isinstance(values, list) and values and set(values) <= set(possible)):
            advice = f'"all", or a list from {possible}' if possible else "a list of formulas"
            raise ValueError(f"The control {name!r} cannot offer {wanted!r}. Give {advice}.")
        offered[control] = [v for v in dict.fromkeys(possible) if v in (control.value, *values)]
    return offered


def as_shown(value: Any) -> str:
    if isinstance(value, bool):
        return frames.SWITCH[value]
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def shown_at(widget: Any, eps: float) -> tuple[bytes, str]:
    """Move ε, and return the picture and the text. After a refusal there is no picture."""
    (picture,) = (part for part in widget.children if isinstance(part, ipywidgets.Image))
    lines = [part for part in widget.children if isinstance(part, ipywidgets.HTML)]
    picture.value = b""  # or a refusal would leave the last frame's picture and numbers
    for line in lines:
        line.value = ""
    widget.eps.value = eps
    return bytes(picture.value), "".join(f"<div>{line.value}</div>" for line in lines)


def record(widget: Any, offered: dict[Any, list[Any]], place: str) -> frames.Recording:
    """Write a picture for each setting of the controls into a folder of the site."""
    settings = math.prod(map(len, offered.values()))
    count = min(max(BUDGET // settings, FEWEST), MOST)
    offered = offered | {widget.eps: epsilons(widget.eps, count)}
    controls = [
        frames.Control(
            label=control.description,
            values=[as_shown(value) for value in values],
            start=values.index(control.value),
        )
        for control, values in offered.items()
    ]
    (SITE / place).mkdir(parents=True, exist_ok=True)
    widget.eps.value = offered[widget.eps][-1]  # a widget redraws only when a value changes
    kept = {}
    for positions in itertools.product(*(range(len(values)) for values in offered.values())):
        *others, eps = (values[k] for values, k in zip(offered.values(), positions, strict=True))
        for control, value in zip(offered, others, strict=False):
            control.value = value
        png, lines = shown_at(widget, eps)
        name = f"{place}/{frames.key(positions)}.png" if png else ""
        if png:
            (SITE / name).write_bytes(png)
        kept[frames.key(positions)] = frames.Frame(picture=name, text=lines)
    still = kept[frames.key(tuple(control["start"] for control in controls))]
    if not still["picture"]:
        raise RuntimeError(f"The widget for {place} starts without a picture: {still['text']}")
    with Image.open(SITE / still["picture"]) as image:
        return frames.Recording(controls=controls, frames=kept, size=image.size)


def live_widgets(lesson: Path) -> Iterator[tuple[int, Any]]:
    """Run a lesson as far as each widget, and give that with the number of its cell."""
    os.environ["WKB_KEEP_FIGURES"] = "1"  # the cells on the way must not rewrite figures/
    plt.switch_backend("agg")
    stored = cells(lesson)
    last = max((number for number, cell in enumerate(stored) if is_widget(cell)), default=-1)
    variables: dict[str, Any] = {}
    for number, cell in enumerate(stored[: last + 1]):
        if is_widget(cell):
            yield number, eval(cell.source, variables)
        elif cell.cell_type == "code":
            with contextlib.redirect_stdout(io.StringIO()):
                exec(compile(cell.source, f"{lesson.name}, cell {number}", "exec"), variables)
            plt.close("all")


def record_lesson(lesson: Path) -> str:
    started = time.perf_counter()
    for number, widget in live_widgets(lesson):
        place = frames.folder(lesson, number)
        offered = asked_for(widget, cells(lesson)[number].metadata.get("controls", {}))
        frames.save(record(widget, offered, place), place)
    return f"{lesson.name} ({time.perf_counter() - started:.0f} s)"


def main(only: list[str]) -> None:
    """Record every notebook, or those whose names begin with one of `only`, such as 03."""
    chosen = [path for path in (PAPER, *LESSONS) if not only or path.name.startswith(tuple(only))]
    print(f"Recording the sliders of {len(chosen)} notebooks", flush=True)
    with ProcessPoolExecutor(2) as pool:
        jobs = [pool.submit(record_lesson, lesson) for lesson in chosen]
        for count, job in enumerate(as_completed(jobs), 1):
            print(f"[{count}/{len(jobs)}] {job.result()}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
