"""The plan as CSV."""

import csv
import random
from contextlib import suppress

import pytest

from crewpair import InputError, Result
from crewpair.crew import (
    Airport,
    CrewProblem,
    DutyRules,
    Flight,
    Leg,
    Limits,
    Plan,
    Rotation,
    Rules,
    Schedule,
    evaluate_plan,
)
from crewpair_plugins.formats.plan_files import CsvPlan
from crewpair_plugins.formats.plans.csv_writing import protect
from support.schedule_files import damaged

PLAN = Plan([Rotation("H", [Leg("out"), Leg("back", deadhead=True)])])


def written(flights, plan, *, period=None, has_dates=False, **more_rules):
    rules = Rules(["H"], period, deadheads=True, limits=Limits(min_rest=600), **more_rules)
    problem = CrewProblem(Schedule.from_flights(flights, has_dates=has_dates), rules)
    return CsvPlan().write(Result(problem, plan, evaluate_plan(problem, plan), "test"))


def stored(folder, content):
    path = folder / "plan.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return CsvPlan().read(path)


def out_and_back(**settings):
    flights = [Flight("out", "H", "X", 1380, 1470), Flight("back", "X", "H", 2100, 2160)]
    return written(flights, PLAN, **settings)


def test_a_row_a_leg():
    assert out_and_back(has_dates=True).decode() == (
        "\ufeffrotation,base,duty,flight,origin,destination,departure,arrival,deadhead\r\n"
        "1,H,1,out,H,X,1970-01-01T23:00,1970-01-02T00:30,no\r\n"
        "1,H,2,back,X,H,1970-01-02T11:00,1970-01-02T12:00,yes\r\n"
    )


def test_the_aircraft_follows_where_the_schedule_has_them(tmp_path):
    out = Flight("out", "H", "X", 1380, 1470, aircraft="=007")
    content = written([out, Flight("back", "X", "H", 2100, 2160, cover="ride")], PLAN)
    assert [line.split(",")[8:] for line in content.decode().splitlines()] == [
        ["deadhead", "aircraft"],
        ["no", "'=007"],
        ["yes", ""],
    ]
    assert stored(tmp_path, content).plan == PLAN


@pytest.mark.parametrize(
    ("rules", "first", "second"),
    [
        (
            {"duty": DutyRules(briefing=20, deadhead_briefing=10, debriefing=15)},
            "Mon 22:40,Tue 00:45",
            "Tue 10:50,Tue 12:15",
        ),
        ({"airports": {"X": Airport(debriefing=5)}}, "Mon 23:00,Tue 00:35", "Tue 11:00,Tue 12:00"),
    ],
)
def test_report_and_release_follow_where_the_rules_have_briefings(tmp_path, rules, first, second):
    content = out_and_back(period=10080, **rules)
    added = [line.split(",", 9)[9] for line in content.decode().splitlines()]
    assert added == ["report,release", first, second]
    assert stored(tmp_path, content).plan == PLAN


@pytest.mark.parametrize(
    ("period", "cells"),
    [(10080, "Tue 11:00,Tue 12:00"), (1440, "day 2 11:00,day 2 12:00"), (None, "2100,2160")],
)
def test_times_without_dates(tmp_path, period, cells):
    content = out_and_back(period=period)
    assert cells in content.decode()
    assert stored(tmp_path, content).plan == PLAN


@pytest.mark.parametrize(
    "name",
    ["=1+1", "+1", "-1", "@A", "\tx", "'x", "007", "6E12", "1-2", "MAR1", "12/MAY", "1:30", "TRUE"],
)
def test_what_a_spreadsheet_would_change_gets_an_apostrophe(name):
    assert protect(name) == f"'{name}"


@pytest.mark.parametrize("name", ["12", "E1", "SK402", "9W12", "MAR", "12/Mon", "12/2027-03-01"])
def test_other_names_are_left_alone(name):
    assert protect(name) == name


def test_any_name_comes_back_and_no_cell_is_a_formula(tmp_path):
    chance = random.Random(0)
    marks = "=+-@'\",; \t\n0017eÅ漢/"
    names = sorted({"".join(chance.choices(marks, k=chance.randint(1, 4))) for _ in range(600)})
    plan = Plan([Rotation("=H", [Leg(name)]) for name in names])
    content = written([Flight(name, "=H", "=H", 0, 9) for name in names], plan)
    assert stored(tmp_path, content).plan == plan
    rows = csv.reader(content.decode().splitlines(keepends=True))
    assert not [cell for row in rows for cell in row if cell.lstrip().startswith(tuple("=+-@"))]


@pytest.mark.parametrize(
    "content",
    [
        b"rotation;base;flight;departure;deadhead\r\n1;H;out;1.1.70 23:00;\r\n1;H;back;;x\r\n;;;;",
        "Flight\tRotation\tBase\tDeadhead\nout\t1\tH\tFALSE\nback\t1\t\tTRUE\n".encode("utf-16"),
        "May's plan\n\nrotation,base,flight,deadhead,note\n1,h,out,no,Åse\n1,H, back ,Yes".encode(
            "cp1252"
        ),
        "rotation,base,flight,departure,deadhead\n"
        "1,H,back,1970-01-02T11:00,yes\n1,H,out,1970-01-01T23:00,no",
    ],
)
def test_it_is_read_after_a_spreadsheet_saved_or_sorted_it(tmp_path, content):
    assert stored(tmp_path, content).plan == PLAN


def test_gaps_in_the_numbers_are_explained(tmp_path):
    read = stored(tmp_path, "rotation,base,flight\n10,H,c\n1,H,a\n10,H,d\n1,H,b")
    assert str(read.plan) == "H: a b\nH: c d"
    assert "2 is the file's '10'" in read.notes[0]


def test_names_in_a_guessed_code_page_are_pointed_out(tmp_path):
    read = stored(tmp_path, "rotation,base,flight\n1,H,Å1".encode("cp1252"))
    assert (str(read.plan), "not UTF-8" in read.notes[0]) == ("H: Å1", True)


def test_a_plan_with_no_rotations(tmp_path):
    assert stored(tmp_path, written([Flight("1", "H", "X", 0, 9)], Plan())).plan == Plan()


def test_faults_come_together(tmp_path):
    rows = "1,H,a,no\n1,X,b,no\n,H,c,no\n1,H,d,perhaps\n2,,e,no\n1,H,,no"
    with pytest.raises(InputError) as caught:
        stored(tmp_path, f"rotation,base,flight,deadhead\n{rows}")
    assert [
        line.split("plan.csv, ")[1].split(".")[0] for line in str(caught.value).splitlines()
    ] == [
        "row 3: rotation '1' has the base 'X' here, but 'H' above",
        "row 4: rotation is empty",
        "row 5: deadhead is 'perhaps'",
        "row 6: rotation '2' has no base",
        "row 7: flight is empty",
    ]


def test_a_schedule_is_not_a_plan(tmp_path):
    with pytest.raises(InputError, match="a plan needs one column headed rotation"):
        stored(tmp_path, "flight,origin,destination,departure,arrival\n1,A,B,0,9")


def test_a_damaged_plan_is_read_or_refused_but_never_crashes(tmp_path):
    chance, content, accepted = random.Random(0), out_and_back(has_dates=True), 0
    for _ in range(300):
        with suppress(InputError):
            accepted += bool(stored(tmp_path, damaged(content, chance)).plan.rotations)
    assert 0 < accepted < 300
