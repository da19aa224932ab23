"""The table `cost`, and a class for each price that a rotation pays by itself, but for credit."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, Self

from attrs import field, frozen

from crewpair.crew import pieces
from crewpair.crew.model import settings
from crewpair.crew.model.timeline import TimedRotation
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import Piece

if TYPE_CHECKING:
    from crewpair.crew.model.rulebook import Rules


@frozen(kw_only=True)
class Costs:
    """The prices that make up a plan's cost, in any one unit of money.

    Attributes:
        waiting: For each minute away and not operating.
        credit: For each credited minute.
        layover: For each rest.
        deadhead: For each ridden leg.
        rotation: For each rotation.
        time_away: For each minute from a rotation's report to its release.
        aircraft_change: For each connection that changes aircraft.
        ticket: For each leg on a flight that may only be ridden, besides `deadhead`.
        staffing: For each credited minute outside a staffing range.
    """

    waiting: float = settings.weight(1)
    credit: float = settings.weight(0)
    layover: float = settings.weight(0)
    deadhead: float = settings.weight(0)
    rotation: float = settings.weight(0)
    time_away: float = settings.weight(0)
    aircraft_change: float = settings.weight(0)
    ticket: float = settings.weight(0)
    staffing: float | None = settings.weight(None)

    __repr__ = settings.short_repr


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
    def from_rules(cls, rules: "Rules") -> Self | None:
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
    def from_rules(cls, rules: "Rules") -> Self:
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


COSTS = (LayoverCost, DeadheadCost, RotationCost, TimeAwayCost, AircraftChangeCost, TicketCost)
