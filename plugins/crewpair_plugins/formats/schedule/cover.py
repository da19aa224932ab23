"""Whether each flight is required, optional, or only to ride on."""

import numpy as np

from crewpair import shorten
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.units import Mask
from crewpair_plugins.formats.wording import counted, quoted

COVERS = ("required", "optional", "ride")
CHOICES = "required, optional or ride"


def read_cover(table: Table) -> Column | None:
    """Each row's cover. A stray value is a fault only in a column that --column has named."""
    if named := table.fields.get("cover"):
        named.parse(_position, table.faults)
        return _tidied(named)
    for column in table.candidates.get("cover", ()):
        strays = np.flatnonzero(column.parse(_position) < 0)
        if not len(strays):
            return _tidied(column)
        table.warnings.append(_why_ignored(table, column, strays.tolist()))
    return None


def with_rides(table: Table, rides: Mask) -> Column:
    """Each row's cover, once --ride-where has made some rows rides."""
    own = table.fields.get("cover")
    positions = own.parse(_position).clip(0) if own else np.zeros(len(table), np.int64)
    header = own.header if own else "--ride-where"
    return Column(header, list(COVERS), np.where(rides, COVERS.index("ride"), positions))


def _spelling(cell: str) -> str:
    return cell.lower() or "required"


def _tidied(column: Column) -> Column:
    return column.replaced(map(_spelling, column.values))


def _position(cell: str) -> int:
    if _spelling(cell) not in COVERS:
        raise ValueError(f"is not a cover. Write {CHOICES}")
    return COVERS.index(_spelling(cell))


def _why_ignored(table: Table, column: Column, strays: list[int]) -> str:
    """Where some cells are ours, the others are more likely slips: name their rows."""
    ignored = f"The column {quoted(column.header)} is ignored"
    if not any(value.lower() in COVERS for value in column.values):
        return f"{ignored}: it holds {quoted(column[strays[0]])}, not {CHOICES}."
    slips = shorten(f"{table.faults.name(row)} ({quoted(column[row])})" for row in strays[:5])
    return (
        f"{ignored}, so every flight needs a crew. To use it, write {CHOICES} in "
        f"{counted(len(strays), table.faults.unit)}: {slips}{', …' * (len(strays) > 5)}."
    )
