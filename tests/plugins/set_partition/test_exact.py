import threading

import pytest

import crewpair
from crewpair_plugins.set_partition import SetProblem
from support.set_problems import KINDS, cheapest_by_shortfall, hard_problem, random_problem

REGISTRY = crewpair.Registry.discover()
each_backend = pytest.mark.parametrize("backend", ["cp-sat", "highs", "scip"])
each_kind = pytest.mark.parametrize("kind", KINDS)


def solve(problem, backend, **settings):
    options = {"backend": backend}
    return crewpair.solve(problem, "exact", options=options, registry=REGISTRY, **settings)


@each_backend
@each_kind
def test_it_agrees_with_brute_force(kind, backend):
    shortfalls = set()
    for seed in range(24):
        problem = random_problem(kind, seed, columns=8, unit=(1, 0.37, 1e9)[seed % 3])
        shortfall, (cost, _) = min(cheapest_by_shortfall(problem).items())
        result = solve(problem, backend)
        assert result.evaluation.shortfall == shortfall
        assert result.status == ("partial" if shortfall else "optimal")
        is_noted = any("Proved infeasible" in note for note in result.notes)
        assert result.stats["infeasible"] == is_noted == bool(shortfall)
        if result.lower_bound is not None:
            assert (result.cost, result.lower_bound) == pytest.approx((cost, cost))
        shortfalls.add(bool(shortfall))
    assert shortfalls == {False, True}


@each_backend
def test_an_odd_cycle_has_no_partition_though_its_relaxation_has(backend):
    problem = SetProblem.from_columns("set-partition", 3, [1, 1, 1], [[0, 1], [1, 2], [0, 2]])
    result = solve(problem, backend)
    assert (result.status, result.evaluation.rank, result.lower_bound) == ("partial", (1, 1), None)


@each_kind
@pytest.mark.parametrize(("rows", "status"), [(0, "optimal"), (2, "partial")])
def test_a_problem_may_have_no_columns(kind, rows, status):
    result = solve(SetProblem.from_columns(kind, rows, [], []), "cp-sat")
    assert (result.status, result.solution, result.cost) == (status, (), 0)


@each_backend
def test_improving_solutions_are_reported_before_the_end(backend):
    result = solve(random_problem("set-cover", 0, rows=30, columns=120, longest=6), backend)
    costs = [moment.cost for moment in result.history[:-1]]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == result.cost


@each_backend
def test_a_work_limit_ends_the_search_at_one_solution_with_a_true_bound(backend):
    problem = hard_problem("set-cover", rows=40, columns=70)
    first, second = (solve(problem, backend, work_limit=0.003) for _ in range(2))
    assert (first.status, first.solution) == ("feasible", second.solution)
    assert 0 < first.lower_bound <= solve(problem, "scip").cost <= first.cost


@each_backend
def test_a_time_limit_ends_a_search_that_would_take_hours(backend):
    assert solve(hard_problem("set-cover"), backend, time_limit=0.2).status != "optimal"


def test_cp_sat_stops_on_request_with_the_solution_that_it_has():
    stop = threading.Event()
    result = solve(hard_problem("set-cover"), "cp-sat", stop=stop, on_progress=lambda _: stop.set())
    assert (result.status, result.interrupted) == ("feasible", True)


@each_backend
def test_a_search_that_finds_nothing_claims_nothing(backend):
    stop = threading.Event()
    stop.set()
    result = solve(hard_problem("set-partition"), backend, stop=stop)
    assert (result.status, result.lower_bound, result.stats["infeasible"]) == ("partial", None, 0)


@each_kind
def test_auto_credits_the_solver_that_it_chose(kind):
    problem = random_problem(kind, 3, columns=12)
    result = crewpair.solve(problem, registry=REGISTRY)
    assert (result.solver, result.status) == ("columns", "optimal")
    assert result.cost == cheapest_by_shortfall(problem)[0][0]
