"""Refusals and doubts."""

import inspect
import math
import signal
import traceback
import warnings
from bdb import BdbQuit

from .arrays import Array

_DUST = 1e-12  # of the interval: a point this close to 0 is called 0
_TINY = 1e-18  # stands for the length of an infinite interval, near 0
_FAR = 100  # lengths of the interval from 0, where six digits no longer find a point in it
_OURS = ("wkb.", "contextlib")  # modules whose frames lie between the user and a warning


class WKBError(ValueError):
    """Raised when a problem is refused. The message says why, and any remedy that is reliable.

    Examples
    --------
    >>> import wkb
    >>> try:
    ...     wkb.approximate("x - 1/4", 0.1, (-1, 1), boundary=(1, 1))
    ... except wkb.WKBError as error:
    ...     print(str(error)[:33])
    Q has a turning point at x = 0.25
    """

    _culprits: Array | None = None  # see `refusal_at`


class AccuracyWarning(UserWarning):
    """Issued when an answer is returned that may be less accurate than you expect.

    Examples
    --------
    >>> import math, warnings, wkb
    >>> with warnings.catch_warnings(record=True) as doubts:
    ...     warnings.simplefilter("always")
    ...     y = wkb.solve(-1, 1, (0, math.pi), boundary=(1, 1))  # an eigenvalue
    >>> doubts[0].category.__name__
    'AccuracyWarning'
    """


def refusal_at(culprits: Array, message: str) -> WKBError:
    """A refusal of only some of the energies that are being solved together: a mask of them."""
    refusal = WKBError(message)
    refusal._culprits = culprits
    return refusal


def is_interruption(error: BaseException) -> bool:
    """Whether it stops a computation from outside, and so must reach the caller as it is.

    That is a debugger's quit, a lack of memory, or a time-out, whatever class its alarm raises.
    """
    if isinstance(error, BdbQuit | MemoryError | TimeoutError):
        return True
    handler = signal.getsignal(signal.SIGALRM) if hasattr(signal, "SIGALRM") else None
    code = getattr(handler, "__code__", None)
    return any(frame.f_code is code for frame, _ in traceback.walk_tb(error.__traceback__))


def warn(message: str) -> None:
    """Issue an AccuracyWarning that points at the user's line, not at ours."""
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith(_OURS):
        frame = frame.f_back
        level = level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)


def place(x: float, interval: tuple[float, float]) -> str:
    return f"x = {coordinate(x, interval)}"


def coordinate(x: float, interval: tuple[float, float]) -> str:
    """A point, with enough digits to find it in the interval and no rounding dust."""
    a, b = interval
    length = b - a if math.isfinite(b - a) else abs(x) + _TINY
    if a <= 0 <= b and abs(x) < _DUST * length:
        return "0"
    return f"{x:.6g}" if abs(x) < _FAR * length else f"{x:.15g}"


def named(values: Array) -> str:
    """The first five, for a message."""
    more = f" and {values.size - 5:,} more" if values.size > 5 else ""
    return ", ".join(f"{value:.14g}" for value in values[:5]) + more
