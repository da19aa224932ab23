"""From weights to whole columns: a dive that fixes what is surest, prices again, and repeats."""

import math
from collections.abc import Iterator
from typing import ClassVar

import numpy as np
from attrs import frozen

from crewpair import Budget
from crewpair_plugins.colgen.arrays import group_by
from crewpair_plugins.colgen.blame import blaming
from crewpair_plugins.colgen.bound.separation import FOR_DIVE
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import entry_count
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON
from crewpair_plugins.colgen.pricing import check_columns
from crewpair_plugins.colgen.primal.follow_ons import (
    WHOLE_COLUMN,
    Candidates,
    Support,
    fix,
    heaviest_follow_ons,
)
from crewpair_plugins.colgen.relaxation import Relaxation, Weighted

# The weight that a step may always rule out, so that the last few rows do not go one by one.
LEAST_STEP_RISK = 0.3
# Lighter ones are not candidates. The bonus puts a column ahead of a follow-on of its weight.
LEAST_FOLLOW_ON_WEIGHT, LEAST_COLUMN_WEIGHT, COLUMN_BONUS = 0.01, 0.05, 0.01
# Between two steps: the factor on T in a round, and the most rounds.
COOLING, MOST_ROUNDS = 0.6, 25
# After a few rounds, the pricer searches more often and a greater error is good enough.
FEW_ROUNDS, LATE_ERROR = 4, 0.2
# A pricer that remembers most good columns searches so many times less often.
LONGER_IF_SPARSE = 2.7
# A dive can end in about so many steps. One that is overdue goes on once a column has this weight.
FEWEST_STEPS, OVERDUE_WEIGHT = 10, 0.1
# The pace is measured over a few steps. The risk is multiplied by as much as the dive is behind,
# within a range, and otherwise falls back.
STEPS_MEASURED, SPEED_UP, SLOW_DOWN, MOST_RISK = 3, (1.1, 1.6), 1.1, 0.15
# A dive takes about this many of the relaxation's rounds, divided by its risk, beyond the fewest.
ROUNDS_BY_RISK = 0.18
# Later steps are cheaper, so the rest takes this share of what the latest pace suggests.
REST_SHARE = 0.75
WORK_A_STEP, WORK_AN_ENTRY = 3e-4, 1e-7


@frozen
class Dive:
    """The built-in rounding. It takes greater risks if its budget is short.

    Attributes:
        risk: The weight that a step may rule out, for each row.
        error: The master's error at which its weights are acted on.
        noise: Candidates whose weights differ by less than this are shuffled.
        last_temperature: A dive that starts hotter cools to this share of a typical row's cost. In
            a colder one the duals fall behind the decisions.
        share: The most of the budget that it plans to take.
        pricing_every: Steps from one pricing to the next, while the pool is good enough alone.
        search_every: Rounds from one of the pricer's searches to the next.
    """

    name: ClassVar[str] = "dive"

    risk: float = 0.002
    error: float = 0.015
    noise: float = 0.01
    last_temperature: float = 0.018
    share: float = 0.9
    pricing_every: int = 2
    search_every: int = 3

    def round(self, relaxation: Relaxation, random: np.random.Generator) -> Iterator[Columns]:
        """Yield the columns to take at each step. Follow-ons are fixed along the way."""
        fixings, first_temperature = relaxation.fixings, relaxation.temperature
        budget, first_rows = relaxation.workers.budget.share(self.share), int(fixings.is_row.sum())
        pace = _Pace(self.risk, budget, relaxation.round_work)
        last_heat = min(1.0, self.last_temperature * relaxation.scale / first_temperature)
        steps = 0  # Since the last pricing.
        while not relaxation.is_whole:
            rows = int(fixings.is_row.sum())
            risk = pace.next_risk(rows, first_rows)
            # A dive in a hurry also acts on rougher weights.
            error = self.error * math.sqrt(risk / self.risk)
            target = first_temperature * last_heat ** (1 - rows / first_rows)
            solution = relaxation.reweigh() if steps % self.pricing_every else None
            if solution is None or solution.error >= error:
                solution, steps = self._reoptimise(relaxation, target, error, pace), 0
                if relaxation.cuts.size and relaxation.cut_off(solution, FOR_DIVE, random):
                    solution = relaxation.reweigh(2)
            steps += 1
            support = _support(solution, relaxation)
            candidates = self._candidates(support, relaxation, random)
            budget.spend(WORK_A_STEP + WORK_AN_ENTRY * len(support.owner))
            step_risk = max(LEAST_STEP_RISK, risk * math.sqrt(rows * first_rows))
            if not fix(support, candidates, fixings, step_risk):
                return
            yield support.columns.select(support.taken)

    def _reoptimise(
        self, relaxation: Relaxation, target: float, error: float, pace: "_Pace"
    ) -> Weighted:
        """Price again: a decision can make columns worthwhile that the pool lacks."""
        factor = LONGER_IF_SPARSE if relaxation.pricing.has("is_sparse") else 1
        search_every = int(factor * self.search_every)
        for done in range(1, MOST_ROUNDS):
            if done == FEW_ROUNDS:
                search_every, error = min(search_every, done), max(error, LATE_ERROR)
            solution = relaxation.step(search_every, pace.budget)
            relaxation.adjust_temperature(solution, target, COOLING)
            is_cool = not solution.wants_heat and relaxation.temperature <= target
            if is_cool and solution.error < error:
                break
            if pace.risk > self.risk and done > 1 and solution.error < LATE_ERROR:
                break
            if pace.step_budget.is_spent and solution.weights.max(initial=0) > OVERDUE_WEIGHT:
                break
        return solution

    def _candidates(
        self, support: Support, relaxation: Relaxation, random: np.random.Generator
    ) -> Candidates:
        """Heaviest first. The heaviest column is always among them, so that the dive can go on."""
        model, is_untied = relaxation.model, relaxation.fixings.following == NO_FOLLOW_ON
        onward, onward_weight = heaviest_follow_ons(support, model.size)
        may_tie = is_untied & model.follow_ons & ~model.shared & ~model.shared[onward]
        rows = np.flatnonzero((onward_weight > LEAST_FOLLOW_ON_WEIGHT) & may_tie)
        least = min(LEAST_COLUMN_WEIGHT, support.weights.max(initial=0))
        columns = np.flatnonzero(support.weights >= least)
        first = np.concatenate([columns, rows])
        second = np.concatenate([np.full(len(columns), WHOLE_COLUMN), onward[rows]])
        weight = np.concatenate([support.weights[columns], onward_weight[rows]])
        merit = np.minimum(weight, 1) + COLUMN_BONUS * (second == WHOLE_COLUMN)
        order = np.argsort(-merit - self.noise * random.random(len(merit)), kind="stable")
        return Candidates(first[order], second[order], weight[order])


class _Pace:
    """Fixes more at each step while the dive, at its recent pace, would overrun its budget."""

    def __init__(self, least_risk: float, budget: Budget, round_work: float) -> None:
        self.budget = self.step_budget = budget
        spare = max(budget.remaining - FEWEST_STEPS * round_work, 1e-9)
        self.risk = max(least_risk, min(MOST_RISK, ROUNDS_BY_RISK * round_work / spare))
        self._least_risk = least_risk
        # The work spent and the open rows at each of the latest steps.
        self._marks: list[tuple[float, int]] = []

    def next_risk(self, rows: int, first_rows: int) -> float:
        """Begin a step. Return the weight that it may rule out, for each of the rows still open."""
        budget = self.budget
        self.step_budget = budget.share(1 / max(1, FEWEST_STEPS * math.sqrt(rows / first_rows)))
        self._marks = [*self._marks[-STEPS_MEASURED:], (budget.spent, rows)]
        spent_then, rows_then = self._marks[0]
        needed = REST_SHARE * (budget.spent - spent_then) * rows / max(rows_then - rows, 1)
        if (behind := needed / max(budget.remaining, 1e-9)) > 1:
            self.risk = min(MOST_RISK, self.risk * float(np.clip(behind, *SPEED_UP)))
        else:
            self.risk = max(self._least_risk, self.risk / SLOW_DOWN)
        return self.risk


def _support(solution: Weighted, relaxation: Relaxation) -> Support:
    """A column with no row that needs it owes its weight to the temperature, and is left out."""
    matter = solution.columns.sums(relaxation.model.required & relaxation.fixings.is_open) > 0
    columns = solution.columns.select(matter)
    by_entry, entry_start = group_by(columns.entries, entry_count(relaxation.model.size))
    untaken = np.zeros(columns.size, np.bool_)
    return Support(columns, solution.weights[matter], columns.owner, by_entry, entry_start, untaken)


def rounded(relaxation: Relaxation, usual: Dive, random: np.random.Generator) -> Iterator[Columns]:
    """The columns taken at each step of the run's own rounding, or else of the usual dive."""
    relaxation.is_diving, new_rounding = True, relaxation.parts.new_rounding
    with blaming("rounding", relaxation.parts.options.rounding):
        for columns in (new_rounding() if new_rounding else usual).round(relaxation, random):
            if new_rounding:
                discount = -relaxation.favoured.cost.min(initial=0.0)
                check_columns(columns, relaxation.model.size, len(relaxation.side), discount)
            yield relaxation.take(columns)
            if relaxation.is_whole:
                return
            relaxation.workers.check()
