"""Columns in bulk."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.entries import covers, entry_count, renumbered_entry, row_of
from crewpair_plugins.compiled import lean_kernel


class Columns(NamedTuple):
    """Columns as a sparse matrix. Two that have the same entries are the same column.

    Attributes:
        start: Column c has the entries from `start[c]` up to `start[c + 1]`.
        entries: 2 × row where the column covers the row, and 1 more where it is passive.
        cost: Each one's own cost, which leaves out the side rows' prices.
        side_rows: A line for each column, with the side rows that it counts in.
        side_amounts: What it adds to each of those. Amounts of zero pad the lines.
    """

    start: Integers
    entries: Any
    cost: Floats
    side_rows: Any
    side_amounts: Floats

    @classmethod
    def of(
        cls,
        rows: Sequence[Sequence[int]],
        costs: ArrayLike,
        side: Sequence[Mapping[int, float]] = (),
    ) -> "Columns":
        """Columns from lists.

        Args:
            rows: For each column, the rows that it covers.
            costs: One cost for all, or one for each.
            side: For each column, its amounts by side row.
        """
        made = cls.listed([2 * np.asarray(each, np.int32) for each in rows], costs)
        made = made._widened(max(map(len, side), default=0))
        for column, amounts in enumerate(side):
            made.side_rows[column, : len(amounts)] = list(amounts)
            made.side_amounts[column, : len(amounts)] = list(amounts.values())
        return made

    @classmethod
    def listed(cls, entries: Sequence[Any], costs: ArrayLike) -> "Columns":
        """Columns that count in no side row, from an array of entries for each."""
        start = np.cumsum([0, *map(len, entries)])
        cost = np.full(len(entries), costs, np.float64)
        return cls.plain(start, np.concatenate([np.zeros(0, np.int32), *entries]), cost)

    @classmethod
    def plain(cls, start: Integers, entries: Any, cost: Floats) -> "Columns":
        """Columns that count in no side row, from a sparse matrix."""
        shape = len(cost), 0
        entries = entries.astype(np.int32, copy=False)
        return cls(start, entries, cost, np.empty(shape, np.int32), np.empty(shape))

    @classmethod
    def empty(cls) -> "Columns":
        """No columns."""
        return cls.plain(np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros(0))

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        """The parts, one after another."""
        parts = [part for part in parts if part.size] or [cls.empty()]
        if len(parts) == 1:
            return parts[0]
        width = max(part.side_rows.shape[1] for part in parts)
        _, *fields = zip(*(part._widened(width) for part in parts), strict=True)
        start = np.concatenate([[0], *(part.lengths for part in parts)]).cumsum()
        return cls(start, *map(np.concatenate, fields))

    def _widened(self, width: int) -> "Columns":
        if (own := self.side_rows.shape[1]) == width:
            return self
        rows, amounts = np.zeros((self.size, width), np.int32), np.zeros((self.size, width))
        rows[:, :own], amounts[:, :own] = self.side_rows, self.side_amounts
        return Columns(self.start, self.entries, self.cost, rows, amounts)

    @property
    def size(self) -> int:
        """The number of columns."""
        return len(self.cost)

    @property
    def lengths(self) -> Integers:
        """Each one's number of entries."""
        return self.start[1:] - self.start[:-1]

    @property
    def owner(self) -> Integers:
        """The column of each entry."""
        return np.arange(self.size).repeat(self.lengths)

    @property
    def first_rows(self) -> Integers:
        """The row of each one's first entry."""
        return np.asarray(row_of(self.entries[self.start[:-1]]))

    def entries_of(self, column: int) -> Any:
        """One column's entries, in their order."""
        return self.entries[self.start[column] : self.start[column + 1]]

    def rows(self) -> list[list[int]]:
        """For each column, the rows that it covers."""
        each = map(self.entries_of, range(self.size))
        return [row_of(entries[covers(entries)]).tolist() for entries in each]

    def covered(self, rows: int) -> Flags:
        """For each of so many rows, whether some column covers it."""
        return np.bincount(self.entries, minlength=entry_count(rows))[0::2] > 0

    def used_passively(self, rows: int) -> Flags:
        """For each of so many rows, whether some column has a passive entry there."""
        return np.bincount(self.entries, minlength=entry_count(rows))[1::2] > 0

    def having(self, is_marked: Flags) -> Flags:
        """From a mark for each entry, whether each column has one."""
        return np.bincount(self.owner[is_marked], minlength=self.size) > 0

    def sums(self, values: ArrayLike) -> Floats:
        """From a value for each row, each column's sum over the rows that it covers."""
        sums = np.empty(self.size)
        _add_up(self.start, self.entries, np.asarray(values, np.float64), sums)
        return sums

    def reduced(self, duals: Floats) -> Floats:
        """Each one's cost, less the duals of the rows that it covers."""
        return self.cost - self.sums(duals)

    def priced(self, side_duals: Floats) -> "Columns":
        """The columns, with their amounts at these duals added to their costs."""
        if not self.side_rows.size:
            return self
        charges = np.einsum("ij,ij->i", side_duals[self.side_rows], self.side_amounts)
        return self._replace(cost=self.cost + charges)

    def totals(self, side_rows: int) -> Floats:
        """What the columns together add to each of so many side rows."""
        sums = np.bincount(self.side_rows.ravel(), self.side_amounts.ravel(), side_rows)
        return sums.astype(np.float64, copy=False)

    def select(self, which: Flags | Integers) -> "Columns":
        """The columns that are flagged, or those with these numbers, in this order."""
        chosen = which.nonzero()[0] if which.dtype == np.bool_ else which.astype(np.int64)
        start = np.zeros(len(chosen) + 1, np.int64)
        (self.start[chosen + 1] - self.start[chosen]).cumsum(out=start[1:])
        entries = np.empty(start[-1], np.int32)
        _copy_entries(self.start, self.entries, chosen, entries)
        side = self.side_rows.take(chosen, 0), self.side_amounts.take(chosen, 0)
        return Columns(start, entries, self.cost[chosen], *side)

    def keys(self) -> Any:
        """A 64-bit hash of each one's entries."""
        keys = np.empty(self.size, np.uint64)
        _hash(self.start, self.entries, keys)
        return keys

    def distinct(self) -> "Columns":
        """Without repeats. A collision of keys would lose a column, never admit a wrong one."""
        bits, first = self.size.bit_length() + 1, np.zeros(self.size, np.bool_)
        _mark_first(self.keys(), np.zeros(1 << bits, np.uint64), bits, first)
        return self.select(first)

    def renumbered(self, numbers: Integers) -> "Columns":
        """The columns whose rows all have a new number that is not negative, renumbered."""
        entries = renumbered_entry(self.entries, numbers).astype(np.int32)
        return self._replace(entries=entries).select(~self.having(entries < 0))


@lean_kernel
def _copy_entries(start: Integers, entries: Any, chosen: Integers, copies: Any) -> None:
    end = 0
    for number in range(len(chosen)):
        for place in range(start[chosen[number]], start[chosen[number] + 1]):
            copies[end] = entries[place]
            end += 1


@lean_kernel
def _hash(start: Integers, entries: Any, keys: Any) -> None:
    for column in range(len(keys)):
        key = np.uint64(1)
        for place in range(start[column], start[column + 1]):
            key = (key + np.uint64(entries[place])) * np.uint64(0x9E3779B97F4A7C15)
            key ^= key >> np.uint64(29)
        keys[column] = key


@lean_kernel
def _mark_first(keys: Any, table: Any, bits: int, first: Flags) -> None:
    for column in range(len(keys)):
        key = keys[column]
        slot = np.int64(key >> np.uint64(64 - bits))
        while table[slot] != 0 and table[slot] != key:
            slot = (slot + 1) & (len(table) - 1)
        first[column], table[slot] = table[slot] == 0, key


@lean_kernel
def _add_up(start: Integers, entries: Any, values: Floats, sums: Floats) -> None:
    for column in range(len(sums)):
        total = 0.0
        for place in range(start[column], start[column + 1]):
            if covers(entries[place]):
                total += values[row_of(entries[place])]
        sums[column] = total
