"""The baselines `fifo` and `swap`, against which the Potts solvers' own work can be seen."""

from typing import ClassVar

import numpy as np
from attrs import field, frozen, validators

from crewpair import Outcome, Run, hookimpl
from crewpair.crew import CrewProblem, Plan
from crewpair_plugins.paper.weekly.network import (
    WORK_PER_FLIGHT,
    WeeklySolver,
    build_network,
    first_in_first_out,
    legal_plan,
)

__all__ = ["FifoSolver", "SwapSolver"]


@frozen
class FifoSolver(WeeklySolver):
    """A weekly baseline: the crew that has waited longest takes each departure.

    That is the unrestricted optimum, less the rotations that break a limit.
    """

    name: ClassVar[str] = "fifo"

    def solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        network = build_network(problem)
        plan, cost = legal_plan(problem, network, first_in_first_out(network))
        run.budget.spend(WORK_PER_FLIGHT * problem.size)
        return Outcome(plan, cost=cost)


@frozen
class SwapSolver(WeeklySolver):
    """A weekly baseline: annealed swaps of rotations' tails, from first in, first out.

    It is the repair that `potts` uses, with no mean field.
    """

    name: ClassVar[str] = "swap"

    reducers: tuple[str, ...] = ()
    restarts: int = field(default=3, validator=validators.ge(0))

    def warm_up(self, run: Run) -> None:
        from crewpair_plugins.compiled import announcing_compilation
        from crewpair_plugins.paper.weekly.repair import load_kernels

        with announcing_compilation(run):
            load_kernels()

    def solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        from crewpair_plugins.paper.weekly.repair import assess, best_attempt, repair

        network, rng = build_network(problem), np.random.default_rng(run.seed)
        start = assess(network, first_in_first_out(network))
        best = best_attempt(
            lambda _, run: repair(network, start, rng, run), self.restarts, run, problem.size
        )
        plan, cost = legal_plan(problem, network, best.successor)
        return Outcome(plan, cost=cost, stats={"illegal_before_repair": start.illegal})


@hookimpl
def crewpair_solvers() -> list[type]:
    return [FifoSolver, SwapSolver]
