"""Data frames, of whichever library narwhals knows: pandas, Polars, PyArrow and others."""

from collections.abc import Iterator, Sequence
from typing import Any

import narwhals as nw
from attrs import evolve

from crewpair import InputError
from crewpair.crew import ReadOptions
from crewpair_plugins.formats import limits
from crewpair_plugins.formats.headers.fields import CALENDAR, header_scorer
from crewpair_plugins.formats.sources.any_file import table_of
from crewpair_plugins.formats.sources.grid import Grid, Scorer, headed_grid
from crewpair_plugins.formats.sources.table import Table
from crewpair_plugins.formats.sources.typed_cells import cell_text
from crewpair_plugins.formats.units import DAY

PLACE = "the data frame"
# The header of an index that has no name, unless it only numbers the rows.
INDEX = "index"
# Headers under which a number is never taken for a clock.
IN_MINUTES = {"departure": "dep_minutes", "arrival": "arr_minutes"}
BATCH_ROWS = 20_000


def frame_table(native: Any, options: ReadOptions) -> Table | None:
    """The schedule in a frame, or None if this is no data frame."""
    if (frame := _collected(native)) is None:
        return None
    table = table_of(_grid(native, frame, header_scorer(options)), options)
    if table.fields.keys() & {*CALENDAR, "departure_day"}:
        return table
    # With no calendar, a timedelta of days is the time from the schedule's start. As a time of
    # day, it would make a daily flight.
    spans = {_header(each.name): each for each in frame.iter_columns() if each.dtype == nw.Duration}
    headers = {end: table.fields[end].header for end in IN_MINUTES if end in table.fields}
    times = {end: spans[header] for end, header in headers.items() if header in spans}
    minutes = [each.dt.total_minutes().alias(IN_MINUTES[end]) for end, each in times.items()]
    if "departure" not in times or not (minutes[0] >= DAY).any():
        return table
    frame = frame.drop(each.name for each in times.values()).with_columns(minutes)
    options = evolve(
        options, columns={**options.columns, **{end: IN_MINUTES[end] for end in times}}
    )
    return table_of(_grid(native, frame, header_scorer(options)), options)


def frame_grid(native: Any, score: Scorer) -> Grid | None:
    """The frame's columns as text, or None if this is no data frame."""
    frame = _collected(native)
    return None if frame is None else _grid(native, frame, score)


def _collected(native: Any) -> nw.DataFrame[Any] | None:
    try:
        frame = nw.from_native(native, pass_through=True)
        if isinstance(frame, nw.LazyFrame):
            frame = frame.collect()
        if not isinstance(frame, nw.DataFrame):
            return None
        index = nw.maybe_get_index(frame)
        return frame if index is None else nw.from_native(_with_index(native, index))
    except nw.exceptions.DuplicateError as error:
        raise InputError(f"{PLACE}: several columns have one name. Rename them.") from error


def _with_index(native: Any, index: Any) -> Any:
    """pandas keeps a column apart once it is the index, as flight numbers and dates often are."""
    if index.names == [None] and index.dtype.kind not in "iuf":
        native = native.rename_axis(INDEX)
    headers = list(map(_header, native.columns))
    apart = [name for name in native.index.names if name is not None and name not in headers]
    return native.set_axis(headers, axis=1).reset_index(apart)


def _header(name: object) -> str:
    """pandas' headers may have several levels."""
    return (" ".join(map(str, name)) if isinstance(name, tuple) else str(name)).strip()


def _grid(native: Any, frame: nw.DataFrame[Any], score: Scorer) -> Grid:
    limits.check_rows(PLACE, len(frame))
    library = type(native).__module__.partition(".")[0]
    return headed_grid(PLACE, library, list(map(_header, frame.columns)), _rows(frame), score)


def _rows(frame: nw.DataFrame[Any]) -> Iterator[Sequence[str]]:
    for start in range(0, len(frame), BATCH_ROWS):
        yield from zip(*map(_texts, frame[start : start + BATCH_ROWS].iter_columns()), strict=True)


def _texts(column: nw.Series[Any]) -> list[str]:
    cells = zip(column.to_list(), column.is_null().to_list(), strict=True)
    return ["" if gap else cell_text(cell) for cell, gap in cells]
