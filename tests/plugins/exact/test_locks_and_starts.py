"""`exact` with locks and a change price, against every plan of a tiny problem."""

import random

import pytest
from attrs import evolve

import crewpair
from crewpair import DeclinedError
from crewpair.core import saving
from crewpair.crew import Plan, evaluate_plan, judge_rotation, lock
from crewpair.testing import crew_samples
from crewpair.testing.crew_rotations import all_routes
from support.random_problems import random_paper_problem, random_problem
from support.sketches import plan, sketch

REGISTRY = crewpair.Registry.discover()


def solve(problem, **settings):
    return crewpair.solve(problem, "exact", registry=REGISTRY, **settings)


def legal_plans(problem):
    plans = [()]
    for route in all_routes(problem).routes:
        flown = set(route.rotation.operated)
        if flown and judge_rotation(problem, route.rotation).legal:
            free = [each for each in plans if not any(flown & {*r.operated} for r in each)]
            plans += [(*each, route.rotation) for each in free]
    judged = [(Plan(each), evaluate_plan(problem, Plan(each))) for each in plans]
    return [(each, verdict) for each, verdict in judged if verdict.legal]


def samples():
    staffed = next(each for each in crew_samples().extended.values() if each.rules.staffing)
    fewer = staffed.schedule.from_flights(f for f in staffed.schedule if f.name not in "67")
    yield evolve(staffed, schedule=fewer)
    for seed in range(30):
        problem = (random_problem if seed % 3 else random_paper_problem)(seed, flights=5)
        if not (problem.rules.period and problem.rules.deadheads):
            yield problem


def test_the_plan_is_the_best_with_changes_priced_and_the_bound_is_the_cheapest():
    rng, steered_away, locks_bit = random.Random(0), 0, 0
    for problem in samples():
        plans = legal_plans(problem)
        fewest = min(verdict.shortfall for _, verdict in plans)
        locks = rng.choice(plans)[0].rotations[: rng.randrange(2)]
        holding = [(each, verdict) for each, verdict in plans if not each.lacks(locks)]
        cheapest = min(verdict.rank for _, verdict in holding)
        start = rng.choice([each for each, v in holding if v.shortfall == cheapest[0]])
        price = rng.choice([5, 50, 5000])
        best = min(
            (v.shortfall, v.cost + price * len(p.lacks(start.rotations))) for p, v in holding
        )

        result = solve(lock(problem, locks), start=start, change_price=price)

        steered = result.cost + price * len(result.solution.lacks(start.rotations))
        assert (result.evaluation.shortfall, steered) == pytest.approx(best)
        assert result.lower_bound == pytest.approx(cheapest[1])
        assert "start_returned" not in result.stats
        steered_away += result.gap > 0
        locks_bit += cheapest > min(v.rank for _, v in plans if v.shortfall == fewest)
    assert steered_away and locks_bit


def test_a_locked_ride_gets_a_crew():
    problem = sketch("a H A 0 10, b A H 20 30, c A H 40 50", rules={"deadheads": True})
    assert solve(lock(problem, plan("H: (a) b"))).solution == plan("H: (a) b", "H: a c")


def test_a_locked_ride_that_can_have_no_crew_is_named():
    problem = sketch("a H A 0 100, b A H 120 130", rules={"deadheads": True}, max_duty_flying=50)
    with pytest.raises(DeclinedError, match="rides a"):
        solve(lock(problem, plan("H: (a) b")))


@pytest.mark.parametrize("period", [None, 1440])
def test_each_model_offers_its_plans_for_saving(period, monkeypatch):
    monkeypatch.setattr(saving, "SECONDS_BETWEEN_SAVES", 0)
    problem = sketch("a H A 0 60, b H A 100 160, c A H 200 260", rules={"period": period})
    saved = []
    solve(problem, on_save=saved.append)
    assert saved[0].evaluation.shortfall == 1
    assert saved[0].solution in (plan("H: a c"), plan("H: b c"))


def test_the_connection_model_says_that_it_ignores_the_price():
    problem = sketch("a H A 0 60, c A H 200 260", rules={"period": 1440})
    result = solve(problem, options={"model": "connections"}, start=plan("H: a c"), change_price=1)
    assert any("ignores the change price" in note for note in result.notes)
