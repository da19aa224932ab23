"""First in, first out: the unrestricted optimum, less the rotations that break a limit."""

from typing import ClassVar

from attrs import frozen

from crewpair import Outcome, Run
from crewpair.crew import CrewProblem, Plan
from crewpair_plugins.paper.weekly.network import (
    WORK_PER_FLIGHT,
    build_network,
    first_in_first_out,
    legal_plan,
    reason_to_decline,
)


@frozen
class FifoSolver:
    """A weekly baseline: the crew that has waited longest takes each departure."""

    name: ClassVar[str] = "fifo"
    problem_kind: ClassVar[str] = "crew"
    takes: ClassVar[tuple[str, ...]] = ()

    def decline(self, problem: CrewProblem) -> str | None:
        return reason_to_decline(problem)

    def solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        network = build_network(problem)
        plan, cost = legal_plan(problem, network, first_in_first_out(network))
        run.budget.spend(WORK_PER_FLIGHT * problem.size)
        return Outcome(plan, cost=cost)
