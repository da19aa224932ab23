"""Greedy set packing: columns that share no operated flight."""

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import flight_of, is_operated
from crewpair_plugins.compiled import lean_kernel


def pack(columns: Columns, order: Integers, free: Flags) -> Flags:
    """Take, in order, each column whose flights are all still free, and mark them taken."""
    taken = np.zeros(columns.size, np.bool_)
    _take(columns, order, free, taken)
    return taken


@lean_kernel
def _take(columns: Columns, order: Integers, free: Flags, taken: Flags) -> None:
    for column in order:
        taken[column] = True
        for place in range(columns.start[column], columns.start[column + 1]):
            if is_operated(columns.legs[place]) and not free[flight_of(columns.legs[place])]:
                taken[column] = False
                break
        if taken[column]:
            for place in range(columns.start[column], columns.start[column + 1]):
                if is_operated(columns.legs[place]):
                    free[flight_of(columns.legs[place])] = False
