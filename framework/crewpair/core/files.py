"""Reading and writing whole files, with errors that a user can act on."""

import codecs
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from crewpair.core.errors import InputError


def read_bytes(path: Path, most: int = -1) -> bytes:
    """The file's first `most` bytes, or all of them."""
    try:
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check the path.") from error


def read_text(path: Path) -> str:
    """A file in UTF-8, or in the Unicode encoding that its byte-order mark names."""
    content = read_bytes(path)
    encoding = "utf-8-sig"
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    try:
        return content.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 text. Save it as UTF-8.") from error


def check_writable(path: Path) -> None:
    """Refuse, before any long work, a path that `write_atomically` could not write."""
    try:
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        mode = stat.S_IFREG
    except OSError as error:
        raise _unwritable(path, error) from error
    if stat.S_ISDIR(mode):
        raise InputError(f"{path}: is a folder. Name a file.")
    if not stat.S_ISREG(mode):
        # A trial would reach whatever reads the pipe or the device.
        if not os.access(path, os.W_OK):
            raise InputError(f"{path}: cannot be written: Permission denied. Choose another place.")
        return
    folder = next(parent for parent in path.resolve().parents if parent.exists())
    try:
        # Only a trial finds a full disk, a spent quota or a share that refuses.
        with _draft_in(folder) as draft:
            draft.write_bytes(b"\n")
    except OSError as error:
        raise InputError(
            f"{path}: cannot write in {folder}: {error.strerror}. Choose another place."
        ) from error


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write the whole file or leave the old one as it was, creating folders as needed.

    Args:
        path: The file to write.
        content: Bytes, or text to write as UTF-8.
    """
    path, data = Path(path), content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            # Renaming over a device or a pipe would replace it.
            path.write_bytes(data)
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        with _draft_in(target.parent) as draft:
            with draft.open("xb") as file:
                # There may be no old file, or a file system that keeps no permissions.
                with suppress(OSError):
                    shutil.copymode(target, draft)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from error


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """A new name for a file, which is removed at the end if it is still there."""
    draft = folder / f".{secrets.token_hex(6)}.tmp"
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written: {error.strerror}. Choose another place.")
