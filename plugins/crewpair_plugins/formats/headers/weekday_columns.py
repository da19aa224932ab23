"""Timetables with a column for each weekday."""

import re
from collections.abc import Collection, Sequence

from crewpair_plugins.formats.cells.letters import folded
from crewpair_plugins.formats.cells.weekday_names import DAY_NUMBERS, ENGLISH, LANGUAGES
from crewpair_plugins.formats.headers.vocabulary import squashed
from crewpair_plugins.formats.units import WEEKDAYS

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
