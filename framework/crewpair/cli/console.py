"""The terminal: results, notes, errors and progress."""

import functools
import io
import os
import sys
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

import typer

from crewpair.core.budget import Clock
from crewpair.core.errors import CrewpairError, InputError, explaining_memory

INTERRUPTED = 130
SECONDS_BETWEEN_NOTES = 10

# Why results could not be printed. The command still goes on, to write its files.
_print_failures: list[OSError] = []


def say(text: str) -> None:
    """A result, on standard output."""
    failure = _print(text, sys.stdout)
    # A reader that has left, as `head` does, wants no more.
    if failure and not isinstance(failure, BrokenPipeError):
        _print_failures.append(failure)


def note(message: str) -> None:
    _print(message, sys.stderr)


def _print(text: str, stream: TextIO | None) -> OSError | None:
    if stream is None:  # It was closed before the command started.
        return None
    # A flight's name may hold letters that the terminal's encoding lacks.
    encoding = stream.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
    except OSError as error:
        _discard(stream)
        return error
    return None


def _discard(stream: TextIO) -> None:
    """Or Python would try again to write what is buffered as it exits, and change the status."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Keep the help, and whatever else libraries print, from ending in a traceback.

    If results are lost, the exit status is 2: neither 0 nor 1 may stand for a run that is unread.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        yield
    except SystemExit as end:
        if not _print_failures:
            raise
        cause = _print_failures.pop().strerror
        note(f"Error: standard output cannot be written: {cause}. Send it somewhere else.")
        raise SystemExit(
            end.code if end.code not in (None, 0, 1) else InputError.exit_status
        ) from None
    except OSError as error:
        if os.environ.get("CREWPAIR_TRACEBACK"):
            raise
        if sys.stdout:
            _discard(sys.stdout)
        note(f"Error: {error.filename or 'input or output'} failed: {error.strerror or error}.")
        raise SystemExit(InputError.exit_status) from None


def reporting_errors(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command's errors their message and exit status, with no traceback."""

    @functools.wraps(command)
    def guarded(**flags: object) -> None:
        try:
            with explaining_memory("The command"):
                command(**flags)
        except CrewpairError as error:
            if os.environ.get("CREWPAIR_TRACEBACK"):
                raise
            note(f"Error: {error}")
            raise typer.Exit(error.exit_status) from error
        except KeyboardInterrupt as interrupt:
            note("Interrupted.")
            raise typer.Exit(INTERRUPTED) from interrupt

    return guarded


def _occasional_notes() -> Callable[[str], None]:
    clock, last = Clock(), 0.0

    def show(text: str) -> None:
        nonlocal last
        if (now := clock.seconds()) - last >= SECONDS_BETWEEN_NOTES:
            last = now
            note(f"{now:,.0f} s: {text}")

    return show


@contextmanager
def status_line(text: str, is_logged: bool = False) -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal. Elsewhere it is a line now and then if `is_logged`, or nothing.
    Yields the way to change its text."""
    if not sys.stderr.isatty():
        yield _occasional_notes() if is_logged else lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as display:
        task = display.add_task(text, total=None)
        yield lambda description: display.update(task, description=description)


def aligned(rows: Sequence[Sequence[str]], left: Container[int] = (0,)) -> list[str]:
    """A line a row, with figures to the right. Rich would crop or split numbers to fit a screen."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded = (
        (cell.ljust(widths[at]) if at in left else cell.rjust(widths[at]) for at, cell in cells)
        for cells in map(enumerate, rows)
    )
    return ["  ".join(cells).rstrip() for cells in padded]
