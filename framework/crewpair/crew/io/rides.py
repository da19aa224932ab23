"""Flights from other files, which crews may only ride: another fleet, an airline or a bus."""

from collections.abc import Callable
from pathlib import Path

from attrs import evolve

from crewpair.core.durations import DAY
from crewpair.core.errors import InputError, shorten
from crewpair.crew.io.formats import Reading, ReadOptions
from crewpair.crew.model.moments import date_text
from crewpair.crew.model.schedule import Flight, Schedule

Read = Callable[[ReadOptions], Reading]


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
