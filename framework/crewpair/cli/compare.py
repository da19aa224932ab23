"""`crewpair compare`."""

from pathlib import Path
from typing import Annotated

import typer
from attrs import evolve

from crewpair.cli import many_runs
from crewpair.cli.comparison_table import print_comparison_table
from crewpair.cli.completion import installed
from crewpair.cli.console import note, say
from crewpair.cli.help import output_flag, problem_flag, solving_flag
from crewpair.cli.kinds import CREW, Kind, refuse_crew_flags
from crewpair.cli.reading import Source, reads_schedules
from crewpair.cli.solver_flags import WorkLimit
from crewpair.core.errors import suggest
from crewpair.core.options import split_pairs
from crewpair.core.registry import Registry

SETTING = "NAME[:KEY=VALUE,...]"


@reads_schedules
def compare(
    context: typer.Context,
    source: Source,
    out: Annotated[Path, output_flag(metavar="FOLDER", help="Where the results are kept.")],
    schedules: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[SCHEDULE]...", help="Problems, added to the suite's."),
    ] = None,
    suite: Annotated[
        Path | None, problem_flag(metavar="FILE.toml", help="Problems, solvers and settings.")
    ] = None,
    data: Annotated[
        Path | None,
        problem_flag(metavar="FOLDER", help="Where the suite's paths start. Default: beside it."),
    ] = None,
    solver: Annotated[
        list[str] | None,
        solving_flag(
            metavar=SETTING,
            help="A solver and its options, in place of the suite's.",
            autocompletion=installed("solver"),
        ),
    ] = None,
    option: Annotated[
        list[str] | None,
        solving_flag(metavar="KEY=VALUE", help="An option of every solver that has it."),
    ] = None,
    generate: Annotated[
        list[str] | None,
        problem_flag(
            metavar=SETTING,
            help="Add problems from a generator.",
            autocompletion=installed("generator"),
        ),
    ] = None,
    count: Annotated[int, problem_flag(metavar="N", help="Problems for each --generate.")] = 1,
    kind: Kind = CREW,
    seeds: Annotated[
        int | None, solving_flag(metavar="N", help="Run with seeds 0 to N - 1. Default: 1.")
    ] = None,
    time_limit: many_runs.TimeLimit = None,
    work_limit: WorkLimit = None,
    jobs: many_runs.Jobs = None,
    cluster: many_runs.Cluster = None,
    retry_failed: many_runs.RetryFailed = False,
) -> None:
    """Run solvers on the same problems, and tabulate how they do."""
    from crewpair import compare as comparing
    from crewpair.compare.entries import parse_setting

    registry = Registry.discover()
    # A suite or a generator may add crew problems, which the crews' flags are then for.
    if not suite and not generate:
        refuse_crew_flags(context, kind, registry)
    elif kind != CREW and not schedules:
        note("--kind is for files that are named here. In a suite, give each problem its `kind`.")
    problems: list[comparing.Files | comparing.Generated] = [
        *(comparing.Files(path, None if kind == CREW else kind) for path in schedules or ()),
        *(comparing.Generated(*parse_setting(text), seeds=count) for text in generate or ()),
    ]
    with many_runs.telling_of_runs("comparing") as tell:
        comparison = comparing.compare(
            problems,
            solver or (),
            out=out,
            suite=suite,
            data=data,
            options=split_pairs(option or (), "--option"),
            seeds=seeds,
            time_limit=time_limit,
            work_limit=work_limit,
            jobs=jobs,
            cluster=cluster,
            retry_failed=retry_failed,
            registry=registry,
            read=lambda path, rules: evolve(source, rules=source.rules or rules).read(
                path, registry
            ),
            overrides=source.overrides,
            on_row=tell,
            on_note=note,
        )
    if comparison.tables:
        say(comparison.tables.rstrip())
    else:
        if len(comparison.groups) > len(comparison.summary) or comparison.show:
            print_comparison_table(comparison.groups, comparison.show)
            say("")
        print_comparison_table(comparison.summary, ["quartiles"])
    columns = {column for line in comparison.groups for column in line}
    for name in comparison.show:
        if name not in columns:
            note(f"No run has a figure '{name}' to show. {suggest(name, columns)}")
    many_runs.note_failures(comparison.rows)
    note(f"The results are in {out}.")
