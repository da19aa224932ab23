"""One solver's turn at a problem: decline or accept, reduce, solve, lift and verify."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from attrs import evolve, frozen

from crewpair.core.collector import age_loaded_objects
from crewpair.core.errors import (
    DeclinedError,
    NoSolutionError,
    PluginError,
    StopRequested,
    blame,
    shorten,
)
from crewpair.core.interfaces import Problem, Reducer, Solver
from crewpair.core.registry import Registry
from crewpair.core.result import Outcome, Reduction, Result
from crewpair.core.run import Run
from crewpair.core.starts import Baseline
from crewpair.core.verification import evaluate, verify

P = TypeVar("P", bound=Problem)

# The rest of a limit is kept for the unreduced problem, in case the reduced one fails.
REDUCED_SHARE = 0.75
# The work of verifying a solution, for each unit of its problem's size.
VERIFYING_WORK = 3e-6


@frozen
class Stages:
    """`run` takes a problem through them all. A solver that delegates starts another turn."""

    registry: Registry
    solver: Solver[Any, Any]
    baseline: Baseline

    @property
    def label(self) -> str:
        return f"solver '{self.solver.name}'"

    def run(self, problem: P, run: Run) -> Result[P, Any]:
        self._check_accepted(problem)
        try:
            return self._search(problem, run)
        except (StopRequested, NoSolutionError):
            if (begun := self.baseline.result(self.solver.name, run.seed)) is None:
                raise
            return run.stamp(begun)

    def _search(self, problem: P, run: Run) -> Result[P, Any]:
        names = getattr(self.solver, "reducers", ())
        reducers = [self.registry.create("reducer", name) for name in names]
        if run.start is not None and (reducers or "start" not in getattr(self.solver, "takes", ())):
            run.note(
                f"Solver '{self.solver.name}' ignores the "
                "start and its change price. The better of the two solutions is returned."
            )
        if warm_up := getattr(self.solver, "warm_up", None):
            with run.off_clock(), blame(self.label):
                warm_up(run)
                age_loaded_objects()
        outcome, lossy = self._reduce_and_solve(problem, reducers, run)
        best = self._verify(problem, outcome, run, lifted=bool(reducers))
        retry = run.less(VERIFYING_WORK * problem.size)
        if lossy and not retry.should_stop() and _may_improve(best):
            run.note("The reduced problem gave no plan at the bound; solving the unreduced one.")
            run.keep(lambda: Outcome(best.solution, best.lower_bound))
            best = self._retry_unreduced(problem, best, retry)
        return run.stamp(best)

    def _check_accepted(self, problem: Problem) -> None:
        reason: str | None = f"it solves '{self.solver.problem_kind}' problems"
        if self.solver.problem_kind == problem.kind:
            with blame(self.label):
                reason = self.solver.decline(problem)
            unlisted = self._unlisted(problem)
            if not hasattr(self.solver, "takes"):
                needs_knowing = getattr(problem, "never_by_chance", ())
                unlisted = [each for each in unlisted if each in needs_knowing]
            if unlisted and not reason:
                reason = (
                    f"it cannot honour {shorten(unlisted)}. Remove that, or use another solver."
                )
        if reason:
            raise DeclinedError(f"Solver '{self.solver.name}' declines this problem: {reason}")

    def _unlisted(self, problem: Problem) -> list[str]:
        """What the problem asks that the solver does not say it knows, if its kind can tell."""
        beyond = getattr(problem, "beyond", None)
        return list(beyond(getattr(self.solver, "takes", None))) if callable(beyond) else []

    def _retry_unreduced(self, problem: P, first: Result[P, Any], run: Run) -> Result[P, Any]:
        try:
            second = self._verify(problem, self._call_solver(problem, run), run)
        except DeclinedError as refusal:
            run.note(f"Keeping the reduced problem's plan. {refusal}")
            return first
        best = min(second, first, key=lambda result: result.evaluation.rank)
        return evolve(best, stats={**first.stats, **best.stats, "solved_unreduced": 1})

    def _call_solver(self, problem: Problem, run: Run) -> Outcome[Any]:
        # The evaluator catches an illegal plan, but not a bound that overlooks a rule.
        unlisted = self._unlisted(problem)
        with run.turn(self.solver.name) as turn, blame(self.label):
            outcome = self.solver.solve(problem, turn.for_part() if unlisted else turn)
        if not isinstance(outcome, Outcome):
            raise PluginError(f"{self.label} returned {type(outcome).__name__}, not an Outcome")
        if unlisted and outcome.lower_bound is not None:
            run.note(
                f"The bound of {self.label} is left out: its `takes` does not list "
                f"{shorten(unlisted)}."
            )
            return evolve(outcome, lower_bound=None)
        return outcome

    def _reduce_and_solve(
        self, problem: Problem, reducers: Sequence[Reducer[Any, Any]], run: Run
    ) -> tuple[Outcome[Any], bool]:
        """The outcome, and whether a reduction may have lost the optimum."""
        if not reducers:
            return self._call_solver(problem, run), False
        reducer, *later = reducers
        with blame(f"reducer '{reducer.name}'"):
            reduction = reducer.reduce(problem) if reducer.problem_kind == problem.kind else None
        if reduction is None:
            return self._reduce_and_solve(problem, later, run)
        lossy = not reduction.keeps_optimum
        run = run.for_part().share(REDUCED_SHARE if lossy else 1)
        outcomes = {}
        unsolved = sum(part.size + 1 for part in reduction.parts)
        # Smallest first, so that what they leave goes to the largest.
        for index, part in sorted(enumerate(reduction.parts), key=lambda pair: pair[1].size):
            share = run.share(math.sqrt((part.size + 1) / unsolved))
            outcomes[index], part_lossy = self._reduce_and_solve(part, later, share)
            lossy |= part_lossy
            unsolved -= part.size + 1
        with blame(f"reducer '{reducer.name}'"):
            return self._lift(problem, reduction, outcomes), lossy

    def _lift(
        self, problem: Problem, reduction: Reduction[Any, Any], outcomes: Mapping[int, Outcome[Any]]
    ) -> Outcome[Any]:
        solution = reduction.lift([outcomes[index].solution for index in sorted(outcomes)])
        stats: Counter[str] = Counter(reduction.stats)
        trace: Mapping[str, Any] = {}
        for outcome in outcomes.values():
            stats.update(outcome.stats)
            trace = outcome.trace or trace
        bounds = [each.lower_bound for each in outcomes.values() if each.lower_bound is not None]
        bound = None
        # With a shortfall, a cheaper solution might move it from one part to another.
        if (
            reduction.keeps_optimum
            and len(bounds) == len(outcomes)
            and not evaluate(problem, solution, registry=self.registry).shortfall
        ):
            bound = reduction.cost_offset + sum(bounds)
        costs = [each.cost for each in outcomes.values() if each.cost is not None]
        adds_up = reduction.keeps_cost and len(costs) == len(outcomes)
        cost = reduction.cost_offset + sum(costs) if adds_up else None
        helpers = sorted({each.solver or self.solver.name for each in outcomes.values()})
        advice = next((each.advice for each in outcomes.values() if each.advice), None)
        return Outcome(solution, bound, cost, dict(stats), trace, "+".join(helpers), advice=advice)

    def _verify(
        self, problem: P, outcome: Outcome[Any], run: Run, lifted: bool = False
    ) -> Result[P, Any]:
        with blame(self.label):
            obstacle = self.baseline.start.obstacle(outcome.solution)
        if obstacle:
            raise NoSolutionError(obstacle)
        return verify(problem, outcome, self.solver.name, run.seed, self.registry, lifted)


def _may_improve(result: Result[Any, Any]) -> bool:
    return bool(result.evaluation.shortfall or result.gap)
