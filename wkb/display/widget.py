"""A live panel: drag ε, and see the solution and the nearby problem that it solves."""

import html
import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..answer.solution import Solution
from ..asymptotic.hybrid import approximate
from ..asymptotic.langer import langer
from ..errors import AccuracyWarning, WKBError
from ..ground import Array
from ..solver.adaptive import solve
from .dashboard import Dashboard

METHODS: dict[str, Callable[..., Solution]] = {
    "approximate": approximate,
    "langer": langer,
    "solve": solve,
}


class Panel(widgets.VBox):
    """The controls, the picture, and the lines of text under it."""

    def __init__(
        self,
        Q: Any,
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
        rise = math.log10(eps) - low
        step = rise / round(rise / 0.02) if rise > 0.02 else 0.02
        snug = {"description_width": "initial"}
        self.eps = widgets.FloatLogSlider(
            eps, min=low, max=high, step=step, description="ε", readout_format=".2e",
            layout={"width": "auto", "flex": "1 1 auto"}, style=snug,
        )  # fmt: skip
        self.iterations = widgets.Dropdown(
            options=range(max(8, iterations) + 1), value=iterations, description="iterations",
            layout={"width": "135px"}, style=snug,
        )  # fmt: skip
        self.method = widgets.Dropdown(
            options=list(METHODS), value=method, description="method",
            layout={"width": "185px"}, style=snug,
        )  # fmt: skip
        self.formula = widgets.Text(
            Q if isinstance(Q, str) else "", description="Q(x) =",
            placeholder="as given; or type a formula and press Enter",
            layout={"width": "auto", "flex": "1 1 auto"}, style=snug, continuous_update=False,
        )  # fmt: skip
        self.picture = widgets.Image(format="png", layout={"width": "100%", "margin": "0"})
        self.numbers = widgets.HTML(layout={"min_height": "28px"})
        self.message = widgets.HTML(layout={"min_height": "56px"})
        rows = [
            widgets.HBox([self.formula, self.method, self.iterations]),
            widgets.HBox([self.eps]),
        ]
        super().__init__(
            [*rows, self.picture, self.numbers, self.message], layout={"max_width": "780px"}
        )
        for control in (self.eps, self.iterations, self.method, self.formula):
            control.observe(self._update, "value")
        self._update()

    def _update(self, _: Any = None) -> None:
        self.iterations.disabled = self.method.value == "solve"
        try:
            with warnings.catch_warnings(record=True) as doubts:
                warnings.simplefilter("always", AccuracyWarning)
                y = self._solve(self.eps.value, self.iterations.value)
            steps = [0] if self.iterations.disabled else sorted({0, 1, 2, self.iterations.value})
            curves = {
                "solve" if self.iterations.disabled else f"N = {N}": self._curve(N) for N in steps
            }
            self.picture.value = self._dashboard.render(y, curves)
        except WKBError as error:
            self._say(
                str(error) + " The picture is the last that worked." * bool(self.picture.value)
            )
            return
        self.numbers.value = (
            f"ε = {y.eps:.3g} &emsp; backward error <b>{y.backward_error:.2e}</b> &emsp; "
            f"condition number <b>{y.condition:.1e}</b> &emsp; "
            f"error estimate <b>{y.error_estimate:.1e}</b>"
        )
        self._say(" ".join(str(doubt.message) for doubt in doubts))

    def _say(self, text: str) -> None:
        style = "line-height: 1.35; color: var(--jp-warn-color0, #b45309)"
        self.message.value = text and f'<div style="{style}">{html.escape(text)}</div>'

    def _solve(self, eps: float, iterations: int) -> Solution:
        typed = self.formula.value.strip()
        Q = typed if typed or isinstance(self._given, str) else self._given
        options = self._problem | (
            {} if self.method.value == "solve" else {"iterations": iterations}
        )
        if self.method.value == "langer":
            options.pop("breakpoints")
        return METHODS[self.method.value](Q, eps, **options)

    def _curve(self, iterations: int) -> Array:
        """Rows (ε, backward error). They do not depend on the slider, so they are kept."""
        key = self.formula.value, self.method.value, iterations
        if key not in self._curves:
            rows = []
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", AccuracyWarning)
                for eps in np.geomspace(*self._range, 13):
                    try:
                        rows.append((eps, self._solve(eps, iterations).backward_error))
                    except WKBError:  # a spurious turning point, say: leave a gap
                        rows.append((eps, math.nan))
            self._curves[key] = np.array(rows)
        return self._curves[key]

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """The live view, and a still for readers who have no kernel."""
        still = {"image/png": bytes(self.picture.value)} if self.picture.value else {}
        return super()._repr_mimebundle_(**options) | still | {"text/plain": "<wkb.explore panel>"}
