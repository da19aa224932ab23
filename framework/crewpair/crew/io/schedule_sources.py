"""A schedule from a file, a data frame or flights in memory, through the format that knows it."""

from collections.abc import Iterator, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, cast

from attrs import evolve

from crewpair.core.collector import rare_collections
from crewpair.core.errors import InputError, blame
from crewpair.core.files import read_bytes
from crewpair.core.registry import Registry
from crewpair.crew.io.cover import with_rides, with_window
from crewpair.crew.io.formats import DataFrame, Reading, ReadOptions, ScheduleFormat, ScheduleSource
from crewpair.crew.model.flight import as_text
from crewpair.crew.model.moments import Moment, imply_dates
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.schedule import Flight, Schedule

HEAD_BYTES = 4096
FLAGS_IN_PYTHON = (
    "In Python, these flags are the fields of ReadOptions, as in "
    'options=ReadOptions(columns={"departure": "HEADER"}, times="local").'
)


def read_schedule(
    source: ScheduleSource, options: ReadOptions | None, rules: Rules | None, registry: Registry
) -> Reading:
    """Read a schedule, mark the days that need no cover, and add the flights to ride."""
    options = options or ReadOptions()
    if rules:
        zones = {**rules.zones, **options.zones}
        period = rules.period or options.period
        options = evolve(options, period=period, zones=zones, bases=rules.bases)
    reading = with_window(_read(source, options, registry), options, place_of(source))
    for rides in options.rides:
        read = partial(_read, rides, registry=registry)
        reading = with_rides(reading, place_of(rides), options, read)
    return reading


def place_of(source: ScheduleSource) -> Path | str:
    """A file's path, or what messages call a schedule that is in memory."""
    if isinstance(source, str | PathLike):
        return Path(source)
    return "the schedule" if isinstance(source, Schedule | Sequence) else "the data frame"


def _read(source: ScheduleSource, options: ReadOptions, registry: Registry) -> Reading:
    if isinstance(source, str | PathLike):
        return _read_file(Path(source), options, registry)
    if isinstance(source, Sequence):
        source = _of_flights(source)
    if not isinstance(source, Schedule):
        try:
            return _read_frame(source, options, registry)
        except InputError as error:
            if " --" in str(error):
                error.add_note(FLAGS_IN_PYTHON)
            raise
    if options.filter_columns or options.times == "local" or options.first_day or options.last_day:
        raise InputError(
            "Flights are taken as they are. To choose among them or change their clock, give "
            "read_problem a data frame: schedule.to_frame()."
        )
    return Reading(_with_text_names(source))


def _of_flights(flights: Sequence[Any]) -> Schedule:
    """Flights that were picked from a dated schedule keep their dates."""
    for each in flights:
        if not isinstance(each, Flight):
            raise InputError(
                f"A schedule is a list of Flights, not of {type(each).__name__}. Make a Flight of "
                "each row, or a data frame of them all."
            )
    has_dates = imply_dates([flight.departure for flight in flights], Moment)
    return Schedule.from_flights(flights, has_dates=has_dates)


def _with_text_names(schedule: Schedule) -> Schedule:
    """Rules and plans' files know flights and airports by text alone."""
    if set(map(type, (*schedule.names, *schedule.airports))) <= {str}:
        return schedule
    return evolve(
        schedule,
        names=tuple(as_text(name, "A flight's name") for name in schedule.names),
        airports=tuple(as_text(code, "An airport's code") for code in schedule.airports),
    )


def _read_file(path: Path, options: ReadOptions, registry: Registry) -> Reading:
    """With the first format that recognises it."""
    head = read_head(path)
    for reader in _formats(registry):
        with blame(f"schedule format '{reader.name}'"), rare_collections():
            if reader.recognises(path, head):
                return reader.read(path, options)
    known = ", ".join(component.name for component in registry.components("schedule_format"))
    raise InputError(f"{path}: not a schedule in a known format ({known}). Save it as CSV.")


def _read_frame(frame: DataFrame, options: ReadOptions, registry: Registry) -> Reading:
    for reader in _formats(registry):
        with blame(f"schedule format '{reader.name}'"), rare_collections():
            if hasattr(reader, "read_frame") and (reading := reader.read_frame(frame, options)):
                return cast(Reading, reading)
    raise InputError(
        f"A schedule is a list of Flights, a path or a data frame, not {type(frame).__name__}."
    )


def _formats(registry: Registry) -> Iterator[ScheduleFormat]:
    """Outsiders' first."""
    formats = registry.components("schedule_format")
    for component in sorted(formats, key=lambda each: each.origin.package == "crewpair"):
        yield registry.create("schedule_format", component.name)


def read_head(path: Path) -> bytes:
    """A file's first bytes, by which formats recognise it."""
    if path.is_fifo():
        raise InputError(f"{path}: a pipe can be read only once. Save the schedule to a file.")
    head = read_bytes(path, HEAD_BYTES)
    if not head:
        raise InputError(f"{path}: the file is empty. Save the schedule again.")
    return head
