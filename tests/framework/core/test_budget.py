"""The budget by itself, and as solvers meet it. Every clock here is fake."""

import math
import os
import threading
from types import SimpleNamespace

import pytest

import crewpair
from crewpair import Budget, InputError, NoSolutionError, Outcome, Registry, Run
from crewpair.core.budget import Clock
from support import outsider
from support.clocks import FakeTime, fake_time
from support.outsider import Cheapest, Menu

MENU = Menu(((50, 51), (50, 90)))
BEST = Cheapest().solve(MENU, Run()).solution


def budget_on(now, **limits):
    return Budget(clock=Clock(now=now), **limits)


def work(budget, now, units, speed):
    for _ in range(100):
        now.seconds += units / 100 / speed
        budget.spend(units / 100)


@pytest.mark.parametrize("speed", [0.01, 1, 100])
def test_a_work_limit_takes_no_notice_of_the_time(speed):
    now = FakeTime()
    budget = budget_on(now, work_limit=10)
    work(budget, now, 4, speed)
    assert (budget.spent, budget.remaining) == pytest.approx((4, 6))
    assert (budget.seconds_left, budget.is_spent) == (math.inf, False)
    budget.spend(7)
    assert (budget.remaining, budget.is_spent) == (0, True)


@pytest.mark.parametrize("speed", [0.25, 1, 4])
def test_a_time_limit_becomes_work_at_the_measured_speed(speed):
    now = FakeTime()
    budget = budget_on(now, deadline=10)
    work(budget, now, 4 * speed, speed)
    assert budget.remaining == pytest.approx(6 * speed, rel=0.01)
    assert budget.less(2 * speed).seconds_left == pytest.approx(4, rel=0.01)


def test_the_speed_follows_a_machine_that_slows_down():
    now = FakeTime()
    budget = budget_on(now)
    work(budget, now, 10, speed=2)
    work(budget, now, 10, speed=0.5)
    assert budget.speed == pytest.approx(0.5, rel=0.1)


def test_a_share_has_its_part_of_both_limits_and_counts_against_the_whole():
    now = FakeTime()
    budget = budget_on(now, work_limit=10, deadline=24)
    work(budget, now, 2, speed=0.5)
    part = budget.share(0.25)
    assert (part.work_left, part.seconds_left) == pytest.approx((2, 5))
    part.spend(3)
    assert (part.is_spent, budget.work_left) == (True, pytest.approx(5))


def test_lent_work_is_the_other_threads_own_until_it_is_taken_back():
    budget = budget_on(FakeTime(), work_limit=10)
    lent = budget.lend(0.25)
    lent.spend(1)
    budget.spend(2)
    assert (lent.work_left, budget.work_left) == (1.5, 5.5)
    budget.take_back(lent)
    assert (budget.spent, budget.work_left) == (3, 7)


def test_a_capped_part_counts_against_the_whole_and_hears_its_stop_request():
    stop = threading.Event()
    whole = budget_on(FakeTime(), stop=stop)
    whole.spend(2)
    part = whole.at_most(5)
    part.spend(1)
    assert (part.work_left, whole.work_left, whole.spent) == (4, math.inf, 3)
    assert budget_on(FakeTime(), work_limit=3).at_most(5).work_left == 3
    stop.set()
    assert part.is_spent


def test_a_stop_request_spends_any_budget():
    stop = threading.Event()
    budget = Budget(stop=stop).share(0.5)
    assert budget.remaining == math.inf
    stop.set()
    assert (budget.remaining, budget.is_spent) == (0, True)


def test_loading_is_left_out_of_the_cpu_seconds():
    cpu = FakeTime(seconds=100)
    clock = Clock(cpu=cpu)
    cpu.seconds += 2
    with clock.paused(0):
        cpu.seconds += 30
    cpu.seconds += 1
    assert clock.cpu_seconds() == 3


def test_child_processes_count_in_the_cpu_seconds(monkeypatch):
    times = SimpleNamespace(children_user=5.0, children_system=1.0)
    monkeypatch.setattr(os, "times", lambda: times)
    monkeypatch.setattr("time.process_time", lambda: 7.0)
    clock = Clock()
    times.children_user, times.children_system = 8.0, 1.5
    assert clock.cpu_seconds() == 3.5


def solve(search, **settings):
    """Solve the menu with a function of the run, which may return the outcome."""
    registry = Registry()
    registry.register(outsider)
    solver = SimpleNamespace(name="probe", problem_kind="menu", decline=lambda problem: None)
    solver.solve = lambda problem, run: search(run) or Outcome(BEST)
    return crewpair.solve(MENU, solver, registry=registry, **settings)


@pytest.mark.parametrize("limit", [0, -1, math.nan, math.inf, "5", True])
def test_a_work_limit_is_a_positive_number(limit):
    with pytest.raises(InputError, match="Give a positive number of units"):
        solve(lambda run: None, work_limit=limit)


@pytest.mark.parametrize("tick", [0, 1000])
def test_a_solver_that_counts_does_the_same_work_on_any_machine(monkeypatch, tick):
    def search(run):
        budget = run.budget
        while not run.should_stop():
            budget.spend(0.5)

    fake_time(monkeypatch, tick)
    result = solve(search, work_limit=3)
    assert (result.work, result.notes) == (3, ())


@pytest.mark.parametrize("delegates", [False, True])
def test_a_solver_that_counts_nothing_gets_a_second_for_each_unit(monkeypatch, delegates):
    now, left = fake_time(monkeypatch), []

    def search(run):
        if delegates:
            run.delegate(MENU, Cheapest.name)
        while not run.should_stop() and len(left) < 10:
            left.append(run.remaining)
            now.seconds += 1

    result = solve(search, work_limit=3)
    assert (left, result.work) == ([3, 2, 1], 3)
    assert "'probe' counts no work" in result.notes[-1]


@pytest.mark.parametrize(("bound", "is_shown"), [(None, True), (97, True), (99, False)])
def test_advice_is_shown_only_for_a_wide_gap(bound, is_shown):
    result = solve(lambda run: Outcome(BEST, bound, advice="Wait longer."))
    assert result.notes == ("Wait longer.",) * is_shown


@pytest.mark.parametrize(
    ("seconds", "units", "start"),
    [(10, 0, "The time limit ran out"), (0, 10, "The work limit ran out"), (1, 1, "No dish")],
)
def test_a_search_that_finds_nothing_blames_only_a_limit_that_it_met(
    monkeypatch, seconds, units, start
):
    now = fake_time(monkeypatch)

    def search(run):
        now.seconds += seconds
        run.budget.spend(units)
        raise NoSolutionError("No dish suits.")

    with pytest.raises(NoSolutionError, match=f"^{start}"):
        solve(search, time_limit=10, work_limit=10)
