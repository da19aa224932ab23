"""Connected components of columns, by union-find."""

import numpy as np

from crewpair_plugins.colgen.arrays import Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import flight_of, is_operated
from crewpair_plugins.compiled import inner_kernel, lean_kernel


def components(columns: Columns, flights: int) -> Integers:
    """Label the columns, so that those linked through flights that they operate share a label."""
    parent = np.arange(columns.size)
    _unite(columns, parent, np.full(flights, -1))
    return parent


@lean_kernel
def _unite(columns: Columns, parent: Integers, operator: Integers) -> None:
    for column in range(len(parent)):
        for place in range(columns.start[column], columns.start[column + 1]):
            leg = columns.legs[place]
            if is_operated(leg):
                if operator[flight_of(leg)] >= 0:
                    parent[_root(parent, operator[flight_of(leg)])] = _root(parent, column)
                operator[flight_of(leg)] = column
    for column in range(len(parent)):
        parent[column] = _root(parent, column)


@inner_kernel
def _root(parent: Integers, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item
