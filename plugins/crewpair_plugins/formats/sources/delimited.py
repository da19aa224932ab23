"""Text with a separator between its cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain

from crewpair import InputError
from crewpair_plugins.formats import limits
from crewpair_plugins.formats.sources.content import Content
from crewpair_plugins.formats.sources.grid import Grid, Row, Scorer, find_header
from crewpair_plugins.formats.sources.text import decode

MARKS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
# Where columns are lined up, a single space may be part of a cell, as in "Flt No".
WIDE_GAP = "  "
SEPARATORS = {**MARKS, " ": "spaces", WIDE_GAP: "aligned"}
MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|meta|body|div)\b", re.IGNORECASE)
PIECE = 200_000


def split_text(content: Content, score: Scorer, encoding: str | None = None) -> Grid:
    """Split the file by the separator that gives the best header."""
    text, encoding = decode(content, encoding)
    place = content.place
    limits.check_rows(place, text.count("\n"))
    if MARKUP.match(text):
        raise InputError(
            f"{place}: this is HTML or XML, whatever its name says. Open it in a spreadsheet, "
            "and save it as .xlsx or CSV."
        )
    grids, failures = {}, []
    for separator, name in SEPARATORS.items():
        rows = _aligned_rows(text) if separator == WIDE_GAP else _rows(place, text, separator)
        try:
            grids[separator] = find_header(place, f"{encoding}, {name}", rows, score)
        except InputError as error:
            failures.append(error)
    best = grids[max(grids, key=lambda separator: _merit(grids[separator], separator))]
    if failures and best.score < 2:
        raise failures[0]
    return best


def separator_of(grid: Grid) -> str:
    """What parts the cells in the grid's file: a comma, if that is not text."""
    return next((mark for mark, name in SEPARATORS.items() if grid.description.endswith(name)), ",")


def _merit(grid: Grid, separator: str) -> tuple[bool, int, bool, int]:
    """Spaces split any sentence, and "Flt No, Date" too, so they have more to prove than a mark."""
    width, named = len(grid.header), grid.score if grid.score > 1 else 0
    if separator in MARKS:
        return width > 1, named, True, width
    beside_marks = any(cell[:1] in MARKS or cell[-1:] in MARKS for cell in grid.header)
    # A header that was split within its names is wider than the rows below it.
    names = sum(map(bool, grid.header))
    fits = not grid.sample or any(len(row) >= names for row in grid.sample)
    return width > 1 and not beside_marks, named if fits else min(named, 2), False, width


def _lines(text: str) -> Iterator[str]:
    return chain.from_iterable(map(io.StringIO, _pieces(text)))


def _aligned_rows(text: str) -> Iterator[Row]:
    return enumerate((re.split(r"\s{2,}|\t", line.strip()) for line in _lines(text)), 1)


def _rows(place: str, text: str, separator: str) -> Iterator[Row]:
    """Rows are numbered as a spreadsheet numbers them."""
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    number = extra_lines = width = 0
    try:
        if '"' not in text:
            yield from enumerate(reader, 1)
        for number, cells in enumerate(reader, 1):
            if reader.line_num > number + extra_lines:
                extra_lines = reader.line_num - number
                if _swallows_rows(cells, separator, max(width, len(cells))):
                    raise _open_quote(place, number)
            width = len(cells) or width
            yield number, cells
    except csv.Error as error:
        raise _open_quote(place, number + 1 if number else reader.line_num) from error


def _pieces(text: str) -> Iterator[str]:
    """Whole lines, a few thousand at a time: a StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + PIECE) + 1 or len(text)
        yield text[start:end]
        start = end


def _swallows_rows(cells: list[str], separator: str, width: int) -> bool:
    """A remark may run over lines, but not over lines with as many cells as a row has."""
    lines = [line for cell in cells for line in cell.split("\n")[1:]]
    return separator != " " and any(line.count(separator) >= max(width - 2, 2) for line in lines)


def _open_quote(place: str, number: int) -> InputError:
    return InputError(
        f'{place}, row {number}: a cell runs on and on. Close its quotation mark ("), or remove it.'
    )
