"""Rules that hold a plan's limits, its staffing and its counts: what `init --like` writes."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import evolve, frozen

from crewpair.core.durations import DAY, hours_text
from crewpair.crew.analysis.measures.limit_margins import margins
from crewpair.crew.analysis.measures.scorecard import counts_the_same
from crewpair.crew.analysis.measures.usual_counts import UsualCount, usual_counts
from crewpair.crew.drafting.earlier_plan import Scale
from crewpair.crew.drafting.usual import Entry
from crewpair.crew.model import settings
from crewpair.crew.model.house import HouseRule
from crewpair.crew.model.moments import date_text
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.timeline import TimedRotation
from crewpair.crew.rules.house.things import meeting, tally, things_in, working

# A base's credit may run so far below the plan's, and above it. Its mix of trips may move so far.
CREDIT_BELOW, CREDIT_ABOVE, MIX_POINTS = 0.05, 0.01, 3
OWN = "Your own count"
# A table's heading, the lines of comment above it, and its keys.
Table = tuple[str, list[str], Mapping[str, Any]]


def extreme_limits(
    rules: Rules, timed: Sequence[TimedRotation], knows_aircraft: bool, knows_clocks: bool
) -> Iterator[Entry]:
    """A limit is left out if the plan has nothing to show it."""
    duties = [duty for each in timed for duty in each.duties]
    pairs = [pair for each in timed for pair in each.connections]
    sits = [after.start - before.end for before, after in pairs]
    changes = [b.start - a.end for a, b in pairs if knows_aircraft and a.changes_aircraft(b)]
    rests = [after.report - before.release for each in timed for before, after in each.rests]
    stays = [after.start - before.end for each in timed for before, after in each.rests]
    rides = [sum(leg.deadhead for leg in each.legs) for each in timed]
    for key, values, what in (
        ("min_connection", sits or stays, "time between two legs"),
        ("min_connection_change", changes, "change of aircraft"),
        ("max_connection", sits, "wait within a duty"),
        ("min_rest", rests or ([rules.min_rest] if rules.min_rest else []), "rest"),
        ("max_rest", rests, "rest"),
        ("max_duty_time", [each.length for each in duties], "duty, from report to release"),
        ("max_duty_flying", [each.flying for each in duties], "flying in a duty"),
        ("max_time_away", [each.time_away for each in timed], "rotation"),
    ):
        if values:
            value, end = (min(values), "shortest") if "min" in key else (max(values), "longest")
            yield Entry(f"limits.{key}", value, f"{hours_text(value)}, the plan's {end} {what}")
    for key, values, what in (
        ("max_duty_legs", [each.operated for each in duties], "operated legs in a duty"),
        ("max_legs", [len(each.legs) for each in timed], "legs in a rotation"),
        ("max_deadheads", rides * any(rides), "deadheads in a rotation"),
        ("max_duties", [len(each.duties) for each in timed], "duties in a rotation"),
        ("max_days", [each.days for each in timed if knows_clocks], "calendar days in a rotation"),
    ):
        if values:
            yield Entry(f"limits.{key}", max(values), f"the plan's most {what}")
    at_base = any(duty.destination == each.base for each in timed for duty in each.duties[:-1])
    yield Entry("limits.rest_at_base", at_base, f"the plan {'does' if at_base else 'never does'}")
    if rules.regulation or rules.fdp.table:
        found = (margin for each in timed for margin in margins(rules, each))
        spare = int(min((x.spare for x in found if x.label.startswith("FDP,")), default=0))
        remark = "the nearest that the plan comes to the longest legal FDP"
        yield Entry("fdp.margin", max(0, spare), remark)


@frozen
class Holding:
    """The ranges that hold a plan's counts, for the flights of a `new` problem."""

    old: CrewProblem
    new: CrewProblem
    timed: Sequence[TimedRotation]
    scale: Scale | None
    miss: float

    def staffing(self) -> Iterator[Table]:
        """A least credit needs a price for credit, or wasting it would be free."""
        factor, cost = (self.scale or Scale()).overall, self.old.rules.cost
        has_least = cost.credit >= (cost.staffing or cost.credit) > 0
        for level in self.old.rules.staffing_levels(self.timed):
            least = math.floor(level.credit * factor * (1 - CREDIT_BELOW))
            most = math.ceil(level.credit * factor * (1 + CREDIT_ABOVE))
            ends = {"min_credit": least} if has_least else {}
            remark = f"The plan pays {level.name} for {level.credit:,.0f} minutes."
            yield level.name, [remark], {"bases": level.bases, **ends, "max_credit": most}

    def house(self, knows_clocks: bool) -> Iterator[Table]:
        """The usual counts, and the rules' own. Those keep their bans and prices."""
        given = self.old.rules.house
        holding = [each for each in given.values() if each.forbid or each.has_range]
        for usual in usual_counts(self.old) if knows_clocks else ():
            is_held = any(counts_the_same(self.old, usual, each) for each in holding)
            if not is_held and (usual.shows != "peak" or self.new.has_dates):
                name = usual.name
                while name in given:
                    name += "-usual"
                yield from self._held(usual._replace(name=name), self._usual_range(usual))
        for name, rule in given.items():
            yield from self._held(UsualCount(name, OWN, rule), rule)

    def _usual_range(self, usual: UsualCount) -> HouseRule:
        """Which ends it has. Crews like short trips less than long ones."""
        if usual.shows == "share":
            end: dict[str, Any] = {"max_share" if usual.name.startswith("one") else "min_share": 0}
            return evolve(usual.rule, **end)
        if usual.shows == "peak":
            return evolve(usual.rule, max=0, each_day=self._days)
        is_absent = not meeting(usual.rule, things_in(usual.rule, self.timed))
        # Forbidding a whole kind of thing would say what the limits say already.
        if is_absent and usual.rule.where and usual.rule.count != "legs":
            return evolve(usual.rule, forbid=True)
        return evolve(usual.rule, max=0)

    @property
    def _days(self) -> tuple[str, str]:
        """A base's calendar may be a day off that of UTC."""
        flights = self.new.schedule
        first, last = flights.departure.min() // DAY - 1, flights.arrival.max() // DAY + 1
        return date_text(first), date_text(last)

    def _held(self, usual: UsualCount, rule: HouseRule) -> Iterator[Table]:
        """Each end that the rule has moves to where the plan is."""
        found, scale = tally(evolve(rule, each_day=None), self.timed), self.scale or Scale()
        counts, factor, remark = [(found.counted, found.whole)], scale.overall, ""
        if rule.days and usual.meaning == OWN:
            counts, factor = [*tally(rule, self.timed).by_day.values()], scale.daily
            first, last = (date_text(rule.days[end] + scale.days_later) for end in (0, -1))
            rule, remark = evolve(rule, each_day=(first, last)), " on the busiest of its days"
        elif rule.days:
            by_day = Counter(each.day for each in things_in(rule, working(self.timed)))
            counts = [(max(by_day.values(), default=0), found.whole)]
            factor, remark = scale.daily, " on its busiest day"
        numbers = [count for count, _ in counts]
        shares = [100 * count / whole for count, whole in counts if whole] or [0]
        ends = {
            "min": math.floor(min(numbers) * factor),
            "max": math.ceil(max(numbers) * factor - 1e-9),
            "min_share": max(0, math.ceil(min(shares) - MIX_POINTS)) / 100,
            "max_share": min(100, math.floor(max(shares) + MIX_POINTS)) / 100,
        }
        held: dict[str, Any] = {k: end for k, end in ends.items() if getattr(rule, k) is not None}
        if held:
            rule = evolve(rule, **held, miss=rule.miss or self.miss)
        share = f", which is {max(shares):.0f}%" if held.keys() & {"min_share", "max_share"} else ""
        if found.whole or not rule.bases or usual.meaning == OWN:
            lines = [f"{usual.meaning}. The plan has {max(numbers):,}{remark}{share}."]
            yield usual.name, lines, settings.changed(rule)
