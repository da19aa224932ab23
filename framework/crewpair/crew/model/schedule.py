"""A schedule: flights by column. Time is whole minutes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sized
from datetime import date
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
from attrs import Factory, evolve, field, frozen
from numpy.typing import ArrayLike, NDArray

from crewpair.core.collector import rare_collections
from crewpair.core.durations import DAY
from crewpair.core.errors import InputError, shorten
from crewpair.core.views import Library, Shown
from crewpair.crew.model.flight import COVERS
from crewpair.crew.model.flight import Flight as Flight
from crewpair.crew.model.moments import Moment, imply_dates, parse_moment

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


def _integers(values: ArrayLike) -> Integers:
    array = np.array(values)
    if array.dtype.kind not in "iu":
        for value in array.ravel().tolist():
            if isinstance(value, bool) or not isinstance(value, int | float) or value % 1:
                raise InputError(f"A schedule's column holds {value!r}. Give whole numbers.")
    array = array.astype(np.int64, copy=False)
    array.flags.writeable = False
    return array


def _times(values: ArrayLike) -> NDArray[Any]:
    """Minutes. Dates keep a type of their own, from which the schedule learns that it has them."""
    array = np.asarray(values)
    if array.dtype.kind in "iu":
        return _integers(array)
    try:
        moments = [parse_moment(value) for value in array]
    except InputError as error:
        raise InputError(f"One of a schedule's times is {error}") from None
    if imply_dates(moments):
        return _integers(moments).view("datetime64[m]")
    return _integers(moments)


@frozen(eq=False, repr=False)
class Schedule(Shown):
    """Flights held by column, as read-only arrays.

    Build one with `from_flights`. Iterate over it for `Flight` objects, or index it by name.

    Attributes:
        names: Each flight's name, which is unique.
        airports: The airports' codes.
        origin: Each flight's origin, as a position in `airports`.
        destination: Each flight's destination, likewise.
        departure: Minutes from the schedule's start, or with `has_dates`, from 1970-01-01 UTC.
            Datetimes and timedeltas are taken too.
        duration: Minutes to the arrival, even where that runs over the end of a period.
        legs: The legs in each flight: 1, unless a reducer has joined some.
        has_dates: Whether times are moments of the calendar. Datetimes imply it.
        aircraft: Each flight's tail or line of flying. Empty if the schedule has no such column.
        cover: Each flight's "required", "optional" or "ride". Empty if all are required.
    """

    names: tuple[str, ...]
    airports: tuple[str, ...]
    origin: Integers = field(converter=_integers)
    destination: Integers = field(converter=_integers)
    departure: Integers = field(converter=_times)
    duration: Integers = field(converter=_times)
    legs: Integers = field(
        converter=_integers,
        default=Factory(lambda self: np.ones(len(self.names), np.int64), takes_self=True),
    )
    has_dates: bool = False
    aircraft: tuple[str, ...] = ()
    cover: tuple[str, ...] = ()

    def __attrs_post_init__(self) -> None:
        if self.departure.dtype.kind == "M":
            object.__setattr__(self, "departure", self.departure.view(np.int64))
            object.__setattr__(self, "has_dates", True)
        if self.duration.dtype.kind == "M":
            raise InputError("A schedule's durations are dates. Give arrival less departure.")
        columns = (self.origin, self.destination, self.departure, self.duration, self.legs)
        given: list[Sized] = [*columns, *(each for each in (self.aircraft, self.cover) if each)]
        if any(len(column) != len(self.names) for column in given):
            raise InputError("A schedule's columns must each have one entry for each flight.")
        if unknown := set(self.cover).difference(COVERS):
            raise InputError(f"A flight's cover is {min(unknown)!r}. Use {', '.join(COVERS)}.")
        if len(set(self.names)) < len(self.names):
            repeated = shorten(name for name, count in Counter(self.names).items() if count > 1)
            raise InputError(f"Flight names must be unique. Rename the repeats of {repeated}.")
        if (self.duration <= 0).any():
            backwards = shorten(self.names[index] for index in np.flatnonzero(self.duration <= 0))
            raise InputError(f"A flight must arrive after it departs. Correct {backwards}.")

    @classmethod
    def from_flights(cls, flights: Iterable[Flight], *, has_dates: bool = False) -> "Schedule":
        """A schedule of these flights, in their order.

        Args:
            flights: `Flight` objects. For a data frame, use `read_problem`.
            has_dates: Whether times in plain minutes count from 1970-01-01 UTC. Flights that were
                given datetimes imply it. For flights from another schedule, pass on its own.
        """
        listed = list(flights)
        if strangers := [kind for kind in set(map(type, listed)) if not hasattr(kind, "duration")]:
            raise InputError(
                f"from_flights takes Flight objects, not {strangers[0].__name__}. To read a data "
                "frame or a file, use read_problem."
            )
        departures = [flight.departure for flight in listed]
        codes = sorted({code for each in listed for code in (each.origin, each.destination)})
        number = {code: index for index, code in enumerate(codes)}
        aircraft = tuple(flight.aircraft for flight in listed)
        cover = tuple(flight.cover for flight in listed)
        return cls(
            tuple(flight.name for flight in listed),
            tuple(codes),
            [number[flight.origin] for flight in listed],
            [number[flight.destination] for flight in listed],
            departures,
            [flight.duration for flight in listed],
            [flight.legs for flight in listed],
            has_dates or imply_dates(departures),
            aircraft if any(aircraft) else (),
            cover if set(cover) != {"required"} else (),
        )

    @property
    def arrival(self) -> Integers:
        """Each flight's arrival, in the same minutes as `departure`."""
        return self.departure + self.duration

    @cached_property
    def flights(self) -> tuple[Flight, ...]:
        """Every flight, in the schedule's order."""
        airports, times = self.airports, [self.departure.tolist(), self.arrival.tolist()]
        if self.has_dates:
            times = [map(Moment, column) for column in times]
        with rare_collections():
            return tuple(
                map(
                    Flight,
                    self.names,
                    [airports[index] for index in self.origin.tolist()],
                    [airports[index] for index in self.destination.tolist()],
                    *times,
                    self.legs.tolist(),
                    self.aircraft or repeat(""),
                    self.cover or repeat("required"),
                )
            )

    @cached_property
    def required(self) -> Flags:
        """Whether each flight needs a crew."""
        return self._has_cover("required")

    @cached_property
    def operable(self) -> Flags:
        """Whether a crew may operate each flight, as well as ride it."""
        return self._has_cover("required", "optional")

    def _has_cover(self, *covers: str) -> Flags:
        flags = np.isin(self.cover, covers) if self.cover else np.ones(len(self), np.bool_)
        flags.flags.writeable = False
        return flags

    @cached_property
    def index(self) -> dict[str, int]:
        """Each flight's position, by name."""
        return {name: position for position, name in enumerate(self.names)}

    def folded(self, period: int) -> "Schedule":
        """The same flights, departing at their minutes within a period.

        Args:
            period: The minutes after which the schedule repeats.
        """
        # 1970-01-01 was a Thursday, and a week starts on Monday.
        shift = 3 * DAY if self.has_dates else 0
        return evolve(self, departure=(self.departure + shift) % period, has_dates=False)

    def unbalanced_airports(self) -> dict[str, tuple[int, int]]:
        """Arrivals and departures at each airport where they differ."""
        arrivals = np.bincount(self.destination, minlength=len(self.airports))
        departures = np.bincount(self.origin, minlength=len(self.airports))
        return {
            self.airports[index]: (int(arrivals[index]), int(departures[index]))
            for index in np.flatnonzero(arrivals != departures)
        }

    def to_frame(self, library: Library | None = None, *, start: date | str | None = None) -> Any:
        """A row a flight, with the clean schedule's columns and UTC timestamps.

        Args:
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
            start: For a schedule that repeats or has no dates, the day on which its minute 0 falls.
                By default that is Monday 1 January 2001.
        """
        return self._view("frame", library, start)

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Flight]:
        return iter(self.flights)

    def __getitem__(self, name: str) -> Flight:
        return self.flights[self.index[name]]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return (self.flights, self.has_dates) == (other.flights, other.has_dates)

    def __hash__(self) -> int:
        return hash(self.names)

    def __repr__(self) -> str:
        return f"<Schedule of {len(self)} flights between {len(self.airports)} airports>"
