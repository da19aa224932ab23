"""Runs CP-SAT on a model: fewest uncovered flights first, then least cost."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import Any, NamedTuple

from attrs import define, field
from ortools.sat.python import cp_model

from crewpair import Outcome, PluginError, Run
from crewpair.crew import Plan
from crewpair_plugins.exact.formulation import Formulation, Objective, add_objective

POLL_SECONDS = 0.05
# The work in one of CP-SAT's deterministic seconds.
WORK_PER_EFFORT = 1.0
# With larger costs, CP-SAT's presolve has cut off the optimum of a model with staffing rows.
LARGEST_PRESOLVED = 2**31


class Answer(NamedTuple):
    """The positions of the choices made, and what is proved about them."""

    chosen: list[int]
    lower_bound: float | None = None
    covers_most: bool = False
    optimal: bool = False


@define
class Search:
    """`flights` is the number that need a crew, which may exceed what the model can cover.

    Without any limit, `effort` ends each search, in CP-SAT's machine-independent seconds.
    With a `change_price`, what it minimises and bounds is no plan's cost.
    """

    run: Run
    workers: int
    effort: float
    flights: int
    change_price: float = 0.0
    _presolves: bool = field(init=False, default=True)

    def solve(self, formulation: Formulation) -> Answer:
        model, covered = formulation.model, formulation.covered
        shortfall = model.new_int_var(0, 0, "")
        model.add(cp_model.LinearExpr.sum(covered) + shortfall == len(covered))
        allowed = model.proto.variables[shortfall.index].domain
        objective = add_objective(formulation)
        _hint(formulation)
        self._presolves = objective.largest <= LARGEST_PRESOLVED
        # Most schedules can be covered, and the model is much tighter for assuming so.
        status, answer = self._cheapest(formulation, objective, 0)
        if status != cp_model.INFEASIBLE:
            return answer
        self.run.report("covering the most flights")
        allowed[1] = len(covered)
        model.minimize(shortfall)
        status, solver = self._call(model, None)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer([])
        widest = Answer(
            _chosen(formulation, solver.response_proto), None, status == cp_model.OPTIMAL
        )
        if not widest.covers_most:
            return widest
        allowed[0] = allowed[1] = fewest = solver.value(shortfall)
        model.clear_hints()
        model.proto.solution_hint.vars.extend(range(len(model.proto.variables)))
        model.proto.solution_hint.values.extend(list(solver.response_proto.solution))
        _, answer = self._cheapest(formulation, objective, fewest)
        return answer if answer.covers_most else widest

    def cover_all(self, formulation: Formulation) -> Answer | None:
        """Any plan that covers every flight, for a model in which all of those are optimal."""
        self.run.report("searching at the unrestricted bound")
        formulation.model.add_bool_and(formulation.covered)
        _hint(formulation)
        status, solver = self._call(formulation.model, None)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        chosen = _chosen(formulation, solver.response_proto)
        cost = math.fsum(formulation.costs[each] for each in chosen)
        return Answer(chosen, cost, covers_most=True, optimal=True)

    def _cheapest(
        self, formulation: Formulation, objective: Objective, shortfall: int
    ) -> tuple[Any, Answer]:
        scale, whole_cost, _ = objective
        formulation.model.minimize(whole_cost)
        self.run.report("searching")
        uncovered = self.flights - len(formulation.covered) + shortfall
        doubtful = uncovered and formulation.may_strand
        reporter = None if doubtful else _Reporter(self, formulation, scale, uncovered)
        status, solver = self._call(formulation.model, reporter)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return status, Answer([])
        bound = max(0.0, solver.best_objective_bound / scale)
        optimal = status == cp_model.OPTIMAL
        return status, Answer(_chosen(formulation, solver.response_proto), bound, True, optimal)

    def _call(self, model: Any, reporter: "_Reporter | None") -> tuple[Any, Any]:
        if self.run.should_stop():
            return cp_model.UNKNOWN, None
        solver = cp_model.CpSolver()
        settings = solver.parameters
        settings.random_seed = self.run.seed
        settings.num_workers = self.workers
        # Workers that race each other would give another plan each time.
        settings.interleave_search = self.workers > 1
        # CP-SAT keeps the work limit itself, so that no plan depends on when it is polled.
        budget = self.run.budget
        settings.max_time_in_seconds = budget.seconds_left
        settings.max_deterministic_time = (
            self.effort if math.isinf(budget.remaining) else budget.work_left / WORK_PER_EFFORT
        )
        # The full relaxation closes gaps much sooner, but only slows a search for any plan.
        settings.linearization_level = 2 if model.has_objective() else 0
        settings.cp_model_presolve = self._presolves
        settings.catch_sigint_signal = False
        # Python handles Ctrl-C only in the main thread, and only while that is not in C++.
        with ThreadPoolExecutor(1) as pool:
            task = pool.submit(solver.solve, model, reporter)
            try:
                while not task.done() and not self.run.should_stop():
                    wait([task], POLL_SECONDS)
                    if reporter:
                        reporter.flush()
            finally:
                # A request made before the search has started is lost, so repeat it.
                while not task.done():
                    solver.stop_search()
                    wait([task], POLL_SECONDS)
        if reporter:
            reporter.flush()
        if task.result() == cp_model.MODEL_INVALID:
            raise PluginError(f"CP-SAT rejected the model of `exact`: {model.validate()}")
        budget.spend(WORK_PER_EFFORT * solver.deterministic_time)
        return task.result(), solver


class _Reporter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    """Hears of solutions in the solver's thread, and reports them in the caller's."""

    def __init__(
        self, search: Search, formulation: Formulation, scale: float, shortfall: int
    ) -> None:
        super().__init__()
        self._run, self._shows_costs = search.run, formulation.has_true_costs
        self._formulation, self._scale, self._shortfall = formulation, scale, shortfall
        self._news: list[tuple[float, float, Any]] = []

    def on_solution_callback(self) -> None:
        bound = max(0.0, self.best_objective_bound)
        self._news.append((self.objective_value, bound, self.response_proto))

    def flush(self) -> None:
        while self._news:
            cost, bound, response = self._news.pop(0)
            if self._shows_costs:
                figures = cost / self._scale, bound / self._scale, self._shortfall
                self._run.report("searching", *figures)
            if not self._news:
                self._run.keep(partial(self._outcome, response))

    def _outcome(self, response: Any) -> Outcome[Plan]:
        return Outcome(self._formulation.plan_of(_chosen(self._formulation, response)))


def _hint(formulation: Formulation) -> None:
    for position in formulation.hinted:
        formulation.model.add_hint(formulation.choices[position], True)


def _chosen(formulation: Formulation, response: Any) -> list[int]:
    values = list(response.solution)
    return [place for place, choice in enumerate(formulation.choices) if values[choice.index]]
