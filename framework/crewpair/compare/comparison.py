"""A whole comparison: expand the grid, run what is missing, write the tables."""

from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from os import PathLike
from pathlib import Path

from attrs import evolve

from crewpair.compare.cases import Reader
from crewpair.compare.entries import Files, Generated
from crewpair.compare.grid import plan_grid
from crewpair.compare.rows import Row
from crewpair.compare.runs import GAP_CHART, TABLES, Comparison, Runs, Setup, open_runs
from crewpair.compare.suite import TableLayout
from crewpair.compare.tables import format_tables
from crewpair.core.files import write_atomically
from crewpair.core.interfaces import Problem
from crewpair.core.registry import Registry


def compare(
    problems: Iterable[str | PathLike[str] | Files | Generated | Problem]
    | Mapping[str, Problem] = (),
    solvers: Iterable[str | tuple[str, Mapping[str, object]]] = (),
    *,
    out: str | PathLike[str],
    suite: str | PathLike[str] | None = None,
    data: str | PathLike[str] | None = None,
    options: Mapping[str, object] | None = None,
    seeds: int | Iterable[int] | None = None,
    time_limit: float | timedelta | str | None = None,
    work_limit: float | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    retry_failed: bool = False,
    registry: Registry | None = None,
    read: Reader | None = None,
    overrides: Mapping[str, object] | None = None,
    on_row: Callable[[Row, int, int], None] = lambda row, done, total: None,
    on_note: Callable[[str], None] = lambda message: None,
) -> Comparison:
    """Run every solver on every problem with every seed, but for the runs that `out` holds.

    Args:
        problems: Problems, a dictionary of them by label, paths, `Files` or `Generated`. They add
            to the suite's.
        solvers: Names, or pairs of a name and its options, in place of the suite's.
        out: The folder for the rows, the tables and the page.
        suite: A TOML file that lists problems and solvers.
        data: The folder that the suite's paths start from, in place of its own.
        options: Go to each solver that has them.
        seeds: How many seeds, or which, in place of the suite's.
        time_limit: For each run: seconds, a timedelta, or text such as "5min".
        work_limit: For each run, in units of work. With it, the time limit has no default.
        jobs: How many runs to make at once.
        cluster: The address of a Dask scheduler, to run there.
        retry_failed: Whether to repeat the stored runs that failed.
        registry: The plugins to use. By default, the installed ones.
        read: `read(path, rules)` reads the files that name no kind.
        overrides: Keys to change in the rules of the other crew problems that are read or
            generated.
        on_row: Is given each new row, the number of runs that have ended, and the number in all.
        on_note: Is given each note for the user.
    """
    plugins = registry or Registry.discover()
    setup = Setup(Path(out), plugins, jobs, cluster, retry_failed, on_row, on_note)
    grid = plan_grid(
        problems,
        solvers,
        suite=suite,
        data=data,
        options=options,
        seeds=seeds,
        time_limit=time_limit,
        work_limit=work_limit,
        registry=plugins,
        read=read,
        overrides=overrides,
    )
    with open_runs(grid, setup) as runs:
        with runs.concluding_if_interrupted(lambda: _conclude(runs)):
            runs.run(grid.trials)
        return _conclude(runs)


def _conclude(runs: Runs) -> Comparison:
    comparison = runs.tabulate()
    asked, rows = runs.grid.tables, comparison.rows
    trials = [trial for key, trial in runs.grid.trials.items() if key in runs.rows]
    tables = format_tables(asked or [TableLayout()], trials, rows, runs.setup.on_note)
    write_atomically(runs.setup.folder / TABLES, tables)
    runs.write_page(lambda reporter: reporter.comparison_page(rows, comparison.summary))
    # A reporter from a released plugin need not draw charts.
    runs.write_page(
        lambda html: html.gap_chart(rows) if hasattr(html, "gap_chart") else None, GAP_CHART
    )
    return evolve(comparison, tables=tables if asked else "")
