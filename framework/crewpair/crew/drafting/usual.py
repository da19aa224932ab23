"""Usual limits, pay and prices, stretched where a schedule could not be flown within them."""

from collections.abc import Iterator
from typing import NamedTuple

from crewpair.core.durations import hours_text
from crewpair.crew.drafting.ground_times import USUAL_TURN, least_turn, needed_stays
from crewpair.crew.model.schedule import Schedule

HOUR = 60
BRIEFING, DEBRIEFING, REST, CHANGE, CONNECTION = 45, 15, 10 * HOUR + 30, 45, 4 * HOUR
LONGEST_RESTS = (36 * HOUR, 48 * HOUR, 72 * HOUR)
# In a smaller schedule a crew has few flights to choose from, and needs every one.
DENSE_FROM = 1000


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
