"""A column's entry as one integer: 2 × row, plus 1 if it is passive.

A passive entry uses a row without covering it, as a crew rides a flight that another operates.
Each function takes NumPy arrays or numbers in Python, and numbers in a kernel.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def _also_in_kernels(function: Function) -> Function:
    return cast(Function, register_jitable(function))


@_also_in_kernels
def row_of(entry: Any) -> Any:
    return entry >> 1


@_also_in_kernels
def is_passive(entry: Any) -> Any:
    return entry & 1 == 1


@_also_in_kernels
def covers(entry: Any) -> Any:
    return entry & 1 == 0


@_also_in_kernels
def covering_entry(row: Any) -> Any:
    return 2 * row


@_also_in_kernels
def passive_entry(row: Any) -> Any:
    return 2 * row + 1


@_also_in_kernels
def renumbered_entry(entry: Any, numbers: Any) -> Any:
    """The same entry, with its row's number looked up in `numbers`."""
    return 2 * numbers[entry >> 1] + (entry & 1)


def entry_count(rows: int) -> int:
    """The length of an array that is indexed by entry."""
    return 2 * rows
