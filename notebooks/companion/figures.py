"""One style for every figure."""

import os
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

BLUE, RED, BLACK = "#0b62a4", "#c62828", "#000000"
FOLDER = Path(__file__).parents[2] / "figures"

# Starting the backend first keeps it from overriding the style.
plt.switch_backend(plt.get_backend())
plt.rcParams.update(
    {
        "axes.formatter.limits": (-2, 4),
        "axes.formatter.use_mathtext": True,
        "axes.linewidth": 0.6,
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
            panel.set_title(f"({letter})", fontsize=10)
    return figure, axes if count == 1 else axes.ravel()


def save(figure: Figure, name: str) -> None:
    """Write figures/<name>.pdf and .png, with no date inside, so that reruns give equal bytes."""
    if not os.environ.get("WKB_KEEP_FIGURES"):  # set by `make test`, which changes no file
        FOLDER.mkdir(exist_ok=True)
        figure.savefig(FOLDER / f"{name}.pdf", metadata={"CreationDate": None})
        figure.savefig(FOLDER / f"{name}.png", dpi=200)
