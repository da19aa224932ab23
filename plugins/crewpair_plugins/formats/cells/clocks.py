"""Times of day and durations, as people write them. Each parser raises ValueError."""

import math
import re
from typing import NamedTuple

from crewpair_plugins.formats.cells.letters import folded
from crewpair_plugins.formats.units import DAY, HOUR, MISSING

CLOCK = re.compile(
    r"""(?: (?P<hours>\d{1,2}) \s?[:h.]\s? (?P<minutes>\d\d) (?:[:.][0-5]\d (?:[.,]\d+)?)?
          | (?P<long>\d{4})[0-5]\d | (?P<packed>\d{1,4})(?:\.0+)? )
    \s* (?:(?P<half>[ap])\.?\s?(?:m\.?)?|h|hrs?|uhr)?
    \s* (?: (?:utc|gmt)\s?(?P<named>[+-]\d{1,2}(?::?\d\d)?) | (?P<offset>[+-]\d\d(?::?\d\d)?)
          | (?P<utc>z|utc|gmt) | (?P<local>lt?|local) )?
    \s* (?:[(\[]?\s*(?P<shift>[+-]\s?\d)\s*(?:d|days?)?\s*[)\]]?)?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
OFFSET = re.compile(r"([+-])(\d{1,2}?):?([0-5]\d)?", re.ASCII)
SIGNS = str.maketrans("−–⁺⁻¹²\uff1a\xa0\u202f", "--+-12:  ")
NOT_A_TIME = "is not a time. Write it as 08:30, 0830 or 8:30 PM"

BARE = re.compile(r"(\d{1,6})(?:[.,](\d+))?", re.ASCII)
AS_CLOCK = re.compile(
    r"(?:0 days?,? )?(\d{1,3}):([0-5]?\d)(?::\d\d(?:\.\d+)?)?\s*(?:h|hrs?)?", re.ASCII
)
WITH_UNITS = re.compile(
    r"""(?:pt)? (?: (\d{1,2}(?:[.,]\d+)?) \s* (?:h|hrs?|hours?|horas?|heures?|std|小时|时) \.? )?
    [\s,]* (?: (\d{1,4})(?:[.,]0+)? \s* (?:m|mins?|minut[eo][sn]?|分钟?)? \.? )?
    (?: (?<=[a-z])\s*\d\d?s )?""",
    re.VERBOSE | re.ASCII,
)
# "days" are a spreadsheet's own unit. Under "hhmm" and "h.mm", 130 and 1.30 are 1:30.
MINUTES_IN = {"minutes": 1, "hours": HOUR, "seconds": 1 / 60, "days": DAY}
LONGEST = 9999
NOT_A_DURATION = "is not a duration. Write it as 1:30"


class Clock(NamedTuple):
    """`minute` counts from midnight. `offset` is from UTC; `shift` is a day's "+1"."""

    minute: int
    offset: int = MISSING
    shift: int = MISSING
    marked_local: bool = False


def parse_clock(text: str) -> Clock:
    found = CLOCK.fullmatch(text if text.isascii() else text.translate(SIGNS))
    if not found:
        raise ValueError(NOT_A_TIME)
    hour, minute, long, packed, half, named, offset, utc, local, shift = found.groups()
    if hour:
        hours, minutes = int(hour), int(minute)
    elif packed and len(packed) <= 2 and (half or "h" in text.lower()):
        hours, minutes = int(packed), 0
    else:
        hours, minutes = divmod(int(long or packed), 100)
    if minutes >= HOUR or hours * HOUR + minutes > DAY or (half and hours > 12):
        raise ValueError("is not a time of day. Write 00:00 to 24:00, with +1 for the next day")
    if half:
        hours = hours % 12 + 12 * (half.lower() == "p")
    return Clock(
        hours * HOUR + minutes,
        parse_offset(named or offset) if named or offset else 0 if utc else MISSING,
        int(shift.replace(" ", "")) if shift else MISSING,
        bool(local),
    )


def parse_offset(text: str) -> int:
    """Minutes ahead of UTC, from "+05:30", "-0800" or "+2"."""
    found = OFFSET.fullmatch(text)
    if not found or int(found[2]) > 14:
        raise ValueError("has an offset from UTC that no zone has. Write it as +05:30")
    return int(found[1] + "1") * (int(found[2]) * HOUR + int(found[3] or 0))


def fraction_minutes(digits: str) -> int:
    """The minutes in the decimals of a spreadsheet's day, allowing for their rounding."""
    rounding = min(max(DAY * 0.501 * 10.0 ** -len(digits), 1 / 120), 0.49)
    return math.floor(float(f"0.{digits}") * DAY + rounding)


def parse_shift(text: str) -> int:
    """Days from a row's date to its departure or arrival, as a column of its own gives them."""
    if not text:
        return MISSING
    if text.upper() == "P":  # OAG's mark for the previous day.
        return -1
    if not re.fullmatch(r"(-1|\+?[012])(\.0)?", text := text.translate(SIGNS)):
        raise ValueError("is not a number of days after the flight's date. Write -1, 0, 1 or 2")
    return int(float(text))


def parse_duration(text: str, unit: str = "minutes") -> int:
    """Minutes. `unit` is that of a bare number. Raises ValueError."""
    text = folded(text)
    if bare := BARE.fullmatch(text):
        minutes = _in_unit(bare[1], bare[2] or "0", unit)
    elif (found := AS_CLOCK.fullmatch(text) or WITH_UNITS.fullmatch(text)) and any(found.groups()):
        minutes = float((found[1] or "0").replace(",", ".")) * HOUR + int(found[2] or 0)
    else:
        raise ValueError(NOT_A_DURATION)
    if minutes > LONGEST:
        raise ValueError(NOT_A_DURATION)
    return round(minutes)


def _in_unit(whole: str, decimals: str, unit: str) -> float:
    if unit in MINUTES_IN:
        return float(f"{whole}.{decimals}") * MINUTES_IN[unit]
    if unit == "h.mm":
        hours, minutes, rest = int(whole), int(decimals.ljust(2, "0")[:2]), decimals[2:]
    else:
        (hours, minutes), rest = divmod(int(whole), 100), decimals
    if minutes >= HOUR or rest.strip("0"):
        raise ValueError("is not hours and minutes, as the others are. Write it as 1:30")
    return hours * HOUR + minutes
