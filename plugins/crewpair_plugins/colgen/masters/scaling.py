"""Iterative scaling (Sinkhorn) of the weights, until those through each flight sum to 1.

Scaling a flight's weights by a factor is the same as moving its dual by T × log of that factor.
"""

import math
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import flight_of, is_operated
from crewpair_plugins.colgen.workers import Workers
from crewpair_plugins.compiled import inner_kernel, lean_kernel

# Extrapolation is safe only near the fixed point: these bound the factors that are extrapolated.
LEAST_TREND, MOST_TREND = 0.5, 2.0
OVER_RELAX_ABOVE, OVER_RELAX_BELOW = 0.7, 1.4
NO_MOMENTUM = -1.0

Span = tuple[int, int]


class Matrix(NamedTuple):
    """The columns through each flight. A column that operates it twice is listed twice."""

    start: Any
    columns: Any
    # One over the most times that a column is listed. Such a column is scaled once for each
    # listing, so the factor is first raised to this power.
    damping: Floats


class Box(NamedTuple):
    """The factor by which each flight's weights have been scaled, and its limits."""

    scale: Floats
    low: Floats
    high: Floats
    at_penalty: Flags  # The dual can rise no further, so the flight may stay uncovered.
    at_floor: Flags  # A cut's dual is zero, so its weights may sum to more than 1.


class Sweeps(NamedTuple):
    """How much scaling to do. A sweep normalises each flight once."""

    blocks: int
    each_block: int
    over_relaxation: float
    enough: float  # It stops one block after that which leaves a smaller mean error than this.


def rows_of(columns: Columns, is_row: Flags) -> Matrix:
    """The constraint matrix by rows, built by a counting sort."""
    start, entries = np.zeros(len(is_row) + 2, np.uint32), np.empty(len(columns.legs), np.uint32)
    matrix = Matrix(start, entries, np.ones(len(is_row)))
    _fill_rows(columns, is_row, matrix, np.full(len(is_row), -1), np.zeros(len(is_row), np.int64))
    return matrix


@lean_kernel
def _fill_rows(
    columns: Columns, is_row: Flags, matrix: Matrix, last: Integers, times: Integers
) -> None:
    """`last` and `times` note the last column through each flight, and how often it passes."""
    start, entries, damping = matrix.start, matrix.columns, matrix.damping
    for place in range(len(columns.legs)):
        leg = columns.legs[place]
        start[flight_of(leg) + 2] += is_row[flight_of(leg)] and is_operated(leg)
    for flight in range(len(is_row)):
        start[flight + 2] += start[flight + 1]
    for column in range(len(columns.cost)):
        for place in range(columns.start[column], columns.start[column + 1]):
            flight = flight_of(columns.legs[place])
            if is_row[flight] and is_operated(columns.legs[place]):
                entries[start[flight + 1]] = column
                start[flight + 1] += 1
                times[flight] = times[flight] + 1 if last[flight] == column else 1
                last[flight], damping[flight] = column, min(damping[flight], 1 / times[flight])


def stretches_of(columns: Columns, rows: int, least_legs: int) -> list[Span]:
    """Runs of rows, so long that no column meets two that are not neighbours. If there are
    several, there is a multiple of four, which two threads share evenly."""
    if (most := len(columns.legs) // least_legs) < 4:
        return [(0, rows)]
    flights, starts = flight_of(columns.legs), columns.start[:-1]
    widest = (np.maximum.reduceat(flights, starts) - np.minimum.reduceat(flights, starts)).max()
    count = min(most, rows // (int(widest) + 1)) // 4 * 4 or 1
    return list(pairwise(rows * each // count for each in range(count + 1)))


def scale_weights(
    matrix: Matrix,
    weights: Floats,
    box: Box,
    sweeps: Sweeps,
    stretches: list[Span],
    workers: Workers,
) -> float:
    """Scale in place, and return the mean error in the flights' cover.

    A sweep passes a change on only to flights that share a column. Nesterov's momentum between
    blocks of sweeps speeds up the changes that must cross the whole schedule. Every second stretch
    is scaled at once, and then the others.
    """
    previous, rows = np.ones(len(box.scale)), max(1, int((box.low != box.high).sum()))

    def scale(momentum: tuple[float, float], stretch: Span) -> float:
        return _scale(matrix, weights, box, sweeps, previous, stretch, momentum)

    error = math.inf
    for block in range(sweeps.blocks):
        is_last = error < sweeps.enough or block + 1 == sweeps.blocks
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
    sweeps: Sweeps,
    previous: Floats,
    stretch: Span,
    momentum: tuple[float, float],
) -> float:
    """A block of sweeps, with some momentum before and after it. Return the sum of the errors."""
    error = 0.0
    for is_after in range(2):
        for flight in range(stretch[0], stretch[1] if momentum[is_after] != NO_MOMENTUM else 0):
            trend = min(max(box.scale[flight] / previous[flight], LEAST_TREND), MOST_TREND)
            previous[flight] = box.scale[flight]
            if trend != 1:
                _rescale(matrix, weights, box, flight, math.pow(trend, momentum[is_after]))
        for _ in range(0 if is_after else sweeps.each_block):
            error = _sweep(matrix, weights, box, sweeps.over_relaxation, stretch)
    return error


@inner_kernel
def _sweep(
    matrix: Matrix, weights: Floats, box: Box, over_relaxation: float, stretch: Span
) -> float:
    error = 0.0
    for flight in range(stretch[0], stretch[1]):
        if box.low[flight] == box.high[flight]:
            continue  # The flight has no row.
        total = 0.0
        for place in range(matrix.start[flight], matrix.start[flight + 1]):
            total += weights[matrix.columns[place]]
        if not (box.at_floor[flight] if total > 1 else box.at_penalty[flight]):
            error += min(1.0, abs(total - 1))
        factor = 1 / max(total, 1e-30)
        if matrix.damping[flight] < 1:
            factor = math.pow(factor, matrix.damping[flight])
        elif OVER_RELAX_ABOVE < total < OVER_RELAX_BELOW:
            factor += (over_relaxation - 1) * (factor - 1)
        _rescale(matrix, weights, box, flight, factor)
    return error


@inner_kernel
def _rescale(matrix: Matrix, weights: Floats, box: Box, flight: int, factor: float) -> None:
    scale = min(max(box.scale[flight] * factor, box.low[flight]), box.high[flight])
    factor, box.scale[flight] = scale / box.scale[flight], scale
    for place in range(matrix.start[flight], matrix.start[flight + 1]):
        weights[matrix.columns[place]] *= factor
