"""Naming the part that is at fault, since the core would blame the whole solver."""

from collections.abc import Iterator
from contextlib import contextmanager

from crewpair import CrewpairError, PluginError
from crewpair_plugins.colgen.workers import OutOfBudgetError


class BadAnswerError(Exception):
    """Its message goes on from the part's name."""


@contextmanager
def blaming(kind: str, name: str | None) -> Iterator[None]:
    """A part with no name came with the solver."""
    try:
        yield
    except BadAnswerError as error:
        raise PluginError(f"{kind} '{name}' {error}" if name else f"A {kind} {error}") from None
    except Exception as error:
        if not name or isinstance(error, OutOfBudgetError | CrewpairError | MemoryError):
            raise
        raise PluginError(f"{kind} '{name}' failed: {type(error).__name__}: {error}") from error
