"""Dates on one clock beside times on another: 21:30 on 1 June in Boston is 01:30 UTC on the 2nd."""

import numpy as np
from attrs import evolve

from crewpair import InputError, shorten
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.airports import Routes
from crewpair_plugins.formats.sources.table import Table
from crewpair_plugins.formats.times.as_written import Times
from crewpair_plugins.formats.times.calendar import Calendar
from crewpair_plugins.formats.times.operations import Operations
from crewpair_plugins.formats.times.utc import Zones
from crewpair_plugins.formats.units import DAY, HOUR, MISSING, Integers
from crewpair_plugins.formats.wording import counted

# Zones in use lie within twelve hours of this offset, but for a few islands.
MIDDLE_OFFSET = 2 * HOUR
CLOCK_NAMES = {"utc": "UTC", "local": "local time"}


def on_clock_of_times(
    table: Table,
    operations: Operations,
    times: Times,
    calendar: Calendar,
    routes: Routes,
    options: ReadOptions,
) -> Operations:
    """The operations, with each day moved to the clock that its departure is written on."""
    if not calendar.header or not times.clock or calendar.clock == times.clock:
        return operations
    # Dates whose header names no clock are in doubt only where the file shows both clocks.
    if not calendar.clock and (times.twin_offset == MISSING).all():
        return operations
    minute = times.departure[operations.row] % DAY
    offset = _local_offsets(table, operations, times, routes, options, bool(calendar.clock))
    later = (minute + offset if times.clock == "utc" else minute - offset) // DAY
    flights, time = counted(int((later != 0).sum()), "flight"), table.fields["departure"].header
    other = "local" if times.clock == "utc" else "utc"
    if later.any() and calendar.clock:
        table.warnings.append(
            f"{calendar.header} is in {CLOCK_NAMES[other]} and {time} in "
            f"{CLOCK_NAMES[times.clock]}. That is allowed for, and moves {flights} by a day."
        )
        return evolve(operations, day=operations.day - later)
    if later.any():
        table.warnings.append(
            f"{calendar.header} is taken to be in {CLOCK_NAMES[times.clock]}, as {time} is. If it "
            f"is in {CLOCK_NAMES[other]}, the day of {flights} is wrong: add --times {other}."
        )
    return operations


def _local_offsets(
    table: Table,
    operations: Operations,
    times: Times,
    routes: Routes,
    options: ReadOptions,
    needed: bool,
) -> Integers:
    """How far each origin's clock is ahead of UTC: as the file states or shows, or by its zone."""
    row, origin = operations.row, routes.origin[operations.row]
    stated, shown = times.local_offset[row], times.twin_offset[row]
    zones = Zones.where_known(routes, options)
    known = zones.known[origin]
    unknown = ~known & (stated == MISSING) & (shown == MISSING)
    if needed and unknown.any():
        codes = [routes.codes[each] for each in np.unique(origin[unknown])]
        raise InputError(
            f"{table.place}: the dates and the times are on different clocks, and no time zone is "
            f"known for {shorten(codes, 15)}. Add each to the rules under [zones], as in "
            f'{codes[0]} = "Europe/Oslo".'
        )
    midnight, minute = operations.day * DAY, times.departure[row] % DAY
    rough = zones.offsets(origin, midnight + minute)[0]
    # Asked again at the flight's own local moment, in case the clocks change in between.
    if times.clock == "utc":
        moment = midnight + (minute + rough) % DAY
    else:
        moment = midnight + (minute - rough) % DAY + rough
    by_zone = zones.offsets(origin, moment)[0]
    # Two times of day show an offset only to within whole days.
    near = np.where(known, by_zone, MIDDLE_OFFSET)
    by_twin = near + (shown - near + DAY // 2) % DAY - DAY // 2
    return np.where(stated != MISSING, stated, np.where(shown != MISSING, by_twin, by_zone))
