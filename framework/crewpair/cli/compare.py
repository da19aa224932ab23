"""`crewpair compare`."""

import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import groupby, zip_longest
from pathlib import Path
from typing import Annotated, Any

import typer
from attrs import evolve

from crewpair.cli.completion import installed
from crewpair.cli.console import note, say, status_line
from crewpair.cli.help import output_flag, problem_flag, runs_flag, solving_flag
from crewpair.cli.reading import Source, reads_schedules
from crewpair.errors import suggest
from crewpair.options import split_pairs
from crewpair.registry import Registry
from crewpair.result import figure

Line = Mapping[str, Any]
SETTING = "NAME[:KEY=VALUE,...]"
FAILURES_SHOWN = 10
QUARTILES = ("q1_seconds", "q3_seconds")
TEXT_COLUMNS = ("solver", "not solved")
OTHER_ENDINGS = ("partial", "declined", "crashed", "timeout", "illegal", "false_claim")

TimeLimit = Annotated[
    float | None, solving_flag(metavar="SECONDS", help="For each run. Default: 60.")
]
Jobs = Annotated[
    int | None, runs_flag(metavar="N", help="Runs at once. Default: 1, or a cluster's all.")
]
Cluster = Annotated[
    str | None, runs_flag(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
RetryFailed = Annotated[
    bool, runs_flag("--retry-failed", help="Run again what is stored as a failure.")
]


@reads_schedules
def compare(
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
    kind: Annotated[
        str | None,
        problem_flag(
            metavar="NAME",
            help="The files' kind of problem, if not crew.",
            autocompletion=installed("problem"),
        ),
    ] = None,
    seeds: Annotated[
        int | None, solving_flag(metavar="N", help="Run with seeds 0 to N - 1. Default: 1.")
    ] = None,
    time_limit: TimeLimit = None,
    jobs: Jobs = None,
    cluster: Cluster = None,
    retry_failed: RetryFailed = False,
) -> None:
    """Run solvers on the same problems, and tabulate how they do."""
    from crewpair import compare as comparing
    from crewpair.compare.suite import parse_setting

    registry = Registry.discover()
    problems: list[comparing.Files | comparing.Generated] = [
        *(comparing.Files(path, None if kind == "crew" else kind) for path in schedules or ()),
        *(comparing.Generated(*parse_setting(text), seeds=count) for text in generate or ()),
    ]
    with telling_of_runs("comparing") as tell:
        comparison = comparing.compare(
            problems,
            solver or (),
            out=out,
            suite=suite,
            data=data,
            options=split_pairs(option or (), "--option"),
            seeds=seeds,
            time_limit=time_limit,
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
            _print_table(comparison.groups, comparison.show)
            say("")
        _print_table(comparison.summary, ["quartiles"])
    columns = {column for line in comparison.groups for column in line}
    for name in comparison.show:
        if name not in columns:
            note(f"No run has a figure '{name}' to show. {suggest(name, columns)}")
    _note_failures(comparison.rows)
    note(f"The results are in {out}.")


@contextmanager
def telling_of_runs(activity: str) -> Iterator[Callable[[Line, int, int], None]]:
    """Yields an `on_row` that notes each run as it ends."""
    with status_line(activity) as show:

        def tell(row: Line, done: int, total: int) -> None:
            show(f"{done:,} of {total:,} runs")
            note(f"[{done}/{total}] {_name(row)}: {_ending(row)}")

        yield tell


def _name(row: Line) -> str:
    return f"{row['problem']}, {row['label']}, seed {row['seed']}"


def _ending(row: Line) -> str:
    if row["cost"] is None:
        return f"{row['status']}: {textwrap.shorten(row['message'], 300)}"
    return f"{row['status']}, cost {figure(row['cost'])}, {row['seconds']:.3f} s"


def _note_failures(rows: Sequence[Line]) -> None:
    failed = [row for row in rows if row["cost"] is None and row["status"] != "declined"]
    for row in failed[:FAILURES_SHOWN]:
        note(f"Failed: {_name(row)}: {_ending(row)}")
    if len(failed) > FAILURES_SHOWN:
        note(f"Failed: {len(failed) - FAILURES_SHOWN:,} more.")


def _cells(line: Line, extras: Sequence[str]) -> dict[str, str]:
    return {
        "solver": line["solver"],
        "solved": f"{line['solved']}/{line['runs']} {line['share_solved']:4.0%}",
        "gap": _number(line["gap"], ".3%"),
        "R": _number(line["R"], ".2f"),
        "median seconds": _number(line["median_seconds"], ".3f"),
        **{name.replace("_", " "): _extra(name, line) for name in extras},
        "not solved": ", ".join(f"{line[key]} {key}" for key in OTHER_ENDINGS if line[key]),
    }


def _print_table(lines: Sequence[Line], extras: Sequence[str]) -> None:
    """Each group's name has a line to itself. Rich would crop or split numbers to fit a screen."""
    cells = [_cells(line, extras) for line in lines]
    widths = {
        heading: max(map(len, [*heading.split(), *(row[heading] for row in cells)]))
        for heading in cells[0]
        if any(row[heading] for row in cells)
    }

    def print_row(row: Mapping[str, str]) -> None:
        padded = (
            row[heading].ljust(width) if heading in TEXT_COLUMNS else row[heading].rjust(width)
            for heading, width in widths.items()
        )
        say("  ".join(padded).rstrip())

    wrapped = [textwrap.wrap(heading, width)[::-1] for heading, width in widths.items()]
    for words in reversed(list(zip_longest(*wrapped, fillvalue=""))):
        print_row(dict(zip(widths, words, strict=True)))
    for group, members in groupby(lines, lambda line: line.get("group")):
        if group is not None:
            say(f"{group}:")
        for line in members:
            print_row(_cells(line, extras))


def _number(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)


def _extra(name: str, line: Line) -> str:
    if name == "quartiles":
        return "–".join(f"{line[key]:.3f}" for key in QUARTILES if line[key] is not None)
    if not isinstance(value := line.get(name), int | float):
        return ""
    return f"{value:.0%}" if name.startswith("share_") else figure(value)
