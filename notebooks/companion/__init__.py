"""What the notebooks share: a figure style, checked claims, and a reference solver."""

from .claims import claim, pinned
from .figures import BLACK, BLUE, RED, panels, save
from .reference import taylor_solution

__all__ = ["BLACK", "BLUE", "RED", "claim", "panels", "pinned", "save", "taylor_solution"]
