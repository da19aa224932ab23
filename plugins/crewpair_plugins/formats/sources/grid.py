"""Rows of text cells from any source, and the search for their header."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice

from attrs import frozen

Row = tuple[int, Sequence[str]]
# How many of the wanted columns a row would name, if it were the header.
Scorer = Callable[[Sequence[str]], int]

SEARCHED_ROWS = 60
# The line that Markdown and databases draw under a header.
RULE = re.compile(r"[-=_+:|\s]*[-=_]{3}[-=_+:|\s]*")


@frozen
class Grid:
    """A header and the numbered rows below it, some perhaps empty.

    `body` can be read once; `sample` is its start, without any repeat of the header.
    """

    place: str
    description: str
    header: list[str]
    score: int
    sample: list[Sequence[str]]
    body: Iterator[Row]
    # Whether cells had types, as in a workbook, where a date is also a midnight.
    typed: bool = False
    # What the user should know of the parts of the file that the grid leaves out.
    warnings: tuple[str, ...] = ()


def headed_grid(
    place: str, description: str, header: list[str], rows: Iterator[Sequence[str]], score: Scorer
) -> Grid:
    """For a source that names its columns apart from its rows, which are numbered from 1."""
    sample = list(islice(rows, SEARCHED_ROWS))
    header = [name.strip() for name in header]
    return Grid(
        place, description, header, score(header), sample, enumerate(chain(sample, rows), 1)
    )


def find_header(
    place: str, description: str, rows: Iterator[Row], score: Scorer, *, typed: bool = False
) -> Grid:
    """The header is the first row that scores best, or failing that the first of the fullest."""
    top = list(islice((row for row in rows if "".join(row[1]).strip()), SEARCHED_ROWS))
    if not top:
        return Grid(place, description, [], 0, [], iter(()), typed)
    scores = [score(cells) for _, cells in top]
    widths = [sum(bool(cell.strip()) for cell in cells) for _, cells in top]
    position = scores.index(max(scores)) if max(scores) > 1 else widths.index(max(widths))
    header, below = [cell.strip() for cell in top[position][1]], top[position + 1 :]
    if below and RULE.fullmatch("".join(below[0][1])):
        del below[0]
    sample = [cells for _, cells in below if not repeats_header(cells, header)]
    return Grid(place, description, header, scores[position], sample, chain(below, rows), typed)


def repeats_header(cells: Sequence[str], header: Sequence[str]) -> bool:
    """Whether a row is the header again, as in joined files, but for case, padding and a #."""

    def plain(row: Sequence[str]) -> str:
        return "\n".join(" ".join(cell.casefold().split()) for cell in row).lstrip("# ").rstrip()

    return plain(cells) == plain(header)
