"""Writes the clean schedule: the form that every other is converted to."""

import csv
import io
import re
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewpair.crew.model.schedule import Schedule

HEADER = ("flight", "origin", "destination", "departure", "arrival")
NEEDS_QUOTES = re.compile(r'[",\r\n]')


def format_schedule(schedule: Schedule, period: int | None) -> str:
    times: NDArray[Any] = np.stack([schedule.departure, schedule.arrival])
    if period is not None:
        times = times % period
    elif schedule.has_dates:
        times = np.datetime_as_string(times.astype("datetime64[m]"))
    codes = np.array(schedule.airports, dtype=object)
    route = codes[schedule.origin].tolist(), codes[schedule.destination].tolist()
    columns = schedule.names, *route, *(map(str, column) for column in times.tolist())
    optional = {"aircraft": schedule.aircraft, "cover": schedule.cover}
    given = {name: column for name, column in optional.items() if column}
    rows = chain([(*HEADER, *given)], zip(*columns, *given.values(), strict=True))
    texts = (*schedule.names, *schedule.airports, *schedule.aircraft)
    if set(map(type, texts)) <= {str} and not NEEDS_QUOTES.search("".join(texts)):
        # Several times faster than csv's writer, which looks at each character twice.
        return "\n".join(map(",".join, rows)) + "\n"
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
