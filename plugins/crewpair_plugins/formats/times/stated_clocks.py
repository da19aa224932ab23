"""What a file itself says of its clocks: in its headers, or in columns of offsets or zones."""

import re

import numpy as np
from attrs import evolve

from crewpair import InputError
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.airports import Routes, are_real
from crewpair_plugins.formats.cells.clocks import SIGNS, parse_offset
from crewpair_plugins.formats.cells.looks import ZONE_NAME, most
from crewpair_plugins.formats.headers.fields import OFFSETS
from crewpair_plugins.formats.headers.vocabulary import clock_of, meaning, squashed
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.units import HOUR, MISSING, Integers
from crewpair_plugins.formats.wording import quoted

# OAG and Cirium give local times. These headers are theirs alone.
VENDORS = {"deptim": "OAG", "mktal": "Cirium", "departureairportfscode": "Cirium"}
NUMBER = re.compile(r"([-+]?)(\d{1,4})(?:[.,](\d+))?", re.ASCII)
MOST_AHEAD = 14 * HOUR
NOT_AN_OFFSET = "is not an offset from UTC. Write it as +05:30, or add --times local"


def with_stated_clock(
    table: Table, routes: Routes, options: ReadOptions
) -> tuple[ReadOptions, str]:
    """The options as if with --times local, where the file says that and the user says nothing.

    With them comes a note of that, or nothing.
    """
    if options.times == "utc":
        for field in OFFSETS:
            table.set_aside(field)
        return options, ""
    zones, reason = _named_zones(table, routes), None
    if zones:
        reason = "the file names the airports' zones"
    elif not table.fields.keys() >= {*OFFSETS} and (reason := says_local(table)):
        # Made-up airports have no zones to convert by. `clock_warnings` then warns.
        reason = reason if options.zones or are_real(routes) else None
    options = evolve(options, zones={**zones, **options.zones})
    if options.times or not reason:
        return options, ""
    note = f"The clocks are taken for local: {reason}. --times utc overrules."
    return evolve(options, times="local"), note


def says_local(table: Table) -> str | None:
    """How the headers show that the times are local, if they do."""
    headers = [column.header for column in table.time_columns]
    if local := [header for header in headers if clock_of(header) == "local"]:
        return f"the header {local[0]} says so"
    every = [squashed(each.header) for each in (*table.fields.values(), *table.others)]
    vendor = next((VENDORS[header] for header in every if header in VENDORS), None)
    return f"{vendor}'s exports have them so" if vendor and not clock_of(headers[0]) else None


def _named_zones(table: Table, routes: Routes) -> dict[str, str]:
    """Columns of names such as Europe/Oslo are taken out of the fields."""
    zones: dict[str, str] = {}
    for field, airport in zip(OFFSETS, (routes.origin, routes.destination), strict=True):
        if field in table.fields and most(table.fields[field].values, ZONE_NAME.fullmatch):
            column = table.fields[field.replace("offset", "zone")] = table.fields.pop(field)
            named = np.flatnonzero(column.where(bool))
            rows = named[np.unique(airport[named], return_index=True)[1]]
            zones |= {routes.codes[airport[row]]: column[row] for row in rows.tolist()}
    return zones


def column_offsets(table: Table, field: str, needed: Integers, options: ReadOptions) -> Integers:
    """Each row's minutes ahead of UTC, or MISSING. A fault matters only in the `needed` rows."""
    column = table.fields.get(field)
    if not column:
        return np.full(len(table), MISSING)
    must = len(needed) > 0 and options.times != "local"
    units = _units([table.fields[each] for each in OFFSETS if each in table.fields])
    if len(units) > 1 and must:
        example = max(column.values, key=len)
        raise InputError(
            f"{table.place}: {column.header} {quoted(example)} could be minutes, or hours and "
            "minutes. Write offsets as +03:00, or add --times local to use the airports' zones."
        )
    offsets = column.parse(lambda cell: _offset(cell, units[0] if len(units) == 1 else None))
    if must:
        table.faults.add(
            needed[offsets[needed] == MISSING],
            lambda row: f"{column.header} {quoted(column[row])} {NOT_AN_OFFSET}.",
        )
    return offsets


def _units(columns: list[Column]) -> list[str]:
    """The units that could hold for all of the bare numbers."""
    cells = (cell.translate(SIGNS) for column in columns for cell in column.values)
    digits = [found[2] for cell in cells if (found := NUMBER.fullmatch(cell))]
    if "minutes" in meaning(columns[0].header):
        return ["minutes"]
    if any(len(each) == 4 for each in digits):
        return ["hhmm"]
    numbers = list(map(int, digits))
    if max(numbers, default=0) * HOUR <= MOST_AHEAD:
        return ["hours"]
    fits = {
        "minutes": all(each % 15 == 0 and each <= MOST_AHEAD for each in numbers),
        "hhmm": all(each % 100 in (0, 30, 45) for each in numbers),
    }
    return [unit for unit, fit in fits.items() if fit]


def _offset(cell: str, unit: str | None) -> int:
    text = cell.translate(SIGNS).upper()
    if text in ("Z", "UTC", "GMT"):
        return 0
    found = NUMBER.fullmatch(text)
    if not found:
        signed = re.sub(r"^(?=\d)", "+", re.sub(r"^(UTC|GMT)\s*", "", text))
        return parse_offset(re.sub(r"(?<=:\d\d):00$", "", signed))
    number = float(f"{found[2]}.{found[3] or 0}")
    by_unit = {
        "minutes": number,
        "hours": number * HOUR,
        "hhmm": number // 100 * HOUR + number % 100,
    }
    if unit is None or by_unit[unit] % 15 or by_unit[unit] > MOST_AHEAD:
        raise ValueError(NOT_AN_OFFSET)
    return int(by_unit[unit]) * (-1 if found[1] == "-" else 1)
