"""14 CFR Part 117, for an unaugmented crew that stays acclimated to its base."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from crewpair.crew import (
    Breach,
    Duty,
    Flight,
    Margin,
    ReportTable,
    TimedRotation,
    Timetable,
    clock_text,
    hours_text,
    minutes_until,
    minutes_within,
    pieces,
)
from crewpair.crew.pieces import FORBIDDEN, Piece
from crewpair_plugins.regulations.regulation import (
    HOUR,
    Regulation,
    UnaugmentedFdp,
    WeeklyLimits,
    explain_long_haul,
)

TABLE_A = ReportTable({"00:00": ["8h"], "05:00": ["9h"], "20:00": ["8h"]})
# For 1 to 7 or more flight segments.
TABLE_B = ReportTable(
    {
        "00:00": ["9h", "9h", "9h", "9h", "9h", "9h", "9h"],
        "04:00": ["10h", "10h", "10h", "10h", "9h", "9h", "9h"],
        "05:00": ["12h", "12h", "12h", "12h", "11h30", "11h", "10h30"],
        "06:00": ["13h", "13h", "12h", "12h", "11h30", "11h", "10h30"],
        "07:00": ["14h", "14h", "13h", "13h", "12h30", "12h", "11h30"],
        "12:00": ["13h", "13h", "13h", "13h", "12h30", "12h", "11h30"],
        "13:00": ["12h", "12h", "12h", "12h", "11h30", "11h", "10h30"],
        "17:00": ["12h", "12h", "11h", "11h", "10h", "9h", "9h"],
        "22:00": ["11h", "11h", "10h", "10h", "9h", "9h", "9h"],
        "23:00": ["10h", "10h", "10h", "9h", "9h", "9h", "9h"],
    }
)
LEAST_REST = 10 * HOUR
CIRCADIAN_LOW, MOST_NIGHTS = (2 * HOUR, 6 * HOUR), 3
THEATER_DEGREES = 60


class Far117(Regulation):
    """The United States' flight and duty limits for passenger airlines: 14 CFR Part 117."""

    name = "regulation.far117"

    def sections(self) -> Sequence[Any]:
        return (
            FlightTime(),
            UnaugmentedFdp(TABLE_B, "base", self.margin, "Table B"),
            Rest(),
            ConsecutiveNights(),
            WeeklyLimits("fdp", 60 * HOUR, (168 - 30) * HOUR, ("§ 117.23", "§ 117.25")),
            Theater(),
        )


class FlightTime:
    """§ 117.11 and Table A."""

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for number, duty in enumerate(rotation.duties, 1):
            report = rotation.base_time(duty.report)
            if duty.flying > (most := TABLE_A.at(report)):
                message = (
                    f"flying {hours_text(duty.flying)}; Table A allows {hours_text(most)} "
                    f"reporting at {clock_text(report)} base time (duty {number})"
                )
                breach = Breach(message, duty.flying, most)
                yield explain_long_haul(breach) if duty.operated == 1 else breach

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        for number, duty in enumerate(rotation.duties, 1):
            most = TABLE_A.at(rotation.base_time(duty.report))
            yield Margin("Flying, Table A", duty.flying, most, number)

    def excludes(self, flight: Flight) -> str | None:
        if flight.duration <= TABLE_A.longest:
            return None
        most = hours_text(TABLE_A.longest)
        return f"it lasts {hours_text(flight.duration)}; Table A allows {most} of flying at most"

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.DutyCap(legs.flying, TABLE_A.by_legs(legs.base_time(legs.report))[0])]


class Rest:
    """§ 117.25(e), and (g) on the rest after riding."""

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for duty, following in rotation.rests:
            rest, least = following.report - duty.release, self._least_after(duty)
            if rest < least:
                cause = ", as long as the riding before it" if least > LEAST_REST else ""
                message = (
                    f"rest {hours_text(rest)} at {duty.destination}; § 117.25 requires "
                    f"{hours_text(least)}{cause}"
                )
                yield Breach(message, rest, least)

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        for number, (duty, following) in enumerate(rotation.rests, 1):
            rest = following.report - duty.release
            yield Margin("Rest, § 117.25", rest, self._least_after(duty), number, least=True)

    def _least_after(self, duty: Duty) -> int:
        return max(LEAST_REST, duty.length - duty.fdp if duty.legs[-1].deadhead else 0)

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.RestLimit(least=LEAST_REST), pieces.RestAfter("final_ride")]


class ConsecutiveNights:
    """§ 117.27. More are allowed only with a rest during each duty."""

    def _longest_run(self, rotation: TimedRotation) -> int:
        run = longest = 0
        for duty in rotation.duties:
            if duty.fdp:
                report = rotation.base_time(duty.report)
                run = run + 1 if minutes_within(report, duty.fdp, CIRCADIAN_LOW) else 0
                longest = max(longest, run)
        return longest

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        longest = self._longest_run(rotation)
        yield Margin("Nights in a row, § 117.27", longest, MOST_NIGHTS, unit="count")

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        if (longest := self._longest_run(rotation)) > MOST_NIGHTS:
            message = (
                f"{longest} FDPs in a row touch 02:00 to 05:59 base time; § 117.27 allows "
                f"{MOST_NIGHTS}"
            )
            yield Breach(message, longest, MOST_NIGHTS)

    def compile(self, legs: Timetable) -> list[Piece]:
        night = pieces.DutyTest(fdp_over=minutes_until(legs.base_time(legs.report), CIRCADIAN_LOW))
        return [pieces.ForbiddenRun([night] * (MOST_NIGHTS + 1), fdps_only=True)]


class Theater:
    """§ 117.3: a crew stays acclimated while each duty ends in its base's theater."""

    def _from_base(self, duty: Duty, rotation: TimedRotation) -> Any:
        longitude = rotation.clocks.longitude
        return _degrees_apart(longitude(duty.destination), longitude(rotation.base))

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        for number, duty in enumerate(rotation.duties, 1):
            apart = self._from_base(duty, rotation)
            yield Margin("Longitude from base, § 117.3", apart, THEATER_DEGREES, number, "degrees")

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for number, duty in enumerate(rotation.duties, 1):
            if (apart := self._from_base(duty, rotation)) > THEATER_DEGREES:
                message = (
                    f"duty {number} ends at {duty.destination}, {apart:.1f}° of longitude from the "
                    f"base; a theater spans {THEATER_DEGREES}°. Beyond it the crew is not "
                    "acclimated, which is not modelled"
                )
                yield Breach(message, apart, THEATER_DEGREES)

    def compile(self, legs: Timetable) -> list[Piece]:
        apart = _degrees_apart(legs.longitude(legs.destination), legs.longitude(legs.base))
        return [pieces.DutyPrice(last=np.where(apart > THEATER_DEGREES, FORBIDDEN, 0))]


def _degrees_apart(one: Any, other: Any) -> Any:
    """The shorter way round the globe."""
    return abs((one - other + 180) % 360 - 180)
