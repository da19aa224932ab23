"""Each airline rule on one rotation, with values worked by hand."""

import pytest

from crewpair.crew import Costs, Staffing, evaluate_plan, judge_rotation
from support.sketches import plan, rotation, sketch
from support.written_plans import faults, flown

# Duty 1 reports at 07:00 and is released at 14:15. Duty 2 runs from 05:00 to 08:15 the next day.
TRIP = "H A 8:00 10:00 N1, A B 10:40 11:40 N1, B C 12:30 14:00 N2, C H 30:00 32:00 N2"
RIDDEN = TRIP + " deadhead optional"
ZONES = 'zones = {H = "+00:00", A = "+00:00", B = "+00:00", C = "+03:00"}'
RULES = f"duty.briefing = 60; duty.debriefing = 15; limits.min_rest = 600; {ZONES}"
# In a daily schedule the last flight is listed at 06:00, and the crew takes the next day's.
PERIODS = pytest.mark.parametrize("period", ["", "period = 1440", "period = 10080"])


@PERIODS
@pytest.mark.parametrize(
    ("key", "last_legal", "step", "fault"),
    [
        ("limits.max_duty_time", 435, -1, "max_duty_time: 435 minutes in duty 1; the limit is 434"),
        ("limits.max_time_away", 1515, -1, "max_time_away: 1515 minutes away; the limit is 1514"),
        ("limits.max_connection", 50, -1, "max_connection: 50 minutes before F3; the limit is 49"),
        ("limits.max_rest", 885, -1, "max_rest: 885 minutes of rest at C; the limit is 884"),
        ("limits.max_days", 2, -1, "max_days: 2 days; the limit is 1"),
        ("limits.min_connection_change", 50, 1, "50 minutes to change aircraft for F3"),
        ("airports.B.min_connection_change", 50, 1, "for F3; the least is 51"),
        ("airports.b.min_connection_change", 50, 1, "for F3; the least is 51"),
        ('fdp.table."00:00"', 420, -1, "FDP 7h00; the table allows 6h59 for 3 legs"),
        ('fdp.table."00:00" = 480; fdp.margin', 60, 1, "less a margin of 1h01 (duty 1)"),
    ],
)
def test_a_limit_holds_at_its_value_and_breaks_one_past(period, key, last_legal, step, fault):
    assert faults(TRIP, f"{RULES}; {period}; {key} = {last_legal}") == []
    [found] = faults(TRIP, f"{RULES}; {period}; {key} = {last_legal + step}")
    assert fault in found


@pytest.mark.parametrize(("least", "rests"), [(885, 1), (886, 0)])
def test_a_rest_runs_from_release_to_report(least, rests):
    rules = f"duty.briefing = 60; duty.debriefing = 15; limits.min_rest = {least}"
    assert flown(TRIP, rules).measures["layover"] == rests


@PERIODS
@pytest.mark.parametrize(
    ("legs", "rules", "away"),
    [
        (TRIP, "", 1515),
        (TRIP, "airports.H.briefing = 0", 1455),
        (TRIP, "airports.H.debriefing = 45", 1545),
        (TRIP, "duty.deadhead_briefing = 20", 1515),
        ("H H 8:00 9:00 deadhead ride", "", 135),
        ("H H 8:00 9:00 deadhead ride", "airports.H.briefing = 40", 115),
        ("H H 8:00 9:00 deadhead ride", "airports.H.briefing = 9; duty.deadhead_briefing = 20", 95),
        (
            "H H 8:00 9:00 deadhead ride",
            "airports.H.deadhead_briefing = 0; duty.deadhead_briefing = 20",
            75,
        ),
    ],
)
def test_time_away_takes_the_most_particular_briefing(period, legs, rules, away):
    verdict = flown(legs, f"{RULES}; {period}; cost.time_away = 2; {rules}")
    assert (verdict.measures["time_away"], verdict.terms["time_away"]) == (away, 2 * away)


def test_an_airports_connection_replaces_the_general_one():
    rules = "limits.min_connection = 45; airports.A.min_connection = "
    assert faults(TRIP, rules + "40") == []
    assert faults(TRIP, rules + "41") == ["min_connection: 40 minutes before F2; the least is 41"]


@pytest.mark.parametrize(("least", "waiting"), [(40, 40), (41, 1480)])
def test_a_repeating_schedule_waits_a_period_for_an_airports_connection(least, waiting):
    rules = f"period = 1440; airports.A.min_connection = {least}"
    assert flown("H A 8:00 10:00, A H 10:40 11:40", rules).cost == waiting


@pytest.mark.parametrize(("one", "other", "changes"), [("X", "X", 0), ("X", "Y", 1), ("", "", 1)])
def test_an_unknown_aircraft_is_a_change(one, other, changes):
    legs = f"H A 8:00 9:00 {one}, A H 10:00 11:00 {other}"
    assert flown(legs, "cost.aircraft_change = 7").terms["aircraft_change"] == 7 * changes


def test_deadheads_are_counted():
    assert faults(RIDDEN, "limits.max_deadheads = 1") == []
    assert faults(RIDDEN, "limits.max_deadheads = 0") == [
        "max_deadheads: 1 deadheads; the limit is 0"
    ]


def test_rests_may_be_forbidden_at_the_base_or_at_an_airport():
    at_home = "H H 8:00 9:00, H H 32:00 33:00"
    assert faults(at_home, RULES) == faults(TRIP, f"{RULES}; limits.rest_at_base = false") == []
    assert faults(at_home, f"{RULES}; limits.rest_at_base = false") == [
        "rest_at_base: it rests at its own base after duty 1"
    ]
    assert faults(TRIP, f"{RULES}; airports.B.rests = false; airports.H.rests = false") == []
    assert faults(TRIP, f"{RULES}; airports.C.rests = false") == [
        "rests: it rests at C, where the rules allow no rest"
    ]


@pytest.mark.parametrize(
    ("legs", "rules", "broken"),
    [
        # Duty 2 has an FDP of 180, and reports at 08:00 local time, 05:00 base time.
        (TRIP, '{"07:00" = [999], "08:00" = [179]}', "08:00 local time (duty 2)"),
        (TRIP, '{"07:00" = [999], "08:01" = [179], "06:00" = [1]}', None),
        (TRIP, '{"07:00" = [999], "22:00" = [179]}; fdp.clock = "base"', "05:00 base time"),
        (TRIP, '{"05:00" = [999], "08:00" = [179]}; fdp.clock = "base"', None),
        (TRIP, '{"00:00" = [180, 419]}', "allows 6h59 for 3 legs"),
        (TRIP, '{"00:00" = [180, 1, 420, 1]}', None),
        (RIDDEN, '{"00:00" = [1, 1, 420]}', None),
        ("H A 8:00 9:00, A H 10:00 20:00 deadhead ride", '{"00:00" = [120, 1]}', None),
        ("H A 8:00 9:00 deadhead ride, A H 10:00 11:00", '{"00:00" = [239, 999]}', "FDP 4h00"),
    ],
)
def test_the_fdp_table_is_read_by_report_and_operated_legs(legs, rules, broken):
    found = faults(legs, f"{RULES}; fdp.table = {rules}")
    assert [broken in fault for fault in found] == ([True] if broken else [])


@PERIODS
@pytest.mark.parametrize(
    ("legs", "rules", "credit"),
    [
        (TRIP, "", 270 + 120),
        (RIDDEN, "", 270 + 60),
        (TRIP, "credit.duty_rig = 0.6", 270 + 120),
        (TRIP, "credit.duty_rig = 0.8", 348 + 156),
        # One hour of duty 2 lies before 06:00 base time.
        (TRIP, "credit.duty_rig = 0.8; credit.night_rig = 1", 348 + 168),
        (TRIP, 'credit.night_rig = 2; credit.night = ["08:00", "12:00"]', 480 + 120),
        (TRIP, "credit.duty_rig = 1; credit.night_rig = 0", 435 + 135),
        (TRIP, 'credit.trip_rig = "1/3"', 505),
        (TRIP, 'credit.trip_rig = "1/4"', 390),
        (TRIP, "credit.duty_guarantee = 200; credit.daily_guarantee = 230", 270 + 200),
        (TRIP, "credit.daily_guarantee = 300", 600),
        (TRIP, 'credit.daily_guarantee = 400; duty.day_ends = "08:15"', 800),
        (TRIP, 'credit.daily_guarantee = 400; duty.day_ends = "08:16"', 400),
        ("H H 1:00 2:00", 'credit.daily_guarantee = 400; duty.day_ends = "03:00"', 400),
        ("H H 0:30 2:00", "credit.daily_guarantee = 400", 800),
    ],
)
def test_credit_is_the_greatest_of_its_floors(period, legs, rules, credit):
    assert flown(legs, f"{RULES}; {period}; {rules}").measures["credit"] == pytest.approx(credit)


@pytest.mark.parametrize(
    ("day", "rules", "lands", "days"),
    [
        # Oslo's midnight is at 23:00 UTC until 28 March 2027, and at 22:00 until 31 October.
        ("2027-03-27", "", "45:59", 2),
        ("2027-03-27", "", "46:00", 3),
        ("2027-10-30", "", "46:59", 2),
        ("2027-10-30", "", "47:00", 3),
        # A repeating schedule keeps January's clocks, whatever dates it was written with.
        ("2027-07-05", "period = 10080", "46:59", 2),
        ("2027-07-05", "period = 10080", "47:00", 3),
    ],
)
def test_days_follow_the_bases_clock_as_it_changes(day, rules, lands, days):
    legs = f"OSL BGO 8:00 9:00, BGO OSL 44:00 {lands}"
    verdict = flown(legs, f"credit.daily_guarantee = 1000; {rules}", day)
    assert verdict.measures["credit"] == 1000 * days


@pytest.mark.parametrize(("day", "legal"), [("2027-03-27", False), ("2027-03-28", True)])
def test_a_report_moves_to_another_row_when_the_clocks_change(day, legal):
    rules = 'fdp.table = {"06:00" = [120], "22:00" = [119]}'
    assert flown("OSL OSL 4:00 6:00", rules, day).legal == legal


@PERIODS
def test_each_price_is_a_term(period):
    prices = (
        "cost = {waiting = 0.5, time_away = 0.2, aircraft_change = 10, ticket = 70, deadhead = 5, "
        "layover = 40}; airports.C.layover = 55; airports.H.layover = 999"
    )
    verdict = flown(TRIP + " deadhead ride", f"{RULES}; {period}; {prices}")
    assert {name: cost for name, cost in verdict.terms.items() if cost} == {
        "waiting": (1515 - 270) / 2,
        "time_away": 303,
        "aircraft_change": 10,
        "ticket": 70,
        "deadhead": 5,
        "layover": 55,
    }
    assert (verdict.cost, verdict.legal, verdict.shortfall) == (1065.5, True, 0)


@pytest.mark.parametrize(
    ("words", "shortfall", "rules"),
    [
        ("optional", 0, []),
        ("optional deadhead", 0, []),
        ("ride", 0, ["cover"]),
        ("deadhead", 1, ["deadhead_needs_crew"]),
    ],
)
def test_only_a_required_flight_needs_a_crew(words, shortfall, rules):
    verdict = flown(f"H H 8:00 9:00 {words}")
    assert (verdict.shortfall, [each.rule for each in verdict.violations]) == (shortfall, rules)


@pytest.mark.parametrize(
    ("ranges", "outside"),
    [
        ({"H": Staffing(min_credit=100, max_credit=100)}, 0),
        ({"H": Staffing(min_credit=101)}, 1),
        ({"h": Staffing(max_credit=99)}, 1),
        ({"Z": Staffing(min_credit=30)}, 30),
        ({"both": Staffing(bases=["H", "k", "K"], max_credit=150)}, 10),
        ({"both": Staffing(bases=["H", "K"], max_credit=150), "K": Staffing(min_credit=65)}, 15),
    ],
)
def test_staffing_prices_the_minutes_outside_each_range(ranges, outside):
    rules = {"staffing": ranges, "cost": Costs(credit=2, staffing=1.5)}
    problem = sketch("a H H 0 100, b K K 0 60", "H K Z", rules=rules)
    verdict = evaluate_plan(problem, plan("H: a", "K: b"))
    assert (verdict.measures["staffing"], verdict.cost) == (outside, 320 + 1.5 * outside)
    assert judge_rotation(problem, rotation("H: a")).cost == 200


def test_a_long_plans_faults_keep_their_rotations_numbers():
    problem = sketch(",".join(f"f{n} H H 0 {n}" for n in range(1, 251)), max_duty_time=249)
    rotations = [f"H: f{n}" for n in range(1, 251)]
    rotations[100], rotations[219] = "H: lost", "H:"
    found = evaluate_plan(problem, plan(*rotations)).violations
    assert [(each.rotation, each.rule) for each in found] == [
        *((101, "unknown_flight"), (220, "empty"), (250, "max_duty_time"))
    ]
