"""Rotations in bulk: the columns of the set-partitioning problem."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.entries import (
    flight_of,
    is_operated,
    leg_count,
    operated_leg,
    renumbered_leg,
    ridden_leg,
)
from crewpair_plugins.compiled import lean_kernel


class Columns(NamedTuple):
    """Column c has the legs from start[c] up to start[c + 1], packed as `legs.py` describes.

    Its `cost` leaves out staffing, which depends on its `credit` and on the rest of the plan.
    """

    start: Integers
    legs: Any
    cost: Floats
    credit: Floats

    @classmethod
    def empty(cls) -> "Columns":
        """No columns."""
        return cls(np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros(0), np.zeros(0))

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        """The parts, one after another."""
        parts = [part for part in parts if part.size] or [cls.empty()]
        if len(parts) == 1:
            return parts[0]
        lengths = np.concatenate([[0], *(part.lengths for part in parts)])
        legs = np.concatenate([part.legs for part in parts])
        cost = np.concatenate([part.cost for part in parts])
        return cls(np.cumsum(lengths), legs, cost, np.concatenate([part.credit for part in parts]))

    @classmethod
    def listed(
        cls, legs: Sequence[Any], costs: Sequence[float], credits: ArrayLike = 0
    ) -> "Columns":
        """From an array of legs and a cost and credit for each column."""
        start = np.cumsum([0, *map(len, legs)])
        cost = np.array(costs, np.float64)
        return cls(
            start,
            np.concatenate([cls.empty().legs, *legs]),
            cost,
            np.full(len(cost), credits, np.float64),
        )

    @property
    def size(self) -> int:
        """The number of columns."""
        return len(self.cost)

    @property
    def lengths(self) -> Integers:
        """Each one's number of legs."""
        return self.start[1:] - self.start[:-1]

    @property
    def owner(self) -> Integers:
        """The column of each leg."""
        return np.arange(self.size).repeat(self.lengths)

    @property
    def first_flights(self) -> Integers:
        """The flight that each starts with, which leaves from its base."""
        return np.asarray(flight_of(self.legs[self.start[:-1]]))

    def legs_of(self, column: int) -> Any:
        """One column's legs, in the order flown."""
        return self.legs[self.start[column] : self.start[column + 1]]

    def operated(self, flights: int) -> Flags:
        """For each flight, whether some column operates it."""
        return self._uses(operated_leg(np.arange(flights)))

    def ridden(self, flights: int) -> Flags:
        """For each flight, whether some column rides it."""
        return self._uses(ridden_leg(np.arange(flights)))

    def _uses(self, legs: Integers) -> Flags:
        return np.bincount(self.legs, minlength=leg_count(len(legs)))[legs] > 0

    def select(self, which: Flags | Integers) -> "Columns":
        """The columns that are flagged, or those with these numbers, in this order."""
        chosen = which.nonzero()[0] if which.dtype == np.bool_ else which.astype(np.int64)
        start = np.zeros(len(chosen) + 1, np.int64)
        (self.start[chosen + 1] - self.start[chosen]).cumsum(out=start[1:])
        picked = Columns(
            start, np.empty(start[-1], np.int32), self.cost[chosen], self.credit[chosen]
        )
        _copy_legs(self, chosen, picked.legs)
        return picked

    def distinct(self) -> "Columns":
        """Without the columns that repeat an earlier one's legs."""
        return self.select(_first_occurrences(self))

    def renumbered(self, numbers: Integers) -> "Columns":
        """The columns whose flights all have a new number that is not negative, renumbered."""
        legs = renumbered_leg(self.legs, numbers).astype(np.int32)
        outside = np.bincount(self.owner[legs < 0], minlength=self.size)
        return self._replace(legs=legs).select(outside == 0)


@lean_kernel
def _copy_legs(columns: Columns, chosen: Integers, legs: Any) -> None:
    end = 0
    for number in range(len(chosen)):
        column = chosen[number]
        for place in range(columns.start[column], columns.start[column + 1]):
            legs[end] = columns.legs[place]
            end += 1


def _first_occurrences(columns: Columns) -> Flags:
    """A collision of keys would lose a column, never admit a wrong one."""
    bits, first = columns.size.bit_length() + 1, np.zeros(columns.size, np.bool_)
    _mark_first(keys_of(columns), np.zeros(1 << bits, np.uint64), bits, first)
    return first


def keys_of(columns: Columns) -> Any:
    """A 64-bit hash of each column's legs."""
    keys = np.empty(columns.size, np.uint64)
    _hash(columns, keys)
    return keys


@lean_kernel
def _hash(columns: Columns, keys: Any) -> None:
    for column in range(len(keys)):
        key = np.uint64(1)
        for place in range(columns.start[column], columns.start[column + 1]):
            key = (key + np.uint64(columns.legs[place])) * np.uint64(0x9E3779B97F4A7C15)
            key ^= key >> np.uint64(29)
        keys[column] = key


@lean_kernel
def _mark_first(keys: Any, table: Any, bits: int, first: Flags) -> None:
    for column in range(len(keys)):
        key = keys[column]
        slot = np.int64(key >> np.uint64(64 - bits))
        while table[slot] != 0 and table[slot] != key:
            slot = (slot + 1) & (len(table) - 1)
        first[column], table[slot] = table[slot] == 0, key


def sum_over_operated(columns: Columns, values: Floats) -> Floats:
    """For each column, the sum of a value over the flights that it operates."""
    sums = np.empty(columns.size)
    _add_up(columns, values, sums)
    return sums


@lean_kernel
def _add_up(columns: Columns, values: Floats, sums: Floats) -> None:
    for column in range(len(sums)):
        total = 0.0
        for place in range(columns.start[column], columns.start[column + 1]):
            if is_operated(columns.legs[place]):
                total += values[flight_of(columns.legs[place])]
        sums[column] = total


def reduced_costs(columns: Columns, duals: Floats) -> Floats:
    """Each column's cost, less the duals of the flights that it operates."""
    return columns.cost - sum_over_operated(columns, duals)
