"""A MIP with duals, and the smaller ones that can stand for it."""

from typing import NamedTuple

import numpy as np

from crewpair import Budget
from crewpair_plugins.colgen.arrays import Flags, Floats, Integers, group_by
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import row_of
from crewpair_plugins.compiled import lean_kernel
from crewpair_plugins.set_partition.listing import on_rows

WORK_A_PASS, WORK_AN_ENTRY, WORK_A_CELL, WORK_A_ROW = 2e-4, 3e-8, 3e-9, 3e-5


class Mip(NamedTuple):
    """Cover every row exactly once, or at least once.

    Attributes:
        columns: Those that may be chosen.
        numbers: Their places in the whole problem's list.
        duals: No reduced cost is negative under them, but for rounding.
        is_cover: Then no dual is negative either.
        cost_step: A number that every cost is a multiple of, or 0.
    """

    columns: Columns
    numbers: Integers
    duals: Floats
    is_cover: bool
    cost_step: float

    def select(self, which: Flags | Integers) -> "Mip":
        return self._replace(columns=self.columns.select(which), numbers=self.numbers[which])

    def on(self, rows: Flags) -> "Mip":
        """What is left to do once the other rows are covered."""
        inside = self.columns.sums(rows)
        kept = self.select(inside > 0 if self.is_cover else inside == self.columns.lengths)
        return kept._replace(columns=on_rows(kept.columns, rows), duals=self.duals[rows])

    def presolved(self, budget: Budget) -> "Mip":
        """Without repeated columns, and without the rows that others imply."""
        mip, size = self, -1
        while size != len(mip.duals):
            size, entries = len(mip.duals), len(mip.columns.entries)
            budget.spend(WORK_A_PASS + WORK_AN_ENTRY * entries + WORK_A_CELL * size**2)
            cheapest = np.argsort(mip.columns.cost, kind="stable")
            distinct = cheapest[np.unique(mip.columns.keys()[cheapest], return_index=True)[1]]
            mip = mip.select(np.sort(distinct))._without_implied_rows()
            budget.spend(WORK_A_ROW * (size - len(mip.duals)))
        return mip.select(np.argsort(mip.columns.lengths, kind="stable"))

    def _without_implied_rows(self) -> "Mip":
        """If every column through one row covers another, the other needs no constraint. In a
        partition, no further column may then cover it."""
        columns, duals, size = self.columns, self.duals.copy(), len(self.duals)
        together = pair_weights(columns, np.ones(columns.size), size)
        places, start = group_by(row_of(columns.entries), size)
        users = np.split(columns.owner[places], start[1:-1])
        stays, keeps = np.ones(size, np.bool_), np.ones(columns.size, np.bool_)
        for one, other in np.argwhere(together == together.diagonal()[:, None]).tolist():
            if one != other and stays[one] and stays[other]:
                stays[other], duals[one] = False, duals[one] + duals[other]
                if not self.is_cover:
                    keeps[np.setdiff1d(users[other], users[one], assume_unique=True)] = False
        smaller = self._replace(columns=on_rows(columns, stays), duals=duals[stays])
        return smaller.select(keeps & (smaller.columns.lengths > 0))


def pair_weights(columns: Columns, weights: Floats, size: int) -> Floats:
    """For each two of so many rows, the weight of the columns that cover both."""
    together = np.zeros((size, size))
    _add_pairs(columns, weights, together)
    return together


@lean_kernel
def _add_pairs(columns: Columns, weights: Floats, together: Floats) -> None:
    for column in range(len(weights)):
        first, end = columns.start[column], columns.start[column + 1]
        for one in range(first, end):
            line = together[row_of(columns.entries[one])]
            for other in range(first, end):
                line[row_of(columns.entries[other])] += weights[column]
