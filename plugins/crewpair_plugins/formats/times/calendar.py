"""The days on which each row flies."""

import numpy as np
from attrs import frozen

from crewpair import InputError
from crewpair_plugins.formats.cells.weekdays import parse_days, parse_tick, readings
from crewpair_plugins.formats.headers.fields import CALENDAR
from crewpair_plugins.formats.headers.vocabulary import clock_of, language_of, meaning
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.times.stamps import Stamps
from crewpair_plugins.formats.units import MISSING, WEEKDAYS, Integers
from crewpair_plugins.formats.wording import argument, quoted


@frozen(kw_only=True)
class Calendar:
    """The days on which each row flies: its `day`, or else a pattern between two days.

    A timetable without dates has only `weekdays`, and a daily one not even those. `header` is that
    of the column that gives the days, where it is not the departure's own.
    """

    day: Integers | None = None
    first: Integers | None = None
    last: Integers | None = None
    weekdays: Integers | None = None
    weeks_apart: Integers | None = None
    order: str | None = None
    header: str = ""

    @property
    def clock(self) -> str | None:
        return clock_of(self.header)


def read_calendar(
    table: Table,
    start: Stamps,
    dates: dict[str, Column],
    days: dict[str, Integers],
    order: str | None,
) -> Calendar:
    """Also sets aside the columns that the flights' own dates make needless."""
    fields = table.fields
    if "date" not in days and "arrival_date" in days:
        raise InputError(
            f"{table.place}: arrivals have dates, but departures have none. Name their column "
            f"with --column date=HEADER, or add --ignore-column "
            f"{argument(dates['arrival_date'].header)}."
        )
    needless = ["year", "month"]  # With no day, they date nothing.
    if "date" in days:
        from_parts = "date" not in fields and not any(start.dates.values)
        needless = ["days", "valid_from", "valid_to", *WEEKDAYS]
        needless += [] if from_parts else ["year", "month", "day"]
        needless += ["date"] if all(start.dates.values) else []
    elif "days" in fields:
        needless += ["day", *WEEKDAYS]
    for field in needless:
        table.set_aside(field)
    headers = [fields[field].header for field in CALENDAR if field in fields]
    header = next(filter(clock_of, headers), headers[0] if headers else "")
    if "date" in days:
        table.faults.add(
            np.flatnonzero(days["date"] == MISSING),
            lambda _: f"{dates['date'].header} has no date. Give every flight its date.",
        )
        apart = not any(start.dates.values)
        return Calendar(day=days["date"], order=order, header=header if apart else "")
    has_period, nothing = "valid_from" in days or "valid_to" in days, np.full(len(table), MISSING)
    return Calendar(
        first=days.get("valid_from", nothing) if has_period else None,
        last=days.get("valid_to", nothing) if has_period else None,
        weekdays=_read_weekdays(table),
        weeks_apart=fields["weeks"].parse(int) if "weeks" in fields else None,
        order=order,
        header=header,
    )


def _read_weekdays(table: Table) -> Integers | None:
    fields = table.fields
    if column := fields.get("days") or fields.get("day"):
        digits = all(len(value) == 1 and value.isdigit() for value in column.values)
        if "frequency" in meaning(column.header) and digits:
            table.warnings.append(
                f"{column.header} is read as a weekday, with 1 for Monday, and not as a number "
                "of flights a week."
            )
        return parse_weekdays(table, column)
    ticks = {day: fields[name] for day, name in enumerate(WEEKDAYS) if name in fields}
    if not ticks:
        return None
    # F is Friday's tick, unless other days have it too: then it is short for false.
    f_is_false = any({"f", "F"} & {*each.values} for day, each in ticks.items() if day != 4)

    def tick(cell: str) -> int:
        return 0 if f_is_false and cell.lower() == "f" else parse_tick(cell)

    weekdays: Integers = np.sum(
        [np.maximum(each.parse(tick, table.faults), 0) << day for day, each in ticks.items()],
        axis=0,
    )
    table.faults.add(
        np.flatnonzero(weekdays == 0), lambda _: "no weekday is ticked. Tick one or more."
    )
    return weekdays


def parse_weekdays(table: Table, column: Column) -> Integers:
    """One language holds for the whole column: "Do" is Thursday in German, Sunday in Spanish."""
    fitting = readings(column.values)
    if (own := language_of(column.header)) in fitting:
        fitting = {own: fitting[own]}
    language, *rivals = fitting
    for rival in rivals:
        for cell, one, other in zip(column.values, fitting[language], fitting[rival], strict=True):
            if one and other and one != other:
                raise InputError(
                    f"{table.place}: {column.header} {quoted(cell)} means other days in {language} "
                    f"than in {rival}. Write the days in full, or as digits with 1 for Monday."
                )
    return column.parse(lambda cell: parse_days(cell, language), table.faults)
