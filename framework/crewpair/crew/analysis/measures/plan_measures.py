"""A plan's measures: in all, by base, by length, by city and by day."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import asdict, frozen

from crewpair.core.durations import DAY, WEEK, WEEKDAYS
from crewpair.core.verification import check_is_problem
from crewpair.core.views import Shown
from crewpair.crew.analysis.measures.totals import MEASURES, Measure, Totals
from crewpair.crew.analysis.measures.wall_clocks import WallClocks
from crewpair.crew.io.plan_files import GivenPlan, as_plan
from crewpair.crew.model.moments import date_text
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.staffing import StaffingLevel
from crewpair.crew.model.timeline import TimedRotation
from crewpair.crew.model.timing import lay_out


@frozen
class MeasuredRotation:
    """A rotation with its `number` in the plan, from 1, and its calendar `days` at its base."""

    number: int
    timed: TimedRotation
    days: range
    totals: Totals


@frozen(kw_only=True)
class PlanMeasures(Shown):
    """What planners track. A rotation with no legs, or an unknown flight, is in none of it.

    Attributes:
        rotations: Each one's `number`, `timed` form, calendar `days` and `totals`.
        tracked: The measures that apply to this schedule.
        total: The sums over the whole plan.
        by_base: The sums for each base.
        by_length: The count of rotations, by their number of days.
        hotel_nights: The count of rests by airport, the most first.
        days: Each day's name, by its number.
        crews_on_duty: For each base and day, the rotations that are under way.
        staffing: The credit, in minutes, of each staffing range and of each base that is in none.
    """

    rotations: tuple[MeasuredRotation, ...]
    tracked: tuple[Measure, ...]
    total: Totals
    by_base: Mapping[str, Totals]
    by_length: Mapping[int, int]
    hotel_nights: Mapping[str, int]
    days: Mapping[int, str]
    crews_on_duty: Mapping[str, Mapping[int, int]]
    staffing: tuple[StaffingLevel, ...]

    def __repr__(self) -> str:
        return f"<PlanMeasures: {self.total}>"

    def as_json(self) -> dict[str, Any]:
        """The measures as dictionaries and numbers. Times are minutes."""

        def figures(totals: Totals) -> dict[str, float | None]:
            return {measure.key: measure.of(totals) for measure in self.tracked}

        return {
            "totals": figures(self.total),
            "bases": {base: figures(totals) for base, totals in self.by_base.items()},
            "rotations_by_days": {str(days): count for days, count in self.by_length.items()},
            "hotel_nights": dict(self.hotel_nights),
            "crews_on_duty": {
                base: {self.days[day]: count for day, count in crews.items()}
                for base, crews in self.crews_on_duty.items()
            },
            "staffing": {
                level.name: {
                    **asdict(level.range),
                    "bases": level.bases,
                    "credit": level.credit,
                    "excess": level.excess,
                }
                for level in self.staffing
                if level.range
            },
        }


def measure_plan(problem: CrewProblem, plan: GivenPlan) -> PlanMeasures:
    """Measure any plan, legal or not. A base with no known zone keeps the schedule's clock.

    Args:
        problem: The schedule and its rules.
        plan: A plan, a result, or a plan's file or data frame.
    """
    check_is_problem(problem)
    rotations = tuple(_measured(problem, as_plan(plan)))
    # An illegal rotation may start at an airport that is no base.
    by_base: dict[str, list[MeasuredRotation]] = {base: [] for base in problem.rules.bases}
    for each in rotations:
        by_base.setdefault(each.timed.base, []).append(each)
    crews = {base: _by_day(members, problem.rules.period) for base, members in by_base.items()}
    days = sorted({day for counts in crews.values() for day in counts})
    nights = Counter(duty.destination for each in rotations for duty in each.timed.duties[:-1])
    knows_aircraft = any(problem.schedule.aircraft) or problem.rules.cost.aircraft_change
    return PlanMeasures(
        rotations=rotations,
        tracked=tuple(m for m in MEASURES if knows_aircraft or m.key != "aircraft_changes"),
        total=_summed(rotations),
        by_base={base: _summed(members) for base, members in by_base.items()},
        by_length=dict(sorted(Counter(len(each.days) for each in rotations).items())),
        hotel_nights=dict(sorted(nights.items(), key=lambda entry: (-entry[1], entry[0]))),
        days={day: _day_name(problem, day) for day in days},
        crews_on_duty={base: {day: counts[day] for day in days} for base, counts in crews.items()},
        staffing=tuple(problem.rules.staffing_levels(each.timed for each in rotations)),
    )


def _measured(problem: CrewProblem, plan: Plan) -> Iterator[MeasuredRotation]:
    clocks, known = WallClocks(problem), problem.schedule.index
    for number, rotation in enumerate(plan.rotations, 1):
        if rotation.legs and all(leg.flight in known for leg in rotation.legs):
            timed = lay_out(problem, rotation)
            days = clocks.days(timed)
            yield MeasuredRotation(number, timed, days, Totals.of(problem, timed, len(days)))


def _summed(rotations: Sequence[MeasuredRotation]) -> Totals:
    return Totals.summed([each.totals for each in rotations])


def _by_day(rotations: Sequence[MeasuredRotation], period: int | None) -> Counter[int]:
    """In a daily schedule, a rotation of three days keeps three crews away on any one day."""
    days = (day for each in rotations for day in each.days)
    if period is None:
        return Counter(days)
    # A period that is not a whole number of days falls on no fixed days.
    return Counter() if period % DAY else Counter(day % (period // DAY) for day in days)


def _day_name(problem: CrewProblem, day: int) -> str:
    period = problem.rules.period
    if problem.has_dates:
        return date_text(day)
    return WEEKDAYS[day] if period == WEEK else f"Day {day + 1}"
