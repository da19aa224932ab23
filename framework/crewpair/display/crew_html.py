"""How schedules, rules, problems and plans show in a notebook."""

from collections.abc import Iterator, Mapping
from functools import partial

from crewpair.core.durations import hours_text
from crewpair.core.errors import shorten
from crewpair.core.options import option_values
from crewpair.core.page import Page
from crewpair.core.registry import Registry
from crewpair.core.views import view_of
from crewpair.crew import CrewProblem, Moment, Plan, PlanDifference, PlanMeasures, Rules, Schedule
from crewpair.crew.io.formats import StoredPlan
from crewpair.crew.io.leg_rows import moment_text
from crewpair.crew.io.stored_result import judge_stored_plan
from crewpair.display.crew_tables import Clock, flight_table, rotation_table, uncovered_table
from crewpair.display.markup import MOST_ROWS, facts, grid, remarks, section
from crewpair.display.results import drawing
from crewpair.display.tables import Table

MOST_MEASURES = 40
MOST_BASES = 8


@view_of(Schedule)
def schedule_html(schedule: Schedule) -> str:
    clock = _date_text if schedule.has_dates else str
    return section(_flights(schedule, clock, "UTC" if schedule.has_dates else "minutes"))


@view_of(Rules)
def rules_html(rules: Rules) -> str:
    return section(facts("Rules", _settings(rules)))


@view_of(CrewProblem)
def problem_html(problem: CrewProblem) -> str:
    schedule, clock = problem.schedule, _clock(problem)
    size: list[tuple[str, object]] = [("flights", f"{len(schedule):,}")]
    if problem.rules.partial_cover:
        size.append(("to cover", f"{int(schedule.required.sum()):,}"))
    size.append(("airports", f"{len(schedule.airports):,}"))
    if len(schedule):
        first, last = int(schedule.departure.min()), int(schedule.departure.max())
        size.append(("departures", f"{clock(first)} to {clock(last)}"))
    if problem.locked:
        size.append(("locked rotations", f"{len(problem.locked):,}"))
    return section(
        facts("Crew problem", [*size, *_settings(problem.rules)]),
        _flights(schedule, clock, _unit(problem)),
        remarks(problem.notes),
    )


@view_of(Plan)
def plan_html(plan: Plan) -> str:
    rows = [
        {"rotation": number, "base": each.base, "legs": " ".join(map(str, each.legs))}
        for number, each in enumerate(plan.rotations[:MOST_ROWS], 1)
    ]
    return section(grid("Rotations", Table.inferred(rows), len(plan.rotations)))


@view_of(Plan, "within problem")
def timed_plan_html(plan: Plan, problem: CrewProblem) -> str:
    """A plan's first rotations with their times, and its first uncovered flights."""
    clock, unit = _clock(problem), _unit(problem)
    rotations = rotation_table(problem, plan, clock, MOST_ROWS)
    shown = rotations.only("rotation", "base", "report", "release", "duties", "cost", "legs")
    html = grid(f"Rotations ({unit})", shown, len(plan.rotations))
    if len(uncovered := uncovered_table(problem, plan, clock)):
        shown = uncovered.only("flight", "origin", "destination", "departure", "reason")
        html += grid(f"Uncovered flights ({unit})", shown)
    return html


@view_of(Plan, "drawing")
def plan_drawing(plan: Plan, problem: CrewProblem, height: int, registry: Registry | None) -> Page:
    plugins = registry or Registry.discover()
    return drawing(judge_stored_plan(problem, StoredPlan(plan), plugins), height, plugins)


@view_of(PlanMeasures)
def measures_html(measures: PlanMeasures) -> str:
    bases = list(measures.by_base.items())
    columns = {"all": measures.total, **{f"base {code}": each for code, each in bases[:MOST_BASES]}}
    rows = [
        {"": each.label} | {name: each.text(each.of(totals)) for name, totals in columns.items()}
        for each in measures.tracked
    ]
    rest = f", with {MOST_BASES} of {len(bases)} bases" if len(bases) > MOST_BASES else ""
    return section(grid(f"Measures{rest}", Table.inferred(rows), most=MOST_MEASURES))


@view_of(PlanDifference)
def difference_html(difference: PlanDifference) -> str:
    rows = [
        dict(zip(("", "A", "B", "change"), (each.measure.label, *each.texts), strict=True))
        for each in difference.overall()
    ]
    counts = (len(each) for each in (difference.kept, difference.removed, difference.added))
    title = "Rotations: {:,} kept, {:,} removed, {:,} added".format(*counts)
    caveats = remarks(filter(None, [difference.caveat]))
    return section(grid(title, Table.inferred(rows), most=MOST_MEASURES), caveats)


def _flights(schedule: Schedule, clock: Clock, unit: str) -> str:
    return grid(f"Flights ({unit})", flight_table(schedule, clock, MOST_ROWS), len(schedule))


def _settings(rules: Rules) -> Iterator[tuple[str, str]]:
    """A line for each of the rules' tables, with the keys that differ from their defaults."""
    yield "bases", shorten(rules.bases, MOST_BASES)
    if rules.period:
        yield "period", hours_text(rules.period)
    if rules.deadheads:
        yield "deadheads", "allowed"
    if rules.regulation:
        yield "regulation", rules.regulation
    tables: dict[str, list[str]] = {}
    for key, value in rules.changed_keys().items():
        table, _, name = key.partition(".")
        is_duration = rules.unit(key) == "minutes" and isinstance(value, int)
        tables.setdefault(table, []).append(
            f"{name} {hours_text(value) if is_duration else _value_text(value)}"
        )
    for rule in rules.custom:
        options = option_values(rule).items()
        tables[f"rules.{rule.name}"] = [f"{name} {value}" for name, value in options] or ["on"]
    yield from ((table, shorten(entries, 14)) for table, entries in tables.items())


def _value_text(value: object) -> str:
    if isinstance(value, Mapping):
        return f"of {len(value)} rows"
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _clock(problem: CrewProblem) -> Clock:
    return _date_text if problem.has_dates else partial(moment_text, problem)


def _date_text(minute: int) -> str:
    return repr(Moment(minute)).replace("T", " ").removesuffix("Z")


def _unit(problem: CrewProblem) -> str:
    return "minutes" if moment_text(problem, 0) == "0" else "UTC"
