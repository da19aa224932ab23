"""From last month's plan to rules under which this month's will be no worse."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from attrs import evolve, frozen

from crewpair.core.errors import InputError, shorten
from crewpair.core.registry import Registry
from crewpair.crew.analysis.measures.wall_clocks import WallClocks
from crewpair.crew.drafting.earlier_plan import Scale, scale_between
from crewpair.crew.drafting.layout import comment, remarked_toml, table_toml
from crewpair.crew.drafting.like import CREDIT_ABOVE, CREDIT_BELOW, Holding, Table, extreme_limits
from crewpair.crew.drafting.usual import Entry
from crewpair.crew.io.overrides import Overrides, key_parts, overridden
from crewpair.crew.io.rules_file import rules_from_tables
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rule_tables import Limits
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.schedule import Schedule
from crewpair.crew.model.timing import lay_out
from crewpair.crew.rules.evaluator import evaluate_plan

# If neither the rules nor a regulation say where the plan's duties end, a gap this long is a rest.
SURE_REST = 8 * 60
# The plan shows these. The others of the rules that are given stay as they are.
FROM_PLAN = ("limits", "staffing", "house", "fdp.margin")
ABOVE = {
    "staffing": [
        f"Each base's credit, in minutes: from {CREDIT_BELOW:.0%} below the plan's to "
        f"{CREDIT_ABOVE:.0%} above. To plan",
        "several airports as one base, give them one range in the file of --rules.",
    ],
    "house": [
        "House rules. Each counts something, and holds it at or under the plan's count, or forbids",
        "what the plan never does. `miss` is the price of each one outside a range. Raise a max to",
        "allow more, write `price` to charge for each one, or delete a table to drop its rule.",
    ],
}


class Drafted(NamedTuple):
    text: str
    rules: Rules
    notes: list[str]


@frozen
class Likeness:
    """A `plan` of the `old` flights, called by its `place`, and the `new` flights."""

    plan: Plan
    place: str
    old: Schedule
    new: Schedule
    registry: Registry

    def draft(
        self, given: Mapping[str, Any], guessed: list[Entry], overrides: Overrides
    ) -> Drafted:
        """`given` holds the tables of the rules to start from. Any that are only `guessed` have an
        entry there. The `overrides` come last, so they may also change what the plan shows."""
        early = {key: each for key, each in overrides.items() if not key.startswith(FROM_PLAN)}
        start, notes = self._rules(overridden(given, early)), []
        rules = self._without_limits(start)
        is_guess = guessed and rules.regulation and "regulation" not in overrides
        if is_guess and (faults := self._faults(rules)):
            notes.append(
                f"The rules have no regulation: with guessed briefings, the plan breaks "
                f"{rules.regulation} ({faults}). Give your own with --rules."
            )
            early["regulation"] = None
            guessed = [each for each in guessed if each.key != "regulation"]
            rules = self._without_limits(evolve(start, regulation=None))
        if faults := self._faults(rules):
            raise InputError(
                f"{self.place}: the plan breaks the rules that you gave: {faults}."
                " Correct the plan or those rules, such as their briefings or their regulation."
            )
        problem, scale = CrewProblem(self.old, rules), scale_between(self.plan, self.old, self.new)
        timed = [lay_out(problem, each) for each in self.plan.rotations]
        clocks = WallClocks(problem)
        unknown = [c for c in {*self.old.airports, *self.new.airports} if not clocks.zone(c)]
        entries = [*extreme_limits(rules, timed, any(self.new.aircraft), not unknown)]
        entries += self._prices_and_rides(rules)
        tables = overridden(given, {**early, **dict.fromkeys(FROM_PLAN)})
        tables = overridden(tables, {entry.key: entry.value for entry in entries})
        holding = Holding(
            problem, evolve(problem, schedule=self.new), timed, scale, self._miss(rules)
        )
        groups = {"staffing": [*holding.staffing()], "house": [*holding.house(not unknown)]}
        for group, found in groups.items():
            tables[group] = {name: keys for name, _, keys in found}
        if unknown:
            notes.append(
                f"The usual counts are not held: no zone is known for {shorten(sorted(unknown))}."
                " Give each under [zones] in the file of --rules."
            )
        tables = overridden(tables, {k: each for k, each in overrides.items() if k not in early})
        drafted = self._rules(tables)
        return Drafted(_text(tables, guessed, entries, groups), drafted, [*notes, *_noted(scale)])

    def _rules(self, tables: Mapping[str, Any]) -> Rules:
        return rules_from_tables(tables, self.registry)

    def _without_limits(self, rules: Rules) -> Rules:
        """Only `min_rest` stays, to say where duties end, and only if the plan agrees with it."""
        rides = any(leg.deadhead for each in self.plan.rotations for leg in each.legs)
        rules = evolve(rules, deadheads=rules.deadheads or rides, fdp=evolve(rules.fdp, margin=0))
        least = rules.limits.min_rest
        if least is None or self._faults(rules):
            least = None if rules.regulation else SURE_REST
        # In a repeating schedule, the least connection says which departure a crew takes.
        turn = rules.limits.min_connection if rules.period else 0
        return evolve(rules, limits=Limits(min_rest=least, min_connection=turn))

    def _faults(self, rules: Rules) -> str:
        """A plan for a part of a schedule may ride flights that the rest would operate."""
        found = evaluate_plan(CrewProblem(self.old, rules), self.plan).violations
        return shorten((each for each in found if each.rule != "deadhead_needs_crew"), 2)

    def _prices_and_rides(self, rules: Rules) -> Iterator[Entry]:
        if any(leg.deadhead for each in self.plan.rotations for leg in each.legs):
            yield Entry("deadheads", True, "the plan's crews ride as passengers")
        if rules.cost.staffing is None:
            price = rules.cost.credit or 1
            yield Entry("cost.staffing", price, "a minute of credit outside a base's range")

    def _miss(self, rules: Rules) -> float:
        """About what a rotation costs: far more than one more of anything could save."""
        problem = CrewProblem(self.old, evolve(rules, staffing={}, house={}))
        mean = evaluate_plan(problem, self.plan).cost / len(self.plan.rotations)
        rounded = float(f"{mean or 1:.1g}")
        return int(rounded) if rounded >= 1 else rounded


def _text(
    tables: Mapping[str, Any],
    guessed: list[Entry],
    entries: list[Entry],
    groups: Mapping[str, list[Table]],
) -> str:
    """The plain keys, each with its remark, and then a table for each range and house rule."""
    plain = {key: value for key, value in tables.items() if key not in groups}
    kept = [each for each in guessed if key_parts(each.key)[0] != "limits"]
    text = remarked_toml(plain, [*kept, *entries], {}, {"bases", *(each.key for each in entries)})
    for group, found in groups.items():
        remarks = {name: lines for name, lines, _ in found}
        if found:
            text += "\n".join(["", *map(comment, ABOVE[group]), ""])
        for name, keys in tables.get(group, {}).items():
            text += table_toml([group, name], remarks.get(name, ()), keys)
    return text


def _noted(scale: Scale | None) -> Iterator[str]:
    if scale:
        yield (
            f"This schedule has {scale.overall:.1%} of the plan's flying, so credit and counts are "
            f"scaled by that. Counts for each day follow its busiest day's {scale.daily:.1%}."
        )
    if scale and scale.overhang:
        yield f"That includes {scale.overhang:.1%} for rotations that run past the days to cover."
