"""Columns that could swap rows with one another, as the relaxation sees it."""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import covers, row_of


class Links(NamedTuple):
    """Pairs of rows that columns cover in turn, in order of the first, with their weights."""

    first: Integers
    second: Integers
    weight: Floats

    @classmethod
    def of(cls, columns: Columns, weights: Floats, rows: int) -> "Links":
        covered = covers(columns.entries)
        row, owner = row_of(columns.entries[covered]).astype(np.int64), columns.owner[covered]
        in_turn = owner[:-1] == owner[1:]
        keys = row[:-1][in_turn] * rows + row[1:][in_turn]
        pairs, number = np.unique(keys, return_inverse=True)
        weight = np.bincount(number, weights[owner[1:][in_turn]], len(pairs)).astype(np.float64)
        return cls(pairs // rows, pairs % rows, weight)

    def grown(
        self, plan: Columns, focus: int, span: Flags, size: int, random: np.random.Generator
    ) -> Flags:
        """About `size` of the rows in the `span`: those of the focus's column, and then in
        batches those of the columns that are most heavily linked to the ones chosen."""
        # An uncovered row stands for a column of its own.
        owner_of, covered = plan.size + np.arange(len(span)), covers(plan.entries)
        owner_of[row_of(plan.entries[covered])] = plan.owner[covered]
        owners, owner_of[span] = np.unique(owner_of[span], return_inverse=True)
        inside = span[self.first] & span[self.second]
        ends = owner_of[self.first[inside]], owner_of[self.second[inside]]
        one, other = np.concatenate(ends), np.concatenate(ends[::-1])
        weight, rows = np.tile(self.weight[inside], 2), np.bincount(owner_of[span])
        chosen = np.arange(len(owners)) == owner_of[focus]
        while rows[chosen].sum() < size and not chosen.all():
            pull = np.bincount(other, weight * chosen[one], len(owners)) + 1e-9
            merit = np.where(chosen, -1.0, pull * random.random(len(owners)))
            chosen[np.argsort(-merit)[: 2 + chosen.sum() // 5]] = True
        grown = span.copy()
        grown[span] = chosen[owner_of[span]]
        return grown
