"""The master `lp`: the pool's linear programme, solved by HiGHS's interior point method.

It has du Merle's stabilisation. A row has a slack each way, priced at the ends of a box for its
dual. A slack is at most 1, so a dual may leave its box at a price.
"""

from datetime import timedelta
from typing import TYPE_CHECKING, Any, ClassVar

from crewpair import hookimpl

if TYPE_CHECKING:
    from crewpair_plugins.colgen.protocols import MasterProblem, MasterSolution

# The box's radius, in units of the temperature.
RADIUS = 2.5
# It stops early and without crossover, since central duals are steadier than those of a vertex.
TOLERANCE, TOLERANCES = 1e-6, ("ipm_optimality", "primal_feasibility", "dual_feasibility")
WORK_A_CALL, WORK_AN_ENTRY = 2e-3, 5e-6


@hookimpl
def crewpair_masters() -> list[type]:
    return [LinearMaster]


class LinearMaster:
    """A linear programme, solved by HiGHS: slower than the mean field, and there to compare."""

    name: ClassVar[str] = "lp"

    def solve(self, problem: "MasterProblem") -> "MasterSolution":
        import numpy as np
        from ortools.math_opt.python import mathopt
        from ortools.math_opt.solvers import highs_pb2

        from crewpair_plugins.colgen.protocols import MasterSolution

        pool, rows = problem.columns, np.flatnonzero(problem.is_row)
        options = highs_pb2.HighsOptionsProto(
            string_options={"solver": "ipm", "run_crossover": "off", "presolve": "off"},
            double_options={f"{name}_tolerance": TOLERANCE for name in TOLERANCES},
            int_options={"threads": 1},
        )
        seconds = timedelta(seconds=min(problem.workers.budget.seconds_left, 1e9))
        settings = mathopt.SolveParameters(highs=options, time_limit=seconds)
        problem.workers.spend(WORK_A_CALL + WORK_AN_ENTRY * len(pool.entries))
        model = mathopt.Model.from_model_proto(_programme(problem))
        try:
            result = mathopt.solve(model, mathopt.SolverType.HIGHS, params=settings)
            values = np.array(result.variable_values(list(model.variables())))
            prices = np.array(result.dual_values(list(model.linear_constraints())))
        except (RuntimeError, AttributeError, ValueError):
            # HiGHS ended with no solution. OR-Tools 9.15 raises any of these as it reports that.
            return MasterSolution(np.zeros(pool.size), problem.duals, problem.side_duals, 1.0)
        duals = problem.duals.copy()
        duals[rows] = np.maximum(prices[: len(rows)], np.where(problem.shared[rows], 0, -np.inf))
        side_duals = np.clip(-prices[len(rows) :], *problem.side.dual_limits)
        slack = values[pool.size :][: 2 * len(rows)].sum() / max(len(rows), 1)
        return MasterSolution(values[: pool.size], duals, side_duals, float(slack))


def _programme(problem: "MasterProblem") -> Any:
    import numpy as np
    from ortools.math_opt import model_pb2

    from crewpair_plugins.colgen.entries import covers, row_of

    pool, side, is_row = problem.columns, problem.side, problem.is_row
    count, duals, radius = int(is_row.sum()), problem.duals[is_row], RADIUS * problem.temperature
    lowest, highest = side.dual_limits
    each, each_side = np.arange(count), count + np.arange(len(side))
    # A slack's rows, coefficient, prices and upper limit.
    slacks = [
        (each, 1, duals + radius, 0.5),
        (each, -1, radius - duals, 0.5),
        (each, 1, problem.penalties[is_row], np.inf),
        (each_side, 1, -lowest, np.inf),
        (each_side, -1, highest, np.inf),
    ]
    counted = covers(pool.entries) & is_row[row_of(pool.entries)]
    owners, places = np.nonzero(pool.side_amounts)
    at = np.concatenate([rows for rows, *_ in slacks])
    size = pool.size + len(at)
    row = [
        is_row.cumsum()[row_of(pool.entries[counted])] - 1,
        pool.side_rows[owners, places] + count,
    ]
    column = np.concatenate([pool.owner[counted], owners, np.arange(pool.size, size)])
    terms = [np.ones(counted.sum()), pool.side_amounts[owners, places]]
    terms += [np.full(len(rows), sign) for rows, sign, *_ in slacks]
    # A column may cover a row twice, so the terms of a cell are added up.
    cells, cell = np.unique(np.concatenate([*row, at]) * size + column, return_inverse=True)
    most = [np.full(pool.size, np.inf), *(np.full(len(rows), most) for rows, *_, most in slacks)]
    costs = np.concatenate([pool.cost, *(prices for _, _, prices, _ in slacks)])
    return model_pb2.ModelProto(
        variables={
            "ids": range(size),
            "lower_bounds": np.zeros(size),
            "upper_bounds": np.concatenate(most),
            "integers": [False] * size,
        },
        objective={"linear_coefficients": {"ids": range(size), "values": costs}},
        linear_constraints={
            "ids": range(count + len(side)),
            "lower_bounds": np.append(np.ones(count), side.least),
            "upper_bounds": np.append(np.where(problem.shared[is_row], np.inf, 1), side.most),
        },
        linear_constraint_matrix={
            "row_ids": cells // size,
            "column_ids": cells % size,
            "coefficients": np.bincount(cell, np.concatenate(terms)),
        },
    )
