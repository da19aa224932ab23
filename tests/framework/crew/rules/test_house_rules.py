"""What house rules count, and that their pieces say the same."""

import math
from collections import Counter

import pytest
from attrs import evolve

from crewpair import DutyRules, Flight, Limits, Plan, Rules, Schedule, score_plan
from crewpair.crew import CrewProblem, as_walks, compile_rows, compile_rule, evaluate_plan, lay_out
from support import house_rules, plain_rules
from support.brute_force import legal_rotations
from support.random_problems import SEEDS
from support.sketches import plan

# New York is five hours behind these times, and Los Angeles eight.
FLIGHTS = [
    Flight("west", "JFK", "LAX", "2027-01-04T22:00", "2027-01-05T04:00", aircraft="A"),
    Flight("hop", "LAX", "SFO", "2027-01-05T05:00", "2027-01-05T06:30", aircraft="B"),
    Flight("red-eye", "SFO", "BOS", "2027-01-06T07:00", "2027-01-06T12:30", aircraft="B"),
    Flight("home", "BOS", "JFK", "2027-01-06T14:30", "2027-01-06T15:30", aircraft="B"),
    Flight("out", "JFK", "BOS", "2027-01-06T12:00", "2027-01-06T13:00", aircraft="C"),
]
RULES = Rules(
    ["JFK", "LAX"],
    deadheads=True,
    limits=Limits(min_rest=600),
    duty=DutyRules(briefing=20, debriefing=10),
)
PLAN = plan("JFK: west hop red-eye (home)", "JFK: out home")


def under(**table):
    return CrewProblem(Schedule.from_flights(FLIGHTS), evolve(RULES, house={"own": table}))


@pytest.mark.parametrize(
    ("kind", "where", "count"),
    [
        ("legs", {}, 6),
        ("legs", {"deadhead": True}, 1),
        ("legs", {"origin": ["jfk", "LAX"], "minutes.max": 90}, 2),
        ("legs", {"departs": ["21:00", "23:00"]}, 1),
        ("legs", {"departs": ["21:00", "23:01"], "arrives": ["07:30", "07:31"]}, 1),
        ("legs", {"pilots": 3}, 0),
        ("connections", {"change": True}, 2),
        ("connections", {"airport": "BOS", "minutes": "2h", "outbound.deadhead": True}, 1),
        ("connections", {"minutes.min": 121}, 0),
        ("duties", {"minutes.min": "9h"}, 2),
        ("duties", {"minutes.min": "9h01"}, 0),
        ("duties", {"legs.min": 2, "last.destination": "JFK"}, 1),
        ("duties", {"report": ["22:40", "06:40"]}, 1),
        ("rests", {"minutes": "24h", "inbound.origin": "LAX"}, 1),
        ("nights", {}, 1),
        ("rotations", {"days": 3, "last.deadhead": True}, 1),
        ("days", {}, 4),
        ("days", {"days.max": 2}, 1),
    ],
)
def test_what_is_counted(kind, where, count):
    problem = under(count=kind, where=where, price=7)
    assert score_plan(problem, PLAN)["own"].count == count
    assert evaluate_plan(problem, PLAN).terms["house.own"] == 7 * count


@pytest.mark.parametrize(
    ("table", "missed"),
    [
        ({"count": "days", "max": 1}, 3),
        ({"count": "days", "max": 1, "each_day": ["2027-01-04", "2027-01-06"]}, 1),
        ({"count": "days", "min": 1, "each_day": ["2027-01-02", "2027-01-06"]}, 2),
        ({"count": "days", "min": 1, "bases": ["LAX"]}, 1),
        ({"count": "nights", "max": 0, "each_day": ["2027-01-04", "2027-01-04"]}, 1),
        ({"count": "nights", "max": 0, "each_day": ["2027-01-05", "2027-01-09"]}, 0),
        ({"count": "rotations", "where": {"days": 1}, "max_share": 0.2}, 0.6),
        ({"count": "rotations", "where": {"days": 1}, "min_share": 0.5}, 0),
    ],
)
def test_a_plan_outside_a_range_is_legal_and_pays(table, missed):
    verdict = evaluate_plan(under(**table, miss=100), PLAN)
    assert verdict.legal
    assert verdict.terms["house.own"] == pytest.approx(100 * missed)


def test_a_ban_names_the_rule_and_the_thing():
    where = {"inbound.departs": ["21:00", "03:00"], "outbound.deadhead": True}
    (fault,) = evaluate_plan(under(count="connections", where=where, forbid=True), PLAN).violations
    assert (
        str(fault) == "rotation 1: house.own: the rule forbids the 120 minutes at BOS before home"
    )


def test_a_rotation_that_only_rides_pays_a_price_but_fills_no_range():
    problem = under(count="rotations", price=5, min=3, miss=100)
    idle = Plan([*PLAN.rotations, *plan("JFK: (out) (home)").rotations])
    assert evaluate_plan(problem, idle).terms["house.own"] == 3 * 5 + 100


def compare_with_second_reading(seed):
    """Return the kinds of rule that counted something."""
    problem = house_rules.with_house_rules(seed)
    rules, free = problem.rules, evolve(problem, rules=evolve(problem.rules, house={}))
    rotations = [each.rotation for each in legal_rotations(free)][:: 1 + seed % 3][:25]
    timed = [lay_out(problem, each) for each in rotations]
    (legs, walks), total = as_walks(problem, timed), Counter()
    own = [rule for rule in rules.in_force if rule.name.startswith("house.")]
    compiled = [piece for rule in own for piece in compile_rule(rule, legs)]
    for rotation, laid_out, walk in zip(rotations, timed, walks, strict=True):
        shifts = plain_rules.shifts_of(rules, plain_rules.steps_of(problem, rotation))
        total += (counted := house_rules.counts(rules, shifts))
        judged = sum(rule.price(laid_out) for rule in own if hasattr(rule, "price"))
        judged += math.inf if any(rule.judge(laid_out) for rule in own) else 0
        expected = pytest.approx(house_rules.price(rules, counted))
        assert (judged, sum(piece.price_of(walk) for piece in compiled)) == (expected, expected), (
            seed
        )
    for rule in (each for each in own if hasattr(each, "price_plan")):
        rows = compile_rows(rule, legs)
        by_rows = sum(row.price_of_total(sum(row.amount_of(w, 0) for w in walks)) for row in rows)
        missed = house_rules.missed(rules, rule.name.removeprefix("house."), total)
        expected = pytest.approx(rule.rule.miss * missed, abs=1e-6)
        assert (rule.price_plan(timed), by_rows) == (expected, expected), seed
    return {rules.house[name].count for name, _, meets in total if meets}


def test_rules_and_their_pieces_agree_with_a_second_reading():
    counted = set().union(*map(compare_with_second_reading, range(4 * SEEDS)))
    assert counted == set(house_rules.KINDS)
