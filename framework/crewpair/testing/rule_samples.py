"""The problems on whose rotations a rule is checked."""

import random
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from functools import cache
from itertools import cycle, pairwise
from types import MappingProxyType

from attrs import evolve

from crewpair.core.durations import DAY
from crewpair.crew import Airport, CrewProblem, DutyRules, Flight, Limits, Rules, Schedule

HOUR = 60
# Each airport's zone and longitude. Phoenix and Keflavík keep their clocks all year.
AIRPORTS = {
    "JFK": ("America/New_York", -73.8),
    "BOS": ("America/New_York", -71.0),
    "ORD": ("America/Chicago", -87.9),
    "PHX": ("America/Phoenix", -112.0),
    "KEF": ("Atlantic/Reykjavik", -22.6),
}
# The days before the clocks of the United States go forward, and back.
SPRING, AUTUMN = (
    int(datetime(2026, month, day, tzinfo=UTC).timestamp()) // 60
    for month, day in ((3, 7), (10, 31))
)
PLAIN = Rules(
    ["JFK", "ORD"],
    deadheads=True,
    limits=Limits(min_connection=20, min_rest=8 * HOUR, max_legs=4),
    zones={code: zone for code, (zone, _) in AIRPORTS.items()},
    airports={code: Airport(longitude=degrees) for code, (_, degrees) in AIRPORTS.items()},
)
BRIEFED = evolve(
    PLAIN,
    duty=DutyRules(briefing=45, debriefing=15, deadhead_briefing=30, day_ends="02:00"),
    airports={**PLAIN.airports, "BOS": evolve(PLAIN.airports["BOS"], briefing=60, debriefing=30)},
)
UNRIDDEN = evolve(BRIEFED, deadheads=False, limits=evolve(PLAIN.limits, max_legs=16))


@cache
def rule_samples() -> Mapping[str, CrewProblem]:
    """The default problems of `RuleChecks`, by name. Their bases are JFK and ORD."""
    short_rests = evolve(PLAIN, limits=evolve(PLAIN.limits, min_rest=2 * HOUR))
    one_duty = evolve(PLAIN, limits=evolve(PLAIN.limits, min_rest=None))
    samples = {
        "no flights": ([], BRIEFED),
        "one flight from base to base": ([Flight("circuit", "JFK", "JFK", 600, 700)], PLAIN),
        "the clocks go forward": (_trips(1, SPRING), BRIEFED),
        "the clocks go back": (_trips(2, AUTUMN), BRIEFED),
        "short rests": (_trips(3, SPRING), short_rests),
        "no rests or briefings": (_trips(4, AUTUMN), one_duty),
        "a daily schedule": (_trips(5, 0), evolve(BRIEFED, period=DAY, deadheads=False)),
        "over the end of a week": (_trips(6, 6 * DAY), evolve(BRIEFED, period=7 * DAY)),
        "a week of nights": (_circuits([1] * 8, 5 * HOUR), UNRIDDEN),
        "many short legs": (_circuits([12, 4], 25), UNRIDDEN),
    }
    problems = {
        name: CrewProblem(Schedule.from_flights(flights), rules)
        for name, (flights, rules) in samples.items()
    }
    return MappingProxyType(problems)


def _trips(seed: int, start: int) -> list[Flight]:
    """Three trips in a row, the second from the other base, with all kinds of gap and cover."""
    rng = random.Random(seed)
    flights: list[Flight] = []
    far, near = rng.sample(["BOS", "PHX", "KEF"], 2)
    stops = ["JFK", near, "JFK", "ORD", far, "ORD", near, "JFK", "ORD", "JFK"]
    clock = start + rng.randrange(0, DAY, 5)
    for number, (origin, destination) in enumerate(pairwise(stops), 1):
        arrival = clock + rng.randrange(50, 240, 5)
        tail = rng.choice(["N1", "N1", "N1", "N2", ""])
        cover = rng.choice(["required", "required", "optional", "ride"])
        flights.append(Flight(f"F{number}", origin, destination, clock, arrival, 1, tail, cover))
        clock = arrival + rng.choice([30, 45, 60, 120, 200, 600, 780])
    return flights


def _circuits(legs_by_night: list[int], minutes: int) -> Iterator[Flight]:
    """One aircraft goes round four airports, from half past one each night in New York."""
    routes = pairwise(cycle(["JFK", "BOS", "ORD", "PHX"]))
    for night, legs in enumerate(legs_by_night):
        for leg in range(legs):
            departure = SPRING + night * DAY + 6 * HOUR + 30 + leg * (minutes + 25)
            name, (origin, destination) = f"F{night + 1}-{leg + 1}", next(routes)
            yield Flight(name, origin, destination, departure, departure + minutes, aircraft="N1")
