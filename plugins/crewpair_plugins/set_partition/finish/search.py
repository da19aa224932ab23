"""The order of work: a tree over ever more columns, in turn with refining the best solution."""

import math
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from crewpair import Run
from crewpair_plugins.colgen.arrays import Integers
from crewpair_plugins.colgen.bound.certificates import ROUNDING
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.set_partition.finish.mip import Mip
from crewpair_plugins.set_partition.finish.refining import Refiner
from crewpair_plugins.set_partition.finish.tree import MOST_ROWS, Tree, cutoff_for

# The first core has so many columns for each row, and each later one so many times more.
CORE_A_ROW, GROWTH = 20, 4
# Refining gets so much work for each unit of the tree's. A partition leaves it little freedom.
REFINING_A_COVER, REFINING_A_PARTITION = 2.0, 0.1
# With no limit, the search ends after so much work that finds no better solution.
PATIENCE = 30.0


class Finish:
    """`plan` holds the places of the best whole solution's columns, if there is one.

    The `bound` holds for whole solutions, and is infinite if there are proved to be none.
    """

    def __init__(self, mip: Mip, plan: Integers | None, bound: float, run: Run) -> None:
        self._mip, self._budget, self._random = mip, run.budget, np.random.default_rng(run.seed)
        self.plan, self.bound, self.stats = plan, bound, Counter[str]()
        self.cost = math.inf if plan is None else float(mip.columns.cost[plan].sum())

    def search(self, most_columns: int, gap: float, on_step: Callable[[bool], None]) -> None:
        """`on_step` is told whether the step found a better solution."""
        budget, spent = self._budget, [0.0, 0.0]
        share = REFINING_A_COVER if self._mip.is_cover else REFINING_A_PARTITION
        patience = PATIENCE if budget.remaining == math.inf else math.inf
        searches, gained_at = [self._proving(most_columns), self._refining()], budget.spent
        while self.bound < (1 - gap) * self.cost and not budget.is_spent:
            # The one that is behind its share goes next, but refining needs a solution.
            turn = int(self.plan is not None and spent[1] < share * spent[0])
            if spent[turn] == math.inf or budget.spent > gained_at + patience:
                return
            before, cost = budget.spent, self.cost
            goes_on = next(searches[turn], False)
            spent[turn] += budget.spent - before if goes_on else math.inf
            gained_at = budget.spent if self.cost < cost else gained_at
            on_step(self.cost < cost)

    def _proving(self, most_columns: int) -> Iterator[bool]:
        """A solution costs the duals' sum plus its reduced costs, so a better one than the best
        has only columns whose reduced costs are below the gap."""
        mip, size = self._mip, CORE_A_ROW * len(self._mip.duals)
        reduced = mip.columns.reduced(mip.duals)
        noise = ROUNDING * np.abs(mip.duals).sum() - np.minimum(reduced, 0).sum()
        order = np.argsort(reduced, kind="stable")
        floors = np.append(mip.duals.sum() - noise + reduced[order], math.inf)
        while len(mip.duals) <= MOST_ROWS:
            surviving = int(floors.searchsorted(cutoff_for(self.cost, mip.cost_step)))
            count = min(size, surviving, most_columns)
            tree = Tree(mip.select(order[:count]), self.cost, self._budget)
            self.stats["mips"] += 1
            for found in tree.steps():
                self.stats["nodes"] += 1
                self._offer(found)
                self._raise_bound(min(tree.bound, floors[count]))
                yield True
                tree.cost = self.cost
            self._raise_bound(floors[count])
            if count == most_columns:
                return
            yield True
            size *= GROWTH

    def _refining(self) -> Iterator[bool]:
        refiner = Refiner(self._mip, self._random)
        while self.plan is not None:
            self.stats["refinements"] += 1
            self._offer(refiner.refined(self.plan, self._budget))
            yield True

    def _offer(self, plan: Integers | None) -> None:
        if plan is not None and (cost := float(self._mip.columns.cost[plan].sum())) <= self.cost:
            self.plan, self.cost = plan, cost
            self._raise_bound(self.bound)

    def _raise_bound(self, bound: float) -> None:
        step, bound = self._mip.cost_step, max(self.bound, float(bound))
        if bound >= cutoff_for(self.cost, step):
            self.bound = self.cost
        else:
            self.bound = math.ceil(bound / step) * step if step else bound


def widest(mip: Mip) -> Mip:
    """The partition that leaves the fewest rows out: each has a column of its own, costing 1."""
    rows = np.arange(len(mip.duals))
    free = mip.columns._replace(cost=np.zeros(mip.columns.size))
    columns = Columns.joined([free, Columns.of(rows[:, None].tolist(), 1.0)])
    return Mip(columns, np.arange(columns.size), np.zeros(len(rows)), False, 1.0)
