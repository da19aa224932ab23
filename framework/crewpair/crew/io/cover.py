"""Flights that need no crew: those around the days to cover, and those added only to ride."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

import numpy as np
from attrs import evolve

from crewpair.core.durations import DAY
from crewpair.core.errors import InputError, shorten
from crewpair.crew.io.formats import Reading, ReadOptions
from crewpair.crew.model.moments import EPOCH, date_text
from crewpair.crew.model.schedule import Flight, Schedule

Read = Callable[[ReadOptions], Reading]


def with_window(reading: Reading, options: ReadOptions, path: Path | str) -> Reading:
    """Make optional each required flight that departs outside `cover_from` to `cover_to`."""
    first, last = _day("--cover-from", options.cover_from), _day("--cover-to", options.cover_to)
    if first is None and last is None:
        return reading
    if first is not None and last is not None and first > last:
        raise InputError(
            f"--cover-from {date_text(first)} is after --cover-to {date_text(last)}. Swap them."
        )
    schedule = reading.schedule
    repeats = options.period or reading.period
    if repeats or not schedule.has_dates:
        raise InputError(
            f"{path}: the schedule {'repeats' if repeats else 'has no dates'}, so --cover-from and "
            "--cover-to have no days to choose from. Leave them out, or mark flights as optional "
            "in a column `cover`."
        )
    days = schedule.departure // DAY if reading.days is None else reading.days
    earliest, latest = int(days.min()), int(days.max())
    first, last = earliest if first is None else first, latest if last is None else last
    outside = schedule.required & ((days < first) | (days > last))
    if not (inside := int((schedule.required & ~outside).sum())):
        raise InputError(
            f"{path}: no flight that needs a crew departs within --cover-from and --cover-to. "
            f"The flights depart from {date_text(earliest)} to {date_text(latest)}: choose days "
            "among those."
        )
    if outside.any():
        cover = np.where(outside, "optional", schedule.cover or "required")
        schedule = evolve(schedule, cover=tuple(cover.tolist()))
    note = (
        f"To cover: the {inside:,} flights that depart from {date_text(first)} to "
        f"{date_text(last)}, by the file's own clock. The {int(outside.sum()):,} outside those "
        "days are optional."
    )
    return evolve(reading, schedule=schedule, notes=(*reading.notes, note))


def _day(flag: str, given: str | None) -> int | None:
    if given is None:
        return None
    try:
        day = date.fromisoformat(given.strip())
    except ValueError as error:
        raise InputError(f"{flag} {given}: not a date. Write it as 2027-03-31.") from error
    return day.toordinal() - EPOCH.toordinal()


def with_rides(reading: Reading, path: Path | str, options: ReadOptions, read: Read) -> Reading:
    """The reading, with the flights that `read` gives added as rides. Messages name `path`."""
    own = reading.schedule
    options = evolve(options, period=reading.period or options.period)
    rides = _read_rides(path, options, own, read)
    if options.period and rides.schedule.has_dates != own.has_dates:
        own = own.folded(options.period)
        rides = evolve(rides, schedule=rides.schedule.folded(options.period))
    flights, known = list(own), set(map(_movement, own))
    taken, renamed = {*own.names, *rides.schedule.names}, []
    for flight in rides.schedule:
        if _movement(flight) in known:
            continue
        name = flight.name
        if name in own.index:
            while name in taken:
                name += "/ride"
            taken.add(name)
            renamed.append(name)
        # A ride's tail must not pass for the aircraft that a schedule lacks.
        aircraft = flight.aircraft if own.aircraft else ""
        flights.append(evolve(flight, name=name, aircraft=aircraft, cover="ride"))
    added = len(flights) - len(own)
    note = f"Added {added:,} flights from {path}, only to ride."
    if repeats := len(rides.schedule) - added:
        note += f" {repeats:,} more are in the schedule already, and stay as they are there."
    if renamed:
        note += f" Renamed, as other flights have their names: {shorten(renamed)}."
    schedule = Schedule.from_flights(flights, has_dates=own.has_dates)
    return Reading(schedule, reading.period, (*reading.notes, *rides.notes, note))


def _movement(flight: Flight) -> tuple[str, str, str, int, int]:
    return flight.name, flight.origin, flight.destination, flight.departure, flight.arrival


def _read_rides(path: Path | str, options: ReadOptions, own: Schedule, read: Read) -> Reading:
    """Clocks and dates are read as the schedule's are. The choice of its rows does not apply."""
    options = evolve(options, sheet=None, where=(), exclude=(), ride_where=())
    try:
        rides = read(options)
    except InputError:
        # The file need not be laid out like the schedule.
        plain = evolve(options, columns={}, ignored_columns=(), encoding=None)
        if plain == options:
            raise
        options = plain
        rides = read(options)
    if own.has_dates and rides.period and not options.period:
        first, last = int(own.departure.min()) // DAY - 1, int(own.arrival.max()) // DAY + 1
        rides = read(evolve(options, first_day=date_text(first), last_day=date_text(last)))
    if not options.period and (rides.period or rides.schedule.has_dates != own.has_dates):
        raise InputError(
            f"{path}: its times cannot be set beside the schedule's, which are "
            f"{'dated' if own.has_dates else 'whole minutes'}. Write both in the same way."
        )
    return rides
