"""A class for each price of the table `cost`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, Self

import numpy as np
from attrs import field, frozen

import crewpair.crew.pieces as pieces
from crewpair.crew.model.credit import Credit
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.staffing import Staffing, credit_by_base, staffing_levels
from crewpair.crew.model.timeline import TimedRotation
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import Piece


@frozen
class Cost(ABC):
    """A `rate` for each unit of some amount, which reports call by its `label`.

    If `always_measured`, the amount is given even when it is free.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    always_measured: ClassVar[bool] = False
    rate: float

    @classmethod
    def from_rules(cls, rules: Rules) -> Self | None:
        rate = rules.value(cls.name)
        return cls(rate) if rate or cls.always_measured else None

    @abstractmethod
    def amount(self, rotation: TimedRotation) -> float: ...

    def judge(self, rotation: TimedRotation) -> None:
        """A price forbids nothing."""
        return

    def price(self, rotation: TimedRotation) -> float:
        return self.rate * self.amount(rotation)

    def totals(self, rotations: Sequence[TimedRotation]) -> tuple[float, float]:
        """The amount in all these rotations, and its price."""
        amount = math.fsum(map(self.amount, rotations))
        return amount, self.rate * amount


class WaitingCost(Cost):
    """A price for each minute away and not operating."""

    name, always_measured = "cost.waiting", True
    label = "Minutes away and not operating"

    def amount(self, rotation: TimedRotation) -> float:
        return rotation.time_away - sum([duty.flying for duty in rotation.duties])

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.TimePrice(waiting=self.rate)]


@frozen
class LayoverCost(Cost):
    """A price for each rest, which an airport may replace with its own."""

    name, always_measured = "cost.layover", True
    label = "Rests"
    airports: Mapping[str, float] = field(factory=dict)

    @classmethod
    def from_rules(cls, rules: Rules) -> Self:
        return cls(rules.cost.layover, rules.airport_values("layover"))

    def amount(self, rotation: TimedRotation) -> float:
        return len(rotation.duties) - 1

    def price(self, rotation: TimedRotation) -> float:
        return sum([self._at(duty.destination) for duty in rotation.duties[:-1]])

    def totals(self, rotations: Sequence[TimedRotation]) -> tuple[float, float]:
        rests, price = super().totals(rotations)
        return rests, math.fsum(map(self.price, rotations)) if self.airports else price

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.LayoverPrice(legs.by_airport(self._at)[legs.destination])]

    def _at(self, airport: str) -> float:
        return self.airports.get(airport, self.rate)


class DeadheadCost(Cost):
    """A price for each ridden leg."""

    name, always_measured = "cost.deadhead", True
    label = "Deadhead legs"

    def amount(self, rotation: TimedRotation) -> float:
        return sum([leg.deadhead for duty in rotation.duties if duty.riding for leg in duty.legs])

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.LegPrice(self.rate * legs.deadhead)]


class RotationCost(Cost):
    """A price for each rotation."""

    name, always_measured = "cost.rotation", True
    label = "Rotations"

    def amount(self, rotation: TimedRotation) -> float:
        return 1

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.RotationPrice(first=self.rate)]


class TimeAwayCost(Cost):
    """A price for each minute from a rotation's report to its release."""

    name, label = "cost.time_away", "Minutes away"

    def amount(self, rotation: TimedRotation) -> float:
        return rotation.time_away

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.TimePrice(away=self.rate)]


class AircraftChangeCost(Cost):
    """A price for each connection that changes aircraft."""

    name, label = "cost.aircraft_change", "Aircraft changes"

    def amount(self, rotation: TimedRotation) -> float:
        return sum([one.changes_aircraft(other) for one, other in rotation.connections])

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.AircraftChange(price=self.rate)]


class TicketCost(Cost):
    """A price for each leg on a flight that may only be ridden."""

    name, label = "cost.ticket", "Tickets"

    def amount(self, rotation: TimedRotation) -> float:
        return sum([leg.flight.cover == "ride" for leg in rotation.legs])

    def compile(self, legs: Timetable) -> list[Piece]:
        return [pieces.LegPrice(self.rate * legs.ride_only)]


@frozen
class CreditCost(Cost):
    """A price for each credited minute."""

    name, label = "cost.credit", "Credited minutes"
    credit: Credit = field(factory=Credit)

    @classmethod
    def from_rules(cls, rules: Rules) -> Self:
        return cls(rules.cost.credit, rules.credit)

    def amount(self, rotation: TimedRotation) -> float:
        return self.credit.of_rotation(rotation)

    def compile(self, legs: Timetable) -> list[Piece]:
        credit = self.credit
        formula = pieces.PayFormula(
            price=self.rate,
            leg_credit=np.where(legs.deadhead, credit.deadhead_share, 1) * legs.duration,
            duty_guarantee=credit.duty_guarantee,
            duty_rig=credit.duty_rig,
            night_rig=credit.night_rig or 0.0,
            night=None if credit.night_rig is None else credit.night_window,
            trip_rig=credit.trip_rig,
            daily_guarantee=credit.daily_guarantee,
        )
        return [formula]


@frozen
class StaffingCost:
    """A price for each credited minute by which a group of bases is outside its range."""

    name: ClassVar[str] = "cost.staffing"
    label: ClassVar[str] = "Credited minutes outside staffing"
    rate: float
    ranges: Mapping[str, Staffing]
    credit: Credit

    @classmethod
    def from_rules(cls, rules: Rules) -> Self | None:
        if not rules.staffing:
            return None
        return cls(rules.cost.staffing or 0.0, rules.staffing, rules.credit)

    def judge(self, rotation: TimedRotation) -> None:
        """A price forbids nothing."""

    def price_plan(self, rotations: Sequence[TimedRotation]) -> float:
        return self.totals(rotations)[1]

    def totals(self, rotations: Sequence[TimedRotation]) -> tuple[float, float]:
        """The minutes outside the ranges, and their price."""
        levels = staffing_levels(self.ranges, credit_by_base(self.credit, rotations))
        outside = math.fsum(abs(level.excess) for level in levels)
        return outside, self.rate * outside

    def compile(self, legs: Timetable) -> list[Piece]:
        return [
            pieces.CreditRange(
                bases=each.bases or (name,),
                price=self.rate,
                least=each.min_credit,
                most=math.inf if each.max_credit is None else each.max_credit,
                name=f"staffing.{name}",
            )
            for name, each in self.ranges.items()
        ]


COSTS = (
    *(WaitingCost, CreditCost, LayoverCost, DeadheadCost, RotationCost, TimeAwayCost),
    *(AircraftChangeCost, TicketCost, StaffingCost),
)
