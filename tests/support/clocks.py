"""Clocks that stand in for a machine of any speed."""

from attrs import define

from crewpair import Run
from crewpair.core.budget import Clock


@define
class FakeTime:
    """Moves when a test sets `seconds`, and by `tick` each time that it is read."""

    tick: float = 0.0
    seconds: float = 0.0

    def __call__(self):
        self.seconds += self.tick
        return self.seconds


def fake_time(monkeypatch, tick=0.0):
    """Have `crewpair.solve` read a fake clock, and return that clock."""
    now = FakeTime(tick)
    monkeypatch.setattr(
        "crewpair.core.pipeline.Run", lambda **settings: Run(clock=Clock(now=now), **settings)
    )
    return now
