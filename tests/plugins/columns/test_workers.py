from concurrent.futures import ThreadPoolExecutor

import pytest
from crewpair_plugins.columns.parameters import SearchParameters

from crewpair_plugins.colgen.advice import far_from_bound
from crewpair_plugins.colgen.workers import Workers


def test_tasks_can_wait_for_their_own_tasks_on_a_single_thread():
    with ThreadPoolExecutor(1) as pool:
        workers = Workers(lambda: False, pool, 2)

        sums = workers.map(lambda n: sum(workers.map(lambda k: k * k, range(n))), range(6))

    assert sums == [0, 0, 1, 5, 14, 30]


def test_with_no_threads_a_task_is_done_once_when_it_is_asked_for():
    calls = []
    task = Workers(lambda: False).start(lambda: calls.append(1) or len(calls))

    assert calls == []
    assert (task.result(), task.result()) == (1, 1)


@pytest.mark.parametrize(
    ("gap", "seconds", "was_cut_short", "expected"),
    [
        (0.15, 60, True, "for want of time. This schedule needs about --time-limit 300."),
        (None, 200, True, "This schedule needs about --time-limit 400."),
        (0.15, 900, False, "more time is unlikely to change that much"),
    ],
)
def test_a_run_far_from_its_bound_says_how_long_it_needs(gap, seconds, was_cut_short, expected):
    assert expected in far_from_bound(gap, seconds, 45, was_cut_short, SearchParameters())
    assert far_from_bound(0.01, seconds, 45, was_cut_short, SearchParameters()) is None
