"""The rows that hold no flight: repeated headers, remarks and totals, and a report's footer."""

import re
from collections.abc import Sequence

from crewpair_plugins.formats.cells.looks import CODE, like_time
from crewpair_plugins.formats.headers.vocabulary import meaning
from crewpair_plugins.formats.sources.grid import RULE, Row, repeats_header

LONGEST_FOOTER = 200
REMARK = re.compile(r"\s*(#|//|(grand |sub)?totals?\b|sum\b)", re.IGNORECASE)
PACKED_TIME = re.compile(r"\d{3,}(\.\d+)?|\d\d?[.,h]\d+")


def holds_no_flight(cells: Sequence[str], header: Sequence[str], fields: dict[str, int]) -> bool:
    """Whether a row is the header again, a line drawn across the table, a remark or a total.

    A flight may be named #12, so a remark that reaches the destination must not look like one.
    """
    if repeats_header(cells, header) or RULE.fullmatch("".join(cells)):
        return True
    if not REMARK.match(first_cell(cells)):
        return False
    airports = [cells[fields[end]].strip() for end in ("origin", "destination")]
    if not airports[1]:
        return True
    # Read past, a header with other columns would put the next rows' cells in the wrong fields.
    if sum(bool(meaning(cell) or cell.strip() in header) for cell in cells if cell.strip()) > 1:
        return False
    has_time = any(map(str.isdigit, cells[fields["departure"]]))
    return not has_time and not all(map(CODE.fullmatch, airports))


def first_cell(cells: Sequence[str]) -> str:
    """The first that is not empty."""
    return next((cell.strip() for cell in cells if cell.strip()), "")


def footer_length(last_rows: Sequence[Row], fields: dict[str, int]) -> int:
    """How many of a table's last rows are its footer.

    None of them could be a flight, and the first is a sentence or follows an empty row. Between
    flights, a line of text may be a heading that says when they fly: that stays a fault.
    """
    length = 0
    for at in reversed(range(len(last_rows))):
        number, cells = last_rows[at]
        if _could_be_flight(cells, fields):
            break
        if _is_sentence(cells) or (at > 0 and number > last_rows[at - 1][0] + 1):
            length = len(last_rows) - at
    return length


def _could_be_flight(cells: Sequence[str], fields: dict[str, int]) -> bool:
    airports = [cells[fields[end]].strip() for end in ("origin", "destination")]
    times = [cells[fields[end]].strip() for end in ("departure", "arrival") if end in fields]
    timed = [cell for cell in times if like_time(cell) or PACKED_TIME.fullmatch(cell)]
    if any(len(re.findall(r"[,;\t|]", cell)) >= 3 and like_time(cell) for cell in cells[:1]):
        return True  # A flight with another separator.
    if all(map(CODE.fullmatch, airports)) or all(airports + times):
        return True
    return bool(timed) and (any(airports) or len(timed) == 2)


def _is_sentence(cells: Sequence[str]) -> bool:
    """One cell of words, and not a flight that was cut short or has another separator."""
    text = cells[0].strip()
    return " " in text and not "".join(cells[1:]).strip() and len(re.findall(r"[,;\t|]", text)) < 3
