import pytest
from attrs import evolve, frozen

from crewpair import PluginError
from crewpair.crew import Breach, Costs, Credit, evaluate_plan, judge_rotation, lay_out
from support.sketches import plan, rotation, sketch
from support.toy import toy_problem

# Two duties: a and b span 200 minutes, 160 of them flown; then 600 of rest, and c.
TRIP = "a H A 0 60, b A B 100 200, c B H 800 890"
OUT_AND_BACK = "out H A 0 60, back A H 100 160"


def broken(problem, *rotations):
    verdict = evaluate_plan(problem, plan(*rotations))
    return [(each.rule, each.rotation, each.value, each.limit) for each in verdict.violations]


@pytest.mark.parametrize(
    ("limit", "used"),
    [
        ("max_legs", 3),
        ("max_time_away", 890),
        ("max_duties", 2),
        ("max_duty_time", 200),
        ("max_duty_flying", 160),
        ("max_duty_legs", 2),
    ],
)
def test_a_limit_may_be_reached_but_not_passed(limit, used):
    assert broken(sketch(TRIP, min_rest=600, **{limit: used}), "H: a b c") == []
    tight = sketch(TRIP, min_rest=600, **{limit: used - 1})
    assert broken(tight, "H: a b c") == [(limit, 1, used, used - 1)]


def test_min_connection_is_inclusive():
    assert broken(sketch(TRIP, min_connection=40), "H: a b c") == []
    assert broken(sketch(TRIP, min_connection=41), "H: a b c") == [("min_connection", 1, 40, 41)]


def test_a_dated_flight_that_has_left_cannot_be_caught():
    problem = sketch("out H A 100 160, back A H 0 60")
    assert broken(problem, "H: out back") == [("min_connection", 1, -160, 0)]


@pytest.mark.parametrize(("min_rest", "duties"), [(None, 1), (601, 1), (600, 2), (40, 3)])
def test_a_gap_as_long_as_min_rest_ends_a_duty(min_rest, duties):
    assert len(lay_out(sketch(TRIP, min_rest=min_rest), rotation("H: a b c")).duties) == duties


def test_without_min_rest_duty_limits_apply_to_the_whole_rotation():
    assert broken(sketch(TRIP, max_duty_time=800), "H: a b c") == [("max_duty_time", 1, 890, 800)]


def test_a_deadhead_counts_as_a_leg_and_as_duty_time_but_not_as_work():
    limits = {"max_legs": 1, "max_duty_time": 159, "max_duty_flying": 60, "max_duty_legs": 1}
    problem = sketch(OUT_AND_BACK, rules={"deadheads": True}, **limits)
    faults = judge_rotation(problem, rotation("H: out (back)")).violations
    assert [(each.rule, each.value) for each in faults] == [("max_legs", 2), ("max_duty_time", 160)]


def test_each_cost_term():
    rules = {
        "deadheads": True,
        "credit": Credit(duty_guarantee=100, deadhead_share=0.25),
        "cost": Costs(waiting=0.5, credit=2, layover=7, deadhead=11, rotation=13),
    }
    verdict = judge_rotation(sketch(TRIP, rules=rules, min_rest=600), rotation("H: (a) b c"))
    # The first duty earns 100 + 60 / 4. The second flies 90, and is lifted to the guarantee.
    terms = {"waiting": 350, "credit": 430, "layover": 7, "deadhead": 11, "rotation": 13}
    assert (verdict.terms, verdict.cost) == (terms, 811)


def test_by_default_only_waiting_costs():
    assert evaluate_plan(sketch(TRIP, min_rest=600), plan("H: a b c")).cost == 40 + 600


@pytest.mark.parametrize(("min_connection", "wait"), [(0, 40), (40, 40), (41, 1040), (1041, 2040)])
def test_a_repeating_crew_takes_the_first_departure_that_it_can(min_connection, wait):
    problem = sketch(OUT_AND_BACK, rules={"period": 1000}, min_connection=min_connection)
    verdict = evaluate_plan(problem, plan("H: out back"))
    assert (verdict.legal, verdict.cost) == (True, wait)


def test_a_flight_and_a_wait_may_run_over_the_end_of_the_period():
    flights = "out H A 950 1050, back A H 20 80"
    problem = sketch(flights, rules={"period": 1000}, max_time_away=1129)
    timed = lay_out(problem, rotation("H: out back"))
    assert [(leg.start, leg.end) for leg in timed.legs] == [(950, 1050), (2020, 2080)]
    assert broken(problem, "H: out back") == [("max_time_away", 1, 1130, 1129)]


def test_a_rotation_may_pass_through_any_base():
    problem = sketch("a H K 0 10, b K H 20 30, c H K 40 50, d K H 60 70", "H K")
    assert broken(problem, "H: a b c d") == []


@pytest.mark.parametrize(
    ("text", "messages"),
    [
        ("H: a", ["it ends at A, not at its base H"]),
        ("H: a b", ["it ends at B, not at its base H"]),
        ("H: b c", ["b leaves from A, but the crew is at H"]),
        ("H: a c", ["c leaves from B, but the crew is at A"]),
        ("A: b c", ["A is not a base", "it ends at H, not at its base A"]),
        ("H: a x c", ["x is not in the schedule"]),
        ("H:", ["it has no legs"]),
    ],
)
def test_a_rotation_is_a_closed_route_from_its_base(text, messages):
    faults = evaluate_plan(sketch(TRIP, "H B"), plan(text)).violations
    assert [fault.message for fault in faults] == messages


def test_no_flight_is_operated_twice():
    problem = sketch(f"{OUT_AND_BACK}, late A H 200 260")
    assert broken(problem, "H: out back", "H: out late") == [("operated_once", None, 2, 1)]


def test_deadheads_need_permission_and_a_crew_on_the_flight():
    flights = f"{OUT_AND_BACK}, late A H 200 260"
    allowed = sketch(flights, rules={"deadheads": True})
    assert broken(allowed, "H: out back", "H: (out) late") == []
    assert broken(sketch(flights), "H: out back", "H: (out) late") == [("deadheads", 2, None, None)]
    assert broken(allowed, "H: (out) late") == [("deadhead_needs_crew", 1, None, None)]
    assert evaluate_plan(allowed, plan("H: (out) late")).shortfall == 2


def test_covering_more_outranks_costing_less():
    problem = sketch(TRIP)
    full, empty = evaluate_plan(problem, plan("H: a b c")), evaluate_plan(problem, plan())
    assert (full.rank, empty.rank) == ((0, 640), (3, 0))
    assert full.rank < empty.rank


def test_r_counts_the_periods_above_the_unrestricted_bound():
    best = evaluate_plan(toy_problem(), plan("HB: 1 2 3 4 5", "HB: 6 7 8", "HB: 9 10 11"))
    worse = evaluate_plan(toy_problem(), plan("HB: 1 2 3 4 5", "HB: 9 7 8", "HB: 6 10 11"))
    assert (best.cost, best.measures["R"]) == (5280, 0)
    assert (worse.cost, worse.measures["R"]) == (5280 + 10080, 1)
    assert "R" not in evaluate_plan(toy_problem(), plan("HB: 6 7 8")).measures
    assert "R" not in evaluate_plan(sketch(TRIP), plan("H: a b c")).measures


@frozen
class Judge:
    name = "judge"
    judge: object


def with_rule(judge):
    problem = sketch(TRIP)
    return evolve(problem, rules=evolve(problem.rules, custom=[Judge(judge)]))


def test_a_custom_rule_is_enforced():
    assert broken(with_rule(lambda timed: None), "H: a b c") == []
    strict = with_rule(lambda timed: Breach("too late", timed.end, 800))
    assert broken(strict, "H: a b c") == [("judge", 1, 890, 800)]


@pytest.mark.parametrize("judge", [lambda timed: 1 / 0, lambda timed: False])
def test_a_faulty_custom_rule_is_named(judge):
    with pytest.raises(PluginError, match="rule 'judge'"):
        evaluate_plan(with_rule(judge), plan("H: a b c"))
