"""The solver's options. Nothing heavy is imported until it is about to solve."""

from typing import ClassVar

from attrs import evolve, frozen

from crewpair import Outcome, Run
from crewpair.crew import CrewProblem, Plan, evaluate_plan, prove_misses
from crewpair_plugins.colgen.options import Options, within

WORK_A_LEG = 1e-5
# For proving a miss: the size of a small problem, a dual's share of its limit, and the gap.
FEW_FLIGHTS, AT_PRICE, ANY_BOUND = 400, 0.99, 0.999


@frozen
class ColumnsSolver(Options):
    """Column generation with a mean-field master: any crew rules, with a proved bound."""

    name: ClassVar[str] = "columns"
    problem_kind: ClassVar[str] = "crew"
    takes: ClassVar[tuple[str, ...]] = (
        *("rotation rules", "plan rows", "cover", "staffing", "locks", "start"),
    )

    duty_labels: int = within(1, 256, default=8)
    chain_labels: int = within(1, 4096, default=8)
    bank_minutes: int = within(0, 480, default=40)

    def decline(self, problem: CrewProblem) -> str | None:
        return None

    def warm_up(self, run: Run) -> None:
        from crewpair_plugins.columns.warm_up import load_kernels

        load_kernels(run)

    def solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        outcome = self._solve(problem, run)
        if self.pricer or not (problem.rules.house or problem.rules.staffing):
            return outcome

        def is_worth_trying(name: str) -> bool:
            """Only a MIP could prove more than the relaxation, whose dual then is the price."""
            rule = problem.rules.house.get(name.removeprefix("house."))
            price = (rule.miss if rule else problem.rules.cost.staffing) or 0
            rows = outcome.solution.findings.items()
            duals = [each.saving for row, each in rows if name in (row, row.rpartition(" on ")[0])]
            return problem.size <= FEW_FLIGHTS or max(duals, default=0) >= AT_PRICE * price

        prover = evolve(self, gap=ANY_BOUND, patience=0)
        return prove_misses(problem, outcome, prover._solve, run.share(0.9), is_worth_trying)

    def _solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        from crewpair_plugins.colgen.search import solve
        from crewpair_plugins.columns.domain import CrewDomain
        from crewpair_plugins.columns.model import CrewModel
        from crewpair_plugins.columns.warm_up import load_kernels

        if not problem.size:
            return Outcome(Plan(), lower_bound=evaluate_plan(problem, Plan()).cost)
        crew = CrewModel(problem)
        network, tuning = crew.network, ("duty_labels", "chain_labels", "bank_minutes")
        run.budget.spend(WORK_A_LEG * len(network.legs))
        if network.screened or network.rows or network.words > 1:
            with run.off_clock():
                load_kernels(run, bool(network.screened), bool(network.rows), network.words)
        if self.pricer is None:
            pricer = crew.pricer(run.seed, **{name: getattr(self, name) for name in tuning})
            for rule in network.screened:
                run.note(
                    f"Rule '{rule.name}' does not compile for solver 'columns', so finished "
                    "rotations are screened by it. That is slower, and the bound ignores the rule."
                )
        else:
            pricer = run.create("pricer", self.pricer).for_model(crew)
        # A rotation that only rides is left out: no flight would tell it from a copy of itself.
        start = crew.columns_of([each for each in (run.start or Plan()).rotations if each.operated])
        domain = CrewDomain(network, may_price=self.pricer is None)
        return solve(crew.model, pricer, run, crew.plan_of, self, domain=domain, start=start)
