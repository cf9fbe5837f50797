"""Drawing what `eigenvalues`, `scatter` and `sweep` return."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..ground import Array
from .internals import medium_potential, plotted_range
from .plot import GREY, draw_trace
from .trace import trace

if TYPE_CHECKING:
    from ..spectrum.solutions import Solutions

_MOST_MODES, _MOST_CURVES = 30, 6  # of more than these, an even selection is drawn
_HEIGHT = 0.45  # of a mode, in spacings between the levels shown
_DECADES = 3  # a transmission that spans more gets a logarithmic axis
_FEW_ENERGIES = 30  # so few are marked with dots
_POINTS = 1000  # of V: one for each pixel or so


def plot(s: "Solutions", axes: Any, line: dict[str, Any]) -> Any:
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(figsize=(6.4, 4.2), layout="constrained")[1]
    if s.transmission is not None:
        _draw_transmission(axes, s.energies, s.transmission, line)
    elif s.levels is not None and len(s):
        _draw_modes(axes, s, line)
    elif len(s):
        solved = np.flatnonzero(np.isfinite(s.errors))
        for k in solved[_selection(solved.size, _MOST_CURVES)]:
            s[k].plot(axes, **{"label": f"E = {s.energies[k]:.4g}"} | line)
        axes.legend(fontsize="small")
    return axes


def _selection(count: int, most: int) -> Array:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _draw_transmission(axes: Any, energies: Array, T: Array, line: dict[str, Any]) -> None:
    order, some = np.argsort(energies), T[T > 0]
    dots = {"marker": "."} if T.size <= _FEW_ENERGIES else {}
    axes.plot(energies[order], T[order], **dots | line)
    if some.size and some.max() > 10**_DECADES * some.min():
        axes.set_yscale("log", nonpositive="mask")
    axes.set(xlabel="energy E", ylabel="transmission")


def _draw_modes(axes: Any, s: "Solutions", line: dict[str, Any]) -> None:
    shown = np.argsort(s.energies)[_selection(len(s), _MOST_MODES)]
    modes, energies = [s[k] for k in shown], s.energies[shown]
    ranges = np.array([plotted_range(y) for y in modes])
    x = np.linspace(ranges.min(), ranges.max(), _POINTS)
    floor = medium_potential(s, x)
    # Pairs of close levels share a height, so take the spacing from the wider gaps.
    gaps = np.diff(energies)
    depth = energies[0] - np.quantile(floor, 0.02)
    spacing = max(np.quantile(gaps, 0.75) if gaps.size else 0, depth / (len(modes) + 1)) or 1
    axes.plot(x, floor, color=GREY, linewidth=1.5)
    for y, energy in zip(modes, energies, strict=True):
        samples = trace(replace(y, interval=(x[0], x[-1])))  # each across the whole frame
        scaled = samples._replace(
            log=samples.log + np.log(_HEIGHT * spacing) - np.log(10) * samples.decades.max()
        )
        axes.axhline(energy, color=GREY, linewidth=0.3)
        draw_trace(axes, scaled, "y", "linear", offset=energy, **line)
    bottom = min(energies[0] - spacing, max(floor.min() - spacing / 5, energies[0] - 3 * spacing))
    axes.set(xlabel="x", ylabel="energy", xlim=x[[0, -1]], ylim=(bottom, energies[-1] + spacing))
