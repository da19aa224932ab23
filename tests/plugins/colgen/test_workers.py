from concurrent.futures import ThreadPoolExecutor

import pytest

from crewpair import Budget, Run
from crewpair.core.budget import Clock
from crewpair_plugins.colgen.advice import advice
from crewpair_plugins.colgen.workers import OutOfBudgetError, Workers
from support.clocks import FakeTime


def test_tasks_can_wait_for_their_own_tasks_on_a_single_thread():
    with ThreadPoolExecutor(1) as pool:
        workers = Workers(threads=pool, count=2)

        sums = workers.map(lambda n: sum(workers.map(lambda k: k * k, range(n))), range(6))

    assert sums == [0, 0, 1, 5, 14, 30]


def test_with_no_threads_a_task_is_done_once_when_it_is_asked_for():
    calls = []
    task = Workers().start(lambda: calls.append(1) or len(calls))

    assert calls == []
    assert (task.result(), task.result()) == (1, 1)


def test_a_step_is_charged_what_it_spent_and_is_lost_if_that_is_too_much():
    workers = Workers(Budget(5))

    assert workers.metered(lambda own: own.spend(2) or "done") == "done"
    assert workers.budget.spent == 2
    with pytest.raises(OutOfBudgetError):
        workers.metered(lambda own: own.spend(4))
    assert workers.budget.spent == 5


@pytest.mark.parametrize(
    ("spent", "was_cut_short", "expected"),
    [
        (60, True, "for want of time. This problem needs about --work-limit 300."),
        (200, True, "This problem needs about --work-limit 400."),
        (900, False, "more time is unlikely to change that much"),
    ],
)
def test_a_run_far_from_its_bound_says_how_much_work_it_needs(spent, was_cut_short, expected):
    budget = Budget(spent)
    budget.spend(spent)

    assert expected in advice(budget, 45, was_cut_short)


def test_under_a_time_limit_a_slower_machine_is_told_to_take_longer():
    now = FakeTime()
    budget = Run(deadline=120, clock=Clock(now=now)).budget
    now.seconds = 120
    budget.spend(60)

    assert advice(budget, 45, was_cut_short=True).endswith("--time-limit 600.")
