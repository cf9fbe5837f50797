"""What the notebooks share: pictures and measurements for the lessons, and checks for the audit."""

from .claims import claim, pinned
from .figures import BLACK, BLUE, RED, compare, contours, draw, noise_band, panels
from .measures import distance, messages, order, order_in_words, points, rounded, steadied, values
from .publish import save
from .reference import taylor_solution
from .sliders import slider

__all__ = [
    "BLACK",
    "BLUE",
    "RED",
    "claim",
    "compare",
    "contours",
    "distance",
    "draw",
    "messages",
    "noise_band",
    "order",
    "order_in_words",
    "panels",
    "pinned",
    "points",
    "rounded",
    "save",
    "slider",
    "steadied",
    "taylor_solution",
    "values",
]
