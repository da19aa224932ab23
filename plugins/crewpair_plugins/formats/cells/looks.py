"""What a cell looks like, for columns whose header does not say."""

import re
from collections.abc import Callable, Collection

from crewpair_plugins.formats.cells.dates import DATE, SERIAL, is_date, lacks_year, split_period

CLOCK = r"\d\d?[:h][0-5]\d(?::\d\d)?(?:\s?[AaPp][Mm])?|[0-2]\d[0-5]\d"
TWO_CLOCKS = re.compile(rf"({CLOCK})\s*(?:[-–—/~>→]+|to)\s*((?:{CLOCK})(?:\s*\(?\+\d\)?)?)")
TWO_CODES = re.compile(r"[A-Z]{3,4}\s*[-–—/>→_ ]+\s*[A-Z]{3,4}")
CODE = re.compile(r"[A-Z]{3,4}")
ZONE_NAME = re.compile(
    r"(?:Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US)/\S+"
)
OFFSET = re.compile(r"(?:UTC|GMT)\s?[-+−]\d\d?(?::?\d\d)?|[-+−](?:0\d|1[0-4]):?(?:00|30|45)")


def most(cells: Collection[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def like_date(cell: str) -> bool:
    """A date, a period, or anything that starts with a date."""
    if found := DATE.match(cell):
        return is_date(found[0]) or bool(split_period(cell))
    if SERIAL.fullmatch(cell):
        return cell.startswith("4")
    # Two bare numbers are more often a decimal than a day and a month.
    named = any(map(str.isalpha, cell))
    return (named and lacks_year(cell)) or bool(split_period(cell))


def like_time(cell: str) -> bool:
    """A clock with a colon, with or without a date before it."""
    return bool(re.search(r"(?<![-+\d:])\d\d?:[0-5]\d", cell))


def like_offset(cell: str) -> bool:
    return bool(OFFSET.fullmatch(cell) or ZONE_NAME.fullmatch(cell))
