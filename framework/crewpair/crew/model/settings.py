"""The kinds of value that a key of the rules can hold, each as a field that checks itself."""

import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import attrs
import numpy as np

from crewpair.core.durations import parse_minutes, plain_value
from crewpair.core.errors import InputError, suggest

# Far above any real value, and far below where sums of them overflow.
LARGEST = 10**9
DECIMAL = r" *(-?[0-9]{1,12}(?:\.[0-9]+)?) *"

Check = Callable[[str, Any], None]


def setting(default: object, unit: str, parse: Callable[[Any], Any], check: Check | None) -> Any:
    """A field that takes text as `parse` reads it. Only one whose default is None may be None."""

    def validate(_: object, key: "attrs.Attribute[Any]", value: object) -> None:
        if check and not (value is None and default is None):
            check(key.name, value)

    def convert(value: object) -> object:
        return None if value is None else parse(plain_value(value))

    return attrs.field(
        default=default, converter=convert, validator=validate, metadata={"unit": unit}
    )


def minutes(default: int | None = None, least: int = 0) -> Any:
    noun = 'whole number of minutes, or a duration such as "8h30"'
    return setting(default, "minutes", parse_minutes, within(least, LARGEST, Integral, noun))


def count(default: int | None = None) -> Any:
    return setting(default, "count", number, within(0, LARGEST, Integral))


def weight(default: float | None) -> Any:
    return setting(default, "weight", number, within(0, LARGEST))


def share(default: float | None) -> Any:
    """A weight that may be written as a fraction, such as "1/3.5"."""
    return setting(default, "share", fraction, within(0, LARGEST))


def degrees() -> Any:
    return setting(None, "degrees", number, within(-180, 180))


def codes(may_be_empty: bool = True) -> Any:
    """Some bases."""

    def parse(bases: object) -> tuple[str, ...]:
        if isinstance(bases, list) and not (bases or may_be_empty):
            raise InputError("bases is empty. Name some, or leave the key out to count them all.")
        listed = [bases] if isinstance(bases, str) else bases
        if isinstance(listed, Iterable) and not isinstance(listed, Mapping):
            listed = list(map(plain_value, listed))
        if not isinstance(listed, list) or not all(type(code) in (str, int) for code in listed):
            raise InputError(f'bases is {bases!r}. Give a list, such as ["JFK", "LGA"].')
        return tuple(dict.fromkeys(str(code).strip() for code in listed))

    return setting((), "codes", parse, None)


def flag(default: bool) -> Any:
    def check(key: str, value: object) -> None:
        if not isinstance(value, bool):
            raise InputError(f"{key} is {value!r}. Write true or false, unquoted.")

    return setting(default, "flag", lambda value: value, check)


def table(kind: type, **flags: Any) -> Any:
    """A field that holds one of the rules' tables, and takes a dictionary of its keys too."""
    return attrs.field(factory=kind, converter=lambda given: _as_table(kind, given), **flags)


def tables(kind: type) -> Any:
    """A field that holds such a table for each of some names."""

    def convert(given: object) -> dict[str, Any]:
        if not isinstance(given, Mapping):
            raise InputError(f"Give a dictionary of {kind.__name__} by name, not {given!r}.")
        return {name: _as_table(kind, each) for name, each in given.items()}

    return attrs.field(factory=dict, converter=convert, hash=False, kw_only=True)


def _as_table(kind: type, given: object) -> Any:
    if isinstance(given, kind):
        return given
    if not isinstance(given, Mapping):
        raise InputError(f"Give {kind.__name__}(...) or a dictionary of its keys, not {given!r}.")
    keys = attrs.fields_dict(kind)
    for key in given:
        if key not in keys:
            raise InputError(f"{kind.__name__} has no key '{key}'. {suggest(str(key), keys)}")
    return kind(**given)


def within(least: float, most: float, kind: type = Real, noun: str = "") -> Check:
    noun = noun or ("number" if kind is Real else "whole number")

    def check(key: str, value: Any) -> None:
        # NumPy counts its timedelta64 among the integers.
        if isinstance(value, bool | np.timedelta64) or not isinstance(value, kind):
            raise InputError(f"{key} is {value!r}. Give a {noun}.")
        if not least <= value <= most:  # type: ignore[operator]
            raise InputError(f"{key} is {value}. Give {least} to {most:,}.")

    return check


def changed(table: Any) -> dict[str, Any]:
    """A table's keys that differ from their defaults."""
    return {
        key.name: value
        for key in attrs.fields(type(table))
        if (value := getattr(table, key.name)) != key.default
    }


def short_repr(table: Any) -> str:
    """The call that makes a table, without the keys that have their defaults."""
    shown = []
    for key in attrs.fields(type(table)):
        default = key.default.factory() if hasattr(key.default, "factory") else key.default
        if key.repr and (value := getattr(table, key.name)) != default:
            shown.append(f"{key.name}={value!r}")
    return f"{type(table).__name__}({', '.join(shown)})"


def number(value: object) -> object:
    """Quotation marks round a number change nothing."""
    if isinstance(value, str) and re.fullmatch(DECIMAL, value):
        return float(value) if "." in value else int(value)
    return value


def fraction(value: object) -> object:
    parts = re.fullmatch(f"{DECIMAL}/{DECIMAL}", value) if isinstance(value, str) else None
    return float(parts[1]) / float(parts[2]) if parts and float(parts[2]) else number(value)


def _number_or_minutes(value: object) -> object:
    return parse_minutes(number(value))


# How to read and check a duration that need not be whole, such as a total of credit.
FRACTIONAL_MINUTES = _number_or_minutes, within(0, LARGEST)
