"""Which of pricing's shortcuts the pieces allow, besides the cut at a base that each states."""

from typing import Any

import attrs
import numpy as np

from crewpair.crew import pieces
from crewpair.crew.pieces import Piece
from crewpair_plugins.columns.legs import leg_count
from crewpair_plugins.columns.network.pieces import Pieces

DAY = 1440
# They say nothing of what may follow a duty, or say it through amounts that labels compare.
HARMLESS = (
    *(pieces.LegPrice, pieces.ConnectionLimit, pieces.AircraftChange, pieces.ConnectionPrice),
    *(pieces.DutyCap, pieces.DutyTimeLimit, pieces.FdpLimit, pieces.RotationCap),
    *(pieces.TimeAwayLimit, pieces.TimePrice),
)


def earlier_is_as_good(rules: Pieces) -> bool:
    """Whether a crew that lands earlier can do all that a later one can.

    A piece counts against it unless it is known to be harmless. So does a repeating schedule: the
    earlier crew may have to take an earlier period's flight.
    """
    is_dated = rules.legs.problem.rules.period is None
    return is_dated and all(_is_harmless(piece, rules) for piece in rules.all)


def _is_harmless(piece: Piece, rules: Pieces) -> bool:
    match piece:
        case pieces.DutyTotalCap(measure=measure):
            return measure == "duties"
        case pieces.RotationPrice(last=price) | pieces.LayoverPrice(price=price):
            by_base, airport = rules.by_base(price), rules.legs.destination
            by_airport = np.zeros((len(by_base), len(rules.legs.airports)))
            by_airport[:, airport] = by_base
            return bool((by_airport[:, airport] == by_base).all())
        case pieces.PlanRow():
            return not any(isinstance(each, Piece) for each in piece.amount)
        case pieces.PayFormula():
            return not (piece.duty_rig or piece.night or piece.trip_rig or piece.daily_guarantee)
    return isinstance(piece, HARMLESS)


def same_each_period(rules: Pieces) -> bool:
    """Whether a rotation is judged the same if it starts a period later, as in any dated schedule.

    It is not if the rules read a clock and the period is no whole number of days. Of a function of
    the legs, nothing is known.
    """
    period, pay, legs = rules.legs.problem.rules.period, rules.pay, len(rules.legs)
    if period is None:
        return True
    if period % DAY and (pay.night or pay.daily_guarantee or rules.of(pieces.DayLimit)):
        return False
    shift = leg_count(rules.legs.problem.size)

    def repeats(value: Any) -> bool:
        if isinstance(value, pieces.FdpLimit):
            return all(map(repeats, value.most))
        if isinstance(value, pieces.PlanRow):
            return all(map(repeats, value.amount))
        if isinstance(value, pieces.ForbiddenRun):
            return all(map(repeats, value.tests))
        if attrs.has(type(value)):
            return all(map(repeats, attrs.astuple(value, recurse=False)))
        table = np.asarray(value)
        return table.shape[-1:] != (legs,) or np.array_equal(
            table[..., shift:], table[..., :-shift]
        )

    by_pair = rules.has(pieces.ConnectionPrice | pieces.RestPrice | pieces.RotationDaysPrice)
    return not by_pair and all(map(repeats, rules.all))
