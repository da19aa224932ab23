"""The kit passes sound components, and each check catches the fault that it is there for."""

import itertools
import threading
import time

import pytest
from attrs import evolve

from crewpair import Outcome, Reduction
from crewpair.crew import CrewProblem, Plan, Rotation, Schedule, evaluate_plan, judge_rotation
from crewpair.testing import ReducerChecks, SolverChecks, crew_samples, solver_checks
from crewpair.testing.airline_samples import BASIC, FLIGHTS
from crewpair.testing.crew_rotations import all_routes
from crewpair.testing.watch import OverrunError, watch
from support.brute_force import brute_force

SAMPLES = crew_samples()
QUICK = evolve(SAMPLES, large={"large": SAMPLES.large["160 weekly flights"]})


def ranked(problem):
    plans = SAMPLES.brute_force(problem) if problem.size < 20 else [Plan()]
    return sorted(plans, key=lambda plan: evaluate_plan(problem, plan).rank)


def best(problem):
    return ranked(problem)[0]


def cost(problem, plan):
    return evaluate_plan(problem, plan).cost


def solver_check(name, solve, decline=lambda problem: None, grace=0.5, **members):
    members |= {"solve": staticmethod(solve), "decline": staticmethod(decline)}
    checks = SolverChecks()
    checks.solver = type("Probe", (), {"name": "probe", "problem_kind": "crew", **members})()
    checks.samples, checks.time_limit, checks.grace = QUICK, 0.03, grace
    return getattr(checks, name)


def reducer_check(name, reduce):
    checks = ReducerChecks()
    checks.reducer = type("Probe", (), {"problem_kind": "crew", "reduce": staticmethod(reduce)})()
    checks.samples = QUICK
    return getattr(checks, name)


def checks_of(kit):
    return [name for name in vars(kit) if name.startswith("test_")]


def sound(problem, run):
    while problem.size > 20 and not run.should_stop():
        pass
    return Outcome(best(problem), cost(problem, best(problem)) if problem.size < 20 else None)


def ignores_custom_rules(problem, run):
    return Outcome(best(evolve(problem, rules=evolve(problem.rules, custom=()))))


def ignores_max_legs(problem, run):
    limits = evolve(problem.rules.limits, max_legs=6)
    return Outcome(best(evolve(problem, rules=evolve(problem.rules, limits=limits))))


def states_a_false_cost(problem, run):
    return Outcome(best(problem), cost=cost(problem, best(problem)) + 1)


def does_nothing(problem, run):
    return Outcome(Plan())


def crashes_when_empty(problem, run):
    return Outcome(best(problem), stats={"last": int(problem.schedule.departure.max())})


def calls_a_poor_plan_optimal(problem, run):
    """Only brute force can refute this: the bound is no higher than its own cost."""
    plan = best(problem)
    if problem.rules.cost.rotation:
        by_rotations = evolve(problem.rules.cost, waiting=0, credit=0, layover=0)
        plan = best(evolve(problem, rules=evolve(problem.rules, cost=by_rotations)))
    return Outcome(plan, lower_bound=cost(problem, plan))


def reports_a_false_bound(problem, run):
    run.report("searching", lower_bound=cost(problem, best(problem)) + 1)
    return Outcome(best(problem))


CALLS = itertools.count()


def remembers_earlier_runs(problem, run):
    return Outcome(Plan(best(problem).rotations[:: 1 if next(CALLS) % 5 else -1]))


def never_ends(problem, run):
    while problem.size > 20:
        pass
    return Outcome(best(problem))


def sleeps(problem, run):
    while problem.size > 20:
        time.sleep(0.01)
    return Outcome(best(problem))


@pytest.mark.parametrize("check", checks_of(SolverChecks))
def test_a_sound_solver_passes(check):
    solver_check(check, sound)()


@pytest.mark.parametrize(
    ("solve", "check", "message"),
    [
        (ignores_custom_rules, "test_solutions_are_legal", "illegal solution.*no-long-sit"),
        (ignores_max_legs, "test_solutions_are_legal", "illegal solution.*max_legs"),
        (states_a_false_cost, "test_solutions_are_legal", "claimed a cost"),
        (does_nothing, "test_solutions_are_legal", "solved none"),
        (crashes_when_empty, "test_empty_and_tiny_problems", "no flights.*ValueError"),
        (calls_a_poor_plan_optimal, "test_bounds_are_honest", "but a solution with a shortfall"),
        (reports_a_false_bound, "test_bounds_are_honest", "but a solution with a shortfall"),
        (remembers_earlier_runs, "test_same_seed_gives_same_solution", "two solutions"),
        (never_ends, "test_time_limit_is_kept", "after its time limit"),
        (sleeps, "test_time_limit_is_kept", "after its time limit"),
        (never_ends, "test_stop_request_is_obeyed", "after a request to stop"),
    ],
)
def test_a_faulty_solver_fails(solve, check, message):
    with pytest.raises(AssertionError, match=message):
        solver_check(check, solve, grace=0.05)()


# Those two are only for a solver that lists the feature in `takes`.
@pytest.mark.parametrize(
    "check", sorted({*checks_of(SolverChecks)} - {"test_locks_are_held", "test_a_start_is_heeded"})
)
def test_declining_everything_fails_every_check(check):
    with pytest.raises(AssertionError, match=r"declined every .* sample.*too hard"):
        solver_check(check, sound, decline=lambda problem: "too hard")()


def test_declining_the_large_samples_does_not_pass_the_time_limit():
    check = solver_check("test_time_limit_is_kept", sound, lambda p: p.size > 20 and "too large")
    with pytest.raises(AssertionError, match="declined every large sample"):
        check()


def test_a_solver_that_needs_a_time_limit_fails_instead_of_hanging(monkeypatch):
    def waits_for_the_deadline(problem, run):
        while not run.should_stop():
            pass

    monkeypatch.setattr(solver_checks, "watch", lambda call, *_: watch(call, 0.01, 0.01))
    with pytest.raises(AssertionError, match="does not end"):
        solver_check("test_solutions_are_legal", waits_for_the_deadline)()


def test_an_overrunning_call_is_ended():
    ended = threading.Event()

    def spin():
        try:
            while True:
                pass
        finally:
            ended.set()

    with pytest.raises(OverrunError):
        watch(spin, 0.05, 0.01)
    assert ended.wait(60)


def test_compiled_code_that_holds_the_interpreters_lock_is_caught_too():
    with pytest.raises(OverrunError):
        watch(lambda: sum(range(10**7)), 0.001, 0.01)


def test_time_without_a_processor_is_not_held_against_a_call(monkeypatch):
    monkeypatch.setattr(time, "thread_time", lambda: 0.0)
    assert watch(lambda: time.sleep(0.2) or "done", 0.01, 0.01) == "done"


def whole(problem, lift=lambda plans: plans[0], **claims):
    return Reduction([problem], lift, **{"keeps_optimum": True, **claims})


def halves(problem, keeps_optimum, lift=None):
    """The first optimal rotation's flights and the rest, or a cut through that rotation."""
    rotations = best(problem).rotations
    if problem.rules.deadheads or not rotations:
        return None
    first = {leg.flight for leg in rotations[0].legs[int(keeps_optimum) :]}
    parts = [
        CrewProblem(
            Schedule.from_flights(f for f in problem.schedule if (f.name in first) == side),
            problem.rules,
        )
        for side in (True, False)
    ]

    def merge(plans):
        return Plan(plans[0].rotations + plans[1].rotations)

    return Reduction(parts, lift or merge, keeps_optimum)


def backwards(plans):
    return Plan(Rotation(each.base, each.legs[::-1]) for each in plans[0].rotations)


@pytest.mark.parametrize("check", checks_of(ReducerChecks))
@pytest.mark.parametrize("reduce", [whole, lambda problem: halves(problem, False)])
def test_a_sound_reducer_passes(reduce, check):
    reducer_check(check, reduce)()


@pytest.mark.parametrize(
    ("reduce", "check", "message"),
    [
        (lambda p: whole(p, backwards), "test_lifted_solutions_are_legal", "lift to an illegal"),
        (lambda p: whole(p, backwards), "test_empty_and_tiny_problems", "lift to an illegal"),
        (lambda p: whole(p, cost_offset=5), "test_optimum_is_kept_if_promised", "cost_offset"),
        (lambda p: halves(p, True), "test_optimum_is_kept_if_promised", "keeps_optimum is set"),
        (
            lambda p: halves(p, False, lambda plans: plans[0]),
            "test_lifting_loses_no_work",
            "ignores the work of part 1",
        ),
        (
            lambda p: Reduction([], lambda plans: Plan(), False),
            "test_lifting_loses_no_work",
            "never lifted to a complete",
        ),
        (
            lambda p: whole(evolve(p, rules=evolve(p.rules, bases=[str(next(CALLS))]))),
            "test_same_problem_gives_same_parts",
            "in two ways",
        ),
        (lambda p: None, "test_lifted_solutions_are_legal", "applies to no sample"),
    ],
)
def test_a_faulty_reducer_fails(reduce, check, message):
    with pytest.raises(AssertionError, match=message):
        reducer_check(check, reduce)()


def test_lift_is_given_poor_solutions_too():
    def needs_a_rotation(plans):
        return Plan([plans[0].rotations[0], *plans[0].rotations[1:]])

    with pytest.raises(IndexError):
        reducer_check("test_lifted_solutions_are_legal", lambda p: whole(p, needs_a_rotation))()


@pytest.mark.parametrize("name", [*SAMPLES.tiny, *SAMPLES.small])
def test_the_kits_optimum_agrees_with_an_independent_search(name):
    problem = {**SAMPLES.tiny, **SAMPLES.small}[name]
    assert evaluate_plan(problem, best(problem)).rank == pytest.approx(brute_force(problem))


def test_the_samples_hold_the_hard_cases():
    verdicts = [evaluate_plan(problem, best(problem)) for problem in SAMPLES.small.values()]
    assert any(verdict.measures.get("R") == 1 for verdict in verdicts)
    assert any(verdict.measures["deadhead"] for verdict in verdicts)
    assert any(verdict.measures["layover"] for verdict in verdicts)
    assert any(verdict.shortfall for verdict in verdicts)


EVERYTHING = ("rotation rules", "cover", "staffing")


@pytest.mark.parametrize("check", ["test_solutions_are_legal", "test_bounds_are_honest"])
def test_a_sound_solver_that_lists_every_rule_passes(check):
    solver_check(check, sound, takes=EVERYTHING)()


@pytest.mark.parametrize("name", SAMPLES.extended)
def test_a_solver_is_held_to_each_rule_that_it_lists_and_to_no_other(name):
    def overlooks_it(problem, run):
        if problem is not SAMPLES.extended[name]:
            return Outcome(best(problem))
        basic = evolve(BASIC, bases=problem.rules.bases)
        if problem.rules.staffing:
            basic = evolve(problem.rules, staffing={})
        basic = CrewProblem(Schedule.from_flights(FLIGHTS), basic)
        return Outcome(best(basic), cost=cost(basic, best(basic)))

    with pytest.raises(AssertionError, match=f"{name}: .*(illegal solution|claimed a cost)"):
        solver_check("test_bounds_are_honest", overlooks_it, takes=EVERYTHING)()
    solver_check("test_bounds_are_honest", overlooks_it, takes=())()


def test_a_solver_with_no_list_is_given_the_basic_rules_alone():
    def basic_only(problem, run):
        assert problem.beyond(None) == []
        return Outcome(best(problem))

    solver_check("test_solutions_are_legal", basic_only)()


def forgets_the_locks(problem, run):
    return Outcome(best(evolve(problem, locked=())))


def forgets_the_start(problem, run):
    return Outcome(best(problem))


def keeps_the_start(problem, run):
    verdict, least = (evaluate_plan(problem, each) for each in (run.start or Plan(), best(problem)))
    whole = run.start and verdict.legal and verdict.shortfall == least.shortfall
    return Outcome(run.start if whole else best(problem), cost(problem, best(problem)))


def bounds_the_steered_cost(problem, run):
    plan = keeps_the_start(problem, run).solution
    return Outcome(plan, lower_bound=cost(problem, plan))


@pytest.mark.parametrize(
    ("check", "honest", "faulty", "message"),
    [
        ("test_locks_are_held", sound, forgets_the_locks, "lacks the locked"),
        ("test_a_start_is_heeded", keeps_the_start, forgets_the_start, "worse than to keep"),
        ("test_a_start_is_heeded", keeps_the_start, bounds_the_steered_cost, "but a solution"),
    ],
)
def test_a_solver_that_lists_locks_or_starts_is_held_to_them(check, honest, faulty, message):
    takes = (*EVERYTHING, "locks", "start")
    solver_check(check, honest, takes=takes)()
    with pytest.raises(AssertionError, match=message):
        solver_check(check, faulty, takes=takes)()


def every_plan(rotations):
    """Each set of these rotations that operates no flight twice."""
    yield ()
    for number, (rotation, operated) in enumerate(rotations):
        others = [each for each in rotations[number + 1 :] if not each[1] & operated]
        yield from ((rotation, *rest) for rest in every_plan(others))


@pytest.mark.parametrize("name", SAMPLES.extended)
def test_the_kits_optimum_under_airline_rules_is_the_best_of_all_plans(name):
    problem = SAMPLES.extended[name]
    fewer = Schedule.from_flights(each for each in problem.schedule if each.name not in "67")
    problem = evolve(problem, schedule=fewer)
    rotations = [
        (route.rotation, {leg.flight for leg in route.rotation.legs if not leg.deadhead})
        for route in all_routes(problem).routes
        if judge_rotation(problem, route.rotation).legal
    ]
    plans = map(Plan, every_plan([each for each in rotations if each[1]]))
    fewest = len(best(problem).uncovered(problem.schedule))
    full = [plan for plan in plans if len(plan.uncovered(problem.schedule)) <= fewest]
    verdicts = [evaluate_plan(problem, plan) for plan in full]
    optimum = min(verdict.rank for verdict in verdicts if verdict.legal)
    assert evaluate_plan(problem, best(problem)).rank == pytest.approx(optimum)
