"""The four pictures of the live panel, as one image of fixed size."""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib import ticker
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..answer.green import green
from ..answer.solution import Solution
from ..ground import Array
from .plot import BLUE, GREY, ORANGE, draw_perturbation, draw_solution, draw_wave, potential_points

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_COLOURS = (BLUE, "#009e73", "#cc79a7", "#222222")


class Dashboard:
    """One figure, outside pyplot and reused, since making axes costs more than drawing them."""

    def __init__(self, eps_range: Sequence[float], source: float | None) -> None:
        self.source = source
        figure = Figure(figsize=(7.8, 4.5), dpi=120, facecolor="white")
        figure.set_layout_engine("none")
        self.canvas = FigureCanvasAgg(figure)
        margins = {
            "left": 0.105,
            "right": 0.98,
            "top": 0.94,
            "bottom": 0.1,
            "wspace": 0.3,
            "hspace": 0.5,
        }
        self.axes = figure.subplots(2, 2, gridspec_kw=margins).ravel()
        first = "Solution" if source is None else f"Green's function at ξ = {source:g}"
        titles = (
            first,
            r"$Q$, and the $\tilde{Q}$ solved exactly (dashed)",
            "Backward error against ε",
            r"The change in $Q$",
        )
        for axes, title, variable in zip(self.axes, titles, "xxεx", strict=True):
            axes.set_title(title, fontsize=10, y=1)
            axes.set_xlabel(variable)
            axes.xaxis.set_label_coords(0.5, -0.17)
            axes.yaxis.set_label_coords(-0.21, 0.5)
            axes.tick_params(labelsize=8)
            axes.locator_params(nbins=5)
            axes.yaxis.set_major_formatter(
                lambda value, _: f"{value:.4g}".replace("e-0", "e-").replace("-", "\N{MINUS SIGN}")
            )
        errors = self.axes[2]
        errors.set(xscale="log", yscale="log", xlim=eps_range, ylabel=r"max $|\tilde{Q} - Q|$")
        for axis in (errors.xaxis, errors.yaxis):  # plain text: mathtext would double the time
            axis.set_major_locator(ticker.LogLocator(numticks=7))
            axis.set_major_formatter(lambda v, _: "10" + f"{np.log10(v):.0f}".translate(_RAISED))
            axis.set_minor_locator(ticker.NullLocator())

    def render(self, y: Solution, curves: dict[str, Array]) -> bytes:
        for axes in self.axes:
            for artist in (*axes.lines, *axes.collections, *filter(None, [axes.get_legend()])):
                artist.remove()
            axes.set_prop_cycle(None)
            axes.relim()
            axes.autoscale(axis="y")
        first, potential, errors, difference = self.axes
        if self.source is None:
            draw_solution(first, y)
        else:
            draw_wave(first, y, lambda x: green(y._fit, x, np.full_like(x, self.source)), "G")
        x = potential_points(y)
        Q = y._pair.Q(x)
        potential.plot(x, Q, color=GREY, linewidth=2.2)
        potential.plot(x, Q + y.perturbation(x), "--", color=ORANGE, linewidth=1.1)
        if np.isinf(y.backward_error):
            potential.set_ylim(Q.min() - np.ptp(Q) / 4, Q.max() + np.ptp(Q) / 4)
        draw_perturbation(difference, y)
        for axes in (first, potential, difference):
            axes.set_xlim(y.interval)
        self._draw_errors(y, curves)
        self.canvas.draw()
        # A palette makes the image a third the size, in the browser and in stored notebooks.
        image, stream = Image.fromarray(np.asarray(self.canvas.buffer_rgba())), io.BytesIO()
        image.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(stream, "png")
        return stream.getvalue()

    def _draw_errors(self, y: Solution, curves: dict[str, Array]) -> None:
        axes = self.axes[2]
        sizes = np.concatenate([[y.backward_error], *(rows[:, 1] for rows in curves.values())])
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        axes.set_ylim((sizes.min() / 30, sizes.max() * 30) if sizes.size else (1e-17, 1))
        for (label, rows), colour in zip(curves.items(), _COLOURS, strict=False):
            axes.plot(*rows.T, color=colour, linewidth=1.1, label=label)
        axes.axvline(y.eps, color=GREY, linewidth=0.8)
        axes.plot(y.eps, y.backward_error, "o", color=ORANGE)
        title = None if sizes.size else f"backward error {y.backward_error:g}"
        axes.legend(
            loc="upper left",
            fontsize=8,
            title=title,
            title_fontsize=8,
            labelspacing=0.15,
            frameon=False,
        )
