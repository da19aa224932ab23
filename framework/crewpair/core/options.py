"""Components' options: attrs fields, filled from flags, TOML or Python."""

import math
import types
import typing
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal

import attrs

from crewpair.core.durations import Minutes, parse_minutes
from crewpair.core.errors import InputError, blame, suggest

Built = typing.TypeVar("Built")

TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# What an option of each type is held in.
CONTAINERS: dict[object, Any] = {
    **{container: container for container in (tuple, list, frozenset, set)},
    **dict.fromkeys((Sequence, Collection, Iterable), tuple),
}


def split_pairs(pairs: Iterable[str], flag: str) -> dict[str, str]:
    """Turn repeated KEY=VALUE flags into a dictionary."""
    values: dict[str, str] = {}
    for pair in pairs:
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not equals or not key:
            raise InputError(f"{flag} {pair}: write it as KEY=VALUE.")
        if values.setdefault(key, value) != value:
            raise InputError(f"{flag} {key} is given twice, with different values. Keep one.")
    return values


def flag_text(value: object) -> str:
    """A value as it is written after KEY= on a command line."""
    if isinstance(value, list | tuple):
        return ",".join(map(flag_text, value))
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def option_fields(component: type) -> dict[str, "attrs.Attribute[Any]"]:
    """A component's options by name."""
    if not attrs.has(component):
        return {}
    return {option.alias: option for option in attrs.fields(component) if option.init}


def option_values(component: object) -> dict[str, Any]:
    """Every option of a built component, defaults included."""
    fields = option_fields(type(component))
    return {name: getattr(component, option.name) for name, option in fields.items()}


def build(component: type[Built], options: Mapping[str, object], label: str) -> Built:
    """Make a component, converting each option to its field's type. Errors start with `label`."""
    fields = option_fields(component)
    with blame(label):
        hints = typing.get_type_hints(component, include_extras=True) if options else {}
    values = {}
    for key, value in options.items():
        name = key.replace("-", "_")
        if name not in fields:
            raise InputError(f"{label} has no option '{key}'. {suggest(name, fields)}")
        try:
            values[name] = _convert(value, hints.get(fields[name].name, Any))
        except ValueError as error:
            raise InputError(f"{label}: option {key} is '{value}', but {error}.") from error
    for name, option in fields.items():
        if option.default is attrs.NOTHING and name not in values:
            raise InputError(f"{label} needs a value for its option '{name}'.")
    with blame(label):
        try:
            return component(**values)
        except ValueError as error:
            raise InputError(f"{label}: {error.args[0] if error.args else error}") from error


def _convert(value: object, hint: Any) -> object:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if hint == Minutes:
        return _convert_minutes(value)
    if origin is Annotated:
        return _convert(value, arguments[0])
    if origin in (types.UnionType, typing.Union):
        return _convert_union(value, arguments)
    if origin is Literal:
        for choice in arguments:
            if str(choice) == str(value):
                return choice
        raise ValueError(f"must be one of {', '.join(map(str, arguments))}")
    if container := CONTAINERS.get(origin or hint):
        return container(_convert_entries(value, arguments, origin is tuple))
    if hint is bool:
        if str(value).lower() not in TRUTH:
            raise ValueError("must be true or false")
        return TRUTH[str(value).lower()]
    if hint in (int, float):
        return _convert_number(value, hint)
    if hint in (str, Path):
        if isinstance(value, list | tuple | Mapping):
            raise ValueError("must be one text")
        return hint(str(value))
    return value


def _convert_entries(value: object, hints: tuple[Any, ...], is_tuple: bool) -> list[object]:
    if isinstance(value, str):
        value = [part.strip() for part in value.split(",") if part.strip()]
    if not isinstance(value, Iterable) or isinstance(value, Mapping):
        raise ValueError("must be a list")
    entries = list(value)
    if not is_tuple or Ellipsis in hints or not hints:
        hints = (hints[0] if hints else Any,) * len(entries)
    if len(entries) != len(hints):
        raise ValueError(f"must be a list of {len(hints)}")
    return list(map(_convert, entries, hints))


def _convert_union(value: object, choices: tuple[Any, ...]) -> object:
    if type(None) in choices and str(value).lower() in ("none", ""):
        return None
    reasons = []
    for choice in choices:
        if choice is not type(None):
            try:
                return _convert(value, choice)
            except ValueError as error:
                reasons.append(str(error))
    raise ValueError(", or ".join(reasons))


def _convert_minutes(value: object) -> object:
    with suppress(InputError):
        if type(minutes := parse_minutes(value)) is int and minutes >= 0:
            return minutes
    raise ValueError('must be a duration: minutes, "9h30" or "9:30"')


def _convert_number(value: object, kind: type) -> object:
    try:
        number = kind(str(value))
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise ValueError("must be a whole number" if kind is int else "must be a number")
    return number
