"""Refining a solution, after Caprara, Fischetti and Toth: keep most of it, and solve the rest."""

import numpy as np

from crewpair import Budget
from crewpair_plugins.colgen.arrays import Flags, Integers
from crewpair_plugins.colgen.entries import row_of
from crewpair_plugins.set_partition.finish.mip import Mip
from crewpair_plugins.set_partition.finish.tree import MOST_ROWS, Tree

# The core has so many columns for each row, and so many of them show which rows are related.
CORE_A_ROW, LINKS_A_ROW = 20, 2
# A window's rows at first and at most. It grows if it is solved within its work, or else shrinks.
FIRST_ROWS, WIDEST, GROWTH, WORK_A_WINDOW = 60, 600, 1.05, 0.15
WORK_A_CHOICE, WORK_AN_ENTRY = 1e-3, 5e-8


class Refiner:
    """It also takes changes that gain nothing, to cross plateaus."""

    def __init__(self, mip: Mip, random: np.random.Generator) -> None:
        self._mip, self._random, self._size = mip, random, float(FIRST_ROWS)
        order = np.argsort(mip.columns.reduced(mip.duals), kind="stable")
        self._core = order[: CORE_A_ROW * len(mip.duals)]
        self._links = mip.columns.select(order[: LINKS_A_ROW * len(mip.duals)])

    def refined(self, plan: Integers, budget: Budget) -> Integers:
        """A solution that is no dearer. Both are places among the MIP's columns."""
        mip, before = self._mip, budget.spent
        is_freed = self._window(plan)
        kept, freed = plan[~is_freed], plan[is_freed]
        rows = ~mip.columns.select(kept).covered(len(mip.duals))
        budget.spend(WORK_A_CHOICE + WORK_AN_ENTRY * len(self._links.entries))
        if not 0 < rows.sum() <= MOST_ROWS:
            return plan if rows.any() else kept
        core = mip.select(self._random.permutation(np.union1d(self._core, freed)))
        budget.spend(WORK_AN_ENTRY * len(core.columns.entries))
        tree = Tree(core.on(rows), mip.columns.cost[freed].sum() + mip.cost_step, budget)
        growth = GROWTH
        for found in tree.steps():
            freed = freed if found is None else found
            if budget.is_spent or budget.spent > before + WORK_A_WINDOW:
                growth = 1 / GROWTH
                break
        self._size = min(max(self._size * growth, 1), WIDEST, len(rows))
        return np.append(kept, freed)

    def _window(self, plan: Integers) -> Flags:
        """Some columns, grown from one that wastes much along the links of good columns."""
        mip, links, random = self._mip, self._links, self._random
        columns, size, owner = mip.columns.select(plan), len(mip.duals), links.owner
        times = np.bincount(row_of(columns.entries), minlength=size)
        waste = columns.cost - columns.sums(mip.duals / times)
        is_freed: Flags = np.arange(len(plan)) == (waste * random.random(len(plan)) ** 4).argmax()
        while not is_freed.all() and (~columns.select(~is_freed).covered(size)).sum() < self._size:
            touched = links.sums(columns.select(is_freed).covered(size)) / links.lengths
            pull = columns.sums(np.bincount(row_of(links.entries), touched[owner], size))
            merit = np.where(
                is_freed, -1, (pull / columns.lengths + 1e-9) * random.random(len(plan))
            )
            is_freed[np.argsort(-merit, kind="stable")[: 1 + is_freed.sum() // 4]] = True
        return is_freed
