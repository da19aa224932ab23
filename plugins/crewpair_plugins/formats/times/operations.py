"""From rows to the days on which they fly. One row on one day is an operation."""

from datetime import date

import numpy as np
from attrs import frozen

from crewpair import InputError
from crewpair.crew import ReadOptions
from crewpair_plugins.formats import limits
from crewpair_plugins.formats.cells.weekdays import EVERY_DAY
from crewpair_plugins.formats.sources.table import Table
from crewpair_plugins.formats.times.calendar import Calendar
from crewpair_plugins.formats.units import (
    DAY,
    EPOCH_WEEKDAY,
    MISSING,
    WEEK,
    Integers,
    Mask,
    day_number,
)


@frozen
class Operations:
    """`period` is set for a timetable that repeats, whose days are then only examples.

    `wanted` are the rows whose faults matter. `left_out` counts flights outside --from and --to.
    """

    row: Integers
    day: Integers
    wanted: Mask
    left_out: int = 0
    period: int | None = None


def is_repeating(calendar: Calendar, options: ReadOptions) -> bool:
    """Given both --from and --to, a timetable is laid out on those dates."""
    undated = calendar.day is None and calendar.first is None
    return undated and not (options.first_day and options.last_day)


def dated_operations(
    table: Table, calendar: Calendar, wanted: Mask, options: ReadOptions
) -> Operations:
    start, end = chosen_days(options)
    earliest, latest = MISSING if start is None else start, -MISSING if end is None else end
    if calendar.day is not None:
        day = calendar.day
        outside = wanted & (day != MISSING) & ((day < earliest) | (day > latest))
        rows = np.flatnonzero(wanted & ~outside & table.faults.sound())
        return Operations(rows, day[rows], wanted & ~outside, int(outside.sum()))
    first = _closed(table, calendar.first, start, "start", "--from")
    last = _closed(table, calendar.last, end, "end", "--to")
    if calendar.first is not None and calendar.last is not None:
        backwards = (calendar.last != MISSING) & (calendar.last < calendar.first)
        table.faults.add(
            np.flatnonzero(backwards), lambda _: "its period ends before it starts. Correct it."
        )
    rows = np.flatnonzero(wanted & table.faults.sound())
    pattern = _Pattern.of(calendar, rows, first[rows], last[rows])
    counts = pattern.counts(MISSING, -MISSING).sum(axis=1)
    if len(idle := rows[(counts == 0) & (first[rows] <= last[rows])]):
        table.warnings.append(
            f"No day of operation falls within the period of {table.faults.names(idle)}."
        )
    row, day = pattern.expand(table, earliest, latest)
    return Operations(row, day, wanted, int(counts.sum()) - len(row))


def repeating_operations(
    table: Table, calendar: Calendar, wanted: Mask, options: ReadOptions, start: int
) -> Operations:
    """One period of a timetable, from --from, or else round the day `start`."""
    rows = np.flatnonzero(wanted & table.faults.sound())
    period = options.period or (DAY if calendar.weekdays is None else WEEK)
    daily = calendar.weekdays is None or (calendar.weekdays[rows] == EVERY_DAY).all()
    if period % (DAY if daily else WEEK):
        unit, length = ("day", DAY) if daily else ("week", WEEK)
        raise InputError(
            f"{table.place}: the timetable repeats every {unit}, but the rules' period is "
            f"{period}. Remove period from the rules, or make it a multiple of {length}."
        )
    if not options.first_day:
        start -= (start + EPOCH_WEEKDAY) % (period // DAY)
    first = np.full(len(rows), start)
    pattern = _Pattern.of(calendar, rows, first, first + period // DAY - 1)
    return Operations(*pattern.expand(table, MISSING, -MISSING), wanted, period=period)


def _closed(
    table: Table, days: Integers | None, chosen: int | None, end: str, flag: str
) -> Integers:
    days = np.full(len(table), MISSING) if days is None else days
    if chosen is not None:
        return np.where(days == MISSING, chosen, days)
    table.faults.add(
        np.flatnonzero(days == MISSING), lambda _: f"its period has no {end}. Give one with {flag}."
    )
    return days


@frozen
class _Pattern:
    """For each row and weekday: the first day, the days between flights, and the last day."""

    rows: Integers
    first: Integers
    step: Integers
    last: Integers
    flies: Mask

    @classmethod
    def of(cls, calendar: Calendar, rows: Integers, first: Integers, last: Integers) -> "_Pattern":
        weekday, ones = np.arange(7), np.ones(len(rows), np.int64)
        weekdays = EVERY_DAY * ones if calendar.weekdays is None else calendar.weekdays[rows]
        weeks = ones if calendar.weeks_apart is None else calendar.weeks_apart[rows]
        first = first[:, None] + (weekday - first[:, None] - EPOCH_WEEKDAY) % 7
        flies = (weekdays[:, None] >> weekday & 1) > 0
        return cls(rows, first, 7 * weeks[:, None], last[:, None], flies)

    def starts(self, earliest: int) -> Integers:
        skipped: Integers = np.maximum(-((self.first - earliest) // self.step), 0)
        return self.first + skipped * self.step

    def counts(self, earliest: int, latest: int) -> Integers:
        spans = np.minimum(self.last, latest) - self.starts(earliest)
        return np.maximum(spans // self.step + 1, 0) * self.flies

    def expand(self, table: Table, earliest: int, latest: int) -> tuple[Integers, Integers]:
        """The row and day of each operation, by row and then by day."""
        counts = self.counts(earliest, latest).ravel()
        if (total := int(counts.sum())) > limits.EXPANDED_FLIGHTS:
            raise InputError(
                f"{table.place}: expands to {total:,} flights, above the limit of "
                f"{limits.EXPANDED_FLIGHTS:,}. Choose fewer with --from, --to or --where."
            )
        series = np.repeat(np.arange(len(counts)), counts)
        turn = np.arange(total) - (np.cumsum(counts) - counts)[series]
        day: Integers = self.starts(earliest).ravel()[series]
        day += turn * self.step.ravel()[series // 7]
        order = np.lexsort((day, series // 7))
        return self.rows[series[order] // 7], day[order]


def chosen_days(options: ReadOptions) -> tuple[int | None, int | None]:
    first, last = _day("--from", options.first_day), _day("--to", options.last_day)
    if first is not None and last is not None and first > last:
        raise InputError(f"--from {options.first_day} is after --to {options.last_day}. Swap them.")
    return first, last


def _day(flag: str, text: str | None) -> int | None:
    if text is None:
        return None
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if not 1900 < day.year < 2200:
        raise InputError(f"{flag} {text}: not a date. Write it as 2027-03-31.")
    return day_number(day)
