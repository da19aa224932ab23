"""Trip sheets, for crews to read on paper: each trip's duties and legs in local times."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from attrs import frozen

from crewpair import Result, crew, shorten
from crewpair_plugins.report.clock import DAY, Clock
from crewpair_plugins.report.rendering import render
from crewpair_plugins.report.rotations import ShownRotation, role, show_rotations
from crewpair_plugins.report.wording import hours

# The flight number that opens a name such as CP310/07JUN, B6 12-0502 or 310/2027-06-07.
FLIGHT_NUMBER = re.compile(
    r"(?>(?:[A-Z]{2,3}|[A-Z]\d|\d[A-Z])[ -]?\d{1,4}[A-Z]?)(?=[\W_])|\d{1,4}[A-Z]?(?=/)"
)


class Occurrence(NamedTuple):
    """One rotation of a trip. `midnight` starts the day of its report, by that airport's clock."""

    number: int
    timed: crew.TimedRotation
    midnight: int


@frozen
class Trip:
    """`flights` has what each leg is called on every date, or None where nothing is common."""

    base: str
    runs: tuple[Occurrence, ...]
    flights: tuple[str | None, ...]
    totals: crew.Totals
    broken: tuple[str, ...]

    def own_flights(self, run: Occurrence) -> list[str]:
        """What one date calls the legs that have no common name."""
        pairs = zip(run.timed.legs, self.flights, strict=True)
        return [leg.flight.name for leg, common in pairs if common is None]

    @property
    def aircraft_changes(self) -> list[float]:
        """For each connection, the share of the dates on which it changes aircraft."""
        changes = [[a.changes_aircraft(b) for a, b in run.timed.connections] for run in self.runs]
        return [sum(each) / len(each) for each in zip(*changes, strict=True)]


def find_trips(rotations: Sequence[ShownRotation], clock: Clock) -> list[Trip]:
    """Group rotations by base, route, local times and credit, in the order of their first dates."""
    groups: dict[Hashable, list[tuple[Occurrence, ShownRotation]]] = defaultdict(list)
    for rotation in rotations:
        if timed := rotation.timed:
            first = timed.duties[0]
            day = clock.local(first.report, first.origin) // DAY if clock.counts_days else 0
            run = Occurrence(rotation.number, timed, day * DAY)
            key = _pattern(run, clock), round(rotation.totals.credit, 6), rotation.broken
            groups[key].append((run, rotation))
    trips = [_trip(members, clock) for members in groups.values()]
    return sorted(trips, key=lambda trip: _place(trip.runs[0], clock))


def _pattern(run: Occurrence, clock: Clock) -> Hashable:
    """Elapsed times count as well as local ones, which a change of the clocks sets apart."""
    timed = run.timed
    return timed.base, *(
        (
            *(leg.flight.origin, leg.flight.destination, leg.deadhead, leg.flight.cover),
            *(leg.start - timed.start, leg.end - timed.start),
            clock.local(leg.start, leg.flight.origin) - run.midnight,
            clock.local(leg.end, leg.flight.destination) - run.midnight,
        )
        for leg in timed.legs
    )


def _place(run: Occurrence, clock: Clock) -> tuple[int, int]:
    return clock.in_period(run.midnight), run.timed.start - run.midnight


def _trip(members: list[tuple[Occurrence, ShownRotation]], clock: Clock) -> Trip:
    runs = sorted((run for run, _ in members), key=lambda run: _place(run, clock))
    names = zip(*([leg.flight.name for leg in run.timed.legs] for run in runs), strict=True)
    _, any_one = members[0]
    flights = tuple(map(_common_name, names))
    return Trip(any_one.base, tuple(runs), flights, any_one.totals, any_one.broken)


def _common_name(names: Sequence[str]) -> str | None:
    """A schedule's names are unique, so one flight has another name on each date."""
    if len(set(names)) == 1:
        return names[0]
    numbers = {found[0] if (found := FLIGHT_NUMBER.match(name)) else None for name in names}
    return numbers.pop() if len(numbers) == 1 else None


class LegLine(NamedTuple):
    """`day` counts the trip's local days from 1. `flight` is None if it differs by date."""

    day: str
    flight: str | None
    role: str
    origin: str
    departs: str
    destination: str
    arrives: str
    block: str
    ground: str


class DutyLines(NamedTuple):
    day: str
    report: str
    legs: list[LegLine]
    release: str
    amounts: str
    rest: str


def trip_sheets_page(result: Result[crew.CrewProblem, crew.Plan], title: str) -> str:
    """The sheets as a page of their own."""
    problem, verdict, clock = result.problem, result.evaluation, Clock.of(result.problem)
    rotations = show_rotations(
        result.solution, verdict, crew.measure_plan(problem, result.solution)
    )
    sheets = trip_sheets(problem, rotations, clock)
    return render("trip_sheets_page.html", title=title, verdict=verdict, clock=clock, trips=sheets)


def trip_sheets(
    problem: crew.CrewProblem, rotations: Sequence[ShownRotation], clock: Clock
) -> dict[str, Any]:
    """What trip_sheets.html shows: each base's trips, with their lines."""
    order = {code: place for place, code in enumerate(problem.rules.bases)}
    trips = find_trips(rotations, clock)
    trips.sort(key=lambda trip: (order.get(trip.base, len(order)), trip.base))
    flights = [leg.flight for trip in trips for leg in trip.runs[0].timed.legs]
    airports = sorted({code for each in flights for code in (each.origin, each.destination)})
    starts = [run.midnight for trip in trips for run in trip.runs]
    return {
        "bases": {
            base: [(trip, list(_duty_lines(trip, problem, clock))) for trip in members]
            for base, members in groupby(trips, lambda trip: trip.base)
        },
        "clocks": _explanation(airports, clock),
        "span": clock.stretch(min(starts), max(starts) + DAY) if starts and clock.has_dates else "",
        "changes_aircraft": bool(problem.schedule.aircraft),
        "left_out": [rotation.number for rotation in rotations if not rotation.timed],
    }


def _explanation(airports: list[str], clock: Clock) -> str:
    unknown = [code for code in airports if not clock.zone(code)]
    if len(unknown) == len(airports):
        advice = " Give the airports’ zones under [zones] in the rules for local times."
        return clock.explanation + advice * clock.counts_days
    text = "Times are local, and +1 marks the next day."
    if unknown:
        text += f" A time that ends in Z is UTC, as no zone is known for {shorten(unknown, 15)}."
    if clock.period:
        text += " The schedule repeats, so each zone keeps one offset from UTC."
    return text


def _duty_lines(trip: Trip, problem: crew.CrewProblem, clock: Clock) -> Iterator[DutyLines]:
    _, timed, midnight = trip.runs[0]
    flights, changes = iter(trip.flights), iter(trip.aircraft_changes)

    def day(moment: int, airport: str) -> int:
        return (clock.local(moment, airport) - midnight) // DAY + 1

    def day_text(number: int) -> str:
        return str(number) if clock.counts_days else ""

    def time(moment: int, airport: str, on_day: int) -> str:
        if not clock.counts_days:
            return f"{moment:,}"
        later = day(moment, airport) - on_day
        zulu = "Z" if clock.wall and not clock.zone(airport) else ""
        return (
            crew.clock_text(clock.local(moment, airport)) + zulu + (f" {later:+}" if later else "")
        )

    for duty, following in zip(timed.duties, [*timed.duties[1:], None], strict=True):
        lines = []
        for leg, onward in zip(duty.legs, [*duty.legs[1:], None], strict=True):
            origin, destination = leg.flight.origin, leg.flight.destination
            today = day(leg.start, origin)
            ground = hours(onward.start - leg.end) if onward else ""
            if onward and problem.schedule.aircraft and (share := next(changes)):
                ground += ", change" if share == 1 else ", may change"
            lines.append(
                LegLine(
                    *(day_text(today), next(flights), role(leg)),
                    *(origin, time(leg.start, origin, today)),
                    *(destination, time(leg.end, destination, today)),
                    *(hours(leg.end - leg.start), ground),
                )
            )
        first_day = day(duty.report, duty.origin)
        yield DutyLines(
            day_text(first_day),
            time(duty.report, duty.origin, first_day),
            lines,
            time(duty.release, duty.destination, today),
            _amounts(duty, trip, problem.rules),
            f"{hours(following.report - duty.release)} at {duty.destination}" if following else "",
        )


def _amounts(duty: crew.Duty, trip: Trip, rules: crew.Rules) -> str:
    credit = rules.credit.of_duty(duty, trip.runs[0].timed)
    amounts = {"duty": duty.length, "FDP": duty.fdp, "block": duty.flying, "credit": credit}
    return ", ".join(f"{name} {hours(minutes)}" for name, minutes in amounts.items())
