"""Schedules, plans and comparisons as data frames, and frames as plans."""

import csv
from datetime import UTC, date, datetime, timedelta

import narwhals as nw
import pandas as pd
import pytest

import crewpair
from crewpair import InputError
from crewpair.display import tables
from support.sketches import plan, sketch

each_library = pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow"])


def may(day, hour, minute=0):
    return datetime(2027, 5, day, hour, minute, tzinfo=UTC)


def rows(frame, *columns):
    return nw.from_native(frame).select(*columns).rows()


@each_library
def test_a_row_a_leg_with_the_columns_of_the_csv(result, library, tmp_path):
    crewpair.write_plan(tmp_path / "plan.csv", result)
    header, *_ = csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    frame = result.to_frame(library)
    seen = nw.from_native(frame)
    assert (type(frame).__module__.partition(".")[0], seen.columns) == (library, header)
    assert seen.schema["arrival"] == nw.Datetime("us", "UTC")
    assert seen["aircraft"].is_null().to_list() == [False, False, False, True]
    assert rows(frame, "rotation", "duty", "flight", "deadhead", "report", "arrival") == [
        (1, 1, "out", False, may(4, 17, 30), may(4, 19)),
        (1, 2, "back", False, may(5, 6, 30), may(5, 7, 55)),
        (2, 1, "out", True, may(4, 17, 30), may(4, 19)),
        (2, 1, "late", False, may(4, 17, 30), may(4, 21)),
    ]


@each_library
def test_rotations_and_uncovered_flights(result, library):
    frame = result.rotations_frame(library)
    assert rows(frame, "release", "block", "time_away", "cost", "rests_at", "legs") == [
        (may(5, 7, 55), 115, 865, 750, "BGO", "out back"),
        (may(4, 21), 60, 210, 150, "", "(out) late"),
    ]
    reason = crewpair.explain_uncovered(result.problem, result)["lost"]
    left = rows(result.uncovered_frame(library), "flight", "departure", "proved", "reason")
    assert left == [("lost", may(4, 9), True, reason.text)]


@each_library
def test_a_frame_with_no_rows_keeps_its_columns_and_types(problem, result, judged, library):
    nothing = judged(problem)
    covered = judged(sketch("out H A 0 60, back A H 90 150"), "H: out back")
    for empty, full in [
        (nothing.to_frame(library), result.to_frame(library)),
        (nothing.rotations_frame(library), result.rotations_frame(library)),
        (covered.uncovered_frame(library), result.uncovered_frame(library)),
    ]:
        assert (len(empty), nw.from_native(empty).schema) == (0, nw.from_native(full).schema)


def test_a_repeating_schedule_starts_on_a_monday_and_runs_on(judged):
    week = sketch("out H A 9960 10020, back A H 60 120", rules={"period": 10080})
    result = judged(week, "H: out back")
    assert [f"{each:%a %d %b %Y %H:%M}" for each in result.to_frame().departure] == [
        "Sun 07 Jan 2001 22:00",
        "Mon 08 Jan 2001 01:00",
    ]
    for start in (date(2027, 5, 3), "2027-05-03", pd.Timestamp("2027-05-03 02:00+02:00")):
        assert list(result.to_frame(start=start).departure) == [may(9, 22), may(10, 1)]
    assert crewpair.read_problem(week.to_frame(), week.rules) == week
    with pytest.raises(InputError, match="start is 5"):
        result.to_frame(start=5)


@each_library
def test_frames_are_read_back_as_they_were(problem, result, library, plugins):
    assert crewpair.read_problem(problem.to_frame(library), problem.rules) == problem
    shuffled = nw.from_native(result.to_frame(library)).sort("flight")
    local = shuffled.with_columns(nw.col("departure").dt.convert_time_zone("Europe/Oslo"))
    assert crewpair.read_plan(local.to_native(), registry=plugins).plan == result.solution


def test_a_frame_serves_wherever_a_plan_is_taken(problem, result, plugins):
    legs = result.to_frame()
    first = legs[legs.rotation == 1]
    assert (
        crewpair.evaluate(problem, legs) == crewpair.evaluate(problem, result) == result.evaluation
    )
    assert crewpair.lock(problem, first).locked == result.solution.rotations[:1]
    assert crewpair.measure_plan(problem, first).total.block == 115
    assert list(crewpair.explain_uncovered(problem, first)) == ["late", "lost"]
    assert (
        crewpair.crew.review_start(problem, result.to_frame("polars").lazy()).kept
        == result.solution
    )
    changes = crewpair.diff_plans(problem, result, first).to_frame().set_index("measure")
    assert list(changes.loc["Cost", ["a", "b", "change"]]) == [900, 750, -150]
    with pytest.raises(InputError, match="the data frame: a plan needs one column headed rotation"):
        crewpair.evaluate(problem, problem.to_frame())


def test_a_frame_serves_wherever_a_schedule_is_taken(problem):
    flights = problem.to_frame()
    options = crewpair.ReadOptions(rides=flights[2:])
    ridden = crewpair.read_problem(flights[:2], problem.rules, options=options)
    assert ridden.schedule.cover == ("required", "required", "ride", "ride")
    draft = crewpair.draft_rules(flights)
    assert (draft.schedule, draft.rules.regulation) == (problem.schedule, "easa")


def test_refusals(problem, result, monkeypatch):
    with pytest.raises(InputError, match="Rotation 2 has gone, not in the schedule"):
        plan("OSL: out back", "OSL: out gone").rotations_frame(problem)
    with pytest.raises(InputError, match="dates of its own"):
        result.to_frame(start="2027-05-03")
    with pytest.raises(InputError, match="Did you mean 'polars'"):
        result.to_frame("polar")
    monkeypatch.setattr(tables, "find_spec", lambda name: name == "polars")
    assert type(result.to_frame()).__module__.startswith("polars")
    with pytest.raises(InputError, match=r"needs pandas, .* pip install pandas"):
        result.to_frame("pandas")


def test_a_what_if_and_its_comparison(tmp_path):
    week = sketch("out H A 0 60, back A H 90 150", rules={"period": 1440})
    vary = {"limits.min_connection": [timedelta(hours=1)]}
    study = crewpair.whatif(week, vary, solver="fifo", time_limit="1min", out=tmp_path)
    assert rows(study.to_frame("polars"), "scenario", "cost", "change") == [
        ("as given", 30, None),
        ("limits.min_connection=1h00", 1470, 1440),
    ]
    assert "+1,440" in study._repr_html_()
    # The folder holds this run already.
    again = crewpair.compare([week], ["fifo"], time_limit=timedelta(minutes=1), out=tmp_path)
    for library in ("pandas", "polars"):
        runs = rows(again.to_frame(library), "solver", "status", "cost", "measures.waiting")
        assert runs == [("fifo", "optimal", 30, 30)]
    assert rows(study.comparison.to_frame(table="summary"), "solver", "runs") == [("fifo", 2)]
    assert "fifo" in again._repr_html_()
