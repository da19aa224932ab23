"""JSON and JSON Lines: the list of records that holds the flights becomes a grid."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from attrs import Factory, define, evolve

from crewpair import InputError
from crewpair.crew import ReadOptions
from crewpair_plugins.formats import limits
from crewpair_plugins.formats.cells.dates import DATE
from crewpair_plugins.formats.headers.fields import header_scorer
from crewpair_plugins.formats.sources.choice import choose_grid, fields_of, named_part
from crewpair_plugins.formats.sources.content import Content
from crewpair_plugins.formats.sources.grid import Grid, headed_grid
from crewpair_plugins.formats.sources.text import decode
from crewpair_plugins.formats.sources.typed_cells import cell_text
from crewpair_plugins.formats.units import WEEKDAYS

# Numbers stay as they are written, so that 8.30 is not taken for 8.3.
DECODER = json.JSONDecoder(
    parse_int=str, parse_float=str, parse_constant=lambda _: "", strict=False
)
BETWEEN_VALUES = re.compile(r"([\s,]+|//.*)*")
MOST_WRAPPERS = 20

# The name of the outermost list. Any other is named by the keys that lead to it, as data.flights.
TOP = "."
# A schedule has at least two airports and two times.
FEWEST_COLUMNS = 4


class Record(NamedTuple):
    """An object's plain values, and those of the objects that its list lies in."""

    cells: dict[str, str]
    context: dict[str, str]


def read_records(content: Content, options: ReadOptions) -> Grid:
    """The list that --sheet names, or else the only one that holds a schedule."""
    text, encoding = decode(content, options.encoding)
    place = content.place
    try:
        lists = _find_lists(place, _parse(place, text))
    except RecursionError as error:
        raise InputError(
            f"{place}: the JSON is nested too deeply. Export a list of records, one a flight."
        ) from error
    if not lists:
        raise InputError(f"{place}: the JSON holds no records. Export a list, with one a flight.")
    if options.sheet is not None:
        name = named_part(place, "list", options.sheet, list(lists))
        lists = {name: lists[name]}
    description = f"{encoding}, JSON"
    places = {name: place if name == TOP else f"{place}, list {name!r}" for name in lists}
    grids = {
        name: _grid(places[name], description, records, options, with_context=False)
        for name, records in lists.items()
    }
    own = {name: fields_of(grid, options) for name, grid in grids.items()}
    # The objects round a list may give its date or its tail. But a trip's origin must not replace
    # its legs' own, nor a flight's times make a schedule of its list of fares.
    for name in [name for name in lists if own[name]] or lists:
        if any(record.context for record in lists[name]):
            wider = _grid(places[name], description, lists[name], options, with_context=True)
            if not own[name] or _keeps(own[name], wider, options):
                grids[name] = wider
    return choose_grid(place, "list", grids, options)


def _keeps(fields: dict[str, int], wider: Grid, options: ReadOptions) -> bool:
    """Whether the context leaves these fields in their columns. If it raises a doubt, say so."""
    found = fields_of(wider, options)
    return not found or fields.items() <= found.items()


def _parse(place: str, text: str) -> object:
    """The file's one value, or a list of its values if each line has its own."""
    values, at = [], _next_value(text, 0)
    try:
        while at < len(text):
            value, end = DECODER.raw_decode(text, at)
            values.append(value)
            limits.check_rows(place, len(values))
            at = _next_value(text, end)
    except json.JSONDecodeError as error:
        cause = "it is cut short" if error.pos >= len(text.rstrip()) else error.msg.lower()
        raise InputError(
            f"{place}, line {error.lineno}, column {error.colno}: not valid JSON: "
            f"{cause.removesuffix(' at')}. Mend it, or export it again."
        ) from error
    return values[0] if len(values) == 1 else values


def _next_value(text: str, at: int) -> int:
    gap = BETWEEN_VALUES.match(text, at)
    return gap.end() if gap else at


def _grid(
    place: str, description: str, records: list[Record], options: ReadOptions, *, with_context: bool
) -> Grid:
    limits.check_rows(place, len(records))
    names = _keys(record.cells for record in records)
    if with_context:
        names |= _keys(record.context for record in records)
    if len(names) * len(records) > limits.SHEET_CELLS:
        raise InputError(
            f"{place}: {len(records):,} records by {len(names):,} keys are above the limit of "
            f"{limits.SHEET_CELLS:,} cells. Export fewer days, or fewer keys."
        )
    rows = (
        list((names | (context if with_context else {}) | cells).values())
        for cells, context in records
    )
    grid = headed_grid(place, description, list(names), rows, header_scorer(options))
    return grid if fields_of(grid, options) else _unwrapped(grid, options)


def _unwrapped(grid: Grid, options: ReadOptions) -> Grid:
    """Without the key, such as "fields" or "properties", that each record keeps its flight in."""
    wrappers = dict.fromkeys(name.partition(".")[0] for name in grid.header if "." in name)
    trials = (
        evolve(grid, header=[name.removeprefix(f"{wrapper}.") for name in grid.header])
        for wrapper in islice(wrappers, MOST_WRAPPERS)
    )
    schedules = [trial for trial in trials if fields_of(trial, options)]
    return schedules[0] if len(schedules) == 1 else grid


def _keys(objects: Iterable[dict[str, str]]) -> dict[str, str]:
    """Every key, in the order first met, with an empty cell."""
    return {key: "" for each in objects for key in each}


def _find_lists(place: str, value: object) -> dict[str, list[Record]]:
    search = _Search(place)
    # A lone object is a list of one: JSON Lines with a single flight, or a wrapper round a list.
    search.add(TOP, _as_records(value) or [value], {})
    return {
        name: found for name, found in search.lists.items() if any(each.cells for each in found)
    }


@define
class _Search:
    place: str
    lists: dict[str, list[Record]] = Factory(lambda: defaultdict(list))

    def add(self, name: str, items: list[Any], context: dict[str, str]) -> None:
        for item in items:
            if not isinstance(item, dict):
                if item:
                    raise InputError(
                        f"{self.place}: item {len(self.lists[name]) + 1} of the list {name!r} is "
                        "not a record, {...}. Make it one, or delete it."
                    )
                item = {}
            cells: dict[str, str] = {}
            inner = _flatten(item, "", cells)
            self.lists[name].append(Record(cells, context))
            for key, records in inner:
                self.add(key if name == TOP else f"{name}.{key}", records, context | cells)


def _flatten(item: dict[str, Any], prefix: str, cells: dict[str, str]) -> list[tuple[str, Any]]:
    """Puts plain values in `cells`, under names such as departure.time. Returns the lists."""
    inner = []
    for key, value in item.items():
        # MongoDB wraps a value in its type, as {"$date": ...}.
        name = prefix[:-1] if prefix and key.startswith("$") and len(item) == 1 else prefix + key
        if not isinstance(value, dict | list):
            cells[name] = cell_text(value)
        elif records := _as_records(value):
            inner.append((name, records))
        elif isinstance(value, list):
            cells[name] = cell_text(value)
        elif len(value) == len(WEEKDAYS) and all(isinstance(each, bool) for each in value.values()):
            cells[name] = ",".join(day for day, ticked in value.items() if ticked)
        else:
            inner += _flatten(value, f"{name}.", cells)
    return inner


def _as_records(value: object) -> list[Any] | None:
    """The value as a list of objects, if it is any kind of table."""
    if isinstance(value, list):
        if any(isinstance(item, dict) for item in value):
            return value
        if value and all(isinstance(item, list) for item in value):
            joined = [each for item in value for each in item]
            if any(isinstance(each, dict) for each in joined):
                return joined
            return _from_rows(value[0], value[1:])
    if isinstance(value, dict) and value:
        if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
            return _from_rows(value["columns"], value["data"]) or None
        return _from_columns(value) or _from_keyed(value)
    return None


def _from_rows(header: list[Any], rows: list[Any]) -> list[Any] | None:
    """[["from", "to"], ["OSL", "CPH"]]. A cell beyond the header is named by its position."""
    if not all(isinstance(row, list) for row in rows):
        return None
    names = dict(enumerate(map(cell_text, header)))
    if len(set(names.values())) < len(names):
        names = {at: f"{name} ({at + 1})" for at, name in names.items()}
    return [{names.get(at, str(at + 1)): cell for at, cell in enumerate(row)} for row in rows]


def _from_columns(value: dict[str, Any]) -> list[Any] | None:
    """{"from": ["OSL"], ...}, or as pandas writes it, {"from": {"0": "OSL"}, ...}."""
    columns = list(value.values())
    if len(columns) < FEWEST_COLUMNS or not all(isinstance(each, dict | list) for each in columns):
        return None
    numbered = [each if isinstance(each, dict) else dict(enumerate(each)) for each in columns]
    rows = numbered[0].keys()
    if any(each.keys() != rows for each in numbered) or not all(str(at).isdigit() for at in rows):
        return None
    if any(isinstance(cell, dict) for each in numbered for cell in each.values()):
        return None
    return [{name: each[at] for name, each in zip(value, numbered, strict=True)} for at in rows]


def _from_keyed(value: dict[str, Any]) -> list[Any] | None:
    """{"QX1": {...}, ...} or {"2027-06-01": [...], ...}, but not {"departure": {...}, ...}."""
    if all(DATE.fullmatch(key) and isinstance(item, dict | list) for key, item in value.items()):
        days = {key: _as_records(item) or [item] for key, item in value.items()}
        return [
            {"date": key} | item if isinstance(item, dict) else item
            for key, items in days.items()
            for item in items
        ]
    if all(isinstance(item, dict) and any(map(str.isdigit, key)) for key, item in value.items()):
        return [{"id": key} | item for key, item in value.items()]
    return None
