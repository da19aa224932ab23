"""What `exact` asks of a backend, and how it waits for the answer."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from crewpair_plugins.set_partition.problem import Indices, Selection

T = TypeVar("T")
POLL_SECONDS = 0.01


class Program(NamedTuple):
    """Minimise the cost, choosing from `least` (0 or 1) to `most` (1 or any) of each row's columns.

    `shortfall` counts the problem's rows that are left out. It is None if these costs are not the
    problem's, and so must not be reported.
    """

    costs: NDArray[np.float64]
    rows: Sequence[Indices]
    least: float
    most: float
    shortfall: int | None


class Answer(NamedTuple):
    """`chosen` is None if the backend found no solution."""

    chosen: Selection | None = None
    lower_bound: float = -math.inf
    is_optimal: bool = False
    is_infeasible: bool = False


def call_watched(call: Callable[[], T], watch: Callable[[], None]) -> T:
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
