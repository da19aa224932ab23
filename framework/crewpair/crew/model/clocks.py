"""The airports' clocks and longitudes, for rules that depend on them."""

import csv
import re
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crewpair.core.durations import DAY, MINUTE
from crewpair.core.errors import InputError, shorten
from crewpair.crew.model.moments import EPOCH
from crewpair.crew.model.schedule import Integers

# A schedule without dates keeps the clocks of this moment. It is fixed, so that a plan that is
# legal this year is legal the next.
REFERENCE_DAY = datetime(2026, 1, 15, 12, tzinfo=UTC)
FIXED_OFFSET = re.compile(r"(?:UTC|GMT)?\s?([+-])(\d\d?)(?::?([0-5]\d))?")
NUMBERS = ("elevation", "lat", "lon")


class Clocks:
    """Local times by airport: from the rules' `zones`, or else from the package airportsdata.

    Args:
        zones: Zones by airport, such as "Europe/Oslo" or "+05:30".
        longitudes: Degrees east, by airport.
        dated: Whether moments count from 1970. If not, each zone keeps one offset from UTC
            throughout.
    """

    def __init__(
        self,
        zones: Mapping[str, str] | None = None,
        longitudes: Mapping[str, float] | None = None,
        dated: bool = True,
    ) -> None:
        self._given = {str(code).strip().upper(): zone for code, zone in (zones or {}).items()}
        self._longitudes, self.dated = longitudes or {}, dated
        self._zones: dict[str, tzinfo] = {}

    def local(self, moment: int, airport: str) -> int:
        """A moment on the airport's clock. Its remainder by 1440 is the time of day.

        Args:
            moment: In the schedule's minutes, which are UTC.
            airport: The airport's code.
        """
        return moment + self._offset(self.zone(airport), moment)

    def local_times(self, moments: ArrayLike, airport: str) -> Integers:
        """An array of moments on the airport's clock.

        Args:
            moments: In the schedule's minutes, which are UTC.
            airport: The airport's code.
        """
        times, zone = np.asarray(moments, np.int64), self.zone(airport)
        days, day_of = np.unique(times.ravel() // DAY, return_inverse=True)
        edges = [[self._offset(zone, (day + end) * DAY) for day in days.tolist()] for end in (0, 1)]
        offsets, by_midnight = np.array(edges, np.int64)[:, day_of]
        changing = np.flatnonzero(offsets != by_midnight)
        offsets[changing] = [self._offset(zone, each) for each in times.ravel()[changing].tolist()]
        return np.asarray(times + offsets.reshape(times.shape))

    def zone(self, airport: str) -> tzinfo:
        """The airport's zone. If none is known, that is an `InputError`.

        Args:
            airport: The airport's code.
        """
        if airport not in self._zones:
            self.need_zones([airport])
        return self._zones[airport]

    def find_zone(self, airport: str) -> tzinfo | None:
        """The airport's zone, or None if nothing is known of it.

        Args:
            airport: The airport's code.
        """
        name = self._given.get(code := str(airport).upper())
        if name is None and not (name := known_airport(code).get("tz")):
            return None
        return _named_zone(name.strip(), airport)

    def need_zones(self, airports: Iterable[str]) -> None:
        """Raise one error that names all those airports whose zone is unknown.

        Args:
            airports: Their codes.
        """
        found = {code: self.find_zone(code) for code in airports if code not in self._zones}
        self._zones |= {code: zone for code, zone in found.items() if zone}
        if unknown := [code for code, zone in found.items() if not zone]:
            raise InputError(
                f"The rules read local clocks, but no time zone is known for "
                f"{shorten(unknown, 15)}. Add each to the rules under [zones], as in "
                f'{unknown[0]} = "Europe/Oslo".'
            )

    def longitude(self, airport: str) -> float:
        """Degrees east.

        Args:
            airport: The airport's code.
        """
        return self.longitudes([airport])[0]

    def longitudes(self, airports: Iterable[str]) -> list[float]:
        """Degrees east for each airport. One error names all that are unknown.

        Args:
            airports: Their codes.
        """
        found = {
            code: self._longitudes[code]
            if code in self._longitudes
            else known_airport(code).get("lon")
            for code in airports
        }
        if unknown := [code for code, degrees in found.items() if degrees is None]:
            raise InputError(
                f"The rules read longitudes, but none is known for {shorten(unknown, 15)}. Add "
                f"each to the rules in degrees east, as in airports.{unknown[0]}.longitude = 11.1."
            )
        return [float(degrees or 0) for degrees in found.values()]

    def offsets_in_use(self) -> dict[str, int]:
        """Minutes ahead of UTC, without dates, of each named zone that has been read."""
        named = [zone for zone in self._zones.values() if not isinstance(zone, timezone)]
        return {str(zone): self._offset(zone, 0) for zone in named}

    def _offset(self, zone: tzinfo, moment: int) -> int:
        when = EPOCH + int(moment) * MINUTE if self.dated else REFERENCE_DAY
        return (when.astimezone(zone).utcoffset() or timedelta()) // MINUTE


def minutes_within(start: Any, length: Any, window: tuple[int, int]) -> Any:
    """The minutes of a stretch of time that lie in a daily window.

    Args:
        start: When it starts, in minutes on the local clock: a number or an array.
        length: Its minutes: a number or an array.
        window: Two times of day in minutes. It may run over midnight.
    """
    width = (window[1] - window[0]) % DAY

    def by(moment: Any) -> Any:
        return moment // DAY * width + np.minimum(moment % DAY, width)

    return by(start - window[0] + length) - by(start - window[0])


def minutes_until(start: Any, window: tuple[int, int]) -> Any:
    """Minutes until a daily window is open: 0 if it is already.

    Args:
        start: Minutes on the local clock: a number or an array.
        window: Two times of day in minutes. It may run over midnight.
    """
    since_opening = (start - window[0]) % DAY
    return (since_opening >= (window[1] - window[0]) % DAY) * (DAY - since_opening)


def known_airport(code: str) -> Mapping[str, Any]:
    """What airportsdata holds for an airport, if anything: its `tz`, `lat`, `lon` and more.

    Args:
        code: An IATA or ICAO code.
    """
    if not isinstance(code, str) or len(code) not in (3, 4) or not code.isalpha():
        return {}
    columns, rows = _airports()
    row = rows.get(code.upper(), ())
    cells = zip(columns, row, strict=False)
    return {name: float(cell) if name in NUMBERS else cell for name, cell in cells}


@cache
def _airports() -> tuple[list[str], dict[str, list[str]]]:
    """The columns of airportsdata's table, and its rows by either code.

    Its own `load` takes several times as long for each kind of code, and most runs need it.
    """
    with resources.files("airportsdata").joinpath("airports.csv").open(encoding="utf-8") as file:
        columns, *rows = csv.reader(file)
    iata, icao = columns.index("iata"), columns.index("icao")
    return columns, {row[icao]: row for row in rows} | {row[iata]: row for row in rows}


def _named_zone(name: str, airport: str) -> tzinfo:
    from crewpair.crew.model.zone_tables import load_zone

    try:
        if fixed := FIXED_OFFSET.fullmatch(name):
            return timezone(
                int(f"{fixed[1]}1") * (60 * int(fixed[2]) + int(fixed[3] or 0)) * MINUTE
            )
        return load_zone(name)
    except (KeyError, ValueError, OSError) as error:
        raise InputError(
            f"The time zone of {airport}, '{name}', is unknown. Under [zones] in the rules, "
            f'write {airport} = "Europe/Oslo", or a fixed offset such as "+05:30".'
        ) from error
