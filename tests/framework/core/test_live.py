"""Progress and interrupts, outside a kernel. tests/test_notebooks.py has a real one."""

import math
import signal
import sys
import threading

import pytest

import crewpair
from crewpair.core import live
from support.sketches import plan, sketch

PROBLEM = sketch("out H A 0 60, back A H 90 150")


class Acting:
    """Has a plan at once, and then does as it is told."""

    name, problem_kind = "acting", "crew"

    def __init__(self, act):
        self.act = act

    def decline(self, problem):
        return None

    def solve(self, problem, run):
        run.report("searching", 30, 15)
        self.act(run)
        return crewpair.Outcome(plan("H: out back"))


@pytest.fixture
def solve(monkeypatch):
    plugins = crewpair.Registry.discover()
    monkeypatch.setattr(live.Interrupts, "_last", -math.inf)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda act, **more: crewpair.solve(PROBLEM, Acting(act), registry=plugins, **more)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def interrupt(run):
    signal.raise_signal(signal.SIGINT)
    assert run.should_stop()


def test_at_a_prompt_an_interrupt_returns_the_best_plan(solve, monkeypatch):
    monkeypatch.setattr(sys, "ps1", ">>> ", raising=False)
    result = solve(interrupt)
    assert (result.interrupted, result.cost, result.evaluation.legal) == (True, 30, True)


def test_a_script_is_still_ended_by_it(solve):
    with pytest.raises(KeyboardInterrupt):
        solve(interrupt)


def test_a_second_interrupt_abandons_the_solve(solve):
    with pytest.raises(KeyboardInterrupt):
        solve(lambda run: (interrupt(run), interrupt(run)), interactive=True)


def test_a_loop_of_solves_can_be_left(solve, monkeypatch):
    monkeypatch.setattr(live, "INSISTENT_SECONDS", 3600)
    assert solve(interrupt, interactive=True).interrupted
    with pytest.raises(KeyboardInterrupt):
        solve(interrupt, interactive=True)


def test_a_quick_solve_is_silent_and_a_long_one_shows_a_line(solve, monkeypatch, capsys):
    monkeypatch.setattr(live, "QUIET_SECONDS", 3600)
    solve(lambda run: None, interactive=True)
    assert capsys.readouterr().err == ""
    seen, new_line = threading.Event(), live._new_line

    def watched_line():
        show = new_line()
        return lambda text: (show(text), "searching" in text and seen.set())

    monkeypatch.setattr(live, "_new_line", watched_line)
    monkeypatch.setattr(live, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr(live, "REFRESH_SECONDS", 0.01)
    solve(lambda run: seen.wait(60), interactive=True)
    *during, last = capsys.readouterr().err.split("\r")
    assert "searching  cost 30  bound 15  gap 50.00%" in during[-1]
    assert last.endswith("\n") and "optimal: cost 30" in last
