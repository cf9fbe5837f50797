"""How the lessons measure a solution, and how they print what they find."""

import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

import wkb
from wkb import symbolic


def points(interval: tuple[float, float], count: int = 4001) -> np.ndarray:
    """Points that crowd toward the ends, where layers are, and fall in step with no wave."""
    a, b = interval
    if not np.isfinite(interval).all():
        raise wkb.WKBError(f"This cell samples the whole interval. Give finite ends, not {a}, {b}.")
    return np.clip(a + (b - a) * np.sin(np.linspace(0, np.pi / 2, count)) ** 2, a, b)


def values(Q: Any, x: Any) -> np.ndarray:
    """A typed formula, a SymPy expression or a function, at the points x."""
    if callable(Q) and not isinstance(Q, sp.Basic):
        return np.vectorize(Q, otypes=[float])(x)  # it may take only one number at a time
    return _compiled(Q)(np.asarray(x, dtype=float)) * np.ones(np.shape(x))


@cache
def _compiled(Q: Any) -> Callable[[Any], Any]:
    formula = symbolic.iterate(Q, 0) if isinstance(Q, str) else sp.sympify(Q)  # 0 steps: Q itself
    formula = formula.replace(sp.DiracDelta, lambda *_: sp.S.Zero)  # its value off the kink
    return sp.lambdify(list(formula.free_symbols) or [symbolic.x], formula)


def distance(y: Callable[[Any], Any], true: wkb.Solution) -> float:
    """The largest |y − true|, as a share of the largest |true|."""
    x = points(true.interval)
    return float(np.abs(y(x) - true(x)).max() / np.abs(true(x)).max())


def order(epsilons: Any, sizes: Any) -> float:
    """The p for which sizes go like εᵖ, from the first and last; NaN if both are 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.log(np.divide(sizes[-1], sizes[0])) / np.log(epsilons[-1] / epsilons[0]))


def order_in_words(epsilons: Any, sizes: Any, noise: float = 1e-12) -> str:
    """The order to one decimal place, from only those sizes that stand above rounding."""
    clear = np.greater(sizes, noise)
    if clear.sum() < 2:
        return "hidden by rounding"
    return f"{order(np.asarray(epsilons)[clear], np.asarray(sizes)[clear]):.1f}"


def rounded(error: float, noise: float = 1e-10) -> str:
    """Two digits of an error, or a bound if it is noise, whose digits vary between processors."""
    return f"under {noise:.0e}" if error < noise else f"{error:.1e}"


def steadied(sizes: Any) -> np.ndarray:
    """Sizes to the nearest fiftieth of a decade, so that noisy digits do not move a picture."""
    with np.errstate(divide="ignore"):
        return 10 ** (np.round(50 * np.log10(sizes)) / 50)


def _print_wrapped(text: str) -> None:
    print(textwrap.fill(text, width=100, subsequent_indent="    "))


@contextmanager
def messages(say: Callable[[str], None] = _print_wrapped) -> Iterator[None]:
    """Print the warnings and the refusal of a block of code as plain text, and carry on."""
    with warnings.catch_warnings(action="always"):
        warnings.simplefilter("ignore", DeprecationWarning)  # between libraries, not for readers
        warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
        try:
            yield
        except wkb.WKBError as refusal:
            say(f"Refused: {refusal}")
