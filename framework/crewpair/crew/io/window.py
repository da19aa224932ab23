"""The days that a plan must cover. Flights on the days around are there to be used."""

from datetime import date
from pathlib import Path

import numpy as np
from attrs import evolve

from crewpair.core.durations import DAY
from crewpair.core.errors import InputError
from crewpair.crew.io.formats import Reading, ReadOptions
from crewpair.crew.model.moments import EPOCH, date_text


def with_window(reading: Reading, options: ReadOptions, path: Path | str) -> Reading:
    """Make optional each required flight that departs outside `cover_from` to `cover_to`."""
    first, last = _day("--cover-from", options.cover_from), _day("--cover-to", options.cover_to)
    if first is None and last is None:
        return reading
    if first is not None and last is not None and first > last:
        raise InputError(
            f"--cover-from {date_text(first)} is after --cover-to {date_text(last)}. Swap them."
        )
    schedule = reading.schedule
    repeats = options.period or reading.period
    if repeats or not schedule.has_dates:
        raise InputError(
            f"{path}: the schedule {'repeats' if repeats else 'has no dates'}, so --cover-from and "
            "--cover-to have no days to choose from. Leave them out, or mark flights as optional "
            "in a column `cover`."
        )
    days = schedule.departure // DAY if reading.days is None else reading.days
    earliest, latest = int(days.min()), int(days.max())
    first, last = earliest if first is None else first, latest if last is None else last
    outside = schedule.required & ((days < first) | (days > last))
    if not (inside := int((schedule.required & ~outside).sum())):
        raise InputError(
            f"{path}: no flight that needs a crew departs within --cover-from and --cover-to. "
            f"The flights depart from {date_text(earliest)} to {date_text(latest)}: choose days "
            "among those."
        )
    if outside.any():
        cover = np.where(outside, "optional", schedule.cover or "required")
        schedule = evolve(schedule, cover=tuple(cover.tolist()))
    note = (
        f"To cover: the {inside:,} flights that depart from {date_text(first)} to "
        f"{date_text(last)}, by the file's own clock. The {int(outside.sum()):,} outside those "
        "days are optional."
    )
    return evolve(reading, schedule=schedule, notes=(*reading.notes, note))


def _day(flag: str, given: str | None) -> int | None:
    if given is None:
        return None
    try:
        day = date.fromisoformat(given.strip())
    except ValueError as error:
        raise InputError(f"{flag} {given}: not a date. Write it as 2027-03-31.") from error
    return day.toordinal() - EPOCH.toordinal()
