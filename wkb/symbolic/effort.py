"""A limit on SymPy's effort, and turns for threads."""

import inspect
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import wraps
from types import FrameType
from typing import Any, ParamSpec, TypeVar

BUDGET = 1_500_000  # function calls, a second or two. A clock would make results vary by machine.

_TURN = threading.RLock()
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class _Exhausted(BaseException):
    """Not an Exception, which SymPy would catch and carry on."""


def within_budget(work: Callable[..., Any], *arguments: Any) -> Any:
    """Return work(*arguments), or None if SymPy fails at it or takes too many steps."""
    if sys.getprofile() is not None:
        # We count through the profiling hook. Someone else holds this thread's, so use another.
        with ThreadPoolExecutor(1) as other_thread:
            return other_thread.submit(_counted, work, *arguments).result()
    return _counted(work, *arguments)


def _counted(work: Callable[..., Any], *arguments: Any) -> Any:
    calls = 0

    def count(frame: FrameType, event: str, _: Any) -> None:
        nonlocal calls
        if event == "call":
            calls += 1
            # An exception raised in a generator that is being closed would be swallowed.
            if calls > BUDGET and not frame.f_code.co_flags & inspect.CO_GENERATOR:
                raise _Exhausted

    try:
        sys.setprofile(count)
        return work(*arguments)
    except (_Exhausted, Exception):  # SymPy fails in many ways, and each caller can do without
        return None
    finally:
        sys.setprofile(None)


def one_at_a_time(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make threads take turns: they share mpmath's precision and SymPy's tables."""

    @wraps(function)
    def in_turn(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with _TURN:
            return function(*arguments, **keywords)

    return in_turn
