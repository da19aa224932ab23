"""The rows that --where, --exclude and --ride-where choose."""

from collections.abc import Iterable

import numpy as np

from crewpair import InputError, shorten
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.units import Mask
from crewpair_plugins.formats.wording import quoted


def matching_rows(table: Table, options: ReadOptions) -> Mask:
    """The rows that are kept. A column that is yet to be worked out chooses nothing."""
    return rows_where(table, options) & ~rows_with_any(table, options.exclude)


def rows_where(table: Table, options: ReadOptions) -> Mask:
    """A row must match every column that is named, and any one of the values given for it."""
    allowed: dict[int, Mask] = {}
    for name, value in options.where:
        if column := table.filters.get(name):
            matches = _holding(column, value)
            if not matches.any():
                raise InputError(f"{table.place}: {_no_match('--where', name, value, column)}")
            allowed[id(column)] = matches | allowed.get(id(column), False)
    wanted = np.ones(len(table), np.bool_)
    for matches in allowed.values():
        wanted &= matches
    return wanted


def rows_with_any(table: Table, pairs: Iterable[tuple[str, str]]) -> Mask:
    found = np.zeros(len(table), np.bool_)
    for name, value in pairs:
        if name in table.filters:
            found |= _holding(table.filters[name], value)
    return found


def idle_flags(table: Table, options: ReadOptions) -> list[str]:
    """No error, so that a script can leave out cancellations in a month that has none."""
    return [
        _no_match(flag, name, value, table.filters[name])
        for flag, pairs in (("--exclude", options.exclude), ("--ride-where", options.ride_where))
        for name, value in pairs
        if not _holding(table.filters[name], value).any()
    ]


def _holding(column: Column, value: str) -> Mask:
    """Data frames save 1 as 1.0 in a column that has a gap."""
    spellings = value.casefold(), f"{value}.0"
    return column.where(lambda cell: cell.casefold() in spellings)


def _no_match(flag: str, name: str, value: str, column: Column) -> str:
    values = shorten(map(quoted, sorted(column.values)), 15)
    return f"{flag} {name}={value} matches nothing. The values of {column.header} are {values}."
