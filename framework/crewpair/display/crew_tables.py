"""Schedules and plans as tables, for data frames and for a notebook's cells."""

from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from typing import Any

from attrs import evolve

from crewpair.core.durations import plain_value
from crewpair.core.errors import InputError, shorten
from crewpair.core.verification import check_is_problem
from crewpair.core.views import Library, view_of
from crewpair.crew.analysis.measures.difference import PlanDifference
from crewpair.crew.analysis.measures.plan_measures import measure_plan
from crewpair.crew.analysis.reasons.from_schedule import explain_uncovered
from crewpair.crew.analysis.reasons.tally import tally_uncovered
from crewpair.crew.io.leg_rows import leg_header, leg_rows
from crewpair.crew.model.moments import Moment, parse_moment
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.schedule import Schedule
from crewpair.crew.model.timing import lay_out
from crewpair.display.tables import Table

# Gives a cell for a minute of the schedule.
Clock = Callable[[int], Any]

# Where times without dates start. It is a Monday, as a week's minute 0 is, and a 1st, so that the
# day of the month is the day of the schedule.
USUAL_START = date(2001, 1, 1)
TYPES: dict[str, type] = {
    **dict.fromkeys(("departure", "arrival", "report", "release"), datetime),
    **dict.fromkeys(("rotation", "duty"), int),
    **dict.fromkeys(("deadhead", "proved"), bool),
}
ROUTE = ("flight", "origin", "destination", "departure", "arrival")


def calendar(has_dates: bool, start: date | str | None) -> Clock:
    """From the schedule's minutes to those since 1970, which a frame's timestamps are made of."""
    if has_dates:
        if start is not None:
            raise InputError("The schedule has dates of its own. Leave out `start`.")
        return int
    first = USUAL_START if start is None else plain_value(start)
    try:
        if isinstance(first, str):
            first = datetime.fromisoformat(first)
        is_day = isinstance(first, date) and not isinstance(first, datetime)
        zero = parse_moment(datetime(first.year, first.month, first.day) if is_day else first)
    except ValueError:
        zero = 0
    if not isinstance(zero, Moment):
        raise InputError(f'start is {start!r}. Give a date, or text such as "2027-06-07".')
    return lambda minute: zero + minute


def flight_table(schedule: Schedule, clock: Clock, most: int | None = None) -> Table:
    """The columns of the clean schedule, for the first `most` flights."""
    part, codes = slice(most), schedule.airports
    columns: dict[str, Any] = {
        "flight": schedule.names[part],
        "origin": [codes[each] for each in schedule.origin[part].tolist()],
        "destination": [codes[each] for each in schedule.destination[part].tolist()],
        "departure": list(map(clock, schedule.departure[part].tolist())),
        "arrival": list(map(clock, schedule.arrival[part].tolist())),
    }
    if schedule.aircraft:
        columns["aircraft"] = [tail or None for tail in schedule.aircraft[part]]
    if schedule.cover:
        columns["cover"] = schedule.cover[part]
    return Table(_types(*columns), columns)


def leg_table(problem: CrewProblem, plan: Plan, clock: Clock) -> Table:
    """The columns of a plan's CSV."""
    _check_flights(problem, plan)
    rows = (
        row | {"deadhead": row["deadhead"] == "yes", "aircraft": row["aircraft"] or None}
        for number, rotation in enumerate(plan.rotations, 1)
        for row in leg_rows(number, lay_out(problem, rotation), clock)
    )
    return Table.of_rows(_types(*leg_header(problem)), rows)


def rotation_table(
    problem: CrewProblem, plan: Plan, clock: Clock, most: int | None = None
) -> Table:
    """The first `most` rotations, each with its measures."""
    plan = evolve(plan, rotations=plan.rotations[:most])
    _check_flights(problem, plan)
    measures = measure_plan(problem, plan)
    tracked = [measure for measure in measures.tracked if measure.key != "rotations"]
    rows = (
        {
            "rotation": each.number,
            "base": each.timed.base,
            "report": clock(each.timed.duties[0].report),
            "release": clock(each.timed.duties[-1].release),
            **{measure.key: measure.of(each.totals) for measure in tracked},
            "rests_at": " ".join(str(duty.destination) for duty in each.timed.duties[:-1]),
            "legs": " ".join(map(str, plan.rotations[each.number - 1].legs)),
        }
        for each in measures.rotations
    )
    fractional = ("credit", "credit_over_block", "cost")
    figures = {each.key: float if each.key in fractional else int for each in tracked}
    types = _types("rotation", "base", "report", "release") | figures | _types("rests_at", "legs")
    return Table.of_rows(types, rows)


def uncovered_table(problem: CrewProblem, plan: Plan, clock: Clock) -> Table:
    """The required flights that have no crew, by cause."""
    rows = (
        {
            "flight": name,
            "origin": (flight := problem.schedule[name]).origin,
            "destination": flight.destination,
            "departure": clock(flight.departure),
            "arrival": clock(flight.arrival),
            "cause": cause.title,
            "proved": reason.proved,
            "reason": reason.text,
        }
        for cause in tally_uncovered(problem, explain_uncovered(problem, plan))
        for name, reason in cause.reasons.items()
    )
    return Table.of_rows(_types(*ROUTE, "cause", "proved", "reason"), rows)


@view_of(Schedule, "frame")
def schedule_frame(schedule: Schedule, library: Library | None, start: date | str | None) -> Any:
    return flight_table(schedule, calendar(schedule.has_dates, start)).to_frame(library)


def _plan_frame(
    table: Callable[[CrewProblem, Plan, Clock], Table],
    plan: Plan,
    problem: CrewProblem,
    library: Library | None,
    start: date | str | None,
) -> Any:
    check_is_problem(problem)
    return table(problem, plan, calendar(problem.has_dates, start)).to_frame(library)


view_of(Plan, "leg frame")(partial(_plan_frame, leg_table))
view_of(Plan, "rotation frame")(partial(_plan_frame, rotation_table))
view_of(Plan, "uncovered frame")(partial(_plan_frame, uncovered_table))


@view_of(PlanDifference, "frame")
def difference_frame(difference: PlanDifference, library: Library | None) -> Any:
    rows = [
        {"measure": measure.label, "unit": measure.unit, "a": a, "b": b}
        | {"change": None if a is None or b is None else b - a}
        for measure, a, b in difference.overall()
    ]
    types = {"measure": str, "unit": str, "a": float, "b": float, "change": float}
    return Table.of_rows(types, rows).to_frame(library)


def _types(*names: str) -> dict[str, type]:
    return {name: TYPES.get(name, str) for name in names}


def _check_flights(problem: CrewProblem, plan: Plan) -> None:
    """A rotation that cannot be laid out in time would otherwise be missing from the table."""
    known = problem.schedule.index
    for number, rotation in enumerate(plan.rotations, 1):
        unknown = [leg.flight for leg in rotation.legs if leg.flight not in known]
        if unknown or not rotation.legs:
            fault = f"has {shorten(unknown)}, not in the schedule" if unknown else "has no legs"
            raise InputError(f"Rotation {number} {fault}. Mend it, or give the plan's own problem.")
