"""Typed values as they would be written in a CSV file, with no doubt about day and month."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal

from crewpair_plugins.formats.units import shifted_clock_text

# Excel keeps a time of day as a moment of its first days, by either of its two calendars.
START_1900, START_1904 = datetime(1899, 12, 31), datetime(1904, 1, 1)
# A sum of times can fall a hair short of the minute that it shows.
HALF_SECOND = timedelta(milliseconds=500)
MINUTE = timedelta(minutes=1)


def cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if cell is None:
        return ""
    if isinstance(cell, datetime):
        return _moment_text(cell)
    if isinstance(cell, float | Decimal):
        return _number_text(float(cell))
    if isinstance(cell, date):
        is_time = cell.year <= START_1904.year
        return _moment_text(datetime.combine(cell, time())) if is_time else str(cell)
    if isinstance(cell, time):
        since_midnight = datetime.combine(START_1900, cell, None) - START_1900
        return _span_text(since_midnight) + f"{cell:%z}"
    if isinstance(cell, timedelta):
        return _span_text(cell)
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    if isinstance(cell, list | tuple):
        return ",".join(map(cell_text, cell))
    return str(cell)


def _number_text(number: float) -> str:
    if number != number:  # NaN is how data frames mark a gap.
        return ""
    return str(int(number)) if number.is_integer() else repr(number)


def _moment_text(moment: datetime) -> str:
    if moment.year > START_1904.year:
        # The last day of the calendar stands for "no end", and has no room for rounding.
        rounds = moment.second == 59 and moment.date() != date.max
        return (moment + HALF_SECOND if rounds else moment).isoformat(timespec="minutes")
    naive = moment.replace(tzinfo=None)
    since = naive - (START_1904 if naive >= START_1904 else START_1900)
    return _span_text(since if since.days >= 0 else since % timedelta(1))


def _span_text(span: timedelta) -> str:
    """A time past midnight is marked +1. One below zero can only be an offset from UTC."""
    minutes = (abs(span) + HALF_SECOND) // MINUTE
    return "-" * (span.days < 0 < minutes) + shifted_clock_text(minutes)
