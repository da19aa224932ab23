"""Pieces about credit: what a rotation earns, and the ranges that staff can fly."""

import math
from collections.abc import Sequence

from attrs import asdict, frozen

from crewpair.crew.model.clocks import minutes_within
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces.piece import SAFE, SAFE_AT_REST, ByLeg, Cut, Piece, Walk
from crewpair.crew.pieces.plan_rows import CreditAmount, PlanRow


@frozen(eq=False, kw_only=True)
class PayFormula(Piece):
    """Credit as the greatest of several sums. A problem has one formula.

    A duty earns the greatest of its legs' credit, its guarantee and its rig. A rotation earns the
    greatest of its duties' sum, its rig and its guarantee.

    Attributes:
        price: The price of a credited minute.
        leg_credit: The minutes that each leg earns.
        duty_guarantee: The fewest minutes that a duty earns.
        duty_rig: The share of its duty time that a duty earns at least.
        night_rig: That share for its minutes within `night`.
        night: Two times of day, in minutes of base time.
        trip_rig: The share of its time away that a rotation earns at least.
        daily_guarantee: The fewest minutes that a rotation earns for each of its days.
    """

    price: float
    leg_credit: ByLeg
    duty_guarantee: float = 0.0
    duty_rig: float = 0.0
    night_rig: float = 0.0
    night: tuple[int, int] | None = None
    trip_rig: float = 0.0
    daily_guarantee: float = 0.0

    def price_of(self, walk: Walk) -> float:
        earned = sum(self._of_duty(walk, duty) for duty in walk.duties)
        daily = self.daily_guarantee * walk.days if self.daily_guarantee else 0.0
        return self.price * max(earned, daily, self.trip_rig * walk.time_away)

    def _of_duty(self, walk: Walk, duty: Sequence[int]) -> float:
        legs, length = walk.legs, walk.duty_time(duty)
        rigged = self.duty_rig * length
        if self.night:
            report = legs.local(legs.report[duty[0]], legs.base[walk.base, 0])
            rigged += (self.night_rig - self.duty_rig) * minutes_within(report, length, self.night)
        return float(max(walk.total(self.leg_credit, duty), self.duty_guarantee, rigged))

    def cut(self, legs: Timetable) -> Cut:
        """A part cannot set its surplus of flying against the other's guarantee or rig."""
        if self.trip_rig or self.daily_guarantee:
            return Cut()
        if self.duty_rig or self.night:
            return SAFE_AT_REST
        return Cut(0.0, self.price * self.duty_guarantee) if self.price else SAFE


@frozen(kw_only=True)
class CreditRange(Piece):
    """A row across the plan: the range for the credit that some bases' rotations earn together.

    Attributes:
        bases: Their codes.
        price: The price of each minute outside the range.
        least: The fewest credited minutes.
        most: The most credited minutes.
        name: As for a `PlanRow`.
    """

    bases: tuple[str, ...]
    price: float
    least: float = 0.0
    most: float = math.inf
    name: str = ""

    def price_of(self, walk: Walk) -> float:
        """No one rotation pays."""
        return 0.0

    @property
    def row(self) -> PlanRow:
        """The same range, as solvers read it."""
        return PlanRow(CreditAmount(), **asdict(self, recurse=False))

    def cut(self, legs: Timetable) -> Cut:
        """A cut at a rest moves no credit, if the pay formula allows the cut at all."""
        return SAFE_AT_REST
