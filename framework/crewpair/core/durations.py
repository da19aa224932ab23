"""Durations as people write them."""

import re
from datetime import time, timedelta
from numbers import Real
from typing import Annotated, Any

from crewpair.core.errors import InputError

DAY = 1440
WEEK = 7 * DAY
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MINUTE = timedelta(minutes=1)
DURATION = re.compile(
    r"(?:(\d{1,9})\s*h\s*([0-5]?\d)?|(\d{1,9}):([0-5]\d)|(\d{1,12}))\s*(?:m|min)?", re.IGNORECASE
)

SECONDS = re.compile(r"(\d{1,9}(?:\.\d+)?)\s*(s|m|min|h)", re.IGNORECASE)

Minutes = Annotated[int, "minutes"]
"""The type of an option that takes 600, "10h", "9h30", "9:30" or a timedelta, and holds minutes."""


def plain_value(value: Any) -> Any:
    """A NumPy scalar as Python's own number, text, datetime or timedelta. Others are unchanged."""
    if type(value).__module__ != "numpy" or getattr(value, "ndim", None) != 0:
        return value
    if value.dtype.kind not in "mM":
        return value.item()
    # In nanoseconds, `item` would give a bare number. It gives None for NaT, which must not pass
    # for "no limit"; and a span with no unit, or in months, has no length.
    has_length = value.dtype.name not in ("timedelta64", "timedelta64[M]", "timedelta64[Y]")
    converted = value.astype(f"{value.dtype.kind}8[us]").item() if has_length else None
    return value if converted is None else converted


def parse_minutes(value: object) -> object:
    """Text or a timedelta as whole minutes. Other values are left for the caller to check."""
    value = plain_value(value)
    if isinstance(value, timedelta):
        return value if value % MINUTE else value // MINUTE
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if not isinstance(value, str):
        return value
    match = DURATION.fullmatch(value.strip())
    if not match:
        raise InputError(f'"{value}" is not a duration. Write minutes, "9h30" or "9:30".')
    hours, minutes, clock_hours, clock_minutes, plain = (int(part or 0) for part in match.groups())
    return 60 * (hours + clock_hours) + minutes + clock_minutes + plain


def parse_seconds(given: object) -> float:
    """A time limit in seconds, from a number of them, a timedelta, or text with a unit."""
    value = plain_value(given)
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, str):
        if match := SECONDS.fullmatch(value.strip()):
            return float(match[1]) * {"s": 1, "m": 60, "h": 3600}[match[2][0].lower()]
        if (match := DURATION.fullmatch(value.strip())) and match[1]:
            return 3600 * int(match[1]) + 60 * int(match[2] or 0)
    if isinstance(value, bool) or not isinstance(value, Real) or hasattr(value, "dtype"):
        raise InputError(
            f'The time limit is {given!r}. Give seconds, a timedelta, or text such as "90s" or '
            '"5min".'
        )
    return value  # type: ignore[return-value]


def hours_text(minutes: int) -> str:
    """A duration for planners, such as 12h40.

    Args:
        minutes: The duration, in minutes.
    """
    hours, rest = divmod(abs(int(minutes)), 60)
    return f"{'-' if minutes < 0 else ''}{hours}h{rest:02}"


def clock_text(moment: int) -> str:
    """The time of day of a moment, such as 06:15.

    Args:
        moment: Minutes from any midnight.
    """
    return "{:02}:{:02}".format(*divmod(int(moment) % DAY, 60))


def time_of_day(text: str | time | timedelta) -> int:
    """Minutes after midnight of a time such as "06:15"."""
    if isinstance(text, time) and not (text.second or text.microsecond or text.tzinfo):
        return 60 * text.hour + text.minute
    if isinstance(text, timedelta) and text.days == 0 and not text % MINUTE:
        return text // MINUTE
    match = re.fullmatch(r"(\d?\d):([0-5]\d)", text.strip()) if isinstance(text, str) else None
    if not match or (minutes := 60 * int(match[1]) + int(match[2])) > DAY:
        raise InputError(f'{text!r} is not a time of day. Write one such as "06:00", in quotes.')
    return minutes % DAY
