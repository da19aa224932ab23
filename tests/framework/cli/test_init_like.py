"""`crewpair init --like`: rules that hold last month's plan."""

import math
from pathlib import Path

import pytest
from attrs import evolve
from typer.testing import CliRunner

import crewpair
from crewpair.cli import app
from crewpair.crew import Plan
from support.airline_problems import random_airline_problem
from support.brute_force import best_plan, legal_rotations
from support.house_rules import with_house_rules
from support.random_problems import SEEDS

PAY = """bases = ["JFK"]
[duty]
briefing = 30
[cost]
credit = 1
waiting = 0
"""


def write_month(folder, days, month=1):
    """Each day a crew flies to Boston, changes aircraft for Chicago, rests, and flies home."""
    rows, legs = ["flight,origin,destination,departure,arrival,aircraft"], ["rotation,base,flight"]
    for day in range(1, days + 1):
        today, tomorrow = (f"2027-{month:02}-{each:02}T" for each in (day, day + 1))
        rows += [f"a{month}{day},JFK,BOS,{today}15:00,{today}16:00,A"]
        rows += [f"b{month}{day},BOS,ORD,{today}17:05,{today}20:00,B"]
        rows += [f"c{month}{day},ORD,JFK,{tomorrow}13:00,{tomorrow}15:00,B"]
        legs += [f"{day},JFK,{leg}{month}{day}" for leg in "abc"]
    Path(folder).mkdir()
    Path(folder, "schedule.csv").write_text("\n".join(rows))
    Path(folder, "plan.csv").write_text("\n".join(legs))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pay.toml").write_text(PAY)
    write_month("january", 4)
    write_month("february", 10, month=2)


def init(words):
    return CliRunner().invoke(app, ["init", *words.split(), "--out", "new.toml"])


def drafted(month, flags="--rules pay.toml"):
    result = init(f"{month}/schedule.csv --like january/plan.csv {flags}")
    assert result.exit_code == 0, result.output
    return crewpair.read_problem(f"{month}/schedule.csv", "new.toml")


def test_the_limits_are_the_plans_extremes_and_ranges_hold_its_counts():
    rules = drafted("january").rules
    assert rules.limits == crewpair.Limits(
        **dict.fromkeys(("min_connection", "min_connection_change", "max_connection"), 65),
        **dict.fromkeys(("min_rest", "max_rest"), "16h30"),
        **dict.fromkeys(("max_duty_legs", "max_duties", "max_days"), 2),
        max_legs=3,
        max_duty_time="5h30",
        max_duty_flying="3h55",
        max_time_away="24h30",
        rest_at_base=False,
    )
    assert (rules.staffing["JFK"].min_credit, rules.staffing["JFK"].max_credit) == (1349, 1435)
    most = {name: rule.max for name, rule in rules.house.items() if rule.max}
    assert most == {
        "duty-days": 8,
        "hotel-nights": 4,
        "aircraft-changes": 4,
        "tight-changes": 4,
        "crews-JFK": 2,
    }
    assert rules.house["long-sits"].forbid
    assert rules.house["one-day-trips-JFK"].max_share == 0.03
    assert "# Days at work. The plan has 8.\n[house.duty-days]" in Path("new.toml").read_text()


def test_counts_are_scaled_to_another_months_flying():
    problem = drafted("february")
    house = problem.rules.house
    assert (house["duty-days"].max, house["crews-JFK"].max) == (20, 2)
    assert (
        house["crews-JFK"].each_day[0]
        <= "2027-02-01"
        < "2027-02-11"
        <= house["crews-JFK"].each_day[1]
    )
    assert problem.rules.staffing["JFK"].max_credit == math.ceil(3550 * 1.01)
    assert crewpair.evaluate(problem, "february/plan.csv").cost == 3550


def test_a_plan_whose_schedule_is_elsewhere_asks_for_it():
    Path("january/schedule.csv").rename("old.csv")
    result = init("february/schedule.csv --like january/plan.csv")
    assert "a11 is not in the schedule. Name the schedule" in " ".join(result.output.split())
    assert not Path("new.toml").exists()
    assert drafted("february", "--like-schedule old.csv").rules.house["duty-days"].max == 20


def test_without_rules_the_rest_is_guessed_and_set_comes_last():
    rules = drafted("january", "--set limits.max_days=5 --set house.duty-days.max=9").rules
    assert (rules.regulation, rules.duty.briefing) == ("far117", 45)
    # It reports at 09:15 for an FDP of 5h45, of Table B's 14 h, and at 06:15 for 2h45 of 13 h.
    assert rules.fdp.margin == 14 * 60 - 345
    assert (rules.limits.max_days, rules.house["duty-days"].max) == (5, 9)


def test_the_rules_own_tables_are_kept_beside_the_usual_ones():
    own = """[house.duty-days]
count = "days"
price = 3
[house.weekend]
count = "days"
each_day = ["2027-01-02", "2027-01-03"]
min = 1
miss = 9
"""
    Path("pay.toml").write_text(PAY.replace('bases = ["JFK"]', "") + own)
    house = drafted("february", "--rules pay.toml --base JFK").rules.house
    assert (house["duty-days"].price, house["duty-days-usual"].max) == (3, 20)
    assert (house["weekend"].each_day, house["weekend"].min) == (("2027-02-02", "2027-02-03"), 2)


def test_a_table_that_is_set_to_a_number_is_refused():
    result = init("january/schedule.csv --like january/plan.csv --set house.duty-days=20")
    assert (result.exit_code, "write [house.NAME]" in result.output) == (2, True)


def test_a_plan_that_breaks_what_it_cannot_show_is_refused():
    Path("pay.toml").write_text(PAY + "[airports.ORD]\nrests = false\n")
    result = init("january/schedule.csv --like january/plan.csv --rules pay.toml")
    assert "rotation 1: rests: it rests at ORD" in " ".join(result.output.split())


@pytest.mark.parametrize("draw", [random_airline_problem, with_house_rules])
def test_any_plan_is_legal_under_its_own_rules_and_misses_no_range(draw):
    tried = 0
    for seed in range(SEEDS):
        problem = draw(seed, 6)
        plan = Plan(best_plan(problem, list(legal_rotations(problem))).rotations)
        plan = evolve(plan, reasons=crewpair.explain_uncovered(problem, plan))
        if plan.rotations:
            draft = crewpair.draft_rules(problem.schedule, like=plan, rules=problem.rules)
            draft.write("new.toml", overwrite=True)
            written = crewpair.read_problem(problem.schedule, "new.toml")
            verdict = crewpair.evaluate(written, plan)
            assert written.rules == draft.rules, seed
            assert verdict.violations == (), seed
            assert not verdict.terms["staffing"], seed
            assert not any(line.missed for line in crewpair.score_plan(written, plan).lines), seed
            tried += 1
    assert tried > SEEDS / 2
