"""The `where` of a house rule: what it may ask of each kind of thing, and how that is written."""

import math
from collections.abc import Callable, Iterator, Mapping
from datetime import time, timedelta
from numbers import Integral
from typing import Any, NamedTuple

from attrs import frozen

from crewpair.core.durations import DAY, clock_text, parse_minutes, plain_value, time_of_day
from crewpair.core.errors import InputError, suggest
from crewpair.crew.model import settings


@frozen
class Between:
    """Holds for a number from `least` to `most`, or for each of an array of them."""

    least: float = 0
    most: float = math.inf

    def __call__(self, value: Any) -> Any:
        return (self.least <= value) & (value <= self.most)


@frozen
class DailyWindow:
    """Holds for the local moments from one time of day until just before another."""

    opens: int
    closes: int

    def __call__(self, moment: Any) -> Any:
        return (moment - self.opens) % DAY < (self.closes - self.opens) % DAY


@frozen
class Airports:
    """Holds for any of these codes, in either case."""

    codes: frozenset[str]

    def __call__(self, code: str) -> bool:
        return code.upper() in self.codes


Test = Between | DailyWindow | Airports


class Condition(NamedTuple):
    """A test of one fact, whose `key` is such as "minutes" or "inbound.departs"."""

    key: str
    test: Test


class ConditionError(InputError):
    """`key` is the dotted key within `where` that is at fault."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(key, message)
        self.key, self.message = key, message


def _flag(given: object) -> Between:
    if not isinstance(given, bool):
        raise InputError(f"is {given!r}. Write true or false, unquoted.")
    return Between(given, given)


def _airports(given: object) -> Airports:
    codes = given if isinstance(given, list) else [given]
    if not codes or not all(type(code) in (str, int) and str(code).strip() for code in codes):
        raise InputError(f'is {given!r}. Give a code, such as "JFK", or a list of codes.')
    if len(several := str(codes[0]).replace(",", " ").split()) > 1 and "," in str(codes[0]):
        raise InputError(f"is one code. Write a list: {several!r}.".replace("'", '"'))
    return Airports(frozenset(str(code).strip().upper() for code in codes))


def _window(given: object) -> DailyWindow:
    if not isinstance(given, list) or len(given) != 2:
        raise InputError(f'is {given!r}. Give a daily window, such as ["21:00", "03:00"].')
    try:
        opens, closes = map(time_of_day, given)
    except InputError as error:
        raise InputError(f"has a wrong end: {error}") from None
    if opens == closes:
        raise InputError("ends when it starts. Give two different times, or leave it out.")
    return DailyWindow(opens, closes)


def _amount(is_duration: bool, only_least: bool = False) -> Callable[[object], Between]:
    example = '"12h"' if is_duration else "4"

    def number(given: object) -> int:
        try:
            value: Any = parse_minutes(given) if is_duration else settings.number(given)
            settings.within(0, settings.LARGEST, Integral)("", value)
        except InputError:
            noun = "minutes or a duration" if is_duration else "a whole number"
            raise InputError(f"has {given!r}. Give {noun}, such as {example}.") from None
        return int(value)

    def parse(given: object) -> Between:
        if only_least and not (isinstance(given, dict) and list(given) == ["min"]):
            raise InputError(f"of a duty can have only a least value. Write {{ min = {example} }}.")
        if isinstance(given, list):
            ends = [*map(repr, given[:1] + given[-1:]), example, example]
            right = f"{{ min = {ends[0]}, max = {ends[1]} }}".replace("'", '"')
            raise InputError(f"is a list. For a range, write {right}.")
        if not isinstance(given, dict):
            return Between(number(given), number(given))
        if not given or not given.keys() <= {"min", "max"}:
            raise InputError(f"takes only min and max, as in {{ min = {example} }}.")
        least = number(given.get("min", 0))
        most = number(given["max"]) if "max" in given else math.inf
        if most < least:
            raise InputError("has a max below its min, so nothing would count. Swap them.")
        return Between(least, most)

    return parse


OF_LEG: dict[str, Any] = {
    "deadhead": _flag,
    **dict.fromkeys(("origin", "destination"), _airports),
    "minutes": _amount(is_duration=True),
    "pilots": _amount(is_duration=False),
    **dict.fromkeys(("departs", "arrives"), _window),
}
OF_GAP = {"airport": _airports, "minutes": OF_LEG["minutes"], "inbound": OF_LEG, "outbound": OF_LEG}
OF_ENDS = {"report": _window, "first": OF_LEG, "last": OF_LEG}
OF_ROTATION = {"days": _amount(is_duration=False), **OF_ENDS}
# For each kind of thing, how to read each condition on it.
KINDS: dict[str, dict[str, Any]] = {
    "legs": OF_LEG,
    "connections": {**OF_GAP, "change": _flag},
    # Pricing prefers a shorter duty with fewer legs, so no rule may count those alone.
    "duties": {"minutes": _amount(True, True), "legs": _amount(False, True), **OF_ENDS},
    "rests": OF_GAP,
    "nights": OF_GAP,
    "rotations": OF_ROTATION,
    "days": OF_ROTATION,
}


def plain_conditions(given: object) -> Any:
    """A copy in the types that TOML can write. A key with dots stands for tables within tables."""
    if isinstance(given, Mapping):
        plain: dict[str, Any] = {}
        for key, value in given.items():
            *tables, name = str(key).split(".")
            table = plain
            for each in tables:
                if not isinstance(table := table.setdefault(each, {}), dict):
                    raise InputError(f"where has both {each} and {key}. Keep one.")
            table[name] = plain_conditions(value)
        return plain
    if isinstance(given, list | tuple | set | frozenset):
        listed = given if isinstance(given, list | tuple) else sorted(given, key=str)
        return list(map(plain_conditions, listed))
    if isinstance(value := plain_value(given), time):
        return clock_text(time_of_day(value))
    return parse_minutes(value) if isinstance(value, timedelta) else value


def parse_conditions(kind: str, where: Mapping[str, Any]) -> tuple[Condition, ...]:
    """The conditions on a kind of thing, or a `ConditionError`."""
    return tuple(sorted(_parsed(kind, KINDS[kind], where, ""), key=lambda each: each.key))


def _parsed(
    kind: str, readers: Mapping[str, Any], where: Mapping[str, Any], above: str
) -> Iterator[Condition]:
    for name, given in where.items():
        key, read = above + name, readers.get(name)
        if read is None:
            raise ConditionError(key, f"where.{key} {_unknown(kind, name, readers, above)}")
        if isinstance(read, dict) and isinstance(given, dict):
            yield from _parsed(kind, read, given, f"{key}.")
        elif isinstance(read, dict):
            example = f'{name} = {{ origin = "JFK" }}'
            raise ConditionError(key, f"where.{key} holds conditions on a leg, as in {example}.")
        else:
            try:
                yield Condition(key, read(given))
            except InputError as error:
                raise ConditionError(key, f"where.{key} {error}") from None


def _unknown(kind: str, name: str, readers: Mapping[str, Any], above: str) -> str:
    fault = f"is no condition on {'a leg' if above else kind}."
    ends = [f"{each}.{name}" for each, read in readers.items() if name in _keys(read)]
    if ends:
        return f"{fault} Say of which leg: {' or '.join(ends)}."
    end, _, rest = name.partition("_")
    for bound, fact in ((end, rest), (rest, end)):
        if bound in ("min", "max") and fact in readers:
            return f"{fault} Write {fact}.{bound}."
    if others := [each for each in KINDS if name in KINDS[each] and not above]:
        return f'{fault} Write count = "{others[0]}", or choose from: {", ".join(readers)}.'
    return f"{fault} {suggest(name, readers)}"


def _keys(read: object) -> Mapping[str, Any]:
    return read if isinstance(read, dict) else {}
