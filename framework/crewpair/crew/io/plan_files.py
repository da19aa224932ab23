"""Reads and writes plans through the format that the file's name asks for."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, cast

from crewpair.core.errors import InputError, blame
from crewpair.core.files import write_atomically
from crewpair.core.registry import Registry
from crewpair.core.result import Result
from crewpair.crew.io.formats import DataFrame, PlanFormat, StoredPlan, is_frame
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rotation import Rotation

GivenPlan = (
    Plan | Result[Any, Plan] | StoredPlan | Iterable[Rotation] | str | PathLike[str] | DataFrame
)


def plan_format(path: Path, registry: Registry | None = None) -> PlanFormat:
    plugins = registry or Registry.discover()
    formats: list[PlanFormat] = [
        plugins.create("plan_format", each.name) for each in plugins.components("plan_format")
    ]
    for candidate in formats:
        if path.name.lower().endswith(candidate.suffix):
            return candidate
    endings = " or ".join(candidate.suffix for candidate in formats)
    raise InputError(f"{path}: not the name of a plan file. Use a name that ends in {endings}.")


def read_plan(
    path: str | PathLike[str] | DataFrame, *, registry: Registry | None = None
) -> StoredPlan:
    """Read a plan, whoever made it. `evaluate` says whether it is legal.

    Args:
        path: A file, whose ending chooses the format, or a data frame with a row a leg.
        registry: The plugins to use. By default, the installed ones.
    """
    if not isinstance(path, str | PathLike):
        return _read_frame(path, registry or Registry.discover())
    reader = plan_format(Path(path), registry)
    with blame(f"plan format '{reader.name}'"):
        return reader.read(Path(path))


def _read_frame(frame: DataFrame, registry: Registry) -> StoredPlan:
    for component in registry.components("plan_format"):
        reader = registry.create("plan_format", component.name)
        with blame(f"plan format '{reader.name}'"):
            if hasattr(reader, "read_frame") and (stored := reader.read_frame(frame)):
                return cast(StoredPlan, stored)
    raise InputError(f"A plan is read from a path or a data frame, not {type(frame).__name__}.")


def as_plan(given: GivenPlan, registry: Registry | None = None) -> Plan:
    """A plan, from whichever form it was given in."""
    if isinstance(given, Result):
        given = given.solution
    if isinstance(given, str | PathLike) or is_frame(given):
        given = read_plan(cast(DataFrame, given), registry=registry)
    if isinstance(given, StoredPlan):
        return given.plan
    if isinstance(given, Plan):
        return given
    listed: tuple[Any, ...] = tuple(given) if isinstance(given, Iterable) else (given,)
    for each in listed:
        if not isinstance(each, Rotation):
            raise InputError(
                f"{type(each).__name__} is no rotation. Give rotations, a plan, a result, or a "
                "plan's file or data frame."
            )
    return Plan(listed)


def write_plan(
    path: str | PathLike[str],
    result: Result[CrewProblem, Plan],
    *,
    registry: Registry | None = None,
) -> None:
    """Write a result's plan, or leave the old file as it was.

    Args:
        path: The file. Its ending chooses the format: .json, .csv or .xlsx.
        result: What `solve` gave.
        registry: The plugins to use. By default, the installed ones.
    """
    if not isinstance(result, Result):
        raise InputError(f"write_plan takes a result of solve, not {type(result).__name__}.")
    writer = plan_format(Path(path), registry)
    with blame(f"plan format '{writer.name}'"):
        content = writer.write(result)
    write_atomically(path, content)
