"""`crewpair report`, and the writing of pages for the other commands."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import quote

from crewpair.cli.console import note
from crewpair.cli.help import output_flag
from crewpair.cli.outputs import check_outputs
from crewpair.cli.reading import PlanPath, SchedulePath, Source, reads_schedules
from crewpair.core.errors import InputError
from crewpair.core.files import write_atomically
from crewpair.core.interfaces import Reporter
from crewpair.core.registry import Registry
from crewpair.core.result import Result
from crewpair.crew import read_plan, write_plan
from crewpair.crew.io.stored_result import judge_stored_plan
from crewpair.display.results import render

TripSheetsPath = Annotated[
    Path | None,
    output_flag(metavar="PAGE.html", help="Write trip sheets to print, in local times."),
]


@reads_schedules
def report(
    schedule: SchedulePath,
    plan: PlanPath,
    source: Source,
    out: Annotated[
        Path | None,
        output_flag(metavar="PAGE.html", help="Where to write the page, or a workbook (.xlsx)."),
    ] = None,
    trip_sheets: TripSheetsPath = None,
) -> None:
    """Judge a stored plan, and write a page that shows it."""
    if not out and not trip_sheets:
        raise InputError("Say what to write: --out plan.html, --trip-sheets trips.html, or both.")
    registry = Registry.discover()
    check_outputs([out, trip_sheets], [plan, *source.files(schedule)])
    problem = source.read(schedule, registry)
    result = judge_stored_plan(problem, read_plan(plan, registry=registry), registry)
    for line in result.notes:
        note(line)
    if not result.evaluation.legal:
        note(f"{plan} is illegal. `crewpair check` and the page list the rules that it breaks.")
    if out and out.suffix.lower() == ".xlsx":
        write_plan(out, result, registry=registry)
        note(f"Wrote {out}.")
        out = None
    write_report(out, result, f"{plan.name} for {schedule_title(schedule)}", registry, trip_sheets)


def write_report(
    out: Path | None,
    result: Result[Any, Any],
    title: str,
    registry: Registry,
    trip_sheets: Path | None = None,
) -> None:
    """Write whichever of the two are named. The page links to the trip sheets."""
    if trip_sheets:
        heading = f"Trip sheets: {title}"
        write_page(trip_sheets, registry, lambda html: html.trip_sheets_page(result, heading))
    if out:
        link = [_link(out, trip_sheets)] if trip_sheets else []
        write_page(out, registry, lambda html: html.result_page(result, title, *link))


def write_page(out: Path, registry: Registry, page: Callable[[Reporter], str]) -> None:
    """Write what `page` has the reporter make."""
    write_atomically(out, render(registry, page))
    note(f"Wrote {out}.")


def _link(page: Path, target: Path) -> str:
    """Relative, so that the two can be moved together, unless they are on different drives."""
    with suppress(ValueError):
        return quote(os.fsencode(Path(os.path.relpath(target, page.parent)).as_posix()))
    return target.absolute().as_uri()


def schedule_title(schedule: Path) -> str:
    """A file that is called just "schedule" is told from others by its folder."""
    if schedule.stem.lower() != "schedule":
        return schedule.name
    return f"{schedule.resolve().parent.name}/{schedule.name}"
