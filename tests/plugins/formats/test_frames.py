"""Data frames, which are recognised as files are."""

from datetime import datetime, timedelta

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from crewpair import InputError, read_problem
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.sources import frames
from support.schedule_files import registry, times

COLUMNS = {
    "Flt No": [7, 8],
    "From": ["TRD", "BOO"],
    "To": ["BOO", "TRD"],
    "STD": [datetime(2027, 5, 4, 6, 10), datetime(2027, 5, 4, 23, 40)],
    "STA": [datetime(2027, 5, 4, 7, 5), datetime(2027, 5, 5, 0, 45)],
    "Tail": ["LN-ONE", None],
}
TIMES = [("2027-05-04 06:10", 55), ("2027-05-04 23:40", 65)]
IN_UTC = [("2027-05-04 04:10", 55), ("2027-05-04 21:40", 65)]
LIBRARIES = [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table]


def problem_of(frame, **options):
    return read_problem(frame, bases="TRD", options=ReadOptions(**options), registry=registry())


@pytest.mark.parametrize(
    "make",
    [
        *LIBRARIES,
        lambda columns: pd.DataFrame(columns).set_index(["STD", "Flt No"]),
        lambda columns: pd.DataFrame(columns).set_axis(
            pd.MultiIndex.from_product([columns, [""]]), axis=1
        ),
        lambda columns: pd.DataFrame(columns).convert_dtypes(dtype_backend="pyarrow"),
        lambda columns: pl.LazyFrame(columns).with_columns(pl.col("From").cast(pl.Categorical)),
        lambda columns: pd.DataFrame(columns, index=[9, 4]).convert_dtypes(),
        lambda columns: pd.DataFrame(columns | {0: [1, 2]}).astype({"From": "category"}),
    ],
)
def test_the_same_flights_from_any_library(make, monkeypatch):
    monkeypatch.setattr(frames, "BATCH_ROWS", 1)
    problem = problem_of(make(COLUMNS))
    assert times(problem) == TIMES
    assert (problem.schedule.names, problem.schedule.aircraft) == (("7", "8"), ("LN-ONE", ""))


def test_a_frames_zones_and_the_options_apply():
    frame = pd.DataFrame(COLUMNS)
    assert times(problem_of(frame, times="local")) == IN_UTC
    zoned = frame.assign(
        **{end: frame[end].dt.tz_localize("Europe/Oslo") for end in ("STD", "STA")}
    )
    assert times(problem_of(zoned)) == IN_UTC
    assert problem_of(frame, cover_from="2027-05-04", where=(("From", "TRD"),)).schedule.names == (
        "7",
    )


def test_an_index_with_no_name_can_be_chosen():
    frame = pd.DataFrame(COLUMNS).set_index("STD").rename_axis(None)
    with pytest.raises(InputError, match=r"(?s)'index'.*fields of ReadOptions"):
        problem_of(frame)
    assert times(problem_of(frame, columns={"departure": "index"})) == TIMES


@pytest.mark.parametrize("make", LIBRARIES)
def test_timedeltas_count_from_the_start_unless_there_are_dates(make):
    spans = {
        "STD": [timedelta(hours=6), timedelta(hours=50)],
        "STA": [timedelta(hours=7), timedelta(hours=51)],
    }
    problem = problem_of(make(COLUMNS | spans))
    assert (problem.schedule.departure.tolist(), problem.rules.period) == ([360, 3000], None)
    dated = problem_of(make(COLUMNS | spans | {"Date": ["2027-05-04"] * 2}))
    assert times(dated) == [("2027-05-04 06:00", 60), ("2027-05-06 02:00", 60)]


@pytest.mark.parametrize("make", LIBRARIES)
def test_a_gap_is_a_fault_in_its_row(make):
    with pytest.raises(InputError, match="the data frame, row 2: STD is empty"):
        problem_of(make(COLUMNS | {"STD": [COLUMNS["STD"][0], None]}))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (COLUMNS, "a path or a data frame, not dict"),
        (pd.DataFrame([[1, 2]], columns=["To", "To"]), "several columns have one name"),
        (pd.DataFrame(COLUMNS)[:0], "no flights"),
    ],
)
def test_refusals_name_the_cause(given, message):
    with pytest.raises(InputError, match=message):
        problem_of(given)


def test_a_frame_takes_no_rules_from_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rules.toml").write_text('bases = ["BOO"]')
    with pytest.raises(InputError, match="needs rules"):
        read_problem(pd.DataFrame(COLUMNS), registry=registry())
    problem = read_problem(pd.DataFrame(COLUMNS), "rules.toml", registry=registry())
    assert problem.rules.bases == ("BOO",)
