"""The rules with one of them loosened, to find out which stands in a flight's way."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

import attrs
from attrs import evolve

from crewpair.core.durations import DAY
from crewpair.crew.model.rule_protocol import CrewRule, has
from crewpair.crew.model.rule_tables import Airport
from crewpair.crew.model.rulebook import GROUPS, HOUSE, TABLES, Rules
from crewpair.crew.model.settings import LARGEST
from crewpair.crew.rules.evaluator import short_name
from crewpair.crew.rules.fdp import FdpTable
from crewpair.crew.rules.house.parts import HouseBan
from crewpair.crew.rules.route import NoDeadheads
from crewpair.crew.rules.shapes import UpperLimit

# An FDP table or a regulation may be all that ends a duty or a rotation. These keep a search
# without it small.
STAND_INS = {"limits.max_duty_time": DAY, "limits.max_time_away": 8 * DAY}


def loosenings(rules: Rules, drop_limits: bool) -> Iterator[tuple[str | None, Rules]]:
    """Looser rules, the mildest first, each with the name of what it loosens, if that is one thing.

    Searching without an upper limit can take long, so only `drop_limits` goes beyond doubling it.
    """
    liftable = [rule for rule in rules.in_force if _without(rules, rule) != rules]
    unbounded: list[CrewRule] = []
    for rule in liftable:
        if isinstance(rule, UpperLimit):
            yield short_name(rule), _with(rules, rule.name, min(2 * rule.limit + 1, LARGEST))
            unbounded.append(rule)
        elif isinstance(rule, FdpTable) or _is_regulation(rules, rule):
            yield short_name(rule), _bounded(_without(rules, rule))
            unbounded.append(rule)
    for rule in unbounded if drop_limits else ():
        yield short_name(rule), _without(rules, rule)
    for rule in liftable:
        if rule not in unbounded:
            yield short_name(rule), _without(rules, rule)
    if rules.min_rest:
        # It forbids nothing itself, but decides where duties end.
        yield "min_rest", _with(rules, "limits.min_rest", rules.min_rest // 2)
    # With deadheads as well, a search under no limits might never end.
    together = [rule for rule in liftable if not isinstance(rule, NoDeadheads)]
    if drop_limits and len(together) > 1:
        yield None, reduce(_without, together, rules)


def _without(rules: Rules, rule: CrewRule) -> Rules:
    """The same rules if this one is a price, or cannot be switched off."""
    if any(rule is other for other in rules.custom):
        return evolve(rules, custom=[other for other in rules.custom if other is not rule])
    if _is_regulation(rules, rule):
        # Duties must end where they did, for the regulation to judge the same ones.
        return evolve(_with(rules, "limits.min_rest", rules.min_rest), regulation=None)
    if isinstance(rule, NoDeadheads):
        return evolve(rules, deadheads=True)
    if isinstance(rule, HouseBan):
        lifted = {rule.name.removeprefix(HOUSE): evolve(rule.rule, forbid=False)}
        return evolve(rules, house={**rules.house, **lifted})
    table, _, key = rule.name.partition(".")
    if table not in TABLES | GROUPS or has(rule, "price") or has(rule, "price_plan"):
        return rules
    if table in TABLES:
        rules = _with(rules, rule.name, attrs.fields_dict(TABLES[table])[key].default)
    if own := attrs.fields_dict(Airport).get(key):
        usual: dict[str, Any] = {key: own.default}
        airports = {code: evolve(airport, **usual) for code, airport in rules.airports.items()}
        rules = evolve(rules, airports=airports)
    return rules


def _is_regulation(rules: Rules, rule: CrewRule) -> bool:
    return rules.regulator is not None and rule.name == rules.regulator.name


def _bounded(rules: Rules) -> Rules:
    for key, value in STAND_INS.items():
        if rules.value(key) is None:
            rules = _with(rules, key, value)
    return rules


def _with(rules: Rules, key: str, value: object) -> Rules:
    table, _, name = key.partition(".")
    changed: dict[str, Any] = {table: evolve(getattr(rules, table), **{name: value})}
    return evolve(rules, **changed)
