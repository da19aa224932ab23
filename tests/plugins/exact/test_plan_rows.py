"""`exact` under plugins' rows across the plan, against brute force."""

from itertools import filterfalse

import pytest
from attrs import evolve

import crewpair
from crewpair import DeclinedError
from crewpair.crew import Costs, Credit, lock
from support.brute_force import brute_force, idle_crews_may_pay
from support.outsider_rules import EvenLoad
from support.plan_row_rules import KINDS, Credited, Crews, DailyDuties, Seats, with_plan_rows
from support.random_problems import SEEDS
from support.sketches import plan, sketch

REGISTRY = crewpair.Registry.discover()
TWO_TRIPS = "a H A 0 60, b A H 90 150, c H A 200 260, d A H 290 350"


def solve(problem, solver="exact"):
    return crewpair.solve(problem, solver, registry=REGISTRY)


def under(problem, *custom):
    return evolve(problem, rules=evolve(problem.rules, custom=custom))


@pytest.fixture(scope="module")
def problems():
    return [with_plan_rows(seed) for seed in range(2 * SEEDS)]


def test_plan_and_bound_are_the_optimum_under_rows_of_every_kind(problems):
    changed, paid = 0, 0
    for problem in problems:
        result, (uncovered, cost) = solve(problem), brute_force(problem)
        assert result.evaluation.rank == (uncovered, pytest.approx(cost)), problem.rules
        assert result.lower_bound == pytest.approx(cost)
        blind = crewpair.evaluate(problem, solve(under(problem)).solution, registry=REGISTRY)
        changed += blind.cost > cost + 1e-6
        paid += crewpair.evaluate(under(problem), result.solution).cost < cost - 1e-6
    assert min(changed, paid) > len(problems) / 5
    assert {type(rule) for each in problems for rule in each.rules.custom} == set(KINDS)


@pytest.mark.parametrize("rate", [1e7, 1e12])
def test_a_very_high_price_leaves_the_other_costs_their_weight(problems, rate):
    dear = [
        under(problem, *(evolve(rule, rate=rate) for rule in problem.rules.custom))
        for problem in problems[: SEEDS // 2]
    ]
    for asked in filterfalse(idle_crews_may_pay, dear):
        result, (uncovered, cost) = solve(asked), brute_force(asked)
        assert result.evaluation.rank == (uncovered, pytest.approx(cost)), asked.rules
        assert result.lower_bound == pytest.approx(cost)


def test_crews_that_only_ride_fill_a_row_that_pays_more_than_they_cost():
    # Each earns 60 for nothing, until 120 + 3 × 60 reaches the row.
    rules = {"deadheads": True, "cost": Costs(waiting=0, rotation=1)}
    problem = sketch("a H A 0 60, b A H 90 150", rules=rules)
    result = solve(under(problem, Credited(credit=Credit(), least=300)))
    assert (result.status, result.cost) == ("optimal", 4)


def test_a_locked_rotation_counts_in_a_row():
    problem = under(sketch(TWO_TRIPS), Crews(most=1, rate=1000))
    assert solve(problem).cost == 30 + 50 + 30
    result = solve(lock(problem, plan("H: a b")))
    assert (result.cost, result.lower_bound) == (1060, 1060)


def test_an_empty_schedule_pays_for_a_row_that_it_cannot_fill():
    problem = sketch(TWO_TRIPS)
    empty = evolve(problem, schedule=problem.schedule.from_flights([]))
    assert solve(under(empty, Seats(least=2, rate=5))).cost == 10


def test_a_row_for_a_day_after_the_period_is_honoured():
    # Both crews' second duties report on the day after the last of the period.
    flights = "a H A 1300 1360, b A H 600 660, c H B 1310 1370, d B H 610 670"
    problem = sketch(flights, rules={"period": 1440}, min_rest=600, max_legs=2)
    result = solve(under(problem, DailyDuties(most=1, rate=7)))
    assert (result.status, result.cost) == ("optimal", 2 * 680 + 2 * 7)


@pytest.mark.parametrize("solver", ["exact", "auto"])
def test_a_price_on_the_plan_that_no_row_states_is_declined(solver):
    with pytest.raises(DeclinedError, match=r"'even-load' prices the whole plan.*PlanRow"):
        solve(under(sketch(TWO_TRIPS), EvenLoad()), solver)
