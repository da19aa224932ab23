"""Fields whose headers make sense only beside the other columns."""

import re
from collections.abc import Collection, Sequence

from crewpair_plugins.formats.cells.dates import DAY_ALONE
from crewpair_plugins.formats.cells.letters import folded
from crewpair_plugins.formats.cells.looks import TWO_CLOCKS, TWO_CODES, most
from crewpair_plugins.formats.cells.weekday_names import DAY_NUMBERS, ENGLISH, LANGUAGES
from crewpair_plugins.formats.headers.columns import sample
from crewpair_plugins.formats.headers.fields import MINUTES, QUALIFIERS
from crewpair_plugins.formats.headers.vocabulary import meaning, squashed
from crewpair_plugins.formats.sources.grid import Grid
from crewpair_plugins.formats.units import WEEKDAYS

SHIFTS = {"0", "1", "2", "+1", "+2", "-1", "P", "0.0", "1.0"}

AROUND_NAME = re.compile(r"^(?:op(?:s|erates|erating)?(?:on)?|is|周|週|星期)|(?:feira|flag)$")
NUMBERED = re.compile(r"(?:d|day|dow|op|ops|opday|wd|weekday|freq)?([1-7])")
# Each way to head a whole week, and the weekday of its first column.
WEEKS = {
    **{initials: 0 for language in LANGUAGES.values() for initials in language.initials},
    "1234567": 0,
    "smtwtfs": 6,
}
# One or two short headers are too easily something else: "To" and "Fr", or "SA".
LEAST_NAMED = SHORTEST_NAME = 3


def add_companions(
    grid: Grid, fields: dict[str, int], chosen: Collection[str], ignored: Collection[int]
) -> None:
    """Complete and correct `fields`, but not those that the user has chosen."""
    free = [at for at in range(len(grid.header)) if at not in (*fields.values(), *ignored)]
    _share_columns(grid, fields, free)
    _tell_dates_from_periods(grid, fields, chosen)
    for end, minute in MINUTES.items():
        if minute not in chosen and (found := _minutes_beside(grid, fields.get(end), free)):
            fields[minute] = found[0]
    if "arrival_day" not in (*fields, *chosen) and (found := _day_shifts(grid, fields, free)):
        fields["arrival_day"] = found[0]
    beside_month = fields.keys() & {"date", "month", "day"} == {"date", "month"}
    if beside_month and most(sample(grid, fields["date"]), DAY_ALONE.fullmatch):
        fields["day"] = fields.pop("date")


def _share_columns(grid: Grid, fields: dict[str, int], free: list[int]) -> None:
    """Where both ends are missing, one column may hold both: "OSL-CPH", or "08:00-09:10"."""
    route = fields.pop("route", None)
    for ends, pair in (("origin", "destination"), TWO_CODES), (tuple(MINUTES), TWO_CLOCKS):
        if fields.keys() & ends:
            continue
        found = [at for at in free if most(sample(grid, at), pair.fullmatch)]
        if route is not None and (pair is TWO_CODES or most(sample(grid, route), pair.fullmatch)):
            found = [route]
        if len(found) == 1:
            fields |= dict.fromkeys(ends, found[0])


def _tell_dates_from_periods(grid: Grid, fields: dict[str, int], chosen: Collection[str]) -> None:
    """A "start date" opens a period only in a timetable; elsewhere it dates one flight."""
    timetable = any(field in fields for field in ("days", *WEEKDAYS))
    for period, flight in (("valid_from", "date"), ("valid_to", "arrival_date")):
        if period in fields and period not in chosen and not timetable:
            words = meaning(grid.header[fields[period]])
            if words & {"start", "end"} and "valid" not in words:
                fields.setdefault(flight, fields.pop(period))


def _minutes_beside(grid: Grid, hours: int | None, free: list[int]) -> list[int]:
    """The columns such as "DepMin" that complete one such as "DepHour"."""

    def up_to(highest: int, at: int) -> bool:
        numbers = [cell.removesuffix(".0") for cell in sample(grid, at)]
        return most(
            numbers, lambda cell: cell.isdecimal() and len(cell) < 3 and int(cell) <= highest
        )

    if hours is None or "hour" not in (words := meaning(grid.header[hours])):
        return []
    wanted = words - {"hour", "time"} | {"minutes"}
    found = [at for at in free if meaning(grid.header[at]) - {"time"} == wanted and up_to(59, at)]
    return found if up_to(24, hours) else []


def _day_shifts(grid: Grid, fields: dict[str, int], free: list[int]) -> list[int]:
    """Columns such as "Arr day" that count days from the departure, and are no weekdays."""
    if "day" in fields:
        return []
    named = ({"arr", "day"}, {"arr", "shift"})
    found = [at for at in free if meaning(grid.header[at]) - QUALIFIERS in named]
    # Under "Arr offset" beside "Dep offset", 1 is more likely an hour.
    if any(meaning(each) - QUALIFIERS == {"dep", "shift"} for each in grid.header):
        return []
    return [
        at
        for at in found
        if set(cells := sample(grid, at)) <= SHIFTS
        and (len(cells) < len(grid.sample) or set(cells) - {"1", "2"})
    ]


def weekday_columns(header: Sequence[str], taken: Collection[int]) -> dict[str, int]:
    """Each weekday's column: by seven initials or numbers in a row, or else by name."""
    words = ["?" if at in taken else squashed(folded(each)) for at, each in enumerate(header)]
    marks = "".join(map(_mark, words))
    for week, first in WEEKS.items():
        if (start := marks.find(week)) >= 0:
            return {WEEKDAYS[(first + day) % 7]: start + day for day in range(7)}
    names = [AROUND_NAME.sub("", word) for word in words]
    found = {
        language: {WEEKDAYS[numbers[name]]: at for at, name in enumerate(names) if name in numbers}
        for language, numbers in DAY_NUMBERS.items()
    }
    best = max(found.values(), key=len)
    if len(best) >= LEAST_NAMED:
        # Some files have one day in another language, such as "So" after "Fr" and "Sa".
        rest = {day: at for each in found.values() for day, at in each.items()}
        return {day: at for day, at in rest.items() if at not in best.values()} | best
    return {day: at for day, at in found[ENGLISH].items() if len(names[at]) >= SHORTEST_NAME}


def _mark(word: str) -> str:
    if numbered := NUMBERED.fullmatch(word):
        return numbered[1]
    return word if len(word) == 1 else "?"
