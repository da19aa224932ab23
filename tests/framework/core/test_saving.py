"""Saving on the way, under a clock that the test moves."""

import threading

import pytest

from crewpair import Outcome, Registry, Run
from crewpair.core.budget import Clock
from crewpair.core.saving import Saver
from crewpair.core.starts import Baseline
from support.sketches import plan, sketch

PROBLEM = sketch("a H A 0 60, b A H 100 160, c H A 200 260, d A H 270 330")
HALF, WHOLE = plan("H: a b"), plan("H: a b", "H: c d")


class Rig:
    seconds, save_takes = 0.0, 0.0

    def __init__(self):
        self.saved, self.notes = [], []
        run = Run(clock=Clock(now=lambda: self.seconds), on_note=self.notes.append)
        self.saver = Saver(run, Baseline.of(PROBLEM, Registry.discover()), "stub", self.save)

    def save(self, result):
        self.saved.append((result.seconds, result.solution))
        self.seconds += self.save_takes

    def at(self, seconds, offered=None):
        self.seconds = seconds
        self.saver.offer(lambda: Outcome(offered)) if offered else self.saver.save_if_due()


@pytest.fixture
def rig():
    return Rig()


def test_the_last_of_a_burst_is_saved_once_due_with_no_further_offer(rig):
    rig.at(0.5, HALF)
    rig.at(0.6, WHOLE)
    rig.at(1.9)
    rig.at(2.1)
    rig.at(9)
    assert rig.saved == [(2.1, WHOLE)]


def test_a_worse_or_an_illegal_plan_is_not_saved(rig):
    rig.at(3, WHOLE)
    rig.at(6, HALF)
    rig.at(9, plan("H: a"))
    assert rig.saved == [(3, WHOLE)]
    assert "was not saved: solver 'stub' returned an illegal solution" in rig.notes[0]


def test_slow_saves_are_rare(rig):
    rig.save_takes = 1
    rig.at(3, HALF)
    rig.at(50, WHOLE)
    rig.at(54)
    assert rig.saved == [(3, HALF), (54, WHOLE)]


def test_plans_that_are_slow_to_build_are_seldom_asked_for(rig):
    built = []

    def build():
        built.append(rig.seconds)
        rig.seconds += 1
        return Outcome(HALF)

    for rig.seconds in range(0, 200, 10):
        rig.saver.offer(build)
    assert built == [0, 80, 180]


def test_only_the_runs_own_thread_saves(rig):
    worker = threading.Thread(target=rig.at, args=(3, WHOLE))
    worker.start()
    worker.join()
    assert rig.saved == []
    rig.at(4)
    assert rig.saved == [(4, WHOLE)]
