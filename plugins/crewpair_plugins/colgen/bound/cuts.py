"""Parity cuts: rows that every plan keeps, but that a mix of plans' fractions may not.

Take an odd number of flights. A plan that covers them all must have a rotation that operates an odd
number of them, so those columns' weights sum to at least 1. These are the {0, ½}-cuts of Caprara
and Fischetti. A cut's dual is a rebate on the cost of those columns.
"""

from typing import Any, NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers, group_by
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import flight_of, is_operated, operated_leg
from crewpair_plugins.compiled import lean_kernel


class Cuts(NamedTuple):
    """Each entry of `flight` belongs to the cut at the same place in `cut`."""

    cut: Integers
    flight: Integers
    duals: Floats

    @classmethod
    def none(cls) -> "Cuts":
        return cls(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))

    @property
    def size(self) -> int:
        return len(self.duals)

    def joined(self, sets: list[tuple[int, ...]]) -> "Cuts":
        """With a cut for each of these sets of flights."""
        cut = np.repeat(self.size + np.arange(len(sets)), list(map(len, sets)))
        return Cuts(
            np.concatenate([self.cut, cut]),
            np.concatenate([self.flight, *sets]),
            np.concatenate([self.duals, np.zeros(len(sets))]),
        )

    def select(self, kept: Flags) -> "Cuts":
        entries = kept[self.cut]
        return Cuts(
            (np.cumsum(kept) - 1)[self.cut[entries]], self.flight[entries], self.duals[kept]
        )

    def among(self, flights: Flags) -> "Cuts":
        """What is left of the cuts for these flights. One with an even number of them is met."""
        left = flights[self.flight]
        is_odd = np.bincount(self.cut[left], minlength=self.size) % 2 == 1
        return Cuts(self.cut[left], self.flight[left], self.duals).select(is_odd)

    def renumbered(self, numbers: Integers) -> "Cuts":
        return self._replace(flight=numbers[self.flight])

    def by_flight(self, flights: int) -> Floats:
        """For each flight, the sum of the duals of its cuts."""
        return np.bincount(self.flight, self.duals[self.cut], flights).astype(np.float64)

    def as_rows(self, columns: Columns, flights: int) -> Columns:
        """The columns, each also operating a made-up flight for each cut that it meets. Those are
        numbered on from the real ones, so that the master can treat the two alike."""
        order, start = group_by(self.flight.astype(np.int32), flights)
        most_met = np.diff(start)[flight_of(columns.legs)].sum()
        wider = columns._replace(
            start=np.zeros_like(columns.start),
            legs=np.empty(len(columns.legs) + most_met, np.int32),
        )
        _add_rows(columns, self.cut[order], start, wider, np.zeros(self.size, np.bool_))
        return wider._replace(legs=wider.legs[: wider.start[-1]])

    def priced(self, columns: Columns, flights: int) -> Columns:
        """The columns, with their rebates taken off their costs."""
        if not self.size:
            return columns
        wider, rebates = self.as_rows(columns, flights), np.append(np.zeros(flights), self.duals)
        rebate = np.bincount(wider.owner, rebates[flight_of(wider.legs)], columns.size)
        return columns._replace(cost=columns.cost - rebate)


def without_cut_rows(columns: Columns, flights: int) -> Columns:
    """The inverse of `Cuts.as_rows`."""
    is_real = flight_of(columns.legs) < flights
    real_before = np.concatenate([[0], np.cumsum(is_real)])
    return columns._replace(start=real_before[columns.start], legs=columns.legs[is_real])


@lean_kernel
def _add_rows(columns: Columns, cuts: Integers, start: Any, wider: Columns, is_odd: Flags) -> None:
    end, flights = 0, len(start) - 1
    for column in range(len(columns.cost)):
        # The first pass counts each cut's flights, and the second clears the counts.
        for is_clearing in range(2):
            for place in range(columns.start[column], columns.start[column + 1]):
                leg = columns.legs[place]
                if not is_clearing:
                    wider.legs[end], end = leg, end + 1
                if is_operated(leg):
                    for entry in range(start[flight_of(leg)], start[flight_of(leg) + 1]):
                        cut = cuts[entry]
                        if is_clearing and is_odd[cut]:
                            wider.legs[end], end = operated_leg(flights + cut), end + 1
                        is_odd[cut] = not (is_clearing or is_odd[cut])
        wider.start[column + 1] = end
