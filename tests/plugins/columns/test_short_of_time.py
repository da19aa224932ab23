"""What a run has to show when it ends before its dive does."""

import threading

import pytest

import crewpair
from crewpair import Budget, Run
from crewpair.core.budget import Clock
from crewpair.crew import Costs, CrewProblem, Flight, Rules, Schedule, evaluate_plan
from crewpair_plugins.colgen import search
from crewpair_plugins.colgen.primal import dive
from crewpair_plugins.columns import ColumnsSolver
from support.clocks import FakeTime, fake_time


@pytest.fixture(scope="module")
def month():
    return crewpair.generate("month", flights=600, seed=1)


@pytest.fixture(scope="module")
def bound(month):
    return crewpair.solve(month, "columns", options={"patience": 0}).lower_bound


def stopped_at(stage, problem):
    stop = threading.Event()
    return crewpair.solve(
        problem, "columns", stop=stop, on_progress=lambda now: now.stage == stage and stop.set()
    )


def test_the_first_plan_is_whole_and_within_half_of_the_optimum(month, bound):
    result = stopped_at("first plan", month)

    assert result.evaluation.shortfall == 0
    assert result.cost < 1.5 * bound


def test_a_dive_that_gets_no_time_is_completed(monkeypatch, month, bound):
    monkeypatch.setattr(search, "MOST_SPARE_SHARE", 1e-12)

    outcome = ColumnsSolver(patience=0, threads=1, cut_rows=0).solve(month, Run(work_limit=600))

    verdict = evaluate_plan(month, outcome.solution)
    assert outcome.stats["dive_steps"] == 0
    assert (verdict.legal, verdict.shortfall) == (True, 0)
    assert verdict.cost < 1.4 * bound


def test_a_partial_plan_is_bounded_by_the_credit_of_as_many_flights():
    rows = [("out", "H", "X", 0, 70), ("home", "X", "H", 100, 190), ("lost", "Y", "Z", 0, 50)]
    schedule = Schedule.from_flights(Flight(*row) for row in rows)
    problem = CrewProblem(schedule, Rules(["H"], cost=Costs(credit=2, waiting=1)))

    result = stopped_at("first plan", problem)

    assert result.cost == 2 * (70 + 90) + 30
    assert result.lower_bound == 2 * (50 + 70)


def test_a_dive_takes_more_risk_the_fewer_rounds_its_budget_allows(monkeypatch):
    for name, value in {"FEWEST_STEPS": 10, "ROUNDS_BY_RISK": 0.2, "SLOW_DOWN": 1}.items():
        monkeypatch.setattr(dive, name, value)

    risks = [dive._Pace(0.002, Budget(rounds), 1).next_risk(9, 9) for rounds in (1e4, 30, 5)]

    assert risks == pytest.approx([0.002, 0.01, dive.MOST_RISK])


@pytest.mark.parametrize("work_limit", [0.05, 0.4])
def test_a_work_limit_gives_one_plan_on_any_threads_and_clock(monkeypatch, month, work_limit):
    def solved(threads, tick):
        fake_time(monkeypatch, tick)
        options = {"threads": threads}
        found = crewpair.solve(month, "columns", work_limit=work_limit, options=options)
        assert found.gap > 0, "the limit is what ends the search"
        return found.solution, found.lower_bound, found.work

    assert solved(1, tick=0) == solved(2, tick=1000)


def test_a_long_step_keeps_reporting(month):
    def stages_reported(tick):
        moments = []
        run = Run(clock=Clock(now=FakeTime(tick)), on_progress=moments.append)
        outcome = ColumnsSolver(gap=0.5, patience=0, threads=1).solve(month, run)
        return [moment.stage for moment in moments].count("relaxing"), outcome

    (few, quiet), (many, noisy) = stages_reported(0), stages_reported(1)

    assert few == quiet.stats["pricing_rounds"]
    assert many > 3 * few
    assert noisy.solution == quiet.solution
