"""The files that a command writes: checked before its work, and each tried after it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from crewpair.core.errors import CrewpairError, InputError
from crewpair.core.files import check_writable


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse early an output that cannot be written, or would replace another of the files."""
    taken = {path.resolve() for path in inputs if path}
    for path in filter(None, outputs):
        check_writable(path)
        if path.resolve() in taken:
            raise InputError(f"{path}: this command also uses that file. Choose another name.")
        taken.add(path.resolve())


@contextmanager
def each_despite_errors() -> Iterator[Callable[[], AbstractContextManager[None]]]:
    """Yields `attempt`. An error in `with attempt():` waits until the other outputs are done."""
    errors: list[CrewpairError] = []

    @contextmanager
    def attempt() -> Iterator[None]:
        try:
            yield
        except CrewpairError as error:
            errors.append(error)

    yield attempt
    if errors:
        raise type(errors[0])("\n".join(map(str, errors))) from errors[0]
