"""The generators `ld` and `smd`: weeks after the paper's Appendix C."""

from random import Random
from typing import ClassVar

from attrs import frozen

from crewpair.crew import CrewProblem, Flight, Leg, Limits, Minutes, Plan, Rotation, Rules, Schedule
from crewpair_plugins.generators.options import MOST_FLIGHTS, ranged
from crewpair_plugins.generators.planting import (
    LONG_DISTANCE,
    SHORT_MEDIUM_DISTANCE,
    WEEK,
    Planter,
    Template,
)

BASE = "HB"
FLIGHTS_PER_AIRPORT = 20


@frozen(kw_only=True)
class _PlantedWeek:
    template: ClassVar[Template]

    flights: int
    airports: int | None = ranged(None, 2, MOST_FLIGHTS)
    max_legs: int | None
    max_time_away: Minutes | None
    min_connection: Minutes = ranged(0, 0, 24 * 60)

    def __attrs_post_init__(self) -> None:
        most = self.flights // 2 + 1
        if self.airports is not None and self.airports > most:
            raise ValueError(
                f"{self.airports:,} airports are too many for {self.flights:,} flights. Allow two "
                f"flights for each airport but the base: ask for at most {most:,}."
            )

    def generate(self, seed: int) -> CrewProblem:
        return self.plant(seed)[0]

    def plant(self, seed: int) -> tuple[CrewProblem, Plan]:
        """The problem, and the optimal plan that it was made from."""
        random = Random(seed)
        airports = self.airports or min(self.flights, max(3, self.flights // FLIGHTS_PER_AIRPORT))
        limits = Limits(
            max_legs=self.max_legs,
            max_time_away=self.max_time_away,
            min_connection=self.min_connection,
        )
        rotations = Planter(self.template, self.flights, airports, limits, random).rotations()
        legs = [leg for rotation in rotations for leg in rotation]
        codes = [BASE, *_numbered("A", airports - 1)]

        # Names and order follow the timetable alone, and so say nothing of the rotations.
        order = sorted(range(len(legs)), key=lambda i: (legs[i].departure % WEEK, random.random()))
        names = dict(zip(order, _numbered("F", len(legs)), strict=True))
        flights = []
        for index, name in names.items():
            origin, destination, departure, arrival = legs[index]
            start = departure % WEEK
            end = start + arrival - departure
            flights.append(Flight(name, codes[origin], codes[destination], start, end))
        as_flown = (Leg(names[index]) for index in range(len(legs)))
        plan = Plan(Rotation(BASE, [next(as_flown) for _ in rotation]) for rotation in rotations)
        return CrewProblem(Schedule.from_flights(flights), Rules([BASE], WEEK, limits=limits)), plan


def _numbered(prefix: str, count: int) -> list[str]:
    width = len(str(count))
    return [f"{prefix}{number:0{width}}" for number in range(1, count + 1)]


@frozen(kw_only=True)
class LongDistance(_PlantedWeek):
    """A long-distance week as in the paper, with an optimum planted at the unrestricted bound."""

    name: ClassVar[str] = "ld"
    template: ClassVar[Template] = LONG_DISTANCE

    flights: int = ranged(200, 2, MOST_FLIGHTS)
    max_legs: int | None = ranged(15, 2, MOST_FLIGHTS)
    max_time_away: Minutes | None = ranged(10_000, 1, 52 * WEEK)


@frozen(kw_only=True)
class ShortMediumDistance(_PlantedWeek):
    """A short- and medium-distance week as in the paper, planted at the unrestricted bound."""

    name: ClassVar[str] = "smd"
    template: ClassVar[Template] = SHORT_MEDIUM_DISTANCE

    flights: int = ranged(1000, 2, MOST_FLIGHTS)
    max_legs: int | None = ranged(25, 2, MOST_FLIGHTS)
    max_time_away: Minutes | None = ranged(6000, 1, 52 * WEEK)
