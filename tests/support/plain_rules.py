"""A second reading of every rule and cost, for tests. It takes only the settings from crewpair."""

import math
from datetime import UTC, datetime
from functools import cache
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

import airportsdata

DAY, HOUR = 1440, 60
JANUARY = int(datetime(2026, 1, 15, tzinfo=UTC).timestamp()) // 60

# For each hour of report: the longest FDP in hours, with 1 to 7 or more legs.
TABLE_B = [
    *4 * [(9, 9, 9, 9, 9, 9, 9)],
    (10, 10, 10, 10, 9, 9, 9),
    (12, 12, 12, 12, 11.5, 11, 10.5),
    (13, 13, 12, 12, 11.5, 11, 10.5),
    *5 * [(14, 14, 13, 13, 12.5, 12, 11.5)],
    (13, 13, 13, 13, 12.5, 12, 11.5),
    *4 * [(12, 12, 12, 12, 11.5, 11, 10.5)],
    *5 * [(12, 12, 11, 11, 10, 9, 9)],
    (11, 11, 10, 10, 9, 9, 9),
    (10, 10, 10, 9, 9, 9, 9),
]


class Step(NamedTuple):
    """A leg, and the minutes at which the crew takes off and lands."""

    flight: object
    rides: bool
    off: int
    on: int


class Shift(NamedTuple):
    """A duty."""

    steps: list
    origin: str
    destination: str
    report: int
    release: int
    length: int
    fdp: int
    legs: int
    flying: int


def own(rules, airport, key, general):
    value = getattr(rules.airports.get(airport), key, None)
    return general if value is None else value


def next_step(rules, steps, flight, rides):
    """The leg that follows these, or None if the crew cannot catch the flight."""
    off = flight.departure
    if steps:
        least = own(rules, flight.origin, "min_connection", rules.limits.min_connection)
        ready = steps[-1].on + least
        if rules.period:
            off += rules.period * math.ceil((ready - off) / rules.period)
        if off < ready:
            return None
    return Step(flight, rides, off, off + flight.arrival - flight.departure)


def steps_of(problem, rotation):
    """A rotation's legs in time, or None if they do not connect."""
    steps = []
    for leg in rotation.legs:
        steps.append(next_step(problem.rules, steps, problem.schedule[leg.flight], leg.deadhead))
        if steps[-1] is None:
            return None
    return steps


def shifts_of(rules, steps):
    rest = rules.limits.min_rest
    if rest is None:
        rest = 10 * HOUR if rules.regulation else math.inf
    groups = [[steps[0]]]
    for before, step in pairwise(steps):
        if step.off - before.on >= rest and _report(rules, step) - _release(rules, before) >= rest:
            groups.append([])
        groups[-1].append(step)
    shifts = []
    for group in groups:
        report, release = _report(rules, group[0]), _release(rules, group[-1])
        flown = [step for step in group if not step.rides]
        ends = group[0].flight.origin, group[-1].flight.destination
        fdp = flown[-1].on - report if flown else 0
        work = sum(step.flight.legs for step in flown), sum(step.on - step.off for step in flown)
        shifts.append(Shift(group, *ends, report, release, release - report, fdp, *work))
    return shifts


def _report(rules, step):
    airport = step.flight.origin
    briefing = own(rules, airport, "briefing", rules.duty.briefing)
    if step.rides:
        if rules.duty.deadhead_briefing is not None:
            briefing = rules.duty.deadhead_briefing
        briefing = own(rules, airport, "deadhead_briefing", briefing)
    return step.off - briefing


def _release(rules, step):
    return step.on + own(rules, step.flight.destination, "debriefing", rules.duty.debriefing)


def usage(rules, shifts):
    """For each upper limit but `max_days`, the most that a rotation uses."""
    steps = [step for shift in shifts for step in shift.steps]
    return {
        "max_legs": sum(step.flight.legs for step in steps),
        "max_deadheads": sum(step.rides for step in steps),
        "max_time_away": shifts[-1].release - shifts[0].report,
        "max_duties": len(shifts),
        "max_duty_time": max(shift.length for shift in shifts),
        "max_duty_flying": max(shift.flying for shift in shifts),
        "max_duty_legs": max(shift.legs for shift in shifts),
        "max_connection": max((b.off - a.on for a, b in _connections(shifts)), default=0),
        "max_rest": max((b.report - a.release for a, b in pairwise(shifts)), default=0),
    }


def days(rules, shifts):
    base = shifts[0].origin
    first, last = (clock(rules, base, each) for each in (shifts[0].report, shifts[-1].release))
    early = last % DAY < _minutes(rules.duty.day_ends)
    return max(1, last // DAY - first // DAY + 1 - early)


def broken(rules, shifts):
    """The names of the built-in rules that a round trip from a base breaks."""
    limits, base = rules.limits, shifts[0].origin
    for name, used in usage(rules, shifts).items():
        if getattr(limits, name) is not None and used > getattr(limits, name):
            yield name
    if limits.max_days is not None and days(rules, shifts) > limits.max_days:
        yield "max_days"
    for step in (step for shift in shifts for step in shift.steps):
        if not rules.deadheads if step.rides else step.flight.cover == "ride":
            yield "deadheads" if step.rides else "cover"
    for a, b in _changes(shifts):
        least = own(rules, b.flight.origin, "min_connection_change", limits.min_connection_change)
        if b.off - a.on < least:
            yield "min_connection_change"
    yield from forbidden_rests(rules, shifts)
    for shift in shifts:
        if (
            rules.fdp.table
            and shift.legs
            and shift.fdp + rules.fdp.margin > _own_fdp(rules, base, shift)
        ):
            yield "fdp"
    if rules.regulation:
        yield from {"far117": _far117, "easa": _easa}[rules.regulation](rules, base, shifts)


def forbidden_rests(rules, shifts):
    for shift in shifts[:-1]:
        if shift.destination == shifts[0].origin and not rules.limits.rest_at_base:
            yield "rest_at_base"
        if not own(rules, shift.destination, "rests", True):
            yield "rests"


def _own_fdp(rules, base, shift):
    now = clock(rules, base if rules.fdp.clock == "base" else shift.origin, shift.report) % DAY
    starts = sorted(rules.fdp.table)
    begun = [start for start in starts if _minutes(start) <= now]
    return rules.fdp.table[(begun or starts)[-1]][: shift.legs][-1]


def _far117(rules, base, shifts):
    nights = ""
    for shift in shifts:
        report = clock(rules, base, shift.report) % DAY
        if shift.legs:
            if shift.fdp + rules.fdp.margin > HOUR * TABLE_B[report // HOUR][: shift.legs][-1]:
                yield "far117 fdp"
            nights += "N" if _within(report, shift.fdp, 2 * HOUR, 6 * HOUR) else "-"
        if shift.flying > HOUR * (9 if 5 <= report // HOUR < 20 else 8):
            yield "far117 flying"
        if 60 < abs(_longitude(rules, shift.destination) - _longitude(rules, base)) < 300:
            yield "far117 theater"
    for shift, following in pairwise(shifts):
        rest = following.report - shift.release
        if rest < 10 * HOUR:
            yield "far117 rest"
        elif shift.steps[-1].rides and rest < shift.length - shift.fdp:
            yield "far117 rest after riding"
    if "NNNN" in nights:
        yield "far117 nights"
    if sum(shift.fdp for shift in shifts) > 60 * HOUR:
        yield "far117 total"
    if shifts[-1].release - shifts[0].report > 138 * HOUR:
        yield "far117 away"


def _easa(rules, base, shifts):
    at_night = []
    for shift in shifts:
        clocks = [clock(rules, at, shift.report) for at in (shift.origin, shift.destination, base)]
        report = clocks[0] % DAY
        if shift.legs and shift.fdp + rules.fdp.margin > _table_2(report, shift.legs):
            yield "easa fdp"
        if shift.legs > 10:
            yield "easa sectors"
        if max(clocks) > min(clocks) + 2 * HOUR:
            yield "easa acclimatisation"
        at_night.append(_within(report, shift.length, 2 * HOUR, 5 * HOUR))
    for number, (shift, following) in enumerate(pairwise(shifts)):
        rest = following.report - shift.release
        if rest < HOUR * (12 if shift.destination == base else 10):
            yield "easa rest"
        elif rest < shift.length:
            yield "easa rest after duty"
        if all(at_night[number : number + 2]) and (shift.legs > 4 or following.legs > 4):
            yield "easa nights"
    if sum(shift.length for shift in shifts) > 60 * HOUR:
        yield "easa total"
    if shifts[-1].release - shifts[0].report > 168 * HOUR:
        yield "easa away"


def _table_2(report, legs):
    if not 5 * HOUR <= report < 17 * HOUR:
        most = 11 * HOUR
    elif report < 6 * HOUR:
        most = 12 * HOUR + report % HOUR // 15 * 15
    else:
        most = 13 * HOUR - max(0, report - 13 * HOUR) // 30 * 15
    return max(9 * HOUR, most - 30 * max(0, legs - 2))


def credit(rules, shifts):
    pay, earned = rules.credit, 0
    for shift in shifts:
        ridden = sum(step.on - step.off for step in shift.steps if step.rides)
        rig = pay.duty_rig * shift.length
        if pay.night_rig is not None:
            window = map(_minutes, pay.night or ("22:00", "06:00"))
            dark = _within(clock(rules, shifts[0].origin, shift.report), shift.length, *window)
            rig = pay.night_rig * dark + pay.duty_rig * (shift.length - dark)
        earned += max(shift.flying + pay.deadhead_share * ridden, pay.duty_guarantee, rig)
    if pay.daily_guarantee:
        earned = max(earned, pay.daily_guarantee * days(rules, shifts))
    return max(earned, pay.trip_rig * (shifts[-1].release - shifts[0].report))


def cost(rules, shifts):
    """What a rotation costs by itself, under the built-in prices."""
    prices, away = rules.cost, shifts[-1].release - shifts[0].report
    steps = [step for shift in shifts for step in shift.steps]
    return (
        prices.rotation
        + prices.time_away * away
        + prices.waiting * (away - sum(shift.flying for shift in shifts))
        + prices.credit * credit(rules, shifts)
        + prices.deadhead * sum(step.rides for step in steps)
        + prices.ticket * sum(step.flight.cover == "ride" for step in steps)
        + prices.aircraft_change * len(_changes(shifts))
        + sum(own(rules, shift.destination, "layover", prices.layover) for shift in shifts[:-1])
    )


def staffing_cost(rules, credit_at):
    """The price of a plan's credit, given by base, outside the ranges."""
    total = 0
    for name, group in rules.staffing.items():
        earned = sum(credit_at.get(base, 0) for base in group.bases or [name])
        if earned < group.min_credit:
            total += rules.cost.staffing * (group.min_credit - earned)
        if group.max_credit is not None and earned > group.max_credit:
            total += rules.cost.staffing * (earned - group.max_credit)
    return total


def clock(rules, airport, moment):
    """A moment on an airport's clock."""
    zone = rules.zones.get(airport) or _known()[airport]["tz"]
    return moment + _offset(zone, JANUARY if rules.period else moment)


@cache
def _offset(zone, moment):
    if zone[0] in "+-":
        return _minutes(zone[1:]) * (-1 if zone[0] == "-" else 1)
    return int(datetime.fromtimestamp(60 * moment, ZoneInfo(zone)).utcoffset().total_seconds() / 60)


@cache
def _known():
    return airportsdata.load("IATA")


def _longitude(rules, airport):
    given = own(rules, airport, "longitude", None)
    return _known()[airport]["lon"] if given is None else given


def _within(start, length, opens, closes):
    """The minutes of a stretch that lie between two times of day."""
    start, closes = start % DAY, closes + DAY * (closes < opens)
    return sum(
        max(0, min(start + length, midnight + closes) - max(start, midnight + opens))
        for midnight in range(-DAY, start + length, DAY)
    )


def _minutes(time):
    hours, minutes = time.split(":")
    return HOUR * int(hours) + int(minutes)


def _connections(shifts):
    return [pair for shift in shifts for pair in pairwise(shift.steps)]


def _changes(shifts):
    pairs = _connections(shifts)
    return [(a, b) for a, b in pairs if not "" != a.flight.aircraft == b.flight.aircraft]
