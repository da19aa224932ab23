"""A schedule's rows, held by column, with their faults, so that one run shows them all."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count, repeat

import numpy as np
from attrs import Factory, define, frozen

from crewpair import InputError, shorten
from crewpair_plugins.formats.units import MISSING, Integers, Mask
from crewpair_plugins.formats.wording import counted, quoted

MOST_SHOWN = 10

# With the white space, the characters of no width that come with text pasted from a page.
BLANKS = " \t\n\v\f\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u2060"


@define
class Faults:
    """Rows are given by position; `numbers` holds what the user's program calls them."""

    place: str
    numbers: Integers
    unit: str = "row"
    _found: list[tuple[Integers, Callable[[int], str]]] = Factory(list)

    def add(self, rows: Integers, complaint: Callable[[int], str]) -> None:
        """`complaint` is asked only about the rows that are shown."""
        if len(rows):
            self._found.append((rows, complaint))

    def sound(self) -> Mask:
        """The rows with no fault so far."""
        sound = np.ones(len(self.numbers), np.bool_)
        for rows, _ in self._found:
            sound[rows] = False
        return sound

    def name(self, row: int) -> str:
        return f"{self.unit} {self.numbers[row]}"

    def names(self, rows: Integers) -> str:
        numbers = np.unique(self.numbers[rows])
        return f"{self.unit}{'s' * (len(numbers) > 1)} {shorten(map(str, numbers.tolist()))}"

    def check(self, wanted: Mask | None = None, hints: Iterable[str] = ()) -> None:
        """Raise the first fault of each faulty row that is wanted."""
        faulty = np.flatnonzero(~self.sound() if wanted is None else wanted & ~self.sound())
        if not len(faulty):
            return
        lines = [
            f"{self.place}, {self.name(row)}: "
            + next(complaint(row) for rows, complaint in self._found if row in rows)
            for row in faulty[:MOST_SHOWN].tolist()
        ]
        if len(faulty) > MOST_SHOWN:
            lines.append(f"And faults in {counted(len(faulty) - MOST_SHOWN, f'more {self.unit}')}.")
        raise InputError("\n".join([*lines, *hints]))


@frozen
class Column:
    """Each row's cell is `values[codes[row]]`, so that a value is parsed only once."""

    header: str
    values: list[str]
    codes: Integers

    @classmethod
    def of(cls, header: str, cells: Iterable[str]) -> "Column":
        numbers: dict[str, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(numbers.__getitem__, cells), np.int64)
        values = list(numbers)
        stripped = list(map(str.strip, values, repeat(BLANKS)))
        column = cls(header, values, codes)
        return column if stripped == values else column.replaced(stripped)

    @classmethod
    def blank(cls, rows: int) -> "Column":
        """Stands in for a column that the file lacks."""
        return cls("", [""], np.zeros(rows, np.int64))

    def joined(self, other: "Column", header: str, join: Callable[[str, str], str]) -> "Column":
        """A column made from each row's cell here and its cell in `other`."""
        size = len(other.values)
        pairs, codes = np.unique(self.codes * size + other.codes, return_inverse=True)
        values = [join(self.values[at // size], other.values[at % size]) for at in pairs.tolist()]
        return Column(header, values, codes).replaced(values)

    def replaced(self, values: Iterable[str]) -> "Column":
        """The column with a new text for each value. Those that become alike are merged."""
        merged = Column.of(self.header, values)
        return Column(self.header, merged.values, merged.codes[self.codes])

    def __getitem__(self, row: int) -> str:
        return self.values[int(self.codes[row])]

    def cells(self, rows: Integers | None = None) -> list[str]:
        codes = self.codes if rows is None else self.codes[rows]
        return list(map(self.values.__getitem__, codes.tolist()))

    def spread(self, each_value: Iterable[int]) -> Integers:
        """From a number for each value to a number for each row."""
        return np.fromiter(each_value, np.int64, len(self.values))[self.codes]

    def where(self, test: Callable[[str], object]) -> Mask:
        """The rows whose cell passes the test."""
        return self.spread(bool(test(value)) for value in self.values) > 0

    def parse(self, parser: Callable[[str], int], faults: Faults | None = None) -> Integers:
        """A cell that the parser rejects is MISSING, and its row goes into any `faults`."""
        numbers, causes = [], {}
        for code, value in enumerate(self.values):
            try:
                numbers.append(parser(value))
            except ValueError as error:
                numbers.append(MISSING)
                causes[code] = str(error)
        if faults:
            self.complain(self.codes, causes, faults)
        return self.spread(numbers)

    def complain(self, codes: Integers, causes: dict[int, str], faults: Faults) -> None:
        """Add a fault for each row whose code has a cause."""
        if causes:
            rows = np.flatnonzero(np.isin(codes, list(causes)))
            faults.add(rows, lambda row: self._complaint(row, causes[int(codes[row])]))

    def _complaint(self, row: int, cause: str) -> str:
        if not self[row]:
            return f"{self.header} is empty. Fill it in, or delete the row."
        return f"{self.header} {quoted(self[row])} {cause}."


@define
class Table:
    """`fields` are the schedule's columns, and `filters` those by which flags choose rows."""

    description: str
    fields: dict[str, Column]
    filters: dict[str, Column]
    faults: Faults
    # What the user should know beside the one or two lines on how the file was read.
    warnings: list[str] = Factory(list)
    # Whether the header is exactly that of the clean schedule.
    clean: bool = False
    # Whether it is that header, perhaps with `aircraft` and `cover` after it.
    clean_columns: bool = False
    # Whether cells had types, as in a workbook.
    typed: bool = False
    # The columns that may be the aircraft, the cover or a clue, best first. Their cells decide.
    candidates: dict[str, list[Column]] = Factory(dict)
    # The columns that are no field, with the cells of only some rows.
    others: list[Column] = Factory(list)

    def set_aside(self, field: str) -> None:
        """Drop a field that turns out not to be used."""
        column = self.fields.pop(field, None)
        if column and all(each.header != column.header for each in self.fields.values()):
            self.others.append(column)

    def unused(self) -> list[Column]:
        used = {each.header for each in (*self.fields.values(), *self.filters.values())}
        return [each for each in self.others if each.header not in used]

    @property
    def place(self) -> str:
        return self.faults.place

    @property
    def has_headers(self) -> bool:
        """False for SSIM, whose records are numbered as lines."""
        return self.faults.unit == "row"

    @property
    def time_columns(self) -> list[Column]:
        """The departures, and the arrivals unless an elapsed time stands in for them."""
        return [self.fields[end] for end in ("departure", "arrival") if end in self.fields]

    def __len__(self) -> int:
        return len(self.faults.numbers)
