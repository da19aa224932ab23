"""One flight, from whichever types its user has at hand."""

from collections.abc import Hashable
from typing import Any

from attrs import fields, frozen

from crewpair.core.durations import plain_value
from crewpair.core.errors import InputError
from crewpair.crew.model.moments import Moment, StatedMoment, When, parse_moment

COVERS = ("required", "optional", "ride")


@frozen(init=False)
class Flight:
    """One flight. Its times are held as whole minutes, and those with a date as a `Moment`.

    Attributes:
        name: Unique within a schedule. Plans' files hold names and codes as text, so
            `read_problem` makes text of any that are numbers.
        origin: The code of the airport that it leaves.
        destination: The code of the airport where it lands.
        departure: A datetime, or text such as "2027-06-07T08:30": UTC, unless it has a zone. In a
            schedule with no dates, the time from its start: whole minutes, a timedelta or "8h30".
        arrival: Given in the same way as the departure.
        legs: Above 1 only for a composite flight, which a reducer makes.
        aircraft: A tail or a line of flying. It is empty, or given as None, if unknown.
        cover: "required", "optional" (operated once or not at all) or "ride" (never operated).
    """

    name: str
    origin: str
    destination: str
    departure: int
    arrival: int
    legs: int = 1
    aircraft: str = ""
    cover: str = "required"

    def __init__(
        self,
        name: str,
        origin: str,
        destination: str,
        departure: When,
        arrival: When,
        legs: int = 1,
        aircraft: str | None = "",
        cover: str = "required",
    ) -> None:
        # Converters on the fields would cost eight calls for each of a large schedule's flights.
        if not (type(name) is type(origin) is type(destination) is type(aircraft) is str):
            name = checked_code(name, "A flight's name")
            origin = checked_code(origin, f"Flight {name}: origin")
            destination = checked_code(destination, f"Flight {name}: destination")
            aircraft = "" if _is_gap(aircraft) else as_text(aircraft, f"Flight {name}: aircraft")
        if not (type(departure) is type(arrival) and type(arrival) in _WHOLE):
            departure, arrival = _times(name, departure, arrival)
        if type(legs) is not int and type(legs := plain_value(legs)) is not int:
            raise InputError(f"Flight {name}: legs is {legs!r}. Give a whole number.")
        if not isinstance(cover, str):
            raise InputError(f"Flight {name}: cover is {cover!r}. Use {', '.join(COVERS)}.")
        _set_name(self, name)
        _set_origin(self, origin)
        _set_destination(self, destination)
        _set_departure(self, departure)
        _set_arrival(self, arrival)
        _set_legs(self, legs)
        _set_aircraft(self, aircraft)
        _set_cover(self, cover)

    @property
    def duration(self) -> int:
        """The block time: minutes from departure to arrival."""
        return self.arrival - self.departure


_WHOLE = (int, Moment, StatedMoment)
# The slots' own setters are quicker than attrs' way into a frozen class, which pays for the checks.
(
    _set_name,
    _set_origin,
    _set_destination,
    _set_departure,
    _set_arrival,
    _set_legs,
    _set_aircraft,
    _set_cover,
) = (getattr(Flight, each.name).__set__ for each in fields(Flight))


def checked_code(given: object, subject: str) -> Any:
    """A name or a code. One that is not text stays as it is, for its program to look up by."""
    value = plain_value(given)
    if _is_gap(value) or isinstance(value, bool) or not isinstance(value, Hashable):
        raise InputError(f"{subject} is {given!r}. Give text.")
    return value if isinstance(value, str) else given


def as_text(given: object, subject: str) -> str:
    """A name or a code as text. Data frames often hold them as numbers."""
    value = plain_value(checked_code(given, subject))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return value if isinstance(value, str) else str(value)


def _is_gap(value: object) -> bool:
    """None, NaN or pandas' NA."""
    return value is None or (isinstance(value, float) and value != value) or repr(value) == "<NA>"


def _times(name: str, departure: object, arrival: object) -> tuple[int, int]:
    start, end = _time(name, "departure", departure), _time(name, "arrival", arrival)
    if isinstance(start, Moment) == isinstance(end, Moment):
        return start, end
    # A sum with a `Moment` is a plain number, as in `evolve(flight, arrival=flight.arrival + 5)`.
    for one, other in ((departure, arrival), (arrival, departure)):
        if isinstance(one, Moment) and not hasattr(other, "total_seconds"):
            return type(one)(start), type(one)(end)
    raise InputError(
        f"Flight {name}: departure is {departure!r} and arrival is {arrival!r}. Give a date with "
        "both, or with neither."
    )


def _time(name: str, key: str, value: object) -> int:
    try:
        return parse_moment(value)
    except InputError as error:
        raise InputError(f"Flight {name}: {key} is {error}") from None
