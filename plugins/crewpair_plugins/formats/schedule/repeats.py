"""Flights that a table lists twice: for each routing or period, or under each carrier's number."""

import re
from collections.abc import Sequence

import numpy as np

from crewpair_plugins.formats.airports import Routes
from crewpair_plugins.formats.cells.weekdays import EVERY_DAY
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.times.calendar import Calendar
from crewpair_plugins.formats.units import MISSING, Integers, Mask
from crewpair_plugins.formats.wording import counted

DESIGNATOR = re.compile(r"([A-Z]{2,3}|[A-Z]\d|\d[A-Z])[ -]?\d{1,4}[A-Z]?")
LAST_NUMBER = re.compile(r"\d{1,4}(?=\D?$|\.0$)", re.ASCII)


def first_alike(keys: Sequence[Integers]) -> Integers:
    """For each position, the first that has the same value in every key."""
    order = np.lexsort(keys)
    starts = np.zeros(len(order), np.bool_)
    starts[:1] = True
    for key in keys:
        starts[1:] |= np.diff(key[order]) != 0
    first = np.empty_like(order)
    first[order] = order[starts][np.cumsum(starts) - 1]
    return first


def unrepeated(
    table: Table, routes: Routes, row: Integers, departure: Integers, duration: Integers
) -> Mask:
    """The flights to keep. One that is alike in all that is read to an earlier one is listed.

    Two flights with no number may well leave together. In a clean schedule, a repeat is a fault.
    """
    flight, keep = table.fields.get("flight"), np.ones(len(row), np.bool_)
    if not flight or table.clean_columns or not table.has_headers:
        return keep
    # One sort of one key shows that most files have no repeat.
    if np.diff(np.sort(departure * len(flight.values) + flight.codes[row])).all():
        return keep
    columns = [table.fields.get(field) for field in ("flight", "carrier", "aircraft", "cover")]
    columns += table.candidates.get("aircraft", [])
    keys = [each.codes[row] for each in columns if each]
    keys += [routes.origin[row], routes.destination[row], departure, duration]
    keep = (first_alike(keys) == np.arange(len(row))) | ~flight.where(bool)[row]
    if not keep.all():
        table.warnings.append(
            f"Skipped, as repeats of earlier rows: {counted(int((~keep).sum()), 'flight')} in "
            f"{table.faults.names(row[~keep])}."
        )
    return np.asarray(keep)


def carriers_of(table: Table) -> Column:
    """Each row's carrier, from its flight's designator or its own column. Empty if unknown."""
    flight, carrier = table.fields.get("flight"), table.fields.get("carrier")
    if flight and not table.clean_columns and DESIGNATOR.fullmatch(flight.values[0]):
        codes = [found[1] if found else "" for found in map(DESIGNATOR.fullmatch, flight.values)]
        # F101 and F201 are not the flights of carriers F1 and F2.
        if not re.fullmatch(r"([A-Z])\d(\1\d)*", "".join(set(codes))):
            return flight.replaced(codes)
    if carrier:
        return carrier.replaced(map(str.upper, carrier.values))
    return Column.blank(len(table))


def duplicate_listings(
    table: Table, routes: Routes, calendar: Calendar, carriers: Column, rows: Mask, sold: Mask
) -> Mask:
    """Of `rows`, those whose route, times and days another carrier's row has too.

    The operator is the one not known to be only `sold`, or else the one with the lowest number.
    """
    found = np.zeros(len(table), np.bool_)
    if len(carriers.values) < 2 or not rows.any():
        return found
    row = np.flatnonzero(rows)
    row = row[np.lexsort((_numbers(table, carriers)[row], sold[row]))]
    keys = [routes.origin, routes.destination, *(each.codes for each in table.time_columns)]
    keys += [each.codes for each in table.candidates.get("equipment", ())]
    keys += [] if calendar.day is None else [calendar.day]
    operator = row[first_alike([key[row] for key in keys])]
    other = carriers.codes[row] != carriers.codes[operator]
    found[row] = other & _within_days(calendar, row, operator, ~other)
    for tails in table.candidates.get("aircraft", ())[:1]:
        known = tails.where(bool)
        found[row] &= ~(known[row] & known[operator] & (tails.codes[row] != tails.codes[operator]))
    return found


def _numbers(table: Table, carriers: Column) -> Integers:
    """Codeshares are given the high numbers."""
    flight = table.fields.get("flight", carriers)
    return flight.spread(
        int(found[0]) if found else 0 for found in map(LAST_NUMBER.search, flight.values)
    )


def _within_days(calendar: Calendar, row: Integers, operator: Integers, own: Mask) -> Mask:
    """Whether each row keeps to the weekdays and the season of its operator's `own` rows."""
    size, within = int(row.max()) + 1, np.ones(len(row), np.bool_)
    if calendar.weekdays is not None:
        days, flown = calendar.weekdays[row] & EVERY_DAY, np.zeros(size, np.int64)
        np.bitwise_or.at(flown, operator[own], days[own])
        within &= days & ~flown[operator] == 0
    for ends, sign in ((calendar.first, -1), (calendar.last, 1)):
        if ends is not None:
            reach = np.where(ends[row] == MISSING, -MISSING, sign * ends[row])
            furthest = np.full(size, MISSING)
            np.maximum.at(furthest, operator[own], reach[own])
            within &= reach <= furthest[operator]
    return within
