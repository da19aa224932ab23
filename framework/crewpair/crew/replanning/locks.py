"""Rotations that a plan must hold unchanged."""

from os import PathLike

from attrs import evolve

from crewpair.core.errors import InputError, shorten
from crewpair.core.registry import Registry
from crewpair.core.verification import check_is_problem
from crewpair.crew.io.plan_files import GivenPlan, as_plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.rules.evaluator import rotation_faults

MOST_NAMED = 10


def lock(
    problem: CrewProblem, rotations: GivenPlan, *, registry: Registry | None = None
) -> CrewProblem:
    """The problem with these rotations locked too.

    A rotation that is illegal, or operates a flight of another, is an `InputError` that names it.

    Args:
        problem: The schedule and its rules.
        rotations: Rotations, a plan, a result, or a plan's file or data frame.
        registry: The plugins to use. By default, the installed ones.
    """
    check_is_problem(problem)
    added = as_plan(rotations, registry).rotations
    locked = evolve(problem, locked=(*problem.locked, *added))
    try:
        check_locks(locked)
    except InputError as error:
        if not isinstance(rotations, str | PathLike):
            raise
        raise InputError(f"{rotations}: {error}") from error
    return locked


def check_locks(problem: CrewProblem) -> None:
    """Raise an error that names each locked rotation that no plan could hold."""
    faults = rotation_faults(problem, problem.locked)
    operators: dict[str, int] = {}
    lines = []
    for number, rotation in enumerate(problem.locked, 1):
        causes = [f"{each.rule}: {each.message}" for each in faults.get(number, ())]
        causes += [
            f"it operates {name}, as does locked rotation {operators[name]}"
            for name in rotation.operated
            if operators.setdefault(name, number) != number
        ]
        if causes:
            lines.append(f"Locked rotation {number} ({rotation}): {shorten(causes, 3)}.")
    if not lines:
        return
    if len(lines) > MOST_NAMED:
        lines[MOST_NAMED:] = [f"And {len(lines) - MOST_NAMED:,} more."]
    lines.append(
        "Mend these or take them out of the locks, or use --start, which keeps what is legal."
    )
    if any(each.rule == "unknown_flight" for found in faults.values() for each in found):
        lines.append(
            "To carry in last month's rotations, keep their days in the schedule, and name this "
            "month's first day with --cover-from."
        )
    raise InputError("\n  ".join(["No plan can hold these locks.", *lines]))
