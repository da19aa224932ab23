"""Notices a table that starts with a flight, and works out the header that it lacks."""

import re
from collections.abc import Sequence

from crewpair import InputError
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.cells.dates import DATE
from crewpair_plugins.formats.sources.delimited import separator_of
from crewpair_plugins.formats.sources.grid import Grid

WRITTEN_TIME = re.compile(r"\d[:h]\d\d")
NUMBER = re.compile(r"\d{3,5}|\d\d?\.\d\d")
# IATA's codes, then names, then the likes of BASE1.
AIRPORTS = [re.compile(each) for each in (r"[A-Z]{3}", r"[^\W\d_]\D*", r"[^\W\d_]{3}\w*")]
FLIGHT = re.compile(r"([A-Z\d]{1,3}[ _-]?)?\d{1,5}[A-Z]?")
DAYS_OF_OPERATION = re.compile(
    r"(?=.{7}$)[-.0]*1?[-.0]*2?[-.0]*3?[-.0]*4?[-.0]*5?[-.0]*6?[-.0]*7?[-.0]*"
)


def refuse_headerless(grid: Grid, options: ReadOptions) -> None:
    """Even if --column names its cells as headers, for then the first flight would be lost."""
    rows = [grid.header, *(row for row in grid.sample[:20] if len(row) == len(grid.header))]
    columns = [[cell.strip() for cell in column] for column in zip(*rows, strict=True)]
    timelike = _matching(columns, WRITTEN_TIME, NUMBER)
    if len(timelike) < 2 or grid.score >= 2 + len(options.columns):
        return
    missing = f"{grid.place}: there is no header: the first row is already a flight."
    if header := _guess_header(columns):
        raise InputError(
            f"{missing} If this names its columns rightly, add it as the first row:\n"
            + separator_of(grid).join(header)
        )
    raise InputError(
        f"{missing} Add a first row that names each column, among them From, To, STD and STA."
    )


def _guess_header(columns: list[list[str]]) -> list[str] | None:
    """Departures are taken to come before arrivals. Other columns get names that mean nothing."""
    names: dict[int, str] = {}

    def free(*patterns: re.Pattern[str]) -> list[int]:
        return [at for at in _matching(columns, *patterns) if at not in names]

    times = free(WRITTEN_TIME)
    names.update(zip(times, ("STD", "STA"), strict=False))
    places = next((found for found in map(free, AIRPORTS) if len(found) == 2), None)
    if not places:
        return None
    names.update(zip(places, ("From", "To"), strict=True))
    if not times:
        times = [at for at in free(NUMBER) if at > places[0]]
        cells = [cell for at in times for cell in columns[at] if cell.isdigit()]
        clocks = all(int(cell) <= 2400 and int(cell) % 100 < 60 for cell in cells)
        headers = ("STD", "STA") if clocks else ("dep_minutes", "arr_minutes")
        names.update(zip(times, headers, strict=False))
    if len(times) != 2:
        return None
    names.update(zip(free(DAYS_OF_OPERATION), ["Days"], strict=False))
    dates = ("ValidFrom", "ValidTo") if "Days" in names.values() else ("Date", "ArrDate")
    names.update(zip(free(DATE), dates, strict=False))
    names.update(zip((at for at in free(FLIGHT) if at < places[0]), ["Flight"], strict=False))
    return [names.get(at, f"Other{at + 1}") for at in range(len(columns))]


def _matching(columns: Sequence[Sequence[str]], *patterns: re.Pattern[str]) -> list[int]:
    """The columns whose every cell fits a pattern. A written time may be part of its cell."""
    tests = [each.search if each is WRITTEN_TIME else each.fullmatch for each in patterns]
    return [
        at
        for at, cells in enumerate(columns)
        if all(any(test(cell) for test in tests) for cell in cells)
    ]
