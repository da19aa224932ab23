"""Trips: the rotations that a crew would see as one and the same, flown on different dates."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from attrs import frozen

from crewpair.crew import TimedRotation, Totals
from crewpair_plugins.report.clock import DAY, Clock
from crewpair_plugins.report.rotations import ShownRotation

# The flight number that opens a name such as CP310/07JUN, B6 12-0502 or 310/2027-06-07.
FLIGHT_NUMBER = re.compile(
    r"(?>(?:[A-Z]{2,3}|[A-Z]\d|\d[A-Z])[ -]?\d{1,4}[A-Z]?)(?=[\W_])|\d{1,4}[A-Z]?(?=/)"
)


class Occurrence(NamedTuple):
    """One rotation of a trip. `midnight` starts the day of its report, by that airport's clock."""

    number: int
    timed: TimedRotation
    midnight: int


@frozen
class Trip:
    """`flights` has what each leg is called on every date, or None where nothing is common."""

    base: str
    runs: tuple[Occurrence, ...]
    flights: tuple[str | None, ...]
    totals: Totals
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
