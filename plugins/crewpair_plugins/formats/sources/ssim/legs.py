"""Each leg record becomes a row of a timetable with a period of operation."""

from collections.abc import Iterable

import numpy as np
from attrs import Factory, define

from crewpair import InputError, shorten
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.schedule.where import matching_rows, rows_with_any
from crewpair_plugins.formats.sources.content import Content
from crewpair_plugins.formats.sources.ssim import records
from crewpair_plugins.formats.sources.ssim.operators import CODESHARE, SURFACE, WET_LEASE
from crewpair_plugins.formats.sources.ssim.records import Carrier, Leg, Link
from crewpair_plugins.formats.sources.table import Column, Faults, Table
from crewpair_plugins.formats.sources.text import decode
from crewpair_plugins.formats.wording import counted

OTHER_NAMES = {"airline": "carrier", "aircraft": "fleet", "equipment": "fleet"}
NO_CREW = {
    CODESHARE: "Codeshares, flown under another number",
    WET_LEASE: "Flown by another airline's crews",
    SURFACE: "Buses, trains or trucks",
}


@define
class _DataSet:
    """Legs, their links and the causes of faults, each by its line number."""

    legs: dict[int, Leg] = Factory(dict)
    links: dict[int, Link] = Factory(dict)
    causes: dict[int, str] = Factory(dict)
    last_record: str = ""


def read_legs(content: Content, options: ReadOptions) -> Table:
    place = content.place
    if options.columns:
        raise InputError(f"{place}: an SSIM file has no headers. Leave out --column.")
    found = _parse(place, decode(content, options.encoding)[0], options)
    if not found.legs:
        raise InputError(f"{place}: no flight leg records (type 3). Export the schedule again.")
    _refuse_faults(place, found)
    first_lines: dict[Leg, int] = {}
    repeated = [
        line for line, leg in found.legs.items() if first_lines.setdefault(leg, line) != line
    ]
    columns = _columns(Leg._fields, first_lines)
    filters = {name: _filter(columns, name, flag) for name, flag in options.filter_columns.items()}
    links = [found.links[line] for line in first_lines.values()]
    if any(link.onward for link in links):
        columns |= _columns(Link._fields, links)
    faults = Faults(place, np.array(list(first_lines.values())), "line")
    table = Table(f"SSIM, {counted(len(first_lines), 'leg record')}", columns, filters, faults)
    if repeated:
        lines = shorten(map(str, repeated))
        table.warnings.append(f"Skipped, as repeats of earlier records: lines {lines}.")
    table.warnings += [*_end_warnings(found.last_record), *_crew_warnings(table, options)]
    return table


def _parse(place: str, text: str, options: ReadOptions) -> _DataSet:
    found = _DataSet()
    carrier = Carrier(options.times == "local") if options.times else None
    latest: dict[str, int] = {}
    for line, record in records.split_records(place, text):
        found.last_record = record
        if record[0] == "2":
            carrier = records.parse_carrier(f"{place}, line {line}", record)
        elif record[0] == "4":
            if records.marks_duplicate(record) and (at := latest.get(records.leg_key(record))):
                found.legs[at] = found.legs[at]._replace(codeshare="yes", operation=CODESHARE)
        elif record[0] not in "15":
            try:
                found.legs[line] = records.parse_leg(record, carrier)
            except ValueError as error:
                found.legs[line], found.causes[line] = Leg(), str(error)
            found.links[line], latest[records.leg_key(record)] = records.parse_link(record), line
    return found


def _refuse_faults(place: str, found: _DataSet) -> None:
    faults = Faults(place, np.array(list(found.causes), np.int64), "line")
    faults.add(np.arange(len(found.causes)), list(found.causes.values()).__getitem__)
    faults.check()


def _columns(names: Iterable[str], rows: Iterable[tuple[str, ...]]) -> dict[str, Column]:
    cells = zip(names, zip(*rows, strict=True), strict=True)
    return {name: Column.of(name, values) for name, values in cells}


def _filter(columns: dict[str, Column], name: str, flag: str) -> Column:
    key = name.lower().removesuffix("_type")
    key = OTHER_NAMES.get(key, key)
    if key not in columns:
        choices = ", ".join((*Leg._fields[:4], *Leg._fields[Leg._fields.index("fleet") :]))
        raise InputError(f"{flag} {name}: SSIM has no such column. Choose from {choices}.")
    return columns[key]


def _end_warnings(last_record: str) -> list[str]:
    if last_record[0] != "5":
        return ["The file has no trailer record (type 5): it may be cut short."]
    if last_record[193] == "C":
        return ["The last trailer record says that more follows (C): the file may be cut short."]
    return []


def _crew_warnings(table: Table, options: ReadOptions) -> list[str]:
    """Of the legs that the flags leave in, those that need none of the carrier's crews."""
    fields = table.fields
    crewed = matching_rows(table, options) & ~rows_with_any(table, options.ride_where)
    warnings = []
    for operation, words in NO_CREW.items():
        if len(rows := np.flatnonzero(crewed & fields["operation"].where(operation.__eq__))):
            numbers = map(str.__add__, fields["carrier"].cells(rows), fields["flight"].cells(rows))
            warnings.append(
                f"{words}: {counted(len(rows), 'leg record')} ({shorten(dict.fromkeys(numbers))}). "
                f"--exclude operation={operation} leaves them out, and "
                f"--ride-where operation={operation} makes them rides."
            )
    return warnings
