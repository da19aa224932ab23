"""Sharing work among threads, and stopping it in time."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, wait
from contextlib import suppress
from typing import Any, Generic, TypeVar

from attrs import evolve, frozen

T = TypeVar("T")


class OutOfTimeError(Exception):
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
    """`count` threads can work at once. Without `threads`, only the caller's does."""

    should_stop: Callable[[], bool]
    threads: Executor | None = None
    count: int = 1

    def alone(self) -> "Workers":
        """For work that is too small to share, or that others are already working beside."""
        return evolve(self, threads=None, count=1)

    def check_time(self) -> None:
        """Raise `OutOfTimeError` if the run must stop."""
        if self.should_stop():
            raise OutOfTimeError

    def start(self, work: Callable[[], T]) -> Task[T]:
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


def _taken_in_turn(items: deque[T]) -> Iterator[T]:
    """Several threads may take from one queue."""
    with suppress(IndexError):
        while True:
            yield items.popleft()


ALONE = Workers(should_stop=lambda: False)
