"""Usual limits, pay and prices, stretched where a schedule could not be flown within them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from attrs import frozen

from crewpair.core.durations import DAY, hours_text
from crewpair.crew.model.schedule import Integers, Schedule

HOUR = 60
BRIEFING, DEBRIEFING, REST, CHANGE, CONNECTION = 45, 15, 10 * HOUR + 30, 45, 4 * HOUR
LONGEST_RESTS = (36 * HOUR, 48 * HOUR, 72 * HOUR)
# In a smaller schedule a crew has few flights to choose from, and needs every one.
DENSE_FROM = 1000

USUAL_TURN = 30
# Quicker turns than those of so few of the aircraft are taken for slips in the file.
RARE_TURNS = 0.02
# No usual rotation can wait longer, whatever its limit on rest.
LONGEST_WAIT = 5 * DAY
# After a longer flight, a crew may have too few hours left to fly straight back.
LONGEST_TURNAROUND_LEG = 4 * 60


class Entry(NamedTuple):
    """A key of the rules, its value and a remark. One that is not `active` is only suggested."""

    key: str
    value: object
    remark: str
    active: bool = True


def usual_entries(
    schedule: Schedule, bases: list[str], period: int | None, regulated: bool
) -> Iterator[Entry]:
    """Everything under the tables. None of it reads a clock, so it suits any airport."""
    yield Entry("duty.briefing", BRIEFING, "from report to the first departure")
    yield Entry("duty.debriefing", DEBRIEFING, "from the last arrival to release")
    yield from _limits(schedule, bases, period, regulated)
    yield _duration("credit.duty_guarantee", 4 * HOUR, "the least that a duty is paid")
    yield Entry("credit.deadhead_share", 0.5, "the share of riding that is paid")
    yield Entry("credit.duty_rig", 0.5, "a duty is paid at least this share of its length", False)
    yield Entry("credit.trip_rig", 0.25, "and a rotation this share of its time away", False)
    yield Entry("cost.credit", 1, "a paid minute, which the other prices are measured in")
    yield Entry("cost.waiting", 0.05, "a minute away and not operating: the daily allowance")
    yield Entry("cost.layover", 80, "a rest: the hotel")
    yield Entry("cost.deadhead", 40, "a ridden leg: the seat")
    yield Entry("cost.ticket", 100, "a leg on a flight from --rides: the fare", False)
    if schedule.aircraft:
        yield Entry("cost.aircraft_change", 10, "a change of aircraft: it can spread a delay")


def _limits(
    schedule: Schedule, bases: list[str], period: int | None, regulated: bool
) -> Iterator[Entry]:
    turn = least_turn(schedule)
    quick = f"; usually {USUAL_TURN}, but these aircraft turn faster" * (turn < USUAL_TURN)
    yield Entry("limits.min_connection", turn, f"between two legs{quick}")
    if schedule.aircraft:
        yield Entry("limits.min_connection_change", CHANGE, "the same, to change aircraft")
    off_duty = BRIEFING + DEBRIEFING
    stays = needed_stays(schedule, bases, period, range(turn, CONNECTION + 1), REST + off_duty)
    dense, needed_rest = len(schedule) >= DENSE_FROM, stays.longest - off_duty
    capped = dense and not stays.needs_long_connection
    yield _duration("limits.max_connection", CONNECTION, "the longest wait in a duty", capped)
    yield _duration("limits.min_rest", REST, "from release to report; it ends a duty")
    enough = [each for each in LONGEST_RESTS if each >= needed_rest]
    sparse = f"; an airport here needs {hours_text(needed_rest)}" * (needed_rest > LONGEST_RESTS[0])
    longest = min(enough, default=LONGEST_RESTS[-1])
    yield _duration("limits.max_rest", longest, f"the longest rest{sparse}", dense and bool(enough))
    yield Entry("limits.rest_at_base", False, "a crew that rests at home has ended its rotation")
    # A regulation limits flying by itself, and says what a longer flight would need.
    flight = 0 if regulated else -(-int(schedule.duration[schedule.operable].max()) // HOUR) * HOUR
    duty = max(14 * HOUR if regulated else 13 * HOUR, flight + off_duty)
    yield _duration("limits.max_duty_time", duty, "from report to release, with any riding")
    if not regulated:
        fitted = "; the longest flight needs this" * (flight > 9 * HOUR)
        flying = max(9 * HOUR, flight)
        yield _duration("limits.max_duty_flying", flying, f"operated in a duty{fitted}")
    yield Entry("limits.max_duty_legs", 5, "operated in a duty")
    yield Entry("limits.max_duties", 4, "in a rotation")
    away = (96 if needed_rest <= LONGEST_RESTS[1] else 138) * HOUR
    yield _duration("limits.max_time_away", away, "from the first report to the last release")


def _duration(key: str, minutes: int, remark: str, active: bool = True) -> Entry:
    """In minutes, which any program that reads the file can take, with the hours in the remark."""
    return Entry(key, minutes, f"{hours_text(minutes).removesuffix('00')}, {remark}", active)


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
