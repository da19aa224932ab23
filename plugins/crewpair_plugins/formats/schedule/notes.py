"""Says in a line or two how a file was read."""

from collections import Counter

import numpy as np

from crewpair import shorten
from crewpair.crew import ReadOptions, Schedule
from crewpair_plugins.formats.cells.dates import ORDERS
from crewpair_plugins.formats.headers.fields import OPTIONAL
from crewpair_plugins.formats.schedule.where import rows_where
from crewpair_plugins.formats.sources.table import Table
from crewpair_plugins.formats.sources.text import GUESSES
from crewpair_plugins.formats.times.as_written import Times
from crewpair_plugins.formats.times.calendar import Calendar
from crewpair_plugins.formats.times.operations import Operations
from crewpair_plugins.formats.times.utc import Timing
from crewpair_plugins.formats.units import DAY, MISSING, WEEK, WEEKDAYS, Mask, day_text
from crewpair_plugins.formats.wording import counted, quoted

MOST_UNUSED = 40
RHYTHMS = {DAY: "every day", WEEK: "every week"}


def compose(table: Table, schedule: Schedule, how: list[str]) -> tuple[str, ...]:
    unsaid = {"carrier", "arrival_weekday", *WEEKDAYS, *OPTIONAL}
    columns = ", ".join(
        f"{field}={column.header}"
        for field, column in table.fields.items()
        if field not in unsaid and column.header.lower() != field and table.has_headers
    )
    if "flight" not in table.fields:
        how = [*how, "Flights are named by route and time; --column flight=HEADER names them."]
    how = [*how, _of_aircraft(table, schedule), _of_cover(table, schedule)]
    read = (
        f"Read {counted(len(schedule), 'flight')} between "
        f"{counted(len(schedule.airports), 'airport')} from {table.place} "
        f"({table.description}{'; ' * bool(columns)}{columns})."
    )
    return (
        read,
        " ".join(filter(None, how)),
        *_of_unused(table),
        *table.warnings,
        *encoding_doubt(table),
    )


def _of_unused(table: Table) -> list[str]:
    """An empty column with no header, which a separator at each line's end makes, is none."""
    named = [each for each in table.unused() if any(each.values) or not each.header.startswith("#")]
    headers = dict.fromkeys(quoted(each.header) for each in named)
    return [f"Columns not used: {shorten(headers, MOST_UNUSED)}."] if headers else []


def of_minutes(period: int | None) -> str:
    if period:
        return f"Times are whole minutes, and repeat {_rhythm(period)}."
    return "Times are whole minutes. The schedule does not repeat: the rules set no period."


def of_clocks(
    table: Table, timing: Timing, times: Times, operations: Operations, options: ReadOptions
) -> str:
    offsets = [times.departure_offset[timing.row]]
    if "arrival" in table.fields:
        offsets.append(times.arrival_offset[timing.row])
    stated = np.concatenate(offsets) != MISSING
    clocks = "local, put in UTC by each airport's zone" if options.times == "local" else "UTC"
    if stated.all():
        clocks = "put in UTC by their offsets" if np.any(offsets) else "UTC, as the file says"
    elif stated.any():
        clocks += ", except those that give their own offset"
    elif options.times == "local" and operations.period:
        clocks += f" as on {day_text(operations.day.min())} (--from picks another day)"
    shifted = int(timing.shifted.sum())
    nights = f"; {counted(shifted, 'arrival')} taken to be on another day" if shifted else ""
    return f"Times are {clocks}{nights}."


def of_days(calendar: Calendar, operations: Operations, options: ReadOptions) -> str:
    if operations.period:
        period = operations.period
        return f"There are no dates, so the schedule repeats {_rhythm(period)} (period {period})."
    order = f" ({ORDERS[calendar.order]} in the file)" if calendar.order else ""
    rhythm = f", and repeat {_rhythm(options.period)}" if options.period else ""
    first, last = day_text(operations.day.min()), day_text(operations.day.max())
    return f"Dates run from {first} to {last}{order}{rhythm}."


def of_choice(table: Table, matching: Mask, options: ReadOptions, outside: int = 0) -> str:
    parts, where = [], rows_where(table, options)
    if options.where:
        parts.append(f"{counted(int((~where).sum()), table.faults.unit)} by --where")
    if options.exclude:
        parts.append(f"{counted(int((where & ~matching).sum()), table.faults.unit)} by --exclude")
    if outside:
        parts.append(f"{counted(outside, 'flight')} by --from and --to")
    return f"Left out {' and '.join(parts)}." if parts else ""


def utc_reminder(table: Table, timing: Timing, times: Times, options: ReadOptions) -> list[str]:
    """A flight that lands before it leaves may only have crossed into another zone."""
    unsound = ~table.faults.sound()[timing.row] & (timing.shifted | (timing.duration <= 0))
    if options.times is None and (times.departure_offset[timing.row[unsound]] == MISSING).any():
        return ["The times are read as UTC. If they are local clocks, add --times local."]
    return []


def _of_aircraft(table: Table, schedule: Schedule) -> str:
    if not schedule.aircraft:
        return ""
    column, unknown = table.fields.get("aircraft"), schedule.aircraft.count("")
    source = quoted(column.header) if column else "the onward flights"
    without = f", and {counted(unknown, 'flight')} with none" if unknown else ""
    return f"Aircraft are from {source}: {len(set(schedule.aircraft) - {''}):,} in all{without}."


def _of_cover(table: Table, schedule: Schedule) -> str:
    if not schedule.cover:
        return ""
    counts = Counter(schedule.cover).most_common()
    parts = ", ".join(f"{count:,} {cover}" for cover, count in counts)
    return f"Cover is from {quoted(table.fields['cover'].header)}: {parts}."


def _rhythm(period: int) -> str:
    return RHYTHMS.get(period, f"every {period} minutes")


def encoding_doubt(table: Table) -> list[str]:
    if table.description.startswith(GUESSES):
        for cell in (value for column in table.fields.values() for value in column.values):
            if not cell.isascii():
                return [
                    f"The file is not UTF-8, so its encoding is a guess. If {quoted(cell)} is "
                    "misspelt here, name the right one with --encoding."
                ]
    return []
