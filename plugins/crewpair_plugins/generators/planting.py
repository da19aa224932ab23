"""Legal rotations at the unrestricted bound, drawn as in the paper's Appendix C.

The paper does not publish its distributions. The templates follow its description of the flight
times, and their traffic and waits are tuned so that kernel sizes resemble those in its tables.
"""

import math
from itertools import accumulate, pairwise
from random import Random
from typing import NamedTuple

from attrs import frozen

from crewpair import InputError
from crewpair.crew import Limits

SHORTEST_FLIGHT = 25
SHORTEST_WAIT = 20

WEEK = 7 * 24 * 60
HOME = 0
HOME_PROBABILITY = 0.25
FLIGHT_TIME_DEVIATION = 0.05
MOST_DRAWS = 20_000


@frozen(kw_only=True)
class Hump:
    """A share of the routes, whose flight times are normally distributed."""

    share: float
    mean: float
    spread: float


@frozen(kw_only=True)
class Template:
    """`traffic_ratio` is the busiest outstation's traffic over the quietest's."""

    humps: tuple[Hump, ...]
    mean_wait: float
    traffic_ratio: float

    def traffic(self, outstations: int) -> list[float]:
        """Weights that fall with rank, in the same shape however many airports there are."""
        return [
            1 / (1 + (self.traffic_ratio - 1) * (rank + 0.5) / outstations)
            for rank in range(outstations)
        ]

    def distance(self, random: Random) -> float:
        (hump,) = random.choices(self.humps, [each.share for each in self.humps])
        return max(SHORTEST_FLIGHT, random.gauss(hump.mean, hump.spread))

    def wait(self, random: Random) -> int:
        return SHORTEST_WAIT + int(random.expovariate(1 / (self.mean_wait - SHORTEST_WAIT)))


LONG_DISTANCE = Template(
    humps=(Hump(share=0.8, mean=540, spread=110), Hump(share=0.2, mean=100, spread=35)),
    mean_wait=140,
    traffic_ratio=15,
)
SHORT_MEDIUM_DISTANCE = Template(
    humps=(Hump(share=0.8, mean=80, spread=25), Hump(share=0.2, mean=160, spread=35)),
    mean_wait=150,
    traffic_ratio=60,
)


class PlantedLeg(NamedTuple):
    """Airports are numbers. Times run on past the end of the week."""

    origin: int
    destination: int
    departure: int
    arrival: int


class Planter:
    """Draws rotations until they hold exactly `flights` legs and visit every airport.

    The paper draws the whole problem again if it misses the bound, which large ones nearly always
    do. Here each airport has one moment of the week at which no crew waits. That is enough for its
    waiting to be minimal, and only a rotation that breaks it is drawn again.
    """

    def __init__(
        self, template: Template, flights: int, airports: int, limits: Limits, random: Random
    ) -> None:
        self.template, self.flights, self.limits, self.random = template, flights, limits, random
        self.outstations = range(1, airports)
        self.traffic = list(accumulate(template.traffic(airports - 1)))
        self.quiet_moment = [random.randrange(WEEK) for _ in range(airports)]
        self.distances: dict[tuple[int, int], float] = {}
        self.unvisited = dict.fromkeys(self.outstations)
        self.flights_left = flights
        # With one outstation, a crew has nowhere to go on to.
        self.most_legs = (limits.max_legs or flights) if airports > 2 else 2

    def rotations(self) -> list[list[PlantedLeg]]:
        if self.most_legs == 2 and self.flights % 2:
            raise InputError(
                f"With two airports or max_legs=2 every rotation has two legs, so {self.flights:,} "
                "flights are impossible. Ask for an even number."
            )
        rotations = []
        while self.flights_left:
            rotation = self._legal_rotation()
            rotations.append(rotation)
            self.flights_left -= len(rotation)
            for leg in rotation:
                self.unvisited.pop(leg.destination, None)
        return rotations

    def _legal_rotation(self) -> list[PlantedLeg]:
        longest = self.limits.max_time_away or math.inf
        for _ in range(MOST_DRAWS):
            legs = self._timed(self._route(self._leg_count()))
            if legs[-1].arrival - legs[0].departure <= longest and self._waits_least(legs):
                return legs
        raise InputError(
            f"No rotation fitted within max_time_away={longest} in {MOST_DRAWS:,} draws. "
            "Raise it, or lower min_connection."
        )

    def _leg_count(self) -> int:
        """Never one that leaves a single flight over, which no rotation could hold."""
        most = min(self.most_legs, self.flights_left)
        legs = 2
        while legs < most and self.random.random() >= HOME_PROBABILITY:
            legs += 1
        if self.flights_left - legs == 1:
            return legs + 1 if legs < most else legs - 1
        return legs

    def _route(self, legs: int) -> list[int]:
        stops = self._overdue_airports(legs)
        while len(stops) < legs - 1:
            (stop,) = self.random.choices(self.outstations, cum_weights=self.traffic)
            place = self.random.randint(0, len(stops))
            if stop not in stops[max(0, place - 1) : place + 1]:
                stops.insert(place, stop)
        return [HOME, *stops, HOME]

    def _overdue_airports(self, legs: int) -> list[int]:
        """One unvisited airport once half the flights exist, or more if time is running out."""
        wanted = int(2 * self.flights_left < self.flights)
        # Each later airport needs at most two flights.
        wanted = max(wanted, len(self.unvisited) - (self.flights_left - legs) // 2)
        return [
            airport for airport, _ in zip(reversed(self.unvisited), range(wanted), strict=False)
        ]

    def _timed(self, route: list[int]) -> list[PlantedLeg]:
        legs = []
        departure = self.random.randrange(WEEK)
        for origin, destination in pairwise(route):
            deviation = self.random.uniform(-FLIGHT_TIME_DEVIATION, FLIGHT_TIME_DEVIATION)
            arrival = departure + round(self._distance(origin, destination) * (1 + deviation))
            legs.append(PlantedLeg(origin, destination, departure, arrival))
            departure = arrival + max(self.template.wait(self.random), self.limits.min_connection)
        return legs

    def _distance(self, one: int, other: int) -> float:
        """Drawn on first use: a whole table for 5,000 airports would be mostly waste."""
        pair = min(one, other), max(one, other)
        if pair not in self.distances:
            self.distances[pair] = self.template.distance(self.random)
        return self.distances[pair]

    def _waits_least(self, legs: list[PlantedLeg]) -> bool:
        for landed, onward in pairwise(legs):
            ready = landed.arrival + self.limits.min_connection
            if (self.quiet_moment[onward.origin] - ready) % WEEK < onward.departure - ready:
                return False
        return True
