"""The table `fdp`: the longest flight duty period, by the time of report and the legs."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

import numpy as np
from attrs import frozen

from crewpair.core.durations import DAY, clock_text, hours_text, parse_minutes, time_of_day
from crewpair.core.errors import InputError
from crewpair.crew.model import settings
from crewpair.crew.model.rule_protocol import Breach, Margin
from crewpair.crew.model.schedule import Flight, Integers
from crewpair.crew.model.timeline import Duty, TimedRotation
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import FdpLimit, Piece

if TYPE_CHECKING:
    from crewpair.crew.model.rulebook import Rules

Clock = Literal["local", "base"]
Rows = Mapping[str, Sequence[int]]


def _rows(table: object) -> dict[str, tuple[Any, ...]]:
    """Rows in the order of the clock, with their entries in minutes."""
    if not isinstance(table, Mapping) or not table:
        raise InputError('table needs rows, as in table = {"05:00" = [780, 750], "17:00" = [660]}.')
    rows = {}
    for start, written in table.items():
        entries = written if isinstance(written, list | tuple) else [written]
        key = clock_text(time_of_day(start))
        if key in rows or not entries:
            fault = "is given twice. Keep one" if entries else "is empty. Give its longest FDP"
            raise InputError(f"The table's row for {key} {fault}.")
        rows[key] = tuple(map(parse_minutes, entries))
        for entry in rows[key]:
            settings.within(0, settings.LARGEST, Integral)(f"An entry for {key}", entry)
    return dict(sorted(rows.items()))


def _check_clock(key: str, value: object) -> None:
    if value not in ("local", "base"):
        raise InputError(f'{key} is {value!r}. Write "local" or "base".')


@frozen(kw_only=True)
class Fdp:
    """An airline's own limit on the flight duty period, from report to the last operated arrival.

    Attributes:
        table: The most minutes, as in `{"05:00": [780, 750], "17:00": ["11h"]}`. A row holds for
            reports from its time until the next row's. Its entries are for 1, 2, ... operated legs,
            and the last for any more.
        clock: The table's clock: "local", where the duty starts, or "base".
        margin: Minutes that are kept clear of this table, and of the regulation's.
    """

    table: Rows | None = settings.setting(None, "table", _rows, None)
    clock: Clock = settings.setting("local", "choice", lambda text: text, _check_clock)
    margin: int = settings.minutes(0)

    __repr__ = settings.short_repr

    def __hash__(self) -> int:
        return hash((tuple(self.table or ()), self.clock, self.margin))


class ReportTable:
    """Minutes by the time of report and the operated legs.

    Args:
        rows: Such as `{"05:00": [780, 750]}`. A row holds until the next row's time, round the
            clock. Its last entry holds for more legs.
    """

    def __init__(self, rows: Mapping[str, Sequence[int | str]]) -> None:
        listed = _rows(rows)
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
    def from_rules(cls, rules: "Rules") -> Self | None:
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
