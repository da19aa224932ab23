"""Puts each operation on the UTC clock, by its offsets or its airports' zones."""

import itertools
from datetime import date, datetime, timedelta, tzinfo

import numpy as np
from attrs import astuple, frozen

from crewpair import InputError, shorten
from crewpair.crew import Clocks, ReadOptions
from crewpair_plugins.formats.airports import Routes
from crewpair_plugins.formats.times.as_written import Times
from crewpair_plugins.formats.times.operations import Operations
from crewpair_plugins.formats.units import DAY, MISSING, Integers, Mask, day_number

MIDNIGHT = datetime(1970, 1, 1)
MINUTE = timedelta(minutes=1)


@frozen
class Zones:
    """The distinct zones, and each airport's position among them. With none, clocks are UTC."""

    zones: list[tzinfo | None]
    of_airport: Integers

    @classmethod
    def of(cls, zones: list[tzinfo | None]) -> "Zones":
        positions = {zone: position for position, zone in enumerate(dict.fromkeys(zones))}
        return cls(list(positions), np.array([positions[zone] for zone in zones]))

    @classmethod
    def where_known(cls, routes: Routes, options: ReadOptions) -> "Zones":
        """For checks, which pass over an airport with no zone."""
        return cls.of(list(map(Clocks(options.zones).find_zone, routes.codes)))

    @property
    def known(self) -> Mask:
        """Whether each airport has a zone."""
        return np.array([zone is not None for zone in self.zones])[self.of_airport]

    def offsets(self, airport: Integers, clock: Integers) -> tuple[Integers, Integers]:
        """Minutes ahead of UTC at local moments: before any change of the clocks, and after.

        The two differ only in the hour that a change skips or repeats.
        """
        if not any(self.zones):
            return np.zeros_like(clock), np.zeros_like(clock)
        zone, count = self.of_airport[airport], len(self.zones)
        keys, inverse = np.unique(clock // DAY * count + zone, return_inverse=True)
        days = [divmod(key, count) for key in keys.tolist()]
        before = np.array([self._offset(at, day * DAY, 0) for day, at in days], np.int64)[inverse]
        after = np.array([self._offset(at, day * DAY + DAY, 1) for day, at in days], np.int64)
        after = after[inverse]
        for index in np.flatnonzero(before != after).tolist():
            before[index] = self._offset(zone[index], int(clock[index]), 0)
            after[index] = self._offset(zone[index], int(clock[index]), 1)
        return before, after

    def _offset(self, position: int, minute: int, fold: int) -> int:
        zone, moment = self.zones[position], MIDNIGHT + minute * MINUTE
        offset = zone.utcoffset(moment.replace(fold=fold)) if zone else None
        return offset // MINUTE if offset else 0


def find_zones(place: str, routes: Routes, times: Times, rows: Mask, options: ReadOptions) -> Zones:
    """The zones of the airports where the given rows have a local clock."""
    needed: set[int] = set()
    if options.times == "local":
        landing = rows & (times.arrival_offset == MISSING) & (times.arrival != MISSING)
        needed = {*routes.origin[rows & (times.departure_offset == MISSING)].tolist()}
        needed |= {*routes.destination[landing].tolist()}
    clocks = Clocks(options.zones)
    zones = [
        clocks.find_zone(code) if index in needed else None
        for index, code in enumerate(routes.codes)
    ]
    if unknown := [routes.codes[index] for index in sorted(needed) if not zones[index]]:
        raise InputError(
            f"{place}: no time zone is known for {shorten(unknown, 15)}. Add each to the rules "
            f'under [zones], as in {unknown[0]} = "Europe/Oslo".'
        )
    return Zones.of(zones)


def example_day(zones: Zones, routes: Routes, times: Times) -> int:
    """A day whose clocks suit a timetable without dates: in January, unless July fits better."""

    def misfits(day: int) -> int:
        noon = np.full(len(routes.origin), day * DAY + DAY // 2)
        ahead = zones.offsets(routes.destination, noon)[0] - zones.offsets(routes.origin, noon)[0]
        error = (times.arrival - times.departure - ahead - times.elapsed) % DAY
        return int(((times.elapsed != MISSING) & (error != 0)).sum())

    return min((day_number(date(date.today().year, month, 15)) for month in (1, 7)), key=misfits)


@frozen
class Timing:
    """For each operation. `shifted` marks an arrival that we moved to another day than its row's,
    and `doubtful` a clock in the hour that a change to or from summer time skips or repeats."""

    row: Integers
    departure: Integers
    duration: Integers
    shifted: Mask
    doubtful: Mask

    def only(self, kept: Mask) -> "Timing":
        return Timing(*(each[kept] for each in astuple(self, recurse=False)))


def place_in_time(operations: Operations, times: Times, routes: Routes, zones: Zones) -> Timing:
    row, midnight = operations.row, operations.day * DAY
    elapsed = times.elapsed[row]

    def in_utc(clock: Integers, airport: Integers, stated: Integers) -> Integers:
        """Two readings of each clock, which nearly always agree."""
        offsets = zones.offsets(airport[row], clock)
        return clock - np.where(stated[row] == MISSING, offsets, stated[row])

    starts = in_utc(midnight + times.departure[row], routes.origin, times.departure_offset)
    if (times.arrival == MISSING).all():
        return Timing(row, starts[0], elapsed, np.zeros(len(row), np.bool_), starts[0] != starts[1])
    clock = midnight + times.arrival[row]
    ends = in_utc(clock, routes.destination, times.arrival_offset)
    # An arrival with no day is at the first such clock after the departure. One at the very
    # minute of the departure is left as the fault that it is.
    days = -((ends.max(axis=0) - starts.min(axis=0)) // DAY) * ~times.arrival_day_stated[row]
    if days.any():
        ends = in_utc(clock + days * DAY, routes.destination, times.arrival_offset)
    start, end = starts[0].copy(), ends[0].copy()
    doubtful = (starts[0] != starts[1]) | (ends[0] != ends[1])
    for index in np.flatnonzero(doubtful):
        start[index], end[index] = _best_reading(starts[:, index], ends[:, index], elapsed[index])
    return Timing(row, start, end - start, days != 0, doubtful)


def _best_reading(starts: Integers, ends: Integers, elapsed: int) -> tuple[int, int]:
    """The reading that matches the elapsed time, or else the first in which time runs forward."""
    return min(
        itertools.product(starts.tolist(), ends.tolist()),
        key=lambda times: (times[1] - times[0] != elapsed, times[1] <= times[0]),
    )
