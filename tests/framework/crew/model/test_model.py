import math
import pickle

import pytest
from attrs import evolve

from crewpair import InputError
from crewpair.crew import Costs, Credit, CrewProblem, Flight, Limits, Rules, Schedule
from support.sketches import plan, sketch

FLIGHTS = "out H A 0 60, back A H 100 160"


def test_a_schedule_refuses_repeated_names_and_flights_that_take_no_time():
    with pytest.raises(InputError, match="repeats of out"):
        sketch("out H A 0 60, out A H 100 160")
    with pytest.raises(InputError, match="Correct back"):
        sketch("out H A 0 60, back A H 100 100")


def test_unbalanced_airports_come_with_arrivals_and_departures():
    schedule = sketch(f"{FLIGHTS}, late A H 200 260").schedule
    assert schedule.unbalanced_airports() == {"A": (1, 2), "H": (2, 1)}


@pytest.mark.parametrize("value", [-1, 1.5, True, "9h", math.nan, 10**10, 10**400])
def test_a_limit_is_a_whole_number_in_range(value):
    with pytest.raises(InputError, match="max_legs"):
        Limits(max_legs=value)


@pytest.mark.parametrize("value", [-0.1, math.inf, math.nan, None, 10**400])
def test_a_price_is_finite_and_not_negative(value):
    with pytest.raises(InputError, match="waiting"):
        Costs(waiting=value)


def test_rules_need_a_base():
    assert Rules("HNL").bases == ("HNL",)
    with pytest.raises(InputError, match="at least one"):
        Rules([])


def test_a_period_wraps_departures_and_keeps_durations():
    problem = sketch("late H A 1500 1560, early A H -30 30", rules={"period": 1440})
    assert [(f.departure, f.arrival) for f in problem.schedule] == [(60, 120), (1410, 1470)]


def test_a_week_of_dates_starts_on_monday():
    monday = 4 * 1440  # 5 January 1970
    flights = [Flight("out", "H", "A", monday + 7 * 10080 + 30, monday + 7 * 10080 + 90)]
    schedule = Schedule.from_flights(flights, has_dates=True)
    assert CrewProblem(schedule, Rules("H", period=10080)).schedule["out"].departure == 30


def test_the_fingerprint_follows_whatever_affects_a_plan():
    problem = sketch(FLIGHTS)
    changes = [
        {"period": 1440},
        {"deadheads": True},
        {"credit": Credit(deadhead_share=1)},
        {"cost": Costs(layover=1)},
    ]
    others = [
        sketch(FLIGHTS.replace("160", "161")),
        sketch(FLIGHTS.replace("A", "B")),
        sketch(FLIGHTS, "H A"),
        sketch(FLIGHTS, max_legs=4),
        *(sketch(FLIGHTS, rules=change) for change in changes),
    ]
    assert len({each.fingerprint for each in (problem, *others)}) == 1 + len(others)
    same = pickle.loads(pickle.dumps(evolve(problem, notes=("read from a file",))))
    assert (same, same.fingerprint) == (problem, problem.fingerprint)


def test_the_papers_problem_is_told_from_the_rest():
    assert Rules("H", period=10080, limits=Limits(max_legs=4, min_rest=600)).beyond_paper() == []
    rules = Rules(["H", "K"], limits=Limits(max_duties=2), cost=Costs(rotation=1))
    beyond = ["a dated schedule", "several bases", "limits.max_duties", "cost.rotation"]
    assert rules.beyond_paper() == beyond


def test_a_ridden_flight_is_not_covered():
    riding = plan("H: (out) back")
    assert (str(riding), riding.uncovered(sketch(FLIGHTS).schedule)) == ("H: (out) back", ["out"])
