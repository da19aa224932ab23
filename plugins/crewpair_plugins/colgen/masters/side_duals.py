"""A Newton step for the side rows' duals.

A charge alone would only make some rows too dear to cover, and the sweeps would undo it. So each
row's dual rises by the charges that the row causes under today's weights. Weight then moves only
where columns really compete, and far longer steps are safe.
"""

from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.masters.scaling import Matrix, rows_of
from crewpair_plugins.colgen.protocols import MasterProblem
from crewpair_plugins.compiled import inner_kernel, lean_kernel

# Lighter columns add nothing to the curvature that is worth the time. None counts as heavier.
LEAST_WEIGHT, MOST_WEIGHT = 1e-3, 2.0
# Passes that share the amounts out among the rows, and passes of coordinate descent on the step.
SHARING_PASSES, DESCENT_PASSES = 3, 12
# What a step may add to the cost of a typical column that counts, in units of the temperature.
LEAST_RADIUS, WIDEST_RADIUS, AT_EDGE = 1.0, 16.0, 0.99
# A dual that goes on in one direction by more than this is still on its way.
STILL_WITHIN = 3.0
WORK_A_CALL, WORK_AN_ENTRY, WORK_A_TERM = 3e-4, 3e-8, 2e-9


class Step(NamedTuple):
    """Changes to the side rows' duals, and to those of the rows that go with them."""

    side_rows: Floats
    rows: Floats
    is_moving: bool
    wants_heat: bool


class SideDuals:
    """Each dual has a trust region on its own scale, which widens while it is too narrow."""

    def __init__(self) -> None:
        self._radius: Any = LEAST_RADIUS
        self._direction: Any = 0.0

    def step(
        self, problem: MasterProblem, columns: Columns, weights: Floats, is_held: Flags
    ) -> Step:
        """`is_held` marks the rows whose duals are free to keep their cover at 1."""
        side, duals, temperature = problem.side, problem.side_duals, problem.temperature
        problem.workers.spend(WORK_A_CALL + WORK_AN_ENTRY * len(columns.entries))
        typical = typical_amounts(columns, len(side))
        reach = self._radius * temperature / typical
        lowest, highest = side.dual_limits
        low, high = np.maximum(lowest, duals - reach), np.minimum(highest, duals + reach)
        matter = weights > LEAST_WEIGHT
        columns, weights = columns.select(matter), np.minimum(weights[matter], MOST_WEIGHT)
        amounts = columns.side_amounts * weights[:, None]
        totals = columns._replace(side_amounts=amounts).totals(len(side))
        live = np.flatnonzero((duals != 0) | (totals < side.least) | (totals > side.most))
        change, of_rows = np.zeros(len(side)), np.zeros(len(is_held))
        if len(live):
            left, caused = np.zeros((columns.size, len(live))), np.zeros((len(is_held), len(live)))
            place = np.full(len(side), -1)
            place[live] = np.arange(len(live))
            matrix, step = rows_of(columns, is_held), np.zeros(len(live))
            _share_out(columns, place, matrix, weights, left, caused, step.copy(), SHARING_PASSES)
            curvature = (left.T * weights) @ left / temperature
            # The totals as they would be if each row's cover were just 1.
            covered = weights @ left + caused.sum(axis=0)
            ranges = np.stack([side.least, side.most, duals, low, high], axis=1)[live]
            _descend(ranges, covered, curvature, step)
            change[live], of_rows = step, caused @ step
            terms = len(live) * (SHARING_PASSES * len(columns.entries) + left.size / 10)
            problem.workers.spend(WORK_A_TERM * terms)
        # A dual that others hold back keeps its radius, or none could widen when all must move.
        turns = np.sign(change) * self._direction
        grows = (turns > 0) & (np.abs(change) > AT_EDGE * reach)
        is_held_back = grows & (self._radius == WIDEST_RADIUS)
        factors = np.where(grows, 2.0, np.where(turns > 0, 1.0, 0.5))
        self._radius = np.clip(self._radius * factors, LEAST_RADIUS, WIDEST_RADIUS)
        self._direction = np.sign(change)
        # Late in a dive some range is often out of reach, which is no reason to hold up the rest.
        waits = not problem.is_diving
        is_moving = ((turns > 0) & (np.abs(change) * typical > STILL_WITHIN * temperature)).any()
        return Step(change, of_rows, waits and bool(is_moving), waits and bool(is_held_back.any()))


def typical_amounts(columns: Columns, side_rows: int) -> Floats:
    """For each side row, the size of the amounts that make up most of its total."""
    sizes = np.abs(columns.side_amounts)
    sums = columns._replace(side_amounts=sizes).totals(side_rows)
    squares = columns._replace(side_amounts=sizes * sizes).totals(side_rows)
    return np.asarray(np.divide(squares, sums, out=np.ones(side_rows), where=sums > 0))


@lean_kernel
def _share_out(
    columns: Columns,
    place: Any,
    matrix: Matrix,
    weights: Floats,
    left: Any,
    caused: Any,
    share: Floats,
    passes: int,
) -> None:
    """Explain each column's amounts as a sum over its rows, by weighted least squares.

    The first pass gives each row an equal part of its columns' amounts. The others are those of
    Gauss and Seidel, which is how the sweeps would answer a small change of the side duals.
    """
    for column in range(len(weights)):
        for each in range(columns.side_rows.shape[1]):
            number = place[columns.side_rows[column, each]]
            if number >= 0:
                left[column, number] += columns.side_amounts[column, each]
    for row in range(len(caused)):
        _mean_left(columns, matrix, weights, left, row, True, caused[row])
    for row in range(len(caused)):
        _take_off(matrix, left, row, caused[row])
    for _ in range(passes):
        for row in range(len(caused)):
            _mean_left(columns, matrix, weights, left, row, False, share)
            _take_off(matrix, left, row, share)
            for live in range(len(share)):
                caused[row, live] += share[live]


@inner_kernel
def _mean_left(
    columns: Columns,
    matrix: Matrix,
    weights: Floats,
    left: Any,
    row: int,
    splits: bool,
    mean: Floats,
) -> None:
    cover = 1e-9
    for live in range(len(mean)):
        mean[live] = 0
    for at in range(matrix.start[row], matrix.start[row + 1]):
        column = matrix.columns[at]
        parts = columns.start[column + 1] - columns.start[column] if splits else 1
        cover, weight = cover + weights[column], weights[column] / parts
        for live in range(len(mean)):
            mean[live] += weight * left[column, live]
    for live in range(len(mean)):
        mean[live] /= cover


@inner_kernel
def _take_off(matrix: Matrix, left: Any, row: int, share: Floats) -> None:
    for at in range(matrix.start[row], matrix.start[row + 1]):
        for live in range(len(share)):
            left[matrix.columns[at], live] -= share[live]


@lean_kernel
def _descend(ranges: Any, totals: Floats, curvature: Any, change: Floats) -> None:
    """The totals fall by curvature × change. A dual stays at zero while its total is in range."""
    for _ in range(DESCENT_PASSES):
        for row in range(len(change)):
            least, most, dual = ranges[row, 0], ranges[row, 1], ranges[row, 2]
            slope = max(curvature[row, row], 1e-30)
            at_zero = totals[row] + slope * (dual + change[row])
            beyond = at_zero - min(max(at_zero, least), most)
            step = min(max(beyond / slope, ranges[row, 3]), ranges[row, 4]) - dual - change[row]
            change[row] += step
            for other in range(len(change)):
                totals[other] -= curvature[row, other] * step
