"""HiGHS and SCIP as backends, through OR-Tools' MathOpt.

MathOpt cannot interrupt either, and has no callback for HiGHS. So improving costs are read from
their logs, and the limits are set before the search.
"""

import math
import re
from collections import deque
from datetime import timedelta
from functools import partial
from typing import Any

import numpy as np
from attrs import frozen
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt

from crewpair import PluginError, Run
from crewpair_plugins.colgen.workers import call_watched
from crewpair_plugins.set_partition.program import Answer, Program

# The work of a simplex iteration is about this much for each entry of the matrix, plus an overhead.
WORK_PER_ENTRY, OVERHEAD_ENTRIES = 5e-9, 5_000
# Nodes are the only count that both can be limited by. One takes about this many iterations.
ITERATIONS_PER_NODE = 100
# Longer limits overflow the backends' own types.
MOST_SECONDS, MOST_NODES = 1e9, 2**31 - 1

Reason = mathopt.TerminationReason
INFEASIBLE = (Reason.INFEASIBLE, Reason.INFEASIBLE_OR_UNBOUNDED)


@frozen
class MipBackend:
    """`best_cost` finds the best solution's cost in a line of the log."""

    title: str
    solver_type: Any
    best_cost: re.Pattern[str]

    def search(self, program: Program, run: Run) -> Answer:
        model = _model(program)
        if run.should_stop():
            return Answer()
        iteration_work = WORK_PER_ENTRY * (sum(map(len, program.rows)) + OVERHEAD_ENTRIES)
        log: deque[str] = deque()
        best, deadline = math.inf, run.seconds + run.budget.seconds_left

        def watch() -> None:
            nonlocal best
            while log and program.shortfall is not None:
                if (found := self.best_cost.search(log.popleft())) and float(found[1]) < best:
                    best = float(found[1])
                    run.report("searching", best, shortfall=program.shortfall)
            if run.should_stop() and run.seconds < deadline:
                run.note(f"{self.title} cannot be interrupted. Waiting for it to end by itself.")

        settings = _settings(run, iteration_work)
        solve = partial(mathopt.solve, model, self.solver_type, params=settings, msg_cb=log.extend)
        result = call_watched(solve, watch)
        run.budget.spend(result.solve_stats.simplex_iterations * iteration_work)
        return self._answer(result)

    def _answer(self, result: Any) -> Answer:
        ending = result.termination
        if ending.reason in (*INFEASIBLE, Reason.NO_SOLUTION_FOUND):
            return Answer(is_infeasible=ending.reason in INFEASIBLE)
        if ending.reason not in (Reason.OPTIMAL, Reason.FEASIBLE):
            raise PluginError(f"{self.title} failed: {ending.detail}. Try another backend.")
        chosen = sorted(each.id for each, value in result.variable_values().items() if value > 0.5)
        bound = ending.objective_bounds.dual_bound
        return Answer(tuple(chosen), bound, ending.reason == Reason.OPTIMAL)


NUMBER = r"(\d[\d.]*(?:e[-+]\d+)?)"
BACKENDS = {
    # The cost follows the share of the tree that is explored, and the bound.
    "highs": MipBackend(
        "HiGHS", mathopt.SolverType.HIGHS, re.compile(rf"\d% +\S+ +{NUMBER} +\S+ ")
    ),
    # The cost follows the bound, which is the only other cell with an exponent.
    "scip": MipBackend(
        "SCIP", mathopt.SolverType.GSCIP, re.compile(rf"(?:e[-+]\d+|--) *\| *{NUMBER} *\|")
    ),
}


def _settings(run: Run, iteration_work: float) -> Any:
    settings = mathopt.SolveParameters(
        random_seed=run.seed, relative_gap_tolerance=0.0, absolute_gap_tolerance=0.0
    )
    settings.highs.int_options["threads"] = 1
    settings.gscip.bool_params["misc/catchctrlc"] = False
    if run.budget.seconds_left < MOST_SECONDS:
        settings.time_limit = timedelta(seconds=run.budget.seconds_left)
    if (nodes := run.budget.work_left / (ITERATIONS_PER_NODE * iteration_work)) < MOST_NODES:
        settings.node_limit = math.ceil(nodes)
    return settings


def _model(program: Program) -> Any:
    """Filling the message directly is many times faster than adding terms one by one."""
    proto, size, row_count = model_pb2.ModelProto(), len(program.costs), len(program.rows)
    proto.variables.ids.extend(range(size))
    proto.variables.lower_bounds.extend([0.0] * size)
    proto.variables.upper_bounds.extend([1.0] * size)
    proto.variables.integers.extend([True] * size)
    proto.objective.linear_coefficients.ids.extend(range(size))
    proto.objective.linear_coefficients.values.extend(program.costs.tolist())
    proto.linear_constraints.ids.extend(range(row_count))
    proto.linear_constraints.lower_bounds.extend([program.least] * row_count)
    proto.linear_constraints.upper_bounds.extend([program.most] * row_count)
    matrix, lengths = proto.linear_constraint_matrix, list(map(len, program.rows))
    matrix.row_ids.extend(np.repeat(np.arange(row_count), lengths).tolist())
    matrix.column_ids.extend(np.concatenate(program.rows).tolist())
    matrix.coefficients.extend([1.0] * sum(lengths))
    return mathopt.Model.from_model_proto(proto)
