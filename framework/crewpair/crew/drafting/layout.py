"""Rules as TOML with a remark on each line."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import Any

from crewpair.crew.drafting.usual import Entry
from crewpair.crew.io.overrides import key_parts
from crewpair.crew.io.rules_text import toml_key, toml_value

REMARK_COLUMN = 30


def comment(text: str) -> str:
    """One line, whatever the names in it hold."""
    return f"# {''.join(each if each.isprintable() else ' ' for each in text)}".rstrip()


def remarked_toml(
    tables: Mapping[str, Any],
    entries: Sequence[Entry],
    above: Mapping[str, Iterable[str]],
    facts: Container[str] = (),
) -> str:
    """`tables` holds the values in force, and `entries` the remarks and the suggestions.

    `above` has lines of comment to go before some of the keys. `facts` are the keys whose entries
    are no guesses.
    """
    sections: dict[str, list[str]] = {"": []}
    given = dict(_flattened(tables))
    usual = {_place(key_parts(entry.key)): entry for entry in entries}
    for place in {**usual, **given}:
        entry, (table, key) = usual.get(place), place
        if place in given:
            line = f"{key} = {toml_value(given[place])}"
            own = entry and entry.active and entry.value == given[place]
            remark = "as you gave it"
            if entry and own:
                remark = "starting point: " * (entry.key not in facts) + entry.remark
        else:
            assert entry
            line, remark = comment(f"{key} = {toml_value(entry.value)}"), entry.remark
        lines = sections.setdefault(table, [f"\n[{table}]"])
        lines += map(comment, above.get(key, ()) if not table else ())
        lines.append(f"{line:<{REMARK_COLUMN - 2}}  {comment(remark)}")
    return "".join(f"{line}\n" for lines in sections.values() for line in lines)


def table_toml(heading: Sequence[str], remarks: Iterable[str], keys: Mapping[str, Any]) -> str:
    """A table with its own heading, below some lines of comment."""
    lines = ["", *map(comment, remarks), f"[{'.'.join(map(toml_key, heading))}]"]
    lines += [f"{toml_key(key)} = {toml_value(value)}" for key, value in keys.items()]
    return "\n".join([*lines, ""])


def _place(parts: Sequence[str]) -> tuple[str, str]:
    """The heading that a key goes under, and the rest of it, both as TOML writes them."""
    first, *rest = map(toml_key, parts)
    return (first, ".".join(rest)) if rest else ("", first)


def _flattened(
    tables: Mapping[str, Any], above: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, str], object]]:
    for key, value in tables.items():
        if isinstance(value, Mapping) and (value or not above):
            yield from _flattened(value, (*above, key))
        else:
            yield _place((*above, key)), value
