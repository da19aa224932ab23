"""`crewpair diff`."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from crewpair.cli.console import note, say
from crewpair.cli.help import output_flag
from crewpair.cli.outputs import check_outputs
from crewpair.cli.reading import SchedulePath, Source, reads_schedules
from crewpair.cli.report import schedule_title, write_page
from crewpair.cli.summary import MOST_SHOWN, Row, print_rows
from crewpair.core.errors import shorten
from crewpair.core.registry import Registry
from crewpair.crew.analysis.measures import PlanDifference, diff_plans
from crewpair.crew.analysis.measures.difference import Change
from crewpair.crew.io.plan_files import read_plan
from crewpair.crew.model.plan import Plan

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
    plans = _read(plan_a, registry), _read(plan_b, registry)
    difference = diff_plans(problem, *plans, registry=registry)
    names = str(plan_a), str(plan_b)
    if as_json:
        say(json.dumps(difference.as_json(), indent=1, default=float))
    else:
        _print(difference, names)
    if report:
        title = f"Two plans for {schedule_title(schedule)}"
        write_page(report, registry, lambda html: html.difference_page(difference, title, names))


def _read(path: Path, registry: Registry) -> Plan:
    stored = read_plan(path, registry=registry)
    for line in stored.notes:
        note(f"{path}: {line}")
    return stored.plan


def _print(difference: PlanDifference, names: tuple[str, str]) -> None:
    print_rows(_headline(difference, names))
    changes = [*difference.overall(), *difference.lengths(), *difference.staffing()]
    rows = [(each.measure.label, *each.texts) for each in changes]
    _print_table([("", "A", "B", "Change"), *rows])
    labels = [each.measure.label for each in _shown(difference.totals())]
    rows_by_base = [
        [base, *(f"{count:,}" for count in difference.counts(base))]
        + [" -> ".join(each.texts[:2]) for each in _shown(difference.totals(base))]
        for base in difference.bases
    ]
    _print_table([("Base", "Kept", "Removed", "Added", *labels), *rows_by_base])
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


def _print_table(rows: Sequence[Sequence[str]]) -> None:
    """After an empty line, with names to the left and figures to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    say("")
    for name, *cells in rows:
        say("  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip())
