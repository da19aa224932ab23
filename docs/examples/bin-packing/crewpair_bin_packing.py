import numpy as np
from attrs import frozen

from crewpair import Evaluation, Violation, hookimpl
from crewpair_plugins import colgen


@frozen
class BinPacking:
    """Items of whole sizes go in the fewest bins. A solution lists each bin's items."""

    kind = "bin-packing"
    capacity: int
    sizes: tuple[int, ...]
    size = property(lambda self: len(self.sizes))
    fingerprint = property(repr)


class Judge:
    """Counts the bins, and the items that are left out."""

    name = problem_kind = "bin-packing"

    def evaluate(self, problem, bins):
        loads = [sum(problem.sizes[item] for item in each) for each in bins]
        full = [Violation("load", f"a bin holds {x}") for x in loads if x > problem.capacity]
        return Evaluation(len(bins), len(set(range(problem.size)).difference(*bins)), tuple(full))


@frozen
class Knapsack:
    problem: BinPacking

    def price(self, request):
        """The bin that is worth most at these duals, then the best of the rest, and so on."""
        bins, items = [], np.flatnonzero(request.fixings.is_open & (request.duals > 0)).tolist()
        while best := self.best_bin(items, request.duals):
            bins.append(best)
            request.workers.spend(5e-6 * len(items))
            request.workers.check()
            items = [item for item in items if item not in best]
        return colgen.Priced(colgen.Columns.of(bins, costs=1), exact=True)

    def best_bin(self, items, duals):
        sizes, room, chosen = self.problem.sizes, self.problem.capacity, []
        worth = np.zeros((len(items) + 1, room + 1))  # By the items considered, and the room.
        for before, after, item in zip(worth, worth[1:], items, strict=False):
            after[:], fits = before, after[sizes[item] :]
            np.maximum(fits, before[: len(fits)] + duals[item], out=fits)
        for count in reversed(range(len(items))):
            if worth[count + 1, room] > worth[count, room]:
                chosen.append(items[count])
                room -= sizes[items[count]]
        return chosen


class Packer:
    """Column generation, with a row for each item and a column for each way to fill a bin."""

    name, problem_kind = "columns", "bin-packing"

    def decline(self, problem):
        return None

    def solve(self, problem, run):
        shares = np.array(problem.sizes) / problem.capacity
        model = colgen.Model([colgen.Sense.EXACTLY] * problem.size, guess=shares, cost_step=1)
        return colgen.solve(model, Knapsack(problem), run, decode=colgen.Columns.rows)


@hookimpl
def crewpair_evaluators():
    return [Judge]


@hookimpl
def crewpair_solvers():
    return [Packer]
