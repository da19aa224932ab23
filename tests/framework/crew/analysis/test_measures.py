"""What planners track, against sums done by hand."""

from datetime import UTC, datetime

import pytest
from attrs import asdict, evolve

from crewpair.crew import Costs, Credit, Measure, diff_plans, measure_plan
from support.sketches import plan, sketch

FLIGHTS = "1 H A 60 180, 2 A B 240 300, 3 B H 1800 1920, 4 H B 600 660, 5 K K 1500 1560"
PAID = {
    "deadheads": True,
    "credit": Credit(duty_guarantee=150),
    "cost": Costs(waiting=0, credit=1, layover=50),
}
PLAN = plan("H: 1 2 3", "H: 4 (3)", "K: 5")


def measured(chosen=PLAN, **rules):
    return measure_plan(sketch(FLIGHTS, "H K", rules=PAID | rules, min_rest=600), chosen)


def test_the_totals_and_their_parts():
    measures = measured()
    assert asdict(measures.total) == {
        "rotations": 3,
        "flights": 5,
        "deadheads": 1,
        "aircraft_changes": 1,
        "duties": 5,
        "duty_days": 5,
        "hotel_nights": 2,
        "block": 420,
        "credit": 780,
        "duty_time": 600,
        "time_away": 1860 + 1320 + 60,
        "cost": 880,
    }
    assert measures.total.credit_over_block == pytest.approx(360 / 420)
    assert {base: each.credit for base, each in measures.by_base.items()} == {"H": 630, "K": 150}
    assert (measures.by_length, measures.hotel_nights) == ({1: 1, 2: 2}, {"B": 2})
    assert measures.crews_on_duty == {"H": {0: 2, 1: 2}, "K": {0: 0, 1: 1}}
    # Without a column for it, every connection would count as a change of aircraft.
    assert "aircraft_changes" not in measures.as_json()["totals"]


@pytest.mark.parametrize(
    ("rules", "crews"),
    [
        ({"zones": {"H": "-09:00"}}, {"Day 0": 1, "Day 1": 2, "Day 2": 0}),
        ({"zones": {"H": "Mars/Olympus"}}, {"Day 1": 2, "Day 2": 2}),
        ({"zones": {"H": "-09:00"}, "period": 10080}, {"Mon": 2, "Tue": 0, "Sun": 1}),
        # The first rotation takes its last leg on the same day, and the second on the next.
        ({"period": 1440}, {"Day 1": 3}),
        ({"period": 5000}, {}),
    ],
)
def test_crews_are_counted_by_the_days_at_their_base(rules, crews):
    assert measured(**rules).as_json()["crews_on_duty"]["H"] == crews


def test_dates_follow_summer_time():
    july = int(datetime(2027, 7, 1, tzinfo=UTC).timestamp()) // 60
    problem = sketch(f"1 JFK JFK {july + 270} {july + 400}", "JFK")
    problem = evolve(problem, schedule=evolve(problem.schedule, has_dates=True))
    assert measure_plan(problem, plan("JFK: 1")).as_json()["crews_on_duty"] == {
        "JFK": {"2027-07-01": 1}
    }


def test_minutes_beyond_any_calendar_keep_the_schedules_clock():
    problem = sketch(f"1 JFK JFK {10**11} {10**11 + 60}", "JFK")
    assert measure_plan(problem, plan("JFK: 1")).total.duty_days == 1


def test_rotations_that_cannot_be_laid_out_are_left_out_and_keep_their_numbers():
    measures = measured(plan("H: gone", "H:", "A: 2"))
    assert [each.number for each in measures.rotations] == [3]
    assert [each.credit_over_block for each in measures.by_base.values()] == [None, None, 1.5]


@pytest.mark.parametrize(
    ("unit", "before", "after", "text"),
    [
        ("minutes", 0, 60_061, "+1,001h01"),
        ("minutes", 10, 9.9, ""),
        ("share", 0.05, 0.0425, "-0.75 points"),
        ("share", None, 0.1, ""),
        ("number", 1e-9, 0, ""),
        ("number", 5, 2.5, "-2.5"),
    ],
)
def test_a_change_has_its_sign_unless_it_is_too_small_to_show(unit, before, after, text):
    assert Measure("key", "label", unit).change(before, after) == text


def test_rotations_are_matched_in_any_order_and_each_only_once():
    problem = sketch(FLIGHTS, "H K", rules=PAID, min_rest=600)
    a = plan("K: 5", "H: (4) (3)", "H: (4) (3)", "H: 1 2 3")
    b = plan("H: (4) (3)", "H: 1 2 (3)", "H: 4 3", "K: 5")
    difference = diff_plans(problem, a, b)
    assert difference.kept == ((1, 4), (2, 1))
    assert (difference.removed, difference.added) == ((3, 4), (2, 3))
    assert (difference.counts("H"), difference.cover_changes()) == ((1, 2, 2), ([], ["4"]))
