"""A problem's columns in the engine's terms."""

import math

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.domain import Domain
from crewpair_plugins.colgen.entries import covering_entry, row_of
from crewpair_plugins.colgen.model import Model, Sense
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.set_partition.problem import Selection, SetProblem

# A good solution pays about so many times the least that any column asks for a row.
USUAL_MARKUP = 2.0


class Listing(Domain):
    """The `columns` that are worth choosing: none is empty, and of equal ones the cheapest stays.

    They are in order of length, which lets the processor predict each loop over their rows.
    """

    def __init__(self, problem: SetProblem) -> None:
        self.problem = problem
        self._given = Columns.plain(problem.starts, covering_entry(problem.rows), problem.costs)
        order = np.argsort(problem.costs, kind="stable")
        order = order[problem.lengths[order] > 0]
        self._keys, first = np.unique(self._given.keys()[order], return_index=True)
        self._cheapest = order[first]
        kept = np.sort(self._cheapest)
        self.columns = self._given.select(kept[np.argsort(problem.lengths[kept], kind="stable")])
        self.is_bare = ~self.columns.covered(problem.row_count)
        whole = problem.costs.astype(np.int64) * problem.has_whole_costs
        self.cost_step = float(np.gcd.reduce(whole))

    def model(self) -> Model:
        problem, columns = self.problem, self.columns
        least = np.where(self.is_bare, 0.0, math.inf)
        np.minimum.at(
            least, row_of(columns.entries), (columns.cost / columns.lengths)[columns.owner]
        )
        senses = np.full(len(least), Sense.EXACTLY if problem.is_partition else Sense.AT_LEAST)
        return Model(
            senses, USUAL_MARKUP * least, follow_ons=problem.is_partition, cost_step=self.cost_step
        )

    def selection(self, plan: Columns) -> Selection:
        return tuple(sorted(self._cheapest[self._keys.searchsorted(plan.keys())].tolist()))

    def plan(self, selection: Selection) -> Columns:
        """Each column that is not empty, or the cheapest that is equal to it."""
        given = self._given.select(np.array(selection, np.int64))
        cheapest = self.selection(given.select(given.lengths > 0))
        return self._given.select(np.unique(cheapest))

    def survey(self, seen: Columns, workers: Workers) -> Flags:
        return self.is_bare

    def dearest(self, plan: Columns) -> float:
        return float(self.columns.cost.max(initial=0))


def on_rows(columns: Columns, rows: Flags) -> Columns:
    """The columns' entries in the flagged rows, which are numbered afresh."""
    stays = rows[row_of(columns.entries)]
    start = np.append(0, stays.cumsum())[columns.start]
    numbers: Integers = rows.cumsum() - 1
    return Columns.plain(
        start, covering_entry(numbers[row_of(columns.entries[stays])]), columns.cost
    )
