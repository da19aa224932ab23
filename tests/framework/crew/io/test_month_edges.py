"""`--cover-from`, `--cover-to` and `--rides`."""

from datetime import date

import pytest
from typer.testing import CliRunner

from crewpair import InputError, read_problem
from crewpair.cli import app
from crewpair.crew import ReadOptions
from support.written_plans import registry

HEADER = "flight,origin,destination,departure,arrival"
DAYS = f"""{HEADER},cover
eve,LAX,SFO,2027-03-01T23:59,2027-03-02T01:00,
first,SFO,LAX,2027-03-02T00:00,2027-03-02T01:00,
last,LAX,SFO,2027-03-03T23:59,2027-03-04T01:00,
after,SFO,LAX,2027-03-04T00:00,2027-03-04T01:00,
bus,SFO,LAX,2027-03-05T00:00,2027-03-05T07:00,ride
"""


@pytest.fixture
def read(tmp_path):
    def read(text=DAYS, rides=None, period=None, **options):
        (tmp_path / "own.csv").write_text(text)
        if rides:
            (tmp_path / "rides.csv").write_text(rides)
            options["rides"] = [tmp_path / "rides.csv"]
        rules, options = {"bases": ["LAX"], "period": period}, ReadOptions(**options)
        return read_problem(tmp_path / "own.csv", rules, options=options, registry=registry())

    return read


def having(problem, cover):
    return [flight.name for flight in problem.schedule if flight.cover == cover]


@pytest.mark.parametrize("times", ["utc", "local"])
def test_both_days_are_covered_whole_by_the_files_own_clock(read, times):
    problem = read(cover_from="2027-03-02", cover_to=date(2027, 3, 3), times=times)
    assert having(problem, "required") == ["first", "last"]
    assert having(problem, "optional") == ["eve", "after"]
    assert having(problem, "ride") == ["bus"]


def test_either_end_may_be_open(read):
    assert having(read(cover_to="2027-03-01"), "required") == ["eve"]
    assert having(read(cover_from="2027-03-04"), "required") == ["after"]


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"cover_from": "3 March"}, "--cover-from 3 March: not a date"),
        ({"cover_from": "2027-03-03", "cover_to": "2027-03-02"}, "Swap them"),
        ({"cover_from": "2028-01-01"}, "depart from 2027-03-01 to 2027-03-05"),
        ({"cover_to": "2027-03-02", "period": 10080}, "the schedule repeats"),
        ({"cover_to": "2027-03-02", "text": f"{HEADER}\na,LAX,SFO,0,70\n"}, "has no dates"),
        ({"rides": f"{HEADER}\na,LAX,SFO,0,70\n"}, r"rides\.csv: its times cannot be set beside"),
    ],
)
def test_what_cannot_be_meant_is_refused(read, options, error):
    with pytest.raises(InputError, match=error):
        read(**options)


def test_rides_repeat_no_flight_and_take_no_name(read):
    problem = read(
        rides=f"""{HEADER}
first,SFO,LAX,2027-03-02T00:00,2027-03-02T01:00
last,SAN,LAX,2027-03-02T08:00,2027-03-02T09:00
other,LAX,SAN,2027-03-02T10:00,2027-03-02T11:00
"""
    )
    assert having(problem, "ride") == ["bus", "last/ride", "other"]
    assert having(problem, "required") == ["eve", "first", "last", "after"]
    assert "1 more are in the schedule already" in problem.notes[-1]


def test_a_daily_timetable_of_rides_runs_on_each_of_the_schedules_days(read):
    problem = read(rides="Flight,From,To,STD,STA\nB1,SFO,LAX,09:00,15:00\n")
    departures = {each.departure for each in problem.schedule if each.name.startswith("B1")}
    second = problem.schedule["first"].departure
    assert departures >= {second + 1440 * day + 540 for day in range(-1, 4)}


def test_dated_rides_are_folded_into_a_repeating_week(read):
    tuesday = f"{HEADER}\nb,SFO,LAX,2027-03-02T01:00,2027-03-02T02:00\n"
    problem = read(f"{HEADER}\na,LAX,SFO,0,70\n", rides=tuesday, period=10080)
    assert problem.schedule.departure.tolist() == [0, 1500]


def test_convert_writes_the_window_and_the_rides(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.csv").write_text(DAYS)
    (tmp_path / "more.csv").write_text(f"{HEADER}\nx,SAN,LAX,2027-03-02T08:00,2027-03-02T09:00\n")
    command = ["convert", "own.csv", "--cover-from", "2027-03-02", "--cover-to", "2027-03-03"]
    command += ["--rides", "more.csv", "--out"]
    assert CliRunner().invoke(app, [*command, "clean.csv"]).exit_code == 0
    covers = [line.split(",")[-1] for line in (tmp_path / "clean.csv").read_text().split()[1:]]
    assert covers == ["optional", "required", "required", "optional", "ride", "ride"]
    assert "also uses that file" in CliRunner().invoke(app, [*command, "more.csv"]).stderr
