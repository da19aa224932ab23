"""Staffing at any price, and plans that a search by windows alone would miss."""

import pytest
from attrs import evolve

import crewpair
from crewpair.crew import Costs, Staffing
from support.airline_problems import random_airline_problem
from support.sketches import sketch

REGISTRY = crewpair.Registry.discover()


def solve(problem, patience=1, **settings):
    options = {"threads": 1, "patience": patience}
    return crewpair.solve(problem, "columns", registry=REGISTRY, options=options, **settings)


def optimum(problem):
    result = crewpair.solve(problem, "exact", registry=REGISTRY)
    assert result.gap == 0
    return pytest.approx(result.evaluation.rank)


def staffed(problem, price, **caps):
    staffing = {base: Staffing(max_credit=most) for base, most in caps.items()}
    cost = evolve(problem.rules.cost, staffing=price)
    return evolve(problem, rules=evolve(problem.rules, staffing=staffing, cost=cost))


def shuttle(credit):
    """Six round trips from H, five hours apart. A crew from A must wait between two of them."""
    times = range(0, 1800, 300)
    flights = (f"o{at} H A {at} {at + 50}, b{at} A H {at + 90} {at + 140}" for at in times)
    rules = {"deadheads": True, "cost": Costs(credit=credit)}
    return sketch(", ".join(flights), "H A", rules=rules, max_legs=4)


@pytest.mark.parametrize("credit", [0, 1])
@pytest.mark.parametrize("price", [1000, 10**6])
def test_a_cap_is_kept_however_far_its_price_is_above_that_of_credit(credit, price):
    problem = staffed(shuttle(credit), price, H=300)

    result = solve(problem)

    assert result.evaluation.rank == optimum(problem)
    assert result.cost < 5 * 1000, "a leg over the cap would cost 50 times the price"
    assert result.gap == 0


@pytest.fixture(scope="module")
def week():
    return solve(crewpair.generate("month", flights=80, bases=2, seed=1))


@pytest.mark.parametrize("price", [1, 25, 1000])
def test_the_bound_counts_the_credit_that_no_base_has_room_for(week, price):
    problem = week.problem
    flying = sum(flight.arrival - flight.departure for flight in problem.schedule)
    caps = dict.fromkeys(problem.rules.bases, flying // 4)

    result = solve(staffed(problem, price, **caps))

    assert result.lower_bound >= week.lower_bound + price * (flying - sum(caps.values()))
    assert result.gap < 1e-6


def test_a_start_that_ignores_a_cap_does_not_hold_the_search_back(week):
    flying = sum(flight.arrival - flight.departure for flight in week.problem.schedule)
    problem = staffed(week.problem, 10, **{week.problem.rules.bases[1]: flying // 4})

    fresh, started = solve(problem), solve(problem, start=week.solution)

    assert crewpair.evaluate(problem, week.solution).cost > 1.1 * fresh.cost
    assert started.cost == pytest.approx(fresh.lower_bound, rel=1e-6)


@pytest.mark.parametrize("seed", [3, 13, 23, 32, 33])
def test_a_small_repeating_schedule_is_covered_as_fully_as_it_can_be(seed):
    problem = random_airline_problem(seed, flights=24)

    assert problem.rules.period
    assert solve(problem).evaluation.rank == optimum(problem)


@pytest.mark.parametrize("solver", ["columns", "auto"])
def test_an_optimal_plan_that_misses_its_cap_comes_with_no_advice_on_time(solver):
    flights = "a H A 0 80, b A B 120 300, c B H 1400 1500"
    problem = staffed(sketch(flights, rules={"cost": Costs(credit=1)}), 10, H=200)

    result = crewpair.solve(problem, solver, registry=REGISTRY)

    assert (result.status, result.cost) == ("optimal", 360 + 1140 + 10 * 160)
    assert not [note for note in result.notes if "time" in note]
