"""From a table to a schedule, with the notes on how it was read."""

import numpy as np
from attrs import evolve

from crewpair import InputError
from crewpair.crew import Reading, ReadOptions, Schedule
from crewpair_plugins.formats.airports import Routes, read_routes
from crewpair_plugins.formats.schedule import notes
from crewpair_plugins.formats.schedule.aircraft import Departures, read_aircraft
from crewpair_plugins.formats.schedule.cover import read_cover, with_rides
from crewpair_plugins.formats.schedule.flight_names import Labels, name_flights, operation_labels
from crewpair_plugins.formats.schedule.no_crew import choose_rows
from crewpair_plugins.formats.schedule.repeats import unrepeated
from crewpair_plugins.formats.schedule.where import idle_flags, rows_with_any
from crewpair_plugins.formats.sources.table import Table
from crewpair_plugins.formats.times.as_written import Times, read_written
from crewpair_plugins.formats.times.calendar import Calendar
from crewpair_plugins.formats.times.calendar_clock import on_clock_of_times
from crewpair_plugins.formats.times.clock_warnings import (
    local_clocks_warning,
    stale_offsets_warning,
)
from crewpair_plugins.formats.times.duration_checks import (
    check_durations,
    elapsed_warning,
    route_warnings,
)
from crewpair_plugins.formats.times.operations import (
    Operations,
    chosen_days,
    dated_operations,
    is_repeating,
    repeating_operations,
)
from crewpair_plugins.formats.times.stated_clocks import with_stated_clock
from crewpair_plugins.formats.times.utc import Zones, example_day, find_zones, place_in_time
from crewpair_plugins.formats.times.whole_minutes import holds_minutes, read_minutes
from crewpair_plugins.formats.units import DAY, EPOCH_WEEKDAY, Integers, Mask, day_text
from crewpair_plugins.formats.unused import refuse_overlooked


def assemble(table: Table, options: ReadOptions) -> Reading:
    """Runs the stages that follow the headers, and raises the faults that they found."""
    routes = read_routes(table, options)
    if cover := read_cover(table):
        table.fields["cover"] = cover
    if holds_minutes(table, options):
        return _from_minutes(table, routes, options)
    return _from_clocks(table, routes, options)


def _from_minutes(table: Table, routes: Routes, options: ReadOptions) -> Reading:
    refuse_overlooked(table, Calendar(), None, options)
    departure, duration = read_minutes(table, routes, options)
    matching, no_crew = _choose(table, routes, Calendar(), options)
    rows = np.flatnonzero(matching)
    rows = rows[unrepeated(table, routes, rows, departure[rows], duration[rows])]
    labels = Labels(rows, lambda _: "", lambda at: str(departure[rows[at]]))
    names = name_flights(table, routes, labels, strict=table.clean)
    table.faults.check(matching, [*no_crew, *notes.encoding_doubt(table)])
    table.warnings += [*no_crew, *route_warnings(table, routes, rows, duration[rows])]
    flights = Departures(rows, names, departure[rows], duration[rows])
    schedule = _schedule(table, routes, flights, options.period, dated=False)
    how = [notes.of_minutes(options.period), notes.of_choice(table, matching, options)]
    return Reading(schedule, notes=notes.compose(table, schedule, how))


def _from_clocks(table: Table, routes: Routes, options: ReadOptions) -> Reading:
    options, why_local = with_stated_clock(table, routes, options)
    times, calendar = read_written(table, routes, options)
    refuse_overlooked(table, calendar, times, options)
    matching, no_crew = _choose(table, routes, calendar, options)
    operations, zones = _operations(table, routes, times, calendar, matching, options)
    moved = on_clock_of_times(table, operations, times, calendar, routes, options)
    timing = place_in_time(moved, times, routes, zones)
    kept = unrepeated(table, routes, timing.row, timing.departure, timing.duration)
    operations = evolve(operations, row=operations.row[kept], day=operations.day[kept])
    timing, period = timing.only(kept), operations.period
    check_durations(table, timing, times, routes, period or options.period)
    labels = operation_labels(operations, times, calendar)
    strict = table.clean and calendar.day is not None and not calendar.order
    names = name_flights(table, routes, labels, strict=strict)
    local = local_clocks_warning(table, timing, times, routes, options)
    hints = [local] if local else notes.utc_reminder(table, timing, times, options)
    table.faults.check(operations.wanted, [*hints, *no_crew, *notes.encoding_doubt(table)])
    if why_local and any(zones.zones):
        table.warnings.append(why_local)
    table.warnings += no_crew
    if not period and (stale := stale_offsets_warning(table, timing, times, routes, options)):
        table.warnings.append(stale)
    table.warnings += route_warnings(table, routes, timing.row, timing.duration)
    if warning := local or elapsed_warning(table, timing, times):
        table.warnings.append(warning)
    departure = timing.departure
    if period:
        departure = (departure + EPOCH_WEEKDAY * DAY) % period
    flights = Departures(timing.row, names, departure, timing.duration)
    schedule = _schedule(table, routes, flights, period or options.period, dated=not period)
    if options.period and not period:
        _refuse_overlap(table, operations.day * DAY + times.departure[timing.row], options.period)
    how = [
        notes.of_clocks(table, timing, times, operations, options),
        notes.of_days(calendar, operations, options),
        notes.of_choice(table, matching, options, operations.left_out),
    ]
    return Reading(schedule, period, notes.compose(table, schedule, how), days=operations.day)


def _choose(
    table: Table, routes: Routes, calendar: Calendar, options: ReadOptions
) -> tuple[Mask, list[str]]:
    """The rows to keep and warnings of those that need no crew. Rides go into the cover."""
    matching, no_crew = choose_rows(table, routes, calendar, options)
    table.warnings += idle_flags(table, options)
    if (rides := rows_with_any(table, options.ride_where)).any():
        table.fields["cover"] = with_rides(table, rides)
    return matching, no_crew


def _operations(
    table: Table,
    routes: Routes,
    times: Times,
    calendar: Calendar,
    matching: Mask,
    options: ReadOptions,
) -> tuple[Operations, Zones]:
    if not is_repeating(calendar, options):
        operations = dated_operations(table, calendar, matching, options)
        flown = np.bincount(operations.row, minlength=len(table)) > 0
        return operations, find_zones(table.place, routes, times, flown, options)
    start, end = chosen_days(options)
    if end is not None or (start is not None and options.times != "local"):
        raise InputError(
            f"{table.place}: the timetable has no dates to choose from. Give both --from and "
            "--to to lay it out on dates, or neither to let it repeat."
        )
    zones = find_zones(table.place, routes, times, matching & table.faults.sound(), options)
    start = example_day(zones, routes, times) if start is None else start
    return repeating_operations(table, calendar, matching, options, start), zones


def _refuse_overlap(table: Table, departures: Integers, period: int) -> None:
    """Folded into one period, a longer schedule would fly each flight several times over."""
    first, last = int(departures.min()), int(departures.max())
    if last - first >= period:
        raise InputError(
            f"{table.place}: the flights run from {day_text(first // DAY)} to "
            f"{day_text(last // DAY)}, longer than the rules' period of {period} minutes. "
            "Remove period from the rules, or choose one period with --from and --to."
        )


def _schedule(
    table: Table, routes: Routes, flights: Departures, period: int | None, *, dated: bool
) -> Schedule:
    """It has only the airports that these flights use."""
    rows = flights.row
    if not len(rows):
        raise InputError(
            f"{table.place}: no flight is left. Check --from, --to, --where and --exclude "
            "against the file's dates and days of operation."
        )
    used, ends = np.unique([routes.origin[rows], routes.destination[rows]], return_inverse=True)
    origin, destination = ends.reshape(2, -1)
    airports = tuple(routes.codes[index] for index in used)
    cover = table.fields.get("cover")
    return Schedule(
        tuple(flights.names),
        airports,
        origin,
        destination,
        flights.departure,
        flights.duration,
        has_dates=dated,
        aircraft=read_aircraft(table, routes, flights, period),
        cover=tuple(cover.cells(rows)) if cover else (),
    )
