"""What rules compile to: a small vocabulary of limits and prices that solvers read as data.

A rule's `compile(legs)` is given a `Timetable`, and returns pieces. No price is negative, and
`FORBIDDEN` as a price rules out what it prices. Limits are inclusive.
"""

from crewpair.crew.pieces.connections import AircraftChange, ConnectionLimit, ConnectionPrice
from crewpair.crew.pieces.duties import (
    DutyCap,
    DutyEndsPrice,
    DutyPrice,
    DutyTest,
    DutyTimeLimit,
    FdpLimit,
)
from crewpair.crew.pieces.pay import CreditRange, PayFormula
from crewpair.crew.pieces.piece import FORBIDDEN, Cut, Piece, Walk
from crewpair.crew.pieces.plan_rows import CreditAmount, PlanRow
from crewpair.crew.pieces.rests import LayoverPrice, RestAfter, RestLimit, RestPrice
from crewpair.crew.pieces.rotations import (
    AtBases,
    DayLimit,
    DutyTotalCap,
    ForbiddenRun,
    LegPrice,
    RotationCap,
    RotationDaysPrice,
    RotationPrice,
    TimeAwayLimit,
    TimePrice,
)

__all__ = [
    "FORBIDDEN",
    "AircraftChange",
    "AtBases",
    "ConnectionLimit",
    "ConnectionPrice",
    "CreditAmount",
    "CreditRange",
    "Cut",
    "DayLimit",
    "DutyCap",
    "DutyEndsPrice",
    "DutyPrice",
    "DutyTest",
    "DutyTimeLimit",
    "DutyTotalCap",
    "FdpLimit",
    "ForbiddenRun",
    "LayoverPrice",
    "LegPrice",
    "PayFormula",
    "Piece",
    "PlanRow",
    "RestAfter",
    "RestLimit",
    "RestPrice",
    "RotationCap",
    "RotationDaysPrice",
    "RotationPrice",
    "TimeAwayLimit",
    "TimePrice",
    "Walk",
]
