"""A solver that meets a rule it has never heard of declines, or else is right."""

import math

import pytest
from attrs import evolve, fields, frozen

import crewpair
from crewpair import DeclinedError, InputError, Outcome, PluginError, Registry
from crewpair.crew import (
    Airport,
    Costs,
    CrewProblem,
    DutyRules,
    Flight,
    Leg,
    Limits,
    Minutes,
    Plan,
    Rotation,
    Rules,
    Schedule,
    Staffing,
    Timetable,
    compile_rule,
    evaluate_plan,
    pieces,
)
from crewpair.crew.model.rulebook import GROUPS, TABLES
from crewpair.testing import crew_samples
from support.outsider_rules import BlockTime, EvenLoad, FewLegs, OnlyPrices, PerDiem, Variety

REGISTRY = Registry.discover()
SOLVERS = [
    each.name
    for each in REGISTRY.components("solver")
    if (each.origin.package, each.serves) == ("crewpair", "crew")
]
FLIGHTS = [
    Flight("1", "HB", "A", 300, 360),
    Flight("2", "A", "HB", 400, 460),
    Flight("3", "HB", "B", 520, 580),
    Flight("4", "B", "A", 620, 680),
    Flight("5", "A", "HB", 720, 780),
    Flight("6", "HB", "A", 560, 760),
    Flight("7", "A", "HB", 800, 1000),
]
PAPER = Rules("HB", period=10080, limits=Limits(min_connection=30, max_legs=5))
DATED = evolve(PAPER, period=None, deadheads=True, cost=Costs(rotation=150))
PLAN = Plan(Rotation("HB", map(Leg, legs)) for legs in ("12", "345", "67"))


def problem(rules=PAPER, flights=FLIGHTS, **changes):
    return CrewProblem(Schedule.from_flights(flights), evolve(rules, **changes))


def optimum(problem):
    return min(evaluate_plan(problem, plan).rank for plan in crew_samples().brute_force(problem))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("rules", [PAPER, DATED], ids=["paper", "dated"])
@pytest.mark.parametrize("rule", [Variety(rate=600), FewLegs(), EvenLoad()], ids=lambda r: r.name)
def test_every_solver_declines_or_gives_a_legal_plan_and_a_true_bound(solver, rules, rule):
    asked = problem(rules, custom=[rule])
    shortfall, cost = optimum(asked)
    try:
        result = crewpair.solve(asked, solver, registry=REGISTRY)
    except DeclinedError as refusal:
        assert rule.name in str(refusal)
        return
    verdict = evaluate_plan(asked, result.solution)
    assert (verdict.legal, verdict.shortfall, shortfall) == (True, 0, 0)
    assert verdict.cost >= cost - 1e-6
    bounds = [result.lower_bound, *(moment.lower_bound for moment in result.history)]
    assert all(bound <= cost + 1e-6 for bound in bounds if bound is not None)


@pytest.mark.parametrize(
    ("rules", "rule"), [(DATED, Variety(rate=600)), (PAPER, FewLegs()), (PAPER, EvenLoad())]
)
def test_those_rules_change_the_best_plan(rules, rule):
    plain, asked = problem(rules), problem(rules, custom=[rule])
    unaware = min(crew_samples().brute_force(plain), key=lambda p: evaluate_plan(plain, p).rank)
    verdict = evaluate_plan(asked, unaware)
    assert not verdict.legal or verdict.rank > optimum(asked)


RIDDEN = [*FLIGHTS, Flight("8", "HB", "A", 0, 60, cover="ride")]
STAFFED = {"staffing": {"HB": Staffing(max_credit=100)}, "cost": Costs(staffing=1)}
BRIEFED = {"duty": DutyRules(briefing=30)}
GROUPED = ("rotation rules", "cover", "staffing")


@pytest.mark.parametrize(
    ("changes", "takes", "beyond"),
    [
        ({}, (), []),
        ({"rules": DATED}, None, []),
        ({"rules": DATED}, (), ["a dated schedule", "deadheads", "cost.rotation"]),
        ({"rules": DATED}, ["a dated schedule", "cost.rotation"], ["deadheads"]),
        ({"rules": DATED}, ["rotation rules"], []),
        (BRIEFED, None, ["duty.briefing"]),
        (BRIEFED, ["duty.briefing"], []),
        (BRIEFED, ["cover", "staffing"], ["duty.briefing"]),
        ({"regulation": "easa"}, None, ["regulation.easa"]),
        ({"regulation": "easa"}, ["rotation rules"], []),
        ({"flights": RIDDEN}, None, ["flights that need no crew"]),
        ({"flights": RIDDEN}, ["rotation rules"], ["flights that need no crew"]),
        ({"flights": RIDDEN}, ["cover"], []),
        (STAFFED, ["rotation rules"], ["cost.staffing", "staffing.HB.max_credit", "staffing.HB"]),
        (STAFFED, ["staffing"], []),
        ({"custom": [BlockTime()]}, None, []),
        ({"custom": [BlockTime()]}, (), ["rules.block-time"]),
        ({"custom": [PerDiem()]}, None, ["rules.per-diem"]),
        ({"custom": [PerDiem()]}, ["rotation rules"], []),
        ({"custom": [EvenLoad()]}, None, ["rules.even-load"]),
        ({"custom": [EvenLoad()]}, GROUPED, ["rules.even-load"]),
        ({"custom": [EvenLoad()]}, ["rules.even-load"], []),
    ],
)
def test_what_a_problem_asks_beyond_a_solvers_list(changes, takes, beyond):
    assert problem(**changes).beyond(takes) == beyond


def test_a_plugins_rule_is_no_staffing_for_being_called_so():
    rule = type("Named", (OnlyPrices,), {"name": "staffing"})()
    assert problem(custom=[rule]).beyond(["staffing"]) == ["rules.staffing"]


def claims_optimal(**members):
    """A solver that knows one plan, and calls it the best."""

    def solve(self, problem, run):
        cost = evaluate_plan(problem, PLAN).cost
        run.report("proving", cost, cost)
        return Outcome(PLAN, lower_bound=cost)

    members |= {"name": "sure", "problem_kind": "crew", "decline": lambda self, problem: None}
    return type("Sure", (), {"solve": solve, **members})()


def test_the_core_declines_what_a_solver_does_not_list():
    with pytest.raises(DeclinedError, match=r"'sure' declines.*cannot honour duty\.briefing"):
        crewpair.solve(problem(**BRIEFED), claims_optimal(takes=["cover"]))


@pytest.mark.parametrize("changes", [BRIEFED, {"custom": [FewLegs()]}, STAFFED])
def test_a_bound_is_kept_only_if_the_solver_lists_the_rules(changes):
    asked = problem(**changes)
    listed = crewpair.solve(asked, claims_optimal(takes=GROUPED))
    assert (listed.lower_bound, listed.notes) == (listed.cost, ())
    unlisted = crewpair.solve(asked, claims_optimal())
    assert unlisted.cost == listed.cost
    assert "its `takes` does not list" in unlisted.notes[0]
    # What is left is the evaluator's own: the 160 minutes between the legs.
    bounds = {unlisted.lower_bound, *(moment.lower_bound for moment in unlisted.history)}
    assert bounds - {None} == {160}


def test_a_solver_with_no_list_keeps_its_bound_under_the_basic_rules():
    result = crewpair.solve(problem(DATED, custom=[BlockTime(400)]), claims_optimal())
    assert (result.lower_bound, result.notes) == (160 + 3 * 150, ())


KEYS = [
    (table, key)
    for table, kind in {**TABLES, **GROUPS}.items()
    for key in fields(kind)
    if table != "house" and (table, key.name) != ("staffing", "bases")
]
# The paper's own keys, and those that do nothing until another key is set.
UNNAMED = {
    *("limits.min_connection", "limits.max_legs", "limits.max_time_away", "cost.waiting"),
    *("limits.min_rest", "credit.duty_guarantee", "credit.deadhead_share"),
    *("cost.deadhead", "cost.layover"),
}
BY_UNIT = {"time of day": "03:00", "window": ["23:00", "05:00"], "table": {"00:00": [600]}}


@pytest.mark.parametrize(("table", "key"), KEYS, ids=[f"{t}.{k.name}" for t, k in KEYS])
def test_every_key_is_beyond_the_paper_but_for_its_own(table, key):
    value = {**BY_UNIT, "choice": "base", "flag": not key.default}.get(key.metadata["unit"], 90)
    if table in TABLES:
        name, changes = f"{table}.{key.name}", {table: TABLES[table](**{key.name: value})}
    else:
        name = f"{table}.HB.{key.name}"
        changes = {table: {"HB": GROUPS[table](**{key.name: value})}, "cost": Costs(staffing=0)}
    asked = problem(Rules("HB", period=10080), **changes)
    assert (name in asked.rules.beyond_paper()) == (name not in UNNAMED)
    assert (name in asked.beyond(())) == (name not in UNNAMED)


@pytest.mark.parametrize(
    ("keys", "enough"),
    [({"price": 1}, ["rotation rules"]), ({"max": 1, "miss": 1}, ["rotation rules", "plan rows"])],
)
def test_a_house_rule_needs_a_solver_that_takes_its_kind(keys, enough):
    asked = problem(Rules("HB", period=10080), house={"own": {"count": "legs", **keys}})
    assert asked.beyond(None) == asked.beyond(enough[:-1]) == ["house.own"]
    assert asked.beyond(enough) == []


def test_keys_that_need_another_are_named_with_it():
    rests = evolve(PAPER, limits=Limits(min_rest=600), cost=Costs(layover=5))
    assert rests.beyond_paper() == ["cost.layover"]
    assert evolve(PAPER, airports={"A": Airport()}).beyond_paper() == []


@frozen
class Timed(OnlyPrices):
    name = "timed"
    minutes: Minutes = 0
    longest: Minutes | None = None


def read_timed(folder, line):
    registry = Registry.discover()
    registry.add("rule", Timed)
    (folder / "rules.toml").write_text(f'bases = ["HB"]\n[rules.timed]\n{line}\n')
    (folder / "schedule.csv").write_text(
        "flight,origin,destination,departure,arrival\n1,HB,HB,2030-01-07T06:00,2030-01-07T07:00\n"
    )
    return crewpair.read_problem(folder / "schedule.csv", registry=registry).rules.custom[0]


@pytest.mark.parametrize(
    ("written", "minutes"), [('"10h"', 600), ('"9h30"', 570), ('"9:30"', 570), ("45", 45)]
)
def test_an_option_in_minutes_takes_a_duration(tmp_path, written, minutes):
    rule = read_timed(tmp_path, f"minutes = {written}\nlongest = {written}")
    assert rule == Timed(minutes, minutes)


@pytest.mark.parametrize("written", ['"soon"', "-5", "1.5", "true", "[60]"])
def test_an_option_in_minutes_takes_nothing_else(tmp_path, written):
    with pytest.raises(InputError, match=r"rules\.toml, line 2: .*minutes.*must be a duration"):
        read_timed(tmp_path, f"minutes = {written}")


@pytest.mark.parametrize("method", ["price", "price_plan"])
@pytest.mark.parametrize("price", [-0.5, math.nan, math.inf, None, "3"])
def test_a_price_that_is_not_a_number_from_zero_up_is_the_plugins_fault(method, price):
    rule = type("Priced", (OnlyPrices,), {"name": "odd", method: lambda self, _: price})()
    with pytest.raises(PluginError, match=f"rule 'odd' gave the price {price!r}"):
        evaluate_plan(problem(custom=[rule]), PLAN)


@pytest.mark.parametrize("price", [-0.5, math.nan])
def test_so_is_such_a_price_in_a_piece(price):
    members = {"name": "odd", "compile": lambda self, legs: pieces.LayoverPrice(price)}
    with pytest.raises(PluginError, match=f"rule 'odd' .* LayoverPrice.price holds {price}"):
        compile_rule(type("Priced", (OnlyPrices,), members)(), Timetable(problem()))
