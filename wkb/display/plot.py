"""Drawing on Matplotlib axes: a solution, the change in Q that makes it exact, and spectra."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import WKBError, warn
from ..solution.solution import Solution
from ..spectrum.solutions import Solutions
from .trace import Trace, panel_edges, plotted_range, trace, turning_energy

GREY = "#808080"
_LINEAR_DECADES = 280  # Matplotlib cannot scale an axis much beyond 10 to ± this power
_DIP_DECADES, _DIP_SHARE = 1, 0.02  # how far a zero may stretch a log axis: the larger of these
_INVISIBLE = 1e-9  # an imaginary part this small beside the values is not drawn
_SLIVER = 1e-6  # of the range; narrower panels only close in on a singularity
_EVEN_POINTS = 1000  # one for each pixel or so
_NARROW_PANELS, _PER_PANEL = 100, 16  # enough to outline the features that even points miss
_BULK = 0.95  # the share of an unbounded curve that is kept well inside the frame

_MOST_MODES, _MOST_CURVES = 30, 6  # of more than these, an even selection is drawn
_HEIGHT = 0.45  # of a mode, in spacings between the levels shown
_WIDE_GAP = 0.75  # the quantile of the gaps between levels that is taken for their spacing
_BOTTOM = 0.02  # the quantile of V that is taken for its bottom, which a pole cannot spoil
_DECADES = 3  # a transmission that spans more gets a logarithmic axis
_FEW_ENERGIES = 30  # so few are marked with dots


def plot(y: Solution, axes: Any, scale: str | None, line: dict[str, Any]) -> Any:
    if scale not in (None, "linear", "log"):
        raise WKBError(f'scale must be "linear" or "log", not {scale!r}.')
    axes, frames = one_or_two_axes(axes, inches_high=4.2)
    samples = trace(y)
    before = frames[0].get_ylabel() if frames[0].lines else ""
    if scale is None:
        scale = "linear" if fits_linear(samples) else "log"
    colour = draw_trace(frames[0], samples, "y", scale, **line)
    after = frames[0].get_ylabel()
    if before != after and (before in ("y", "log₁₀ |y|") or before.startswith("y / 1e")):
        warn(f'These axes showed {before}, and now {after} too. Give every plot scale="log".')
    if frames.size == 2:
        draw_perturbation(frames[1], y, colour, **line)
    for frame in frames:
        frame.set_xlabel("x")
        if frame.get_subplotspec() and len(frame.get_shared_x_axes().get_siblings(frame)) > 1:
            frame.label_outer()
    return axes


def one_or_two_axes(axes: Any, inches_high: float) -> tuple[Any, Array]:
    """The caller's axes, or else a new pair; and the same as a flat array."""
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(2, sharex=True, figsize=(6.4, inches_high), layout="constrained")[1]
    frames = np.ravel(axes)[:2]
    if not frames.size or not all(hasattr(frame, "plot") for frame in frames):
        raise WKBError(f"axes must be one Matplotlib axes or a pair, not {axes!r:.60}.")
    return axes, frames


def fits_linear(samples: Trace) -> bool:
    top = samples.decades.max()
    return top == -np.inf or abs(top) < _LINEAR_DECADES


def draw_trace(
    axes: Any, samples: Trace, name: str, scale: str, /, offset: float = 0, **line: Any
) -> Any:
    """Draw y or G, and return the colour that it was given."""
    if scale == "log":
        axes.set_ylabel(f"log₁₀ |{name}|")
        left, right = samples.x[:, [0, -1]].T
        x = np.linspace(left, right, samples.x.shape[1], axis=1)
        (curve,) = axes.plot(x.ravel(), _log_curve(samples).ravel(), **line)
        return curve.get_color()
    power = 0 if fits_linear(samples) else round(samples.decades.max())
    axes.set_ylabel(f"{name} / 1e{power}" if power else name)
    values = offset + np.sign(samples.m) * 10 ** (samples.decades - power)
    dense = samples.dense[:, None]
    colours = []
    for part, curve in draw_parts(axes, samples.x, values, **line):
        colours.append(curve.get_color())
        if dense.any():
            curve.set_ydata(np.where(dense, np.nan, part).ravel())
            low, high = part.min(axis=1).repeat(2), part.max(axis=1).repeat(2)
            sides = samples.x[:, [0, -1]].ravel()
            axes.fill_between(sides, low, high, dense.repeat(2), color=colours[-1], alpha=0.45)
    return colours[0]


def _log_curve(samples: Trace) -> Array:
    """log₁₀ of the values, or of their envelope where dense, with the dips at zeros cut short."""
    decades = samples.decades
    peaks = decades.max(axis=1, keepdims=True)
    nonzero = np.isfinite(peaks)
    if not nonzero.any():
        return np.full(decades.shape, np.nan)
    floor = peaks[nonzero].min() - max(_DIP_DECADES, _DIP_SHARE * np.ptp(peaks[nonzero]))
    curve = np.where(samples.dense[:, None], peaks, np.maximum(decades, floor))
    return np.where(nonzero, curve, np.nan)


def draw_parts(axes: Any, x: Array, values: Array, /, **line: Any) -> list[tuple[Array, Any]]:
    """Draw the real part, and any imaginary part dashed. Return each part with its line."""
    (real,) = axes.plot(x.ravel(), values.real.ravel(), **line)
    if np.abs(values.imag).max() <= _INVISIBLE * np.abs(values).max():
        return [(values.real, real)]
    (imaginary,) = axes.plot(x.ravel(), values.imag.ravel(), **line)
    prefix = f"{line['label']}, " if line.get("label") else ""
    real.set(label=f"{prefix}real part")
    imaginary.set(label=f"{prefix}imaginary part", linestyle="--")
    axes.legend(loc="upper right", fontsize="small")
    return [(values.real, real), (values.imag, imaginary)]


def potential_points(y: Solution) -> Array:
    """Points that follow Q into its narrow features, but not into a singularity's slivers."""
    a, b = plotted_range(y)
    edges = panel_edges(y)
    widths = np.diff(edges)
    wide = np.flatnonzero(widths > _SLIVER * (b - a))
    narrowest = wide[np.argsort(widths[wide])[:_NARROW_PANELS]]
    fractions = (np.arange(_PER_PANEL) + 0.5) / _PER_PANEL
    inside = edges[narrowest, None] + widths[narrowest, None] * fractions
    x = np.union1d(np.linspace(a, b, _EVEN_POINTS), inside.clip(a, b))
    return x[np.isin(edges[1:-1].searchsorted(x, side="right"), wide)]


def draw_perturbation(axes: Any, y: Solution, colour: Any, /, **line: Any) -> None:
    x = potential_points(y)
    shown = plotted_range(y)
    if "c" not in line:  # Matplotlib's short name for color
        line["color"] = colour
    draw_parts(axes, x, y.perturbation(x), **line)
    axes.plot(shown, (0, 0), color=GREY, linestyle="-", linewidth=0.5)
    if np.isinf(y.backward_error):  # let the spike leave the frame, and show the rest
        even = np.linspace(*shown, _EVEN_POINTS)
        top = 2 * np.quantile(np.abs(y.perturbation(even)), _BULK)
        axes.set_ylim(-top, top)
    if y.kinks:
        places = [place for place, _ in y.kinks]
        full_height = axes.get_xaxis_transform()
        marks = axes.vlines(places, 0, 1, transform=full_height, color=GREY, linestyle=":")
        axes.legend([marks], ["point mass"], loc="upper right", fontsize="small")
    axes.set_ylabel(r"$\tilde{Q} - Q$")


def plot_many(s: Solutions, axes: Any, line: dict[str, Any]) -> Any:
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(figsize=(6.4, 4.2), layout="constrained")[1]
    if s.transmission is not None:
        _draw_transmission(axes, s.energies, s.transmission, line)
    elif s.levels is not None and len(s):
        _draw_modes(axes, s, line)
    elif len(s):
        solved = np.flatnonzero(np.isfinite(s.errors))
        for k in even_selection(solved, _MOST_CURVES):
            s[k].plot(axes, **{"label": f"E = {s.energies[k]:.4g}"} | line)
        axes.legend(fontsize="small")
    return axes


def even_selection(items: Array, most: int) -> Array:
    return items[np.linspace(0, items.size - 1, min(items.size, most)).round().astype(int)]


def _draw_transmission(axes: Any, energies: Array, T: Array, line: dict[str, Any]) -> None:
    order = np.argsort(energies)
    some = T[T > 0]
    dots = {"marker": "."} if T.size <= _FEW_ENERGIES else {}
    axes.plot(energies[order], T[order], **dots | line)
    if some.size and some.max() > 10**_DECADES * some.min():
        axes.set_yscale("log", nonpositive="mask")
    axes.set(xlabel="energy E", ylabel="transmission")


def _draw_modes(axes: Any, s: Solutions, line: dict[str, Any]) -> None:
    shown = even_selection(np.argsort(s.energies), _MOST_MODES)
    modes = [s[k] for k in shown]
    energies = s.energies[shown]
    ranges = np.array([plotted_range(y) for y in modes])
    x = np.linspace(ranges.min(), ranges.max(), _EVEN_POINTS)
    floor = turning_energy(s, x)
    # Pairs of close levels share a height, so take the spacing from the wider gaps.
    gaps = np.diff(energies)
    wide_gap = np.quantile(gaps, _WIDE_GAP) if gaps.size else 0
    depth = energies[0] - np.quantile(floor, _BOTTOM)
    spacing = max(wide_gap, depth / (len(modes) + 1)) or 1
    axes.plot(x, floor, color=GREY, linewidth=1.5)
    for y, energy in zip(modes, energies, strict=True):
        samples = trace(replace(y, interval=(x[0], x[-1])))  # each across the whole frame
        shift = np.log(_HEIGHT * spacing) - np.log(10) * samples.decades.max()
        scaled = samples._replace(log=samples.log + shift)
        axes.axhline(energy, color=GREY, linewidth=0.3)
        draw_trace(axes, scaled, "y", "linear", offset=energy, **line)
    lowest, highest = energies[[0, -1]]
    under_the_well = floor.min() - spacing / 5
    bottom = np.clip(under_the_well, lowest - 3 * spacing, lowest - spacing)
    axes.set(xlabel="x", ylabel="energy", xlim=x[[0, -1]], ylim=(bottom, highest + spacing))
