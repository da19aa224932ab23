"""The daily timetable of `month`, as trips that one crew could fly."""

from collections.abc import Iterator
from itertools import pairwise
from random import Random
from typing import NamedTuple

from crewpair_plugins.generators.month_rules import DAY, HOUR, LONGEST_TRIP_DAYS, WorkingDay
from crewpair_plugins.generators.route_map import RouteMap

LAST_DEPARTURE = 21 * HOUR + 30
TURN = range(35, 80, 5)
# An extra section leaves this long before a trip's first flight, so duties leave room for it.
EXTRA_SECTION_LEAD = 20


class Hop(NamedTuple):
    """A flight, in minutes from the midnight before its trip starts."""

    origin: int
    destination: int
    departure: int
    arrival: int


def trips(routes: RouteMap, day: WorkingDay, random: Random) -> Iterator[list[Hop]]:
    """Trips without end, the first of which reach every airport.

    An aircraft that comes home flies its base's next trip, so the trips join into lines.
    """
    ready = [random.choice(day.morning) for _ in routes.bases]
    unserved = dict.fromkeys([*routes.hubs, *routes.spokes])
    while True:
        target = next(reversed(unserved)) if unserved else routes.busy_spoke()
        route = routes.route_through(target)
        for airport in route:
            unserved.pop(airport, None)
        home = route[0]
        trip = _timed(route, ready[home], routes, day, random)
        onward = (trip[-1].arrival + random.choice(TURN)) % DAY
        ready[home] = onward if _is_daytime(onward, day) else random.choice(day.morning)
        yield trip


def _is_daytime(minute: int, day: WorkingDay) -> bool:
    return day.morning.start <= minute % DAY <= LAST_DEPARTURE


def _timed(
    route: list[int], departure: int, routes: RouteMap, day: WorkingDay, random: Random
) -> list[Hop]:
    """The aircraft stops for the night where the day, or its crew's duty, runs out."""
    trip: list[Hop] = []
    duty_start, flying, legs = departure - EXTRA_SECTION_LEAD, 0, 0
    for origin, destination in pairwise(route):
        minutes = routes.minutes(origin, destination)
        fits = day.allows(legs + 1, departure + minutes - duty_start, flying + minutes)
        if not fits or not _is_daytime(departure, day):
            date, morning = trip[-1].departure // DAY + 1, random.choice(day.morning)
            if date == LONGEST_TRIP_DAYS - 1:
                morning = max(morning, day.last_morning)
            landed = trip[-1].arrival
            departure = max(date * DAY + morning, landed + day.night_stop(landed - duty_start))
            duty_start, flying, legs = departure, 0, 0
        trip.append(Hop(origin, destination, departure, departure + minutes))
        departure += minutes + random.choice(TURN)
        flying, legs = flying + minutes, legs + 1
    return trip
