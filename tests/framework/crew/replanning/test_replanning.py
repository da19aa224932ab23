"""Starts and locks, whichever solver runs."""

import pickle

import pytest
from attrs import evolve

import crewpair
from crewpair import DeclinedError, InputError, Outcome, PluginError
from crewpair.crew import Costs, Plan, lock, review_start
from support.sketches import plan, rotation, sketch

REGISTRY = crewpair.Registry.discover()
# Two crews meet at A. The one that arrives first must leave first or last.
CROSSING = sketch(
    "a H A 0 60, b H A 100 160, c A H 200 260, d A H 400 460, e H B 0 50, f B H 70 120",
    rules={"deadheads": True},
)
WHOLE = plan("H: a c", "H: b d", "H: e f")


def returning(solution, bound=None, **members):
    def solve(self, problem, run):
        self.run = run
        return Outcome(solution, bound)

    members |= {"name": "stub", "problem_kind": "crew", "decline": lambda *_: None, "solve": solve}
    return type("Stub", (), members)()


def solve(problem, solver, **settings):
    return crewpair.solve(problem, solver, registry=REGISTRY, **settings)


def test_a_start_keeps_what_is_legal_and_says_why_the_rest_is_not():
    earlier = plan("H: a c", "H: gone f", "H: b", "H: b c", "H: e f")
    solver = returning(Plan())

    result = solve(CROSSING, solver, start=earlier, change_price=5)

    assert (solver.run.start, solver.run.change_price) == (plan("H: a c", "H: e f"), 5)
    assert (result.solution, result.cost) == (plan("H: a c", "H: e f"), 140 + 20)
    assert result.notes[:4] == (
        "Rotations of the start plan that are still legal: 2 of 5.",
        "Dropped rotation 2 (H: gone f): unknown_flight: gone is not in the schedule.",
        "Dropped rotation 3 (H: b): route: it ends at A, not at its base H.",
        "Dropped rotation 4 (H: b c): operated_once: rotation 1 operates c.",
    )
    assert "ignores the start" in result.notes[4]


def test_a_long_list_of_dropped_rotations_ends_in_a_count_for_each_cause():
    notes = review_start(CROSSING, plan(*["H: gone"] * 52, "H: a")).notes
    assert len(notes) == 52
    assert notes[-1].startswith("Dropped 3 more: 2 for unknown_flight, 1 for route.")


def test_rotations_that_ride_a_flight_with_no_crew_are_offered_but_not_returned():
    earlier = plan("H: (a) c", "H: b (c)", "H: e f")
    solver = returning(Plan())
    assert solve(CROSSING, solver, start=earlier).solution == plan("H: e f")
    assert solver.run.start == earlier


def test_the_start_wins_a_tie_and_takes_the_solvers_bound():
    result = solve(CROSSING, returning(plan("H: a d", "H: b c", "H: e f"), 400), start=WHOLE)
    assert (result.solution, result.status, result.stats["start_given_up"]) == (WHOLE, "optimal", 0)


@pytest.mark.parametrize(("price", "given_up"), [(0, 2), (49, 2), (51, 0)])
def test_a_saving_must_be_worth_its_changes(price, given_up):
    problem = sketch("a H A 0 10, b A H 20 30, c H A 40 50, d A H 60 70")
    problem = evolve(problem, rules=evolve(problem.rules, cost=Costs(rotation=110)))
    joined = returning(plan("H: a b c d"))

    result = solve(problem, joined, start=plan("H: a b", "H: c d"), change_price=price)

    assert (result.stats["start_given_up"], result.cost) == (given_up, 140 if given_up else 240)


def test_a_bound_that_the_start_refutes_is_an_error():
    with pytest.raises(PluginError, match="claimed a lower bound of 550"):
        dear = plan("H: a c", "H: b d", "H: e f", "H: (a) (c)")
        solve(CROSSING, returning(dear, 550), start=WHOLE)


def test_a_result_or_a_file_is_a_start_too(tmp_path):
    first = solve(CROSSING, returning(WHOLE))
    crewpair.crew.write_plan(tmp_path / "plan.csv", first, registry=REGISTRY)
    for start in (first, tmp_path / "plan.csv"):
        assert solve(CROSSING, returning(Plan()), start=start).solution == WHOLE


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"change_price": 1}, "needs a plan to change"),
        ({"start": WHOLE, "change_price": -1}, "from 0 up"),
        ({"start": WHOLE, "change_price": float("nan")}, "from 0 up"),
        ({"start": 7}, "int is no rotation"),
    ],
)
def test_a_bad_start_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        solve(CROSSING, returning(WHOLE), **settings)


def test_another_problem_does_not_get_the_start():
    class Delegating:
        name, problem_kind, takes = "delegating", "crew", ("rotation rules", "start")

        def decline(self, problem):
            return None

        def solve(self, problem, run):
            return Outcome(run.delegate(sketch("e H B 0 50, f B H 70 120"), "exact").solution)

    assert solve(CROSSING, Delegating(), start=plan("H: b c")).solution == plan("H: e f")


def test_locks_come_before_the_start_and_are_not_repeated_in_it():
    problem = lock(CROSSING, plan("H: a d", "H: e f"))
    start = review_start(problem, plan("H: a c", "H: b c", "H: e f"))
    assert start.kept == plan("H: b c")
    assert [str(each) for each in start.dropped] == [
        "rotation 1 (H: a c): operated_once: locked rotation 1 operates a"
    ]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("H: b", r"route: it ends at A"),
        ("H: b c", r"it operates c, as does locked rotation 1"),
        ("H: april d", r"unknown_flight: april is not in the schedule(.|\n)*--cover-from"),
    ],
)
def test_a_lock_that_no_plan_can_hold_is_named(second, cause):
    locks, message = plan("H: a c", second), rf"Locked rotation 2 \({second}\): {cause}"
    with pytest.raises(InputError, match=message):
        lock(CROSSING, locks)
    with pytest.raises(InputError, match=message):
        solve(evolve(CROSSING, locked=locks.rotations), "exact")


def test_a_solver_must_list_locks_and_hold_them():
    problem = lock(CROSSING, [rotation("H: a d")])
    for members in ({}, {"takes": ("rotation rules",)}):
        with pytest.raises(DeclinedError, match="cannot honour locks"):
            solve(problem, returning(WHOLE, **members))
    with pytest.raises(PluginError, match="lacks the locked H: a d"):
        solve(problem, returning(WHOLE, takes=("rotation rules", "locks")))


def test_a_locked_ride_on_a_flight_with_no_crew_is_named_unless_the_start_has_one():
    problem = lock(CROSSING, plan("H: (a) c"))
    solver = returning(plan("H: (a) c"), takes=("rotation rules", "locks"))
    with pytest.raises(DeclinedError, match=r"locked rotation 1 \(H: \(a\) c\) rides a"):
        solve(problem, solver)
    assert solve(problem, solver, start=plan("H: a d")).solution == plan("H: (a) c", "H: a d")


def test_locks_make_another_problem_whatever_their_order():
    one, other = lock(CROSSING, WHOLE), lock(CROSSING, WHOLE.rotations[::-1])
    assert pickle.loads(pickle.dumps(one)).fingerprint == other.fingerprint != CROSSING.fingerprint
    assert "locks" in one.rules.beyond_paper()
    unlocked = evolve(one, locked=())
    assert (unlocked.fingerprint, unlocked.beyond(None)) == (CROSSING.fingerprint, [])
