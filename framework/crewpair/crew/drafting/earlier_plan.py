"""The plan that new rules are to resemble, laid out on the schedule that it was made for."""

from collections import Counter
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from attrs import evolve, frozen

from crewpair.core.durations import DAY
from crewpair.core.errors import InputError
from crewpair.crew.io.formats import ScheduleSource
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.schedule import Schedule
from crewpair.crew.rules.evaluator import rotation_faults

# A plan that operates this share of a schedule's flying was made for all of it.
NEARLY_ALL = 0.9


@frozen
class Scale:
    """The new schedule's flying over the plan's: in all, and on the busiest day.

    Where only some days are covered, rotations run over their two ends. Together those add about a
    rotation's length of flying, which is the share `overhang` in `overall`. The new flying starts
    `days_later`.
    """

    overall: float = 1.0
    daily: float = 1.0
    overhang: float = 0.0
    days_later: int = 0


def own_schedule(
    plan: Plan,
    given: object,
    new: Schedule,
    named: ScheduleSource | None,
    period: int | None,
    read: Callable[[ScheduleSource], Schedule],
) -> tuple[Schedule, list[str]]:
    """A plan holds only its flights' names. They are in the schedule that is `named` for it, or in
    the new one, or in a schedule.csv beside the plan. Notes come with it."""
    place = Path(given) if isinstance(given, str | PathLike) else None
    if not any(each.operated for each in plan.rotations):
        raise InputError(f"{place or 'The plan'}: operates no flight. Give a plan that was flown.")
    schedule = new if named is None else read(named)
    if not (fault := _misfit(plan, schedule, period)):
        return schedule, []
    beside = place.with_name("schedule.csv") if place and named is None else None
    if beside and beside.is_file() and not _misfit(plan, schedule := read(beside), period):
        return schedule, [f"{place} is a plan for the flights in {beside}."]
    raise InputError(
        f"{place or 'The plan'}: does not fit the schedule: {fault}. Name the schedule that it was "
        "made for with --like-schedule."
    )


def _misfit(plan: Plan, schedule: Schedule, period: int | None) -> str:
    """Two months may give the same names to other flights, so the legs must also join up."""
    bases = [each.base for each in plan.rotations]
    problem = CrewProblem(schedule, Rules(bases, period=period, deadheads=True))
    faults = rotation_faults(problem, plan.rotations)
    named = (evolve(found[0], rotation=number) for number, found in faults.items())
    return next(map(str, named), "")


def scale_between(plan: Plan, old: Schedule, new: Schedule) -> Scale | None:
    """None if the plan is for the whole new schedule, as one that lists uncovered flights is."""
    operated = [old[name] for each in plan.rotations for name in each.operated]
    flown = [each for each in operated if each.cover == "required"] or operated
    wanted = [each for each in new if each.cover == "required"]
    before, after = Counter[int](), Counter[int]()
    for minutes, flights in ((before, flown), (after, wanted)):
        for flight in flights:
            minutes[flight.departure // DAY] += flight.arrival - flight.departure
    is_whole = before.total() >= NEARLY_ALL * after.total() or plan.reasons
    if not after or (old is new and is_whole):
        return None
    overall, overhang = after.total() / before.total(), 0.0
    if "optional" in new.cover and len(flown) == len(operated):
        spans = [[old[leg.flight] for leg in each.legs] for each in plan.rotations]
        nights = [(legs[-1].arrival - legs[0].departure + DAY // 2) // DAY for legs in spans]
        overhang = max(0, sum(nights)) / len(nights) / len(after)
    daily = max(after.values()) / max(before.values())
    return Scale(overall * (1 + overhang), daily, overhang, min(after) - min(before))
