from itertools import permutations

import pytest

import crewpair
from crewpair.crew import Costs, evaluate_plan, unrestricted_waiting
from crewpair.crew.rules.bounds import cost_floor
from support.brute_force import brute_force
from support.random_problems import random_paper_problem, random_problem
from support.sketches import plan, sketch
from support.toy import toy_problem

OUT_AND_BACK = "out H A 0 60, back A H 100 160"


def test_the_papers_toy_waits_5280_minutes():
    assert unrestricted_waiting(toy_problem()) == 5280


def best_matchings(problem):
    period, least, total = problem.rules.period, problem.rules.limits.min_connection, 0
    for airport in set(problem.schedule.airports) - set(problem.rules.bases):
        landings = [f.arrival for f in problem.schedule if f.destination == airport]
        departures = [f.departure for f in problem.schedule if f.origin == airport]
        total += min(
            sum((d - a - least) % period + least for a, d in zip(landings, order, strict=True))
            for order in permutations(departures)
        )
    return total


def test_the_unrestricted_bound_is_the_best_matching_at_each_airport():
    problems = [random_paper_problem(seed, 10) for seed in range(60)]
    balanced = [each for each in problems if not each.schedule.unbalanced_airports()]
    assert len(balanced) > 40
    assert list(map(unrestricted_waiting, balanced)) == list(map(best_matchings, balanced))


def test_there_is_no_unrestricted_bound_with_deadheads_or_an_unbalanced_airport():
    assert unrestricted_waiting(sketch(OUT_AND_BACK)) == 40
    assert unrestricted_waiting(sketch(OUT_AND_BACK, rules={"deadheads": True})) is None
    assert unrestricted_waiting(sketch(f"{OUT_AND_BACK}, late A H 200 260")) is None


def test_the_floor_pays_for_flying_and_for_waiting():
    problem = sketch(OUT_AND_BACK, rules={"cost": Costs(waiting=0.5, credit=2, rotation=9)})
    verdict = evaluate_plan(problem, plan("H: out back"))
    assert (verdict.lower_bound, verdict.cost) == (260, 269)


def test_the_floor_says_nothing_of_a_partial_plan():
    assert crewpair.evaluate(toy_problem(), plan("HB: 6 7 8")).lower_bound is None


def test_the_floor_never_exceeds_the_optimum():
    reached = 0
    for seed in range(150):
        problem = random_problem(seed, 6)
        uncovered, optimum = brute_force(problem)
        floor = cost_floor(problem, unrestricted_waiting(problem))
        if not uncovered and floor is not None:
            assert floor <= optimum + 1e-6, seed
            reached += floor == pytest.approx(optimum)
    assert reached
