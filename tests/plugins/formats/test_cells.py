"""The parsers of single cells."""

import random
from contextlib import suppress
from datetime import date, timedelta

import pytest

from crewpair_plugins.formats.cells.clocks import (
    Clock,
    fraction_minutes,
    parse_clock,
    parse_duration,
)
from crewpair_plugins.formats.cells.dates import parse_date
from crewpair_plugins.formats.cells.weekdays import parse_days

NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        ("830", Clock(510)),
        ("5", Clock(5)),
        ("830.0", Clock(510)),
        ("083059", Clock(510)),
        ("8h", Clock(480)),
        ("24:00", Clock(1440)),
        ("2400", Clock(1440)),
        ("12:05 AM", Clock(5)),
        ("12:05\u202fp.m.", Clock(725)),
        ("8 pm", Clock(1200)),
        ("08:30:59.999Z", Clock(510, offset=0)),
        ("08:30-03:30", Clock(510, offset=-210)),
        ("0830+0545", Clock(510, offset=345)),
        ("08:30+01", Clock(510, offset=60)),
        ("08:30 UTC+2", Clock(510, offset=120)),
        ("08:30+1", Clock(510, shift=1)),
        ("0830 (+2)", Clock(510, shift=2)),
        ("8:30 PM −1 day", Clock(1230, shift=-1)),
    ],
)
def test_clocks(text, clock):
    assert parse_clock(text) == clock


@pytest.mark.parametrize("text", ["", "875", "24:01", "25:00", "13:00 PM", "8:3", "8.5", "0830+19"])
def test_what_is_not_a_clock(text):
    with pytest.raises(ValueError, match="Write"):
        parse_clock(text)


def test_every_minute_of_the_day_in_every_form():
    for minute in range(1440):
        hour, past = divmod(minute, 60)
        forms = [f"{hour}{mark}{past:02}" for mark in ("", ":", ".", "h")]
        forms += [f"{hour:02}{past:02}", f"{hour % 12 or 12}:{past:02} {'AP'[hour // 12]}M"]
        assert {parse_clock(form).minute for form in forms} == {minute}
        assert {fraction_minutes(f"{minute / 1440:.{n}f}"[2:]) for n in (4, 6, 10, 17)} == {minute}


def test_seconds_of_a_serial_value_are_dropped_like_any_others():
    assert fraction_minutes(f"{(510 * 60 + 46) / 86400:.9f}"[2:]) == 510


@pytest.mark.parametrize(
    "text",
    [
        "90",
        "90.00",
        "1:30",
        "01:30:00",
        "1h30",
        "1h 30m",
        "1.5 h",
        "PT1H30M",
        "0 days 01:30:00",
        "1小时30分",
    ],
)
def test_durations(text):
    assert parse_duration(text) == 90


@pytest.mark.parametrize(
    ("form", "order"),
    [
        *((form, "mdy") for form in ("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%m/%d/%Y", "%m-%d-%y")),
        *((form, "dmy") for form in ("%d/%m/%Y", "%d.%m.%y", "%d. %m. %Y", "%b %d, %Y")),
        *((form, "ymd") for form in ("%y/%m/%d", "%d%b%y", "%d-%b-%Y", "%A, %d %B %Y", "%Y-%b-%d")),
    ],
)
def test_dates_round_trip(form, order):
    for day in random.Random(form).sample(range(36500), 100):
        assert parse_date((date(1970, 1, 1) + timedelta(day)).strftime(form), order) == day


def test_a_serial_date():
    assert parse_date("45292") == parse_date("2024-01-01") == 19723


@pytest.mark.parametrize("text", ["", "2027-02-29", "5 Jan", "31 Foo 2027", "270301", "1/2/3"])
def test_what_is_not_a_date(text):
    with pytest.raises(ValueError, match="not a date"):
        parse_date(text, "dmy")


def test_every_set_of_weekdays_in_every_form():
    for bits in range(1, 128):
        days = [day for day in range(7) if bits >> day & 1]
        forms = [
            "".join(mark if day in days else gap for day, mark in enumerate(marks))
            for marks, gap in [
                *(("1234567", gap) for gap in ("", ".", "-", "0", "_")),
                *(("MTWTFSS", "-"), ("YYYYYYY", "N"), ("1111111", "0")),
            ]
        ]
        forms += [joint.join(NAMES[day] for day in days) for joint in ("/", ", ", " ", "")]
        forms.append(",".join(str(day + 1) for day in days))
        assert {parse_days(form) for form in forms} == {bits}, forms


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("Daily", "1234567"),
        ("Mon-Fri", "12345"),
        ("1-5", "12345"),
        ("Sat to Mon", "167"),
        ("Mon-Wed-Fri", "135"),
        ("X67", "12345"),
        ("Daily except Tues", "134567"),
        ("204060", "246"),
        ("1.3.5…", "135"),
    ],
)
def test_weekdays_in_words(text, digits):
    assert parse_days(text) == sum(1 << int(digit) - 1 for digit in digits)


@pytest.mark.parametrize("text", ["", "8", "11", ".......", "T", "sometimes", "0"])
def test_what_is_not_weekdays(text):
    with pytest.raises(ValueError, match="Write"):
        parse_days(text)


@pytest.mark.parametrize(
    ("parse", "least", "most"),
    [
        (lambda text: parse_clock(text).minute, 0, 1440),
        (parse_duration, 0, 9999),
        (lambda text: parse_date(text, "dmy"), -25202, 84006),
        (parse_days, 1, 127),
    ],
)
def test_garbage_is_refused_or_read_within_range(parse, least, most):
    chance, values = random.Random(1), []
    pieces = [*"0112234579:/-+. hZx²", "12", "2027", "Jan", "Mon", "pm"]
    for _ in range(8000):
        with suppress(ValueError):
            values.append(parse("".join(chance.choices(pieces, k=chance.randint(1, 7)))))
    assert least <= min(values) <= max(values) <= most
