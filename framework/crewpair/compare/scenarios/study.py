"""A whole what-if: solve the rules as given, then each variation, and report the changes."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import asdict, field, frozen

from crewpair.compare.frames import change_table, changes_html
from crewpair.compare.grid import plan_grid
from crewpair.compare.rows import SCORED, Row
from crewpair.compare.runs import Comparison, Runs, Setup, open_runs
from crewpair.compare.scenarios.changes import Change, measure_change
from crewpair.compare.scenarios.plan_pool import PlanPool
from crewpair.compare.scenarios.variations import Reread, scenarios
from crewpair.compare.summary import format_csv
from crewpair.core.files import write_atomically
from crewpair.core.registry import Registry
from crewpair.core.views import Library
from crewpair.crew import CrewProblem, Plan
from crewpair.crew.io.plan_files import GivenPlan, as_plan
from crewpair.crew.io.plan_json import format_document

CHANGES, PLANS = "whatif.csv", "plans"
LONGEST_FILE_NAME = 100


@frozen
class WhatIf:
    """What each scenario would cost.

    Attributes:
        changes: One for each, with the rules as given first.
        comparison: The runs that they come from.
    """

    changes: list[Change]
    comparison: Comparison = field(repr=False)

    def to_frame(self, library: Library | None = None) -> Any:
        """A row a scenario, with the fields of its `Change`.

        Args:
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
        """
        return change_table(self.changes).to_frame(library)

    def _repr_html_(self) -> str:
        return changes_html(self.changes)


def whatif(
    problem: CrewProblem,
    vary: Mapping[str, object],
    *,
    out: str | PathLike[str],
    solver: str = "auto",
    options: Mapping[str, object] | None = None,
    seed: int = 0,
    time_limit: float | timedelta | str | None = None,
    work_limit: float | None = None,
    start: GivenPlan | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    retry_failed: bool = False,
    registry: Registry | None = None,
    reread: Reread | None = None,
    on_row: Callable[[Row, int, int], None] = lambda row, done, total: None,
    on_note: Callable[[str], None] = lambda message: None,
) -> WhatIf:
    """Find what each value of each key of the rules would cost. One key changes at a time.

    Args:
        problem: The schedule and its rules.
        vary: Values by key, as in `{"limits.min_rest": ["11h", "12h"]}`.
        out: The folder for the rows, the tables, the plans and the page.
        solver: The solver's name.
        options: Its options.
        seed: The seed of every run.
        time_limit: For each run: seconds, a timedelta, or text such as "5min".
        work_limit: For each run, in units of work. With it, the time limit has no default.
        start: An earlier plan or result. Each run starts from the best plan so far, or from this.
        jobs: How many runs to make at once.
        cluster: The address of a Dask scheduler, to run there.
        retry_failed: Whether to repeat the stored runs that failed.
        registry: The plugins to use. By default, the installed ones.
        reread: `reread(overrides)` reads the schedule again, to vary `period` or `zones`, which its
            times may depend on.
        on_row: Is given each new row, the number of runs that have ended, and the number in all.
        on_note: Is given each note for the user.
    """
    plugins = registry or Registry.discover()
    setup = Setup(Path(out), plugins, jobs, cluster, retry_failed, on_row, on_note)
    varied = scenarios(problem, vary, plugins, reread, on_note)
    earlier = None if start is None else Plan(as_plan(start, plugins).rotations)
    grid = plan_grid(
        {each.label: each.problem for each in varied},
        [solver],
        options=options,
        seeds=[seed],
        time_limit=time_limit,
        work_limit=work_limit,
        registry=plugins,
    )
    given, *others = grid.trials
    with open_runs(grid, setup) as runs:
        pool = PlanPool(dict(zip(grid.trials, varied, strict=True)), runs.rows, plugins, earlier)
        with runs.concluding_if_interrupted(lambda: given in runs.rows and _conclude(runs, pool)):
            # Alone at first, so that it has every core, and every variation has a start.
            runs.run([given], pool.start_for)
            runs.run(others, pool.start_for)
        return _conclude(runs, pool)


def _conclude(runs: Runs, pool: PlanPool) -> WhatIf:
    runs.revise(pool.bettered_rows())
    comparison, folder = runs.tabulate(), runs.setup.folder
    rows = comparison.rows
    changes = [measure_change(row, rows[0]) for row in rows]
    files = _write_plans(rows, folder)
    table = [asdict(each) | {"plan": files.get(each.scenario)} for each in changes]
    write_atomically(folder / CHANGES, format_csv(table))
    runs.write_page(lambda reporter: reporter.whatif_page(changes, rows))
    return WhatIf(changes, comparison)


def _write_plans(rows: Sequence[Row], folder: Path) -> dict[str, str]:
    """Each scenario's plan as a file that `diff`, `check` and `--start` read. Returns the paths."""
    files: dict[str, str] = {}
    for number, row in enumerate(rows, 1):
        if row["status"] in SCORED:
            name = re.sub(r"[^\w.+]+", "-", row["problem"])[:LONGEST_FILE_NAME].strip("-")
            if f"{PLANS}/{name}.json".casefold() in map(str.casefold, files.values()):
                name += f"-{number}"
            files[row["problem"]] = f"{PLANS}/{name}.json"
            claims = {key: row[key] for key in ("seed", "status", "seconds", "cost", "lower_bound")}
            claims |= {key: row[key] for key in ("cpu_seconds", "work") if key in row}
            origin = {"solver": row["found_by"], "fingerprint": row["problem_hash"]}
            document = {"format": row["plan"]["format"], **origin, **claims, **row["plan"]}
            write_atomically(folder / files[row["problem"]], format_document(document))
    return files
