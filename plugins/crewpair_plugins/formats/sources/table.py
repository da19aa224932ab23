"""A schedule's rows, held by column, with the faults found in them."""

from attrs import Factory, define

from crewpair_plugins.formats.faults import Faults
from crewpair_plugins.formats.sources.column import Column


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
