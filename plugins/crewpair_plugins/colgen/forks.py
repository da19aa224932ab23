"""Copies of this process, for work that runs mostly in Python and so gains nothing from threads.

A fork starts at once and shares the parent's tables. `multiprocessing`'s pools will not do: they
refuse to start inside another pool's worker, and outlive a parent that is killed.
"""

import gc
import os
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any, Generic, NamedTuple, NoReturn, Self, TypeVar

from crewpair_plugins.colgen.workers import Workers

T = TypeVar("T")
# Windows has no fork, and macOS's own libraries can crash after one.
CAN_FORK = sys.platform == "linux"
# Waits are counted, not timed, since the user may suspend the run.
SECONDS_A_WAIT, WAITS_UNTIL_LOST = 0.05, 2_400


class _Child(NamedTuple):
    pid: int
    pipe: Connection


class Forks(Generic[T]):
    """Calls `work(workers, *arguments)` in one of `count` children, for any thread that asks.

    Work that a child fails at is done again by the caller, as is all of it if there is no child.
    No other thread of the solver may be at work when this is entered: its locks would be copied.
    """

    def __init__(self, work: Callable[..., T], workers: Workers, count: int) -> None:
        self._work, self._workers, self._count = work, workers, count * CAN_FORK
        self._children: list[_Child] = []
        self._idle: SimpleQueue[_Child | None] = SimpleQueue()
        self._is_over = False

    def __enter__(self) -> Self:
        with suppress(OSError), warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # It warns of idle threads too.
            for _ in range(self._count):
                ours, theirs = Pipe()
                if not (pid := os.fork()):
                    self._serve(theirs, ours)
                theirs.close()
                self._children.append(_Child(pid, ours))
                self._idle.put(self._children[-1])
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over = True
        for child in self._children:
            with suppress(OSError):
                os.kill(child.pid, signal.SIGKILL)
                os.waitpid(child.pid, 0)

    def __call__(self, *arguments: Any) -> T:
        """Raise `OutOfBudgetError` if the run must stop, or the result is no longer wanted."""
        outer = self._workers
        # It has no work limit, since the caller counts the work once it uses the result.
        workers = Workers(
            is_cancelled=lambda: (
                self._is_over or outer.is_cancelled() or not outer.budget.seconds_left
            )
        )
        if self._children:
            child, is_sound = self._idle.get(), False
            try:
                with suppress(OSError, EOFError):
                    if child is not None:
                        result, is_sound = self._ask(child.pipe, arguments, workers), True
                        return result
            finally:
                self._idle.put(child if is_sound else None)
        workers.check()
        return self._work(workers, *arguments)

    def _ask(self, pipe: Connection, arguments: tuple[Any, ...], workers: Workers) -> T:
        pipe.send(arguments)
        for _ in range(WAITS_UNTIL_LOST):
            if pipe.poll(SECONDS_A_WAIT):
                result: T = pipe.recv()
                return result
            workers.check()
        raise EOFError

    def _serve(self, pipe: Connection, parents_end: Connection) -> NoReturn:
        """Until anything goes wrong, which includes the parent's end."""
        try:
            gc.freeze()  # The parent's garbage may have files to delete.
            signal.set_wakeup_fd(-1)
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                signal.signal(number, signal.SIG_IGN)  # What they mean is for the parent to say.
            for each in (parents_end, *(child.pipe for child in self._children)):
                each.close()
            while True:
                pipe.send(self._work(Workers(), *pipe.recv()))
        finally:
            os._exit(0)
