"""A grid and its folder: the rows that are stored, running the others, and writing the tables."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any, Literal

from attrs import define, field, frozen

from crewpair.compare.cluster import run_on_cluster
from crewpair.compare.frames import comparison_html, comparison_table
from crewpair.compare.grid import Grid
from crewpair.compare.job import Job, Plugins
from crewpair.compare.resuming import RowMatcher
from crewpair.compare.rows import FAILED, Ending, Row
from crewpair.compare.scoring import cross_check
from crewpair.compare.store import Store, open_store
from crewpair.compare.summary import by_group, by_solver, format_csv
from crewpair.compare.supervisor import run_locally
from crewpair.core.errors import InputError
from crewpair.core.files import check_writable, write_atomically
from crewpair.core.interfaces import Reporter
from crewpair.core.registry import Registry
from crewpair.core.views import Library
from crewpair.display.results import render

RESULTS, SUMMARY, GROUPS, REPORT = "results.jsonl", "summary.csv", "groups.csv", "report.html"
TABLES, GAP_CHART = "tables.md", "gaps.svg"
LABELS = ("problem", "group", "label")


@frozen
class Comparison:
    """The runs of a comparison, and its tables.

    Attributes:
        rows: The lines of results.jsonl that belong to it, each with its `gap`.
        summary: The lines of summary.csv: one for each solver.
        groups: The lines of groups.csv: one for each group of problems and solver.
        show: The columns of `groups` that the suite wants seen.
        tables: The Markdown of the tables that the suite asks for, if any.
    """

    rows: list[Row] = field(repr=False)
    summary: list[Row]
    groups: list[Row] = field(repr=False)
    show: tuple[str, ...] = field(default=(), repr=False)
    tables: str = field(default="", repr=False)

    def to_frame(
        self,
        library: Library | None = None,
        *,
        table: Literal["runs", "summary", "groups"] = "runs",
    ) -> Any:
        """A row a run, with columns such as `stats.sweeps` for its own figures.

        Args:
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
            table: "summary" gives a row a solver, and "groups" one for each group and solver.
        """
        tables = {"runs": self.rows, "summary": self.summary, "groups": self.groups}
        return comparison_table(tables, table).to_frame(library)

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.rows):,} runs by {len(self.summary):,} solvers>"

    def _repr_html_(self) -> str:
        return comparison_html(self.summary)


@frozen
class Setup:
    """Where runs are made and kept, and who is told. It refuses at once what could not work."""

    folder: Path
    registry: Registry
    jobs: int | None
    cluster: str | None
    retry_failed: bool
    on_row: Callable[[Row, int, int], None]
    on_note: Callable[[str], None]

    def __attrs_post_init__(self) -> None:
        if os.name != "posix":
            raise InputError(
                "Comparing needs Linux or macOS, to stop solvers. On Windows, use WSL."
            )
        if self.jobs is not None and not (isinstance(self.jobs, Real) and self.jobs >= 1):
            raise InputError(f"The number of jobs is {self.jobs!r}. Give 1 or more.")
        if self.cluster is not None and not self.cluster.strip():
            raise InputError(
                "The cluster's address is empty. Give the one `dask scheduler` prints."
            )
        for name in (RESULTS, SUMMARY, GROUPS, REPORT, TABLES, GAP_CHART):
            check_writable(self.folder / name)


@define
class Runs:
    """`rows` holds the runs that have ended, by their keys in the grid."""

    grid: Grid
    setup: Setup
    store: Store
    rows: dict[str, Row]

    def run(self, keys: Iterable[str], start: Callable[[str], Any] = lambda key: None) -> None:
        """Make those of these runs that have no row. `start` is asked as each is about to begin."""
        setup, plugins = self.setup, Plugins.of(self.setup.registry)

        def job(key: str) -> Job:
            trial = self.grid.trials[key]
            setting, problem = trial.entrant.setting, trial.case.problem
            arguments = setting.name, setting.options, trial.seed, trial.time_limit
            return Job(problem, *arguments, plugins, start(key), trial.work_limit)

        missing = {key: partial(job, key) for key in keys if key not in self.rows}
        if setup.cluster is None:
            run_locally(missing, setup.registry, setup.jobs or 1, self._keep)
        elif missing:
            run_on_cluster(missing, setup.cluster, setup.jobs, self._keep, setup.on_note)

    def revise(self, rows: Mapping[str, Row]) -> None:
        """Put these rows in the place of the stored ones. No run may follow."""
        if rows:
            self.store.replace(rows.values())
            self.rows |= rows

    def tabulate(self) -> Comparison:
        """Write the tables for the runs that have ended."""
        headings = {key: each.heading() for key, each in self.grid.trials.items()}
        # A stored row's labels give way to today's, in case its file has moved.
        rows = cross_check(
            [
                self.rows[key] | {name: heading[name] for name in LABELS}
                for key, heading in headings.items()
                if key in self.rows
            ]
        )
        comparison = Comparison(rows, by_solver(rows), by_group(rows), self.grid.show)
        write_atomically(self.setup.folder / SUMMARY, format_csv(comparison.summary))
        write_atomically(self.setup.folder / GROUPS, format_csv(comparison.groups))
        return comparison

    def write_page(self, page: Callable[[Reporter], str | None], name: str = REPORT) -> None:
        """Write what `page` has the reporter make. If that is nothing, remove any older file."""
        registry, path = self.setup.registry, self.setup.folder / name
        available = any(each.name == "html" for each in registry.components("reporter"))
        if not available and name == REPORT:
            self.setup.on_note(f"The reporter 'html' is not available, so there is no {REPORT}.")
        if text := available and render(registry, page):
            write_atomically(path, text)
        else:
            path.unlink(missing_ok=True)

    @contextmanager
    def concluding_if_interrupted(self, conclude: Callable[[], object]) -> Iterator[None]:
        """After Ctrl-C, still write up the runs that have ended."""
        try:
            yield
        except KeyboardInterrupt:
            kept = f"{len(self.rows):,} of {len(self.grid.trials):,}"
            self.setup.on_note(f"Kept {kept} runs. The same command does the rest.")
            if self.rows:
                conclude()
            raise

    def _keep(self, key: str, ending: Ending) -> None:
        row = self.grid.trials[key].heading() | ending.as_row()
        self.store.append(row)
        self.rows[key] = row
        self.setup.on_row(row, len(self.rows), len(self.grid.trials))


@contextmanager
def open_runs(grid: Grid, setup: Setup) -> Iterator[Runs]:
    """Hold the folder, and find which of the grid's runs it has already."""
    note, total = setup.on_note, len(grid.trials)
    with open_store(setup.folder / RESULTS) as store:
        rows = store.load(RowMatcher(grid.trials), note)
        if setup.retry_failed:
            rows = {key: row for key, row in rows.items() if row["status"] not in FAILED}
        if older := sum(row["key"] != key for key, row in rows.items()):
            note(
                f"Rows from another version of crewpair, used as they are: {older:,}. "
                "To run them again, choose another folder."
            )
        note(f"Runs: {total:,}, of which {total - len(rows):,} are still to do.")
        yield Runs(grid, setup, store, rows)
