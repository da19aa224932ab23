"""Dates as people write them: whole, without their year or month, or two to a period."""

import re
from contextlib import suppress
from datetime import date

from crewpair_plugins.formats.cells.letters import folded
from crewpair_plugins.formats.cells.weekday_names import DAY_NUMBERS
from crewpair_plugins.formats.units import day_number

# English, Spanish, Portuguese, French and German.
MONTHS = (
    "january february march april may june july august september october november december",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "januar februar marz april mai juni juli august september oktober november dezember",
)
MONTH_NUMBERS = {
    name[:length]: number
    for names in MONTHS
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, 5, 10)
    if name[:length] != "jui"  # Both juin and juillet.
} | {"mrz": 3}
# "Mar" before a date is March, though it is also a Tuesday.
WEEKDAY_NAMES = {word for words in DAY_NUMBERS.values() for word in words if len(word) > 1}
WEEKDAY = "|".join(
    sorted({*WEEKDAY_NAMES, "sáb", "sábado", "mié", "miércoles", "terça"} - {"mar"}, key=len)[::-1]
)
NAME = "[a-zäçéûÄÇÉÛ]{3,10}"
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
DATE = re.compile(
    rf"""(?: (?=\D) (?P<weekday>{WEEKDAY}) (?:-feira)? [.,]*\s* )?
    (?: (?P<first>\d{{4}}|\d\d?) [-/.年]\ ? (?P<second>\d\d?) [-/.月]\ ? (?P<third>\d{{4}}|\d\d?)
        [.日]? (?!\d)
      | (?P<packed>(?:19|20)\d{{6}}) (?:\.0$)?
      | (?P<before>\d{{4}}|\d\d?) (?:st|nd|rd|th|er|\ de\b)? [-/.\s]* (?P<name>{NAME})
        (?:\ de\b)? [-/.,\s]* (?P<after>\d{{4}}|\d\d?) (?![\d:])
      | (?P<month>{NAME}) [-/.\s]* (?P<day>\d\d?) (?:st|nd|rd|th)? [-/.,\s]+
        (?P<year>\d{{4}}|\d\d) (?![\d:]) )""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
# Excel's day numbers, from 1954 to 2119.
SERIAL = re.compile(r"([2-7]\d{4})(?:[.,](\d+))?", re.ASCII)
SERIAL_OF_EPOCH = 25569
NOT_A_DATE = "is not a date. Write it as 2027-03-31, with its year"

WITHOUT_YEAR = re.compile(
    rf"\d\d?(?:st|nd|rd|th|er)?[-/. ]*{NAME}\.?|{NAME}[-/. ]*\d\d?(?:st|nd|rd|th)?"
    r"|\d\d?[-/.]\d\d?\.?|\d\d?月\d\d?日",
    re.IGNORECASE | re.ASCII,
)
DAY_ALONE = re.compile(r"(0?[1-9]|[12]\d|3[01])(?:\.0)?", re.ASCII)
BETWEEN = re.compile(
    r"(?i)\s+(?:to|till|until|thru|bis|au?|al|à|até|hasta)\s+|\s*[-–—~/至到]+\s*|\s+"
)
OPEN_END = re.compile(
    r"(?i)00XXX00|open|ufn|tfn|-|(?:2999|9999)[-/.]?12[-/.]?31.*|\d\d[-/.]?\w{2,3}[-/.]?[29]999"
)
# Every day of the year is in a leap year.
ANY_YEAR = 2028


def needs_order(text: str) -> bool:
    found = DATE.fullmatch(text)
    return bool(found and found["first"] and len(found["first"]) < 4)


def is_date(text: str) -> bool:
    """Whether it is a date in any order. A serial value is too like any other number."""
    for order in ORDERS if DATE.fullmatch(text) else ():
        with suppress(ValueError):
            parse_date(text, order)
            return True
    return False


def weekdays_named(word: str) -> set[int]:
    """The weekdays that a word stands for in any language, with 0 for Monday."""
    word = re.sub("^(周|週|星期)", "", folded(word))
    return {numbers[word] for numbers in DAY_NUMBERS.values() if word in numbers}


def parse_date(text: str, order: str = "ymd") -> int:
    """`order` applies only where the text leaves a doubt. Raises ValueError."""
    if serial := SERIAL.fullmatch(text):
        return int(serial[1]) - SERIAL_OF_EPOCH
    found = DATE.fullmatch(text)
    if not found:
        raise ValueError(NOT_A_DATE)
    if day := _existing(*_parts(found, order)):
        if found["weekday"] and day.weekday() not in weekdays_named(found["weekday"]):
            raise ValueError(f"names the wrong weekday for {day}. Correct one or the other")
        return day_number(day)
    if needs_order(text):
        raise ValueError(f"is not a date with the {ORDERS[order]}. Correct it, or see --date-order")
    raise ValueError(NOT_A_DATE)


def _existing(year: str, month: str, day: str) -> date | None:
    with suppress(ValueError):
        number = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
        if len(year) > 1 and len(day) <= 2 and 1900 < number < 2200:
            return date(number, MONTH_NUMBERS.get(folded(month)) or int(month), int(day))
    return None


def _parts(found: re.Match[str], order: str) -> tuple[str, str, str]:
    if packed := found["packed"]:
        return packed[:4], packed[4:6], packed[6:]
    if found["month"]:
        return found["year"], found["month"], found["day"]
    if before := found["before"]:
        year_first = len(before) == 4
        return (
            (before if year_first else found["after"]),
            found["name"],
            (found["after"] if year_first else before),
        )
    numbers = found["first"], found["second"], found["third"]
    parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=True))
    return parts["y"], parts["m"], parts["d"]


def with_year(text: str, year: int) -> str:
    """A date that `WITHOUT_YEAR` matches, in full."""
    return f"{year}年{text}" if "月" in text else f"{text.rstrip('.')}/{year}"


def lacks_year(text: str) -> bool:
    return bool(WITHOUT_YEAR.fullmatch(text)) and is_date(with_year(text, ANY_YEAR))


def split_period(cell: str) -> tuple[str, str] | None:
    """The two ends of "01JUN27-07JUN27", "1 Jun to 7 Jun 2027" or "01JUN27-"."""
    if DATE.fullmatch(cell):
        return None
    for gap in BETWEEN.finditer(cell):
        first, last = cell[: gap.start()], cell[gap.end() :]
        if is_date(first) and (is_date(last) or not last or OPEN_END.fullmatch(last)):
            return first, last
    for gap in BETWEEN.finditer(cell):
        first, last = cell[: gap.start()], cell[gap.end() :]
        if lacks_year(first) and lacks_year(last):
            return first, last
        if lacks_year(first) and is_date(last) and (year := re.search(r"(\d\d)?\d\d$", last)):
            return with_year(first, int(year[0]) + (0 if year[1] else 2000)), last
    return None
