"""`crewpair plugins`."""

import inspect
import json
import math
import textwrap
from typing import Annotated, Any

import attrs

from crewpair.cli.console import say
from crewpair.cli.help import output_flag
from crewpair.core.hooks import KINDS
from crewpair.core.options import flag_text, option_fields
from crewpair.core.registry import Component, Registry
from crewpair.crew.model.rulebook import BUILT_IN


def plugins(
    as_json: Annotated[bool, output_flag("--json", help="Print the listing as JSON.")] = False,
) -> None:
    """List the solvers and other components, their options, and any faulty plugin."""
    registry = Registry.discover()
    listing = [_describe(each) for kind in KINDS for each in registry.components(kind)]
    if as_json:
        faults = [{**attrs.asdict(each.origin), "cause": each.cause} for each in registry.faults]
        say(json.dumps({"components": listing, "faults": faults}, indent=1))
        return
    for entry in _with_built_in_rules_as_one(listing):
        serves = "" if entry["problem_kind"] in (None, "crew") else f", for {entry['problem_kind']}"
        say(f"{entry['kind']:<16} {entry['name']:<18} {entry['origin']} {entry['version']}{serves}")
        options = " ".join(f"{key}={flag_text(value)}" for key, value in entry["options"].items())
        for text in filter(None, (entry["description"], options and f"Options: {options}")):
            say(textwrap.indent(textwrap.fill(text, 94, break_on_hyphens=False), "    "))
    for fault in registry.faults:
        say(f"FAULTY {fault}")


def _with_built_in_rules_as_one(listing: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """They have no options, and one by one they would hide the rules that plugins add."""
    names = [rule.name for rule in BUILT_IN]
    built_in = [entry for entry in listing if entry["kind"] == "rule" and entry["name"] in names]
    text = f"Set in rules.toml, and described by --json: {', '.join(names)}."
    return [
        {**entry, "name": "(built in)", "description": text} if entry in built_in else entry
        for entry in listing
        if entry not in built_in[1:]
    ]


def _describe(component: Component) -> dict[str, Any]:
    return {
        "kind": component.kind,
        "name": component.name,
        "problem_kind": component.serves,
        "origin": component.origin.package,
        "version": component.origin.version,
        "description": (inspect.getdoc(component.factory) or "").partition("\n")[0],
        "options": {
            name: _default(option.default)
            for name, option in option_fields(component.factory).items()
            # A rule that a key of the rules switches on takes its values from there.
            if not hasattr(component.factory, "from_rules")
        },
    }


def _default(default: Any) -> object:
    if default is attrs.NOTHING:
        return "(required)"
    return "(computed)" if hasattr(default, "takes_self") else _as_json(default)


def _as_json(value: object) -> object:
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, tuple | list):
        return [_as_json(entry) for entry in value]
    is_number = isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))
    return value if value is None or is_number else str(value)
