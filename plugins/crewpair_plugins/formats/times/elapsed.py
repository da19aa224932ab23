"""The column of elapsed times. Its unit is settled once, from its header and all its values."""

import re
from functools import partial

import numpy as np

from crewpair import InputError
from crewpair.crew import ReadOptions, hours_text
from crewpair_plugins.formats.airports import FASTEST_KM_A_MINUTE, Routes, row_distances
from crewpair_plugins.formats.cells.clocks import BARE, parse_duration
from crewpair_plugins.formats.cells.letters import folded
from crewpair_plugins.formats.headers.vocabulary import meaning, parts
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.units import DAY, HOUR, MISSING, TELLING, ZONE_STEP, Integers, Mask
from crewpair_plugins.formats.wording import quoted

# For each unit, the minutes of the rows that hold a bare number. The likeliest unit is first.
Readings = dict[str, Integers]

# OAG's "elptim" is always hours and minutes.
HEADED_HHMM = re.compile(r"hh?[:.]?mm\b|^elptim$")
SHORTEST, MOST_HOURS = 10, 20
SLOWEST_KM_A_MINUTE, SLACK = 3, 3 * HOUR
# A unit survives this share of slips.
SLIPS = 0.1
IN_WORDS = {"hhmm": "hours and minutes", "h.mm": "hours and minutes", "days": "parts of a day"}


def read_elapsed(
    table: Table, routes: Routes, options: ReadOptions, by_clocks: Integers | None = None
) -> Integers:
    """Each row's minutes. `by_clocks` are the arrivals less the departures, if there are both.

    Then the column only checks the times, and so nothing in it is an error.
    """
    column = table.fields["elapsed"]
    bare = column.where(BARE.fullmatch)
    dotted = any(re.fullmatch(r"\d\d?[.,]0*[1-9]\d*", value) for value in column.values)
    packed = "h.mm" if dotted else "hhmm"
    unit: str = packed if options.duration_unit == "hhmm" else options.duration_unit or "minutes"
    if bare.any() and not options.duration_unit:
        units = ("minutes", packed, "hours", "seconds", "days")
        readings = {each: column.parse(partial(parse_duration, unit=each))[bare] for each in units}
        if by_clocks is None:
            unit = _settle(table, routes, bare, readings, _headed_unit(column.header, packed))
        else:
            unit = max(readings, key=lambda each: _agreement(readings[each], by_clocks[bare]))
    faults = table.faults if by_clocks is None else None
    return column.parse(partial(parse_duration, unit=unit), faults)


def _headed_unit(header: str, packed: str) -> str | None:
    if HEADED_HHMM.search(folded(header)):
        return packed
    words = meaning(header).union(*map(meaning, parts(header)))
    if "minutes" in words:
        return packed if "hour" in words else "minutes"
    if "hour" in words:
        return "hours"
    return "seconds" if "seconds" in words or "s" in parts(header) else None


def _agreement(minutes: Integers, by_clocks: Integers) -> tuple[int, int]:
    """The rows that only a zone keeps from matching their times, then those that match."""
    error = (by_clocks - minutes)[(minutes > 0) & (minutes < DAY)]
    exact, zoned = int((error % DAY == 0).sum()), int((error % ZONE_STEP == 0).sum())
    return (zoned, exact) if 2 * zoned > len(minutes) else (0, 0)


def _mostly(rows: Mask) -> bool:
    return bool((~rows).sum() <= SLIPS * len(rows))


def _settle(
    table: Table, routes: Routes, bare: Mask, readings: Readings, headed: str | None
) -> str:
    column = table.fields["elapsed"]
    if headed == "minutes":
        return headed
    possible = _possible(readings)
    if headed in possible:
        rival = headed == "hours" and "h.mm" in possible and _no_chance(readings, "hours")
        possible = {unit: possible[unit] for unit in ([headed, "h.mm"] if rival else [headed])}
    elif "hhmm" in possible and any(re.fullmatch(r"0\d{3,4}", each) for each in column.values):
        return "hhmm"
    possible = _distinct(_fitting_distance(possible, routes, bare))
    if possible.keys() == {"hours", "h.mm"} and not (possible["hours"] % 15).any():
        del possible["h.mm"]
    if not possible:
        return headed or "minutes"
    unit, *rivals = possible
    example = _telling_cell(column, bare, readings, unit, rivals)
    few_minutes = unit == "minutes" and readings[unit].max() <= MOST_HOURS
    if rivals and (unit != "minutes" or few_minutes or _no_chance(readings, unit)):
        choices = " or ".join(
            f"{hours_text(parse_duration(example, each))} ({_remedy(each)})" for each in possible
        )
        raise InputError(
            f"{table.place}: {column.header} {quoted(example)} could be {choices}, and the other "
            "values do not settle it. Add the flag that is right."
        )
    if "hhmm" in rivals or unit not in ("minutes", headed):
        table.warnings.append(
            f"{column.header} is read as {IN_WORDS.get(unit, unit)}: {quoted(example)} is "
            f"{hours_text(parse_duration(example, unit))}. If it is not, see --duration-unit."
        )
    return unit


def _possible(readings: Readings) -> Readings:
    """The units in which the values are as long as flights are."""
    fractions = "h.mm" in readings
    possible = {}
    for unit, minutes in readings.items():
        shortest = 1 if unit == "minutes" and not fractions else SHORTEST
        if _mostly((minutes >= shortest) & (minutes <= DAY)):
            possible[unit] = minutes
    # Beside minutes, a single 75 shows that the last two digits are no minutes of an hour.
    if "minutes" in possible and (readings.get("hhmm", readings["minutes"]) == MISSING).any():
        possible.pop("hhmm", None)
    return possible


def _fitting_distance(possible: Readings, routes: Routes, bare: Mask) -> Readings:
    if len(possible) < 2:
        return possible
    km = row_distances(routes)[bare]
    least, most = km / FASTEST_KM_A_MINUTE, km / SLOWEST_KM_A_MINUTE + SLACK
    fitting = {
        unit: minutes
        for unit, minutes in possible.items()
        if _mostly(~((minutes < least) | (minutes > most)))
    }
    return fitting or possible


def _distinct(possible: Readings) -> Readings:
    """45 is the same in minutes and in hhmm, so there is nothing to choose."""
    first: dict[bytes, str] = {}
    for unit, minutes in possible.items():
        first.setdefault(minutes.tobytes(), unit)
    return {unit: possible[unit] for unit in first.values()}


def _no_chance(readings: Readings, unit: str) -> bool:
    """Whether so many values could be hours and minutes that `unit` would hardly give them."""
    packed = readings.get("hhmm", readings.get("h.mm", readings[unit]))
    differing = np.unique(packed[packed != readings[unit]])
    return len(differing) >= TELLING and MISSING not in differing


def _telling_cell(
    column: Column, bare: Mask, readings: Readings, unit: str, rivals: list[str]
) -> str:
    """A cell that each of the units reads, and if possible differently."""
    minutes = np.array([readings[each] for each in (unit, *rivals)])
    merit = 2 * (minutes != MISSING).all(axis=0) + (minutes != minutes[0]).any(axis=0)
    return column[int(np.flatnonzero(bare)[merit.argmax()])]


def _remedy(unit: str) -> str:
    if unit == "days":
        return "write it as a time"
    return f"--duration-unit {'hhmm' if unit == 'h.mm' else unit}"
