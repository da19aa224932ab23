"""Moments: whole minutes inside, and any of Python's, NumPy's or pandas' times on the way in."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta

import numpy as np

from crewpair.core.durations import DAY, DURATION, MINUTE, parse_minutes, plain_value, time_of_day
from crewpair.core.errors import InputError

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
DATE_LENGTH = len("2027-06-07")
# Beside flights with dates, a time below this was not meant to count from 1970.
YEAR = 365 * DAY

# What a departure or an arrival may be given as.
When = int | str | datetime | time | timedelta | np.datetime64 | np.timedelta64


class Moment(int):
    """A time in a dated schedule: the whole minutes since 1970-01-01 00:00 UTC.

    It shows as a time, such as `2027-06-07T05:30Z`. In every other way it is an `int`: in sums, in
    JSON, and in `str()`.
    """

    __slots__ = ()

    def to_datetime(self) -> datetime:
        """The same moment as a datetime in UTC."""
        return EPOCH + self * MINUTE

    def __repr__(self) -> str:
        return f"{np.datetime64(int(self), 'm')}Z"

    def __str__(self) -> str:
        return int.__repr__(self)


class StatedMoment(Moment):
    """A moment that its user gave as a date and a time, and so makes a schedule a dated one.

    One that is read off a schedule does not: programs use it as plain minutes.
    """

    __slots__ = ()


def parse_moment(given: object) -> int:
    """A `Moment` if it has a date, or else the minutes from the schedule's start.

    A date and time with no zone is UTC. An error's message continues "departure is ...".
    """
    value = plain_value(given)
    if isinstance(value, str) and not DURATION.fullmatch(value.strip()):
        with suppress(ValueError):
            # A date alone would pass for midnight.
            if len(value.strip()) > DATE_LENGTH:
                value = datetime.fromisoformat(value.strip())
    if isinstance(value, datetime) and value == value:  # pandas' NaT is a datetime too.
        aware = value.replace(tzinfo=UTC) if value.utcoffset() is None else value
        minutes, rest = divmod(aware - EPOCH, MINUTE)
        if rest:
            raise InputError(f"{given}, which is not a whole minute. Round it.")
        return StatedMoment(minutes)
    with suppress(InputError):
        value = time_of_day(value) if isinstance(value, time) else parse_minutes(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    raise InputError(
        f'{given!r}. Give a datetime, text such as "2027-06-07T08:30", or the time from the '
        'schedule\'s start: whole minutes, a timedelta or "8h30".'
    )


def imply_dates(departures: Sequence[int], kind: type[Moment] = StatedMoment) -> bool:
    """Whether any is a moment of this kind. Minutes from a schedule's start may not join those."""
    if not any(issubclass(each, kind) for each in set(map(type, departures))):
        return False
    early = [each for each in departures if each < YEAR and not isinstance(each, Moment)]
    if early and max(departures) >= 2 * YEAR:
        raise InputError(
            f"Some flights have dates, but one departs at minute {early[0]}. Give all a date."
        )
    return True


def date_text(day: int) -> str:
    """A day, counted from 1970, as 2027-03-31."""
    return (EPOCH.date() + timedelta(days=int(day))).isoformat()
