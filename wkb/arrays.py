"""Arrays of doubles: their type, their limits, and taking their rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
ULP = float(np.finfo(float).eps)  # the relative spacing of doubles
UNDERFLOW = -745.2  # the logarithm of a number too small for a double


def take(record: Any, rows: Array) -> Any:
    """Some rows, by mask or by index, of an array, or of every array in a named tuple."""
    if record is None or (rows.dtype == bool and np.count_nonzero(rows) == rows.size):
        return record
    rows = rows.nonzero()[0] if rows.dtype == bool else rows
    if isinstance(record, np.ndarray):
        return record.take(rows, axis=0)
    return type(record)(*(take(part, rows) for part in record))


def stacked(records: Sequence[Any], places: Sequence[Array] = ()) -> Any:
    """The rows of several arrays, or of several such tuples, as one; in turn, or at `places`."""
    if isinstance(records[0], tuple):
        fields = zip(*records, strict=True)
        return type(records[0])(*(stacked(parts, places) for parts in fields))
    if not places:
        return np.concatenate(records)
    shape = sum(map(len, places)), *records[0].shape[1:]
    whole = np.empty(shape, np.result_type(*records))
    for part, at in zip(records, places, strict=True):
        whole[at] = part
    return whole


def real_if_possible(values: Array) -> Array:
    return values if np.iscomplexobj(values) and values.imag.any() else values.real
