"""The solver `columns` for set partitioning and set covering."""

import numpy as np
import pytest

import crewpair
from crewpair.testing import Samples, SolverChecks
from crewpair_plugins.colgen import Columns, Fixings, PricingRequest
from crewpair_plugins.set_partition import SetProblem
from crewpair_plugins.set_partition.finish import node, search, tree
from crewpair_plugins.set_partition.finish.mip import Mip
from crewpair_plugins.set_partition.finish.refining import Refiner
from crewpair_plugins.set_partition.pricer import ListPricer
from support.set_problems import (
    KINDS,
    cheapest_by_shortfall,
    column_lists,
    hard_problem,
    random_problem,
)

REGISTRY = crewpair.Registry.discover()
each_kind = pytest.mark.parametrize("kind", KINDS)
ODD_CYCLE = [[0, 1], [1, 2], [0, 2]]


def solve(problem, solver="columns", **settings):
    return crewpair.solve(problem, solver, registry=REGISTRY, **settings)


def mip_of(problem):
    columns = Columns.of(column_lists(problem), problem.costs)
    duals, step = np.zeros(problem.row_count), float(problem.has_whole_costs)
    return Mip(columns, np.arange(problem.size), duals, not problem.is_partition, step)


@pytest.fixture(scope="module", params=KINDS)
def branching(request):
    """A problem whose relaxation is far from whole, and SCIP's optimum."""
    problem = hard_problem(request.param, rows=20, columns=60)
    return problem, solve(problem, "exact", options={"backend": "scip"}).cost


class TestChecks(SolverChecks):
    solver, registry = "columns", REGISTRY

    @pytest.fixture(autouse=True, params=KINDS)
    def _each_kind(self, request):
        kind = request.param
        self.samples = Samples(
            tiny={
                "empty": SetProblem.from_columns(kind, 0, [], []),
                "random": random_problem(kind, 0),
            },
            small={f"seed {seed}": random_problem(kind, seed) for seed in range(1, 5)},
            large={"hard": hard_problem(kind)},
            brute_force=lambda problem: [
                each for _, each in cheapest_by_shortfall(problem).values()
            ],
        )


@each_kind
def test_it_agrees_with_brute_force(kind):
    shortfalls = set()
    for seed in range(12):
        problem = random_problem(kind, seed, columns=8, unit=(1, 0.37, 1e9, 1e-3)[seed % 4])
        shortfall, (cost, _) = min(cheapest_by_shortfall(problem).items())
        result = solve(problem)
        assert result.evaluation.shortfall == shortfall
        is_noted = any("Proved infeasible" in note for note in result.notes)
        assert result.stats["infeasible"] == is_noted == bool(shortfall)
        assert (result.lower_bound or 0) <= cost * (1 + 1e-12)
        if not shortfall:
            assert (result.status, result.cost) == ("optimal", pytest.approx(cost))
        shortfalls.add(bool(shortfall))
    assert shortfalls == {False, True}


def test_an_odd_cycle_has_no_partition_though_its_relaxation_has():
    result = solve(SetProblem.from_columns("set-partition", 3, [1, 1, 1], ODD_CYCLE))
    assert (result.evaluation.rank, result.stats["infeasible"]) == ((1, 1), 1)


@each_kind
@pytest.mark.parametrize(("rows", "status"), [(0, "optimal"), (2, "partial")])
@pytest.mark.parametrize("columns", [[], [[]]])
def test_a_problem_may_have_no_useful_columns(kind, rows, status, columns):
    result = solve(SetProblem.from_columns(kind, rows, [1] * len(columns), columns))
    assert (result.status, result.solution, result.cost) == (status, (), 0)


@each_kind
@pytest.mark.parametrize("start", [None, (0, 1, 4)])
def test_of_equal_columns_the_cheapest_is_chosen(kind, start):
    columns = [[0, 1], [], [0, 1], [1, 0], [2], [2]]
    result = solve(SetProblem.from_columns(kind, 3, [5, 1, 3, 4, 2, 0], columns), start=start)
    assert (result.status, result.solution) == ("optimal", (2, 5))


def test_a_result_says_whether_it_used_a_mip(branching):
    problem, optimum = branching
    finished, alone = solve(problem), solve(problem, options={"mip_columns": 0, "patience": 1})
    assert (finished.status, finished.cost) == ("optimal", optimum)
    assert alone.lower_bound < optimum <= alone.cost
    assert [any("MIP" in note for note in each.notes) for each in (finished, alone)] == [
        True,
        False,
    ]
    assert finished.stats["mips"] > 0 == alone.stats.get("mips", 0)
    assert all((moment.lower_bound or 0) <= optimum for moment in finished.history)


def test_a_core_that_is_too_small_grows(branching, monkeypatch):
    problem, optimum = branching
    monkeypatch.setattr(search, "CORE_A_ROW", 1)
    result = solve(problem)
    assert (result.status, result.cost) == ("optimal", optimum)
    assert result.stats["mips"] > 1


def test_a_mip_over_some_columns_proves_nothing_about_the_others(branching):
    problem, optimum = branching
    result = solve(problem, options={"mip_columns": 5}, work_limit=0.3)
    assert result.lower_bound < optimum <= result.cost


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [(tree, "MEMORY", tree.MEMORY), (tree, "MEMORY", 0), (node, "STEPS_A_CALL", 1)],
)
def test_the_tree_alone_proves_the_optimum(branching, monkeypatch, module, name, value):
    problem, optimum = branching
    monkeypatch.setattr(module, name, value)
    searched = tree.Tree(mip_of(problem), np.inf, crewpair.Budget())
    *_, best = (found for found in searched.steps() if found is not None)
    assert crewpair.evaluate(problem, tuple(best), registry=REGISTRY).rank == (0, optimum)
    assert searched.bound == optimum
    assert searched.nodes > 1


def test_refining_alone_reaches_the_optimum_from_single_rows(branching):
    problem, optimum = branching
    plan = np.flatnonzero(problem.lengths == 1)
    plan = Refiner(mip_of(problem), np.random.default_rng(0)).refined(plan, crewpair.Budget())
    assert crewpair.evaluate(problem, tuple(plan), registry=REGISTRY).rank == (0, optimum)


@each_kind
def test_a_work_limit_gives_one_solution(kind):
    first, second = (solve(hard_problem(kind), "auto", work_limit=0.15) for _ in range(2))
    assert (first.status, first.solution, first.work) == ("feasible", second.solution, second.work)


def test_the_pricer_finds_the_lowest_reduced_cost_among_the_open_rows():
    problem = random_problem("set-partition", 0, rows=8, columns=200)
    pricer, duals = ListPricer(mip_of(problem).columns, 8), np.arange(8.0)
    fixings = Fixings.of(duals < 7, duals < 0, duals < 0)
    request = PricingRequest(duals, np.zeros(0), fixings)
    pairs = zip(problem.costs, column_lists(problem), strict=True)
    reduced = sorted(cost - sum(rows) for cost, rows in pairs if 7 not in rows and cost < sum(rows))
    assert request.reduced(pricer.price(request).columns).min() == reduced[0]
    assert sorted(request.reduced(pricer.list_columns(request).columns)) == reduced


def test_a_plugins_pricer_is_declined():
    with pytest.raises(crewpair.DeclinedError, match="Leave out the option `pricer`"):
        solve(random_problem("set-cover", 0), options={"pricer": "mine"})
