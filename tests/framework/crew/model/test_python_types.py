"""The model takes Python's, NumPy's and pandas' types for times, and refuses wrong ones."""

import json
import pickle
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from attrs import evolve

import crewpair
from crewpair import Flight, InputError, Limits, ReadOptions, Rules, Schedule, read_problem
from crewpair.core.durations import parse_seconds
from support.schedule_files import registry

# 20,976 days after 1970 began, and five and a half hours.
MINUTE = 20_976 * 1440 + 330
MORNING, LATER = datetime(2027, 6, 7, 5, 30), datetime(2027, 6, 7, 7)


@pytest.mark.parametrize(
    "departure",
    [
        MORNING,
        MORNING.replace(tzinfo=UTC),
        datetime(2027, 6, 7, 7, 30, tzinfo=ZoneInfo("Europe/Oslo")),
        pd.Timestamp("2027-06-07 00:30", tz="America/Chicago"),
        np.datetime64("2027-06-07T05:30", "ns"),
        "2027-06-07T05:30",
        "2027-06-07 06:30+01:00",
    ],
)
def test_a_departure_with_a_date(departure):
    flight = Flight("a", "H", "A", departure, LATER)
    assert (flight.departure, flight.duration) == (MINUTE, 90)
    assert Schedule.from_flights([flight]).has_dates


@pytest.mark.parametrize(
    "span", [510, 510.0, np.int32(510), np.float32(510), "8h30", "8:30", timedelta(hours=8.5),
             pd.Timedelta("8h30min"), np.timedelta64(510 * 60 * 10**9, "ns")],
)  # fmt: skip
def test_a_duration_wherever_one_is_taken(span):
    tables = {"limits": {"min_rest": span}, "airports": {"A": {"briefing": span}}}
    flights = [Flight("a", "H", "A", span, 600)]
    problem = read_problem(
        flights,
        {"bases": np.array(["H"]), "period": span, **tables},
        overrides={"credit.duty_guarantee": span},
        registry=registry(),
    )
    rules = problem.rules
    held = [
        *(flights[0].departure, Limits(min_rest=span).min_rest, ReadOptions(period=span).period),
        *(rules.period, rules.min_rest, rules.briefing("A"), rules.credit.duty_guarantee),
        Rules("H", **tables).briefing("A"),
        crewpair.Fdp(table={"05:00": [span]}).table["05:00"][0],
        crewpair.Staffing(max_credit=span).max_credit,
        Schedule(("a",), ("H",), [0], [0], [span], [span]).duration.tolist()[0],
    ]
    assert held == [510] * len(held)
    assert all(type(each) is int for each in held)
    assert not problem.schedule.has_dates


def test_a_generators_durations():
    week = crewpair.generate(
        "ld", flights=8, max_time_away="100h", min_connection=timedelta(0, 600)
    )
    assert (week.rules.limits.max_time_away, week.rules.limits.min_connection) == (6000, 10)


def test_times_of_day():
    tables = {
        "bases": ["OSL"],
        "duty": {"day_ends": time(2)},
        "credit": {"night": [time(23), time(5, 30)]},
        "fdp": {"table": {time(5): ["13h"]}},
    }
    rules = read_problem([Flight("a", "OSL", "OSL", time(8), time(9))], tables).rules
    assert (rules.day_ends, rules.credit.night) == (120, ("23:00", "05:30"))
    assert rules.fdp.table == {"05:00": (780,)}


WRONG = [8.5, True, np.True_, float("nan"), timedelta(seconds=90), np.timedelta64("NaT", "m"),
         np.timedelta64(1, "M"), pd.NaT, pd.NA, [60], date(2027, 6, 7), "soon"]  # fmt: skip


@pytest.mark.parametrize("value", [*WRONG, None, "2027-06-07", MORNING.replace(second=5)], ids=repr)
def test_a_wrong_time_is_refused_by_flight_and_field(value):
    with pytest.raises(InputError, match="Flight a: departure is"):
        Flight("a", "H", "A", value, value)


@pytest.mark.parametrize("value", [*WRONG, MORNING], ids=repr)
def test_a_wrong_duration_is_refused(value):
    with pytest.raises(InputError, match=r"min_rest is|not a duration"):
        Limits(min_rest=value)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Flight("a", "H", "A", MORNING, timedelta(hours=1)), "a date with both"),
        (lambda: Flight("a", "H", "A", MORNING, 600), "a date with both"),
        (lambda: Flight("a", None, "A", 0, 1), "Flight a: origin is None"),
        (lambda: Flight("a", "H", "A", 0, 1, "N1"), "legs is 'N1'"),
        (lambda: Schedule(("a",), ("H",), [0], [0], [8.5], [60]), "times is .*8.5"),
        (lambda: Schedule.from_flights(pd.DataFrame({"a": [1]})), "use read_problem"),
        (
            lambda: Schedule.from_flights(
                [Flight("a", "H", "A", MORNING, LATER), Flight("b", "A", "H", 600, 700)]
            ),
            "one departs at minute 600",
        ),
        (lambda: Rules("H", deadheads="no"), "Give True or False"),
        (lambda: Rules("H", limits={"min_rst": 5}), "Did you mean 'min_rest'"),
        (lambda: Rules("H", limits=crewpair.Costs()), r"Give Limits\(...\)"),
        (lambda: crewpair.CrewProblem(pd.DataFrame(), Rules("H")), "use read_problem"),
        (lambda: crewpair.solve(pd.DataFrame({"kind": [1]})), "DataFrame is not a problem"),
        (lambda: read_problem([], Limits()), "not Limits"),
        (lambda: ReadOptions(cover_from=20270607), "is not a day"),
        (lambda: ReadOptions(date_order="dd/mm"), "date_order is 'dd/mm'"),
        (lambda: ReadOptions(duration_unit="hour"), "Did you mean 'hours'"),
        (lambda: read_problem([], options={"times": "local"}), "Give, for example, ReadOptions"),
        (lambda: crewpair.draft_rules([], overrides=["period=1440"]), "Give a dictionary"),
        (lambda: crewpair.solve(crewpair.generate("ld"), options="gap=1"), "Give a dictionary"),
        (lambda: crewpair.Leg(None), "flight is None"),
        (lambda: crewpair.Leg("a", deadhead="no"), "Give True or False"),
        (lambda: crewpair.Rotation("H", ["a", "b"]), "list of legs, .* not of str"),
        (lambda: crewpair.Plan([["a", "b"]]), "Rotation objects, not of list"),
        (lambda: crewpair.lock(pd.DataFrame(), []), "DataFrame is not a problem"),
        (lambda: crewpair.measure_plan("may.csv", []), "str is not a problem"),
        (lambda: crewpair.explain_uncovered("may.csv", []), "str is not a problem"),
        (lambda: ReadOptions(times="locale"), "times is 'locale'. Did you mean 'local'"),
        (lambda: ReadOptions(where="fleet=320"), "Give a dictionary"),
        (lambda: ReadOptions(exclude=("fleet", "32")), "Give a dictionary"),
        (lambda: read_problem([{"flight": "a"}], bases="H"), "Flights, not of dict"),
        (lambda: crewpair.solve(crewpair.generate("ld", flights=8), change_price="5"), "is '5'"),
        (lambda: crewpair.generate("ld", seed=1.5), "The seed is 1.5"),
    ],
)
def test_other_wrong_types(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize("gap", [None, float("nan"), pd.NA], ids=repr)
def test_a_gap_is_an_unknown_aircraft_and_no_name(gap):
    assert Flight("a", "H", "A", 0, 1, aircraft=gap).aircraft == ""
    with pytest.raises(InputError, match="A flight's name is"):
        Flight(gap, "H", "A", 0, 1)


def test_read_problem_makes_text_of_numbers():
    flights = [Flight(np.int64(7), 10, 2, 0, 60, aircraft=320.0), Flight(8.0, 2, 10, 90, 150)]
    problem = read_problem(flights, Rules([10]), registry=registry())
    assert problem.schedule["7"] == Flight("7", "10", "2", 0, 60, aircraft="320")
    assert (problem.schedule.names, problem.rules.bases) == (("7", "8"), ("10",))


def test_read_problem_keeps_the_dates_of_flights_from_a_schedule():
    picked = list(Schedule.from_flights([Flight("a", "H", "H", MORNING, LATER)]))
    problem = read_problem(picked, {"bases": "H", "period": "168h"}, registry=registry())
    assert problem.schedule["a"].departure == 330  # The day is a Monday.


def test_seconds_are_dropped_from_a_frame_as_from_a_file(tmp_path):
    times = {"departure": [MORNING.replace(second=40)], "arrival": [LATER.replace(second=10)]}
    frame = pd.DataFrame({"flight": ["a"], "origin": ["H"], "destination": ["H"], **times})
    frame.to_csv(tmp_path / "flights.csv", index=False)
    for source in (frame, tmp_path / "flights.csv"):
        flight = read_problem(source, bases="H", registry=registry()).schedule["a"]
        assert (flight.departure, flight.duration) == (MINUTE, 90)


def test_a_departure_shows_as_a_time_and_is_still_a_number():
    columns = Schedule(("a",), ("H",), [0], [0], pd.Series([MORNING]), [timedelta(minutes=90)])
    flight = pickle.loads(pickle.dumps(columns["a"]))
    assert "departure=2027-06-07T05:30Z, arrival=2027-06-07T07:00Z" in repr(flight)
    minute = flight.departure
    assert [str(minute), f"{minute}", json.dumps(minute)] == [str(MINUTE)] * 3
    assert minute.to_datetime() == MORNING.replace(tzinfo=UTC)
    assert repr(evolve(flight, arrival=flight.arrival + 5).arrival) == "2027-06-07T07:05Z"


def test_the_way_of_writing_changes_no_fingerprint():
    typed = read_problem(
        [Flight("a", "H", "H", MORNING, LATER)],
        Rules("H", limits={"min_rest": timedelta(hours=10)}),
    )
    schedule = Schedule.from_flights([Flight("a", "H", "H", MINUTE, MINUTE + 90)], has_dates=True)
    plain = crewpair.CrewProblem(schedule, Rules(["H"], limits=Limits(min_rest=600)))
    assert (typed, typed.fingerprint) == (plain, plain.fingerprint)
    assert repr(plain.rules) == "Rules(bases=('H',), limits=Limits(min_rest=600))"


def test_time_limits():
    given = [90, np.float64(90), "90s", "1.5min", timedelta(seconds=90), "0h01", "2h"]
    assert list(map(parse_seconds, given)) == [90, 90, 90, 90, 90, 60, 7200]
    assert crewpair.compare.Generated("ld", time_limit="2min").time_limit == 120
    # Without a unit, these could be minutes or seconds.
    for doubtful in ("90", "1:30", True, np.timedelta64(90)):
        with pytest.raises(InputError, match="The time limit is"):
            parse_seconds(doubtful)


def test_days_and_choices_of_rows():
    options = ReadOptions(
        first_day=date(2027, 6, 7),
        cover_to=np.datetime64("2027-06-30"),
        cover_from=pd.Timestamp("2027-06-08"),
        where={"fleet": [320, "321"]},
    )
    days = options.first_day, options.cover_from, options.cover_to
    assert days == ("2027-06-07", "2027-06-08", "2027-06-30")
    assert options.where == (("fleet", "320"), ("fleet", "321"))


def test_options_as_they_come_to_hand():
    given = ReadOptions(times="UTC", ignored_columns="gate", dates_in=2027, where=[("fleet", 320)])
    assert (given.times, given.ignored_columns, given.dates_in) == ("utc", ("gate",), "2027")
    assert given.where == (("fleet", "320"),)


FLIGHTS = [Flight("a", "H", "H", 0, 60)]
PROBLEM = crewpair.CrewProblem(Schedule.from_flights(FLIGHTS), Rules("H"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: crewpair.Plan().to_frame("polars"), "str is not a problem"),
        (lambda _: Rules("H", zones=["Europe/Oslo"]), "zones is"),
        (lambda _: Rules("H", regulation=["easa"]), "Give one name"),
        (lambda _: Rules("H", custom=["max-sit"]), "Give rule objects"),
        (lambda out: crewpair.whatif(FLIGHTS, {"period": [1]}, out=out), "list is not a problem"),
        (lambda out: crewpair.whatif(PROBLEM, "period=1", out=out), "vary is"),
        (lambda out: crewpair.compare([PROBLEM], seeds="10", out=out), "seeds is '10'"),
        (lambda out: crewpair.compare([PROBLEM], jobs="2", out=out), "jobs is '2'"),
    ],
)
def test_wrong_arguments(call, message, tmp_path):
    with pytest.raises(InputError, match=message):
        call(tmp_path)


def test_a_dictionary_of_rules_may_hold_their_tables():
    frame = Schedule.from_flights([Flight("a", "OSL", "OSL", MORNING, LATER)]).to_frame()
    for end in ("departure", "arrival"):
        frame[end] = frame[end].dt.tz_localize(None)
    rules = {"bases": "OSL", "limits": Limits(min_rest="10h")}
    problem = read_problem(frame, rules, options=ReadOptions(times="local"), registry=registry())
    assert (problem.schedule["a"].departure, problem.rules.min_rest) == (MINUTE - 120, 600)


def test_a_solver_is_blamed_for_its_own_wrong_types():
    class Careless:
        name, problem_kind = "careless", "crew"

        def decline(self, problem):
            return None

        def solve(self, problem, run):
            return crewpair.Outcome(crewpair.Plan([crewpair.Rotation("H", ["a"])]))

    with pytest.raises(crewpair.PluginError, match="solver 'careless' failed: A rotation takes"):
        crewpair.solve(PROBLEM, Careless())
