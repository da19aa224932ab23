"""Runs a call under a deadline, and tells a late solver from a busy machine."""

import ctypes
import hashlib
import threading
from collections.abc import Callable
from typing import TypeVar

from crewpair.core.budget import thread_time

T = TypeVar("T")


class OverrunError(Exception):
    """The call went on for longer than its grace."""


def watch(call: Callable[[], T], deadline: float, grace: float) -> T:
    """Give a call `deadline` seconds by the clock, and then `grace` seconds of a processor.

    After the deadline this thread keeps busy too, and counts its own processor time. A loaded
    machine slows both threads alike, so only a call that works on, or sleeps, uses up its grace.
    """
    returned: list[T] = []
    raised: list[BaseException] = []

    def work() -> None:
        try:
            returned.append(call())
            # Compiled code that holds the interpreter's lock stops the watching thread as well.
            if thread_time() > deadline + grace:
                raise OverrunError
        except BaseException as error:
            raised.append(error)

    worker = threading.Thread(target=work, daemon=True)
    worker.start()
    try:
        worker.join(deadline)
        give_up = thread_time() + grace
        while worker.is_alive() and thread_time() < give_up:
            # A few milliseconds of work that leave the interpreter's lock to the call.
            hashlib.pbkdf2_hmac("sha256", b"", b"", 20_000)
        if worker.is_alive():
            raise OverrunError
    finally:
        _abandon(worker)
    if raised:
        raise raised[0]
    return returned[0]


def _abandon(worker: threading.Thread) -> None:
    """Interrupt the thread at its next line of Python, so that it does not slow later tests."""
    if worker.is_alive() and worker.ident is not None:
        thread, interrupt = ctypes.c_ulong(worker.ident), ctypes.py_object(KeyboardInterrupt)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, interrupt)
