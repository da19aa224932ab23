"""results.jsonl: a row is on disk as soon as its run ends."""

import json
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from crewpair.compare.rows import FORMAT, STATUSES, Ending, Row
from crewpair.core.errors import InputError
from crewpair.core.files import write_atomically

# A row of this format is whole without the keys that were added to it.
REQUIRED = {"key", *Ending("").as_row()} - {"terms", "work", "cpu_seconds"}


class Store:
    def __init__(self, path: Path, file: BinaryIO) -> None:
        self._path, self._file = path, file
        self._writing = threading.Lock()

    def load(
        self, key_of: Callable[[Row], str | None], note: Callable[[str], None]
    ) -> dict[str, Row]:
        """The latest row for each run that `key_of` knows. Leaves the file ready for `append`."""
        rows: dict[str, Row] = {}
        others = 0
        self._file.seek(0)
        for number, line in enumerate(self._file, 1):
            row = self._parse(line, number)
            if row is not None and (key := key_of(row)):
                rows[key] = row
            elif row is not None:
                others += 1
            elif not line.endswith(b"\n"):
                note(f"{self._path}, line {number}: cut short by a crash, and now removed.")
                self._file.truncate(self._file.tell() - len(line))
                break
            elif line.strip():
                note(f"{self._path}, line {number}: not a whole row, and so not used.")
            if not line.endswith(b"\n"):
                self._write(b"\n")
        if others:
            note(f"Rows of other runs in {self._path}, kept but not summarised: {others:,}.")
        return rows

    def append(self, row: Row) -> None:
        self._write(json.dumps(row).encode() + b"\n")

    def replace(self, rows: Iterable[Row]) -> None:
        """Put each row in the place of the latest with its key. Nothing may be appended after."""
        pending = {row["key"]: row for row in rows}
        with self._writing, _explaining(self._path):
            self._file.seek(0)
            lines = self._file.readlines()
        for index in reversed(range(len(lines))):
            if (old := self._parse(lines[index], index + 1)) and old["key"] in pending:
                lines[index] = json.dumps(pending.pop(old["key"])).encode() + b"\n"
        write_atomically(self._path, b"".join(lines))

    def _write(self, data: bytes) -> None:
        with self._writing, _explaining(self._path):
            self._file.write(data)
            self._file.flush()
            os.fsync(self._file.fileno())

    def _parse(self, line: bytes, number: int) -> Row | None:
        try:
            row = json.loads(line)
        except (ValueError, RecursionError):
            return None
        if not isinstance(row, dict):
            return None
        if row.get("format", FORMAT) != FORMAT:
            raise InputError(
                f"{self._path}, line {number}: the row has format {row['format']}; this crewpair "
                f"reads {FORMAT}. Upgrade it, or choose another folder."
            )
        whole = row.keys() >= REQUIRED and isinstance(row["key"], str)
        return row if whole and row["status"] in STATUSES else None


@contextmanager
def open_store(path: Path) -> Iterator[Store]:
    """Hold the file against other commands. The system lets go of it if this process dies."""
    import fcntl

    with _explaining(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+b")
    with file:
        with _explaining(path):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield Store(path, file)


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except BlockingIOError as error:
        raise InputError(
            f"{path.parent}: another comparison is running there. "
            "Wait for it, or choose another folder."
        ) from error
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written: {error.strerror}. Choose another folder."
        ) from error
