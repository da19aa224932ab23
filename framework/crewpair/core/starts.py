"""A run that begins from an earlier solution, and ends no worse."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any, Protocol

from attrs import evolve, field, frozen

from crewpair.core.errors import InputError, blame, shorten
from crewpair.core.interfaces import Problem
from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation, Outcome, Result, closes_gap
from crewpair.core.verification import evaluate, verify


class Start(Protocol):
    """What a problem's kind makes of an earlier solution, or of having none."""

    @property
    def kept(self) -> Any:
        """The part that is still legal, for `Run.start`, or None if there is none."""

    @property
    def notes(self) -> Sequence[str]:
        """What was dropped, and why."""

    @property
    def stats(self) -> Mapping[str, float]: ...

    def fallback(self, found: Any = None) -> Any:
        """A solution that needs no search, or None. It may borrow proofs from one `found`."""

    def changes(self, solution: Any) -> int:
        """How many of the kept parts a solution gives up."""

    def obstacle(self, solution: Any) -> str | None:
        """Why a solution is of no use, where the problem is at fault and not the solver."""


@frozen
class WholeStart:
    """For a kind of problem that cannot take a solution apart: it is kept whole, or dropped."""

    kept: Any = None
    notes: Sequence[str] = ()
    stats: Mapping[str, float] = field(factory=dict)

    def fallback(self, found: Any = None) -> Any:
        return self.kept

    def changes(self, solution: Any) -> int:
        return int(self.kept is not None and solution != self.kept)

    def obstacle(self, solution: Any) -> str | None:
        return None


@frozen
class Baseline:
    """What a run has before any search, and the measure by which a solution improves on that."""

    problem: Problem
    start: Start
    change_price: float
    registry: Registry

    @classmethod
    def of(
        cls, problem: Problem, registry: Registry, earlier: Any = None, change_price: float = 0.0
    ) -> "Baseline":
        if not isinstance(change_price, Real) or not 0 <= change_price < math.inf:
            raise InputError(f"The change price is {change_price!r}. Give a number from 0 up.")
        if change_price and earlier is None:
            raise InputError("A change price needs a plan to change. Name one with --start.")
        return cls(problem, _review(problem, earlier, registry), change_price, registry)

    def result(self, solver: str, seed: int) -> Result[Any, Any] | None:
        """The solution that needs no search, if there is a legal one."""
        if self._judged is None:
            return None
        solution, verdict = self._judged
        return verify(self.problem, Outcome(solution), solver, seed, self.registry, verdict=verdict)

    @cached_property
    def _judged(self) -> tuple[Any, Evaluation] | None:
        solution = self.start.fallback()
        if solution is None:
            return None
        verdict = evaluate(self.problem, solution, registry=self.registry)
        return (solution, verdict) if verdict.legal else None

    def rank(self, result: Result[Any, Any]) -> tuple[int, float]:
        """Lower is better. Unlike an evaluation's rank, it counts the price of changes."""
        changes = self.start.changes(result.solution) if self.change_price else 0
        return result.evaluation.shortfall, result.cost + self.change_price * changes

    def no_worse(self, found: Result[Any, Any]) -> Result[Any, Any]:
        """What a solver found, unless the start is as good. Then that, with the solver's bound."""
        if self.start.kept is None:
            return found
        own = self.result(found.solver, found.seed)
        if own is None or not self._displaces(own, found):
            return found
        # The start leaves no more undone, so the bound is a claim about it too.
        stats = {**found.stats, "start_returned": 1}
        solution = self.start.fallback(found.solution)
        outcome = Outcome(
            solution, found.lower_bound, stats=stats, trace=found.trace, advice=found.advice
        )
        return verify(
            self.problem, outcome, found.solver, found.seed, self.registry, verdict=own.evaluation
        )

    def _displaces(self, own: Result[Any, Any], found: Result[Any, Any]) -> bool:
        if own.evaluation.shortfall != found.evaluation.shortfall:
            return own.evaluation.shortfall < found.evaluation.shortfall
        if closes_gap(own.cost, found.cost):
            return self.start.changes(own.solution) < self.start.changes(found.solution)
        return own.cost < found.cost or self.rank(own) <= self.rank(found)

    def with_figures(self, result: Result[Any, Any]) -> Result[Any, Any]:
        """The result, with `stats` on what became of the start."""
        if not self.start.stats:
            return result
        changes = {"start_given_up": self.start.changes(result.solution)}
        return evolve(result, stats={**result.stats, **self.start.stats, **changes})


def _review(problem: Problem, earlier: Any, registry: Registry) -> Start:
    if isinstance(earlier, Result):
        earlier = earlier.solution
    if any(each.name == problem.kind for each in registry.components("problem")):
        kind = registry.create("problem", problem.kind)
        if hasattr(kind, "review_start"):
            with blame(f"problem '{problem.kind}'"):
                start: Start = kind.review_start(problem, earlier, registry)
            return start
    if earlier is None:
        return WholeStart()
    if faults := evaluate(problem, earlier, registry=registry).violations:
        return WholeStart(notes=[f"The start is dropped: {shorten(map(str, faults), 3)}."])
    return WholeStart(earlier)
