"""Judges a selection of columns. An uncovered row is a shortfall, as an uncovered flight is."""

from collections import Counter
from typing import ClassVar

import numpy as np

from crewpair import Evaluation, Violation, shorten
from crewpair_plugins.set_partition.problem import COVER, PARTITION, Selection, SetProblem


class PartitionEvaluator:
    """Adds up the columns' costs, and counts the uncovered rows. No row may be covered twice."""

    name: ClassVar[str] = PARTITION
    problem_kind: ClassVar[str] = PARTITION

    def evaluate(self, problem: SetProblem, solution: Selection) -> Evaluation:
        chosen: list[int] = []
        violations = []
        for column, times in Counter(solution).items():
            if not isinstance(column, int | np.integer):
                violations.append(Violation("column", f"{column!r} is not a whole number"))
            elif not 0 <= column < problem.size:
                message = f"there is no column {column + 1}; they run from 1 to {problem.size}"
                violations.append(Violation("column", message))
            else:
                chosen.append(int(column))
                if times > 1:
                    message = f"column {column + 1} is chosen {times} times"
                    violations.append(Violation("column", message, value=times, limit=1))
        covered = problem.times_covered(chosen)
        if problem.is_partition and (covered > 1).any():
            violations += _overlaps(problem, chosen)
        measures = {"rows": problem.row_count, "columns_chosen": len(chosen)}
        shortfall = int(np.count_nonzero(covered == 0))
        return Evaluation(problem.cost_of(chosen), shortfall, tuple(violations), measures=measures)


class CoverEvaluator(PartitionEvaluator):
    """Adds up the columns' costs, and counts the uncovered rows."""

    name: ClassVar[str] = COVER
    problem_kind: ClassVar[str] = COVER


def _overlaps(problem: SetProblem, chosen: list[int]) -> list[Violation]:
    numbers: dict[int, list[int]] = {}
    for column in chosen:
        for row in problem.rows_of(column).tolist():
            numbers.setdefault(row + 1, []).append(column + 1)
    return [
        Violation("overlap", f"row {row} is in columns {shorten(each)}", value=len(each), limit=1)
        for row, each in sorted(numbers.items())
        if len(each) > 1
    ]
