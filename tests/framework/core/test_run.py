import math
import threading

import pytest

from crewpair import PluginError, Progress, Run
from crewpair.core.budget import Clock
from support.clocks import FakeTime


@pytest.fixture
def now():
    return FakeTime()


def start(now, **settings):
    return Run(clock=Clock(now=now), **settings)


def test_the_deadline_counts_down_and_stays_at_zero(now):
    run = start(now, deadline=10)
    now.seconds = 4
    assert (run.seconds, run.remaining, run.should_stop()) == (4, 6, False)
    now.seconds = 11
    assert (run.remaining, run.should_stop()) == (0, True)


def test_a_stop_request_reaches_runs_made_from_this_one():
    stop = threading.Event()
    part = Run(stop=stop).for_part().within(math.inf)
    assert part.remaining == math.inf
    stop.set()
    assert part.should_stop()


def test_within_shortens_a_deadline_and_never_extends_it(now):
    run = start(now, deadline=10)
    now.seconds = 4
    assert (run.within(2).remaining, run.within(60).remaining, run.remaining) == (2, 6, 6)


@pytest.mark.parametrize(("limit", "pause", "left"), [(10, 0.5, 9.5), (10, 30, 9), (2, 30, 1.5)])
def test_loading_is_off_the_clock_and_uses_little_of_the_limit(now, limit, pause, left):
    run = start(now, deadline=limit)
    with run.off_clock():
        now.seconds = pause
    assert (run.seconds, run.remaining) == (0, left)


def test_a_parts_figures_are_not_shown_as_the_whole_problems(now):
    seen = []
    run = start(now, on_progress=seen.append)
    run.report("whole", 5, 4, 1)
    run.for_part().report("part", 2, 1)
    assert seen == [Progress(0, "whole", 5, 4, 1), Progress(0, "part")]


def test_a_bare_run_cannot_delegate():
    with pytest.raises(PluginError, match="can delegate"):
        Run().delegate(None, "exact")
