"""Small seeded problems with random rules, for checking solvers against each other."""

import os
import random

from attrs import evolve

from crewpair.crew import (
    Costs,
    Credit,
    CrewProblem,
    Flight,
    Leg,
    Limits,
    Rotation,
    Rules,
    Schedule,
    lay_out,
)

DAY, WEEK = 1440, 10080
# The slowest tests try a multiple of this many problems. CI sets it higher than `make test` does.
SEEDS = int(os.environ.get("CREWPAIR_SEEDS", 30))
# Times lie on a grid, so that gaps and limits often tie.
STEP = 30


def random_problem(seed, flights=8):
    """Dated or repeating, with any mix of rules and costs. Most can be covered, but not all."""
    rng = random.Random(seed)
    limits = Limits(
        min_connection=rng.choice([0, 30, 45]), min_rest=rng.choice([None, 300, 480, 600])
    )
    rules = Rules(
        ["B1", "B2", "B3"][: rng.choice([1, 1, 2, 2, 3])],
        period=rng.choice([None, None, DAY, WEEK]),
        deadheads=rng.random() < 0.5,
        limits=limits,
        credit=Credit(
            duty_guarantee=rng.choice([0, 120, 270]), deadhead_share=rng.choice([0, 0.3, 0.5, 1])
        ),
        cost=Costs(
            waiting=rng.choice([1, 1, 0.25, 0.07, 0]),
            credit=rng.choice([0, 1, 1, 1.35]),
            layover=rng.choice([0, 40, 99.9]),
            deadhead=rng.choice([0, 25, 200]),
            rotation=rng.choice([0, 0, 60, 750]),
        ),
    )
    return _planted(rng, rules, flights, limit_names=None)


def random_paper_problem(seed, flights=8):
    """Repeating, with one base, limits on legs and time away, and waiting as the only cost."""
    rng = random.Random(seed)
    rules = Rules(
        ["B1"],
        period=rng.choice([DAY, WEEK]),
        limits=Limits(min_connection=rng.choice([0, 30, 45])),
        cost=Costs(waiting=rng.choice([1, 1, 0.3])),
    )
    return _planted(rng, rules, flights, limit_names=("max_legs", "max_time_away"))


def _planted(rng, rules, size, limit_names):
    """Fly random rotations, set limits near what they use, and sometimes spoil a flight."""
    airports = [*rules.bases, *(f"A{number}" for number in range(1, 2 + max(1, size // 5)))]
    flights, rotations = [], []
    while len(flights) < size:
        base = rules.bases[len(rotations) % len(rules.bases)]
        left = size - len(flights)
        length = left if left < 4 else rng.randint(2, min(5, left - 2))
        flown = _fly(rng, rules, base, airports, length, len(flights))
        flights += flown
        rotations.append(Rotation(base, [Leg(flight.name) for flight in flown]))
    planted = CrewProblem(Schedule.from_flights(flights), rules)
    limits = {
        name: max(step, used + step * rng.choice([-1, 0, 0, 0, 0, 0, 0, 1, 1, 2]))
        for name, (used, step) in _most_used(planted, rotations).items()
        if (limit_names is None or name in limit_names) and rng.random() < 0.6
    }
    if rules.period and rules.deadheads:
        # Riding round and round must end, and soon, for `brute_force` to try it all.
        limits.setdefault("max_legs", 5)
    if flights and rng.random() < (0.5 if rules.deadheads else 0.12):
        spoilt = rng.randrange(size)
        elsewhere = [code for code in airports if code != flights[spoilt].origin]
        flights[spoilt] = evolve(flights[spoilt], destination=rng.choice(elsewhere))
    rng.shuffle(flights)
    schedule = Schedule.from_flights(flights)
    # Schedule files may only name bases that a flight uses.
    bases = [code for code in rules.bases if code in schedule.airports] or rules.bases
    return CrewProblem(schedule, evolve(rules, bases=bases, limits=evolve(rules.limits, **limits)))


def _fly(rng, rules, base, airports, length, numbered):
    flights, place = [], base
    clock = STEP * rng.randrange((rules.period or DAY) // STEP)
    for leg in range(1, length + 1):
        barred = {place, base} if leg == length - 1 else {place}
        to = rng.choice([code for code in airports if code not in barred])
        to = base if leg == length > 1 else to
        arrival = clock + STEP * rng.randint(2, 7)
        flights.append(Flight(f"F{numbered + leg}", place, to, clock, arrival))
        ground = rng.choice([0, 30, 60, 60, 120, 300, 480, 600, 900])
        place, clock = to, arrival + max(ground, rules.limits.min_connection)
    return flights


def _most_used(problem, rotations):
    """For each limit, the most that any of the rotations uses, and a step to vary it by."""
    timed = [lay_out(problem, rotation) for rotation in rotations]
    duties = [duty for rotation in timed for duty in rotation.duties]
    used = {
        "max_legs": ([len(each.legs) for each in timed], 1),
        "max_time_away": ([each.end - each.start for each in timed], 4 * STEP),
        "max_duties": ([len(each.duties) for each in timed], 1),
        "max_duty_time": ([duty.end - duty.start for duty in duties], 2 * STEP),
        "max_duty_flying": ([duty.flying for duty in duties], STEP),
        "max_duty_legs": ([len(duty.legs) for duty in duties], 1),
    }
    return {name: (max(values, default=0), step) for name, (values, step) in used.items()}
