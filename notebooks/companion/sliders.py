"""A slider for a picture that a lesson draws itself."""

import contextlib
import html
import io
import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .measures import messages

Picture = Callable[..., None]

STEP = 0.01  # decades of ε in a step of the slider
INCHES, DPI = (8, 3.3), 240  # two dots to each pixel of a notebook cell on a laptop
# Fixed margins are quicker than a layout engine, and the frames stay still while ε moves.
MARGINS = {"left": 0.09, "right": 0.98, "top": 0.9, "bottom": 0.15, "wspace": 0.25}
STYLE: Any = {
    "axes.formatter.use_mathtext": False,  # typeset ticks are slow
    "axes.titley": 1.0,  # to place a title itself, Matplotlib would measure every tick
    "text.hinting": "no_hinting",  # the browser rescales the image
}
PALETTE = 64  # colours; a palette keeps the stored still small
WHOLE_LABEL = {"description_width": "initial"}
WARNING = "var(--jp-warn-color0, #b45309)"  # the colour that `wkb.explore` gives them


def slider(
    picture: Picture, eps: float, eps_range: tuple[float, float], **menus: Sequence[str]
) -> "Slider":
    """Call `picture(eps, left, right)` to draw on two axes, and again whenever ε is dragged.

    What it prints appears under the picture, and below that any warning, refusal or error.
    Each keyword adds a menu: with `potential=["x", "x^2"]`, `picture` also gets a `potential`.
    """
    return Slider(picture, eps, min(eps, *eps_range), max(eps, *eps_range), menus)


def _wipe(axes: Axes) -> None:
    """Take away what was drawn. `clear` would take the ticks too, and they are slow to make."""
    drawn = axes.artists, axes.collections, axes.images, axes.lines, axes.patches, axes.texts
    for artist in [*chain(*drawn), *filter(None, [axes.get_legend()])]:
        artist.remove()
    axes.set_prop_cycle(None)
    axes.relim()
    axes.autoscale()


def _paragraph(text: str, colour: str) -> str:
    return f'<div style="line-height: 1.35; color: {colour}">{html.escape(text)}</div>'


class Slider(widgets.VBox):
    def __init__(
        self, picture: Picture, eps: float, low: float, high: float, menus: dict[str, Sequence[str]]
    ) -> None:
        self._picture = picture
        self._canvas = FigureCanvasAgg(Figure(INCHES, DPI, facecolor="white"))
        with rc_context(STYLE):
            self._axes = self._canvas.figure.subplots(1, 2, gridspec_kw=MARGINS)
        # The browser snaps the value to a step, so the starting ε has to lie on one.
        rise = math.log10(eps / low)
        self.eps = widgets.FloatLogSlider(
            eps,
            min=math.log10(low),
            max=math.log10(high),
            step=rise / round(rise / STEP) if rise > STEP else STEP,
            description="ε",
            readout_format=".3g",
            style=WHOLE_LABEL,
            layout={"width": "auto"},
        )
        self.menus = [
            widgets.Dropdown(options=options, description=name, style=WHOLE_LABEL)
            for name, options in menus.items()
        ]
        for menu in self.menus:
            setattr(self, menu.description, menu)  # the book finds a control by its name
        self.image = widgets.Image(format="png", layout={"width": "100%", "margin": "0"})
        # Room is kept for the text, so that the page does not jump while ε is dragged.
        self.text = widgets.HTML(layout={"min_height": "28px"})
        self.message = widgets.HTML(layout={"min_height": "40px"})
        super().__init__([*self.menus, self.eps, self.image, self.text, self.message])
        for control in (*self.menus, self.eps):
            control.observe(self._update, "value")
        self._update()

    def _update(self, _: Any = None) -> None:
        printed = io.StringIO()
        troubles: list[str] = []
        shown = b""
        try:
            with contextlib.redirect_stdout(printed), messages(troubles.append):
                self.image.value = shown = self._render()
        except Exception as error:  # Jupyter would hide it in a log
            troubles.append(f"{type(error).__name__}: {error}")
        if self.image.value and not shown:
            troubles.append("The picture is the last that worked.")
        self.text.value = _paragraph(printed.getvalue(), "inherit")
        self.message.value = _paragraph(" ".join(troubles), WARNING)

    @rc_context(STYLE)
    def _render(self) -> bytes:
        for axes in self._axes:
            _wipe(axes)
        chosen = {menu.description: menu.value for menu in self.menus}
        self._picture(self.eps.value, *self._axes, **chosen)
        self._canvas.draw()
        pixels, png = Image.fromarray(np.asarray(self._canvas.buffer_rgba())), io.BytesIO()
        pixels.quantize(PALETTE, Image.Quantize.FASTOCTREE).save(png, "png")
        return png.getvalue()

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """The live view, and a still for readers who have no kernel."""
        bundle = super()._repr_mimebundle_(**options) | {"text/plain": "<slider>"}
        if self.image.value:
            bundle["image/png"] = bytes(self.image.value)
        return bundle
