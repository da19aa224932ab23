"""Says a schedule's minutes as a planner would."""

from datetime import datetime, timedelta

from attrs import field, frozen

from crewpair.crew import CrewProblem, WallClocks, clock_text
from crewpair_plugins.report.wording import counted

HOUR, DAY, WEEK = 60, 1440, 10080
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@frozen
class Clock:
    """Dates where the schedule has them, weekdays where it repeats by weeks, or numbered days.

    `wall` has the airports' own clocks, unless no zone is known at all.
    """

    period: int | None
    has_dates: bool
    wall: WallClocks | None = field(default=None, eq=False)

    @classmethod
    def of(cls, problem: CrewProblem) -> "Clock":
        period, wall = problem.rules.period, WallClocks(problem)
        has_zones = any(map(wall.zone, problem.schedule.airports))
        return cls(period, problem.has_dates, wall if has_zones else None)

    @property
    def counts_days(self) -> bool:
        """A period that is not a whole number of days has no fixed times of day."""
        return self.period is None or self.period % DAY == 0

    @property
    def explanation(self) -> str:
        if self.has_dates:
            return "Times are UTC."
        if self.period is None:
            return "The schedule has no dates: day 1 starts at its minute 0."
        if not self.counts_days:
            return f"The schedule repeats every {counted(self.period, 'minute')}."
        every = {DAY: "day", WEEK: "week"}.get(self.period, f"{self.period // DAY} days")
        return f"Times are UTC. The schedule repeats, so each rotation starts again every {every}."

    def zone(self, airport: str) -> str | None:
        """The airport's zone, if its times can be shown on a clock of their own."""
        return self.wall.zone(airport) if self.wall and self.counts_days else None

    def local(self, minute: int, airport: str | None) -> int:
        """A moment on that airport's clock, or with none, on the schedule's."""
        if self.wall and airport and self.counts_days:
            return self.wall.local(minute, airport)
        return minute

    def in_period(self, minute: int) -> int:
        return minute % self.period if self.period else minute

    def first_day(self, minute: int) -> str:
        """The day on which a rotation starts, or in a repeating schedule, starts each time."""
        if not self.counts_days:
            return "each period"
        return "every day" if self.period == DAY else self.day(self.in_period(minute))

    def day(self, minute: int, *, year: bool = False) -> str:
        days = minute // DAY
        if self.has_dates:
            date = datetime(1970, 1, 1) + timedelta(days)
            return f"{date:%a} {date.day} {date:%b}" + (f" {date.year}" if year else "")
        if self.period is None or self.period % WEEK:
            return f"Day {days + 1}"
        week, weekday = divmod(days, 7)
        if self.period == WEEK and week < 2:
            return f"{'next ' * week}{WEEKDAYS[weekday]}"
        return f"Week {week + 1} {WEEKDAYS[weekday]}"

    def moment(self, minute: int) -> str:
        if not self.counts_days:
            return f"minute {minute:,}"
        return f"{self.day(minute)} {clock_text(minute)}"

    def tick(self, minute: int) -> str:
        if not self.counts_days:
            return f"{minute:,}"
        return clock_text(minute) if minute % DAY else self.day(minute)

    def stretch(self, start: int, end: int) -> str:
        """The days from `start` up to `end`."""
        if not self.counts_days:
            return f"minutes {start:,} to {end:,}"
        last = self.day(end - 1, year=True)
        return last if start // DAY == (end - 1) // DAY else f"{self.day(start)} to {last}"
