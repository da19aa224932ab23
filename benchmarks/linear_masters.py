"""Linear programmes for the master of column generation, which masters.py races.

Each is set partitioning with du Merle's stabilisation: a row has a slack each way, priced at the
ends of a box for its dual. A slack is at most 1, so a dual may leave its box at a price. A third,
unbounded slack leaves the flight uncovered, at the penalty.
"""

import time
from datetime import timedelta
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.math_opt.solvers import highs_pb2


class Box(NamedTuple):
    low: np.ndarray
    high: np.ndarray


class Solved(NamedTuple):
    """`slack` is the mean use of a row's slacks. `seconds` is the solver's own time."""

    duals: np.ndarray
    slack: float
    seconds: float


class WarmSimplex:
    """One model that grows, so that the primal simplex goes on from its last basis."""

    def __init__(self, solver, rows, penalty):
        self._lp = lp = pywraplp.Solver.CreateSolver(solver)
        self._rows = [lp.Constraint(1, 1) for _ in range(rows)]
        self._columns = {}
        self._above = [self._variable([row], 0, most=1) for row in range(rows)]
        self._below = [self._variable([row], 0, -1, most=1) for row in range(rows)]
        for row in range(rows):
            self._variable([row], penalty)
        self._settings = settings = pywraplp.MPSolverParameters()
        # Presolving would throw the basis away.
        settings.SetIntegerParam(settings.PRESOLVE, settings.PRESOLVE_OFF)
        settings.SetIntegerParam(settings.LP_ALGORITHM, settings.PRIMAL)
        settings.SetIntegerParam(settings.SCALING, settings.SCALING_OFF)
        self._active = set()

    def solve(self, columns, box, seconds):
        """`columns` has a cost for each tuple of rows. One that was purged is held at zero, since
        deleting it would lose the basis."""
        lp, objective = self._lp, self._lp.Objective()
        for rows in self._active - columns.keys():
            self._columns[rows].SetUb(0)
        for rows, cost in columns.items():
            if rows not in self._columns:
                self._columns[rows] = self._variable(rows, cost)
            else:
                self._columns[rows].SetUb(lp.infinity())
                objective.SetCoefficient(self._columns[rows], cost)
        self._active = set(columns)
        slacks = self._above + self._below
        for slack, price in zip(slacks, [*box.high, *-box.low], strict=True):
            objective.SetCoefficient(slack, float(price))
        lp.SetTimeLimit(int(1000 * seconds))
        began = time.process_time()
        status = lp.Solve(self._settings)
        spent = time.process_time() - began
        if status != lp.OPTIMAL:
            return None
        used = sum(slack.solution_value() for slack in slacks) / len(self._rows)
        return Solved(np.array([row.dual_value() for row in self._rows]), used, spent)

    def _variable(self, rows, cost, coefficient=1, most=np.inf):
        variable = self._lp.NumVar(0, most, "")
        self._lp.Objective().SetCoefficient(variable, cost)
        for row in rows:
            self._rows[row].SetCoefficient(variable, coefficient)
        return variable


class Barrier:
    """HiGHS's interior point method, stopped early and without crossover. It cannot start warm,
    but its duals are central, which steadies them as a box does."""

    def __init__(self, tolerance, rows, penalty):
        self._rows, self._penalty = rows, penalty
        loose = ("ipm_optimality", "primal_feasibility", "dual_feasibility", "optimality")
        self._options = highs_pb2.HighsOptionsProto(
            string_options={"solver": "ipm", "run_crossover": "off", "presolve": "off"},
            double_options={f"{name}_tolerance": tolerance for name in loose},
        )

    def solve(self, columns, box, seconds):
        model = self._model(columns, box)
        settings = mathopt.SolveParameters(
            highs=self._options, time_limit=timedelta(seconds=seconds)
        )
        began, clock = time.process_time(), time.perf_counter()
        try:
            result = mathopt.solve(model, mathopt.SolverType.HIGHS, params=settings)
        except (RuntimeError, AttributeError):
            # HiGHS ended with no solution. OR-Tools 9.15 raises the second while it reports that.
            return None
        # The call also converts the model and the result in Python, which is not the solver's time.
        share = result.solve_time().total_seconds() / (time.perf_counter() - clock)
        spent = share * (time.process_time() - began)
        if not result.solutions or result.solutions[0].dual_solution is None:
            return None
        duals = result.solutions[0].dual_solution.dual_values
        slacks = result.variable_values([model.get_variable(at) for at in range(2 * self._rows)])
        values = np.array([duals[row] for row in model.linear_constraints()])
        return Solved(values, sum(slacks) / self._rows, spent)

    def _model(self, columns, box):
        count, each = self._rows, np.arange(self._rows)
        variables = range(3 * count + len(columns))
        row = np.concatenate([each, each, each, *columns])
        column = np.repeat(variables, [1] * (3 * count) + [len(rows) for rows in columns])
        order = np.lexsort((column, row))
        costs = [*box.high, *-box.low, *[self._penalty] * count, *columns.values()]
        ones = [1] * count
        proto = model_pb2.ModelProto(
            variables={
                "ids": variables,
                "lower_bounds": [0] * len(variables),
                "upper_bounds": np.where(np.array(variables) < 2 * count, 1, np.inf),
                "integers": [False] * len(variables),
            },
            objective={"linear_coefficients": {"ids": variables, "values": costs}},
            linear_constraints={"ids": each, "lower_bounds": ones, "upper_bounds": ones},
            linear_constraint_matrix={
                "row_ids": row[order],
                "column_ids": column[order],
                "coefficients": np.where(column // count == 1, -1.0, 1.0)[order],
            },
        )
        return mathopt.Model.from_model_proto(proto)
