"""The columns that hold dates, whole or in parts, as days since 1970."""

import re
from functools import cache, partial

import numpy as np

from crewpair.crew import ReadOptions
from crewpair_plugins.formats.cells.clocks import parse_clock
from crewpair_plugins.formats.cells.dates import DATE, needs_order, parse_date, weekdays_named
from crewpair_plugins.formats.cells.partial_dates import OPEN_END
from crewpair_plugins.formats.sources.column import Column
from crewpair_plugins.formats.sources.table import Table
from crewpair_plugins.formats.times.date_order import settle_order
from crewpair_plugins.formats.times.short_dates import completed, from_parts, holds_days_of_month
from crewpair_plugins.formats.times.stamps import Stamps
from crewpair_plugins.formats.units import DAY, MISSING, Integers
from crewpair_plugins.formats.wording import quoted

# The times that programs give to a bare date.
IDLE_MINUTES = (0, DAY // 2, DAY - 1)


def date_columns(
    table: Table, start: Stamps, end: Stamps, options: ReadOptions
) -> dict[str, Column]:
    """Dates as text. One that is written with its time outranks one in a column apart."""
    fields = table.fields
    dates = {
        name: _dates_alone(table, name, stamps)
        for name, stamps in (
            *(("date", start), ("arrival_date", end)),
            *(("valid_from", start), ("valid_to", end)),
        )
        if name in fields
    }
    for name, stamps in (("date", start), ("arrival_date", end)):
        own, apart = stamps.dates, dates.get(name)
        if any(own.values) and apart:
            codes = np.where(own.where(bool), own.codes, apart.codes + len(own.values))
            dates[name] = _used(Column(own.header, own.values + apart.values, codes))
        elif any(own.values):
            dates[name] = own
    if "date" not in dates and holds_days_of_month(table, options):
        dates["date"] = from_parts(table, options)
    needed = [name for name in dates if "date" not in dates or not name.startswith("valid")]
    return {name: completed(table, dates[name], options) for name in needed}


def _dates_alone(table: Table, name: str, stamps: Stamps) -> Column:
    """Only a weekday or a time may follow a date. With anything else, the cell is no date."""
    column = table.fields[name]
    texts, minutes = zip(*map(_date_and_minute, column.values), strict=True)
    if name == "valid_to":
        texts = tuple("" if OPEN_END.fullmatch(text) else text for text in texts)
    minute = column.spread(minutes)
    if len(odd := np.flatnonzero(~np.isin(minute, IDLE_MINUTES) & (minute != stamps.minute))):
        table.warnings.append(
            f"Only the dates of {column.header} are used, and not the times, such as that of "
            f"{quoted(column[odd[0]])}: {table.faults.names(odd)}."
        )
    return column.replaced(texts)


def _date_and_minute(cell: str) -> tuple[str, int]:
    found = DATE.match(cell)
    if not found or found.end() == len(cell):
        return cell, 0
    rest = cell[found.end() :]
    if weekdays_named(word := rest.strip(" ,.()\uff08\uff09")):
        # In front, the weekday is checked against the date.
        return f"{word} {found[0]}" if DATE.fullmatch(f"{word} {found[0]}") else found[0], 0
    try:
        clock = re.sub(r"^[Tt ,_@\xa0]+", "", rest)
        return found[0], 0 if clock.upper() in ("Z", "UTC", "") else parse_clock(clock).minute
    except ValueError:
        return cell, 0


def _used(column: Column) -> Column:
    used, codes = np.unique(column.codes, return_inverse=True)
    return Column(column.header, [column.values[code] for code in used], codes)


def date_order_of(table: Table, dates: dict[str, Column], options: ReadOptions) -> str | None:
    texts = dict.fromkeys(text for column in dates.values() for text in column.values if text)
    doubtful = [text for text in texts if needs_order(text)]
    if table.typed and 0 < len(doubtful) < len(texts):
        table.warnings.append(
            f"Some dates, such as {quoted(doubtful[0])}, are text and others are not. The "
            "spreadsheet may have swapped day and month in the others: check the first and last."
        )

    @cache
    def flights() -> list[tuple[str, str]]:
        if not dates.keys() >= {"date", "arrival_date"}:
            return []
        pairs = set(zip(dates["date"].cells(), dates["arrival_date"].cells(), strict=True))
        return [pair for pair in pairs if all(pair)]

    if doubtful and options.date_order:
        return options.date_order
    return settle_order(table.place, texts, flights)


def day_numbers(column: Column, order: str | None, table: Table) -> Integers:
    parse = partial(parse_date, order=order or "ymd")
    return column.parse(lambda text: parse(text) if text else MISSING, table.faults)
