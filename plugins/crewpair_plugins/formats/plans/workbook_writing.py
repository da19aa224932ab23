"""Writes tables as a workbook. Each cell is given its type, so that no text is ever interpreted."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from crewpair import InputError
from crewpair_plugins.formats.units import DAY

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
NARROWEST, WIDEST = 9, 60
# Text cells are formatted as text too, or a spreadsheet would convert one when it is next edited.
STYLES: dict[str, dict[str, Any]] = {
    "text": {"num_format": "@"},
    "heading": {"num_format": "@", "bold": True, "bg_color": "#E4EAF2", "bottom": 1},
    "count": {"num_format": "#,##0"},
    "label": {"num_format": "0"},
    "number": {"num_format": "#,##0.00"},
    "minutes": {"num_format": "[h]:mm"},
    "share": {"num_format": "0.00%"},
    "moment": {"num_format": "yyyy-mm-dd hh:mm"},
}


class Styled(NamedTuple):
    """A value with one of the `STYLES`."""

    value: float | None
    style: str


Cell = str | float | datetime | Styled | None


class SheetTable(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def write_workbook(sheets: dict[str, list[SheetTable]]) -> bytes:
    """A sheet's tables stand one below another. One that stands alone can be filtered."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        styles = {name: book.add_format(style) for name, style in STYLES.items()}
        for name, tables in sheets.items():
            _check_size(name, tables)
            _write_sheet(book.add_worksheet(name), tables, styles)
    return content.getvalue()


def _check_size(name: str, tables: list[SheetTable]) -> None:
    """XlsxWriter would drop what does not fit, and say nothing."""
    rows = sum(len(table.rows) + 2 for table in tables) - 1
    if rows > MOST_ROWS or any(len(table.header) > MOST_COLUMNS for table in tables):
        raise InputError(f"The sheet '{name}' is too large for Excel. Write the plan as .csv.")


def _write_sheet(sheet: Any, tables: list[SheetTable], styles: dict[str, Any]) -> None:
    widths: dict[int, int] = {}
    top = 0
    for header, rows in tables:
        for column, heading in enumerate(header):
            _write_text(sheet, top, column, heading, styles["heading"])
            widths[column] = max(widths.get(column, NARROWEST), len(heading) + 2)
        for row, cells in enumerate(rows, top + 1):
            for column, cell in enumerate(cells):
                widths[column] = max(widths[column], _write_cell(sheet, row, column, cell, styles))
        top += len(rows) + 2
    for column, width in widths.items():
        # Empty cells take the column's style, so that a name typed in a new row stays text.
        is_text = len(tables) == 1 and any(isinstance(row[column], str) for row in rows[:1])
        sheet.set_column(
            column, column, min(width + 2, WIDEST), styles["text"] if is_text else None
        )
    if len(tables) == 1:
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(header) - 1)


def _write_cell(sheet: Any, row: int, column: int, cell: Cell, styles: dict[str, Any]) -> int:
    """Returns the width that it needs."""
    if isinstance(cell, str):
        _write_text(sheet, row, column, cell, styles["text"])
        return len(cell)
    if isinstance(cell, datetime):
        sheet.write_datetime(row, column, cell, styles["moment"])
        return len(STYLES["moment"]["num_format"])
    value, style = cell if isinstance(cell, Styled) else (cell, "count")
    if value is None:
        return 0
    sheet.write_number(row, column, value / DAY if style == "minutes" else value, styles[style])
    return len(f"{value:,.2f}")


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    # A name from a JSON plan may hold half a surrogate pair, which XML cannot.
    text = text.encode(errors="replace").decode()
    if text:
        sheet.write_string(row, column, text, style)
