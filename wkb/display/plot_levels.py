"""Drawing WKB levels: the well with a line at each, and the change that makes each exact."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..asymptotic.levels import Levels
from ..mesh.sample import sample_points
from .plot import GREY, even_selection, one_or_two_axes

_POINTS = (np.arange(1000) + 0.5) / 1000
_MOST_LINES, _MOST_CURVES = 60, 6  # of more levels than these, an even selection is drawn
_MARGIN = 0.25  # of the allowed stretch, that is shown on each side of it


def plot_levels(s: Levels, axes: Any, line: dict[str, Any]) -> Any:
    axes, frames = one_or_two_axes(axes, inches_high=5.2)
    for frame, label in zip(frames, ("energy", r"$\tilde{V} - V$"), strict=False):
        frame.set(xlabel="x", ylabel=label)
    if not len(s):
        return axes

    # The changes are drawn for some levels, in the colours of their lines.
    order = np.argsort(s.energies)
    marked = even_selection(order[np.isfinite(s.backward_errors[order])], _MOST_CURVES)
    styles = {k: {"color": f"C{j}", "label": f"level {s.levels[k]}"} for j, k in enumerate(marked)}
    shown = np.union1d(even_selection(order, _MOST_LINES), marked)
    x = _draw_well(frames[0], s, shown, styles, line)
    if frames.size == 2:
        _draw_changes(frames[1], s, x, styles, line)
        if frames[0].get_shared_x_axes().joined(*frames):
            frames[0].set_xlabel("")
    return axes


def _draw_well(axes: Any, s: Levels, shown: Array, styles: dict, line: dict[str, Any]) -> Array:
    """Return the points across the picture."""
    reach, allowed = s._nearby.reach[shown], s._nearby.allowed[shown]
    margin = _MARGIN * np.ptp(allowed)
    lo = max(reach.min(), allowed.min() - margin)
    hi = min(reach.max(), allowed.max() + margin)
    (x,) = sample_points(np.array([lo]), np.array([hi]), _POINTS)
    V, weight = s._well.problem.functions
    floor = V(x) / weight(x)
    axes.plot(x, floor, color=GREY, linewidth=1.5)
    for k, ends in zip(shown, allowed, strict=True):
        style = styles.get(k, {"color": GREY if styles else "C0", "linewidth": 0.8})
        axes.plot(ends, [s.energies[k]] * 2, **style | line)
    for side in np.flatnonzero(s._nearby.is_wall.any(axis=0)):
        axes.axvline((lo, hi)[side], color=GREY, linewidth=3)

    lowest, highest = s.energies.min(), s.energies.max()
    # A pole has no bottom, so go down by no more than the levels' own spacing suggests.
    deepest = lowest - (s._nearby.spacings * (s.levels + 1)).max() / 2
    bottom = max(floor.min(), deepest) if s._langer else floor.min()
    height = highest - bottom
    axes.set_ylim(bottom - height / 20, highest + height / 5)
    return x


def _draw_changes(axes: Any, s: Levels, x: Array, styles: dict, line: dict[str, Any]) -> None:
    for k, style in styles.items():
        lo, hi = s._nearby.reach[k]
        near = np.linspace(max(lo, x[0]), min(hi, x[-1]), x.size)
        axes.plot(near, s._change(k, near)[0], **style | line)
    axes.axhline(0, color=GREY, linewidth=0.5)
    if styles:
        axes.legend(fontsize="small")
    else:
        note = f"No nearby well:\n{s._nearby.reasons[0]}"
        axes.text(0.5, 0.6, note, transform=axes.transAxes, ha="center", color=GREY)
        axes.set_yticks([])
