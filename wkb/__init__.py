"""WKB solutions of ε²y″ = Q(x)y that say which nearby problem they solve exactly.

A companion to R. M. Corless and N. Fillion, *Structured backward error for the WKB method*,
arXiv:2412.00861.
"""

import importlib
from types import ModuleType

from .asymptotic.bohr_sommerfeld import bohr_sommerfeld
from .asymptotic.hybrid import approximate
from .asymptotic.langer import langer
from .asymptotic.levels import Levels
from .asymptotic.phase import phase_integral, turning_points
from .display.explore import explore
from .errors import AccuracyWarning, WKBError
from .problem.conditions import Bounded, Neumann, Outgoing, Robin
from .proof.certify import certify
from .solution.solution import Solution
from .solver.solve import solve
from .spectrum.eigenvalues import eigenvalues
from .spectrum.scatter import scatter
from .spectrum.solutions import Solutions
from .spectrum.sweep import sweep

__version__ = "0.3.0"
__all__ = [
    "AccuracyWarning", "Bounded", "Levels", "Neumann", "Outgoing", "Robin", "Solution", "Solutions",
    "WKBError", "approximate", "bohr_sommerfeld", "certify", "eigenvalues", "explore", "langer",
    "phase_integral", "scatter", "solve", "sweep", "turning_points",
]  # fmt: skip


def __getattr__(name: str) -> ModuleType:
    if name == "symbolic":  # SymPy is imported on first use
        return importlib.import_module(".symbolic", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
