"""Pieces about the whole plan: a range for the sum of an amount over its rotations."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from attrs import field, frozen

from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces.piece import SAFE_AT_REST, Cut, Piece, Walk
from crewpair.crew.pieces.rotations import RotationDaysPrice, RotationPrice


@frozen
class CreditAmount:
    """As the amount of a `PlanRow`: the minutes that a rotation earns by the pay formula."""


Amount = Piece | CreditAmount
OfEnds = RotationPrice | RotationDaysPrice


def _listed(amount: Amount | Sequence[Amount]) -> tuple[Amount, ...]:
    return tuple(amount) if isinstance(amount, Sequence) else (amount,)


def _codes(bases: Sequence[str] | None) -> tuple[str, ...] | None:
    return None if bases is None else (bases,) if isinstance(bases, str) else tuple(bases)


@frozen(eq=False)
class PlanRow(Piece):
    """Holds the plan's total of an amount within a range. A plan outside it is legal, and pays.

    A rotation that operates nothing counts for nothing but its credit.

    Attributes:
        amount: A price piece, or several: a rotation counts for what they would charge it. They
            may be `LegPrice`, `AircraftChange`, `ConnectionPrice`, `LayoverPrice`, `RestPrice`,
            `DutyPrice` without `by_length`, `RotationPrice`, `RotationDaysPrice` and
            `CreditAmount`. Their tables are finite, and only those of the two pieces about
            rotations may be negative.
        price: The price of each unit outside the range.
        least: The lowest total. A row that has one cannot count connections, or the duties that
            a test picks.
        most: The highest total.
        bases: The codes of the bases whose rotations count. By default, all.
        name: If it has one, a solver's findings about the row are kept in `Plan.findings`.
    """

    amount: tuple[Amount, ...] = field(converter=_listed)
    price: float = field(kw_only=True)
    least: float = field(default=-math.inf, kw_only=True)
    most: float = field(default=math.inf, kw_only=True)
    bases: tuple[str, ...] | None = field(default=None, converter=_codes, kw_only=True)
    name: str = field(default="", kw_only=True)

    def amount_of(self, walk: Walk, credit: float) -> float:
        """Its meaning: what a rotation adds to the total.

        Args:
            walk: The rotation.
            credit: The minutes that the rotation earns.
        """
        legs = walk.legs
        if self.bases is not None and legs.airports[legs.base[walk.base, 0]] not in self.bases:
            return 0.0
        operates = not legs.deadhead[walk.path].all()
        return math.fsum(
            credit if isinstance(each, CreditAmount) else each.price_of(walk) * operates
            for each in self.amount
        )

    def price_of_total(self, total: float) -> float:
        """What a plan pays for the row.

        Args:
            total: The sum of its rotations' amounts.
        """
        return self.price * max(0.0, self.least - total, total - self.most)

    @cached_property
    def may_reward(self) -> bool:
        """Whether more of some amount other than credit can make a plan cheaper."""
        priced = [each for each in self.amount if isinstance(each, Piece)]
        ends = [(each.first, each.last) for each in priced if isinstance(each, OfEnds)]
        is_signed = any(np.min(table, initial=0) < 0 for pair in ends for table in pair)
        return bool(priced) and (self.least > 0 or is_signed)

    def price_of(self, walk: Walk) -> float:
        """No one rotation pays."""
        return 0.0

    def cut(self, legs: Timetable) -> Cut:
        """A cut at a rest moves no credit, if the pay formula allows the cut at all. It adds a
        start and an end, and takes a rest away."""
        priced = [each for each in self.amount if isinstance(each, Piece)]
        adds_ends = any(isinstance(each, OfEnds) for each in priced)
        return Cut() if self.may_reward or adds_ends else SAFE_AT_REST
