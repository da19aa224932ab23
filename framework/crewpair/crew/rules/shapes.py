"""What built-in limits of one shape share: finding their key, and wording a breach."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import ClassVar, Literal, Self

from attrs import field, frozen

from crewpair.crew.model.rule_protocol import Breach, Margin
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.schedule import Flight
from crewpair.crew.model.timeline import Duty, TimedLeg, TimedRotation


@frozen
class UpperLimit:
    """A limit that is in force when the key with its name is set."""

    name: ClassVar[str]
    measure: ClassVar[Literal["minutes", "count"]] = "count"
    limit: int

    @classmethod
    def from_rules(cls, rules: Rules) -> Self | None:
        limit = rules.value(cls.name)
        return None if limit is None else cls(limit)

    def breach(self, used: int, of_what: str) -> Breach:
        return Breach(f"{used} {of_what}; the limit is {self.limit}", used, self.limit)

    def margin(self, used: int, duty: int | None = None) -> Margin:
        return Margin(self.name.rpartition(".")[2], used, self.limit, duty, self.measure)


class OfMinutes(UpperLimit):
    """A limit on minutes among which an operated flight's own always count."""

    measure = "minutes"

    def excludes(self, flight: Flight) -> str | None:
        if flight.duration > self.limit:
            return f"it lasts {flight.duration} minutes; the limit is {self.limit}"
        return None


class RotationLimit(UpperLimit, ABC):
    """A limit on what a rotation uses, counted in `unit`."""

    unit: ClassVar[str]

    @abstractmethod
    def used(self, rotation: TimedRotation) -> int: ...

    def judge(self, rotation: TimedRotation) -> Breach | None:
        used = self.used(rotation)
        return self.breach(used, self.unit) if used > self.limit else None

    def margins(self, rotation: TimedRotation) -> list[Margin]:
        return [self.margin(self.used(rotation))]


class DutyLimit(UpperLimit, ABC):
    """A limit on what each duty uses, counted in `unit`."""

    unit: ClassVar[str]

    @abstractmethod
    def used(self, duty: Duty) -> int: ...

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for number, duty in enumerate(rotation.duties, 1):
            if (used := self.used(duty)) > self.limit:
                yield self.breach(used, f"{self.unit} in duty {number}")

    def margins(self, rotation: TimedRotation) -> list[Margin]:
        return [self.margin(self.used(duty), n) for n, duty in enumerate(rotation.duties, 1)]


@frozen
class AirportLimit:
    """A least time, which an airport may replace with its own."""

    name: ClassVar[str]
    least: int
    airports: Mapping[str, int] = field(factory=dict)

    @classmethod
    def from_rules(cls, rules: Rules) -> Self | None:
        least, own = rules.value(cls.name), rules.airport_values(cls.name.rpartition(".")[2])
        return cls(least, own) if least or any(own.values()) else None

    def at(self, airport: str) -> int:
        return self.airports.get(airport, self.least)

    def applies(self, inbound: TimedLeg, outbound: TimedLeg) -> bool:
        """Whether it limits this connection."""
        return True

    def margins(self, rotation: TimedRotation) -> Iterator[Margin]:
        label = self.name.rpartition(".")[2]
        for number, duty in enumerate(rotation.duties, 1):
            for inbound, outbound in pairwise(duty.legs):
                least = self.at(inbound.flight.destination)
                if least and self.applies(inbound, outbound):
                    yield Margin(label, outbound.start - inbound.end, least, number, least=True)
