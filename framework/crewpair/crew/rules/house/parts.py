"""A house rule as up to three rules of one name: its ban, its price and its range."""

import math
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np
from attrs import evolve, frozen

import crewpair.crew.pieces as pieces
from crewpair.crew.model.house import HouseRule
from crewpair.crew.model.moments import date_text
from crewpair.crew.model.rule_protocol import Breach
from crewpair.crew.model.rulebook import HOUSE
from crewpair.crew.model.timeline import TimedRotation
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import FORBIDDEN, Piece
from crewpair.crew.rules.house.amounts import Amounts
from crewpair.crew.rules.house.things import meeting, tally, things_in


@frozen
class _Part:
    name: str
    rule: HouseRule

    def judge(self, rotation: TimedRotation) -> list[Breach] | None:
        """A price forbids nothing."""
        return None

    def _charging(self, legs: Timetable, weight: float) -> list[Piece]:
        piece, bases = Amounts(self.rule, legs).piece(weight), self.rule.bases
        if not bases or {*legs.problem.rules.bases} <= {*bases}:
            return [piece]
        if isinstance(piece, pieces.LegPrice | pieces.ConnectionPrice | pieces.RestPrice):
            return [pieces.AtBases(piece, bases)]
        assert isinstance(piece, pieces.DutyPrice | pieces.RotationPrice | pieces.RotationDaysPrice)
        is_member = legs.by_airport(bases.__contains__)[legs.base]
        return [evolve(piece, first=np.where(is_member, piece.first, 0.0))]


class HouseBan(_Part):
    """Forbids a rotation that has any of the things that a house rule counts."""

    @classmethod
    def of(cls, name: str, rule: HouseRule) -> Self | None:
        return cls(HOUSE + name, rule) if rule.forbid else None

    def judge(self, rotation: TimedRotation) -> list[Breach] | None:
        found = dict.fromkeys(map(str, meeting(self.rule, things_in(self.rule, [rotation]))))
        return [Breach(f"the rule forbids {thing}") for thing in found] or None

    def compile(self, legs: Timetable) -> list[Piece]:
        return self._charging(legs, FORBIDDEN)


class HousePrice(_Part):
    """A price for each of the things that a house rule counts."""

    @classmethod
    def of(cls, name: str, rule: HouseRule) -> Self | None:
        return cls(HOUSE + name, rule) if rule.price else None

    def price(self, rotation: TimedRotation) -> float:
        return self.rule.price * len(meeting(self.rule, things_in(self.rule, [rotation])))

    def compile(self, legs: Timetable) -> list[Piece]:
        return self._charging(legs, self.rule.price)


class HouseRange(_Part):
    """A price for each thing by which the plan's count is outside a house rule's range."""

    @classmethod
    def of(cls, name: str, rule: HouseRule) -> Self | None:
        return cls(HOUSE + name, rule) if rule.has_range else None

    def price_plan(self, rotations: Sequence[TimedRotation]) -> float:
        return (self.rule.miss or 0) * tally(self.rule, rotations).missed

    def compile(self, legs: Timetable) -> Iterator[Piece]:
        """A share is missed by the count less that share of all, which is one more sum."""
        rule = self.rule
        chosen, every = Amounts(rule, legs), Amounts(evolve(rule, where=None), legs)
        ends = [(0.0, rule.min or -math.inf, math.inf if rule.max is None else rule.max)]
        ends *= rule.min is not None or rule.max is not None
        ends += [] if rule.min_share is None else [(rule.min_share, 0, math.inf)]
        ends += [] if rule.max_share is None else [(rule.max_share, -math.inf, 0)]
        for day in rule.days or [None]:
            for share, least, most in ends:
                yield pieces.PlanRow(
                    [chosen.piece(1.0, day), *([every.piece(-share, day)] if share else [])],
                    price=rule.miss or 0.0,
                    least=least,
                    most=most,
                    bases=rule.bases or None,
                    name=row_name(self.name, day),
                )


def row_name(rule: str, day: int | None) -> str:
    """What a solver's findings about a range go by."""
    return rule if day is None else f"{rule} on {date_text(day)}"
