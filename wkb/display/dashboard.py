"""The widget's four pictures, as one image."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rc_context, ticker
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..arrays import Array
from ..solution.solution import Solution
from .plot import GREY, draw_parts, draw_perturbation, draw_trace, fits_linear, potential_points
from .trace import local_rate, panel_edges, plotted_range, potential, trace

# Mid-tones on a clear ground can be read on a light page and on a dark one.
_BLUE, _ORANGE, _INK = "#2585d6", "#d9620f", "#7b7b7b"
_CURVE_COLOURS = (_BLUE, "#109e73", "#c567a0", "#a98a00")
_IN_FRONT: dict[str, Any] = {"color": _BLUE}
_BEHIND: dict[str, Any] = {"color": GREY, "linewidth": 3, "alpha": 0.6}
_STYLE: Any = {
    **dict.fromkeys(["text.color", "xtick.color", "ytick.color"], _INK),
    **dict.fromkeys(["axes.edgecolor", "axes.labelcolor"], _INK),
    **dict.fromkeys(["axes.facecolor", "figure.facecolor"], "none"),
    "axes.formatter.limits": (-3, 4),
    "axes.formatter.use_mathtext": False,  # typeset ticks would double the time of a redraw
    "axes.titlesize": "medium",
    "axes.titley": 1,  # a fixed place saves measuring the ticks
    "font.family": "DejaVu Sans",
    "font.size": 10,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "mathtext.fontset": "dejavusans",
    "text.hinting": "no_hinting",  # the browser rescales the image, so hints would be wasted
}
_INCHES = (10, 4.8)
_DPI = 200  # two dots to each pixel of a notebook cell on a laptop
_MARGINS = {"left": 0.08, "right": 0.98, "top": 0.94, "bottom": 0.1, "wspace": 0.22, "hspace": 0.5}
_PALETTE = 64  # colours; a palette makes the image a third the size, also in stored notebooks
# The factor left free at each end of a log axis, so that it always has a tick. A round factor would
# put the end right on a tick, and rounding would then decide which ticks are drawn.
_HEADROOM = 3.7
_NOISE = 1e-12  # of |Q|: a backward error under this is drawn at it, for rounding blurs its digits
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Dashboard:
    """One figure, outside pyplot and reused, since making axes costs more than drawing them."""

    @rc_context(_STYLE)
    def __init__(self, eps_range: Sequence[float], source: float | None) -> None:
        self.source = source
        self.canvas = FigureCanvasAgg(Figure(_INCHES, _DPI))
        self.canvas.figure.set_layout_engine("none")
        self._fixed: list[Any] = []
        self.axes = self.canvas.figure.subplots(2, 2, gridspec_kw=_MARGINS).ravel()
        for axes, variable in zip(self.axes, "xxεx", strict=True):
            axes.set_xlabel(variable)
            axes.xaxis.set_label_coords(0.5, -0.17)
            axes.yaxis.set_label_coords(-0.14, 0.5)
            axes.locator_params(nbins=4)
        self.axes[2].set(xscale="log", yscale="log", xlim=eps_range)
        _label_powers_of_ten(self.axes[2].xaxis)
        _label_powers_of_ten(self.axes[2].yaxis)
        if eps_range[1] < 10 * eps_range[0]:  # there may be no power of ten to label
            self.axes[2].set_xticks(eps_range, [f"{end:.3g}" for end in eps_range])

    @rc_context(_STYLE)
    def render(
        self, y: Solution, true: Solution | None, curves: dict[str, Array], log: bool
    ) -> bytes:
        """Return a PNG. `true` is None if y is itself the true solution."""
        for axes in self.axes:
            for artist in (*axes.lines, *axes.collections):
                artist.remove()
            if axes.get_legend():
                axes.get_legend().remove()
            axes.relim()
            axes.autoscale(axis="y")
        top_left, top_right, against_eps, bottom_right = self.axes
        self._draw_solutions(top_left, y, true, log)
        _draw_potentials(top_right, y)
        if true is None:  # Q̃ - Q is only rounding, so show how the solver got there
            _draw_curves(against_eps, curves, y.eps, panel_count(y))
            against_eps.set(title="The solver's work against ε", ylabel="panels")
            _draw_panels(bottom_right, y)
        else:
            _draw_curves(against_eps, curves, y.eps, y.backward_error, _noise_floor(y))
            against_eps.set(title="Backward error against ε", ylabel=r"max $|\tilde{Q} - Q|$")
            draw_perturbation(bottom_right, y, _ORANGE)
            bottom_right.set_title("The change in $Q$")
        for axes in (top_left, top_right, bottom_right):
            axes.set_xlim(plotted_range(y))
        for axes in (top_left, top_right):
            if axes.get_legend():  # of complex values; with no ground it would be lost in them
                axes.get_legend().remove()
                axes.set_ylabel(f"{axes.get_ylabel()} (Im dashed)")
        return self._png()

    def _png(self) -> bytes:
        """Text is slow to draw, so the titles and the x axes are kept as a backdrop."""
        moving = []
        for axes in self.axes:
            moving += [axes.yaxis, *axes.collections, *axes.lines]
            if axes.get_legend():
                moving.append(axes.get_legend())
        fixed = [(axes.get_title(), axes.get_xlim()) for axes in self.axes]
        if fixed != self._fixed:
            for artist in moving:
                artist.set_animated(True)  # Matplotlib's word for "leave it out of draw()"
            self.canvas.draw()
            self._fixed = fixed
            self._backdrop = self.canvas.copy_from_bbox(self.canvas.figure.bbox)
        self.canvas.restore_region(self._backdrop)
        for artist in moving:
            self.canvas.figure.draw_artist(artist)
        image = Image.fromarray(np.asarray(self.canvas.buffer_rgba()))
        stream = io.BytesIO()
        image.quantize(_PALETTE, Image.Quantize.FASTOCTREE).save(stream, "png")
        return stream.getvalue()

    def _draw_solutions(self, axes: Any, y: Solution, true: Solution | None, log: bool) -> None:
        name = "y" if self.source is None else f"G(x, {self.source:g})"
        title = "Solution" if self.source is None else "Green's function"
        layers = [(trace(y, self.source), _IN_FRONT)]
        if true is not None:
            layers.insert(0, (trace(true, self.source), _BEHIND))
            title += " (true in grey)"
        linear = not log and all(fits_linear(samples) for samples, _ in layers)
        for samples, line in layers:
            draw_trace(axes, samples, name, "linear" if linear else "log", **line)
        axes.set_title(title)


def panel_count(y: Solution) -> int:
    return panel_edges(y).size - 1


def _draw_potentials(axes: Any, y: Solution) -> None:
    x = potential_points(y)
    Q = potential(y, x)
    draw_parts(axes, x, Q, **_BEHIND)
    if np.isinf(y.backward_error):  # frame Q alone, and let the spike leave the picture
        axes.set_ylim(axes.get_ylim())
    draw_parts(axes, x, Q + y.perturbation(x), color=_ORANGE)
    axes.set(title=r"The $\tilde{Q}$ solved exactly ($Q$ in grey)", ylabel=r"$\tilde{Q}$")


def _draw_panels(axes: Any, y: Solution) -> None:
    edges = panel_edges(y)
    heights = np.log10(np.diff(edges))
    axes.plot(edges.repeat(2)[1:-1], heights.repeat(2), color=_ORANGE)
    x = potential_points(y)
    with np.errstate(divide="ignore"):
        wavelength = 2 * np.pi / np.abs(local_rate(y, x))
    axes.plot(x, np.log10(np.minimum(wavelength, np.ptp(x))), color=GREY, zorder=1)
    axes.set(title="Panel widths (wavelength 2πε/√|Q| in grey)", ylabel="log₁₀ length")


def _noise_floor(y: Solution) -> float:
    """Where Q is large, the backward error may be a relative one, so the floor rises no further."""
    return _NOISE * min(1.0, float(np.median(np.abs(potential(y, potential_points(y))))))


def _draw_curves(
    axes: Any, curves: dict[str, Array], eps: float, value: float, floor: float = 0
) -> None:
    """Draw each curve of rows (ε, value), and a dot where the slider is. Under `floor` is grey."""
    sizes = np.concatenate([[value], *(rows[:, 1] for rows in curves.values())])
    sizes = np.maximum(sizes[np.isfinite(sizes) & (sizes > 0)], floor)
    if sizes.size:
        axes.set_ylim(sizes.min() / _HEADROOM, sizes.max() * _HEADROOM)
    else:  # a log axis has no place for 0 or inf
        axes.set_ylim(0.1, 10)
        axes.legend([], [], title=f"{value:g} at every ε", loc="center")
        return
    if sizes.min() == floor:
        axes.fill_between(axes.get_xlim(), floor / _HEADROOM, floor, color=GREY, alpha=0.3, lw=0)
    for (label, rows), colour in zip(curves.items(), _CURVE_COLOURS, strict=False):
        axes.plot(rows[:, 0], np.maximum(rows[:, 1], floor), color=colour, label=label)
    axes.axvline(eps, color=GREY, linewidth=0.8)
    axes.plot(eps, max(value, floor), "o", color=_ORANGE, markersize=6)
    if len(curves) > 1:
        axes.legend(loc="lower right", fontsize="small", labelspacing=0.15)


def _label_powers_of_ten(axis: Any) -> None:
    axis.set_major_locator(ticker.LogLocator(numticks=5))
    axis.set_major_formatter(lambda value, _: "10" + str(round(np.log10(value))).translate(_RAISED))
    axis.set_minor_locator(ticker.NullLocator())
