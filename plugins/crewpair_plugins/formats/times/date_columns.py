"""The columns that hold dates, whole or in parts, as days since 1970."""

import re
from collections.abc import Callable, Collection
from functools import cache, partial

import numpy as np

from crewpair import InputError
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.cells.clocks import parse_clock
from crewpair_plugins.formats.cells.dates import (
    DATE,
    DAY_ALONE,
    OPEN_END,
    ORDERS,
    lacks_year,
    needs_order,
    parse_date,
    weekdays_named,
    with_year,
)
from crewpair_plugins.formats.cells.looks import most
from crewpair_plugins.formats.headers.vocabulary import meaning
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.times.stamps import Stamps
from crewpair_plugins.formats.units import DAY, MISSING, Integers, day_text
from crewpair_plugins.formats.wording import argument, quoted

# The times that programs give to a bare date.
IDLE_MINUTES = (0, DAY // 2, DAY - 1)

# Days. A reading that spreads a schedule wider than this loses to one that does not.
LONGEST_SCHEDULE = 400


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
    if "date" not in dates and _holds_days_of_month(table, options):
        dates["date"] = _from_parts(table, options)
    needed = [name for name in dates if "date" not in dates or not name.startswith("valid")]
    return {name: _completed(table, dates[name], options) for name in needed}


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
    return _settle_order(table.place, texts, flights)


def day_numbers(column: Column, order: str | None, table: Table) -> Integers:
    parse = partial(parse_date, order=order or "ymd")
    return column.parse(lambda text: parse(text) if text else MISSING, table.faults)


def _settle_order(
    place: str, dates: Collection[str], flights: Callable[[], Collection[tuple[str, str]]]
) -> str | None:
    """The one plausible order, or None where no date needs one.

    `flights` gives the pairs of a departure's date and its arrival's.
    """
    doubtful = [text for text in dates if needs_order(text)]
    if not doubtful:
        return None
    days = {order: {text: _day_or_missing(text, order) for text in dates} for order in ORDERS}

    def unreadable(order: str) -> int:
        return sum(days[order][text] == MISSING for text in doubtful)

    def too_wide(order: str) -> int:
        read = [day for day in days[order].values() if day != MISSING] or [0]
        return max(read) - min(read) > LONGEST_SCHEDULE

    def endless_flights(order: str) -> int:
        return any(abs(days[order][end] - days[order][start]) > 2 for start, end in flights())

    orders = list(ORDERS)
    for objection in (unreadable, too_wide, endless_flights):
        if len(orders) > 1:
            weights = {order: objection(order) for order in orders}
            orders = [order for order in orders if weights[order] == min(weights.values())]
    if not unreadable(orders[0]):
        for text in doubtful:
            if len({days[order][text] for order in orders}) > 1:
                readings = " or ".join(
                    f"{day_text(days[order][text])} (--date-order {order})" for order in orders
                )
                raise InputError(
                    f"{place}: the date {quoted(text)} could be {readings}, and the other dates "
                    "do not settle it. Add the flag that is right."
                )
    return orders[0]


def _day_or_missing(text: str, order: str) -> int:
    try:
        return parse_date(text, order)
    except ValueError:
        return MISSING


def _holds_days_of_month(table: Table, options: ReadOptions) -> bool:
    """Whether the column "Day" counts through a month, and not through the week."""
    day = table.fields.get("day")
    if not day or not most(day.values, DAY_ALONE.fullmatch):
        return False
    beyond_week = any(float(each) > 7 for each in day.values if DAY_ALONE.fullmatch(each))
    stated = options.dates_in or table.fields.keys() & {"year", "month"}
    return bool(beyond_week or stated or "month" in meaning(day.header))


def _from_parts(table: Table, options: ReadOptions) -> Column:
    """From the columns for the day, and for the month and the year if there are any."""
    fields = table.fields
    if "month" not in fields:
        return fields["day"]
    if "year" not in fields and not options.dates_in:
        raise InputError(
            f"{table.place}: the dates have no year. Add --dates-in YYYY, or name their column "
            "with --column year=HEADER."
        )
    parts = [fields[part] for part in ("year", "month", "day") if part in fields]
    texts = [
        part.replaced(value.removesuffix(".0") for value in part.values).cells() for part in parts
    ]
    if "year" not in fields:
        texts.insert(0, [str(_chosen_month(options)[0])] * len(table))
    cells = [
        f"{'20' * (len(year) == 2)}{year}-{month}-{day}"
        for year, month, day in zip(*texts, strict=True)
    ]
    return Column.of("-".join(part.header for part in parts), cells)


def _completed(table: Table, dates: Column, options: ReadOptions) -> Column:
    """The column with what most of its dates lack, from --dates-in."""
    written = [text for text in dates.values if text]
    year, month = _chosen_month(options)
    if most(written, DAY_ALONE.fullmatch):
        if not month:
            weekly = f", or --column days={argument(dates.header)} if they are weekdays"
            raise InputError(
                f"{table.place}: {dates.header} {quoted(max(written, key=len))} could be a day of "
                f"the month, but no month is given. Add --dates-in YYYY-MM"
                f"{weekly * ('day' in table.fields)}."
            )
        days = map(DAY_ALONE.fullmatch, dates.values)
        return dates.replaced(
            f"{year}-{month:02}-{day[1]}" if day else text
            for day, text in zip(days, dates.values, strict=True)
        )
    if not most(written, lacks_year):
        return dates
    if not year:
        raise InputError(
            f"{table.place}: {dates.header} {quoted(written[0])} has no year. Write each date with "
            "its year, or add --dates-in YYYY; for dates that run over New Year, give the first "
            "month, as YYYY-MM."
        )
    return _with_years(table, dates, year, month or 1, options)


def _with_years(table: Table, dates: Column, year: int, month: int, options: ReadOptions) -> Column:
    """A date before the first month is in the next year."""
    full = {text: with_year(text, year) for text in dates.values if lacks_year(text)}
    order = options.date_order or _settle_order(table.place, full.values(), list) or "ymd"
    start = parse_date(f"{year}-{month}-1")

    def placed(text: str) -> str:
        try:
            return (
                full[text] if parse_date(full[text], order) >= start else with_year(text, year + 1)
            )
        except ValueError:
            return with_year(text, year + (month > 1))

    return dates.replaced(placed(text) if text in full else text for text in dates.values)


def _chosen_month(options: ReadOptions) -> tuple[int, int]:
    """The year and month of --dates-in, with 0 for what it does not give."""
    if options.dates_in is None:
        return 0, 0
    found = re.fullmatch(r"(19[1-9]\d|2[01]\d\d)(?:-(0?[1-9]|1[0-2]))?", options.dates_in, re.ASCII)
    if not found:
        raise InputError(f"--dates-in {options.dates_in}: write it as 2027, or as 2027-06.")
    return int(found[1]), int(found[2] or 0)
