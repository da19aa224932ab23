"""`crewpair solve`."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from crewpair.cli import kinds, outputs
from crewpair.cli.console import INTERRUPTED, note, status_line
from crewpair.cli.help import output_flag, solving_flag
from crewpair.cli.reading import SchedulePath, Source, read_noted_plan, reads_schedules
from crewpair.cli.replanning import ChangePrice, LockPath, StartPath, replanning_rows, with_locks
from crewpair.cli.report import TripSheetsPath, schedule_title, write_report
from crewpair.cli.signals import stop_on_signals
from crewpair.cli.solver_flags import Seed, SolverName, SolverOptions, WorkLimit
from crewpair.cli.summary import (
    plan_rows,
    print_rows,
    print_scorecard,
    result_rows,
    rotation_rows,
    uncovered_rows,
)
from crewpair.core import pipeline
from crewpair.core.budget import cpu_time
from crewpair.core.errors import InputError
from crewpair.core.kind_files import load_problem, read_solution
from crewpair.core.options import split_pairs
from crewpair.core.registry import Registry
from crewpair.core.result import progress_text
from crewpair.crew import explain_uncovered
from crewpair.crew.io.plan_files import plan_format


@reads_schedules
def solve(
    context: typer.Context,
    schedule: SchedulePath,
    source: Source,
    kind: kinds.Kind = kinds.CREW,
    solver: SolverName = "auto",
    option: SolverOptions = None,
    time_limit: Annotated[
        float | None, solving_flag(metavar="SECONDS", help="Stop with the best plan by then.")
    ] = None,
    work_limit: WorkLimit = None,
    seed: Seed = 0,
    out: Annotated[
        Path | None, output_flag(metavar="PLAN", help="Write the plan, as .json, .csv or .xlsx.")
    ] = None,
    report: Annotated[
        Path | None, output_flag(metavar="PAGE.html", help="Write a page that shows the plan.")
    ] = None,
    trip_sheets: TripSheetsPath = None,
    start: StartPath = None,
    change_price: ChangePrice = 0.0,
    lock: LockPath = None,
    trace: Annotated[
        bool, output_flag("--trace", help="Record the annealing in the JSON plan.")
    ] = False,
) -> None:
    """Find crew rotations for a schedule, or solve a problem of another --kind."""
    registry = Registry.discover()
    if kind != kinds.CREW:
        kinds.refuse_crew_flags(context, kind, registry)
        kinds.check_solver_serves(solver, kind, registry)
    chosen = registry.create("solver", solver, split_pairs(option or (), "--option"), kind)
    outputs.check_outputs([out, report, trip_sheets], [*source.files(schedule), lock])
    # The new plan may replace the one that it starts from.
    outputs.check_outputs([report, trip_sheets], [start])
    if kind == kinds.CREW:
        if out:
            plan_format(out, registry)
        problem = source.read(schedule, registry)
        if lock:
            problem = with_locks(problem, lock, registry)
        earlier = read_noted_plan(start, registry).plan if start else None
    else:
        if out and out.suffix.lower() not in ("", ".json"):
            raise InputError(f"{out}: a {kind} solution is written as JSON. Name a .json file.")
        problem = load_problem(schedule, kind, registry)
        earlier = read_solution(start, kind, registry).solution if start else None
    output = outputs.PlanOutput if kind == kinds.CREW else kinds.SolutionOutput
    plan_file = output(out, problem, registry, change_price > 0) if out else None
    if time_limit is not None and time_limit > 0:
        # Starting and reading have used some of the user's time.
        time_limit -= min(cpu_time(), time_limit / 4)
    with stop_on_signals() as stop, outputs.each_despite_errors() as attempt:
        with (
            status_line("solving", is_logged=True) as show,
            plan_file.named_on_failure() if plan_file else nullcontext(),
        ):
            result = pipeline.solve(
                problem,
                chosen,
                seed=seed,
                time_limit=time_limit,
                work_limit=work_limit,
                trace=trace or report is not None,
                stop=stop,
                on_progress=lambda moment: show(progress_text(moment)),
                on_note=note,
                registry=registry,
                start=earlier,
                change_price=change_price,
                on_save=plan_file.save if plan_file and plan_file.takes_saves else None,
            )
        if plan_file and plan_file.outranks(result):
            note(f"Left {out} as it was: the run was stopped before it had a better plan.")
            raise typer.Exit(INTERRUPTED)
        if plan_file:
            with attempt():
                plan_file.write(result)
        with attempt():
            _print_summary(result, with_rotations=not out and not report)
        if outputs.found_nothing(result):
            report, trip_sheets = (_unless_there(page) for page in (report, trip_sheets))
        with attempt():
            write_report(report, result, schedule_title(schedule), registry, trip_sheets)
    raise typer.Exit(INTERRUPTED if stop.is_set() else int(result.status == "partial"))


def _unless_there(page: Path | None) -> Path | None:
    return None if page and page.exists() else page


def _print_summary(result: outputs.Solved, with_rotations: bool) -> None:
    problem, plan = result.problem, result.solution
    if problem.kind != kinds.CREW:
        print_rows(result_rows(result, kinds.verdict_rows(result.evaluation)))
        if with_rotations:
            note("Add --out solution.json to keep the solution.")
        return
    print_rows(result_rows(result, plan_rows(problem, plan, result.evaluation)))
    print_rows(replanning_rows(result))
    if with_rotations:
        print_rows(rotation_rows(plan))
    print_rows(uncovered_rows(problem, explain_uncovered(problem, plan), "--out plan.json"))
    print_scorecard(problem, plan)
    if with_rotations:
        note("Add --out plan.csv or --report plan.html to keep the rotations.")
