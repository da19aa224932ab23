"""OR-Library's files. Each begins with the numbers of rows and of columns.

The `spp` and `rail` files go on by column: its cost, its number of rows, and those rows. The `scp`
files give every cost, and go on by row: its number of columns, and those columns.
"""

import re
from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from crewpair import InputError
from crewpair_plugins.set_partition.problem import MOST_ROWS, ColumnError, Indices, SetProblem

NOT_A_NUMBER = re.compile(rb"(?<!\S)(?![-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\S))\S+")
LAYOUT = "Give the numbers of rows and columns, then each column's cost, number of rows and rows."


def read_or_library(path: str | PathLike[str], kind: str) -> SetProblem:
    """Read a file of either layout.

    Args:
        path: The file.
        kind: "set-partition" or "set-cover", which the file does not say.
    """
    numbers = _Numbers.read(Path(path))
    try:
        problem = _by_column(numbers, kind)
    except InputError:
        if not _starts_like_rows(numbers):
            raise
        return _by_row(numbers, kind)
    if _has_another_reading(numbers, problem):
        raise InputError(
            f"{path}: it can be read by column or by row, as two different problems. Write it by "
            "column, with a line for each."
        )
    return problem


def format_or_library(problem: SetProblem) -> str:
    """The text of a file by column."""
    lines = [f"{problem.row_count} {problem.size}"]
    for column, cost in enumerate(problem.costs.tolist()):
        rows = (problem.rows_of(column) + 1).tolist()
        lines.append(" ".join(map(str, [repr(cost).removesuffix(".0"), len(rows), *rows])))
    return "\n".join(lines) + "\n"


@frozen
class _Numbers:
    """A file's numbers, and the way from a number's position back to its line."""

    path: Path
    text: bytes
    values: NDArray[np.float64]

    @classmethod
    def read(cls, path: Path) -> "_Numbers":
        try:
            text = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}. Check the path.") from None
        # The pattern is slow, and a file of digits alone does not need it.
        if text.translate(None, b"0123456789 \t\r\n") and (word := NOT_A_NUMBER.search(text)):
            line, shown = text.count(b"\n", 0, word.start()) + 1, repr(word[0][:20])[1:]
            raise InputError(f"{path}, line {line}: {shown} is not a number. {LAYOUT}")
        values = np.fromstring(text, sep=" ")
        if len(values) < 2:
            raise InputError(f"{path}: it holds no problem. {LAYOUT}")
        return cls(path, text, values)

    @cached_property
    def lines(self) -> Indices:
        """Each number's line."""
        letters = np.frombuffer(b" " + self.text, np.uint8)
        is_blank = letters <= ord(" ")
        firsts = np.flatnonzero(is_blank[:-1] & ~is_blank[1:]) + 1
        return np.searchsorted(np.flatnonzero(letters == ord("\n")), firsts) + 1

    def error(self, position: int, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[position]}: {message}")

    def count(self, position: int, most: float, what: str) -> int:
        value = self.values.item(position)
        if not (0 <= value <= most and value.is_integer()):
            remedy = f"Give a whole number from 0 to {most:,.0f}."
            raise self.error(position, f"{what} is {value:g}. {remedy}")
        return int(value)

    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        rows = self.count(0, MOST_ROWS, "the number of rows")
        return rows, self.count(1, 2**31 - 1, "the number of columns")

    def lists(
        self, first: int, count: int, noun: str, lead: int, longest: int
    ) -> tuple[Indices, Indices, Indices]:
        """Walk to the file's end, through `count` lists: `lead` numbers, a length, and entries.

        Returns:
            The position of each list's length, the lengths, and the position of each entry.
        """
        heads, position, end = [], first, len(self.values)
        for number in range(1, count + 1):
            position += lead
            if position < end:
                heads.append(position)
                position += self.count(position, longest, f"the length of {noun} {number}")
            if position >= end:
                fault = f"the file ends before {noun} {number:,} of {count:,} is complete"
                raise self.error(end - 1, f"{fault}. Fetch it again, or mend the counts.")
            position += 1
        if position < end:
            fault = f"the file goes on after the last of its {count:,} {noun}s"
            raise self.error(position, f"{fault}. Mend the counts, or remove the rest.")
        at = np.array(heads, np.int64)
        is_entry = np.arange(end) >= first
        is_entry[at] = is_entry[at - lead] = False
        entries = np.flatnonzero(is_entry)
        listed = self.values[entries]
        for entry in entries[(listed < 1) | (listed > longest) | (listed != np.floor(listed))][:1]:
            fault = f"{noun} {np.searchsorted(at, entry)} lists {self.values[entry]:g}"
            raise self.error(entry, f"{fault}. Give whole numbers from 1 to {longest:,}.")
        return at, self.values[at].astype(np.int64), entries


def _by_column(numbers: _Numbers, kind: str) -> SetProblem:
    row_count, column_count = numbers.shape()
    heads, lengths, entries = numbers.lists(2, column_count, "column", 1, row_count)
    rows = numbers.values[entries].astype(np.int64) - 1
    return _problem(numbers, kind, heads - 1, lengths, rows, entries)


def _by_row(numbers: _Numbers, kind: str) -> SetProblem:
    row_count, column_count = numbers.shape()
    heads, lengths, entries = numbers.lists(2 + column_count, row_count, "row", 0, column_count)
    for head in heads[~_stand_alone(numbers, heads)][:1]:
        raise numbers.error(head, "a row's length shares this line. Give it a line of its own.")
    columns = numbers.values[entries].astype(np.int64) - 1
    order = np.argsort(columns, kind="stable")
    rows = np.repeat(np.arange(row_count), lengths)[order]
    column_lengths = np.bincount(columns, minlength=column_count)
    return _problem(
        numbers, kind, 2 + np.arange(column_count), column_lengths, rows, entries[order]
    )


def _problem(
    numbers: _Numbers, kind: str, costs: Indices, lengths: Indices, rows: Indices, entries: Indices
) -> SetProblem:
    """`costs` and `entries` are positions in the file."""
    starts = np.concatenate([[0], np.cumsum(lengths)])
    try:
        return SetProblem(kind, numbers.shape()[0], numbers.values[costs], starts, rows)
    except ColumnError as error:
        position = costs[error.column] if error.entry is None else entries[error.entry]
        raise numbers.error(position, str(error)) from None


def _stand_alone(numbers: _Numbers, positions: Indices) -> NDArray[np.bool_]:
    is_alone: NDArray[np.bool_] = np.bincount(numbers.lines)[numbers.lines[positions]] == 1
    return is_alone


def _starts_like_rows(numbers: _Numbers) -> bool:
    """In an `scp` file each row's length has its own line. That tells it from a damaged `spp`."""
    first = 2 + numbers.shape()[1]
    return first < len(numbers.values) and bool(_stand_alone(numbers, np.array([first]))[0])


def _has_another_reading(numbers: _Numbers, problem: SetProblem) -> bool:
    if not _starts_like_rows(numbers):
        return False
    try:
        other = _by_row(numbers, problem.kind)
    except InputError:
        return False
    return other.fingerprint != problem.fingerprint
