"""Two plans for one schedule, side by side."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from attrs import field, frozen

from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation, figure
from crewpair.core.verification import evaluate
from crewpair.core.views import Library, Shown
from crewpair.crew.analysis.measures.plan_measures import PlanMeasures, measure_plan
from crewpair.crew.analysis.measures.scorecard import Scorecard, score_plan
from crewpair.crew.analysis.measures.totals import Measure, Totals
from crewpair.crew.io.plan_files import GivenPlan, as_plan
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rotation import Rotation

Key = TypeVar("Key")


class Change(NamedTuple):
    """One figure in plan A and in plan B."""

    measure: Measure
    a: float | None
    b: float | None

    @property
    def texts(self) -> tuple[str, str, str]:
        """A, B and the change, for people."""
        measure = self.measure
        return measure.text(self.a), measure.text(self.b), measure.change(self.a, self.b)


@frozen
class PlanDifference(Shown):
    """How plan B differs from plan A. Each pair holds A's and then B's.

    Rotations are given by their numbers, from 1. One is kept if its base, its legs and its
    deadheads are the same.

    Attributes:
        problem: The schedule and its rules.
        plans: The two plans.
        verdicts: Their evaluations.
        measures: Their measures.
        kept: The two numbers of each rotation that both hold.
        removed: The rotations that only A holds.
        added: The rotations that only B holds.
    """

    problem: CrewProblem = field(repr=False)
    plans: tuple[Plan, Plan] = field(repr=False)
    verdicts: tuple[Evaluation, Evaluation]
    measures: tuple[PlanMeasures, PlanMeasures] = field(repr=False)
    kept: tuple[tuple[int, int], ...]
    removed: tuple[int, ...]
    added: tuple[int, ...]

    @property
    def cost(self) -> Change:
        """Each plan's whole cost."""
        return Change(Measure("cost", "Cost"), *(each.cost for each in self.verdicts))

    @property
    def caveat(self) -> str | None:
        """Why the lower cost need not mark the better plan, if there is a reason."""
        a, b = self.verdicts
        if not (a.legal and b.legal):
            return (
                "A plan that breaks rules may cost less than any legal one, and a rotation with "
                "an unknown flight is neither costed nor measured."
            )
        if a.shortfall != b.shortfall:
            fuller = "A" if a.shortfall < b.shortfall else "B"
            return f"{fuller} covers more flights, so it is the better plan whatever they cost."
        return None

    @property
    def bases(self) -> list[str]:
        """Those of the rules, and any other at which either plan starts a rotation."""
        named = [each.base for plan in self.plans for each in plan.rotations]
        return list(dict.fromkeys([*self.problem.rules.bases, *named]))

    def counts(self, base: str) -> tuple[int, int, int]:
        """A base's rotations that are kept, removed and added.

        Args:
            base: The base's code.
        """
        a, b = (plan.rotations for plan in self.plans)
        return (
            sum(a[number - 1].base == base for number, _ in self.kept),
            sum(a[number - 1].base == base for number in self.removed),
            sum(b[number - 1].base == base for number in self.added),
        )

    def cover_changes(self) -> tuple[list[str], list[str]]:
        """The required flights that only A covers, and those that only B does."""
        a, b = (dict.fromkeys(plan.uncovered(self.problem.schedule)) for plan in self.plans)
        return [name for name in b if name not in a], [name for name in a if name not in b]

    def overall(self) -> list[Change]:
        """The verdicts, the parts of the cost, and every measure of the whole plan."""
        a, b = self.verdicts
        return [
            Change(Measure("violations", "Broken rules"), len(a.violations), len(b.violations)),
            Change(Measure("uncovered", "Uncovered flights"), a.shortfall, b.shortfall),
            self.cost,
            *(each for each in _paired(a.terms, b.terms, "Cost: {}") if each.a or each.b),
            *(each for each in self.totals() if each.measure.key != "cost"),
        ]

    def totals(self, base: str | None = None) -> list[Change]:
        """Each measure of one base, or of all together.

        Args:
            base: The base's code, or None for all.
        """
        a, b = (m.total if base is None else m.by_base.get(base, Totals()) for m in self.measures)
        return [Change(each, each.of(a), each.of(b)) for each in self.measures[0].tracked]

    def lengths(self) -> list[Change]:
        """Rotations by their number of days."""
        a, b = (each.by_length for each in self.measures)
        return list(_paired(dict.fromkeys(sorted({*a, *b}), 0) | dict(a), b, "{}-day rotations"))

    def hotel_nights(self) -> list[Change]:
        """Rests by airport."""
        a, b = (each.hotel_nights for each in self.measures)
        return list(_paired(a, b, "{}"))

    def staffing(self) -> list[Change]:
        """The credit of each staffing range, and how far above it (or below, if negative)."""
        a, b = ([level for level in each.staffing if level.range] for each in self.measures)
        return [
            Change(Measure(key, f"{one.name} {words}", "minutes"), *values)
            for one, other in zip(a, b, strict=True)
            for key, words, values in (
                ("credit", "credit", (one.credit, other.credit)),
                ("excess", "outside its range", (one.excess, other.excess)),
            )
        ]

    @cached_property
    def scorecards(self) -> tuple[Scorecard, Scorecard]:
        """The two plans' scorecards, with the same lines, and without any solver's findings."""
        a, b = (score_plan(self.problem, Plan(each.rotations)) for each in self.plans)
        return a, b

    def scorecard_rows(self) -> list[tuple[str, ...]]:
        """The scorecards side by side, as text under headings, without any empty column."""
        rows: list[tuple[str, ...]] = [
            ("Scorecard", "Rule", "A", "B", "Missed by A", "Missed by B", "Cost in A", "Cost in B")
        ]
        for a, b in zip(*(each.lines for each in self.scorecards), strict=True):
            figures = (figure(x) if x else "" for x in (a.missed, b.missed, a.cost, b.cost))
            rows.append((a.name, a.range_text, a.count_text, b.count_text, *figures))
        columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
        return list(zip(*columns, strict=True))

    def to_frame(self, library: Library | None = None) -> Any:
        """A row for each figure of `overall`: its `measure`, `unit`, `a`, `b` and `change`.

        Args:
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
        """
        return self._view("frame", library)

    def __repr__(self) -> str:
        counts = (
            f"{len(self.kept):,} kept, {len(self.removed):,} removed, {len(self.added):,} added"
        )
        return "<PlanDifference: {}, cost {} to {}>".format(counts, *self.cost.texts)

    def as_json(self) -> dict[str, Any]:
        """The difference as lists, dictionaries and numbers. Each list of two is A's and B's."""
        only_a, only_b = self.cover_changes()
        return {
            "kept": len(self.kept),
            "removed": len(self.removed),
            "added": len(self.added),
            "cost": [each.cost for each in self.verdicts],
            "legal": [each.legal for each in self.verdicts],
            "uncovered": [each.shortfall for each in self.verdicts],
            "terms": [dict(each.terms) for each in self.verdicts],
            "bases": {
                base: dict(zip(("kept", "removed", "added"), self.counts(base), strict=True))
                | {each.measure.key: [each.a, each.b] for each in self.totals(base)}
                for base in self.bases
            },
            "rotations": {"kept": self.kept, "removed": self.removed, "added": self.added},
            "covered_only_by": [only_a, only_b],
            "plans": [
                each.as_json() | card.as_json()
                for each, card in zip(self.measures, self.scorecards, strict=True)
            ],
        }


def diff_plans(
    problem: CrewProblem, a: GivenPlan, b: GivenPlan, *, registry: Registry | None = None
) -> PlanDifference:
    """Judge and measure two plans, whoever made them, and match their rotations in any order.

    Args:
        problem: The schedule and its rules.
        a: The first: a plan, a result, or a plan's file or data frame.
        b: The second, in any of those forms.
        registry: The plugins to use. By default, the installed ones.
    """
    plugins = registry or Registry.discover()
    a, b = as_plan(a, plugins), as_plan(b, plugins)
    unmatched: dict[Rotation, deque[int]] = defaultdict(deque)
    for number, rotation in enumerate(b.rotations, 1):
        unmatched[rotation].append(number)
    kept, removed = [], []
    for number, rotation in enumerate(a.rotations, 1):
        if twins := unmatched.get(rotation):
            kept.append((number, twins.popleft()))
        else:
            removed.append(number)
    return PlanDifference(
        problem,
        (a, b),
        (evaluate(problem, a, registry=plugins), evaluate(problem, b, registry=plugins)),
        (measure_plan(problem, a), measure_plan(problem, b)),
        tuple(kept),
        tuple(removed),
        tuple(sorted(number for numbers in unmatched.values() for number in numbers)),
    )


def _paired(a: Mapping[Key, float], b: Mapping[Key, float], label: str) -> Iterator[Change]:
    for key in {**a, **b}:
        yield Change(Measure(str(key), label.format(key)), a.get(key, 0), b.get(key, 0))
