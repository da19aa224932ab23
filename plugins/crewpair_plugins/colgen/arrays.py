"""Names for the kinds of array, and operations that NumPy lacks or does slowly."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewpair_plugins.compiled import lean_kernel

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Flags = NDArray[np.bool_]
Records = NDArray[Any]


def concatenate(arrays: list[Any], dtype: np.dtype[Any]) -> Records:
    """Join arrays as bytes, which NumPy copies many times faster than records."""
    raw = [array.view(np.uint8) for array in arrays]
    return np.concatenate([np.empty(0, np.uint8), *raw]).view(dtype)


def take(records: Records, which: Flags | Integers | None = None) -> Records:
    """Those that are flagged or numbered, or a copy of all. Indexing would copy field by field."""
    if which is None:
        return records.view(np.uint8).copy().view(records.dtype)
    return records.compress(which) if which.dtype == np.bool_ else records.take(which)


def group_by(keys: Any, count: int) -> tuple[Any, Integers]:
    """A counting sort: positions in order of key, and where each key's positions start."""
    order, start = np.empty(len(keys), np.int32), np.zeros(count + 2, np.int64)
    _sort_by_counting(keys, order, start)
    return order, start[:-1]


@lean_kernel
def _sort_by_counting(keys: Any, order: Any, start: Integers) -> None:
    for position in range(len(keys)):
        start[keys[position] + 2] += 1
    for key in range(2, len(start)):
        start[key] += start[key - 1]
    for position in range(len(keys)):
        order[start[keys[position] + 1]] = position
        start[keys[position] + 1] += 1
