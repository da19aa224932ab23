"""The solver's options. Nothing heavy is imported until it is about to solve."""

from typing import ClassVar

from attrs import field, frozen, validators

from crewpair import Outcome, Run, usable_cores
from crewpair.crew import CrewProblem, Plan, evaluate_plan


@frozen
class ColumnsSolver:
    """Column generation with a mean-field master: any crew rules, with a proved bound."""

    name: ClassVar[str] = "columns"
    problem_kind: ClassVar[str] = "crew"
    takes: ClassVar[tuple[str, ...]] = ("rotation rules", "cover", "staffing", "locks", "start")

    gap: float = field(default=0.0, validator=[validators.ge(0), validators.le(1)])
    patience: float | None = field(default=None, validator=validators.optional(validators.ge(0)))
    threads: int | None = field(
        default=None, validator=validators.optional([validators.ge(1), validators.le(256)])
    )

    def decline(self, problem: CrewProblem) -> str | None:
        return None

    def warm_up(self, run: Run) -> None:
        from crewpair_plugins.columns.warm_up import load_kernels

        load_kernels(run)

    def solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        from crewpair_plugins.colgen.search import Search
        from crewpair_plugins.columns.warm_up import load_kernels

        if not problem.size:
            return Outcome(Plan(), lower_bound=evaluate_plan(problem, Plan()).cost)
        search = Search(problem, run, self.gap, self.patience, self.threads or usable_cores())
        if search.screens_rules:
            with run.off_clock():
                load_kernels(run, for_screening=True)
        return search.outcome()
