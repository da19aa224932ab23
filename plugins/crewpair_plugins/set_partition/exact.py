"""The baseline: the whole problem as an integer program, for one of OR-Tools' solvers."""

import math
from collections.abc import Callable
from typing import ClassVar, Literal

import numpy as np
from attrs import frozen

from crewpair import Outcome, Run, shorten
from crewpair_plugins.set_partition.problem import COVER, PARTITION, Selection, SetProblem
from crewpair_plugins.set_partition.program import Answer, Program

# The backends' bounds are exact only to about this share of their size.
BOUND_TOLERANCE = 1e-6
# The work of building the model, for each entry of the matrix.
WORK_PER_ENTRY = 5e-7


@frozen
class PartitionExact:
    """Proves the optimum with OR-Tools: CP-SAT, HiGHS or SCIP, on one thread."""

    name: ClassVar[str] = "exact"
    problem_kind: ClassVar[str] = PARTITION

    backend: Literal["cp-sat", "highs", "scip"] = "cp-sat"

    def decline(self, problem: SetProblem) -> str | None:
        return None

    def warm_up(self, run: Run) -> None:
        self._search()

    def solve(self, problem: SetProblem, run: Run) -> Outcome[Selection]:
        run.budget.spend(WORK_PER_ENTRY * len(problem.rows))
        by_row = problem.columns_by_row()
        if bare := [row + 1 for row, columns in enumerate(by_row) if not len(columns)]:
            run.note(f"Proved infeasible: no column covers these rows: {shorten(bare)}.")
        rows = [columns for columns in by_row if len(columns)]
        if not rows:
            return Outcome((), 0.0, stats={"infeasible": int(bool(bare))})
        most = 1 if problem.is_partition else math.inf
        program = Program(problem.costs, rows, 1, most, shortfall=len(bare))
        answer = self._search()(program, run)
        stats = {"infeasible": int(bool(bare) or answer.is_infeasible)}
        if answer.is_infeasible:
            run.note("Proved infeasible: no selection of columns covers every row exactly once.")
            widest = Program(-problem.lengths.astype(np.float64), rows, 0, 1, shortfall=None)
            return Outcome(self._search()(widest, run).chosen or (), stats=stats)
        if answer.chosen is None:
            run.note("`exact` stopped before it had a solution. One may exist: give it longer.")
            return Outcome((), stats=stats)
        return Outcome(answer.chosen, _bound(problem, answer), stats=stats)

    def _search(self) -> Callable[[Program, Run], Answer]:
        """Loading OR-Tools is slow, so it waits until a backend is needed."""
        if self.backend == "cp-sat":
            from crewpair_plugins.set_partition.cp_sat import search_with_cp_sat

            return search_with_cp_sat
        from crewpair_plugins.set_partition.mip import BACKENDS

        return BACKENDS[self.backend].search


@frozen
class CoverExact(PartitionExact):
    """Proves the optimum with OR-Tools: CP-SAT, HiGHS or SCIP, on one thread."""

    problem_kind: ClassVar[str] = COVER


def _bound(problem: SetProblem, answer: Answer) -> float:
    cost = problem.cost_of(answer.chosen or ())
    if answer.is_optimal:
        return cost
    # No cost is negative, so zero is a bound before the backend has one.
    bound = max(0.0, answer.lower_bound * (1 - BOUND_TOLERANCE))
    return min(cost, math.ceil(bound) if problem.has_whole_costs else bound)
