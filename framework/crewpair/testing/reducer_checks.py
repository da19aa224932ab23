"""What every reducer must do."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import frozen

from crewpair.core.errors import shorten
from crewpair.core.result import Evaluation, Reduction, figure, same_cost
from crewpair.core.verification import evaluate
from crewpair.testing.checks import Checks
from crewpair.testing.samples import Known, known_solutions


@frozen
class _Reduced:
    """A sample, its reduction, and each part's solutions with the best first."""

    name: str
    problem: Any
    reduction: Reduction[Any, Any]
    solutions: list[list[Known]]

    @property
    def best(self) -> list[Known]:
        return [known[0] for known in self.solutions]

    def best_but(self, part: int, other: Known) -> list[Known]:
        return [other if index == part else best for index, best in enumerate(self.best)]


class ReducerChecks(Checks):
    """Subclass it in a test module, under a name that starts with Test, and set `reducer`.

    `reducer` is a reducer's name, or a reducer object. The parts are solved by brute force. A
    check fails if the reducer applies to none of the samples that the check has.
    """

    reducer: Any

    def test_lifted_solutions_are_legal(self) -> None:
        for case in self._reduce_each(self.samples.small):
            self._lift_every_choice(case)

    def test_empty_and_tiny_problems(self) -> None:
        """It need not apply to them."""
        for case in self._reduce_each(self.samples.tiny, required=False):
            self._lift_every_choice(case)
            self._check_optimum(case)

    def test_lifting_loses_no_work(self) -> None:
        complete = False
        for case in self._reduce_each(self.samples.small):
            left = self._lift(case, case.best).shortfall
            complete |= not left
            for part, known in enumerate(case.solutions):
                does_less = known[-1].verdict.shortfall > known[0].verdict.shortfall
                worst = self._lift(case, case.best_but(part, known[-1]))
                if does_less and 0 < left >= worst.shortfall:
                    raise AssertionError(f"{case.name}: lift ignores the work of part {part}.")
        if not complete:
            raise AssertionError("The parts' best solutions never lifted to a complete solution.")

    def test_optimum_is_kept_if_promised(self) -> None:
        for case in self._reduce_each(self.samples.small):
            self._check_optimum(case)

    def test_same_problem_gives_same_parts(self) -> None:
        problems = {**self.samples.small, **self.samples.large}
        first, second = (
            {name: [part.fingerprint for part in each.parts] for name, each in reductions.items()}
            for reductions in (self._reductions(problems), self._reductions(problems))
        )
        if first != second:
            changed = (name for name in problems if first.get(name) != second.get(name))
            raise AssertionError(f"It reduced these in two ways: {shorten(changed)}.")

    def _reductions(
        self, problems: Mapping[str, Any], required: bool = True
    ) -> dict[str, Reduction[Any, Any]]:
        reducer = self.reducer
        if isinstance(reducer, str):
            reducer = self.registry.create("reducer", reducer)
        reductions = {
            name: reduction
            for name, problem in problems.items()
            if problem.kind == reducer.problem_kind
            and (reduction := reducer.reduce(problem)) is not None
        }
        if required and not reductions:
            raise AssertionError(
                "It applies to no sample, so nothing was checked. Set `samples` to problems that "
                "it reduces."
            )
        return reductions

    def _reduce_each(self, problems: Mapping[str, Any], required: bool = True) -> list[_Reduced]:
        return [
            _Reduced(
                name,
                problems[name],
                reduction,
                [known_solutions(self.samples, part, self.registry) for part in reduction.parts],
            )
            for name, reduction in self._reductions(problems, required).items()
        ]

    def _lift(self, case: _Reduced, chosen: Sequence[Known]) -> Evaluation:
        lifted = case.reduction.lift([each.solution for each in chosen])
        verdict = evaluate(case.problem, lifted, registry=self.registry)
        if not verdict.legal:
            faults = shorten(map(str, verdict.violations), 3)
            raise AssertionError(f"{case.name}: legal solutions lift to an illegal one: {faults}")
        return verdict

    def _lift_every_choice(self, case: _Reduced) -> None:
        """A solver that is cut short hands `lift` poor solutions as well as good ones."""
        self._lift(case, case.best)
        for part, known in enumerate(case.solutions):
            for other in known[1:]:
                self._lift(case, case.best_but(part, other))

    def _check_optimum(self, case: _Reduced) -> None:
        if not case.reduction.keeps_optimum:
            return
        lifted = self._lift(case, case.best)
        optimum = known_solutions(self.samples, case.problem, self.registry)[0].verdict
        if lifted.shortfall != optimum.shortfall or not same_cost(lifted.cost, optimum.cost):
            raise AssertionError(
                f"{case.name}: keeps_optimum is set, but the parts' optima lift to a shortfall and "
                f"cost of {lifted.rank}, and the optimum has {optimum.rank}."
            )
        total = case.reduction.cost_offset + sum(each.verdict.cost for each in case.best)
        if not lifted.shortfall and not same_cost(total, lifted.cost):
            raise AssertionError(
                f"{case.name}: the parts' costs and cost_offset add up to {figure(total)}, but the "
                f"lifted solution costs {figure(lifted.cost)}."
            )
