"""Branch and bound. Each node drops the columns whose reduced costs rule out a better solution."""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crewpair import Budget
from crewpair_plugins.colgen.arrays import Integers
from crewpair_plugins.colgen.bound.dual_repair import repair_duals
from crewpair_plugins.colgen.entries import row_of
from crewpair_plugins.set_partition.finish.branching import Brancher
from crewpair_plugins.set_partition.finish.mip import Mip
from crewpair_plugins.set_partition.finish.node import Node, Stub, root_of

# A better solution saves a whole step of cost. If there is none, it saves this share of the cost.
NEARLY, LEAST_GAIN = 0.999, 1e-10
# A plunge in a partition ends once its bound is above the lowest by this share of the gap, which
# is taken to be no wider than a share of the bound. In a cover, every plunge can reach a solution.
PLUNGE, WIDEST_GAP = 0.25, 0.01
# The inverse is dense, so a MIP may have no more rows than this.
MOST_ROWS = 2000
# Beyond so many bytes, open nodes keep no inverse, and then the search goes depth first.
MEMORY = 200e6


def cutoff_for(cost: float, step: float) -> float:
    """Any solution that is better than one of this cost costs less than the cutoff."""
    return cost - NEARLY * step if step else cost * (1 - LEAST_GAIN)


class Open(NamedTuple):
    """A node that is solved, and waits to be branched on."""

    bound: float
    serial: int
    depth: int
    stub: Stub


class Tree:
    """The search for a solution below `cost`, which the caller may lower between two steps."""

    def __init__(self, mip: Mip, cost: float, budget: Budget) -> None:
        self.cost, self.nodes, self._budget, self._brancher = cost, 0, budget, Brancher()
        self._mip = mip = mip.presolved(budget)
        costs, duals = mip.columns.cost, mip.duals.copy()
        repair_duals(mip.columns, duals, np.full(len(duals), mip.is_cover))
        # The tolerances suit costs near 1. Scaling by a power of two loses nothing.
        self._unit = 2.0 ** math.frexp(float(np.median(costs[costs > 0])) if costs.any() else 1)[1]
        self._dearest = 2 * float(np.sort(costs)[-len(duals) :].sum()) / self._unit + 1
        columns = mip.columns._replace(cost=costs / self._unit)
        self._matrix, self._root = root_of(columns, duals / self._unit, mip.is_cover)
        self._heap: list[Open] = []
        self._plunge: list[Open] = []
        self._lowest = 0.0

    @property
    def bound(self) -> float:
        """It is `cost` once the search has ended, and so infinite if there is no solution."""
        return min(self.cost, self._lowest * self._unit)

    @property
    def _cutoff(self) -> float:
        return min(self._dearest, cutoff_for(self.cost, self._mip.cost_step) / self._unit)

    def steps(self) -> Iterator[Integers | None]:
        """Solve one node after another, and yield the numbers of any better solution's columns."""
        yield self._visit(Node.of(self._matrix, self._root, self._budget), 0.0, 0, may_plunge=False)
        while self._plunge or self._heap:
            self._lowest = min(each.bound for each in (*self._plunge, *self._heap[:1]))
            if self._lowest >= self._cutoff:
                break
            bound, _, depth, stub = (
                self._plunge.pop() if self._plunge else heapq.heappop(self._heap)
            )
            if bound < self._cutoff:
                node = Node.of(self._matrix, stub, self._budget)
                yes, no = self._brancher.branches(node, self._cutoff, depth)
                yield self._visit(node.child(no), bound, depth + 1, may_plunge=False)
                yield self._visit(node.child(yes), bound, depth + 1, may_plunge=True)
        self._lowest = math.inf

    def _visit(self, node: Node, inherited: float, depth: int, may_plunge: bool) -> Integers | None:
        # A little beyond the cutoff, so that the proved bound reaches it too.
        node.solve(self._cutoff * (1 + LEAST_GAIN / 2))
        own, added = node.bound()
        self.nodes += 1
        if own >= self._cutoff:
            return None
        node = node.without(own + added >= self._cutoff)
        found = self._rounded(node)
        if own < self._cutoff and node.is_free.any():
            self._keep(Open(max(own, inherited), -self.nodes, depth, node.stub), may_plunge)
        return found

    def _keep(self, node: Open, may_plunge: bool) -> None:
        stub, count = node.stub, len(self._heap) + len(self._plunge)
        if count * stub.basis.nbytes * len(stub.basis) > MEMORY:
            node = node._replace(stub=stub._replace(inverse=None))
        gap = min(self._cutoff - self._lowest, WIDEST_GAP * self._lowest)
        is_near = self._mip.is_cover or node.bound <= self._lowest + PLUNGE * gap
        if (may_plunge and is_near) or count * (stub.numbers.nbytes + 1000) > MEMORY:
            self._plunge.append(node)
        else:
            heapq.heappush(self._heap, node)

    def _rounded(self, node: Node) -> Integers | None:
        chosen, mip = np.append(node.taken, node.numbers[node.weights > 0.5]), self._mip
        plan = mip.columns.select(chosen)
        times, cost = np.bincount(row_of(plan.entries), minlength=len(mip.duals)), plan.cost.sum()
        if cost >= self.cost or not (times >= 1 if mip.is_cover else times == 1).all():
            return None
        self.cost = float(cost)
        return mip.numbers[chosen]
