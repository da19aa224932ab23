"""The mean-field master: duals for a pool of columns, at a temperature.

Each column has the weight x = exp(−reduced cost / T). As in the paper's equation for a Potts
neuron, the weights through each flight are normalised to sum to 1, which moves that flight's dual
by T × log of the factor. The fixed point solves the linear programme with an entropy term, and
tends to its optimum as T falls.
"""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns, reduced_costs, sum_over_operated
from crewpair_plugins.colgen.masters.scaling import (
    Box,
    Sweeps,
    rows_of,
    scale_weights,
    stretches_of,
)
from crewpair_plugins.colgen.workers import ALONE, Workers
from crewpair_plugins.columns.parameters import MasterParameters

# Keeps exp finite.
LARGEST_EXPONENT = 300.0
# A dual within this many T of its penalty has reached it.
AT_PENALTY = 0.01
# A dual that moves this share of its box's radius has reached the edge.
AT_EDGE = 0.99


class MasterSolution(NamedTuple):
    """The columns whose weight is not negligible, and how good the weights are."""

    columns: Columns
    weights: Floats
    error: float  # The mean distance from 1 of the weight through a flight.
    # Duals keep rising to the edge of the widest box. Boxes are measured in T, so they need heat.
    box_limited: bool
    settled: bool  # The weights are near enough to feasible for the temperature to fall.


class MeanField:
    """The master, with box-step stabilisation (Marsten, Hogan and Blankenship).

    The duals stay in a box around their last values. A pool that cannot yet cover every flight
    would otherwise send them far off, and pricing would answer with useless columns. A flight's
    box widens while its dual keeps reaching the same edge, and narrows otherwise.
    """

    def __init__(self, flights: int, parameters: MasterParameters, cuts: int = 0) -> None:
        self.parameters, self._flights, rows = parameters, flights, flights + cuts
        self._radius = np.full(rows, parameters.narrow_radius)
        # The edge that each dual reached last time: 1 for the upper, -1 for the lower, or 0.
        self._edge = np.zeros(rows)
        # How far each dual has risen beyond the usual radius, in units of cost: lately, and ever.
        self._recent_rise, self._whole_rise = np.zeros((2, rows))

    def solve(
        self,
        pool: Columns,
        duals: Floats,
        is_row: Flags,
        penalties: Floats,
        temperature: float,
        workers: Workers = ALONE,
    ) -> MasterSolution:
        """Move the duals in place. None exceeds its penalty: the price of leaving it uncovered."""
        parameters = self.parameters
        exponents = -reduced_costs(pool, duals) / temperature
        radius = self._radius * is_row
        active = self._active(pool, exponents, radius)
        columns = pool.select(active)
        weights = self._weights(exponents[active])
        headroom = np.minimum(radius, (penalties - duals) / temperature)
        high = np.exp(np.maximum(headroom, -radius))
        # A dual that shot up for want of columns may fall straight back once it has them, or it
        # would drag all others down.
        overshot = pool.select(exponents > parameters.overshoot).operated(len(duals))
        cuts, at_floor = slice(self._flights, None), np.zeros(len(duals), np.bool_)
        self._whole_rise[cuts] = duals[cuts]
        rise = np.where(overshot, self._whole_rise, self._recent_rise)
        fall = np.clip(rise / temperature * is_row, radius, parameters.longest_fall)
        fall[cuts] = np.minimum(fall[cuts], duals[cuts] / temperature)
        at_floor[cuts] = fall[cuts] < AT_PENALTY
        box = Box(np.ones(len(duals)), np.exp(-fall), high, headroom < AT_PENALTY, at_floor)
        sweeps = Sweeps(
            *(parameters.blocks, parameters.sweeps_a_block),
            *(parameters.over_relaxation, parameters.negligible_error),
        )
        stretches = stretches_of(columns, len(duals), parameters.legs_a_stretch)
        error = scale_weights(rows_of(columns, is_row), weights, box, sweeps, stretches, workers)
        moved = np.log(box.scale)
        duals += temperature * moved
        duals[cuts] *= duals[cuts] > AT_PENALTY * temperature
        excess = moved - np.clip(moved, 0, parameters.usual_radius)
        remembered = parameters.rise_memory * self._recent_rise
        self._recent_rise = np.maximum(0, remembered + temperature * excess)
        self._whole_rise = np.maximum(0, self._whole_rise + temperature * excess)
        box_limited = self._resize_boxes(moved, overshot, error)
        settled = error < parameters.settled_error and not box_limited
        return MasterSolution(columns, weights, error, box_limited, settled)

    def _weights(self, exponents: Floats) -> Floats:
        """A column that the pool had lacked can be far below zero. At its full weight it would take
        all that of its neighbours, and send their duals astray. Cuts need the true weights."""
        if len(self._radius) == self._flights:
            beyond = np.maximum(0, exponents - self.parameters.softened_above)
            exponents = exponents - (1 - self.parameters.softened_share) * beyond
        return np.asarray(np.exp(np.clip(exponents, -LARGEST_EXPONENT, LARGEST_EXPONENT)))

    def _active(self, pool: Columns, exponents: Floats, radius: Floats) -> Integers:
        """The columns that could gain weight if the rising duals rise by their radius again."""
        possible_gain = sum_over_operated(pool, radius * (self._edge > 0))
        active = np.flatnonzero(exponents + possible_gain > -self.parameters.active_within)
        # In order of first leg, the columns through one flight lie near each other in memory.
        return active[np.argsort(pool.legs[pool.start[active]], kind="stable")]

    def _resize_boxes(self, moved: Floats, overshot: Flags, error: float) -> bool:
        """Double, keep or halve each radius. Return whether the widest box is too narrow."""
        parameters = self.parameters
        edge = np.sign(moved) * (np.abs(moved) > AT_EDGE * self._radius)
        doublings = np.where(overshot | (edge == 0), -1, edge * self._edge)
        limited = (doublings > 0) & (edge > 0) & (self._radius == parameters.widest_radius)
        is_calm = error < parameters.settled_error / 2
        least = parameters.usual_radius if is_calm else parameters.narrow_radius
        self._radius = np.clip(self._radius * 2.0**doublings, least, parameters.widest_radius)
        self._edge = edge
        tolerated = parameters.box_limited_share * max(0, len(moved) - parameters.huge_schedule)
        return bool(limited.sum() > tolerated)
