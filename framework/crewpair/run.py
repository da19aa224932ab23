"""What a solver knows about the run that it is part of."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Protocol

from attrs import define, evolve, field, frozen

from crewpair.errors import PluginError, StopRequested
from crewpair.result import Outcome, Progress, Result

# Loading compiled code uses up to this much of a time limit, so that a command returns on
# time. Anything longer is compiling, which would eat a short limit whole.
LOADING_SECONDS = 1.0


@define
class Clock:
    """A stopwatch that can leave out the time spent loading and compiling."""

    started: float = field(factory=time.perf_counter)
    loading: float = 0.0

    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @contextmanager
    def paused(self, most_charged: float) -> Iterator[None]:
        """Stop the watch, but charge up to `most_charged` seconds to the time limit."""
        began = time.perf_counter()
        try:
            yield
        finally:
            pause = time.perf_counter() - began
            self.started += pause
            self.loading += min(pause, most_charged)


class Keeper(Protocol):
    """Saves the solutions that a solver offers along the way."""

    def offer(self, make_outcome: Callable[[], Outcome[Any]]) -> None: ...

    def save_if_due(self) -> None: ...


@frozen
class Run:
    """The seed, the deadline, the stop request and the way to report progress.

    `solve` makes it. The arguments that are not listed here are the core's own.

    Attributes:
        seed: For every random choice.
        trace: Whether to fill in `Outcome.trace`.
        start: What is still legal of an earlier solution, or None. For crews it is a `Plan` that
            holds no locked rotation and operates no flight twice, but may ride a flight that has
            lost its crew.
        change_price: The price of giving up one of the start's rotations. It steers the search, and
            is no part of a cost or a bound.
    """

    seed: int = 0
    trace: bool = False
    _deadline: float = math.inf
    _stop: threading.Event = field(factory=threading.Event)
    _clock: Clock = field(factory=Clock)
    _on_progress: Callable[[Progress], None] | None = None
    _on_note: Callable[[str], None] | None = None
    _delegate: Callable[[Any, str, Mapping[str, object], "Run"], Result[Any, Any]] | None = None
    _whole_problem: bool = True
    start: Any = field(default=None, kw_only=True)
    change_price: float = field(default=0.0, kw_only=True)
    _keeper: Keeper | None = field(default=None, kw_only=True)

    @property
    def seconds(self) -> float:
        """Time since the run began."""
        return self._clock.seconds()

    @property
    def remaining(self) -> float:
        """Seconds until the deadline: infinite without one, zero once a stop is requested."""
        if self._stop.is_set():
            return 0.0
        return max(0.0, self._deadline - self._clock.seconds() - self._clock.loading)

    def should_stop(self) -> bool:
        """Ask several times a second, and return the best solution so far once it is true."""
        if self._keeper is not None:
            self._keeper.save_if_due()
        return self.remaining == 0

    def abandon_if_stopped(self) -> None:
        """For work before there is any solution, such as compiling: raise if the user has asked
        to stop. The run then ends with what it began with."""
        if self._stop.is_set():
            raise StopRequested

    def keep(self, make_outcome: Callable[[], Outcome[Any]]) -> None:
        """Offer a new best solution, to be saved in case the process is killed.

        Args:
            make_outcome: Is called at once or not at all: only if the run is being saved, and can
                spare the time.
        """
        if self._keeper is not None:
            self._keeper.offer(make_outcome)

    def within(self, seconds: float) -> "Run":
        """The same run, with an earlier deadline.

        Args:
            seconds: The most seconds from now that it may last.
        """
        now = self._clock.seconds() + self._clock.loading
        return evolve(self, deadline=min(self._deadline, now + seconds))

    def report(
        self,
        stage: str,
        cost: float | None = None,
        lower_bound: float | None = None,
        shortfall: int = 0,
    ) -> None:
        """Say what is going on, with the best solution's figures if there is one.

        Args:
            stage: A word or two, such as "pricing".
            cost: The best solution's cost.
            lower_bound: The best proved bound.
            shortfall: What that solution leaves undone.
        """
        if self._on_progress is None:
            return
        if self._whole_problem:
            self._on_progress(Progress(self.seconds, stage, cost, lower_bound, shortfall))
        else:
            self._on_progress(Progress(self.seconds, stage))

    def note(self, message: str) -> None:
        """Tell the user something that is worth a line of its own.

        Args:
            message: A whole sentence. It is shown once, however often it is given.
        """
        if self._on_note is not None:
            self._on_note(message)

    def delegate(
        self, problem: Any, solver: str, options: Mapping[str, object] | None = None
    ) -> Result[Any, Any]:
        """Have another solver solve a problem, under this run's seed and deadline.

        Args:
            problem: This run's problem, or another.
            solver: The other solver's name.
            options: Its options.
        """
        if self._delegate is None:
            raise PluginError("only a run that crewpair.solve started can delegate")
        return self._delegate(problem, solver, options or {}, self)

    def for_part(self) -> "Run":
        """The same run for a smaller problem, whose costs would mislead if they were shown."""
        return evolve(self.for_another_problem(), whole_problem=False)

    def for_another_problem(self) -> "Run":
        """The same run, with no start and no saving: those belong to the user's problem."""
        return evolve(self, start=None, change_price=0.0, keeper=None)

    @contextmanager
    def off_clock(self) -> Iterator[None]:
        """Load or compile code without it counting in the result's `seconds`."""
        allowance = max(0.0, LOADING_SECONDS - self._clock.loading)
        with self._clock.paused(min(allowance, self.remaining / 4)):
            yield
