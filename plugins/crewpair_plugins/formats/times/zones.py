"""Local clocks to UTC."""

from datetime import date, datetime, timedelta, tzinfo

import numpy as np
from attrs import frozen

from crewpair import InputError, shorten
from crewpair.crew import Clocks, ReadOptions
from crewpair_plugins.formats.airports.routes import Routes
from crewpair_plugins.formats.times.as_written import Times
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
