"""`RuleChecks` passes sound rules, and each check catches the fault that it is there for."""

import math
import random

import numpy as np
import pytest
from attrs import evolve, fields

from crewpair import Registry
from crewpair.crew import Breach, Credit, CrewProblem, Flight, Rules, Schedule, Timetable, pieces
from crewpair.crew.rules.compiling import compile_rule
from crewpair.testing import RuleChecks, rule_samples
from crewpair.testing.crew_rotations import all_routes, cuts_at_base
from support import outsider_rules as outsider
from support import plan_row_rules

CHECKS = [name for name in vars(RuleChecks) if name.startswith("test_")]
BITES, SOUND, AGREE, MINUTE, CUTS, EXCLUDES = CHECKS
COMPILING = [*outsider.COMPILED, outsider.CabinPay, outsider.Variety]
SEATS = plan_row_rules.Seats(least=3, most=9, bases=("JFK",))
OUTSIDERS = [*(kind() for kind in COMPILING), outsider.BaseQuota(Credit(), "JFK"), SEATS]
OUTSIDERS += [outsider.LongTrips(base="JFK")]


def run(rule, checks=CHECKS, **settings):
    kit = type("Kit", (RuleChecks,), {"rule": rule, **settings})()
    for check in checks:
        getattr(kit, check)()


def probe(judge=lambda rotation: False, **members):
    """A rule made of functions. Its `judge` says whether a rotation is illegal."""
    members["judge"] = lambda rotation: Breach("no") if judge(rotation) else None
    methods = {name: staticmethod(method) for name, method in members.items()}
    return type("Probe", (), {"name": "probe", **methods})()


def judged_as(rule, compile):
    """One rule's `judge` and `price`, with other pieces."""
    price = {"price": rule.price} if hasattr(rule, "price") else {}
    return probe(rule.judge, compile=compile, **price)


def long_sit(rotation):
    return any(b.start - a.end > 173 for a, b in rotation.connections)


def early_report(rotation):
    return any(rotation.local(d.report, d.origin) % 1440 < 360 for d in rotation.duties)


def bars_reports(clock, before=360):
    def compile(legs):
        return pieces.DutyPrice(first=np.where(clock(legs) % 1440 < before, math.inf, 0))

    return probe(early_report, compile=compile)


def local(legs):
    return legs.local(legs.report, legs.origin)


def winter_time(legs):
    return legs.report + legs.local(0, legs.origin)


class FalselyCuttable(pieces.Piece):
    """Each rotation costs 5, so a cut adds 5."""

    def __init__(self, cut):
        self.cut = lambda legs: cut

    def price_of(self, walk):
        return 5


def flat_fee(cut):
    return probe(price=lambda rotation: 5, compile=lambda legs: FalselyCuttable(cut))


def too_long_away(least_excluded):
    return probe(
        lambda rotation: rotation.time_away > 700,
        compile=lambda legs: pieces.TimeAwayLimit(700),
        excludes=lambda flight: "too long" if flight.duration >= least_excluded else None,
    )


@pytest.mark.parametrize("rule", OUTSIDERS, ids=lambda rule: rule.name)
def test_outsiders_rules_pass(rule):
    run(rule, moves=25)


@pytest.mark.parametrize("kind", COMPILING, ids=lambda kind: kind.name)
def test_outsiders_rules_agree_with_other_options(kind):
    run(outsider.draw(kind, random.Random(kind.name)), [AGREE])


def test_the_outsiders_rules_use_every_option_of_every_piece():
    legs = Timetable(rule_samples()["the clocks go back"])
    used = {
        (type(piece), key.name)
        for rule in OUTSIDERS
        for piece in compile_rule(rule, legs)
        for key in fields(type(piece))
        if getattr(piece, key.name) is not key.default
    }
    exported = [getattr(pieces, name) for name in pieces.__all__]
    kinds = [each for each in exported if isinstance(each, type) and pieces.Piece in each.mro()[1:]]
    assert {(kind, key.name) for kind in kinds for key in fields(kind)} - used == set()


@pytest.mark.parametrize(
    "rule",
    [
        probe(long_sit, compile=lambda legs: pieces.ConnectionLimit(most=173)),
        bars_reports(local),
        flat_fee(pieces.Cut(5, 5)),
        too_long_away(701),
    ],
)
def test_the_sound_forms_of_the_faulty_rules_pass(rule):
    run(rule, moves=25)


@pytest.mark.parametrize(
    "rule",
    [
        probe(long_sit, compile=lambda legs: pieces.ConnectionLimit(most=172)),
        probe(long_sit, compile=lambda legs: pieces.ConnectionLimit(most=174)),
        bars_reports(local, before=359),
        bars_reports(local, before=361),
        judged_as(outsider.BlockTime(333), outsider.BlockTime(334).compile),
        judged_as(outsider.RestRange(least=841), outsider.RestRange(least=842).compile),
        judged_as(outsider.ShortTrip(4001, 9), outsider.ShortTrip(4000, 9).compile),
        judged_as(outsider.HardDuty(fdp=203), outsider.HardDuty(fdp=204).compile),
    ],
)
def test_a_limit_that_is_off_by_a_minute_fails(rule):
    with pytest.raises(AssertionError, match=r"with flights moved: the rule finds .* but its"):
        run(rule, [MINUTE])


@pytest.mark.parametrize(
    "rule",
    [
        bars_reports(lambda legs: legs.report),
        bars_reports(lambda legs: legs.base_time(legs.report)),
        bars_reports(lambda legs: legs.local(legs.departure, legs.origin)),
        bars_reports(winter_time),
        judged_as(outsider.BlockTime(), lambda legs: pieces.RotationCap(legs.duration, 300)),
        judged_as(outsider.BlockTime(), lambda legs: pieces.DutyCap(legs.flying, 300)),
        judged_as(outsider.Landings(3), outsider.Landings(4).compile),
        judged_as(outsider.PerDiem(), lambda legs: pieces.TimePrice(away=0.375)),
        judged_as(outsider.PerDiem(), lambda legs: []),
        judged_as(outsider.BusyThenNight(), outsider.BusyThenNight(fdps_only=False).compile),
    ],
    ids=[
        *("UTC", "base time", "departure", "winter time", "counts rides", "by duty", "a leg more"),
        *("wrong price", "no price", "passes over no duty"),
    ],
)
def test_pieces_that_say_something_else_fail(rule):
    with pytest.raises(AssertionError, match=r"the rule finds a rotation .* but its pieces"):
        run(rule, [AGREE, MINUTE])


def compiles_to(piece):
    return probe(compile=piece)


QUOTA = outsider.BaseQuota(Credit(), "JFK")


@pytest.mark.parametrize(
    ("rule", "check", "message"),
    [
        (compiles_to(lambda legs: []), BITES, "neither forbids nor prices.*other options"),
        (probe(lambda rotation: True), BITES, "forbids every rotation"),
        (probe(long_sit), AGREE, "no `compile`.*judge_only"),
        (probe(price=lambda rotation: -1, compile=lambda legs: []), SOUND, "`price` gave -1"),
        (probe(price=lambda rotation: math.nan, compile=lambda legs: []), SOUND, "gave nan"),
        (probe(price_plan=lambda plan: -2, compile=lambda legs: []), SOUND, "`price_plan` gave"),
        (compiles_to(lambda legs: pieces.LegPrice(-1)), SOUND, "LegPrice.price holds -1"),
        (compiles_to(lambda legs: pieces.LegPrice(1e39)), SOUND, "holds 1e.39. Give no more"),
        (compiles_to(lambda legs: pieces.DutyCap(0.5, 9)), SOUND, "0.5. Give whole numbers"),
        (compiles_to(lambda legs: pieces.RotationCap(-1, 9)), SOUND, "amount holds -1"),
        (compiles_to(lambda legs: pieces.LegPrice(legs.first_day)), SOUND, "has the shape"),
        (compiles_to(lambda legs: pieces.RestPrice(lambda a, b: -3)), AGREE, "RestPrice charges"),
        (
            probe(price_plan=QUOTA.price_plan, compile=evolve(QUOTA, most=700).compile),
            AGREE,
            "`price_plan` gives",
        ),
        (flat_fee(pieces.Cut(4, 5)), CUTS, "claims at_rest=4.*adds 5"),
        (flat_fee(pieces.Cut(5, 4)), CUTS, "claims on_duty=4.*adds 5"),
        (too_long_away(700), EXCLUDES, "excludes circuit .too long., but `judge` allows"),
        (too_long_away(10**6), EXCLUDES, "excludes no flight"),
        ("limits.max_days", AGREE, "No sample has both"),
    ],
)
def test_a_faulty_rule_fails(rule, check, message):
    with pytest.raises(AssertionError, match=message):
        run(rule, [check], moves=10)


def test_a_rule_may_be_meant_to_have_no_pieces():
    run(outsider.FewLegs(), judge_only=True, moves=10)


def test_a_named_rule_takes_options_and_the_users_own_problems():
    registry = Registry.discover()
    registry.add("rule", outsider.BlockTime)
    flights = [Flight("out", "HB", "A", 0, 60), Flight("back", "A", "HB", 90, 150)]
    mine = {"mine": CrewProblem(Schedule.from_flights(flights), Rules("HB"))}
    run("block-time", registry=registry, problems=mine, options={"most": 120})
    with pytest.raises(AssertionError, match="forbids every rotation"):
        run("block-time", registry=registry, problems=mine, options={"most": 119})


def test_a_sample_with_too_many_rotations_is_refused():
    flights = [Flight(str(hour), "HB", "HB", 60 * hour, 60 * hour + 30) for hour in range(9)]
    problem = CrewProblem(Schedule.from_flights(flights), Rules("HB", period=1440))
    with pytest.raises(AssertionError, match="fewer flights, or a lower limits"):
        all_routes(problem)


def test_a_repeating_schedules_rotations_run_into_later_periods():
    flights = [Flight("out", "HB", "A", 1300, 1400), Flight("back", "A", "HB", 100, 200)]
    rules = Rules("HB", period=1440)
    found = all_routes(CrewProblem(Schedule.from_flights(flights), rules))
    departures = [found.legs.departure[route.walk.path].tolist() for route in found.routes]
    assert departures == [[1300, 1540, 2740, 2980, 4180, 4420][:legs] for legs in (2, 4, 6)]


def test_the_samples_hold_the_hard_cases():
    routes = [route for each in rule_samples().values() for route in all_routes(each).routes]
    timed = [route.timed for route in routes]
    assert {leg.flight.cover for each in timed for leg in each.legs} == {
        *("required", "optional", "ride")
    }
    assert {a.changes_aircraft(b) for each in timed for a, b in each.connections} == {True, False}
    assert {len(each.duties) for each in timed} >= {1, 2, 3, 4, 8}
    shifts = {r.base_time(r.end) - r.base_time(r.start) - (r.end - r.start) for r in timed}
    assert shifts == {-60, 0, 60}
    assert {cut[0] for route in routes for cut in cuts_at_base(route.walk)} == {True, False}
