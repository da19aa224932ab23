"""The scorecard, wherever it is shown, with what the solvers find out about ranges."""

import json
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import crewpair
from crewpair.cli import app

# One crew can fly all four with a change of aircraft, or two can without.
SCHEDULE = """flight,origin,destination,departure,arrival,aircraft
a,JFK,BOS,2027-01-06T12:00,2027-01-06T13:00,A
b,BOS,JFK,2027-01-06T14:00,2027-01-06T15:00,A
c,JFK,BOS,2027-01-06T16:00,2027-01-06T17:00,B
d,BOS,JFK,2027-01-06T19:00,2027-01-06T20:00,B
"""
RULES = """bases = ["JFK"]
[limits]
min_rest = 600
[cost]
waiting = 0
rotation = 100
[house.changes]
count = "connections"
where = { change = true }
max = 0
miss = 1000
[house."=crews"]
count = "days"
bases = ["JFK"]
each_day = ["2027-01-05", "2027-01-07"]
max = 0
miss = 7
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("schedule.csv").write_text(SCHEDULE)
    Path("rules.toml").write_text(RULES)
    Path("one.csv").write_text("rotation,base,flight\n" + "".join(f"1,JFK,{x}\n" for x in "abcd"))


def run(command):
    result = CliRunner().invoke(app, command.split())
    assert result.exit_code == 0, result.output
    return result.stdout


def line(text, name):
    return " ".join(next(each for each in text.splitlines() if each.startswith(name)).split())


@pytest.mark.parametrize("solver", ["columns", "exact", "auto"])
def test_a_miss_is_placed_and_proved(solver):
    shown = run(f"solve schedule.csv --solver {solver}")
    assert line(shown, "=crews") == (
        "=crews up to 2 a day at most 0 a day 14 missed by 2 at JFK on 2027-01-06 (2); proved that "
        "it cannot be met"
    )
    assert line(shown, "long-sits") == "long-sits 1 Connections of 2 h or more"


@pytest.mark.parametrize("solver", ["columns", "exact"])
def test_a_miss_that_is_merely_cheaper_is_not_proved(solver):
    shown = run(f"solve schedule.csv --solver {solver} --set house.changes.miss=5")
    assert (
        line(shown, "changes")
        == "changes 1 at most 0 5 missed by 1; not proved that it cannot be met"
    )


def test_a_range_that_binds_shows_what_more_room_would_save():
    """Half a change is a range that the relaxation fills, so its dual is one crew's cost."""
    overrides = {"house.changes.max": 0.5, 'house."=crews"': None}
    problem = crewpair.read_problem("schedule.csv", overrides=overrides)
    changes = crewpair.score_plan(problem, crewpair.solve(problem))["changes"]
    assert changes.saving == pytest.approx(100, rel=0.02)
    assert changes.remark.startswith("one more of room saves about ")


def test_check_counts_for_itself_and_repeats_no_proof():
    run("solve schedule.csv --out plan.json")
    assert "not proved" in line(run("check schedule.csv plan.json"), "=crews")
    assert '"unmeetable": true' in Path("plan.json").read_text()
    assert '"unmeetable": true' not in run("diff schedule.csv plan.json plan.json --json")
    problem = crewpair.read_problem("schedule.csv")
    assert not crewpair.score_plan(problem, "plan.json")["=crews"].unmeetable
    verdict = json.loads(run("check schedule.csv one.csv --json"))
    assert verdict["house"] == {
        "changes": {"count": 1, "missed": 1},
        "=crews": {"count": 1, "missed": 1},
    }
    counts = {each["name"]: each["count"] for each in verdict["scorecard"]}
    assert (counts["tight-changes"], counts["busy-duties"], counts["long-duties"]) == (1, 1, 0)
    assert verdict["cost"] == 1107


def test_diff_the_workbook_and_the_pages_have_it():
    run("solve schedule.csv --out plan.xlsx --report plan.html")
    shown = run("diff schedule.csv one.csv plan.xlsx --report diff.html")
    assert line(shown, "changes") == "changes at most 0 1 0 1 1,000"
    rows = {row[0].value: row for row in openpyxl.load_workbook("plan.xlsx")["Scorecard"]}
    assert [cell.value for cell in rows["=crews"][4:8]] == [2, "at most 0 a day", 2, 14]
    assert rows["=crews"][0].data_type == "s"
    assert "on 2027-01-06 (2); proved" in Path("plan.html").read_text()
    assert "up to 1 a day" in Path("diff.html").read_text()


def test_whatif_varies_a_house_rule():
    problem = crewpair.read_problem("schedule.csv")
    study = crewpair.whatif(problem, {"house.changes.max": [1]}, out="study", solver="exact")
    assert [each.cost for each in study.changes] == [214, 107]
