"""From a grid to a table: the columns that matter, of the rows that hold flights."""

from collections import deque
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter

import numpy as np
from attrs import evolve

from crewpair import InputError, shorten
from crewpair.crew import ReadOptions
from crewpair_plugins.formats.headers.candidates import (
    candidate_columns,
    clue_columns,
    has_clean_columns,
    operation_header,
)
from crewpair_plugins.formats.headers.columns import find_column, ignored_columns, label
from crewpair_plugins.formats.headers.fields import CLEAN_HEADER, OPTIONAL
from crewpair_plugins.formats.headers.joined_cells import separate_fields
from crewpair_plugins.formats.headers.matching import field_named, match_fields
from crewpair_plugins.formats.headers.other_rows import (
    LONGEST_FOOTER,
    first_cell,
    footer_length,
    holds_no_flight,
)
from crewpair_plugins.formats.headers.vocabulary import squashed
from crewpair_plugins.formats.sources.grid import Grid, Row
from crewpair_plugins.formats.sources.table import Column, Faults, Table
from crewpair_plugins.formats.wording import quoted

# All of the first batches' rows are kept, and of later batches one row in this many.
BATCH, WHOLE_BATCHES, ONE_IN = 250, 8, 125


def gather(grid: Grid, options: ReadOptions) -> Table:
    """Keep the columns that matter, of the rows that hold flights."""
    fields, ignored = match_fields(grid, options), ignored_columns(grid, options)
    candidates = {
        field: candidate_columns(grid.header, field, {*fields.values(), *ignored})
        for field in OPTIONAL
        if field not in map(field_named, options.columns)
    }
    known = {field: found[0] for field, found in candidates.items() if found} | fields
    filters = {
        name: _filter_column(grid, known, name, flag)
        for name, flag in options.filter_columns.items()
        if squashed(name) != squashed(operation_header(grid.header))
    }
    candidates |= clue_columns(grid.header, fields, ignored)
    indices = sorted({*fields.values(), *filters.values()}.union(*candidates.values()))
    sampler = _Sampler(grid)
    numbers, rows, overfull, skipped = _flight_rows(sampler.grid, fields, indices)
    if not rows:
        raise InputError(f"{grid.place}: there are no flights below the header. Add some.")
    columns = {
        index: Column.of(label(grid.header, index), map(itemgetter(position), rows))
        for position, index in enumerate(indices)
    }
    table = Table(
        grid.description,
        {field: columns[index] for field, index in fields.items()},
        {name: columns[index] for name, index in filters.items()},
        Faults(grid.place, np.array(numbers)),
        clean=tuple(grid.header) == CLEAN_HEADER and not options.columns,
        typed=grid.typed,
        clean_columns=has_clean_columns(grid.header),
        candidates={field: [columns[at] for at in found] for field, found in candidates.items()},
        others=sampler.columns(numbers, {*fields.values(), *ignored}),
    )
    table.faults.add(
        np.array(overfull, np.int64),
        lambda _: (
            "more cells than the header has. Put quotation marks round a cell that holds "
            "the separator, or head the last column."
        ),
    )
    separate_fields(table)
    if skipped:
        table.warnings.append(f"Skipped, as holding no flight: {shorten(skipped)}.")
    return table


def _filter_column(grid: Grid, fields: dict[str, int], name: str, flag: str) -> int:
    try:
        return find_column(grid.place, grid.header, name, flag)
    except InputError:
        if name.lower() in fields:
            return fields[name.lower()]
        raise


def _flight_rows(
    grid: Grid, fields: dict[str, int], indices: list[int]
) -> tuple[list[int], list[tuple[str, ...]], list[int], list[str]]:
    """Row numbers, chosen cells, the positions of rows that are too long, and what was skipped."""
    width, pick = len(grid.header), itemgetter(*indices)
    origin, destination = fields["origin"], fields["destination"]
    numbers: list[int] = []
    rows: list[tuple[str, ...]] = []
    overfull, skipped = [], []
    last_rows: deque[Row] = deque(maxlen=LONGEST_FOOTER)
    # A row from one of these needs no closer look, which keeps a million rows quick.
    flown_from: set[str] = set()
    for number, cells in grid.body:
        if len(cells) < width:
            cells = [*cells, *[""] * (width - len(cells))]
        if cells[origin] not in flown_from or not cells[destination].strip():
            if not (first := first_cell(cells)):
                continue
            if holds_no_flight(cells, grid.header, fields):
                skipped.append(f"row {number} ({quoted(first)})")
                continue
            if cells[origin].strip():
                flown_from.add(cells[origin])
        if len(cells) > width and "".join(cells[width:]).strip():
            overfull.append(len(rows))
        numbers.append(number)
        rows.append(pick(cells))
        last_rows.append((number, cells))
    if length := footer_length(list(last_rows), fields):
        footer = list(last_rows)[-length:]
        skipped += [f"row {number} ({quoted(first_cell(cells))})" for number, cells in footer]
        del rows[-length:], numbers[-length:]
    return numbers, rows, [at for at in overfull if at < len(rows)], skipped


class _Sampler:
    """Read the rows from `grid`, then ask for `columns`."""

    def __init__(self, grid: Grid) -> None:
        self._kept: list[Row] = []
        self.grid = evolve(grid, body=chain.from_iterable(self._batches(grid.body)))

    def columns(self, numbers: Sequence[int], used: Collection[int]) -> list[Column]:
        """The other columns than `used`, in those kept rows that have these numbers."""
        header = self.grid.header
        unused = [at for at in range(len(header)) if at not in used]
        if not unused:
            return []
        wanted = np.isin([number for number, _ in self._kept], numbers)
        rows = [cells for (_, cells), keep in zip(self._kept, wanted, strict=True) if keep]
        return [
            Column.of(label(header, at), (row[at] if at < len(row) else "" for row in rows))
            for at in unused
        ]

    def _batches(self, rows: Iterator[Row]) -> Iterator[list[Row]]:
        while batch := list(islice(rows, BATCH)):
            self._kept += batch[:: 1 if len(self._kept) < BATCH * WHOLE_BATCHES else ONE_IN]
            yield batch
