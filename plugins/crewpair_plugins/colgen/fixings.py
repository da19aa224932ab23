"""What has been decided about each row, and which columns keep to it."""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import covering_entry, covers, is_passive, row_of
from crewpair_plugins.compiled import lean_kernel

NO_FOLLOW_ON = -1


class Fixings(NamedTuple):
    """What has been decided so far, for each row.

    Attributes:
        is_open: It may be covered: no column taken so far covers it.
        shared: It may be covered again, though that gains nothing.
        usable: It may have passive entries.
        following: The row that a column must cover straight after it, or -1. Such a pair is a
            follow-on (Ryan and Foster).
        preceding: The inverse of `following`.
    """

    is_open: Flags
    shared: Flags
    usable: Flags
    following: Integers
    preceding: Integers

    @classmethod
    def of(cls, is_open: Flags, shared: Flags, usable: Flags) -> "Fixings":
        """With no follow-on fixed."""
        none = np.full(len(is_open), NO_FOLLOW_ON)
        return cls(is_open.copy(), shared, usable.copy(), none, none.copy())

    def copy(self) -> "Fixings":
        """One that shares no array with this."""
        return Fixings(*(array.copy() for array in self))  # type: ignore[arg-type]

    @property
    def is_row(self) -> Flags:
        """The rows of the master problem. A run of follow-ons is covered as a whole, so its first
        row stands for them all."""
        return self.is_open & (self.preceding < 0)

    def permit(self, columns: Columns) -> Flags:
        """Which columns keep to the fixings, cover an open row, and cover none twice."""
        keeps = np.zeros(len(columns.start) - 1, np.bool_)
        _check(columns, self, keeps, np.full(len(self.is_open), -1))
        return keeps

    def take(self, columns: Columns, order: Integers) -> Columns:
        """Take, in this order, each column that still fits, and close its rows."""
        taken = np.zeros(columns.size, np.bool_)
        _take(columns, order, self, taken)
        return columns.select(taken)

    def sum_along_follow_ons(self, values: Floats) -> Floats:
        """For each row that starts a run of follow-ons, the sum of a value over the rest."""
        sums = np.zeros(len(values))
        _add_along(self, values, sums)
        return sums


@lean_kernel
def _check(columns: Columns, fixings: Fixings, keeps: Flags, last_seen_in: Integers) -> None:
    entries = columns.entries
    for column in range(len(keeps)):
        first, end = columns.start[column], columns.start[column + 1]
        for place in range(first, end):
            row = row_of(entries[place])
            if is_passive(entries[place]):
                is_allowed = fixings.usable[row]
            else:
                after, before = fixings.following[row], fixings.preceding[row]
                leads = place + 1 < end and entries[place + 1] == covering_entry(after)
                follows = place > first and entries[place - 1] == covering_entry(before)
                is_allowed = (
                    (fixings.is_open[row] or fixings.shared[row])
                    and last_seen_in[row] != column
                    and (after < 0 or leads)
                    and (before < 0 or follows)
                )
                last_seen_in[row] = column
                keeps[column] |= fixings.is_open[row]
            if not is_allowed:
                keeps[column] = False
                break


@lean_kernel
def _take(columns: Columns, order: Integers, fixings: Fixings, taken: Flags) -> None:
    for column in order:
        first, end = columns.start[column], columns.start[column + 1]
        for place in range(first, end):
            row = row_of(columns.entries[place])
            if covers(columns.entries[place]):
                taken[column] |= fixings.is_open[row]
                if not (fixings.is_open[row] or fixings.shared[row]):
                    taken[column] = False
                    break
        for place in range(first, end if taken[column] else first):
            row = row_of(columns.entries[place])
            if covers(columns.entries[place]):
                fixings.is_open[row] = False
                fixings.following[row] = fixings.preceding[row] = NO_FOLLOW_ON


@lean_kernel
def _add_along(fixings: Fixings, values: Floats, sums: Floats) -> None:
    for first in range(len(values)):
        row = fixings.following[first] if fixings.preceding[first] < 0 else NO_FOLLOW_ON
        while row >= 0:
            sums[first] += values[row]
            row = fixings.following[row]
