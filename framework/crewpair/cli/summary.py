"""Plans in words, for the terminal."""

from collections.abc import Iterable
from typing import Any

from crewpair.cli.console import say
from crewpair.cli.measures import measure_rows
from crewpair.core.result import Evaluation, Result, figure
from crewpair.crew import CrewProblem, Plan, PlanMeasures, measure_plan
from crewpair.crew.model.staffing import StaffingLevel

Row = tuple[str, str]
MOST_SHOWN = 10
COUNTED = {
    "layover": "rest",
    "deadhead": "deadhead",
    "ticket": "ticket",
    "aircraft_change": "aircraft change",
}


def print_rows(rows: Iterable[Row]) -> None:
    for label, text in rows:
        say(f"{label:<12} {text}")


def plan_rows(problem: CrewProblem, plan: Plan, verdict: Evaluation) -> list[Row]:
    rules, amounts = problem.rules, dict(verdict.measures)
    # Rules with neither rests nor pay, such as the paper's, give these measures no meaning.
    has_measures = rules.min_rest is not None or rules.cost.credit or rules.staffing
    measures = measure_plan(problem, plan) if has_measures else None
    if measures and any(problem.schedule.aircraft):
        amounts["aircraft_change"] = measures.total.aircraft_changes
    counts = [
        f"{figure(count)} {noun}{'' if count == 1 else 's'}"
        for key, noun in COUNTED.items()
        if (count := amounts.get(key))
    ]
    parts = [f"{term} {figure(cost)}" for term, cost in verdict.terms.items() if cost]
    return [
        ("Coverage", _coverage(problem, plan, verdict)),
        ("Rotations", f"{len(plan.rotations):,}{_aside(counts)}"),
        ("Cost", figure(verdict.cost) + _aside(parts if len(parts) > 1 else [])),
        *([*measure_rows(measures), *_credit_rows(problem, measures)] if measures else []),
    ]


def _coverage(problem: CrewProblem, plan: Plan, verdict: Evaluation) -> str:
    schedule = problem.schedule
    required = int(schedule.required.sum())
    covered = f"{required - verdict.shortfall:,} of {required:,}"
    if required == len(schedule):
        return f"{covered} flights"
    others = []
    if optional := {flight.name for flight in schedule if flight.cover == "optional"}:
        operated = {leg.flight for each in plan.rotations for leg in each.legs if not leg.deadhead}
        others.append(f"{len(optional & operated):,} of {len(optional):,} optional operated")
    if rides := schedule.cover.count("ride"):
        others.append(f"{rides:,} only to ride")
    return f"{covered} required flights{_aside(others)}"


def _credit_rows(problem: CrewProblem, measures: PlanMeasures) -> list[Row]:
    rules = problem.rules
    if not (rules.staffing or (rules.cost.credit and len(rules.bases) > 1)):
        return []
    levels = measures.staffing
    return [("" if number else "Credit", _level(each)) for number, each in enumerate(levels)]


def _level(level: StaffingLevel) -> str:
    members = _aside([] if level.bases == (level.name,) else list(level.bases))
    text = f"{level.name}{members} {figure(level.credit)} minutes"
    if level.range is None:
        return text
    least, most = figure(level.range.min_credit), level.range.max_credit
    span = f"{least} or more" if most is None else f"{least} to {figure(most)}"
    side = "above" if level.excess > 0 else "below"
    place = f"{figure(abs(level.excess))} {side}" if level.excess else "within"
    return f"{text}, {place} its range of {span}"


def result_rows(result: Result[Any, Any], solution_rows: Iterable[Row]) -> list[Row]:
    rows = [("Status", result.status + (" (interrupted)" if result.interrupted else ""))]
    rows += solution_rows
    if result.lower_bound is None:
        rows.append(("Lower bound", "none proved"))
    else:
        rows += [("Lower bound", figure(result.lower_bound)), ("Gap", f"{result.gap:.3%}")]
    if (excess := result.evaluation.measures.get("R")) is not None:
        rows.append(("R", f"{figure(excess)} (periods of waiting above the unrestricted bound)"))
    rows.append(("Work", f"{result.work:,.3f} units, {result.cpu_seconds:,.3f} CPU s"))
    return [*rows, ("Solver", f"{result.solver}, seed {result.seed}, {result.seconds:.3f} s")]


def rotation_rows(plan: Plan) -> list[Row]:
    rows = [(f"Rotation {n}", str(each)) for n, each in enumerate(plan.rotations[:MOST_SHOWN], 1)]
    if (hidden := len(plan.rotations) - len(rows)) > 0:
        rows.append(("", f"and {hidden:,} more"))
    return rows


def _aside(words: list[str]) -> str:
    return f" ({', '.join(words)})" if words else ""
