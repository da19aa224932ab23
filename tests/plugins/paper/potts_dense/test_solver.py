"""The solver `potts-dense`, from problem to plan."""

import json
import threading

import numpy as np
import pytest
from attrs import evolve

from crewpair import DeclinedError, generate, solve
from crewpair.crew import Costs, CrewProblem, Flight, Limits, Schedule
from support.brute_force import brute_force
from support.random_problems import random_paper_problem
from support.toy import FLIGHTS, routes, toy_problem

LONG_AND_SHORT = {"1-2-3-4-5", "6-7-8", "9-10-11"}
EVEN = {"1-2-3-8", "6-7-4-5", "9-10-11"}


def toy_with(flights):
    return CrewProblem(Schedule.from_flights(flights), toy_problem().rules)


@pytest.mark.parametrize("reducers", ["kernel", ""])
def test_annealing_alone_solves_the_toy(reducers):
    result = solve(toy_problem(), "potts-dense", options={"reducers": reducers, "repair": False})
    assert (result.cost, result.status) == (5280, "optimal")
    assert routes(result.solution) in (LONG_AND_SHORT, EVEN)


def test_seeds_find_both_optimal_plans_of_the_toy():
    plans = [routes(solve(toy_problem(), "potts-dense", seed=seed).solution) for seed in range(10)]
    assert LONG_AND_SHORT in plans
    assert EVEN in plans


@pytest.mark.parametrize("limits", [{"max_legs": 4}, {"max_time_away": 4100}])
@pytest.mark.parametrize("seed", range(3))
def test_limits_steer_the_annealing(limits, seed):
    result = solve(toy_problem(**limits), "potts-dense", options={"repair": False}, seed=seed)
    assert routes(result.solution) == EVEN
    assert "solved_unreduced" not in result.stats


@pytest.mark.parametrize(("name", "flights", "airports"), [("ld", 150, 10), ("smd", 200, 10)])
def test_generated_problems_reach_the_bound(name, flights, airports):
    for seed in range(3):
        result = solve(generate(name, flights=flights, airports=airports, seed=seed), "potts-dense")
        assert result.evaluation.measures["R"] == 0


def test_repair_mends_what_annealing_leaves_illegal():
    problem = generate("ld", flights=75, airports=5, max_legs=5, max_time_away=2500, seed=4)
    alone, mended = (
        solve(problem, "potts-dense", options={"reducers": "", "repair": repair})
        for repair in (False, True)
    )
    assert alone.stats["illegal_before_repair"] == mended.stats["illegal_before_repair"] > 0
    assert (alone.status, mended.status) == ("partial", "optimal")


def test_small_problems_with_a_full_cover_reach_the_brute_force_optimum():
    compared = 0
    for seed in range(40):
        problem = random_paper_problem(seed, flights=7)
        uncovered, cost = brute_force(problem)
        if not uncovered:
            assert solve(problem, "potts-dense").evaluation.rank == (0, pytest.approx(cost))
            compared += 1
    assert compared > 10


def test_a_loop_that_no_crew_can_reach_spoils_nothing_else():
    loop = [Flight("there", "X", "Y", 0, 100), Flight("back", "Y", "X", 200, 300)]
    result = solve(toy_with(FLIGHTS + loop), "potts-dense", options={"reducers": ""})
    assert result.solution.uncovered(result.problem.schedule) == ["there", "back"]
    assert result.cost == 5280


def test_the_seed_decides_the_plan():
    problem = generate("ld", flights=100, airports=5)
    first, again, other = (solve(problem, "potts-dense", seed=seed).solution for seed in (1, 1, 2))
    assert first == again != other


def test_a_stop_request_ends_the_annealing_with_a_legal_plan():
    stop = threading.Event()
    problem = generate("smd", flights=200, airports=10)
    result = solve(
        problem,
        "potts-dense",
        options={"reducers": ""},
        stop=stop,
        on_progress=lambda _: stop.set(),
    )
    assert (result.interrupted, result.stats["sweeps"]) == (True, 1)
    assert result.evaluation.shortfall < problem.size


def test_the_trace_follows_the_neurons_from_fuzzy_to_decided():
    problem = toy_problem(max_legs=4)
    result = solve(problem, "potts-dense", trace=True)
    trace = json.loads(json.dumps(result.trace))
    neurons, legs = np.array(trace["neurons"]), np.array(trace["legs"])
    sweeps = result.stats["sweeps"]
    assert len(trace["temperature"]) == len(trace["saturation"]) == sweeps
    assert (neurons.shape, legs.shape, trace["max_legs"]) == ((4, sweeps), (2, sweeps), 4)
    assert trace["saturation"][0] < 0.8 < trace["saturation"][-1]
    assert neurons[:, -1] == pytest.approx([0, 1, 1, 0], abs=0.01)
    assert legs[:, -1] == pytest.approx([4, 4], abs=0.01)
    assert solve(problem, "potts-dense").trace == {}


class NoRule:
    name = "anything"

    def judge(self, rotation):
        return None


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"period": None}, "a dated schedule"),
        ({"bases": ["HB", "B"]}, "several bases"),
        ({"deadheads": True}, "deadheads"),
        ({"limits": Limits(max_duty_time=600)}, "limits.max_duty_time"),
        ({"cost": Costs(rotation=5)}, "cost.rotation"),
        ({"custom": [NoRule()]}, "rules.anything"),
    ],
)
def test_rules_beyond_the_paper_are_declined(change, named):
    toy = toy_problem()
    with pytest.raises(DeclinedError, match=f"cannot honour {named}"):
        solve(evolve(toy, rules=evolve(toy.rules, **change)), "potts-dense")


def test_unbalanced_airports_are_named_with_their_counts():
    with pytest.raises(DeclinedError, match="D has 3 arrivals and 2 departures; HB has 2 arrivals"):
        solve(toy_with(FLIGHTS[:-1]), "potts-dense")


def test_a_problem_too_large_for_dense_matrices_is_declined():
    with pytest.raises(DeclinedError, match=r"5,000 flights .* 600 MB"):
        solve(generate("smd", flights=5000), "potts-dense")
