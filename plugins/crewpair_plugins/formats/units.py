"""Times are minutes, and dates are days since 1970-01-01."""

from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from crewpair.crew import clock_text

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

HOUR, DAY, WEEK = 60, 1440, 10080
EPOCH = date(1970, 1, 1)
# The epoch was a Thursday; weekdays count from Monday.
EPOCH_WEEKDAY = 3
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# Stands in an array of integers for a value that the file does not give.
MISSING = -(2**40)
# Zones differ by multiples of this many minutes.
ZONE_STEP = 30
# With fewer distinct numbers than this, all may look like hours and minutes by chance.
TELLING = 12


def day_number(day: date) -> int:
    return (day - EPOCH).days


def day_text(day: int) -> str:
    return str(EPOCH + timedelta(int(day)))


def shifted_clock_text(minute: int) -> str:
    """A time of day, with +1 after it if it is on the next day."""
    return clock_text(minute) + (f"+{minute // DAY}" if minute >= DAY else "")
