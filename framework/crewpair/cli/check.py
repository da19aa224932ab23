"""`crewpair check`."""

import json
from pathlib import Path
from typing import Annotated

import attrs
import typer

from crewpair.cli.console import note, say
from crewpair.cli.help import output_flag
from crewpair.cli.kinds import CREW, Kind, refuse_crew_flags, verdict_rows
from crewpair.cli.reading import PlanPath, SchedulePath, Source, read_noted_plan, reads_schedules
from crewpair.cli.summary import Row, plan_rows, print_rows, print_scorecard, uncovered_rows
from crewpair.core.interfaces import Problem
from crewpair.core.kind_files import StoredSolution, load_problem, read_solution
from crewpair.core.registry import Registry
from crewpair.core.result import Evaluation, figure, states_cost
from crewpair.core.verification import evaluate
from crewpair.crew import CrewProblem, Plan, StoredPlan, explain_uncovered, measure_plan, score_plan


@reads_schedules
def check(
    context: typer.Context,
    schedule: SchedulePath,
    plan: PlanPath,
    source: Source,
    kind: Kind = CREW,
    as_json: Annotated[bool, output_flag("--json", help="Print the verdict as JSON.")] = False,
) -> None:
    """Judge anyone's plan, and list each rule that it breaks."""
    registry = Registry.discover()
    if kind == CREW:
        verdict = _check_plan(source.read(schedule, registry), plan, registry, as_json)
    else:
        refuse_crew_flags(context, kind, registry)
        verdict = _check_solution(load_problem(schedule, kind, registry), plan, registry, as_json)
    raise typer.Exit(int(bool(verdict.violations or verdict.shortfall)))


def _check_solution(problem: Problem, path: Path, registry: Registry, as_json: bool) -> Evaluation:
    stored = read_solution(path, problem.kind, registry)
    verdict = evaluate(problem, stored.solution, registry=registry)
    _note_false_claims(path, stored, verdict)
    if as_json:
        _print_json(verdict, {"shortfall": verdict.shortfall})
    else:
        print_rows(_verdict_around(verdict, verdict_rows(verdict)))
    return verdict


def _check_plan(problem: CrewProblem, path: Path, registry: Registry, as_json: bool) -> Evaluation:
    stored = read_noted_plan(path, registry)
    verdict = evaluate(problem, stored.plan, registry=registry)
    # The file's own reasons and findings are claims, and a check repeats no claim.
    plan = Plan(stored.plan.rotations)
    reasons = explain_uncovered(problem, plan)
    _note_false_claims(path, stored, verdict)
    if as_json:
        measures = measure_plan(problem, stored.plan)
        details = {
            "flights": int(problem.schedule.required.sum()),
            "optional_flights": problem.schedule.cover.count("optional"),
            "ride_flights": problem.schedule.cover.count("ride"),
            "rotations": len(stored.plan.rotations),
            "credit_by_base": {base: float(each.credit) for base, each in measures.by_base.items()},
            **measures.as_json(),
            **score_plan(problem, plan).as_json(),
            "uncovered": [
                {"flight": name, "reason": reason.text, "proved": reason.proved}
                for name, reason in reasons.items()
            ],
        }
        _print_json(verdict, details)
    else:
        print_rows(_verdict_around(verdict, plan_rows(problem, plan, verdict)))
        print_rows(uncovered_rows(problem, reasons, "--json"))
        print_scorecard(problem, plan)
    return verdict


def _verdict_around(verdict: Evaluation, rows: list[Row]) -> list[Row]:
    broken = [("Broken", str(violation)) for violation in verdict.violations]
    return [("Verdict", "legal" if verdict.legal else "illegal"), *rows, *broken]


def _print_json(verdict: Evaluation, details: dict[str, object]) -> None:
    document = {
        "legal": verdict.legal,
        "cost": verdict.cost,
        "terms": dict(verdict.terms),
        "measures": dict(verdict.measures),
        "violations": [attrs.asdict(violation) for violation in verdict.violations],
    }
    say(json.dumps(document | details, indent=1, default=float))


def _note_false_claims(
    path: Path, stored: StoredPlan | StoredSolution, verdict: Evaluation
) -> None:
    cost, bound = figure(verdict.cost), stored.lower_bound
    if stored.cost is not None and not states_cost(stored.cost, verdict.cost):
        note(f"{path} states a cost of {figure(stored.cost)}; it is {cost}.")
    if verdict.legal and bound and bound > verdict.cost and not states_cost(bound, verdict.cost):
        note(f"{path} states a lower bound of {figure(bound)}, above its own cost of {cost}.")
