"""Reads a plan from CSV or a workbook, as a spreadsheet may have saved it."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
from attrs import evolve

from crewpair import InputError, shorten
from crewpair.crew import LEG_COLUMNS, Leg, Plan, Rotation, StoredPlan
from crewpair_plugins.formats.headers.vocabulary import squashed
from crewpair_plugins.formats.plans.csv_writing import restore
from crewpair_plugins.formats.sources.content import Content
from crewpair_plugins.formats.sources.delimited import split_text
from crewpair_plugins.formats.sources.grid import Grid
from crewpair_plugins.formats.sources.table import Faults
from crewpair_plugins.formats.sources.text import GUESSES
from crewpair_plugins.formats.wording import quoted

LEGS_SHEET = "Legs"
NEEDED = ("rotation", "base", "flight")
DEADHEAD = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "dh", "deadhead"), True),
    **dict.fromkeys(("no", "n", "false", "0", "-", ""), False),
}
DATED = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d")
ZONED = re.compile(rf"{DATED.pattern}[+-]\d\d:\d\d")
DATE = re.compile(r"\d{4}-\d\d-\d\d")
COUNT = re.compile(r"[0-9]{1,9}")


class _Row(NamedTuple):
    """The cells that are read. The others follow from the schedule."""

    rotation: str
    base: str
    flight: str
    deadhead: str
    departure: str
    leg: str = ""


def read_csv(path: Path) -> StoredPlan:
    """The CSV has no column `leg`, so without dates its rows must be in order."""
    grid = split_text(Content.of(path), _score)
    stored = _stored_plan(*_rows(grid, _Row._fields[:-1], _from_text))
    if grid.description.startswith(GUESSES) and not str(stored.plan).isascii():
        doubt = f"{path} is not UTF-8. If names in it are misread, save it as CSV UTF-8."
        return evolve(stored, notes=(*stored.notes, doubt))
    return stored


def read_workbook(path: Path) -> StoredPlan:
    """From the sheet of legs, or in someone else's workbook, the one with most of its columns."""
    from crewpair_plugins.formats.sources.workbook import read_sheets

    grids = read_sheets(Content.of(path), _score)
    if not grids:
        raise InputError(f"{path}: no sheet is visible. Unhide the one that holds the legs.")
    grid = grids.get(LEGS_SHEET) or max(grids.values(), key=_merit)
    return _stored_plan(*_rows(grid, _Row._fields, _from_typed))


def read_frame(frame: object) -> StoredPlan | None:
    """From a data frame with the columns of the CSV, or None if this is no data frame."""
    from crewpair_plugins.formats.sources.frames import frame_grid

    grid = frame_grid(frame, _score)
    return _stored_plan(*_rows(grid, _Row._fields, _from_frame)) if grid else None


def _merit(grid: Grid) -> tuple[bool, int]:
    return set(NEEDED) <= set(map(squashed, grid.header)), grid.score


def _from_text(column: str, cell: str) -> str:
    return restore(cell)


def _from_typed(column: str, cell: str) -> str:
    """A workbook keeps a name as it is. It gives a midnight as just the date."""
    if column == "departure" and DATE.fullmatch(cell):
        return f"{cell}T00:00"
    return cell if column in ("flight", "base") and cell.strip() else cell.strip()


def _from_frame(column: str, cell: str) -> str:
    """Only in UTC do the departures put the legs in order."""
    if column == "departure" and ZONED.fullmatch(cell):
        return f"{datetime.fromisoformat(cell).astimezone(UTC):%Y-%m-%dT%H:%M}"
    return _from_typed(column, cell)


def _stored_plan(rows: list[_Row], faults: Faults) -> StoredPlan:
    rotations: dict[str, list[int]] = {}
    for position, row in enumerate(rows):
        rotations.setdefault(row.rotation, []).append(position)
    causes = {at: cause for at, row in enumerate(rows) if (cause := _cell_fault(row))}
    causes = _base_faults(rows, rotations) | causes
    faults.add(np.array(list(causes), np.int64), causes.__getitem__)
    faults.check()
    labels = list(rotations)
    if all(map(COUNT.fullmatch, labels)):
        labels.sort(key=int)
    plan = Plan(_rotation([rows[at] for at in rotations[label]]) for label in labels)
    return StoredPlan(plan, notes=_renumbering(labels))


def _score(cells: Sequence[str]) -> int:
    return len(set(map(squashed, cells)).intersection(LEG_COLUMNS))


def _rows(
    grid: Grid, columns: Sequence[str], read_cell: Callable[[str, str], str]
) -> tuple[list[_Row], Faults]:
    header = list(map(squashed, grid.header))
    for name in columns:
        if header.count(name) > 1 or (name in NEEDED and name not in header):
            raise InputError(
                f"{grid.place}: a plan needs one column headed {name}. The columns are "
                f"{shorten(map(quoted, grid.header), 20)}."
            )
    body = [
        (number, dict(zip(header, cells, strict=False)))
        for number, cells in grid.body
        if "".join(cells).strip()
    ]
    rows = [_Row(*(read_cell(name, cells.get(name, "")) for name in columns)) for _, cells in body]
    return rows, Faults(grid.place, np.array([number for number, _ in body], np.int64))


def _cell_fault(row: _Row) -> str | None:
    if not row.rotation or not row.flight:
        return (
            f"{'flight' if row.rotation else 'rotation'} is empty. Fill it in, or delete the row."
        )
    if row.deadhead.lower() not in DEADHEAD:
        return f"deadhead is {quoted(row.deadhead)}. Write yes or no."
    return None


def _base_faults(rows: list[_Row], rotations: dict[str, list[int]]) -> dict[int, str]:
    causes = {}
    for label, positions in rotations.items():
        based = [at for at in positions if rows[at].base]
        if not based:
            causes[positions[0]] = f"rotation {quoted(label)} has no base. Fill it in."
        for at in based:
            if rows[at].base.upper() != (base := rows[based[0]].base).upper():
                causes[at] = (
                    f"rotation {quoted(label)} has the base {quoted(rows[at].base)} here, but "
                    f"{quoted(base)} above. Make them the same."
                )
    return causes


def _rotation(rows: list[_Row]) -> Rotation:
    """Dates, or else the legs' numbers, put them in order, so that the sheet may be sorted."""
    if all(DATED.fullmatch(row.departure) for row in rows):
        rows = sorted(rows, key=lambda row: row.departure)
    elif len({int(row.leg) for row in rows if COUNT.fullmatch(row.leg)}) == len(rows):
        rows = sorted(rows, key=lambda row: int(row.leg))
    base = min(row.base for row in rows if row.base)  # Capitals, where the spellings differ.
    return Rotation(base, [Leg(row.flight, DEADHEAD[row.deadhead.lower()]) for row in rows])


def _renumbering(labels: list[str]) -> tuple[str, ...]:
    changed = [
        f"{number} is the file's {quoted(label)}"
        for number, label in enumerate(labels, 1)
        if label != str(number)
    ]
    return (f"Rotations are numbered from 1 without gaps: {shorten(changed)}.",) if changed else ()
