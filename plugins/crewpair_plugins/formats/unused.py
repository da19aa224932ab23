"""Stops at a column that is not used, but whose cells look as if they would change the result."""

import re
from collections.abc import Callable

from crewpair import InputError
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.cells.dates import DATE, is_date, split_period
from crewpair_plugins.formats.cells.letters import folded
from crewpair_plugins.formats.cells.looks import like_date, like_offset, most
from crewpair_plugins.formats.cells.weekdays import EVERY_DAY, NO, parse_tick, readings
from crewpair_plugins.formats.headers.matching import field_named
from crewpair_plugins.formats.headers.vocabulary import meaning, parts
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.times.as_written import Times
from crewpair_plugins.formats.times.calendar import Calendar
from crewpair_plugins.formats.units import DAY, HOUR, MISSING, WEEKDAYS
from crewpair_plugins.formats.wording import argument, column_flags, quoted

# How many of a column's distinct cells are looked at.
JUDGED = 200

# Headers of dates that concern the record, and not the flight.
BOOKKEEPING = re.compile(
    r"updat|creat|modif|edited|issued|extract|export|snapshot|load|scrap|crawl|regist|series"
    r"|actualiz|atualiz|geandert|更新|创建"
)
EXCEPTIONS = re.compile(r"excep|excl|suspen|cancel|\bnot?\b|sauf|ausser|ausnahme|exceto|取消")
SEASONS = ({"year"}, {"month"}, {"week"}, {"week", "number"}, {"season"})
# Under "Week", a cell such as 1.3.5.. is days of operation, and no week's number.
WEEK_PATTERN = re.compile(r"[-.0-7]{5,7}")

# Headers over numbers such as 135, or codes such as FR, that are no weekdays.
NO_WEEKDAYS = re.compile(
    r"seat|pax|capac|equip|eqp|acft|aircraft|fleet|type|term|gate|stop|dist|mile|km|price|fare|cost"
    r"|crew|seq|leg|wac|country|ctry|state|class|delay|month|quarter|ops|count|index|id$|^#1$"
)
CALENDAR_WORDS = {"week", "days", "day", "operating", "scheduled", "arr", "dep", "valid", "local"}


def refuse_overlooked(
    table: Table, calendar: Calendar, times: Times | None, options: ReadOptions
) -> None:
    """`times` is None for whole minutes. `--column FIELD=` says that the file has no such field."""
    absent = {field_named(field) for field, header in options.columns.items() if not header}
    columns = [each for each in table.unused() if any(each.values)]
    if not absent & {"date", "valid_from", "valid_to"}:
        _check_dates(table, calendar, columns)
        if times and calendar.day is None and calendar.first is None:
            _check_seasons(table, columns)
    if calendar.day is None:
        _warn_of_remarks(table, columns)
        if not absent & {*WEEKDAYS}:
            _check_missing_day(table, columns)
    if calendar.day is None and calendar.weekdays is None and not absent & {"days", "date"}:
        _check_weekdays(table, columns)
        _check_ticks(table)
    if times and not options.times and (times.departure_offset == MISSING).any():
        _check_offsets(table, columns)
    halves = _holding(columns, lambda cell: cell.upper() in ("AM", "PM"))
    if halves and times and (times.departure % DAY < 13 * HOUR).all():
        raise _stop_at(table, halves[:1], "the times have no AM or PM", "Write times as 8:30 PM")


def _check_offsets(table: Table, columns: list[Column]) -> None:
    def headed_so(column: Column) -> bool:
        words = meaning(column.header) | parts(column.header)
        cells = [cell for cell in _filled(column) if cell.upper() not in ("UTC", "GMT", "Z", "0")]
        if words & {"tz", "timezone"} or words >= {"time", "zone"}:
            return bool(cells) and not most(cells, like_date)
        if "offset" in words and "day" not in words:
            return most(cells, re.compile(r"[-+]?\d{1,4}(\.\d+)?").fullmatch)
        hours = most(cells, re.compile(r"[-+]?(\d|1[0-4])(\.\d+)?").fullmatch)
        return hours and bool(words & {"utc", "gmt"})

    written = [each.header for each in _holding(columns, like_offset)]
    found = [each for each in columns if each.header in written or headed_so(each)][:2]
    if found:
        headers = {"departure_offset": found[0].header, "arrival_offset": found[-1].header}
        remedy = (
            f"Add {column_flags(headers)} if the times are that far ahead of UTC, or --times "
            "local if they are each airport's own"
        )
        raise _stop_at(table, found, "the times are read as UTC", remedy)


def _filled(column: Column) -> list[str]:
    return [value for value in column.values[:JUDGED] if value.upper() not in ("", "NA", "NULL")]


def _holding(columns: list[Column], test: Callable[[str], object]) -> list[Column]:
    return [column for column in columns if most(_filled(column), test)]


def _stop_at(table: Table, columns: list[Column], lack: str, remedy: str) -> InputError:
    held = " and ".join(
        f"the column {quoted(each.header)} holds {quoted(max(_filled(each)[:9], key=len))}"
        for each in columns
    )
    flags = " ".join(f"--ignore-column {argument(each.header)}" for each in columns)
    return InputError(
        f"{table.place}: {lack}, but {held}. {remedy}; or, to ignore it, add {flags}."
    )


def _check_dates(table: Table, calendar: Calendar, columns: list[Column]) -> None:
    """A month of flights must not pass for one day's because its dates have a strange header."""
    columns = [each for each in columns if not BOOKKEEPING.search(folded(each.header))]
    if calendar.day is not None:
        _check_repeating_dates(table, calendar, columns)
        return
    dates = _holding(columns, like_date)
    if not dates:
        return
    ends = [field for field in ("valid_from", "valid_to") if field not in table.fields]
    if not ends:
        # One date in every row is the report's own, and one under a known header is a twin.
        odd = [each for each in dates if len(each.values) > 1 and not meaning(each.header)]
        if odd := odd or [each for each in dates if EXCEPTIONS.search(folded(each.header))]:
            remedy = "If those dates add or take out flights, split the rows' periods at them"
            raise _stop_at(table, odd[:1], "each row flies throughout its period", remedy)
        return
    dates = dates[: len(ends)]
    lack = "the times have no dates" if len(ends) == 2 else "the periods have only one end"
    if len(ends) == 2 and len(dates) == 1:
        ends = ["valid_from" if any(map(split_period, _filled(dates[0]))) else "date"]
    elif len(ends) == 2 and calendar.weekdays is None:
        pairs = zip(dates[0].cells(), dates[1].cells(), strict=False)
        if 2 * sum(one == other for one, other in pairs) > len(dates[0].codes):
            ends = ["date", "arrival_date"]
    flags = column_flags({end: each.header for end, each in zip(ends, dates, strict=True)})
    raise _stop_at(table, dates, lack, f"Add {flags} if that says when each flight operates")


def _check_repeating_dates(table: Table, calendar: Calendar, columns: list[Column]) -> None:
    """Beside several weekdays and a second date, a row's date is likely where its period starts."""
    named = [each for each in columns if meaning(each.header) & {"days", "frequency"}]
    several = [
        each
        for each in named
        if any(days & (days - 1) for days in next(iter(readings(_filled(each)).values())))
    ]
    ticked = [each for each in columns if folded(each.header)[:3] in ("mon", "tue", "wed")]
    if not several and len(ticked) < 3:
        return
    dates = [each for each in _holding(columns, like_date) if each.header != calendar.header]
    if calendar.header and len(dates) == 1 and not meaning(dates[0].header) & {"dep", "arr"}:
        flags = column_flags({"valid_from": calendar.header, "valid_to": dates[0].header})
        remedy = f"Add {flags} if each row repeats between the two"
        raise _stop_at(table, dates, "each row is read as one flight, on its date", remedy)
    table.warnings.append(
        f"{(several or ticked)[0].header} is not used: each row is one flight, on its date. To "
        "repeat rows between two dates, use --column valid_from=HEADER --column valid_to=HEADER."
    )


def _check_seasons(table: Table, columns: list[Column]) -> None:
    """Rows of several months or seasons must not be flown side by side."""
    for column in columns:
        values = _filled(column)
        if (
            len(values) > 1
            and meaning(column.header) in SEASONS
            and not most(values, WEEK_PATTERN.fullmatch)
        ):
            flag = f"--where {argument(column.header)}={argument(values[0])}"
            lack = "all rows are read as one repeating timetable"
            raise _stop_at(table, [column], lack, f"Add {flag}, or the like, to choose some")


def _warn_of_remarks(table: Table, columns: list[Column]) -> None:
    """A remark such as "from 15 Jun 2027" is beyond the reader, but must not go unseen."""
    for column in columns:
        worded = [cell for cell in _filled(column) if " " in cell and not like_date(cell)]
        dated = [cell for cell in worded if any(is_date(each[0]) for each in DATE.finditer(cell))]
        if dated:
            table.warnings.append(
                f"{quoted(column.header)} is not used, but mentions dates, as in "
                f"{quoted(dated[0])}."
            )


def _check_weekdays(table: Table, columns: list[Column]) -> None:
    for column in columns:
        cells = _filled(column)
        days = next(iter(readings(cells).values())) if cells and len(cells[0]) < 80 else [0]
        readable = [cell for cell, each in zip(cells, days, strict=False) if each]
        if 4 * len(readable) < 3 * len(days) or {*days} <= {0, EVERY_DAY}:
            continue
        if all(re.fullmatch(r"\d{1,3}\.\d\d?", cell) for cell in readable):
            continue  # Decimals, such as fares.
        flag = column_flags({"days": column.header})
        explained = meaning(column.header) - CALENDAR_WORDS or NO_WEEKDAYS.search(
            folded(column.header)
        )
        several = [cell for cell in readable if len(cell) > 1]
        # Short cells, such as a fleet's 346, are too often something else.
        telling = any(len(cell) >= (5 if cell.isdigit() else 3) for cell in readable)
        if telling and not explained:
            remedy = f"Add {flag} if that says when each flight operates"
            raise _stop_at(table, [column], "the flights are read as daily", remedy)
        if telling or (not explained and (several or len(readable) > 4)):
            table.warnings.append(
                f"The flights are read as daily. If {quoted(column.header)} holds their weekdays, "
                f"such as {quoted(max(readable, key=len))}, add {flag}."
            )


def _check_ticks(table: Table) -> None:
    """Seven columns of ticks side by side are a week, whatever their headers."""
    others = table.unused()
    for start in range(len(others) - 6):
        week = others[start : start + 7]
        if all(map(_are_ticks, week)) and sum(any(each.parse(parse_tick)) for each in week) > 1:
            headers = {day: each.header for day, each in zip(WEEKDAYS, week, strict=True)}
            raise InputError(
                f"{table.place}: the flights are read as daily, but seven columns from "
                f"{quoted(week[0].header)} hold ticks. Add {column_flags(headers)} if they are "
                "the weekdays; or, to ignore them, add --column days=."
            )


def _check_missing_day(table: Table, columns: list[Column]) -> None:
    """Beside columns for most weekdays, one more of ticks is likely another."""
    missing = [day for day in WEEKDAYS if day not in table.fields]
    ticks = [each for each in columns if _are_ticks(each) and any(each.parse(parse_tick))]
    ticks = [each for each in ticks if not NO_WEEKDAYS.search(folded(each.header))]
    if 0 < len(missing) <= 2 and ticks:
        flag = column_flags({missing[0]: ticks[0].header})
        raise _stop_at(
            table, ticks[:1], f"no column is {missing[0].title()}'s", f"Add {flag} if it is"
        )


def _are_ticks(column: Column) -> bool:
    marks = [value for value in column.values[:JUDGED] if folded(value) not in NO]
    return len(marks) < 2 and bool((column.parse(parse_tick) >= 0).all())
