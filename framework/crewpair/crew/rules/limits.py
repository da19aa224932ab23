"""A class for each key of the table `limits`."""

from collections.abc import Iterator
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np
from attrs import frozen

import crewpair.crew.pieces as pieces
from crewpair.crew.model.rule_protocol import Breach, Margin
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.timeline import Duty, TimedLeg, TimedRotation
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import FORBIDDEN, Piece
from crewpair.crew.rules.shapes import AirportLimit, DutyLimit, OfMinutes, RotationLimit, UpperLimit


class MinConnection(AirportLimit):
    """The least time between two legs."""

    name = "limits.min_connection"

    @classmethod
    def from_rules(cls, rules: Rules) -> Self:
        """It is always in force: even with no limit, a leg cannot leave before the last lands."""
        return cls(rules.limits.min_connection, rules.airport_values("min_connection"))

    def judge(self, rotation: TimedRotation) -> list[Breach] | None:
        own, general, found = self.airports, self.least, []
        for inbound, outbound in pairwise(rotation.legs):
            least = own.get(inbound.flight.destination, general) if own else general
            if (gap := outbound.start - inbound.end) < least:
                message = f"{gap} minutes before {outbound.flight.name}; the least is {least}"
                found.append(Breach(message, gap, least))
        return found or None

    def compile(self, legs: Timetable) -> list[Piece]:
        least = legs.by_airport(self.at)[legs.destination]
        return [pieces.ConnectionLimit(least=least)]


class MinConnectionChange(AirportLimit):
    """The least connection that changes aircraft."""

    name = "limits.min_connection_change"

    def applies(self, inbound: TimedLeg, outbound: TimedLeg) -> bool:
        return inbound.changes_aircraft(outbound)

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for inbound, outbound in rotation.connections:
            gap, least = outbound.start - inbound.end, self.at(inbound.flight.destination)
            if gap < least and self.applies(inbound, outbound):
                flight = outbound.flight.name
                message = f"{gap} minutes to change aircraft for {flight}; the least is {least}"
                yield Breach(message, gap, least)

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.AircraftChange(least=legs.by_airport(self.at)[legs.destination])]


class MaxConnection(UpperLimit):
    """The longest gap within a duty."""

    name, measure = "limits.max_connection", "minutes"

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for inbound, outbound in rotation.connections:
            if (gap := outbound.start - inbound.end) > self.limit:
                yield self.breach(gap, f"minutes before {outbound.flight.name}")

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        for number, duty in enumerate(rotation.duties, 1):
            for inbound, outbound in pairwise(duty.legs):
                yield self.margin(outbound.start - inbound.end, number)

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.ConnectionLimit(most=self.limit)]


class MaxRest(UpperLimit):
    """The longest rest."""

    name, measure = "limits.max_rest", "minutes"

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for before, after in rotation.rests:
            if (rest := after.report - before.release) > self.limit:
                yield self.breach(rest, f"minutes of rest at {before.destination}")

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        for number, (before, after) in enumerate(rotation.rests, 1):
            yield self.margin(after.report - before.release, number)

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.RestLimit(most=self.limit)]


class MaxLegs(RotationLimit):
    """The most legs in a rotation, deadheads included."""

    name, unit = "limits.max_legs", "legs"

    def used(self, rotation: TimedRotation) -> int:
        return sum([leg.flight.legs for duty in rotation.duties for leg in duty.legs])

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.RotationCap(legs.count, self.limit)]


class MaxTimeAway(OfMinutes, RotationLimit):
    """The longest rotation, from report to release."""

    name, unit = "limits.max_time_away", "minutes away"

    def used(self, rotation: TimedRotation) -> int:
        return rotation.time_away

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.TimeAwayLimit(self.limit)]


class MaxDuties(RotationLimit):
    """The most duties in a rotation."""

    name, unit = "limits.max_duties", "duties"

    def used(self, rotation: TimedRotation) -> int:
        return len(rotation.duties)

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.DutyTotalCap("duties", self.limit)]


class MaxDays(RotationLimit):
    """The most calendar days in a rotation, in base time."""

    name, unit = "limits.max_days", "days"

    def used(self, rotation: TimedRotation) -> int:
        return rotation.days

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.DayLimit(self.limit)]


class MaxDeadheads(RotationLimit):
    """The most ridden legs in a rotation."""

    name, unit = "limits.max_deadheads", "deadheads"

    def used(self, rotation: TimedRotation) -> int:
        return sum([leg.deadhead for leg in rotation.legs])

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.RotationCap(legs.deadhead, self.limit)]


class MaxDutyTime(OfMinutes, DutyLimit):
    """The longest duty, from report to release."""

    name, unit = "limits.max_duty_time", "minutes"

    def used(self, duty: Duty) -> int:
        return duty.length

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.DutyTimeLimit(self.limit)]


class MaxDutyFlying(OfMinutes, DutyLimit):
    """The most operated minutes in a duty."""

    name, unit = "limits.max_duty_flying", "operated minutes"

    def used(self, duty: Duty) -> int:
        return duty.flying

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.DutyCap(legs.flying, self.limit)]


class MaxDutyLegs(DutyLimit):
    """The most operated legs in a duty."""

    name, unit = "limits.max_duty_legs", "operated legs"

    def used(self, duty: Duty) -> int:
        return duty.operated

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.DutyCap(legs.operated, self.limit)]


@frozen
class RestAtBase:
    """Forbids a rest at the rotation's own base."""

    name: ClassVar[str] = "limits.rest_at_base"

    @classmethod
    def from_rules(cls, rules: Rules) -> Self | None:
        return None if rules.limits.rest_at_base else cls()

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for number, duty in enumerate(rotation.duties[:-1], 1):
            if duty.destination == rotation.base:
                yield Breach(f"it rests at its own base after duty {number}")

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.LayoverPrice(np.where(legs.destination == legs.base, FORBIDDEN, 0))]


@frozen
class NoRests:
    """Forbids rests at some airports."""

    name: ClassVar[str] = "airports.rests"
    airports: frozenset[str]

    @classmethod
    def from_rules(cls, rules: Rules) -> Self | None:
        barred = frozenset(code for code, airport in rules.airports.items() if not airport.rests)
        return cls(barred) if barred else None

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for duty in rotation.duties[:-1]:
            if duty.destination in self.airports:
                yield Breach(f"it rests at {duty.destination}, where the rules allow no rest")

    def compile(self, legs: Timetable) -> list[Piece]:
        barred = legs.by_airport(self.airports.__contains__)[legs.destination]
        return [pieces.LayoverPrice(np.where(barred, FORBIDDEN, 0))]


LIMITS = (
    *(MinConnection, MaxLegs, MaxTimeAway, MaxDuties, MaxDutyTime, MaxDutyFlying, MaxDutyLegs),
    *(MinConnectionChange, MaxConnection, MaxRest, MaxDays, MaxDeadheads, RestAtBase, NoRests),
)
