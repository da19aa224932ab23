"""Reduce, solve, lift and evaluate, on a kind of problem that has nothing to do with crews."""

import math
import sys
import threading
from types import SimpleNamespace

import pytest

import crewpair
from crewpair import (
    DeclinedError,
    Evaluation,
    InputError,
    Outcome,
    PluginError,
    Reduction,
    Registry,
    Violation,
    hookimpl,
)
from support import outsider
from support.outsider import Cheapest, Menu
from support.toy import toy_problem

MENU = Menu(((5, 2), (3, 9)))


@pytest.fixture
def registry():
    registry = Registry()
    registry.register(outsider)
    return registry


@pytest.fixture
def solve(registry):
    def solve(solver, problem=MENU, **settings):
        return crewpair.solve(problem, solver, registry=registry, **settings)

    return solve


def probe(solve, decline=lambda problem: None, **members):
    return SimpleNamespace(
        name="probe", problem_kind="menu", solve=solve, decline=decline, **members
    )


def returning(outcome):
    return probe(lambda problem, run: outcome)


def component(name, **methods):
    methods = {key: staticmethod(method) for key, method in methods.items()}
    return type(name, (), {"name": name, "problem_kind": "menu", **methods})


@pytest.mark.parametrize(
    ("outcome", "expected"),
    [
        (Outcome([2, 3], 5), ("optimal", 5, 5, 0)),
        (Outcome([2, 3], 5 + 1e-9), ("optimal", 5, 5, 0)),
        (Outcome([5, 3], 4, cost=8), ("feasible", 8, 4, 0.5)),
        (Outcome([2, 3]), ("feasible", 5, None, None)),
        (Outcome([2, 3], -math.inf), ("feasible", 5, None, None)),
        (Outcome([2, None], 2), ("partial", 2, 2, 0)),
    ],
)
def test_the_evaluator_and_the_bound_settle_the_status(solve, outcome, expected):
    result = solve(returning(outcome))
    assert (result.status, result.cost, result.lower_bound, result.gap) == expected


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (returning(Outcome([1, 3])), "illegal solution: offered: 1 is not offered"),
        (returning(Outcome([2, 3], cost=4)), "claimed a cost of 4; it is 5"),
        (returning(Outcome([2, 3], 6)), "claimed a lower bound of 6"),
        (returning(Outcome([2, 3], math.nan)), "claimed a lower bound of nan"),
        (returning([2, 3]), "returned list, not an Outcome"),
        (probe(lambda problem, run: 1 / 0), "failed: ZeroDivisionError"),
        (probe(lambda problem, run: sys.exit(0)), "failed: SystemExit"),
        (probe(None, decline=lambda problem: 1 / 0), "failed: ZeroDivisionError"),
    ],
)
def test_a_solver_at_fault_is_named(solve, solver, message):
    with pytest.raises(PluginError, match=f"^solver 'probe' .*{message}"):
        solve(solver)


def test_a_solver_declines_with_its_reason_and_other_kinds_of_problem(solve):
    with pytest.raises(DeclinedError, match="'probe' declines this problem: too rich"):
        solve(probe(None, decline=lambda problem: "too rich"))
    with pytest.raises(DeclinedError, match="it solves 'menu' problems"):
        solve("cheapest", toy_problem())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"seed": -1}, "The seed is -1"),
        ({"time_limit": 0}, "positive number"),
        ({"time_limit": math.nan}, "positive number"),
        ({"options": {"proves": False}}, "Options go with a solver's name"),
    ],
)
def test_bad_settings_are_refused(solve, settings, message):
    with pytest.raises(InputError, match=message):
        solve(Cheapest(), **settings)


def test_parts_bounds_and_stats_add_up(solve):
    result = solve(Cheapest(reducers=("by-course",)))
    assert (result.solution, result.lower_bound, result.stats) == ([2, 3], 5, {"calls": 2})


def test_parts_bounds_are_dropped_where_one_is_missing_or_work_is_undone(solve):
    assert solve(Cheapest(("by-course",), proves=False)).lower_bound is None
    assert solve(Cheapest(("by-course",)), Menu(((2,), ()))).lower_bound is None


def test_solutions_are_lifted_in_the_parts_order_whatever_their_sizes(solve, registry):
    def reduce(problem):
        parts = [Menu(problem.courses[:2]), Menu(problem.courses[2:3])]
        return Reduction(parts, lambda picks: [*picks[0], *picks[1], 7], True, cost_offset=7)

    registry.add("reducer", component("uneven", reduce=reduce))
    result = solve(Cheapest(("uneven",)), Menu(((1,), (2,), (3,), (7,))))
    assert (result.solution, result.lower_bound) == ([1, 2, 3, 7], 13)


@pytest.mark.parametrize("keeps_cost", [True, False])
def test_a_parts_stated_cost_is_checked_if_the_reduction_keeps_costs(solve, registry, keeps_cost):
    def reduce(problem):
        return Reduction([problem], lambda picks: picks[0], True, keeps_cost=keeps_cost)

    registry.add("reducer", component("whole", reduce=reduce))
    solver = probe(lambda problem, run: Outcome([2, 3], cost=4), reducers=("whole",))
    if keeps_cost:
        with pytest.raises(PluginError, match="claimed a cost of 4; it is 5"):
            solve(solver)
    else:
        assert solve(solver).cost == 5


@pytest.mark.parametrize(("kept", "solution", "bound"), [(1, [5, 3], None), (0, [2, 3], 5)])
def test_a_lossy_reduction_proves_nothing_and_is_dropped_if_it_fails(
    solve, registry, kept, solution, bound
):
    def reduce(problem):
        part = Menu(tuple(course[:kept] for course in problem.courses))
        return Reduction([part], lambda picks: picks[0], keeps_optimum=False)

    registry.add("reducer", component("lossy", reduce=reduce))
    result = solve(Cheapest(("lossy",)))
    assert (result.solution, result.lower_bound) == (solution, bound)
    assert ("solved_unreduced" in result.stats) == (not kept)


def test_a_reducer_is_skipped_where_it_does_not_apply_and_named_where_it_fails(solve, registry):
    registry.add("reducer", component("shy", reduce=lambda problem: None))
    registry.add("reducer", component("bad", reduce=lambda p: Reduction([], lambda _: 1 / 0, True)))
    assert solve(Cheapest(("shy", "by-course"))).stats == {"calls": 2}
    with pytest.raises(PluginError, match="reducer 'bad' failed: ZeroDivisionError"):
        solve(Cheapest(("bad",)))


def test_a_second_evaluator_adds_measures_and_violations_but_no_cost(registry):
    added = Evaluation(99, violations=(Violation("diet", "too rich"),), measures={"salt": 2})
    registry.add("evaluator", component("diet", evaluate=lambda problem, solution: added))
    verdict = crewpair.evaluate(MENU, [2, 3], registry=registry)
    assert verdict == Evaluation(5, violations=added.violations, measures={"salt": 2})


def test_the_run_carries_the_seed_the_limit_and_the_stop_request(solve):
    stop = threading.Event()

    def look(problem, run):
        assert (run.seed, run.trace) == (7, True)
        assert 0 < run.remaining <= 1000
        stop.set()
        assert run.should_stop()
        return Outcome([2, 3])

    result = solve(probe(look), seed=7, trace=True, time_limit=1000, stop=stop)
    assert (result.interrupted, result.seed, result.cost) == (True, 7, 5)


def test_a_delegate_gets_the_credit(solve):
    def delegate(problem, run):
        found = run.delegate(problem, "cheapest", {"proves": "no"})
        return Outcome(found.solution, found.lower_bound, solver=found.solver)

    result = solve(probe(delegate))
    assert (result.solver, result.cost, result.lower_bound) == ("cheapest", 5, None)


def test_observers_see_the_run_and_one_that_fails_spoils_nothing(solve, registry):
    seen = []

    def chatty(problem, run):
        run.report("thinking")
        run.report("found", cost=8)
        return Outcome([2, 3])

    watcher = SimpleNamespace(
        crewpair_run_started=hookimpl(lambda solver: seen.append(solver.name)),
        crewpair_run_progressed=hookimpl(lambda progress: seen.append(progress.stage)),
        crewpair_run_finished=hookimpl(lambda result: seen.append(result.cost)),
    )
    registry.register(SimpleNamespace(crewpair_run_progressed=hookimpl(lambda: sys.exit(1))))
    registry.register(watcher)
    result = solve(probe(chatty))
    assert seen == ["probe", "thinking", "found", 5]
    assert [(moment.stage, moment.cost) for moment in result.history] == [("found", 8), ("done", 5)]
    (note,) = result.notes
    assert "failed in crewpair_run_progressed: SystemExit" in note


def test_the_history_holds_changes_only(solve):
    def repetitive(problem, run):
        for moment in [("a", 8), ("a", 8), ("a", 8, 4), ("b", 8, 4), ("b", 8, 4), ("b", 8, 4, 1)]:
            run.report(*moment)
        return Outcome([2, 3])

    assert [each.stage for each in solve(probe(repetitive)).history] == [*"aabb", "done"]


def test_the_reduced_solution_is_kept_if_the_unreduced_problem_is_declined(solve, registry):
    def only_small(problem, run):
        if problem == MENU:
            raise DeclinedError("too large")
        return Outcome([5, None])

    reduction = Reduction([Menu(((5,), ()))], lambda picks: picks[0], keeps_optimum=False)
    registry.add("reducer", component("lossy", reduce=lambda problem: reduction))
    result = solve(probe(only_small, reducers=("lossy",)))
    assert (result.solution, result.status) == ([5, None], "partial")
    assert "too large" in result.notes[-1]
