"""Times as whole minutes, which the clean schedule allows, and which look like clocks: 830."""

import re

import numpy as np

from crewpair import InputError
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.airports import Routes
from crewpair_plugins.formats.cells.dates import SERIAL
from crewpair_plugins.formats.headers.fields import CALENDAR, OFFSETS, REQUIRED
from crewpair_plugins.formats.headers.vocabulary import meaning
from crewpair_plugins.formats.sources.table import Table
from crewpair_plugins.formats.times.duration_checks import LONGEST_FLIGHT
from crewpair_plugins.formats.times.elapsed import read_elapsed
from crewpair_plugins.formats.units import TELLING, Integers

WHOLE = re.compile(r"(-?\d{1,9})(?:[.,]0{1,2})?", re.ASCII)
GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[,.\s'][0-9]{3})+")
AS_CLOCKS = "If 830 means 08:30, head the columns STD and STA."


def holds_minutes(table: Table, options: ReadOptions) -> bool:
    """The headers decide where they can, and otherwise the numbers."""
    columns = table.time_columns
    words = meaning(columns[0].header)
    if "std" in words or table.fields.keys() & {*CALENDAR, *OFFSETS}:
        return False
    sample = [value for column in columns for value in column.values[:1000]]
    whole = [each for each in sample if WHOLE.fullmatch(each) or GROUPED.fullmatch(each)]
    if 2 * len(whole) < len(sample):
        return False
    # Among Excel's serial values, a midnight is a whole number too.
    if all(map(SERIAL.fullmatch, sample)) and not all(map(WHOLE.fullmatch, sample)):
        return False
    numbers = _numbers(table)
    padded = any(len(number) == 4 and number[0] == "0" for number in numbers)
    as_clean = all(
        field in table.fields and table.fields[field].header == field for field in REQUIRED
    )
    if "minutes" in words or (as_clean and not padded and options.times != "local"):
        return True
    # Of true minutes, four in ten end in 60 to 99. Far fewer than that are slips among clocks.
    if 4 * sum(not _could_be_clock(number) for number in numbers) >= len(numbers):
        return True
    if not padded and len(set(numbers)) < TELLING:
        table.warnings.append(
            "Numbers are read as clocks, 830 as 08:30. If they are minutes, head the columns "
            "dep_minutes and arr_minutes."
        )
    return False


def read_minutes(table: Table, routes: Routes, options: ReadOptions) -> tuple[Integers, Integers]:
    """Each row's departure and duration."""
    if options.times == "local" or options.first_day or options.last_day:
        raise InputError(
            f"{table.place}: the times are whole minutes, with no dates or clocks, so "
            "--times local, --from and --to do not apply. Leave them out."
        )
    faults, period = table.faults, options.period
    departure = table.fields["departure"].parse(_whole, faults)
    if "arrival" in table.fields:
        duration = table.fields["arrival"].parse(_whole, faults) - departure
    else:
        duration = read_elapsed(table, routes, options)
    numbers = _numbers(table)
    like_clocks = all(map(_could_be_clock, numbers))
    unsure = "minutes" not in meaning(table.fields["departure"].header)
    if like_clocks and unsure and (not period or len(set(numbers)) >= TELLING):
        table.warnings.append(f"The times could be clocks, but are read as minutes. {AS_CLOCKS}")
    wrong = duration <= 0
    remedy = "Correct it; or, if the schedule repeats, set period in the rules."
    if period:
        # Running over the period's end must not turn a slip into a flight of six days.
        wrapped = duration % period
        wrong = (wrapped == 0) | (wrong & (wrapped > max(LONGEST_FLIGHT, period // 2)))
        faults.add(
            np.flatnonzero(duration > period),
            lambda _: f"it lasts longer than the period, {period}. Correct one or the other.",
        )
        duration, remedy = wrapped, "Correct the times."
    faults.add(
        np.flatnonzero(wrong),
        lambda row: (
            f"the arrival, {table.fields.get('arrival', table.fields['departure'])[row]}, "
            f"is not after the departure, {departure[row]}. {remedy}"
        ),
    )
    return departure % period if period else departure, duration


def _numbers(table: Table) -> list[str]:
    values = (value for column in table.time_columns for value in column.values)
    short = [value for value in values if len(value) < 13]
    plain = [found[1] for value in short if (found := WHOLE.fullmatch(value))]
    return plain + [re.sub(r"\D", "", value) for value in short if GROUPED.fullmatch(value)]


def _could_be_clock(number: str) -> bool:
    return 0 <= int(number) <= 2400 and int(number) % 100 < 60


def _whole(cell: str) -> int:
    if found := WHOLE.fullmatch(cell):
        return int(found[1])
    raise ValueError("is not a whole number of minutes, as the other times are. Write digits only")
