"""Each scenario's plan, judged under the rules of the others."""

from collections.abc import Mapping

from attrs import define, field

from crewpair.compare.rows import SCORED, Row, figures
from crewpair.compare.scenarios.variations import Scenario
from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation, Result, exceeds, figure
from crewpair.core.verification import evaluate
from crewpair.crew import Plan, explain_uncovered
from crewpair.crew.io.plan_json import decode_plan, encode_plan


@define
class PlanPool:
    """`scenarios` and `rows` go by the runs' keys; `rows` grows as runs end.

    `earlier` is a plan that the user brought.
    """

    scenarios: Mapping[str, Scenario]
    rows: Mapping[str, Row]
    registry: Registry
    earlier: Plan | None = None
    _plans: dict[str, Plan] = field(factory=dict, init=False)
    _verdicts: dict[tuple[str, str], Evaluation] = field(factory=dict, init=False)

    def start_for(self, key: str) -> Plan | None:
        """The plan whose rotations that are legal there cover most, and then cost least."""
        plans = self._offered()

        def rank(source: str) -> tuple[int, float]:
            verdict, rotations = self._judge(source, key), plans[source].rotations
            broken = {each.rotation for each in verdict.violations if each.rotation}
            lost = sum(len(rotations[number - 1].operated) for number in broken)
            return verdict.shortfall + lost, verdict.cost

        if len(plans) < 2:
            return next(iter(plans.values()), None)
        return plans[min(plans, key=rank)]

    def bettered_rows(self) -> dict[str, Row]:
        """The rows that another's plan improves on, each with the best such plan in its place.

        Otherwise a lucky search under tighter rules would pass for a saving.
        """
        plans, bettered = self._offered(), {}
        for key, row in self.rows.items():
            if row["status"] not in SCORED:
                continue
            others = {source: self._judge(source, key) for source in plans if source != key}
            legal = {source: each.rank for source, each in others.items() if each.legal}
            if legal and _beats(others[best := min(legal, key=legal.__getitem__)], row):
                bettered[key] = self._with_plan_of(best, key, others[best])
        return bettered

    def _offered(self) -> dict[str, Plan]:
        """Runs end on other threads, so this works on copies."""
        if self.earlier:
            self._plans["the start"] = self.earlier
        for key, row in dict(self.rows).items():
            if row["status"] in SCORED and key not in self._plans:
                # Its reasons hold under its own rules alone.
                self._plans[key] = Plan(decode_plan(row["plan"]).rotations)
        return dict(self._plans)

    def _judge(self, source: str, key: str) -> Evaluation:
        if (source, key) not in self._verdicts:
            problem, plan = self.scenarios[key].problem, self._plans[source]
            self._verdicts[source, key] = evaluate(problem, plan, registry=self.registry)
        return self._verdicts[source, key]

    def _with_plan_of(self, source: str, key: str, verdict: Evaluation) -> Row:
        """The row's bound still holds, as the new plan covers no less."""
        row, problem, plan = self.rows[key], self.scenarios[key].problem, self._plans[source]
        lender = self.scenarios[source].label if source in self.scenarios else source
        note = (
            f"This is the plan of '{lender}', which is legal here too. The run's own cost "
            f"{figure(row['cost'])}, with {row['shortfall']:,} flights uncovered."
        )
        proved = {name: why for name, why in decode_plan(row["plan"]).reasons.items() if why.proved}
        reasons = explain_uncovered(problem, Plan(plan.rotations, proved))
        return row | {
            "status": Result(problem, plan, verdict, "", lower_bound=row["lower_bound"]).status,
            "cost": float(verdict.cost),
            "shortfall": int(verdict.shortfall),
            "terms": figures(verdict.terms),
            "measures": figures(verdict.measures),
            "plan": encode_plan(Plan(plan.rotations, reasons)),
            "notes": [*row["notes"], note],
        }


def _beats(verdict: Evaluation, row: Row) -> bool:
    if verdict.shortfall != row["shortfall"]:
        return bool(verdict.shortfall < row["shortfall"])
    return exceeds(row["cost"], verdict.cost)
