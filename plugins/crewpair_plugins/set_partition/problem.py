"""The problem: choose the cheapest columns that cover each row exactly once, or at least once."""

import hashlib
import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike, NDArray

from crewpair import InputError

PARTITION, COVER = "set-partition", "set-cover"
# A float holds the sum of thousands of whole costs of this size exactly.
LARGEST_COST = 1e12
# Solvers keep arrays by row, so a mistyped count must not exhaust the memory.
MOST_ROWS = 10_000_000

Indices = NDArray[np.int64]
# A solution: the positions of the chosen columns, from 0.
Selection = tuple[int, ...]


class ColumnError(InputError):
    """A column is wrong. A reader can add where its file has the `column`, or the `entry`."""

    def __init__(self, message: str, column: int = 0, entry: int | None = None) -> None:
        super().__init__(message)
        self.column, self.entry = column, entry


def _array(values: ArrayLike, dtype: type) -> NDArray[Any]:
    given = np.asarray(values)
    if given.ndim != 1 or (given.size and not np.can_cast(given.dtype, dtype, "same_kind")):
        raise InputError("Give the costs as a list of numbers, and the rows as whole numbers.")
    return given.astype(dtype)


def _floats(values: ArrayLike) -> NDArray[np.float64]:
    return _array(values, np.float64)


def _indices(values: ArrayLike) -> Indices:
    return _array(values, np.int64)


@frozen(eq=False)
class SetProblem:
    """Columns, each with a cost and a set of rows, as a compressed sparse column matrix.

    Positions count from 0 here. Files and messages number rows and columns from 1.

    Attributes:
        kind: "set-partition" covers each row exactly once, and "set-cover" at least once.
        row_count: The number of rows.
        costs: Each column's cost.
        starts: Column j has the entries from `starts[j]` up to `starts[j + 1]`.
        rows: Each entry's row.
    """

    kind: str
    row_count: int
    costs: NDArray[np.float64] = field(converter=_floats, repr=False)
    starts: Indices = field(converter=_indices, repr=False)
    rows: Indices = field(converter=_indices, repr=False)

    @classmethod
    def from_columns(
        cls, kind: str, row_count: int, costs: ArrayLike, columns: Iterable[Iterable[int]]
    ) -> "SetProblem":
        """The problem whose columns are these lists of rows."""
        lists = [list(column) for column in columns]
        return cls(kind, row_count, costs, np.cumsum([0, *map(len, lists)]), list(chain(*lists)))

    def __attrs_post_init__(self) -> None:
        if self.kind not in (PARTITION, COVER):
            raise InputError(f"The kind is {self.kind!r}. Give '{PARTITION}' or '{COVER}'.")
        if not isinstance(self.row_count, int | np.integer) or not 0 <= self.row_count <= MOST_ROWS:
            raise InputError(f"There are {self.row_count} rows. Give 0 to {MOST_ROWS:,}.")
        starts = self.starts
        spans_entries = len(starts) and (starts[0], starts[-1]) == (0, len(self.rows))
        if len(starts) != self.size + 1 or not spans_entries or (self.lengths < 0).any():
            raise InputError("Give one cost a column, and starts that rise from 0 to len(rows).")
        self._check_columns()

    def _check_columns(self) -> None:
        for column in np.flatnonzero(~((self.costs >= 0) & (self.costs <= LARGEST_COST)))[:1]:
            fault = f"costs {self.costs[column]:g}. Give a cost from 0 to {LARGEST_COST:g}."
            raise ColumnError(f"column {column + 1} {fault}", column)
        rows, columns = self.rows, self.entry_columns
        for entry in np.flatnonzero((rows < 0) | (rows >= self.row_count))[:1]:
            fault = f"has row {rows[entry] + 1}. Number the rows from 1 to {self.row_count}."
            raise ColumnError(f"column {columns[entry] + 1} {fault}", columns[entry], entry)
        cells = columns * self.row_count + rows
        order = np.argsort(cells, kind="stable")
        for entry in order[1:][np.diff(cells[order]) == 0][:1]:
            fault = f"has row {rows[entry] + 1} twice. Remove one."
            raise ColumnError(f"column {columns[entry] + 1} {fault}", columns[entry], entry)

    @property
    def size(self) -> int:
        """The number of columns."""
        return len(self.costs)

    @property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(f"{self.kind} {self.row_count} {self.size}".encode())
        for array in (self.costs, self.starts, self.rows):
            digest.update(array.tobytes())
        return digest.hexdigest()

    @property
    def is_partition(self) -> bool:
        return self.kind == PARTITION

    @property
    def has_whole_costs(self) -> bool:
        """Then a bound may be rounded up."""
        return bool((self.costs == np.floor(self.costs)).all())

    @property
    def lengths(self) -> Indices:
        """The number of rows in each column."""
        return np.diff(self.starts)

    @property
    def entry_columns(self) -> Indices:
        """Each entry's column."""
        return np.repeat(np.arange(self.size), self.lengths)

    def rows_of(self, column: int) -> Indices:
        return self.rows[self.starts[column] : self.starts[column + 1]]

    def columns_by_row(self) -> list[Indices]:
        """For each row, the columns that cover it, in rising order."""
        ends = np.cumsum(np.bincount(self.rows, minlength=self.row_count))
        return np.split(self.entry_columns[np.argsort(self.rows, kind="stable")], ends)[:-1]

    def cost_of(self, columns: Sequence[int]) -> float:
        return math.fsum(self.costs[list(columns)])

    def times_covered(self, columns: Sequence[int]) -> Indices:
        """How many of these columns cover each row."""
        rows = np.concatenate([self.rows[:0], *map(self.rows_of, columns)])
        return np.bincount(rows, minlength=self.row_count)
