"""Pieces about a whole rotation."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from attrs import field, frozen, validators
from numpy.typing import ArrayLike, NDArray

from crewpair.crew.model.schedule import Integers
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces.duties import DutyTest
from crewpair.crew.pieces.piece import (
    SAFE,
    SAFE_AT_REST,
    ByBaseAndLeg,
    ByLeg,
    Cut,
    Piece,
    Walk,
    unless,
)

MEASURES = ("duties", "duty_time", "fdp")


class _KeptByParts(Piece):
    def cut(self, legs: Timetable) -> Cut:
        """Neither part of a rotation uses more than the whole."""
        return SAFE


@frozen(eq=False)
class LegPrice(_KeptByParts):
    """Prices each leg.

    Attributes:
        price: By leg.
    """

    price: ByLeg

    def price_of(self, walk: Walk) -> float:
        return float(walk.total(self.price, walk.path))


@frozen(eq=False)
class RotationCap(_KeptByParts):
    """Limits a sum over the legs of a rotation.

    Attributes:
        amount: What each leg adds: a whole number, not negative.
        most: The greatest sum.
    """

    amount: ByLeg
    most: int

    def price_of(self, walk: Walk) -> float:
        return unless([walk.total(self.amount, walk.path) > self.most])


@frozen(eq=False)
class DutyTotalCap(Piece):
    """Limits a sum over a rotation's duties.

    Attributes:
        measure: "duties" (1 each), "duty_time", "fdp", or a test, which counts the duties that it
            picks.
        most: The greatest sum: minutes, or a count.
    """

    measure: Literal["duties", "duty_time", "fdp"] | DutyTest = field()
    most: int

    @measure.validator
    def _is_known(self, _: object, measure: object) -> None:
        if not isinstance(measure, DutyTest) and measure not in MEASURES:
            raise ValueError(f"the measure is {measure!r}, not a DutyTest or one of {MEASURES}")

    def price_of(self, walk: Walk) -> float:
        return unless([sum(self._used(walk, duty) for duty in walk.duties) > self.most])

    def _used(self, walk: Walk, duty: Sequence[int]) -> int:
        if isinstance(self.measure, DutyTest):
            return self.measure.picks(walk, duty)
        return {"duties": 1, "duty_time": walk.duty_time(duty), "fdp": walk.fdp(duty)}[self.measure]

    def cut(self, legs: Timetable) -> Cut:
        return SAFE_AT_REST if isinstance(self.measure, DutyTest) else SAFE


@frozen(eq=False)
class ForbiddenRun(Piece):
    """Forbids some duties in a row.

    Attributes:
        tests: The run is duties that these tests pick in turn.
        fdps_only: Whether a duty that operates nothing is passed over, and does not break a run.
    """

    tests: Sequence[DutyTest] = field(validator=validators.min_len(1))
    fdps_only: bool = False

    def price_of(self, walk: Walk) -> float:
        duties = [duty for duty in walk.duties if walk.fdp(duty) or not self.fdps_only]
        return unless(
            all(test.picks(walk, duties[first + step]) for step, test in enumerate(self.tests))
            for first in range(len(duties) - len(self.tests) + 1)
        )

    def cut(self, legs: Timetable) -> Cut:
        return SAFE_AT_REST


@frozen
class TimeAwayLimit(_KeptByParts):
    """Limits a rotation's length, from its first report to its last release.

    Attributes:
        most: The most minutes.
    """

    most: int

    def price_of(self, walk: Walk) -> float:
        return unless([walk.time_away > self.most])


@frozen
class DayLimit(Piece):
    """Limits the calendar days that a rotation spans, in base time.

    Attributes:
        most: The most days.
    """

    most: int

    def price_of(self, walk: Walk) -> float:
        return unless([walk.days > self.most])

    def cut(self, legs: Timetable) -> Cut:
        """A part has no more days than the whole, unless the clocks go back over a day's end."""
        in_order = (
            legs.first_day[:, legs.report.argsort()],
            legs.last_day[:, legs.release.argsort()],
        )
        return SAFE if all((np.diff(days) >= 0).all() for days in in_order) else Cut()


@frozen(eq=False, kw_only=True)
class RotationPrice(Piece):
    """Prices each rotation.

    Attributes:
        first: A price by its first leg.
        last: A price by its last leg.
    """

    first: ByBaseAndLeg = 0.0
    last: ByBaseAndLeg = 0.0

    def price_of(self, walk: Walk) -> float:
        return float(walk.at(self.first, walk.path[0]) + walk.at(self.last, walk.path[-1]))

    def cut(self, legs: Timetable) -> Cut:
        most = sum(float(np.max(each, initial=0)) for each in (self.first, self.last))
        return Cut(most, most)


@frozen(eq=False)
class RotationDaysPrice(Piece):
    """Prices each rotation by its calendar days in base time, and by both its ends.

    Attributes:
        times: From arrays of first days, counted from 1970, and of numbers of days: how many times
            such a rotation pays.
        first: What it pays each time, by its first leg.
        last: Whether a rotation that ends with each leg pays at all.
    """

    times: Callable[[Integers, Integers], ArrayLike]
    first: ByBaseAndLeg = field(default=1.0, kw_only=True)
    last: ByBaseAndLeg = field(default=True, kw_only=True)

    def price_of(self, walk: Walk) -> float:
        ends = np.array(walk.path[:1]), np.array(walk.path[-1:])
        return float(self.prices(walk.legs, walk.base, *ends, np.array([walk.days]))[0])

    def prices(
        self, legs: Timetable, base: int, first: Integers, last: Integers, days: Integers
    ) -> NDArray[np.float64]:
        """What it charges each of some rotations.

        Args:
            legs: The timetable.
            base: Their base's row.
            first: Their first legs.
            last: Their last legs.
            days: Their numbers of days.
        """
        shape = len(legs.base), len(legs)
        times = np.broadcast_to(self.last, shape)[base, last] * np.asarray(
            self.times(legs.first_day[base, first], days), np.float64
        )
        each = np.broadcast_to(self.first, shape)[base, first]
        return np.asarray(np.where(times != 0, each, 0.0) * times)


@frozen(eq=False)
class AtBases(Piece):
    """A price for the rotations of some bases only. Other pieces' tables can differ by base.

    Attributes:
        piece: A `LegPrice`, a `ConnectionPrice` or a `RestPrice`.
        bases: Their codes.
    """

    piece: Piece
    bases: Sequence[str]

    def applies(self, legs: Timetable, base: int) -> bool:
        """Whether a base's rotations pay.

        Args:
            legs: The timetable.
            base: The base's row.
        """
        return legs.airports[legs.base[base, 0]] in self.bases

    def price_of(self, walk: Walk) -> float:
        return self.piece.price_of(walk) if self.applies(walk.legs, walk.base) else 0.0

    def cut(self, legs: Timetable) -> Cut:
        return Cut(*(max(0.0, rise) for rise in self.piece.cut(legs)))


@frozen(kw_only=True)
class TimePrice(Piece):
    """Prices a rotation's time.

    Attributes:
        away: The price of each minute away.
        waiting: The price of each minute away but not operating.
    """

    away: float = 0.0
    waiting: float = 0.0

    def price_of(self, walk: Walk) -> float:
        flying = walk.total(walk.legs.flying, walk.path)
        return float(self.away * walk.time_away + self.waiting * (walk.time_away - flying))

    def cut(self, legs: Timetable) -> Cut:
        """Nobody is away during the gap at the cut."""
        rate, rest = self.away + self.waiting, legs.problem.rules.min_rest or 0
        connection = min(legs.min_connection.tolist(), default=math.inf)
        return Cut(-rate * rest, -rate * connection) if rate else SAFE
