"""Cells that hold two fields are split, and a time in two cells is joined."""

import re
from collections.abc import Callable

from crewpair_plugins.formats.cells.dates import is_date, split_period, weekdays_named
from crewpair_plugins.formats.cells.looks import TWO_CLOCKS, most
from crewpair_plugins.formats.headers.fields import CALENDAR, MINUTES
from crewpair_plugins.formats.sources.table import Table

Splitter = Callable[[str], tuple[str, str] | None]
# The first of these that a cell holds parts its airports, so that a name may hold a later one.
ROUTE_SIGNS = (r"->|=>|[→>]", r"\s[-–—/]\s|\sto\s", r"[-–—/_]", r"\s+")
WEEKDAY_AND_CLOCK = re.compile(r"([^\W\d]{2,10})[.,]?\s+(\d\d?:?\d\d\b.*)")


def separate_fields(table: Table) -> None:
    """Give each field a column of its own, whole."""
    fields = table.fields
    for ends, split, form in (
        (("origin", "destination"), _airports, "two airports. Write one leg, as OSL-CPH"),
        (("departure", "arrival"), _clocks, "two times. Write them as 08:00-09:10"),
    ):
        if fields[ends[0]] is fields.get(ends[1]):
            _split(table, ends[0], ends, split, form)
    _split_periods(table)
    _split_weekdays(table)
    for end, minute in MINUTES.items():
        if minute in fields and end in fields:
            _join_minutes(table, end, minute)


def _split(table: Table, source: str, ends: tuple[str, str], split: Splitter, form: str) -> None:
    column = table.fields.pop(source)
    halves = list(map(split, column.values))
    causes = {code: f"is not {form}" for code, pair in enumerate(halves) if not pair}
    column.complain(column.codes, causes, table.faults)
    for side, end in enumerate(ends):
        table.fields[end] = column.replaced(pair[side] if pair else "" for pair in halves)


def _airports(cell: str) -> tuple[str, str] | None:
    if re.fullmatch(r"[A-Z]{6}|[A-Z]{8}", cell):
        return cell[: len(cell) // 2], cell[len(cell) // 2 :]
    for sign in ROUTE_SIGNS:
        if len(parts := re.split(sign, cell)) > 1:
            return (parts[0], parts[1]) if len(parts) == 2 else None
    return None


def _clocks(cell: str) -> tuple[str, str] | None:
    found = TWO_CLOCKS.fullmatch(cell)
    return (found[1], found[2]) if found else None


def _split_periods(table: Table) -> None:
    """Among periods, a single date is a period of one day."""
    fields = table.fields

    def period(cell: str) -> tuple[str, str] | None:
        return split_period(cell) or ((cell, cell) if is_date(cell) or not cell else None)

    for source in ("valid_from", "date"):
        column = fields.get(source)
        if not column or fields.get("valid_to", column) is not column:
            continue
        if "valid_to" in fields or any(map(split_period, column.values[:1000])):
            form = "a period. Write it as 2027-06-01/2027-06-07"
            _split(table, source, ("valid_from", "valid_to"), period, form)
            return


def _split_weekdays(table: Table) -> None:
    """Times such as "Mon 08:00" make a weekly timetable."""

    def split(cell: str) -> tuple[str, str] | None:
        found = WEEKDAY_AND_CLOCK.fullmatch(cell)
        return (found[1], found[2]) if found and weekdays_named(found[1]) else None

    fields = table.fields
    if fields.keys() & CALENDAR or not most(fields["departure"].values[:100], split):
        return
    form = "a weekday and a time, as the others are. Write it as Mon 08:00"
    _split(table, "departure", ("days", "departure"), split, form)
    if "arrival" in fields and most(fields["arrival"].values[:100], split):
        _split(table, "arrival", ("arrival_weekday", "arrival"), split, form)


def _join_minutes(table: Table, end: str, minute: str) -> None:
    hours, minutes = table.fields[end], table.fields.pop(minute)
    table.fields[end] = hours.joined(minutes, f"{hours.header}:{minutes.header}", _as_clock)


def _as_clock(hour: str, minute: str) -> str:
    return f"{hour.removesuffix('.0')}:{minute.removesuffix('.0').zfill(2) if minute else ''}"
