"""What has been decided about each flight, and which columns keep to it.

A follow-on (a, b) says that the crew that operates a must operate b next (Ryan and Foster).
"""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import flight_of, is_ridden, operated_leg
from crewpair_plugins.compiled import lean_kernel

NO_FOLLOW_ON = -1


class Restrictions(NamedTuple):
    """What has been decided so far, for each flight."""

    operable: Flags  # It may still be covered: no rotation taken so far operates it.
    rideable: Flags  # It may be used as a deadhead.
    following: Integers  # The flight that its crew must operate next, or `NO_FOLLOW_ON`.
    preceding: Integers  # The inverse of `following`.

    @classmethod
    def of(cls, operable: Flags, rideable: Flags) -> "Restrictions":
        """With no follow-on fixed."""
        none = np.full(len(operable), NO_FOLLOW_ON)
        return cls(operable.copy(), rideable.copy(), none, none.copy())

    def copy(self) -> "Restrictions":
        """One that shares no array with this."""
        return Restrictions(*(array.copy() for array in self))  # type: ignore[arg-type]

    @property
    def is_row(self) -> Flags:
        """The flights that have a row in the master problem.

        A run of follow-ons is covered as a whole, so its first flight stands for them all.
        """
        return self.operable & (self.preceding < 0)


def sum_along_follow_ons(restrictions: Restrictions, values: Floats) -> Floats:
    """For each flight that starts a run of follow-ons, the sum of a value over the rest."""
    sums = np.zeros(len(values))
    _add_along(restrictions, values, sums)
    return sums


@lean_kernel
def _add_along(restrictions: Restrictions, values: Floats, sums: Floats) -> None:
    for first in range(len(values)):
        flight = (
            restrictions.following[first] if restrictions.preceding[first] < 0 else NO_FOLLOW_ON
        )
        while flight >= 0:
            sums[first] += values[flight]
            flight = restrictions.following[flight]


def permitted(columns: Columns, restrictions: Restrictions) -> Flags:
    """Which columns keep to the restrictions, and operate no flight twice."""
    keeps = np.ones(columns.size, np.bool_)
    _check(columns, restrictions, keeps, np.full(len(restrictions.operable), -1))
    return keeps


@lean_kernel
def _check(
    columns: Columns, restrictions: Restrictions, keeps: Flags, last_seen_in: Integers
) -> None:
    for column in range(len(keeps)):
        first, end = columns.start[column], columns.start[column + 1]
        for place in range(first, end):
            flight = flight_of(columns.legs[place])
            if is_ridden(columns.legs[place]):
                keeps[column] = restrictions.rideable[flight]
            else:
                after, before = restrictions.following[flight], restrictions.preceding[flight]
                keeps[column] = (
                    restrictions.operable[flight]
                    and last_seen_in[flight] != column
                    and (
                        after < 0
                        or (place + 1 < end and columns.legs[place + 1] == operated_leg(after))
                    )
                    and (
                        before < 0
                        or (place > first and columns.legs[place - 1] == operated_leg(before))
                    )
                )
                last_seen_in[flight] = column
            if not keeps[column]:
                break
