"""One column of text cells."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count, repeat

import numpy as np
from attrs import frozen

from crewpair_plugins.formats.faults import Faults
from crewpair_plugins.formats.units import MISSING, Integers, Mask
from crewpair_plugins.formats.wording import quoted

# With the white space, the characters of no width that come with text pasted from a page.
BLANKS = " \t\n\v\f\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u2060"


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
