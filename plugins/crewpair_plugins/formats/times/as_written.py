"""When each row's flight leaves and lands, as the file says it: before zones and guesses."""

import numpy as np
from attrs import frozen

from crewpair import InputError
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.airports import Routes
from crewpair_plugins.formats.cells.clocks import parse_shift
from crewpair_plugins.formats.headers.candidates import TWIN
from crewpair_plugins.formats.headers.vocabulary import clock_of
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.times.calendar import Calendar, parse_weekdays, read_calendar
from crewpair_plugins.formats.times.date_columns import date_columns, date_order_of, day_numbers
from crewpair_plugins.formats.times.elapsed import read_elapsed
from crewpair_plugins.formats.times.stamps import Stamps, minutes_of_day, read_stamps
from crewpair_plugins.formats.times.stated_clocks import column_offsets
from crewpair_plugins.formats.units import DAY, MISSING, Integers, Mask
from crewpair_plugins.formats.wording import argument, quoted


@frozen(kw_only=True)
class Times:
    """For each row, minutes from the midnight that starts its day, and offsets from UTC.

    Unless `arrival_day_stated`, the arrival may be on another day. Any but `departure` may be
    MISSING. `clock` is the departures', "utc" or "local", if the file or the user says which.
    The origin's own clock is `local_offset` ahead of UTC where the file states that, and
    `twin_offset` give or take a day where it has the departure on both clocks.
    """

    departure: Integers
    departure_offset: Integers
    arrival: Integers
    arrival_offset: Integers
    arrival_day_stated: Mask
    elapsed: Integers
    clock: str | None
    local_offset: Integers
    twin_offset: Integers


def read_written(table: Table, routes: Routes, options: ReadOptions) -> tuple[Times, Calendar]:
    fields, nothing = table.fields, np.full(len(table), MISSING)
    start = read_stamps(table, "departure", options)
    end = Stamps(Column.blank(len(table)), nothing, nothing, nothing)
    if "arrival" in fields:
        end = read_stamps(table, "arrival", options)
    _refuse_bare_hours(table)
    dates = date_columns(table, start, end, options)
    order = date_order_of(table, dates, options)
    days = {name: day_numbers(column, order, table) for name, column in dates.items()}
    calendar = read_calendar(table, start, dates, days, order)
    local_offset, departure_offset = _offsets(table, "departure", start, options)
    arrival_offset = _offsets(table, "arrival", end, options)[1]
    clock = _clock(table, start, departure_offset, options)
    shift = _arrival_shift(table, end, days, calendar, clock)
    departure = start.minute + DAY * _or_zero(_first(start.shift, _shifts(table, "departure_day")))
    elapsed = nothing
    if "elapsed" in fields:
        by_clocks = end.minute - start.minute if "arrival" in fields else None
        elapsed = read_elapsed(table, routes, options, by_clocks)
    twin_offset = nothing
    if twins := table.candidates.get(TWIN):
        twin = minutes_of_day(twins[0])
        ahead = (twin - start.minute) * (1 if clock == "utc" else -1)
        twin_offset = np.where(twin == MISSING, MISSING, ahead)
    times = Times(
        departure=departure,
        departure_offset=departure_offset,
        arrival=end.minute + DAY * _or_zero(shift),
        arrival_offset=arrival_offset,
        arrival_day_stated=shift != MISSING,
        elapsed=elapsed,
        clock=clock,
        local_offset=local_offset,
        twin_offset=twin_offset,
    )
    return times, calendar


def _offsets(
    table: Table, end: str, stamps: Stamps, options: ReadOptions
) -> tuple[Integers, Integers]:
    """The offsets in a column of their own; and those of the times, whose own come first."""
    field, other = f"{end}_offset", f"{'arrival' if end == 'departure' else 'departure'}_offset"
    bare = np.flatnonzero((stamps.offset == MISSING) & (stamps.minute != MISSING))
    if len(bare) and other in table.fields and field not in table.fields and not options.times:
        header = argument(table.fields[other].header)
        raise InputError(
            f"{table.place}: {header} gives offsets from UTC, but the {end} has none. Add --times "
            f"local to use the airports' zones, or --column {field}={header} if both times have "
            "the same offset."
        )
    apart = column_offsets(table, field, bare, options)
    return apart, _first(stamps.offset, apart)


def _clock(table: Table, start: Stamps, offsets: Integers, options: ReadOptions) -> str | None:
    if (start.offset == 0).all():
        return "utc"
    if (offsets != MISSING).any():
        return "local"
    return options.times or ("utc" if TWIN in table.candidates else None)


def _arrival_shift(
    table: Table, end: Stamps, days: dict[str, Integers], calendar: Calendar, clock: str | None
) -> Integers:
    """Days from each row's date to its arrival, or MISSING where the times must tell."""
    fields = table.fields

    def same_clock(field: str) -> bool:
        """Days that are counted on another clock say nothing of these times."""
        own = clock_of(fields[field].header) if field in fields else None
        return not clock or own in (None, clock)

    if "arrival_date" in days:
        if not same_clock("arrival_date") or (clock and calendar.clock not in (None, clock)):
            return end.shift
        landing = days["arrival_date"]
        return np.where(landing == MISSING, end.shift, landing - days["date"])
    if "arrival_weekday" in fields and calendar.weekdays is not None:
        landing = parse_weekdays(table, fields["arrival_weekday"])
        later = np.log2(landing.clip(1)) - np.log2(calendar.weekdays.clip(1))
        return np.asarray((later.astype(np.int64) + 1) % 7 - 1)
    if not same_clock("arrival_day"):
        return end.shift
    return _first(end.shift, _shifts(table, "arrival_day"))


def _shifts(table: Table, field: str) -> Integers:
    if column := table.fields.get(field):
        return column.parse(parse_shift, table.faults)
    return np.full(len(table), MISSING)


def _refuse_bare_hours(table: Table) -> None:
    """Among the likes of 830, 5 is 00:05. Where no number is larger than 24, it is not."""
    columns = table.time_columns
    if all(len(value) <= 2 and value.isdigit() for each in columns for value in each.values):
        raise InputError(
            f"{table.place}: times such as {quoted(columns[0][0])} could be hours or minutes. "
            "Write them as 08:00, or name the columns of their minutes with --column "
            "departure_minute=HEADER --column arrival_minute=HEADER."
        )


def _first(values: Integers, otherwise: Integers) -> Integers:
    return np.where(values == MISSING, otherwise, values)


def _or_zero(values: Integers) -> Integers:
    return np.where(values == MISSING, 0, values)
