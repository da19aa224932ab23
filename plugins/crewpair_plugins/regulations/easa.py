"""EASA's ORO.FTL, for an unaugmented crew that stays acclimatised."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from crewpair.crew import (
    Breach,
    Duty,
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
from crewpair_plugins.regulations.regulation import HOUR, Regulation, UnaugmentedFdp, WeeklyLimits

MOST_SECTORS = 10
REST_AWAY, REST_AT_BASE = 10 * HOUR, 12 * HOUR
NIGHT, MOST_NIGHT_SECTORS = (2 * HOUR, 5 * HOUR), 4
CLOCKS_APART = 2 * HOUR


def _table_2() -> ReportTable:
    """For one or two sectors, the FDP climbs from 12 h at 05:00 to 13 h at 06:00, and falls from
    13:30 to 11 h at 17:00, by quarters of an hour. Each further sector takes half an hour off it,
    down to 9 h."""
    basic = {5 * HOUR + 15 * step: 12 * HOUR + 15 * step for step in range(5)}
    basic |= {13 * HOUR + 30 * step: 13 * HOUR - 15 * step for step in range(1, 9)}
    further = [0, *range(MOST_SECTORS - 1)]
    return ReportTable(
        {
            clock_text(report): [max(9 * HOUR, most - 30 * each) for each in further]
            for report, most in basic.items()
        }
    )


TABLE_2 = _table_2()


class Easa(Regulation):
    """Europe's flight and duty limits for airlines: ORO.FTL."""

    name = "regulation.easa"

    def sections(self) -> Sequence[Any]:
        return (
            UnaugmentedFdp(TABLE_2, "local", self.margin, "Table 2"),
            Sectors(),
            Rest(),
            ConsecutiveNights(),
            WeeklyLimits("duty_time", 60 * HOUR, 168 * HOUR, ("ORO.FTL.210", "ORO.FTL.235")),
            Acclimatisation(),
        )


class Sectors:
    """ORO.FTL.205(b): Table 2 has no column for more."""

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for number, duty in enumerate(rotation.duties, 1):
            if (legs := duty.operated) > MOST_SECTORS:
                message = f"{legs} operated legs in duty {number}; Table 2 ends at {MOST_SECTORS}"
                yield Breach(message, legs, MOST_SECTORS)

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        for number, duty in enumerate(rotation.duties, 1):
            yield Margin("Operated legs, Table 2", duty.operated, MOST_SECTORS, number, "count")

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.DutyCap(legs.operated, MOST_SECTORS)]


class Rest:
    """ORO.FTL.235(a) and (b)."""

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for duty, following in rotation.rests:
            at_base, floor = duty.destination == rotation.base, self._floor(duty, rotation)
            rest, least = following.report - duty.release, max(floor, duty.length)
            if rest < least:
                cause = ", as long as the duty before it" if least > floor else " at base" * at_base
                message = (
                    f"rest {hours_text(rest)} at {duty.destination}; ORO.FTL.235 requires "
                    f"{hours_text(least)}{cause}"
                )
                yield Breach(message, rest, least)

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        for number, (duty, following) in enumerate(rotation.rests, 1):
            rest, floor = following.report - duty.release, self._floor(duty, rotation)
            yield Margin("Rest, ORO.FTL.235", rest, max(floor, duty.length), number, least=True)

    def _floor(self, duty: Duty, rotation: TimedRotation) -> int:
        return REST_AT_BASE if duty.destination == rotation.base else REST_AWAY

    def compile(self, legs: Timetable) -> list[Piece]:
        floor = np.where(legs.destination == legs.base, REST_AT_BASE, REST_AWAY)
        return [pieces.RestLimit(least=floor), pieces.RestAfter("duty_time")]


class ConsecutiveNights:
    """CS FTL.1.205(a)(1)."""

    def _at_night(self, rotation: TimedRotation, duties: Sequence[Duty]) -> bool:
        return all(
            minutes_within(rotation.local(duty.report, duty.origin), duty.length, NIGHT)
            for duty in duties
        )

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        label = "Legs on nights in a row, CS FTL.1.205"
        for first, pair in enumerate(pairwise(rotation.duties), 1):
            if self._at_night(rotation, pair):
                for number, duty in enumerate(pair, first):
                    yield Margin(label, duty.operated, MOST_NIGHT_SECTORS, number, "count")

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for number, pair in enumerate(pairwise(rotation.duties), 1):
            legs = max(duty.operated for duty in pair)
            if legs > MOST_NIGHT_SECTORS and self._at_night(rotation, pair):
                message = (
                    f"duties {number} and {number + 1} both touch 02:00 to 04:59 local time, and "
                    f"one operates {legs} legs; CS FTL.1.205 allows {MOST_NIGHT_SECTORS}"
                )
                yield Breach(message, legs, MOST_NIGHT_SECTORS)

    def compile(self, legs: Timetable) -> list[Piece]:
        until_night = minutes_until(legs.local(legs.report, legs.origin), NIGHT)
        night = pieces.DutyTest(duty_time_over=until_night)
        busy_night = pieces.DutyTest(duty_time_over=until_night, legs_over=MOST_NIGHT_SECTORS)
        return [pieces.ForbiddenRun([night, busy_night]), pieces.ForbiddenRun([busy_night, night])]


class Acclimatisation:
    """ORO.FTL.105(1): a crew is acclimatised to a band of time zones two hours wide."""

    def _clocks_apart(self, duty: Duty, rotation: TimedRotation) -> int:
        places = rotation.base, duty.origin, duty.destination
        clocks = [rotation.local(duty.report, airport) for airport in places]
        return max(clocks) - min(clocks)

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        for number, duty in enumerate(rotation.duties, 1):
            apart = self._clocks_apart(duty, rotation)
            yield Margin("Clocks apart, ORO.FTL.105", apart, CLOCKS_APART, number)

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for number, duty in enumerate(rotation.duties, 1):
            if (apart := self._clocks_apart(duty, rotation)) > CLOCKS_APART:
                message = (
                    f"the clocks at the base and at duty {number}'s ends, {duty.origin} and "
                    f"{duty.destination}, are {hours_text(apart)} apart; beyond "
                    f"{hours_text(CLOCKS_APART)} the crew is not acclimatised, which is "
                    "not modelled"
                )
                yield Breach(message, apart, CLOCKS_APART)

    def compile(self, legs: Timetable) -> list[Piece]:
        """A row stands for a base, an origin's clock and the state of every clock at the report.
        A column stands for the airports whose clocks always agree."""
        if not len(legs):
            return []
        moments, moment_of = np.unique(legs.report, return_inverse=True)
        offsets = legs.local(moments[:, None], np.arange(len(legs.airports))) - moments[:, None]
        states, state_of = np.unique(offsets, axis=0, return_inverse=True)
        by_zone, zone_of = np.unique(states, axis=1, return_inverse=True)
        zone_of, zones = zone_of.ravel(), by_zone.shape[1]
        base, origin = by_zone[:, :, None, None], by_zone[:, None, :, None]
        ends = np.stack(np.broadcast_arrays(base, origin, by_zone[:, None, None, :]))
        table = np.where(np.ptp(ends, axis=0) > CLOCKS_APART, FORBIDDEN, 0)
        state = state_of.ravel()[moment_of]
        row = (state * zones + zone_of[legs.base]) * zones + zone_of[legs.origin]
        return [pieces.DutyEndsPrice(row, zone_of[legs.destination], table.reshape(-1, zones))]
