"""The errors that crewpair raises on purpose, each with the command line's exit status."""

import difflib
import errno
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

# What Python and the loader of libraries say when there is no room for a stack, or for code.
NO_ROOM = ("can't start new thread", "failed to map segment")


class CrewpairError(Exception):
    """An error whose message is written for the user, and needs no traceback."""

    exit_status = 3


class InputError(CrewpairError, ValueError):
    """A file, flag or option is wrong."""

    exit_status = 2


class MalformedSolutionError(InputError):
    """A solution is built of the wrong types. If a plugin built it, the plugin has failed."""


class DeclinedError(CrewpairError):
    """The solver cannot honour the problem's rules, or will not try at this size."""

    exit_status = 2


class NoSolutionError(DeclinedError):
    """No solution was found that has what the problem insists on, such as its locks."""


class StopRequested(KeyboardInterrupt):
    """Ends work that has no solution to return, such as compiling. The core catches it."""


class PluginError(CrewpairError):
    """A solver or another plugin failed."""


class IllegalSolutionError(PluginError):
    """A solver returned a solution that the evaluator rejects."""


class FalseClaimError(PluginError):
    """A solver stated a cost or a bound that its own solution contradicts."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that helps with a misspelt word: the nearest choice, or else the choices.

    Args:
        word: What the user wrote.
        choices: What they could have meant.
    """
    by_folded = {choice.casefold(): choice for choice in choices}
    if nearest := difflib.get_close_matches(word.casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    if not by_folded:
        return "There are none to choose from."
    return f"Choose from: {shorten(sorted(by_folded.values()), 15)}."


def shorten(words: Iterable[object], most: int = 5) -> str:
    """The first few words, and a count of the rest.

    Args:
        words: The whole list.
        most: How many to show.
    """
    listed = list(words)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(map(str, listed[:most])) + rest


def check_dictionary(given: object, name: str, example: str) -> None:
    """Refuse an argument that is neither a dictionary nor None, such as a flag's text."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{name} is {given!r}. Give a dictionary, as in {example}.")


@contextmanager
def explaining_memory(culprit: str) -> Iterator[None]:
    """Turn each sign of a lack of memory into one error, which says what to try."""
    try:
        yield
    except (MemoryError, OSError, RuntimeError, ImportError) as error:
        refused = isinstance(error, MemoryError) or getattr(error, "errno", 0) == errno.ENOMEM
        if not refused and not any(sign in str(error) for sign in NO_ROOM):
            raise
        raise PluginError(
            f"{culprit} ran out of memory. Try fewer cores, as with CREWPAIR_CORES=1, a smaller "
            "problem, or a machine with more memory."
        ) from error


@contextmanager
def blame(culprit: str) -> Iterator[None]:
    """Turn an unexpected exception in a plugin's code into an error that names the plugin."""
    try:
        with explaining_memory(culprit):
            yield
    except MalformedSolutionError as error:
        raise PluginError(f"{culprit} failed: {error}") from error
    except CrewpairError:
        raise
    except (Exception, SystemExit) as error:
        raise PluginError(f"{culprit} failed: {type(error).__name__}: {error}") from error
