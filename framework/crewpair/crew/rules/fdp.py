"""The longest flight duty period, by the time of report and the legs."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, Self

import numpy as np
from attrs import frozen

from crewpair.core.durations import DAY, clock_text, hours_text, time_of_day
from crewpair.crew.model import settings
from crewpair.crew.model.rule_protocol import Breach, Margin
from crewpair.crew.model.rule_tables import Clock, fdp_rows
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.schedule import Flight, Integers
from crewpair.crew.model.timeline import Duty, TimedRotation
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import FdpLimit, Piece


class ReportTable:
    """Minutes by the time of report and the operated legs.

    Args:
        rows: Such as `{"05:00": [780, 750]}`. A row holds until the next row's time, round the
            clock. Its last entry holds for more legs.
    """

    def __init__(self, rows: Mapping[str, Sequence[int | str]]) -> None:
        listed = fdp_rows(rows)
        width = max(map(len, listed.values()))
        self._starts = [time_of_day(start) for start in listed]
        self._entries = [[*row, *row[-1:] * (width - len(row))] for row in listed.values()]

    def at(self, report: int, legs: int = 1) -> int:
        """The entry, in minutes, for one duty.

        Args:
            report: Minutes on the table's clock.
            legs: The duty's operated legs.
        """
        row = self._entries[bisect_right(self._starts, report % DAY) - 1]
        return int(row[min(max(legs, 1), len(row)) - 1])

    def by_legs(self, reports: Integers) -> list[Integers]:
        """For 1, 2, ... legs, the entries for an array of reports.

        Args:
            reports: Minutes on the table's clock.
        """
        rows = np.searchsorted(self._starts, reports % DAY, "right") - 1
        return [column[rows] for column in np.array(self._entries).T]

    @property
    def longest(self) -> int:
        """The greatest entry, in minutes."""
        return int(np.max(self._entries))


@frozen
class FdpTable:
    """The rule that limits each flight duty period by a table.

    Attributes:
        table: The longest FDPs.
        clock: The table's clock: "local", where the duty starts, or "base".
        margin: Minutes that are kept clear of the table.
        title: What a breach calls the table.
    """

    name: ClassVar[str] = "fdp.table"
    table: ReportTable
    clock: Clock = "local"
    margin: int = settings.minutes(0)
    title: str = "the table"

    @classmethod
    def from_rules(cls, rules: Rules) -> Self | None:
        """The rule as `fdp.table` sets it, or None if there is no such table.

        Args:
            rules: The rules in force.
        """
        fdp = rules.fdp
        return cls(ReportTable(fdp.table), fdp.clock, fdp.margin) if fdp.table else None

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        """A breach for each FDP that is too long.

        Args:
            rotation: A rotation with its times, as `lay_out` gives it.
        """
        for number, duty in enumerate(rotation.duties, 1):
            report = rotation.local(duty.report, self._airport(duty, rotation))
            allowed, fdp, legs = self.table.at(report, duty.operated), duty.fdp, duty.operated
            if legs and fdp > allowed - self.margin:
                margin = f", less a margin of {hours_text(self.margin)}" if self.margin else ""
                yield Breach(
                    f"FDP {hours_text(fdp)}; {self.title} allows {hours_text(allowed)} for {legs} "
                    f"leg{'s' * (legs > 1)} reporting at {clock_text(report)} {self.clock} "
                    f"time{margin} (duty {number})",
                    fdp,
                    allowed - self.margin,
                )

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        """How near each FDP comes to its limit.

        Args:
            rotation: A rotation with its times, as `lay_out` gives it.
        """
        label = f"FDP, {self.title}" + (f" less {hours_text(self.margin)}" if self.margin else "")
        for number, duty in enumerate(rotation.duties, 1):
            if legs := duty.operated:
                report = rotation.local(duty.report, self._airport(duty, rotation))
                yield Margin(label, duty.fdp, self.table.at(report, legs) - self.margin, number)

    def excludes(self, flight: Flight) -> str | None:
        """Why no FDP can hold a flight, if it is longer than all.

        Args:
            flight: The flight to operate.
        """
        if flight.duration <= (longest := self.table.longest - self.margin):
            return None
        return f"it lasts {hours_text(flight.duration)}; no FDP may exceed {hours_text(longest)}"

    def _airport(self, duty: Duty, rotation: TimedRotation) -> str:
        return rotation.base if self.clock == "base" else duty.origin

    def compile(self, legs: Timetable) -> list[Piece]:
        """The same limit, for solvers.

        Args:
            legs: Every leg that a rotation could take.
        """
        reports = legs.local(legs.report, legs.base if self.clock == "base" else legs.origin)
        return [FdpLimit([most - self.margin for most in self.table.by_legs(reports)])]
