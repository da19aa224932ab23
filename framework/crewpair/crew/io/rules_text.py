"""Writes rules as TOML."""

import json
import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

from crewpair.core.options import option_values
from crewpair.crew.model import settings
from crewpair.crew.model.rulebook import GROUPS, TABLES, Rules


def format_rules(rules: Rules) -> str:
    """The TOML that `read_rules` reads back as these rules, leaving out the defaults."""
    top = {"bases": rules.bases, "period": rules.period, "deadheads": rules.deadheads or None}
    sections = [_entries({**top, "regulation": rules.regulation})]
    for name in TABLES:
        if changed := settings.changed(getattr(rules, name)):
            sections.append(f"[{name}]\n{_entries(changed)}")
    for group in GROUPS:
        for name, table in getattr(rules, group).items():
            sections.append(f"[{group}.{toml_key(name)}]\n{_entries(settings.changed(table))}")
    sections += [f"[rules.{toml_key(r.name)}]\n{_entries(option_values(r))}" for r in rules.custom]
    if rules.zones:
        sections.append(f"[zones]\n{_entries(rules.zones)}")
    return "\n".join(sections)


def toml_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else json.dumps(name, ensure_ascii=False)


def _entries(values: Mapping[str, Any]) -> str:
    return "".join(
        f"{toml_key(key)} = {toml_value(value)}\n"
        for key, value in values.items()
        if value is not None
    )


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value).split("\n")[:-1]) + "}"
    if isinstance(value, list | tuple | set | frozenset):
        entries = sorted(value) if isinstance(value, set | frozenset) else value
        return f"[{', '.join(map(toml_value, entries))}]"
    if isinstance(value, Real) and not isinstance(value, bool):
        return str(value)
    return json.dumps(value, ensure_ascii=False, default=str)
