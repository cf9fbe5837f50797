"""WKB solutions of ε²y″ = Q(x)y that say which nearby problem they solve exactly.

A companion to R. M. Corless and N. Fillion, *Structured backward error for the WKB method*,
arXiv:2412.00861.
"""

import importlib
from types import ModuleType

from ._adaptive import solve
from ._certify import certify
from ._errors import AccuracyWarning, WKBError
from ._explore import explore
from ._hybrid import approximate
from ._langer import langer
from ._problem import Neumann, Robin
from ._solution import Solution

__all__ = [
    "AccuracyWarning", "Neumann", "Robin", "Solution", "WKBError",
    "approximate", "certify", "explore", "langer", "solve",
]  # fmt: skip


def __getattr__(name: str) -> ModuleType:
    if name == "symbolic":  # SymPy is imported on first use
        return importlib.import_module(".symbolic", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
