"""The flags for planning from an earlier plan, and what the summary says of them."""

from pathlib import Path
from typing import Annotated

from crewpair.cli.console import note
from crewpair.cli.help import replanning_flag
from crewpair.cli.reading import read_noted_plan
from crewpair.core.errors import InputError
from crewpair.core.registry import Registry
from crewpair.core.result import Result
from crewpair.crew import CrewProblem, Plan, lock

StartPath = Annotated[
    Path | None,
    replanning_flag(metavar="PLAN", help="Begin from this plan's rotations that are still legal."),
]
ChangePrice = Annotated[
    float, replanning_flag(metavar="X", help="The price of giving up a rotation of --start.")
]
LockPath = Annotated[
    Path | None, replanning_flag(metavar="PLAN", help="Hold this plan's rotations unchanged.")
]


def with_locks(problem: CrewProblem, path: Path, registry: Registry) -> CrewProblem:
    """The problem with the file's rotations locked."""
    plan = read_noted_plan(path, registry).plan
    if not plan.rotations:
        note(f"{path} has no rotations, so nothing is locked.")
    try:
        return lock(problem, plan)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def replanning_rows(result: Result[CrewProblem, Plan]) -> list[tuple[str, str]]:
    """What became of the locks and of the start plan."""
    rows, stats = [], result.stats
    if locked := len(result.problem.locked):
        rows.append(("Locked", f"{locked:,} of the rotations"))
    if given := stats.get("start_rotations"):
        dropped, given_up = stats["start_dropped"], stats["start_given_up"]
        kept = f"{given - dropped - given_up:,.0f} of its {given:,.0f} rotations kept"
        others = f"{dropped:,.0f} no longer legal, {given_up:,.0f} given up"
        rows.append(("Start", f"{kept} ({others})"))
    return rows
