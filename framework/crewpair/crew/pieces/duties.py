"""Pieces about one duty at a time. Their tables are read at the duty's first leg, unless stated."""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from crewpair.crew.model.schedule import Integers
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces.piece import (
    SAFE,
    SAFE_AT_REST,
    ByBaseAndLeg,
    ByLeg,
    Cut,
    Piece,
    Walk,
    is_uniform,
    unless,
)


class _OfDuties(Piece):
    def cut(self, legs: Timetable) -> Cut:
        """A cut at a rest leaves every duty whole."""
        return SAFE_AT_REST


@frozen(eq=False)
class DutyCap(_OfDuties):
    """Limits a sum over the legs of each duty.

    Attributes:
        amount: What each leg adds: a whole number, not negative.
        most: The greatest sum, by the duty's first leg.
    """

    amount: ByLeg
    most: ByBaseAndLeg

    def price_of(self, walk: Walk) -> float:
        return unless(
            walk.total(self.amount, duty) > walk.at(self.most, duty[0]) for duty in walk.duties
        )

    def cut(self, legs: Timetable) -> Cut:
        return SAFE if is_uniform(self.most) else SAFE_AT_REST


@frozen(eq=False)
class DutyTimeLimit(_OfDuties):
    """Limits a duty's length, from report to release.

    Attributes:
        most: The most minutes, by the duty's first leg.
    """

    most: ByBaseAndLeg

    def price_of(self, walk: Walk) -> float:
        return unless(walk.duty_time(duty) > walk.at(self.most, duty[0]) for duty in walk.duties)

    def cut(self, legs: Timetable) -> Cut:
        return SAFE if is_uniform(self.most) else SAFE_AT_REST


@frozen(eq=False)
class FdpLimit(_OfDuties):
    """Limits the flight duty period.

    Attributes:
        most: The most minutes by the duty's first leg, in a table for each of 1, 2, ... operated
            legs. The last table holds for any more.
    """

    most: Sequence[ByBaseAndLeg]

    def price_of(self, walk: Walk) -> float:
        counted = [(duty, walk.total(walk.legs.operated, duty)) for duty in walk.duties]
        return unless(
            walk.fdp(duty) > walk.at(self.most[min(legs, len(self.most)) - 1], duty[0])
            for duty, legs in counted
            if legs
        )


@frozen(eq=False, kw_only=True)
class DutyTest:
    """Picks out the duties whose duty time, FDP and operated legs all exceed these figures.

    `minutes_until` gives the figure that a duty exceeds if it touches a window of the day.

    Attributes:
        duty_time_over: Minutes, by the duty's first leg.
        fdp_over: Minutes, by the duty's first leg.
        legs_over: Operated legs, by the duty's first leg.
        last: Whether it may pick a duty that ends with each leg.
    """

    duty_time_over: ByBaseAndLeg = -1
    fdp_over: ByBaseAndLeg = -1
    legs_over: ByBaseAndLeg = -1
    last: ByBaseAndLeg = True

    def picks(self, walk: Walk, duty: Sequence[int]) -> bool:
        """Whether it picks this duty.

        Args:
            walk: The rotation.
            duty: The numbers of the duty's legs.
        """
        return bool(
            walk.duty_time(duty) > walk.at(self.duty_time_over, duty[0])
            and walk.fdp(duty) > walk.at(self.fdp_over, duty[0])
            and walk.total(walk.legs.operated, duty) > walk.at(self.legs_over, duty[0])
            and walk.at(self.last, duty[-1])
        )


@frozen(eq=False, kw_only=True)
class DutyPrice(_OfDuties):
    """Prices each duty, as the sum of up to three parts.

    Attributes:
        first: A price by its first leg.
        when: If given, only the duties that this test picks pay `first`.
        last: A price by its last leg.
        by_length: From an array of duty times in minutes, the price of each.
    """

    first: ByBaseAndLeg = 0.0
    when: DutyTest | None = None
    last: ByBaseAndLeg = 0.0
    by_length: Callable[[Integers], ArrayLike] | None = None

    def price_of(self, walk: Walk) -> float:
        picked = [duty for duty in walk.duties if not self.when or self.when.picks(walk, duty)]
        price = walk.total(self.first, (duty[0] for duty in picked))
        price += walk.total(self.last, (duty[-1] for duty in walk.duties))
        if self.by_length:
            lengths = np.array([walk.duty_time(duty) for duty in walk.duties])
            price += np.broadcast_to(self.by_length(lengths), len(lengths)).sum()
        return float(price)


@frozen(eq=False)
class DutyEndsPrice(_OfDuties):
    """Prices each duty by both its ends.

    Attributes:
        row: A row of the table, by the duty's first leg.
        column: A column of the table, by its last leg.
        table: The prices.
    """

    row: ByBaseAndLeg
    column: ByLeg
    table: ArrayLike

    def price_of(self, walk: Walk) -> float:
        cells = [
            (walk.at(self.row, each[0]), walk.at(self.column, each[-1])) for each in walk.duties
        ]
        return float(sum(np.asarray(self.table)[cell] for cell in cells))
