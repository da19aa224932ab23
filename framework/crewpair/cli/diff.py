"""`crewpair diff`."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from crewpair.cli.console import aligned, say
from crewpair.cli.help import output_flag
from crewpair.cli.outputs import check_outputs
from crewpair.cli.reading import SchedulePath, Source, read_noted_plan, reads_schedules
from crewpair.cli.report import schedule_title, write_page
from crewpair.cli.summary import MOST_SHOWN, Row, has_measures, print_rows
from crewpair.core.errors import shorten
from crewpair.core.registry import Registry
from crewpair.crew import PlanDifference, diff_plans
from crewpair.crew.analysis.measures.difference import Change

# The page and the JSON have every measure for each base; a terminal has room for these.
SHOWN_BY_BASE = ("duty_days", "credit", "cost")


@reads_schedules
def diff(
    schedule: SchedulePath,
    plan_a: Annotated[Path, typer.Argument(metavar="PLAN_A", help="The plan to start from.")],
    plan_b: Annotated[Path, typer.Argument(metavar="PLAN_B", help="The plan to set beside it.")],
    source: Source,
    as_json: Annotated[bool, output_flag("--json", help="Print everything as JSON.")] = False,
    report: Annotated[
        Path | None, output_flag(metavar="PAGE.html", help="Write a page that shows both.")
    ] = None,
) -> None:
    """Set two plans side by side, whoever made them."""
    registry = Registry.discover()
    check_outputs([report], [schedule, plan_a, plan_b, *source.files(schedule)])
    problem = source.read(schedule, registry)
    a, b = (read_noted_plan(path, registry, f"{path}: ").plan for path in (plan_a, plan_b))
    difference = diff_plans(problem, a, b, registry=registry)
    names = str(plan_a), str(plan_b)
    if as_json:
        say(json.dumps(difference.as_json(), indent=1, default=float))
    else:
        _print(difference, names)
    if report:
        title = f"Two plans for {schedule_title(schedule)}"
        write_page(report, registry, lambda html: html.difference_page(difference, title, names))


def _print(difference: PlanDifference, names: tuple[str, str]) -> None:
    print_rows(_headline(difference, names))
    changes = [*difference.overall(), *difference.lengths(), *difference.staffing()]
    rows = [(each.measure.label, *each.texts) for each in changes]
    say("\n".join(["", *aligned([("", "A", "B", "Change"), *rows])]))
    if has_measures(difference.problem.rules):
        say("\n".join(["", *aligned(difference.scorecard_rows())]))
    labels = [each.measure.label for each in _shown(difference.totals())]
    rows_by_base = [
        [base, *(f"{count:,}" for count in difference.counts(base))]
        + [" -> ".join(each.texts[:2]) for each in _shown(difference.totals(base))]
        for base in difference.bases
    ]
    say("\n".join(["", *aligned([("Base", "Kept", "Removed", "Added", *labels), *rows_by_base])]))
    if details := list(_details(difference)):
        say("")
        print_rows(details)


def _shown(changes: Iterable[Change]) -> list[Change]:
    return [each for each in changes if each.measure.key in SHOWN_BY_BASE]


def _headline(difference: PlanDifference, names: tuple[str, str]) -> Iterator[Row]:
    for letter, name, verdict in zip("AB", names, difference.verdicts, strict=True):
        faults = shorten(map(str, verdict.violations), 1)
        yield letter, f"{name}: " + ("legal" if verdict.legal else f"illegal ({faults})")
    kept, removed, added = map(len, (difference.kept, difference.removed, difference.added))
    yield "Rotations", f"{kept:,} kept, {removed:,} removed, {added:,} added"
    if difference.caveat:
        yield "Note", difference.caveat


def _details(difference: PlanDifference) -> Iterator[Row]:
    for letter, flights in zip("AB", difference.cover_changes(), strict=True):
        if flights:
            yield f"Only {letter}", f"covers {shorten(flights)}"
    a, b = difference.plans
    for label, plan, numbers in (
        ("Removed", a, difference.removed),
        ("Added", b, difference.added),
    ):
        for number in numbers[:MOST_SHOWN]:
            yield label, f"#{number} {plan.rotations[number - 1]}"
        if (hidden := len(numbers) - MOST_SHOWN) > 0:
            yield "", f"and {hidden:,} more; --report lists them all"
