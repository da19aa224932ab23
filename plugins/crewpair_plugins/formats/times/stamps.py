"""The departure and arrival columns, whose cells hold a time and perhaps a date."""

import re
from collections.abc import Sequence
from itertools import repeat
from operator import itemgetter

import numpy as np
from attrs import frozen

from crewpair.crew import ReadOptions, clock_text
from crewpair_plugins.formats import units
from crewpair_plugins.formats.cells.clocks import (
    NOT_A_TIME,
    Clock,
    fraction_minutes,
    parse_clock,
    parse_offset,
)
from crewpair_plugins.formats.cells.dates import DATE, SERIAL, lacks_year
from crewpair_plugins.formats.cells.looks import most
from crewpair_plugins.formats.headers.vocabulary import clock_of, parts
from crewpair_plugins.formats.sources.table import Column, Table

# Seconds or milliseconds since 1970, from 2001 to 2033.
UNIX_TIME = re.compile(r"(1\d{9})(?:\d{3})?(?:\.\d+)?", re.ASCII)
BEFORE_CLOCK = re.compile(r"(.{3,14}?),? (\d\d?:\d\d.*|\d{4})", re.ASCII)
# A zone's letters in a header, as in "STD (CET)". They are too ambiguous to convert by.
ZONE_LETTERS = re.compile(r"[(\[]((?:[A-Z]{1,2}[SD]|[CEW]E)T)[)\]]")
SECONDS = re.compile(r"(?<=\d:\d\d):[0-5]\d(?:[.,]\d+)?(?!\d)", re.ASCII)
# The dates that spreadsheets and databases give to a bare time of day.
NO_DATE = ("1899-12-30", "1899-12-31", "1900-01-00", "1900-01-01", "12/30/1899", "30/12/1899")

DECIMAL = re.compile(r"(\d{1,2})(?:[.,](\d+))?", re.ASCII)
# Of decimal hours, four in ten end in .60 to .99. Far fewer than that are slips among clocks.
LEAST_IMPOSSIBLE = 0.2


@frozen
class Stamps:
    """For each row. A `dates` cell is empty where the time came without one."""

    dates: Column
    minute: units.Integers
    offset: units.Integers
    shift: units.Integers


def read_stamps(table: Table, field: str, options: ReadOptions) -> Stamps:
    column = table.fields[field]
    dates, texts = _split_plain(column) or _split_any(column, table)
    dates = dates.replaced("" if text in NO_DATE else text for text in dates.values)
    # Seconds are dropped anyway, and without them far fewer clocks are distinct.
    texts = texts.replaced(map(SECONDS.sub, repeat(""), texts.values))
    dated = dates.spread(map(bool, dates.values))
    keys, codes = np.unique(2 * texts.codes + dated, return_inverse=True)
    # Among the likes of 8:30, a bare 9 is no 00:09.
    with_colons = most(texts.values[:200], lambda text: ":" in text)
    clocks, causes = [], {}
    for code, key in enumerate(keys.tolist()):
        try:
            text = texts.values[key // 2]
            if with_colons and re.fullmatch(r"0?[1-9]|[1-9]\d", text):
                raise ValueError(NOT_A_TIME)
            clocks.append(_clock(text, key % 2, table, options))
        except ValueError as error:
            clocks.append(Clock(0))
            causes[code] = str(error)
    column.complain(codes, causes, table.faults)
    minute, offset, shift, _ = np.array(clocks, np.int64)[codes].T
    offset = np.where(offset == units.MISSING, _header_offset(column.header), offset)
    zone = ZONE_LETTERS.search(column.header)
    if zone and field == "departure" and (offset == units.MISSING).all():
        table.warnings.append(
            f"The zone in the header {column.header} is not used. If all times are in "
            f"{zone[1]}, write its offset in the headers, as in STD (UTC+1)."
        )
    return Stamps(dates, minute, offset, shift)


def minutes_of_day(column: Column) -> units.Integers:
    """Each row's time of day, or MISSING, in a column that only confirms another."""
    return column.parse(lambda cell: parse_clock(_split(cell)[1]).minute)


def _header_offset(header: str) -> int:
    """The offset that a header such as "STD UTC" or "STD (UTC+2)" gives its column."""
    if found := re.search(r"(?i)(?:utc|gmt)\s?([+-](?:1[0-4]|0?\d)(?::[0-5]\d)?)\b", header):
        return parse_offset(found[1])
    if "北京时间" in header:
        return 8 * units.HOUR
    return 0 if clock_of(header) == "utc" else units.MISSING


def _split_plain(column: Column) -> tuple[Column, Column] | None:
    """Dates and clocks, quickly, where one T or space parts them in every cell."""
    separator = "T" if "T" in column.values[0][8:11] else " "
    parts = list(map(str.partition, column.values, repeat(separator)))
    dates = column.replaced(map(itemgetter(0), parts))
    if not all(map(DATE.fullmatch, dates.values)):
        return None
    clocks = column.replaced(map(itemgetter(2), parts))
    plain = all(text[0].isdigit() for text in clocks.values if text)
    return (dates, clocks) if plain else None


def _split_any(column: Column, table: Table) -> tuple[Column, Column]:
    unit = _decimal_unit(table.time_columns)
    if unit == "hours":
        table.warnings.append(f"{column.header} is read as decimal hours: 8.5 is 08:30.")
    parts = [_split(_as_clock(cell, unit)) for cell in column.values]
    return column.replaced(map(itemgetter(0), parts)), column.replaced(map(itemgetter(1), parts))


def _split(cell: str) -> tuple[str, str]:
    if found := UNIX_TIME.fullmatch(cell):
        day, minute = divmod(int(found[1]) // 60, units.DAY)
        return units.day_text(day), clock_text(minute) + "Z"
    if found := DATE.match(cell):
        return found[0], cell[found.end() :].lstrip("Tt ,_@\xa0").removeprefix("at ")
    if found := SERIAL.fullmatch(cell):
        minute = fraction_minutes(found[2] or "0")
        return found[1], "24:00" if minute == units.DAY else clock_text(minute)
    if (found := BEFORE_CLOCK.fullmatch(cell)) and lacks_year(found[1]):
        return found[1], found[2]
    return "", cell


def _clock(text: str, dated: bool, table: Table, options: ReadOptions) -> Clock:
    if dated and not text:
        if table.typed:
            return Clock(0)
        raise ValueError("has no time of day. Add it, even if it is 00:00")
    try:
        if dated and len(text) <= 2 and text.isdigit():
            raise ValueError(NOT_A_TIME)
        clock = parse_clock(text)
    except ValueError as error:
        if str(error) == NOT_A_TIME and len(text) > 8:
            raise ValueError("is not a date and time. Write it as 2027-03-31 08:30") from error
        raise
    if clock.marked_local and options.times != "local":
        raise ValueError("is marked as local time. Add --times local")
    if dated and clock.shift != units.MISSING:
        raise ValueError("has both a date and a day's shift. Write an offset from UTC as +01:00")
    return clock


def _decimal_unit(columns: Sequence[Column]) -> str | None:
    """The one unit of both ends' decimals: "days", "hours", "h.mm", or None if there are none."""
    cells = [value for column in columns for value in column.values[:5000] if value]
    numbers = [found for cell in cells if (found := DECIMAL.fullmatch(cell))]
    decimals = [found[2].rstrip("0") for found in numbers if (found[2] or "").strip("0")]
    if decimals and all(int(found[1]) < 2 for found in numbers if found[2]):
        return "days"
    if not decimals or 2 * len(numbers) < len(cells):
        return None
    impossible = sum(len(digits) > 2 or int(digits[0]) >= 6 for digits in decimals)
    if "decimal" in parts(columns[0].header) or impossible >= LEAST_IMPOSSIBLE * len(decimals):
        # Among the likes of 8.20, a 9.75 is a slip: 8.2 hours would be 8:12.
        return "hours" if impossible > 1 or {*decimals} <= {"25", "5", "75"} else None
    # A spreadsheet cuts 8.50 to 8.5. With only halves and quarters, that could be 8:30.
    return None if {*decimals} <= {"25", "5"} else "h.mm"


def _as_clock(cell: str, unit: str | None) -> str:
    """The cell as hours and minutes, if it is a decimal."""
    found = DECIMAL.fullmatch(cell) if unit else None
    if not found or (unit == "days" and int(found[1]) > 1):
        return cell
    whole, digits = int(found[1]), found[2] or "0"
    if unit == "h.mm":
        return f"{whole}:{digits.ljust(2, '0')}"
    if unit == "days":
        return units.shifted_clock_text(whole * units.DAY + fraction_minutes(digits))
    return units.shifted_clock_text(round(float(f"{whole}.{digits}") * units.HOUR))
