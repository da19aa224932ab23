"""The mean-field master: duals for a pool of columns, at a temperature T.

Each column has the weight x = exp(−reduced cost / T). As in the paper's equation for a Potts
neuron, the weights through each row are normalised to sum to 1, which moves that row's dual by
T × log of the factor. The fixed point solves the linear programme with an entropy term, and tends
to its optimum as T falls. Distances here are in units of T.
"""

import copy
from typing import ClassVar, Self

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.masters.scaling import Box, rows_of, scale_weights, stretches_of
from crewpair_plugins.colgen.masters.side_duals import SideDuals
from crewpair_plugins.colgen.protocols import MasterProblem, MasterSolution

# Keeps exp finite.
LARGEST_EXPONENT = 300.0
# A dual this near to a limit has reached it, and one that moves this share of its radius.
AT_LIMIT, AT_EDGE = 0.01, 0.99
# Columns with a greater reduced cost weigh too little to matter.
ACTIVE_WITHIN = 10.0
# Of what a reduced cost is below zero by, beyond the first figure, only this share counts.
SOFTENED_ABOVE, SOFTENED_SHARE = 5.0, 0.1
# A box's least radius, while the error is above `CALM_ERROR` and once it is below, and its most.
NARROW_RADIUS, USUAL_RADIUS, WIDEST_RADIUS = 0.6, 4.0, 24.0
CALM_ERROR = 0.025
# While a side dual is on its way, the weights count as at least this far from feasible.
MOVING_ERROR = 0.1
# How far a dual that has lately risen fast may fall, and the share of a rise that a call forgets.
LONGEST_FALL, RISE_MEMORY = 100.0, 0.95
# A reduced cost this far below zero shows that its duals rose too far while the pool lacked it.
OVERSHOOT = 3.0
# A huge problem always has a few duals that the widest box holds back, and heating all of it for
# them would never end. Of the rows beyond this many, this share is tolerated.
MANY_ROWS, TOLERATED_SHARE = 10_000, 0.003


class MeanField:
    """The master, with box-step stabilisation (Marsten, Hogan and Blankenship).

    The duals stay in a box around their last values. A pool that cannot yet cover every row would
    otherwise send them far off, and pricing would answer with useless columns. A row's box widens
    while its dual keeps reaching the same edge, and narrows otherwise.

    Args:
        sweeps: The most passes over the rows in one call.
    """

    name: ClassVar[str] = "mean-field"

    def __init__(self, sweeps: int = 40) -> None:
        self._sweeps, self._side = sweeps, SideDuals()
        self._start(0)

    def _start(self, rows: int) -> None:
        self._radius = np.full(rows, NARROW_RADIUS)
        # The edge that each dual reached last time: 1 for the upper, -1 for the lower, or 0.
        self._edge = np.zeros(rows)
        # How far each dual has risen beyond the usual radius, in units of cost: lately, and ever.
        self._recent_rise, self._whole_rise = np.zeros((2, rows))

    def fork(self) -> Self:
        """One with the same boxes."""
        return copy.deepcopy(self)

    def solve(self, problem: MasterProblem) -> MasterSolution:
        """Scale the weights, and then move the side duals."""
        pool, temperature, shared = problem.columns, problem.temperature, problem.shared
        if len(self._radius) != len(shared):
            self._start(len(shared))
        exponents = -pool.priced(problem.side_duals).reduced(problem.duals) / temperature
        active = self._active(pool, exponents, self._radius * problem.is_row)
        columns, weights = pool.select(active), _weights(exponents[active], not shared.any())
        overshot = pool.select(exponents > OVERSHOOT).covered(len(shared))
        box, stretches = self._box(problem, overshot), stretches_of(columns, len(shared))
        matrix = rows_of(columns, problem.is_row)
        error = scale_weights(matrix, weights, box, self._sweeps, stretches, problem.workers)
        moved = np.log(box.scale)
        duals = problem.duals + temperature * moved
        excess = temperature * (moved - np.clip(moved, 0, USUAL_RADIUS))
        self._recent_rise = np.maximum(0, RISE_MEMORY * self._recent_rise + excess)
        self._whole_rise = np.maximum(0, self._whole_rise + excess)
        wants_heat = self._resize_boxes(moved, overshot, error)
        side_duals = problem.side_duals
        if len(side_duals):
            is_held = (duals < problem.penalties - AT_LIMIT * temperature) & ~box.at_floor
            step = self._side.step(problem, columns, weights, is_held & problem.is_row)
            duals, side_duals = duals + step.rows, side_duals + step.side_rows
            error, wants_heat = (
                max(error, MOVING_ERROR * step.is_moving),
                wants_heat or step.wants_heat,
            )
        duals[shared] *= duals[shared] > AT_LIMIT * temperature
        every_weight = np.zeros(pool.size)
        every_weight[active] = weights
        return MasterSolution(every_weight, duals, side_duals, error, wants_heat)

    def _active(self, pool: Columns, exponents: Floats, radius: Floats) -> Integers:
        """The columns that could gain weight if the rising duals rise by their radius again."""
        possible_gain = pool.sums(radius * (self._edge > 0))
        active = np.flatnonzero(exponents + possible_gain > -ACTIVE_WITHIN)
        # In order of first entry, the columns through one row lie near each other in memory.
        return active[np.argsort(pool.entries[pool.start[active]], kind="stable")]

    def _box(self, problem: MasterProblem, overshot: Flags) -> Box:
        duals, temperature, shared = problem.duals, problem.temperature, problem.shared
        radius = self._radius * problem.is_row
        headroom = np.minimum(radius, (problem.penalties - duals) / temperature)
        high = np.exp(np.maximum(headroom, -radius))
        # A dual that shot up for want of columns may fall straight back once it has them, or it
        # would drag all others down.
        rise = np.where(overshot, np.where(shared, duals, self._whole_rise), self._recent_rise)
        fall = np.clip(rise / temperature * problem.is_row, radius, LONGEST_FALL)
        fall[shared] = np.minimum(fall[shared], duals[shared] / temperature)
        at_floor = shared & (fall < AT_LIMIT)
        return Box(np.ones(len(duals)), np.exp(-fall), high, headroom < AT_LIMIT, at_floor)

    def _resize_boxes(self, moved: Floats, overshot: Flags, error: float) -> bool:
        """Double, keep or halve each radius. Return whether the widest box is too narrow."""
        edge = np.sign(moved) * (np.abs(moved) > AT_EDGE * self._radius)
        doublings = np.where(overshot | (edge == 0), -1, edge * self._edge)
        limited = (doublings > 0) & (edge > 0) & (self._radius == WIDEST_RADIUS)
        least = USUAL_RADIUS if error < CALM_ERROR else NARROW_RADIUS
        self._radius = np.clip(self._radius * 2.0**doublings, least, WIDEST_RADIUS)
        self._edge = edge
        return bool(limited.sum() > TOLERATED_SHARE * max(0, len(moved) - MANY_ROWS))


def _weights(exponents: Floats, is_softened: bool) -> Floats:
    """A column that the pool had lacked can be far below zero. At its full weight it would take all
    that of its neighbours, and send their duals astray. Cuts need the true weights."""
    if is_softened:
        exponents = exponents - (1 - SOFTENED_SHARE) * np.maximum(0, exponents - SOFTENED_ABOVE)
    return np.asarray(np.exp(np.clip(exponents, -LARGEST_EXPONENT, LARGEST_EXPONENT)))
