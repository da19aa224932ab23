"""A plan's scorecard: what airlines usually count, and how it stands with each house rule."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import frozen

from crewpair.core.durations import DAY
from crewpair.core.errors import shorten
from crewpair.core.result import Result, figure
from crewpair.core.verification import check_is_problem
from crewpair.crew.analysis.measures.usual_counts import Shows, UsualCount, usual_counts
from crewpair.crew.analysis.measures.wall_clocks import WallClocks
from crewpair.crew.io.plan_files import GivenPlan, as_plan
from crewpair.crew.model.house import HouseRule
from crewpair.crew.model.moments import date_text
from crewpair.crew.model.plan import Finding, Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rulebook import HOUSE
from crewpair.crew.model.timeline import TimedRotation
from crewpair.crew.model.timing import lay_out
from crewpair.crew.rules.house.parts import row_name
from crewpair.crew.rules.house.things import meeting, tally, things_in, working

# The mean field leaves every dual a trace. One below this share of the greatest is only that.
LEAST_SAVING = 1e-3


@frozen(kw_only=True)
class ScoreLine:
    """One thing that is counted in a plan.

    Attributes:
        name: That of the house rule, or of the usual count, such as "long-sits".
        meaning: What a usual count counts, for people. It is empty for the airline's own.
        rule: The house rule, or for a usual count one that only counts.
        is_house_rule: Whether the rules have it.
        count: How many the plan has.
        share: Their share of all things of their kind, if that is what matters.
        peak: Their number on the busiest day, if that is what matters.
        missed: By how many the plan misses the range, summed over its days.
        missed_on: For a range on each day, the count on each date that misses it.
        cost: What the rule's price and its misses add to the plan's cost.
        saving: About what one more unit of room would save, if the solver found that it binds.
        saving_on: For a range on each day, the date on which it saves that most.
        unmeetable: Whether the solver proved that no plan meets the range.
    """

    name: str
    meaning: str
    rule: HouseRule
    is_house_rule: bool
    count: int
    share: float | None
    peak: int | None
    missed: float
    missed_on: Mapping[str, int]
    cost: float
    saving: float | None
    saving_on: str | None
    unmeetable: bool

    @property
    def count_text(self) -> str:
        """Such as "802", "96 (38%)" or "up to 12 a day"."""
        if self.peak is not None:
            return f"up to {self.peak:,} a day"
        return f"{self.count:,}" + ("" if self.share is None else f" ({self.share:.1%})")

    @property
    def range_text(self) -> str:
        """What the rule asks, such as "at most 802", "forbidden" or "30 each"."""
        rule = self.rule
        shares = (
            None if x is None else f"{figure(100 * x)}%" for x in (rule.min_share, rule.max_share)
        )
        numbers = (None if each is None else figure(each) for each in (rule.min, rule.max))
        words = ["forbidden"] * rule.forbid + [f"{figure(rule.price)} each"] * bool(rule.price)
        words += [
            text + " a day" * bool(rule.days) for text in (_span(*numbers), _span(*shares)) if text
        ]
        return ", ".join(words)

    @property
    def remark(self) -> str:
        """Where the range is missed and whether it must be, or what more room would save."""
        if self.rule.forbid and self.count:
            return "broken"
        if self.missed:
            places = f" at {', '.join(self.rule.bases)}" if self.rule.bases else ""
            days = shorten((f"{day} ({count:,})" for day, count in self.missed_on.items()), 31)
            proof = "proved" if self.unmeetable else "not proved"
            where = places + (f" on {days}" if days else "")
            return f"missed by {figure(self.missed)}{where}; {proof} that it cannot be met"
        day = f" on {self.saving_on}" if self.saving_on else ""
        return f"one more of room{day} saves about {figure(self.saving)}" if self.saving else ""


def _span(least: str | None, most: str | None) -> str:
    if least and most:
        return f"{least} to {most}"
    return f"at least {least}" if least else f"at most {most}" if most else ""


@frozen
class Scorecard:
    """The usual counts, and then the other house rules.

    Attributes:
        lines: A house rule that counts just what a usual count does takes its place.
    """

    lines: tuple[ScoreLine, ...]

    def __getitem__(self, name: str) -> ScoreLine:
        return {line.name: line for line in self.lines}[name]

    def as_json(self) -> dict[str, Any]:
        """`house` has each house rule's count and miss, and `scorecard` has every line."""
        house = [line for line in self.lines if line.is_house_rule]
        figures = "count", "share", "peak", "missed", "missed_on", "cost", "saving", "unmeetable"
        return {
            "house": {x.name: {"count": x.count, "missed": round(x.missed, 6)} for x in house},
            "scorecard": [
                {"name": line.name, "bases": line.rule.bases, "range": line.range_text}
                | {key: getattr(line, key) for key in figures}
                for line in self.lines
            ],
        }


def score_plan(problem: CrewProblem, plan: GivenPlan) -> Scorecard:
    """Count any plan, legal or not. Savings and proofs come from a result for this problem, or
    from a `Plan`'s own `findings`. Those in a file are only claims, and are left out.

    Args:
        problem: The schedule and its rules.
        plan: A plan, a result, or a plan's file or data frame.
    """
    check_is_problem(problem)
    is_own = isinstance(plan, Plan) or (isinstance(plan, Result) and plan.problem == problem)
    plan, clocks, known = as_plan(plan), WallClocks(problem), problem.schedule.index
    timed = [
        clocks.on(lay_out(problem, each))
        for each in plan.rotations
        if each.legs and all(leg.flight in known for leg in each.legs)
    ]
    least = max([0.005, *(LEAST_SAVING * each.saving for each in plan.findings.values())])
    findings = {
        name: Finding(each.saving * (each.saving >= least), each.unmeetable)
        for name, each in plan.findings.items()
        if is_own
    }
    return Scorecard(tuple(_line(problem, *each, timed, findings) for each in _counts(problem)))


def counts_the_same(problem: CrewProblem, usual: UsualCount, rule: HouseRule) -> bool:
    """Whatever the rule then does with the count."""
    one, other = (
        (each.count, each.conditions, {*(each.bases or problem.rules.bases)})
        for each in (usual.rule, rule)
    )
    return one == other and (usual.shows == "peak") == bool(rule.days)


def _counts(problem: CrewProblem) -> Iterator[tuple[UsualCount, bool]]:
    """Each with whether it is a house rule."""
    left = dict(problem.rules.house)
    for usual in usual_counts(problem):
        same = [name for name, rule in left.items() if counts_the_same(problem, usual, rule)]
        for name in same:
            rule = left.pop(name)
            yield UsualCount(name, usual.meaning, rule, _shows(rule, usual.shows)), True
        if not same:
            is_taken = usual.name in problem.rules.house
            yield usual._replace(name=usual.name + " (usual)" * is_taken), False
    yield from ((UsualCount(name, "", rule, _shows(rule)), True) for name, rule in left.items())


def _shows(rule: HouseRule, otherwise: Shows = "count") -> Shows:
    has_share = rule.min_share is not None or rule.max_share is not None
    return "share" if has_share else "peak" if rule.days else otherwise


def _line(
    problem: CrewProblem,
    counted: UsualCount,
    is_house_rule: bool,
    timed: Sequence[TimedRotation],
    findings: Mapping[str, Finding],
) -> ScoreLine:
    name, meaning, rule, shows = counted
    found, own = tally(rule, timed), findings if is_house_rule else {}
    priced = len(meeting(rule, things_in(rule, timed))) if rule.price else 0
    savings = {
        day: own[row].saving
        for day in rule.days or [None]
        if (row := row_name(HOUSE + name, day)) in own and own[row].saving
    }
    best = max(savings, key=savings.__getitem__, default=None)
    return ScoreLine(
        name=name,
        meaning=meaning,
        rule=rule,
        is_house_rule=is_house_rule,
        count=found.counted,
        share=found.counted / max(1, found.whole) if shows == "share" else None,
        peak=_peak(problem, rule, timed) if shows == "peak" else None,
        missed=found.missed,
        missed_on={date_text(d): n[0] for d, n in found.by_day.items() if rule.outside(*n)},
        cost=rule.price * priced + (rule.miss or 0) * found.missed,
        saving=savings.get(best),
        saving_on=None if best is None else date_text(best),
        unmeetable=own.get(HOUSE + name, Finding()).unmeetable,
    )


def _peak(problem: CrewProblem, rule: HouseRule, timed: Sequence[TimedRotation]) -> int:
    """In a daily schedule, a rotation of three days keeps three crews at work on any one day."""
    period = problem.rules.period
    days = [each.day for each in meeting(rule, things_in(rule, working(timed)))]
    if period:
        days = [day % max(1, period // DAY) for day in days]
    return max(Counter(d for d in days if not rule.days or d in rule.days).values(), default=0)
