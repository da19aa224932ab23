"""What the locked rotations leave for the others."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from attrs import evolve

from crewpair.crew import CrewProblem, judge_rotation
from crewpair.crew.pieces import CreditRange
from crewpair_plugins.colgen.arrays import Flags


def locked_flights(problem: CrewProblem) -> Flags:
    """In the schedule's order, whether a locked rotation operates each flight."""
    is_locked, index = np.zeros(problem.size, np.bool_), problem.schedule.index
    legs = (leg for rotation in problem.locked for leg in rotation.legs)
    is_locked[[index[leg.flight] for leg in legs if not leg.deadhead]] = True
    return is_locked


def ranges_left(problem: CrewProblem, ranges: Iterable[CreditRange]) -> tuple[CreditRange, ...]:
    """Each range, less the credit that its bases' locked rotations earn."""
    earned: Counter[str] = Counter()
    for rotation in problem.locked:
        earned.update({rotation.base: judge_rotation(problem, rotation).measures["credit"]})
    totals = ((each, sum(earned[base] for base in each.bases)) for each in ranges)
    return tuple(
        evolve(each, least=each.least - total, most=each.most - total) for each, total in totals
    )
