"""The evaluator against the tests' own reading of the rules."""

import random
from collections import Counter

import pytest

from crewpair.crew import Leg, Plan, Rotation, evaluate_plan, judge_rotation
from support import plain_rules
from support.airline_problems import random_airline_problem


def round_trips(problem, rng, tries):
    """Random routes that connect and end at their base, legal or not."""
    for _ in range(tries):
        place = base = rng.choice(problem.rules.bases)
        steps, riding = [], rng.choice([0, 0, 0.3])
        while len(steps) < 9:
            onward = [
                plain_rules.next_step(problem.rules, steps, flight, rides)
                for flight in problem.schedule
                if flight.origin == place and all(flight != step.flight for step in steps)
                for rides in [rng.random() < (0.9 if flight.cover == "ride" else riding)]
            ]
            if not (onward := sorted(filter(None, onward), key=lambda step: step.off)):
                break
            steps.append(onward[0] if rng.random() < 0.8 else rng.choice(onward))
            if (place := steps[-1].flight.destination) == base:
                rotation = Rotation(base, [Leg(step.flight.name, step.rides) for step in steps])
                yield rotation, plain_rules.shifts_of(problem.rules, steps)


def test_both_readings_agree_on_random_rotations():
    seen = Counter()
    for seed in range(300):
        problem = random_airline_problem(seed)
        rules = problem.rules
        for rotation, shifts in round_trips(problem, random.Random(seed), 4):
            broken, verdict = (
                set(plain_rules.broken(rules, shifts)),
                judge_rotation(problem, rotation),
            )
            named = {"table" if name == "fdp" else name.split()[0] for name in broken}
            assert {fault.rule for fault in verdict.violations} == named, (seed, str(rotation))
            cost = plain_rules.cost(rules, shifts)
            assert verdict.cost == pytest.approx(cost), (seed, str(rotation))
            earned = {rotation.base: plain_rules.credit(rules, shifts)}
            cost += plain_rules.staffing_cost(rules, earned)
            assert evaluate_plan(problem, Plan([rotation])).cost == pytest.approx(cost)
            seen.update(broken or ["legal"])
    assert len(seen) >= 30, "nearly every clause is broken by some rotation"
