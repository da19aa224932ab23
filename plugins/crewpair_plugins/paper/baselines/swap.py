"""The repair that `potts` uses, started from first in, first out with no mean field."""

from typing import ClassVar

import numpy as np
from attrs import field, frozen, validators

from crewpair import Outcome, Run
from crewpair.crew import CrewProblem, Plan
from crewpair_plugins.paper.weekly.network import (
    build_network,
    first_in_first_out,
    legal_plan,
    reason_to_decline,
)


@frozen
class SwapSolver:
    """A weekly baseline: annealed swaps of rotations' tails, from first in, first out."""

    name: ClassVar[str] = "swap"
    problem_kind: ClassVar[str] = "crew"
    takes: ClassVar[tuple[str, ...]] = ()

    reducers: tuple[str, ...] = ()
    restarts: int = field(default=3, validator=validators.ge(0))

    def decline(self, problem: CrewProblem) -> str | None:
        return reason_to_decline(problem)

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
