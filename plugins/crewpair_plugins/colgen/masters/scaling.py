"""Iterative scaling (Sinkhorn) of the weights, until those through each row sum to 1.

Scaling a row's weights by a factor is the same as moving its dual by T × log of that factor.
"""

import math
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import covers, row_of
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.compiled import inner_kernel, lean_kernel

# Extrapolation is safe only near the fixed point: these bound the factors that are extrapolated.
LEAST_TREND, MOST_TREND = 0.5, 2.0
OVER_RELAX_ABOVE, OVER_RELAX_BELOW = 0.7, 1.4
NO_MOMENTUM = -1.0
# A sweep normalises each row once, and stretches each correction by a factor to converge sooner.
SWEEPS_A_BLOCK, OVER_RELAXATION = 4, 1.3
# Scaling stops one block after that which leaves a smaller mean error than this.
NEGLIGIBLE_ERROR = 0.001
# Threads share a sweep in stretches of rows, each with at least so many entries.
ENTRIES_A_STRETCH = 40_000
WORK_AN_ENTRY = 1.6e-9

Span = tuple[int, int]


class Matrix(NamedTuple):
    """The columns through each row. A column that covers it twice is listed twice."""

    start: Any
    columns: Any
    # One over the most times that a column is listed. Such a column is scaled once for each
    # listing, so the factor is first raised to this power.
    damping: Floats


class Box(NamedTuple):
    """The factor by which each row's weights have been scaled, and its limits."""

    scale: Floats
    low: Floats
    high: Floats
    at_penalty: Flags  # The dual can rise no further, so the row may stay uncovered.
    at_floor: Flags  # A shared row's dual is zero, so its weights may sum to more than 1.


def rows_of(columns: Columns, is_row: Flags) -> Matrix:
    """The constraint matrix by rows, built by a counting sort."""
    start, entries = np.zeros(len(is_row) + 2, np.uint32), np.empty(len(columns.entries), np.uint32)
    matrix = Matrix(start, entries, np.ones(len(is_row)))
    _fill_rows(columns, is_row, matrix, np.full(len(is_row), -1), np.zeros(len(is_row), np.int64))
    return matrix


@lean_kernel
def _fill_rows(
    columns: Columns, is_row: Flags, matrix: Matrix, last: Integers, times: Integers
) -> None:
    """`last` and `times` note the last column through each row, and how often it passes."""
    start, entries, damping = matrix.start, matrix.columns, matrix.damping
    for place in range(len(columns.entries)):
        entry = columns.entries[place]
        start[row_of(entry) + 2] += is_row[row_of(entry)] and covers(entry)
    for row in range(len(is_row)):
        start[row + 2] += start[row + 1]
    for column in range(len(columns.cost)):
        for place in range(columns.start[column], columns.start[column + 1]):
            row = row_of(columns.entries[place])
            if is_row[row] and covers(columns.entries[place]):
                entries[start[row + 1]] = column
                start[row + 1] += 1
                times[row] = times[row] + 1 if last[row] == column else 1
                last[row], damping[row] = column, min(damping[row], 1 / times[row])


def stretches_of(columns: Columns, rows: int) -> list[Span]:
    """Runs of rows, so long that no column meets two that are not neighbours. If there are
    several, there is a multiple of four, which two threads share evenly."""
    if (most := len(columns.entries) // ENTRIES_A_STRETCH) < 4:
        return [(0, rows)]
    met, starts = row_of(columns.entries), columns.start[:-1]
    widest = (np.maximum.reduceat(met, starts) - np.minimum.reduceat(met, starts)).max()
    count = min(most, rows // (int(widest) + 1)) // 4 * 4 or 1
    return list(pairwise(rows * each // count for each in range(count + 1)))


def scale_weights(
    matrix: Matrix,
    weights: Floats,
    box: Box,
    sweeps: int,
    stretches: list[Span],
    workers: Workers,
) -> float:
    """Scale in place, and return the mean error in the rows' cover.

    A sweep passes a change on only to rows that share a column. Nesterov's momentum between
    blocks of sweeps speeds up the changes that must cross the whole problem. Every second stretch
    is scaled at once, and then the others.
    """
    previous, rows = np.ones(len(box.scale)), max(1, int((box.low != box.high).sum()))

    def scale(momentum: tuple[float, float], stretch: Span) -> float:
        return _scale(matrix, weights, box, OVER_RELAXATION, previous, stretch, momentum)

    error, blocks = math.inf, sweeps // SWEEPS_A_BLOCK
    for block in range(blocks):
        workers.spend(WORK_AN_ENTRY * SWEEPS_A_BLOCK * (len(matrix.columns) + 10 * len(previous)))
        is_last = error < NEGLIGIBLE_ERROR or block + 1 == blocks
        # The later stretches take the next block's momentum early, so that all take it together.
        now = (block - 1) / (block + 2) if block else NO_MOMENTUM
        coming = NO_MOMENTUM if is_last else block / (block + 3)
        errors = workers.map(partial(scale, (now, NO_MOMENTUM)), stretches[::2])
        errors += workers.map(partial(scale, (NO_MOMENTUM, coming)), stretches[1::2])
        error = sum(errors) / rows
        if is_last:
            break
    return error


@lean_kernel
def _scale(
    matrix: Matrix,
    weights: Floats,
    box: Box,
    over_relaxation: float,
    previous: Floats,
    stretch: Span,
    momentum: tuple[float, float],
) -> float:
    """A block of sweeps, with some momentum before and after it. Return the sum of the errors."""
    error = 0.0
    for is_after in range(2):
        for row in range(stretch[0], stretch[1] if momentum[is_after] != NO_MOMENTUM else 0):
            trend = min(max(box.scale[row] / previous[row], LEAST_TREND), MOST_TREND)
            previous[row] = box.scale[row]
            if trend != 1:
                _rescale(matrix, weights, box, row, math.pow(trend, momentum[is_after]))
        for _ in range(0 if is_after else SWEEPS_A_BLOCK):
            error = _sweep(matrix, weights, box, over_relaxation, stretch)
    return error


@inner_kernel
def _sweep(
    matrix: Matrix, weights: Floats, box: Box, over_relaxation: float, stretch: Span
) -> float:
    error = 0.0
    for row in range(stretch[0], stretch[1]):
        if box.low[row] == box.high[row]:
            continue  # The row is not in the master problem.
        total = 0.0
        for place in range(matrix.start[row], matrix.start[row + 1]):
            total += weights[matrix.columns[place]]
        if not (box.at_floor[row] if total > 1 else box.at_penalty[row]):
            error += min(1.0, abs(total - 1))
        factor = 1 / max(total, 1e-30)
        if matrix.damping[row] < 1:
            factor = math.pow(factor, matrix.damping[row])
        elif OVER_RELAX_ABOVE < total < OVER_RELAX_BELOW:
            factor += (over_relaxation - 1) * (factor - 1)
        _rescale(matrix, weights, box, row, factor)
    return error


@inner_kernel
def _rescale(matrix: Matrix, weights: Floats, box: Box, row: int, factor: float) -> None:
    scale = min(max(box.scale[row] * factor, box.low[row]), box.high[row])
    factor, box.scale[row] = scale / box.scale[row], scale
    for place in range(matrix.start[row], matrix.start[row + 1]):
        weights[matrix.columns[place]] *= factor
