"""One style for every figure, and the few kinds of picture that the lessons draw."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from matplotlib_inline.backend_inline import set_matplotlib_formats

import wkb

from .measures import distance, points
from .tables import note_surface

BLUE, RED, BLACK = "#0b62a4", "#c62828", "#000000"
TRUE = {"color": "#b8b8b8", "linewidth": 2.8, "zorder": 1}  # a broad line, behind the others
FEW_POINTS = 30  # up to this many, each point of a curve gets a marker

# Starting the backend first keeps it from overriding the style.
plt.switch_backend(plt.get_backend())
if "inline" in plt.get_backend():
    set_matplotlib_formats("retina")  # two dots to a pixel, as in the widgets
plt.rcParams.update(
    {
        "axes.formatter.limits": (-2, 4),
        "axes.formatter.use_mathtext": True,
        "axes.linewidth": 0.6,
        "axes.titlesize": 10,
        "axes.prop_cycle": plt.cycler(color=[BLUE, RED, BLACK, "#009e73", "#e69f00"]),
        "figure.dpi": 110,
        "font.family": ["STIXGeneral", "DejaVu Sans"],
        "font.size": 10,
        "legend.fontsize": 9,
        "legend.frameon": False,
        "lines.linewidth": 1.0,
        "lines.markersize": 4,
        "mathtext.fontset": "stix",
        "pdf.fonttype": 42,
    }
)


def panels(*ylabels: str, xlabel: str = "$x$") -> tuple[Figure, Any]:
    """A figure with one panel for each y label, two to a row and lettered."""
    count = len(ylabels)
    size = (4.6, 2.9) if count == 1 else (6.9, 2.7 * ((count + 1) // 2))
    figure, axes = plt.subplots((count + 1) // 2, min(count, 2), figsize=size, layout="constrained")
    for letter, panel, ylabel in zip("abcd", np.ravel(axes), ylabels, strict=False):
        panel.set(xlabel=xlabel, ylabel=ylabel)
        panel.margins(x=0.02)
        if count > 1:
            panel.set_title(f"({letter})")
    return figure, axes if count == 1 else axes.ravel()


def draw(
    x: Any, curves: Any, axes: Axes | None = None, *, scale: str = "linear", **labels: Any
) -> None:
    """Draw one curve over x, or a dict of named ones; one named "true" goes behind, in grey.

    `scale` is "linear", "log" or "loglog", and a logarithmic axis shows sizes. `labels` go to
    `Axes.set`. With no `axes`, a new figure is made.
    """
    axes = axes or panels("")[1]
    named = curves if isinstance(curves, dict) else {None: curves}
    for name, values in named.items():
        style: dict[str, Any] = {"marker": "o"} if len(x) <= FEW_POINTS else {}
        heights = values if scale == "linear" else np.abs(values)
        axes.plot(
            x, np.broadcast_to(heights, len(x)), label=name, **TRUE if name == "true" else style
        )
    if scale != "linear":
        axes.set_yscale("log", nonpositive="mask")
    if scale == "loglog":
        _logarithmic_x(axes, decades=np.log10(np.max(x) / np.min(x)))
    elif np.issubdtype(np.asarray(x).dtype, np.integer):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set(**labels)
    if isinstance(curves, dict):
        _legend_above(axes)


def _logarithmic_x(axes: Axes, decades: float) -> None:
    axes.set_xscale("log")
    if decades < 2:  # too few powers of ten to read the axis by
        ticks = MaxNLocator(4, steps=[1, 2, 5]) if decades < 1 else LogLocator(subs=[1, 2, 5])
        axes.xaxis.set_major_locator(ticks)
        axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter("{x:g}")


def _legend_above(axes: Axes) -> None:
    """Above the frame, in place of the panel's letter, a legend can hide no curve."""
    axes.set_title("")
    columns = 2 if len(axes.lines) == 4 else 3
    place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0}
    axes.legend(ncols=columns, columnspacing=1, handlelength=1.4, handletextpad=0.5, **place)


def noise_band(
    x: Any, sizes: Any, axes: Axes, ends: tuple[float, float], factor: float = 5
) -> None:
    """Draw sizes that rounding decides as a band, which is the same on every processor.

    On a log axis the band runs straight between `ends`, with `factor` to spare on either side. It
    takes the colour of the last curve. A size outside the band is drawn as a cross, so the band
    hides nothing.
    """
    middle, colour = np.geomspace(*ends, len(x)), axes.lines[-1].get_color()
    axes.fill_between(x, middle / factor, middle * factor, color=colour, alpha=0.2, linewidth=0)
    x, sizes = np.broadcast_arrays(x, sizes)
    outside = (sizes < middle / factor) | (sizes > middle * factor)
    axes.plot(x[outside], sizes[outside], "x", color=colour)


@np.errstate(invalid="ignore")  # if y overflows, that is said in words
def compare(y: Callable[[Any], Any], true: wkb.Solution, name: str = "WKB") -> None:
    """Draw y over the true solution, with their difference beside it, and say how far off it is."""
    x = points(true.interval)
    _, (left, right) = panels("$y$", f"{name} − true")
    draw(x, {"true": true(x).real, name: y(x).real}, left)
    right.plot(x, (y(x) - true(x)).real, color=RED)
    right.set_title("the error")
    share = distance(y, true)
    if np.isfinite(share):
        print(f"{name} is off by {_percent(share)} of the largest |y|.")
    else:
        print("y is too large for the computer's numbers. Raise ε, or look at y.log_abs(x).")


def _percent(share: float) -> str:
    if share < 1e-6:
        return "less than a millionth"
    return np.format_float_positional(100 * share, 2, fractional=False, trim="-") + "%"


def contours(x: Any, G: Any, levels: list[float], axes: Axes) -> None:
    """Shade G(x, ξ), given on the grid x by x, with contour lines that are dashed below zero."""
    shading = axes.contourf(x, x, G, levels, cmap="RdBu_r", extend="both")
    inner = slice(1, -1)  # G is zero all round the edge
    axes.contour(x[inner], x[inner], G[inner, inner], levels, colors=BLACK, linewidths=0.4)
    ticks = np.linspace(x[0], x[-1], 3)
    axes.set(aspect=1, xticks=ticks, yticks=ticks)
    plt.colorbar(shading, ax=axes, label=r"$G(x, \xi)$", ticks=levels)
    note_surface(axes, x, G)
