"""The widget: drag ε, and see the solution and the nearby problem that it solves."""

import html
import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..arrays import Array
from ..asymptotic.hybrid import approximate
from ..asymptotic.langer import langer
from ..errors import AccuracyWarning, WKBError
from ..problem.forms import Coefficient
from ..solution.solution import Solution
from ..solver.solve import solve
from .dashboard import Dashboard, panel_count

METHODS: dict[str, Callable[..., Solution]] = {
    "approximate": approximate,
    "langer": langer,
    "solve": solve,
}
_STEPS = 300  # of the slider: a few pixels each
_CURVE_POINTS = 13  # two to a decade on the usual range; each costs a solve
_MOST_ITERATIONS = 8  # in the menu; by then rounding has taken over
_UNBROKEN = '<span style="white-space: nowrap">{}</span>'  # a number stays beside its name


class Explorer(widgets.VBox):
    """The controls, the picture, and the lines of text under it."""

    def __init__(
        self,
        Q: Coefficient,
        problem: dict[str, Any],
        eps: float,
        eps_range: Sequence[float],
        iterations: int,
        method: str,
        green: float | None,
    ) -> None:
        self._given, self._problem = Q, problem
        self._range = min(eps_range[0], eps), max(eps_range[1], eps)
        self._curves: dict[tuple[str, str, int], Array] = {}
        self._dashboard = Dashboard(self._range, green)
        low, high = np.log10(self._range)
        # The browser snaps the value to a step, so the starting ε has to lie on one.
        rise, step = math.log10(eps) - low, (high - low) / _STEPS
        step = rise / round(rise / step) if rise > step else step
        self.eps = widgets.FloatLogSlider(eps, min=low, max=high, step=step, readout_format=".2e")
        self.log_scale = widgets.Checkbox(indent=False)
        self.formula = widgets.Text(Q if isinstance(Q, str) else "", continuous_update=False)
        self.formula.placeholder = "as given; or type a formula and press Enter"
        self.method = widgets.Dropdown(options=list(METHODS), value=method)
        counts = range(max(_MOST_ITERATIONS, iterations) + 1)
        self.iterations = widgets.Dropdown(options=counts, value=iterations)
        self.picture = widgets.Image(format="png", layout={"width": "100%", "margin": "0"})
        # Room is kept for the text, so that the page does not jump while ε is dragged.
        self.numbers = widgets.HTML(layout={"min_height": "28px"})
        self.message = widgets.HTML(layout={"min_height": "40px"})
        rows = [
            self._row(
                {"Q(x) =": self.formula, "method": self.method, "iterations": self.iterations}
            ),
            self._row({"ε": self.eps, "log scale": self.log_scale}),
        ]
        super().__init__([*rows, self.picture, self.numbers, self.message])
        self._update()

    def _row(self, controls: dict[str, Any]) -> Any:
        """Label and connect the controls. The first takes the width that the others leave."""
        for description, control in controls.items():
            control.description = description
            control.style.description_width = "initial"
            control.layout = {"width": "auto", "flex": "none", "margin": "2px 12px 2px 2px"}
            control.observe(self._update, "value")
        # In a narrow window, those that do not fit go onto another line.
        row = widgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
        row.children[0].layout.flex = "1 1 16em"
        return row

    def _update(self, _: Any = None) -> None:
        method, eps, iterations = self.method.value, self.eps.value, self.iterations.value
        self.iterations.disabled = method == "solve"
        try:
            with warnings.catch_warnings(record=True) as doubts:
                warnings.simplefilter("always", AccuracyWarning)
                y = self._solve(method, eps, iterations)
                warnings.simplefilter("ignore", AccuracyWarning)  # only y's own are shown
                if method == "solve":
                    true = None
                    curves = {"panels": self._curve(0)}
                else:
                    true = self._solve("solve", eps, 0)
                    curves = {f"N = {N}": self._curve(N) for N in sorted({0, 1, 2, iterations})}
            self.picture.value = self._dashboard.render(y, true, curves, self.log_scale.value)
        except WKBError as error:
            stale = " The picture is the last that worked." if self.picture.value else ""
            self._say(f"{error}{stale}")
            return
        caveat = " (kinks left out)" if y.kinks else ""
        numbers = [
            f"ε = {y.eps:.3g}",
            f"backward error <b>{y.backward_error:.2e}</b>{caveat}",
            f"condition number <b>{y.condition:.1e}</b>",
            f"error estimate <b>{y.error_estimate:.1e}</b>",
        ]
        self.numbers.value = " &emsp; ".join(map(_UNBROKEN.format, numbers))
        self._say(" ".join(str(doubt.message) for doubt in doubts))

    def _say(self, text: str) -> None:
        style = "line-height: 1.35; color: var(--jp-warn-color0, #b45309)"
        self.message.value = f'<div style="{style}">{html.escape(text)}</div>' if text else ""

    def _solve(self, method: str, eps: float, iterations: int) -> Solution:
        typed = self.formula.value.strip()
        Q = typed if typed or isinstance(self._given, str) else self._given
        options = dict(self._problem)
        if method != "solve":
            options["iterations"] = iterations
        if method == "langer":
            del options["breakpoints"]
        return METHODS[method](Q, eps, **options)

    def _curve(self, iterations: int) -> Array:
        """Rows (ε, backward error), or (ε, panels) for `solve`. They are kept while ε moves."""
        method = self.method.value
        key = self.formula.value, method, iterations
        if key not in self._curves:
            rows = []
            for eps in np.geomspace(*self._range, _CURVE_POINTS):
                try:
                    y = self._solve(method, eps, iterations)
                    rows.append((eps, panel_count(y) if method == "solve" else y.backward_error))
                except WKBError:  # a spurious turning point, say: leave a gap
                    rows.append((eps, math.nan))
            self._curves[key] = np.array(rows)
        return self._curves[key]

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """The live view, and a still for readers who have no kernel."""
        bundle = super()._repr_mimebundle_(**options) | {"text/plain": "<wkb.explore widget>"}
        if self.picture.value:
            bundle["image/png"] = bytes(self.picture.value)
        return bundle
