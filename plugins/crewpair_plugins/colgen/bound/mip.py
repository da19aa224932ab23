"""Finishing with a MIP over the columns that survive reduced-cost fixing.

A plan costs a certificate's floor plus its columns' reduced costs. So one that beats the incumbent
uses only columns whose reduced cost is below the gap, and those can often be listed.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from attrs import evolve
from ortools.sat.python import cp_model

from crewpair_plugins.colgen.arrays import Floats, group_by
from crewpair_plugins.colgen.bound.certificates import ROUNDING, Certificate
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import entry_count
from crewpair_plugins.colgen.model import Model
from crewpair_plugins.colgen.primal.incumbent import Incumbent
from crewpair_plugins.colgen.relaxation import Relaxation
from crewpair_plugins.colgen.workers import Workers, call_watched

# The first threshold, as a share of a typical row's cost, and the factor from one to the next.
FIRST_THRESHOLD, GROWTH = 0.25, 3.0
# CP-SAT counts in whole numbers, so side amounts are in these parts of a unit.
PARTS = 10_000
# For building the model, and for a unit of CP-SAT's deterministic time.
WORK_AN_ENTRY, WORK_A_TICK = 3e-6, 2.0


def finishes(
    root: Relaxation, given: Certificate, incumbent: Incumbent, workers: Workers, seed: int
) -> Iterator[tuple[Columns, Certificate]]:
    """Plans and bounds from ever more columns. The caller merges each plan before the next."""
    assert given.request is not None
    most, threshold = root.parts.options.mip_columns, FIRST_THRESHOLD * root.scale
    covers, pricing = np.arange(len(given.floors)), root.pricing.fork()
    while True:
        # Plans that cover more or fewer rows are compared at the penalty for a row.
        rewards = root.penalty * (covers - incumbent.covered)
        gap = incumbent.cost - float((given.floors - rewards).min())
        threshold = min(threshold, gap)
        margin = threshold - given.least
        request = evolve(given.request, threshold=threshold, margin=margin, workers=workers)
        listed, exact = pricing.list_columns(request)
        if not exact:
            return
        reduced = request.reduced(listed)
        order = np.argsort(reduced, kind="stable")
        if is_full := listed.size > most:
            threshold, order = float(reduced[order[most]]), order[:most]
        listed = listed.select(order)
        columns = Columns.joined([incumbent.best, listed.select(request.fixings.permit(listed))])
        model, held = root.model, incumbent.best.size
        plan, lowest, is_optimal = workers.metered(
            _Programme(model, columns.distinct(), held, root.penalty, incumbent.covered, seed).solve
        )
        yield plan, Certificate(np.minimum(lowest + rewards, given.floors + threshold))
        if is_full or threshold >= gap or not is_optimal:
            return
        threshold *= GROWTH


class _Programme:
    """The first `held` columns are a plan that covers `covered` rows. Each row more or fewer than
    that earns or costs the `penalty`."""

    def __init__(
        self, model: Model, columns: Columns, held: int, penalty: float, covered: int, seed: int
    ) -> None:
        self._columns, self._seed, self._mip = columns, seed, cp_model.CpModel()
        self._chosen = chosen = [self._mip.new_bool_var("") for _ in range(columns.size)]
        for column, choice in enumerate(chosen):
            self._mip.add_hint(choice, column < held)
        lacking, missed = self._add_rows(model), self._add_side_rows(model)
        prices = [*columns.cost, *[penalty] * len(lacking), *model.side.price / PARTS]
        cost = cp_model.LinearExpr.weighted_sum([*chosen, *lacking, *missed], prices)
        self._mip.minimize(cost - penalty * (len(lacking) - covered))

    def _add_rows(self, model: Model) -> list[Any]:
        """Return a variable for each required row, which says that it is uncovered."""
        mip, lacking = self._mip, []
        places, start = group_by(self._columns.entries, entry_count(model.size))
        users = np.split(self._columns.owner[places], start[1:-1])
        for row in range(model.size):
            covering, passive = (
                [self._chosen[each] for each in users[2 * row + k]] for k in (0, 1)
            )
            if not model.required[row]:
                mip.add_at_most_one(covering)
                continue
            lacking.append(lacks := mip.new_bool_var(""))
            (mip.add_bool_or if model.shared[row] else mip.add_exactly_one)([*covering, lacks])
            for choice in passive:
                mip.add_implication(choice, ~lacks)
        return lacking

    def _add_side_rows(self, model: Model) -> list[Any]:
        """Return each one's miss. Rounding always favours the plan, so that the bound holds."""
        columns, side, missed = self._columns, model.side, []
        for row in range(len(side)):
            amounts = PARTS * (columns.side_amounts * (columns.side_rows == row)).sum(axis=1)
            ends = PARTS * side.most[row], -PARTS * side.least[row]
            widest = np.abs(amounts).sum() + max(0, -min(ends))
            missed.append(miss := self._mip.new_int_var(0, math.ceil(widest) + 1, ""))
            for sign, end in zip((1, -1), ends, strict=True):
                if end < widest:
                    whole = _rounded_down(sign * amounts).tolist()
                    total = cp_model.LinearExpr.weighted_sum(self._chosen, whole)
                    self._mip.add(total - miss <= -int(_rounded_down(np.array(-end))))
        return missed

    def solve(self, workers: Workers) -> tuple[Columns, float, bool]:
        """The best plan found, a bound, and whether they meet."""
        solver = cp_model.CpSolver()
        settings = solver.parameters
        settings.random_seed, settings.num_workers = self._seed % 2**31, 1
        building = WORK_AN_ENTRY * len(self._columns.entries)
        settings.max_deterministic_time = (
            max(0.0, 0.8 * workers.budget.work_left - building) / WORK_A_TICK
        )
        # A lone worker otherwise leaves rows out of its relaxation.
        settings.linearization_level = 2
        settings.absolute_gap_limit, settings.catch_sigint_signal = 0.0, False
        # Presolving has been seen to cut off an optimum where costs are large.
        settings.cp_model_presolve = False
        try:
            status = call_watched(
                lambda: solver.solve(self._mip),
                lambda: workers.should_stop() and solver.stop_search(),
            )
        finally:
            solver.stop_search()
        response = solver.response_proto
        workers.spend(building + WORK_A_TICK * response.deterministic_time)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Columns.empty(), -np.inf, False
        plan = self._columns.select(np.flatnonzero(list(response.solution)[: self._columns.size]))
        bound = response.best_objective_bound
        return plan, bound - ROUNDING * abs(bound), status == cp_model.OPTIMAL


def _rounded_down(values: Floats) -> Any:
    """A whole number that floating point has left a hair short stays whole."""
    return np.floor(values + ROUNDING * np.abs(values)).astype(np.int64)
