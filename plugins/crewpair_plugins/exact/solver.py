"""Chooses a model, and turns CP-SAT's answer into a plan with its bound and reasons."""

import importlib
import math
from functools import partial
from typing import ClassVar, Literal

from attrs import evolve, field, frozen, validators

from crewpair import DeclinedError, Outcome, Run
from crewpair.crew import CrewProblem, Plan, Timetable, compile_rows, diagnose, prove_misses
from crewpair_plugins.exact.compiled_rules import compile_rules
from crewpair_plugins.exact.connecting import connect
from crewpair_plugins.exact.enumeration import Budget
from crewpair_plugins.exact.witnesses import find_witnesses

# Each partial rotation holds a bit for every flight, so its memory grows with the schedule.
MOST_FLIGHTS_TO_LIST = 5_000
# Stopping CP-SAT and verifying the plan take time too.
SEARCH_SHARE = 0.95
# With a change price, the rest of a limit is for the search that weighs changes.
BOUND_SHARE = 0.5
# The work of compiling the rules, for each flight.
WORK_PER_FLIGHT = 2e-5


@frozen
class ExactSolver:
    """Proves the optimum of a small problem, with OR-Tools CP-SAT."""

    name: ClassVar[str] = "exact"
    problem_kind: ClassVar[str] = "crew"
    takes: ClassVar[tuple[str, ...]] = (
        *("rotation rules", "cover", "staffing", "plan rows", "locks", "start"),
    )

    model: Literal["auto", "connections", "rotations"] = "auto"
    reducers: tuple[str, ...] = ()
    workers: int = field(default=1, validator=[validators.ge(1), validators.le(256)])
    max_connections: int = field(default=200_000, validator=validators.ge(0))
    max_steps: int = field(default=1_000_000, validator=validators.ge(0))
    max_effort: float = field(default=60.0, validator=validators.gt(0))

    def decline(self, problem: CrewProblem) -> str | None:
        beyond = problem.rules.beyond_paper()
        if self.model == "connections" and beyond:
            return f"model=connections cannot honour {', '.join(beyond)}. Use model=rotations."
        try:
            for rule in problem.rules.custom:
                compile_rows(rule, Timetable(problem))
        except DeclinedError as error:
            return f"{error}."
        if problem.rules.period and problem.rules.deadheads:
            try:
                endless = compile_rules(problem, self.max_connections).endless
            except DeclinedError as error:
                return f"{error}. Use the solver `auto`."
            if endless:
                return (
                    "with deadheads in a repeating schedule, these rules would have it judge "
                    "rotations of any length. Set limits.max_legs or limits.max_time_away."
                )
        return None

    def warm_up(self, run: Run) -> None:
        importlib.import_module("ortools.sat.python.cp_model")

    def solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        try:
            searching = run.share(SEARCH_SHARE)
            return prove_misses(problem, self._solve(problem, searching), self._solve, searching)
        except DeclinedError as error:
            raise DeclinedError(
                f"Solver 'exact' declines this problem: {error}. Use the solver `auto`."
            ) from error

    def _solve(self, problem: CrewProblem, run: Run) -> Outcome[Plan]:
        from crewpair_plugins.exact.connection_model import solve_connections
        from crewpair_plugins.exact.rotation_model import solve_rotations
        from crewpair_plugins.exact.search import Search
        from crewpair_plugins.exact.steering import steer

        if not problem.size and not (
            problem.rules.staffing or problem.rules.house or problem.rules.custom
        ):
            return Outcome(Plan(), lower_bound=0.0, cost=0.0)
        listing = self.model == "rotations" or bool(problem.rules.beyond_paper())
        if listing and problem.size > MOST_FLIGHTS_TO_LIST:
            raise DeclinedError(
                f"it has {problem.size:,} flights, and rotations are listed for at most "
                f"{MOST_FLIGHTS_TO_LIST:,}"
            )
        rules = compile_rules(problem, self.max_connections)
        network = connect(rules, self.max_connections)
        run.budget.spend(WORK_PER_FLIGHT * problem.size)
        required = int(problem.schedule.required.sum())
        search = Search(run, self.workers, self.max_effort, required)
        steers = self._steers(problem, run)
        first = evolve(search, run=run.share(BOUND_SHARE)) if steers else search
        if listing:
            rotations, cost, answer = solve_rotations(rules, network, first, self.max_steps)
        else:
            rotations, cost, answer = solve_connections(network, first)
        stats = {"connections": len(network.gap)}
        if steers:
            rotations, cost, proved = steer(
                rules, network, search, self.max_steps, (rotations, cost)
            )
            stats["changes_proved"] = int(proved)
        plan = Plan(rotations)
        uncovered = plan.uncovered(problem.schedule)
        if not set(uncovered).isdisjoint(problem.locked_rides):
            # The core names the lock whose flight has no crew.
            return Outcome(plan)
        if not answer.optimal and math.isinf(run.budget.remaining):
            run.note(
                "`exact` reached max_effort or max_steps before a proof. Raise them, give a time "
                "or work limit, or use the solver `auto`."
            )
        # What is proved of a reduced problem need not hold for the user's.
        if uncovered and answer.covers_most and not self.reducers:
            locks = " that holds the locks" if problem.locked else ""
            run.note(
                f"Proved: no plan{locks} covers every flight. The most that any covers is "
                f"{required - len(uncovered):,} of {required:,}."
            )
            budget = Budget(run, self.max_steps)
            find = partial(find_witnesses, budget=budget, connections=self.max_connections)
            diagnosis = diagnose(problem, uncovered, find, run.should_stop)
            plan = evolve(plan, reasons=diagnosis.reasons(uncovered, covers_most=True))
        if not self.reducers:
            stats["coverage_proved"] = int(answer.covers_most)
        return Outcome(plan, answer.lower_bound, cost, stats=stats)

    def _steers(self, problem: CrewProblem, run: Run) -> bool:
        """Only the rotation model can tell which rotations a plan gives up."""
        if run.start is None or not run.change_price:
            return False
        if self.model == "connections" or problem.size > MOST_FLIGHTS_TO_LIST:
            run.note("`exact` ignores the change price: its connection model has no rotations.")
            return False
        return True
