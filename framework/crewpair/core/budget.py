"""What a run may spend. Solvers steer by counted work, and leave the clock to this module."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Real

from attrs import Factory, define, evolve, field, frozen

from crewpair.core.errors import InputError

# A machine is taken to do a unit a second, until it has been timed for about this long.
UNTIMED_SECONDS = 0.02
# The measured speed is that of about this share of the work so far: the latest.
RECENT_SHARE = 0.25


def checked_work_limit(given: object) -> float | None:
    """A user's work limit in units, or None if there is none."""
    if given is None:
        return None
    if isinstance(given, bool) or not isinstance(given, Real) or not 0 < float(given) < math.inf:
        raise InputError(
            f"The work limit is {given!r}. Give a positive number of units, each roughly a second "
            "of one core."
        )
    return float(given)


def cpu_time() -> float:
    """The seconds that this process's threads have used, and its children that have ended."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def thread_time() -> float:
    """The seconds that the calling thread has used."""
    return time.thread_time()


@define
class Clock:
    """A stopwatch that can leave out the time spent loading and compiling."""

    now: Callable[[], float] = field(default=time.perf_counter, kw_only=True)
    started: float = field(default=Factory(lambda self: self.now(), takes_self=True))
    loading: float = 0.0
    cpu: Callable[[], float] = field(default=cpu_time, kw_only=True)
    _cpu_started: float = field(
        init=False, default=Factory(lambda self: self.cpu(), takes_self=True)
    )

    def seconds(self) -> float:
        return self.now() - self.started

    def cpu_seconds(self) -> float:
        return self.cpu() - self._cpu_started

    @contextmanager
    def paused(self, most_charged: float) -> Iterator[None]:
        """Stop the watch, but charge up to `most_charged` seconds to the time limit."""
        began, used = self.now(), self.cpu_seconds()
        try:
            yield
        finally:
            pause = self.now() - began
            self.started += pause
            self._cpu_started = self.cpu() - used
            self.loading += min(pause, most_charged)


@define
class Meter:
    """The work that one thread has counted, what it has `lent` to others, and its recent speed."""

    spent: float = 0.0
    lent: float = 0.0
    recent_work: float = UNTIMED_SECONDS
    recent_seconds: float = UNTIMED_SECONDS
    # The clock at the last count. None leaves the next count untimed, as after a wait.
    counted_at: float | None = 0.0


@frozen
class Budget:
    """The work that may still be done. A unit takes roughly a second of one core.

    A work limit gives that directly. A time limit gives it through the speed measured so far.
    So a solver that steers by its budget alone, with no time limit, ignores the machine's speed.
    `Run.budget` makes one; the arguments are the core's own.
    """

    _work_limit: float = math.inf
    _deadline: float = math.inf
    _stop: threading.Event = field(factory=threading.Event)
    _clock: Clock = field(factory=Clock)
    _meter: Meter = field(factory=Meter)

    @property
    def spent(self) -> float:
        """The units counted so far."""
        return self._meter.spent

    @property
    def work_left(self) -> float:
        """The units that the work limit leaves, whatever the time."""
        return max(0.0, self._work_limit - self._meter.spent - self._meter.lent)

    @property
    def seconds_left(self) -> float:
        """Seconds until the deadline: infinite without one, zero once a stop is requested."""
        if self._stop.is_set():
            return 0.0
        return max(0.0, self._deadline - self._clock.seconds() - self._clock.loading)

    @property
    def speed(self) -> float:
        """The units that have lately been done in a second."""
        return self._meter.recent_work / self._meter.recent_seconds

    @property
    def remaining(self) -> float:
        """The units that can still be done within both limits. It is infinite without either."""
        return min(self.work_left, self.seconds_left * self.speed)

    @property
    def is_spent(self) -> bool:
        """Whether a limit is reached, or a stop is requested."""
        return not (self.work_left and self.seconds_left)

    def spend(self, units: float) -> None:
        """Count work that has been done. Only one thread may count on one budget.

        Args:
            units: Worked out from the steps taken, never from a clock.
        """
        meter, now = self._meter, self._clock.seconds()
        meter.spent += units
        if meter.counted_at is not None and units > 0:
            kept = math.exp(-units / (RECENT_SHARE * meter.spent + UNTIMED_SECONDS))
            meter.recent_work = kept * meter.recent_work + units
            meter.recent_seconds = kept * meter.recent_seconds + max(now - meter.counted_at, 1e-9)
        meter.counted_at = now

    def share(self, fraction: float) -> "Budget":
        """A part of what is left of each limit. Its work counts against this budget too.

        Args:
            fraction: From 0 to 1.
        """
        work_limit, deadline = self._work_limit, self._deadline
        if work_limit < math.inf:
            work_limit -= (1 - fraction) * self.work_left
        if deadline < math.inf:
            deadline -= (1 - fraction) * self.seconds_left
        return evolve(self, work_limit=work_limit, deadline=deadline)

    def at_most(self, units: float) -> "Budget":
        """What is left, up to so much work. Its work counts against this budget too.

        Args:
            units: The most work that it allows.
        """
        return evolve(
            self, work_limit=self._meter.spent + self._meter.lent + min(units, self.work_left)
        )

    def less(self, units: float) -> "Budget":
        """What is left once some work is kept back for later.

        Args:
            units: The work to keep back.
        """
        deadline = self._deadline - units / self.speed
        return evolve(self, work_limit=self._work_limit - units, deadline=deadline)

    def lend(self, fraction: float) -> "Budget":
        """A budget for another thread, which works beside this one until `take_back`.

        It has the same deadline, and a share of the work that is its own. So neither thread's
        decisions depend on how far the other has got.

        Args:
            fraction: Its share of what the work limit leaves, from 0 to 1.
        """
        units = self.work_left * fraction if self._work_limit < math.inf else math.inf
        self._meter.lent += units if units < math.inf else 0.0
        meter = evolve(self._meter, spent=0.0, lent=0.0, counted_at=None)
        return evolve(self, work_limit=units, meter=meter)

    def take_back(self, lent: "Budget") -> None:
        """Count the work of a thread that has ended, and regain what it left.

        Args:
            lent: What `lend` gave.
        """
        self._meter.lent -= lent._work_limit if lent._work_limit < math.inf else 0.0
        self._meter.spent += lent.spent
        self._meter.counted_at = self._clock.seconds()
