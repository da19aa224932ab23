"""Changing single keys of the rules, as `--set limits.min_rest=11h` does."""

import re
import tomllib
from collections.abc import Mapping, Set
from contextlib import suppress
from datetime import time, timedelta
from typing import Any

import attrs

from crewpair.core.durations import clock_text, plain_value, time_of_day
from crewpair.core.errors import InputError, suggest
from crewpair.crew.model import settings
from crewpair.crew.model.rulebook import GROUPS, TABLES

Overrides = Mapping[str, object]

TOP_KEYS = ("bases", "period", "deadheads", "regulation", *TABLES, *GROUPS, "rules", "zones")
TABLE_KEYS = [
    f"{table}.{key}"
    for table, kind in (
        *((f"{group}.NAME", kind) for group, kind in GROUPS.items()),
        *TABLES.items(),
    )
    for key in attrs.fields_dict(kind)
]
KEYS = (*TABLE_KEYS, *TOP_KEYS)
# Tables whose keys are airports' codes, or names that stand for them, in either case.
BY_CODE = ("airports", "staffing", "zones")
WORDS = {"true": True, "yes": True, "false": False, "no": False}


def overridden(document: Mapping[str, Any], overrides: Overrides) -> dict[str, Any]:
    """A copy of the rules' TOML data with these dotted keys set. None or "none" removes a key."""
    changed = plain_tables(document)
    for key, given in overrides.items():
        *tables, name = parts = key_parts(key)
        value, table = parse_value(parts, given), changed
        for depth, part in enumerate(tables):
            part = _spelling(part, table, tables[:depth])
            table = table.get(part, {}) if value is None else table.setdefault(part, {})
            if not isinstance(table, dict):
                raise InputError(f"{key}: {part} holds a value, not a table. Set {part} itself.")
        name = _spelling(name, table, tables)
        if value is not None:
            table[name] = value
        elif table.pop(name, None) is None and not _is_key(parts):
            raise InputError(f"There is no key '{key}' to remove. {suggest(key, KEYS)}")
    return dict(changed)


def plain_tables(value: Any) -> Any:
    """A copy in the types that TOML is read into. A key whose value is None is left out."""
    if isinstance(value, tuple((TABLES | GROUPS).values())):
        value = settings.changed(value)
    if isinstance(value, Mapping):
        return {_key(key): plain_tables(entry) for key, entry in value.items() if entry is not None}
    if isinstance(value, Set):
        value = sorted(value, key=str)
    # Arrays and the columns of data frames are lists too.
    is_list = isinstance(value, list | tuple) or (hasattr(value, "shape") and len(value.shape) == 1)
    return list(map(plain_tables, value)) if is_list else plain_value(value)


def _key(key: object) -> str:
    """The rows of `fdp.table` go by their time of day."""
    return clock_text(time_of_day(key)) if isinstance(key, time | timedelta) else str(key)


def key_parts(key: str) -> list[str]:
    """The tables and the name in a dotted key. A part in quotes may hold dots."""
    parts = [part.strip().strip("\"'") for part in re.findall(r"""(?:"[^"]*"|[^.])+""", key)]
    if not parts:
        raise InputError(f"'{key}' is not a key of the rules. Write one such as limits.min_rest.")
    return parts


def parse_value(parts: list[str], given: object) -> Any:
    """Text from a command line as the value that it stands for. Quotation marks are optional."""
    if not isinstance(given, str):
        return plain_tables(given)
    text = given.strip()
    if not text:
        raise InputError(f"{'.'.join(parts)} has no value. Give one, or none to remove the key.")
    if text.lower() == "none":
        return None
    if parts[-1] == "bases":
        return _entries(text, "[,+]")
    with suppress(ValueError, RecursionError):
        document = tomllib.loads(f"value = {text}")
        # TOML would take 10:30:00 for a time of day, and would let a second line add a key.
        if len(document) == 1 and isinstance(document["value"], str | int | float | list | dict):
            return document["value"]
    of_fdp_row = parts[:2] == ["fdp", "table"] and len(parts) > 2
    if text.startswith("[") or of_fdp_row or parts == ["credit", "night"]:
        return _entries(text, ",")
    return WORDS.get(text.lower(), text)


def _is_key(parts: list[str]) -> bool:
    if parts[0] in GROUPS and len(parts) > 2:
        parts = [parts[0], "NAME", *parts[2:]]
    return ".".join(parts) in KEYS


def _entries(text: str, separators: str) -> list[str]:
    entries = (entry.strip(" \"'") for entry in re.split(separators, text.strip("[]")))
    return list(filter(None, entries))


def _spelling(name: str, table: Mapping[str, Any], above: list[str]) -> str:
    if name in table or len(above) != 1 or above[0] not in BY_CODE:
        return name
    return next((each for each in table if each.casefold() == name.casefold()), name)
