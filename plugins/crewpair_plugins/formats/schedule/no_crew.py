"""Rows of a table that look like flights, but that none of the airline's crews flies."""

import re
from collections.abc import Callable

import numpy as np

from crewpair.crew import ReadOptions
from crewpair_plugins.formats.airports import Routes
from crewpair_plugins.formats.cells.letters import folded
from crewpair_plugins.formats.cells.weekdays import YES
from crewpair_plugins.formats.headers.candidates import operation_header
from crewpair_plugins.formats.schedule.repeats import carriers_of, duplicate_listings
from crewpair_plugins.formats.schedule.where import matching_rows, rows_with_any
from crewpair_plugins.formats.sources.ssim import operators
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.times.calendar import Calendar
from crewpair_plugins.formats.units import Mask
from crewpair_plugins.formats.wording import counted

THROUGH, CANCELLED = "through", "cancelled"
# A row that is several of these is the last of them.
KINDS = {
    operators.WET_LEASE: "Flown by another airline",
    operators.CODESHARE: "Codeshares, flown under another number",
    operators.SURFACE: "Buses, trains or trucks",
    THROUGH: "Through flights, with stops on the way",
    CANCELLED: "Cancelled",
}
RIDEABLE = (operators.WET_LEASE, operators.SURFACE)
CANCELLATION = re.compile(r"cancel|annul|storn|gestrichen|取消|^(cnl|cnld|cnx|cxl|cxld)$")
VEHICLES = {*map(str.lower, operators.SURFACE_TYPES), "rfc", "trk", "ice", "tgv", "thl"}
VEHICLE_NAME = re.compile(r"\b(bus|coach|train|rail|truck|road feeder|surface)\b")
STOPS = re.compile(r"([1-9]|one|two)(\.0)?(\b.*|_.*)")


def choose_rows(
    table: Table, routes: Routes, calendar: Calendar, options: ReadOptions
) -> tuple[Mask, list[str]]:
    """The rows that the flags keep, and warnings of those among them that need no crew.

    The flags can name what is found here as the column "operation", which SSIM has of its own.
    """
    matching = matching_rows(table, options)
    if "operation" in table.fields:
        return matching, []
    kinds = _kinds(table, routes, calendar, matching)
    name = operation_header([each.header for each in table.others])
    codes = np.zeros(len(table), np.int64)
    for code, kind in enumerate(KINDS, 1):
        codes[kinds[kind]] = code
    used, positions = np.unique(codes, return_inverse=True)
    column = Column(name, [(operators.OWN, *KINDS)[code] for code in used], positions)
    table.filters |= dict.fromkeys(options.filter_columns.keys() - table.filters.keys(), column)
    matching = matching_rows(table, options)
    crewed = matching & ~rows_with_any(table, options.ride_where)
    if cover := table.fields.get("cover"):
        crewed &= cover.where(lambda cell: cell == "required")
    found = {kind: np.flatnonzero(crewed & (codes == code)) for code, kind in enumerate(KINDS, 1)}
    warnings = [
        f"{KINDS[kind]}: {counted(len(rows), 'row')} ({table.faults.names(rows)}). "
        f"--exclude {name}={kind} leaves them out"
        + (f", and --ride-where {name}={kind} makes them rides." if kind in RIDEABLE else ".")
        for kind, rows in found.items()
        if len(rows)
    ]
    return matching, warnings


def _kinds(table: Table, routes: Routes, calendar: Calendar, matching: Mask) -> dict[str, Mask]:
    def rows(clue: str, test: Callable[[str], object]) -> Mask:
        found = np.zeros(len(table), np.bool_)
        for column in table.candidates.get(clue, ()):
            found |= column.where(lambda cell: test(folded(cell)))
        return found

    carriers = carriers_of(table)
    marked = rows("codeshare", _is_yes) | rows("operating", "n".__eq__)
    marked |= rows("duplicate", "d".__eq__)
    leased = rows("wet lease", _is_yes) | _other_operator(table, carriers)
    surface = rows("equipment", lambda cell: cell in VEHICLES or VEHICLE_NAME.search(cell))
    surface |= rows("service", {*operators.SURFACE_SERVICES.lower()}.__contains__)
    cancelled = rows("status", CANCELLATION.search) | rows("cancelled", _is_yes)
    flown = matching & ~surface & ~cancelled
    return {
        operators.WET_LEASE: leased,
        operators.CODESHARE: marked
        | duplicate_listings(table, routes, calendar, carriers, flown, marked | leased),
        operators.SURFACE: surface,
        THROUGH: rows("stops", STOPS.fullmatch),
        CANCELLED: cancelled,
    }


def _is_yes(cell: str) -> bool:
    return cell in (*YES, "y", "t", "x", "1", "1.0", "1.00", "是")


def _other_operator(table: Table, carriers: Column) -> Mask:
    """An IATA code is not compared with an ICAO code, nor either with a name."""
    found = np.zeros(len(table), np.bool_)
    codes = {value.upper(): code for code, value in enumerate(carriers.values)}
    length = carriers.spread(min(len(value), 4) for value in carriers.values)
    for column in table.candidates.get("operator", ()):
        same_form = column.spread(min(len(value), 4) for value in column.values) == length
        operator = column.spread(codes.get(value.upper(), -1) for value in column.values)
        found |= same_form & (length > 1) & (operator != carriers.codes)
    return found
