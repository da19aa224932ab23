"""Keeps kernels' machine code on disk, in place of numba's own cache.

numba's looks only at the kernel's own file, so after an upgrade it can run code that reads the
wrong field of a named tuple. It also fails on a damaged file or a full disk. Here an entry is one
file, named for all that went into it. There is no index, so nothing stale is ever unpickled.
"""

import hashlib
import inspect
import pickle
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching, serialize
from numba.core.dispatcher import Dispatcher

from crewpair_plugins.compiled.inputs import input_digests

CHECKSUM_BYTES = hashlib.sha256().digest_size
# Digests are cut to this many hex digits in file names, since Windows limits a path's length.
DIGITS = 16


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """One kernel's entries. Whatever goes wrong with them costs a compilation, and no more."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        function = dispatcher.py_func
        file = Path(inspect.getfile(function))
        self._dispatcher = dispatcher
        # numba still chooses the folder, and turns compiled code into data and back.
        self._packer = caching.CompileResultCacheImpl(function)
        self._folder = Path(self._packer.locator.get_cache_path())
        self._kernel = f"{file.stem}.{function.__qualname__}-".replace("<locals>", "locals")

    @property
    def cache_path(self) -> str:
        return str(self._folder)

    def load_overload(self, signature: object, context: Any) -> Any:
        """The compiled code for these types of arguments, or None to have numba compile it."""
        context.refresh()
        with suppress(Exception):
            if entry := self._entry(signature):
                stored = entry.read_bytes()
                checksum, data = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
                # Damaged machine code may load well, and then crash or give wrong answers.
                if checksum == hashlib.sha256(data).digest():
                    return self._packer.rebuild(context, pickle.loads(data))
        return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        with suppress(Exception):
            if (entry := self._entry(signature)) and self._packer.check_cachable(compiled):
                self._folder.mkdir(parents=True, exist_ok=True)
                self._remove_other_editions(entry.name.rpartition("-")[0])
                data = serialize.dumps(self._packer.reduce(compiled))
                _write_whole(entry, hashlib.sha256(data).digest() + data)

    def _entry(self, signature: object) -> Path | None:
        if not (digests := input_digests(self._dispatcher, signature)):
            return None
        return self._folder / f"{self._kernel}{'-'.join(each[:DIGITS] for each in digests)}.nbc"

    def _remove_other_editions(self, edition: str) -> None:
        """Free the room that this kernel's code from other sources takes: pip leaves it behind."""
        for file in self._folder.glob(f"{self._kernel}*"):
            if not file.name.startswith(edition):
                with suppress(OSError):
                    file.unlink()


def _write_whole(file: Path, data: bytes) -> None:
    """Other processes may be reading or writing the same entry."""
    draft = file.with_suffix(f".{uuid.uuid4().hex[:8]}")
    try:
        draft.write_bytes(data)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
