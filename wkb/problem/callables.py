"""A coefficient given as a callable: how to call it on an array of points."""

import cmath
import sys
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import is_interruption, warn
from .arguments import plain

_SAME = 1e-12  # values this close, relative to their size, differ only by rounding
_GROSS = 1e-3  # of the largest value: a difference that not even single precision explains
_SCATTERS = 100  # noise may move a value by so many times the scatter that a few points show
_WHOLE = 2000  # points; a call across the interval, or of a tail, has more
_VECTORIZE = np.vectorize.__call__.__code__


class Trial(NamedTuple):
    """What happens in one call of a function."""

    value: complex  # NaN if there is none
    overflows: int  # how many of its operations did that, or divided by zero
    underflows: int
    error: Exception | None  # that it raised, other than for its arithmetic

    @property
    def leaves_the_doubles(self) -> bool:
        return bool(self.overflows or self.underflows)


class Function:
    """A function that may take a number or an array.

    We call it on arrays for speed, and point by point if that fails or gives other values. A
    `trusted` function, such as a formula or a spline, is spared that comparison.
    """

    def __init__(self, given: Callable[[Any], Any], name: str, trusted: bool) -> None:
        self.given, self.name, self.trusted = given, name, trusted
        self.vectorised = True
        self._seen_whole = False
        if isinstance(given, np.vectorize) and given.otypes is None:
            self.given = given.pyfunc
            self.vectorised = False  # faster than through the wrapper

    def __call__(self, x: Array) -> Array:
        """The values at a flat array of points, with NaN where the function fails."""
        # Once a call across the whole has passed, the small ones that zoom in are let through.
        checked = x.size and not self.trusted and (x.size >= _WHOLE or not self._seen_whole)
        self._seen_whole |= x.size >= _WHOLE
        if self.vectorised:
            values = self._untruncated(x) if checked else self._all_at_once(x)
            if values is not None and (not checked or self._is_pointwise(x, values)):
                return values
        self.vectorised = False
        return np.array([self.or_nan(point) for point in x.tolist()], complex)

    def at(self, x: float) -> complex:
        try:
            value = self.given(x)
        except (TypeError, AttributeError, IndexError):  # it may take nothing but arrays
            value = self.given(np.array([x]))
        except ArithmeticError:
            raise
        except Exception as error:  # that may be so here too; if not, this is the fault to report
            if is_interruption(error) or (values := self._all_at_once(np.array([x, x]))) is None:
                raise
            value = values[0]
        value = plain(value)
        return complex(value.item() if isinstance(value, np.ndarray) else value)

    def trial(self, x: float) -> Trial:
        mishaps: list[str] = []

        def note(kind: str, _: int) -> None:
            mishaps.append(kind)

        try:
            with np.errstate(all="call", invalid="ignore", call=note):
                value = self.at(np.float64(x))
        except ArithmeticError:  # Python's floats raise where NumPy's give inf
            return Trial(cmath.nan, len(mishaps) + 1, 0, None)
        except Exception as error:
            if is_interruption(error):
                raise
            return Trial(cmath.nan, 0, 0, error)
        underflows = mishaps.count("underflow")
        return Trial(value, len(mishaps) - underflows, underflows, None)

    def steps(self, x: float) -> list[Array]:
        """What each operation of NumPy or SciPy gives on the way from x, as far as we can see."""
        results = []

        class Watched(np.ndarray):
            def __array_wrap__(self, result: Any, *_: Any) -> Any:
                results.append(np.array(result))
                return result.view(Watched)

        with np.errstate(all="ignore"):
            self.or_nan(np.array(x).view(Watched))  # type: ignore[arg-type]
        return results

    def or_nan(self, x: float) -> complex:
        try:
            return self.at(x)
        except ArithmeticError:
            return cmath.nan
        except Exception as error:  # it is reported later, if the point turns out to matter
            if is_interruption(error):
                raise
            return cmath.nan

    def _all_at_once(self, x: Array) -> Array | None:
        try:
            values = self.given(x.copy())
            if type(values) is not np.ndarray:
                values = np.asarray(np.ma.filled(plain(values), np.nan))
        except Exception as error:  # math.cosh or an if; a real fault shows again point by point
            if is_interruption(error):
                raise
            return None
        return values if values.shape == x.shape and values.dtype.kind in "biufc" else None

    def _is_pointwise(self, x: Array, values: Array) -> bool:
        """Whether the values of an array call are those that each x has alone.

        Of n points, about log₂ n are tried alone, and the worst disagreement is looked into.
        """
        step = x.size // x.size.bit_length()
        tried = slice(step // 2, None, step)
        alone = [self.or_nan(point) for point in x[tried].tolist()]
        pairs = zip(alone, values[tried].tolist(), strict=True)
        if all(cmath.isclose(a, b, rel_tol=_SAME) or cmath.isnan(a) for a, b in pairs):
            return True
        # A difference counts relative to its value, but near a zero, to the median of the values.
        sizes = np.abs(alone)
        typical = np.sort(sizes)[np.isfinite(sizes).sum() // 2]
        differences = np.nan_to_num(np.abs(values[tried] - alone), nan=np.inf)
        worst = int(np.argmax(np.nan_to_num(differences / (sizes + typical))))
        return self._is_excused(x, values, step // 2 + worst * step, alone[worst], typical)

    def _is_excused(self, x: Array, values: Array, k: int, alone: complex, typical: float) -> bool:
        """Whether values[k] may stand, though x[k] has another value alone.

        Rounding differs between numbers and arrays, and cancellation can make much of that. So
        we call the function on an array of the same length, with x[k] in every place. There it
        rounds as before, and noise shows as scatter. If the value has moved even so, then it
        depended on the other points, as it does through `np.max` or `np.any`.
        """
        copies = self._all_at_once(np.full(x.size, x[k]))
        if copies is None:
            return False
        value, again = complex(values[k]), complex(copies[k])
        noise = _SCATTERS * np.abs(copies - again).max() + _SAME * (abs(again) + typical)
        if cmath.isfinite(again) and not abs(value - again) <= noise:
            return False
        # What is left is rounding, unless it is gross: `y = x; y += 1` changes an array x too.
        gross = noise + _GROSS * np.abs(values[np.isfinite(values)]).max(initial=0)
        if abs(self.or_nan(x[k]) - value) > gross:
            return False
        if abs(alone - value) > gross:  # NumPy's floats side with arrays, and Python's do not
            self.trusted = True
            warn(
                f"{self.name} gives one value for the number x = {x[k]:.6g}, and another when that "
                "x is in an array. The value from the array is used. Comparisons can cause this: "
                "for arrays True + True is True, and for numbers ~True is -2. "
                "Write each condition as np.where(x > a, 1, 0)."
            )
        return True

    def _untruncated(self, x: Array) -> Array | None:
        """The values of an array call; or None if it enters an `np.vectorize` without `otypes`.

        That casts all values to the type of the first: 0 and 0.5 become 0 and 0, so a thin
        barrier leaves no trace in them. We therefore watch the call, through the profiling hook.
        Where that cannot be had, as under a profiler, the answer is None too.
        """
        if sys.getprofile() is None:
            with suppress(OverflowError):  # Python 3.13 lets the hook change only 2²⁴ times
                return self._watched(x)
        return None

    def _watched(self, x: Array) -> Array | None:
        truncates = False

        def watch(frame: FrameType, event: str, _: Any) -> None:
            nonlocal truncates
            if frame.f_code is _VECTORIZE and frame.f_locals["self"].otypes is None:
                truncates = True

        sys.setprofile(watch)
        try:
            values = self._all_at_once(x)
        finally:
            sys.setprofile(None)
        return None if truncates else values
