"""The solver's options. Nothing here loads numba until it is asked to solve."""

from typing import ClassVar

from attrs import field, frozen, validators

from crewpair import Outcome, Run
from crewpair.crew import CrewProblem, Plan
from crewpair_plugins.paper.weekly.network import WeeklySolver


@frozen
class PottsSolver(WeeklySolver):
    """Potts mean-field annealing for the weekly problem: sparse and compiled, with repair."""

    name: ClassVar[str] = "potts"

    reducers: tuple[str, ...] = ("kernel",)
    repair: bool = True
    reheats: int = field(default=3, validator=validators.ge(0))
    cooling: float = field(default=0.94, validator=[validators.gt(0), validators.le(0.999)])

    def warm_up(self, run: Run) -> None:
        from crewpair_plugins.compiled import announcing_compilation
        from crewpair_plugins.paper.potts import anneal
        from crewpair_plugins.paper.weekly import repair

        with announcing_compilation(run):
            anneal.load_kernels()
            repair.load_kernels()

    def solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        from crewpair_plugins.paper.potts.search import search

        return search(problem, run, cooling=self.cooling, reheats=self.reheats, repairs=self.repair)
