"""Follow-on fixing: one step from fractional weights toward whole rotations.

The weight of a follow-on (a, b) is that of the columns that operate b straight after a.
"""

from typing import NamedTuple

import numpy as np

from crewpair_plugins.colgen.arrays import Flags, Floats, Integers
from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.entries import flight_of, is_operated, is_ridden, operated_leg
from crewpair_plugins.colgen.fixings import NO_FOLLOW_ON, Restrictions
from crewpair_plugins.compiled import inner_kernel, lean_kernel

WHOLE_COLUMN = -1


class Candidates(NamedTuple):
    """Follow-ons from `first` to `second`; or, where `second` is `WHOLE_COLUMN`, column `first`."""

    first: Integers
    second: Integers
    weight: Floats


class Support(NamedTuple):
    """The columns that have weight, indexed by leg. One that a decision rules out loses it."""

    columns: Columns
    weights: Floats
    owner: Integers  # The column of each place in `columns.legs`.
    by_leg: Integers  # Those places, in order of leg,
    leg_start: Integers  # and where each leg's places start.
    taken: Flags  # The columns that have been fixed whole.


@lean_kernel
def fix(
    support: Support,
    candidates: Candidates,
    state: Restrictions,
    sure: float,
    risk: float,
    intact: float,
) -> int:
    """Fix candidates in order, and return how many.

    All that weigh `sure` or more are fixed. A lighter one rules out a weight of 1 less its own,
    and those are fixed until that adds up to `risk`. A candidate that earlier ones have left with
    less than the share `intact` of its weight must wait for new weights.
    """
    fixed = 0
    for number in range(len(candidates.first)):
        first, second = candidates.first[number], candidates.second[number]
        weight = candidates.weight[number]
        if weight < sure and risk <= 0:
            continue
        whole = second == WHOLE_COLUMN
        left = support.weights[first] if whole else _follow_on_weight(support, first, second)
        if left < intact * weight:
            continue
        if whole:
            _fix_column(support, first, state)
        else:
            _fix_follow_on(support, first, second, state)
        fixed += 1
        if weight < sure:
            risk -= 1 - weight
    return fixed


@inner_kernel
def _entries(support: Support, flight: int) -> tuple[int, int]:
    """The span of `by_leg` that lists where the flight is operated."""
    leg = operated_leg(flight)
    return support.leg_start[leg], support.leg_start[leg + 1]


@inner_kernel
def _followed_by(support: Support, place: int, flight: int) -> bool:
    last = support.columns.start[support.owner[place] + 1] - 1
    return bool(place < last and support.columns.legs[place + 1] == operated_leg(flight))


@inner_kernel
def _follow_on_weight(support: Support, first: int, second: int) -> float:
    weight = 0.0
    for entry in range(*_entries(support, first)):
        if _followed_by(support, support.by_leg[entry], second):
            weight += support.weights[support.owner[support.by_leg[entry]]]
    return weight


@inner_kernel
def _fix_follow_on(support: Support, first: int, second: int, state: Restrictions) -> None:
    state.following[first], state.preceding[second] = second, first
    for entry in range(*_entries(support, first)):
        if not _followed_by(support, support.by_leg[entry], second):
            support.weights[support.owner[support.by_leg[entry]]] = 0
    for entry in range(*_entries(support, second)):
        place = support.by_leg[entry]
        opens = place == support.columns.start[support.owner[place]]
        if opens or support.columns.legs[place - 1] != operated_leg(first):
            support.weights[support.owner[place]] = 0


@inner_kernel
def _fix_column(support: Support, column: int, state: Restrictions) -> None:
    support.taken[column] = True
    for place in range(support.columns.start[column], support.columns.start[column + 1]):
        leg = support.columns.legs[place]
        if is_operated(leg):
            flight = flight_of(leg)
            state.operable[flight] = False
            state.following[flight] = state.preceding[flight] = NO_FOLLOW_ON
            for entry in range(*_entries(support, flight)):
                support.weights[support.owner[support.by_leg[entry]]] = 0


def heaviest_follow_ons(support: Support, flights: int) -> tuple[Integers, Floats]:
    """For each flight, the one most often operated next, and the weight of that follow-on."""
    second, weight = np.full(flights, NO_FOLLOW_ON), np.zeros(flights)
    _weigh_follow_ons(support, second, weight, np.zeros(flights))
    return second, weight


@lean_kernel
def _weigh_follow_ons(support: Support, second: Integers, weight: Floats, onward: Floats) -> None:
    flights = len(second)
    columns = support.columns
    for flight in range(flights):
        # The first pass adds up the weights, and the second clears them for the next flight.
        for tallying in (True, False):
            for entry in range(*_entries(support, flight)):
                place = support.by_leg[entry]
                column = support.owner[place]
                if place + 1 == columns.start[column + 1] or is_ridden(columns.legs[place + 1]):
                    continue
                following = flight_of(columns.legs[place + 1])
                onward[following] = (onward[following] + support.weights[column]) * tallying
                if onward[following] > weight[flight]:
                    second[flight], weight[flight] = following, onward[following]
