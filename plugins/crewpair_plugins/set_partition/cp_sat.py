"""CP-SAT as a backend. It counts its own work, hands over each solution, and stops when asked."""

from collections import deque
from functools import partial
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from crewpair import Outcome, PluginError, Run
from crewpair_plugins.colgen.workers import call_watched
from crewpair_plugins.set_partition.problem import Selection
from crewpair_plugins.set_partition.program import Answer, Program

# With larger costs, CP-SAT's presolve has been seen to cut off an optimum.
LARGEST_PRESOLVED = 2**31


def search_with_cp_sat(program: Program, run: Run) -> Answer:
    model = _model(program)
    if run.should_stop():
        return Answer()
    solver, listener = cp_model.CpSolver(), _Listener()
    settings = solver.parameters
    settings.random_seed = run.seed
    settings.num_workers = 1
    settings.max_time_in_seconds = run.budget.seconds_left
    settings.max_deterministic_time = run.budget.work_left
    # A lone worker otherwise leaves rows out of its relaxation.
    settings.linearization_level = 2
    settings.absolute_gap_limit = 0.0
    settings.cp_model_presolve = bool(program.costs.max() <= LARGEST_PRESOLVED)
    settings.catch_sigint_signal = False

    def watch() -> None:
        while listener.responses:
            response = listener.responses.popleft()
            if program.shortfall is not None:
                bound = max(0.0, response.best_objective_bound)
                run.report("searching", response.objective_value, bound, program.shortfall)
                run.keep(partial(_outcome, response))
        # A request made before the search has started is lost, so it is repeated.
        if run.should_stop():
            solver.stop_search()

    try:
        status = call_watched(partial(solver.solve, model, listener), watch)
    finally:
        solver.stop_search()
    if status == cp_model.MODEL_INVALID:
        raise PluginError(f"CP-SAT rejected the model of `exact`: {model.validate()}")
    response = solver.response_proto
    run.budget.spend(response.deterministic_time)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(is_infeasible=status == cp_model.INFEASIBLE)
    return Answer(_chosen(response), response.best_objective_bound, status == cp_model.OPTIMAL)


def _model(program: Program) -> Any:
    model = cp_model.CpModel()
    choices = [model.new_bool_var("") for _ in program.costs]
    add_row = model.add_bool_or
    if program.most == 1:
        add_row = model.add_exactly_one if program.least else model.add_at_most_one
    for columns in program.rows:
        add_row([choices[column] for column in columns.tolist()])
    whole = program.costs.astype(np.int64)
    costs = whole if (whole == program.costs).all() else program.costs
    model.minimize(cp_model.LinearExpr.weighted_sum(choices, costs.tolist()))
    return model


class _Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    """Collects solutions in the solver's thread, for the caller's to report."""

    def __init__(self) -> None:
        super().__init__()
        self.responses: deque[Any] = deque()

    def on_solution_callback(self) -> None:
        self.responses.append(self.response_proto)


def _chosen(response: Any) -> Selection:
    return tuple(np.flatnonzero(list(response.solution)).tolist())


def _outcome(response: Any) -> Outcome[Selection]:
    return Outcome(_chosen(response))
