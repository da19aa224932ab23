"""Sharing work among threads, counting it, and stopping it in time."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, wait
from contextlib import suppress
from typing import Any, Generic, TypeVar

from attrs import evolve, field, frozen

from crewpair import Budget

T = TypeVar("T")
POLL_SECONDS = 0.01


class OutOfBudgetError(Exception):
    """The run must stop. Whoever catches this returns the best plan so far."""


class Task(Generic[T]):
    """Work that a spare thread may take. If none has, whoever asks for the result does it.

    So a task can wait for tasks of its own without deadlock, however few the threads.
    """

    def __init__(self, work: Callable[[], T], threads: Executor | None) -> None:
        self._work, self._future = work, threads.submit(work) if threads else None
        self._results: list[T] = []

    def do_if_untaken(self) -> None:
        if not self._results and (self._future is None or self._future.cancel()):
            self._results.append(self._work())

    def ends_within(self, seconds: float) -> bool:
        """Wait so long at most for the thread that has taken it."""
        return bool(self._results or not self._future or wait([self._future], seconds).done)

    def result(self) -> T:
        self.do_if_untaken()
        return self._results[0] if self._results or not self._future else self._future.result()


@frozen
class Workers:
    """The threads that a step may use, and the budget that it counts its work against.

    Attributes:
        budget: By default it has no limit.
        is_cancelled: Whether the step's result is no longer wanted.
        threads: Without them, only the caller's thread works.
        count: How many threads can work at once.
    """

    budget: Budget = field(factory=Budget)
    is_cancelled: Callable[[], bool] = lambda: False
    threads: Executor | None = None
    count: int = 1
    _tally: list[float] = field(factory=list)

    def alone(self) -> "Workers":
        """For work that is too small to share, or that others are already working beside."""
        return evolve(self, threads=None, count=1)

    def spend(self, units: float) -> None:
        """Count work, from any thread. A unit takes about a second of one core."""
        self._tally.append(units)

    def should_stop(self) -> bool:
        """Whether the budget is spent, or the step is cancelled."""
        if self.is_cancelled() or not self.budget.seconds_left:
            return True
        return math.fsum(self._tally) >= self.budget.work_left

    def check(self) -> None:
        """Call this often in a long step. It ends the step, by an exception, if it should stop."""
        if self.should_stop():
            raise OutOfBudgetError

    def metered(self, step: Callable[["Workers"], T]) -> T:
        """Take a step, and charge the budget with what its threads spent.

        A step that overspends is lost whether or not a thread saw it coming, and is charged just
        what was left. So nothing depends on which thread was ahead.
        """
        self.check()
        tally, left = list[float](), self.budget.work_left
        try:
            result = step(Workers(self.budget, self.is_cancelled, self.threads, self.count, tally))
        finally:
            self.budget.spend(units := min(left, math.fsum(tally)))
        if units == left:
            raise OutOfBudgetError
        return result

    def start(self, work: Callable[[], T]) -> Task[T]:
        """Offer some work to a spare thread."""
        return Task(work, self.threads)

    def map(self, work: Callable[[Any], T], items: Iterable[Any]) -> list[T]:
        """The results, in the order of the items."""
        if not self.threads:
            return list(map(work, items))
        untaken, results = deque(enumerate(items)), dict[int, T]()

        def take_turns() -> None:
            for place, item in _taken_in_turn(untaken):
                results[place] = work(item)

        helpers = [self.start(take_turns) for _ in range(min(self.count, len(untaken)) - 1)]
        take_turns()
        for helper in helpers:
            helper.result()
        return [results[place] for place in range(len(results))]


def call_watched(call: Callable[[], T], watch: Callable[[], object]) -> T:
    """Make the call in another thread, and `watch` often in this one, and once more at the end.

    Python handles Ctrl-C only in the main thread, and only while that is not in C++. The thread
    is a daemon, so that a second Ctrl-C can abandon a backend that cannot be stopped.
    """
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    while wait([outcome], POLL_SECONDS).not_done:
        watch()
    watch()
    return outcome.result()


def _taken_in_turn(items: deque[T]) -> Iterator[T]:
    """Several threads may take from one queue."""
    with suppress(IndexError):
        while True:
            yield items.popleft()
