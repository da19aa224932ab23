"""What a schedule asks of the limits on the time between two flights."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from attrs import frozen

from crewpair.core.durations import DAY
from crewpair.crew.model.schedule import Integers, Schedule

USUAL_TURN = 30
# Quicker turns than those of so few of the aircraft are taken for slips in the file.
RARE_TURNS = 0.02
# No usual rotation can wait longer, whatever its limit on rest.
LONGEST_WAIT = 5 * DAY
# After a longer flight, a crew may have too few hours left to fly straight back.
LONGEST_TURNAROUND_LEG = 4 * 60


def least_turn(schedule: Schedule) -> int:
    """A least connection that lets a crew stay with its aircraft, in steps of five minutes."""
    flights = sorted(
        (each for each in schedule if each.aircraft and each.cover != "ride"),
        key=lambda flight: (flight.aircraft, flight.departure),
    )
    turns = [
        after.departure - before.arrival
        for before, after in pairwise(flights)
        if before.aircraft == after.aircraft
        and before.destination == after.origin
        and after.departure > before.arrival
    ]
    if not turns:
        return USUAL_TURN
    return min(USUAL_TURN, int(np.quantile(turns, RARE_TURNS, method="lower")) // 5 * 5)


@frozen
class Stays:
    """Away from the bases: the longest wait over a rest that some flight cannot do without, and
    whether some flight has no rest to offer, so that it depends on a long connection."""

    longest: int
    needs_long_connection: bool


def needed_stays(
    schedule: Schedule, bases: list[str], period: int | None, connection: range, least_rest: int
) -> Stays:
    """`connection` holds the usual connections. Like `least_rest`, it is arrival to departure."""
    longest, needs_long_connection = 0, False
    for flights, own, others in _stops(schedule, bases, period):
        quickest, rested = (_waits(own, others, least) for least in (connection.start, least_rest))
        short = schedule.duration[flights] <= LONGEST_TURNAROUND_LEG
        stays = ~(short & (quickest < connection.stop))
        longest = max(longest, int(rested[stays & (rested <= LONGEST_WAIT)].max(initial=0)))
        sits = (quickest >= connection.stop) & (quickest < least_rest) & (rested > LONGEST_WAIT)
        # At a dated schedule's ends, there is no rest to offer whatever the limits.
        needs_long_connection |= bool((sits & (rested < _NEVER // 2)).any())
    return Stays(longest, needs_long_connection)


_NEVER = 2**40


def _stops(
    schedule: Schedule, bases: list[str], period: int | None
) -> Iterator[tuple[Integers, Integers, Integers]]:
    """At each outstation: flights that need a crew, when they land, and when any flight leaves.

    Then the same for departures, with time reversed.
    """
    departure, arrival = schedule.departure, schedule.arrival
    for index, code in enumerate(schedule.airports):
        if code in bases:
            continue
        lands, leaves = schedule.destination == index, schedule.origin == index
        for here, own, others in (
            (lands, arrival, departure[leaves]),
            (leaves, -departure, -arrival[lands]),
        ):
            flights = np.flatnonzero(here & schedule.required)
            if period:
                repeats = np.arange(LONGEST_WAIT // period + 3)[:, None] * period
                yield flights, own[flights] % period, np.sort(others % period + repeats, axis=None)
            else:
                yield flights, own[flights], np.sort(others)


def _waits(moments: Integers, chances: Integers, least: int) -> Integers:
    """From each moment to the first of the sorted chances that is `least` or more later."""
    following = np.append(chances, _NEVER)[np.searchsorted(chances, moments + least)]
    return np.asarray(following - moments)
