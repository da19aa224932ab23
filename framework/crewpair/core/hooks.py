"""The hooks. They register components and observe runs, and do nothing else."""

from collections.abc import Iterable
from typing import Any

import pluggy

from crewpair.core.result import Progress, Result

GROUP = "crewpair"
hookspec = pluggy.HookspecMarker(GROUP)
hookimpl = pluggy.HookimplMarker(GROUP)
"""Marks a plugin's function as one of the hooks."""


@hookspec
def crewpair_problems() -> Iterable[type] | None:
    """Return `ProblemKind` classes."""


@hookspec
def crewpair_generators() -> Iterable[type] | None:
    """Return `Generator` classes."""


@hookspec
def crewpair_reducers() -> Iterable[type] | None:
    """Return `Reducer` classes."""


@hookspec
def crewpair_solvers() -> Iterable[type] | None:
    """Return `Solver` classes."""


@hookspec
def crewpair_evaluators() -> Iterable[type] | None:
    """Return `Evaluator` classes."""


@hookspec
def crewpair_schedule_formats() -> Iterable[type] | None:
    """Return `ScheduleFormat` classes."""


@hookspec
def crewpair_plan_formats() -> Iterable[type] | None:
    """Return `PlanFormat` classes."""


@hookspec
def crewpair_rules() -> Iterable[type] | None:
    """Return `CrewRule` classes."""


@hookspec
def crewpair_pricers() -> Iterable[type] | None:
    """Return classes whose `for_model` gives column generation a pricer."""


@hookspec
def crewpair_masters() -> Iterable[type] | None:
    """Return `Master` classes, for column generation."""


@hookspec
def crewpair_roundings() -> Iterable[type] | None:
    """Return `Rounding` classes, for column generation."""


@hookspec
def crewpair_reporters() -> Iterable[type] | None:
    """Return `Reporter` classes."""


@hookspec
def crewpair_run_started(problem: Any, solver: Any) -> None:
    """A solver is about to start."""


@hookspec
def crewpair_run_progressed(progress: Progress) -> None:
    """A solver has reported progress."""


@hookspec
def crewpair_run_finished(result: Result[Any, Any]) -> None:
    """A solution has been verified."""
