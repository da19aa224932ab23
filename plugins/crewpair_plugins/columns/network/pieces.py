"""The rules' pieces, sorted by shape, and the rules that pricing cannot read."""

import math
from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crewpair import PluginError
from crewpair.crew import CrewRule, Timetable, compile_rows, compile_rule, pieces
from crewpair.crew.pieces import Cut, Piece

P = TypeVar("P", bound=Piece)

# A subclass of one of these may mean something else, so it is not taken either.
KNOWN = {
    *(pieces.LegPrice, pieces.ConnectionLimit, pieces.AircraftChange, pieces.ConnectionPrice),
    *(pieces.RestLimit, pieces.RestAfter, pieces.LayoverPrice, pieces.RestPrice),
    *(pieces.DutyCap, pieces.DutyTimeLimit, pieces.FdpLimit, pieces.DutyPrice),
    *(pieces.DutyEndsPrice, pieces.RotationCap, pieces.DutyTotalCap, pieces.ForbiddenRun),
    *(pieces.TimeAwayLimit, pieces.DayLimit, pieces.RotationPrice, pieces.TimePrice),
    *(pieces.RotationDaysPrice, pieces.AtBases, pieces.PlanRow, pieces.CreditRange),
}
OF_PLAN = pieces.PlanRow | pieces.CreditRange


class Pieces:
    """`screened` are the rules left out: they are judged on finished rotations instead. Their
    `rows` across the plan stay. The prices `at_bases` are kept apart, for `of_base` to add."""

    def __init__(self, legs: Timetable, left_out: Sequence[CrewRule] = ()) -> None:
        self.legs, rules = legs, legs.problem.rules
        self.compiled: list[CrewRule] = []
        self.screened: list[CrewRule] = []
        self.all: list[Piece] = []
        self.rows = [row for rule in rules.in_force for row in compile_rows(rule, legs)]
        for rule in rules.in_force:
            found = None if any(rule is each for each in left_out) else compile_rule(rule, legs)
            # Credit has one definition.
            known = KNOWN if self.of(pieces.PayFormula) else {*KNOWN, pieces.PayFormula}
            if found is None or not known.issuperset(map(type, found)):
                self.screened.append(rule)
            else:
                self.compiled.append(rule)
                self.all += [each for each in found if not isinstance(each, OF_PLAN)]
        self.at_bases = self.of(pieces.AtBases)
        self.all = [each for each in self.all if type(each) is not pieces.AtBases] + self.rows

    def of_base(self, base: int) -> "Pieces":
        """With the prices that only some bases pay, if this is one of them."""
        own = copy(self)
        own.all = self.all + [each.piece for each in self.at_bases if each.applies(self.legs, base)]
        return own

    def counted(self, shape: Any) -> list[tuple[int, Any]]:
        """The rows' amounts that have this shape, each with its row's number."""
        amounts = ((number, each) for number, row in enumerate(self.rows) for each in row.amount)
        return [(number, each) for number, each in amounts if isinstance(each, shape)]

    def has(self, shape: Any) -> bool:
        """Whether a piece of this shape is priced or counted."""
        return bool(self.of(shape) or self.counted(shape))

    def of(self, shape: type[P]) -> list[P]:
        return [piece for piece in self.all if isinstance(piece, shape)]

    def by_leg(self, table: ArrayLike) -> NDArray[Any]:
        return np.broadcast_to(table, len(self.legs))

    def by_base(self, table: ArrayLike) -> NDArray[Any]:
        return np.broadcast_to(table, (len(self.legs.base), len(self.legs)))

    @property
    def max_duties(self) -> float:
        counted = [cap.most for cap in self.of(pieces.DutyTotalCap) if cap.measure == "duties"]
        return min([*counted, 1 if self.legs.problem.rules.min_rest is None else math.inf])

    @property
    def max_time_away(self) -> float:
        return min((limit.most for limit in self.of(pieces.TimeAwayLimit)), default=math.inf)

    @property
    def max_days(self) -> float:
        return min((limit.most for limit in self.of(pieces.DayLimit)), default=math.inf)

    @property
    def longest_rotation(self) -> float:
        """Minutes that these limits let no rotation exceed. Its last day may end a day late, and
        the clocks may go back."""
        return min(self.max_time_away, (self.max_days + 2) * 1440)

    @property
    def longest_duty(self) -> NDArray[np.float64]:
        """For each base and first leg."""
        totals = [cap.most for cap in self.of(pieces.DutyTotalCap) if cap.measure == "duty_time"]
        limits = [limit.most for limit in self.of(pieces.DutyTimeLimit)]
        return self.by_base(least([*limits, *totals, self.longest_rotation]))

    @property
    def pay(self) -> pieces.PayFormula:
        return self.of(pieces.PayFormula)[0]

    @property
    def time_price(self) -> float:
        """For each minute away. The price of waiting is given back for the minutes operated."""
        return sum(each.away + each.waiting for each in self.of(pieces.TimePrice))

    @property
    def cut(self) -> Cut:
        cuts = [piece.cut(self.legs) for piece in self.all]
        return Cut(sum(cut.at_rest for cut in cuts), sum(cut.on_duty for cut in cuts))


def least(tables: Iterable[ArrayLike]) -> Any:
    result: Any = np.float64(math.inf)
    for table in tables:
        result = np.minimum(result, table)
    return result


def greatest(tables: Iterable[ArrayLike]) -> Any:
    return np.maximum(0, -least(-np.asarray(table, np.float64) for table in tables))


def total(tables: Iterable[ArrayLike]) -> Any:
    return sum((np.asarray(table, np.float64) for table in tables), np.float64(0))


def checked_prices(prices: ArrayLike, count: int) -> NDArray[np.float64]:
    """What a rule's function returned. Every bound rests on no price being negative."""
    values = np.broadcast_to(np.asarray(prices, np.float64), count)
    if not (values >= 0).all():
        raise PluginError("a rule's compiled form gave a price that is not a number from 0 up")
    return values
