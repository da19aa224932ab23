"""The default solver, which hands the problem to the one that suits it."""

from typing import ClassVar

from crewpair import Outcome, Run
from crewpair_plugins.set_partition.problem import COVER, PARTITION, Selection, SetProblem

CHOICE = "columns"


class PartitionAuto:
    """Picks a solver that suits the problem."""

    name: ClassVar[str] = "auto"
    problem_kind: ClassVar[str] = PARTITION
    # The chosen solver says so itself if it ignores the start.
    takes: ClassVar[tuple[str, ...]] = ("start",)

    def decline(self, problem: SetProblem) -> str | None:
        return None

    def solve(self, problem: SetProblem, run: Run) -> Outcome[Selection]:
        run.budget.spend(0)  # Otherwise its seconds would count as work.
        found = run.delegate(problem, CHOICE)
        return Outcome(
            found.solution, found.lower_bound, found.cost, found.stats, found.trace, found.solver
        )


class CoverAuto(PartitionAuto):
    """Picks a solver that suits the problem."""

    problem_kind: ClassVar[str] = COVER
