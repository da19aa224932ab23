"""Parity cuts: inequalities that every plan keeps, but that a mix of plans' fractions may not.

Take an odd number of rows. A plan that covers each just once has a column that covers an odd
number of them, so those columns' weights sum to at least 1. These are the {0, ½}-cuts of Caprara
and Fischetti. A cut's dual is a rebate on the cost of those columns.
"""

from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers, group_by
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import covering_entry, covers, row_of
from crewpair_plugins.compiled import lean_kernel


class Cuts(NamedTuple):
    """Each entry of `row` belongs to the cut at the same place in `cut`."""

    cut: Integers
    row: Integers
    duals: Floats

    @classmethod
    def none(cls) -> "Cuts":
        return cls(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))

    @property
    def size(self) -> int:
        return len(self.duals)

    def joined(self, sets: list[tuple[int, ...]]) -> "Cuts":
        """With a cut for each of these sets of rows."""
        cut = np.repeat(self.size + np.arange(len(sets)), list(map(len, sets)))
        return Cuts(
            np.concatenate([self.cut, cut]),
            np.concatenate([self.row, *sets]),
            np.concatenate([self.duals, np.zeros(len(sets))]),
        )

    def select(self, kept: Flags) -> "Cuts":
        stay = kept[self.cut]
        return Cuts((np.cumsum(kept) - 1)[self.cut[stay]], self.row[stay], self.duals[kept])

    def among(self, rows: Flags) -> "Cuts":
        """What is left of the cuts for these rows. One with an even number of them is met."""
        left = rows[self.row]
        is_odd = np.bincount(self.cut[left], minlength=self.size) % 2 == 1
        return Cuts(self.cut[left], self.row[left], self.duals).select(is_odd)

    def renumbered(self, numbers: Integers) -> "Cuts":
        return self._replace(row=numbers[self.row])

    def by_row(self, rows: int) -> Floats:
        """For each row, the sum of the duals of its cuts."""
        return np.bincount(self.row, self.duals[self.cut], rows).astype(np.float64)

    def as_rows(self, columns: Columns, rows: int) -> Columns:
        """The columns, each also covering a made-up row for each cut that it meets. Those are
        numbered on from the real ones, so that the master can treat the two alike."""
        order, start = group_by(self.row.astype(np.int32), rows)
        most_met = np.diff(start)[row_of(columns.entries)].sum()
        wider = columns._replace(
            start=np.zeros_like(columns.start),
            entries=np.empty(len(columns.entries) + most_met, np.int32),
        )
        _add_rows(columns, self.cut[order], start, wider, np.zeros(self.size, np.bool_))
        return wider._replace(entries=wider.entries[: wider.start[-1]])

    def priced(self, columns: Columns, rows: int) -> Columns:
        """The columns, with their rebates taken off their costs."""
        if not self.size:
            return columns
        rebates = np.append(np.zeros(rows), self.duals)
        return columns._replace(cost=self.as_rows(columns, rows).reduced(rebates))


@lean_kernel
def _add_rows(columns: Columns, cuts: Integers, start: Any, wider: Columns, is_odd: Flags) -> None:
    end, rows = 0, len(start) - 1
    for column in range(len(columns.cost)):
        # The first pass counts each cut's rows, and the second clears the counts.
        for is_clearing in range(2):
            for place in range(columns.start[column], columns.start[column + 1]):
                entry = columns.entries[place]
                if not is_clearing:
                    wider.entries[end], end = entry, end + 1
                if covers(entry):
                    for member in range(start[row_of(entry)], start[row_of(entry) + 1]):
                        cut = cuts[member]
                        if is_clearing and is_odd[cut]:
                            wider.entries[end], end = covering_entry(rows + cut), end + 1
                        is_odd[cut] = not (is_clearing or is_odd[cut])
        wider.start[column + 1] = end
