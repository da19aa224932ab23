"""Work in copies of the process."""

import os
import signal
import subprocess
import sys
import time

import pytest

from crewpair_plugins.colgen.forks import CAN_FORK, Forks
from crewpair_plugins.colgen.workers import OutOfBudgetError, Workers

pytestmark = pytest.mark.skipif(not CAN_FORK, reason="only Linux forks")


def doubled_and_where(workers, number):
    return 2 * number, os.getpid()


def test_children_do_the_work_and_end_with_the_block():
    with Forks(doubled_and_where, Workers(), 2) as forks:
        results, places = zip(*map(forks, range(4)), strict=True)

    assert results == (0, 2, 4, 6)
    assert len(set(places) - {os.getpid()}) == 2
    for child in places:
        with pytest.raises(ProcessLookupError):
            os.kill(child, 0)


def test_the_caller_takes_over_from_a_child_that_dies():
    with Forks(doubled_and_where, Workers(), 1) as forks:
        os.kill(forks(1)[1], signal.SIGKILL)

        assert [forks(2), forks(3)] == [(4, os.getpid()), (6, os.getpid())]


def test_a_fault_in_the_work_reaches_the_caller():
    with Forks(lambda workers: 1 / 0, Workers(), 1) as forks, pytest.raises(ZeroDivisionError):
        forks()


def test_a_stop_does_not_wait_for_the_child():
    with (
        Forks(lambda workers: time.sleep(600), Workers(is_cancelled=lambda: True), 1) as forks,
        pytest.raises(OutOfBudgetError),
    ):
        forks()


def test_children_do_not_outlive_a_killed_parent():
    program = (
        "import os\n"
        "from crewpair_plugins.colgen.forks import Forks, Workers\n"
        "with Forks(print, Workers(), 3):\n"
        "    os.kill(os.getpid(), 9)\n"
    )

    # The output ends only when every process that holds it has.
    ended = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, timeout=60, check=False
    )

    assert ended.returncode == -signal.SIGKILL
