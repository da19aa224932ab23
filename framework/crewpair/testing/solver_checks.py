"""What every solver must do."""

import json
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from crewpair.core.errors import CrewpairError, DeclinedError
from crewpair.core.pipeline import solve
from crewpair.core.result import Result, exceeds, figure
from crewpair.testing.checks import Checks
from crewpair.testing.samples import known_solutions
from crewpair.testing.watch import OverrunError, watch

Solved = Result[Any, Any]

# Long enough to compile in.
PATIENCE = 90.0
# Far more than any sample's plan costs.
DEAR_CHANGE = 1e6
# Locks and starts multiply the runs, so they are tried on one sample in so many.
REPLANNED_ONE_IN = 4


class SolverChecks(Checks):
    """Subclass it in a test module, under a name that starts with Test, and set `solver`.

    `solver` is a solver's name, which `options` configure, or a solver object. A solver may
    decline any sample, but a check fails if it declines all that the check has.
    """

    solver: Any
    options: Mapping[str, object] | None = None
    time_limit = 0.3
    grace = 1.0

    def test_solutions_are_legal(self) -> None:
        """And the solver does some work: leaving everything undone would be legal too."""
        results = self._solve_each("small")
        if all(result.evaluation.shortfall for result in results.values()):
            raise AssertionError(f"It solved none of these in full: {'; '.join(results)}.")

    def test_empty_and_tiny_problems(self) -> None:
        for name, result in self._solve_each("tiny").items():
            self._check_bounds(name, result)

    def test_bounds_are_honest(self) -> None:
        for name, result in self._solve_each("small", seed=1).items():
            self._check_bounds(name, result)

    def test_same_seed_gives_same_solution(self) -> None:
        for name, first in self._solve_each("small", seed=2).items():
            if self._stored(first) != self._stored(self._solve(name, first.problem, seed=2)):
                raise AssertionError(
                    f"{name}: the same seed gave two solutions. Draw random numbers from run.seed "
                    "alone, and keep nothing from one run to the next."
                )

    def test_time_limit_is_kept(self) -> None:
        limited = partial(self._solve, deadline=self.time_limit, time_limit=self.time_limit)
        self._check_prompt(limited, f"its time limit of {self.time_limit} s")

    def test_stop_request_is_obeyed(self) -> None:
        def stopped(name: str, problem: Any, grace: float) -> Solved:
            stop, delay = threading.Event(), self.time_limit / 3
            timer = threading.Timer(delay, stop.set)
            timer.start()
            try:
                return self._solve(name, problem, deadline=delay, grace=grace, stop=stop)
            finally:
                timer.cancel()

        self._check_prompt(stopped, "a request to stop")

    def test_locks_are_held(self) -> None:
        """For a solver that takes "locks". Its bound must be for solutions that hold them."""
        for name, problem in self._replanned("locks").items():
            for locked in self.samples.locked(problem):
                with suppress(DeclinedError):
                    label = f"{name}, with locks"
                    self._check_bounds(label, self._solve(label, locked))

    def test_a_start_is_heeded(self) -> None:
        """For a solver that takes "start". The price of changes must stay out of its bound."""
        for name, problem in self._replanned("start").items():
            for position, start in enumerate(self.samples.starts(problem)):
                with suppress(DeclinedError):
                    label = f"{name}, from a start"
                    result = self._solve(label, problem, start=start, change_price=DEAR_CHANGE)
                    self._check_bounds(label, result)
                    if position == 0 and result.stats.get("start_returned"):
                        raise AssertionError(
                            f"{label}: it did worse than to keep the start. Begin from run.start, "
                            "and add run.change_price for each part of it that is given up."
                        )

    def _replanned(self, feature: str) -> dict[str, Any]:
        if feature not in getattr(self._created(), "takes", ()):
            return {}
        return dict(list(self._problems("small").items())[::REPLANNED_ONE_IN])

    def _created(self) -> Any:
        if isinstance(self.solver, str):
            kind = next((problem.kind for problem in self.samples.small.values()), None)
            return self.registry.create("solver", self.solver, self.options, kind)
        return self.solver

    def _solve(
        self,
        name: str,
        problem: Any,
        deadline: float = PATIENCE,
        grace: float = PATIENCE,
        **settings: Any,
    ) -> Solved:
        """The pipeline judges the solution, and the cost and bound that come with it."""
        call = partial(solve, problem, self.solver, options=self.options, registry=self.registry)
        try:
            return watch(partial(call, **settings), deadline, grace)
        except DeclinedError:
            raise
        except CrewpairError as error:
            raise AssertionError(f"{name}: {error}") from error

    def _problems(self, group: str) -> Mapping[str, Any]:
        problems: Mapping[str, Any] = getattr(self.samples, group)
        if group == "small" and hasattr(self._created(), "takes"):
            return {**problems, **self.samples.extended}
        return problems

    def _accepted(self, group: str, attempt: Callable[[str, Any], Solved]) -> dict[str, Solved]:
        results, reason = {}, "There are none."
        for name, problem in self._problems(group).items():
            try:
                results[name] = attempt(name, problem)
            except DeclinedError as error:
                reason = f"{name}: {error}"
            except OverrunError:
                raise AssertionError(f"{name}: with no time limit, it does not end.") from None
        if not results:
            raise AssertionError(
                f"It declined every {group} sample, so nothing was checked. Set `samples` to "
                f"problems that it takes. {reason}"
            )
        return results

    def _solve_each(self, group: str, seed: int = 0) -> dict[str, Solved]:
        return self._accepted(group, partial(self._solve, seed=seed))

    def _check_prompt(self, attempt: Callable[..., Solved], event: str) -> None:
        def prompt(name: str, problem: Any) -> Solved:
            # Once may be bad luck, such as a first read of a library from a slow disk.
            with suppress(OverrunError):
                return attempt(name, problem, grace=self.grace)
            try:
                return attempt(name, problem, grace=self.grace)
            except OverrunError:
                raise AssertionError(
                    f"{name}: it ran on for more than {self.grace} s after {event}. Ask "
                    "run.should_stop() several times a second."
                ) from None

        # Loading and compiling are off the clock, so have them done first.
        self._solve_each("tiny")
        self._accepted("large", prompt)

    def _check_bounds(self, name: str, result: Solved) -> None:
        """Bounds that are reported along the way are claims too."""
        known = [
            each.verdict for each in known_solutions(self.samples, result.problem, self.registry)
        ]
        claims = [(result.lower_bound, result.evaluation.shortfall)]
        claims += [(moment.lower_bound, moment.shortfall) for moment in result.history]
        for bound, shortfall in claims:
            for rival in known:
                if (
                    bound is not None
                    and exceeds(bound, rival.cost)
                    and rival.shortfall <= shortfall
                ):
                    raise AssertionError(
                        f"{name}: it claimed a lower bound of {bound}, but a solution with a "
                        f"shortfall of {rival.shortfall} costs {figure(rival.cost)}."
                    )

    def _stored(self, result: Solved) -> str:
        kind = self.registry.create("problem", result.problem.kind)
        return json.dumps(kind.encode(result.solution), sort_keys=True)
