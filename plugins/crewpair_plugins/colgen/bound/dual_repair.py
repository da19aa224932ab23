"""Lowering duals until they are feasible for some columns: none has a negative reduced cost."""

import numpy as np

from crewpair_plugins.colgen.arrays import Floats, Integers
from crewpair_plugins.colgen.columns import Columns, reduced_costs
from crewpair_plugins.colgen.entries import flight_of, is_operated
from crewpair_plugins.compiled import lean_kernel


def repair_duals(columns: Columns, duals: Floats) -> None:
    """Lower the duals in place, for the most negative reduced cost first."""
    reduced = reduced_costs(columns, duals)
    _lower_duals(columns, np.argsort(reduced)[: np.count_nonzero(reduced < 0)], duals)


@lean_kernel
def _lower_duals(columns: Columns, order: Integers, duals: Floats) -> None:
    """Take each reduced cost that is still negative off the column's flights, in equal parts."""
    for column in order:
        first, end = columns.start[column], columns.start[column + 1]
        reduced, operated = columns.cost[column], 0
        for place in range(first, end):
            if is_operated(columns.legs[place]):
                reduced, operated = reduced - duals[flight_of(columns.legs[place])], operated + 1
        for place in range(first, end):
            if reduced < 0 and is_operated(columns.legs[place]):
                duals[flight_of(columns.legs[place])] += reduced / operated
