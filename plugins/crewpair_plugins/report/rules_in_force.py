"""What the page says of the rules and of the parts of the cost, from the rules' own classes."""

import inspect
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs

from crewpair import Evaluation
from crewpair.crew import Rules
from crewpair_plugins.report.wording import hours


class Setting(NamedTuple):
    """`meaning` is the first line of its class's docstring, if it has a class of its own."""

    text: str
    meaning: str = ""


class Term(NamedTuple):
    """A part of the cost. A plugin's has neither an amount nor a price."""

    label: str
    cost: float
    amount: float | None = None
    price: str = ""


def rules_in_force(rules: Rules) -> dict[str, list[Setting]]:
    """The settings under each heading of rules.toml. Staffing has a table of its own, and the
    scorecard has all of a house rule but its conditions."""
    meanings = {rule.name: _meaning(rule) for rule in rules.in_force}
    tables: dict[str, list[Setting]] = defaultdict(list)
    tables["deadheads"] = [Setting("allowed" if rules.deadheads else "not allowed")]
    if name := rules.regulation:
        tables["regulation"] = [Setting(f"{name}. {meanings.get(f'regulation.{name}', '')}")]
    for key, value in rules.changed_keys().items():
        table, _, name = key.rpartition(".")
        is_scored = table.startswith("house.") and name != "where"
        if not (table.startswith("staffing.") or is_scored):
            text = f"{name} {_written(value, rules.unit(key))}"
            tables[table].append(Setting(text, meanings.get(key, "")))
    for rule in rules.custom:
        kind: type = type(rule)
        fields = attrs.fields(kind) if attrs.has(kind) else ()
        options = [f"{f.alias} {_written(getattr(rule, f.name))}" for f in fields if f.init]
        texts = options or [meanings[rule.name] or "on"]
        tables[f"rules.{rule.name}"] = [Setting(text, meanings[rule.name]) for text in texts]
    return tables


def cost_terms(rules: Rules, verdict: Evaluation) -> list[Term]:
    """The parts that have a price."""
    built_in: dict[str, Any] = {rule.name: rule for rule in rules.in_force}
    terms = []
    for name, cost in verdict.terms.items():
        rule = built_in.get(f"cost.{name}") if name in verdict.measures else None
        if rule is None:
            terms += [Term(name, cost)] * bool(cost or not name.startswith("house."))
        elif getattr(rule, "airports", None):
            terms.append(Term(rule.label, cost, verdict.measures[name], "by airport"))
        elif rule.rate or cost:
            terms.append(Term(rule.label, cost, verdict.measures[name], f"{rule.rate:,.10g}"))
    return terms


def _meaning(rule: object) -> str:
    return inspect.cleandoc(type(rule).__doc__ or "").partition("\n")[0]


def _written(value: object, unit: str = "") -> str:
    if isinstance(value, Mapping):
        entries = "minutes" if unit == "table" else ""
        return "; ".join(f"{key} {_written(row, entries)}" for key, row in value.items())
    if isinstance(value, list | tuple | set | frozenset):
        listed = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        return (" to " if unit == "window" else " / ").join(_written(each, unit) for each in listed)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return hours(value) if unit == "minutes" else f"{value:,.10g}"
    return str(value)
