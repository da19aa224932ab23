"""The reductions of the paper's toy problem."""

import math
from collections import defaultdict

import pytest

import crewpair
from crewpair.crew import Leg, Plan, Rotation, evaluate_plan, unrestricted_waiting
from crewpair_plugins.paper.reduction import Cluster, Fragment, Kernel, Split
from support.toy import routes, toy_problem

OPTIMA = [{"1-2-3-4-5", "6-7-8", "9-10-11"}, {"1-2-3-8", "6-7-4-5", "9-10-11"}]


def composite_problem():
    (fragmented,) = Fragment().reduce(toy_problem()).parts
    return Cluster().reduce(fragmented).parts[0]


def test_b_falls_into_three_fragments_and_d_into_two():
    (fragmented,) = Fragment().reduce(toy_problem()).parts
    landing, leaving = defaultdict(list), defaultdict(list)
    for flight in fragmented.schedule:
        landing[flight.destination].append(flight.name)
        leaving[flight.origin].append(flight.name)
    found = [(code.partition("#")[0], landing[code], leaving[code]) for code in landing]
    assert sorted(found) == [
        ("B", ["1"], ["2"]),
        ("B", ["6"], ["7"]),
        ("B", ["9"], ["10"]),
        ("C", ["2"], ["3"]),
        ("D", ["10"], ["11"]),
        ("D", ["3", "7"], ["4", "8"]),
        ("E", ["4"], ["5"]),
        ("HB", ["5", "8", "11"], ["1", "6", "9"]),
    ]


def test_composite_flights_are_those_of_table_a2():
    found = {
        (f.name, f.legs, f.origin[0], f.destination[0], f.departure, f.arrival)
        for f in composite_problem().schedule
    }
    assert found == {
        ("1", 3, "H", "D", 0, 1850),
        ("4", 2, "D", "H", 4300, 5500),
        ("6", 2, "H", "D", 1500, 2800),
        ("8", 1, "D", "H", 3500, 4100),
        ("9", 3, "H", "H", 6000, 8250),
    }


def test_the_forced_rotation_is_a_subproblem_of_its_own():
    split = Split().reduce(composite_problem())
    assert sorted(part.schedule.names for part in split.parts) == [("1", "4", "6", "8"), ("9",)]
    assert split.stats == {"subproblems": 2, "kernel_flights": 4, "kernel_airports": 2}


def test_kernel_and_its_figures():
    reduction = Kernel().reduce(toy_problem())
    assert [part.schedule.names for part in reduction.parts] == [("1", "4", "6", "8")]
    assert reduction.stats == {
        "flights": 11,
        "airports": 5,
        "effective_airports": 8,
        "composite_flights": 5,
        "subproblems": 2,
        "kernel_flights": 4,
        "kernel_airports": 2,
        # 3! matchings at each of B and D, of which two are left.
        "information_gain": pytest.approx(math.log(36 / 2)),
    }


@pytest.mark.parametrize(
    ("pairs", "expected"), [(("14", "68"), OPTIMA[0]), (("18", "64"), OPTIMA[1])]
)
def test_both_plans_of_the_kernel_lift_to_the_optimum(pairs, expected):
    problem = toy_problem()
    plan = Kernel().reduce(problem).lift([Plan(Rotation("HB", map(Leg, pair)) for pair in pairs)])
    verdict = evaluate_plan(problem, plan)
    assert routes(plan) == expected
    assert (verdict.legal, verdict.shortfall, verdict.cost) == (True, 0, 5280)
    assert unrestricted_waiting(problem) == 5280


def test_potts_finds_both_optimal_plans_over_seeds():
    results = [crewpair.solve(toy_problem(), "potts", seed=seed) for seed in range(12)]
    assert {result.cost for result in results} == {5280}
    assert {frozenset(routes(each.solution)) for each in results} == set(map(frozenset, OPTIMA))
