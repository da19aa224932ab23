"""A row for each leg, as CSV, workbooks and data frames all have it."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from crewpair.core.durations import DAY, WEEK, WEEKDAYS, clock_text
from crewpair.crew.model.moments import date_text
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.timeline import TimedRotation

Time = TypeVar("Time")

LEG_COLUMNS = (
    *("rotation", "base", "duty", "flight", "origin", "destination"),
    *("departure", "arrival", "deadhead"),
)
"""The columns that every plan has, as CSV, a workbook or a data frame."""


def leg_header(problem: CrewProblem) -> list[str]:
    """The columns of a plan's rows: `LEG_COLUMNS`, and any others that say something here.

    Args:
        problem: The schedule and its rules.
    """
    has_aircraft, has_briefing = bool(problem.schedule.aircraft), _has_briefing(problem)
    return [*LEG_COLUMNS, *["aircraft"] * has_aircraft, *["report", "release"] * has_briefing]


def leg_rows(
    number: int, rotation: TimedRotation, moment: Callable[[int], Time]
) -> Iterator[dict[str, str | int | Time]]:
    """Each leg's cells, by column.

    Args:
        number: The rotation's number, from 1.
        rotation: A rotation with its times, as `lay_out` gives it.
        moment: Makes a cell of a time in the schedule's minutes.
    """
    for duty_number, duty in enumerate(rotation.duties, 1):
        report, release = moment(duty.report), moment(duty.release)
        for leg in duty.legs:
            yield {
                "rotation": number,
                "base": rotation.base,
                "duty": duty_number,
                "flight": leg.flight.name,
                "origin": leg.flight.origin,
                "destination": leg.flight.destination,
                "departure": moment(leg.start),
                "arrival": moment(leg.end),
                "deadhead": "yes" if leg.deadhead else "no",
                "aircraft": leg.flight.aircraft,
                "report": report,
                "release": release,
            }


def _has_briefing(problem: CrewProblem) -> bool:
    """Whether a duty can start before its first departure, or end after its last arrival."""
    rules = problem.rules
    return any(
        rules.briefing(code, False) or rules.briefing(code, True) or rules.debriefing(code)
        for code in problem.schedule.airports
    )


def moment_text(problem: CrewProblem, minute: int) -> str:
    """A time in a form that a spreadsheet leaves as it is, whatever its language.

    Args:
        problem: The schedule and its rules.
        minute: The time, in the schedule's minutes.
    """
    period, (day, clock) = problem.rules.period, divmod(minute, DAY)
    if problem.has_dates:
        return f"{date_text(day)}T{clock_text(clock)}"
    if period is None or period % DAY:
        return str(minute)
    if period == WEEK:
        return f"{WEEKDAYS[day % 7]} {clock_text(clock)}" + (
            f" week {day // 7 + 1}" if day >= 7 else ""
        )
    return f"day {day + 1} {clock_text(clock)}"
