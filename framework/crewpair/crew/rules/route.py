"""Rules that every problem has: where a rotation goes, and which legs it may ride or operate."""

from collections.abc import Iterator
from typing import ClassVar, Self

import numpy as np
from attrs import frozen

from crewpair.crew.model.rule_protocol import Breach
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.timeline import TimedRotation
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import FORBIDDEN, LegPrice, Piece


@frozen
class Bases:
    """A rotation belongs to one of the bases."""

    name: ClassVar[str] = "schedule.bases"
    bases: tuple[str, ...]

    @classmethod
    def from_rules(cls, rules: Rules) -> Self:
        return cls(rules.bases)

    def judge(self, rotation: TimedRotation) -> Breach | None:
        return None if rotation.base in self.bases else Breach(f"{rotation.base} is not a base")

    def compile(self, legs: Timetable) -> list[Piece]:
        """A timetable has no other bases."""
        return []


@frozen
class Route:
    """Each leg leaves from where the crew is, and the last lands at its base."""

    name: ClassVar[str] = "schedule.route"

    @classmethod
    def from_rules(cls, rules: Rules) -> Self:
        return cls()

    def judge(self, rotation: TimedRotation) -> list[Breach] | None:
        place, found = rotation.base, []
        for duty in rotation.duties:
            for leg in duty.legs:
                if leg.flight.origin != place:
                    name, origin = leg.flight.name, leg.flight.origin
                    found.append(Breach(f"{name} leaves from {origin}, but the crew is at {place}"))
                place = leg.flight.destination
        if place != rotation.base:
            found.append(Breach(f"it ends at {place}, not at its base {rotation.base}"))
        return found or None

    def compile(self, legs: Timetable) -> list[Piece]:
        """Pieces are only ever read along such routes."""
        return []


@frozen
class NoDeadheads:
    """Forbids riding, unless `deadheads` allows it."""

    name: ClassVar[str] = "schedule.deadheads"

    @classmethod
    def from_rules(cls, rules: Rules) -> Self | None:
        return None if rules.deadheads else cls()

    def judge(self, rotation: TimedRotation) -> list[Breach] | None:
        return [
            Breach(f"it rides {leg.flight.name}, but deadheads are not allowed")
            for duty in rotation.duties
            if duty.riding
            for leg in duty.legs
            if leg.deadhead
        ] or None

    def compile(self, legs: Timetable) -> list[Piece]:
        return [LegPrice(np.where(legs.deadhead, FORBIDDEN, 0))]


@frozen
class RideOnly:
    """No crew operates a flight whose cover is `ride`."""

    name: ClassVar[str] = "schedule.cover"

    @classmethod
    def from_rules(cls, rules: Rules) -> Self | None:
        return cls() if rules.partial_cover else None

    def judge(self, rotation: TimedRotation) -> Iterator[Breach]:
        for leg in rotation.legs:
            if leg.flight.cover == "ride" and not leg.deadhead:
                yield Breach(f"it operates {leg.flight.name}, which may only be ridden")

    def compile(self, legs: Timetable) -> list[Piece]:
        return [LegPrice(np.where(legs.ride_only & ~legs.deadhead, FORBIDDEN, 0))]


ROUTE_RULES = (Bases, Route, NoDeadheads, RideOnly)
