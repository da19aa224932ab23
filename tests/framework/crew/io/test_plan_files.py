"""A plan's file name chooses its format."""

import pytest

from crewpair import InputError, Result
from crewpair.crew import (
    CrewProblem,
    Flight,
    Leg,
    Plan,
    Rotation,
    Rules,
    Schedule,
    evaluate_plan,
    read_plan,
    write_plan,
)

FLIGHTS = [Flight("007", "H", "Å", 0, 60), Flight("=2", "Å", "H", 90, 150)]
PROBLEM = CrewProblem(Schedule.from_flights(FLIGHTS), Rules(["H"]))
PLAN = Plan([Rotation("H", [Leg("007"), Leg("=2")])])
RESULT = Result(PROBLEM, PLAN, evaluate_plan(PROBLEM, PLAN), "test")


@pytest.mark.parametrize(
    ("name", "cost"), [("plan.json", 30), ("new/PLAN.CSV", None), ("a.xlsx", None)]
)
def test_a_plan_comes_back(tmp_path, name, cost):
    write_plan(tmp_path / name, RESULT)
    stored = read_plan(tmp_path / name)
    assert (stored.plan, stored.cost) == (PLAN, cost)


def test_an_unknown_ending_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(InputError, match=r"ends in .*\.csv"):
        write_plan(tmp_path / "plan.pdf", RESULT)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_missing_plan_is_bad_input(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read"):
        read_plan(tmp_path / name)
