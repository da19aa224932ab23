"""`crewpair check`."""

import json
from collections.abc import Iterator
from typing import Annotated

import attrs
import typer

from crewpair.cli.console import note, say
from crewpair.cli.help import output_flag
from crewpair.cli.reading import PlanPath, SchedulePath, Source, reads_schedules
from crewpair.cli.summary import plan_rows, print_rows
from crewpair.cli.uncovered import uncovered_rows
from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation, figure, states_cost
from crewpair.core.verification import evaluate
from crewpair.crew.analysis.measures import measure_plan
from crewpair.crew.analysis.reasons import explain_uncovered
from crewpair.crew.io.formats import StoredPlan
from crewpair.crew.io.plan_files import read_plan
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem


@reads_schedules
def check(
    schedule: SchedulePath,
    plan: PlanPath,
    source: Source,
    as_json: Annotated[bool, output_flag("--json", help="Print the verdict as JSON.")] = False,
) -> None:
    """Judge anyone's plan, and list each rule that it breaks."""
    registry = Registry.discover()
    problem = source.read(schedule, registry)
    stored = read_plan(plan, registry=registry)
    for line in stored.notes:
        note(line)
    verdict = evaluate(problem, stored.plan, registry=registry)
    # The file's own reasons are claims, and a check repeats no claim.
    reasons = explain_uncovered(problem, Plan(stored.plan.rotations))
    for claim in _false_claims(stored, verdict):
        note(f"{plan} states {claim}.")
    if as_json:
        document = {
            "legal": verdict.legal,
            "cost": verdict.cost,
            "terms": dict(verdict.terms),
            "measures": dict(verdict.measures),
            "flights": int(problem.schedule.required.sum()),
            "optional_flights": problem.schedule.cover.count("optional"),
            "ride_flights": problem.schedule.cover.count("ride"),
            "rotations": len(stored.plan.rotations),
            **_measures(problem, stored.plan),
            "violations": [attrs.asdict(violation) for violation in verdict.violations],
            "uncovered": [
                {"flight": name, "reason": reason.text, "proved": reason.proved}
                for name, reason in reasons.items()
            ],
        }
        say(json.dumps(document, indent=1, default=float))
    else:
        print_rows(
            [
                ("Verdict", "legal" if verdict.legal else "illegal"),
                *plan_rows(problem, stored.plan, verdict),
                *(("Broken", str(violation)) for violation in verdict.violations),
                *uncovered_rows(problem, reasons, "--json"),
            ]
        )
    raise typer.Exit(int(bool(verdict.violations or verdict.shortfall)))


def _measures(problem: CrewProblem, plan: Plan) -> dict[str, object]:
    measures = measure_plan(problem, plan)
    credit = {base: float(totals.credit) for base, totals in measures.by_base.items()}
    return {"credit_by_base": credit, **measures.as_json()}


def _false_claims(stored: StoredPlan, verdict: Evaluation) -> Iterator[str]:
    cost, bound = figure(verdict.cost), stored.lower_bound
    if stored.cost is not None and not states_cost(stored.cost, verdict.cost):
        yield f"a cost of {figure(stored.cost)}; it is {cost}"
    if verdict.legal and bound and bound > verdict.cost and not states_cost(bound, verdict.cost):
        yield f"a lower bound of {figure(bound)}, above its own cost of {cost}"
