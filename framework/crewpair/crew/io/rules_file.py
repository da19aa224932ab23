"""Reads rules from TOML, or from a dictionary that is shaped like it."""

import re
import tomllib
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
from attrs import evolve

from crewpair.core.errors import InputError, suggest
from crewpair.core.files import read_text
from crewpair.core.registry import Registry
from crewpair.crew.io.overrides import KEYS, TOP_KEYS, Overrides, key_parts, overridden
from crewpair.crew.io.rules_text import format_rules
from crewpair.crew.model.clocks import Clocks
from crewpair.crew.model.conditions import KINDS
from crewpair.crew.model.consistency import ContradictionError
from crewpair.crew.model.problem import BASIC_RULES
from crewpair.crew.model.rule_protocol import CrewRule, has
from crewpair.crew.model.rulebook import GROUPS, HOUSE, REGULATION, TABLES, Rules, find_regulation


def read_rules(
    path: Path, registry: Registry, bases: Sequence[str] = (), overrides: Overrides | None = None
) -> Rules:
    """Read a rules file. `bases`, if given, replace the file's, and `overrides` single keys."""
    # Text pasted from a page or a letter brings spaces that TOML does not know.
    text = re.sub("[\xa0\u202f\u200b]", " ", read_text(path))
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path}: not valid TOML: {error}. Write each `key = value` once, with a point in "
            'decimals, and with text and durations such as "9:30" in straight quotes.'
        ) from error
    return _Reader(str(path), text.splitlines(), registry, overrides or {}).read(document, bases)


def rules_from_tables(
    tables: Mapping[str, Any],
    registry: Registry,
    bases: Sequence[str] = (),
    overrides: Overrides | None = None,
) -> Rules:
    """Rules from a dictionary that is shaped like the TOML, checked as a file is."""
    return _Reader("The rules", [], registry, overrides or {}).read(tables, bases)


def override_rules(rules: Rules, overrides: Overrides, registry: Registry) -> Rules:
    """The rules with some dotted keys changed."""
    if not overrides:
        return rules
    # A rule that was made in Python need not be one that the registry can make again.
    named = {tuple(key_parts(key)[:2]) for key in overrides}
    remade = [each for each in rules.custom if {("rules",), ("rules", each.name)} & named]
    kept = [each for each in rules.custom if all(each is not other for other in remade)]
    tables = tomllib.loads(format_rules(evolve(rules, custom=remade)))
    reader = _Reader("The rules", [], registry, overrides, rules.regulator)
    changed = reader.read(tables, ())
    return evolve(changed, custom=[*kept, *changed.custom])


@attrs.define
class _Reader:
    """Collects every error in a file, so that one run shows them all."""

    source: str
    lines: list[str]
    registry: Registry
    overrides: Overrides
    regulator: Any = None
    errors: list[str] = attrs.field(factory=list)

    def read(self, tables: Mapping[str, Any], bases: Sequence[str]) -> Rules:
        document = overridden({**tables, "bases": bases or tables.get("bases")}, self.overrides)
        rules = self._rules(document)
        if rules is None:
            raise InputError("\n".join(self.errors))
        return rules

    def _rules(self, document: dict[str, Any]) -> Rules | None:
        for key in document:
            if key not in TOP_KEYS:
                self._unknown("", key)
        deadheads = document.get("deadheads", False)
        if not isinstance(deadheads, bool):
            self._fail(
                "", "deadheads", f"deadheads is {deadheads!r}. Write true or false, unquoted."
            )
        values = {
            "bases": self._bases(document.get("bases")),
            "deadheads": deadheads,
            **self._settings("", Rules, {"period": document.get("period")}),
            **{
                name: kind(**self._settings(name, kind, self._table(document, name)))
                for name, kind in TABLES.items()
            },
            **{name: self._group(document, name) for name in GROUPS},
            **self._regulation(document.get("regulation")),
            "custom": self._custom(self._table(document, "rules")),
            "zones": self._zones(self._table(document, "zones")),
        }
        try:
            rules = None if self.errors else Rules(**values)
        except ContradictionError as error:
            for fault in error.faults:
                self._fail(*fault)
            return None
        if rules:
            self._check_zone_names(rules)
        return None if self.errors else rules

    def _check_zone_names(self, rules: Rules) -> None:
        """The basic rules read no clock, so under them an unused zone may have any name."""
        if all(each in BASIC_RULES or each.startswith("rules.") for each in rules.beyond_paper()):
            return
        for code, zone in rules.zones.items():
            try:
                Clocks({code: zone}).find_zone(code.strip())
            except InputError as error:
                self._fail("zones", code, str(error))

    def _regulation(self, name: object) -> dict[str, Any]:
        if self.regulator and self.regulator.name == f"{REGULATION}{name}":
            return {"regulation": name, "regulator": self.regulator}
        if name is None:
            return {}
        try:
            return {"regulation": name, "regulator": find_regulation(name, self.registry)}
        except InputError as error:
            self._fail("", "regulation", str(error))
            return {}

    def _group(self, document: dict[str, Any], group: str) -> dict[str, Any]:
        kind, tables = GROUPS[group], {}
        for name, values in self._table(document, group).items():
            if isinstance(values, dict):
                tables[name] = kind(**self._settings(f"{group}.{name}", kind, values))
            else:
                self._fail(group, name, f"write [{group}.NAME], with that one's keys below.")
        return tables

    def _bases(self, bases: object) -> list[str]:
        listed = [bases] if isinstance(bases, str) else bases
        if isinstance(listed, list) and listed and all(type(c) in (str, int) for c in listed):
            return [str(code).strip() for code in listed]
        self._fail("", "bases", 'no list of bases. Add bases = ["CODE"] at the top, or use --base.')
        return []

    def _table(self, document: dict[str, Any], name: str) -> dict[str, Any]:
        table = document.get(name, {})
        if isinstance(table, dict):
            return table
        self._fail("", name, f"{name} is a table. Write [{name}], with its keys below.")
        return {}

    def _settings(self, table: str, kind: type, values: dict[str, Any]) -> dict[str, Any]:
        fields, accepted = attrs.fields_dict(kind), {}
        for key, value in values.items():
            if key not in fields:
                self._unknown(table, key, fields)
                continue
            setting: Any = fields[key]
            try:
                parsed = setting.converter(value)
                setting.validator(None, setting, parsed)
                accepted[key] = parsed
            except InputError as error:
                self._fail(table, key, str(error))
            except OverflowError:
                self._fail(table, key, f"{key} is far too large. Correct it.")
        return accepted

    def _custom(self, tables: dict[str, Any]) -> list[CrewRule]:
        custom = []
        for name, options in tables.items():
            try:
                if not isinstance(options, dict):
                    raise InputError(f"write [rules.{name}], with the rule's options below.")
                if has(self.registry.find("rule", name).factory, "from_rules"):
                    key = "regulation" if name.startswith(REGULATION) else name
                    raise InputError(f"the rule '{name}' is set by the key {key}. Use that.")
                custom.append(self.registry.create("rule", name, options))
            except InputError as error:
                self._fail("rules", name, str(error))
        return custom

    def _zones(self, zones: dict[str, Any]) -> dict[str, str]:
        for code, zone in zones.items():
            if not isinstance(zone, str):
                self._fail("zones", code, f'{code} needs a zone\'s name, such as "Europe/Oslo".')
        return zones

    def _unknown(self, table: str, key: str, siblings: Collection[str] = ()) -> None:
        homes = {
            choice.rpartition(".")[2]: choice for choice in KEYS if not choice.startswith(HOUSE)
        }
        if table.startswith(HOUSE):
            is_condition = any(key in conditions for conditions in KINDS.values())
            hint = f"Write where.{key}." if is_condition else suggest(key, siblings)
        elif key in homes and (self._override_of(table, key) or not self.lines):
            hint = f"Write {homes[key]}."
        elif key in homes:
            home = homes[key].rpartition(".")[0]
            hint = f"Move it under [{home}]." if home else "Move it above the first [table]."
        else:
            hint = suggest(key, siblings if "." in table else homes)
        self._fail(table, key, f"unknown key '{f'{table}.{key}'.lstrip('.')}'. {hint}")

    def _override_of(self, table: str, key: str) -> str | None:
        """The override that set this key, or something within it, or its whole table."""
        whole = [*filter(None, f"{table}.{key}".casefold().split("."))]
        for name, value in self.overrides.items():
            parts = key_parts(name.casefold())
            if parts[: len(whole)] == whole[: len(parts)]:
                return f"{name}={value}"
        return None

    def _fail(self, table: str, key: str, message: str) -> None:
        place = self._override_of(table, key) or self._place(table, key)
        self.errors.append(f"{place}: {message}")

    def _place(self, table: str, key: str) -> str:
        """tomllib keeps no positions, so look for the key in full, or below its table's heading."""
        if table.startswith(HOUSE) and (line := self._house_line(table, key)):
            return f"{self.source}, line {line}"
        heading = re.compile(rf"\s*\[\s*{re.escape(table)}\b")
        mention = re.compile(rf"""[^#=]*(?<![\w-]){re.escape(key)}["']?\s*[=\]]""")
        first = next((n for n, line in enumerate(self.lines) if table and heading.match(line)), 0)
        found = [n for n, line in enumerate(self.lines[first:], first + 1) if mention.match(line)]
        dotted = re.compile(rf"\s*\[?{re.escape(f'{table}.{key}')}\s*[=.\]]")
        found = [n for n, line in enumerate(self.lines, 1) if dotted.match(line)] or found
        return f"{self.source}, line {found[0]}" if found else self.source

    def _house_line(self, table: str, key: str) -> int | None:
        """Every house rule has the same keys, and `where` may take several lines. So this is the
        rule's line that has most of the key's parts, or else its first."""
        name, heading, best = table.removeprefix(HOUSE), list[str](), (0, 0)
        for number, line in enumerate(self.lines, 1):
            if found := re.fullmatch(r"\s*\[([^\[\],]+)\]\s*(#.*)?", line):
                heading = key_parts(found[1].strip() or "-")
            words = [*heading, *re.findall(r"""[\w-]+(?=["']?\s*[=.])""", line.partition("#")[0])]
            if words[:2] == ["house", name]:
                best = max(best, (1 + len({*key.split(".")} & {*words[2:]}), -number))
        return -best[1] or None
