"""Rows across the plan, as costs of a choice among rotations."""

import math
from collections.abc import Sequence

import numpy as np

from crewpair.crew import as_walks, compile_rows, lay_out
from crewpair.crew.pieces import PlanRow
from crewpair_plugins.exact.compiled_rules import CompiledRules
from crewpair_plugins.exact.enumeration import Budget, Column
from crewpair_plugins.exact.formulation import Excess
from crewpair_plugins.exact.network import Floats


def tally(
    rules: CompiledRules, columns: Sequence[Column], budget: Budget
) -> tuple[list[PlanRow], Floats]:
    """The rows, and each column's amount in each. The rules are compiled again, since a rotation
    of a repeating schedule may run on past the timetable."""
    problem = rules.legs.problem
    amounts = np.zeros((len(columns), 0))
    if not rules.rows:
        return [], amounts
    timed = [lay_out(problem, column.rotation) for column in columns]
    legs, walks = as_walks(problem, timed)
    rows = [row for rule in problem.rules.in_force for row in compile_rows(rule, legs)]
    amounts = np.zeros((len(columns), len(rows)))
    for position, (walk, rotation) in enumerate(zip(walks, timed, strict=True)):
        if budget.run.should_stop():
            break
        budget.spend(len(rows))
        credit = problem.rules.credit.of_rotation(rotation)
        amounts[position] = [row.amount_of(walk, credit) for row in rows]
    return rows, amounts


def crews_of_use(rows: list[PlanRow], amounts: Floats, flights: int) -> Floats:
    """For each column, how many crews could fly it before no row that it adds to is short."""
    lowest = flights * amounts.min(axis=0, initial=0)
    shortage = np.array([row.least for row in rows]) - lowest
    crews = np.divide(shortage, amounts, out=np.zeros_like(amounts), where=amounts > 0)
    return np.asarray(np.ceil(crews.max(axis=1, initial=0)))


def excesses(rows: list[PlanRow], amounts: Floats) -> list[Excess]:
    """The price of falling short of each range, and of exceeding it."""
    found = []
    for row, counted in zip(rows, amounts.T, strict=True):
        for sign, end in ((-1, row.least), (1, row.most)):
            signed = {int(each): sign * counted[each] for each in np.flatnonzero(counted)}
            # An end that no plan can pass would only coarsen the scale of the costs.
            if sign * end < math.fsum(max(0, each) for each in signed.values()):
                priced = {position: row.price * each for position, each in signed.items()}
                found.append(Excess(priced, -sign * row.price * end))
    return found
