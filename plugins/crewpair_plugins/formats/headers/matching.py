"""Which column holds which field of a schedule, or the flags that would say."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from crewpair import InputError
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.cells.dates import DATE, SERIAL, lacks_year
from crewpair_plugins.formats.cells.looks import (
    CODE,
    OFFSET,
    like_date,
    like_offset,
    like_time,
    most,
)
from crewpair_plugins.formats.cells.weekday_names import ENGLISH
from crewpair_plugins.formats.cells.weekdays import readings
from crewpair_plugins.formats.headers.columns import (
    find_column,
    ignored_columns,
    label,
    listed,
    sample,
)
from crewpair_plugins.formats.headers.companions import add_companions, weekday_columns
from crewpair_plugins.formats.headers.fields import (
    ANY_WILL_DO,
    FIELDS,
    LAST_RESORTS,
    PENALTIES,
    PLACES,
    QUALIFIERS,
    REQUIRED,
)
from crewpair_plugins.formats.headers.languages import FALSE_FRIENDS
from crewpair_plugins.formats.headers.vocabulary import clock_of, language_of, meaning, squashed
from crewpair_plugins.formats.sources.grid import Grid
from crewpair_plugins.formats.units import WEEKDAYS
from crewpair_plugins.formats.wording import column_flags, quoted

AIRPORT = re.compile(r"[^\W\d][^:]*")
# Alone, each of these may head airports, dates or times.
VAGUE = [{word} for word in ("dep", "arr", "from", "to", "start", "end", "day")]

PACKED_CLOCK = re.compile(r"(?:[01]?\d|2[0-4])[0-5]\d")
ENDS = (("origin", "destination"), ("departure", "arrival"))


class Candidate(NamedTuple):
    """A column that may hold a field. `rank` is its header's place among the field's names."""

    column: int
    words: frozenset[str]
    rank: int


def match_fields(grid: Grid, options: ReadOptions) -> dict[str, int]:
    """Each field's column: those that the user chose, then the best of the others.

    Two fields share a column where its cells hold both, as a route does.
    """
    chosen = {field_named(field): header for field, header in options.columns.items()}
    fields = {
        field: find_column(grid.place, grid.header, header, f"--column {field}")
        for field, header in chosen.items()
        if header
    }
    ignored = ignored_columns(grid, options)
    if "days" not in chosen:
        ticks = weekday_columns(grid.header, {*fields.values(), *ignored})
        fields |= {day: at for day, at in ticks.items() if day not in chosen}
    candidates = _candidates(grid, options, {*fields.values(), *ignored})
    # The departure and the flight come first: the other columns should agree with them.
    for field in sorted(candidates, key=lambda field: field not in ("departure", "flight")):
        if field not in chosen:
            fields[field] = _best(grid, field, candidates[field], _penalties(grid, fields, options))
    add_companions(grid, fields, chosen, ignored)
    missing = [field for field in REQUIRED if field not in fields]
    only_elapsed = missing == ["arrival"] and "elapsed" in fields
    if missing and not only_elapsed:
        raise _missing_columns(grid, fields, missing)
    return {field: fields[field] for field in FIELDS if field in fields}


def field_named(name: str) -> str:
    field = re.sub(r"[-\s]", "_", name.strip().lower())
    field = {"departure_date": "date", "departure_time": "departure"}.get(field, field)
    field = field.removesuffix("_time")
    if field not in FIELDS:
        known = ", ".join(each for each in FIELDS if each not in WEEKDAYS)
        raise InputError(f"--column {name}: no such field. Choose from {known}.")
    return field


def _penalties(grid: Grid, fields: dict[str, int], options: ReadOptions) -> dict[str, int]:
    headers = {field: grid.header[index] for field, index in fields.items()}
    local = 1 if (clock_of(headers.get("departure", "")) or options.times) == "local" else -1
    # A flight's number is its marketing carrier's, unless its header says otherwise.
    sold = "flight" in headers and "operating" not in meaning(headers["flight"])
    clocks = {"utc": local, "local": -local}
    return {**PENALTIES, **LAST_RESORTS, **clocks, "marketing": -2 if sold else 1}


def _best(grid: Grid, field: str, candidates: list[Candidate], penalties: dict[str, int]) -> int:
    def flaws(each: Candidate) -> tuple[bool, int, int]:
        penalty = sum(penalties.get(word, 0) for word in each.words)
        # An English header may spell a foreign one by chance.
        return language_of(grid.header[each.column]) != ENGLISH, penalty, each.rank

    best, *others = sorted(candidates, key=flaws)
    if others and flaws(others[0]) == flaws(best) and field not in ANY_WILL_DO:
        rivals = best.column, others[0].column
        names = " and ".join(quoted(grid.header[at]) for at in rivals)
        flags = " or ".join(column_flags({field: label(grid.header, at)}) for at in rivals)
        raise InputError(f"{grid.place}: both {names} could be the {field}. Add {flags}.")
    return best.column


def _candidates(grid: Grid, options: ReadOptions, taken: set[int]) -> dict[str, list[Candidate]]:
    candidates: dict[str, list[Candidate]] = {}
    for index in sorted(set(range(len(grid.header))) - taken):
        words = _words(grid, index, options)
        if words - QUALIFIERS not in PLACES:
            continue
        field, rank = PLACES[words - QUALIFIERS]
        if words & {"std", "sta"} and field in ("departure", "arrival"):
            words |= {"scheduled"}
        if field != "elapsed" or "actual" not in words:
            candidates.setdefault(field, []).append(Candidate(index, words, rank))
    return candidates


def _words(grid: Grid, index: int, options: ReadOptions) -> frozenset[str]:
    """A header's words, with those that it leaves out and its cells supply."""
    header = grid.header[index]
    words = meaning(header)
    if words - QUALIFIERS in VAGUE:
        words |= _content(grid, index, options)
    if "shift" in words and not words & {"day", "days", "date"}:
        cells = sample(grid, index)
        if "utc" in words or (cells and all(map(OFFSET.fullmatch, cells))):
            words = words - {"time"} | {"zone"}
    elif "zone" in words and not words & {"time", "utc"} and "zone" in header.lower():
        # "Origin zone" may as well be a region or a band of fares.
        stated = "timezone" in squashed(header) or most(sample(grid, index), like_offset)
        words = words if stated or language_of(header) != ENGLISH else frozenset()
    if squashed(header) in FALSE_FRIENDS and not _borne_out(words, sample(grid, index)):
        return frozenset()
    return words


def _borne_out(words: frozenset[str], cells: list[str]) -> bool:
    if "date" in words:
        return most(cells, lambda cell: like_date(cell) or lacks_year(cell))
    if "day" in words:
        return most(cells, str.isdigit) or any(map(any, readings(cells).values()))
    return "place" in words or bool(words & {"dep", "arr"})


def _content(grid: Grid, index: int, options: ReadOptions) -> set[str]:
    """The word that a vague header leaves out, going by its cells."""
    cells, words = sample(grid, index), meaning(grid.header[index])
    others = [meaning(each) - QUALIFIERS for at, each in enumerate(grid.header) if at != index]
    named = {PLACES[each][0] for each in others if each in PLACES} | {
        *map(field_named, options.columns)
    }
    time, place = ("departure", "origin") if "dep" in words else ("arrival", "destination")
    # With no other column for the time, odd cells are better reported as faulty times.
    only_time = bool(words & {"dep", "arr"}) and time not in named
    if cells and all(map(_is_bare_date, cells)) and not only_time:
        return {"date"}
    if "day" in words or (only_time and place in named):
        return set()
    return {"place"} if most(cells, AIRPORT.fullmatch) else set()


def _is_bare_date(cell: str) -> bool:
    if found := DATE.match(cell):
        return not cell[found.end() :].strip("T0:. ")
    return like_date(cell) and not SERIAL.fullmatch(cell)


def _missing_columns(grid: Grid, fields: dict[str, int], missing: list[str]) -> InputError:
    """The error for a file that lacks these fields, with the flags that it needs."""
    columns = [sample(grid, at) for at in range(len(grid.header))]
    guessed = _guess_ends(columns, missing, fields.values())
    lacks = f"{grid.place}: no column for {', '.join(missing)}. {listed(grid.header)}"
    if len(guessed) == len(missing):
        flags = column_flags({field: label(grid.header, at) for field, at in guessed.items()})
        return InputError(f"{lacks} Going by their cells, add {flags}.")
    flags = " ".join(f"--column {field}=HEADER" for field in missing)
    return InputError(f"{lacks} Add what is missing, or name it with {flags}.")


def _guess_ends(
    columns: Sequence[list[str]], missing: Collection[str], taken: Collection[int]
) -> dict[str, int]:
    """Only where as many columns look right as are missing. The left one is the start."""
    free = {at: cells for at, cells in enumerate(columns) if at not in taken}
    airports = [at for at, cells in free.items() if most(cells, CODE.fullmatch)]
    times = [at for at, cells in free.items() if most(cells, like_time)] or [
        at
        for at, cells in free.items()
        if at > min(airports, default=-1) and cells and all(map(PACKED_CLOCK.fullmatch, cells))
    ]
    guessed: dict[str, int] = {}
    for ends, found in zip(ENDS, (airports, times), strict=True):
        wanted = [field for field in ends if field in missing]
        if len(wanted) == len(found):
            guessed |= zip(wanted, found, strict=True)
    return guessed
