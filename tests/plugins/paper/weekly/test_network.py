"""What holds for every solver that works on the weekly network."""

from typing import ClassVar

import pytest
from attrs import evolve

import crewpair
from crewpair.crew import Costs, CrewProblem, Schedule
from support.toy import FLIGHTS, routes, toy_problem
from support.weekly import WEEK, week

pytestmark = pytest.mark.parametrize("solver", ["potts", "swap", "fifo"])


class Lenient:
    name: ClassVar[str] = "lenient"

    def judge(self, rotation):
        return None


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"period": None}, "a dated schedule"),
        ({"bases": ["HB", "B"]}, "several bases"),
        ({"deadheads": True}, "deadheads"),
        ({"limits": toy_problem(max_duty_time=600).rules.limits}, "limits.max_duty_time"),
        ({"cost": Costs(rotation=5)}, "cost.rotation"),
        ({"custom": [Lenient()]}, "rules.lenient"),
    ],
)
def test_declines_rules_beyond_the_paper(solver, change, named):
    problem = toy_problem()
    with pytest.raises(crewpair.DeclinedError, match=f"cannot honour {named}"):
        crewpair.solve(evolve(problem, rules=evolve(problem.rules, **change)), solver)


def test_names_an_unbalanced_airport_with_its_counts(solver):
    problem = CrewProblem(Schedule.from_flights(FLIGHTS[:-1]), toy_problem().rules)
    with pytest.raises(crewpair.DeclinedError, match="D has 3 arrivals and 2 departures"):
        crewpair.solve(problem, solver)


def test_an_empty_schedule_is_solved(solver):
    result = crewpair.solve(week(), solver)
    assert (result.cost, result.solution.rotations) == (0, ())


def test_a_rotation_ends_whenever_it_reaches_the_base(solver):
    problem = week(("HB", "A", 0, 60), ("A", "HB", 90, 150), ("HB", "HB", 160, 200))
    result = crewpair.solve(problem, solver)
    assert (routes(result.solution), result.cost) == ({"1-2", "3"}, 30)


@pytest.mark.parametrize(("lands", "leaves", "wait"), [(10070, 40, 50), (WEEK + 10, 40, 30)])
def test_waits_and_flights_run_over_the_end_of_the_period(solver, lands, leaves, wait):
    problem = week(("HB", "A", 10000, lands), ("A", "HB", leaves, 100), max_time_away=180)
    result = crewpair.solve(problem, solver)
    assert (result.status, result.cost) == ("optimal", wait)


@pytest.mark.parametrize(("least", "wait"), [(30, 30), (31, WEEK + 30)])
def test_a_crew_that_misses_a_connection_waits_a_period(solver, least, wait):
    problem = week(("HB", "A", 0, 60), ("A", "HB", 90, 150), min_connection=least)
    result = crewpair.solve(problem, solver)
    assert (result.status, result.cost) == ("optimal", wait)


def test_flights_that_never_touch_the_base_stay_uncovered(solver):
    problem = week(("A", "B", 0, 60), ("B", "A", 90, 150), ("HB", "HB", 0, 40))
    assert routes(crewpair.solve(problem, solver).solution) == {"3"}
