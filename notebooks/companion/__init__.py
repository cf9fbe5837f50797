"""What the notebooks share: pictures and measurements for the lessons, and checks for the audit."""

from .claims import claim, pinned
from .figures import BLACK, BLUE, RED, compare, contours, draw, panels
from .measures import distance, messages, order, points, rounded, values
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
    "order",
    "panels",
    "pinned",
    "points",
    "rounded",
    "save",
    "slider",
    "taylor_solution",
    "values",
]
