"""A solve that someone is watching: a line of progress, and an interrupt that keeps the plan."""

import math
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from crewpair.core.budget import Clock
from crewpair.core.result import Progress, progress_text

# A solve that ends sooner leaves no output, so that a loop of small ones does not fill the cell.
QUIET_SECONDS = 1.0
REFRESH_SECONDS = 0.5
# An interrupt so soon after the last is meant for the whole cell, which may hold many solves.
INSISTENT_SECONDS = 3.0


def is_interactive() -> bool:
    """Whether this is the main thread of a notebook, of IPython or of Python's own prompt."""
    in_session = _shell() is not None or hasattr(sys, "ps1")
    return in_session and threading.current_thread() is threading.main_thread()


def _shell() -> Any:
    """IPython is never imported for this: where it runs, it is loaded already."""
    ipython = sys.modules.get("IPython")
    return ipython.get_ipython() if hasattr(ipython, "get_ipython") and ipython else None


class Interrupts:
    """Turns the first interrupt into a request to stop. A second raises as usual."""

    _last: ClassVar[float] = -math.inf
    _clock: ClassVar[Clock] = Clock()

    def __init__(self, stop: threading.Event) -> None:
        self._stop, self._is_handling = stop, False

    def __enter__(self) -> None:
        # Only the main thread hears signals, and a program's own handler is left in charge.
        self._is_handling = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if self._is_handling:
            signal.signal(signal.SIGINT, self._handle)

    def __exit__(self, *_: object) -> None:
        if self._is_handling:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _handle(self, *_: object) -> None:
        earlier, Interrupts._last = Interrupts._last, Interrupts._clock.seconds()
        insists = self._stop.is_set() or Interrupts._last - earlier < INSISTENT_SECONDS
        self._stop.set()
        if insists:
            raise KeyboardInterrupt


class StatusLine:
    """The time, the stage and the best plan's figures, rewritten in place."""

    def __init__(self, stop: threading.Event) -> None:
        self._stop, self._watch = stop, Clock()
        self._text, self._note = "solving", ""
        self._show: Callable[[str], None] | None = None

    def progress(self, moment: Progress) -> None:
        self._text, self._note = progress_text(moment), ""

    def note(self, message: str) -> None:
        """Shown until the next progress, which explains a wait such as that for compiling."""
        self._note = message

    @contextmanager
    def shown(self) -> Iterator[None]:
        """A thread keeps the clock going while a solver has nothing to report."""
        ended = threading.Event()
        ticker = threading.Thread(target=self._tick, args=(ended,), daemon=True)
        ticker.start()
        try:
            yield
        finally:
            ended.set()
            ticker.join()

    def close(self, verdict: str) -> None:
        """Leave the outcome in the line's place, if there is a line."""
        if self._show:
            self._show(f"{self._clock()}  {verdict}\n")

    def _tick(self, ended: threading.Event) -> None:
        while not ended.wait(REFRESH_SECONDS if self._show else QUIET_SECONDS):
            stopping = "Stopping with the best plan so far. Interrupt again to abandon it."
            self._show = self._show or _new_line()
            remark = stopping if self._stop.is_set() else self._note
            self._show(f"{self._clock()}  {self._text}  {remark}".rstrip())

    def _clock(self) -> str:
        return "{}:{:02}".format(*divmod(int(self._watch.seconds()), 60))


def _new_line() -> Callable[[str], None]:
    """The way to write one line again and again: as an output of the cell, or on standard error."""
    if hasattr(_shell(), "kernel"):
        handle = sys.modules["IPython"].display.DisplayHandle()
        handle.display({"text/plain": ""}, raw=True)
        return lambda text: handle.update({"text/plain": text.rstrip()}, raw=True)
    width = 0

    def rewrite(text: str) -> None:
        nonlocal width
        line = text.rstrip()
        print("\r" + line.ljust(width), end=text[len(line) :], file=sys.stderr, flush=True)
        width = len(line)

    return rewrite
