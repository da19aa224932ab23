"""What `compare` and `whatif` share: the flags for many runs, and a note as each ends."""

import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

from crewpair.cli.console import note, status_line
from crewpair.cli.help import runs_flag, solving_flag
from crewpair.core.result import figure

Line = Mapping[str, Any]
FAILURES_SHOWN = 10

TimeLimit = Annotated[
    float | None,
    solving_flag(metavar="SECONDS", help="For each run. Default: 60, or none with --work-limit."),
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


def note_failures(rows: Sequence[Line]) -> None:
    failed = [row for row in rows if row["cost"] is None and row["status"] != "declined"]
    for row in failed[:FAILURES_SHOWN]:
        note(f"Failed: {_name(row)}: {_ending(row)}")
    if len(failed) > FAILURES_SHOWN:
        note(f"Failed: {len(failed) - FAILURES_SHOWN:,} more.")
