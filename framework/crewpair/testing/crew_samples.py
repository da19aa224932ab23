"""Crew problems that between them use every basic rule and cost."""

import random
from collections.abc import Iterator
from functools import cache
from typing import ClassVar

from attrs import evolve, frozen

from crewpair import crew
from crewpair.core.durations import DAY, WEEK
from crewpair.testing.airline_samples import airline_samples
from crewpair.testing.crew_brute_force import best_plans
from crewpair.testing.samples import Samples


@frozen
class NoLongSit:
    """Stands for any plugin's rule, which a solver must honour or decline."""

    name: ClassVar[str] = "no-long-sit"

    def judge(self, rotation: crew.TimedRotation) -> crew.Breach | None:
        for duty in rotation.duties:
            if duty.end - duty.start - duty.flying - duty.riding > 240:
                return crew.Breach("it sits for more than 240 minutes in a duty")
        return None


WEEKLY = crew.Rules(
    ["HB"], period=WEEK, limits=crew.Limits(min_connection=30, max_legs=4, max_time_away=2 * DAY)
)
DAILY = crew.Rules(
    ["HB"], period=DAY, limits=crew.Limits(min_connection=30, max_legs=4, max_time_away=1500)
)
DUTIES = crew.Rules(
    ["HB"],
    limits=crew.Limits(
        min_connection=30,
        max_legs=6,
        max_time_away=3 * DAY,
        min_rest=540,
        max_duties=3,
        max_duty_time=660,
        max_duty_flying=420,
        max_duty_legs=3,
    ),
    credit=crew.Credit(duty_guarantee=240),
    cost=crew.Costs(waiting=0.25, credit=1, layover=60, deadhead=40, rotation=30),
)
DAILY_DUTIES = evolve(DUTIES.limits, max_legs=4)
TWO_BASES = evolve(DUTIES, bases=["HB", "A1"], deadheads=True)


@cache
def crew_samples() -> Samples:
    """The default samples: the paper's repeating problems, duty rules, and airlines' rules."""
    large = {
        "160 weekly flights": _random(0, WEEKLY, 160, airports=5, span=WEEK),
        "2,000 weekly flights": _random(0, WEEKLY, 2000, airports=12, span=WEEK),
        "800 dated flights": _random(0, TWO_BASES, 800, airports=12, span=2 * WEEK),
    }
    return Samples(
        tiny=dict(_tiny()),
        small=dict(_small()),
        large=large,
        extended=airline_samples(),
        brute_force=best_plans,
        locked=locked_problems,
        starts=earlier_plans,
    )


def _tiny() -> Iterator[tuple[str, crew.CrewProblem]]:
    out, back = crew.Flight("out", "HB", "A", 600, 700), crew.Flight("back", "A", "HB", 760, 860)
    schedules = {
        "no flights": [],
        "one flight, with no way home": [out],
        "one flight from base to base": [crew.Flight("circuit", "HB", "HB", 600, 700)],
        "out and back": [out, back],
        "a connection that is too short": [out, evolve(back, departure=729)],
        "a flight that is too long": [evolve(out, arrival=4 * DAY)],
        "a loop that misses the base": [
            *(out, back),
            *(crew.Flight("there", "B", "C", 100, 200), crew.Flight("again", "C", "B", 300, 400)),
        ],
    }
    for name, flights in schedules.items():
        for when, rules in (("weekly", WEEKLY), ("dated", DUTIES)):
            yield f"{name} ({when})", crew.CrewProblem(crew.Schedule.from_flights(flights), rules)


def _small() -> Iterator[tuple[str, crew.CrewProblem]]:
    rests = evolve(WEEKLY.limits, min_rest=540)
    # The seeds are picked so that the rules bite, and some flights but not all go uncovered.
    for name, rules, seeds in (
        ("weekly", WEEKLY, (0, 1, 2)),
        ("daily", DAILY, (3, 4)),
        ("daily with duties", evolve(DUTIES, period=DAY, limits=DAILY_DUTIES), (1, 2)),
        ("dated with duties", DUTIES, (0, 1, 4)),
        ("two bases and deadheads", TWO_BASES, (1, 3, 4)),
        ("weekly with a custom rule", evolve(WEEKLY, limits=rests, custom=[NoLongSit()]), (3,)),
        ("dated with a custom rule", evolve(DUTIES, custom=[NoLongSit()]), (14, 15)),
    ):
        for seed in seeds:
            yield f"{name} #{seed}", _random(seed, rules, 8 if rules.deadheads else 10, airports=3)
    yield "first in, first out breaks a limit", _crossing(second_arrival=420)
    yield "the optimum is above the unrestricted bound", _crossing(second_arrival=600)


def _crossing(second_arrival: int) -> crew.CrewProblem:
    """The first crew to reach X has flown too many legs to take the first flight out."""
    flights = [
        crew.Flight("1", "HB", "A", 100, 160),
        crew.Flight("2", "A", "B", 220, 280),
        crew.Flight("3", "B", "X", 340, 400),
        crew.Flight("4", "X", "C", 460, 520),
        crew.Flight("5", "C", "D", 580, 640),
        crew.Flight("6", "D", "HB", 700, 760),
        crew.Flight("7", "HB", "X", second_arrival - 60, second_arrival),
        crew.Flight("8", "X", "HB", 700, 760),
    ]
    rules = crew.Rules(["HB"], period=DAY, limits=crew.Limits(min_connection=30, max_legs=4))
    return crew.CrewProblem(crew.Schedule.from_flights(flights), rules)


def _random(
    seed: int, rules: crew.Rules, size: int, airports: int, span: int = DAY
) -> crew.CrewProblem:
    """Trips from a base and back. Most keep the limits, and where crews may ride, a leg is lost."""
    rng = random.Random(seed)
    outstations = [f"A{number}" for number in range(1, airports + 1)]
    flights: list[crew.Flight] = []
    while (left := size + rules.deadheads - len(flights)) > 0:
        base = rng.choice(rules.bases)
        legs = left if left < 4 else rng.randint(2, min(4, left - 2))
        stops = [base]
        while len(stops) < legs:
            stops.append(
                rng.choice([code for code in outstations if code not in (base, stops[-1])])
            )
        clock = 5 * rng.randrange(span // 5)
        for origin, destination in zip(stops, [*stops[1:], base], strict=True):
            arrival = clock + rng.randrange(50, 140, 5)
            flights.append(crew.Flight(f"F{len(flights) + 1}", origin, destination, clock, arrival))
            clock = arrival + rng.choice([30, 45, 60, 90, 180, 600])
    rng.shuffle(flights)
    return crew.CrewProblem(crew.Schedule.from_flights(flights[:size]), rules)


def earlier_plans(problem: crew.CrewProblem) -> list[crew.Plan]:
    """A plan that covers the most but was made for other prices, and then a part of it."""
    plan = _made_for_other_prices(problem)
    return [plan, crew.Plan(plan.rotations[1:])]


def locked_problems(problem: crew.CrewProblem) -> Iterator[crew.CrewProblem]:
    """The problem with one rotation locked, a deadheading one if it can be, and with all."""
    rotations = _made_for_other_prices(problem).rotations
    if rotations:
        rider = max(rotations, key=lambda each: len(each.legs) - len(each.operated))
        yield evolve(problem, locked=[rider])
        yield evolve(problem, locked=rotations)


def _made_for_other_prices(problem: crew.CrewProblem) -> crew.Plan:
    prices = evolve(problem.rules.cost, waiting=0, layover=0, deadhead=0, rotation=0)
    other = evolve(problem, rules=evolve(problem.rules, cost=prices))
    return min(best_plans(other), key=lambda plan: crew.evaluate_plan(other, plan).rank)
