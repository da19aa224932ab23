"""Writes small schedule files, and reads them as the commands do."""

import re
import shlex
from datetime import datetime, timedelta
from functools import cache

import pytest

from crewpair import InputError, Registry
from crewpair.crew import ReadOptions
from crewpair.crew.io.schedule_sources import read_schedule

CLEAN = "flight,origin,destination,departure,arrival\n"
registry = cache(Registry.discover)


def read(folder, content, **options):
    path = folder / "flights"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_schedule(path, ReadOptions(**options), None, registry())


def refusal(folder, content, **options):
    with pytest.raises(InputError) as caught:
        read(folder, content, **options)
    return str(caught.value)


def advice(message, flag=""):
    """The first run of flags in a message, from `flag` on, as `ReadOptions`' arguments."""
    word = r"""(?:'[^']*'|"[^"]*"|[^\s'",;)])+"""
    run = re.search(rf"(?={flag})--[a-z-]+ {word}(?: --[a-z-]+ {word})*", message)[0]
    words, options = shlex.split(run.removesuffix(".")), {}
    for name, value in zip(words[::2], words[1::2], strict=True):
        name, pair = name[2:].replace("-", "_"), tuple(value.split("=", 1))
        if name == "column":
            options.setdefault("columns", {}).update([pair])
        elif name == "ignore_column":
            options["ignored_columns"] = (*options.get("ignored_columns", ()), value)
        elif name in ("where", "exclude", "ride_where"):
            options[name] = (*options.get(name, ()), pair)
        else:
            options[name] = value
    return options


def following_advice(folder, content, flag=""):
    """Reads a file that is refused, with the flags that the refusal gives."""
    return read(folder, content, **advice(refusal(folder, content), flag))


def stamp(minute):
    return f"{datetime(1970, 1, 1) + timedelta(minutes=minute):%Y-%m-%d %H:%M}"


def times(reading):
    """Each flight's departure, as text where it has a date, and its duration."""
    show = stamp if reading.schedule.has_dates else int
    return [(show(flight.departure), flight.duration) for flight in reading.schedule]


def said(reading):
    return "\n".join(reading.notes)


def damaged(content, chance):
    """The content with a few bytes changed, dropped, repeated or put in."""
    data = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at, length = chance.randrange(len(data) + 1), chance.choice((0, 1, 1, 1, 3, 30))
        data[at : at + length] = chance.choice(
            (
                b"",
                data[at : at + length] * 2,
                bytes([chance.choice(b'0123456789,;:"\n/+-. TZ')]),
                chance.randbytes(1),
                chance.choice(("²", "٣", "9" * 30, "\u2028")).encode(),
            )
        )
    return bytes(data)
