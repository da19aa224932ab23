"""The generator `month`: a dated hub-and-spoke schedule under duty rules."""

import math
from datetime import date, timedelta
from random import Random
from typing import ClassVar, Literal, NamedTuple

from attrs import evolve, frozen

from crewpair import InputError
from crewpair.crew import CrewProblem, Flight, Leg, Plan, Rotation, Schedule
from crewpair_plugins.generators.fleet import Outing, assign_aircraft
from crewpair_plugins.generators.month_rules import (
    DAY,
    LONGEST_TRIP_DAYS,
    PLAIN_DAY,
    REGULATED_DAY,
    month_rules,
)
from crewpair_plugins.generators.options import MOST_FLIGHTS, ranged
from crewpair_plugins.generators.route_map import RouteMap
from crewpair_plugins.generators.trips import EXTRA_SECTION_LEAD, Hop, trips

EPOCH = date(1970, 1, 1)
FIRST_MONDAY = (date(2027, 3, 1) - EPOCH).days
FIRST_FLIGHT_NUMBER = 100
# Days of operation, with Monday as 0, and the share of trips that has each.
DAYS_OF_OPERATION = {
    (0, 1, 2, 3, 4, 5, 6): 0.7,
    (0, 1, 2, 3, 4, 6): 0.15,
    (0, 1, 2, 3, 4): 0.1,
    (0, 3, 5): 0.05,
}
WEEKEND_SHIFTS = (0, 0, 0, -15, 15, 30)
EXTRA_SECTION_SHARE = 0.005


class _TripRun(NamedTuple):
    """A trip on one date, with the flight number of its first leg."""

    trip: list[Hop]
    first_number: int
    start: int

    def outing(self) -> Outing:
        first, last = self.trip[0], self.trip[-1]
        return Outing(first.origin, self.start + first.departure, self.start + last.arrival)


@frozen(kw_only=True)
class Month:
    """A dated schedule of hubs and spokes, with several bases, duty rules and deadheads."""

    name: ClassVar[str] = "month"

    flights: int = ranged(1000, 50, MOST_FLIGHTS)
    airports: int | None = ranged(None, 2, 5000)
    bases: int | None = ranged(None, 1, 100)
    days: int | None = ranged(None, LONGEST_TRIP_DAYS, 365)
    regulation: Literal["far117", "easa"] | None = None

    def __attrs_post_init__(self) -> None:
        if self.bases and self.airports and self.bases >= self.airports:
            raise ValueError(
                f"{self.bases} bases leave no other airport among {self.airports}. "
                "Ask for more airports than bases."
            )

    def generate(self, seed: int) -> CrewProblem:
        return self.plant(seed)[0]

    def plant(self, seed: int) -> tuple[CrewProblem, Plan]:
        """The problem, and a legal but costly plan that covers every flight."""
        random = Random(seed)
        days, airports, bases = self._sizes()
        routes = RouteMap(airports, bases, random)
        flown = self._flown_trips(routes, days, random)
        flights = [flight for trip in flown for flight in trip]
        rotations = [Rotation(trip[0].origin, [Leg(each.name) for each in trip]) for trip in flown]
        # One-way flights, which unbalance the airports: their crews must ride home.
        doubled = random.sample(flown, self.flights - len(flights))
        for number, (first, *rest) in enumerate(doubled, 1):
            extra = _extra_section(first, f"CP-X{number:02}")
            flights.append(extra)
            home = [Leg(each.name, deadhead=True) for each in rest]
            rotations.append(Rotation(extra.origin, [Leg(extra.name), *home]))
        flights.sort(key=lambda flight: (flight.departure, flight.name))
        rules = month_rules(routes, self.regulation)
        return CrewProblem(Schedule.from_flights(flights, has_dates=True), rules), Plan(rotations)

    def _sizes(self) -> tuple[int, int, int]:
        """Days, airports and bases. Those left out grow with the flights, as at real airlines."""
        days = self.days or min(30, max(LONGEST_TRIP_DAYS, self.flights // 25))
        daily = self.flights / days
        bases = self.bases or min(100, max(2 if daily < 30 else 3, round(math.sqrt(daily) / 6)))
        airports = self.airports or bases + math.ceil(min(daily / 4, 3.5 * math.sqrt(daily)))
        return days, airports, min(bases, airports - 1)

    def _flown_trips(self, routes: RouteMap, days: int, random: Random) -> list[list[Flight]]:
        """Whole trips only, so that no crew is stranded at either end of the month."""
        wanted = self.flights - int(EXTRA_SECTION_SHARE * self.flights)
        unserved = {*routes.hubs, *routes.spokes}
        firsts: list[_TripRun] = []
        repeats: list[_TripRun] = []
        number, total = FIRST_FLIGHT_NUMBER, 0
        for trip in trips(routes, REGULATED_DAY if self.regulation else PLAIN_DAY, random):
            runs = [_TripRun(trip, number, start) for start in _starts(trip, days, random)]
            # One run of each trip that first reaches an airport is never cancelled.
            kept = int(any(hop.origin in unserved for hop in trip))
            firsts += runs[:kept]
            repeats += runs[kept:]
            unserved -= {hop.origin for hop in trip}
            number += len(trip)
            total += len(trip) * len(runs)
            if total >= wanted and not unserved:
                break
        random.shuffle(repeats)
        while total > wanted and repeats:
            total -= len(repeats.pop().trip)
        if total > self.flights:
            raise InputError(
                f"{self.flights:,} flights are too few to serve {len(routes.places):,} airports. "
                "Ask for fewer airports or bases, or about five flights for each."
            )
        runs = firsts + repeats
        aircraft = assign_aircraft([run.outing() for run in runs])
        return [
            _dated(run, routes, f"CP-{number + 1:03}")
            for run, number in zip(runs, aircraft, strict=True)
        ]


def _starts(trip: list[Hop], days: int, random: Random) -> list[int]:
    """The minute from which each of the trip's runs is timed. The first day has one always."""
    (weekdays,) = random.choices(list(DAYS_OF_OPERATION), list(DAYS_OF_OPERATION.values()))
    weekend_shift = random.choice(WEEKEND_SHIFTS)
    return [
        (FIRST_MONDAY + day) * DAY + (weekend_shift if day % 7 >= 5 else 0)
        for day in range(days - trip[-1].departure // DAY)
        if day % 7 in weekdays
    ]


def _dated(run: _TripRun, routes: RouteMap, tail: str) -> list[Flight]:
    flights = []
    for number, hop in enumerate(run.trip, run.first_number):
        departure, arrival = run.start + hop.departure, run.start + hop.arrival
        name = f"CP{number}/{EPOCH + timedelta(departure // DAY):%d%b}".upper()
        ends = routes.code(hop.origin), routes.code(hop.destination)
        flights.append(Flight(name, *ends, departure, arrival, aircraft=tail))
    return flights


def _extra_section(flight: Flight, tail: str) -> Flight:
    """It never flies back, so its aircraft is hired for the one flight."""
    return evolve(
        flight,
        name=flight.name.replace("/", "X/"),
        departure=flight.departure - EXTRA_SECTION_LEAD,
        arrival=flight.arrival - EXTRA_SECTION_LEAD,
        aircraft=tail,
    )
