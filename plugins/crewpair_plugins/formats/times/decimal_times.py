"""Times written as decimals: 8.30 as a clock, 8.5 in hours, or 0.354 of a day."""

import re
from collections.abc import Sequence

from crewpair_plugins.formats.cells.clocks import fraction_minutes
from crewpair_plugins.formats.headers.vocabulary import parts
from crewpair_plugins.formats.sources.column import Column
from crewpair_plugins.formats.units import DAY, HOUR, shifted_clock_text

DECIMAL = re.compile(r"(\d{1,2})(?:[.,](\d+))?", re.ASCII)
# Of decimal hours, four in ten end in .60 to .99. Far fewer than that are slips among clocks.
LEAST_IMPOSSIBLE = 0.2


def decimal_unit(columns: Sequence[Column]) -> str | None:
    """The one unit of both ends' decimals: "days", "hours", "h.mm", or None if there are none."""
    cells = [value for column in columns for value in column.values[:5000] if value]
    numbers = [found for cell in cells if (found := DECIMAL.fullmatch(cell))]
    decimals = [found[2].rstrip("0") for found in numbers if (found[2] or "").strip("0")]
    if decimals and all(int(found[1]) < 2 for found in numbers if found[2]):
        return "days"
    if not decimals or 2 * len(numbers) < len(cells):
        return None
    impossible = sum(len(digits) > 2 or int(digits[0]) >= 6 for digits in decimals)
    if "decimal" in parts(columns[0].header) or impossible >= LEAST_IMPOSSIBLE * len(decimals):
        # Among the likes of 8.20, a 9.75 is a slip: 8.2 hours would be 8:12.
        return "hours" if impossible > 1 or {*decimals} <= {"25", "5", "75"} else None
    # A spreadsheet cuts 8.50 to 8.5. With only halves and quarters, that could be 8:30.
    return None if {*decimals} <= {"25", "5"} else "h.mm"


def as_clock(cell: str, unit: str | None) -> str:
    """The cell as hours and minutes, if it is a decimal."""
    found = DECIMAL.fullmatch(cell) if unit else None
    if not found or (unit == "days" and int(found[1]) > 1):
        return cell
    whole, digits = int(found[1]), found[2] or "0"
    if unit == "h.mm":
        return f"{whole}:{digits.ljust(2, '0')}"
    if unit == "days":
        return shifted_clock_text(whole * DAY + fraction_minutes(digits))
    return shifted_clock_text(round(float(f"{whole}.{digits}") * HOUR))
