"""Plans in words, for the terminal."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from crewpair import crew
from crewpair.cli.console import aligned, say
from crewpair.core.errors import shorten
from crewpair.core.result import Evaluation, Result, figure
from crewpair.crew.model.staffing import StaffingLevel

Row = tuple[str, str]
MOST_SHOWN, MOST_BASES_SCORED = 10, 8
COUNTED = {
    "layover": "rest",
    "deadhead": "deadhead",
    "ticket": "ticket",
    "aircraft_change": "aircraft change",
}

# Up to so many flights are all listed. Beyond that, the causes share as many examples.
ALL_SHOWN, EXAMPLES = 10, 2


def print_rows(rows: Iterable[Row]) -> None:
    for label, text in rows:
        say(f"{label:<12} {text}")


def has_measures(rules: crew.Rules) -> bool:
    """Rules with neither rests nor pay, such as the paper's, give planners' measures no meaning."""
    return bool(rules.min_rest is not None or rules.cost.credit or rules.staffing or rules.house)


def print_scorecard(problem: crew.CrewProblem, plan: crew.Plan) -> None:
    """Of many bases, only the house rules are shown. The page and `check --json` have the rest."""
    if not (has_measures(problem.rules) and (plan.rotations or problem.rules.house)):
        return
    has_room = len(problem.rules.staffing_levels([])) <= MOST_BASES_SCORED
    rows = [("Scorecard", "Count", "Rule", "Cost", "")]
    for line in crew.score_plan(problem, plan).lines:
        if line.is_house_rule or has_room or not line.rule.bases:
            cost, remark = figure(line.cost) if line.cost else "", line.remark or line.meaning
            rows.append((line.name, line.count_text, line.range_text, cost, remark))
    if problem.rules.house:
        say("\n".join(["", *aligned(rows, left=(0, 2, 4))]))
    else:
        say("\n".join(["", *aligned([(*row[:2], row[4]) for row in rows], left=(0, 2))]))


def plan_rows(problem: crew.CrewProblem, plan: crew.Plan, verdict: Evaluation) -> list[Row]:
    rules, amounts = problem.rules, dict(verdict.measures)
    measures = crew.measure_plan(problem, plan) if has_measures(rules) else None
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
        *([*_measure_rows(measures), *_credit_rows(problem, plan, measures)] if measures else []),
    ]


def _coverage(problem: crew.CrewProblem, plan: crew.Plan, verdict: Evaluation) -> str:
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


def _credit_rows(
    problem: crew.CrewProblem, plan: crew.Plan, measures: crew.PlanMeasures
) -> list[Row]:
    rules = problem.rules
    if not (rules.staffing or (rules.cost.credit and len(rules.bases) > 1)):
        return []
    return [
        ("" if number else "Credit", _level(each) + _finding(each, plan))
        for number, each in enumerate(measures.staffing)
    ]


def _finding(level: StaffingLevel, plan: crew.Plan) -> str:
    found = plan.findings.get(f"staffing.{level.name}", crew.Finding())
    if found.unmeetable:
        return "; proved that it cannot be met"
    saving = figure(60 * found.saving)
    return f"; an hour more of room saves about {saving}" * (saving != "0" and not level.excess)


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


def rotation_rows(plan: crew.Plan) -> list[Row]:
    rows = [(f"Rotation {n}", str(each)) for n, each in enumerate(plan.rotations[:MOST_SHOWN], 1)]
    if (hidden := len(plan.rotations) - len(rows)) > 0:
        rows.append(("", f"and {hidden:,} more"))
    return rows


def _aside(words: list[str]) -> str:
    return f" ({', '.join(words)})" if words else ""


def _measure_rows(measures: crew.PlanMeasures) -> Iterator[Row]:
    """A few lines. The page, the workbook and `check --json` have every city, base and day."""
    total = measures.total
    if not total.rotations:
        return
    text = {measure.key: measure.text(measure.of(total)) for measure in measures.tracked}
    over = f" ({text['credit_over_block']} over block)" if total.block else ""
    yield "Hours", f"block {text['block']}, credit {text['credit']}{over}, away {text['time_away']}"
    duties = "1 duty" if total.duties == 1 else f"{total.duties:,} duties"
    yield "Duty days", f"{total.duty_days:,} ({duties})"
    lengths = (
        f"{count:,} of {days} day{'s' * (days > 1)}" for days, count in measures.by_length.items()
    )
    yield "Lengths", shorten(lengths, 8)
    if total.hotel_nights:
        cities = shorten(f"{city} {nights:,}" for city, nights in measures.hotel_nights.items())
        yield "Hotel nights", f"{total.hotel_nights:,} ({cities})"
    if measures.days:
        by_size = sorted(measures.crews_on_duty, key=lambda base: -measures.by_base[base].duty_days)
        used = [base for base in by_size if measures.by_base[base].rotations]
        yield "Crews a day", shorten(_crews(base, measures) for base in used)


def _crews(base: str, measures: crew.PlanMeasures) -> str:
    counts = measures.crews_on_duty[base].values()
    least, most = min(counts), max(counts)
    return f"{base} {least:,}" + (f" to {most:,}" if most > least else "")


def uncovered_rows(
    problem: crew.CrewProblem, reasons: Mapping[str, crew.Reason], flag_for_all: str
) -> list[Row]:
    """A count for each cause, then examples of each, then the flags that help at the edges."""
    causes = crew.tally_uncovered(problem, reasons)
    width = max((len(f"{cause.count:,}") for cause in causes), default=0)
    rows = [
        (
            "" if number else "Causes",
            f"{each.count:{width},} × {each.title}. {each.remedy}".rstrip(),
        )
        for number, each in enumerate(causes)
    ]
    most = max(EXAMPLES, ALL_SHOWN // len(causes)) if len(reasons) > ALL_SHOWN else None
    shown = [pair for cause in causes for pair in islice(cause.reasons.items(), most)]
    rows += [
        ("Uncovered", f"{name} ({'proved' if reason.proved else 'not proved'}): {reason.text}")
        for name, reason in shown
    ]
    if hidden := len(reasons) - len(shown):
        rows.append(("", f"and {hidden:,} more; {flag_for_all} lists them all"))
    if advice := crew.edge_advice(problem, causes):
        rows.append(("Edges", advice))
    return rows
