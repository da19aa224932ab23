"""Lowering duals until they are feasible for some columns: none has a negative reduced cost."""

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import covers, row_of
from crewpair_plugins.compiled import lean_kernel


def repair_duals(columns: Columns, duals: Floats, shared: Flags) -> None:
    """Lower the duals in place, for the most negative reduced cost first."""
    reduced = columns.reduced(duals)
    short = np.flatnonzero(reduced < 0)
    _lower_duals(columns, short[np.argsort(reduced[short])], duals, shared)


@lean_kernel
def _lower_duals(columns: Columns, order: Integers, duals: Floats, shared: Flags) -> None:
    """Take each reduced cost that is still negative off the column's rows, in equal parts. A shared
    row's dual must not fall below zero, so if there are only such rows, they fall in proportion."""
    for column in order:
        first, end = columns.start[column], columns.start[column + 1]
        cost, paid, free = columns.cost[column], 0.0, 0
        for place in range(first, end):
            entry = columns.entries[place]
            if covers(entry):
                paid, free = paid + duals[row_of(entry)], free + (not shared[row_of(entry)])
        for place in range(first, end if cost < paid else first):
            entry = columns.entries[place]
            if covers(entry) and not shared[row_of(entry)]:
                duals[row_of(entry)] += (cost - paid) / free
            elif covers(entry) and not free and paid > 0:
                duals[row_of(entry)] *= max(cost, 0.0) / paid
