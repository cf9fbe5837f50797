"""Pictures of a solution that stay truthful at every ε."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..errors import WKBError
from ..ground import Array
from ..mesh import chebyshev as cheb

if TYPE_CHECKING:
    from ..answer.solution import Solution

Scaled = Callable[[Array], tuple[Array, Array]]  # x -> (m, log), for the values m * exp(log)

BLUE, ORANGE, GREY = "#0b62a4", "#d55e00", "#777777"
_COLUMNS = 300
_PER_COLUMN = 24
_DECADES = 280  # Matplotlib cannot scale an axis much beyond 10 to this power, or its inverse


class Trace(NamedTuple):
    """A curve, with a gap wherever the band stands in for it."""

    x: Array
    curve: Array
    columns: Array
    low: Array
    high: Array

    def draw(self, axes: Any, **line: Any) -> None:
        colour = axes.plot(self.x, self.curve, **line)[0].get_color()
        if np.isfinite(self.low).any():
            axes.fill_between(
                self.columns, self.low, self.high, color=colour, alpha=0.45, linewidth=0.8
            )


def grid(y: "Solution") -> tuple[Array, Array, Array]:
    """Return the columns' edges, points in each column, and which are too dense for a curve.

    A dense column is sampled over one period where |Q| is least and the amplitude largest.
    That shows its envelope at any ε.
    """
    (a, b), Q = y.interval, y._pair.Q
    edges, fractions = np.linspace(a, b, _COLUMNS + 1), np.linspace(0, 1, _PER_COLUMN)
    width = (b - a) / _COLUMNS
    x = np.linspace(edges[:-1], edges[1:], _PER_COLUMN, axis=1)
    values = Q(x.ravel()).reshape(x.shape)
    radians = np.sqrt(np.maximum(-values.min(axis=1), 0)) * width / y.eps
    # Once there is a band it spreads, so that no thin strip of curve looks like a feature.
    dense = (radians > 0.8) & (radians.max() > 1.6)
    lo, hi = edges[:-1][dense], edges[1:][dense]
    rows = np.arange(lo.size)
    for _ in range(12 if lo.size else 0):
        zoom = np.linspace(lo, hi, 9, axis=1)
        least = np.abs(Q(zoom.ravel())).reshape(zoom.shape).argmin(axis=1)
        lo, hi = zoom[rows, np.maximum(least - 1, 0)], zoom[rows, np.minimum(least + 1, 8)]
    if lo.size:
        airy_wavenumber = np.cbrt(np.ptp(values[dense], axis=1) / width / y.eps**2)
        span = (
            2
            * np.pi
            / np.maximum(y._pair.wavenumber(lo), airy_wavenumber).clip(2 * np.pi / (b - a))
        )
        start = np.clip(lo - span / 2, a, b - span)
        x[dense] = np.clip(start[:, None] + span[:, None] * fractions, a, b)
    return edges, x, dense


def _trace(edges: Array, x: Array, values: Array, dense: Array) -> Trace:
    low, high = (
        np.where(dense, extreme(values, axis=1), np.nan).repeat(2) for extreme in (np.min, np.max)
    )
    curve = np.where(dense[:, None], np.nan, values)
    return Trace(x.ravel(), curve.ravel(), edges.repeat(2)[1:-1], low, high)


def draw_wave(
    axes: Any, y: "Solution", function: Scaled, name: str, scale: str | None = None, **line: Any
) -> None:
    """Draw a function that oscillates or grows as y does."""
    edges, x, dense = grid(y)
    m, log = (part.reshape(x.shape) for part in function(x.ravel()))
    with np.errstate(divide="ignore"):
        decades = np.where(log > -1e299, (np.log(np.abs(m)) + log) / np.log(10), -np.inf)
    peaks = decades.max(axis=1)
    shown = peaks[np.isfinite(peaks)]
    if scale == "log" or (shown.size and abs(shown.max()) > _DECADES):
        # Through the oscillations only the envelope means anything: the rest dips to -inf.
        curve = np.where(dense[:, None], peaks[:, None], decades)
        axes.plot(
            np.linspace(edges[:-1], edges[1:], _PER_COLUMN, axis=1).ravel(),
            curve.ravel(),
            **line,
        )
        axes.set_ylabel(f"log₁₀ |{name}|")
        return
    values = m * np.exp(log)
    is_complex = np.iscomplexobj(values)
    _trace(edges, x, values.real, dense).draw(
        axes, **({"label": "real part"} if is_complex else {}) | line
    )
    if is_complex:
        _trace(edges, x, values.imag, dense).draw(axes, label="imaginary part")
        axes.legend(loc="upper right", fontsize="small")
    axes.set_ylabel(name)


def draw_solution(axes: Any, y: "Solution", scale: str | None = None, **line: Any) -> None:
    def values(x: Array) -> tuple[Array, Array]:
        m, log = y._fit.y(x)
        return m[0], log

    draw_wave(axes, y, values, "y", scale, **line)


def potential_points(y: "Solution") -> Array:
    """Points that follow Q into its narrow features, but not into a singularity's slivers."""
    Q = y._pair.Q
    wide = np.flatnonzero(Q.half > 1e-6 * Q.half.sum())
    narrowest = wide[np.argsort(Q.half[wide])[:100]]
    x = np.union1d(np.linspace(*y.interval, 1000), Q.points(cheb.nodes(16))[narrowest])
    return x[np.isin(cheb.locate(Q.edges, x), wide)]


def draw_perturbation(axes: Any, y: "Solution") -> None:
    x = potential_points(y)
    values = y.perturbation(x)
    axes.plot(x, values, color=ORANGE, linewidth=1.1)
    axes.plot(y.interval, (0, 0), color=GREY, linewidth=0.5)
    if np.isinf(y.backward_error):  # let the spike leave the frame, and show the rest
        top = 2 * np.quantile(np.abs(y.perturbation(np.linspace(*y.interval, 200))), 0.95)
        axes.set_ylim(-top, top)
    if y.kinks:
        places = [place for place, _ in y.kinks]
        axes.vlines(
            places,
            0,
            1,
            transform=axes.get_xaxis_transform(),
            color=GREY,
            linestyle=":",
            label="point mass",
        )
        axes.legend(loc="upper right", fontsize="small")
    axes.set_ylabel(r"$\tilde{Q} - Q$")


def plot(y: "Solution", axes: Any, scale: str | None, line: dict[str, Any]) -> Any:
    if scale not in (None, "linear", "log"):
        raise WKBError(f'scale must be "linear" or "log", not {scale!r}.')
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(2, sharex=True, figsize=(6.4, 4.2), layout="constrained")[1]
    panels = np.ravel(axes)
    draw_solution(panels[0], y, scale, **line)
    if panels.size > 1:
        draw_perturbation(panels[1], y)
    for panel in panels[:2]:
        panel.set_xlabel("x")
        if panel.get_subplotspec() and len(panel.get_shared_x_axes().get_siblings(panel)) > 1:
            panel.label_outer()
    return axes
