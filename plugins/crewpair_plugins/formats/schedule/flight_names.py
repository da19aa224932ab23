"""A unique name for each flight, whatever the rows' order and the days chosen."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cache

import numpy as np
from attrs import frozen

from crewpair.crew import clock_text
from crewpair_plugins.formats.airports import Routes
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.times.as_written import Times
from crewpair_plugins.formats.times.calendar import Calendar
from crewpair_plugins.formats.times.operations import Operations
from crewpair_plugins.formats.units import DAY, EPOCH_WEEKDAY, WEEK, WEEKDAYS, Integers, day_text
from crewpair_plugins.formats.wording import quoted

NUMBER = re.compile(r"\d{1,4}[A-Z]?")
# How data frames save a column of numbers that has a gap.
AS_DECIMAL = re.compile(r"(\d+\.0)?")
CARRIER = re.compile(r"[A-Za-z0-9]{2,3}")


@frozen
class Labels:
    """What tells flights with one number apart: for each operation its row, and ways to say its
    day and its time. `always_day` is for a row that flies on many days."""

    row: Integers
    day: Callable[[int], str]
    time: Callable[[int], str]
    always_day: bool = False


def operation_labels(operations: Operations, times: Times, calendar: Calendar) -> Labels:
    """Days and times as the file has them, so that --times changes no name."""
    period, days = operations.period, operations.day.tolist()
    clocks = times.departure[operations.row].tolist()

    @cache
    def day_label(day: int) -> str:
        if not period:
            return day_text(day)
        position = (day + EPOCH_WEEKDAY) % (period // DAY)
        if period == WEEK:
            return WEEKDAYS[position][:3].title()
        return "" if period == DAY else f"day{position + 1}"

    return Labels(
        operations.row,
        lambda at: day_label(days[at]),
        lambda at: clock_text(clocks[at]).replace(":", ""),
        always_day=calendar.day is None,
    )


def name_flights(table: Table, routes: Routes, labels: Labels, *, strict: bool) -> list[str]:
    """The flight's number; then, while that is shared, its day, origin, time and destination.

    With `strict`, a shared number is a fault.
    """
    numbers, rows = _numbers(table), labels.row.tolist()
    names = list(map(numbers.values.__getitem__, numbers.codes[labels.row].tolist()))
    if strict and "" not in numbers.values:
        _refuse_repeats(
            table,
            names,
            rows,
            "Give each flight its own name; or, if numbers repeat by date, head the column "
            "flight_number.",
        )
        return names
    origin, destination = (
        list(map(routes.codes.__getitem__, end[labels.row].tolist()))
        for end in (routes.origin, routes.destination)
    )
    unnamed = {at for at, name in enumerate(names) if not name}
    for at in unnamed:
        parts = f"{origin[at]}-{destination[at]}", labels.day(at), labels.time(at)
        names[at] = "/".join(filter(None, parts))
    # Both are counted over the whole file, so that --from, --to and --where change no name.
    code = numbers.codes[labels.row]
    named = numbers.where(bool)[labels.row]
    shared = np.flatnonzero(named & ((np.bincount(numbers.codes) > 1)[code] | labels.always_day))
    starts = np.unique(numbers.codes * len(routes.codes) + routes.origin) // len(routes.codes)
    several_origins = np.flatnonzero(named & (np.bincount(starts) > 1)[code])
    pending = shared.tolist()
    _extend(names, pending, labels.day)
    _extend(names, several_origins.tolist(), origin.__getitem__)
    for detail in (labels.time, destination.__getitem__):
        if len(set(names)) < len(names):
            counts = Counter(names)
            pending = [at for at in pending if counts[names[at]] > 1]
            _extend(names, pending, detail)
    # Two flights with no number may well leave together; two with one number are one flight.
    seen: Counter[str] = Counter()
    for at in sorted(unnamed):
        seen[names[at]] += 1
        if seen[names[at]] > 1:
            names[at] += f"/{seen[names[at]]}"
    _refuse_repeats(table, names, rows, "Delete one of the two, or give it its own number.")
    return names


def _extend(names: list[str], positions: list[int], detail: Callable[[int], str]) -> None:
    for at, text in zip(positions, map(detail, positions), strict=True):
        if text:
            names[at] += "/" + text


def _numbers(table: Table) -> Column:
    """Each row's flight number, after its carrier's code where that has a column of its own."""
    flights, carriers = table.fields.get("flight"), table.fields.get("carrier")
    if not flights:
        return Column.blank(len(table))
    if not table.clean and all(AS_DECIMAL.fullmatch(value) for value in flights.values):
        flights = flights.replaced(value.removesuffix(".0") for value in flights.values)
    if not carriers:
        return flights
    return flights.joined(carriers, flights.header, _with_carrier)


def _with_carrier(number: str, carrier: str) -> str:
    is_designator = CARRIER.fullmatch(carrier) and NUMBER.fullmatch(number)
    return carrier.upper() + number if is_designator else number


def _refuse_repeats(table: Table, names: list[str], rows: list[int], remedy: str) -> None:
    if len(set(names)) == len(names):
        return
    first: dict[str, int] = {}
    repeats = {
        row: name
        for name, row in zip(names, rows, strict=True)
        if first.setdefault(name, row) != row
    }
    table.faults.add(
        np.array(list(repeats), np.int64),
        lambda row: (
            f"duplicate flight: {quoted(repeats[row])} is also in "
            f"{table.faults.name(first[repeats[row]])}. {remedy}"
        ),
    )
